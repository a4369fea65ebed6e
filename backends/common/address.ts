// The one grammar of an address: how it is written, and how it is split into its parts.
import { hex } from "./bytes.ts";
import type { Field } from "./field.ts";
import { GUID_PATTERN } from "./guid.ts";

/** How an operation names a variable. */
export interface VariableName {
  readonly name: string;
  /** Chooses among variables of one name. */
  readonly guid?: string;
  /** Chooses among them as setup_var.efi does: by position in GUID order. */
  readonly index?: number;
}

/** A place in a variable, as an operation spells it. */
export interface Address extends VariableName, Field {}

/** Whether a variable's name can stand in an operation without quotes. A drive's cannot. */
export function isPlainName(name: string): boolean {
  return !/^(?:fs|blk)\d+$/i.test(name) &&
    /^[\w\xC0-\u1FFF\u3041-\uD7A3][\w\xC0-\u1FFF\u3041-\uD7A3.+-]*$/.test(name);
}

/** Outside text as one word of an operation. `^` shields what would expand, end the word, start a remark or ask for help. */
export function quoted(text: string): string {
  return `"${
    text.replace(/["^%#]/g, "^$&").replace(/(?<=\^%)\w|(?<=-)\?|(?<=\^):/g, "^$&").replace(/[\r\n]/g, " ")
  }"`;
}

/** A word as a command gets it: `^` makes the next character literal, and quotes go. */
export function unquote(raw: string): string {
  if (raw.includes("^")) return raw.replace(/\^(.?)|"/gs, "$1");
  const quote = raw.indexOf('"');
  if (quote < 0) return raw;
  return quote === 0 && raw.indexOf('"', 1) === raw.length - 1 ? raw.slice(1, -1) : raw.replaceAll('"', "");
}

/** A number of fwsh's own language: decimal, or hex behind `0x`. */
export function parseNumber(text: string): bigint | undefined {
  return /^(?:0x[0-9a-f]{1,64}|\d{1,64})$/i.test(text) ? BigInt(text) : undefined;
}

/** `Setup`, `Setup(1)` or `Setup-GUID`. */
export function formatVariable({ name, guid, index }: VariableName): string {
  return (isPlainName(name) ? name : quoted(name)) +
    (guid ? `-${guid}` : index === undefined ? "" : `(${index})`);
}

/** `0x0F(2)` or `0x10.4-6`. An offset that is text stands as it is. */
export function formatField(field: Omit<Field, "offset"> & { readonly offset: number | string }): string {
  const { offset, size, bits } = field;
  const lastBit = bits && bits.width > 1 ? `-${bits.shift + bits.width - 1}` : "";
  return (typeof offset === "string" ? offset : hex(offset)) + (size === 1 ? "" : `(${size})`) +
    (bits ? `.${bits.shift}${lastBit}` : "");
}

/** `SaSetup:0x0F(2)`, or for a bit field `Setup:0x10.4-6`. */
export function formatAddress(address: Address): string {
  return `${formatVariable(address)}:${formatField(address)}`;
}

/** A value with two digits for each byte. */
export function formatValue(value: bigint, size: number): string {
  return hex(value, 2 * size);
}

/** A variable's parts as text. */
export interface VariableParts {
  /** Without quotes. */
  readonly name: string;
  readonly guid?: string;
  readonly index?: string;
}

/** A field's parts as text. */
export interface FieldParts {
  readonly offset: string;
  readonly size?: string;
  readonly firstBit?: string;
  readonly lastBit?: string;
}

const NAME = String.raw`(?:"(?:\^.|[^"^])+"|[^\s:=()[\]"$@!,\\/<>|]+)`;
const VARIABLE = String.raw`(${NAME})(?:\(([^()]*)\)|\[([^[\]]*)\]|(?<=")-(${GUID_PATTERN}))?`;
const FIELD = String.raw`([^()[\].=]+)(?:\(([^()]*)\)|\[([^[\]]*)\])?(?:\.(\d+)(?:-(\d+))?)?`;
const WHOLE_ADDRESS = new RegExp(`^${VARIABLE}:${FIELD}$`, "i");
const WHOLE_VARIABLE = new RegExp(`^${VARIABLE}$`, "i");
const WHOLE_FIELD = new RegExp(`^${FIELD}$`);
const GUID_SUFFIX = new RegExp(`^(.+)-(${GUID_PATTERN})$`, "i");
const ADDRESS_START = new RegExp(
  String.raw`^(?!(?:fs|blk)(?:\d+|%\w+%?):)${VARIABLE}:(?:[\d%]|[^\s\\/]*=)`,
  "i",
);

/** Whether text starts `Name:number` or `Name:anything=`, and not with a drive. */
export function startsWithAddress(text: string): boolean {
  return ADDRESS_START.test(text);
}

/** Undefined if the text has another shape. The parts may yet be no numbers, or hold `%1`. */
export function splitAddress(text: string): VariableParts & FieldParts | undefined {
  const match = WHOLE_ADDRESS.exec(text);
  return match ? { ...variableParts(match), ...fieldParts(match, 5) } : undefined;
}

export function splitVariable(text: string): VariableParts | undefined {
  const match = WHOLE_VARIABLE.exec(text);
  return match ? variableParts(match) : undefined;
}

export function splitField(text: string): FieldParts | undefined {
  const match = WHOLE_FIELD.exec(text);
  return match ? fieldParts(match, 1) : undefined;
}

/** A word that has none of a variable's shapes, such as one with spaces, as a name and perhaps a GUID. */
export function looseVariable(text: string): VariableParts {
  return splitVariable(text) ?? variableParts([text, text]);
}

function variableParts([, raw, index, squareIndex, guid]: readonly string[]): VariableParts {
  const suffixed = raw.length > 37 && raw[0] !== '"' ? GUID_SUFFIX.exec(raw) : null;
  return {
    name: unquote(suffixed?.[1] ?? raw),
    guid: (suffixed?.[2] ?? guid)?.toLowerCase(),
    index: index ?? squareIndex,
  };
}

function fieldParts(match: readonly string[], at: number): FieldParts {
  const size = match[at + 1] ?? match[at + 2];
  return { offset: match[at], size, firstBit: match[at + 3], lastBit: match[at + 4] };
}

/** The bits that `.FIRST-LAST` names, not yet held against the size. */
export function bitsOf({ firstBit, lastBit = firstBit }: FieldParts): Field["bits"] {
  if (firstBit === undefined) return undefined;
  return { shift: Number(firstBit), width: Number(lastBit) - Number(firstBit) + 1 };
}

/** `$Name`, or `$"A Name"`. */
export function formatName(name: string): string {
  return `$${/^\w+$/.test(name) ? name : quoted(name)}`;
}

/** The write of a value that is text. A blank stands for none, since `""` is what a missing argument leaves. */
export function textOperation(name: string, text: string): string {
  return `${formatName(name)}=${/^\w[\w.+-]*$/.test(text) ? text : quoted(text || " ")}`;
}
