// What a check finds, and how its rules can be set.
import type { Span } from "../../backends/common/errors.ts";
import type { Line } from "../syntax/tree.ts";
import type { Piece } from "../syntax/words.ts";

/** An error must go wrong whenever its line is reached, and a warning may. Style is harmless, and fails nothing. */
export type Severity = "error" | "warning" | "style";

/** The severity that a repository gives some rules. */
export type RuleSettings = Readonly<Record<string, Severity | "off">>;

/** A change to the line of a finding. */
export interface Fix {
  /** What an editor's menu shows. */
  readonly title: string;
  /** The text that goes. */
  readonly piece: Piece;
  /** What comes in its place. LF stands for the file's own line end. */
  readonly text: string;
  /** It keeps or plainly restores the meaning, so `--fix` makes it unasked. Otherwise it is only a guess. */
  readonly isSafe: boolean;
}

export interface Finding {
  readonly severity: Severity;
  readonly rule: string;
  readonly message: string;
  readonly hint: string;
  readonly span: Span;
  readonly fix?: Fix;
}

/** A fix that `--fix` makes. */
export function mend(piece: Piece, text: string, title = `Write ${text}`): Fix {
  return { title, piece, text, isSafe: true };
}

/** A fix that only an editor offers. */
export function suggest(piece: Piece, text: string, title = `Write ${text}`): Fix {
  return { title, piece, text, isSafe: false };
}

const SILENCE = /#\s*fwsh:?\s+disable(-file)?[= ]\s*([\w-]+(?:[, ]+[\w-]+)*)/;

/** `# fwsh: disable=RULE,RULE` covers its own line, or alone on a line the next one. `disable-file` covers all. */
export function silencer(lines: readonly Line[]): (rule: string, line: Line) => boolean {
  const silenced = new Set<string>();
  let waiting: string[] = [];
  for (const line of lines) {
    const [, isForFile, names] = line.source.includes("disable") && SILENCE.exec(line.source) || [];
    for (const rule of names?.split(/[, ]+/) ?? []) isForFile ? silenced.add(rule) : waiting.push(rule);
    if (line.code.trim() === "") continue;
    for (const rule of waiting) silenced.add(`${rule} ${line.number}`);
    waiting = [];
  }
  return (rule, line) => silenced.has(rule) || silenced.has(`${rule} ${line.number}`);
}
