// A setting's value in words: its label, or its number with its sign and unit.
import { oneLine } from "../common/text.ts";
import type { FormQuestion } from "./model.ts";
import { formatQuantity, times } from "./quantities.ts";
import { quantityOfLabel, unitOf } from "./units.ts";
import { describeRange, isAllowed, labelOf, limitsOf, signedValue } from "./values.ts";

export function nameOf({ prompt }: FormQuestion): string {
  return oneLine(prompt) || "an unnamed setting";
}

/** `Enabled`, `45 W`, or with the sign that another setting holds, `-80 mV`. */
export function inWords(setting: FormQuestion, value: bigint, sign?: "+" | "-"): string {
  const label = labelOf(setting, value);
  if (label !== undefined) {
    const quantity = /^[\d.]+$/.test(label) ? quantityOfLabel(setting, { label, value }) : undefined;
    return oneLine(label) + (quantity ? ` ${quantity.symbol}` : "");
  }
  return (value === 0n ? "" : sign ?? "") + amountOf(setting, signedValue(setting, value));
}

/** A number of a setting's counts, in its unit if it has one. */
export function amountOf(setting: FormQuestion, count: bigint): string {
  const unit = setting.kind === "numeric" ? unitOf(setting) : undefined;
  return unit ? formatQuantity(times(count, unit)) : `${count}`;
}

/**
 * Whether a stored value is one that the menu could not have stored. Forms declare unnamed questions only to test a
 * byte, and leave many numbers at a default, or at zero, below their range.
 */
export function isStray(setting: FormQuestion, value: bigint): boolean {
  if (setting.prompt === "" || isAllowed(setting, value)) return false;
  return !setting.range || value !== (setting.default ?? 0n);
}

/** As `inWords`, for a value that is stored: one that the menu does not offer is flagged. */
export function storedInWords(setting: FormQuestion, value: bigint, sign?: "+" | "-"): string {
  const flag = !isStray(setting, value) ? "" : setting.range ? ", out of range" : ", not an option";
  return inWords(setting, value, sign) + flag;
}

/** What a result's JSON says beside the raw value, where there is something to say. */
export function meaningFields(
  setting: FormQuestion,
  value: bigint,
  sign?: "+" | "-",
): { amount?: string; outsideOptions?: true } {
  const words = setting.kind === "numeric" && labelOf(setting, value) === undefined &&
    inWords(setting, value, sign);
  return {
    ...words && words !== `${value}` && { amount: words },
    ...isStray(setting, value) && { outsideOptions: true },
  };
}

/** `0 to 125000 (0 mW to 125 W)`. */
export function rangeInWords(setting: FormQuestion): string {
  const amounts = unitOf(setting) && limitsOf(setting).map((limit) => amountOf(setting, limit)).join(" to ");
  return describeRange(setting) + (amounts ? ` (${amounts})` : "");
}

/** A setting's options and range in words. */
export function choicesOf(setting: FormQuestion): string {
  const options = setting.options.slice(0, 16).map(({ label, value }) =>
    `${oneLine(label) || '""'} (${value})`
  );
  if (setting.options.length > 16) options.push("…");
  if (setting.range) options.push(rangeInWords(setting));
  return options.join(", ") || "any number";
}
