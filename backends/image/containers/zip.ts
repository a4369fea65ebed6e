// Zip archives, self-extracting ones included: PKWARE's APPNOTE, 4.3.
import { decodeText } from "../../common/text.ts";
import { damagedStream, overExpanding } from "../../compression/damage.ts";
import { zlibCrc32, zlibDecompress } from "../../compression/zlib.ts";
import { type Finder, hasText, type ImageNode, type Part, uint } from "../node.ts";
import { plainArchive } from "./archives.ts";

const LOCAL_HEADER = "PK\x03\x04";
const DIRECTORY_ENTRY = "PK\x01\x02";
const DIRECTORY_END = "PK\x05\x06";
const DIRECTORY_END_64 = "PK\x06\x06";
/** Zip64's end record and its locator, which come between the directory and its end. */
const END_64_BYTES = 56 + 20;
/** Room for the archive's comment, or a program's signature. */
const MAX_TRAILER = 0x10000 + 22;
const Method = { Stored: 0, Deflate: 8 } as const;
const END_BYTES = 22;
/** More than an image may have parts. */
const MAX_RECORDS = 0x20000;
const ENCRYPTED = 0x01;

/** Where the directory is, and what to add to its offsets if a program was put before the archive. */
function directoryOf(bytes: Uint8Array): { start: number; shift: number } | undefined {
  for (let end = bytes.length - 22; end >= Math.max(0, bytes.length - MAX_TRAILER); end--) {
    if (bytes[end] !== 0x50 || !hasText(bytes, end, DIRECTORY_END)) continue;
    const end64 = end - END_64_BYTES;
    const [start, stated] = hasText(bytes, end64, DIRECTORY_END_64)
      ? [end64 - uint(bytes, end64 + 40, 6), uint(bytes, end64 + 48, 6)]
      : [end - uint(bytes, end + 12, 4), uint(bytes, end + 16, 4)];
    if (start === end || hasText(bytes, start, DIRECTORY_ENTRY)) return { start, shift: start - stated };
  }
}

/** A file that is a zip, or a program that ends in one. */
export function zipOf(bytes: Uint8Array): Part | undefined {
  const startsAsZip = hasText(bytes, 0, LOCAL_HEADER) || hasText(bytes, 0, DIRECTORY_END);
  if ((startsAsZip || hasText(bytes, 0, "MZ")) && directoryOf(bytes)) return zipPart(bytes, 0);
  if (!startsAsZip) return undefined;
  const damage = "it is cut short: its directory is missing";
  return { kind: "wrapper", type: "zip archive", offset: 0, bytes, body: bytes, holds: "area", damage };
}

/** A zip among a program's resources, or after a script. */
export const ZIP_FINDER: Finder = {
  signature: LOCAL_HEADER,
  at: 0,
  read(area, offset) {
    const end = zipsByArea.getOrInsertComputed(area, zipsIn).get(offset);
    return end === undefined ? undefined : zipPart(area.subarray(offset, end), offset);
  },
};

const zipsByArea = new WeakMap<Uint8Array, Map<number, number>>();

/** Only a zip's end says where it starts. This gives the end of each, by its start. */
function zipsIn(area: Uint8Array): Map<number, number> {
  const zips = new Map<number, number>();
  for (let end = area.indexOf(0x50); end >= 0; end = area.indexOf(0x50, end + 1)) {
    if (!hasText(area, end, DIRECTORY_END) || end + END_BYTES > area.length) continue;
    const directory = end - uint(area, end + 12, 4);
    const start = directory - uint(area, end + 16, 4) + uint(area, directory + 42, 4);
    if (hasText(area, directory, DIRECTORY_ENTRY)) zips.set(start, end + END_BYTES);
  }
  return zips;
}

/** The usual two methods are read here, which spares most zips the loading of 7-Zip. */
function zipPart(bytes: Uint8Array, offset: number): Part {
  const { start, shift } = directoryOf(bytes)!;
  const isRare = (at: number) =>
    !(bytes[at + 8] & ENCRYPTED) && bytes[at + 10] !== Method.Stored && bytes[at + 10] !== Method.Deflate;
  if (recordsOf(bytes, start).some(isRare)) {
    return plainArchive(
      "zip archive",
      "zip",
      bytes.subarray(Math.max(shift, 0)),
      offset + Math.max(shift, 0),
    );
  }
  return { kind: "wrapper", type: "zip archive", offset, bytes, body: bytes, holds: "zip", isArchive: true };
}

/** Where each record of the directory starts. */
function* recordsOf(zip: Uint8Array, at: number): Generator<number> {
  for (let left = MAX_RECORDS; left > 0 && hasText(zip, at, DIRECTORY_ENTRY); left--) {
    yield at;
    at += 46 + uint(zip, at + 28, 2) + uint(zip, at + 30, 2) + uint(zip, at + 32, 2);
  }
}

export function* zipEntries({ body }: ImageNode): Generator<Part> {
  const { start, shift } = directoryOf(body)!;
  for (const at of recordsOf(body, start)) {
    const [nameSize, extraSize] = [28, 30].map((field) => uint(body, at + field, 2));
    const header = body.subarray(at, at + 46);
    const name = decodeText(body.subarray(at + 46, at + 46 + nameSize)).replaceAll("\\", "/");
    const extra = body.subarray(at + 46 + nameSize, at + 46 + nameSize + extraSize);
    const [size, packedSize, stated] = widened([24, 20, 42].map((field) => uint(header, field, 4)), extra);
    if (size === 0) continue;

    const offset = Math.max(stated + shift, 0);
    const dataStart = offset + 30 + uint(body, offset + 26, 2) + uint(body, offset + 28, 2);
    const bytes = body.subarray(dataStart, dataStart + packedSize);
    const entry = {
      kind: "entry",
      type: "zip entry",
      name,
      offset,
      bytes,
      body: bytes.subarray(0, 0),
    } as const;
    const method = uint(header, 10, 2);
    if (!hasText(body, offset, LOCAL_HEADER)) {
      yield { ...entry, damage: "its header is missing" };
    } else if (header[8] & ENCRYPTED) {
      yield { ...entry, unsupported: "it is encrypted; unzip it with its password" };
    } else {
      const expand = (limit: number) => {
        if (Math.max(size, bytes.length) > limit) throw overExpanding("zip", limit);
        const data = method === Method.Stored ? bytes : zlibDecompress("deflate", bytes, limit, size);
        if (zlibCrc32(data) !== uint(header, 16, 4)) throw damagedStream("zip", "its CRC-32 is wrong");
        return data;
      };
      yield {
        ...entry,
        body: bytes,
        packing: { size: Math.max(size, bytes.length), expand },
        holds: "anything",
      };
    }
  }
}

/** Zip64 sets a field to all ones and lists the true values, in order, in an extra field. */
function widened(fields: number[], extra: Uint8Array): number[] {
  let at = 0;
  while (at < extra.length && uint(extra, at, 2) !== 1) at += 4 + uint(extra, at + 2, 2);
  return fields.map((value) => value === 0xFFFFFFFF ? uint(extra, (at += 8) - 4, 6) : value);
}
