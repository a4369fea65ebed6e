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
import { ask, attempt, complain, complainOfCount, fileNotFound, say } from "../../runtime/shell_messages.ts";
import { createFile, fillFile, isDotEntry, isFolder, isReadOnly, opensForWriting, readFile } from "./open.ts";

/** One command's copying or moving. */
export interface Transfer {
  readonly shell: Shell;
  readonly command: "cp" | "mv";
  /** A quiet copy neither names files nor asks. */
  readonly quiet: boolean;
  /** All and Cancel answer the later questions too. */
  standingAnswer?: "a" | "c";
}

export const cp = defineCommand({
  name: "cp",
  group: "files",
  usage: "cp [-r] [-q] SOURCE... [DESTINATION]",
  summary: "Copies files and folders.",
  help: "The destination is the current folder if left out. In a script, cp overwrites without asking.",
  flags: {
    "-r": { summary: "Copies folders, into a folder that exists." },
    "-q": { summary: "Overwrites without asking." },
  },
  complete: "files",
  transpile: "keep",
  async run(shell, args) {
    if (complainOfCount(shell, "cp", args, { least: 1 })) return Status.InvalidParameter;
    const { volumes } = shell;
    const patterns = args.words.length > 1 ? args.words.slice(0, -1) : args.words;
    const wanted = args.words.length > 1 ? cleanPath(args.words.at(-1)!) : volumes.cwd;
    const unmatched = patterns.find((pattern) => volumes.glob(pattern).length === 0);
    if (unmatched !== undefined) return fileNotFound(shell, "cp", unmatched);
    const [existing, another] = volumes.glob(wanted);
    if (another) return complain(shell, `cp: The destination '${wanted}' is ambiguous.`);
    if (existing && isReadOnly(existing)) {
      return complain(shell, "cp: The destination is read-only.", Status.AccessDenied);
    }
    const transfer: Transfer = { shell, command: "cp", quiet: shell.inScript || args.has("-q") };
    return await copyAll(transfer, volumes.glob(...patterns), existing?.path ?? wanted, args.has("-r")) ||
      say(shell, "- [ok]");
  },
});

/** Whether to overwrite: `y`, `n`, or `c` to cancel. */
export async function askToOverwrite(transfer: Transfer): Promise<string> {
  const answer = transfer.standingAnswer ??
    await ask(transfer.shell, "Destination file already exists.  Overwrite? Yes, No, All, Cancel ", "ynac") ??
    "c";
  if (answer === "a" || answer === "c") transfer.standingAnswer = answer;
  return answer === "a" ? "y" : answer;
}

async function copyAll(
  transfer: Transfer,
  matches: Entry[],
  to: string,
  recursive: boolean,
): Promise<number> {
  const { shell } = transfer;
  const intoFolder = isFolder(shell, to);
  const notFolder = `cp: '${to}' is not a directory.`;
  if (matches.length > 1 && !intoFolder) return complain(shell, notFolder);
  const sources = matches.filter((entry) => !isDotEntry(entry));
  if (sources.some((entry) => entry.isFolder)) {
    if (!recursive) return complain(shell, "cp: Copying a directory requires -r.");
    if (!intoFolder) return complain(shell, notFolder);
  }
  for (const source of sources) {
    if (shell.signal.aborted) return Status.Aborted;
    const target = targetOf(shell.volumes.cwd, to, intoFolder ? source.name : undefined);
    const refusal = refuseCopy(shell, source, target);
    if (refusal) return refusal;
    if (!transfer.quiet) say(shell, `Copying ${source.path} -> ${cleanPath(target)}`);
    const status = await copyOne(transfer, source, cleanPath(target));
    if (status) return status;
  }
  return Status.Success;
}

/** As in the real shell, a new file's name counts from the current folder even if it starts with `\`. */
function targetOf(cwd: string, to: string, nameInFolder: string | undefined): string {
  const start = drivePart(to) ? "" : nameInFolder !== undefined && to.startsWith("\\") ? drivePart(cwd) : cwd;
  const full = start && !to.startsWith("\\") ? `${start}\\${to}` : start + to;
  return nameInFolder === undefined ? full : joinPath(full, nameInFolder.replace("\\", ""));
}

function refuseCopy(shell: Shell, source: Entry, target: string): number {
  const folder = target.slice(0, Math.max(0, target.lastIndexOf("\\")));
  if (withoutDrive(folder) && !shell.volumes.open(folder)) {
    return complain(shell, `cp: The specified path does not exist - '${target}'`, Status.DeviceError);
  }
  if (source.isFolder && isFolder(shell, target) && foldCase(source.path).startsWith(foldCase(target))) {
    return complain(shell, "cp: The destination is a parent of the source.");
  }
  if (isWithin(target, source.path)) return complain(shell, "cp: The source and destination are the same.");
  return Status.Success;
}

/** Copies a file, or a folder with all that it holds. */
export async function copyOne(transfer: Transfer, source: Entry, target: string): Promise<number> {
  const { shell, command } = transfer;
  const denied = (message: string) => complain(shell, `${command}: ${message}`, Status.AccessDenied);
  const existing = shell.volumes.open(target);
  if (existing && !transfer.quiet) {
    const answer = await askToOverwrite(transfer);
    if (answer !== "y") return answer === "n" ? Status.Success : Status.Aborted;
  }
  if (source.isFolder) {
    if (attempt(shell, () => shell.volumes.makeFolder(target))) {
      return denied(`The destination directory '${target}' could not be created.`);
    }
    return copyAll(transfer, shell.volumes.list(source.path), joinPath(target, ""), true);
  }
  const content = readFile(shell, source.path);
  if (!content) return denied(`The source file '${source.path}' failed to open with read.`);
  // The real shell always deletes first. Where that would not show, replacing is safer.
  if (existing && opensForWriting(existing) && (existing.isFolder || !target.endsWith(existing.name))) {
    attempt(shell, () => shell.volumes.remove(target));
  }
  if (createFile(shell, target)) {
    return denied(`The destination file '${target}' failed to open with create.`);
  }
  const status = fillFile(shell, target, content);
  return status && complain(shell, `${command}: writing '${target}': IO Error `, status);
}
