// The traps in a line's characters, before it has words.
import { KEYWORDS } from "../runtime/call_command.ts";
import { pasteFault } from "../syntax/paste.ts";
import { MAX_SHELL_LINE } from "../syntax/script.ts";
import { hasBug } from "../syntax/shell_bugs.ts";
import type { Line } from "../syntax/tree.ts";
import { type Context, isUnsetVariable } from "./context.ts";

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
      report("hash-in-quotes", line, { raw: "#", start: code.length }, { isCertain });
    } else if (!segments[0].error) {
      const message = script.keepsBugs ? undefined : "A quote is never closed";
      report("unclosed-quote", line, { raw: '"', start: unclosed }, { message, isCertain });
    }
  }
  if (hasBug(script, "tab-indent") && /^ *\t\s*[:@]/.test(code)) report("tab-indent", line);
  if (
    hasBug(script, "echo-off-spelling") && /^ *@ *echo +-(on|off) *$/i.test(code) &&
    !/^ *@echo -(on|off)$/.test(code)
  ) {
    report("echo-off-spelling", line);
  }
  // In fwsh source these lines stop the run, and are reported as such.
  const isSkipped = script.keepsBugs || context.commandOf(segments[0]) !== undefined;
  if (isSkipped && /^(rem$|;|\/\/)/.test(segments[0].name)) {
    report("not-a-remark", line, segments[0].words[0]);
  }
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

function checkAfterQuotes(context: Context, line: Line): void {
  const [, before, quoted, bare] = /^([^"]*)"[^"%]*(%\w+%)[^"%]*"[^"%]*(%\w+%)[^"]*$/.exec(line.code) ?? [];
  if (before !== undefined && isUnsetVariable(context, quoted) && isUnsetVariable(context, bare)) {
    context.report("undefined-after-quote", line, {
      raw: bare,
      start: line.code.indexOf(bare, line.code.lastIndexOf('"')),
    });
  }
}

function checkPercents({ report }: Context, line: Line, letters: ReadonlySet<string>): void {
  let lone: number | undefined;
  for (const match of line.code.matchAll(/\^%|"|%(\d+)|%([A-Za-z_]\w*)%(\d)?|%([A-Za-z])?/g)) {
    const [raw, digits, name, digitAfter, letter] = match;
    const piece = { raw, start: match.index };
    if (raw === '"') lone = undefined;
    else if (digits !== undefined) {
      if (/^1\d$/.test(digits)) report("tenth-argument", line, piece);
    } else if (name !== undefined) {
      if (digitAfter && !letters.has(`%${name[0]}`)) report("digit-after-variable", line, piece);
      if (name !== name.toLowerCase() && /^(lasterror|cwd)$/i.test(name)) report("name-case", line, piece);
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
