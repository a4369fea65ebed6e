import { FwshError } from "../../../backends/common/errors.ts";
import { baseNameOf, isNullDevice } from "../../../backends/host/files.ts";
import { defineSessionCommand, type SessionShell } from "../../runtime/command.ts";
import { isSourceName, WRONG_ENDING } from "../../generated/file_names.ts";
import { placeFiles } from "../../transpile/options.ts";
import type { RecordOptions } from "../../transpile/recording/record.ts";

/** Writes the session's recording and its undo. `write` gets the files by path, in order, and says if it wrote. */
export async function saveRecording(
  shell: SessionShell,
  path: string,
  options: Omit<RecordOptions, "name">,
  write: (files: ReadonlyMap<string, Uint8Array>) => boolean,
): Promise<void> {
  const { record } = await import("../../transpile/recording/record.ts");
  const name = baseNameOf(path.replaceAll("\\", "/")).replace(/^fs\d+:/i, "");
  const target = options.target ?? (isSourceName(name) ? "names" : undefined);
  const { files, changes, warnings } = await record(shell, { ...options, name, target });
  const { paths, outputs } = placeFiles(files, path, path.slice(0, -name.length));
  const isSaved = write(outputs);
  if (files[0].name !== name) warnings.push(WRONG_ENDING);
  // Source lists as its changes only the addresses that it gave names to.
  const { netChanges } = await import("../../transpile/recording/net.ts");
  if (changes.length === 0 && netChanges(shell).length === 0) warnings.push("The recording holds no write.");
  for (const warning of warnings) shell.note(warning, "warning");
  if (!isSaved) return;
  shell.note(`Saved ${paths.join(" and ")}.`);
  // A script's files may go to an overlay, which does not last.
  if (shell.inScript || isNullDevice(path)) return;
  (await import("../../transpile/recording/kept.ts")).noteKept(shell.stage, path);
}

/** A name without an ending gets the one by which its file is run. */
function withEnding(path: string, target: string | undefined): string {
  const isBare = /(^|[\\/:])[^\\/:.]+$/.test(path) && !isNullDevice(path) && !path.startsWith("/dev/");
  return isBare ? path + (target === "names" ? ".fwsh" : ".nsh") : path;
}

export const save = defineSessionCommand({
  name: "save",
  group: "session",
  usage: "save FILE [-net] [-plain] [-target TARGET] [-bios BOARD/VERSION]",
  summary: "Writes the session as a UEFI Shell script, with a second one that undoes it.",
  help:
    "The script keeps control flow and arguments, and drops lines that failed, were undone or only explored. " +
    "It is rehearsed first, and not written unless it leaves the variables as the session has them.\n\n" +
    "-net saves only the difference that the session made, without abandoned experiments. " +
    "-plain writes just the tool's calls with their names as remarks, to post in a guide: it has no guard and no undo. " +
    "A FILE that ends in .fwsh gets fwsh source. At the prompt, one without an ending gets .nsh.",
  complete: "files",
  takesHostPaths: true,
  transpile: "drop",
  async run(shell, { all }) {
    // A host path may start with a slash, so the shell's flag rules do not serve.
    const words = [...all];
    const isGiven = (name: string) => {
      const index = words.findIndex((word) => word === `-${name}` || word === `--${name}`);
      return index >= 0 && words.splice(index, 1).length > 0;
    };
    const option = (name: string) => {
      const index = words.findIndex((word) => word === `-${name}` || word === `--${name}`);
      return index < 0 ? undefined : words.splice(index, 2)[1] ?? "";
    };
    const options = {
      target: option("target"),
      bios: option("bios"),
      net: isGiven("net"),
      plain: isGiven("plain"),
    };
    if (words.length !== 1 || words[0].startsWith("-") || words[0] === "") {
      throw new FwshError("save needs one file name", {
        hint: "Usage: save FILE.nsh [-net] [-plain] [-target TARGET]",
      });
    }
    const { writeOutputs } = await import("../../runtime/output_files.ts");
    await saveRecording(
      shell,
      // A program that gives the name will look for that very file.
      shell.ui && !shell.inScript ? withEnding(words[0], options.target) : words[0],
      options,
      (files) => writeOutputs(shell.userFiles, files),
    );
  },
});
