import { findUnquoted } from "./words.ts";

/** One `>`, `2>` or `<` and its target. */
export interface Redirection {
  /** As written, such as `2>>v`. */
  readonly operator: string;
  readonly stream: "in" | "out" | "error";
  /** A UTF-16 file, a file of one byte a character, or an environment variable. */
  readonly form: "wide" | "narrow" | "variable";
  readonly appends: boolean;
  /** Without its quotes; empty if it is missing. */
  readonly operand: string;
  /** The operator's place, from 0. */
  readonly start: number;
}

/** An operator needs a space on both sides. The shell has no `2>>a`. */
const OPERATOR = / (1?>>?[av]?|2>[av]?|2>>v?|<[av]?)(?= )/g;

/** Splits off the redirections. All text from the first one on leaves the command. */
export function splitRedirections(text: string): { command: string; redirections: Redirection[] } {
  if (!text.includes(">") && !text.includes("<")) return { command: text, redirections: [] };
  const masked = text.replace(/\^"|"(?:\^"|[^"])*"?/g, (quoted) => "_".repeat(quoted.length));
  const redirections = [...masked.matchAll(OPERATOR)].map(({ 1: operator, index }): Redirection => {
    const form = operator.endsWith("v") ? "variable" : operator.endsWith("a") ? "narrow" : "wide";
    const rest = text.slice(index + operator.length + 2);
    const named = form === "variable" && rest.startsWith("%") ? rest.slice(1).split("%", 1)[0] : rest;
    return {
      operator,
      stream: operator[0] === "<" ? "in" : operator[0] === "2" ? "error" : "out",
      form,
      appends: operator.includes(">>"),
      operand: named.startsWith('"') ? named.slice(1).split('"', 1)[0] : /^ *([^ ]*)/.exec(named)![1],
      start: index + 1,
    };
  });
  return { command: redirections.length > 0 ? text.slice(0, redirections[0].start - 1) : text, redirections };
}

/** How many commands one line may join. Each side of a pipe is parsed anew, so the cost grows with the square. */
export const MAX_PIPE_SEGMENTS = 32;

/** Whether a line has a `|` outside quotes. */
export function hasPipe(text: string): boolean {
  return text.includes("|") && findUnquoted(text, "|") < text.length;
}

/** Cuts a line at the `|` or `|a` that stands at `at`. */
export function splitPipe(text: string, at: number): { left: string; right: string; isNarrow: boolean } {
  const isNarrow = /^a( |$)/.test(text.slice(at + 1, at + 3));
  return { left: text.slice(0, at), right: text.slice(at + (isNarrow ? 2 : 1)), isNarrow };
}
