import { FwshError, Status } from "../backends/common/errors.ts";
import { didYouMean } from "../backends/common/suggest.ts";
import { hostShellWord, isFile } from "../backends/host/files.ts";
import { isShellWord, onePath } from "./host_words.ts";

/** Throws if the first operand is plainly a script that lacks `run`, or a mistyped subcommand. */
export async function refuseStrayWord(word: string, subcommands: readonly string[]): Promise<void> {
  if (await isShellWord(word)) return;
  if (isFile(onePath(word))) {
    throw new FwshError(`${word} is a script, not a command`, {
      hint: `To run it: fwsh run ${hostShellWord(onePath(word))}`,
    });
  }
  const hint = didYouMean(word, subcommands);
  if (hint && word.length > 3) {
    throw new FwshError(`There is no subcommand ${word}`, { status: Status.NotFound, hint });
  }
}
