import { Database, defineTable } from "../engine/definitions.ts";
import { data, later, list, reserved, u16, u32, u64, u8, uuid } from "../engine/fields.ts";
import { bits, decimal, openBits, range } from "../engine/formats.ts";

const structures = new Database([u16(0, "Type"), u16(2, "Length", decimal)]);

const deviceHandle = u32(
  4,
  "NFIT Device Handle",
  openBits({
    0: range("DIMM", 4),
    4: range("Channel", 4),
    8: range("Memory Controller", 4),
    12: range("Socket", 4),
    16: range("Node Controller", 12),
  }),
);

structures.define(0, {
  name: "System Physical Address Range",
  fields: [
    u16(4, "SPA Range Structure Index"),
    u16(6, "Flags", bits(["Add or Online Only", "Proximity Domain Valid", "Location Cookie Valid"])),
    reserved(8, 4),
    u32(12, "Proximity Domain"),
    uuid(16, "Address Range Type GUID"),
    u64(32, "System Physical Address Range Base"),
    u64(40, "System Physical Address Range Length"),
    u64(48, "Address Range Memory Mapping Attribute"),
    later(u64(56, "SPA Location Cookie")),
  ],
});

structures.define(1, {
  name: "NVDIMM Region Mapping",
  fields: [
    deviceHandle,
    u16(8, "NVDIMM Physical ID"),
    u16(10, "NVDIMM Region ID"),
    u16(12, "SPA Range Structure Index"),
    u16(14, "NVDIMM Control Region Structure Index"),
    u64(16, "NVDIMM Region Size"),
    u64(24, "Region Offset"),
    u64(32, "NVDIMM Physical Address Region Base"),
    u16(40, "Interleave Structure Index"),
    u16(42, "Interleave Ways", decimal),
    u16(
      44,
      "NVDIMM State Flags",
      bits([
        "Save Failed",
        "Restore Failed",
        "Flush Failed",
        "Not Armed",
        "Health Events Observed",
        "Health Events Enabled",
        "Mapping Failed",
      ]),
    ),
    reserved(46, 2),
  ],
});

structures.define(2, {
  name: "Interleave",
  fields: [
    u16(4, "Interleave Structure Index"),
    reserved(6, 2),
    u32(8, "Number of Lines Described", decimal),
    u32(12, "Line Size", decimal),
  ],
  body: (interleave) =>
    interleave.add(list(u32(16, "Line Offsets"), interleave.fields["Number of Lines Described"])),
});

structures.define(3, {
  name: "SMBIOS Management Information",
  fields: [reserved(4, 4)],
  body: (information) => information.add(data(8, information.size - 8, "Data")),
});

structures.define(4, {
  name: "NVDIMM Control Region",
  fields: [
    u16(4, "NVDIMM Control Region Structure Index"),
    u16(6, "Vendor ID"),
    u16(8, "Device ID"),
    u16(10, "Revision ID"),
    u16(12, "Subsystem Vendor ID"),
    u16(14, "Subsystem Device ID"),
    u16(16, "Subsystem Revision ID"),
    u8(18, "Valid Fields", bits(["Manufacturing Location and Date"])),
    u8(19, "Manufacturing Location"),
    u16(20, "Manufacturing Date"),
    reserved(22, 2),
    u32(24, "Serial Number"),
    u16(28, "Region Format Interface Code"),
    u16(30, "Number of Block Control Windows", decimal),
    later(u64(32, "Size of Block Control Window")),
    later(u64(40, "Command Register Offset")),
    later(u64(48, "Size of Command Register")),
    later(u64(56, "Status Register Offset")),
    later(u64(64, "Size of Status Register")),
    later(u16(72, "NVDIMM Control Region Flag", bits(["Buffered"]))),
    later(reserved(74, 6)),
  ],
});

structures.define(5, {
  name: "NVDIMM Block Data Window Region",
  fields: [
    u16(4, "NVDIMM Control Region Structure Index"),
    u16(6, "Number of Block Data Windows", decimal),
    u64(8, "Block Data Window Start Offset"),
    u64(16, "Size of Block Data Window"),
    u64(24, "Block Accessible Memory Capacity"),
    u64(32, "Beginning Address of First Block"),
  ],
});

structures.define(6, {
  name: "Flush Hint Address",
  fields: [deviceHandle, u16(8, "Number of Flush Hint Addresses", decimal), reserved(10, 6)],
  body: (hints) =>
    hints.add(list(u64(16, "Flush Hint Addresses"), hints.fields["Number of Flush Hint Addresses"])),
});

structures.define(7, {
  name: "Platform Capabilities",
  fields: [
    u8(4, "Highest Valid Capability", decimal),
    reserved(5, 3),
    u32(8, "Capabilities", bits(["CPU Cache Flush", "Memory Controller Flush", "Hardware Mirroring"])),
    reserved(12, 4),
  ],
});

export const Nfit = defineTable({
  signature: "NFIT",
  name: "NVDIMM Firmware Interface Table",
  section: "ACPI 6.5, NFIT",
  fields: [reserved(36, 4)],
  body: (table) => table.walk(structures),
});
