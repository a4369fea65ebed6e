import { Database, defineTable } from "../engine/definitions.ts";
import { reserved, u16, u32, u64, u8 } from "../engine/fields.ts";
import { decimal, pciFunction } from "../engine/formats.ts";

const nodes = new Database([u8(0, "Type"), reserved(1, 1), u16(2, "Length", decimal)]);

const OUTPUT = [u16(16, "Output Node"), reserved(18, 6)];

nodes.define(1, {
  name: "PCI Range",
  fields: [
    u32(4, "Endpoint Start"),
    u16(8, "PCI Segment Start"),
    u16(10, "PCI Segment End"),
    u16(12, "PCI BDF Start", pciFunction),
    u16(14, "PCI BDF End", pciFunction),
    ...OUTPUT,
  ],
});
nodes.define(2, { name: "MMIO Endpoint", fields: [u32(4, "Endpoint"), u64(8, "Base Address"), ...OUTPUT] });
nodes.define(3, {
  name: "virtio-pci IOMMU",
  fields: [u16(4, "PCI Segment"), u16(6, "PCI BDF Number", pciFunction), reserved(8, 8)],
});
nodes.define(4, { name: "virtio-mmio IOMMU", fields: [reserved(4, 4), u64(8, "Base Address")] });

export const Viot = defineTable({
  signature: "VIOT",
  name: "Virtual I/O Translation Table",
  section: "ACPI 6.5, VIOT",
  fields: [u16(36, "Node Count", decimal), u16(38, "Node Offset"), reserved(40, 8)],
  body: (table) =>
    table.walk(nodes, { at: table.fields["Node Offset"], count: table.fields["Node Count"], isLast: true }),
});
