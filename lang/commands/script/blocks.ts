// The script commands that decide which line runs next.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { type Command, defineScriptCommand, type ScriptShell } from "../../runtime/command.ts";
import { evaluateCondition } from "../../runtime/conditions.ts";
import type { Loop } from "../../runtime/frame.ts";
import { complain, say } from "../../runtime/shell_messages.ts";
import { hasHole } from "../../runtime/template.ts";
import { type Condition, mayBeKeyword, parseCondition } from "../../syntax/condition.ts";
import { SEARCH, type Search } from "../../syntax/jumps.ts";
import { type LoopHeader, parseLoopHeader } from "../../syntax/loop.ts";
import { parseShellNumber } from "../../syntax/words.ts";

const KEYWORD = { group: "script", keepsStatus: true, transpile: "keep" } as const;

/** The shell's complaint, and outside `*.nsh` files a better one. */
function unmatched(shell: ScriptShell, wanted: string, found: string, message: string, hint: string): number {
  say(
    shell,
    `No matching '${wanted}' for '${found}' statement found. Line: ${shell.frame.index + 1}`,
  );
  shell.explainAbort(new FwshError(message, { hint }));
  return Status.NotFound;
}

/** The shortcut of a keyword that has found its partner before. */
function jumpBy({ frame }: ScriptShell, search: Search): () => boolean {
  const target = frame.jumps.find(search, frame.index);
  return () => (frame.jumpTo(target), true);
}

function judge(shell: ScriptShell, condition: Condition, raw: readonly string[]): boolean | undefined {
  try {
    return evaluateCondition(shell, condition, raw);
  } catch (error) {
    throw error instanceof FwshError ? shell.locate(error, "\n") : error;
  }
}

const ifCommand = defineScriptCommand({
  ...KEYWORD,
  name: "if",
  usage: "if [/i] [/s] [not] TEST [and|or [not] TEST]... then",
  summary: "Runs the lines up to else or endif if its tests hold.",
  help:
    "A TEST is A OP B, exist PATH, available(FILE), isint(WORD) or profile(NAME). OP is ==, eq, ne, lt, le, gt " +
    "or ge, or unsigned ult, ule, ugt or uge. A and B may be values: if $CfgLock == Enabled then\n\n" +
    "/s compares as text and /i ignores case. and and or have no precedence: they are taken from the left.",
  complete: "settings",
  run(shell, { raw }) {
    const { frame } = shell;
    if (raw.length < 2) return complain(shell, "if: Too few arguments");
    if (frame.jumps.find(SEARCH.endif, frame.index) < 0) {
      return unmatched(shell, "EndIf", "If", "This if is never closed", "Add endif after its last line.");
    }
    const condition = parseCondition(raw, frame.index + 1);
    const result = judge(shell, condition, raw);
    if (result === undefined) {
      return complain(shell, condition.fault!.messages.join("\n"));
    }
    if (!result) frame.jumpTo(frame.jumps.find(SEARCH.elseOrEndif, frame.index) + 1);
  },
  prepare(shell, { raw }) {
    const { frame } = shell;
    const condition = parseCondition(raw, frame.index + 1);
    const otherwise = frame.jumps.find(SEARCH.elseOrEndif, frame.index) + 1;
    const open = raw.flatMap((word, index) => hasHole(word) ? index : []);
    if (
      condition.fault || otherwise === 0 || raw.length < 2 ||
      !open.every((index) => condition.operands.includes(index))
    ) {
      return;
    }
    return () => {
      for (let at = 0; at < open.length; at++) if (mayBeKeyword(raw[open[at]])) return false;
      if (!judge(shell, condition, raw)) frame.jumpTo(otherwise);
      return true;
    };
  },
});

const elseCommand = defineScriptCommand({
  ...KEYWORD,
  name: "else",
  usage: "else",
  summary: "Starts the lines that run when an if's tests fail.",
  help: "There is no else if: put the next if on a line of its own, with its own endif.",
  run(shell, { raw }) {
    const { frame, frame: { jumps, index } } = shell;
    if (raw.length > 0) return complain(shell, "if: Too many arguments");
    if (jumps.find(SEARCH.if, index) < 0 || jumps.find(SEARCH.ifWithoutElse, index) < 0) {
      return unmatched(shell, "If", "Else", "This else has no if", "Remove it, or add the if above it.");
    }
    const end = jumps.find(SEARCH.endif, index);
    if (end < 0) {
      return unmatched(
        shell,
        "EndIf",
        "Else",
        "This else is never closed",
        "Add endif after its last line.",
      );
    }
    frame.jumpTo(end);
  },
  prepare: (shell, { raw }) => raw.length === 0 ? jumpBy(shell, SEARCH.endif) : undefined,
});

const endif = defineScriptCommand({
  ...KEYWORD,
  name: "endif",
  usage: "endif",
  summary: "Closes an if.",
  run(shell, { raw }) {
    const { jumps, index } = shell.frame;
    if (raw.length > 0) return complain(shell, "if: Too many arguments");
    if (jumps.find(SEARCH.if, index) >= 0) return;
    return unmatched(shell, "If", "EndIf", "This endif has no if", "Remove it, or add the if above it.");
  },
  prepare: (_shell, { raw }) => raw.length === 0 ? () => true : undefined,
});

