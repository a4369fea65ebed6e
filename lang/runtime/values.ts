import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import { fieldOf, holdsNumber, labelOf } from "../../backends/catalog/values.ts";
import { formatAddress, formatValue, isPlainName, quoted } from "../../backends/common/address.ts";
import { toHexPairs } from "../../backends/common/bytes.ts";
import { type Field, readField, withField } from "../../backends/common/field.ts";
import type { BitRange, Change, VariableId } from "../../backends/variables/store.ts";
import { inWords, nameOf } from "../places/places.ts";
import type { ValueEvent } from "./events.ts";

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
  readonly setting?: Setting;
  readonly definedAs?: string;
}

/** The operation that stores a reading's value, without a remark. */
export function operationOf({ id, showsGuid, field: { offset, size, bits }, value }: Reading): string {
  const address = formatAddress({ name: id.name, guid: showsGuid ? id.guid : undefined, offset, size, bits });
  return `${address}=${formatValue(value, size)}`;
}

export function valueEvent(reading: Reading): ValueEvent {
  const { id, field: { offset, size, bits }, value, old, setting } = reading;
  const show = (number: bigint) => setting ? inWords(setting, number) : formatValue(number, size);
  const name = setting ? `${nameOf(setting)}: ${show(value)}` : reading.definedAs;
  const history = old === undefined ? undefined : old === value ? "unchanged" : `was ${show(old)}`;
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
  };
  if (remark) bareTexts.set(event, operation);
  return event;
}

/** Kept beside the events, since every field of one is public JSON. */
const bareTexts = new WeakMap<ValueEvent, string>();

/** A value's line without the remark that fwsh gave it, as a capture or a generated script shows it. */
export function withoutRemark(event: ValueEvent): string {
  return bareTexts.get(event) ?? event.text;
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
  if (!before || !after) return [];
  const length = Math.min(before.data.length, after.data.length);
  const [varStore] = catalog.storesFor(id);
  const events: ValueEvent[] = [];
  let told = before.data;
  const tell = (field: Field, setting?: Setting) => {
    const value = readField(after.data, field);
    if (value === readField(told, field)) return;
    events.push(valueEvent({ id, showsGuid, field, value, old: readField(before.data, field), setting }));
    told = withField(told, field, value);
  };
  for (let offset = 0; offset < length; offset++) {
    if (told[offset] === after.data[offset]) continue;
    for (const setting of varStore ? catalog.overlapping(varStore, offset, 1) : []) {
      const field = fieldOf(setting);
      if (holdsNumber(setting) && field.offset + field.size <= length) tell(field, setting);
    }
    tell({ offset, size: 1 });
  }
  return events;
}
