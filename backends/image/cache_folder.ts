// A private, bounded folder of what can be worked out again. Any failure here only means doing that work.
import { concatBytes, equalBytes } from "../common/bytes.ts";
import { pathIn } from "../host/files.ts";

const DIGEST_BYTES = 32;
/** FAT's timestamps are this coarse, so a file this new could change again and look the same. */
const SETTLING_MILLISECONDS = 2000;

async function sha256(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>));
}

export async function hashOf(bytes: Uint8Array): Promise<string> {
  return (await sha256(bytes)).toHex();
}

/** What any write to a file changes. Undefined unless it was last changed well before this process began. */
export function identityOf(path: string): string | undefined {
  try {
    const { isFile, dev, ino, size, mtime, ctime } = Deno.statSync(path);
    const times = [mtime, ctime].map((time) => time?.getTime() ?? Infinity);
    const isSettled = isFile && Math.max(...times) < performance.timeOrigin - SETTLING_MILLISECONDS;
    return isSettled ? ["hash", Deno.realPathSync(path), dev, ino, size, ...times].join(" ") : undefined;
  } catch {
    return undefined;
  }
}

/** Several times as fast as `readFileSync`, which copies. If the read falls short, the digest tells. */
function readAtOnce(path: string): Uint8Array {
  using file = Deno.openSync(path);
  const bytes = new Uint8Array(file.statSync().size);
  file.readSync(bytes);
  return bytes;
}

/** Each file is named for its key and the version, and holds the SHA-256 of its content, then that content. */
export class CacheFolder {
  readonly #path: string;
  readonly #version: number;
  readonly #maxFiles: number;

  /** The oldest files past `maxFiles` are removed, whatever their version. */
  constructor(path: string, version: number, maxFiles: number) {
    this.#path = path;
    this.#version = version;
    this.#maxFiles = maxFiles;
  }

  async read(key: string): Promise<Uint8Array | undefined> {
    try {
      const file = readAtOnce(await this.#pathOf(key));
      const content = file.subarray(DIGEST_BYTES);
      return equalBytes(await sha256(content), file.subarray(0, DIGEST_BYTES)) ? content : undefined;
    } catch {
      return undefined;
    }
  }

  async write(key: string, content: Uint8Array): Promise<void> {
    try {
      // A dump's variables may hold passwords. The digest catches a write that was cut short or raced.
      Deno.mkdirSync(this.#path, { recursive: true, mode: 0o700 });
      Deno.writeFileSync(await this.#pathOf(key), concatBytes([await sha256(content), content]), {
        mode: 0o600,
      });
      this.#prune();
    } catch {
      // A read-only or full home is no reason to fail.
    }
  }

  async #pathOf(key: string): Promise<string> {
    return pathIn(this.#path, `${await hashOf(new TextEncoder().encode(key))}.v${this.#version}`);
  }

  #prune(): void {
    const newestFirst = Array.from(Deno.readDirSync(this.#path), ({ name }) => name)
      .filter((name) => /^[0-9a-f]{64}\.v\d+$/.test(name)).map((name) => pathIn(this.#path, name))
      .map((path) => ({ path, time: Deno.statSync(path).mtime?.getTime() ?? 0 }))
      .sort((a, b) => b.time - a.time);
    for (const { path } of newestFirst.slice(this.#maxFiles)) Deno.removeSync(path);
  }
}
