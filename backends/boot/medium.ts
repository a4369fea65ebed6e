// Where a stick is made: a folder of the host, or a disk image.
import { FwshError, hostError, Status } from "../common/errors.ts";
import {
  baseNameOf,
  folderOf,
  IS_WINDOWS,
  pathIn,
  readHostFile,
  statIfPresent,
  syncFolder,
  writeAll,
  writeHostFile,
} from "../host/files.ts";
import { refuseDriveLetter } from "../host/typed_paths.ts";
import type { Files } from "./files.ts";

/** Paths count from the root, with `/` between folders, and their case does not matter, as on FAT. */
export interface Medium {
  kindOf(path: string): "file" | "folder" | undefined;
  read(path: string): Uint8Array;
  /** The names in a folder; none if it is not there. */
  list(folder: string): string[];
  /** What the user would call the file. */
  titleOf(path: string): string;
  /** Writes files in their order, and deletes others. If one cannot be written, nothing is changed. */
  update(files: Files, obsolete: readonly string[]): void | Promise<void>;
}

export function isImageName(path: string): boolean {
  return /\.img$/i.test(path);
}

/** Opens a folder or, by its name, an image. Neither need exist yet. */
export async function openMedium(path: string): Promise<Medium> {
  refuseDriveLetter(path);
  if (isImageName(path) && !statIfPresent(path)?.isDirectory) return await openImage(path);
  if (statIfPresent(path)?.isDirectory !== false) return new Folder(path);
  throw new FwshError(`Cannot make a stick in ${path}: it is not a folder`, {
    hint: "Name the folder where the stick is mounted, or a new file that ends in .img.",
  });
}

export function inTheWay(destination: string, paths: readonly string[]): FwshError {
  return new FwshError(`Cannot make the stick ${destination}: it would overwrite ${paths.join(", ")}`, {
    status: Status.AccessDenied,
    hint: "Nothing was written. Move what is in the way, or choose another place.",
  });
}

async function openImage(path: string): Promise<Medium> {
  const { makeFatImage, openFatImage } = await import("./fat_image.ts");
  const titleOf = (file: string) => `${file} in ${path}`;
  if (!statIfPresent(path)) {
    return {
      kindOf: () => undefined,
      read: () => new Uint8Array(),
      list: () => [],
      titleOf,
      async update(files) {
        await new Folder(folderOf(path)).update(new Map([[baseNameOf(path), await makeFatImage(files)]]), []);
      },
    };
  }
  const image = readHostFile(path);
  const volume = await openFatImage(image).catch((error) => {
    throw error instanceof FwshError ? inTheWay(path, [path]) : error;
  });
  return {
    ...volume,
    titleOf,
    update(files, obsolete) {
      for (const file of [...obsolete, ...files.keys()]) {
        if (volume.kindOf(file) === "file") volume.remove(file);
      }
      for (const [file, content] of files) volume.write(file, content);
      writeHostFile(path, image);
    },
  };
}

class Folder implements Medium {
  readonly #root: string;

  constructor(root: string) {
    // To Windows, E: is the folder that was last current there. A stick starts at the drive's root.
    this.#root = IS_WINDOWS && /^[a-z]:$/i.test(root) ? `${root}\\` : root;
  }

  titleOf(path: string): string {
    return path.split("/").reduce(childIgnoringCase, this.#root);
  }

  kindOf(path: string): "file" | "folder" | undefined {
    const info = statIfPresent(this.titleOf(path));
    return info && (info.isDirectory ? "folder" : "file");
  }

  read(path: string): Uint8Array {
    return readHostFile(this.titleOf(path));
  }

  list(folder: string): string[] {
    return namesIn(this.titleOf(folder));
  }

  /** Every file is first written whole under another name, so a full stick costs none of the old ones. */
  update(files: Files, obsolete: readonly string[]): void {
    const made: string[] = [], renames: [from: string, to: string][] = [];
    let path = this.#root;
    try {
      for (const [name, content] of files) {
        path = this.titleOf(name);
        makeFolder(folderOf(path), made);
        if (name.endsWith("/")) continue;
        const temporary = `${folderOf(path)}fwsh-${crypto.randomUUID().slice(0, 8)}.tmp`;
        createFile(temporary, content, made);
        renames.push([temporary, path]);
      }
      for (const [from, to] of renames) Deno.renameSync(from, path = to);
      for (const name of obsolete) Deno.removeSync(path = this.titleOf(name));
    } catch (error) {
      for (const each of made.reverse()) removeIfPossible(each);
      throw hostError("write", path, error);
    }
    // The stick may be pulled out the moment that fwsh ends.
    for (const folder of new Set(made.map(folderOf))) syncFolder(folder);
  }
}

function namesIn(folder: string): string[] {
  if (!statIfPresent(folder)?.isDirectory) return [];
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch (error) {
    throw hostError("read", folder, error);
  }
}

/** On FAT, where the folder will end up, `efi` and `EFI` are one. */
function childIgnoringCase(folder: string, name: string): string {
  const names = namesIn(folder);
  const found = names.includes(name) ? name : names.find((each) => each.toUpperCase() === name.toUpperCase());
  return pathIn(folder, found ?? name);
}

function makeFolder(path: string, made: string[]): void {
  const folder = path.replace(/(?<=.)[\\/]+$/, "");
  if (statIfPresent(path)) return;
  if (folderOf(folder) !== path) makeFolder(folderOf(folder), made);
  Deno.mkdirSync(folder);
  made.push(folder);
}

function createFile(path: string, content: Uint8Array, made: string[]): void {
  using file = Deno.openSync(path, { write: true, createNew: true });
  made.push(path);
  writeAll(file, content);
  file.syncSync();
}

function removeIfPossible(path: string): void {
  try {
    Deno.removeSync(path);
  } catch {
    // The failure that led here is the one to report.
  }
}
