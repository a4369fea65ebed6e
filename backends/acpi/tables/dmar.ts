import { type Cursor, Database, defineTable, TYPE_AND_LENGTH } from "../engine/definitions.ts";
import { list, reserved, text, u16, u32, u64, u8 } from "../engine/fields.ts";
import { bits, decimal, range } from "../engine/formats.ts";

const remapping = new Database([u16(0, "Type"), u16(2, "Length", decimal)]);
const scopes = new Database(TYPE_AND_LENGTH);

["PCI Endpoint", "PCI Sub-hierarchy", "IOAPIC", "HPET", "ACPI Namespace"].forEach((device, index) =>
  scopes.define(index + 1, {
    name: `${device} Device Scope`,
    section: "Intel VT-d, 8.3.1",
    fields: [u8(2, "Flags"), reserved(3, 1), u8(4, "Enumeration ID"), u8(5, "Start Bus Number")],
    body: (scope) => scope.add(list(list(u8(6, "Path"), 2), Math.ceil((scope.size - 6) / 2))),
  })
);

const readScopes = (unit: Cursor) => unit.walk(scopes);

remapping.define(0, {
  name: "DMA Remapping Hardware Unit Definition",
  section: "Intel VT-d, 8.3",
  fields: [
    u8(4, "Flags", bits(["INCLUDE_PCI_ALL"])),
    u8(5, "Size", bits([range("Pages, as a power of 2", 4)])),
    u16(6, "Segment Number"),
    u64(8, "Register Base Address"),
  ],
  body: readScopes,
});

remapping.define(1, {
  name: "Reserved Memory Region Reporting",
  section: "Intel VT-d, 8.4",
  fields: [
    reserved(4, 2),
    u16(6, "Segment Number"),
    u64(8, "Reserved Memory Region Base Address"),
    u64(16, "Reserved Memory Region Limit Address"),
  ],
  body: readScopes,
});

remapping.define(2, {
  name: "Root Port ATS Capability Reporting",
  section: "Intel VT-d, 8.5",
  fields: [u8(4, "Flags", bits(["ALL_PORTS"])), reserved(5, 1), u16(6, "Segment Number")],
  body: readScopes,
});

remapping.define(3, {
  name: "Remapping Hardware Static Affinity",
  section: "Intel VT-d, 8.6",
  fields: [reserved(4, 4), u64(8, "Register Base Address"), u32(16, "Proximity Domain")],
});

remapping.define(4, {
  name: "ACPI Namespace Device Declaration",
  section: "Intel VT-d, 8.7",
  fields: [reserved(4, 3), u8(7, "ACPI Device Number")],
  body: (device) => device.add(text(8, device.size - 8, "ACPI Object Name")),
});

remapping.define(5, {
  name: "SoC Integrated Address Translation Cache",
  section: "Intel VT-d, 8.8",
  fields: [u8(4, "Flags", bits(["ATC_REQUIRED"])), reserved(5, 1), u16(6, "Segment Number")],
  body: readScopes,
});

remapping.define(6, {
  name: "SoC Integrated Device Property",
  section: "Intel VT-d, 8.9",
  fields: [reserved(4, 2), u16(6, "Segment Number")],
  body: readScopes,
});

export const Dmar = defineTable({
  signature: "DMAR",
  name: "DMA Remapping Table",
  on: ["x86", "ia64"],
  section: "Intel VT-d, 8.1",
  fields: [
    u8(36, "Host Address Width", { meaning: (value) => `${value + 1} bits` }),
    u8(37, "Flags", bits(["INTR_REMAP", "X2APIC_OPT_OUT", "DMA_CTRL_PLATFORM_OPT_IN_FLAG"])),
    reserved(38, 10),
  ],
  body: (table) => table.walk(remapping),
});
