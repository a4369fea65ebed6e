import { errorCode } from "../common/errors.ts";
import { damagedStream, overExpanding } from "./damage.ts";

const FUNCTIONS = {
  "deflate": "inflateRawSync",
  "zlib": "inflateSync",
  "gzip": "gunzipSync",
  "Brotli": "brotliDecompressSync",
} as const;

export type ZlibFormat = keyof typeof FUNCTIONS;

/** Loading it takes as long as starting Deno, and most images never need it. */
function nodeZlib(): typeof import("node:zlib") {
  return globalThis.process.getBuiltinModule("node:zlib");
}

/** No deflate stream expands more. */
const MAX_DEFLATE_RATIO = 1032;
/** A result under this size is copied out of its buffer, which it would otherwise keep alive. */
const MAX_COPIED_BYTES = 16 * 1024 * 1024;

/** Expands one of the formats that the runtime knows, to its `size` where that is stated. Throws if damaged. */
export function zlibDecompress(
  format: ZlibFormat,
  bytes: Uint8Array,
  limit: number,
  size?: number,
): Uint8Array {
  if (size !== undefined && size > limit) throw overExpanding(format, limit);
  const most = size ?? (format === "Brotli" ? limit : Math.min(limit, MAX_DEFLATE_RATIO * bytes.length));
  try {
    // Several chunks would be joined into a second copy. In a single one, pages that are never written cost nothing.
    const options = { maxOutputLength: Math.max(most, 1), chunkSize: most + 64 };
    const { buffer, byteOffset, length } = nodeZlib()[FUNCTIONS[format]](bytes, options);
    const expanded = new Uint8Array(buffer, byteOffset, length);
    return length < Math.min(buffer.byteLength / 2, MAX_COPIED_BYTES) ? expanded.slice() : expanded;
  } catch (error) {
    if (errorCode(error) !== "ERR_BUFFER_TOO_LARGE") {
      throw damagedStream(format, error instanceof Error ? error.message : String(error));
    }
    throw size === undefined
      ? overExpanding(format, limit)
      : damagedStream(format, "it holds more than it says");
  }
}

/** CRC-32 at native speed, for callers that have the library loaded anyway. */
export function zlibCrc32(bytes: Uint8Array): number {
  return nodeZlib().crc32(bytes);
}
