import { FwshError, hostError, Status } from "../common/errors.ts";
import { sleepSync } from "./files.ts";

/** A commit takes well under a second, so a lock held this long is stuck. */
const LOCK_WAIT_SECONDS = 60;

/**
 * Runs `work` while holding `flock` on a folder, which outlives the files that are replaced in it and leaves
 * nothing behind. Where a folder cannot be locked (Windows, NFS), the file `fallback` is made and locked.
 */
export function whileLocked<T>(folder: string, fallback: string | undefined, work: () => T): T {
  let lock: Deno.FsFile;
  try {
    lock = acquire(folder, { read: true });
  } catch (error) {
    if (error instanceof FwshError || fallback === undefined) throw hostError("lock", folder, error);
    try {
      lock = acquire(fallback, { write: true, create: true });
    } catch (error) {
      throw hostError("lock", fallback, error);
    }
  }
  using _held = lock;
  return work();
}

function acquire(path: string, options: Deno.OpenOptions): Deno.FsFile {
  const file = Deno.openSync(path, options);
  try {
    const deadline = performance.now() + 1000 * LOCK_WAIT_SECONDS;
    while (!file.tryLockSync(true)) {
      if (performance.now() > deadline) {
        throw new FwshError(`Another process has kept ${path} locked for ${LOCK_WAIT_SECONDS} seconds`, {
          status: Status.Timeout,
          hint: "Nothing was written. Wait for the other fwsh to end, and try again.",
        });
      }
      sleepSync(5);
    }
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}
