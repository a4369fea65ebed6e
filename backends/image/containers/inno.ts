// Inno Setup installers, from version 5.3.9 on. The layout is from Inno Setup's Shared.Struct.pas and innoextract.
// Each version adds to the installer's script, so only the table of file locations is read in full. The digest of
// each file proves that it was read rightly.
import { concatBytes, equalBytes, viewOf } from "../../common/bytes.ts";
import { crc32 } from "../../common/crc32.ts";
import { decodeLatin1, decodeUtf16 } from "../../common/text.ts";
import { overExpanding } from "../../compression/damage.ts";
import { lzmaDecompress } from "../../compression/lzma.ts";
import { archiveOfStreams, type RawStream } from "../../compression/raw_streams.ts";
import { cutShort, hasText, type Part, uint } from "../node.ts";
import { SignatureSet } from "../signatures.ts";
import { archivedFile, archivePart, sevenZip } from "./archives.ts";

const LOADER_TABLE = new SignatureSet([{ signature: "rDlPtS\xCD\xE6\xD7\x7B\x0B\x2A" }]);
const SETUP_ID = "Inno Setup Setup Data (";
const SETUP_ID_BYTES = 64;
/** From 6.5 on, this follows the id. */
const ENCRYPTION_HEADER = 53;
const BLOCK_PIECE = 4096;
const CHUNK_MARK = "zlb\x1A";
/** The script holds the installer's pictures and texts. */
const MAX_SCRIPT_BYTES = 32 * 1024 * 1024;
const MAX_FILES = 20_000;
const UNREADABLE = "its files are encrypted, or in a .bin file beside it, or of an unknown version; " +
  "unpack it with innoextract";

/** The size of a location, the width of its chunk's offset, and its digest, as the versions have had them. */
const LOCATION_LAYOUTS = [
  [74, 4, "SHA-1"],
  [75, 4, "SHA-1"],
  [87, 4, "SHA-256"],
  [85, 4, "SHA-256"],
  [89, 8, "SHA-256"],
] as const;

/** Where a file lies. Several may share one compressed chunk. */
interface Location {
  chunk: Uint8Array;
  chunkOffset: number;
  start: number;
  size: number;
  algorithm: string;
  digest: Uint8Array;
}

export function innoSetupOf(bytes: Uint8Array): Part | undefined {
  const table = hasText(bytes, 0, "MZP") ? LOADER_TABLE.next(bytes, 0, bytes.length)?.offset : undefined;
  if (table === undefined) return undefined;
  // The second revision has wider offsets.
  const [total, scriptAt, dataAt] = uint(bytes, table + 12, 4) === 1
    ? [16, 32, 36].map((field) => uint(bytes, table + field, 4))
    : [16, 40, 48].map((field) => uint(bytes, table + field, 6));
  if (scriptAt < bytes.length && !hasText(bytes, scriptAt, SETUP_ID)) return undefined;
  return archivePart("Inno Setup installer", 0, bytes, async (limit, part) => {
    const [script, table] = blocksAt(bytes, scriptAt + SETUP_ID_BYTES);
    const locations = table && locationsIn(table, bytes.subarray(dataAt));
    if (locations) return await filesAt(locations, namesIn(script), limit);
    part.damage = cutShort(total, bytes.length);
    if (!part.damage) part.unsupported = UNREADABLE;
    return [];
  });
}

/** The script and the table of locations, expanded. Each is cut in pieces, and each piece follows its CRC-32. */
function blocksAt(bytes: Uint8Array, at: number): Uint8Array[] {
  // The size that starts a block has four bytes or eight.
  const headerAt = (at: number) =>
    [5, 9].find((size) => crc32(bytes.subarray(at + 4, at + 4 + size)) === uint(bytes, at, 4));
  if (!headerAt(at)) at += ENCRYPTION_HEADER;
  const blocks: Uint8Array[] = [];
  for (let header; blocks.length < 2 && at < bytes.length && (header = headerAt(at));) {
    const [size, isCompressed] = [uint(bytes, at + 4, 4), bytes[at + 3 + header]];
    const stored = bytes.subarray(at += 4 + header, at += size);
    const pieces: Uint8Array[] = [];
    for (let start = 0; start < stored.length; start += 4 + BLOCK_PIECE) {
      pieces.push(stored.subarray(start + 4, start + 4 + BLOCK_PIECE));
      if (crc32(pieces.at(-1)!) !== uint(stored, start, 4)) return [];
    }
    const data = concatBytes(pieces);
    const asFile = () => concatBytes([data.subarray(0, 5), new Uint8Array(8).fill(0xFF), data.subarray(5)]);
    blocks.push(isCompressed ? lzmaDecompress(asFile(), MAX_SCRIPT_BYTES) : data);
  }
  return blocks;
}

