// Dell's updaters: zlib sections that hold PFS archives. The layout is from platomav/BIOSUtilities.
import { readGuid } from "../../common/guid.ts";
import { decodeUtf16 } from "../../common/text.ts";
import { overExpanding } from "../../compression/damage.ts";
import { cutShort, type ImageNode, type Part, uint } from "../node.ts";
import { guardBlockOf } from "./bios_guard.ts";
import { compressedBy } from "./packings.ts";

/** A section and an archive each have a header and a footer of this size. */
const FRAME = 16;
const UTILITIES_SECTION = 0xBB;
/** The entries that list the others' names. */
const NAME_LISTS = ["fd041960-0dc8-4b9f-8225-bba9e37c71e0", "4d583fd3-f80e-4055-a145-9bec16cb33b0"];

interface Entry {
  guid: string;
  offset: number;
  bytes: Uint8Array;
  data: Uint8Array;
  metadata: Uint8Array;
  damage: string | undefined;
}

export function dellSectionAt(area: Uint8Array, offset: number): Part | undefined {
  const size = uint(area, offset, 4);
  const bytes = area.subarray(offset, offset + size + 2 * FRAME);
  // The updater's own code has the signature too, with no stream after it.
  if (bytes[FRAME] !== 0x78 || bytes.subarray(0, FRAME).reduce((xor, byte) => xor ^ byte) !== 0) {
    return undefined;
  }
  const section = { kind: "wrapper", offset, bytes, damage: cutShort(size + FRAME, bytes.length) } as const;
  if (bytes[4] === UTILITIES_SECTION) {
    return { ...section, type: "Dell utilities", body: bytes.subarray(0, 0) };
  }
  const stream = bytes.subarray(FRAME, FRAME + size);
  return { ...section, type: "Dell zlib section", ...compressedBy("zlib", stream), holds: "anything" };
}

export function pfsAt(area: Uint8Array, offset: number): Part | undefined {
  const [version, size] = [uint(area, offset + 8, 4), uint(area, offset + 12, 4)];
  const body = area.subarray(offset + FRAME, offset + FRAME + size);
  const [first] = entriesOf(body);
  if (version < 1 || version > 2 || !first) return undefined;
  const bytes = area.subarray(offset, offset + size + 2 * FRAME);
  const archive = { kind: "wrapper", offset, bytes, body, damage: cutShort(size, body.length) } as const;
  if (guardBlockOf(first.data)?.size !== first.data.length) {
    return { ...archive, type: "Dell PFS", holds: "pfs" };
  }
  const packing = { size, expand: (limit: number) => joinBlocks(body, limit) };
  return { ...archive, type: "Dell PFS of BIOS Guard blocks", packing, holds: "anything" };
}

export function* pfsEntries({ body }: ImageNode): Generator<Part> {
  const names = namesIn(entriesOf(body).find(({ guid }) => NAME_LISTS.includes(guid))?.data);
  for (const { guid, offset, bytes, data, damage } of entriesOf(body)) {
    const name = names.get(guid);
    yield {
      kind: "entry",
      type: "PFS entry",
      name,
      guid,
      offset,
      bytes,
      body: data,
      holds: "anything",
      damage,
    };
  }
}

function* entriesOf(payload: Uint8Array): Generator<Entry> {
  for (let offset = 0; offset + 0x48 <= payload.length;) {
    const version = uint(payload, offset + 0x10, 4);
    if (version < 1 || version > 0xFF) return;
    const [dataSize, signatureSize, metadataSize, lastSize] = [0x28, 0x2C, 0x30, 0x34]
      .map((field) => uint(payload, offset + field, 4));
    const dataStart = offset + (version === 1 ? 0x48 : 0x58);
    const metadataStart = dataStart + dataSize + signatureSize;
    const end = metadataStart + metadataSize + lastSize;
    yield {
      guid: readGuid(payload, offset),
      offset,
      bytes: payload.subarray(offset, end),
      data: payload.subarray(dataStart, dataStart + dataSize),
      metadata: payload.subarray(metadataStart, metadataStart + metadataSize),
      damage: cutShort(end - offset, payload.length - offset),
    };
    offset = end;
  }
}

/** Each item is a version, a GUID, 12 bytes of the entry's version, a length and a name. */
function namesIn(list: Uint8Array = new Uint8Array()): Map<string, string> {
  const names = new Map<string, string>();
  for (let at = 0; at + 0x22 <= list.length && uint(list, at, 4) === 1;) {
    const end = at + 0x22 + 2 * uint(list, at + 0x20, 2);
    names.set(readGuid(list, at + 4), decodeUtf16(list.subarray(at + 0x22, end)).replaceAll("\0", "").trim());
    at = end + 2;
  }
  return names;
}

/** The blocks come in the order of flashing. Each says where it belongs, and gaps are erased flash. */
function joinBlocks(payload: Uint8Array, limit: number): Uint8Array {
  const blocks = entriesOf(payload).flatMap(({ data, metadata }) => {
    const block = guardBlockOf(data);
    if (!block) return [];
    const start = metadata.length >= 0x19 ? uint(metadata, 8, 4) : uint(block.script, 0x0C, 4);
    return [{ start, address: uint(metadata, 0, 4), data: block.data }];
  }).toArray().sort((a, b) => a.start - b.start || a.address - b.address);
  const base = blocks[0].start;
  let end = 0;
  for (const block of blocks) {
    block.start = Math.max(block.start - base, end);
    end = block.start + block.data.length;
  }
  if (end > limit) throw overExpanding("Dell PFS", limit);
  const image = new Uint8Array(end).fill(0xFF);
  for (const { start, data } of blocks) image.set(data, start);
  return image;
}
