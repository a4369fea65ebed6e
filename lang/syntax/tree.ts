import type { Span } from "../../backends/common/errors.ts";
import {
  isOperationLine,
  type Operation,
  parseOperations,
  PieceError,
  readsDefinedName,
} from "./operation.ts";
import { MAX_PIPE_SEGMENTS, type Redirection, splitPipe, splitRedirections } from "./redirection.ts";
import { codeOf, type Script, scriptOf, tagOf } from "./script.ts";
import { hasBug } from "./shell_bugs.ts";
import { findUnquoted, type Piece, scanWords, unquote } from "./words.ts";

/** One side of a pipe, or a whole line without one. Every position counts from the line's start. */
export interface Segment {
  /** The first word, unquoted and in lower case; empty for operations. */
  readonly name: string;
  /** Every word before the redirections, the first included. */
  readonly words: readonly Piece[];
  /** Present if the words are operations. Empty if `error` says why they could not be parsed. */
  readonly operations?: readonly Operation[];
  readonly error?: PieceError;
  readonly redirections: readonly Redirection[];
  /** Where a quote opens that never closes. */
  readonly unclosed?: number;
}

/** One physical line, parsed before expansion: `%1`, `%i` and `%name%` stay in its text. */
export interface Line {
  /** From 1. */
  readonly number: number;
  readonly source: string;
  /** The source without its remark. */
  readonly code: string;
  /** The word by which the shell finds this line: `endif`, `:label`. */
  readonly tag: string;
  /** The name, if the line is a label. */
  readonly label?: string;
  /** It starts with an `@` that hides the echo. */
  readonly isQuiet: boolean;
  /** Empty for a blank line, a remark or a label. */
  readonly segments: readonly Segment[];
}

/** A line, or a block with its lines. A block that is never closed has no `end`. */
export type Statement =
  | { readonly kind: "line"; readonly line: Line }
  | {
    readonly kind: "if";
    readonly line: Line;
    body: Statement[];
    else?: Line;
    otherwise: Statement[];
    end?: Line;
  }
  | { readonly kind: "for"; readonly line: Line; body: Statement[]; end?: Line };

type Block = Exclude<Statement, { kind: "line" }>;

/** A keyword without its partner. */
export interface BlockProblem {
  readonly line: Line;
  readonly keyword: "if" | "for" | "else" | "endif" | "endfor";
}

/** A whole script, for checking, colouring and transpiling. */
export interface Tree {
  readonly script: Script;
  readonly lines: readonly Line[];
  readonly statements: readonly Statement[];
  /** Where blocks overlap, as `for`, `if`, `endfor`, `endif`, the real shell copes, but this tree cannot. */
  readonly problems: readonly BlockProblem[];
}

/** Deeper blocks are reported as problems, so that walking a tree cannot overflow the stack. */
export const MAX_BLOCK_DEPTH = 500;

/** Parses one line. `isDefined` says whether a bare `@Word` is a defined name. Never throws. */
export function parseLine(
  source: string,
  script: Pick<Script, "keepsBugs"> = { keepsBugs: false },
  number = 1,
  isDefined: (name: string) => boolean = () => false,
): Line {
  const code = codeOf(source, script);
  const tag = tagOf(source, script);
  let start = code.search(hasBug(script, "tab-indent") ? /[^ ]|$/ : /[^ \t]|$/);
  if (code[start] === ":") {
    return {
      number,
      source,
      code,
      tag,
      label: code.slice(start + 1).split(/[ \t]/, 1)[0],
      isQuiet: false,
      segments: [],
    };
  }
  const text = code.slice(start);
  const isRead = readsDefinedName(text, isDefined);
  const isQuiet = text[0] === "@" && !isRead && !isOperationLine(text);
  if (isQuiet) start++;
  const segments: Segment[] = [];
  while (/[^ \t]/.test(code.slice(start))) {
    const pipe = segments.length < MAX_PIPE_SEGMENTS ? findUnquoted(code, "|", start) : code.length;
    segments.push(parseSegment(code.slice(start, pipe), start, isRead && segments.length === 0));
    start = code.length - splitPipe(code, pipe).right.length;
  }
  return { number, source, code, tag, isQuiet, segments };
}

function parseSegment(text: string, offset: number, isRead: boolean): Segment {
  const trimmed = text.replace(/^[ \t]+/, "");
  // Padding keeps every position relative to the line.
  const padded = " ".repeat(offset + text.length - trimmed.length) + trimmed.trimEnd();
  const { command, redirections } = splitRedirections(padded);
  const { words, unclosed } = scanWords(command);
  if (!isRead && !isOperationLine(command.trimStart())) {
    return { name: unquote(words[0]?.raw ?? "").toLowerCase(), words, redirections, unclosed };
  }
  try {
    return { name: "", words, operations: parseOperations(command), redirections };
  } catch (error) {
    if (!(error instanceof PieceError)) throw error;
    return { name: "", words, operations: [], error, redirections, unclosed };
  }
}

/** Parses a whole script. Never throws: faults are data in the tree. */
export function parseScript(script: Script): Tree {
  const defined = new Set<string>();
  const lines = script.lines.map((source, index) => {
    const line = parseLine(source, script, index + 1, (name) => defined.has(name));
    for (const operation of line.segments[0]?.operations ?? []) {
      if (operation.kind === "define") defined.add(operation.name);
    }
    return line;
  });
  return { script, lines, ...nest(lines) };
}

function nest(lines: readonly Line[]): Pick<Tree, "statements" | "problems"> {
  const statements: Statement[] = [];
  const problems: BlockProblem[] = [];
  const open: Block[] = [];
  const add = (statement: Statement) => {
    const block = open.at(-1);
    (!block ? statements : block.kind === "if" && block.else ? block.otherwise : block.body).push(statement);
  };
  const abandonFrom = (depth: number) => {
    for (const block of open.splice(depth)) problems.push({ line: block.line, keyword: block.kind });
  };
  for (const line of lines) {
    const keyword = line.segments[0]?.name;
    if ((keyword === "if" || keyword === "for") && open.length < MAX_BLOCK_DEPTH) {
      const block: Block = keyword === "if"
        ? { kind: keyword, line, body: [], otherwise: [] }
        : { kind: keyword, line, body: [] };
      add(block);
      open.push(block);
    } else if (
      keyword === "if" || keyword === "for" || keyword === "else" || keyword === "endif" ||
      keyword === "endfor"
    ) {
      const depth = open.findLastIndex((block) => block.kind === (keyword === "endfor" ? "for" : "if"));
      const block = open[depth];
      if (!block || !keyword.startsWith("e") || keyword === "else" && block.kind === "if" && block.else) {
        problems.push({ line, keyword });
        add({ kind: "line", line });
        continue;
      }
      abandonFrom(depth + 1);
      if (keyword === "else" && block.kind === "if") block.else = line;
      else open.pop()!.end = line;
    } else add({ kind: "line", line });
  }
  abandonFrom(0);
  return { statements, problems: problems.sort((a, b) => a.line.number - b.line.number) };
}

/** Whether typed text has a block that is still open, so that the prompt should ask for more. */
export function isUnfinished(text: string): boolean {
  const { problems } = parseScript(scriptOf(text));
  return problems.length > 0 && problems.every(({ keyword }) => keyword === "if" || keyword === "for");
}

/** The place of a piece of a line. */
export function spanOf(script: Script, line: Line, piece: Piece): Span {
  const length = Math.max(1, piece.raw.length);
  return { file: script.name, line: line.number, column: piece.start + 1, length, source: line.source };
}
