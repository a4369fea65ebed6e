import type { Architecture } from "../../backends/boot/efi_program.ts";
import type { Files } from "../../backends/boot/files.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { count, oneLine } from "../../backends/common/text.ts";
import { loadScript, type Script } from "../../lang/syntax/script.ts";
import { readHeader } from "../../lang/generated/header.ts";
import { asShellWord } from "../../lang/syntax/words.ts";
import { PAYLOAD_OPTIONS, payloadFor } from "../payload.ts";
import type { Invocation, Subcommand } from "./subcommand.ts";

const SECURE_BOOT =
  "Turn Secure Boot off in the firmware's setup first: it refuses the UEFI Shell, which is unsigned.\n" +
  "With BitLocker, suspend it or have the recovery key at hand before you do.";

export default {
  name: "stick",
  usage: "stick SCRIPT DIR [ARG...]\nstick --capture DIR",
  summary: "Lays out a bootable stick that runs a script, or that captures a machine's variables.",
  help: "DIR is the root of a FAT stick, any other folder, or a new disk image if it ends in .img. " +
    "Nothing that is there is overwritten.",
  options: {
    ...PAYLOAD_OPTIONS,
    capture: {
      summary: "Makes a stick that changes nothing, and saves every variable and the SMBIOS identity.",
    },
    "no-pause": { summary: "Lets the stick run without waiting for a key." },
  },
  async run(invocation) {
    const { operands } = invocation, captures = invocation.has("capture");
    if (captures ? operands.length !== 1 : operands.length < 2) {
      throw new FwshError(
        captures ? "stick --capture takes one folder and no script" : "stick needs a script and a folder",
        {
          hint: "Usage: fwsh stick SCRIPT DIR [ARG...], or fwsh stick --capture DIR",
        },
      );
    }
    const destination = operands[captures ? 0 : 1];
    const { bootPathOf, requireShell } = await import("../../backends/boot/uefi_shell.ts");
    const { isImageName, writeStick } = await import("../../backends/boot/write_stick.ts");
    const { CAPTURE_FOLDER, capturer } = await import("../../backends/boot/startup.ts");
    const { merged } = await import("../../backends/boot/files.ts");

    const shell = await requireShell(invocation.value("shell"));
    const waits = !invocation.has("no-pause");
    const own = captures ? capturer(waits) : await scriptFiles(invocation, shell.architecture, waits);
    const files = merged(own, new Map([[bootPathOf(shell), shell.content]]));
    await writeStick(destination, files, invocation.has("check"));

    for (const [path, { length }] of files) {
      invocation.report({ kind: "record", record: "file", text: oneLine(path), path, size: length });
    }
    const lines = invocation.has("check") ? [`--check: ${destination} was not written.`] : [
      `Made ${destination}, with the UEFI Shell from ${shell.source}.`,
      isImageName(destination)
        ? "Write it to a whole stick with dd, Rufus or Etcher, and choose that in the boot menu."
        : "These files belong in the root of a FAT stick. Choose it in the boot menu.",
      SECURE_BOOT,
      ...captures ? [`Afterwards, open the result with --backend sim:STICK/${CAPTURE_FOLDER}.`] : [],
    ];
    invocation.report({ kind: "note", severity: "note", message: lines.join("\n") });
    return 0;
  },
} satisfies Subcommand as Subcommand;

async function scriptFiles(
  invocation: Invocation,
  architecture: Architecture,
  waitsForKey: boolean,
): Promise<Files> {
  const [path, , ...args] = invocation.operands;
  const { launcher } = await import("../../backends/boot/startup.ts");
  const { merged } = await import("../../backends/boot/files.ts");
  // The stick goes to a real machine, so the demo serves it only when asked for by name.
  const catalog = await invocation.catalog();
  const store = invocation.has("backend") ? (await invocation.session()).shell.stage.store : undefined;
  const { files, script, undo, changes } = await payloadFor(invocation, path, {
    catalog,
    store,
    architecture,
  });
  await vet(invocation, loadScript(script, files.get(script)!), files, args.length);
  return merged(files, launcher({ script, undo, changes, waitsForKey, args: args.map(asShellWord) }));
}

/** Nobody can debug the script where it is going, so what is sure to fail there is caught here. */
async function vet(
  invocation: Invocation,
  script: Script,
  files: Files,
  argumentCount: number,
): Promise<void> {
  const { refuseToShip } = await import("../../lang/session/check.ts");
  if (!invocation.has("force")) await refuseToShip(script, files);
  const header = readHeader(script);
  if (header && header.argumentCount > argumentCount) {
    const passed = count(argumentCount, "argument");
    const message = `The stick passes ${passed} to a script that takes more. Usage: ${header.usage}`;
    invocation.report({ kind: "note", severity: "warning", message });
  }
}
