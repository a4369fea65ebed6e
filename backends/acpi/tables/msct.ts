import { defineStructure, defineTable } from "../engine/definitions.ts";
import { u32, u64, u8 } from "../engine/fields.ts";
import { decimal } from "../engine/formats.ts";

const Domains = defineStructure({
  name: "Maximum Proximity Domain Information",
  fields: [
    u8(0, "Revision", decimal),
    u8(1, "Length", decimal),
    u32(2, "Proximity Domain Range Low"),
    u32(6, "Proximity Domain Range High"),
    u32(10, "Maximum Processor Capacity", decimal),
    u64(14, "Maximum Memory Capacity"),
  ],
});

export const Msct = defineTable({
  signature: "MSCT",
  name: "Maximum System Characteristics Table",
  section: "ACPI 6.5, MSCT",
  fields: [
    u32(36, "Offset to Proximity Domain Information"),
    u32(40, "Maximum Number of Proximity Domains", decimal),
    u32(44, "Maximum Number of Clock Domains", decimal),
    u64(48, "Maximum Physical Address"),
  ],
  body: (table) => table.walk(Domains, { at: table.fields["Offset to Proximity Domain Information"] }),
});
