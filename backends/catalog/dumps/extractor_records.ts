// The line structure of IFRExtractor-RS's output: `[0xOFFSET: ]<tabs>Opcode fields[ { bytes }]`.
// Strings are printed raw, so they may hold quotes and line breaks.
import type { QuestionHeader } from "../ifr/builder.ts";
import type { Condition, SettingKind } from "../model.ts";
import type { Losses } from "./losses.ts";

/**
 * What starts each line of a verbose dump. It must match in one way only: were its space also free to be
 * indentation, a failed match over n lines would be tried 2^n times.
 */
export const OFFSET = String.raw`(?:0x[0-9A-Fa-f]+:(?: |(?! )))?`;

/** A string may hold this many quotes and line breaks. The bound keeps one that never ends cheap. */
const MAX_STRING_BREAKS = 256;

/** The start of a line that is surely a record, and not the rest of a string. */
const SURE_RECORD = String
  .raw`${OFFSET}[\t ]*(?:\w+ (?:Prompt|Option|Title|Guid|GUID|FormId|QuestionId|DefaultId): |End +\{ )`;

/**
 * A pattern that captures a quoted string and steps over the text that `follows` it. It never backtracks far,
 * and never runs into the next record, so one damaged line costs only itself.
 */
export function quotedBefore(follows: string): string {
  return String
    .raw`"([^"\n]*(?:(?:"(?!${follows})|\n(?!${SURE_RECORD}))[^"\n]*){0,${MAX_STRING_BREAKS}})"${follows}`;
}

/** A pattern that captures a number in either base. */
export const NUMBER = "(0x[0-9A-Fa-f]{1,16}|[0-9]{1,20})";

/** Captures a GUID. */
export const GUID = "(?:Guid|GUID): ([-\\w]{36})";

/** Captures a record's remaining fields, if they hold no string. */
export const REST = "(?=[,\\s])([^{\\n]*)";

/** Captures the prompt, help, id, store id and offset that start a UEFI question. */
export const QUESTION = `Prompt: ${quotedBefore(", Help: ")}${quotedBefore(", QuestionFlags: ")}\\w+, ` +
  `QuestionId: ${NUMBER}, VarStoreId: ${NUMBER}, Var\\w+: ${NUMBER}`;

/** The conditions, by opcode. */
export const EFFECTS: Record<string, Condition["effect"]> = {
  SuppressIf: "hidden",
  GrayOutIf: "greyed",
  DisableIf: "disabled",
};

/** A question from the captures of `QUESTION`, which start at `first`. */
export function headerOf(fields: string[], first: number, kind: SettingKind, size: number): QuestionHeader {
  return {
    kind,
    prompt: fields[first],
    help: fields[first + 1],
    id: +fields[first + 2],
    storeId: +fields[first + 3] || undefined,
    offset: +fields[first + 4],
    size,
    range: undefined,
  };
}

const bigints = new Map<string, bigint>([["true", 1n], ["false", 0n]]);

/** Making a bigint from text is slow, and a dump repeats a few hundred short numbers. */
export function bigintOf(text: string): bigint {
  return text.length > 6 ? BigInt(text) : bigints.get(text) ?? bigints.getOrInsertComputed(text, BigInt);
}

/** Matches a record's fields to the end of its line. The last capture is the bytes of a verbose dump. */
export function record(fields: string): RegExp {
  return new RegExp(String.raw`${fields}[\t ]*(?:\{ ?([^}\n]*)\}[\t\r ]*(?:\n|$)|\r*\n)`, "y");
}

const BLANKS = String.raw`(?:[\t\r ]*\n){0,64}`;

/** Blank lines and any run of End records, then the indentation and opcode of the next record. */
const HEAD = new RegExp(
  String.raw`(?:${BLANKS}${OFFSET}([\t ]*)End(?: +\{ \w\w \w\w \})?[\t\r ]*(?:\n|$)){0,64}` +
    String.raw`${BLANKS}(?:${OFFSET}([\t ]*)([A-Za-z]\w*) ?)?`,
  "y",
);

/** One kind of record: the pattern of its fields, and what to do with them. False means that they are damaged. */
export type RecordKind = readonly [fields: RegExp, read: (fields: RegExpExecArray) => boolean | void];

