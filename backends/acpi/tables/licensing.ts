// The tables that hold a Windows licence.
import { Database, defineTable } from "../engine/definitions.ts";
import { data, later, masked, reserved, text, u32, u8 } from "../engine/fields.ts";
import { decimal, named } from "../engine/formats.ts";
import type { AcpiTable } from "../model.ts";

const LICENCE_KEY = "Software Licensing Data";
const LICENCE_KEY_OFFSET = 56;

/** Microsoft calls the body proprietary; its fields are as the Firmware Test Suite reads them. */
export const Msdm = defineTable({
  signature: "MSDM",
  name: "Microsoft Data Management Table",
  section: "Microsoft Software Licensing Tables",
  fields: [
    later(u32(36, "Version", decimal)),
    later(reserved(40, 4)),
    later(u32(44, "Data Type", named({ 1: "Product key" }))),
    later(reserved(48, 4)),
    later(u32(52, "Data Length", decimal)),
  ],
  body(table) {
    const length = Math.min(table.fields["Data Length"] ?? 0, table.size - LICENCE_KEY_OFFSET);
    if (length > 0) table.add(masked(LICENCE_KEY_OFFSET, length, LICENCE_KEY));
  },
});

/** The table with its product key in place of the stars. Any other table is given back as it is. */
export function withKeyShown(table: AcpiTable): AcpiTable {
  const hidden = table.signature === Msdm.signature && table.layout.find(({ name }) => name === LICENCE_KEY);
  if (!hidden) return table;
  const shown = text(hidden.offset, hidden.width, LICENCE_KEY);
  return {
    ...table,
    layout: table.layout.map((field) => field === hidden ? shown : field),
    fields: { ...table.fields, [LICENCE_KEY]: shown.read(table.bytes, hidden.offset) },
  };
}

const licences = new Database([u32(0, "Type"), u32(4, "Length", decimal)]);

const PublicKey = licences.define(0, {
  name: "OEM Public Key",
  fields: [
    u8(8, "Key Type"),
    u8(9, "Version", decimal),
    reserved(10, 2),
    u32(12, "Algorithm"),
    text(16, 4, "Magic"),
    u32(20, "Bit Length", decimal),
    u32(24, "Exponent"),
    data(28, 128, "Modulus"),
  ],
});

const Marker = licences.define(1, {
  name: "Windows Marker",
  fields: [
    u32(8, "Version"),
    text(12, 6, "OEMID"),
    text(18, 8, "OEM Table ID"),
    text(26, 8, "Windows Flag"),
    u32(34, "SLIC Version"),
    reserved(38, 16),
    data(54, 128, "Signature"),
  ],
});

export const Slic = defineTable({
  signature: "SLIC",
  name: "Software Licensing Description Table",
  section: "Microsoft Software Licensing Tables",
  fields: [],
  body(table) {
    // The body is proprietary too, and firmware without a licence leaves it blank, so another shape is no fault.
    if (table.size !== 36 + PublicKey.size + Marker.size) return;
    const [first, second] = [40, 40 + PublicKey.size].map((at) => table.peek(u32(at, "Length")));
    if (first === PublicKey.size && second === Marker.size) table.walk(licences);
  },
});
