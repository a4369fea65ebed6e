import { FwshError, Status } from "../common/errors.ts";
import { folderOf, isFile, readHostFile } from "../host/files.ts";
import { type EfiProgram, readEfiProgram } from "./efi_program.ts";
import { findOvmf, installCommand } from "./installed.ts";

/** The UEFI Shell, and where it was found. */
export interface UefiShell extends EfiProgram {
  readonly source: string;
}

/** A release archive keeps the shell under this name, beside its Deno. */
export const ARCHIVED_SHELL = "shellx64.efi";

const PACKAGED = [
  "/usr/share/efi-shell-x64/shellx64.efi", // Debian 13, Ubuntu
  "/usr/share/edk2-shell/x64/Shell.efi", // Arch
  "/usr/share/edk2/ovmf/Shell.efi", // Fedora
  "/usr/share/edk2-ovmf/Shell.efi", // Gentoo
  "/usr/share/ovmf/Shell.efi", // openSUSE
];
/** The shell's file in a firmware volume (ShellPkg, Shell.inf). */
const SHELL_FILE = "7c04a583-9e3e-4f1c-ad65-e05268d0b4d1";

/** The shell at `path` if one is given, else the release archive's, else the distribution's package. */
export function findShellFile(path: string | undefined): UefiShell | undefined {
  const source = path ?? [folderOf(Deno.execPath()) + ARCHIVED_SHELL, ...PACKAGED].find(isFile);
  return source === undefined ? undefined : { ...readEfiProgram(source), source };
}

/** As `findShellFile`, else the shell inside the installed OVMF. Throws if there is none. */
export async function requireShell(path: string | undefined): Promise<UefiShell> {
  const file = findShellFile(path);
  if (file) return file;
  const source = findOvmf()?.code;
  if (source) {
    const { extractExecutable } = await import("../image/extract.ts");
    const content = await extractExecutable(readHostFile(source), SHELL_FILE);
    if (content) return { content, architecture: "x64", source };
  }
  throw new FwshError("Cannot make a bootable stick: no UEFI Shell was found", {
    status: Status.NotFound,
    hint: `Name one with --shell Shell.efi, or install OVMF, which holds one: ${installCommand()}`,
  });
}

/** Where firmware looks for a program on removable media. */
export function bootPathOf({ architecture }: EfiProgram): string {
  return `EFI/BOOT/BOOT${architecture.toUpperCase()}.EFI`;
}
