// Settings as lines that are valid input: the address, then everything else behind `#`.
import { formatValue, formatVariable } from "../common/address.ts";
import { hex } from "../common/bytes.ts";
import { count, oneLine } from "../common/text.ts";
import type { Declarations, Option, Question, Setting, TextValue } from "./model.ts";
import { addressOf, describeRange, holdsNumber, labelOf, signedValue } from "./values.ts";

// Many settings share one path, and one list of options.
const pathTexts = new WeakMap<readonly string[], string>();
const optionTexts = new WeakMap<readonly Option[], string>();
const joinOptions = (options: readonly Option[]) =>
  oneLine(options.map(({ value, label }) => `${formatValue(value, 1)}: ${label || '""'}`).join(", "));
const joinPath = (path: readonly string[]) => oneLine(path.join(" > "));

/** `Advanced > CPU Configuration`. */
export function pathText({ path }: Question): string {
  return pathTexts.getOrInsertComputed(path, joinPath);
}

export function promptText({ prompt }: Question): string {
  return prompt === "" ? "(unnamed)" : oneLine(prompt);
}

/** A value's label, or else its number in decimal, as a menu shows it. */
export function valueText(setting: Setting, value: bigint | string): string {
  if (typeof value === "string") return `"${oneLine(value)}"`;
  return oneLine(labelOf(setting, value) ?? `${signedValue(setting, value)}`);
}

/** `ADDRESS  # REMARK   PATH`. Without an address, the whole line is a remark that says where the setting is. */
export function settingLine(catalog: Declarations, setting: Setting, remark: string): string {
  const address = addressOf(catalog, setting);
  const path = (setting.path.length > 0 ? `   ${pathText(setting)}` : "") +
    (setting.questions.length > 1 ? otherPrompts(setting) : "");
  const place = address && !(setting.text && setting.amisce) ? "" : `   (${placeText(setting)})`;
  return `${address ? `${address}  ` : ""}# ${remark}${path}${place}`;
}

/** A search may have matched one of these. */
function otherPrompts({ prompt, questions }: Setting): string {
  const others = new Set(questions.map((other) => other.prompt).filter((other) => other && other !== prompt));
  return others.size > 0 ? `   (also ${oneLine([...others].join("; "))})` : "";
}

/** Where a setting that no operation reaches is kept. */
export function placeText(setting: Setting): string {
  const { store, offset, size, kind, amisce } = setting;
  const what = holdsNumber(setting)
    ? count(size, "byte")
    : `${kind.replace("-", " ")} of ${count(size, "byte")}`;
  if (store?.name && offset !== null) {
    return `${what} at ${oneLine(formatVariable({ name: store.name }))}:${hex(offset)}`;
  }
  if (store) {
    return `${what} in a ${
      store.attributes === undefined ? "name/value store" : "variable that has no name here"
    }`;
  }
  const token = amisce ? `AMISCE token ${amisce.token}, ` : "";
  return token + what + (offset === null ? " in no variable" : ` at ${hex(offset)} of an unknown variable`);
}

/** A setting's line in `fwsh catalog`: `CFG Lock [0x00: Disabled, 0x01: Enabled] default Enabled`. */
export function catalogLine(catalog: Declarations, setting: Setting): string {
  let remark = promptText(setting);
  const choices = choicesText(setting);
  if (choices !== "") remark += ` [${choices}]`;
  if (setting.default !== undefined) remark += ` default ${valueText(setting, setting.default)}`;
  if (setting.amisce?.value !== undefined) remark += `, now ${valueText(setting, setting.amisce.value)}`;
  return settingLine(catalog, setting, remark);
}

/** A setting's range and options. */
export function choicesText(setting: Setting): string {
  const options = optionTexts.getOrInsertComputed(setting.options, joinOptions);
  if (!setting.range) return options;
  return describeRange(setting) + (options && `, ${options}`);
}

/** A setting for `--json`. The first eight fields are fixed. */
export function settingFields(catalog: Declarations, setting: Setting): Record<string, unknown> {
  const { prompt, store, offset, size, path, options, bits, range, help, amisce } = setting;
  return {
    prompt,
    variable: store?.name ?? null,
    guid: store?.guid ?? null,
    offset,
    size,
    path,
    options,
    default: setting.default ?? null,
    type: setting.kind,
    address: addressOf(catalog, setting) ?? null,
    bits,
    range,
    help,
    questions: setting.questions.map(({ prompt, path }) => ({ prompt, path })),
    token: amisce?.token,
    value: amisce?.value,
    ...setting.text && (amisce ? { name: setting.text.id.name, address: null } : textFields(setting.text)),
  };
}

/** A value that is text has no size, and its options are texts too. */
function textFields({ id, attribute }: TextValue): Record<string, unknown> {
  const fields = { name: id.name, size: null, address: null };
  if (!attribute) return { ...fields, variable: id.name, guid: id.guid };
  const options = attribute.choices.map((label) => ({ value: label, label }));
  return { ...fields, options, default: attribute.default ?? null, readOnly: attribute.isReadOnly };
}
