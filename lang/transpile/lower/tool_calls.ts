// Calls of setup_var.efi, uvt, fwsh.efi and GRUB's commands become operations, so that any target can make them.
import { Status } from "../../../backends/common/errors.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { readVariableWord } from "../../syntax/operation.ts";
import { type Line, parseLine } from "../../syntax/tree.ts";
import { doubtText } from "../../tools/call.ts";
import { doubtAboutTweakFile } from "../../tools/tweak_file.ts";
import { WrittenCalls } from "../../tools/written_call.ts";
import { fail, when } from "../nsh.ts";
import { isLastCode, operationsOfCall, type ToolOperations } from "../tool_operations.ts";
import { asShellText } from "./commands.ts";
import { lowerCondition } from "./conditions.ts";
import type { Context } from "./context.ts";
import { unsupported } from "./unsupported.ts";

export async function lowerToolCall(context: Context, line: Line): Promise<void> {
  const { options: { store, target }, catalog, variables } = context.shared;
  const [segment] = line.segments;
  const call = new WrittenCalls((path) => context.readFile(path), catalog).read(segment)!;
  const { lines } = context.flow.tree;
  const isLast = !context.caller && isLastCode(line, lines);
  const lowered = operationsOfCall(call, { line, lines, isLast, catalog, store });
  for (const doubt of call.doubts) context.warn(doubtText(doubt));
  const last = segment.words.at(-1)!;
  const output = line.code.slice(last.start + last.raw.length).replace(/ <a? +("[^"]*"|\S+)/, "").trim();
  // A failed read stops no script that calls the tool itself, and what the tool prints is its own.
  const isProbe = lowered.operations.every((operation) => !/=|^[@!]/.test(operation)) &&
    (/>v|\|/.test(output) || context.testsStatus);
  const own = call.tool.program?.target;
  if (isProbe && own) {
    if (own === target) return context.emit(asShellText(context, line));
    throw unsupported(
      "The script looks at how this very tool answers",
      segment.words[0],
      `--target ${own} can.`,
    );
  }
  for (const word of lowered.hexOnly) context.emit(...refuseUnlessHex(context, word));
  for (const name of lowered.rivalIds.filter((name) => !isDynamic(name))) {
    variables.find(readVariableWord(name), context.span(), false).variable.hasRivalIndex = true;
  }
  context.takesLabels = false;
  await lowerOperationsOf(context, lowered, output);
  context.takesLabels = true;
}

/** For a script that is also a valid input file of a tool. */
export function warnOfInputOrder(context: Context, lines: readonly Line[]): void {
  const doubt = doubtAboutTweakFile(context.script);
  if (!doubt) return;
  context.line = lines[doubt.line - 1];
  context.warn(doubtText(doubt));
}

function refuseUnlessHex({ where }: Context, word: string): string[] {
  if (/^0x/i.test(word)) return [];
  const startsOtherwise = (prefix: string) => `/s "x${word}" lt x${prefix} or "x${word}" gt x${prefix}~`;
  const message = `${where}: setup_var.efi 0.2 takes only hex behind 0x.`;
  return when(
    startsOtherwise("0x"),
    ...when(startsOtherwise("0X"), ...fail(message, Status.InvalidParameter)),
  );
}

async function lowerOperationsOf(
  context: Context,
  { operations, endsScript }: ToolOperations,
  output: string,
): Promise<void> {
  const condition = endsScript?.condition;
  if (condition) {
    context.emit(lowerCondition(context, parseLine(`if ${condition} then`).segments[0].words.slice(1))!);
    context.depth++;
  }
  await context.lowerText([...operations, output].join(" "));
  if (endsScript) await context.lowerText("quit");
  if (!condition) return;
  context.emit("else");
  await context.lowerText([...operations.filter((operation) => operation !== "@reboot"), output].join(" "));
  context.depth--;
  context.emit("endif");
}
