import { defineHeaderlessTable, defineStructure, defineTable } from "../engine/definitions.ts";
import { later, reserved, text, u32, u64, u8 } from "../engine/fields.ts";
import { decimal } from "../engine/formats.ts";
import { StructureLength } from "../engine/walker.ts";

export const Rsdp = defineHeaderlessTable({
  signature: "RSDP",
  name: "Root System Description Pointer",
  section: "ACPI 6.5, 5.2.5.3",
  fields: [
    text(0, 8, "Signature"),
    u8(8, "Checksum"),
    text(9, 6, "OEMID"),
    u8(15, "Revision", decimal),
    u32(16, "RsdtAddress"),
    later(u32(20, "Length", decimal)),
    later(u64(24, "XsdtAddress")),
    later(u8(32, "Extended Checksum")),
    later(reserved(33, 3)),
  ],
  body(table) {
    if (table.fields.Revision >= 2 && table.size >= 24 && table.size < 36) {
      table.report(StructureLength, "Length", "at least 36");
    }
  },
});

const RsdtEntry = defineStructure({ name: "Entry", fields: [u32(0, "Address")] });
export const XsdtEntry = defineStructure({ name: "Entry", fields: [u64(0, "Address")] });

export const Rsdt = defineTable({
  signature: "RSDT",
  name: "Root System Description Table",
  section: "ACPI 6.5, 5.2.7",
  fields: [],
  body: (table) => table.walk(RsdtEntry),
});

export const Xsdt = defineTable({
  signature: "XSDT",
  name: "Extended System Description Table",
  section: "ACPI 6.5, 5.2.8",
  fields: [],
  body: (table) => table.walk(XsdtEntry),
});

export const Dsdt = defineTable({
  signature: "DSDT",
  name: "Differentiated System Description Table",
  section: "ACPI 6.5, 5.2.11.1",
  fields: [],
});

export const Ssdt = defineTable({
  signature: "SSDT",
  name: "Secondary System Description Table",
  section: "ACPI 6.5, 5.2.11.2",
  repeats: true,
  fields: [],
});
