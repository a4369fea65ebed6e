// Calls a command on its words, and turns its outcome into a status and a step.
import { FwshError, Status } from "../../backends/common/errors.ts";
import type { Command } from "./command.ts";
import type { Arguments, Outcome } from "./command_facts.ts";
import type { Step } from "./expansion.ts";
import { parseArguments } from "./flags.ts";
import { captured } from "./redirect.ts";
import type { Runtime } from "./runtime.ts";
import { say, statusText, unknownFlag } from "./shell_messages.ts";

/** Runs the rest of a command line, which no longer has its redirections. */
export type Action = (command: string) => Step;

/** An error in one of these stops the script. */
export const KEYWORDS = new Set(["if", "else", "endif", "for", "endfor", "goto"]);

/** Runs a command on the words after its name, still with their quotes. */
export function runCommand(runtime: Runtime, command: Command, raw: readonly string[]): Step {
  const args = parseArguments(command, raw);
  runtime.undoLog.ran(command, raw);
  if (typeof args !== "string") return runParsed(runtime, command, args);
  if (command.transpile !== "keep") {
    throw new FwshError(`${command.name} has no flag ${args}`, { hint: `Usage: ${command.usage}` });
  }
  return conclude(runtime, command, unknownFlag(runtime, command.name, args));
}

export function runParsed(runtime: Runtime, command: Command, args: Arguments): Step {
  const outcome = runtime.ui && args.has("-b") && !runtime.output.streams.output
    ? paged(runtime, command, args)
    : command.run(runtime, args);
  return outcome instanceof Promise
    ? concludeLater(runtime, command, outcome)
    : conclude(runtime, command, outcome);
}

async function paged(runtime: Runtime, command: Command, args: Arguments): Promise<Outcome> {
  let outcome: Outcome = undefined;
  const text = await captured(runtime, {}, async () => outcome = await command.run(runtime, args));
  await runtime.ui!.page(text.replaceAll("\r\n", "\n"));
  return outcome;
}

async function concludeLater(
  runtime: Runtime,
  command: Command,
  outcome: Promise<Outcome>,
): Promise<boolean> {
  return conclude(runtime, command, await outcome);
}

function conclude(runtime: Runtime, command: Command, outcome: Outcome): boolean {
  if (!command.keepsStatus) runtime.environment.lastError = BigInt(outcome ?? 0);
  if (!outcome) return true;
  runtime.undoLog.failed();
  if (KEYWORDS.has(command.name)) {
    const hint = `Usage: ${command.usage}`;
    return abort(runtime, Status.Aborted, new FwshError(`This ${command.name} cannot be run`, { hint }));
  }
  return outcome !== Status.Aborted || command.group === "tools" || !runtime.inScript ||
    abort(runtime, Status.Aborted);
}

/** Stops the innermost script with the real shell's last words. `why` is told outside `*.nsh` files. */
export function abort(runtime: Runtime, status: number, why?: FwshError): false {
  const line = runtime.interpreter.frame.index + 1;
  if (runtime.inScript) say(runtime, `Script Error Status: ${statusText(status)} (line number ${line})`);
  runtime.explainAbort(why ?? new FwshError("The script was aborted", { status }));
  return false;
}
