// An `if` on a value with a sign. The script has no arithmetic, so it compares only numbers of one sign.
import { fieldOf } from "../../../backends/catalog/values.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { largestIn } from "../../../backends/common/field.ts";
import type { SignedComparand } from "../../places/comparands.ts";
import { get, set, when } from "../nsh.ts";
import type { Access } from "../program.ts";
import type { Context } from "./context.ts";
import { noteUse, type Resolved } from "./places.ts";

/** Emits the reads, and returns two shell texts that are ordered as the value and the number are. */
export function signedOperands(
  context: Context,
  place: Resolved,
  access: Access,
  { number, pair }: SignedComparand,
): [value: string, number: string] {
  const [value, other] = [get("left"), get("right")];
  context.emit({ kind: "read", into: "left", access });
  context.shared.program.traits.add("uses-catalog-names");
  if (pair) {
    const field = fieldOf(pair.sign);
    noteUse({ ...place, address: { ...place.address, ...field }, offsets: [field.offset] }, false);
    context.emit({ kind: "read", into: "right", access: { ...access, ...field, remarks: [] } });
  }
  const half = hex(largestIn(access) >> 1n), isNegative = number < 0n;
  const differs = pair
    ? isNegative ? `${other} ne ${hex(pair.minus)}` : `${other} == ${hex(pair.minus)} and ${value} ne 0`
    : `${value} ${isNegative ? "ule" : "ugt"} ${half}`;
  const own = !isNegative ? number : pair ? -number : number + largestIn(access) + 1n;
  // Of two negative numbers, the one with the larger magnitude is the lower.
  const isReversed = pair !== undefined && isNegative;
  const valueIsAbove = isNegative !== isReversed;
  context.emit(
    set("bound", hex(own)),
    ...when(differs, set("left", valueIsAbove ? 1 : 0), set("bound", valueIsAbove ? 0 : 1)),
  );
  return isReversed ? [get("bound"), value] : [value, get("bound")];
}