/** Any record whose content does not matter. It still has to be stepped over, strings and all. */
export const ANY_FIELDS = new RegExp(
  String.raw`[^"\n]*(?:${
    quotedBefore(String.raw`(?=, \w+: |[\t ]*\{ \w\w |[\t\r ]*(?:\n|$))`)
  }[^"\n]*)*(?:\n|$)`,
  "y",
);

/** The lines that each version starts with. */
const BANNER = /^(?:Program|HII|Extraction|Framework|UEFI)$/;

export interface Dialect {
  /** By opcode name. */
  readonly kinds: ReadonlyMap<string, RecordKind>;
  /** Takes the depth that indentation gives. Framework dumps are not indented by scope, and ignore it. */
  at(depth: number, opcode: string, position: number): void;
  /** Called after each run of End records. */
  end(depth: number, records: string): void;
  /** May take whole records at a position by a faster way, and returns where they end. */
  shortcut?(position: number): number;
  /** Called after each damaged record. */
  skip(): void;
  /** If the dump has stopped inside a form set, the last prompt read. */
  cutAfter(): string | void;
}

/** Walks a dump once, and returns notes on what was lost. */
export function readRecords(text: string, losses: Losses, dialect: Dialect): string[] {
  let position = 0;
  let isInDamage = false;
  const tryKind = (kind: RecordKind, start: number) => {
    const pattern = kind[0];
    pattern.lastIndex = start;
    const fields = pattern.exec(text);
    if (!fields || kind[1](fields) === false) return false;
    position = pattern.lastIndex;
    return true;
  };
  while (position < text.length) {
    HEAD.lastIndex = position = dialect.shortcut?.(position) ?? position;
    const head = HEAD.exec(text)!;
    const start = HEAD.lastIndex;
    const opcode = head[3];
    if (head[1] !== undefined) {
      dialect.end(head[1].length, opcode ? head[0].slice(0, head[0].lastIndexOf(opcode)) : head[0]);
    }
    if (opcode !== undefined) {
      const kind = dialect.kinds.get(opcode);
      if (kind) dialect.at(head[2].length, opcode, start);
      if (kind && tryKind(kind, start)) {
        isInDamage = false;
        continue;
      }
    } else if (start > position) {
      position = start;
      continue;
    }
    const lineEnd = text.indexOf("\n", start);
    const isNoise = opcode === undefined ? text.slice(start, start + 80).trim() === "" : BANNER.test(opcode);
    // A last line that has no end is where the dump was cut, which has its own note.
    if (!isNoise && !isInDamage && (lineEnd >= 0 || dialect.cutAfter() === undefined)) losses.add(start);
    isInDamage = !isNoise;
    if (isInDamage) dialect.skip();
    position = lineEnd < 0 ? text.length : lineEnd + 1;
  }
  return losses.notes(dialect.cutAfter() ?? undefined);
}

/** A place where the offsets of a verbose dump do not follow on. */
export interface Gap {
  /** Of the line after it. */
  position: number;
  bytes: number;
  /** The opcode of that line. */
  next: string;
}

/** The gaps in some whole lines of a dump. A plain dump shows none. */
export function gapsIn(text: string, lengthMask: number): Gap[] {
  const gaps: Gap[] = [];
  let expected: number | undefined;
  let start: RegExpExecArray | undefined;
  for (const match of text.matchAll(/^(0x\w+): ?(?:\t+| *)([A-Z]\w*) |\{ \w\w (\w\w) [\w ]*\}[\t\r ]*$/gm)) {
    // A line of a string can start as a record does, but then it has not the offset that comes next.
    if (match[1] && (!start || Number(match[1]) > Number(start[1]))) start = match;
    if (match[1] || !start) continue;
    const offset = Number(start[1]);
    if (offset !== (expected ?? offset)) {
      gaps.push({ position: start.index, bytes: offset - expected!, next: start[2] });
    }
    [expected, start] = [offset + (parseInt(match[3], 16) & lengthMask), undefined];
  }
  return gaps;
}

/** A checkbox's opcode. */
const SHORTEST_QUESTION_BYTES = 14;

/** A question's offset and length, and the next offset, past what is left of a lost record. */
const QUESTION_EXTENT =
  /(0x\w+):[^]*?, QuestionFlags: (?:[^{\n]*\{ \w\w (\w\w) [^]{0,4096}?\n(0x\w+):[\t ]*[A-Z])?/y;

/**
 * If the middle of a question of several lines is lost, its start can meet the end of a later one, and read as
 * whole. In a verbose dump the next offset then lies at least one question too far on. `fields` holds the captures
 * of `QUESTION` from `first` on.
 */
export function mayBeTwoQuestions(fields: RegExpExecArray, first: number): boolean {
  if (!fields[first].includes("\n") && !fields[first + 1].includes("\n")) return false;
  const { input, index } = fields;
  const prompt = index + fields[0].lastIndexOf(`Prompt: "${fields[first]}"`);
  QUESTION_EXTENT.lastIndex = input.lastIndexOf("\n", prompt) + 1;
  const [, offset, length, next] = QUESTION_EXTENT.exec(input) ?? [];
  return Number(next) - Number(offset) - (parseInt(length, 16) & 0x7F) >= SHORTEST_QUESTION_BYTES;
}

/** The number after `Name: ` among a record's fields; undefined if there is none. */
export function numberField(fields: string, name: string): number | undefined {
  const start = fields.indexOf(`${name}: `);
  const value = start < 0 ? NaN : parseInt(fields.slice(start + name.length + 2));
  return Number.isNaN(value) ? undefined : value;
}

/** The numbers in a list such as `[1, 2]` or `{ 0x1, 0x2, }`. */
export function numbersIn(list: string): number[] {
  return (list.match(/0x[0-9a-f]+|\d+/gi) ?? []).map(Number);
}
