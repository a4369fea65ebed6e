// Keeps what was found in an image under the hash of the image. Any failure here only means doing the work again.
import { cacheDirectory } from "../host/directories.ts";
import { pathIn } from "../host/files.ts";
import type { Variable } from "../variables/store.ts";
import { CacheFolder, identityOf } from "./cache_folder.ts";
import type { ImageContents, ImageOptions } from "./contents.ts";

/** Part of each file's name. Raise it whenever the same image would give different contents. */
export const CACHE_VERSION = 2;
/** The oldest files past this many are removed. An image takes two. */
export const MAX_CACHE_FILES = 64;

/** Each of its files holds JSON. */
export class ImageCache {
  #folder: CacheFolder | undefined;

  constructor(root = cacheDirectory()) {
    this.#folder = root ? new CacheFolder(pathIn(root, "images"), CACHE_VERSION, MAX_CACHE_FILES) : undefined;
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

  async #read<Value>(key: string): Promise<Value | undefined> {
    const json = await this.#folder?.read(key);
    try {
      return json && JSON.parse(new TextDecoder().decode(json));
    } catch {
      return undefined;
    }
  }

  async #write(key: string, value: unknown): Promise<void> {
    await this.#folder?.write(key, new TextEncoder().encode(JSON.stringify(value)));
  }
}

function contentsKey(hash: string, { language = "", member = "" }: ImageOptions): string {
  return JSON.stringify(["contents", hash, language, member]);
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
