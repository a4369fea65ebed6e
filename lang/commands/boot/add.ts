// `boot add`: from a path as people write it to the device path that firmware needs.
import { equalBytes } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { partitionOfDevice } from "../../../backends/host/linux_disks.ts";
import { type BootEntry, type BootMenu, entryName } from "../../../backends/variables/standard/boot_menu.ts";
import {
  fileNode,
  fileOf,
  isPartitionNode,
  joinNodes,
  type PathNode,
  splitNodes,
} from "../../../backends/variables/standard/device_path.ts";
import {
  devicePathText,
  nodeText,
  parseDevicePath,
} from "../../../backends/variables/standard/device_path_text.ts";
import {
  argumentsOf,
  encodeArguments,
  encodeLoadOption,
  encodeNumbers,
  OptionFlag,
} from "../../../backends/variables/standard/load_option.ts";
import { mountedFilePath, partitionNodeOn } from "../../../backends/variables/standard/partition_table.ts";
import type { Shell } from "../../runtime/shell.ts";
import type { AddRequest } from "./request.ts";

/** Global variables by name, with their new data. Without data a variable is deleted. */
export type Writes = [name: string, data?: Uint8Array][];

export function addEntry(shell: Shell, menu: BootMenu, request: AddRequest): Writes {
  const given = givenNodes(shell, menu, request);
  const namesakes = menu.labelled(request.label);
  const optionalData = encodeArguments(request.arguments);
  // Other tools leave the terminator off the arguments.
  const same = namesakes.filter((entry) => leadsTo(entry, given)).find(({ option }) =>
    equalBytes(option!.optionalData, optionalData) || argumentsOf(option!) === request.arguments
  );
  if (!same && namesakes.length > (request.replaces ? 1 : 0)) {
    const paths = namesakes.map(({ number, option }) =>
      oneLine(`${entryName(number)}: ${devicePathText(option!.devicePath)} ${argumentsOf(option!) ?? ""}`)
    );
    throw new FwshError(
      `An entry called ${oneLine(request.label)} exists, with another path or other arguments`,
      {
        status: Status.AccessDenied,
        hint: [
          ...paths,
          `Choose another label, or ${namesakes.length > 1 ? "remove those" : "add -replace"}.`,
        ].join("\n"),
      },
    );
  }
  const number = (same ?? namesakes[0])?.number ?? menu.freeNumber();
  const writes: Writes = same ? [] : [[
    entryName(number),
    encodeLoadOption({
      flags: OptionFlag.Active,
      label: request.label,
      devicePath: joinNodes(isOnlyFile(given) ? [...usualPartition(shell, menu), ...given] : given),
      optionalData,
    }),
  ]];
  if (menu.order.includes(number)) return writes;
  return [...writes, [
    "BootOrder",
    encodeNumbers(request.isLast ? [...menu.order, number] : [number, ...menu.order]),
  ]];
}

function isOnlyFile(nodes: readonly PathNode[]): boolean {
  return nodes.every((node) => fileOf(node) !== undefined);
}

function nodesOf({ option }: BootEntry): PathNode[] {
  return option && splitNodes(option.devicePath) || [];
}

/** Whether an entry's path ends in these nodes. FAT ignores case. */
function leadsTo(entry: BootEntry, nodes: readonly PathNode[]): boolean {
  const tail = nodesOf(entry).slice(-nodes.length);
  return tail.length === nodes.length && nodes.every((node, index) => {
    const [file, other] = [node, tail[index]].map((each) => fileOf(each)?.toLowerCase());
    return file === undefined ? equalBytes(joinNodes([node]), joinNodes([tail[index]])) : file === other;
  });
}

/** As much of the device path as the line itself gives. */
function givenNodes(shell: Shell, menu: BootMenu, { path, disk, part, like }: AddRequest): PathNode[] {
  const namesPartition = disk !== undefined || like !== undefined;
  if (/^[a-z0-9-]+\(/i.test(path)) {
    // efibootmgr prints a file as File(\EFI\…).
    const nodes = parseDevicePath(path.replace(/(^|\/)File\((.*)\)$/, "$1$2").replace(/\)\\/, ")/\\"));
    const files = nodes.flatMap((node) => fileOf(node) ?? []),
      devices = nodes.filter((node) => !fileOf(node));
    if (namesPartition && devices.length > 0) {
      throw new FwshError("The path names its device already", { hint: "Leave out -disk and -like." });
    }
    if (devices.length > 0) return files.length > 0 ? [...devices, fileNodeFor(files.join("\\"))] : devices;
    path = files.join("\\");
  }
  const onDrive = /^[^\\/]*:/.test(path);
  const mounted = namesPartition
    ? undefined
    : mountedFilePath(shell.stage.store, onDrive ? shell.volumes.hostPath(path) : path);
  if (mounted) return mounted;
  if (/^\/(boot\/)?efi\/efi\//i.test(path)) {
    throw new FwshError(
      `${oneLine(path)} is a path of Linux, and no such file is on a FAT partition of this backend`,
      {
        status: Status.NotFound,
        hint: `Give the path from the partition's root: ${
          oneLine(path.replace(/^\/(boot\/)?efi/i, "").replaceAll("/", "\\"))
        }`,
      },
    );
  }
  const file = fileNodeFor(path.replace(/^[^\\/]*:/, ""));
  if (disk !== undefined) return [partitionOn(shell, disk, part), file];
  if (like === undefined) return [file];
  const model = menu.find(like), partition = nodesOf(model).find(isPartitionNode);
  if (partition) return [partition, file];
  throw new FwshError(`The entry ${menu.labelOf(model.number)} is on no partition`, {
    hint: "Name one whose path has HD(…), or give -disk.",
  });
}

function fileNodeFor(path: string): PathNode {
  return fileNode(`\\${path}`.replace(/[\\/]+/g, "\\"));
}

/** A script's files stay inside its drives, but a disk is part of the machine. */
function partitionOn(shell: Shell, word: string, part: number | undefined): PathNode {
  const device = partitionOfDevice(word);
  if (device && part !== undefined && part !== device.number) {
    throw new FwshError(`${word} is partition ${device.number}, not ${part}`, { hint: "Leave out -part." });
  }
  if (device) return partitionNodeOn(device.disk, device.number);
  return partitionNodeOn(/^(\/|[a-z]:|\\\\)/i.test(word) ? word : shell.hostPathOf(word), part);
}

/** The one partition that the entries use, or none if they use none. */
function usualPartition(shell: Shell, menu: BootMenu): PathNode[] {
  const users = Map.groupBy(
    menu.entries.flatMap((entry) => nodesOf(entry).filter(isPartitionNode).map((node) => ({ entry, node }))),
    ({ node }) => nodeText(node),
  );
  if (users.size > 1) {
    const lines = Array.from(
      users,
      ([text, [{ entry }]]) => `  -like ${menu.wordFor(entry.number)}  # ${text}`,
    );
    throw new FwshError(
      `The entries are on ${users.size} partitions, and the path does not say which it means`,
      {
        hint: `Add -disk DISK, or one of these:\n${lines.join("\n")}`,
      },
    );
  }
  const [[user] = []] = users.values();
  shell.note(
    user
      ? `The file is taken to be on the partition of ${menu.labelOf(user.entry.number)}. -disk names another.`
      : "The entry names no partition, so the firmware must search them all, which not every firmware does. " +
        "-disk names one.",
  );
  return user ? [user.node] : [];
}
