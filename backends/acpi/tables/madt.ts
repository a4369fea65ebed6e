import { Database, defineTable, TYPE_AND_LENGTH } from "../engine/definitions.ts";
import { later, reserved, text, u16, u32, u64, u8 } from "../engine/fields.ts";
import { Reserved } from "../engine/findings.ts";
import { bits, decimal, hardwareId, must, named, oneOf, range } from "../engine/formats.ts";

const controllers = new Database(TYPE_AND_LENGTH);

const processorFlags = bits(["Enabled", "Online Capable"]);
const interruptFlags = bits({
  0: range("Polarity", 2, { 0: "Conforms", 1: "Active high", 3: "Active low" }),
  2: range("Trigger Mode", 2, { 0: "Conforms", 1: "Edge", 3: "Level" }),
});
const coherenceFlags = bits(["Non-coherent"]);

export const LocalApic = controllers.define(0x00, {
  name: "Processor Local APIC",
  on: ["x86"],
  section: "ACPI 6.5, 5.2.12.2",
  fields: [u8(2, "ACPI Processor UID"), u8(3, "APIC ID"), u32(4, "Flags", processorFlags)],
});

export const IoApic = controllers.define(0x01, {
  name: "I/O APIC",
  on: ["x86", "ia64"],
  section: "ACPI 6.5, 5.2.12.3",
  fields: [
    u8(2, "I/O APIC ID"),
    reserved(3, 1),
    u32(4, "I/O APIC Address"),
    u32(8, "Global System Interrupt Base"),
  ],
});

export const InterruptOverride = controllers.define(0x02, {
  name: "Interrupt Source Override",
  on: ["x86", "ia64"],
  section: "ACPI 6.5, 5.2.12.5",
  fields: [u8(2, "Bus"), u8(3, "Source"), u32(4, "Global System Interrupt"), u16(8, "Flags", interruptFlags)],
});

controllers.define(0x03, {
  name: "NMI Source",
  on: ["x86", "ia64"],
  section: "ACPI 6.5, 5.2.12.6",
  fields: [u16(2, "Flags", interruptFlags), u32(4, "Global System Interrupt")],
});

export const LocalApicNmi = controllers.define(0x04, {
  name: "Local APIC NMI",
  on: ["x86", "ia64"],
  section: "ACPI 6.5, 5.2.12.7",
  fields: [
    u8(2, "ACPI Processor UID", named({ 0xFF: "All" })),
    u16(3, "Flags", interruptFlags),
    u8(5, "Local APIC LINT#"),
  ],
});

controllers.define(0x05, {
  name: "Local APIC Address Override",
  on: ["x86", "ia64"],
  section: "ACPI 6.5, 5.2.12.8",
  fields: [reserved(2, 2), u64(4, "Local APIC Address")],
});

controllers.define(0x06, {
  name: "I/O SAPIC",
  on: ["ia64"],
  section: "ACPI 6.5, 5.2.12.9",
  fields: [
    u8(2, "I/O APIC ID"),
    reserved(3, 1),
    u32(4, "Global System Interrupt Base"),
    u64(8, "I/O SAPIC Address"),
  ],
});

export const LocalSapic = controllers.define(0x07, {
  name: "Local SAPIC",
  on: ["ia64"],
  section: "ACPI 6.5, 5.2.12.10",
  fields: [
    u8(2, "ACPI Processor ID"),
    u8(3, "Local SAPIC ID"),
    u8(4, "Local SAPIC EID"),
    reserved(5, 3),
    u32(8, "Flags", processorFlags),
    later(u32(12, "ACPI Processor UID Value")),
  ],
  body: (sapic) => sapic.size > 16 && sapic.add(text(16, sapic.size - 16, "ACPI Processor UID String")),
});

controllers.define(0x08, {
  name: "Platform Interrupt Source",
  on: ["ia64"],
  section: "ACPI 6.5, 5.2.12.11",
  fields: [
    u16(2, "Flags", interruptFlags),
    u8(4, "Interrupt Type", oneOf({ 1: "PMI", 2: "INIT", 3: "Corrected Platform Error" })),
    u8(5, "Processor ID"),
    u8(6, "Processor EID"),
    u8(7, "I/O SAPIC Vector"),
    u32(8, "Global System Interrupt"),
    u32(12, "Platform Interrupt Source Flags", bits(["CPEI Processor Override"])),
  ],
});

export const LocalX2Apic = controllers.define(0x09, {
  name: "Processor Local x2APIC",
  on: ["x86"],
  section: "ACPI 6.5, 5.2.12.12",
  fields: [
    reserved(2, 2),
    u32(4, "X2APIC ID"),
    u32(8, "Flags", processorFlags),
    u32(12, "ACPI Processor UID"),
  ],
});

