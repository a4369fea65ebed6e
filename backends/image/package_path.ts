import { baseNameOf, IS_WINDOWS, isFile } from "../host/files.ts";

const SEPARATOR = IS_WINDOWS ? /[\\/]/g : /\//g;

/** A path may lead on into a package, as `update.zip/BIOS/a.rom` does. `member` is the part inside it. */
export function splitPackagePath(path: string): { file: string; member?: string } {
  const end = isFile(path)
    ? undefined
    : path.matchAll(SEPARATOR).find(({ index }) => index > 0 && isFile(path.slice(0, index)))?.index;
  if (end === undefined) return { file: path };
  return { file: path.slice(0, end), member: path.slice(end + 1).replaceAll("\\", "/") || undefined };
}

/** A file's name without its folder, and with its member. */
export function sourceNameOf(path: string): string {
  const { file, member } = splitPackagePath(path);
  return baseNameOf(file) + (member ? `/${member}` : "");
}
