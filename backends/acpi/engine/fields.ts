// The vocabulary of layouts: each function makes one row of a specification's table.
import { hex, readUnsigned, toHexPairs } from "../../common/bytes.ts";
import { readGuid } from "../../common/guid.ts";
import { decodeLatin1, decodeUtf16 } from "../../common/text.ts";
import type { AcpiField, AcpiValue } from "../model.ts";
import { Reserved, type Rule } from "./findings.ts";

export interface Complaint {
  readonly rule: Rule;
  readonly wanted: string;
}

export interface Field<
  Name extends string = string,
  Value extends AcpiValue | undefined = AcpiValue | undefined,
> extends AcpiField {
  readonly name: Name;
  readonly parts?: readonly Field[];
  /** A later revision added it, so a structure may end before it. */
  readonly isLater?: boolean;
  read(bytes: Uint8Array, at: number): Value;
  check?(value: AcpiValue): Complaint | undefined;
}

/** How a number prints and which values are sound. By default it is hex, and any value is. */
export interface Format<Value = number> {
  show?(value: Value): string;
  meaning?(value: Value): string;
  check?(value: Value): Complaint | undefined;
}

/** The values that a layout yields, by name. */
export type ValuesOf<Layout extends readonly Field[]> = {
  readonly [Row in Layout[number] as Row["name"]]: ReturnType<Row["read"]>;
};

/** A little-endian integer of up to 4 bytes. */
export function readNumber(bytes: Uint8Array, at: number, width: number): number {
  let value = 0;
  for (let index = at + width - 1; index >= at; index--) value = value * 256 + bytes[index];
  return value;
}

/** Every field is made here, with one shape, which keeps the walker's loop fast. */
function fieldOf<Name extends string, Value extends AcpiValue | undefined>(
  offset: number,
  width: number,
  name: Name,
  reading: Pick<Field<Name, Value>, "read" | "show" | "check" | "meaning" | "parts" | "isLater">,
  format?: Format<never>,
): Field<Name, Value> {
  return {
    name,
    offset,
    width,
    parts: reading.parts,
    isLater: reading.isLater,
    read: reading.read,
    show: format?.show ?? reading.show,
    meaning: format?.meaning ?? reading.meaning,
    check: format?.check ?? reading.check,
  };
}

function integer<Value extends number | bigint>(
  width: number,
  read: (bytes: Uint8Array, at: number) => Value,
) {
  const reading = { read, show: (value: Value) => hex(value, 2 * width) };
  return <Name extends string>(offset: number, name: Name, format?: Format<Value>) =>
    fieldOf(offset, width, name, reading, format);
}

export const u8 = integer(1, (bytes, at) => bytes[at]);
export const u16 = integer(2, (bytes, at) => readNumber(bytes, at, 2));
export const u24 = integer(3, (bytes, at) => readNumber(bytes, at, 3));
export const u32 = integer(4, (bytes, at) => readNumber(bytes, at, 4));
export const i16 = <Name extends string>(offset: number, name: Name): Field<Name, number> =>
  fieldOf(offset, 2, name, { read: (bytes, at) => readNumber(bytes, at, 2) << 16 >> 16, show: String });
export const u64 = integer(
  8,
  (bytes, at) => BigInt(readNumber(bytes, at + 4, 4)) << 32n | BigInt(readNumber(bytes, at, 4)),
);

const NOT_ZERO: Complaint = { rule: Reserved, wanted: "0" };

export function reserved(offset: number, width: number): Field<"Reserved", number | bigint> {
  return fieldOf(offset, width, "Reserved", {
    read: (bytes, at) => width <= 4 ? readNumber(bytes, at, width) : readUnsigned(bytes, at, width),
    show: (value: number | bigint) => hex(value, 2 * width),
    check: (value) => value ? NOT_ZERO : undefined,
  });
}

/** Characters up to the first NUL. */
export function readText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decodeLatin1(end < 0 ? bytes : bytes.subarray(0, end));
}

