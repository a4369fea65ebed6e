import { FwshError, hostError, Status } from "../common/errors.ts";
import { MAX_FILE_BYTES } from "../host/files.ts";
import { type FileNode, HostNode } from "./host_node.ts";
import { type OverlayChange, OverlayNode } from "./overlay_node.ts";
import {
  compareNames,
  fatName,
  foldCase,
  isWithin,
  joinPath,
  MAX_PATH_LENGTH,
  withoutDrive,
} from "./paths.ts";

/** The folder behind a drive. */
export interface Mount {
  /** A folder of the host. */
  folder: string;
  /** Keeps every change in memory. */
  overlay: boolean;
  /** For an overlay that starts empty, and never looks at its folder. */
  isBlank?: boolean;
  /** Read-only files that are found in the root, though no listing shows them. Keyed by `foldCase`. */
  guests?: Map<string, FileNode>;
}

/** Of what a session replaces or removes on the host, this much is kept for `putBack`. */
const MAX_KEPT_BYTES = 16 * 1024 * 1024;

/** UEFI 2.10, 13.5.16: file attributes. */
export const FileAttribute = {
  ReadOnly: 0x01,
  Hidden: 0x02,
  System: 0x04,
  Folder: 0x10,
  Archive: 0x20,
} as const;

/** A file or folder as it was when it was looked up. */
export interface Entry {
  /** In full and in stored case: `FS0:\EFI\Boot`. */
  readonly path: string;
  /** The last part of the path; `\` for a root, and `.` or `..` where a wildcard matched those. */
  readonly name: string;
  /** True for a folder. */
  readonly isFolder: boolean;
  /** In bytes; 0 for a folder. */
  readonly size: number;
  /** `FileAttribute` bits. */
  readonly attributes: number;
  /** When it was made. */
  readonly created: Date;
  /** When it was last written. */
  readonly modified: Date;
}

/** A node and the way to it. */
interface Place {
  node: FileNode;
  path: string;
  parent?: Place;
}

/** What FAT knows of a file and the host cannot hold. It lasts for the session. */
interface Extras {
  attributes?: number;
  modified?: Date;
}

/** One file system with the rules of the firmware's FAT driver. Paths count from its root and use `\` alone. */
export class Drive {
  /** `FS0:`. */
  readonly name: string;
  /** The folder behind it. */
  readonly mount: Mount;
  /** The volume label. */
  label = "";
  readonly #clock: { readonly offset: number };
  readonly #extras = new Map<string, Extras>();
  #root: FileNode | undefined;
  /** What takes back each change to the host, oldest first. */
  readonly #reversals: ((copy: Drive) => void)[] = [];
  readonly #reversed = new Set<string>();
  #keptBytes = 0;

  /** Touches no disk. `clock.offset` is how far the session's clock is ahead of the host's. */
  constructor(name: string, mount: Mount, clock: { readonly offset: number }) {
    this.name = name;
    this.mount = mount;
    this.#clock = clock;
  }

  /** Undefined for whatever the driver could not open. */
  stat(path: string): Entry | undefined {
    const place = this.#find(path);
    return place && this.#entry(place);
  }

