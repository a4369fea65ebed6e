import { Status } from "../../../backends/common/errors.ts";
import type { Entry } from "../../../backends/volume/drive.ts";
import { isWithin, withoutDrive } from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Shell } from "../../runtime/shell.ts";
import { ask, attempt, complain, complainOfCount, fileNotFound, say } from "../../runtime/shell_messages.ts";
import { isDotEntry, isReadOnly, opensForWriting } from "./open.ts";

export const rm = defineCommand({
  name: "rm",
  group: "files",
  usage: "rm [-q] PATH...",
  summary: "Removes files and folders.",
  help: "Without -q it asks before removing a folder that has contents, even in a script.",
  flags: { "-q": { summary: "Asks nothing, and prints only errors." } },
  complete: "files",
  transpile: "keep",
  async run(shell, args) {
    const { volumes } = shell;
    let status = complainOfCount(shell, "rm", args, { least: 1 });
    const unmatched = args.words.find((pattern) => volumes.glob(pattern).length === 0);
    if (unmatched !== undefined) return fileNotFound(shell, "rm", unmatched);
    for (const entry of volumes.glob(...args.words).filter((entry) => !isDotEntry(entry))) {
      if (shell.signal.aborted) return Status.Aborted;
      if (!opensForWriting(entry)) {
        return complain(shell, "Delete error.  Couldn't open file: Access Denied", Status.AccessDenied);
      }
      if (entry.name === "\\" || isWithin(volumes.resolve(".") ?? "", volumes.resolve(entry.path)!)) {
        return complain(shell, `Delete error.  Invalid target '${entry.path}'`);
      }
      status = await removeTree(shell, entry, args.has("-q"));
    }
    return status;
  },
});

/** Removes a file, or a folder with all that it holds. The shell names what is inside without its drive. */
export async function removeTree(shell: Shell, entry: Entry, quiet: boolean, depth = 0): Promise<number> {
  const shown = depth === 0 ? entry.path : withoutDrive(entry.path);
  if (isReadOnly(entry)) return complain(shell, `rm: '${shown}' is read-only`, Status.AccessDenied);
  const children = entry.isFolder ? shell.volumes.list(entry.path) : [];
  // The shell takes a folder for empty if every name in it starts with a dot, and then fails to remove it.
  if (children.some(({ name }) => !name.startsWith("."))) {
    if (!quiet && await ask(shell, `Remove Subtree '${shown}' [y/n]?`, "yn") !== "y") return Status.Aborted;
    for (const child of children) {
      if (!opensForWriting(child)) return depth === 0 ? Status.AccessDenied : Status.NotFound;
      const status = await removeTree(shell, child, quiet, depth + 1);
      if (status) return status;
    }
  }
  if (!quiet) say(shell, `Deleting '${shown}'`);
  if (attempt(shell, () => shell.volumes.remove(entry.path))) {
    return complain(shell, "Delete error: Warning Delete Failure", Status.AccessDenied);
  }
  if (!quiet) say(shell, "Delete successful.");
  return Status.Success;
}
