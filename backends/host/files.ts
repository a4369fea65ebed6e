import { errorCode, FwshError, hostError, Status } from "../common/errors.ts";

/** Larger than any flash image or vendor updater. */
export const MAX_FILE_BYTES = 512 * 1024 * 1024;

/** Reads a whole file, pipe or device, refusing one of more than `limit` bytes. */
export function readHostFile(path: string, limit = MAX_FILE_BYTES): Uint8Array {
  try {
    using file = Deno.openSync(path);
    return readAll(file, path, limit, file.statSync().size);
  } catch (error) {
    throw hostError("read", path, error);
  }
}

/** Reads a stream to its end. `expected` is only a guess, since pipes and sysfs report no true size. */
export function readAll(
  source: { readSync(buffer: Uint8Array): number | null },
  name: string,
  limit: number,
  expected = 0,
): Uint8Array {
  let buffer = new Uint8Array(expected > limit ? 0 : Math.max(expected + 1, 16384));
  let length = 0;
  while (expected <= limit && length <= limit) {
    if (length === buffer.length) {
      buffer = new Uint8Array(buffer.buffer.transfer(Math.min(2 * length, limit + 1)));
    }
    const read = source.readSync(buffer.subarray(length));
    if (read === null) return buffer.subarray(0, length);
    length += read;
  }
  throw new FwshError(`Cannot read ${name}: it is larger than the limit of ${limit / 1024 / 1024} MiB`, {
    status: Status.BadBufferSize,
    hint: "Check that it is the right file.",
  });
}

export function writeAll(target: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += target.writeSync(bytes.subarray(written));
}

/**
 * Replaces a file so that a crash or a full disk leaves the old content or the new, never a part.
 * It follows a link, keeps the mode and owner, and syncs the file and its folder.
 */
export function writeHostFile(path: string, content: Uint8Array | string): void {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  try {
    const old = statIfPresent(path);
    // A device or pipe cannot be replaced, and must not be.
    if (old && !old.isFile) return Deno.writeFileSync(path, bytes, { create: false });
    replaceFile(old ? Deno.realPathSync(path) : path, bytes, old);
  } catch (error) {
    throw hostError("write", path, error);
  }
}

export function statIfPresent(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return undefined;
    throw hostError("read", path, error);
  }
}

/** Whether a path leads to a plain file. One that cannot be examined does not. */
export function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

function replaceFile(path: string, bytes: Uint8Array, old: Deno.FileInfo | undefined): void {
  const temporary = `${path}.${Math.random().toString(36).slice(2, 10)}.tmp`;
  const file = Deno.openSync(temporary, { write: true, createNew: true, mode: old ? 0o600 : 0o666 });
  try {
    try {
      writeAll(file, bytes);
      if (old) copyOwnership(old, temporary);
      file.syncSync();
    } finally {
      file.close();
    }
    Deno.renameSync(temporary, path);
  } catch (error) {
    Deno.removeSync(temporary);
    throw error;
  }
  syncFolder(folderOf(path));
}

function copyOwnership(old: Deno.FileInfo, path: string): void {
  if (Deno.build.os === "windows") return;
  const now = Deno.statSync(path);
  if (now.uid !== old.uid || now.gid !== old.gid) Deno.chownSync(path, old.uid, old.gid);
  if (old.mode !== null) Deno.chmodSync(path, old.mode & 0o7777);
}

/** Makes a rename or a new file durable, where the system can. */
export function syncFolder(path: string): void {
  try {
    using folder = Deno.openSync(path);
    folder.syncSync();
  } catch {
    // Windows and some file systems cannot sync a folder; the file itself is already synced.
  }
}

const LAST_PART = Deno.build.os === "windows" ? /[^\\/]*$/ : /[^/]*$/;

/** The folder of a host path, with its trailing separator. */
export function folderOf(path: string): string {
  return path.replace(LAST_PART, "") || "./";
}

export function baseNameOf(path: string): string {
  return LAST_PART.exec(path)![0];
}
