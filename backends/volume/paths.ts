// Names, paths and wildcards as the UEFI Shell and its FAT driver read them.

/** The FAT driver's limit on a whole path, without the drive. */
export const MAX_PATH_LENGTH = 256;

/** The firmware's upper case, which knows Latin-1 and nothing more. */
export function foldCase(text: string): string {
  return text.replace(/[a-zà-öø-þ]+/g, (letters) => letters.toUpperCase());
}

export function compareNames(a: string, b: string): number {
  const [left, right] = [foldCase(a), foldCase(b)];
  return left < right ? -1 : left > right ? 1 : 0;
}

/** The name that FAT stores for one part of a path, or undefined if it takes none. */
export function fatName(part: string): string | undefined {
  const name = part.replace(/^ +|(?<![ .])[ .]+$/g, "");
  // deno-lint-ignore no-control-regex
  return name === "" || /[\x00-\x1F"*/:<>?\\|]/.test(name) ? undefined : name;
}

/** `FS0:` of `FS0:\a`; empty if the path names no drive. */
export function drivePart(path: string): string {
  return path.slice(0, path.indexOf(":") + 1);
}

export function withoutDrive(path: string): string {
  return path.slice(path.indexOf(":") + 1);
}

/** A path up to and with its last separator. A separator at the very end does not count. */
export function parentPath(path: string): string {
  return /^.*(\\(?=.)|:(?=[^\\]))/s.exec(path)?.[0] ?? path;
}

/** Turns `/` into `\` and works out `.` and `..` on the text alone. A trailing separator stays. */
export function cleanPath(path: string): string {
  const [first, ...rest] = path.split(/[\\/]+/);
  let clean = rest.length > 0 ? `${first}\\` : first;
  for (const [index, part] of rest.entries()) {
    if (part === "..") clean = parentPath(clean);
    else if (part !== ".") clean += index === rest.length - 1 ? part : `${part}\\`;
  }
  return clean;
}

/** The folder that `cd` asks for. Undefined if it is on another drive, which `cd` does not enter. */
export function folderAfterCd(cwd: string, given: string): string | undefined {
  const word = given.replaceAll('"', "");
  const drive = drivePart(word) || drivePart(cwd);
  if (foldCase(drive) !== foldCase(drivePart(cwd))) return undefined;
  return cleanPath(/^\\|:[\\/]/.test(word) ? drive + withoutDrive(word) : `${cwd}\\${withoutDrive(word)}`);
}

export function joinPath(folder: string, name: string): string {
  return folder.endsWith("\\") ? folder + name : `${folder}\\${name}`;
}

/** Whether a full path is a folder itself or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return foldCase(joinPath(path, "")).startsWith(foldCase(joinPath(folder, "")));
}

/** Matches `*`, `?` and `[a-z]` without regard to case, in time bounded by the product of the lengths. */
export function matchesPattern(name: string, pattern: string): boolean {
  const text = foldCase(name);
  const tokens = foldCase(pattern).match(/\[[^\]]*\]?|[^]/g) ?? [];
  let token = 0, position = 0, star = -1, starPosition = 0;
  while (position < text.length) {
    if (tokens[token] === "*") [star, starPosition] = [token++, position];
    else if (token < tokens.length && matchesOne(text[position], tokens[token])) {
      token++;
      position++;
    } else if (star < 0) return false;
    else [token, position] = [star + 1, ++starPosition];
  }
  return tokens.slice(token).every((rest) => rest === "*");
}

function matchesOne(character: string, token: string): boolean {
  if (token[0] !== "[") return token === "?" || token === character;
  for (let index = 1; index < token.length; index++) {
    if (token[index] === "]") return false;
    if (token[index] === "-") {
      const [low, high] = [index > 1 ? token[index - 1] : "\0", token[index + 1] ?? "]"];
      if (high === "]") return false;
      if (character >= low && character <= high) return true;
    } else if (token[index] === character) return true;
  }
  // The firmware lets a set without its closing bracket match any character.
  return true;
}
