// Keeps what was found in an image under the hash of the image. Any failure here only means doing the work again.
import { concatBytes, equalBytes } from "../common/bytes.ts";
import { cacheDirectory } from "../host/directories.ts";
import { pathIn } from "../host/files.ts";
import type { Variable } from "../variables/store.ts";
import type { ImageContents, ImageOptions } from "./contents.ts";

/** Part of each file's name. Raise it whenever the same image would give different contents. */
const CACHE_VERSION = 2;
/** The oldest files past this many are removed. An image takes two. */
export const MAX_CACHE_FILES = 64;

const DIGEST_BYTES = 32;
/** FAT's timestamps are this coarse, so a file this new could change again and look the same. */
const SETTLING_MILLISECONDS = 2000;

async function sha256(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>));
}

export async function hashOf(bytes: Uint8Array): Promise<string> {
  return (await sha256(bytes)).toHex();
}

/** Each of its files holds the SHA-256 of some JSON, then that JSON. */
export class ImageCache {
  #folder: string | undefined;

  constructor(root = cacheDirectory()) {
    this.#folder = root && pathIn(root, "images");
  }

  async contents(hash: string, options: ImageOptions): Promise<ImageContents | undefined> {
    const stored = await this.#read<ImageContents>(contentsKey(hash, options));
    return stored && convertBytes(stored, (text: string) => Uint8Array.fromBase64(text));
  }

  keepContents(hash: string, options: ImageOptions, contents: ImageContents): Promise<void> {
    return this.#write(
      contentsKey(hash, options),
      convertBytes(contents, (bytes: Uint8Array) => bytes.toBase64()),
    );
  }

  /** The hash of a file that has not changed since `keepHash`. As in Git, this saves reading it. */
  async hash(path: string): Promise<string | undefined> {
    const identity = identityOf(path);
    return identity && await this.#read<string>(identity);
  }

  async keepHash(path: string, hash: string): Promise<void> {
    const identity = identityOf(path);
    if (identity) await this.#write(identity, hash);
  }

  async #pathOf(key: string): Promise<string> {
    return pathIn(this.#folder!, `${await hashOf(new TextEncoder().encode(key))}.v${CACHE_VERSION}`);
  }

  async #read<Value>(key: string): Promise<Value | undefined> {
    if (!this.#folder) return undefined;
    try {
      const file = Deno.readFileSync(await this.#pathOf(key));
      const json = file.subarray(DIGEST_BYTES);
      const isSound = equalBytes(await sha256(json), file.subarray(0, DIGEST_BYTES));
      return isSound ? JSON.parse(new TextDecoder().decode(json)) : undefined;
    } catch {
      return undefined;
    }
  }

  async #write(key: string, value: unknown): Promise<void> {
    if (!this.#folder) return;
    const json = new TextEncoder().encode(JSON.stringify(value));
    try {
      // A dump's variables may hold passwords. The digest catches a write that was cut short or raced.
      Deno.mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      Deno.writeFileSync(await this.#pathOf(key), concatBytes([await sha256(json), json]), { mode: 0o600 });
      prune(this.#folder);
    } catch {
      // A read-only or full home is no reason to fail.
    }
  }
}

function contentsKey(hash: string, { language = "", member = "" }: ImageOptions): string {
  return JSON.stringify(["contents", hash, language, member]);
}

/** What any write to a file changes. Undefined unless it was last changed well before this process began. */
function identityOf(path: string): string | undefined {
  try {
    const { isFile, dev, ino, size, mtime, ctime } = Deno.statSync(path);
    const times = [mtime, ctime].map((time) => time?.getTime() ?? Infinity);
    const isSettled = isFile && Math.max(...times) < performance.timeOrigin - SETTLING_MILLISECONDS;
    return isSettled ? ["hash", Deno.realPathSync(path), dev, ino, size, ...times].join(" ") : undefined;
  } catch {
    return undefined;
  }
}

function prune(folder: string): void {
  const newestFirst = Array.from(Deno.readDirSync(folder), ({ name }) => pathIn(folder, name))
    .filter((path) => /\/[0-9a-f]{64}\.v\d+$/.test(path))
    .map((path) => ({ path, time: Deno.statSync(path).mtime?.getTime() ?? 0 }))
    .sort((a, b) => b.time - a.time);
  for (const { path } of newestFirst.slice(MAX_CACHE_FILES)) Deno.removeSync(path);
}

/** Turns every run of bytes to base64, or back. */
function convertBytes<From, To>(contents: ImageContents, convert: (value: From) => To): ImageContents {
  const converted = (value: Uint8Array) => convert(value as From) as Uint8Array;
  const variables = (list: readonly Variable[]) =>
    list.map((each) => ({ ...each, data: converted(each.data) }));
  return {
    ...contents,
    forms: contents.forms.map((each) => ({ ...each, opcodes: converted(each.opcodes) })),
    current: variables(contents.current),
    defaults: variables(contents.defaults),
  };
}
