// Blocks, labels and loops, judged as the real shell finds them.
import { didYouMean, nearest } from "../../backends/common/suggest.ts";
import { isDynamic } from "../syntax/expand.ts";
import { SEARCH } from "../syntax/jumps.ts";
import { parseLoopHeader } from "../syntax/loop.ts";
import type { Line } from "../syntax/tree.ts";
import { type Piece, unquote } from "../syntax/words.ts";
import { type Context, isUnsetVariable, labelWords, rawWords } from "./context.ts";
import { type Fix, mend, suggest } from "./findings.ts";
import { letterOf, LETTERS, reachOf } from "./letters.ts";

const BLOCK_KEYWORD = /^(if|else|endif|for|endfor)$/;
const FOR_USAGE = "Write for %i in WORD... or for %i run (START END [STEP])";

/** A near label is looked for only in a script of at most this many lines, which keeps checking linear. */
const MAX_LINES_FOR_SUGGESTIONS = 2000;

export function checkFlow(context: Context): void {
  const loops: Line[] = [];
  /** The loops that a `goto` can leave, by letter. */
  const left = new Map<string, Line>();
  const backJumps: [label: number, goto: number][] = [];
  for (const line of context.lines) {
    checkKeyword(context, line);
    if (line.label) checkLabel(context, line, line.label);
    const name = line.segments[0]?.name;
    if (name === "endfor") loops.pop();
    else if (name === "for") {
      checkLoop(context, line, loops.slice(-LETTERS), left);
      loops.push(line);
    } else if (name === "goto") {
      const label = checkGoto(context, line);
      if (label < 0) continue;
      if (label < line.number) backJumps.push([label, line.number]);
      for (const loop of loopsLeft(context, line, label, loops.slice(-LETTERS))) {
        left.set(letterOf(loop), loop);
      }
    } else if (loops.length > 0) checkRepeated(context, line, loops.at(-1)!.number - 1);
  }
  let next = 0;
  for (const [label, goto] of backJumps.sort(([a], [b]) => a - b)) {
    for (next = Math.max(next, label); next < goto; next++) {
      checkRepeated(context, context.lines[next], label);
    }
  }
}

function checkLabel({ jumps, report }: Context, line: Line, label: string): void {
  // `::` starts a remark in a Windows batch file, and works as one here.
  if (label.startsWith(":")) return;
  const end = line.code.indexOf(":") + 1 + label.length;
  const rest = line.code.slice(end), words = rest.trim();
  const gap = rest.slice(0, rest.length - rest.trimStart().length);
  if (words !== "") {
    const indent = /^ */.exec(line.code)![0];
    const fix = suggest({ raw: gap, start: end }, `\n${indent}`, "Put the words on a line of their own");
    report("label-with-command", line, { raw: words, start: end + gap.length }, { fix });
  }
  const [first] = jumps.placesOf(label);
  if (!first || first.index >= line.number - 1) return;
  report("duplicate-label", line, { raw: `:${label}`, start: end - label.length - 1 }, {
    message: `Line ${first.index + 1} has the label ${label} too, so a goto reaches whichever comes next`,
  });
}