/** Outside text in printable ASCII, on one line. */
export function escapeText(value: string): string {
  return value.replace(/[^ -~]/g, (character) => "\\x" + hex(character.charCodeAt(0)).slice(2));
}

export function text<Name extends string>(offset: number, width: number, name: Name): Field<Name, string> {
  return fieldOf(offset, width, name, {
    read: (bytes, at) => readText(bytes.subarray(at, at + width)),
    show: (value: string) => `"${escapeText(value)}"`,
  });
}

/** UTF-16 characters up to the first NUL. */
export function wideText<Name extends string>(
  offset: number,
  width: number,
  name: Name,
): Field<Name, string> {
  return fieldOf(offset, width, name, {
    read: (bytes, at) => decodeUtf16(bytes.subarray(at, at + width)).split("\0", 1)[0],
    show: (value: string) => `"${escapeText(value)}"`,
  });
}

/** Text that is not to be shown unless asked: its value is only stars. */
export function masked<Name extends string>(offset: number, width: number, name: Name): Field<Name, string> {
  return fieldOf(offset, width, name, { read: () => "*".repeat(Math.min(width, 29)), show: String });
}

/** Bytes of no known form, as hex pairs. */
export function data<Name extends string>(offset: number, width: number, name: Name): Field<Name, string> {
  return fieldOf(offset, width, name, {
    read: (bytes, at) => toHexPairs(bytes.subarray(at, at + width), " "),
    show: String,
  });
}

export function uuid<Name extends string>(
  offset: number,
  name: Name,
  format?: Format<string>,
): Field<Name, string> {
  return fieldOf(offset, 16, name, { read: readGuid, show: String }, format);
}

/** `count` copies of the field `item`, which gives the list its name and offset. */
export function list<Name extends string, Value extends AcpiValue>(
  item: Field<Name, Value>,
  count: number,
): Field<Name, Value[]> {
  return fieldOf(item.offset, item.width * count, item.name, {
    read(bytes, at) {
      const values: Value[] = [];
      for (let index = 0; index < count; index++) values.push(item.read(bytes, at + index * item.width));
      return values;
    },
    show: (values: Value[]) =>
      values.map((value) => item.show(value)).join(Array.isArray(values[0]) ? "\n" : " "),
  });
}

/** Fields that are read as one value, such as a Generic Address Structure. */
export function group<Name extends string, const Parts extends readonly Field<string, AcpiValue>[]>(
  offset: number,
  name: Name,
  fields: Parts,
): Field<Name, ValuesOf<Parts>> {
  const parts = layoutOf(fields);
  return fieldOf(offset, sizeOf(parts), name, {
    parts,
    read(bytes, at) {
      const values: Record<string, unknown> = {};
      for (const part of parts) values[part.name] = part.read(bytes, at + part.offset);
      return values as ValuesOf<Parts>;
    },
    show: (values: Record<string, AcpiValue>) => parts.map((part) => part.show(values[part.name])).join(" "),
  });
}

/** Marks a field that older revisions end before. */
export function later<Name extends string, Value extends AcpiValue>(
  field: Field<Name, Value>,
): Field<Name, Value | undefined> {
  return fieldOf(field.offset, field.width, field.name, { ...field, isLater: true });
}

export function renamed(field: Field, name: string): Field {
  return fieldOf(field.offset, field.width, name, field);
}

/** Holds each stated offset against the running one, and numbers repeated names. */
export function layoutOf(fields: readonly Field[]): readonly Field[] {
  let next = fields[0]?.offset;
  let reservedFields = 0;
  return fields.map((field) => {
    if (field.offset !== next) {
      throw new Error(`${field.name} is stated at offset ${field.offset}, but lies at ${next}`);
    }
    next += field.width;
    return field.name === "Reserved" && ++reservedFields > 1
      ? renamed(field, `Reserved ${reservedFields}`)
      : field;
  });
}

/** The bytes that every revision of a layout has. */
export function sizeOf(layout: readonly Field[]): number {
  const last = layout.findLast((field) => !field.isLater);
  return last ? last.offset + last.width : 0;
}
