import { FwshError, Status } from "../common/errors.ts";
import { Drive, type Entry, FileAttribute, type Mount } from "./drive.ts";
import { partsBelow } from "./host_node.ts";
import type { OverlayChange } from "./overlay_node.ts";
import {
  cleanPath,
  compareNames,
  drivePart,
  foldCase,
  joinPath,
  matchesPattern,
  withoutDrive,
} from "./paths.ts";

export type { Entry, Mount, OverlayChange };

/** A name for a drive. `map` can give a drive more than one, and each has its own current folder. */
export interface Mapping {
  /** With its colon. */
  readonly name: string;
  /** What it names. */
  readonly drive: Drive;
  /** Empty at the root, else such as `\a\b`. */
  folder: string;
}

/** `FS0:` and the other drives. No path leads out of them. Methods that act throw a `FwshError` on failure. */
export class Volumes {
  /** How many milliseconds the session's clock is ahead of the host's. Files are stamped by it. */
  readonly clock: { offset: number } = { offset: 0 };
  /** The drives' names, keyed in upper case. */
  readonly mappings: Map<string, Mapping> = new Map();
  readonly #drives: Drive[];
  #current: Mapping | undefined;

  /** The index of a mount is its drive's number. Touches no disk. */
  constructor(mounts: readonly (Mount | undefined)[]) {
    this.#drives = mounts.flatMap((mount, index) => mount ? new Drive(`FS${index}:`, mount, this.clock) : []);
    this.remap();
  }

  /** As `%cwd%` shows it: `FS0:` or `FS0:\a\b`. Empty if there is no drive. */
  get cwd(): string {
    return this.#current ? this.#current.name + this.#current.folder : "";
  }

  /** Makes a drive such as `fs1:` current, in the folder that it was left in. False if it is not mapped. */
  changeDrive(name: string): boolean {
    const mapping = this.mappings.get(foldCase(name));
    this.#current = mapping ?? this.#current;
    return mapping !== undefined;
  }

  /** Gives each drive its own name back. */
  remap(): void {
    for (const drive of this.#drives) {
      if (this.mappings.get(drive.name)?.drive === drive) continue;
      this.mappings.set(drive.name, { name: drive.name, drive, folder: "" });
    }
    this.#current ??= this.mappings.values().next().value;
  }

