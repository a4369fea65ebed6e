// Numbers that are known only when the script runs. The script checks them, because the tools store 256 as 0.
import type { Setting } from "../../../backends/catalog/model.ts";
import { choicesOf } from "../../../backends/catalog/value_text.ts";
import { limitsOf } from "../../../backends/catalog/values.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { widthOf } from "../../../backends/common/field.ts";
import { meaningOf } from "../../places/meanings.ts";
import { gapsIn } from "../../syntax/expand.ts";
import { parseNumber } from "../../syntax/words.ts";
import { fail, get, ifLine, literal, set, tame, when } from "../nsh.ts";
import type { Context } from "./context.ts";

/** No firmware variable comes near this size. */
export const MAX_OFFSET = 0xFFFFFFn;

export interface Limits {
  /** What the number is, for the message. */
  readonly what: string;
  readonly most: bigint;
  /** Its labels stand for numbers. */
  readonly setting?: Setting;
  /** Only the setting's options and range will do. */
  readonly isStrict?: boolean;
}

/** Emits the checks of `text`, and returns shell text that gives its number. */
export function checkedNumber(context: Context, text: string, into: string, limits: Limits): string {
  if (isSurelyFit(context, text, limits)) return text;
  const { what, most, setting, isStrict } = limits;
  const number = get(into);
  const allowed = isStrict && setting ? choicesOf(setting) : `a number from 0 to ${hex(most)}`;
  context.emit(
    set(into, "none"),
    // The shell also takes `-1`, `0x` and `ff` for numbers. Only bare hex means the same behind 0x.
    `${
      ifLine(`isint(${text}) and x${text} ge x0 and x${text} ne x0x and 1${text} ne 0x1${text}`)
    } # A plain number`,
    set(into, text),
    "endif",
    ...gapsIn(text, (letter) => context.loopOf(letter) !== undefined)
      .flatMap(({ raw }) => when(`/s x${raw} == x`, set(into, "none"))),
    ...setting ? labelLines(setting, text, into) : [],
    ...isStrict && setting ? outsideOptions(setting, number, set(into, "none")) : [],
    // As text, `none` is greater than any number.
    ...when(
      `${number} ugt ${hex(most)}`,
      ...fail(`${context.where}: ${tame(what)} must be ${tame(allowed)}.`, Status.InvalidParameter),
    ),
  );
  return number;
}

/** Whether `text` is a loop's letter that only ever holds plain numbers which pass. */
function isSurelyFit(context: Context, text: string, { most, setting, isStrict }: Limits): boolean {
  const { items, bounds } = context.loopOf(text) ?? {};
  const isPlain = !setting ||
    !isStrict && [...labelMeanings(setting).keys()].every((label) => !/^\d+$/.test(label));
  if (!isPlain) return false;
  if (bounds) return bounds[0] >= 0 && bounds[1] <= most;
  return items?.every((item) => item.length <= 18 && (parseNumber(item) ?? most + 1n) <= most) ?? false;
}

/** The words that mean something else than they would as a number. An ambiguous one means `none`. */
function labelMeanings(setting: Setting): Map<string, string> {
  const meanings = new Map<string, string>();
  for (const { label } of setting.options) {
    for (const word of [label.trim(), label.replace(/\s/g, "")]) {
      if (!/^[ -~]+$/.test(word) || /["^]/.test(word)) continue;
      try {
        const value = meaningOf({ raw: word, start: 0 }, setting);
        if (value !== parseNumber(word)) meanings.set(word, hex(value));
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
        meanings.set(word, "none");
      }
    }
  }
  return meanings;
}

function labelLines(setting: Setting, text: string, into: string): string[] {
  const meanings = [...labelMeanings(setting)];
  const foldings = Map.groupBy(meanings, ([word]) => word.toLowerCase());
  const caseCounts = [...foldings.values()].some((alike) => alike.length > 1);
  return [...Map.groupBy(meanings, ([, value]) => value)].flatMap(([value, words]) => {
    const tests = words.map(([word]) => `x${text} == ${literal(`x${word}`)}`);
    return when(`/s ${caseCounts ? "" : "/i "}${tests.join(" or ")}`, set(into, value));
  });
}

function outsideOptions(setting: Setting, number: string, then: string): string[] {
  const { options } = setting;
  const values = [...new Set(options.map(({ value }) => value))];
  let lines = [then];
  // Short lines are quicker, and no number of options can then pass the shell's limit.
  for (let start = 0; start < values.length; start += 16) {
    const tests = values.slice(start, start + 16).map((value) => `${number} ne ${hex(value)}`);
    lines = when(tests.join(" and "), ...lines);
  }
  if (!setting.range) return values.length > 0 ? lines : [];
  const [min, max] = limitsOf(setting).map((limit) => BigInt.asUintN(widthOf(setting), limit));
  const joint = min <= max ? "or" : "and";
  const below = min > 0n ? `${number} ult ${hex(min)} ${joint} ` : "";
  return when(`${below}${number} ugt ${hex(max)}`, ...lines);
}
