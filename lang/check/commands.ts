// The traps in the shell's own commands.
import { GLOBAL_GUID, parseGuid } from "../../backends/common/guid.ts";
import { decodeShellText } from "../../backends/common/text.ts";
import type { Arguments } from "../runtime/command_facts.ts";
import { parseArguments } from "../runtime/flags.ts";
import { isDynamic } from "../syntax/expand.ts";
import { hasBug } from "../syntax/shell_bugs.ts";
import type { Line, Segment } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";
import { type Context, fateOfStatus, isUnsetVariable, rawWords } from "./context.ts";

export function checkCommand(context: Context, line: Line, segment: Segment): void {
  const { report } = context;
  const command = context.commandOf(segment);
  const [name, ...words] = segment.words;
  if (command?.legacy || segment.name === "rd") {
    return report("legacy-command", line, name, { message: `Only the EFI 1.10 shell has ${segment.name}` });
  }
  if (segment.name === "mode" && /^\d+,\d+$/.test(words[0]?.raw)) {
    return report("legacy-command", line, words[0], {
      message: "Only the EFI 1.10 shell takes a comma here",
      hint: "Write two words: mode 80 25",
    });
  }
  if (segment.name === "echo.") {
    return report("batch-habit", line, name, {
      message: "echo. is an unknown command",
      hint: 'Write echo " ".',
    });
  }
  if (!command) return checkCall(context, line, segment);
  if (segment.unclosed !== undefined || words.some(({ raw }) => raw.startsWith("-?"))) return;
  const args = parseArguments(command, rawWords(segment));
  if (typeof args !== "string") return TRAPS[command.name]?.(context, line, segment, args);
  if (isDynamic(args)) return;
  const word = words.find(({ raw }) => unquote(raw) === args);
  if (command.flags?.[args.toLowerCase()]?.legacy) {
    report("legacy-command", line, word, { message: `Only the EFI 1.10 shell has ${command.name} ${args}` });
  } else {
    const message = `The shell fails this ${command.name}: it takes ${args} for a flag that it does not know`;
    const hint = command.name === "echo" ? `Write "^%N${args}" to print it.` : `Usage: ${command.usage}`;
    report("unknown-flag", line, word, { message, hint });
  }
}

function checkCall(context: Context, line: Line, { name, words }: Segment): void {
  const isStatusRead = fateOfStatus(context, line) === "read";
  if (isDynamic(name) || words.length <= 10 && !isStatusRead) return;
  const called = context.readFile(name.endsWith(".nsh") ? name : `${name}.nsh`);
  if (!called && !name.endsWith(".nsh")) return;
  if (words.length > 10) context.report("tenth-argument", line, words[10]);
  if (isStatusRead && !(called && /^[ \t@]*exit +\/b +\S/im.test(decodeShellText(called)))) {
    context.report("silent-abort", line, words[0]);
  }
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
    if (isEmpty && redirections.length === 0) context.report("empty-echo", line, words[1]);
    if (words.length === 2 && /^off$/i.test(words[1].raw) && redirections.length === 0) {
      context.report("batch-habit", line, words[1], {
        message: "This prints the word",
        hint: "Write echo -off.",
      });
    }
  },
  set({ report }, line, _stage, { words }) {
    if (words.length !== 1 || !words[0].includes("=")) return;
    report("batch-habit", line, undefined, {
      message: "This sets nothing",
      hint: "Write set -v NAME VALUE.",
    });
  },
  mv({ report }, line, segment, { words }) {
    if (isCaptured(line, segment) && words.some((word) => /[*?]/.test(word))) report("mv-drive", line);
  },
  comp(context, line, segment) {
    if (isCaptured(line, segment)) context.report("comp-offset", line);
    if (fateOfStatus(context, line) === "read") context.report("comp-trailing-zeros", line);
  },
  setvar({ report }, line, { words }, args) {
    const guid = args.value("-guid");
    if (guid !== undefined && !isDynamic(guid) && !parseGuid(guid)) {
      report("setvar-bad-guid", line, words.find(({ raw }) => unquote(raw) === guid));
    }
    const text = words.find(({ raw }) => /^="([HSLP]|--|0x|([\da-f]{2})+"$)/.test(raw));
    if (text) report("setvar-type-letter", line, text);
  },
  dmpstore(context, line, _stage, args) {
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
