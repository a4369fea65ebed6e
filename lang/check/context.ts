import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Command, CommandTable } from "../runtime/command.ts";
import type { Jumps } from "../syntax/jumps.ts";
import type { Script } from "../syntax/script.ts";
import type { Line, Segment } from "../syntax/tree.ts";
import type { Piece } from "../syntax/words.ts";
import type { Callees } from "./callees.ts";
import type { Fix } from "./findings.ts";
import type { RuleName } from "./rules.ts";

/** What a finding says, where the rule's own words will not do. */
export interface Details {
  readonly message?: string;
  readonly hint?: string;
  /** A run refuses this line on every machine, so the finding is an error whatever its rule. */
  readonly isCertain?: boolean;
  /** Here the fault does no harm, so the finding is style whatever its rule. */
  readonly isHarmless?: boolean;
  readonly fix?: Fix;
}

/** What every rule can see. */
export interface Context {
  readonly script: Script;
  readonly lines: readonly Line[];
  readonly jumps: Jumps;
  readonly catalog: Catalog;
  /** The variables that some line sets or captures into, each with the first such line. */
  readonly assigned: ReadonlyMap<string, Assignment>;
  readonly callees: Callees;
  readonly table: CommandTable;
  readonly commands: ReadonlyMap<string, Command>;
  /** A file beside the script, if it is at hand. */
  readFile(path: string): Uint8Array | undefined;
  /** The built-in command that a segment runs, through the shell's own aliases too. */
  commandOf(segment: Segment): Command | undefined;
  /** Records a finding, with the rule's own words unless others are given. Without a piece, it is the line's. */
  report(rule: RuleName, line: Line, piece?: Piece, details?: Details): void;
}

/** Where a variable gets a value. */
export interface Assignment {
  readonly line: Line;
  readonly name: Piece;
  /** As written; undefined for the output of any command but `echo`. */
  readonly value?: string;
}

/** The first assignment to each variable. */
export function assignmentsOf(lines: readonly Line[]): Map<string, Assignment> {
  const assigned = new Map<string, Assignment>();
  for (const line of lines) {
    for (const { name: command, words, redirections } of line.segments) {
      const [name, value] = command === "set" ? words.slice(1).filter(({ raw }) => raw[0] !== "-") : [];
      if (value && value.raw !== '""') assigned.getOrInsert(name.raw, { line, name, value: value.raw });
      for (const { form, stream, operand, start } of redirections) {
        if (form !== "variable" || stream === "in") continue;
        assigned.getOrInsert(operand, {
          value: command === "echo" ? words[1]?.raw : undefined,
          line,
          name: { raw: operand, start: line.code.indexOf(operand, start + 2) },
        });
      }
    }
  }
  return assigned;
}

/** Whether a word is just a `%name%` that the script never sets. */
export function isUnsetVariable({ assigned }: Context, raw: string): boolean {
  const name = /^%(?!(?:lasterror|cwd|path)%)([A-Za-z_]\w*)%$/.exec(raw)?.[1];
  return name !== undefined && !assigned.has(name);
}

/** A segment's words after its name, as written. */
export function rawWords(segment: Segment): string[] {
  return segment.words.slice(1).map(({ raw }) => raw);
}

/** The words of a `goto` after its name. Like every command with flags, it drops `-b`. */
export function labelWords(segment: Segment): Piece[] {
  return segment.words.slice(1).filter(({ raw }) => raw !== "-b");
}

/** How far a rule looks ahead, in lines. It keeps checking linear. */
const LOOKAHEAD = 40;

/** What becomes of a line's status: a later line reads it, another command replaces it, or the script ends with it. */
export function fateOfStatus(context: Context, line: Line): "read" | "lost" | "returned" {
  let isLast = true;
  let index = line.number;
  for (let steps = 0; steps < LOOKAHEAD && index < context.lines.length; steps++, index++) {
    const { code, segments: [segment] } = context.lines[index];
    if (!segment) continue;
    if (code.includes("%lasterror%")) return "read";
    if (!context.commandOf(segment)?.keepsStatus) return "lost";
    if (segment.name === "echo") isLast = false;
    const label = segment.name === "goto" ? context.jumps.findLabel(segment.words[1]?.raw ?? "", index) : -1;
    if (label >= 0) index = label;
  }
  return isLast ? "returned" : "lost";
}
