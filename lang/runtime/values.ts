import type { Form } from "../../backends/catalog/advice.ts";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import { signNow } from "../../backends/catalog/signs.ts";
import { meaningFields, nameOf, storedInWords } from "../../backends/catalog/value_text.ts";
import {
  fieldOf,
  holdsNumber,
  holdsString,
  labelOf,
  stringIn,
  valueIn,
} from "../../backends/catalog/values.ts";
import { standardSetting } from "../../backends/catalog/variable_names.ts";
import {
  formatAddress,
  formatValue,
  isPlainName,
  quoted,
  textOperation,
} from "../../backends/common/address.ts";
import { toHexPairs } from "../../backends/common/bytes.ts";
import { type Field, liesWithin, putField, readField, withField } from "../../backends/common/field.ts";
import { oneLine } from "../../backends/common/text.ts";
import { isBootVariable } from "../../backends/variables/rules.ts";
import {
  attributeText,
  type BitRange,
  type Change,
  isAttribute,
  type Variable,
  type VariableId,
} from "../../backends/variables/store.ts";
import { partsOf } from "../places/assignments.ts";
import type { RecordEvent, ValueEvent } from "./events.ts";

/** The bits that a write to a field covers. */
export function bitRangeOf({ offset, size, bits }: Field): BitRange {
  return { offset, size, mask: bits && withField(new Uint8Array(size), { offset: 0, size, bits }, -1n) };
}

/** What was read or written. */
export interface Reading {
  readonly id: VariableId;
  /** Spell the GUID, because the name alone could mean another variable. */
  readonly showsGuid: boolean;
  /** Spell it in a recording all the same. */
  readonly recordsGuid?: boolean;
  readonly field: Field;
  readonly value: bigint;
  readonly old?: bigint;
  /** The write created its variable, so `old` is only the zeros that it started from. */
  readonly isNew?: boolean;
  readonly setting?: Setting;
  readonly definedAs?: string;
  /** For a magnitude, what its sign's setting says, and said before the write. */
  readonly sign?: "+" | "-";
  readonly oldSign?: "+" | "-";
  /** How the value that was written was given. */
  readonly form?: Form;
  /** The string that this is a part of. Its parts share one. */
  readonly string?: StringReading;
}

export interface StringReading {
  readonly setting: Setting;
  readonly text: string;
  readonly old?: string;
}

/** A string under its name, since no one address holds it. */
export function stringEvent(
  { id }: Reading,
  { setting, text: value, old }: StringReading,
  catalog: Catalog,
): RecordEvent {
  const operation = `${catalog.referenceTo(setting)}=${quoted(oneLine(value))}`;
  const history = old === undefined ? "" : old === value ? " (unchanged)" : ` (was "${oneLine(old)}")`;
  const { prompt, offset, size } = setting, text = `${operation}  # ${nameOf(setting)}${history}`;
  const event: RecordEvent = {
    kind: "setting",
    text,
    prompt,
    variable: id.name,
    guid: id.guid,
    offset,
    size,
    value,
    old,
  };
  bareTexts.set(event, operation);
  return event;
}

/** The operation that stores a reading's value, without a remark. */
export function operationOf({ id, showsGuid, field: { offset, size, bits }, value }: Reading): string {
  const address = formatAddress({ name: id.name, guid: showsGuid ? id.guid : undefined, offset, size, bits });
  // A batch keeps every one, and a joined string takes a quarter of a template's memory.
  return [address, formatValue(value, size)].join("=");
}

export function valueEvent(reading: Reading): ValueEvent {
  const { id, field: { offset, size, bits }, value, old, setting, sign, oldSign } = reading;
  const show = (number: bigint, sign?: "+" | "-") =>
    setting ? storedInWords(setting, number, sign) : formatValue(number, size);
  const name = setting ? `${nameOf(setting)}: ${show(value, sign)}` : reading.definedAs;
  const history = old === undefined
    ? undefined
    : reading.isNew
    ? "was not set"
    : old === value && (value === 0n || sign === oldSign)
    ? "unchanged"
    : `was ${show(old, oldSign)}`;
  const remark = name && history ? `${name} (${history})` : name ?? history;
  const operation = operationOf(reading);
  const event: ValueEvent = {
    kind: "value",
    text: remark ? `${operation}  # ${remark}` : operation,
    variable: id.name,
    guid: id.guid,
    offset,
    size,
    bits,
    value,
    old,
    prompt: setting?.prompt,
    label: setting && labelOf(setting, value),
    ...setting && meaningFields(setting, value, sign),
  };
  if (remark) bareTexts.set(event, operation);
  return event;
}

/** Kept beside the events, since every field of one is public JSON. */
const bareTexts = new WeakMap<ValueEvent | RecordEvent, string>();

/** A value's line without the remark that fwsh gave it, as a capture or a generated script shows it. */
export function withoutRemark(event: ValueEvent | RecordEvent): string {
  return bareTexts.get(event) ?? event.text;
}

/** A change to a whole variable as a result, under the given line. */
export function changeEvent(change: Change, text: string): RecordEvent {
  const [old, now] = [change.before, change.after].map((variable) =>
    variable
      ? { attributes: variable.attributes, size: variable.data.length, data: variable.data.toHex() }
      : null
  );
  const { name: variable, guid } = change.id;
  return { kind: "change", text, change: reshapingOf(change) ?? "changed", variable, guid, old, new: now };
}

