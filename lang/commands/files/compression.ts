import { concatBytes } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { findFile } from "../../runtime/path_search.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  cannotOpen,
  complain,
  complainOfCount,
  fileNotFound,
  say,
  statusText,
} from "../../runtime/shell_messages.ts";
import { createFile, fillFile, isFolder, readFile } from "./open.ts";

const KEEPS_TAIL = "As in the real shell, a longer OUTPUT that exists keeps its tail, so remove it first.";

export const eficompress = defineCommand({
  name: "eficompress",
  group: "files",
  usage: "eficompress INPUT OUTPUT",
  summary: "Compresses a file with the UEFI specification's algorithm.",
  help: KEEPS_TAIL,
  flags: {},
  complete: "files",
  transpile: "keep",
  async run(shell, args) {
    const input = loadInput(shell, "eficompress", args);
    if (typeof input === "number") return input;
    const output = args.words[1];
    if (createFile(shell, output)) return cannotOpen(shell, "eficompress", output);
    const { efiCompress } = await import("../../../backends/compression/tiano_compress.ts");
    return writeOver(shell, "eficompress", output, efiCompress(input.bytes));
  },
});

export const efidecompress = defineCommand({
  name: "efidecompress",
  group: "files",
  usage: "efidecompress INPUT OUTPUT",
  summary: "Expands a file that eficompress made.",
  help: KEEPS_TAIL,
  flags: {},
  complete: "files",
  transpile: "keep",
  async run(shell, args) {
    const input = loadInput(shell, "efidecompress", args);
    if (typeof input === "number") return input;
    const output = args.words[1];
    const unable = (status: number) =>
      complain(shell, `Unable to decompress: ${statusText(status)}.`, Status.DeviceError);
    const { efiDecompress, expandedSize } = await import("../../../backends/compression/tiano.ts");
    const size = expandedSize(input.bytes);
    if (!size) {
      say(shell, `The file does not appear to be a compressed file.  Cannot continue. "${input.name}"`);
      return size === 0 ? cannotWrite(shell, "efidecompress", output) : unable(Status.InvalidParameter);
    }
    const status = createFile(shell, output);
    if (status) {
      say(shell, `Unable to open file on '${output}' with: ${statusText(status)}.`);
      return unable(status);
    }
    try {
      return writeOver(shell, "efidecompress", output, efiDecompress(input.bytes));
    } catch (error) {
      if (error instanceof FwshError) return unable(Status.InvalidParameter);
      throw error;
    }
  },
});

/** The input file, or the status after a complaint. */
function loadInput(
  shell: Shell,
  command: string,
  args: Arguments,
): { name: string; bytes: Uint8Array } | number {
  if (complainOfCount(shell, command, args, { least: 2, most: 2 })) return Status.InvalidParameter;
  const [input, output] = args.words;
  const name = findFile(shell, input);
  if (name === undefined) return fileNotFound(shell, command, input);
  if (isFolder(shell, output)) {
    return complain(shell, `${command}: Directories are not permitted - '${output}'`);
  }
  const bytes = readFile(shell, name);
  return bytes ? { name, bytes } : cannotOpen(shell, command, input);
}

function writeOver(shell: Shell, command: string, path: string, content: Uint8Array): number {
  const tail = readFile(shell, path)?.subarray(content.length) ?? new Uint8Array();
  return fillFile(shell, path, concatBytes([content, tail])) && cannotWrite(shell, command, path);
}

function cannotWrite(shell: Shell, command: string, path: string): number {
  return complain(shell, `${command}: Write file error - '${path}'`, Status.DeviceError);
}
