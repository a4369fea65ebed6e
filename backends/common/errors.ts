/** EFI status codes without their error bit, as the UEFI Shell shows them (UEFI 2.10, appendix D). */
export const Status = {
  Success: 0x00,
  LoadError: 0x01,
  InvalidParameter: 0x02,
  Unsupported: 0x03,
  BadBufferSize: 0x04,
  BufferTooSmall: 0x05,
  NotReady: 0x06,
  DeviceError: 0x07,
  WriteProtected: 0x08,
  OutOfResources: 0x09,
  VolumeCorrupted: 0x0A,
  VolumeFull: 0x0B,
  NoMedia: 0x0C,
  MediaChanged: 0x0D,
  NotFound: 0x0E,
  AccessDenied: 0x0F,
  NoMapping: 0x11,
  Timeout: 0x12,
  NotStarted: 0x13,
  AlreadyStarted: 0x14,
  Aborted: 0x15,
  IncompatibleVersion: 0x19,
  SecurityViolation: 0x1A,
  /** The shell's SHELL_NOT_EQUAL; EFI calls the same number CRC_ERROR. */
  NotEqual: 0x1B,
} as const;

/** A place in a text. Lines and columns count from 1. */
export interface Span {
  /** The file's name; absent for a typed line. */
  file?: string;
  /** The physical line. */
  line: number;
  /** The first character meant. */
  column: number;
  /** How many characters are meant. */
  length: number;
  /** The line's text, so that a caret can be drawn under it. */
  source?: string;
}

/** What a {@link FwshError} knows besides its message. */
export interface ErrorDetails {
  /** The EFI status; `InvalidParameter` if left out. */
  status?: number;
  /** The remedy. It may span lines, to list candidates. */
  hint?: string;
  /** Where the fault is. */
  span?: Span;
  /** The lower-level error. */
  cause?: unknown;
}

/** A failure that the user can act on. Any other exception is a bug in fwsh. */
export class FwshError extends Error {
  /** The EFI status, whose low byte becomes the exit code. */
  readonly status: number;
  /** The remedy. */
  readonly hint: string | undefined;
  /** Where the fault is. The interpreter fills it in for errors that come from below. */
  span: Span | undefined;

  /** Makes an error from what failed and its details. */
  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.name = "FwshError";
    this.status = details.status ?? Status.InvalidParameter;
    this.hint = details.hint;
    this.span = details.span;
  }
}

/** The errno name of a failed system call, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = error instanceof Error ? (error as { code?: unknown }).code : undefined;
  return typeof code === "string" ? code : undefined;
}

const HOST_FAILURES: Record<string, [reason: string, status: number, hint: string]> = {
  ENOENT: ["no such file or folder", Status.NotFound, "Check the path."],
  ENOTDIR: ["part of the path is not a folder", Status.NotFound, "Check the path."],
  EISDIR: ["it is a folder", Status.InvalidParameter, "Name a file."],
  EACCES: ["permission denied", Status.AccessDenied, "Check who may use it, or choose another place."],
  EPERM: ["not permitted", Status.AccessDenied, "Check its owner and flags, or choose another place."],
  EBUSY: ["another program is using it", Status.AccessDenied, "Close that program, and try again."],
  EROFS: ["the file system is read-only", Status.WriteProtected, "Choose another place."],
  ENOSPC: ["the disk is full", Status.VolumeFull, "Free some space, or choose another place."],
};

/** Turns a failed file operation into a user's error: `hostError("read", path, error)`. */
export function hostError(action: string, path: string, cause: unknown): FwshError {
  if (cause instanceof FwshError) return cause;
  const [reason, status, hint] = HOST_FAILURES[errorCode(cause) ?? ""] ??
    [cause instanceof Error ? cause.message : String(cause), Status.DeviceError, undefined];
  return new FwshError(`Cannot ${action} ${path}: ${reason}`, { status, hint, cause });
}
