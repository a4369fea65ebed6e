import type { Span } from "../backends/common/errors.ts";
import { oneLine, printable, unicodeEscape } from "../backends/common/text.ts";
import type { ErrorEvent, NoteEvent, ResultEvent, SessionEvent } from "../lang/runtime/events.ts";

const STYLES: Readonly<Record<string, string>> = {
  error: "1;31",
  warning: "1;33",
  heading: "1;36",
  remark: "2",
};

/** A longer line is shown only around the caret. */
const MAX_SHOWN = 160;

function paint(text: string, style: string, usesColour: boolean): string {
  return usesColour && text ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** A result as text. Nothing in it can drive the terminal. */
export function renderResult(event: ResultEvent, usesColour: boolean): string {
  if (event.kind === "output") return printable(event.text.replaceAll("\r", ""));
  const text = printable(event.text);
  // A tone is there only if the user asked for highlighting.
  if ("tone" in event && typeof event.tone === "string") {
    return `${text.replace(/^.*/, (first) => paint(first, event.tone as string, !Deno.noColor))}\n`;
  }
  return `${usesColour ? text.replace(/ {2}# .*/g, (remark) => paint(remark, "remark", true)) : text}\n`;
}

/** An error or a note, with its place, a caret and its remedy. */
export function renderRemark(event: ErrorEvent | NoteEvent, usesColour: boolean): string {
  const severity = event.kind === "error" ? "error" : event.severity;
  const message = printable(event.message);
  if (severity === "note") {
    return `${message.replace(/^.+$/gm, (line) => paint(line, "remark", usesColour))}\n`;
  }
  const { span } = event;
  const lines = [`${placeOf(span)}${paint(`${severity}:`, severity, usesColour)} ${message}`];
  if (event.kind === "error" && span) {
    lines.push(...caretLines(span, (marks) => paint(marks, severity, usesColour)));
  }
  if (event.kind === "error") lines.push(...callLines(event.calls));
  if (event.kind === "error" && event.hint) lines.push(printable(event.hint).replace(/^/gm, "  "));
  return `${lines.join("\n")}\n`;
}

/** A script that calls itself may be very deep. */
const MAX_CALLS_SHOWN = 10;

function callLines(calls: ErrorEvent["calls"] = []): string[] {
  const lines = calls.map(({ file, line }) =>
    `  called from ${file === null ? "line " : `${oneLine(file)}:`}${line}`
  );
  if (lines.length <= MAX_CALLS_SHOWN) return lines;
  return [
    ...lines.slice(0, MAX_CALLS_SHOWN - 2),
    `  … and ${lines.length - MAX_CALLS_SHOWN + 1} more`,
    lines.at(-1)!,
  ];
}

/** `file:line:column: `, or nothing for one typed line. */
export function placeOf(span: Span | undefined): string {
  if (!span || span.file === undefined && span.line === 1) return "";
  return `${span.file === undefined ? "line " : `${oneLine(span.file)}:`}${span.line}:${span.column}: `;
}

/** The line, and marks under the place. */
export function caretLines({ source, column, length }: Span, style = (marks: string) => marks): string[] {
  if (source === undefined) return [];
  const from = source.length > MAX_SHOWN ? Math.max(0, column - 1 - MAX_SHOWN / 2) : 0;
  const shown = (start: number, end: number) =>
    printable(source.slice(start, Math.min(end, from + MAX_SHOWN)).replace(/[\t\n]/g, " "));
  const before = (from > 0 ? "…" : "") + shown(from, column - 1);
  const line = before + shown(column - 1, Infinity) + (source.length > from + MAX_SHOWN ? "…" : "");
  const marks = "^".repeat(Math.max(1, cellsOf(shown(column - 1, column - 1 + length))));
  return [`  ${line}`, `  ${" ".repeat(cellsOf(before))}${style(marks)}`];
}

/** East Asian characters take two cells. */
function cellsOf(text: string): number {
  return text.length + (text.match(/[\u2E80-\uA4CF\uAC00-\uD7A3\uFF01-\uFF60]/g)?.length ?? 0);
}

const MAX_EXACT = 2n ** 53n;

/** One line of JSON. A span's parts become fields, and numbers past 2^53 hex strings. */
export function renderJson(event: SessionEvent): string {
  const { span, tone: _tone, ...fields } = event as SessionEvent & { span?: Span; tone?: string };
  const place = span &&
    { file: span.file ?? null, line: span.line, column: span.column, length: span.length };
  const json = JSON.stringify({ ...fields, ...place }, (_, value: unknown) => {
    if (typeof value !== "bigint") return value;
    return value <= MAX_EXACT ? Number(value) : `0x${value.toString(16).toUpperCase()}`;
  });
  // JSON lets these through as they are, and a terminal acts on some of them.
  return `${json.replace(/[\x7F-\x9F\u2028-\u202E\u2066-\u2069]/g, unicodeEscape)}\n`;
}
