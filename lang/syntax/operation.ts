import {
  type Address,
  bitsOf,
  type FieldParts,
  looseVariable,
  splitAddress,
  startsWithAddress,
  type VariableName,
  type VariableParts,
} from "../../backends/common/address.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { asShellWord, findUnquoted, parseNumber, type Piece, scanWords, unquote } from "./words.ts";

/** A fault in one piece of a line. Whoever knows the line turns the piece into a span. */
export class PieceError extends FwshError {
  readonly piece: Piece;

  constructor(message: string, piece: Piece, hint?: string, status?: number) {
    super(message, { hint, status });
    this.piece = piece;
  }
}

/** An address's parts as text. Before expansion any of them may hold `%1`, `%i` or `%name%`. */
export interface AddressText extends Piece, VariableParts, FieldParts {
  readonly kind: "address";
}

/** `$Name` or `@Name`: a defined name, or else a catalog setting. */
export interface NameText extends Piece {
  readonly kind: "name";
  /** Without its sign and quotes. */
  readonly name: string;
}

/** `@reboot` and `!restart` mean the same, so they share a name. */
export type Directive = "reboot" | "reboot-auto" | "write-on-demand" | "force" | "simulate";

/** One operation. `readAddress` turns an address's text into numbers once it is expanded. */
export type Operation =
  | Piece & { readonly kind: "access"; readonly subject: AddressText | NameText; readonly value?: Piece }
  | Piece & { readonly kind: "define"; readonly name: string; readonly address: AddressText }
  | Piece & { readonly kind: "directive"; readonly directive: Directive };

const DIRECTIVES = new Map<string, Directive>([
  ["@reboot", "reboot"],
  ["@reboot=auto", "reboot-auto"],
  ["@write_on_demand", "write-on-demand"],
  ["!restart", "reboot"],
  ["!force", "force"],
  ["!simulate", "simulate"],
]);

