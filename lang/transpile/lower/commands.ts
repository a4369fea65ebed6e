// The lines that are neither operations nor blocks: what passes unchanged, what is rewritten, what is refused.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { GLOBAL_GUID, parseGuid } from "../../../backends/common/guid.ts";
import { BUILT_IN_ALIASES } from "../../runtime/aliases.ts";
import type { Command } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { parseArguments } from "../../runtime/flags.ts";
import { isDynamic } from "../../syntax/expand.ts";
import type { Line, Segment } from "../../syntax/tree.ts";
import { parseShellNumber } from "../../syntax/words.ts";
import { identifyTool, programFileOf } from "../../tools/identify.ts";
import { get, set, when } from "../nsh.ts";
import { vetAlias } from "./aliases.ts";
import type { Context } from "./context.ts";

/** A line as the real shell must see it to do what fwsh does. */
export function asShellText(context: Context, line: Line): string {
  const unclosed = line.segments.find((segment) => segment.unclosed !== undefined)?.unclosed;
  if (unclosed !== undefined) {
    throw new FwshError("A quote is never closed", {
      span: context.span({ raw: '"', start: unclosed }),
      hint: 'Close it, or write ^" for the character itself.',
    });
  }
  // Echo is off anyway, and an @ hides a block's keyword from the shell.
  const text = line.code.trim().replace(/^@ */, "");
  return context.script.keepsBugs ? text : text.replace(/\^.|#/g, (match) => match === "#" ? "^#" : match);
}

/** The command that a segment runs, by its name or a built-in alias. */
export async function commandOf(context: Context, { name }: Segment): Promise<Command | undefined> {
  const { commands } = context.shared;
  const command = await commands.find(BUILT_IN_ALIASES.get(name)?.split(" ")[0] ?? name);
  if (command) return command;
  const tool = identifyTool(name, isDynamic(name) ? undefined : context.readFile(programFileOf(name)));
  return tool === undefined ? undefined : await commands.find(tool);
}

export function argumentsOf(command: Command, segment: Segment): Arguments | undefined {
  const args = parseArguments(command, segment.words.slice(1).map(({ raw }) => raw));
  return typeof args === "string" ? undefined : args;
}

/** Lowers a command that the real shell has too. */
export function lowerShellCommand(
  context: Context,
  command: Command,
  line: Line,
  note: string,
): void {
  const [segment] = line.segments;
  const args = argumentsOf(command, segment);
  let text = asShellText(context, line);
  if (command.name === "exit" && args) return lowerExit(context, args);
  if (command.name === "echo" && args?.has("-off") && context.steps.length === 0) return;
  if (command.name === "shift") context.shared.program.traits.add("shifts");
  if (command.name === "reset") markEnd(context, true);
  if (command.name === "alias" && (args?.words.length === 2 || args?.value("-d"))) {
    vetAlias(context, line, args);
  }
  if (command.name === "goto") text = gotoText(context, segment, text);
  if ((command.name === "set" || command.name === "alias") && args?.words.length === 2 && !args.has("-d")) {
    if (!args.has("-v")) {
      text = text.replace(/^\S+/, "$& -v");
      if (context.script.keepsBugs) {
        context.warn(`${args.words[0]} is made volatile, so it will not outlast a reboot.`);
      }
    }
  }
  if (command.group === "variables" && args) noteWholeWrite(context, command, args);
  context.emit(text + note);
  // The tool lies beside the script, and is found along %path%.
  const setsPath = command.name === "set" &&
    (args?.value("-d") === "path" || args?.words[0] === "path" && args.words.length === 2);
  if (setsPath && !text.includes("%path%")) context.emit(`set -v path "%path%;${get("self")}\\..\\"`);
}

/** The name of a label. Those of a called script are set apart, since all end up in one file. */
export function labelIn({ part }: Context, name: string): string {
  return part === 0 ? name : `fwsh_${part}_${name}`;
}

function gotoText(context: Context, { words: [, label, extra] }: Segment, text: string): string {
  context.hasJumps = true;
  return label && !extra ? `goto ${labelIn(context, label.raw)}` : text;
}

/** The frame tells an end that the source chose from an abort by `%fwsh_ended%`. */
function lowerExit(context: Context, args: Arguments): void {
  const [code = "0"] = args.words;
  const number = parseShellNumber(code);
  if (number === undefined && !isDynamic(code)) {
    throw new FwshError(`The exit code ${code} is not a number`, { hint: "Write exit /b 1." });
  }
  const leaves = !args.has("/b");
  if (leaves) context.shared.program.traits.add("leaves-shell");
  const isReturn = context.caller !== undefined && !leaves;
  if (isReturn || !number) markEnd(context, leaves);
  const ended = set("ended", 1);
  context.emit(
    ...leaves ? [set("leaves", 1)] : [],
    ...isReturn || number === 0n ? [ended] : number === undefined ? when(`${code} == 0`, ended) : [],
    `exit /b ${code}`,
  );
}

/** It ends every script, but must not leave the real shell. */
export function lowerQuit(context: Context): void {
  if (context.caller) context.shared.program.traits.add("leaves-shell");
  markEnd(context, true);
  context.emit(...context.caller ? [set("leaves", 2)] : [], set("ended", 1), "exit /b 0");
}

function markEnd(context: Context, endsAll: boolean): void {
  context.mayHaveEnded = true;
  if (endsAll && context.caller) markEnd(context.caller, true);
}

/** `setvar` and `dmpstore` change whole variables, which the backup covers where they are named outright. */
function noteWholeWrite(context: Context, command: Command, args: Arguments): void {
  const { words } = args;
  const deletes = command.name === "dmpstore" && args.has("-d");
  const writes = command.name === "setvar" && words.length > 1 || deletes;
  const guid = args.has("-all") ? undefined : parseGuid(args.value("-guid") ?? GLOBAL_GUID);
  const { variables, program } = context.shared;
  if (command.name === "setvar" && !guid && !isDynamic(args.value("-guid") ?? "")) {
    throw new FwshError("The GUID is malformed, and the real shell would write under a garbage one", {
      status: Status.InvalidParameter,
      hint: "Write it as 8-4-4-4-12 hex digits.",
    });
  }
  if (writes && guid && words[0] && !/[%*?[]/.test(words[0])) {
    variables.reshape(words[0], guid, context.span());
    program.changes.add(`${words[0]} is ${deletes || words[1] === "=" ? "deleted" : "replaced whole"}`);
  } else if (writes || args.has("-l") || command.name === "bcfg" && !/^dump$/i.test(words[1] ?? "")) {
    context.warn(
      `What this ${command.name} changes is not saved, and is not put back by a failure or the undo script.`,
    );
    program.changes.add(context.line.code.trim());
  }
}
