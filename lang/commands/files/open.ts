// The ways in which the real shell's commands find, open and create a file.
import { Status } from "../../../backends/common/errors.ts";
import { type Entry, FileAttribute } from "../../../backends/volume/drive.ts";
import { cleanPath, parentPath } from "../../../backends/volume/paths.ts";
import type { Shell } from "../../runtime/shell.ts";
import { attempt } from "../../runtime/shell_messages.ts";

export function isFolder(shell: Shell, path: string): boolean {
  return shell.volumes.open(path)?.isFolder ?? false;
}

export function isDotEntry(entry: Entry): boolean {
  return entry.name === "." || entry.name === "..";
}

export function isReadOnly(entry: Entry): boolean {
  return (entry.attributes & FileAttribute.ReadOnly) !== 0;
}

/** FAT opens a read-only folder for writing, but not a read-only file. */
export function opensForWriting(entry: Entry): boolean {
  return entry.isFolder || !isReadOnly(entry);
}

export function setAttributes(shell: Shell, path: string, attributes: number): number {
  return attempt(shell, () => {
    const place = shell.volumes.locate(path);
    place.drive.setAttributes(place.path, attributes);
  });
}

/** Opens a file for writing, and gives the status. It makes one missing folder, and clears the attributes. */
export function createFile(shell: Shell, path: string): number {
  const clean = cleanPath(path);
  if (parentPath(clean) !== clean) attempt(shell, () => shell.volumes.makeFolder(parentPath(clean)));
  return attempt(shell, () => shell.volumes.append(path, new Uint8Array())) || setAttributes(shell, path, 0);
}

/** Gives a created file its content. Only a file that receives bytes gets the archive attribute. */
export function fillFile(shell: Shell, path: string, content: Uint8Array): number {
  if (content.length === 0 && shell.volumes.open(path)?.size === 0) return Status.Success;
  return attempt(shell, () => shell.volumes.write(path, content));
}

/** A file's content, or undefined if the host will not give it. */
export function readFile(shell: Shell, path: string): Uint8Array | undefined {
  let content: Uint8Array | undefined;
  attempt(shell, () => content = shell.volumes.read(path));
  return content;
}
