import { hex } from "../../common/bytes.ts";
import { type Cursor, Database, defineTable } from "../engine/definitions.ts";
import { data, reserved, text, u16, u32, u64, u8 } from "../engine/fields.ts";
import { errorRule, warningRule } from "../engine/findings.ts";
import { bits, decimal, hardwareId, oneOf, openBits, pciFunction, range } from "../engine/formats.ts";

const MemoryRange = warningRule("ivrs-memory-range");
const HardwareId = errorRule("ivrs-hid");

const entries = new Database([
  u8(0, "Type"),
  u16(1, "Device ID", pciFunction),
  u8(
    3,
    "DTE Setting",
    bits({
      0: "INITPass",
      1: "EIntPass",
      2: "NMIPass",
      4: range("SysMgt", 2),
      6: "Lint0Pass",
      7: "Lint1Pass",
    }),
  ),
]);

const ALIAS = [reserved(4, 1), u16(5, "Source Device ID", pciFunction), reserved(7, 1)];
const EXTENDED = [u32(4, "Extended DTE Setting", bits({ 31: "AtsDisabled" }))];

["Padding", "All Devices", "Select", "Start of Range", "End of Range"].forEach((name, type) =>
  entries.define(type, { name, fields: [] })
);
entries.define(0x40, { name: "Padding of 8 Bytes", fields: [reserved(4, 4)] });
entries.define(0x42, { name: "Alias Select", fields: ALIAS });
entries.define(0x43, { name: "Alias Start of Range", fields: ALIAS });
entries.define(0x46, { name: "Extended Select", fields: EXTENDED });
entries.define(0x47, { name: "Extended Start of Range", fields: EXTENDED });

export const IO_APIC_VARIETY = 1;

export const SpecialDevice = entries.define(0x48, {
  name: "Special Device",
  fields: [
    u8(4, "Handle"),
    u16(5, "Source Device ID", pciFunction),
    u8(7, "Variety", oneOf({ [IO_APIC_VARIETY]: "I/O APIC", 2: "HPET" })),
  ],
});

const UID_IS_STRING = 2;

export const AcpiDevice = entries.define(0xF0, {
  name: "ACPI Device",
  fields: [
    text(4, 8, "Hardware ID"),
    u64(12, "Compatible ID", hardwareId),
    u8(20, "Unique ID Format", oneOf(["None", "Integer", "String"])),
    u8(21, "Unique ID Length", decimal),
  ],
  rest: "Unique ID Length",
  body(device) {
    if (device.fields["Hardware ID"] === "") device.report(HardwareId, "Hardware ID", "a device's _HID");
    const field = device.fields["Unique ID Format"] === UID_IS_STRING ? text : data;
    if (device.size > 22) device.add(field(22, device.size - 22, "Unique ID"));
  },
});

const blocks = new Database([
  u8(0, "Type"),
  u8(1, "Flags"),
  u16(2, "Length", decimal),
  u16(4, "Device ID", pciFunction),
]);

const HARDWARE = [
  u16(6, "Capability Offset"),
  u64(8, "IOMMU Base Address"),
  u16(16, "PCI Segment Group"),
  u16(18, "IOMMU Info", bits({ 0: range("MSI Number", 5), 8: range("Unit ID", 5) })),
] as const;
const FEATURES = [
  u32(20, "IOMMU Attributes"),
  u64(24, "EFR Register Image"),
  u64(32, "EFR Register Image 2"),
] as const;

function readEntries(block: Cursor): void {
  block.refine(u8(1, "Flags", openBits(["HtTunEn", "PassPW", "ResPassPW", "Isoc", "IotlbSup"])));
  block.walk(entries);
}

export const HARDWARE_BLOCKS = [
  blocks.define(0x10, {
    name: "IVHD Type 10h",
    fields: [...HARDWARE, u32(20, "IOMMU Feature Reporting")],
    body: readEntries,
  }),
  blocks.define(0x11, { name: "IVHD Type 11h", fields: [...HARDWARE, ...FEATURES], body: readEntries }),
  blocks.define(0x40, { name: "IVHD Type 40h", fields: [...HARDWARE, ...FEATURES], body: readEntries }),
];

const DEVICE_RANGE = 0x22;

["All Devices", "One Device", "a Range of Devices"].forEach((devices, index) =>
  blocks.define(0x20 + index, {
    name: `IVMD for ${devices}`,
    fields: [
      u16(6, "Auxiliary Data"),
      u16(8, "PCI Segment Group"),
      reserved(10, 6),
      u64(16, "Start Address"),
      u64(24, "Memory Block Length"),
    ],
    body(block) {
      const { fields } = block;
      block.refine(u8(1, "Flags", bits(["Unity", "IR", "IW", "ExclusionRange"])));
      if (fields["Memory Block Length"] === 0n) {
        block.report(
          MemoryRange,
          "Memory Block Length",
          `more than 0, or no block for the address ${hex(fields["Start Address"])}`,
        );
      } else if (fields.Type === DEVICE_RANGE && fields["Auxiliary Data"] < fields["Device ID"]) {
        block.report(MemoryRange, "Auxiliary Data", "a last device that is not below the first");
      }
    },
  })
);

export const Ivrs = defineTable({
  signature: "IVRS",
  name: "I/O Virtualization Reporting Structure",
  on: ["x86"],
  section: "AMD IOMMU, IVRS",
  fields: [
    u32(
      36,
      "IVinfo",
      openBits({
        0: "EFRSup",
        1: "DMA Remap Support",
        8: range("PASize", 7),
        15: range("VASize", 7),
        22: "HtAtsResv",
      }),
    ),
    reserved(40, 8),
  ],
  body: (table) => table.walk(blocks),
});
