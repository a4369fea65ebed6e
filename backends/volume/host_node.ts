import { concatBytes } from "../common/bytes.ts";
import { errorCode, FwshError, Status } from "../common/errors.ts";
import {
  IS_WINDOWS,
  isWindowsDevice,
  pathIn,
  readHostFile,
  SEPARATOR,
  writeHostFile,
} from "../host/files.ts";
import { fatName, foldCase } from "./paths.ts";

/** A file or folder of a volume. Callers pass only valid FAT names, and have checked FAT's own rules. */
export interface FileNode {
  readonly name: string;
  readonly isFolder: boolean;
  readonly size: number;
  readonly created: Date;
  readonly modified: Date;
  /** Where the host holds this very content, if it does. */
  readonly hostPath: string | undefined;
  child(name: string): this | undefined;
  children(): this[];
  read(): Uint8Array;
  write(bytes: Uint8Array): void;
  append(bytes: Uint8Array): void;
  touch(): void;
  create(name: string, isFolder: boolean): this;
  remove(child: this): void;
  move(child: this, folder: this, name: string): void;
}

/** What follows `root` in a real path, or undefined if the path lies elsewhere. */
export function partsBelow(root: string, realPath: string): string[] | undefined {
  const prefix = root.endsWith(SEPARATOR) ? root : root + SEPARATOR;
  if (realPath === root) return [];
  return realPath.startsWith(prefix) ? realPath.slice(prefix.length).split(SEPARATOR) : undefined;
}

function isUsable(name: string): boolean {
  return fatName(name) === name && !(IS_WINDOWS && isWindowsDevice(name));
}

/**
 * A file or folder on the host. This is the wall around a volume: it shows only plain files, plain folders and
 * links to files of the same volume, and it creates only where nothing at all exists.
 */
export class HostNode implements FileNode {
  readonly name: string;
  readonly hostPath: string;
  readonly #root: string;
  readonly #info: Deno.FileInfo;

  private constructor(name: string, hostPath: string, root: string, info: Deno.FileInfo) {
    this.name = name;
    this.hostPath = hostPath;
    this.#root = root;
    this.#info = info;
  }

  static root(folder: string): HostNode {
    const path = Deno.realPathSync(folder);
    const info = Deno.statSync(path);
    if (!info.isDirectory) {
      throw new FwshError(`Cannot use ${folder} as a drive: it is not a folder`, { hint: "Name a folder." });
    }
    return new HostNode("\\", path, path, info);
  }

  get isFolder(): boolean {
    return this.#info.isDirectory;
  }

  get size(): number {
    return this.isFolder ? 0 : this.#info.size;
  }

  get created(): Date {
    return this.#info.birthtime ?? this.modified;
  }

  get modified(): Date {
    return this.#info.mtime ?? new Date(0);
  }

  child(name: string): this | undefined {
    // Other systems ignore case themselves, so only a listing tells how the name is stored.
    const exact = Deno.build.os === "linux" ? this.#look(name) : undefined;
    if (exact) return exact;
    const wanted = foldCase(name);
    const stored = this.#names().filter((other) =>
      other.length === name.length && foldCase(other) === wanted
    );
    return stored.length > 0 ? this.#look(stored.includes(name) ? name : stored[0]) : undefined;
  }

  children(): this[] {
    return this.#names().flatMap((name) => this.#look(name) ?? []);
  }

  read(): Uint8Array {
    return readHostFile(this.hostPath);
  }

  write(bytes: Uint8Array): void {
    if (this.size === 0) return this.append(bytes);
    this.#replace(bytes);
  }

  append(bytes: Uint8Array): void {
    // Another name of a hard-linked file may lie outside the volume.
    if ((this.#info.nlink ?? 1) > 1) this.#replace(concatBytes([this.read(), bytes]));
    else Deno.writeFileSync(this.hostPath, bytes, { append: true, create: false });
  }

  touch(): void {
    Deno.utimeSync(this.hostPath, new Date(), new Date());
  }

  create(name: string, isFolder: boolean): this {
    const path = this.#freePath(name);
    if (isFolder) Deno.mkdirSync(path);
    else Deno.openSync(path, { write: true, createNew: true }).close();
    return this.#look(name)!;
  }

  remove(child: this): void {
    Deno.removeSync(child.hostPath);
  }

  move(child: this, folder: this, name: string): void {
    Deno.renameSync(child.hostPath, folder.#freePath(name));
  }

  #replace(bytes: Uint8Array): void {
    // Replacing by rename would not notice that the host forbids writing to the file.
    Deno.openSync(this.hostPath, { write: true }).close();
    writeHostFile(this.hostPath, bytes);
  }

  #names(): string[] {
    return Array.from(Deno.readDirSync(this.hostPath), (entry) => entry.name).sort();
  }

  #pathOf(name: string): string {
    return pathIn(this.hostPath, name);
  }

  #freePath(name: string): string {
    if (isUsable(name) && !lstatIfPresent(this.#pathOf(name))) return this.#pathOf(name);
    throw new FwshError(`Cannot create ${name}: on the host that name is a link or a device`, {
      status: Status.AccessDenied,
      hint: "Choose another name.",
    });
  }

  #look(name: string): this | undefined {
    const path = this.#pathOf(name);
    let info = isUsable(name) ? lstatIfPresent(path) : undefined;
    if (info?.isSymlink) info = this.#linkedFile(path);
    return info?.isFile || info?.isDirectory ? new HostNode(name, path, this.#root, info) as this : undefined;
  }

  #linkedFile(link: string): Deno.FileInfo | undefined {
    try {
      const target = Deno.realPathSync(link);
      const info = partsBelow(this.#root, target) && Deno.statSync(target);
      return info?.isFile ? info : undefined;
    } catch {
      return undefined; // The link dangles or loops.
    }
  }
}

function lstatIfPresent(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.lstatSync(path);
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENAMETOOLONG") return undefined;
    throw error;
  }
}
