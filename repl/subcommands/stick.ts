import { FwshError, Status } from "../../backends/common/errors.ts";
import { oneLine } from "../../backends/common/text.ts";
import { baseNameOf, statIfPresent } from "../../backends/host/files.ts";
import type { Stick } from "../../lang/deploy/stick.ts";
import { SCRIPT_FILE } from "../../lang/syntax/script.ts";
import { asShellWord } from "../../lang/syntax/words.ts";
import { PAYLOAD_OPTIONS, payloadFor, shellFor } from "../payload.ts";
import { type Invocation, type Subcommand, THE_SESSION } from "./subcommand.ts";

const SHOWN_CHANGES = 12;

const SECURE_BOOT =
  "Turn Secure Boot off in the firmware's setup first: it refuses the stick's programs, which are unsigned.\n" +
  "With BitLocker, suspend it or have the recovery key at hand before you do.";

export default {
  name: "stick",
  usage: "stick SCRIPT DIR [ARG...]\nstick --capture DIR",
  summary: "Lays out a bootable stick that runs a script, or that captures a machine's variables.",
  help: "DIR is the root of a FAT stick, any other folder, or a disk image if it ends in .img. " +
    "On a stick that fwsh made, it updates or adds the script, and keeps backups, captures and other people's " +
    "files. With --catalog the settings' names go along.",
  options: {
    ...PAYLOAD_OPTIONS,
    capture: {
      summary: "Makes a stick that changes nothing, and saves every variable and the SMBIOS identity.",
    },
    "no-pause": { summary: "Lets the stick run without waiting for a key." },
    "no-shell": { summary: "Lets the stick start fwsh.efi itself, without a UEFI Shell." },
  },
  async run(invocation) {
    const { operands } = invocation, captures = invocation.has("capture");
    if (captures ? operands.length !== 1 : operands.length < 2) {
      throw new FwshError(
        captures ? "stick --capture takes one folder and no script" : "stick needs a script and a folder",
        { hint: "Usage: fwsh stick SCRIPT DIR [ARG...], or fwsh stick --capture DIR" },
      );
    }
    if (!captures) await refuseMisplacedFolder(invocation);
    if (invocation.has("no-shell") && invocation.has("shell")) {
      throw new FwshError("--shell and --no-shell contradict each other", { hint: "Give one of them." });
    }
    const { makeStick } = await import("../../lang/deploy/stick.ts");
    const destination = operands[captures ? 0 : 1], args = operands.slice(2).map(asShellWord);
    // The stick goes to a real machine, so the demo serves it only when asked for by name.
    const catalog = await invocation.catalog();
    const store = invocation.has("backend") ? (await shellFor(invocation)).stage.store : undefined;
    const stick = await makeStick({
      ...{ destination, args, catalog },
      payload: captures
        ? undefined
        : (architecture) => payloadFor(invocation, operands[0], { catalog, store, architecture, args }),
      shell: invocation.has("no-shell") ? false : invocation.value("shell"),
      waits: !invocation.has("no-pause"),
      force: invocation.has("force"),
      isDryRun: invocation.has("check"),
    });
    for (const message of stick.warnings) invocation.report({ kind: "note", severity: "warning", message });
    for (const file of stick.listing) {
      invocation.report({ kind: "record", record: "file", text: oneLine(file.path), ...file });
    }
    if (operands[0] === THE_SESSION && invocation.prompt && !invocation.has("check")) {
      const { noteKept } = await import("../../lang/transpile/recording/kept.ts");
      noteKept(invocation.prompt.shell.stage, destination);
    }
    const lines = invocation.has("check")
      ? [`--check: ${destination} was not written.`]
      : await adviceOn(stick, destination, invocation);
    invocation.report({ kind: "note", severity: "note", message: lines.join("\n") });
    return 0;
  },
} satisfies Subcommand as Subcommand;

/** One word too many, as from a value with a space, makes the stick's folder look like the script. */
async function refuseMisplacedFolder(invocation: Invocation): Promise<void> {
  const [script, folder] = invocation.operands;
  if (script === THE_SESSION) return;
  const { isImageName } = await import("../../backends/boot/medium.ts");
  const info = statIfPresent(script);
  if (info ? !info.isDirectory && !isImageName(script) : SCRIPT_FILE.test(script)) return;
  const fault = !info ? "does not exist" : info.isDirectory ? "is a folder" : "is a disk image";
  const bios = invocation.value("bios"), option = invocation.prompt ? "-bios" : "--bios";
  throw new FwshError(
    `stick took ${script} for the script and ${baseNameOf(folder)} for the stick, but the first ${fault}`,
    {
      status: info ? undefined : Status.NotFound,
      hint: bios === undefined
        ? "Name the script first and the stick after it. Put a name that holds spaces in quotes."
        : `${option} takes one word, with a slash after the board, and in quotes if it holds spaces: ${option} "B250M Pro/F.23"`,
    },
  );
}

async function adviceOn(
  { isUpdate, shellSource, kept, changes }: Stick,
  destination: string,
  invocation: Invocation,
): Promise<string[]> {
  const { isImageName } = await import("../../backends/boot/medium.ts");
  const { CAPTURE_FOLDER } = await import("../../backends/variables/sources.ts");
  const start = shellSource === undefined
    ? "without a UEFI Shell: it starts fwsh.efi"
    : shellSource === destination
    ? "with the UEFI Shell that it had"
    : `with the UEFI Shell from ${shellSource}`;
  const hidden = changes.length - SHOWN_CHANGES;
  return [
    ...changes.length > 0 ? ["The script writes:"] : [],
    ...changes.slice(0, SHOWN_CHANGES).map((change) => `  ${oneLine(change)}`),
    ...hidden > 0 ? [`  and ${hidden} more`] : [],
    ...kept.map(({ path, copy }) => `The ${path} that was there is now ${copy}.`),
    `${isUpdate ? "Updated" : "Made"} ${destination}, ${start}.`,
    !isImageName(destination)
      ? "These files belong in the root of a FAT stick. Choose it in the boot menu."
      : isUpdate
      ? "Writing an image to a stick erases the backups there. To update a stick that has run, name its folder."
      : "Write it to a whole stick with dd, Rufus or Etcher, and choose that in the boot menu.",
    SECURE_BOOT,
    ...invocation.has("capture")
      ? [`Afterwards, open the result with --backend sim:STICK/${CAPTURE_FOLDER}.`]
      : [],
  ];
}
