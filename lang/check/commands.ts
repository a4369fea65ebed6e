// The traps in the shell's own commands.
import { GLOBAL_GUID, parseGuid } from "../../backends/common/guid.ts";
import { KEYWORDS } from "../runtime/call_command.ts";
import type { Command } from "../runtime/command.ts";
import type { Arguments } from "../runtime/command_facts.ts";
import { parseArguments } from "../runtime/flags.ts";
import { isDynamic } from "../syntax/expand.ts";
import { isStatusTested } from "../syntax/script.ts";
import { hasBug } from "../syntax/shell_bugs.ts";
import type { Line, Segment } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";
import { complaintOf } from "./arguments.ts";
import type { Calls } from "./calls.ts";
import { type Context, fateOfStatus, isUnsetVariable, rawWords } from "./context.ts";
import { mend, suggest } from "./findings.ts";

export async function checkCommand(
  context: Context,
  calls: Calls,
  line: Line,
  segment: Segment,
): Promise<void> {
  const { report, script } = context;
  const command = context.commandOf(segment);
  const [name, ...words] = segment.words;
  if (!command && !script.keepsBugs) return calls.check(line, segment);
  if (command?.legacy || segment.name === "rd") {
    report("legacy-command", line, name, { message: `Only the EFI 1.10 shell has ${segment.name}` });
    if (script.keepsBugs) return;
  }
  if (segment.name === "mode" && /^\d+,\d+$/.test(words[0]?.raw)) {
    return report("legacy-command", line, words[0], {
      message: "Only the EFI 1.10 shell takes a comma here",
      hint: "Write two words: mode 80 25",
      fix: mend(words[0], words[0].raw.replace(",", " ")),
      isCertain: failsTheRun(context, line, command!),
    });
  }
  if (!command) return calls.check(line, segment);
  if (segment.unclosed !== undefined || words.some(({ raw }) => unquote(raw).startsWith("-?"))) return;
  const args = parseArguments(command, rawWords(segment));
  if (typeof args === "string") return checkFlag(context, line, segment, command, args);
  TRAPS[command.name]?.(context, line, segment, args);
  const guid = command.name === "setvar" ? args.value("-guid") : undefined;
  if (guid !== undefined && !isDynamic(guid) && !parseGuid(guid)) {
    const isCertain = failsTheRun(context, line, command);
    return report("setvar-bad-guid", line, words.find(({ raw }) => unquote(raw) === guid), { isCertain });
  }
  if (command.name === "run") calls.checkRun(line, segment);
  await checkArguments(context, line, command, args);
}

/** Whether a command's refusal of its words is a failure of the run, which the script does not provide for. */
function failsTheRun({ script }: Context, line: Line, command: Command): boolean {
  if (command.transpile !== "keep" || KEYWORDS.has(command.name)) return true;
  return !script.keepsBugs && !command.keepsStatus && !isStatusTested(script, line.number - 1);
}

function checkFlag(context: Context, line: Line, segment: Segment, command: Command, flag: string): void {
  if (isDynamic(flag)) return;
  const word = segment.words.slice(1).find(({ raw }) => unquote(raw) === flag);
  const isCertain = failsTheRun(context, line, command);
  if (command.flags?.[flag.toLowerCase()]?.legacy) {
    const message = `Only the EFI 1.10 shell has ${command.name} ${flag}`;
    return context.report("legacy-command", line, word, { message, isCertain });
  }
  const message = command.transpile === "keep"
    ? `The shell fails this ${command.name}: it takes ${flag} for a flag that it does not know`
    : `${command.name} has no flag ${flag}`;
  const hint = command.name === "echo" ? `Write "^%N${flag}" to print it.` : `Usage: ${command.usage}`;
  context.report("unknown-flag", line, word, { message, hint, isCertain });
}

async function checkArguments(
  context: Context,
  line: Line,
  command: Command,
  args: Arguments,
): Promise<void> {
  // Blocks and tools have checks of their own, and a library user's command may do anything when it runs.
  if (KEYWORDS.has(command.name) || command.group === "tools" || !context.table.isBuiltIn(command)) return;
  if (args.raw.some(isDynamic) || command.name === "echo") return;
  // A rehearsal knows only the text modes of OVMF, and a real console may have others.
  if (command.name === "mode" && args.words.length === 2) return;
  const { catalog, script: { keepsBugs }, readFile } = context;
  const complaint = await complaintOf(command, args, { catalog, keepsBugs, readFile });
  if (!complaint) return;
  context.report("bad-arguments", line, undefined, {
    message: complaint.message,
    hint: complaint.hint ?? `Usage: ${command.usage}`,
    isCertain: complaint.stops || failsTheRun(context, line, command),
  });
}

function isCaptured(line: Line, segment: Segment): boolean {
  return segment !== line.segments.at(-1) ||
    segment.redirections.some(({ stream, operand }) => stream === "out" && !/^null?$/i.test(operand));
}

type Trap = (context: Context, line: Line, segment: Segment, args: Arguments) => void;

const TRAPS: Readonly<Record<string, Trap | undefined>> = {
  echo(context, line, { words, redirections }) {
    const isEmpty = words.length === 2 && (words[1].raw === '""' || isUnsetVariable(context, words[1].raw));
    // A marker file may hold anything.
    if (isEmpty && redirections.length === 0) {
      context.report("empty-echo", line, words[1], {
        fix: words[1].raw === '""' ? mend(words[1], '" "') : undefined,
      });
    }
    if (words.length === 2 && /^off$/i.test(words[1].raw) && redirections.length === 0) {
      context.report("batch-habit", line, words[1], {
        message: "This prints the word",
        hint: "Write echo -off.",
        // Without the @ it may be meant to print the word.
        fix: (line.isQuiet ? mend : suggest)(words[1], "-off"),
      });
    }
  },
  set({ report }, line, segment, { words }) {
    if (words.length !== 1 || !words[0].includes("=")) return;
    report("batch-habit", line, undefined, {
      message: "This sets nothing",
      hint: "Write set -v NAME VALUE.",
      fix: suggest(segment.words.at(-1)!, segment.words.at(-1)!.raw.replace("=", " ")),
    });
  },
  mv({ report }, line, segment, { words }) {
    if (isCaptured(line, segment) && words.some((word) => /[*?]/.test(word))) report("mv-drive", line);
  },
  comp(context, line, segment) {
    if (isCaptured(line, segment)) context.report("comp-offset", line);
    if (fateOfStatus(context, line) === "read") context.report("comp-trailing-zeros", line);
  },
  setvar({ report }, line, { words }) {
    const text = words.find(({ raw }) => /^="([HSLP]|--|0x|([\da-f]{2})+"$)/.test(raw));
    if (text) report("setvar-type-letter", line, text);
  },
  dmpstore(context, line, _segment, args) {
    const isStatusRead = fateOfStatus(context, line) === "read";
    const hasVendors = args.has("-all") ||
      args.has("-guid") && args.value("-guid")?.toLowerCase() !== GLOBAL_GUID;
    if (args.has("-l")) {
      if (!args.has("-all") && !args.has("-guid")) context.report("dmpstore-load-filter", line);
      if (isStatusRead) context.report("dmpstore-load-status", line);
    } else if (isStatusRead && hasVendors && hasBug(context.script, "dmpstore-status")) {
      if (!["-s", "-d", "-sfo"].some((flag) => args.has(flag))) context.report("dmpstore-status", line);
    }
  },
};
