import type { Setting } from "../../backends/catalog/model.ts";
import { signNow } from "../../backends/catalog/signs.ts";
import { rangeInWords, storedInWords } from "../../backends/catalog/value_text.ts";
import { isAllowed } from "../../backends/catalog/values.ts";
import { oneLine } from "../../backends/common/text.ts";
import { signedWord } from "../../lang/places/assignments.ts";
import { numberFor } from "../../lang/places/meanings.ts";
import { addressOfSetting } from "../../lang/places/places.ts";
import type { Shell } from "../../lang/runtime/shell.ts";
import { unlessRefused } from "./highlight.ts";
import { type Choice, finderOf, Picker } from "./picker.ts";
import { optionDetail, valueText } from "./setting_text.ts";

export interface ValueChoice extends Choice {
  readonly value: bigint;
  /** It was typed with a sign that another setting holds. */
  readonly sign?: "+" | "-";
}

export interface TextChoice extends Choice {
  readonly text: string;
}

/** For a string or a list, a field that starts with the current text. Staging it says whether it fits. */
export function textPicker(shell: Shell, setting: Setting): Picker<TextChoice> {
  const title = setting.kind === "ordered-list" ? " Items, the first at the front:" : " Text:";
  const find = (text: string) => [{ text, label: oneLine(text) || "(empty)" }];
  return new Picker(title, find, { query: valueText(shell, setting) ?? "" });
}

/** A setting's options, starting on the current one; or for a number, a field that takes only what fits. */
export function valuePicker(shell: Shell, setting: Setting): Picker<ValueChoice> {
  const { text } = setting;
  const address = text ? undefined : addressOfSetting(setting);
  const { options, range } = setting;
  const current = shell.valueOf(setting);
  const choiceOf = (value: bigint, sign?: "+" | "-") => ({
    value,
    sign,
    label: storedInWords(
      setting,
      value,
      sign ?? signNow(shell.catalog, setting, (other) => shell.valueOf(other)),
    ),
    detail: () => optionDetail(shell, setting, { value }),
  });
  // The current value is listed even if no option has it, so that Enter alone changes nothing.
  const values = [...new Set([...options.map(({ value }) => value), current, setting.default])]
    .filter((value) => value !== undefined);
  const findListed = finderOf(values.map((value) => choiceOf(value)));
  const takesNumbers = range !== undefined || options.length === 0;
  const find = (query: string) => {
    const raw = query.trim();
    if (text && !takesNumbers || !(takesNumbers ? /^[-+]?\.?\d/ : /^0x/i).test(raw)) return findListed(query);
    const signed = signedWord({ raw, start: 0 }, shell.catalog, setting);
    const value = unlessRefused(() =>
      address ? numberFor(signed?.magnitude ?? { raw, start: 0 }, address, setting) : text!.numberOf(raw)
    );
    return value !== undefined && isAllowed(setting, value) ? [choiceOf(value, signed?.sign)] : [];
  };
  const title = range ? ` Value, ${rangeInWords(setting)}:` : " Value:";
  return new Picker(title, find, { index: Math.max(0, values.indexOf(current!)) });
}
