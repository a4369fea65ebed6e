import { Status } from "../../../backends/common/errors.ts";
import type { Entry } from "../../../backends/volume/drive.ts";
import {
  cleanPath,
  drivePart,
  foldCase,
  isWithin,
  joinPath,
  withoutDrive,
} from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  attempt,
  complain,
  complainOfCount,
  fileNotFound,
  say,
  statusText,
} from "../../runtime/shell_messages.ts";
import { hasBug } from "../../syntax/shell_bugs.ts";
import { askToOverwrite, copyOne, type Transfer } from "./cp.ts";
import { isDotEntry, isFolder, isReadOnly } from "./open.ts";
import { removeTree } from "./rm.ts";

/** The failures that `mv` passes on; it reports any other as an invalid parameter. */
const OWN_STATUSES: number[] = [Status.WriteProtected, Status.DeviceError, Status.AccessDenied];

export const mv = defineCommand({
  name: "mv",
  group: "files",
  usage: "mv SOURCE... [DESTINATION]",
  summary: "Renames files and folders, or moves them into a folder.",
  help: "If the destination exists, mv asks, even in a script. Remove it first with rm -q.",
  flags: {},
  complete: "files",
  transpile: "keep",
  async run(shell, args) {
    let status = complainOfCount(shell, "mv", args, { least: 1 });
    const patterns = args.words.length > 1 ? args.words.slice(0, -1) : args.words;
    const wanted = args.words.length > 1 ? args.words.at(-1)! : `${shell.volumes.cwd}\\`;
    const transfer: Transfer = { shell, command: "mv", quiet: true };
    for (const pattern of patterns) {
      const matches = shell.volumes.glob(pattern);
      if (matches.length === 0) status = fileNotFound(shell, "mv", pattern);
      else {
        const result = await moveAll(transfer, matches, wanted);
        status ||= result;
      }
    }
    return status;
  },
});

async function moveAll(transfer: Transfer, matches: Entry[], wanted: string): Promise<number> {
  const { shell, shell: { volumes } } = transfer;
  const [existing, another] = wanted.startsWith("\\") ? [] : volumes.glob(wanted);
  if (another) return complain(shell, `mv: The destination '${wanted}' is ambiguous.`);
  if (existing && !existing.isFolder && matches.length > 1) {
    return complain(shell, `mv: The destination is an existing file '${wanted}'.`);
  }
  const start = drivePart(wanted)
    ? ""
    : wanted.startsWith("\\")
    ? drivePart(volumes.cwd)
    : `${volumes.cwd}\\`;
  const to = cleanPath(existing ? `${existing.path}\\` : start + wanted);
  let status: number = Status.Success;
  let lostDrive = false;
  for (const source of matches.filter((entry) => !isDotEntry(entry))) {
    const target = isFolder(shell, to) ? joinPath(to, source.name) : to;
    const refusal = refuseMove(shell, source, target, existing);
    if (refusal) {
      status = complain(shell, refusal);
      continue;
    }
    say(shell, `Moving ${source.path} -> ${lostDrive ? withoutDrive(target) : target}`);
    if (volumes.glob(target).length > 0) {
      const answer = await askToOverwrite(transfer);
      if (answer === "c") return Status.Aborted;
      if (answer === "n") continue;
      attempt(shell, () => volumes.remove(target));
    }
    // Once it has lost the drive, the real shell copies and deletes, and so drops the attributes.
    const staysOnDrive: boolean = !lostDrive && foldCase(drivePart(source.path)) === foldCase(drivePart(to));
    const failure = staysOnDrive ? rename(shell, source, target) : await carry(transfer, source, target);
    lostDrive ||= staysOnDrive && hasBug(shell, "mv-drive");
    if (failure) status = OWN_STATUSES.includes(failure) ? failure : Status.InvalidParameter;
    else say(shell, "- [ok]");
  }
  return status;
}

function refuseMove(
  shell: Shell,
  source: Entry,
  target: string,
  existing: Entry | undefined,
): string | undefined {
  const { volumes } = shell;
  if (source.isFolder && isWithin(volumes.cwd, source.path)) {
    return "Cannot move current working directory or its subdirectory.";
  }
  if (isReadOnly(source) || existing && isReadOnly(existing)) {
    return `Cannot move to or from a read-only file or directory '${source.path}'`;
  }
  // Two drives may lie on one folder, and then overwriting would remove the source.
  const onHost = volumes.hostPath(source.path);
  const isSameFile = onHost !== undefined && onHost === volumes.hostPath(target);
  if (isSameFile || isWithin(volumes.resolve(target) ?? target, volumes.resolve(source.path)!)) {
    return "Cannot move a directory into itself or its subdirectory.";
  }
}

function rename(shell: Shell, source: Entry, target: string): number {
  const { drive, path } = shell.volumes.locate(source.path);
  const newPath = withoutDrive(target.endsWith("\\") ? target + source.name : target);
  const status = attempt(shell, () => drive.move(path, newPath));
  return status && complain(shell, `mv: Status: ${statusText(status)}`, status);
}

async function carry(transfer: Transfer, source: Entry, target: string): Promise<number> {
  const status = await copyOne(transfer, source, target.replace(/\\$/, ""));
  if (!status) await removeTree(transfer.shell, source, true);
  return status;
}
