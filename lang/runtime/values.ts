import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import { holdsNumber, labelOf } from "../../backends/catalog/values.ts";
import {
  type Address,
  formatAddress,
  formatValue,
  isPlainName,
  quoted,
} from "../../backends/common/address.ts";
import { readUnsigned, toHexPairs, unsignedBytes } from "../../backends/common/bytes.ts";
import type { Change, VariableId } from "../../backends/variables/store.ts";
import { inWords, nameOf, storesFor } from "../places/places.ts";
import type { ValueEvent } from "./events.ts";

type Field = Pick<Address, "offset" | "size" | "bits">;

export function readValue(data: Uint8Array, { offset, size, bits }: Field): bigint {
  const whole = readUnsigned(data, offset, size);
  return bits ? BigInt.asUintN(bits.width, whole >> BigInt(bits.shift)) : whole;
}

/** A copy of the data with one value replaced. A bit field's neighbours are kept. */
export function withValue(data: Uint8Array, field: Field, value: bigint): Uint8Array {
  const { offset, size, bits } = field;
  const whole = bits
    ? readUnsigned(data, offset, size) ^ (readValue(data, field) ^ value) << BigInt(bits.shift)
    : value;
  const copy = data.slice();
  copy.set(unsignedBytes(whole, size), offset);
  return copy;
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
  return {
    kind: "value",
    text: remark ? `${operationOf(reading)}  # ${remark}` : operationOf(reading),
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
  const [varStore] = storesFor(catalog, id);
  const events: ValueEvent[] = [];
  let told = before.data;
  const tell = (field: Field, setting?: Setting) => {
    const value = readValue(after.data, field);
    if (value === readValue(told, field)) return;
    events.push(valueEvent({ id, showsGuid, field, value, old: readValue(before.data, field), setting }));
    told = withValue(told, field, value);
  };
  for (let offset = 0; offset < length; offset++) {
    if (told[offset] === after.data[offset]) continue;
    for (const setting of varStore ? catalog.overlapping(varStore, offset, 1) : []) {
      const field = { offset: setting.offset!, size: setting.size, bits: setting.bits };
      if (holdsNumber(setting) && field.offset + field.size <= length) tell(field, setting);
    }
    tell({ offset, size: 1 });
  }
  return events;
}
