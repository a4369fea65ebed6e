// The tables that are a few fields and no structures.
import { defineTable } from "../engine/definitions.ts";
import { data, later, reserved, text, u16, u32, u64, u8, wideText } from "../engine/fields.ts";
import { address, bits, decimal, named, oneOf, range } from "../engine/formats.ts";

export const Agdi = defineTable({
  signature: "AGDI",
  name: "Arm Generic Diagnostic Dump and Reset Device Interface Table",
  on: ["arm"],
  section: "Arm DEN0093",
  fields: [
    u8(36, "Flags", bits([range("Signaling Mode", 2, ["SDEI", "Interrupt", "SDEI and interrupt"])])),
    reserved(37, 3),
    u32(40, "SDEI Event Number"),
    u32(44, "GSIV"),
  ],
});

export const Bert = defineTable({
  signature: "BERT",
  name: "Boot Error Record Table",
  section: "ACPI 6.5, BERT",
  fields: [u32(36, "Boot Error Region Length", decimal), u64(40, "Boot Error Region")],
});

export const Boot = defineTable({
  signature: "BOOT",
  name: "Simple Boot Flag Table",
  section: "Microsoft Simple Boot Flag 2.1",
  fields: [u8(36, "CMOS Index"), reserved(37, 3)],
});

export const Ccel = defineTable({
  signature: "CCEL",
  name: "Confidential Computing Event Log Table",
  section: "ACPI 6.5, CCEL",
  fields: [
    u8(36, "CC Type", oneOf(["None", "AMD SEV", "Intel TDX", "RISC-V AP-TEE", "Arm CCA"])),
    u8(37, "CC Subtype"),
    reserved(38, 2),
    u64(40, "Log Area Minimum Length"),
    u64(48, "Log Area Start Address"),
  ],
});

export const Dbgp = defineTable({
  signature: "DBGP",
  name: "Debug Port Table",
  section: "Microsoft Debug Port 1.00",
  fields: [
    u8(36, "Interface Type", named(["16550", "16550 subset"])),
    reserved(37, 3),
    address(40, "Base Address"),
  ],
});

export const Ecdt = defineTable({
  signature: "ECDT",
  name: "Embedded Controller Boot Resources Table",
  section: "ACPI 6.5, ECDT",
  fields: [address(36, "EC_CONTROL"), address(48, "EC_DATA"), u32(60, "UID"), u8(64, "GPE_BIT")],
  body: (table) => table.add(text(65, table.size - 65, "EC_ID")),
});

export const Rasf = defineTable({
  signature: "RASF",
  name: "RAS Feature Table",
  section: "ACPI 6.5, RASF",
  fields: [data(36, 12, "RASF Platform Communication Channel Identifier")],
});

export const Sbst = defineTable({
  signature: "SBST",
  name: "Smart Battery Table",
  section: "ACPI 6.5, SBST",
  fields: [
    u32(36, "Warning Energy Level", decimal),
    u32(40, "Low Energy Level", decimal),
    u32(44, "Critical Energy Level", decimal),
  ],
});

export const Spmi = defineTable({
  signature: "SPMI",
  name: "Server Platform Management Interface Table",
  section: "IPMI 2.0, SPMI",
  repeats: true,
  fields: [
    u8(36, "Interface Type", named(["Not used", "KCS", "SMIC", "Block Transfer", "SSIF"])),
    u8(37, "Reserved"),
    u16(38, "Specification Revision"),
    u8(40, "Interrupt Type", bits(["SCI through GPE", "I/O APIC"])),
    u8(41, "GPE"),
    reserved(42, 1),
    u8(43, "PCI Device Flag", bits(["PCI Device"])),
    u32(44, "Global System Interrupt"),
    address(48, "Base Address"),
    u8(60, "PCI Segment Group Number"),
    u8(61, "PCI Bus Number"),
    u8(62, "PCI Device Number"),
    u8(63, "PCI Function Number"),
    later(reserved(64, 1)),
  ],
});

export const Waet = defineTable({
  signature: "WAET",
  name: "Windows ACPI Emulated Devices Table",
  section: "Microsoft WAET 1.0",
  fields: [u32(36, "Emulated Device Flags", bits(["RTC Good", "ACPI PM Timer Good"]))],
});

export const Wpbt = defineTable({
  signature: "WPBT",
  name: "Windows Platform Binary Table",
  section: "Microsoft WPBT, WPBT",
  repeats: true,
  fields: [
    u32(36, "Handoff Memory Size", decimal),
    u64(40, "Handoff Memory Location"),
    u8(48, "Content Layout", named({ 1: "One PE image" })),
    u8(49, "Content Type", named({ 1: "Native user-mode application" })),
    later(u16(50, "Command-line Arguments Length", decimal)),
  ],
  body(table) {
    const length = table.fields["Command-line Arguments Length"];
    if (length) table.add(wideText(52, length, "Command-line Arguments"));
  },
});
