import { type Cursor, Database, defineStructure, defineTable } from "../engine/definitions.ts";
import {
  data,
  type Field,
  group,
  list,
  reserved,
  u16,
  u32,
  u64,
  u8,
  type ValuesOf,
} from "../engine/fields.ts";
import { bits, decimal, hardwareId, named, oneOf, range } from "../engine/formats.ts";
import type { AcpiValue } from "../model.ts";

const nodes = new Database([
  u8(0, "Type"),
  u16(1, "Length", decimal),
  reserved(3, 1),
  u32(4, "Offset to Node-specific Data"),
  u32(8, "Offset to Node Interface"),
  u32(12, "Offset to Node Interrupt Array"),
  u32(16, "Node Interrupt Count", decimal),
  u64(20, "Timestamp Rate", decimal),
  reserved(28, 8),
  u64(36, "Error Injection Countdown Rate", decimal),
]);

const INTERRUPT = [
  u8(0, "Interrupt Type", oneOf(["Fault Handling", "Error Recovery"])),
  reserved(1, 2),
  u8(3, "Interrupt Flags", bits([range("Trigger", 1, ["Edge", "Level"])])),
  u32(4, "Interrupt GSIV"),
];
const InterruptV1 = defineStructure({
  name: "Node Interrupt",
  fields: [...INTERRUPT, u8(8, "ID"), reserved(9, 3)],
});
const InterruptV2 = defineStructure({ name: "Node Interrupt", fields: [...INTERRUPT, reserved(8, 4)] });

const interfaceType = u8(
  0,
  "Interface Type",
  oneOf(["System Register", "Memory-mapped", "Single Record Memory-mapped"]),
);
const RECORDS = [
  u32(4, "Flags", { meaning: bits(["Shared Interface", "Clear MISCx"]).meaning }),
  u64(8, "Base Address"),
  u32(16, "Start Error Record Index", decimal),
  u32(20, "Number of Error Records", decimal),
];

const InterfaceV1 = defineStructure({
  name: "Node Interface",
  fields: [
    interfaceType,
    reserved(1, 3),
    ...RECORDS,
    u64(24, "Error Record Implemented"),
    u64(32, "Error Record Status Reporting Supported"),
    u64(40, "Addressing Mode"),
  ],
});

/** Revision 2's interfaces differ by the size of their record group, which sets the width of their bitmaps. */
const interfacesV2 = new Database([
  interfaceType,
  u8(1, "Group Format", named(["4 KiB", "16 KiB", "64 KiB"])),
], { typeField: "Group Format" });

[1, 4, 14].forEach((words, format) => {
  const after = 24 + 24 * words;
  interfacesV2.define(format, {
    name: "Node Interface",
    fields: [
      reserved(2, 2),
      ...RECORDS,
      list(u64(24, "Error Record Implemented"), words),
      list(u64(24 + 8 * words, "Error Record Status Reporting Supported"), words),
      list(u64(24 + 16 * words, "Addressing Mode"), words),
      u32(after, "Error Node Device"),
      u32(after + 4, "Processor Affinity"),
      u64(after + 8, "Error Group Register Base"),
      u64(after + 16, "Fault Injection Register Base"),
      u64(after + 24, "Interrupt Configuration Register Base"),
    ],
  });
});

const DATA = "Node-specific Data";

type Node = Cursor<ValuesOf<typeof nodes.header>>;

function defineNode(type: number, name: string, readData: (node: Node, at: number) => void): void {
  nodes.define(type, {
    name,
    fields: [],
    body(node) {
      const { fields } = node;
      const isV2 = node.tableRevision >= 2;
      readData(node, fields["Offset to Node-specific Data"]);
      // A proxy node may leave its interface out.
      const at = fields["Offset to Node Interface"];
      node.walk(isV2 ? interfacesV2 : InterfaceV1, { at, count: type === 6 && at === 0 ? 0 : 1 });
      node.walk(isV2 ? InterruptV2 : InterruptV1, {
        at: fields["Offset to Node Interrupt Array"],
        count: fields["Node Interrupt Count"],
      });
    },
  });
}

const holding = (...parts: Field<string, AcpiValue>[]) => (node: Node, at: number) =>
  node.add(group(at, DATA, parts));

const PROCESSOR_RESOURCES = [[u32(0, "Cache Reference"), reserved(4, 4)], [
  u32(0, "TLB Level"),
  reserved(4, 4),
], [u32(0, "Data")]];

defineNode(0, "Processor Error Node", (node, at) => {
  const processor = node.add(group(at, DATA, [
    u32(0, "ACPI Processor ID"),
    u8(4, "Resource Type", oneOf(["Cache", "TLB", "Generic"])),
    reserved(5, 1),
    u8(6, "Flags", bits(["Global", "Shared"])),
    u8(7, "Revision", decimal),
    u64(8, "Processor Affinity Level Indicator"),
  ]));
  const resource = processor && PROCESSOR_RESOURCES[processor[DATA]["Resource Type"]];
  if (resource) node.add(group(at + 16, "Resource", resource));
});
defineNode(1, "Memory Error Node", holding(u32(0, "Proximity Domain")));
defineNode(2, "SMMU Error Node", holding(u32(0, "IORT Node Reference"), u32(4, "Subcomponent Reference")));
defineNode(3, "Vendor-defined Error Node", (node, at) => {
  const id = node.tableRevision >= 2 ? u64(0, "Hardware ID", hardwareId) : u32(0, "Hardware ID");
  node.add(group(at, DATA, [id, u32(id.width, "Unique ID"), data(id.width + 4, 16, "Vendor-specific Data")]));
});
defineNode(
  4,
  "GIC Error Node",
  holding(u32(0, "Interface Type", oneOf(["GICC", "GICD", "GICR", "GITS"])), u32(4, "Instance Identifier")),
);
defineNode(5, "PCIe Error Node", holding(u32(0, "IORT Node Reference")));
defineNode(6, "Proxy Error Node", holding(u64(0, "Node Address")));

export const Aest = defineTable({
  signature: "AEST",
  name: "Arm Error Source Table",
  on: ["arm"],
  section: "Arm DEN0085, AEST node structure",
  fields: [],
  body: (table) => table.walk(nodes),
});
