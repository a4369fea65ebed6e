// The slow way through a line, for a strict run and for whoever traces, counts or stops at lines.
import { FwshError, Status } from "../../backends/common/errors.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import { parseCondition } from "../syntax/condition.ts";
import { PieceError } from "../syntax/operation.ts";
import { scanWords, trimBlanks, unquote } from "../syntax/words.ts";
import { expanded, type Step, unaliased } from "./expansion.ts";
import type { Frame, LineWatcher } from "./frame.ts";
import type { Runtime } from "./runtime.ts";

/** Runs a frame's line by `run`, and tells the watchers. */
export async function runWatched(
  runtime: Runtime,
  frame: Frame,
  watchers: readonly LineWatcher[],
  run: () => Step,
): Promise<boolean> {
  const { frames } = runtime.interpreter;
  for (const watcher of watchers) await watcher.before?.(frames);
  if (runtime.isInterrupted) throw runtime.interruption();
  const unset: string[] = [];
  const text = frame.expandedLine = await expandedLine(runtime, (name) => unset.push(name));
  const tell = (status: bigint) => watchers.forEach((watcher) => watcher.after?.(frames, status));
  try {
    if (runtime.options.strict) refuseUnset(runtime, unset, text);
    const goesOn = await run();
    tell(goesOn ? runtime.environment.lastError : BigInt(runtime.abortReason?.status ?? Status.Aborted));
    return goesOn;
  } catch (error) {
    if (error instanceof FwshError) tell(BigInt(error.status));
    throw error;
  }
}

/** The running line with its alias, arguments and variables filled in. */
export async function expandedLine(runtime: Runtime, onUndefined?: (name: string) => void): Promise<string> {
  const { text, hasAt } = runtime.frame.line;
  const line = await unaliased(runtime, trimBlanks(hasAt ? text.slice(1) : text));
  // From the second pass on, the shell fills in a loop's own letter too.
  const [, head = "", rest] = /^(for +%[a-z] )?(.*)/is.exec(line)!;
  return head + expanded(runtime, rest, onUndefined);
}

function refuseUnset(runtime: Runtime, names: readonly string[], text: string): void {
  const { line } = runtime.frame;
  // A generated script tells its own states apart by variables that may not be set.
  const name = names.find((name) => !name.startsWith("fwsh_") && !asksIfSet(line.text, name));
  if (name === undefined) return;
  const near = didYouMean(name, [...runtime.environment.names()]);
  const hint = near ?? `Set it first, or test for it: if "%${name}%" == "" then`;
  const piece = { raw: `%${name}%`, start: 0 };
  throw runtime.locate(new PieceError(`%${name}% is not set`, piece, hint, Status.NotFound), text);
}

/** `if "%x%" == "" then` and `if x%x% ne x then` are the only ways to ask, so they are no mistake. */
function asksIfSet(line: string, name: string): boolean {
  const [first, ...words] = scanWords(line).words.map(({ raw }) => raw);
  if (!/^@?(if|assert)$/i.test(first)) return false;
  const without = (word: string) => unquote(word).replaceAll(`%${name}%`, "");
  // Bare, an unset variable would leave no word at all.
  const holdsName = (word: string) => word.includes(`%${name}%`) && word !== `%${name}%`;
  return parseCondition(/^if$/i.test(first.replace("@", "")) ? words : [...words, "then"], 0).tests.some((
    test,
  ) =>
    test.kind === "compare" && without(words[test.left]) === without(words[test.right]) &&
    holdsName(words[test.left]) !== holdsName(words[test.right])
  );
}
