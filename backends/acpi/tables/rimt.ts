import { type Cursor, Database, defineStructure, defineTable } from "../engine/definitions.ts";
import { reserved, text, u16, u32, u64, u8 } from "../engine/fields.ts";
import { warningRule } from "../engine/findings.ts";
import { bits, decimal, must, pciFunction, range } from "../engine/formats.ts";

const NodeCount = warningRule("rimt-nodes");

const nodes = new Database([
  u8(0, "Type"),
  u8(1, "Revision", decimal),
  u16(2, "Length", decimal),
  reserved(4, 2),
  u16(6, "ID"),
]);

const Wire = defineStructure({
  name: "Interrupt Wire",
  fields: [
    u32(0, "Interrupt Number"),
    u32(
      4,
      "Flags",
      bits([range("Mode", 1, ["Edge", "Level"]), range("Polarity", 1, ["Active low", "Active high"])]),
    ),
  ],
});

const IdMapping = defineStructure({
  name: "ID Mapping",
  fields: [
    u32(0, "Source ID Base"),
    u32(4, "Number of IDs"),
    u32(8, "Destination Device ID Base"),
    u32(12, "Destination IOMMU Offset"),
    u32(16, "Flags", bits(["ATS Required", "PRI Required"])),
  ],
});

function readMappings(
  node: Cursor<{ "ID Mapping Array Offset": number; "Number of ID Mappings": number }>,
): void {
  node.walk(IdMapping, {
    at: node.fields["ID Mapping Array Offset"],
    count: node.fields["Number of ID Mappings"],
  });
}

nodes.define(0, {
  name: "IOMMU",
  fields: [
    text(8, 8, "Hardware ID"),
    u64(16, "Base Address"),
    u32(24, "Flags", bits(["PCIe Device", "Proximity Domain Valid"])),
    u32(28, "Proximity Domain"),
    u16(32, "PCIe Segment Number"),
    u16(34, "PCIe B/D/F", pciFunction),
    u16(36, "Number of Interrupt Wires", decimal),
    u16(38, "Interrupt Wire Array Offset"),
  ],
  body: (node) =>
    node.walk(Wire, {
      at: node.fields["Interrupt Wire Array Offset"],
      count: node.fields["Number of Interrupt Wires"],
    }),
});

nodes.define(1, {
  name: "PCIe Root Complex",
  fields: [
    u32(8, "Flags", bits(["ATS Supported", "PRI Supported"])),
    reserved(12, 2),
    u16(14, "PCIe Segment Number"),
    u16(16, "ID Mapping Array Offset"),
    u16(18, "Number of ID Mappings", decimal),
  ],
  body: readMappings,
});

nodes.define(2, {
  name: "Platform Device",
  fields: [u16(8, "ID Mapping Array Offset"), u16(10, "Number of ID Mappings", decimal)],
  body(node) {
    const end = node.fields["Number of ID Mappings"] > 0
      ? Math.min(node.fields["ID Mapping Array Offset"], node.size)
      : node.size;
    node.add(text(12, Math.max(end - 12, 0), "Device Object Name"));
    readMappings(node);
  },
});

export const Rimt = defineTable({
  signature: "RIMT",
  name: "RISC-V IO Mapping Table",
  on: ["riscv"],
  section: "RISC-V RIMT 1.0",
  fields: [
    u32(36, "Number of RIMT Nodes", {
      ...decimal,
      ...must(NodeCount, "at least an IOMMU and a device", (count) => count >= 2),
    }),
    u32(40, "Offset to RIMT Node Array"),
    reserved(44, 4),
  ],
  body: (table) =>
    table.walk(nodes, {
      at: table.fields["Offset to RIMT Node Array"],
      count: table.fields["Number of RIMT Nodes"],
      isLast: true,
    }),
});
