// The writes that one `PLACE=WORD` stands for. A magnitude with its sign is two, and a string several.
import type { Form } from "../../backends/catalog/advice.ts";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting, SignPair, VarStore } from "../../backends/catalog/model.ts";
import { settingsTouching } from "../../backends/catalog/owners.ts";
import { parseQuantity } from "../../backends/catalog/quantities.ts";
import { signFor } from "../../backends/catalog/signs.ts";
import { choicesOf, nameOf } from "../../backends/catalog/value_text.ts";
import { addressOf, fieldOf, holdsNumber, isAllowed } from "../../backends/catalog/values.ts";
import { type Address, formatValue } from "../../backends/common/address.ts";
import { type Field, readField } from "../../backends/common/field.ts";
import { count, encodeUtf16 } from "../../backends/common/text.ts";
import { PieceError } from "../syntax/operation.ts";
import { parseNumber, type Piece, unquote } from "../syntax/words.ts";
import { numberFor } from "./meanings.ts";

/** One number for one field. */
export interface Assignment {
  readonly address: Address;
  readonly value: bigint;
  /** The setting at exactly that address. A part of a string has none. */
  readonly setting?: Setting;
  readonly form?: Form;
  /** For a magnitude, the sign that was written with it. */
  readonly sign?: "+" | "-";
}

/** Where a word is written. */
export interface Destination {
  readonly address: Address;
  readonly varStore: VarStore | undefined;
  readonly setting: Setting | undefined;
  /** The catalog's name was used, which holds the value to the setting's options. */
  readonly isNamed: boolean;
}

/** Throws a {@link PieceError} if the word is no value, or does not fit. */
export function assignmentsOf(piece: Piece, destination: Destination, catalog: Catalog): Assignment[] {
  const { address, varStore, setting, isNamed } = destination;
  if (setting?.kind === "string") return stringAssignments(piece, address, setting);
  const signed = signedWord(piece, catalog, setting);
  const owners = (size: number) =>
    varStore ? settingsTouching(catalog, varStore, { ...address, size }).filter(holdsNumber) : [];
  const value = numberFor(signed?.magnitude ?? piece, address, setting, owners);
  if (isNamed && !isAllowed(setting!, value)) {
    // The hint keeps the sign: without it, an undervolt would become an overvolt.
    const raw = `${addressOf(catalog, setting!)}=${signed?.sign ?? ""}${formatValue(value, address.size)}`;
    const hint = `It takes ${choicesOf(setting!)}.\nTo store it all the same, write by address: ${raw}`;
    throw new PieceError(`${unquote(piece.raw)} is not a value of ${nameOf(setting!)}`, piece, hint);
  }
  if (!signed) {
    const word = unquote(piece.raw);
    const form = parseNumber(word) === undefined
      ? (parseQuantity(word) ? "unsigned amount" : "words")
      : /^0x/i.test(word)
      ? "hex"
      : "decimal";
    return [{ address, value, setting, form }];
  }
  const { pair, sign } = signed;
  return [
    { address, value, setting, sign, form: "words" },
    {
      address: { ...address, ...fieldOf(pair.sign) },
      value: sign === "-" ? pair.minus : pair.plus,
      setting: pair.sign,
    },
  ];
}

/** A word such as `-80mV`, for a setting whose sign another one holds. */
export function signedWord(
  piece: Piece,
  catalog: Catalog,
  setting: Setting | undefined,
): { pair: SignPair; sign: "+" | "-"; magnitude: Piece } | undefined {
  const [, sign, rest] = /^([-+])([\d.][\w. %/°µ]*)$/.exec(unquote(piece.raw)) ?? [];
  const pair = sign === undefined ? undefined : signFor(catalog, setting);
  return pair &&
    {
      pair,
      sign: sign as "+" | "-",
      magnitude: { raw: rest, start: piece.start + piece.raw.indexOf(sign) + 1 },
    };
}

/** The tools store no more than this in one write. */
const PART_BYTES = 4;

/** The parts that a string is written in. */
export function partsOf({ offset, size }: Field): Field[] {
  return Array.from({ length: Math.ceil(size / PART_BYTES) }, (_, index) => ({
    offset: offset + index * PART_BYTES,
    size: Math.min(PART_BYTES, size - index * PART_BYTES),
  }));
}

/** Forms keep a string in UCS-2, with zeros to the end of its field. */
function stringAssignments(piece: Piece, address: Address, setting: Setting): Assignment[] {
  const text = unquote(piece.raw), [least, most] = [setting.minLength ?? 0, address.size >> 1];
  if (/[\p{Cc}\p{Cs}\u{10000}-\u{10FFFF}]/u.test(text)) {
    const hint = "Leave out control characters, and those above U+FFFF such as emoji.";
    throw new PieceError(`${nameOf(setting)} cannot hold one of these characters`, piece, hint);
  }
  if (text.length < least || text.length > most) {
    const message = `${nameOf(setting)} cannot hold ${count(text.length, "character")}`;
    throw new PieceError(message, piece, `It takes ${least} to ${most}.`);
  }
  const data = new Uint8Array(address.size);
  data.set(encodeUtf16(text));
  return partsOf({ offset: 0, size: address.size }).map((part) => ({
    address: { ...address, offset: address.offset + part.offset, size: part.size },
    value: readField(data, part),
  }));
}
