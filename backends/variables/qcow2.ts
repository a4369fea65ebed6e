// The disk inside a qcow2 file, through qemu-img. It works on a copy, so a failure leaves the file as it was.
import { equalBytes, viewOf } from "../common/bytes.ts";
import { FwshError, hostError, Status } from "../common/errors.ts";
import { oneLine } from "../common/text.ts";
import { folderOf, isFile, pathIn, readHostFile } from "../host/files.ts";
import { temporaryFolder } from "../host/temporary_folder.ts";
import { damaged } from "./stored_json.ts";

const MAGIC = Uint8Array.of(0x51, 0x46, 0x49, 0xFB);
/** A variable store lies well within this much of its disk, though AAVMF's disk has 64 MiB. */
const READ_MEBIBYTES = 2;
const MAX_BACKING_FILES = 16;

export function isQcow2(bytes: Uint8Array): boolean {
  return equalBytes(bytes.subarray(0, MAGIC.length), MAGIC);
}

/** The start of the disk in the qcow2 file at `path`, whose content is `bytes`. */
export function readQcow2(path: string, bytes: Uint8Array): Uint8Array {
  return onCopy(path, bytes, ({ image, raw }) => {
    qemuImg(path, ["dd", "-O", "raw", "bs=1M", `count=${READ_MEBIBYTES}`, `if=${image}`, `of=${raw}`]);
    return readHostFile(raw);
  });
}

/** The file's content with `start` written over the start of its disk. Its snapshots keep what they had. */
export function writeQcow2(path: string, bytes: Uint8Array, start: Uint8Array): Uint8Array {
  return onCopy(path, bytes, ({ image, raw, copy }) => {
    Deno.writeFileSync(raw, start);
    qemuImg(path, ["convert", "-n", "-f", "raw", "-O", "qcow2", raw, image]);
    return readHostFile(copy);
  });
}

function onCopy<T>(
  path: string,
  bytes: Uint8Array,
  work: (files: { copy: string; image: string; raw: string }) => T,
): T {
  using folder = temporaryFolder();
  try {
    const copy = folder.write("copy", bytes);
    const image = `json:${JSON.stringify(blockOptions(path, bytes, copy))}`;
    return work({ copy, image, raw: pathIn(folder.path, "raw") });
  } catch (error) {
    throw hostError("make a working copy of", path, error);
  }
}

/** Names every file of the chain outright. Left to itself, qemu-img would open any address in a header. */
function blockOptions(path: string, bytes: Uint8Array, filename: string, depth = 0): object {
  const file = { driver: "file", filename };
  if (!isQcow2(bytes)) return { driver: "raw", file };
  if (bytes.length < 104) throw damaged(path, "its qcow2 header is cut off");
  const header = viewOf(bytes);
  if (header.getUint32(4) >= 3 && bytes[79] & 0x04) {
    throw damaged(path, "its data is in a file of its own", "Name that file, if it is raw.");
  }
  const at = Number(header.getBigUint64(8));
  const name = new TextDecoder().decode(bytes.subarray(at, at && at + header.getUint32(16)));
  if (name === "") return { driver: "qcow2", file, backing: null };
  const backing = /^([a-z]:)?[\\/]/i.test(name) ? name : folderOf(path) + name;
  if (!isFile(backing) || depth === MAX_BACKING_FILES) {
    const fault = isFile(backing) ? `is one of more than ${MAX_BACKING_FILES}` : "is no file here";
    throw damaged(path, `its backing file ${oneLine(name)} ${fault}`, "qemu-img info shows the chain.");
  }
  return { driver: "qcow2", file, backing: blockOptions(backing, readHostFile(backing), backing, depth + 1) };
}

function qemuImg(path: string, args: string[]): void {
  let result: Deno.CommandOutput;
  try {
    result = new Deno.Command("qemu-img", { args, stdin: "null" }).outputSync();
  } catch (cause) {
    throw new FwshError(`Cannot use ${path}: a qcow2 image takes qemu-img, which could not be started`, {
      status: Status.Unsupported,
      hint: cause instanceof Deno.errors.NotCapable
        ? "Give Deno --allow-run=qemu-img."
        : "Install it (the package qemu-utils or qemu-img), and put it on the PATH.",
      cause,
    });
  }
  if (result.success) return;
  const reason = new TextDecoder().decode(result.stderr).replace(/'json:.*\}'/g, "it");
  throw damaged(path, oneLine(reason) || `qemu-img ended with ${result.code}`);
}
