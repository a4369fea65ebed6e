import { Database, defineTable } from "../engine/definitions.ts";
import { list, reserved, text, u16, u32, u64, u8 } from "../engine/fields.ts";
import { bits, decimal, oneOf } from "../engine/formats.ts";

const nodes = new Database([u16(0, "Type"), u16(2, "Length", decimal), u16(4, "Revision", decimal)]);

nodes.define(0, {
  name: "ISA String",
  fields: [u16(6, "ISA Length", decimal)],
  body: (node) => node.add(text(8, node.fields["ISA Length"], "ISA String")),
});
nodes.define(1, {
  name: "CMO Extension",
  fields: [
    reserved(6, 1),
    u8(7, "CBOM Block Size", decimal),
    u8(8, "CBOP Block Size", decimal),
    u8(9, "CBOZ Block Size", decimal),
  ],
});
nodes.define(2, {
  name: "MMU",
  fields: [reserved(6, 1), u8(7, "MMU Type", oneOf(["Sv39", "Sv48", "Sv57"]))],
});
nodes.define(0xFFFF, {
  name: "Hart Info",
  fields: [u16(6, "Number of Offsets", decimal), u32(8, "ACPI Processor UID")],
  body: (node) => node.add(list(u32(12, "Offsets"), node.fields["Number of Offsets"])),
});

export const Rhct = defineTable({
  signature: "RHCT",
  name: "RISC-V Hart Capabilities Table",
  on: ["riscv"],
  section: "ACPI 6.6, RHCT",
  fields: [
    u32(36, "Flags", bits(["Timer Cannot Wake Up CPU"])),
    u64(40, "Time Base Frequency", decimal),
    u32(48, "Number of RHCT Nodes", decimal),
    u32(52, "Offset to the RHCT Node Array"),
  ],
  body: (table) =>
    table.walk(nodes, {
      at: table.fields["Offset to the RHCT Node Array"],
      count: table.fields["Number of RHCT Nodes"],
      isLast: true,
    }),
});
