// The form of every file that fwsh and fwsh.efi write for each other. efi/rows.c is its other half.
// A row is fields parted by tabs: its kind, its values, and the CRC-32 of all before it as UTF-16LE.
import { hex } from "../../backends/common/bytes.ts";
import { crc32 } from "../../backends/common/crc32.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { decodeText, encodeUtf16 } from "../../backends/common/text.ts";

export type Row = readonly (string | number | bigint)[];

/** The most that fwsh.efi reads of a file. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** Firmware's text has 16 bits to a character, and a tab or a line end would part the row. */
function asField(value: Row[number]): string {
  return String(value).replace(/[\p{Cc}\p{Cs}\uFEFF\u{10000}-\u{10FFFF}]/gu, "?");
}

/** A row with its CRC and its line end. */
export function rowText(row: Row): string {
  const text = row.map((value) => `${asField(value)}\t`).join("");
  return `${text}${hex(crc32(encodeUtf16(text)), 8)}\r\n`;
}

export function damaged(path: string, line: number): FwshError {
  return new FwshError(`Line ${line} of ${path} is damaged, or was edited`, {
    status: Status.VolumeCorrupted,
  });
}

/** Each row's fields. Throws if one's CRC is wrong. */
export function rowsIn(text: string, path: string): string[][] {
  return text.replace(/^\uFEFF/, "").trimEnd().split(/\r*\n/).map((line, index) => {
    const fields = line.split("\t"), stated = fields.pop()!;
    if (Number(stated || NaN) === crc32(encodeUtf16(line.slice(0, -stated.length)))) return fields;
    throw damaged(path, index + 1);
  });
}

/** A whole file. Its first row has its kind, its version, how many rows follow, and then `more`. */
export function encodeRowFile(kind: string, version: number, more: Row, rows: readonly Row[]): Uint8Array {
  return new TextEncoder().encode([[kind, version, rows.length, ...more], ...rows].map(rowText).join(""));
}

export function decodeRowFile(
  bytes: Uint8Array,
  path: string,
  kind: string,
  version: number,
): { more: string[]; rows: string[][] } {
  const [[found, foundVersion, count, ...more], ...rows] = rowsIn(decodeText(bytes), path);
  if (found === kind && Number(foundVersion) !== version) {
    throw new FwshError(`Another version of fwsh made ${path}`, { status: Status.IncompatibleVersion });
  }
  if (found !== kind || Number(count) !== rows.length) throw damaged(path, 1);
  return { more, rows };
}
