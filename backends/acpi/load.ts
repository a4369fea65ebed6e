// From paths to machines: which files hold tables, and which tables belong together.
import { errorCode, FwshError, hostError, Status } from "../common/errors.ts";
import { pathIn, readHostFile } from "../host/files.ts";
import { overLimit, TableReader } from "./input.ts";
import { MAX_DUMP_BYTES, MAX_FILES, MAX_FOLDER_DEPTH } from "./limits.ts";
import type { AcpiTable } from "./model.ts";
import { isUnique } from "./variants.ts";

/** Tables that are checked against one another. */
export interface Machine {
  readonly name: string;
  readonly tables: readonly AcpiTable[];
  readonly hidesRootTables?: boolean;
}

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
  readonly size: number;
}

/** The host's files, or the volumes'. Each method throws a `FwshError` on failure. */
export interface TableFiles {
  isFolder(path: string): boolean;
  list(folder: string): FolderEntry[];
  read(path: string): Uint8Array;
}

export const LIVE_TABLES = "/sys/firmware/acpi/tables";

export const hostFiles: TableFiles = {
  isFolder: (path) => attempt(path, () => Deno.statSync(path).isDirectory),
  list: (folder) =>
    attempt(folder, () =>
      [...Deno.readDirSync(folder)].flatMap(({ name, isSymlink }) => {
        const path = pathIn(folder, name);
        const info = isSymlink ? statOfLink(path) : Deno.statSync(path);
        // A link to a folder could loop, and a pipe or a device could block.
        return info && (info.isFile || info.isDirectory && !isSymlink)
          ? { name, path, isFolder: info.isDirectory, size: info.size }
          : [];
      })),
  read: (path) => attempt(path, () => readHostFile(path, MAX_DUMP_BYTES)),
};

function statOfLink(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

function attempt<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    const error = hostError("read", path, cause);
    if (!path.startsWith(LIVE_TABLES)) throw error;
    const hint = errorCode(error.cause) === "ENOENT"
      ? "Only Linux on ACPI firmware shows its tables there. Name a dump that acpidump made."
      : "Linux shows the tables only to root: use sudo, or name a dump that acpidump made.";
    throw new FwshError(error.message, { status: error.status, hint, cause });
  }
}

class Loader {
  readonly #files: TableFiles;
  readonly #reader = new TableReader();
  #filesSeen = 0;
  /** The files in folders that hold no table. */
  readonly skipped: string[] = [];

  constructor(files: TableFiles) {
    this.#files = files;
  }

  file(path: string): Machine {
    return { name: path, tables: this.#reader.require(this.#files.read(path), path) };
  }

  /** The folder's own binary tables, then a machine for each dump and subfolder in it. */
  folder(folder: string, depth: number): Machine[] {
    if (depth > MAX_FOLDER_DEPTH) throw overLimit(folder, `${MAX_FOLDER_DEPTH} levels of folders`);
    const entries = this.#files.list(folder).filter(({ name }) => !name.startsWith("."));
    if ((this.#filesSeen += entries.length) > MAX_FILES) throw overLimit(folder, `${MAX_FILES} files`);
    const has = (name: string) => entries.some((entry) => entry.isFolder && entry.name === name);
    const isSysfs = has("dynamic");
    const own: AcpiTable[] = [];
    const others: Machine[][] = [];
    for (const { name, path, isFolder, size } of entries.sort((a, b) => compareNames(a.name, b.name))) {
      if (isFolder) {
        // In sysfs, `data` holds what tables point to, and `dynamic` the tables that AML loaded.
        const inner = isSysfs && name === "data" ? [] : this.folder(path, depth + 1);
        if (name === "dynamic") own.push(...inner.flatMap(({ tables }) => tables));
        else others.push(inner);
        continue;
      }
      const found = size > MAX_DUMP_BYTES ? undefined : this.#reader.find(this.#files.read(path), path);
      if (!found?.tables.length) this.skipped.push(path);
      else if (found.isDump) others.push([{ name: path, tables: found.tables }]);
      else own.push(...found.tables);
    }
    return [{ name: folder, tables: own, hidesRootTables: isSysfs }, ...others.flat()].filter(({ tables }) =>
      tables.length > 0
    );
  }
}

/** `SSDT2` comes before `SSDT10`. */
function compareNames(a: string, b: string): number {
  const [left, right] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(8, "0")));
  return left < right ? -1 : left > right ? 1 : 0;
}

function join(name: string, machines: readonly Machine[]): Machine {
  return {
    name,
    tables: machines.flatMap(({ tables }) => tables),
    hidesRootTables: machines.some((machine) => machine.hidesRootTables),
  };
}

/** Whether no two of them have a table that a machine has only one of. */
function areDisjoint(machines: readonly Machine[]): boolean {
  const signatures = machines.flatMap(({ tables }) =>
    [...new Set(tables.map(({ signature }) => signature))].filter(isUnique)
  );
  return new Set(signatures).size === signatures.length;
}

/** Reads files and folders. Paths named together are one machine, unless they hold the same tables. */
export function loadMachines(
  paths: readonly string[],
  files: TableFiles,
): { machines: Machine[]; skipped: string[] } {
  const loader = new Loader(files);
  const looseTables = new Map<string, Machine[]>();
  const named: Machine[][] = [];
  for (const path of new Set(paths)) {
    if (files.isFolder(path)) {
      const machines = loader.folder(path, 0);
      if (machines.length === 0) {
        throw new FwshError(`Cannot find an ACPI table in ${path}`, {
          status: Status.NotFound,
          hint: "Give a folder of binary tables or acpidump texts. `acpidump -b` writes one.",
        });
      }
      named.push(...machines.map((machine) => [machine]));
      continue;
    }
    const machine = loader.file(path);
    const folder = path.replace(/[^\\/]*$/, "");
    const siblings = machine.tables.length === 1 ? looseTables.get(folder) : undefined;
    if (siblings) siblings.push(machine);
    else named.push([machine]);
    if (!siblings && machine.tables.length === 1) looseTables.set(folder, named.at(-1)!);
  }
  const machines = named.map((parts) =>
    parts.length === 1 ? parts[0] : join(parts[0].name.replace(/[^\\/]*$/, "") || ".", parts)
  );
  const isOne = machines.length > 1 && machines.length <= paths.length && areDisjoint(machines);
  return {
    machines: isOne ? [join(machines.map(({ name }) => name).join(", "), machines)] : machines,
    skipped: loader.skipped,
  };
}
