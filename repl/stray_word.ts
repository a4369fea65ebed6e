import { FwshError, Status } from "../backends/common/errors.ts";
import { didYouMean } from "../backends/common/suggest.ts";
import { statIfPresent } from "../backends/host/files.ts";
import { commandTable } from "../lang/commands/table.ts";
import { BUILT_IN_ALIASES } from "../lang/runtime/aliases.ts";
import { PROGRAM_FILE } from "../lang/syntax/script.ts";

/** Throws if the first operand is plainly a file that lacks its option, or a mistyped subcommand. */
export async function refuseStrayWord(word: string, subcommands: readonly string[]): Promise<void> {
  // The shell finds such a name by itself on FS0:.
  const isBareProgram = PROGRAM_FILE.test(word) && !/[\\/]/.test(word);
  if (isBareProgram || BUILT_IN_ALIASES.has(word.toLowerCase())) return;
  if (await commandTable().find(word)) return;
  if (/^[^\s:]*[./\\]/.test(word.replace(/^[a-z]:/i, "")) && statIfPresent(word)?.isFile) {
    throw new FwshError(`${word} is a file, not a command`, {
      hint: `To run a script: fwsh run ${word}\nTo open a BIOS or a dump: fwsh --catalog ${word}`,
    });
  }
  const hint = didYouMean(word, subcommands);
  if (hint && word.length > 3) {
    throw new FwshError(`There is no subcommand ${word}`, { status: Status.NotFound, hint });
  }
}