export const LocalX2ApicNmi = controllers.define(0x0A, {
  name: "Local x2APIC NMI",
  on: ["x86"],
  section: "ACPI 6.5, 5.2.12.13",
  fields: [
    u16(2, "Flags", interruptFlags),
    u32(4, "ACPI Processor UID", named({ 0xFFFFFFFF: "All" })),
    u8(8, "Local x2APIC LINT#"),
    reserved(9, 3),
  ],
});

export const Gicc = controllers.define(0x0B, {
  name: "GICC",
  on: ["arm"],
  section: "ACPI 6.5, 5.2.12.14",
  fields: [
    reserved(2, 2),
    u32(4, "CPU Interface Number"),
    u32(8, "ACPI Processor UID"),
    u32(
      12,
      "Flags",
      bits([
        "Enabled",
        "Performance Interrupt Edge-triggered",
        "VGIC Maintenance Interrupt Edge-triggered",
        "Online Capable",
        "GICR Non-coherent",
      ]),
    ),
    u32(16, "Parking Protocol Version"),
    u32(20, "Performance Interrupt GSIV"),
    u64(24, "Parked Address"),
    u64(32, "Physical Base Address"),
    later(u64(40, "GICV")),
    later(u64(48, "GICH")),
    later(u32(56, "VGIC Maintenance Interrupt")),
    later(u64(60, "GICR Base Address")),
    later(u64(68, "MPIDR")),
    later(u8(76, "Processor Power Efficiency Class", decimal)),
    later(reserved(77, 1)),
    later(u16(78, "SPE Overflow Interrupt")),
    later(u16(80, "TRBE Interrupt")),
    later(u16(82, "IAFFID")),
    later(u32(84, "IRS ID")),
  ],
});

export const Gicd = controllers.define(0x0C, {
  name: "GICD",
  on: ["arm"],
  section: "ACPI 6.5, 5.2.12.15",
  fields: [
    reserved(2, 2),
    u32(4, "GIC ID"),
    u64(8, "Physical Base Address"),
    u32(16, "System Vector Base", must(Reserved, "0", (value) => value === 0)),
    u8(20, "GIC Version", oneOf(["Not specified", "GICv1", "GICv2", "GICv3", "GICv4", "GICv5"])),
    reserved(21, 3),
  ],
});

controllers.define(0x0D, {
  name: "GIC MSI Frame",
  on: ["arm"],
  section: "ACPI 6.5, 5.2.12.16",
  fields: [
    reserved(2, 2),
    u32(4, "GIC MSI Frame ID"),
    u64(8, "Physical Base Address"),
    u32(16, "Flags", bits(["SPI Count/Base Select"])),
    u16(20, "SPI Count", decimal),
    u16(22, "SPI Base"),
  ],
});

controllers.define(0x0E, {
  name: "GICR",
  on: ["arm"],
  section: "ACPI 6.5, 5.2.12.17",
  fields: [
    u8(2, "Flags", coherenceFlags),
    reserved(3, 1),
    u64(4, "Discovery Range Base Address"),
    u32(12, "Discovery Range Length"),
  ],
});

export const GicIts = controllers.define(0x0F, {
  name: "GIC ITS",
  on: ["arm"],
  section: "ACPI 6.5, 5.2.12.18",
  fields: [
    u8(2, "Flags", coherenceFlags),
    reserved(3, 1),
    u32(4, "GIC ITS ID"),
    u64(8, "Physical Base Address"),
    reserved(16, 4),
  ],
});

controllers.define(0x10, {
  name: "Multiprocessor Wakeup",
  on: ["x86"],
  section: "ACPI 6.5, 5.2.12.19",
  fields: [
    u16(2, "Mailbox Version", decimal),
    reserved(4, 4),
    u64(8, "Mailbox Address"),
    later(u64(16, "Reset Vector")),
  ],
});

const version = u8(2, "Version", decimal);

export const CorePic = controllers.define(0x11, {
  name: "CORE PIC",
  on: ["loongarch"],
  section: "ACPI 6.5, 5.2.12.20",
  fields: [
    version,
    u32(3, "ACPI Processor ID"),
    u32(7, "Physical Processor ID"),
    u32(11, "Flags", processorFlags),
  ],
});

controllers.define(0x12, {
  name: "LIO PIC",
  on: ["loongarch"],
  fields: [
    version,
    u64(3, "Base Address"),
    u16(11, "Size"),
    u16(13, "Cascade Vector"),
    u64(15, "Cascade Vector Mapping"),
  ],
});

