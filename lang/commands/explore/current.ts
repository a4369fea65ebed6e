import { promptText, settingFields, settingLine, valueText } from "../../../backends/catalog/listing.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { signNow } from "../../../backends/catalog/signs.ts";
import { meaningFields, storedInWords } from "../../../backends/catalog/value_text.ts";
import { addressOf, holdsString, labelOf, stringIn } from "../../../backends/catalog/values.ts";
import { settingVisibility } from "../../../backends/catalog/visibility.ts";
import type { RecordEvent } from "../../runtime/events.ts";
import type { Shell } from "../../runtime/shell.ts";

/** A setting's number or text now. One that has no address has only what its AMISCE export said. */
export function currentValue(shell: Shell, setting: Setting): bigint | string | undefined {
  if (setting.text) {
    return shell.valueOf(setting) ?? (setting.amisce ? undefined : currentText(shell, setting));
  }
  if (addressOf(shell.catalog, setting)) return shell.valueOf(setting);
  if (!holdsString(setting)) return setting.amisce?.value;
  const data = shell.variableOf(setting)?.data;
  return data && stringIn(data, setting);
}

/** The value of a setting whose value is text. */
export function currentText(shell: Shell, setting: Setting): string | undefined {
  const content = shell.variableOf(setting);
  return content && setting.text!.textIn(content);
}

/** `CFG Lock: Enabled`. */
export function promptAndValue(shell: Shell, setting: Setting, value: bigint | string | undefined): string {
  if (value === undefined) return promptText(setting);
  const words = typeof value === "string"
    ? valueText(setting, value)
    : storedInWords(setting, value, currentSign(shell, setting));
  return `${promptText(setting)}: ${words}`;
}

export function currentSign(shell: Shell, setting: Setting): "+" | "-" | undefined {
  return signNow(shell.catalog, setting, (other) => {
    const value = currentValue(shell, other);
    return typeof value === "bigint" ? value : undefined;
  });
}

/** A setting with its value, as `find` gives it. */
export function settingEvent(shell: Shell, setting: Setting): RecordEvent {
  const value = currentValue(shell, setting);
  return {
    kind: "setting",
    text: settingLine(shell.catalog, setting, promptAndValue(shell, setting, value)),
    ...settingFields(shell.catalog, setting),
    value: setting.text && !setting.amisce ? currentText(shell, setting) : value,
    label: typeof value === "bigint" ? labelOf(setting, value) : undefined,
    ...typeof value === "bigint" && meaningFields(setting, value, currentSign(shell, setting)),
    visibility: settingVisibility(setting, (other) => shell.valueOf(other)),
  };
}
