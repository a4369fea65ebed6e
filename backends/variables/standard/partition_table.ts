// A disk's partitions as device path nodes (UEFI 2.10, 5.2, 5.3 and 10.3.5.1).
import { viewOf } from "../../common/bytes.ts";
import { crc32 } from "../../common/crc32.ts";
import { FwshError, hostError, Status } from "../../common/errors.ts";
import { readGuid } from "../../common/guid.ts";
import { count, decodeLatin1 } from "../../common/text.ts";
import { fatPartitionOf } from "../../host/linux_disks.ts";
import type { VariableStore } from "../store.ts";
import { damaged } from "../stored_json.ts";
import { fileNode, type PathNode } from "./device_path.ts";

/** One partition of a disk. */
interface Partition {
  /** From 1. */
  readonly number: number;
  /** Whether its type is that of an EFI system partition. */
  readonly isSystem: boolean;
  readonly node: PathNode;
}

const SYSTEM_TYPE = "c12a7328-f81f-11d2-ba4b-00a0c93ec93b";
/** A table lies within the first blocks. This holds 8,000 entries, where 128 are usual. */
const TABLE_BYTES = 1024 * 1024;

/** The node of a disk's partition of that number, or without one of its only EFI system partition. */
export function partitionNodeOn(disk: string, number: number | undefined): PathNode {
  const partitions = readPartitions(disk);
  const found = partitions.filter((each) => number === undefined ? each.isSystem : each.number === number);
  if (found.length === 1) return found[0].node;
  const fault = number === undefined ? count(found.length, "EFI system partition") : `no partition ${number}`;
  throw new FwshError(`${disk} has ${fault}`, {
    status: Status.NotFound,
    hint: `Give -part with one of ${partitions.map((each) => each.number).join(", ")}.`,
  });
}

/** The partition and path of a host's file, if it is on a FAT partition and the store is the host's own. */
export function mountedFilePath(store: VariableStore, file: string | undefined): PathNode[] | undefined {
  const found = store.isHost && file !== undefined ? fatPartitionOf(file) : undefined;
  return found && [partitionNodeOn(found.disk, found.number), fileNode(found.path.replaceAll("/", "\\"))];
}

/** The partitions of a disk or a raw image with a GPT, or the primary ones of an MBR. */
function readPartitions(disk: string): Partition[] {
  const bytes = readStart(disk);
  const blockSize = [512, 4096].find((size) => decodeLatin1(bytes.subarray(size, size + 8)) === "EFI PART");
  const partitions = blockSize ? gptPartitions(disk, bytes, blockSize) : mbrPartitions(bytes);
  if (partitions.length > 0) return partitions;
  throw new FwshError(`${disk} has no partition table that fwsh can read`, {
    status: Status.Unsupported,
    hint: "Name a whole disk, a partition of one, or a raw image. Or spell the partition in the path: " +
      "HD(1,GPT,GUID,START,SIZE)/\\EFI\\…",
  });
}

function readStart(disk: string): Uint8Array {
  const bytes = new Uint8Array(TABLE_BYTES);
  try {
    using file = Deno.openSync(disk);
    for (let length = 0, read; length < bytes.length && (read = file.readSync(bytes.subarray(length)));) {
      length += read;
    }
  } catch (error) {
    throw hostError("read", disk, error);
  }
  return bytes;
}

function gptPartitions(disk: string, bytes: Uint8Array, blockSize: number): Partition[] {
  const header = viewOf(bytes.subarray(blockSize));
  const start = Number(header.getBigUint64(72, true)) * blockSize;
  const [length, size, checksum] = [80, 84, 88].map((offset) => header.getUint32(offset, true));
  const table = bytes.subarray(start, start + length * size);
  if (size < 128 || table.length < length * size || crc32(table) !== checksum) {
    throw damaged(disk, "its partition table is damaged", "Check the disk with a partitioning tool.");
  }
  return Array.from({ length }, (_, index) => table.subarray(index * size)).flatMap((entry, index) => {
    if (entry.subarray(0, 16).every((byte) => byte === 0)) return [];
    const [first, last] = [32, 40].map((offset) => viewOf(entry).getBigUint64(offset, true));
    const node = partitionNode(index + 1, first, last - first + 1n, entry.subarray(16, 32));
    return { number: index + 1, isSystem: readGuid(entry) === SYSTEM_TYPE, node };
  });
}

function mbrPartitions(bytes: Uint8Array): Partition[] {
  const view = viewOf(bytes);
  if (view.getUint16(510, true) !== 0xAA55) return [];
  return [1, 2, 3, 4].flatMap((number) => {
    const at = 430 + 16 * number, type = bytes[at + 4];
    const [first, size] = [8, 12].map((offset) => BigInt(view.getUint32(at + offset, true)));
    // 0xEE stands for a GPT, which was not found. Any flag but these two shows a file system's boot code.
    if (type === 0 || type === 0xEE || size === 0n || bytes[at] & 0x7F) return [];
    return {
      number,
      isSystem: type === 0xEF,
      node: partitionNode(number, first, size, bytes.subarray(440, 444)),
    };
  });
}

function partitionNode(number: number, first: bigint, size: bigint, signature: Uint8Array): PathNode {
  const body = new Uint8Array(38), view = viewOf(body);
  view.setUint32(0, number, true);
  view.setBigUint64(4, first, true);
  view.setBigUint64(12, size, true);
  body.set(signature, 20);
  return { type: 4, subtype: 1, body: body.fill(signature.length === 16 ? 2 : 1, 36) };
}
