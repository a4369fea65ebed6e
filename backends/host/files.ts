import { errorCode, FwshError, hostError, Status } from "../common/errors.ts";

export const IS_WINDOWS: boolean = Deno.build.os === "windows";
export const SEPARATOR: string = IS_WINDOWS ? "\\" : "/";

/** Larger than any flash image or vendor updater. */
export const MAX_FILE_BYTES = 512 * 1024 * 1024;

/** Reads a whole file, pipe or device, refusing one of more than `limit` bytes. */
export function readHostFile(path: string, limit = MAX_FILE_BYTES): Uint8Array {
  refuseDevice("read", path);
  if (isDevicePath(path)) return new Uint8Array();
  try {
    using file = Deno.openSync(path);
    return readAll(file, path, limit, file.statSync().size);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** Of Windows's devices only `NUL` serves as a file, an empty one. */
export function refuseDevice(action: string, path: string): void {
  if (!isDevicePath(path) || isNullDevice(path)) return;
  throw new FwshError(`Cannot ${action} ${path}: Windows keeps that name for a device`, {
    hint: "Choose another name.",
  });
}

/** Windows refuses a folder as it would a file that is not permitted. */
function fileError(action: string, path: string, error: unknown): FwshError {
  const isFolder = IS_WINDOWS && errorCode(error) !== undefined && statIfPresent(path)?.isDirectory;
  return hostError(action, path, isFolder ? Object.assign(new Error(), { code: "EISDIR" }) : error);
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
  refuseDevice("write", path);
  if (isDevicePath(path)) return;
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  try {
    const old = statIfPresent(path);
    // A device or pipe cannot be replaced, and must not be.
    if (old && !old.isFile) return Deno.writeFileSync(path, bytes, { create: false });
    replaceFile(old ? Deno.realPathSync(path) : path, bytes, old);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

export function statIfPresent(path: string): Deno.FileInfo | undefined {
  // Windows cannot examine a device.
  if (isDevicePath(path)) return undefined;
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
    renameOver(temporary, path);
  } catch (error) {
    Deno.removeSync(temporary);
    throw error;
  }
  syncFolder(folderOf(path));
}

/** Windows refuses while another program, such as a virus scanner or a second fwsh, is reading either file. */
function renameOver(from: string, to: string): void {
  for (let triesLeft = IS_WINDOWS ? 100 : 0;; triesLeft--) {
    try {
      return Deno.renameSync(from, to);
    } catch (error) {
      if (triesLeft === 0 || !["EACCES", "EPERM", "EBUSY"].includes(errorCode(error) ?? "")) throw error;
      sleepSync(10);
    }
  }
}

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function copyOwnership(old: Deno.FileInfo, path: string): void {
  if (IS_WINDOWS) return;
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

/** On Windows a drive ends a folder too: `C:rel.json` lies in the current folder of `C:`. */
const LAST_PART = IS_WINDOWS ? /(?:(?<=^[a-z]:)|(?!^[a-z]:|(?<=^[a-z]):))[^\\/]*$/i : /[^/]*$/;

/** The folder of a host path, with its trailing separator. */
export function folderOf(path: string): string {
  return path.replace(LAST_PART, "") || `.${SEPARATOR}`;
}

export function baseNameOf(path: string): string {
  return LAST_PART.exec(path)![0];
}

/** The host path of `name`, which may hold `/`, in a folder. It has the host's separator throughout. */
export function pathIn(folder: string, name: string): string {
  const path = baseNameOf(folder) === "" ? folder + name : `${folder}/${name}`;
  return IS_WINDOWS ? path.replaceAll("/", "\\") : path;
}

/** Whether Windows takes a name for a device, in any folder and with any extension. */
export function isWindowsDevice(name: string): boolean {
  return /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i.test(name);
}

function isDevicePath(path: string): boolean {
  return IS_WINDOWS && isWindowsDevice(baseNameOf(path));
}

/** Whether a path is Windows's `NUL` or POSIX's `/dev/null`. */
export function isNullDevice(path: string): boolean {
  return IS_WINDOWS ? /^(\\\\\.\\)?nul:?$/i.test(path) : path === "/dev/null";
}

/** A path, or other text, as one word of a command that a hint offers for sh, cmd or PowerShell. */
export function hostShellWord(text: string): string {
  if (IS_WINDOWS) return /^[\w.:\\/-]+$/.test(text) ? text : `"${text}"`;
  return /^[\w.:/=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
