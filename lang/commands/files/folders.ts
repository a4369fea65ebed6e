import { Status } from "../../../backends/common/errors.ts";
import {
  cleanPath,
  drivePart,
  foldCase,
  folderAfterCd,
  withoutDrive,
} from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Shell } from "../../runtime/shell.ts";
import { attempt, complain, complainOfCount, say } from "../../runtime/shell_messages.ts";
import { isFolder, opensForWriting } from "./open.ts";

export const cd = defineCommand({
  name: "cd",
  group: "files",
  usage: "cd [FOLDER]",
  summary: "Shows or changes the current folder.",
  help: "It stays on the current drive. To change drives, give the drive's name alone, as in fs1:.",
  flags: {},
  complete: "folders",
  transpile: "keep",
  run(shell, args) {
    const { cwd, mappings } = shell.volumes;
    if (complainOfCount(shell, "cd", args, { most: 1 })) return Status.InvalidParameter;
    if (!cwd) return complain(shell, "cd: Current directory not specified.", Status.NotFound);
    if (args.words.length === 0) return say(shell, cwd);
    const folder = folderAfterCd(cwd, args.words[0]);
    // The real shell reports success for this.
    if (folder === undefined) return say(shell, "cd: No mapping found.");
    if (!isFolder(shell, folder)) {
      return complain(shell, `cd: '${folder}' is not a directory.`, Status.NotFound);
    }
    mappings.get(foldCase(drivePart(cwd)))!.folder = withoutDrive(folder).replace(/\\$/, "");
  },
});

export const mkdir = defineCommand({
  name: "mkdir",
  group: "files",
  usage: "mkdir FOLDER...",
  summary: "Makes folders, with any missing parents.",
  flags: {},
  complete: "folders",
  transpile: "keep",
  run(shell, args) {
    let status = complainOfCount(shell, "mkdir", args, { least: 1 });
    for (const name of args.words) {
      const existing = shell.volumes.open(name);
      if (existing && opensForWriting(existing)) {
        status = complain(shell, `Directory '${name}' already exists.`);
      } else if (!makeWithParents(shell, cleanPath(name))) {
        return complain(shell, `Directory '${name}' unable to create.`, Status.AccessDenied);
      }
    }
    return status;
  },
});

function makeWithParents(shell: Shell, path: string): boolean {
  let folder = "";
  return path.split(/(?<=\\)/).every((part) => {
    folder += part;
    return shell.volumes.open(folder) ||
      attempt(shell, () => shell.volumes.makeFolder(folder)) === Status.Success;
  });
}
