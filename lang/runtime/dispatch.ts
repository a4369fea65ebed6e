// A line's first steps, which are all that a line of operations needs. The rest loads with the first command.
import { gapFault, gapsIn } from "../syntax/expand.ts";
import { PieceError } from "../syntax/operation.ts";
import { hasBug } from "../syntax/shell_bugs.ts";
import { trimBlanks } from "../syntax/words.ts";
import { expanded, firstWord, isOperations, runOperations, unaliased } from "./expansion.ts";
import { prepareWrites } from "./operations.ts";
import type { Runtime } from "./runtime.ts";

/** Loaded with the first line that is no operation. */
export let commandRunner: typeof import("./command_runner.ts") | undefined;

/** Runs one command line: alias, variables, help, pipe, redirection, words, in the real shell's order. */
export async function runText(runtime: Runtime, written: string): Promise<boolean> {
  const remark = hasBug(runtime, "hash-in-quotes") ? written.search(/(?<!\^)#/) : -1;
  const line = trimBlanks(remark < 0 ? written : written.slice(0, remark));
  if (line === "") return true;
  // The shell calls a line that expands to nothing by what was written.
  const text =
    expanded(runtime, runtime.aliases.get(firstWord(line)) ? await unaliased(runtime, line) : line) || line;
  if (isOperations(runtime, text)) {
    if (/%|""/.test(line)) refuseGaps(runtime, line);
    if (!/[<>|]/.test(text)) {
      if (text.includes("=")) await prepareWrites();
      return runOperations(runtime, text);
    }
  }
  commandRunner ??= (await Promise.all([import("./command_runner.ts"), prepareWrites()]))[0];
  return await commandRunner.runExpanded(runtime, text);
}

/** The shell drops what is undefined. Inside a number, that would leave another number. */
function refuseGaps(runtime: Runtime, line: string): void {
  const { environment, interpreter: { frame } } = runtime;
  const gap = gapsIn(line, (letter) => frame.letters.has(letter))
    .find(({ raw }) => raw === '""' || raw.length > 2 && environment.get(raw.slice(1, -1)) === undefined);
  if (!gap) return;
  const { message, hint } = gapFault(gap);
  throw runtime.locate(new PieceError(message, gap, hint), line);
}