const forCommand = defineScriptCommand({
  ...KEYWORD,
  name: "for",
  usage: "for %X in WORD...\nfor %X run (START END [STEP])",
  summary: "Runs the lines up to endfor once for each word or number.",
  help:
    "X is one letter, and %X stands for the value. Words with wildcards become file names. A range includes both ends.",
  complete: "files",
  run(shell, args) {
    const { frame, frame: { index, loops } } = shell;
    if (args.raw.length < 3) return complain(shell, "for: Too few arguments");
    let loop = loops.get(index);
    const isFirstPass = !loop || !frame.arrivedByJump;
    if (!loop) {
      if (frame.jumps.find(SEARCH.endfor, index) < 0) {
        return unmatched(shell, "EndFor", "For", "This for is never closed", "Add endfor at its end.");
      }
      const header = parseLoopHeader(args.all, index + 1);
      if (header.kind === "fault") {
        return header.message ? complain(shell, header.message) : Status.InvalidParameter;
      }
      loops.set(index, loop = startLoop(shell, header));
    }
    takePass(shell, loop, isFirstPass);
  },
  prepare(shell, { raw }) {
    const { frame, frame: { index, loops } } = shell;
    return () => {
      const loop = raw.length >= 3 && frame.arrivedByJump ? loops.get(index) : undefined;
      if (loop) takePass(shell, loop, false);
      return loop !== undefined;
    };
  },
});

/** Gives the letter its next value, or ends the loop. */
function takePass(shell: ScriptShell, loop: Loop, isFirstPass: boolean): void {
  const { frame } = shell;
  const value = nextValue(loop, isFirstPass);
  frame.setLetter(loop.letter, value);
  if (value !== undefined) return;
  frame.loops.delete(frame.index);
  frame.jumpTo(frame.jumps.find(SEARCH.endfor, frame.index) + 1);
}

function startLoop(shell: ScriptShell, header: Exclude<LoopHeader, { kind: "fault" }>): Loop {
  const { letter } = header;
  if (header.kind === "run") {
    return header.step === 0
      ? { letter, items: [], next: 0 }
      : { letter, value: header.start, end: header.end, step: header.step };
  }
  // The real shell expands a file's name again, so that `a^b` would mean the file `ab`.
  const asItem = (path: string) => shell.keepsBugs ? path : path.replace(/[%^]|(?<=%)\w/g, "^$&");
  const items = header.items.flatMap((item) => {
    const matches = /[*?[\]]/.test(item) ? shell.volumes.glob(item) : [];
    return matches.length > 0 ? matches.map(({ path }) => asItem(path)) : [item.replace(/^"(.*)"$/s, "$1")];
  });
  return { letter, items, next: 0 };
}

/** A loop that a `goto` left is still there: entered again, a list starts over but a range goes on. */
function nextValue(loop: Loop, isFirstPass: boolean): string | undefined {
  if ("items" in loop) {
    if (isFirstPass) loop.next = 0;
    return loop.items[loop.next++];
  }
  if (!isFirstPass) loop.value += loop.step;
  return (loop.step > 0 ? loop.value <= loop.end : loop.value >= loop.end) ? String(loop.value) : undefined;
}

const endfor = defineScriptCommand({
  ...KEYWORD,
  name: "endfor",
  usage: "endfor",
  summary: "Closes a for.",
  run(shell, { raw }) {
    const { frame } = shell;
    if (raw.length > 0) return complain(shell, "endfor: Too many arguments");
    const start = frame.jumps.find(SEARCH.for, frame.index);
    if (start < 0) {
      return unmatched(
        shell,
        "For",
        "EndFor",
        "This endfor has no for",
        "Remove it, or add the for above it.",
      );
    }
    frame.jumpTo(start);
  },
  prepare: (shell, { raw }) => raw.length === 0 ? jumpBy(shell, SEARCH.for) : undefined,
});

const goto = defineScriptCommand({
  ...KEYWORD,
  name: "goto",
  usage: "goto LABEL",
  summary: "Goes on at the line :LABEL.",
  help: "It may leave loops, but cannot enter one.",
  flags: {},
  run(shell, { words }) {
    const { frame } = shell;
    if (words.length !== 1) {
      return complain(
        shell,
        `goto: Too ${words.length > 1 ? "many" : "few"} arguments`,
      );
    }
    const label = frame.jumps.findLabel(words[0], frame.index);
    if (label >= 0) return frame.jumpTo(label);
    const labels = frame.jumps.labelNames();
    const hint = labels.includes(words[0].toLowerCase())
      ? "A goto cannot enter a loop, or go back inside one."
      : didYouMean(words[0], labels) ?? `Add the line :${words[0]}`;
    return unmatched(shell, `:${words[0]}`, "Goto", `Cannot go to the label ${words[0]}`, hint);
  },
});

const shift = defineScriptCommand({
  ...KEYWORD,
  name: "shift",
  usage: "shift",
  summary: "Moves the script's arguments down by one, so that %2 becomes %1.",
  run(shell) {
    const { frame } = shell;
    return frame.args.length < 2
      ? complain(shell, "shift: Too few arguments", Status.Unsupported)
      : frame.shift();
  },
});

const exit = defineScriptCommand({
  name: "exit",
  group: "script",
  usage: "exit [/b] [CODE]",
  summary: "Ends fwsh, or with /b only the running script.",
  help: "A batch that ends with a non-zero CODE stores nothing.",
  flags: { "/b": { summary: "Returns to the caller, with CODE in %lasterror%." } },
  transpile: "keep",
  run(shell, args) {
    const [word = "0"] = args.words;
    const code = parseShellNumber(word);
    if (code === undefined) {
      return complain(shell, `exit: Invalid argument - '${word}'`);
    }
    // The shell lets a sign through, and then finds no digits.
    const status = word.startsWith("-") ? 0n : code;
    shell.exit(args.has("/b") ? "this" : "all", status);
    return status;
  },
});

export const blockCommands: Command[] = [
  ifCommand,
  elseCommand,
  endif,
  forCommand,
  endfor,
  goto,
  shift,
  exit,
];
