// The archives that 7-Zip opens. Each is known here by its own header, so that 7-Zip is loaded only for one, and
// never has to guess. The headers are from 7-Zip's sources.
import { crc32 } from "../../common/crc32.ts";
import { readGuid } from "../../common/guid.ts";
import { SEVEN_ZIP_SIGNATURE } from "../../compression/raw_streams.ts";
import type { Archive, Trouble } from "../../compression/seven_zip.ts";
import { cutShort, type Finder, hasText, type Part, uint } from "../node.ts";

const MSI_CLASS = "000c1084-0000-0000-c000-000000000046";
/** The password that Insyde's packer gives every archive, from platomav/BIOSUtilities. */
const INSYDE_PASSWORD = "Y`t~i!L@i#t$U%h^s7A*l(f)E-d=y+S_n?i";

export function sevenZip(): Promise<typeof import("../../compression/seven_zip.ts")> {
  return import("../../compression/seven_zip.ts");
}

export function problemOf(trouble: Trouble | undefined): Pick<Part, "damage" | "unsupported"> {
  return trouble?.isClosed ? { unsupported: trouble.reason } : { damage: trouble?.reason };
}

/** A file that has been taken out of an archive. */
export function archivedFile(name: string | undefined, bytes: Uint8Array, trouble?: Trouble): Part {
  // What fails its checksum could hold wrong addresses.
  const content = trouble ? { body: bytes.subarray(0, 0) } : { body: bytes, holds: "anything" as const };
  return { kind: "entry", type: "file", name, offset: 0, bytes, ...content, ...problemOf(trouble) };
}

/** An archive's files. What is wrong with the archive as a whole is recorded on `part`. */
export async function filesIn(archive: Archive, limit: number, part?: Part): Promise<Part[]> {
  const { files, trouble } = await (await sevenZip()).expandArchive(archive, limit);
  if (part && !part.damage) Object.assign(part, problemOf(trouble));
  const isOneStream = ["xz", "bzip2", "zstd"].includes(archive.format);
  return files.map(({ path, bytes, trouble }) =>
    archivedFile(isOneStream ? undefined : path, bytes, trouble)
  );
}

export function archivePart(type: string, offset: number, bytes: Uint8Array, open: Part["open"]): Part {
  return { kind: "wrapper", type, offset, bytes, body: bytes, isArchive: true, open };
}

export function plainArchive(type: string, format: string, bytes: Uint8Array, offset = 0): Part {
  return archivePart(type, offset, bytes, (limit, part) => filesIn({ format, bytes }, limit, part));
}

/** `sizeOf` gives the archive's length, or undefined if its signature was a coincidence. */
function finder(
  signature: string,
  type: string,
  format: string,
  sizeOf: (bytes: Uint8Array) => number | undefined,
  at = 0,
): Finder {
  return {
    signature,
    at,
    read(area, offset) {
      // At the start of a file the signature is no coincidence, and 7-Zip says what is wrong.
      const size = sizeOf(area.subarray(offset)) ?? (offset === 0 ? area.length : 0);
      if (!size) return undefined;
      const bytes = area.subarray(offset, offset + size);
      return { ...plainArchive(type, format, bytes, offset), damage: cutShort(size, bytes.length) };
    },
  };
}

const hasCrc = (bytes: Uint8Array, at: number, size: number, covered: Uint8Array) =>
  covered.length > 0 && crc32(covered) % 256 ** size === uint(bytes, at, size);

function sizeOf7z(bytes: Uint8Array): number | undefined {
  return hasCrc(bytes, 8, 4, bytes.subarray(12, 32))
    ? 32 + uint(bytes, 12, 6) + uint(bytes, 20, 6)
    : undefined;
}

