import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { isNullDevice, refuseDevice } from "../../backends/host/files.ts";
import type { MachineIdentity, VariableStore } from "../../backends/variables/store.ts";
import type { CommandDefinition, CommandTable } from "../runtime/command.ts";
import type { Script } from "../syntax/script.ts";

/** What a script can be written for. The first is the default. */
export const TARGETS = ["setup_var", "setup_var-0.2", "uvt", "fwsh.efi", "shell", "names"] as const;

/** What to write, and what is known of the machine that it is for. */
export interface TranspileOptions {
  /** One of {@link TARGETS}; `setup_var` if left out. */
  target?: string;
  /** The new script's file name. A folder before it is ignored. */
  name: string;
  /** The BIOS that names and guards come from. */
  catalog?: Catalog;
  /** The machine's variables. They turn an index into a GUID, and are the `shell` target's snapshot. */
  store?: VariableStore;
  /** What SMBIOS must report: `BOARD/VERSION`, or only `VERSION`. */
  bios?: string;
  /** The file name by which the script calls its tool, if not the usual one. */
  tool?: string;
  /** Writes just the tool's calls with their names as remarks: no guard, and no undo script. */
  plain?: boolean;
  /** Does not hold a variable to the catalog's size. */
  force?: boolean;
  /** More commands, as given to the session. */
  commands?: readonly CommandDefinition[];
  /** Finds a script that the source calls, so that it can be taken along. */
  load?(path: string): Script | undefined;
  /** Finds a program that the source calls, or a file that it feeds to one. */
  readFile?(path: string): Uint8Array | undefined;
  /** Says what is at a path, so that `cd` can be followed. Without it every folder is taken to be there. */
  kindOf?(path: string): "file" | "folder" | undefined;
}

/** The options as the transpiler gets them. */
export interface TranspileJob extends Omit<TranspileOptions, "commands"> {
  commands: CommandTable;
}

/** One file to put on the stick. */
export interface GeneratedFile {
  /** Without a folder. */
  name: string;
  /** Its bytes. */
  content: Uint8Array;
}

/** The outcome of transpiling. */
export interface Transpiled {
  /** The script, then its undo script, then any data. */
  files: GeneratedFile[];
  /** Each write that the script can make, as a line for a person. */
  changes: string[];
  /** Where the script may do less than its source. */
  warnings: string[];
}

/**
 * Puts the script at `scriptPath` and the other files in `folder`, which is empty or ends in a separator.
 * `outputs` has the order of writing: the script goes last, so that it is never there without its way back.
 */
export function placeFiles(
  files: readonly GeneratedFile[],
  scriptPath: string,
  folder: string,
): { paths: string[]; outputs: Map<string, Uint8Array> } {
  refuseDevice("write", scriptPath);
  const paths = files.map(({ name }, index) =>
    index === 0 || isNullDevice(scriptPath) ? scriptPath : folder + name
  );
  return {
    paths,
    outputs: new Map(files.map(({ content }, index) => [paths[index], content] as const).reverse()),
  };
}

/** Reads `BOARD/VERSION`, `VERSION` or `BOARD/`. A version may hold slashes if a slash stands before it. */
export function parseBios(text: string): MachineIdentity {
  const [, board, version] = /^(?:([^/]*)\/)?(.*)$/s.exec(text)!.map((part) => part?.trim() || undefined);
  if (board || version) return { board, biosVersion: version };
  throw new FwshError("--bios names no board and no version", {
    hint: "Write BOARD/VERSION as SMBIOS reports them, such as 8A14/F.11, or only the version.",
  });
}
