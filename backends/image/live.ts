// Some firmware leaves a copy of its form database in memory for the operating system, and says where in the
// variable HiiDB. Open Compute servers do.
import { hex } from "../common/bytes.ts";
import { errorCode, FwshError, hostError, Status } from "../common/errors.ts";
import { oneLine } from "../common/text.ts";
import { readDmi } from "../host/dmi.ts";
import { readHostFile, statIfPresent } from "../host/files.ts";
import { uint } from "./node.ts";

const HII_DB = "sys/firmware/efi/efivars/HiiDB-1b838190-4625-4ead-abc9-cd5e6af18fe0";
/** Real databases are a few MiB. */
const MAX_DATABASE_BYTES = 64 * 1024 * 1024;
/** efivarfs puts a variable's attributes before its data. */
const ATTRIBUTES_BYTES = 4;

/** Reads the database, and nothing else, from physical memory. `root` is the root of the file system. */
export function readLiveDatabase(root = "/"): Uint8Array {
  const download = downloadHint(root);
  if (Deno.build.os !== "linux" || !statIfPresent(root + HII_DB)) {
    const reason = Deno.build.os !== "linux"
      ? "only Linux can reach them"
      : statIfPresent(root + "sys/firmware/efi")
      ? "its firmware does not export them (there is no variable HiiDB)"
      : "it did not boot by UEFI";
    throw new FwshError(`Cannot read this machine's forms: ${reason}`, {
      status: Status.Unsupported,
      hint: download,
    });
  }
  const variable = readHostFile(root + HII_DB, 4096).subarray(ATTRIBUTES_BYTES);
  // A 32-bit length and address. With a 64-bit address, the length may be padded to eight bytes.
  const size = uint(variable, 0, 4);
  const address = uint(
    variable,
    variable.length >= 16 && uint(variable, 4, 4) === 0 ? 8 : 4,
    variable.length >= 12 ? 6 : 4,
  );
  if (variable.length < 8 || size === 0 || size > MAX_DATABASE_BYTES || address === 0) {
    throw new FwshError(`Cannot read this machine's forms: HiiDB says ${size} bytes at ${hex(address)}`, {
      status: Status.VolumeCorrupted,
      hint: download,
    });
  }
  try {
    using memory = Deno.openSync(root + "dev/mem");
    memory.seekSync(address, Deno.SeekMode.Start);
    const database = new Uint8Array(size);
    for (let filled = 0; filled < size;) {
      const read = memory.readSync(database.subarray(filled));
      if (!read) throw new Error("the database lies past the end of memory");
      filled += read;
    }
    return database;
  } catch (cause) {
    const { message, status } = hostError("read", "/dev/mem", cause);
    const remedy = errorCode(cause) === "EACCES"
      ? "Run fwsh as root."
      : "The kernel may forbid it: lockdown, which Secure Boot turns on, and CONFIG_STRICT_DEVMEM do.";
    throw new FwshError(message, { status, cause, hint: `${remedy}\n${download}` });
  }
}

function downloadHint(root: string): string {
  const fields = ["sys_vendor", "product_name", "board_name", "bios_version"] as const;
  const [vendor, product, board, version] = fields.map((field) => oneLine(readDmi(field, root) ?? ""));
  const machine = [vendor, product, board !== product && board && `(board ${board})`].filter(Boolean).join(
    " ",
  );
  const bios = version ? `BIOS version ${version}` : "the installed BIOS version";
  return `Download ${bios} for ${machine || "this machine"} from the vendor's support site, ` +
    "and give that file to --catalog. Offsets differ between versions.";
}
