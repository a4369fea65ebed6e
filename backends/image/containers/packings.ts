import { FwshError } from "../../common/errors.ts";
import { lzmaDecompress, lzmaDecompressAside, lzmaSize } from "../../compression/lzma.ts";
import { efiDecompress, expandedSize, tianoDecompress } from "../../compression/tiano.ts";
import { undoX86Filter } from "../../compression/x86_filter.ts";
import { zlibDecompress } from "../../compression/zlib.ts";
import { hasText, type Packing, uint } from "../node.ts";

export type Compression = "LZMA" | "LZMA x86" | "Tiano" | "EFI" | "Brotli" | "gzip" | "zlib" | "AMD zlib";

/** EDK2 puts the original size and the size of its scratch buffer before the stream. */
const BROTLI_HEADER_BYTES = 16;
const AMD_HEADER_BYTES = 0x100;

/**
 * The body and packing of a compressed part. Nothing in a header tells Tiano from EFI 1.1, and the wrong one
 * can succeed, so `isPlausible` judges the result.
 */
export function compressedBy(
  format: Compression,
  body: Uint8Array,
  isPlausible: (expanded: Uint8Array) => boolean = () => true,
): { body: Uint8Array; packing: Packing } {
  switch (format) {
    case "LZMA":
    case "LZMA x86": {
      // Intel's old boards put four more bytes first.
      const stream = lzmaSize(body) === undefined && lzmaSize(body.subarray(4)) ? body.subarray(4) : body;
      const size = lzmaSize(stream) ?? 0;
      const finish = format === "LZMA" ? (bytes: Uint8Array) => bytes : undoX86Filter;
      const expand = (limit: number) => finish(lzmaDecompress(stream, limit));
      if (size === Infinity) return { body, packing: { expand } };
      const expandAside = () => lzmaDecompressAside(stream, size).then((bytes) => bytes && finish(bytes));
      return { body, packing: { size, expand, expandAside } };
    }
    case "EFI":
      return {
        body,
        packing: { size: expandedSize(body) ?? 0, expand: (limit) => efiDecompress(body, limit) },
      };
    case "Tiano":
      return {
        body,
        packing: { size: expandedSize(body) ?? 0, expand: (limit) => eitherTiano(body, limit, isPlausible) },
      };
    case "Brotli": {
      const size = uint(body, 0, 6);
      const expand = (limit: number) =>
        zlibDecompress(format, body.subarray(BROTLI_HEADER_BYTES), limit, size);
      return { body, packing: { size, expand } };
    }
    case "AMD zlib":
      return compressedBy("zlib", body.subarray(AMD_HEADER_BYTES));
    default:
      return { body, packing: { expand: (limit) => zlibDecompress(format, body, limit) } };
  }
}

/** Vendors give the usual formats GUIDs of their own. */
export function guessCompression(body: Uint8Array): Compression | undefined {
  const isZlibAt = (offset: number) => body[offset] === 0x78 && (0x7800 + body[offset + 1]) % 31 === 0;
  if (hasText(body, 0, "\x5D\0\0") && lzmaSize(body) !== undefined) return "LZMA";
  if (hasText(body, 0, "\x1F\x8B\x08")) return "gzip";
  if (body.length > 8 && uint(body, 0, 4) + 8 === body.length) return "Tiano";
  if (isZlibAt(0)) return "zlib";
  if (isZlibAt(AMD_HEADER_BYTES) && uint(body, 0x14, 4) + AMD_HEADER_BYTES <= body.length) return "AMD zlib";
}

function eitherTiano(
  body: Uint8Array,
  limit: number,
  isPlausible: (bytes: Uint8Array) => boolean,
): Uint8Array {
  let implausible: Uint8Array | undefined;
  let failure: FwshError | undefined;
  for (const decompress of [tianoDecompress, efiDecompress]) {
    try {
      const expanded = decompress(body, limit);
      if (isPlausible(expanded)) return expanded;
      implausible ??= expanded;
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      failure ??= error;
    }
  }
  if (!implausible) throw failure;
  return implausible;
}
