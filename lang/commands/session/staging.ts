import { FwshError, Status } from "../../../backends/common/errors.ts";
import { countOf } from "../../../backends/variables/store.ts";
import { defineSessionCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";

function refuseWords(name: string, { words }: Arguments): void {
  if (words.length > 0) throw new FwshError(`${name} takes no arguments`, { hint: `Write just: ${name}` });
}

export const undo = defineSessionCommand({
  name: "undo",
  group: "session",
  usage: "undo",
  summary: "Takes back the writes of the last line that made any.",
  help: "It reaches back to the last commit. To take a commit back, use restore.",
  flags: {},
  transpile: "refuse",
  run(shell, args) {
    refuseWords("undo", args);
    if (!shell.undo()) shell.note("There is nothing to undo.");
  },
});

export const commit = defineSessionCommand({
  name: "commit",
  group: "session",
  usage: "commit",
  summary: "Stores the staged changes.",
  help: "At a terminal, a commit to a real backend shows the changes and asks. It saves a backup first.\n\n" +
    "A batch commits by itself at its end, and to a real backend only with --write.",
  flags: {},
  transpile: "drop",
  async run(shell, args) {
    refuseWords("commit", args);
    const { ending, stage, ui } = shell;
    if (ending.failure) {
      throw new FwshError(`Cannot commit, because ${ending.failure}`, {
        status: Status.Aborted,
        hint: "Fix that first.",
      });
    }
    await ending.review();
    const changes = stage.changes();
    const reason = ending.whyNotStored;
    if (reason) return shell.note(`Nothing is stored: ${reason}.`);
    if (changes.length === 0) shell.note("Nothing is staged.");
    else if (stage.store.isReal && shell.isTyped && ui) {
      shell.note((await ending.describe(changes)).join("\n"));
      const isSure = await ui.confirm(
        `Store ${countOf(changes.map(({ id }) => id))} on ${stage.store.label}?`,
      );
      if (!isSure) return shell.note("Nothing is stored. The changes stay staged.");
    }
    await ending.commit();
  },
});
