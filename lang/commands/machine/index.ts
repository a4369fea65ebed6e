// None of these declares `flags`, since the real shell's rules would take `/path` for one.
import { FwshError } from "../../../backends/common/errors.ts";
import { type Command, defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";

const ANY_MACHINE =
  "-f goes ahead although the machine, its BIOS version or a variable's size is not the commit's.";

const diff = defineCommand({
  name: "diff",
  group: "settings",
  usage: "diff\ndiff [-all] OLD [NEW]",
  summary: "Shows the staged changes, or how two machines differ.",
  help: "OLD and NEW are each a snapshot, a capture, a `dmpstore -s` file, an NVRAM image, a flash dump, " +
    "H2OUVE's text or a folder of efivarfs files. Without NEW, OLD is compared with this machine, staged changes included. The lines are the writes " +
    "that turn OLD into NEW, by setting where the catalog knows one. -all adds the variables that change at " +
    "every boot, and those that an operating system cannot see.\n\n" +
    "To find what a BIOS menu changes: take a snapshot, change the item in the menu, and `diff` the snapshot.",
  complete: "files",
  transpile: "drop",
  async run(shell, args) {
    const { words, isFlagged } = wordsOf(diff, args, 0, 2, "-all");
    await (await import("./copies.ts")).diff(shell, words, isFlagged);
  },
});

const snapshot = defineCommand({
  name: "snapshot",
  group: "settings",
  usage: "snapshot FILE",
  summary: "Copies every variable to a file, for `diff` or `--backend sim:FILE`.",
  help: "The copy is what reads would give, so it includes staged changes. " +
    "A snapshot that FILE already holds is kept as FILE.bak.",
  complete: "files",
  transpile: "drop",
  async run(shell, args) {
    const { words } = wordsOf(snapshot, args, 1, 1);
    (await import("./copies.ts")).snapshot(shell, words[0]);
  },
});

const history = defineCommand({
  name: "history",
  group: "session",
  usage: "history [N]",
  summary: "Lists the commits to this backend, oldest first, or only commit N.",
  transpile: "drop",
  async run(shell, args) {
    const { words } = wordsOf(history, args, 0, 1);
    await (await import("./history.ts")).history(shell, commitNumber(words[0]));
  },
});

const restore = defineCommand({
  name: "restore",
  group: "session",
  usage: "restore [-f] [N]",
  summary: "Stages the reverse of commit N, or of the last one.",
  help:
    "Only the values and bit fields that the commit changed go back, so later changes to other settings stay. " +
    "`history` gives the numbers. " + ANY_MACHINE,
  transpile: "refuse",
  async run(shell, args) {
    const { words, isFlagged } = wordsOf(restore, args, 0, 1, "-f");
    await (await import("./history.ts")).restore(shell, commitNumber(words[0]), isFlagged);
  },
});

const backup = defineCommand({
  name: "backup",
  group: "session",
  usage: "backup FILE [N]",
  summary: "Exports the variables as they were before commit N, or the last one, for the UEFI Shell.",
  help:
    "For a machine that no longer starts its operating system: put FILE on a stick and load it with `dmpstore -all -l FILE`.",
  complete: "files",
  transpile: "drop",
  async run(shell, args) {
    const { words } = wordsOf(backup, args, 1, 2);
    const [file, number] = words;
    if (/^\d+$/.test(file) && !/^\d+$/.test(number ?? "")) {
      throw new FwshError(`backup takes the file first, and ${file} looks like a commit's number`, {
        hint: `Usage: backup ${number ?? "FILE"} ${file}`,
      });
    }
    await (await import("./history.ts")).exportBackup(shell, file, commitNumber(number));
  },
});

const recover = defineCommand({
  name: "recover",
  group: "session",
  usage: "recover [-f] [finish|undo|keep]",
  summary: "Says how far an interrupted commit got, and stages the rest of it or its reverse.",
  help: "`keep` leaves the variables as they are and ends the reminders. The backup stays in every case. " +
    ANY_MACHINE,
  complete: ["finish", "undo", "keep"],
  transpile: "refuse",
  async run(shell, args) {
    const { words, isFlagged } = wordsOf(recover, args, 0, 1, "-f");
    await (await import("./recovery.ts")).recover(shell, words[0], isFlagged);
  },
});

export const commands: Command[] = [diff, snapshot, history, restore, backup, recover];

function commitNumber(word: string | undefined): string | undefined {
  if (word === undefined || /^\d+$/.test(word)) return word;
  throw new FwshError(`${word} is not the number of a commit`, { hint: "`history` lists them." });
}

/** A command's words without its one flag, checked for their number. */
function wordsOf(command: Command, args: Arguments, least: number, most: number, flag?: string) {
  const words = args.all.filter((word) => word.toLowerCase() !== flag);
  const unknown = words.find((word) => /^-./.test(word));
  if (unknown || words.length < least || words.length > most) {
    const fault = unknown
      ? `has no flag ${unknown}`
      : `has too ${words.length > most ? "many" : "few"} arguments`;
    throw new FwshError(`${command.name} ${fault}`, {
      hint: `Usage: ${command.usage.replace("\n", ", or ")}`,
    });
  }
  return { words, isFlagged: words.length < args.all.length };
}
