// The system's liblzma, where it may be loaded. It is about twice as fast as lzma.ts on a cold start.
import { viewOf } from "../common/bytes.ts";

const PATHS: Partial<Record<typeof Deno.build.os, string>> = {
  linux: "liblzma.so.5",
  darwin: "/usr/lib/liblzma.5.dylib",
};
const SYMBOLS = {
  lzma_alone_decoder: { parameters: ["buffer", "u64"], result: "i32" },
  lzma_code: { parameters: ["buffer", "i32"], result: "i32" },
  lzma_code_aside: { name: "lzma_code", parameters: ["buffer", "i32"], result: "i32", nonblocking: true },
  lzma_end: { parameters: ["buffer"], result: "void" },
} as const;
/** The 64-bit words of an `lzma_stream` (lzma/base.h). */
const Stream = { NextIn: 0, AvailableIn: 1, NextOut: 3, AvailableOut: 4, Words: 17 } as const;
const LZMA_OK = 0;
const LZMA_RUN = 0;
const NO_MEMORY_LIMIT = 2n ** 64n - 1n;

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
let loaded: Library | null | undefined;

function load(): Library | null {
  const path = PATHS[Deno.build.os];
  // Asking first spares a library user a permission prompt.
  if (!path || Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return null;
  try {
    return Deno.dlopen(path, SYMBOLS).symbols;
  } catch {
    return null;
  }
}

/** Fills `output` from a `.lzma` stream of that size. False if there is no library, or it could not. */
export function fillNatively(header: Uint8Array, data: Uint8Array, output: Uint8Array): boolean {
  const stream = startStream(header, data, output);
  if (!stream) return false;
  loaded!.lzma_code(stream, LZMA_RUN);
  return endStream(stream);
}

/** The buffers that another thread works on, which the garbage collector must leave alone. */
const inUse = new Map<BigUint64Array, Uint8Array[]>();

/** The same on another thread. */
export async function fillNativelyAside(
  header: Uint8Array,
  data: Uint8Array,
  output: Uint8Array,
): Promise<boolean> {
  const stream = startStream(header, data, output);
  if (!stream) return false;
  inUse.set(stream, [data, output]);
  await loaded!.lzma_code_aside(stream, LZMA_RUN);
  inUse.delete(stream);
  return endStream(stream);
}

/** A decoder that has read the header, and has the data before it. */
function startStream(
  header: Uint8Array,
  data: Uint8Array,
  output: Uint8Array,
): BigUint64Array<ArrayBuffer> | undefined {
  const library = loaded === undefined ? loaded = load() : loaded;
  if (!library) return undefined;
  // The library allocates the dictionary that the header asks for, and no stream needs more than its own size.
  const modest = Uint8Array.from(header);
  viewOf(modest).setUint32(1, Math.min(viewOf(header).getUint32(1, true), output.length), true);
  const stream = new BigUint64Array(Stream.Words);
  if (library.lzma_alone_decoder(stream, NO_MEMORY_LIMIT) !== LZMA_OK) return undefined;
  const give = (input: Uint8Array) => stream.set([addressOf(input), BigInt(input.length)], Stream.NextIn);
  stream.set([addressOf(output), BigInt(output.length)], Stream.NextOut);
  give(modest);
  if (library.lzma_code(stream, LZMA_RUN) !== LZMA_OK) return void endStream(stream);
  give(data);
  return stream;
}

/** Whether the output was filled. */
function endStream(stream: BigUint64Array<ArrayBuffer>): boolean {
  loaded!.lzma_end(stream);
  return stream[Stream.AvailableOut] === 0n;
}

function addressOf(bytes: Uint8Array): bigint {
  return Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes as Uint8Array<ArrayBuffer>));
}
