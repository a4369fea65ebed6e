import type { Setting } from "../../backends/catalog/model.ts";
import { describeRange, holdsNumber, isAllowed } from "../../backends/catalog/values.ts";
import { formatName } from "../../backends/common/address.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { addressOfSetting, inWords, nameOf, numberFor } from "../../lang/places/places.ts";
import type { Shell } from "../../lang/runtime/shell.ts";
import { unlessRefused } from "./highlight.ts";
import { type Choice, finderOf, Picker } from "./picker.ts";
import { optionDetail } from "./setting_text.ts";

export interface ValueChoice extends Choice {
  readonly value: bigint;
}

/** A setting's options, starting on the current one; or for a number, a field that takes only what fits. */
export function valuePicker(shell: Shell, setting: Setting): Picker<ValueChoice> {
  const { text } = setting;
  if (text && !holdsNumber(setting)) {
    throw new FwshError(`${nameOf(setting)} takes text`, {
      hint: `At the prompt: ${formatName(text.id.name)}="…"`,
    });
  }
  const address = text ? undefined : addressOfSetting(setting);
  const { options, range } = setting;
  const current = shell.valueOf(setting);
  const choiceOf = (value: bigint) => ({
    value,
    label: inWords(setting, value),
    detail: () => optionDetail(shell, setting, { value }),
  });
  // The current value is listed even if no option has it, so that Enter alone changes nothing.
  const values = [...new Set([...options.map(({ value }) => value), current, setting.default])]
    .filter((value) => value !== undefined);
  const findListed = finderOf(values.map(choiceOf));
  const takesNumbers = range !== undefined || options.length === 0;
  const find = (query: string) => {
    const raw = query.trim();
    if (text && !takesNumbers || !(takesNumbers ? /^-?\d/ : /^0x/i).test(raw)) return findListed(query);
    const value = unlessRefused(() =>
      address ? numberFor({ raw, start: 0 }, address, setting) : text!.numberOf(raw)
    );
    return value !== undefined && isAllowed(setting, value) ? [choiceOf(value)] : [];
  };
  const title = range ? ` Value, ${describeRange(setting)}:` : " Value:";
  return new Picker(title, find, { index: Math.max(0, values.indexOf(current!)) });
}
