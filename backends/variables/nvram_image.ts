// A VM's NVRAM file, such as OVMF_VARS.fd: one firmware volume with the store and its fault-tolerant write areas.
import { equalBytes, hex, viewOf } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { guidBytes, readGuid } from "../common/guid.ts";
import { Edk2Store, isEdk2Store } from "./edk2_store.ts";
import { damaged } from "./stored_json.ts";

const NVRAM_VOLUME = "fff12b8d-7696-4c8b-a985-2747075b4f50";
const WORKING_AREA = guidBytes("9e58292b-7c68-497d-a0ce-6500fd9f1b95");
/** The 4 MB build of OVMF takes the larger records. Its 2 MB build and AAVMF take the smaller. */
export const LARGEST_RECORD = 0x8400;
const SMALL_RECORD = 0x2000;
const SMALL_OVMF_VOLUME_BYTES = 0x20000;
const AAVMF_VOLUME_BYTES = 0xC0000;
const BLOCK = 0x1000;
/** OVMF's and AAVMF's volumes end well before this. */
const SEARCHED_BYTES = 0x200000;

/** Whether `openNvramImage` is the reader to ask, if only to be told what is wrong with the image. */
export function looksLikeNvramImage(bytes: Uint8Array): boolean {
  return hasVolumeHeader(bytes) || findWorkingArea(bytes) !== undefined;
}

/** The store of an NVRAM image, which edits `bytes` in place. Throws for an image that is unsafe to use. */
export function openNvramImage(file: string, bytes: Uint8Array): Edk2Store {
  const workingArea = findWorkingArea(bytes);
  // This comes first, since the store itself may be half erased.
  if (workingArea !== undefined && hasPendingWrite(bytes, workingArea)) throw pendingWrite(file);
  if (!hasVolumeHeader(bytes)) throw notAnImage(file, bytes);

  const view = viewOf(bytes);
  const volumeSize = Number(view.getBigUint64(0x20, true));
  const headerSize = view.getUint16(0x30, true);
  if (volumeSize > bytes.length || headerSize > volumeSize) {
    throw damaged(file, `its volume has ${hex(volumeSize)} bytes, and the file has ${hex(bytes.length)}`);
  }
  let sum = 0;
  for (let offset = 0; offset + 2 <= headerSize; offset += 2) sum += view.getUint16(offset, true);
  if (sum % 0x10000 !== 0) throw damaged(file, "the checksum of its volume header is wrong");
  if (!isEdk2Store(bytes, headerSize)) {
    throw damaged(file, "its volume holds no formatted EDK2 variable store");
  }

  const store = new Edk2Store(bytes.subarray(0, volumeSize), headerSize);
  if (store.damage) throw damaged(file, store.damage);
  // A working area that is valid only in the spare area was itself being rewritten.
  if (
    workingArea !== undefined && workingArea > headerSize + store.size + BLOCK &&
    workingArea >= volumeSize / 2
  ) {
    throw pendingWrite(file);
  }
  return store;
}

/** PcdMaxVariableSize of the firmware that an image is for, which only the size of its volume tells. */
export function largestRecordOf(bytes: Uint8Array): number {
  const size = Number(viewOf(bytes).getBigUint64(0x20, true));
  return size === AAVMF_VOLUME_BYTES || size <= SMALL_OVMF_VOLUME_BYTES ? SMALL_RECORD : LARGEST_RECORD;
}

function hasVolumeHeader(bytes: Uint8Array): boolean {
  return bytes.length >= 0x48 && readGuid(bytes, 0x10) === NVRAM_VOLUME;
}

function findWorkingArea(bytes: Uint8Array): number | undefined {
  for (let offset = BLOCK; offset + 32 <= Math.min(bytes.length, SEARCHED_BYTES); offset += BLOCK) {
    const isValid = bytes[offset + 20] === 0xFE;
    if (isValid && equalBytes(bytes.subarray(offset, offset + 16), WORKING_AREA)) return offset;
  }
}

/** Walks the queue of writes (SystemNvDataGuid.h). Flash can only clear bits, so a flag counts when it is 0. */
function hasPendingWrite(bytes: Uint8Array, workingArea: number): boolean {
  const u64 = (offset: number) => Number(viewOf(bytes).getBigUint64(offset, true));
  const end = Math.min(bytes.length, workingArea + 32 + u64(workingArea + 24));
  for (let entry = workingArea + 32; entry + 40 <= end && bytes[entry] !== 0xFF;) {
    if (bytes[entry] & 0x04) return true;
    entry += 40 + u64(entry + 24) * (40 + u64(entry + 32));
  }
  return false;
}

function pendingWrite(file: string): FwshError {
  return new FwshError(`Cannot use ${file}: it has a pending fault-tolerant write`, {
    status: Status.NotReady,
    hint:
      "The VM stopped while its firmware compacted the store. Boot it once, which repairs that, and shut it down.",
  });
}

function notAnImage(file: string, bytes: Uint8Array): FwshError {
  const start = bytes.subarray(0, BLOCK);
  const isBlank = start.length === BLOCK && [0x00, 0xFF].some((fill) => start.every((byte) => byte === fill));
  return new FwshError(`Cannot use ${file}: ${isBlank ? "it is blank" : "it is not an EDK2 NVRAM image"}`, {
    status: Status.Unsupported,
    hint: isBlank
      ? "The firmware formats its NVRAM at the first boot. Boot the VM once and shut it down."
      : "Name the VM's copy of OVMF_VARS.fd or AAVMF_VARS.fd, raw or qcow2, or its JSON store. A BIOS image goes with --catalog.",
  });
}
