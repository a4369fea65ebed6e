import { Status } from "../../../backends/common/errors.ts";
import { type Entry, FileAttribute } from "../../../backends/volume/drive.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { cannotOpen, complain, complainOfCount, say } from "../../runtime/shell_messages.ts";
import { isDotEntry, setAttributes } from "./open.ts";

/** The attributes by their letters, in the order that `attrib` shows them. */
export const ATTRIBUTE_LETTERS: Readonly<Record<string, number>> = {
  d: FileAttribute.Folder,
  a: FileAttribute.Archive,
  s: FileAttribute.System,
  h: FileAttribute.Hidden,
  r: FileAttribute.ReadOnly,
};

const CHANGEABLE = { a: "archive", s: "system", h: "hidden", r: "read-only" };

export const attrib = defineCommand({
  name: "attrib",
  group: "files",
  usage: "attrib [+a|-a] [+s|-s] [+h|-h] [+r|-r] [PATH...]",
  summary: "Shows or changes the attributes of files and folders.",
  help: "Attributes last for the session; the host's files keep their own modes.",
  flags: Object.fromEntries(
    Object.entries(CHANGEABLE).flatMap(([letter, name]) => [
      [`+${letter}`, { summary: `Sets the ${name} attribute.` }],
      [`-${letter}`, { summary: `Clears the ${name} attribute.` }],
    ]),
  ),
  complete: "files",
  transpile: "keep",
  run(shell, args) {
    const added = flagged(args, "+"), removed = flagged(args, "-");
    if (added & removed) return complain(shell, "attrib: Parameters conflict.");
    const changes = (added | removed) !== 0;
    let status = complainOfCount(shell, "attrib", args, { least: changes ? 1 : 0 });
    if (status) return status;
    for (const pattern of args.words.length > 0 ? args.words : ["*"]) {
      const entries = shell.volumes.glob(pattern);
      if (entries.length === 0) status = cannotOpen(shell, "attrib", pattern);
      for (const entry of entries) {
        if (!changes) say(shell, `Attrib: ${columns(entry)} ${entry.name}`);
        else if (
          !isDotEntry(entry) && setAttributes(shell, entry.path, entry.attributes & ~removed | added)
        ) {
          status = complain(shell, `attrib: File access error - '${pattern}'`, Status.AccessDenied);
        }
      }
    }
    return status;
  },
});

function flagged(args: Arguments, sign: string): number {
  return Object.keys(CHANGEABLE).filter((letter) => args.has(sign + letter))
    .reduce((bits, letter) => bits | ATTRIBUTE_LETTERS[letter], 0);
}

function columns(entry: Entry): string {
  return Object.entries(ATTRIBUTE_LETTERS)
    .map(([letter, bit]) => entry.attributes & bit ? letter.toUpperCase() : " ").join("");
}
