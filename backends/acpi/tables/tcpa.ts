import { defineTable } from "../engine/definitions.ts";
import { renamed, reserved, u16, u32, u64, u8 } from "../engine/fields.ts";
import { address, bits, oneOf, polarity, triggerMode } from "../engine/formats.ts";

const CLIENT = [u32(38, "Log Area Minimum Length"), u64(42, "Log Area Start Address")];

const SERVER = [
  reserved(38, 2),
  u64(40, "Log Area Minimum Length"),
  u64(48, "Log Area Start Address"),
  u16(56, "Specification Revision"),
  u8(58, "Device Flags", bits(["PCI Device", "Bus Supports PNP", "Configuration Address Valid"])),
  u8(59, "Interrupt Flags", bits([triggerMode, polarity, "SCI through GPE", "Global System Interrupt"])),
  u8(60, "GPE"),
  renamed(reserved(61, 3), "Reserved 2"),
  u32(64, "Global System Interrupt"),
  address(68, "Base Address"),
  renamed(reserved(80, 4), "Reserved 3"),
  address(84, "Configuration Address"),
  u8(96, "PCI Segment Group Number"),
  u8(97, "PCI Bus Number"),
  u8(98, "PCI Device Number"),
  u8(99, "PCI Function Number"),
];

export const Tcpa = defineTable({
  signature: "TCPA",
  name: "Trusted Computing Platform Alliance Capabilities Table",
  section: "TCG ACPI 1.2, TCPA",
  fields: [u16(36, "Platform Class", oneOf(["Client", "Server"]))],
  body: (table) => table.add(...[CLIENT, SERVER][table.fields["Platform Class"]] ?? []),
});