  /** A folder's contents by name, without `.` and `..`. */
  list(path: string): Entry[] {
    return this.#attempt("list", path, () => {
      const folder = this.#existing(path);
      return folder.node.children().map((node) => this.#entry(below(folder, node)))
        .sort((a, b) => compareNames(a.name, b.name));
    });
  }

  /** Where the host holds a file's content, or a folder. */
  hostPath(path: string): string | undefined {
    return this.#find(path)?.node.hostPath;
  }

  /** A file's content. */
  read(path: string): Uint8Array {
    return this.#attempt("read", path, () => {
      const { node } = this.#existing(path);
      return node.isFolder ? refuse(Status.Unsupported, "it is a folder") : node.read();
    });
  }

  /** Replaces or extends a file, creating it if its folder exists. */
  put(path: string, bytes: Uint8Array, how: "write" | "append"): void {
    this.#attempt("write", path, () => {
      const { place, missing } = this.#locate(path);
      if (missing && path.endsWith("\\")) refuse(Status.InvalidParameter, "the path names a folder");
      this.#keep(place, missing);
      const file = missing ? below(place, place.node.create(missing, false)) : place;
      if (file.node.isFolder) refuse(Status.AccessDenied, "it is a folder");
      if (this.#attributes(file) & FileAttribute.ReadOnly) refuse(Status.AccessDenied, "it is read-only");
      if (bytes.length + (how === "append" ? file.node.size : 0) > MAX_FILE_BYTES) {
        refuse(Status.VolumeFull, `a file holds at most ${MAX_FILE_BYTES / 1024 / 1024} MiB`);
      }
      file.node[how](bytes);
      this.#stamp(file);
    });
  }

  /** Makes one folder. It is no error if the folder exists. */
  makeFolder(path: string): void {
    this.#attempt("make", path, () => {
      const { place, missing } = this.#locate(path);
      if (missing) this.#keep(place, missing);
      if (missing) this.#stamp(below(place, place.node.create(missing, true)));
      else if (!place.node.isFolder) refuse(Status.AccessDenied, "a file has that name");
    });
  }

  /** Removes a file or an empty folder. */
  remove(path: string): void {
    this.#attempt("remove", path, () => {
      const place = this.#changeable(path);
      if (place.node.isFolder && place.node.children().length > 0) {
        refuse(Status.AccessDenied, "the folder is not empty");
      }
      this.#keep(place);
      place.parent!.node.remove(place.node);
      this.#extras.delete(foldCase(place.path));
    });
  }

  /** Gives a file or folder a path that is free. */
  move(path: string, newPath: string): void {
    this.#attempt("move", path, () => {
      const source = this.#changeable(path);
      const { place: folder, missing } = this.#locate(newPath);
      if (!missing) return refuse(Status.AccessDenied, "the new name is taken");
      if (isWithin(folder.path, source.path)) refuse(Status.AccessDenied, "a folder cannot hold itself");
      if (newPath.endsWith("\\") && !source.node.isFolder) refuse(Status.InvalidParameter, "it is no folder");
      const oldKey = foldCase(source.path);
      source.parent!.node.move(source.node, folder.node, missing);
      if (!this.mount.overlay) this.#reversals.push((copy) => copy.move(newPath, path));
      this.#reversed.clear();
      for (const [key, extras] of [...this.#extras].filter(([key]) => isWithin(key, oldKey))) {
        this.#extras.delete(key);
        this.#extras.set(foldCase(joinPath(folder.path, missing)) + key.slice(oldKey.length), extras);
      }
      const moved = this.#existing(newPath);
      this.#amend(moved, { attributes: this.#attributes(moved) | FileAttribute.Archive });
    });
  }

  /** Sets the `FileAttribute` bits, apart from `Folder`. */
  setAttributes(path: string, attributes: number): void {
    this.#attempt("change", path, () => this.#amend(this.#belowRoot(path), { attributes }));
  }

  /** Sets the time of last change to the session's clock. */
  touch(path: string): void {
    this.#attempt("touch", path, () => {
      const place = this.#belowRoot(path);
      if (this.#attributes(place) & FileAttribute.ReadOnly) refuse(Status.AccessDenied, "it is read-only");
      place.node.touch();
      this.#amend(place, { modified: this.#shiftedNow() });
    });
  }

  /** What the overlay holds that the host does not. */
  overlayChanges(): OverlayChange[] {
    const root = this.#root;
    if (!(root instanceof OverlayNode)) return [];
    return this.#attempt(
      "list",
      "",
      () => [...root.changes(`${this.name}\\`, HostNode.root(this.mount.folder))],
    );
  }

  /** Lets a file from elsewhere be found in the root. */
  admit(name: string, bytes: Uint8Array): void {
    const node = new OverlayNode({ name, isFolder: false });
    node.write(bytes);
    (this.mount.guests ??= new Map()).set(foldCase(name), node);
  }

  /** Takes this drive's changes back in an overlay on the same folder, as far as they are known. */
  putBack(copy: Drive): void {
    for (const reverse of this.#reversals.toReversed()) {
      try {
        reverse(copy);
      } catch (error) {
        // The change itself failed, or another program has changed the folder since.
        if (!(error instanceof FwshError)) throw error;
      }
    }
  }

  /** Notes how to take back a change to a place, or to the name that is `missing` in it. */
  #keep({ node, path: full }: Place, missing?: string): void {
    const path = withoutDrive(missing ? joinPath(full, missing) : full);
    if (this.mount.overlay || !missing && this.#reversed.has(foldCase(path))) return;
    this.#reversed.add(foldCase(path));
    if (missing) this.#reversals.push((copy) => copy.remove(path));
    else if (node.isFolder) this.#reversals.push((copy) => copy.makeFolder(path));
    else if ((this.#keptBytes += node.size) <= MAX_KEPT_BYTES) {
      const bytes = node.read();
      this.#reversals.push((copy) => copy.put(path, bytes, "write"));
    }
  }

  #rootPlace(): Place {
    try {
      this.#root ??= this.mount.overlay
        ? new OverlayNode(
          this.mount.isBlank ? { name: "", isFolder: true } : HostNode.root(this.mount.folder),
        )
        : HostNode.root(this.mount.folder);
    } catch (error) {
      throw hostError(`open ${this.name} on`, this.mount.folder, error);
    }
    return { node: this.#root, path: `${this.name}\\` };
  }

  /** Walks a path. If only its last part is missing, gives that name and the folder. */
  #locate(path: string): { place: Place; missing?: string } {
    if (path.replace(/^\\/, "").length > MAX_PATH_LENGTH) {
      refuse(Status.InvalidParameter, "the path is too long");
    }
    const parts = path.split("\\").filter((part) => part !== "" && part !== ".");
    let place = this.#rootPlace();
    for (const [index, part] of parts.entries()) {
      if (part === "..") {
        place = place.parent ?? refuse(Status.InvalidParameter, "a root has no parent");
        continue;
      }
      const name = fatName(part) ?? refuse(Status.InvalidParameter, "FAT does not allow that name");
      const guest = place.parent ? undefined : this.mount.guests?.get(foldCase(name));
      const node = guest ?? (place.node.isFolder ? place.node.child(name) : notFound());
      if (!node) return index === parts.length - 1 ? { place, missing: name } : notFound();
      place = below(place, node);
    }
    return path.endsWith("\\") && !place.node.isFolder ? notFound() : { place };
  }

  #existing(path: string): Place {
    const { place, missing } = this.#locate(path);
    return missing ? notFound() : place;
  }

  #find(path: string): Place | undefined {
    this.#rootPlace(); // A drive whose folder is gone is an error, not an empty drive.
    try {
      const { place, missing } = this.#locate(path);
      return missing ? undefined : place;
    } catch (error) {
      if (error instanceof Refusal || error instanceof Deno.errors.PermissionDenied) return undefined;
      throw hostError("open", this.name + path, error);
    }
  }

  #belowRoot(path: string): Place {
    const place = this.#existing(path);
    return place.parent ? place : refuse(Status.AccessDenied, "it is the root");
  }

  #changeable(path: string): Place {
    const place = this.#belowRoot(path);
    const isLocked = !place.node.isFolder && this.#attributes(place) & FileAttribute.ReadOnly;
    return isLocked ? refuse(Status.AccessDenied, "it is read-only") : place;
  }

  #attributes({ node, path }: Place): number {
    if (this.mount.guests?.get(foldCase(node.name)) === node) return FileAttribute.ReadOnly;
    const stored = this.#extras.get(foldCase(path))?.attributes ?? FileAttribute.Archive;
    return stored & ~FileAttribute.Folder | (node.isFolder ? FileAttribute.Folder : 0);
  }

  #entry(place: Place): Entry {
    const { node: { name, isFolder, size, created, modified }, path } = place;
    const stamped = this.#extras.get(foldCase(path))?.modified;
    const attributes = this.#attributes(place);
    return { path, name, isFolder, size, attributes, created, modified: stamped ?? modified };
  }

  #amend({ path }: Place, extras: Extras): void {
    this.#extras.set(foldCase(path), { ...this.#extras.get(foldCase(path)), ...extras });
  }

  #stamp(place: Place): void {
    const attributes = this.#attributes(place) | FileAttribute.Archive;
    this.#amend(place, { attributes, modified: this.#shiftedNow() });
  }

  /** Undefined while the host's own time stamps are right. */
  #shiftedNow(): Date | undefined {
    return this.#clock.offset === 0 ? undefined : new Date(Date.now() + this.#clock.offset);
  }

  #attempt<T>(action: string, path: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw hostError(action, this.name + path, error);
      throw new FwshError(`Cannot ${action} ${this.name}${path}: ${error.reason}`, { status: error.status });
    }
  }
}

/** A refusal by FAT's rules. It is no `Error`, since a failed look-up is common and a stack trace is costly. */
class Refusal {
  constructor(readonly status: number, readonly reason: string) {}
}

function refuse(status: number, reason: string): never {
  throw new Refusal(status, reason);
}

function notFound(): never {
  refuse(Status.NotFound, "no such file or folder");
}

function below(parent: Place, node: FileNode): Place {
  return { node, path: joinPath(parent.path, node.name), parent };
}
