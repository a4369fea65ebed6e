import { FwshError } from "../common/errors.ts";
import { decodeLatin1 } from "../common/text.ts";
import { folderOf, isFile, readHostFile } from "../host/files.ts";
import { type EfiProgram, efiProgramOf, isEfiApplication } from "./efi_program.ts";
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
/** The shell's file in a firmware volume: ShellPkg's, and the EFI Shell's, under which vendors put either. */
const SHELL_FILES = ["7c04a583-9e3e-4f1c-ad65-e05268d0b4d1", "c57ad6b7-0515-40a8-9d21-551652854e37"];

/** The shell that the user named: the program itself, or a firmware image that holds it. */
export async function readShell(source: string): Promise<UefiShell> {
  const bytes = readHostFile(source);
  const content = isEfiApplication(bytes) ? bytes : await shellIn(bytes);
  if (content) return { ...efiProgramOf(source, content), source };
  throw new FwshError(
    `Cannot use ${source}: it is not an EFI application, nor a firmware image that holds a shell`,
    {
      hint: "Name the shell's .efi file, or an image such as OVMF_CODE.fd. Many BIOSes hold no shell.",
    },
  );
}

/** The release archive's shell, or else the distribution's package, if there is one. */
export async function packagedShell(): Promise<UefiShell | undefined> {
  const source = [folderOf(Deno.execPath()) + ARCHIVED_SHELL, ...PACKAGED].find(isFile);
  return source === undefined ? undefined : await readShell(source);
}

/** As `packagedShell`, or else the shell inside the installed OVMF. */
export async function installedShell(): Promise<UefiShell | undefined> {
  const packaged = await packagedShell(), source = findOvmf()?.code;
  if (packaged || !source) return packaged;
  const content = await shellIn(readHostFile(source));
  return content && { content, architecture: "x64", source };
}

/** Whether a program is a shell of any age. Each holds the name of the script that it starts with. */
export function isShell(program: Uint8Array): boolean {
  return holdsText(program, "startup.nsh");
}

/**
 * Whether a shell must find its `startup.nsh` in the root. Those before 2017 quit if one lies beside them. They
 * carry no date, so this goes by a variable that came in 2018.
 */
export function startsOnlyFromRoot(shell: Uint8Array): boolean {
  return isShell(shell) && !holdsText(shell, "homefilesystem") && !holdsText(shell, "fwsh.efi");
}

function holdsText(program: Uint8Array, text: string): boolean {
  return decodeLatin1(program).replaceAll("\0", "").includes(text);
}

/** How to get a shell. */
export function shellHint(): string {
  return `Name one with --shell Shell.efi, or install OVMF, which holds one: ${installCommand()}`;
}

async function shellIn(image: Uint8Array): Promise<Uint8Array | undefined> {
  const { extractExecutable } = await import("../image/extract.ts");
  return await extractExecutable(image, ...SHELL_FILES);
}

/** Where firmware looks for a program on removable media. */
export function bootPathOf({ architecture }: Pick<EfiProgram, "architecture">): string {
  return `EFI/BOOT/BOOT${architecture.toUpperCase()}.EFI`;
}
