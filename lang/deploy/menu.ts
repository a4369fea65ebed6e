// The files from which fwsh.efi makes a stick's menu. efi/entries.c reads the list of scripts.
import type { Files } from "../../backends/boot/files.ts";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { settingAt } from "../../backends/catalog/owners.ts";
import { signNow } from "../../backends/catalog/signs.ts";
import { inWords, nameOf } from "../../backends/catalog/value_text.ts";
import { formatAddress } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { crc32 } from "../../backends/common/crc32.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { oneLine } from "../../backends/common/text.ts";
import type { MachineIdentity } from "../../backends/variables/store.ts";
import { readHeader } from "../generated/header.ts";
import { readShortScript } from "../generated/short_script.ts";
import type { Script } from "../syntax/script.ts";
import { encodeNames, MENU_FOLDER, NAMES_FILE } from "../tools/efi_names.ts";
import { asOperation, type Request } from "../tools/requests.ts";
import { decodeRowFile, encodeRowFile, MAX_FILE_BYTES, type Row } from "../tools/rows.ts";
import { foresee } from "./foresight.ts";
import { startupFiles } from "./menu_startup.ts";

export { MENU_FOLDER };

const MENU_FILE = `${MENU_FOLDER}/menu.txt`;
const KIND = "fwsh-menu", VERSION = 1;

/** What the stick does when it starts, by its number in the file. */
const STARTS = ["menu", "run", "capture", "capture at once"];

/** How many sets of arguments the menu keeps for one script. */
const MAX_VARIANTS = 9;

export interface MenuOptions {
  /** The stick as it will be: at least the script, what it reads or calls, and all of {@link MENU_FOLDER}. */
  files: Files;
  /** A file in the root, and its arguments as the shell's words. */
  launch?: { script: string; args: readonly string[] };
  /** What the stick does when it is booted. */
  start: "menu" | "run" | "capture";
  /** Whether a capture leaves its message on the screen for some seconds. */
  waits?: boolean;
  hasShell: boolean;
  /** The names to take along. */
  catalog?: Catalog;
  /** The machine that the names are for. */
  identity?: MachineIdentity;
}

/** The files to add to a stick, and what its screen will announce for the script, a line each. */
export async function menuFiles(options: MenuOptions): Promise<{ files: Files; changes: string[] }> {
  const { files, launch, start, waits = true, hasShell, catalog, identity = {} } = options;
  const earlier = earlierEntries(files);
  const isLaunched = (entry: readonly Row[]) =>
    String(entry.at(-1)![1]).toLowerCase() === launch?.script.toLowerCase();
  const entries = earlier.filter((entry) => !isLaunched(entry)), changes: string[] = [];
  if (launch) {
    // The script may be a new version, so what it does with its earlier arguments is worked out again.
    const variants = new Set([
      launch.args.join(" "),
      ...earlier.filter(isLaunched).map((entry) => entry.at(-1)![2] as string),
    ]);
    const fresh: Row[][] = [];
    for (const args of [...variants].slice(0, MAX_VARIANTS)) {
      const { writes, calls, unknown, paths } = await foresee(
        launch.script,
        args.match(/(?:"[^"]*"|\S)+/g) ?? [],
        files,
      );
      if (fresh.length === 0) {
        changes.push(...described(writes, catalog));
        if (unknown) {
          changes.push(`What ${writes.length > 0 ? "else " : ""}it writes is unknown: ${unknown}.`);
        }
      }
      fresh.push([
        ...calls.map((call) => ["call", call]),
        ...unknown ? [["unknown", unknown]] : [],
        ...paths.map((path) => ["file", path.replaceAll("/", "\\"), hex(crc32(files.get(path)!), 8)]),
        ["script", launch.script, args],
      ]);
    }
    entries.unshift(...fresh);
  }
  const mode = STARTS.indexOf(start === "capture" && !waits ? "capture at once" : start);
  const made = new Map([
    [MENU_FILE, encodeRowFile(KIND, VERSION, [mode], entries.flat())],
    ...hasShell ? startupFiles(changes) : [],
  ]);
  if (catalog?.settings.length) made.set(NAMES_FILE, encodeNames(catalog, identity));
  for (const [path, { length }] of made) {
    if (length <= MAX_FILE_BYTES) continue;
    throw new FwshError(`${path} would be larger than the ${MAX_FILE_BYTES >> 20} MiB that fwsh.efi reads`, {
      status: Status.BadBufferSize,
      hint: "Give fewer catalogs, or use another stick.",
    });
  }
  return { files: made, changes };
}

/** The rows of each entry that the stick has already. A list that cannot be read is made anew. */
function earlierEntries(files: Files): Row[][] {
  const bytes = [...files].find(([path]) => path.toLowerCase() === MENU_FILE)?.[1], entries: Row[][] = [[]];
  try {
    for (const row of bytes ? decodeRowFile(bytes, MENU_FILE, KIND, VERSION).rows : []) {
      entries.at(-1)!.push(row);
      if (row[0] === "script") entries.push([]);
    }
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
  return entries.slice(0, -1);
}

/** Of several writes to one place, only the last stays on the machine. */
function described(all: readonly Request[], catalog: Catalog | undefined): string[] {
  const last = new Map(all.map((write) => [formatAddress(write.address), write]));
  const writes = all.filter((write) => last.get(formatAddress(write.address)) === write);
  const settings = writes.map(({ address }) =>
    catalog && settingAt(catalog, catalog.storesFor(address)[0], address)
  );
  const lastValues = new Map(writes.map(({ value }, index) => [settings[index], value]));
  return writes.map(({ address, value }, index) => {
    const setting = settings[index];
    const operation = asOperation({ address: { ...address, guid: undefined }, value });
    if (!setting?.prompt) return operation;
    // Without its sign an undervolt would read as an overvolt.
    const sign = signNow(catalog!, setting, (partner) => lastValues.get(partner));
    return `${operation}  # ${nameOf(setting)}: ${inWords(setting, value!, sign)}`;
  });
}

/** Why fwsh.efi cannot run a finished script by itself; undefined if it can. */
export function whyNeedsShell(script: Script): string | undefined {
  const { calls, intruder } = readShortScript(script.lines);
  if (calls) return undefined;
  if (intruder !== undefined) {
    return `its line ${intruder + 1} is for the shell: ${oneLine(script.lines[intruder]).trim()}`;
  }
  return readHeader(script)?.format === 2
    ? "it takes arguments, decides, repeats, prints or runs commands, and fwsh.efi alone only reads and writes fixed values"
    : "it was not made for the target fwsh.efi, so it is made of the shell's commands";
}
