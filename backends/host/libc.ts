// The two things that Deno has no call for: the immutable flag, and the kind of lock that QEMU takes.
// The numbers are those of Linux on x86-64 and AArch64, the only Linux that Deno runs on.
import { FwshError, Status } from "../common/errors.ts";

const O_RDWR = 2;
const O_CLOEXEC = 0x80000;
const FS_IOC_GETFLAGS = 0x80086601n;
const FS_IOC_SETFLAGS = 0x40086602n;
const FS_IMMUTABLE_FL = 0x10;
const F_OFD_GETLK = 36;
const F_OFD_SETLK = 37;
const F_WRLCK = 1;
const F_UNLCK = 2;
const ERRNO_NAMES: Readonly<Record<number, string>> = { 1: "EPERM", 2: "ENOENT", 13: "EACCES", 30: "EROFS" };

const SYMBOLS = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  ioctl: { parameters: ["i32", "u64", "buffer"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  __errno_location: { parameters: [], result: "pointer" },
} as const;

/** A file opened through libc. Its calls fail as Deno's do, with the errno's name in `code`. */
export class NativeFile {
  #libc: Deno.DynamicLibrary<typeof SYMBOLS>;
  #errno: Deno.UnsafePointerView;
  #descriptor: number;

  constructor(path: string, access: "read" | "write") {
    try {
      this.#libc = Deno.dlopen("libc.so.6", SYMBOLS);
    } catch (cause) {
      throw new FwshError(`Cannot handle ${path} safely without calling the C library`, {
        status: Status.AccessDenied,
        hint: "Give Deno --allow-ffi.",
        cause,
      });
    }
    const { open, __errno_location } = this.#libc.symbols;
    this.#errno = new Deno.UnsafePointerView(__errno_location()!);
    try {
      const flags = O_CLOEXEC | (access === "write" ? O_RDWR : 0);
      this.#descriptor = this.#checked(open(new TextEncoder().encode(path + "\0"), flags));
    } catch (error) {
      this.#libc.close();
      throw error;
    }
  }

  isImmutable(): boolean {
    return (this.#flags()[0] & FS_IMMUTABLE_FL) !== 0;
  }

  setImmutable(isImmutable: boolean): void {
    const flags = this.#flags();
    flags[0] = isImmutable ? flags[0] | FS_IMMUTABLE_FL : flags[0] & ~FS_IMMUTABLE_FL;
    this.#checked(this.#libc.symbols.ioctl(this.#descriptor, FS_IOC_SETFLAGS, flags));
  }

  /** The kind of record lock that another process holds on any byte. A file system without locks has none. */
  foreignLock(): "read" | "write" | undefined {
    const lock = wholeFileLock();
    if (this.#libc.symbols.fcntl(this.#descriptor, F_OFD_GETLK, lock) < 0 || lock[0] === F_UNLCK) {
      return undefined;
    }
    return lock[0] === F_WRLCK ? "write" : "read";
  }

  /** Locks every byte until the file is closed; false if another process holds any. */
  tryLock(): boolean {
    return this.#libc.symbols.fcntl(this.#descriptor, F_OFD_SETLK, wholeFileLock()) === 0 ||
      !this.foreignLock();
  }

  [Symbol.dispose](): void {
    this.#libc.symbols.close(this.#descriptor);
    this.#libc.close();
  }

  #flags(): Int32Array<ArrayBuffer> {
    const flags = new Int32Array(2);
    this.#checked(this.#libc.symbols.ioctl(this.#descriptor, FS_IOC_GETFLAGS, flags));
    return flags;
  }

  #checked(result: number): number {
    if (result >= 0) return result;
    const errno = this.#errno.getInt32();
    throw Object.assign(new Error(`os error ${errno}`), { code: ERRNO_NAMES[errno] });
  }
}

/** A `struct flock` that asks to write from the start to the end. */
function wholeFileLock(): Int16Array<ArrayBuffer> {
  const lock = new Int16Array(16);
  lock[0] = F_WRLCK;
  return lock;
}
