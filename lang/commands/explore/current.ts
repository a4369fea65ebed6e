import { promptText, settingFields, settingLine, valueText } from "../../../backends/catalog/listing.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { addressOf, labelOf } from "../../../backends/catalog/values.ts";
import { settingVisibility } from "../../../backends/catalog/visibility.ts";
import { decodeUtf16 } from "../../../backends/common/text.ts";
import type { RecordEvent } from "../../runtime/events.ts";
import type { Shell } from "../../runtime/shell.ts";

/** A setting's number or text now. One that has no address has only what its AMISCE export said. */
export function currentValue(shell: Shell, setting: Setting): bigint | string | undefined {
  if (setting.text) return shell.valueOf(setting) ?? currentText(shell, setting);
  if (addressOf(shell.catalog, setting)) return shell.valueOf(setting);
  const { kind, store, offset, size, amisce } = setting;
  if (kind !== "string" || !store?.name || offset === null) return amisce?.value;
  const data = shell.variableOf(setting)?.data;
  return data && decodeUtf16(data.subarray(offset, offset + size)).split("\0")[0];
}

/** The value of a setting whose value is text. */
export function currentText(shell: Shell, setting: Setting): string | undefined {
  const content = shell.variableOf(setting);
  return content && setting.text!.textIn(content);
}

/** `CFG Lock: Enabled`. */
export function promptAndValue(setting: Setting, value: bigint | string | undefined): string {
  return promptText(setting) + (value === undefined ? "" : `: ${valueText(setting, value)}`);
}

/** A setting with its value, as `find` gives it. */
export function settingEvent(shell: Shell, setting: Setting): RecordEvent {
  const value = currentValue(shell, setting);
  return {
    kind: "setting",
    text: settingLine(shell.catalog, setting, promptAndValue(setting, value)),
    ...settingFields(shell.catalog, setting),
    value: setting.text ? currentText(shell, setting) : value,
    label: typeof value === "bigint" ? labelOf(setting, value) : undefined,
    visibility: settingVisibility(setting, (other) => shell.valueOf(other)),
  };
}
