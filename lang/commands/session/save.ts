import { FwshError } from "../../../backends/common/errors.ts";
import { baseNameOf } from "../../../backends/host/files.ts";
import { defineSessionCommand, type SessionShell } from "../../runtime/command.ts";
import { WRONG_ENDING } from "../../generated/file_names.ts";
import { placeFiles } from "../../transpile/options.ts";

/** How a recording is written. */
export interface SaveOptions {
  target?: string;
  bios?: string;
}

/** Writes the session's recording and its undo. `write` gets the files by path, in order, and says if it wrote. */
export async function saveRecording(
  shell: SessionShell,
  path: string,
  options: SaveOptions,
  write: (files: ReadonlyMap<string, Uint8Array>) => boolean,
): Promise<void> {
  const { record } = await import("../../transpile/recording/record.ts");
  const name = baseNameOf(path.replaceAll("\\", "/")).replace(/^fs\d+:/i, "");
  const { files, changes, warnings } = await record(shell, { ...options, name });
  const { paths, outputs } = placeFiles(files, path, path.slice(0, -name.length));
  const isSaved = write(outputs);
  if (files[0].name !== name) warnings.push(WRONG_ENDING);
  if (changes.length === 0) warnings.push("The recording holds no write.");
  for (const warning of warnings) shell.note(warning, "warning");
  if (isSaved) shell.note(`Saved ${paths.join(" and ")}.`);
}

export const save = defineSessionCommand({
  name: "save",
  group: "session",
  usage: "save FILE [-target TARGET] [-bios BOARD/VERSION]",
  summary: "Writes the session as a UEFI Shell script, with a second one that undoes it.",
  help:
    "The script keeps control flow and arguments, and drops lines that failed, were undone or only explored. " +
    "It is rehearsed first, and not written unless it leaves the variables as the session has them.",
  complete: "files",
  takesHostPaths: true,
  transpile: "drop",
  async run(shell, { all }) {
    // A host path may start with a slash, so the shell's flag rules do not serve.
    const words = [...all];
    const option = (name: string) => {
      const index = words.findIndex((word) => word === `-${name}` || word === `--${name}`);
      return index < 0 ? undefined : words.splice(index, 2)[1] ?? "";
    };
    const options = { target: option("target"), bios: option("bios") };
    if (words.length !== 1 || words[0].startsWith("-") || words[0] === "") {
      throw new FwshError("save needs one file name", { hint: "Usage: save FILE.nsh [-target TARGET]" });
    }
    const { writeOutputs } = await import("../../runtime/output_files.ts");
    await saveRecording(shell, words[0], options, (files) => writeOutputs(shell.userFiles, files));
  },
});
