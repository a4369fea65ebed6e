import { isOperationLine } from "../lang/syntax/operation.ts";
import { scriptOf } from "../lang/syntax/script.ts";
import { asShellWord } from "../lang/syntax/words.ts";
import { runBatch } from "./batch.ts";
import { readScript } from "./scripts.ts";
import type { Invocation } from "./subcommands/subcommand.ts";

/** Runs the lines of `-c` and the operands, or else standard input, as one batch. */
export async function runLines(invocation: Invocation, hasLines: boolean): Promise<number> {
  const [first] = invocation.operands;
  if (first !== undefined && !isOperationLine(first)) {
    await (await import("./stray_word.ts")).refuseStrayWord(first, Object.keys(invocation.subcommands));
  }
  const script = hasLines
    ? scriptOf([...invocation.values("command"), ...operandLine(invocation.operands)].join("\n"))
    : readScript("-");
  // Operations never ask anything, so they need not load the terminal's code.
  return await runBatch(
    invocation,
    (session) => session.runScript(script),
    !script.lines.every(isOperationLine),
  );
}

/** The host's shell has taken its quotes off, so words with spaces get them back. */
function operandLine(operands: readonly string[]): string[] {
  if (operands.length === 0) return [];
  if (!isOperationLine(operands[0])) return [[operands[0], ...operands.slice(1).map(asShellWord)].join(" ")];
  return [operands.map(requoted).join(" ")];
}

/** `$CFG Lock=Max Performance` is one operation; `A:1=1 B:2=2` is two. */
function requoted(operand: string): string {
  const [, name, value] = /^\$([^="$#]+)(?:=([^="$#]+))?$/.exec(operand) ?? [];
  if (name === undefined || operand.split(" ").slice(1).some(isOperationLine)) return operand;
  return `$${asShellWord(name.trim())}${value === undefined ? "" : `=${asShellWord(value.trim())}`}`;
}
