import { concatBytes, unsignedBytes, viewOf } from "../common/bytes.ts";
import { errorCode, FwshError, hostError, Status } from "../common/errors.ts";
import { GUID_PATTERN } from "../common/guid.ts";
import { pathIn, statIfPresent, syncFolder, writeAll, writeHostFile } from "../host/files.ts";
import { whileLocked } from "../host/lock.ts";
import {
  type Change,
  keyOf,
  type StoreOptions,
  type Variable,
  type VariableId,
  type VariableStore,
} from "./store.ts";

/** Firmware allows a variable some tens of KiB. */
const MAX_VARIABLE_BYTES = 4 * 1024 * 1024;

const FILE_NAME = new RegExp(`^(.+)-(${GUID_PATTERN})$`, "is");
/** A file starts with the attributes. One that has nothing after them is no variable. */
const HEADER = 4;

let readBuffer: Uint8Array | undefined;

/** A plain folder laid out as efivarfs is: a file `Name-guid` for each variable. */
export class FolderStore implements VariableStore {
  readonly kind = "efivarfs";
  readonly isReal = true;
  readonly runtimeOnly = true;
  readonly label: string;
  readonly place: string;
  readonly stateDirectory: string | undefined;
  protected readonly folder: string;
  /** Paths come from the listing and never from a name, which could hold `../`. */
  #files = new Map<string, { id: VariableId; path: string }>();

  constructor(folder: string, { stateDirectory }: StoreOptions = {}) {
    try {
      this.folder = Deno.realPathSync(folder);
    } catch (error) {
      throw hostError("open", folder, error);
    }
    if (!statIfPresent(this.folder)?.isDirectory) {
      throw new FwshError(`Cannot open ${folder}: it is not a folder`, {
        status: Status.NotFound,
        hint: "Check the path.",
      });
    }
    this.label = `efivarfs:${folder}`;
    this.place = `efivarfs:${this.folder}`;
    this.stateDirectory = stateDirectory;
    this.#scan();
  }

  list(): VariableId[] {
    // efivarfs may report a false size of 0, so only a read can rule a file out.
    const exists = (id: VariableId, path: string) => sizeOf(path) > HEADER || this.read(id) !== undefined;
    return [...this.#scan().values()].filter(({ id, path }) => exists(id, path)).map(({ id }) => id);
  }

  read(id: VariableId): Variable | undefined {
    const path = this.pathOf(id);
    const bytes = path === undefined ? undefined : readVariableFile(path);
    if (!bytes || bytes.length <= HEADER) return undefined;
    return {
      name: id.name,
      guid: id.guid,
      attributes: viewOf(bytes).getUint32(0, true),
      data: bytes.slice(HEADER),
    };
  }

  write(variable: Variable): void {
    this.vet([{ id: variable, before: this.read(variable), after: variable }]);
    this.writeFile(
      variable,
      concatBytes([unsignedBytes(BigInt(variable.attributes), HEADER), variable.data]),
    );
  }

  remove(id: VariableId): void {
    const path = this.pathOf(id);
    if (path !== undefined && this.read(id)) this.removeFile(id, path);
  }

  vet(changes: readonly Change[]): void {
    for (const { id, before, after } of changes) {
      if (after && (after.attributes === 0 || after.data.length === 0)) {
        throw new FwshError(`Cannot write ${id.name} without attributes or data: efivarfs would delete it`);
      }
      if (after && !before && !/^[ -.0-[\]-~]+$/.test(id.name)) {
        throw new FwshError(
          `Cannot create ${id.name}: efivarfs garbles a new name unless it is plain ASCII`,
          {
            hint: "Choose a name of ASCII characters without slashes.",
          },
        );
      }
    }
  }

  exclusively<T>(work: () => T): T {
    return whileLocked(this.folder, pathIn(this.folder, "fwsh.lock"), work);
  }

  /** The variable's file, if it has one. */
  protected pathOf(id: VariableId): string | undefined {
    return (this.#files.get(keyOf(id)) ?? this.#scan().get(keyOf(id)))?.path;
  }

  protected writeFile(id: VariableId, bytes: Uint8Array): void {
    const path = this.pathOf(id) ?? pathIn(this.folder, keyOf(id));
    if (sizeOf(path) !== bytes.length) return writeHostFile(path, bytes);
    try {
      using file = Deno.openSync(path, { write: true });
      writeAll(file, bytes);
      file.syncSync();
    } catch (error) {
      throw hostError("write", path, error);
    }
  }

  protected removeFile(_id: VariableId, path: string): void {
    try {
      Deno.removeSync(path);
    } catch (error) {
      throw hostError("delete", path, error);
    }
    syncFolder(this.folder);
  }

  #scan(): Map<string, { id: VariableId; path: string }> {
    this.#files = new Map();
    try {
      for (const name of Array.from(Deno.readDirSync(this.folder), ({ name }) => name).sort()) {
        const match = FILE_NAME.exec(name);
        const id = match && { name: match[1], guid: match[2].toLowerCase() };
        if (id) this.#files.set(keyOf(id), { id, path: pathIn(this.folder, name) });
      }
    } catch (error) {
      throw hostError("read", this.folder, error);
    }
    return this.#files;
  }
}

/** 0 for anything but a file. */
function sizeOf(path: string): number {
  const info = statIfPresent(path);
  return info?.isFile ? info.size : 0;
}

/** One `read`: each asks the firmware again, and Linux allows an ordinary user only 100 a second. */
function readVariableFile(path: string): Uint8Array | undefined {
  if (!statIfPresent(path)?.isFile) return undefined;
  readBuffer ??= new Uint8Array(HEADER + MAX_VARIABLE_BYTES + 1);
  let length: number;
  try {
    using file = Deno.openSync(path);
    length = file.readSync(readBuffer) ?? 0;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw hostError("read", path, error);
  }
  if (length < readBuffer.length) return readBuffer.subarray(0, length);
  throw new FwshError(
    `Cannot read ${path}: it is larger than the limit of ${MAX_VARIABLE_BYTES / 2 ** 20} MiB`,
    {
      status: Status.BadBufferSize,
      hint: "No firmware has such a variable. Move the file away.",
    },
  );
}