/** Whether a change is told in the words of `boot`. Of the requests to the firmware, those say only one. */
export function isBootChange({ id, before, after }: Change): boolean {
  if (id.name !== "OsIndications") return isBootVariable(id) && id.name !== "PlatformLang";
  const byteOf = (variable: Variable | undefined, index: number) => variable?.data[index] ?? 0;
  return isBootVariable(id) && (before?.attributes ?? after?.attributes) === (after ?? before)?.attributes &&
    [0, 1, 2, 3, 4, 5, 6, 7].every((index) =>
      (byteOf(before, index) ^ byteOf(after, index)) <= (index ? 0 : 1)
    );
}

/** What was read from, or written to, a setting whose value is text. */
export interface TextReading {
  readonly id: VariableId;
  readonly text: string;
  readonly old?: string;
  readonly setting?: Setting;
}

export function textEvent({ id, text: value, old, setting }: TextReading): RecordEvent {
  const operation = textOperation(id.name, value), prompt = setting?.prompt;
  const history = old === undefined ? "" : old === value ? "unchanged" : `was ${oneLine(old) || '""'}`;
  const title = prompt === undefined || prompt === id.name ? "" : oneLine(prompt);
  const remark = title && history ? `${title} (${history})` : title || history;
  const text = remark ? `${operation}  # ${remark}` : operation;
  const event: RecordEvent = isAttribute(id)
    ? { kind: "attribute", text, name: id.name, value, old, prompt }
    : { kind: "variable", text, variable: id.name, guid: id.guid, value, old };
  bareTexts.set(event, operation);
  return event;
}

/** A change to a setting whose value is text; undefined for any other change. */
export function textChangeEvent({ id, before, after }: Change, catalog: Catalog): RecordEvent | undefined {
  const setting = isAttribute(id) ? catalog.attribute(id.name) : standardSetting(id.name);
  const textIn = isAttribute(id) ? attributeText : setting?.text?.id.guid === id.guid && setting.text.textIn;
  if (!textIn || !isAttribute(id) && (!before || before.attributes !== after?.attributes)) return undefined;
  if (after) return textEvent({ id, text: textIn(after), old: before && textIn(before), setting });
  const old = textIn(before!), text = oneLine(`# ${id.name}: absent (was ${old})`);
  return { kind: "attribute", text, name: id.name, value: null, old };
}

/** What a change does besides changing bytes, if anything. */
export function reshapingOf(
  { before, after }: Change,
): "created" | "deleted" | "resized" | "attributes" | undefined {
  if (!before || !after) return after ? "created" : "deleted";
  if (before.data.length !== after.data.length) return "resized";
  return before.attributes === after.attributes ? undefined : "attributes";
}

/** The `setvar` lines for a change that no operation can make; undefined if only bytes change. */
export function wholeVariableLines({ id, before, after }: Change): string[] | undefined {
  if (before && after && before.data.length === after.data.length && before.attributes === after.attributes) {
    return;
  }
  const command = `setvar ${isPlainName(id.name) ? id.name : quoted(id.name)} -guid ${id.guid}`;
  const flags = ["-nv", "-bs", "-rt"].filter((_, bit) => (after?.attributes ?? 0) & 1 << bit);
  const deletes = !after || before && before.attributes !== after.attributes;
  return [
    ...deletes ? [`${command} =`] : [],
    ...after ? [[command, ...flags, `=H${toHexPairs(after.data)}`].join(" ")] : [],
  ];
}

/** A change as the writes that would make it: by setting, and byte by byte where the catalog has none. */
export function describeChange(
  { id, before, after }: Change,
  catalog: Catalog,
  showsGuid: boolean,
): ValueEvent[] {
  if (!before || !after || isAttribute(id)) return [];
  const length = Math.min(before.data.length, after.data.length);
  const [varStore] = catalog.storesFor(id);
  const events: ValueEvent[] = [];
  const told = before.data.slice();
  const tell = (field: Field, setting?: Setting, definedAs?: string) => {
    const value = readField(after.data, field);
    if (value === readField(told, field)) return;
    const [sign, oldSign] = [after, before].map(({ data }) =>
      signNow(catalog, setting, (other) => valueIn(data, other))
    );
    const old = readField(before.data, field);
    events.push(valueEvent({ id, showsGuid, field, value, old, setting, definedAs, sign, oldSign }));
    putField(told, field, value);
  };
  for (let offset = 0; offset < length; offset++) {
    if (told[offset] === after.data[offset]) continue;
    for (const setting of varStore ? catalog.overlapping(varStore, offset, 1) : []) {
      const field = fieldOf(setting);
      if (!liesWithin(field, length)) continue;
      if (holdsNumber(setting)) tell(field, setting);
      for (const part of holdsString(setting) ? partsOf(field) : []) {
        tell(part, undefined, `part of ${nameOf(setting)}: "${oneLine(stringIn(after.data, setting))}"`);
      }
    }
    tell({ offset, size: 1 });
  }
  return events;
}
