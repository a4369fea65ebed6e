import { Database, defineStructure, defineTable } from "../engine/definitions.ts";
import { data, reserved, text, u16, u32, u64, u8, uuid, wideText } from "../engine/fields.ts";
import { decimal, oneOf } from "../engine/formats.ts";

const records = new Database([u16(0, "Type"), u16(2, "Length", decimal), u8(4, "Revision", decimal)]);

const Version = defineStructure({
  name: "Version Element",
  fields: [uuid(0, "Component ID"), u64(16, "Version Value"), text(24, 4, "Producer ID")],
});

records.define(0, {
  name: "Firmware Version Data Record",
  fields: [reserved(5, 3), u32(8, "Record Count", decimal)],
  body: (record) => record.walk(Version, { count: record.fields["Record Count"] }),
});

records.define(1, {
  name: "Firmware Health Data Record",
  fields: [
    reserved(5, 2),
    u8(7, "AmHealthy", oneOf(["Errors found", "No errors", "Unknown", "Advisory"])),
    uuid(8, "Device Signature"),
    u32(24, "Device-specific Data Offset"),
  ],
  body(record) {
    const end = Math.min(record.fields["Device-specific Data Offset"] || record.size, record.size);
    if (end > 28) record.add(wideText(28, end - 28, "Device Path"));
    if (end >= 28 && end < record.size) record.add(data(end, record.size - end, "Device-specific Data"));
  },
});

export const Phat = defineTable({
  signature: "PHAT",
  name: "Platform Health Assessment Table",
  section: "ACPI 6.5, PHAT",
  repeats: true,
  fields: [],
  body: (table) => table.walk(records),
});
