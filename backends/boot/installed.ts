import { FwshError, Status } from "../common/errors.ts";
import { environmentValue } from "../host/directories.ts";
import { folderOf, isFile } from "../host/files.ts";

/** OVMF's two flash images. They belong together: their sizes are fixed when OVMF is built. */
export interface Ovmf {
  readonly code: string;
  /** The empty variable store. */
  readonly variables: string;
}

const IS_WINDOWS = Deno.build.os === "windows";
const QEMU = "qemu-system-x86_64";

/** Builds without Secure Boot, which would refuse the shell and every tool. */
const PACKAGED: readonly [folder: string, code: string, variables: string][] = [
  ["/usr/share/OVMF", "OVMF_CODE_4M.fd", "OVMF_VARS_4M.fd"], // Debian, Ubuntu
  ["/usr/share/edk2/x64", "OVMF_CODE.4m.fd", "OVMF_VARS.4m.fd"], // Arch
  ["/usr/share/edk2/ovmf", "OVMF_CODE.fd", "OVMF_VARS.fd"], // Fedora
  ["/usr/share/qemu", "ovmf-x86_64-4m-code.bin", "ovmf-x86_64-4m-vars.bin"], // openSUSE
  ["/usr/share/OVMF", "OVMF_CODE.fd", "OVMF_VARS.fd"], // Alpine, older Debian
  ["/usr/share/edk2-ovmf", "OVMF_CODE.fd", "OVMF_VARS.fd"], // Gentoo
];

/** The command that installs QEMU and OVMF here. */
export function installCommand(): string {
  if (IS_WINDOWS) return "winget install SoftwareFreedomConservancy.QEMU";
  if (Deno.build.os === "darwin") return "brew install qemu";
  if (isFile("/usr/bin/dnf")) return "sudo dnf install qemu-system-x86 edk2-ovmf";
  if (isFile("/usr/bin/pacman")) return "sudo pacman -S qemu-system-x86 edk2-ovmf";
  if (isFile("/usr/bin/zypper")) return "sudo zypper install qemu-x86 qemu-ovmf-x86_64";
  if (isFile("/sbin/apk")) return "sudo apk add qemu-system-x86_64 ovmf";
  return "sudo apt install qemu-system-x86 ovmf";
}

/** QEMU's path. Throws, with the install command, if there is none. */
export function requireQemu(): string {
  const path = findQemu();
  if (path) return path;
  throw new FwshError(`Cannot start a virtual machine: ${QEMU} is not on PATH`, {
    status: Status.NotFound,
    hint: `Install QEMU and OVMF: ${installCommand()}`,
  });
}

/** As `findOvmf`, but throws, with the install command, if there is none. */
export function requireOvmf(): Ovmf {
  const ovmf = findOvmf();
  if (ovmf) return ovmf;
  throw new FwshError("Cannot start a virtual machine: the OVMF firmware was not found", {
    status: Status.NotFound,
    hint: `Install QEMU and OVMF: ${installCommand()}\nOr set FWSH_OVMF to the folder that holds it.`,
  });
}

/** The OVMF in `$FWSH_OVMF` if that is set; else the distribution's, or the one that comes with QEMU. */
export function findOvmf(): Ovmf | undefined {
  const chosen = environmentValue("FWSH_OVMF");
  const places = [...PACKAGED, ...besideQemu()];
  return places
    .map(([folder, code, variables]) => ({
      code: `${chosen ?? folder}/${code}`,
      variables: `${chosen ?? folder}/${variables}`,
    }))
    .find(({ code, variables }) => isFile(code) && isFile(variables));
}

/** Homebrew, Windows, Nix and builds from source keep QEMU's own copy near the program. */
function besideQemu(): typeof PACKAGED {
  const qemu = findQemu();
  const programs = qemu ? folderOf(Deno.realPathSync(qemu)) : "/usr/bin/";
  return [`${programs}../share/qemu`, `${programs}share`]
    .map((folder) => [folder, "edk2-x86_64-code.fd", "edk2-i386-vars.fd"]);
}

function findQemu(): string | undefined {
  const folders = (environmentValue("PATH") ?? "").split(IS_WINDOWS ? ";" : ":").filter(Boolean);
  // QEMU's Windows installer leaves PATH alone.
  if (IS_WINDOWS) folders.push(`${environmentValue("ProgramFiles")}\\qemu`);
  return folders.map((folder) => `${folder}/${QEMU}${IS_WINDOWS ? ".exe" : ""}`).find(isFile);
}
