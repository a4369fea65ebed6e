import { Status } from "../../backends/common/errors.ts";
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

/** A redirection that the shell refuses by the line's text alone. */
export interface Conflict {
  readonly redirection: Redirection;
  readonly message: string;
  readonly status?: number;
}

/** The first such redirection of a command, which may also stand in a pipe. */
export function redirectionConflict(
  command: string,
  all: readonly Redirection[],
  { pipesIn, pipesOut }: { readonly pipesIn?: boolean; readonly pipesOut?: boolean },
): Conflict | undefined {
  for (const [index, redirection] of all.entries()) {
    const { operator, operand, stream, form } = redirection;
    const conflict = (reason: string, status?: number) => (
      { redirection, message: `Cannot redirect with ${operator}: ${reason}`, status }
    );
    const others = all.slice(0, index);
    const isSameFile = (other: Redirection) =>
      (other.form === "variable") === (form === "variable") &&
      other.operand.toLowerCase() === operand.toLowerCase();
    if (others.some((other) => other.operator === operator)) {
      return conflict("it is given twice", Status.NotFound);
    }
    if (operand === "") return conflict("it has no target");
    if (others.some((other) => other.stream === stream)) return conflict("that stream is already redirected");
    if (others.some(isSameFile)) return conflict(`${operand} is used twice`);
    if (stream === "in" ? pipesIn : stream === "out" && pipesOut) return conflict("a pipe holds that stream");
    if (stream !== "in" && command.includes("connect -r")) return conflict("connect -r cannot be redirected");
  }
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