const NAMED_SHAPE = /^(?:\$|@[^\s:=@$]+ *=|[^\s:=,@]+ *:=|\d\w*(?:[([]\w*[)\]])?=|0x[\da-f]+(?:\(\w*\))?$)/i;
const COMMA_DEFINITION = /^[^\s:=,@"]+ *, */;

/** Whether a line, without its indentation, holds operations and so is never an unknown command to skip. */
export function isOperationLine(text: string): boolean {
  if (startsWithAddress(text) || NAMED_SHAPE.test(text)) return true;
  if (text[0] === "@" || text[0] === "!") return DIRECTIVES.has(text.split(" ", 1)[0].toLowerCase());
  const definition = COMMA_DEFINITION.exec(text);
  return definition !== null && /^[^\s:]+:/.test(text.slice(definition[0].length));
}

/** Whether a line that starts `@Word` reads a defined name, where it could also hide a command's echo. */
export function readsDefinedName(text: string, isDefined: (name: string) => boolean): boolean {
  const [, name, next] = /^@(\S+) *(\S*)/.exec(text) ?? [];
  return name !== undefined && isDefined(name) && (/^$|^@|^[12]?>|^\|/.test(next) || isOperationLine(next));
}

/** SlimIFR's line: an address, then `Menu: Prompt [options]`, which may hold any character. */
const DESCRIBED = /^( *[^\s:#]+:0x[\da-f]{4}(?:\(([\da-fx-]+)\))?(?:=(?:"[^"]*"|[^\s"]+))?) +([^\s#=].*)$/i;

/** Cuts SlimIFR's description off, before the shell could take a part of it for a pipe or a variable. */
export function withoutDescription(line: string): string {
  if (!line.includes(": ")) return line;
  const [, operation, size = "1", rest] = DESCRIBED.exec(line) ?? [];
  if (rest === undefined || isOperationLine(rest) || /^[12]?>|^\|/.test(rest)) return line;
  const menuEnd = rest.indexOf(": ");
  // Without a list of values it may be a short string, whose size counts characters. That must not run.
  const mayBeString = !rest.includes("[", menuEnd) && Number(size) > 1 && Number(size) <= 8;
  return menuEnd >= 0 && !rest.slice(0, menuEnd).includes(" # ") && !mayBeString ? operation : line;
}

/** Parses a line of operations, without its remark or redirections. Throws a {@link PieceError}. */
export function parseOperations(text: string): Operation[] {
  const { words, unclosed } = scanWords(text);
  if (unclosed !== undefined) {
    throw new PieceError("The quote is never closed", { raw: '"', start: unclosed }, 'Add the closing ".');
  }
  const pieces = joinSpaced(words, text);
  return pieces.map((piece, index) => {
    const operation = parseOperation(piece);
    refuseSplit(operation, pieces.slice(index + 1, index + LONGEST_SPLIT));
    return operation;
  });
}

/** In words. */
const LONGEST_SPLIT = 12;
/** No operation starts like this, since it has neither a sign nor a colon. */
const PLAIN_WORD = /^(?!--|\/\/)[\w()/.+-]+(?:$| *=(?!=))/;

/** Refuses a name or a value that a space cut in two, as in `$CFG Lock=0` and `$PowerLimit1=45 W`. */
function refuseSplit(operation: Operation, following: Piece[]): void {
  if (operation.kind !== "access" || operation.subject.kind !== "name") return;
  const end = following.findIndex(({ raw }) => !PLAIN_WORD.test(raw));
  const rest = following.slice(0, end < 0 ? undefined : end);
  // `0x43=0` is an address that lacks its variable, which has an error of its own.
  if (rest.length === 0 || /^0x/i.test(rest[0].raw)) return;
  const { subject, value } = operation;
  const [words, ...values] = rest.map(({ raw }) => raw).join(" ").split(/ *= */);
  if (values.length > (value ? 0 : 1)) return;
  const whole = value
    ? `${subject.raw}="${unquote(value.raw)} ${words}"`
    : [`$"${subject.name} ${words}"`, ...values.map((each) => asShellWord(unquote(each)))].join("=");
  throw new PieceError(
    `A space ends the ${value ? "value" : "name"} before ${words}`,
    rest[0],
    `If it belongs to the ${value ? "value" : "name"}, use quotes: ${whole}`,
  );
}

/** Joins `Name, ADDRESS`, `Name := ADDRESS` and `$Name = V`. `$Name= V` stays apart: its value is missing. */
function joinSpaced(words: Piece[], text: string): Piece[] {
  const joined: Piece[] = [];
  let wantsMore = false;
  for (const word of words) {
    const last = joined.at(-1);
    if (last && (wantsMore || /^(?::?=|,)/.test(word.raw))) {
      joined[joined.length - 1] = {
        raw: text.slice(last.start, word.start + word.raw.length),
        start: last.start,
      };
    } else joined.push(word);
    wantsMore = word.raw === "=" || word.raw.endsWith(":=") || /^[^=:]*,$/.test(word.raw);
  }
  return joined;
}

function parseOperation(word: Piece): Operation {
  const { raw, start } = word;
  const directive = raw[0] === "@" || raw[0] === "!" ? DIRECTIVES.get(raw.toLowerCase()) : undefined;
  if (directive) return { kind: "directive", directive, raw, start };
  if (raw[0] === "!" || /^@reboot=/i.test(raw)) {
    throw new PieceError(
      `Unknown directive ${raw}`,
      word,
      `The directives are ${[...DIRECTIVES.keys()].join(", ")}.`,
    );
  }
  const split = findUnquoted(raw, "=,");
  const left = trimmed(raw.slice(0, split), start);
  const right = split < raw.length ? trimmed(raw.slice(split + 1), start + split + 1) : undefined;
  const isNamed = raw[0] === "$" || raw[0] === "@";
  if (right && (raw[split] === "," || /^[^:]*:$/.test(left.raw))) {
    return define(word, trimmed(left.raw.replace(/^[$@]|:$/g, ""), start), right);
  }
  // An address on the right always defines. A label that looks like one, such as "1:2", needs quotes.
  if (isNamed && right && !/^\d|^"[^"]*"$/.test(right.raw) && startsWithAddress(right.raw)) {
    return define(word, { raw: left.raw.slice(1), start: start + 1 }, right);
  }
  const subject = isNamed ? parseName(left) : parseAddress(left);
  if (right?.raw[0] === "=") {
    throw new PieceError(
      "A write takes one =",
      { raw: "==", start: start + split },
      "== compares, in an if.",
    );
  }
  const separator = right && /^\w+[;,](?=$|[$@]|[^\s:]+:\w+.*=)/.exec(right.raw)?.[0];
  if (separator) {
    const piece = { raw: separator.at(-1)!, start: right.start + separator.length - 1 };
    throw new PieceError(`A ${piece.raw} follows the value`, piece, "Only spaces stand between operations.");
  }
  if (right && unquote(right.raw) === "") {
    throw new PieceError(
      `No value follows the = after ${left.raw}`,
      { raw: "=", start: start + split },
      right.raw
        ? "An argument is missing: give it after the script's name."
        : "Give a value, or drop the = to read.",
    );
  }
  return { kind: "access", subject, value: right, raw, start };
}

function trimmed(raw: string, start: number): Piece {
  return { raw: raw.replace(/^ +| +$/g, ""), start: start + raw.search(/[^ ]|$/) };
}

function define(word: Piece, name: Piece, address: Piece): Operation {
  if (!/^[^\s:=,$@!"<>|]+$/.test(name.raw)) {
    throw new PieceError(`Cannot define ${name.raw || "an empty name"}`, word, "Write Name:=Variable:0x10.");
  }
  return { kind: "define", name: name.raw, address: parseAddress(address), raw: word.raw, start: word.start };
}

function parseName(piece: Piece): NameText {
  const name = unquote(piece.raw.slice(1));
  if (name === "") {
    throw new PieceError(
      `No name follows the ${piece.raw[0]}`,
      piece,
      'Write $Name or $"A Name", without a space.',
    );
  }
  return { kind: "name", name, raw: piece.raw, start: piece.start };
}

/** An operand of `if` that stands for a value: `$Name` or an address. */
export function parseValueOperand(piece: Piece): AddressText | NameText | undefined {
  if (piece.raw[0] === "$") return unquote(piece.raw).length > 1 ? parseName(piece) : undefined;
  const isAddress = piece.raw.includes(":") && /^[A-Za-z_%"]/.test(piece.raw) &&
    startsWithAddress(piece.raw);
  return isAddress && splitAddress(piece.raw) ? parseAddress(piece) : undefined;
}

/** An operation's target lacks its variable, as in `0x43=0`. */
export class NoVariableError extends PieceError {}

function parseAddress(piece: Piece): AddressText {
  const parts = splitAddress(piece.raw);
  if (parts) return { kind: "address", raw: piece.raw, start: piece.start, ...parts };
  if (/^\d[^:]*$/.test(piece.raw)) {
    const hint = `There is no default variable. Name one, as in Setup:${piece.raw}.`;
    throw new NoVariableError(`${piece.raw} names no variable`, piece, hint);
  }
  const hint = /^(?:\/\/|;|--)/.test(piece.raw)
    ? "A remark starts with #."
    : /^[A-Za-z_]\w*$/.test(piece.raw)
    ? `Write $${piece.raw} for a setting or ${piece.raw}:0x10 for a byte. Quote a name or label that holds spaces.`
    : "Write Variable:OFFSET or Variable:OFFSET(SIZE), as in SaSetup:0x0F(2).";
  throw new PieceError(`Cannot read ${piece.raw || "nothing"} as an address`, piece, hint);
}

/** `Setup`, `Setup(1)` or `Setup-GUID`. A word that is none of these is a name as it stands. */
export function readVariableWord(word: string): VariableName {
  const text = looseVariable(word);
  return {
    ...text,
    index: text.index === undefined ? undefined : readCount(text.index, "index", { raw: word, start: 0 }),
  };
}

/** An expanded address as numbers. Throws a {@link PieceError}. */
export function readAddress(text: AddressText): Address {
  const offset = readCount(text.offset, "offset", text);
  if (/^\w+-\w+$/.test(text.size ?? "")) {
    throw new PieceError(
      `The size ${text.size} is a range, as a string's is`,
      text,
      "Write its bytes 8 at a time.",
    );
  }
  const size = text.size === undefined ? 1 : readCount(text.size, "size", text);
  if (size < 1 || size > 8) {
    throw new PieceError(
      `The size is ${size}, but must be 1 to 8 bytes`,
      text,
      "Sizes are in bytes, not bits. A string or a list is no single value: write it 8 bytes at a time.",
    );
  }
  const index = text.index === undefined ? undefined : readCount(text.index, "index", text);
  if (index !== undefined && text.guid) {
    throw new PieceError("An address takes an index or a GUID, not both", text, "Drop the index.");
  }
  return { name: text.name, guid: text.guid, index, offset, size, bits: readBits(text, size) };
}

function readBits(text: AddressText, size: number): Address["bits"] {
  const bits = bitsOf(text);
  if (!bits || bits.width > 0 && bits.shift + bits.width <= 8 * size) return bits;
  const hint = `Give the lower bit first, and keep both within 0 to ${8 * size - 1}.`;
  throw new PieceError(`${text.raw} names bits that it does not have`, text, hint);
}

function readCount(text: string, what: string, piece: Piece): number {
  const number = parseNumber(unquote(text));
  if (number !== undefined && number <= 0xFFFFFFFFn) return Number(number);
  const problem = number === undefined ? "is not a number" : "is too large";
  throw new PieceError(`The ${what} ${text || '""'} ${problem}`, piece, numberHint(unquote(text)));
}

/** The remedy for a word that should have been a number. */
export function numberHint(text: string): string {
  if (text === "") return "An argument or a variable is missing.";
  const digits = /^([\da-f]+)h?$/i.exec(text)?.[1];
  if (digits && !/^\d+$/.test(text)) return `Hex needs its prefix: 0x${digits}`;
  if (/^-\d/.test(text)) return "Only a setting that the catalog gives a sign takes a negative number.";
  return "Write a decimal number, or hex behind 0x.";
}
