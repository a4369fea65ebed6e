// AMI's PFAT wrapper: an image cut into signed Intel BIOS Guard blocks. The layout is from platomav/BIOSUtilities.
import { concatBytes, equalBytes } from "../../common/bytes.ts";
import { decodeLatin1 } from "../../common/text.ts";
import { overExpanding } from "../../compression/damage.ts";
import { hasText, type Part, uint } from "../node.ts";

const TITLE_OFFSET = 0x11;
const TITLE = "AMI_BIOS_GUARD_FLASH_CONFIGURATIONS";
const MAX_LIST_BYTES = 0x10000;
const BLOCK_HEADER = 0x30;
/** The version and platform, which every block of one image repeats. */
const MARKER_BYTES = 0x14;
const IS_SIGNED = 0x01;
const RSA_2048_BYTES = 8 + 0x204;
const RSA_3072_BYTES = 8 + 0x304;

/** A block's flash script, which is never run, and its share of the image. */
export interface GuardBlock {
  script: Uint8Array;
  data: Uint8Array;
  /** Without the signature. */
  size: number;
}

export function guardBlockOf(bytes: Uint8Array): GuardBlock | undefined {
  const dataStart = BLOCK_HEADER + uint(bytes, 0x1C, 4);
  const size = dataStart + uint(bytes, 0x20, 4);
  if (size > bytes.length || dataStart === BLOCK_HEADER) return undefined;
  return { script: bytes.subarray(BLOCK_HEADER, dataStart), data: bytes.subarray(dataStart, size), size };
}

export function biosGuardAt(area: Uint8Array, offset: number): Part | undefined {
  const bytes = area.subarray(offset);
  const headerSize = uint(bytes, 0, 4);
  if (!hasText(bytes, TITLE_OFFSET, TITLE) || headerSize > MAX_LIST_BYTES) return undefined;
  // After the title, a line a region: flags, a switch, how many blocks, and `;` with a name.
  const lines = decodeLatin1(bytes.subarray(TITLE_OFFSET, headerSize)).split("\n").slice(1);
  const blocks = lines.reduce((sum, line) => sum + (parseInt(line.trim().split(/\s+/)[2]) || 0), 0);
  if (blocks <= 0) return undefined;

  const pieces: Uint8Array[] = [];
  let rest = bytes.subarray(headerSize);
  for (let block; pieces.length < blocks && (block = guardBlockOf(rest));) {
    pieces.push(block.data);
    rest = rest.subarray(block.size + signatureSize(rest, block.size));
  }
  const expand = (limit: number) => {
    if (bytes.length > limit) throw overExpanding("PFAT", limit);
    // What follows the blocks is the part of the image that BIOS Guard does not protect.
    return concatBytes([...pieces, rest]);
  };
  return {
    kind: "wrapper",
    type: "AMI PFAT",
    offset,
    bytes,
    body: bytes,
    packing: { size: bytes.length, expand },
    holds: "anything",
    damage: pieces.length < blocks
      ? `it is cut short: ${pieces.length} of ${blocks} blocks are there`
      : undefined,
  };
}

function signatureSize(block: Uint8Array, start: number): number {
  if (!(block[MARKER_BYTES] & IS_SIGNED)) return 0;
  const marker = block.subarray(0, MARKER_BYTES);
  const nextBlockAfter = [RSA_2048_BYTES, RSA_3072_BYTES]
    .find((size) => equalBytes(block.subarray(start + size, start + size + MARKER_BYTES), marker));
  return nextBlockAfter ?? (uint(block, start, 4) === 1 ? RSA_2048_BYTES : RSA_3072_BYTES);
}