  /** Takes a name away from its drive. False if there is no such name. */
  unmap(name: string): boolean {
    if (this.mappings.get(foldCase(name)) === this.#current) this.#current = undefined;
    return this.mappings.delete(foldCase(name));
  }

  /** The full path without `.` and `..`, such as `FS0:\a\b`; undefined on an unmapped drive. */
  resolve(path: string): string | undefined {
    const found = this.#split(path.replaceAll("/", "\\"));
    return found && found.drive.name + cleanPath(found.path).replace(/(?<=.)\\$/, "");
  }

  /** Looks up a path in any form: with `/`, or with more `..` than there are folders. */
  stat(path: string): Entry | undefined {
    const full = this.resolve(path);
    return full === undefined ? undefined : this.open(full);
  }

  /** Looks up a path as the FAT driver does when the shell passes it on untidied: `a/b` and `\..` are invalid. */
  open(path: string): Entry | undefined {
    const found = this.#split(path);
    return found?.drive.stat(found.path);
  }

  /**
   * The matches of patterns as the shell finds them: sorted by path, with a folder's `.` and `..`, and with the
   * drive spelt as in the pattern, except for what lies directly in a root.
   */
  glob(...patterns: string[]): Entry[] {
    const matches = new Map<string, Entry>();
    for (const pattern of patterns) {
      const clean = cleanPath(pattern.replaceAll('"', ""));
      const found = this.#split(clean);
      const root = found?.drive.stat("\\");
      const entries: Entry[] = [];
      if (root) this.#search(root, cleanPath(found!.path).split("\\").slice(1), entries);
      const spelling = drivePart(clean) || drivePart(this.cwd);
      for (const entry of entries) {
        const isInRoot = /^[^\\]*\\[^\\]+$/.test(entry.path);
        const path = isInRoot ? entry.path : spelling + withoutDrive(entry.path);
        if (!matches.has(foldCase(path))) matches.set(foldCase(path), { ...entry, path });
      }
    }
    return [...matches.values()].sort((a, b) => compareNames(a.path, b.path));
  }

  /** A folder's contents by name, without `.` and `..`. */
  list(path: string): Entry[] {
    const { drive, path: inner } = this.locate(path);
    return drive.list(inner);
  }

  /** A file's content. */
  read(path: string): Uint8Array {
    const { drive, path: inner } = this.locate(path);
    return drive.read(inner);
  }

  /** Creates or replaces a file in a folder that exists. */
  write(path: string, bytes: Uint8Array): void {
    const { drive, path: inner } = this.locate(path);
    drive.put(inner, bytes, "write");
  }

  /** Creates or extends a file in a folder that exists. */
  append(path: string, bytes: Uint8Array): void {
    const { drive, path: inner } = this.locate(path);
    drive.put(inner, bytes, "append");
  }

  /** Makes one folder in a folder that exists. It is no error if it is already there. */
  makeFolder(path: string): void {
    const { drive, path: inner } = this.locate(path);
    drive.makeFolder(inner);
  }

  /** Removes a file or an empty folder. */
  remove(path: string): void {
    const { drive, path: inner } = this.locate(path);
    drive.remove(inner);
  }

  /** The drive of a path, and the rest of the path from that drive's root. */
  locate(path: string): { drive: Drive; path: string } {
    const found = this.#split(path);
    if (found) return found;
    throw new FwshError(`Cannot find ${path}: its drive is not mapped`, {
      status: Status.NotFound,
      hint: "Put a folder behind a drive with --fs0 DIR, --fs1 DIR and so on.",
    });
  }

  /** The host's name for an existing file or folder; undefined if only the overlay holds its content. */
  hostPath(path: string): string | undefined {
    const found = this.#split(this.resolve(path) ?? ":");
    return found?.drive.hostPath(found.path);
  }

  /** The full path under which an existing host file is seen; undefined if no drive holds it. */
  pathOfHost(hostPath: string): string | undefined {
    for (const drive of this.#drives) {
      const [root, real] = [drive.mount.folder, hostPath].map(realPathIfPresent);
      const parts = root && real ? partsBelow(root, real) : undefined;
      if (parts && !parts.join("").includes("\\")) return drive.stat(parts.join("\\"))?.path;
    }
  }

  /** The same drives with every change kept in memory, and with the files as they were before any was made here. */
  asAtStart(): Volumes {
    const copy = this.overlaid();
    for (const [index, drive] of this.#drives.entries()) drive.putBack(copy.#drives[index]);
    return copy;
  }

  /** The same drives, each in its root, with every change kept in memory. */
  overlaid(): Volumes {
    const mounts = [];
    for (const { name, mount } of this.#drives) mounts[parseInt(name.slice(2))] = { ...mount, overlay: true };
    return new Volumes(mounts);
  }

  /** Gives a function that goes back to the present drive and folders. */
  markFolders(): () => void {
    const current = this.#current,
      folders = Array.from(this.mappings.values(), (one) => [one, one.folder] as const);
    return () => {
      for (const [mapping, folder] of folders) mapping.folder = folder;
      this.#current = current;
    };
  }

  /** Leaves each drive with only its own name, in its root, as a new shell does. */
  restart(): void {
    this.mappings.clear();
    this.#current = undefined;
    this.remap();
  }

  /** Goes to the folders and the drive that other volumes are in, where they exist here. */
  follow(other: Volumes): void {
    for (const [name, mapping] of this.mappings) {
      const folder = other.mappings.get(name)?.folder ?? "";
      if (folder === "" || mapping.drive.stat(folder)?.isFolder) mapping.folder = folder;
    }
    this.changeDrive(drivePart(other.cwd));
  }

  /** What the overlays hold that the host does not, sorted by path. */
  overlayChanges(): OverlayChange[] {
    return this.#drives.flatMap((drive) => drive.overlayChanges()).sort((a, b) =>
      compareNames(a.path, b.path)
    );
  }

  #split(path: string): { drive: Drive; path: string } | undefined {
    const name = drivePart(path);
    const mapping = name ? this.mappings.get(foldCase(name)) : this.#current;
    if (!mapping) return undefined;
    const rest = withoutDrive(path);
    const start = name ? "" : mapping.folder;
    return { drive: mapping.drive, path: rest.startsWith("\\") ? rest : `${start}\\${rest}` };
  }

  /** Returns false where the shell gives up: at a file in mid-path, or a folder that leaves it with no match. */
  #search(entry: Entry, [pattern, ...deeper]: string[], matches: Entry[]): boolean {
    if (pattern === "") return matches.push(entry) > 0;
    if (!entry.isFolder) return false;
    for (const child of this.#candidates(entry, pattern)) {
      if (!matchesPattern(child.name, pattern)) continue;
      if (deeper.length === 0) matches.push(child);
      else if (child.name !== "." && child.name !== ".." && !this.#search(child, deeper, matches)) {
        return false;
      }
    }
    return matches.length > 0;
  }

  #candidates(folder: Entry, pattern: string): Entry[] {
    const drive = this.#drives.find(({ name }) => name === drivePart(folder.path))!;
    const path = withoutDrive(folder.path);
    if (!/[*?[]/.test(pattern)) return [drive.stat(joinPath(path, pattern)) ?? []].flat();
    const dots = (path === "\\" ? [] : [".", ".."]).map((name): Entry => (
      { ...folder, name, path: cleanPath(joinPath(folder.path, name)), attributes: FileAttribute.Folder }
    ));
    return dots.concat(drive.list(path));
  }
}

function realPathIfPresent(path: string): string | undefined {
  try {
    return Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}