controllers.define(0x13, {
  name: "HT PIC",
  on: ["loongarch"],
  fields: [version, u64(3, "Base Address"), u16(11, "Size"), u64(13, "Cascade Vector")],
});

controllers.define(0x14, {
  name: "EIO PIC",
  on: ["loongarch"],
  fields: [version, u8(3, "Cascade Vector"), u8(4, "Node"), u64(5, "Node Map")],
});

controllers.define(0x15, {
  name: "MSI PIC",
  on: ["loongarch"],
  fields: [version, u64(3, "Message Address"), u32(11, "Start"), u32(15, "Count", decimal)],
});

controllers.define(0x16, {
  name: "BIO PIC",
  on: ["loongarch"],
  fields: [version, u64(3, "Base Address"), u16(11, "Size"), u16(13, "Hardware ID"), u16(15, "GSI Base")],
});

controllers.define(0x17, {
  name: "LPC PIC",
  on: ["loongarch"],
  fields: [version, u64(3, "Base Address"), u16(11, "Size"), u8(13, "Cascade Vector")],
});

export const Rintc = controllers.define(0x18, {
  name: "RINTC",
  on: ["riscv"],
  section: "ACPI 6.6, 5.2.12",
  fields: [
    version,
    reserved(3, 1),
    u32(4, "Flags", processorFlags),
    u64(8, "Hart ID"),
    u32(16, "ACPI Processor UID"),
    later(u32(20, "External Interrupt Controller ID")),
    later(u64(24, "IMSIC Base Address")),
    later(u32(32, "IMSIC Size")),
  ],
});

controllers.define(0x19, {
  name: "IMSIC",
  on: ["riscv"],
  section: "ACPI 6.6, 5.2.12",
  fields: [
    version,
    reserved(3, 1),
    u32(4, "Flags", bits([])),
    u16(8, "Number of Supervisor Interrupt Identities", decimal),
    u16(10, "Number of Guest Interrupt Identities", decimal),
    u8(12, "Guest Index Bits", decimal),
    u8(13, "Hart Index Bits", decimal),
    u8(14, "Group Index Bits", decimal),
    u8(15, "Group Index Shift", decimal),
  ],
});

controllers.define(0x1A, {
  name: "APLIC",
  on: ["riscv"],
  section: "ACPI 6.6, 5.2.12",
  fields: [
    version,
    u8(3, "APLIC ID"),
    u32(4, "Flags", bits([])),
    u64(8, "Hardware ID", hardwareId),
    u16(16, "Number of IDCs", decimal),
    u16(18, "Total External Interrupt Sources", decimal),
    u32(20, "Global System Interrupt Base"),
    u64(24, "APLIC Address"),
    u32(32, "APLIC Size"),
  ],
});

controllers.define(0x1B, {
  name: "PLIC",
  on: ["riscv"],
  section: "ACPI 6.6, 5.2.12",
  fields: [
    version,
    u8(3, "PLIC ID"),
    u64(4, "Hardware ID", hardwareId),
    u16(12, "Total External Interrupt Sources", decimal),
    u16(14, "Max Priority", decimal),
    u32(16, "Flags", bits([])),
    u32(20, "PLIC Size"),
    u64(24, "PLIC Address"),
    u32(32, "Global System Interrupt Base"),
  ],
});

controllers.define(0x1C, {
  name: "GICv5 IRS",
  on: ["arm"],
  fields: [
    version,
    reserved(3, 1),
    u32(4, "IRS ID"),
    u32(8, "Flags", coherenceFlags),
    reserved(12, 4),
    u64(16, "Config Frame Base Address"),
    u64(24, "SETLPI Frame Base Address"),
  ],
});

export const Gicv5Its = controllers.define(0x1D, {
  name: "GICv5 ITS",
  on: ["arm"],
  fields: [
    u8(2, "Flags", coherenceFlags),
    reserved(3, 1),
    u32(4, "GIC ITS ID"),
    u64(8, "Physical Base Address"),
  ],
});

export const Gicv5Frame = controllers.define(0x1E, {
  name: "GICv5 ITS Translate Frame",
  on: ["arm"],
  fields: [
    reserved(2, 2),
    u32(4, "Linked GIC ITS ID"),
    u32(8, "Translate Frame ID"),
    reserved(12, 4),
    u64(16, "Physical Base Address"),
  ],
});

export const Madt = defineTable({
  signature: "APIC",
  alias: "MADT",
  name: "Multiple APIC Description Table",
  section: "ACPI 6.5, 5.2.12",
  fields: [u32(36, "Local Interrupt Controller Address"), u32(40, "Flags", bits(["PCAT_COMPAT"]))],
  body: (table) => table.walk(controllers),
});
