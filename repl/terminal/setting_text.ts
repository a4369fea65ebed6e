// How the line and the browser speak of a setting.
import type { Option, Question, Setting } from "../../backends/catalog/model.ts";
import { signNow } from "../../backends/catalog/signs.ts";
import { storedInWords } from "../../backends/catalog/value_text.ts";
import { holdsString, stringIn, valueIn } from "../../backends/catalog/values.ts";
import { formatValue } from "../../backends/common/address.ts";
import { oneLine } from "../../backends/common/text.ts";
import type { Shell } from "../../lang/runtime/shell.ts";

export function pathText({ path }: Pick<Question, "path">): string {
  return oneLine(path.join(" > "));
}

/** Its value now, staged writes included, as the menu would show it; undefined if it is not known. */
export function valueText(shell: Shell, setting: Setting): string | undefined {
  const content = setting.text && shell.variableOf(setting);
  if (content) return oneLine(setting.text!.textIn(content));
  const data = holdsString(setting) ? shell.variableOf(setting)?.data : undefined;
  if (data) return oneLine(stringIn(data, setting));
  const value = shell.valueOf(setting) ?? setting.amisce?.value;
  const sign = signNow(shell.catalog, setting, (other) => shell.valueOf(other));
  return typeof value === "bigint" ? storedInWords(setting, value, sign) : value;
}

/** The value under a staged write; undefined if none changes it. */
export function valueBefore(shell: Shell, setting: Setting): bigint | undefined {
  if (setting.text) {
    const { id, textIn } = setting.text, content = shell.stage.readStored(id);
    const before = content && setting.text.numberOf(textIn(content));
    return before === shell.valueOf(setting) ? undefined : before;
  }
  const [variable, now] = [shell.variableOf(setting), shell.valueOf(setting)];
  const stored = variable && shell.stage.readStored(variable)?.data;
  const before = now === undefined || !stored ? undefined : valueIn(stored, setting);
  return before === now ? undefined : before;
}

/** `0x01  current, default`. */
export function optionDetail(shell: Shell, setting: Setting, { value }: Pick<Option, "value">): string {
  const marks = [value === shell.valueOf(setting) && "current", value === setting.default && "default"];
  return `${setting.text ? "" : formatValue(value, setting.size)}  ${marks.filter(Boolean).join(", ")}`
    .trim();
}

/** How many settings and unnamed bytes are staged. A variable that is made or removed counts as one. */
export function stagedCount(shell: Shell): number {
  return shell.stage.changes().reduce((sum, change) => sum + Math.max(1, shell.describe(change).length), 0);
}
