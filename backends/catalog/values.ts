import { formatAddress, formatName, formatValue, quoted, textOperation } from "../common/address.ts";
import { FwshError } from "../common/errors.ts";
import { type Field, largestIn, liesWithin, readField, widthOf } from "../common/field.ts";
import { decodeUtf16, oneLine } from "../common/text.ts";
import type { Declarations, FormQuestion, Limits } from "./model.ts";

/** How many candidates or options an error lists. */
const MAX_LISTED = 24;

/** A prompt, title or label without its case, spaces and punctuation. */
export function looseKey(text: string): string {
  // The Unicode classes take milliseconds to compile, and few prompts need them.
  return text.toLowerCase().replace(/[^ -~]/.test(text) ? /[^\p{L}\p{N}]+/gu : /[^a-z0-9]+/g, "");
}

/** Indented lines for an error's hint, cut short if there are many. */
export function listed(lines: readonly string[], limit: number = MAX_LISTED): string {
  const rest = lines.length > limit ? [`… and ${lines.length - limit} more`] : [];
  return [...lines.slice(0, limit), ...rest].map((line) => `  ${line}`).join("\n");
}

/** Whether a setting holds one number, which an operation can read and write. */
export function holdsNumber({ kind, size, text }: Limits): boolean {
  if (text) return kind === "one-of" || kind === "numeric";
  return (kind === "one-of" || kind === "numeric" || kind === "checkbox") && size >= 1 && size <= 8;
}

/** Whether a setting is a string at a place in a variable. */
export function holdsString({ kind, store, offset, size }: FormQuestion): boolean {
  return kind === "string" && Boolean(store?.name) && offset !== null && size >= 2;
}

/** A string setting's text in its variable's bytes. */
export function stringIn(data: Uint8Array, { offset, size }: FormQuestion): string {
  return decodeUtf16(data.subarray(offset!, offset! + size)).split("\0")[0];
}

/** A setting's address as an operation spells it, or its name if its value is text; undefined if no operation reaches it. */
export function addressOf(catalog: Declarations, setting: FormQuestion): string | undefined {
  const { store, offset, size, bits, text } = setting;
  if (text) return formatName(text.id.name);
  if (!store?.name || offset === null || !holdsNumber(setting)) return undefined;
  const guid = catalog.storesNamed(store.name).length > 1 ? store.guid ?? undefined : undefined;
  return formatAddress({ name: store.name, guid, offset, size, bits });
}

/** The operation that gives a setting a value. */
export function operationSetting(catalog: Declarations, setting: FormQuestion, value: bigint): string {
  const { text, size } = setting;
  return text
    ? textOperation(text.id.name, text.textOf(value))
    : `${addressOf(catalog, setting)}=${formatValue(value, size)}`;
}

/** A text as an operation's value. No operation takes an empty word, but an attribute reads a space as none. */
export function wordOfText({ text: kept }: FormQuestion, text: string): string {
  if (text !== "" || kept) return quoted(text || " ");
  throw new FwshError("An empty text cannot be written", {
    hint: "Give a text, or clear it in the BIOS's own menu.",
  });
}

/** What the menu shows for a value; undefined if no option has it or its label is empty. */
export function labelOf(setting: FormQuestion, value: bigint): string | undefined {
  return setting.options.find((option) => option.value === value && option.label !== "")?.label;
}

/** The value of the option that a word names. Case, then spaces, then punctuation are set aside. */
export function valueOfLabel(setting: FormQuestion, word: string): bigint {
  const name = oneLine(setting.prompt) || "this setting";
  const unspaced = (text: string) => text.toLowerCase().replace(/\s+/g, "");
  // A sign or a decimal point is never mere punctuation: -5 is not 5, nor 1.5V 15V.
  const loose = (text: string) => looseKey(text) + (text.match(/[-+](?=\s*\d)|\d+\.\d/g) ?? []).join("");
  for (const keyOf of [(text: string) => text, unspaced, loose]) {
    const key = keyOf(word);
    const matches = setting.options.filter(({ label }) => key !== "" && keyOf(label) === key);
    if (matches.length === 0) continue;
    if (matches.every(({ value }) => value === matches[0].value)) return matches[0].value;
    throw new FwshError(`Several options of ${name} are called ${oneLine(word)}`, {
      hint: `Give the number: ${matches.map(({ value }) => value).join(" or ")}.`,
    });
  }
  const choices = setting.options.map(({ value, label }) => `${oneLine(label) || '""'} (${value})`);
  if (setting.range) choices.push(`a number from ${describeRange(setting)}`);
  throw new FwshError(`${oneLine(word) || '""'} is not an option of ${name}`, {
    hint: choices.length === 0
      ? "Give a number."
      : choices.length > 8
      ? `It takes:\n${listed(choices, 64)}`
      : `It takes ${choices.join(", ")}.`,
  });
}

/** Vendors and guides disagree on Enable, Enabled and On. Undefined for any other word. */
export function switchMeant(word: string): "on" | "off" | undefined {
  const key = looseKey(word);
  return /^(enabled?|on)$/.test(key) ? "on" : /^(disabled?|off)$/.test(key) ? "off" : undefined;
}

/** The one value whose label means the same as such a word. */
export function valueOfSwitch({ options }: FormQuestion, word: string): bigint | undefined {
  const meant = switchMeant(word);
  const values = new Set(
    options.filter(({ label }) => meant && switchMeant(label) === meant).map(({ value }) => value),
  );
  return values.size === 1 ? [...values][0] : undefined;
}

/** Whether the BIOS's own menu could have stored a value. The step is only how far a key press moves. */
export function isAllowed(setting: Limits, value: bigint): boolean {
  const { options, range } = setting;
  if (options.some((option) => option.value === value)) return true;
  if (!range) return options.length === 0;
  const [min, max] = limitsOf(setting), number = signedValue(setting, value);
  return min <= max ? number >= min && number <= max : number >= min || number <= max;
}

/** Where a setting that has an offset lies. */
export function fieldOf({ offset, size, bits }: Limits): Field {
  return { offset: offset!, size, bits };
}

/** A setting's number in its variable's bytes; undefined if it holds none, or lies outside them. */
export function valueIn(data: Uint8Array, setting: Limits): bigint | undefined {
  const field = fieldOf(setting);
  const isThere = setting.offset !== null && holdsNumber(setting) && liesWithin(field, data.length);
  return isThere ? readField(data, field) : undefined;
}

/** By the form's flags. A dump without them shows it only by a lowest value above the highest. */
export function isSigned({ isSigned, range }: Limits): boolean {
  return range !== undefined && (isSigned ?? range.min > range.max);
}

/** A stored value as the number that it stands for. */
export function signedValue(setting: Limits, value: bigint): bigint {
  return isSigned(setting) ? BigInt.asIntN(widthOf(setting), value) : value;
}

/** The lowest and highest number of a range. As in EDK2's browser, a highest of 0 below the lowest is no limit. */
export function limitsOf(setting: Limits): [min: bigint, max: bigint] {
  const { min, max } = setting.range ?? { min: 0n, max: largestIn(setting) };
  if (isSigned(setting)) return [signedValue(setting, min), signedValue(setting, max)];
  return [min, min > max && max === 0n ? largestIn(setting) : max];
}

/** `0 to 100`, or `-50 to 50`. */
export function describeRange(setting: FormQuestion): string {
  return limitsOf(setting).join(" to ");
}
