import { Database, defineTable } from "../engine/definitions.ts";
import { reserved, u16, u64, u8 } from "../engine/fields.ts";
import { decimal } from "../engine/formats.ts";

const records = new Database([u16(0, "Type"), u8(2, "Length", decimal), u8(3, "Revision", decimal)], {
  firstVendorType: 0x1000,
});

records.define(0, {
  name: "Firmware Basic Boot Performance Table Pointer",
  fields: [reserved(4, 4), u64(8, "FBPT Pointer")],
});
records.define(1, { name: "S3 Performance Table Pointer", fields: [reserved(4, 4), u64(8, "S3PT Pointer")] });

export const Fpdt = defineTable({
  signature: "FPDT",
  name: "Firmware Performance Data Table",
  section: "ACPI 6.5, FPDT",
  fields: [],
  body: (table) => table.walk(records),
});
