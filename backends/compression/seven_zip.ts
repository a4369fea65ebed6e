// 7-Zip, compiled to WebAssembly. It sees one file in a file system that exists only in memory, and all that it
// writes is caught here, so an archive can reach neither the disk nor more memory than its limit.
import createSevenZip from "7z-wasm/7zz.es6.js";
// The library would read this from beside its own source, which a bundle does not have.
import wasmBinary from "7z-wasm/7zz.wasm" with { type: "bytes" };
import { FwshError, Status } from "../common/errors.ts";
import { decodeLatin1 } from "../common/text.ts";
import { damagedStream, MAX_EXPANDED_BYTES, overExpanding } from "./damage.ts";

/** 7-Zip's own memory, which is mostly one dictionary. Its strongest preset takes 256 MiB. */
const MAX_HEAP_BYTES = 300 * 1024 * 1024;
/** A dictionary fills as the files do, so it would double the memory of an archive that is made to expand. */
const SUSPECT = { ratio: 64, heapBytes: 128 * 1024 * 1024 };
/** Room for the listing of 50,000 files. */
const MAX_PRINTED_BYTES = 16 * 1024 * 1024;
const INPUT = "/archive";
const OUTPUT = "/files/";
const [STDOUT, STDERR] = [1, 2];

/** An archive, and how to open it. */
export interface Archive {
  /** 7-Zip's name for its format, such as `Rar5`. */
  readonly format: string;
  readonly bytes: Uint8Array;
  readonly password?: string;
}

/** What is wrong with an archive or one of its files. */
export interface Trouble {
  /** It may be sound, but needs a password, or a method that 7-Zip lacks. */
  readonly isClosed: boolean;
  readonly reason: string;
}

export interface ArchivedFile {
  /** With `/` between folders. */
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly trouble?: Trouble;
}

/** The files that are not empty. Throws a `FwshError` if together they pass `limit` bytes. */
export async function expandArchive(
  archive: Archive,
  limit: number,
): Promise<{ files: ArchivedFile[]; trouble?: Trouble }> {
  const listing = await run(archive, ["l", "-slt", "-ba"], SUSPECT.heapBytes, () => {});
  const sizes = Array.from(listing.printed.matchAll(/^Size = (\d*)$/gm), ([, size]) => parseInt(size));
  const stated = sizes.reduce((sum, size) => sum + (size || 0), 0);
  if (sizes.some((size) => size > MAX_EXPANDED_BYTES)) {
    throw overExpanding(archive.format, Math.min(limit, MAX_EXPANDED_BYTES));
  }
  if (stated > limit) throw overExpanding(archive.format, limit);

  // Some formats state no size, or a guess. Pages that are never written cost nothing.
  const isExact = archive.format !== "Nsis" && !sizes.some(Number.isNaN);
  const room = new Uint8Array(isExact ? stated : Math.min(limit, MAX_EXPANDED_BYTES));
  const extents = new Map<string, { start: number; end: number }>();
  let used = 0;
  const heapBytes = room.length > SUSPECT.ratio * archive.bytes.length ? SUSPECT.heapBytes : MAX_HEAP_BYTES;
  const { complaints } = await run(
    archive,
    ["x", "-y", "-aou", "-bso0", `-o${OUTPUT}`],
    heapBytes,
    (path, piece) => {
      if (used + piece.length > room.length) {
        throw isExact
          ? damagedStream(archive.format, "it holds more than it says")
          : overExpanding(archive.format, room.length);
      }
      room.set(piece, used);
      extents.getOrInsert(path, { start: used, end: used }).end = used += piece.length;
    },
  );
  const troubles = troublesIn(complaints);
  const trouble = troubles.has("") && hasEncryptedHeader(archive) ? ENCRYPTED : troubles.get("");
  const paths = new Set([...extents.keys(), ...troubles.keys()].filter((path) => path !== ""));
  const files = Array.from(paths, (path) => {
    const { start = 0, end = 0 } = extents.get(path) ?? {};
    // A file that goes on in another volume only looks damaged.
    const own = troubles.get(path) && (trouble?.isClosed ? trouble : troubles.get(path));
    return { path, bytes: room.subarray(start, end), trouble: own };
  });
  return { files, trouble };
}

const ENCRYPTED: Trouble = { isClosed: true, reason: "it is encrypted; unpack it with its password" };

