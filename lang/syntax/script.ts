import { FwshError, type Span, Status } from "../../backends/common/errors.ts";
import { decodeShellText, decodeText } from "../../backends/common/text.ts";
import { withoutDescription } from "./operation.ts";
import { hasBug } from "./shell_bugs.ts";
import { findUnquoted } from "./words.ts";

/** A script's text, decoded and split into lines. Nothing is parsed until it is needed. */
export interface Script {
  /** For messages; undefined for typed lines. */
  readonly name: string | undefined;
  /** Every physical line, without its ending. */
  readonly lines: readonly string[];
  /** True for a `*.nsh` file, which starts with echo on and keeps the real shell's bugs. */
  readonly keepsBugs: boolean;
  /** Set if a `*.nsh` file is in an encoding that the real shell misreads. */
  readonly misreadEncoding?: string;
}

/** The name of a script. */
export const SCRIPT_FILE = /\.(nsh|fwsh|uvt)$/i;
/** The name of anything that can be run: a script or an EFI program. */
export const PROGRAM_FILE = /\.(nsh|fwsh|uvt|efi)$/i;

/** These are far above any real script, and keep a wrong file from filling memory. */
export const MAX_SCRIPT_BYTES = 64 * 1024 * 1024;
const MAX_SCRIPT_LINES = 250_000;
const MAX_SCRIPT_WORDS = 1_000_000;
const MAX_LINE_LENGTH = 1024 * 1024;

/** The real shell's line buffer, less its terminator. */
export const MAX_SHELL_LINE = 7999;

/** Decodes a file: `*.nsh` as the real shell does, anything else in whatever encoding it has. */
export function loadScript(name: string, bytes: Uint8Array): Script {
  if (bytes.length > MAX_SCRIPT_BYTES) {
    throw tooLarge(name, `it is larger than ${MAX_SCRIPT_BYTES >> 20} MiB`);
  }
  if (/\.nsh$/i.test(name)) {
    const lines = linesOf(decodeShellText(bytes), "\n", name).map((line) =>
      line.replace(/\0.*|(?<!\r)\r+$/s, "")
    );
    return { name, lines, keepsBugs: true, misreadEncoding: misreadEncoding(bytes, lines) };
  }
  // Editors and DOS leave a NUL or a Ctrl-Z at the end of text files.
  // deno-lint-ignore no-control-regex
  const text = decodeText(bytes).replace(/[\0\x1A]{1,4}\s{0,4}$/, "");
  if (text.includes("\0")) {
    throw new FwshError(`Cannot run ${name}: it holds binary data, not a script`, {
      status: Status.InvalidParameter,
      hint: "To open a BIOS image or a Setup module, use --catalog FILE.",
    });
  }
  return scriptOf(text, name);
}

function misreadEncoding([first, second, third]: Uint8Array, lines: string[]): string | undefined {
  if (first === 0xEF && second === 0xBB && third === 0xBF) return "UTF-8 with a byte order mark";
  if (first === 0xFE && second === 0xFF) return "big-endian UTF-16";
  if (lines.length === 1 && lines[0].includes("\r")) return "text with bare CR line ends";
  return first === 0 || second === 0 ? "UTF-16 without a byte order mark" : undefined;
}

/** A script in fwsh's own dialect. */
export function scriptOf(text: string, name?: string): Script {
  // A byte order mark turns up inside text where two files were joined.
  return { name, lines: linesOf(text.replaceAll("\uFEFF", ""), /\r{0,2}\n|\r/, name), keepsBugs: false };
}

function linesOf(text: string, ending: string | RegExp, name = "the input"): string[] {
  const lines = text.split(ending, MAX_SCRIPT_LINES + 2);
  if (lines.length > MAX_SCRIPT_LINES + 1) throw tooLarge(name, `it has more than ${MAX_SCRIPT_LINES} lines`);
  const long = text.length > MAX_LINE_LENGTH ? lines.findIndex((line) => line.length > MAX_LINE_LENGTH) : -1;
  if (long >= 0) throw tooLarge(name, `line ${long + 1} has more than ${MAX_LINE_LENGTH} characters`);
  const words = text.length > MAX_SCRIPT_WORDS ? text.matchAll(/[^\s|]+|\|/g) : undefined;
  if (words?.drop(MAX_SCRIPT_WORDS).next().value) {
    throw tooLarge(name, `it has more than ${MAX_SCRIPT_WORDS} words`);
  }
  return lines;
}

function tooLarge(name: string, reason: string): FwshError {
  return new FwshError(`Cannot take ${name} as a script: ${reason}`, {
    hint: "Check that it is the right file, or split it.",
  });
}

/** Whether the lines were typed, given with `-c` or piped in, and so are no file. */
export function isSessionText({ name }: Script): boolean {
  return name === undefined || name.startsWith("<");
}

/** What is left of a line to expand and run: no remark, and in fwsh's dialect no tabs. Columns are kept. */
export function codeOf(line: string, script: Pick<Script, "keepsBugs">): string {
  const whole = hasBug(script, "long-line") ? line.slice(0, MAX_SHELL_LINE) : line;
  const text = withoutDescription(hasBug(script, "tab-indent") ? whole : untabbed(whole));
  if (!text.includes("#")) return text;
  const end = hasBug(script, "hash-in-quotes") ? text.search(/(?<!\^)#/) : findUnquoted(text, "#");
  return end < 0 ? text : text.slice(0, end);
}

function untabbed(line: string): string {
  return line.includes("\t") ? line.replace(/"[^"]*"|\t/g, (match) => match === "\t" ? " " : match) : line;
}

/** Whether a line is neither blank, a remark nor a label. `index` counts from 0. */
export function holdsCommand(script: Script, index: number): boolean {
  return /^\s*[^\s:]/.test(codeOf(script.lines[index], script));
}

/** The word by which the shell knows a line when it looks for a block's end or a label, in lower case. */
export function tagOf(line: string, script: Pick<Script, "keepsBugs">): string {
  const pattern = hasBug(script, "hidden-keyword") ? /^[ \t]*([^ ]*)/ : /^[ \t]*(?:@[ \t]*)?([^ \t#]*)/;
  return pattern.exec(line)![1].toLowerCase();
}

/** The place of a whole line's code. `index` counts from 0. */
export function spanOfLine(script: Script, index: number): Span {
  const source = script.lines[index] ?? "";
  const code = codeOf(source, script);
  const column = code.length - code.trimStart().length + 1;
  return { file: script.name, line: index + 1, column, length: Math.max(1, code.trim().length), source };
}

/** Whether the next line with code is an `if` on `%lasterror%`, so that the script answers for a failure itself. */
export function isStatusTested(script: Script, index: number): boolean {
  for (let next = index + 1; next < script.lines.length; next++) {
    const code = codeOf(script.lines[next], script).trim();
    if (code !== "") return /^@? *if /i.test(code) && /(?<!\^)%lasterror%/.test(code);
  }
  return false;
}
