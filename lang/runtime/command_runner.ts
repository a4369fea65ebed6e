// An expanded line's last steps: pipe, redirection, finding the command, words and flags.
import { FwshError, Status } from "../../backends/common/errors.ts";
import { hasPipe, MAX_PIPE_SEGMENTS, splitPipe, splitRedirections } from "../syntax/redirection.ts";
import { hasBug } from "../syntax/shell_bugs.ts";
import { findUnquoted, scanWords, trimBlanks, unquote } from "../syntax/words.ts";
import { abort, type Action, KEYWORDS, runCommand } from "./call_command.ts";
import type { Command } from "./command.ts";
import { isShellCommand } from "./command_facts.ts";
import { expanded, firstWord, isOperations, runOperations, type Step, unaliased } from "./expansion.ts";
import type { Frame, PreparedLine } from "./frame.ts";
import { captured, piped, pipedBytes, redirected, RedirectionError } from "./redirect.ts";
import type { Runtime } from "./runtime.ts";
import { say } from "./shell_messages.ts";
import { fill, templateFor } from "./template.ts";

const DRIVE = /^[^ :]*:$/;

/** Runs a line that has run before, from its template where it can. */
export function runAgain(runtime: Runtime, frame: Frame, line: PreparedLine): Step {
  const template = templateFor(line, runtime, frame);
  if (!template.run || !fill(template)) return runtime.interpreter.runText(line.text);
  return template.shortcut?.() || template.run();
}

export async function runExpanded(runtime: Runtime, text: string): Promise<boolean> {
  if (hasPipe(text)) return await runPipe(runtime, text);
  const action = await findAction(runtime, text);
  if (!action) return await reportUnknown(runtime, text), true;
  const { command, redirections } = splitRedirections(text);
  if (redirections.length === 0 || DRIVE.test(firstWord(text))) return await action(command);
  try {
    return await redirected(runtime, command, redirections, () => action(trimBlanks(command)));
  } catch (error) {
    if (!(error instanceof RedirectionError)) throw error;
    say(
      runtime,
      error.status === Status.NotFound ? "Redundant redirection specified." : "Unable to redirect file.",
    );
    return abort(runtime, error.status, error);
  }
}

/** The command's name; empty if its quote is never closed. */
function commandName(text: string): string {
  const { words, unclosed } = scanWords(text);
  return words.length === 0 || words.length === 1 && unclosed !== undefined ? "" : unquote(words[0].raw);
}

/** The shell's own commands come first, then drives, then files. fwsh's commands hide nobody's script. */
async function findAction(runtime: Runtime, text: string): Promise<Action | undefined> {
  if (isOperations(runtime, text)) return (line) => runOperations(runtime, line);
  const name = commandName(text);
  if (name === "") return undefined;
  if (DRIVE.test(name)) return () => changeDrive(runtime, name);
  const mock = runtime.mocks.isEmpty ? undefined : (await import("./run_mock.ts")).findMock(runtime, text);
  if (mock) return mock;
  const command = await runtime.commands.find(name);
  const builtIn = command && ((line: string) => runWords(runtime, command, line));
  if (command && (isShellCommand(command) || !runtime.keepsBugs && command.group !== "tools")) return builtIn;
  const { findProgram } = await import("./programs.ts");
  return findProgram(runtime, name) ?? builtIn;
}

function changeDrive(runtime: Runtime, name: string): boolean {
  if (runtime.volumes.changeDrive(name)) return true;
  say(runtime, `'${name}' is not a valid mapping.`);
  const hint = /^fs\d+:$/i.test(name)
    ? `Put a folder behind it with --${name.slice(0, -1).toLowerCase()} DIR.`
    : `An operation needs an offset, as in ${name}0x10.`;
  runtime.explainAbort(new FwshError(`${name} is no drive`, { status: Status.NotFound, hint }));
  return false;
}

function runWords(runtime: Runtime, command: Command, line: string): Step {
  // The shell takes the ^ off a ^# once before it splits words, and so takes both off ^^#.
  const { words, unclosed } = scanWords(runtime.keepsBugs ? line.replaceAll("^#", "#") : line);
  if (unclosed === undefined) return runCommand(runtime, command, words.slice(1).map(({ raw }) => raw));
  const error = new FwshError("A quote is never closed", {
    hint: 'Close it, or write ^" for the character itself.',
  });
  if (!hasBug(runtime, "unclosed-quote")) throw error;
  return !KEYWORDS.has(command.name) || abort(runtime, Status.InvalidParameter, error);
}

async function reportUnknown(runtime: Runtime, text: string): Promise<void> {
  const { explainUnknown } = await import("./unknown_command.ts");
  await explainUnknown(runtime, commandName(text), text);
}

/** The left side runs to its end, then the right side reads its output. Each side is expanded again. */
async function runPipe(runtime: Runtime, text: string): Promise<boolean> {
  const cut = (line: string) =>
    splitPipe(line, runtime.keepsBugs ? line.indexOf("|") : findUnquoted(line, "|"));
  const refuse = (status: number) => {
    runtime.explainAbort(
      new FwshError("The pipe cannot be run", { status, hint: "Put a command on each side of each |." }),
    );
    return false;
  };
  for (let rest = text, segments = 2; hasPipe(rest); rest = cut(rest).right, segments++) {
    if (segments > MAX_PIPE_SEGMENTS) {
      throw new FwshError(`The pipe joins more than ${MAX_PIPE_SEGMENTS} commands`, {
        hint: "Write ^| for the character itself.",
      });
    }
    const side = expanded(runtime, await unaliased(runtime, trimBlanks(cut(rest).left)));
    if (side === "") return refuse(Status.InvalidParameter);
    if (commandName(side) === "" || await findAction(runtime, side)) continue;
    await reportUnknown(runtime, side);
    return refuse(Status.NotFound);
  }
  const { left, right, isNarrow } = cut(text);
  let goesOn = right !== "";
  let output = "";
  const runLeft = async () => goesOn &&= await runtime.interpreter.runText(left);
  // The shell lets go of the pipe before it refuses to redirect the left side, so that complaint is seen.
  if (splitRedirections(left).redirections.some(({ stream }) => stream === "out")) {
    await runtime.output.using({ pipesOut: true }, runLeft);
  } else output = await captured(runtime, { pipesOut: true }, runLeft);
  goesOn &&= await piped(runtime, pipedBytes(output, isNarrow), () => runtime.interpreter.runText(right));
  if (!goesOn) say(runtime, "Invalid use of pipe (|).");
  return goesOn || refuse(Status.InvalidParameter);
}
