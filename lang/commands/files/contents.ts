import { Status } from "../../../backends/common/errors.ts";
import { decodeLatin1, decodeUtf16 } from "../../../backends/common/text.ts";
import { MAX_FILE_BYTES } from "../../../backends/host/files.ts";
import type { Entry } from "../../../backends/volume/drive.ts";
import { withoutDrive } from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  attempt,
  cannotOpen,
  complain,
  complainOfCount,
  invalidArgument,
  say,
} from "../../runtime/shell_messages.ts";
import { parseShellNumber } from "../../syntax/words.ts";
import { createFile, fillFile, isReadOnly, opensForWriting, readFile } from "./open.ts";

export const type = defineCommand({
  name: "type",
  group: "files",
  usage: "type [-a | -u] FILE...",
  summary: "Prints files.",
  help:
    "A file that starts with FF FE is UTF-16, and any other is ASCII. What is not printable shows as a dot.",
  flags: { "-a": { summary: "Reads the files as ASCII." }, "-u": { summary: "Reads the files as UTF-16." } },
  complete: "files",
  transpile: "keep",
  run(shell, args) {
    if (args.has("-a") && args.has("-u")) return invalidArgument(shell, "type", "-a & -u");
    let status = complainOfCount(shell, "type", args, { least: 1, ending: "" });
    for (const pattern of args.words) {
      const entries = shell.volumes.glob(pattern);
      if (entries.length === 0) return cannotOpen(shell, "type", pattern);
      // After a failure the real shell still looks for the later files, but prints none.
      for (const entry of status ? [] : entries) {
        const content = entry.isFolder ? undefined : readFile(shell, entry.path);
        if (content) shell.print(`${asText(content, args)}\n`);
        else if (entry.isFolder) {
          status = complain(shell, `type: '${entry.name}' is a directory`, Status.NotFound);
        } else status = cannotOpen(shell, "type", entry.name);
      }
    }
    return status;
  },
});

function asText(content: Uint8Array, args: Arguments): string {
  const isWide = args.has("-u") || !args.has("-a") && content[0] === 0xFF && content[1] === 0xFE;
  const text = isWide
    ? decodeUtf16(content).replace(/^\uFEFF/, "").replace(/[^\r\n -\uFFFF]/g, ".")
    : decodeLatin1(content).replace(/[^\r\n -~]/g, ".");
  return text.replaceAll("\r\n", "\n");
}

export const touch = defineCommand({
  name: "touch",
  group: "files",
  usage: "touch [-r] PATH...",
  summary: "Sets the time of files to now.",
  help: "It creates nothing. To make a marker file, use echo x > FILE.",
  flags: { "-r": { summary: "Touches what is inside folders too." } },
  complete: "files",
  transpile: "keep",
  run(shell, args) {
    let status = complainOfCount(shell, "touch", args, { least: 1, ending: "" });
    for (const pattern of args.words) {
      const entries = shell.volumes.glob(pattern);
      if (entries.length === 0) {
        return complain(shell, `touch: Invalid argument - '${pattern}'`, Status.NotFound);
      }
      for (const entry of status ? [] : entries) {
        if (opensForWriting(entry)) touchTree(shell, entry, entry.path, args.has("-r"));
        else status = cannotOpen(shell, "touch", entry.name);
      }
    }
    return status;
  },
});

/** Stops at the first failure, which the real shell reports but leaves out of its status. */
function touchTree(shell: Shell, entry: Entry, shown: string, recursive: boolean): boolean {
  const { drive, path } = shell.volumes.locate(entry.path);
  if (isReadOnly(entry) || attempt(shell, () => drive.touch(path))) return !cannotOpen(shell, "touch", shown);
  return !(recursive && entry.isFolder) ||
    drive.list(path).every((child) => touchTree(shell, child, withoutDrive(child.path), true));
}

export const setsize = defineCommand({
  name: "setsize",
  group: "files",
  usage: "setsize SIZE FILE...",
  summary: "Cuts files to a size, or fills them up to it with zeros.",
  help: "A missing file is created.",
  flags: {},
  complete: "files",
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "setsize", args, { least: 2 })) return Status.InvalidParameter;
    const [sizeWord, ...files] = args.words;
    const size = parseShellNumber(sizeWord);
    if (size === undefined || size < 0n) return complain(shell, "setsize: A valid size must be specified");
    for (const [index, file] of files.entries()) {
      const existing = shell.volumes.open(file);
      if (existing ? !opensForWriting(existing) : createFile(shell, file)) {
        return index === 0
          ? complain(shell, "setsize: File not specified")
          : cannotOpen(shell, "setsize", file, Status.InvalidParameter);
      }
      const status = size > MAX_FILE_BYTES ? Status.VolumeFull : resize(shell, file, Number(size));
      if (status === Status.VolumeFull) return complain(shell, "setsize: The volume is full", status);
      if (status) return complain(shell, `setsize: Unable to change size on '${file}'`);
      say(shell, `Size changed on '${file}'.`);
    }
  },
});

function resize(shell: Shell, file: string, size: number): number {
  const old = readFile(shell, file);
  if (!old) return Status.AccessDenied;
  const content = new Uint8Array(size);
  content.set(old.subarray(0, size));
  return fillFile(shell, file, content);
}
