import { FwshError, hostError, Status } from "../common/errors.ts";
import { isFile, pathIn } from "./files.ts";

/** Far above any repository of scripts. It keeps a wrong folder, such as the root, from taking minutes. */
const MAX_ENTRIES = 500_000;

/**
 * The paths of the wanted files in a folder and below it, sorted. Hidden folders, `node_modules` and links to
 * folders are passed over, and so is any path that `isSkipped` names.
 */
export function filesBelow(
  folder: string,
  isWanted: (name: string) => boolean,
  isSkipped: (path: string) => boolean = () => false,
): string[] {
  const found: string[] = [];
  let entries = 0;
  for (const pending = [folder]; pending.length > 0;) {
    const current = pending.pop()!;
    const isHere = /^\.[\\/]?$/.test(current);
    for (const { name, isDirectory } of entriesOf(current)) {
      if (++entries > MAX_ENTRIES) {
        throw new FwshError(`${folder} holds more than the limit of ${MAX_ENTRIES} files and folders`, {
          status: Status.OutOfResources,
          hint: "Name the folders that hold the scripts.",
        });
      }
      const path = isHere ? name : pathIn(current, name);
      if (isDirectory) {
        if (name[0] !== "." && name !== "node_modules" && !isSkipped(path)) pending.push(path);
      } else if (isWanted(name) && isFile(path) && !isSkipped(path)) found.push(path);
    }
  }
  return found.sort();
}

function entriesOf(folder: string): Deno.DirEntry[] {
  try {
    return [...Deno.readDirSync(folder)];
  } catch (error) {
    throw hostError("read", folder, error);
  }
}