/** By the layout under which every location leads to a chunk. */
function locationsIn(table: Uint8Array, data: Uint8Array): Location[] | undefined {
  for (const [recordSize, width, algorithm] of LOCATION_LAYOUTS) {
    if (table.length % recordSize !== 0 || table.length > MAX_FILES * recordSize) continue;
    const locations = Array.from({ length: table.length / recordSize }, (_, index): Location => {
      const record = table.subarray(index * recordSize, (index + 1) * recordSize);
      const chunkOffset = uint(record, 8, 4);
      const [start, size, packedSize] = [8, 16, 24].map((field) => uint(record, field + width, 6));
      const chunk = data.subarray(chunkOffset, chunkOffset + CHUNK_MARK.length + packedSize);
      const digest = record.subarray(32 + width, 32 + width + (algorithm === "SHA-1" ? 20 : 32));
      return { chunk, chunkOffset, start, size, algorithm, digest };
    });
    if (locations.every(({ chunk }) => hasText(chunk, 0, CHUNK_MARK))) return locations;
  }
}

async function filesAt(locations: Location[], names: Map<number, string>, limit: number): Promise<Part[]> {
  const chunks = [
    ...Map.groupBy(locations.filter(({ size }) => size > 0), ({ chunkOffset }) => chunkOffset).values(),
  ];
  // Chunks or files that overlap would be copied many times.
  const total = locations.reduce((sum, { size }) => sum + size, 0);
  const packed = chunks.reduce((sum, [{ chunk }]) => sum + chunk.length, 0);
  if (Math.max(total, packed) > limit) throw overExpanding("Inno Setup", limit);
  const streams = chunks.map((own) =>
    streamOf(
      own[0].chunk.subarray(CHUNK_MARK.length),
      Math.max(...own.map(({ start, size }) => start + size)),
    )
  );
  const { files } = await (await sevenZip()).expandArchive(archiveOfStreams(streams), limit);
  const expanded = new Map(files.map(({ path, bytes }) => [chunks[Number(path)]?.[0].chunkOffset, bytes]));
  const parts: Part[] = [];
  for (const [index, location] of locations.entries()) {
    if (location.size === 0) continue;
    const { chunkOffset, start, size } = location;
    const bytes = expanded.get(chunkOffset)?.subarray(start, start + size) ?? new Uint8Array();
    const isSound = await hasDigest(bytes, location) || await hasDigest(undoCallFilter(bytes), location);
    const trouble = isSound ? undefined : { isClosed: false, reason: "it is damaged or encrypted" };
    parts.push(archivedFile(names.get(index) ?? `file${index + 1}`, bytes, trouble));
  }
  return parts;
}

/** The script says how chunks are compressed, but so do their first bytes. */
function streamOf(data: Uint8Array, size: number): RawStream {
  if (data.length === size) return { codec: "stored", data, size };
  if (hasText(data, 0, "BZh")) return { codec: "bzip2", data, size };
  if (data[0] === 0x78) return { codec: "deflate", data: data.subarray(2, -4), size };
  const [codec, length] = data[0] <= 40 ? ["LZMA2", 1] as const : ["LZMA", 5] as const;
  return { codec, properties: data.subarray(0, length), data: data.subarray(length), size };
}

async function hasDigest(bytes: Uint8Array, { algorithm, digest }: Location): Promise<boolean> {
  return equalBytes(
    new Uint8Array(await crypto.subtle.digest(algorithm, bytes as Uint8Array<ArrayBuffer>)),
    digest,
  );
}

/** To pack a program better, the compiler makes its calls and jumps absolute, in blocks of 64 KiB. */
function undoCallFilter(bytes: Uint8Array): Uint8Array {
  const view = viewOf(bytes);
  for (let at = 0; at + 5 <= bytes.length; at++) {
    if ((bytes[at] & 0xFE) !== 0xE8 || at % 0x10000 > 0x10000 - 5) continue;
    const sign = bytes[at + 4];
    if (sign === 0x00 || sign === 0xFF) {
      const distance = view.getUint32(at + 1, true) - (at + 5) & 0xFFFFFF;
      view.setUint32(at + 1, distance | (distance & 0x800000 ? ~sign : sign) << 24, true);
    }
    at += 4;
  }
  return bytes;
}

/**
 * The names of the files, by location. A file's entry has an empty source, then a destination such as
 * `{app}\bios.rom`, more strings, 20 bytes of Windows versions, and its location.
 */
function namesIn(script: Uint8Array): Map<number, string> {
  const names = new Map<number, string>();
  for (let at = script.indexOf(0x7B, 8); at >= 0; at = script.indexOf(0x7B, at + 1)) {
    const length = uint(script, at - 4, 4);
    if (length > 1024 || uint(script, at - 8, 4) !== 0) continue;
    const text = (script[at + 1] === 0 ? decodeUtf16 : decodeLatin1)(script.subarray(at, at + length));
    const name = /^\{[^}]*\}\\(.+)$/.exec(text)?.[1].replaceAll("\\", "/");
    // From 6.5 on there are six more strings, and a digest with its kind.
    for (const [strings, skipped] of name ? [[8, 20], [14, 53]] : []) {
      let end = at + length;
      for (let left = strings; left > 0; left--) end += 4 + uint(script, end, 4);
      const leastWindows = script[end + skipped - 13];
      if (leastWindows >= 4 && leastWindows <= 11) names.getOrInsert(uint(script, end + skipped, 4), name!);
    }
  }
  return names;
}
