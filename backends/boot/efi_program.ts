import { viewOf } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { readHostFile } from "../host/files.ts";

export type Architecture = "x64" | "aa64";

export interface EfiProgram {
  readonly content: Uint8Array;
  readonly architecture: Architecture;
}

/** The UEFI Shell is about 1 MiB. */
const MAX_PROGRAM_BYTES = 32 * 1024 * 1024;
/** The PE format's machine types. */
const MACHINES: Record<number, Architecture> = { 0x8664: "x64", 0xAA64: "aa64" };
const EFI_APPLICATION = 10;

/** Reads a program that the user named, and refuses whatever firmware could not start. */
export function readEfiProgram(path: string): EfiProgram {
  return efiProgramOf(path, readHostFile(path, MAX_PROGRAM_BYTES));
}

export function isEfiApplication(content: Uint8Array): boolean {
  const view = viewOf(content);
  const header = content.length >= 0x40 && view.getUint16(0, true) === 0x5A4D
    ? view.getUint32(0x3C, true)
    : Infinity;
  return header + 0x5E <= content.length && view.getUint32(header, true) === 0x4550 &&
    view.getUint16(header + 0x5C, true) === EFI_APPLICATION;
}

/** As `readEfiProgram`, for bytes at hand. */
export function efiProgramOf(path: string, content: Uint8Array): EfiProgram {
  if (!isEfiApplication(content)) {
    throw new FwshError(`Cannot use ${path}: it is not an EFI application`, {
      hint: "Name the .efi file itself, not an archive or a web page.",
    });
  }
  const view = viewOf(content), header = view.getUint32(0x3C, true);
  const architecture = MACHINES[view.getUint16(header + 4, true)];
  if (architecture) return { content, architecture };
  throw new FwshError(`Cannot use ${path}: it is for neither x64 nor AArch64`, {
    status: Status.Unsupported,
    hint: "Most machines need the x64 build.",
  });
}