/** With the wrong password it decodes to noise. The few bytes that end such an archive name the cipher. */
function hasEncryptedHeader({ format, bytes }: Archive): boolean {
  return format === "7z" && decodeLatin1(bytes.subarray(-128)).includes("\x06\xF1\x07\x01");
}

/** 7-Zip's complaints, and ours for them. The first that matches a line counts. */
const COMPLAINTS: readonly [complaint: RegExp, trouble: Trouble][] = [
  [/Wrong password/, ENCRYPTED],
  [/Missing volume|Unavailable data/, {
    isClosed: true,
    reason: "it is one volume of several; unpack them together first",
  }],
  [/Unsupported/, { isClosed: true, reason: "its compression method is unknown" }],
  [/allocate/, { isClosed: true, reason: "unpacking it takes more memory than the limit; unpack it first" }],
  [/Unexpected end/, { isClosed: false, reason: "it is cut short" }],
  [/CRC Failed/, { isClosed: false, reason: "its checksum is wrong" }],
  [/Data Error/, { isClosed: false, reason: "its data is damaged" }],
  [/Headers Error|Is not archive|Cannot open the file|^Aborted/, {
    isClosed: false,
    reason: "its headers are damaged",
  }],
];

/** By the path of the file; the archive's own is under the empty path. */
function troublesIn(complaints: string): Map<string, Trouble> {
  const troubles = new Map<string, Trouble>();
  for (const line of complaints.split("\n")) {
    const [, complaint = line, path = ""] = /^ERROR: ([A-Z][^:]*) : (.*)$/.exec(line) ?? [];
    const trouble = COMPLAINTS.find(([pattern]) => pattern.test(complaint))?.[1];
    if (trouble) troubles.getOrInsert(/Missing volume/.test(complaint) ? "" : path, trouble);
  }
  return troubles;
}

/** The part of Emscripten's interface that is used here, which the library's own types leave out. */
interface Program {
  callMain(words: string[]): void;
  FS: {
    createDataFile(...args: [string, null, Uint8Array, canRead: true, canWrite: true, keeps: true]): void;
    write(stream: { fd: number; path: string }, heap: Int8Array, start: number, length: number): number;
  };
}

let compiled: WebAssembly.Module | undefined;

/** A run that fails leaves the program in no known state, so each run has a new one. */
function newProgram(heapBytes: number): Promise<Program> {
  return (createSevenZip as unknown as (options: object) => Promise<Program>)({
    stdin: () => null,
    printErr() {},
    instantiateWasm(
      imports: { env: Record<string, (size: number) => unknown> },
      accept: (instance: WebAssembly.Instance) => void,
    ) {
      const grow = imports.env.emscripten_resize_heap;
      imports.env.emscripten_resize_heap = (size) => size >>> 0 <= heapBytes && grow(size);
      accept(new WebAssembly.Instance(compiled ??= new WebAssembly.Module(wasmBinary), imports));
    },
  });
}

async function run(
  { format, bytes, password = "-" }: Archive,
  words: string[],
  heapBytes: number,
  write: (path: string, piece: Uint8Array) => void,
): Promise<{ printed: string; complaints: string }> {
  const { FS, callMain } = await newProgram(heapBytes);
  FS.createDataFile(INPUT, null, bytes, true, true, true);
  const decoder = new TextDecoder();
  const output = { printed: "", complaints: "" };
  FS.write = ({ fd, path }, heap, start, length) => {
    const piece = new Uint8Array(heap.buffer, start, length);
    if (fd === STDOUT) output.printed += decoder.decode(piece);
    else if (fd === STDERR) output.complaints += decoder.decode(piece);
    else write(path.slice(OUTPUT.length), piece);
    if (output.printed.length + output.complaints.length <= MAX_PRINTED_BYTES) return length;
    throw new FwshError("it lists more files than the limit allows", { status: Status.BadBufferSize });
  };
  // The library takes 7-Zip's exit code for that of the whole process.
  const { exitCode } = Deno;
  try {
    callMain([...words, `-t${format}`, `-p${password}`, "-bsp0", "-sccUTF-8", INPUT]);
  } catch (error) {
    if (error instanceof FwshError) throw error;
    // This build cannot catch C++ exceptions, which 7-Zip throws at damaged headers.
    output.complaints += "\nAborted";
  } finally {
    Deno.exitCode = exitCode;
  }
  return output;
}
