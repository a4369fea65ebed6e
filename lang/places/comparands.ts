// The word opposite a firmware value in an `if`, where signs make it more than one number against another.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting, SignPair } from "../../backends/catalog/model.ts";
import { isSigned, signedValue } from "../../backends/catalog/values.ts";
import { largestIn, widthOf } from "../../backends/common/field.ts";
import type { Piece } from "../syntax/words.ts";
import { signedWord } from "./assignments.ts";
import { meaningOf } from "./meanings.ts";

/** A number with its sign, to hold against a value with its sign. */
export interface SignedComparand {
  readonly number: bigint;
  /** Present if another setting holds the value's sign. */
  readonly pair?: SignPair;
}

/** Whether a comparison of stored numbers would put a negative value above a positive one. */
export function ordersBySign(setting: Setting | undefined, operator: string): setting is Setting {
  const isOrder = !/^(u|eq$|ne$|==$|!=$)/.test(operator);
  return setting !== undefined && isOrder && isSigned(setting) && widthOf(setting) < 64;
}

/** Undefined where comparing the stored numbers is right. Throws a `PieceError` if the word is no value. */
export function signedComparand(
  piece: Piece,
  catalog: Catalog,
  setting: Setting | undefined,
  operator: string,
): SignedComparand | undefined {
  const signed = signedWord(piece, catalog, setting);
  const number = meaningOf(signed?.magnitude ?? piece, setting);
  if (signed) return { number: signed.sign === "-" ? -number : number, pair: signed.pair };
  if (!ordersBySign(setting, operator)) return undefined;
  return { number: number <= largestIn(setting) ? signedValue(setting, number) : number };
}
