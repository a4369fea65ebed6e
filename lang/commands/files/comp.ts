import { toHexPairs } from "../../../backends/common/bytes.ts";
import { Status } from "../../../backends/common/errors.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { findFile } from "../../runtime/path_search.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  badValue,
  cannotOpen,
  complain,
  complainOfCount,
  dotted,
  fileNotFound,
  hexDigits,
  missingValue,
  say,
} from "../../runtime/shell_messages.ts";
import { hasBug } from "../../syntax/shell_bugs.ts";
import { parseShellNumber } from "../../syntax/words.ts";
import { readFile } from "./open.ts";

export const comp = defineCommand({
  name: "comp",
  group: "files",
  usage: "comp FILE1 FILE2 [-n COUNT|all] [-s BYTES]",
  summary: "Compares two files byte by byte.",
  help:
    "The status is 0x1B if they differ. As in the real shell, offsets count from 1, and zeros past the end " +
    "of the shorter file are no difference.",
  flags: {
    "-n": { summary: "Shows this many differences; 10 if left out.", value: "COUNT" },
    "-s": { summary: "Shows this many bytes of each; 4 if left out.", value: "BYTES" },
  },
  complete: "files",
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "comp", args, { least: 2, most: 2 })) return Status.InvalidParameter;
    const [first, second] = args.words.map((word) => load(shell, word));
    if (!first || !second) return Status.NotFound;
    const limit = args.value("-n")?.toLowerCase() === "all" ? Infinity : countFlag(shell, args, "-n", 10);
    const asked = countFlag(shell, args, "-s", 4);
    if (!limit || !asked) return Status.InvalidParameter;
    const width = args.has("-s") ? Math.min(asked, Math.max(first.bytes.length, second.bytes.length)) : asked;
    const beyondEnd = hasBug(shell, "comp-trailing-zeros") ? 0 : -1;
    let count = 0;
    for (const offset of differences(first.bytes, second.bytes, width, beyondEnd)) {
      say(shell, `Difference # ${++count}:`);
      for (const [index, { name, bytes }] of [first, second].entries()) {
        const shown = bytes.subarray(offset, offset + width);
        const address = hexDigits(hasBug(shell, "comp-offset") ? offset + 1 : offset, 8);
        const columns = [`${address}:`, toHexPairs(shown, " "), shown.length < width ? "<EOF>" : ""];
        say(shell, `File${index + 1}: ${name}\n  ${columns.filter(Boolean).join(" ")}    *${dotted(shown)}*`);
      }
      if (count === limit) break;
    }
    if (count > 0) return complain(shell, "[difference(s) encountered] ", Status.NotEqual);
    say(shell, "[no differences encountered]");
  },
});

function load(shell: Shell, word: string): { name: string; bytes: Uint8Array } | undefined {
  const name = findFile(shell, word);
  const bytes = name === undefined ? undefined : readFile(shell, name);
  if (name !== undefined && bytes) return { name, bytes };
  (name === undefined ? fileNotFound : cannotOpen)(shell, "comp", word);
}

/** A flag's positive number; 0 after a complaint. */
function countFlag(shell: Shell, args: Arguments, flag: string, usual: number): number {
  if (!args.has(flag)) return usual;
  const word = args.value(flag);
  const count = Number(parseShellNumber(word ?? "") ?? 0);
  if (word === undefined) missingValue(shell, "comp", flag);
  else if (count === 0) badValue(shell, "comp", flag, word);
  return count;
}

/** Where each run of differing bytes starts. `beyondEnd` is what a file is taken to hold past its end. */
function* differences(a: Uint8Array, b: Uint8Array, width: number, beyondEnd: number): Generator<number> {
  const shorter = Math.min(a.length, b.length), longer = Math.max(a.length, b.length);
  const differs = (offset: number) => (a[offset] ?? beyondEnd) !== (b[offset] ?? beyondEnd);
  for (let offset = 0; offset < longer; offset++) {
    if (!differs(offset)) continue;
    yield offset;
    const shownEnd = offset + width;
    while (offset < shorter && differs(offset)) offset++;
    // A run that reaches the end of either file is the last, unless the bytes shown already hold another.
    if (offset >= shorter && (offset > shownEnd || differs(offset))) return;
  }
}
