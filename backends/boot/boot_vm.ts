import { readHostFile } from "../host/files.ts";
import { temporaryFolder } from "../host/temporary_folder.ts";
import type { MachineIdentity } from "../variables/store.ts";
import type { Architecture } from "./efi_program.ts";
import { makeFatImage, readFatImage } from "./fat_image.ts";
import type { Files } from "./files.ts";
import { requireOvmf, requireQemu } from "./installed.ts";
import { type Ending, type QemuOptions, runQemu } from "./qemu.ts";

export interface BootOptions extends QemuOptions {
  /** What `FS0:` holds. Its `startup.nsh` runs, and should end with `reset -s`. */
  files: Files;
  /** OVMF's variable store; an empty one if left out. */
  flash?: Uint8Array;
  /** What SMBIOS is to say. */
  identity?: MachineIdentity;
  /** x64 if left out. An AArch64 machine is always emulated. */
  architecture?: Architecture;
  /** The disk refuses every write. */
  readOnly?: boolean;
}

/** The machine after it stopped. */
export interface BootResult {
  ending: Ending;
  /** Everything printed, without escape sequences, with lines ending in LF. */
  console: string;
  files: Files;
  flash: Uint8Array;
}

const MACHINES = {
  x64: ["-machine", "q35", "-m", "256"],
  aa64: ["-machine", "virt", "-cpu", "cortex-a57", "-m", "256"],
};

/** Boots real EDK2 firmware in QEMU, with no network and one disk. Nothing is left on the host. */
export async function bootFirmware(options: BootOptions): Promise<BootResult> {
  const { architecture = "x64", readOnly, emulate } = options;
  const qemu = requireQemu(architecture), ovmf = requireOvmf(architecture);
  const disk = await makeFatImage(options.files);
  const flash = options.flash ?? readHostFile(ovmf.variables);
  using folder = temporaryFolder();
  const diskPath = folder.write("disk.img", disk), flashPath = folder.write("variables.fd", flash);
  const { ending, console } = await runQemu(qemu, [
    ...MACHINES[architecture],
    ...["-drive", `if=pflash,format=raw,readonly=on,file=${optionText(ovmf.code)}`],
    ...["-drive", `if=pflash,format=raw,cache=unsafe,file=${optionText(flashPath)}`],
    ...[
      "-drive",
      `if=virtio,format=raw,cache=unsafe,readonly=${readOnly ? "on" : "off"},file=${optionText(diskPath)}`,
    ],
    ...smbiosArguments(options.identity ?? {}),
  ], { ...options, emulate: emulate || architecture !== "x64" });
  return {
    ending,
    console,
    files: await readFatImage(readHostFile(diskPath)),
    flash: readHostFile(flashPath),
  };
}

function smbiosArguments({ board, biosVersion }: MachineIdentity): string[] {
  return [
    ...biosVersion ? ["-smbios", `type=0,vendor=fwsh,version=${optionText(biosVersion)}`] : [],
    ...board ? ["-smbios", `type=2,manufacturer=fwsh,product=${optionText(board)}`] : [],
  ];
}

/** A single comma would start another of QEMU's options. */
function optionText(text: string): string {
  return text.replaceAll(",", ",,").replaceAll("\0", "");
}
