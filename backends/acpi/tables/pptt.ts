import { Database, defineTable, TYPE_AND_LENGTH } from "../engine/definitions.ts";
import { later, list, reserved, u16, u32, u64, u8 } from "../engine/fields.ts";
import { warningRule } from "../engine/findings.ts";
import { bits, decimal, range } from "../engine/formats.ts";

const Obsolete = warningRule("pptt-obsolete-id", "ACPI 6.5, 5.2.30");

const topology = new Database([...TYPE_AND_LENGTH, reserved(2, 2)]);

export const NodeFlag = { Package: 1, IdValid: 2, Thread: 4, Leaf: 8 } as const;
export const CacheFlag = {
  Size: 1,
  Sets: 2,
  Associativity: 4,
  Type: 0x10,
  LineSize: 0x40,
  Id: 0x80,
} as const;

export const ProcessorNode = topology.define(0, {
  name: "Processor Hierarchy Node",
  section: "ACPI 6.5, 5.2.30.1",
  fields: [
    u32(
      4,
      "Flags",
      bits([
        "Physical Package",
        "ACPI Processor ID Valid",
        "Processor is a Thread",
        "Node is a Leaf",
        "Identical Implementation",
      ]),
    ),
    u32(8, "Parent"),
    u32(12, "ACPI Processor ID"),
    u32(16, "Number of Private Resources", decimal),
  ],
  body: (node) => node.add(list(u32(20, "Private Resources"), node.fields["Number of Private Resources"])),
});

export const Cache = topology.define(1, {
  name: "Cache Type",
  section: "ACPI 6.5, 5.2.30.2",
  fields: [
    u32(
      4,
      "Flags",
      bits([
        "Size Valid",
        "Number of Sets Valid",
        "Associativity Valid",
        "Allocation Type Valid",
        "Cache Type Valid",
        "Write Policy Valid",
        "Line Size Valid",
        "Cache ID Valid",
      ]),
    ),
    u32(8, "Next Level of Cache"),
    u32(12, "Size", decimal),
    u32(16, "Number of Sets", decimal),
    u8(20, "Associativity", decimal),
    u8(
      21,
      "Attributes",
      bits({
        0: range("Allocation Type", 2, ["Read", "Write", "Read and write", "Read and write"]),
        2: range("Cache Type", 2, ["Data", "Instruction", "Unified", "Unified"]),
        4: range("Write Policy", 1, ["Write back", "Write through"]),
      }),
    ),
    u16(22, "Line Size", decimal),
    later(u32(24, "Cache ID")),
  ],
});

topology.define(2, {
  name: "ID",
  section: "ACPI 6.2, 5.2.29.3",
  fields: [
    u32(4, "VENDOR_ID"),
    u64(8, "LEVEL_1_ID"),
    u64(16, "LEVEL_2_ID"),
    u16(24, "MAJOR_REV"),
    u16(26, "MINOR_REV"),
    u16(28, "SPIN_REV"),
  ],
  body: (id) =>
    id.tableRevision >= 3 && id.report(Obsolete, "Type", "0 or 1, as revision 3 has no ID structure"),
});

export const Pptt = defineTable({
  signature: "PPTT",
  name: "Processor Properties Topology Table",
  section: "ACPI 6.5, 5.2.30",
  fields: [],
  body: (table) => table.walk(topology),
});
