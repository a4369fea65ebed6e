import { FwshError, Status } from "../common/errors.ts";
import { environmentValue } from "../host/directories.ts";
import { folderOf, IS_WINDOWS, isFile, pathIn } from "../host/files.ts";
import type { Architecture } from "./efi_program.ts";

/** A virtual machine's two flash images. They belong together: their sizes are fixed when they are built. */
export interface Ovmf {
  readonly code: string;
  /** The empty variable store. */
  readonly variables: string;
}

type Places = readonly [folder: string, code: string, variables: string][];

const QEMU = { x64: "qemu-system-x86_64", aa64: "qemu-system-aarch64" };

/** What the firmware of each kind of virtual machine is called. */
export const FIRMWARE_NAMES = { x64: "OVMF", aa64: "AAVMF" };

/** Builds without Secure Boot, which would refuse the shell and every tool. */
const PACKAGED: Places = [
  ["/usr/share/OVMF", "OVMF_CODE_4M.fd", "OVMF_VARS_4M.fd"], // Debian, Ubuntu
  ["/usr/share/edk2/x64", "OVMF_CODE.4m.fd", "OVMF_VARS.4m.fd"], // Arch
  ["/usr/share/edk2/ovmf", "OVMF_CODE.fd", "OVMF_VARS.fd"], // Fedora
  ["/usr/share/qemu", "ovmf-x86_64-4m-code.bin", "ovmf-x86_64-4m-vars.bin"], // openSUSE
  ["/usr/share/OVMF", "OVMF_CODE.fd", "OVMF_VARS.fd"], // Alpine, older Debian
  ["/usr/share/edk2-ovmf", "OVMF_CODE.fd", "OVMF_VARS.fd"], // Gentoo
];

const PACKAGED_FOR_ARM: Places = [
  ["/usr/share/AAVMF", "AAVMF_CODE.fd", "AAVMF_VARS.fd"], // Debian, Ubuntu, Fedora, Alpine
  ["/usr/share/edk2/aarch64", "QEMU_CODE.fd", "QEMU_VARS.fd"], // Arch
  ["/usr/share/qemu", "aavmf-aarch64-code.bin", "aavmf-aarch64-vars.bin"], // openSUSE
];

/** Each package manager, its command, and the packages for x64 and for AArch64. */
const INSTALLERS = [
  ["/usr/bin/dnf", "dnf install", "qemu-system-x86 edk2-ovmf", "qemu-system-aarch64 edk2-aarch64"],
  ["/usr/bin/pacman", "pacman -S", "qemu-system-x86 edk2-ovmf", "qemu-system-aarch64 edk2-aarch64"],
  ["/usr/bin/zypper", "zypper install", "qemu-x86 qemu-ovmf-x86_64", "qemu-arm qemu-uefi-aarch64"],
  ["/sbin/apk", "apk add", "qemu-system-x86_64 ovmf", "qemu-system-aarch64 aavmf"],
  ["/usr/bin/apt", "apt install", "qemu-system-x86 ovmf", "qemu-system-arm qemu-efi-aarch64"],
];

/** The command that installs QEMU and its firmware here. */
export function installCommand(architecture: Architecture = "x64"): string {
  if (IS_WINDOWS) return "winget install SoftwareFreedomConservancy.QEMU";
  if (Deno.build.os === "darwin") return "brew install qemu";
  const [, command, x64, aa64] = INSTALLERS.find(([program]) => isFile(program)) ?? INSTALLERS.at(-1)!;
  return `sudo ${command} ${{ x64, aa64 }[architecture]}`;
}

function installHint(architecture: Architecture): string {
  return `Install QEMU and ${FIRMWARE_NAMES[architecture]}: ${installCommand(architecture)}`;
}

/** QEMU's path. Throws, with the install command, if there is none. */
export function requireQemu(architecture: Architecture = "x64"): string {
  const path = findQemu(architecture);
  if (path) return path;
  throw new FwshError(`Cannot start a virtual machine: ${QEMU[architecture]} is not on PATH`, {
    status: Status.NotFound,
    hint: installHint(architecture),
  });
}

/** As `findOvmf`, but throws, with the install command, if there is none. */
export function requireOvmf(architecture: Architecture = "x64"): Ovmf {
  const ovmf = findOvmf(architecture);
  if (ovmf) return ovmf;
  throw new FwshError(
    `Cannot start a virtual machine: the ${FIRMWARE_NAMES[architecture]} firmware was not found`,
    {
      status: Status.NotFound,
      hint: `${installHint(architecture)}\nOr set FWSH_${
        FIRMWARE_NAMES[architecture]
      } to the folder that holds it.`,
    },
  );
}

/** The firmware in `$FWSH_OVMF` or `$FWSH_AAVMF` if that is set; else the distribution's, or QEMU's own. */
export function findOvmf(architecture: Architecture = "x64"): Ovmf | undefined {
  const chosen = environmentValue(`FWSH_${FIRMWARE_NAMES[architecture]}`);
  const places = [...architecture === "x64" ? PACKAGED : PACKAGED_FOR_ARM, ...besideQemu(architecture)];
  return places
    .map(([folder, code, variables]) => ({
      code: pathIn(chosen ?? folder, code),
      variables: pathIn(chosen ?? folder, variables),
    }))
    .find(({ code, variables }) => isFile(code) && isFile(variables));
}

/** Homebrew, Windows, Nix and builds from source keep QEMU's own copy near the program. */
function besideQemu(architecture: Architecture): Places {
  const qemu = findQemu(architecture);
  const programs = qemu ? folderOf(Deno.realPathSync(qemu)) : "/usr/bin/";
  const [code, variables] = architecture === "x64" ? ["x86_64", "i386"] : ["aarch64", "arm"];
  return [`${programs}../share/qemu`, `${programs}share`]
    .map((folder) => [folder, `edk2-${code}-code.fd`, `edk2-${variables}-vars.fd`]);
}

function findQemu(architecture: Architecture): string | undefined {
  const folders = (environmentValue("PATH") ?? "").split(IS_WINDOWS ? ";" : ":").filter(Boolean);
  // QEMU's Windows installer leaves PATH alone.
  if (IS_WINDOWS) folders.push(`${environmentValue("ProgramFiles")}\\qemu`);
  return folders.map((folder) => pathIn(folder, QEMU[architecture] + (IS_WINDOWS ? ".exe" : ""))).find(
    isFile,
  );
}