/** Insyde's packer writes a self-extracting 7z, and may turn each of its bytes left by one bit. */
function insydeFinder(signature: string, restore: (bytes: Uint8Array) => Uint8Array): Finder {
  const configurationEnd = "!@InstallEnd@!\r\n";
  return {
    signature: configurationEnd + signature,
    at: -configurationEnd.length,
    read(area, offset) {
      const size = sizeOf7z(restore(area.subarray(offset, offset + 32)));
      const bytes = area.subarray(offset, offset + (size ?? 0));
      const open = (limit: number, part: Part) =>
        filesIn({ format: "7z", bytes: restore(bytes), password: INSYDE_PASSWORD }, limit, part);
      return size ? archivePart("7z archive", offset, bytes, open) : undefined;
    },
  };
}

/** These also lie inside programs, as in a self-extractor. */
export const ARCHIVE_FINDERS: readonly Finder[] = [
  finder(SEVEN_ZIP_SIGNATURE, "7z archive", "7z", sizeOf7z),
  insydeFinder(SEVEN_ZIP_SIGNATURE, (bytes) => bytes),
  insydeFinder("\x6E\xF4\x79\x5F\x4E", (bytes) => bytes.map((byte) => byte >> 1 | byte << 7)),
  finder(
    "Rar!\x1A\x07\0",
    "RAR archive",
    "Rar",
    (bytes) => bytes[9] === 0x73 && uint(bytes, 12, 2) >= 13 ? bytes.length : undefined,
  ),
  finder(
    "Rar!\x1A\x07\x01\0",
    "RAR archive",
    "Rar5",
    (bytes) => hasCrc(bytes, 8, 4, bytes.subarray(12, 13 + bytes[12])) ? bytes.length : undefined,
  ),
  finder(
    "MSCF\0\0\0\0",
    "cabinet",
    "Cab",
    (bytes) => hasText(bytes, 20, "\0\0\0\0\x03\x01") ? uint(bytes, 8, 4) : undefined,
  ),
  finder(
    "\xFD7zXZ\0",
    "xz file",
    "xz",
    (bytes) => hasCrc(bytes, 8, 4, bytes.subarray(6, 8)) ? bytes.length : undefined,
  ),
  finder(
    "\xEF\xBE\xAD\xDENullsoftInst",
    "NSIS installer",
    "Nsis",
    (bytes) => uint(bytes, 0, 4) < 16 && uint(bytes, 24, 4) > 28 ? uint(bytes, 24, 4) : undefined,
    4,
  ),
];

/** The archives that are only ever a whole file. */
export function wholeArchiveOf(bytes: Uint8Array): Part | undefined {
  if (isTar(bytes)) return plainArchive("tar archive", "tar", bytes);
  if (isMsi(bytes)) return plainArchive("MSI installer", "Compound", bytes);
  if (hasText(bytes, 0, "BZh") && hasText(bytes, 4, "1AY&SY")) {
    return plainArchive("bzip2 file", "bzip2", bytes);
  }
  if (hasText(bytes, 0, "\x28\xB5\x2F\xFD")) return plainArchive("Zstandard file", "zstd", bytes);
}

/** The oldest kind has no signature, but every kind has the sum of its header, in octal. */
function isTar(bytes: Uint8Array): boolean {
  const [start, end] = [148, 156];
  const stated = /^ *([0-7]+)[ \0]/.exec(String.fromCharCode(...bytes.subarray(start, end)))?.[1];
  return stated !== undefined && parseInt(stated, 8) ===
      bytes.subarray(0, 512).reduce((sum, byte, at) => sum + (at >= start && at < end ? 0x20 : byte), 0);
}

/** Office's old documents are compound files too, with another class in their root entry. */
function isMsi(bytes: Uint8Array): boolean {
  if (!hasText(bytes, 0, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")) return false;
  const root = (uint(bytes, 0x30, 4) + 1) * 2 ** uint(bytes, 0x1E, 2);
  return root + 0x60 > bytes.length || readGuid(bytes, root + 0x50) === MSI_CLASS;
}
