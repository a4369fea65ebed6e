import { type Cursor, Database, defineTable } from "../engine/definitions.ts";
import { data, list, reserved, text, u16, u64, u8 } from "../engine/fields.ts";
import { bits, decimal } from "../engine/formats.ts";

const HEADER = [
  u8(0, "Type"),
  u8(1, "Flags", bits(["Allow Handoff to Non-secure OS", "Secure Access Components Present"])),
  u16(2, "Length", decimal),
] as const;
const HAS_COMPONENTS = 2;

const components = new Database(HEADER);

components.define(0, {
  name: "Identification Based Secure Access Component",
  fields: [
    u16(4, "Hardware Identifier Offset"),
    u16(6, "Hardware Identifier Length", decimal),
    u16(8, "Subsystem Identifier Offset"),
    u16(10, "Subsystem Identifier Length", decimal),
    u16(12, "Hardware Revision"),
    u8(14, "Hardware Revision Present"),
    u8(15, "Class Code Present"),
    u8(16, "PCI Base Class"),
    u8(17, "PCI Sub-Class"),
    u8(18, "PCI Programming Interface"),
  ],
  body(component) {
    addPointedTo(component, "Hardware Identifier", text);
    addPointedTo(component, "Subsystem Identifier", text);
  },
});

components.define(1, {
  name: "Memory Based Secure Access Component",
  fields: [reserved(4, 4), u64(8, "Memory Address Base"), u64(16, "Memory Length")],
});

/** Reads the field whose place two others give, unless it is empty. */
function addPointedTo(cursor: Cursor, name: string, field: typeof text): void {
  const { [`${name} Offset`]: offset, [`${name} Length`]: length } = cursor.structure.fields as Record<
    string,
    number
  >;
  if (length > 0) cursor.add(field(offset, length, name));
}

const devices = new Database(HEADER);

devices.define(0, {
  name: "Namespace Secure Device",
  fields: [
    u16(4, "Device Identifier Offset"),
    u16(6, "Device Identifier Length", decimal),
    u16(8, "Vendor-specific Data Offset"),
    u16(10, "Vendor-specific Data Length", decimal),
  ],
  body(device) {
    const more = device.fields.Flags & HAS_COMPONENTS &&
      device.add(
        u16(12, "Secure Access Components Offset"),
        u16(14, "Secure Access Components Length", decimal),
      );
    addPointedTo(device, "Device Identifier", text);
    addPointedTo(device, "Vendor-specific Data", data);
    if (!more) return;
    const start = more["Secure Access Components Offset"],
      end = start + more["Secure Access Components Length"];
    for (let at: number | undefined = start; at !== undefined && at < end;) {
      at = device.walk(components, { at, count: 1 });
    }
  },
});

devices.define(1, {
  name: "PCIe Endpoint Secure Device",
  fields: [
    u16(4, "PCI Segment Number"),
    u16(6, "Start Bus Number"),
    u16(8, "PCI Path Offset"),
    u16(10, "PCI Path Length", decimal),
    u16(12, "Vendor-specific Data Offset"),
    u16(14, "Vendor-specific Data Length", decimal),
  ],
  body(device) {
    const steps = device.fields["PCI Path Length"] >> 1;
    if (steps > 0) device.add(list(list(u8(device.fields["PCI Path Offset"], "PCI Path"), 2), steps));
    addPointedTo(device, "Vendor-specific Data", data);
  },
});

export const Sdev = defineTable({
  signature: "SDEV",
  name: "Secure Devices Table",
  section: "ACPI 6.5, SDEV",
  fields: [],
  body: (table) => table.walk(devices),
});
