// What a POSIX shell does to a path before a program sees it, and cmd and PowerShell leave to the program.
import { FwshError } from "../common/errors.ts";
import { environmentValue } from "./directories.ts";
import { baseNameOf, IS_WINDOWS } from "./files.ts";

/** A path as a person typed it, with `~` for the home folder, in the form that the rest of fwsh works with. */
export function typedPath(path: string): string {
  const home = () => environmentValue(IS_WINDOWS ? "USERPROFILE" : "HOME");
  const full = path.replace(/^~(?=[\\/]|$)/, (tilde) => home() ?? tilde);
  // Behind \\?\ Windows knows no `/` or `..`. Deno puts the prefix back where a long path needs it.
  return IS_WINDOWS ? full.replace(/^\\\\\?\\(?=[a-z]:\\)/i, "").replace(/^\\\\\?\\UNC\\/i, "\\\\") : full;
}

/** On Windows, the paths that `*` and `?` in the last part match. A path that matches none stays as it is. */
export function expandWildcards(path: string): string[] {
  const pattern = baseNameOf(path), folder = path.slice(0, path.length - pattern.length);
  if (!IS_WINDOWS || !/[*?]/.test(pattern)) return [path];
  let names: string[];
  try {
    names = Array.from(Deno.readDirSync(folder || "."), ({ name }) => name);
  } catch {
    // Opening the path will say what is wrong with its folder.
    return [path];
  }
  const matches = names.filter((name) => matchesWildcards(name.toUpperCase(), pattern.toUpperCase())).sort();
  return matches.length > 0 ? matches.map((name) => folder + name) : [path];
}

/** Each piece between stars is taken at its first fit, so that many stars cannot make the search slow. */
function matchesWildcards(name: string, pattern: string): boolean {
  const pieces = pattern.split("*").map((piece) => piece.split("?").map(RegExp.escape).join("."));
  let position = 0;
  return pieces.every((piece, index) => {
    const search = new RegExp(piece + (index === pieces.length - 1 ? "$" : ""), index === 0 ? "y" : "g");
    search.lastIndex = position;
    const fits = search.test(name);
    position = search.lastIndex;
    return fits;
  });
}

/** Elsewhere than on Windows, `E:` would silently become a folder or a part of a file's name. */
export function refuseDriveLetter(path: string): void {
  const [drive] = /^[a-z]:(?=[\\/]|$)/i.exec(path) ?? [];
  if (IS_WINDOWS || !drive) return;
  throw new FwshError(`Cannot write to ${path}: only Windows has drives such as ${drive}`, {
    hint:
      `Name the folder where the drive is mounted, such as /media/usb. For that very name, write ./${path}`,
  });
}
