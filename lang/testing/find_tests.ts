import { FwshError, hostError } from "../../backends/common/errors.ts";
import { pathIn, statIfPresent } from "../../backends/host/files.ts";
import { TEST_FILE } from "../commands/testing/index.ts";

const MAX_ENTRIES = 200_000;

/** The files named, and the files of tests in the folders named. Links to folders and hidden ones are passed over. */
export function findTests(paths: readonly string[]): string[] {
  let entries = 0;
  function* below(folder: string): Generator<string> {
    for (const { name, isDirectory } of listing(folder)) {
      const path = folder === "." ? name : pathIn(folder, name);
      if (++entries > MAX_ENTRIES) {
        throw new FwshError(`Looked at ${MAX_ENTRIES} files for tests, and there are more`, {
          hint: "Name the folder that holds the tests.",
        });
      }
      if (name.startsWith(".") || name === "node_modules") continue;
      if (isDirectory) yield* below(path);
      else if (TEST_FILE.test(name)) yield path;
    }
  }
  // A path that is not there stays, and fails when it is read.
  return [...new Set(paths.flatMap((path) => statIfPresent(path)?.isDirectory ? [...below(path)] : path))];
}

function listing(folder: string): Deno.DirEntry[] {
  try {
    return [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
  } catch (error) {
    throw hostError("list", folder, error);
  }
}
