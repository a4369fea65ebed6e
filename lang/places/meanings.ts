// The number that a word means for a setting: a number, a label, or an amount with its unit.
import type { Setting, VariableOf } from "../../backends/catalog/model.ts";
import {
  countIn,
  formatQuantity,
  parseQuantity,
  type Quantity,
  sameQuantity,
} from "../../backends/catalog/quantities.ts";
import { quantityOfLabel, statedUnits } from "../../backends/catalog/units.ts";
import { amountOf, choicesOf, nameOf } from "../../backends/catalog/value_text.ts";
import { isAllowed, isSigned, valueOfLabel } from "../../backends/catalog/values.ts";
import { type Address, formatAddress } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { largestIn, widthOf } from "../../backends/common/field.ts";
import { count } from "../../backends/common/text.ts";
import type { Variable } from "../../backends/variables/store.ts";
import { numberHint, PieceError } from "../syntax/operation.ts";
import { parseNumber, type Piece, unquote } from "../syntax/words.ts";
import { at } from "./places.ts";

/** What a setting stores for a word. Throws a {@link PieceError}. */
export function meaningOf(piece: Piece, setting: Setting | undefined): bigint {
  const word = unquote(piece.raw);
  const number = parseNumber(word);
  if (number === undefined) return at(piece, () => meaningOfText(word, setting));
  const labelled = setting?.options.find(({ label, value }) => label.trim() === word && value !== number);
  if (!setting || !labelled || /^0x/i.test(word)) return number;
  if (piece.raw[0] === '"' || !isAllowed(setting, number)) return labelled.value;
  throw new PieceError(
    `${word} is both a value of ${nameOf(setting)} and the label of another`,
    piece,
    `Write ${hex(number)} for the value, or "${word}" in quotes for the option, which stores ${
      hex(labelled.value)
    }.`,
  );
}

/**
 * What a setting whose value is text keeps for a word. A token holds a number, so it takes 45W too. `read` is left
 * out where there is no machine. Throws a {@link PieceError}.
 */
export function contentOf(piece: Piece, setting: Setting, read: VariableOf = () => undefined): Variable {
  const text = setting.text!;
  return at(
    piece,
    () => text.contentFor(setting.amisce ? text.textOf(meaningOf(piece, setting)) : unquote(piece.raw), read),
  );
}

function meaningOfText(word: string, setting: Setting | undefined): bigint {
  const quantity = parseQuantity(word);
  if (!setting) {
    const hint = quantity && !/^[\da-f]+h?$/i.test(word)
      ? "A unit needs a setting of the catalog at exactly this address and size. Give the number that is stored."
      : numberHint(word);
    throw new FwshError(`${word} is not a number`, { hint });
  }
  const magnitude = /^[-+]/.test(word) ? parseNumber(word.slice(1)) : undefined;
  const isNumber = setting.kind === "numeric";
  try {
    if (setting.options.length > 0) return valueOfLabel(setting, word);
  } catch (error) {
    const labelled = quantity && optionAmountingTo(quantity, setting);
    if (labelled !== undefined) return labelled;
    if (!isNumber || !quantity && magnitude === undefined) throw error;
  }
  if (magnitude !== undefined) return stored(word, word[0] === "-" ? -magnitude : magnitude, setting);
  if (quantity) return stored(word, countOf(word, quantity, setting), setting);
  const [unit, other] = statedUnits(setting);
  const hint = unit && !other && /^[-+]?\d*[.,]\d+$/.test(word)
    ? `A number without a unit is whole, and counts ${formatQuantity(unit)}. Give the unit with a fraction.`
    : numberHint(word);
  throw new FwshError(`${word} is not a number`, { hint });
}

function optionAmountingTo(quantity: Quantity, setting: Setting): bigint | undefined {
  const values = new Set(
    setting.options.filter((option) => {
      const own = quantityOfLabel(setting, option);
      return own && sameQuantity(own, quantity);
    }).map(({ value }) => value),
  );
  return values.size === 1 ? [...values][0] : undefined;
}

function countOf(word: string, quantity: Quantity, setting: Setting): bigint {
  const name = nameOf(setting), units = statedUnits(setting), [unit] = units;
  if (units.length !== 1) {
    const reason = unit ? `give ${units.map(formatQuantity).join(" and ")} as its unit` : "state no unit";
    const hex = /^[\da-f]+h?$/i.test(word) ? `${numberHint(word)}\n` : "";
    throw new FwshError(`Cannot take ${word} for ${name}: its prompt and help ${reason}`, {
      hint: `${hex}Find out what it counts before you give a plain number. info shows its help.`,
    });
  }
  if (unit.base !== quantity.base) {
    throw new FwshError(`Cannot take ${word} for ${name}: it counts in ${unit.symbol}`, {
      hint: `It takes ${choicesOf(setting)}.`,
    });
  }
  const { count, isExact } = countIn(quantity, unit);
  if (isExact) return count;
  const near = [count, count + (quantity.numerator < 0n ? -1n : 1n)].map((each) => amountOf(setting, each));
  throw new FwshError(`${name} cannot hold ${word}: it counts in steps of ${formatQuantity(unit)}`, {
    hint: `The nearest are ${near.join(" and ")}.`,
  });
}

/** A number that was given with a sign or a unit, as it is stored. It must not come out with another sign. */
function stored(word: string, number: bigint, setting: Setting): bigint {
  const width = widthOf(setting), hint = `It takes ${choicesOf(setting)}.`;
  if (isSigned(setting)) {
    if (BigInt.asIntN(width, number) === number) return BigInt.asUintN(width, number);
    throw new FwshError(`${word} is not a value of ${nameOf(setting)}`, { hint });
  }
  if (number >= 0n) return number;
  throw new FwshError(`${nameOf(setting)} cannot be ${word}: this catalog gives it no sign`, { hint });
}

/**
 * The number that a write stores. Throws a {@link PieceError} if it is no value, or does not fit.
 * `owners` are the settings that a wider write would touch, whose sizes then decide the remedy.
 */
export function numberFor(
  piece: Piece,
  address: Address,
  setting: Setting | undefined,
  owners: (size: number) => readonly Setting[] = () => [],
): bigint {
  const value = meaningOf(piece, setting);
  if (value <= largestIn(address)) return value;
  const width = widthOf(address), word = unquote(piece.raw), place = { ...address, guid: undefined };
  const holder = address.bits
    ? count(width, "bit")
    : address.size === 1
    ? "one byte"
    : `${address.size} bytes`;
  const needed = [1, 2, 4, 8].find((size) => value <= largestIn({ size }));
  const touched = setting || !needed || address.bits ? [] : owners(needed);
  const owner = touched.find((other) =>
    other.offset === address.offset && !other.bits && other.size > address.size
  );
  const hint = setting
    ? `Give a smaller value.\n${nameOf(setting)} is ${holder} wide and takes ${choicesOf(setting)}.`
    : owner && value <= largestIn(owner)
    ? `${nameOf(owner)} is ${owner.size} bytes wide. Give that size: ${
      formatAddress({ ...place, size: owner.size })
    }=${word}`
    : needed && !address.bits && touched.length === 0
    ? `If the value is that wide, give the size: ${formatAddress({ ...place, size: needed })}=${word}`
    : `Give a smaller value.${
      touched.length > 0 ? ` Check the offset too: ${nameOf(touched[0])} lies there.` : ""
    }`;
  const most = `${holder} hold${width === 1 || width === 8 && !address.bits ? "s" : ""} at most ${
    hex(largestIn(address))
  }`;
  throw new PieceError(`Cannot write ${word} to ${formatAddress(place)}: ${most}`, piece, hint);
}