/** Drops an `@` before a keyword, and puts a space after it or after a label. */
function unhidden({ source }: Line): Fix | undefined {
  const [raw, indent, word, next] = /^(\s*)(?:@\s*)?([^\s#]+)([\t#]?)/.exec(source) ?? [];
  if (raw === undefined || /["^]/.test(word)) return undefined;
  return mend(
    { raw, start: 0 },
    indent + word + (next === "#" ? " #" : next && " "),
    "Let the shell find the word",
  );
}

/** Whether the shell can find a block's keyword or a label, and the keyword's partner. */
function checkKeyword({ script, jumps, report }: Context, line: Line): void {
  if (line.label && line.tag !== `:${line.label.toLowerCase()}`) {
    return report("hidden-keyword", line, undefined, { fix: unhidden(line) });
  }
  if (!BLOCK_KEYWORD.test(line.segments[0]?.name)) return;
  const [{ name, words: [keyword, next] }] = line.segments;
  const lacks = (search: keyof typeof SEARCH) => jumps.find(SEARCH[search], line.number - 1) < 0;
  if (line.tag !== name) report("hidden-keyword", line, undefined, { fix: unhidden(line) });
  if (name === "if" || name === "for") {
    if (!lacks(`end${name}`)) return;
    report("unclosed-block", line, keyword, {
      message: `This ${name} is never closed`,
      hint: `Add end${name}.`,
    });
  } else if (name === "else" && next?.raw.toLowerCase() === "if") {
    report("else-if", line, next, { isCertain: !script.keepsBugs });
  } else if (name === "endfor" ? lacks("for") : lacks("if") || name === "else" && lacks("ifWithoutElse")) {
    report("stray-keyword", line, keyword, {
      message: `This ${name} has no ${name === "endfor" ? "for" : "if"}`,
    });
  } else if (next && !isDynamic(line.code)) {
    const message = `${name} must stand alone on its line`;
    report("bad-syntax", line, next, { message, hint: "Start a remark with #." });
  }
}

/** A line that a loop runs again and again. Under an `if` of the loop's, it seldom runs more than once. */
function checkRepeated({ jumps, report }: Context, line: Line, loopStart: number): void {
  const [segment] = line.segments;
  if (segment?.name !== "set" || segment.words.length <= 2) return;
  if (segment.words.some(({ raw }) => /^-[vd]$/i.test(raw))) return;
  const [name] = segment.words;
  report("set-in-loop", line, name, {
    isHarmless: jumps.find(SEARCH.if, line.number - 1) > loopStart,
    fix: suggest(name, `${name.raw} -v`),
  });
}

/** The loops that a `goto` leaves. A range that it can enter again does not start over. */
function loopsLeft({ jumps, report }: Context, goto: Line, label: number, loops: Line[]): Line[] {
  const left = loops.filter(({ number }) => label < number || label >= jumps.find(SEARCH.endfor, number - 1));
  if (
    left.some(({ number, segments }) => label < number && segments[0].words[2]?.raw.toLowerCase() === "run")
  ) {
    report("goto-out-of-for", goto, undefined, {
      message: "This goto leaves a range that then runs again, and the range resumes at the value it had",
      hint: "Move the loop into a script of its own.",
    });
  }
  return left;
}

function checkLoop(context: Context, line: Line, outer: Line[], left: ReadonlyMap<string, Line>): void {
  const { report } = context;
  const words = rawWords(line.segments[0]).map(unquote);
  const [, letter, , ...items] = line.segments[0].words;
  const bad = (message: string, hint: string) => report("bad-syntax", line, undefined, { message, hint });
  if (words.length < 3) return bad("This for has too few words", `${FOR_USAGE}.`);
  if (outer.some((loop) => letterOf(loop) === letter.raw && loop.tag === "for")) {
    return bad(`An enclosing loop already uses ${letter.raw}`, "Choose another letter.");
  }
  const earlier = left.get(letter.raw)?.number;
  if (earlier && /^%[a-z]$/i.test(letter.raw) && reachOf(context, letter.raw).within[line.number - 1]) {
    const message =
      `A goto can leave the loop of line ${earlier}; ${letter.raw} then keeps its value, and this for stops the script`;
    report("goto-out-of-for", line, letter, { message });
  }
  const header = parseLoopHeader(words, line.number);
  if (header.kind === "fault" && !words.slice(1).some(isDynamic) && !/^%(\d|\w+%)/.test(words[0])) {
    const message = header.message.replace(/\. Line: \d+$/, "").replace("<null string>", words[1]);
    return bad(message || "Text follows the range", `${FOR_USAGE}, with numbers of at most 6 characters.`);
  }
  if (header.kind !== "in") return;
  if (items.every(({ raw }) => isUnsetVariable(context, raw))) report("empty-list", line, items[0]);
  if (items.length > 1 && items.at(-1)!.raw.toLowerCase() === "then") {
    const [before, then] = items.slice(-2);
    const start = before.start + before.raw.length;
    const fix = mend({ raw: line.code.slice(start, then.start + then.raw.length), start }, "", "Remove then");
    report("for-then", line, then, { fix });
  }
  const dotted = items.find(({ raw }) => /[^:\\]\\\*(\.\*)?$/.test(unquote(raw)));
  if (dotted) report("dot-wildcard", line, dotted);
}

/** Returns the index of the label, or -1 if it is missing or known only at run time. */
function checkGoto(context: Context, line: Line): number {
  const words = labelWords(line.segments[0]);
  if (isDynamic(line.code) || line.segments[0].unclosed !== undefined) return -1;
  if (words.length !== 1) {
    context.report("bad-syntax", line, undefined, {
      message: "goto takes one label",
      hint: "Write goto LABEL.",
    });
    return -1;
  }
  const label = context.jumps.findLabel(unquote(words[0].raw), line.number - 1);
  if (label < 0) explainLostLabel(context, line, words[0]);
  return label;
}

function explainLostLabel({ script, jumps, lines, report }: Context, line: Line, word: Piece): void {
  const name = unquote(word.raw);
  const index = line.number - 1;
  const [place] = jumps.placesOf(name);
  if (place && place.index < index && place.loop >= 0 && jumps.find(SEARCH.endfor, place.loop) > index) {
    return report("goto-back-in-for", line, word, { isCertain: true });
  }
  if (place) {
    const message = `The label ${name} is inside a loop, which a goto cannot enter`;
    return report("missing-label", line, word, { message });
  }
  const near = lines.length > MAX_LINES_FOR_SUGGESTIONS ? undefined : didYouMean(name, jumps.labelNames());
  // Vendors' updaters leave an error branch this way, and stopping is what they mean.
  if (script.keepsBugs && /^:?(end|eof)$/i.test(name) && !near && jumps.find(SEARCH.if, index) >= 0) {
    return report("goto-end", line, word);
  }
  const hint = name[0] === ":" ? "Write the label without its colon." : near ?? `Add the line :${name}`;
  const [likely] = near ? nearest(name, jumps.labelNames()) : [];
  const fix = name[0] === ":" && jumps.findLabel(name.slice(1), index) >= 0
    ? mend(word, word.raw.replace(":", ""))
    : likely
    ? suggest(word, likely)
    : undefined;
  report("missing-label", line, word, { message: `There is no label ${name}`, hint, fix });
}
