import { equalBytes } from "../common/bytes.ts";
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
} from "../host/files.ts";
import type { Files } from "./files.ts";

export function isImageName(path: string): boolean {
  return /\.img$/i.test(path);
}

/**
 * Lays the files out in a folder, or in a new disk image if the name ends `.img`. It replaces nothing, and
 * after a failure leaves nothing. With `dryRun` it only looks for what is in the way.
 */
export async function writeStick(destination: string, files: Files, dryRun = false): Promise<void> {
  const wanted = isImageName(destination)
    ? await planImage(destination, files)
    : planFolder(destination, files);
  if (dryRun) return;
  const made: string[] = [];
  for (const [path, content] of wanted) {
    try {
      makeFolder(folderOf(path), made);
      if (baseNameOf(path) !== "") createFile(path, content, made);
    } catch (error) {
      for (const each of made.reverse()) removeIfPossible(each);
      throw hostError("write", path, error);
    }
  }
  // The stick may be pulled out the moment that fwsh ends.
  for (const folder of new Set(made.map(folderOf))) syncFolder(folder);
}

async function planImage(path: string, files: Files): Promise<Files> {
  if (statIfPresent(path)) throw inTheWay(path, [path]);
  const { makeFatImage } = await import("./fat_image.ts");
  return new Map([[path, await makeFatImage(files)]]);
}

/** The files still to write, by host path. One that is there already with the same content is left alone. */
function planFolder(folder: string, files: Files): Files {
  if (statIfPresent(folder)?.isDirectory === false) {
    throw new FwshError(`Cannot make a stick in ${folder}: it is not a folder`, {
      hint: "Name the folder where the stick is mounted, or a new file that ends in .img.",
    });
  }
  // To Windows, E: is the folder that was last current there. A stick starts at the drive's root.
  const root = IS_WINDOWS && /^[a-z]:$/i.test(folder) ? `${folder}\\` : folder;
  const wanted = new Map<string, Uint8Array>(), obstacles: string[] = [];
  for (const [name, content] of files) {
    const path = name.split("/").reduce(childIgnoringCase, root);
    const old = statIfPresent(path);
    if (!old) wanted.set(path, content);
    else if (!(name.endsWith("/") ? old.isDirectory : holds(path, old, content))) obstacles.push(path);
  }
  if (obstacles.length > 0) throw inTheWay(folder, obstacles);
  return wanted;
}

function holds(path: string, info: Deno.FileInfo, content: Uint8Array): boolean {
  return info.isFile && info.size === content.length && equalBytes(readHostFile(path), content);
}

/** On FAT, where the folder will end up, `efi` and `EFI` are one. */
function childIgnoringCase(folder: string, name: string): string {
  if (!statIfPresent(folder)?.isDirectory) return pathIn(folder, name);
  try {
    const entry = [...Deno.readDirSync(folder)].find((each) =>
      each.name.toUpperCase() === name.toUpperCase()
    );
    return pathIn(folder, entry?.name ?? name);
  } catch (error) {
    throw hostError("read", folder, error);
  }
}

function inTheWay(destination: string, paths: string[]): FwshError {
  return new FwshError(`Cannot make the stick ${destination}: it would overwrite ${paths.join(", ")}`, {
    status: Status.AccessDenied,
    hint: "Nothing was written. Move what is in the way, or choose another place.",
  });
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
