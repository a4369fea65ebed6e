// The traps in a line's characters, before it has words.
import { KEYWORDS } from "../runtime/call_command.ts";
import { pasteFault } from "../syntax/paste.ts";
import { MAX_SHELL_LINE } from "../syntax/script.ts";
import { hasBug } from "../syntax/shell_bugs.ts";
import type { Line } from "../syntax/tree.ts";
import type { Piece } from "../syntax/words.ts";
import { type Context, isUnsetVariable } from "./context.ts";
import { type Fix, mend, suggest } from "./findings.ts";

export function checkEncoding({ script, lines, report }: Context): void {
  if (script.misreadEncoding?.startsWith("UTF-8")) report("utf8-bom", lines[0], { raw: "___", start: 0 });
  else if (script.misreadEncoding) {
    report("wrong-encoding", lines[0], undefined, {
      message: `The file is ${script.misreadEncoding}, which the shell misreads`,
    });
  }
}

/** `letters` are the loop letters of the whole script. */
export function checkText(context: Context, line: Line, letters: ReadonlySet<string>): void {
  const { script, report } = context;
  const { source, code, segments } = line;
  if (hasBug(script, "long-line") && source.length > MAX_SHELL_LINE && code.length === MAX_SHELL_LINE) {
    report("long-line", line, { raw: source.slice(MAX_SHELL_LINE), start: MAX_SHELL_LINE });
  }
  if (segments.length === 0) return;
  const unclosed = segments.find((segment) => segment.unclosed !== undefined)?.unclosed;
  if (unclosed !== undefined) {
    const isCertain = !hasBug(script, "unclosed-quote") || KEYWORDS.has(segments[0].name);
    if (script.keepsBugs && source.slice(code.length).includes('"')) {
      report("hash-in-quotes", line, { raw: "#", start: code.length }, {
        isCertain,
        fix: escapedHashes(line),
      });
    } else if (!segments[0].error) {
      const message = script.keepsBugs ? undefined : "A quote is never closed";
      report("unclosed-quote", line, { raw: '"', start: unclosed }, { message, isCertain });
    }
  }
  if (hasBug(script, "tab-indent") && /^ *\t\s*[:@]/.test(code)) {
    const [raw] = /^\s*/.exec(code)!;
    const fix = mend({ raw, start: 0 }, raw.replaceAll("\t", "    "), "Indent it with spaces");
    report("tab-indent", line, undefined, { fix });
  }
  if (
    hasBug(script, "echo-off-spelling") && /^ *@ *echo +-(on|off) *$/i.test(code) &&
    !/^ *@echo -(on|off)$/.test(code)
  ) {
    report("echo-off-spelling", line, undefined, { fix: exactEcho(line) });
  }
  // In fwsh source these lines stop the run, and are reported as such.
  const isSkipped = script.keepsBugs || context.commandOf(segments[0]) !== undefined;
  const paste = !isSkipped || segments[0].name === "echo" || segments[0].error || script.misreadEncoding
    ? undefined
    : pasteFault(code.trimStart());
  if (paste) {
    const piece = { ...paste.piece, start: paste.piece.start + code.length - code.trimStart().length };
    report("pasted-text", line, piece, paste);
  }
  if (!code.includes("%")) return;
  checkPercents(context, line, letters);
  checkAfterQuotes(context, line);
}

/** The remark, if there is one, moves to the next line. */
function exactEcho({ source, code }: Line): Fix {
  const wanted = `@echo -${/on *$/i.test(code) ? "on" : "off"}`;
  const start = code.indexOf("@");
  const rest = source.length > code.length ? `\n${code.slice(0, start)}` : "";
  return mend({ raw: code.slice(start), start }, wanted + rest, `Write ${wanted}`);
}

/** The line is skipped as it stands, so only one that prints is mended unasked. */
function escapedHashes({ source, code, segments }: Line): Fix {
  const raw = source.slice(code.length, source.indexOf('"', code.length));
  const onlyPrints = segments.length === 1 && segments[0].name === "echo" &&
    /^[^"]*"\s*$/.test(source.slice(code.length));
  return (onlyPrints ? mend : suggest)(
    { raw, start: code.length },
    raw.replace(/(?<!\^)#/g, "^#"),
    "Write ^#",
  );
}

/** A variable that differs only in case from one of the shell's, or from one that the script sets. */
function checkCase({ assigned, report }: Context, line: Line, name: string, piece: Piece): void {
  if (assigned.has(name)) return;
  const lower = name.toLowerCase();
  const isTheShells = /^(lasterror|cwd)$/.test(lower);
  const meant = isTheShells ? lower : spellingsIn(assigned).get(lower);
  if (!meant || meant === name) return;
  const fix = (isTheShells ? mend : suggest)({ raw: name, start: piece.start + 1 }, meant);
  report("name-case", line, piece, { hint: `Write %${meant}%.`, fix });
}

const spellings = new WeakMap<Context["assigned"], Map<string, string>>();

function spellingsIn(assigned: Context["assigned"]): Map<string, string> {
  return spellings.getOrInsertComputed(
    assigned,
    () => new Map(assigned.keys().map((name) => [name.toLowerCase(), name])),
  );
}

function checkAfterQuotes(context: Context, line: Line): void {
  const [, before, quoted, bare] = /^([^"]*)"[^"%]*(%\w+%)[^"%]*"[^"%]*(%\w+%)[^"]*$/.exec(line.code) ?? [];
  if (before !== undefined && isUnsetVariable(context, quoted) && isUnsetVariable(context, bare)) {
    context.report("undefined-after-quote", line, {
      raw: bare,
      start: line.code.indexOf(bare, line.code.lastIndexOf('"')),
    });
  }
}

function checkPercents(context: Context, line: Line, letters: ReadonlySet<string>): void {
  const { report } = context;
  let lone: number | undefined;
  for (const match of line.code.matchAll(/\^%|"|%(\d+)|%([A-Za-z_]\w*)%(\d)?|%([A-Za-z])?/g)) {
    const [raw, digits, name, digitAfter, letter] = match;
    const piece = { raw, start: match.index };
    if (raw === '"') lone = undefined;
    else if (digits !== undefined) {
      if (/^1\d$/.test(digits)) report("tenth-argument", line, piece);
    } else if (name !== undefined) {
      if (digitAfter && !letters.has(`%${name[0]}`)) report("digit-after-variable", line, piece);
      checkCase(context, line, name, piece);
      if (lone !== undefined) report("lone-percent", line, { raw: "%", start: lone });
      lone = undefined;
    } else if (raw !== "^%" && !letters.has(raw)) {
      lone = lone === undefined ? match.index : undefined;
      if (
        /[NHBVE]/.test(letter ?? "") && line.segments[0].name === "echo" &&
        /\w/.test(line.code[match.index - 1])
      ) {
        report("colour-code", line, piece);
      }
    }
  }
}
