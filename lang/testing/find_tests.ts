import { statIfPresent } from "../../backends/host/files.ts";
import { filesBelow } from "../../backends/host/walk.ts";
import { TEST_FILE } from "../commands/testing/index.ts";

/** The files named, and the files of tests in the folders named. A path that is not there fails when it is read. */
export function findTests(paths: readonly string[]): string[] {
  const isTest = (path: string) => TEST_FILE.test(path);
  return [
    ...new Set(
      paths.flatMap((path) => statIfPresent(path)?.isDirectory ? [...filesBelow(path, isTest)] : path),
    ),
  ];
}
