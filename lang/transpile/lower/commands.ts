// The lines that are neither operations nor blocks: what passes unchanged, what is rewritten, what is refused.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { GLOBAL_GUID, parseGuid } from "../../../backends/common/guid.ts";
import { BUILT_IN_ALIASES } from "../../runtime/aliases.ts";
import type { Command } from "../../runtime/command.ts";
import { type Arguments, isShellCommand } from "../../runtime/command_facts.ts";
import { parseArguments } from "../../runtime/flags.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { isOperationLine } from "../../syntax/operation.ts";
import type { Line, Segment } from "../../syntax/tree.ts";
import { parseShellNumber, unquote } from "../../syntax/words.ts";
import { identifyTool, programFileOf } from "../../tools/identify.ts";
import { set, when } from "../nsh.ts";
import { type Context, unsupported } from "./context.ts";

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
export async function lowerShellCommand(
  context: Context,
  command: Command,
  line: Line,
  note: string,
): Promise<void> {
  const [segment] = line.segments;
  const args = argumentsOf(command, segment);
  let text = asShellText(context, line);
  if (command.name === "exit" && args) return lowerExit(context, args);
  if (command.name === "echo" && args?.has("-off") && context.steps.length === 0) return;
  if (command.name === "shift") context.shared.program.traits.add("shifts");
  if (command.name === "goto") text = gotoText(context, segment, text);
  if ((command.name === "set" || command.name === "alias") && args?.words.length === 2 && !args.has("-d")) {
    if (command.name === "alias" && await hidesAlias(context, segment, args)) return;
    if (!args.has("-v")) {
      text = text.replace(/^\S+/, "$& -v");
      if (context.script.keepsBugs) {
        context.warn(`${args.words[0]} is made volatile, so it will not outlast a reboot.`);
      }
    }
  }
  if (command.group === "variables" && args) noteWholeWrite(context, command, args);
  context.emit(text + note);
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
  const ended = set("ended", 1);
  context.emit(
    ...leaves ? [set("leaves", 1)] : [],
    ...isReturn || number === 0n ? [ended] : number === undefined ? when(`${code} == 0`, ended) : [],
    `exit /b ${code}`,
  );
}

/** An alias of something that only fwsh knows is expanded beforehand. */
async function hidesAlias(
  context: Context,
  segment: Segment,
  { words: [name, value] }: Arguments,
): Promise<boolean> {
  const first = unquote(value.trim().split(" ")[0]).toLowerCase();
  const command = await commandOf(context, { ...segment, name: first });
  const isOurs = isOperationLine(value) || /\.(fwsh|uvt)$/.test(first) || command && !isShellCommand(command);
  if (!isOurs && !context.shared.aliases.has(name.toLowerCase())) return false;
  if (!context.isCertain || isDynamic(name + value)) {
    const hint = "Define it once, before any block or goto, or write out what it stands for.";
    throw unsupported(`What the alias ${name} means is known only at run time`, segment.words[0], hint);
  }
  context.shared.aliases.set(name.toLowerCase(), value);
  return true;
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
