import assert from "node:assert/strict";
import { RULES } from "../../backends/acpi/engine/findings.ts";
import { MAX_FINDINGS_PER_RULE, MAX_STRUCTURES } from "../../backends/acpi/limits.ts";
import { registerAcpiValidator } from "../../backends/acpi/mod.ts";
import { ROOT } from "../support.ts";
import {
  allocation,
  appended,
  armMachine,
  ascii,
  AT,
  cacheNode,
  gicc,
  giccAffinity,
  gicd,
  ioApic,
  iortNode,
  join,
  localApic,
  madt,
  mcfg,
  memoryAffinity,
  mpam,
  msc,
  patched,
  processorNode,
  seal,
  srat,
  subspace,
  table,
  typed,
  u16,
  u32,
  u64,
  u8,
  validate,
  x2Apic,
  zeros,
} from "./build.ts";

const arm = armMachine();
/** The Arm machine with one place in one table changed. */
const change = (signature, offset, bytes) => ({
  ...arm,
  [signature]: patched(arm[signature], offset, bytes),
});
const extend = (signature, ...parts) => ({ ...arm, [signature]: appended(arm[signature], parts) });
const only = (bytes) => ({ table: bytes });
const genericSource = (id) => join(u16(9, id, 0xFFFF), u8(0, 1), u32(1, 1), zeros(48));
const gtBlock = (frame) =>
  table("GTDT", 2, zeros(52), u32(1, 96), u8(0), u16(60), u8(0), u64(0), u32(1, 20), u8(frame), zeros(39));
const locator = (index) => AT.resource(index) + 8;
const INTERCONNECT = AT.msc + 260;

const pc = (...parts) => madt(localApic(0, 0), ioApic(), parts);
const onArm = (bytes) => ({ APIC: madt(gicc(0, 0)), table: bytes });

/** A PC's FADT with 32-bit addresses: the FACS, the DSDT, the two required blocks and their lengths. */
const PC_FADT = table(
  "FACP",
  6,
  u32(0x7F000000, 0x7F001000),
  zeros(12),
  u32(0x400, 0, 0x404),
  zeros(20),
  u8(4, 2),
  zeros(186),
);
const register = (bits, address, space = 1) => join(u8(space, bits, 0, 0), u64(address));
const fadt = (offset, bytes) => only(patched(PC_FADT, offset, bytes));

function rsdp(rsdt, xsdt) {
  const bytes = join(ascii("RSD PTR "), zeros(7), u8(2), u32(rsdt, 36), u64(xsdt), zeros(4));
  const sum = (part) => part.reduce((total, byte) => total + byte, 0);
  bytes[8] -= sum(bytes.subarray(0, 20));
  bytes[32] -= sum(bytes);
  return bytes;
}

const profiled = (spe, trbe) => only(madt(typed(0x0B, u16(0), u32(0, 0, 1), zeros(62), u16(spe, trbe))));
const ivhd = (type, features, ...entries) => {
  const rest = join(
    u16(2, 0x40),
    u64(0xFEB80000),
    u16(0, 0),
    u32(0),
    type === 0x10 ? [] : u64(features, 0),
    entries,
  );
  return join(u8(type, 0), u16(4 + rest.length), rest);
};
const ivmd = (type, first, last, start, length) =>
  join(u8(type, 1), u16(32, first, last), zeros(8), u64(start, length));
const ivrs = (...blocks) => table("IVRS", 2, u32(0), u64(0), blocks);
const remapped = (id, device) => join(u8(0x48), u16(0), u8(0, id), u16(device), u8(1));
const acpiDevice = (id) => join(u8(0xF0), u16(0xA5), u8(0), ascii(id.padEnd(8, "\0")), zeros(10));
const cache = (offset, bytes) => change("PPTT", AT.l1 + offset, bytes);
const injection = (header, action, space) =>
  only(table("EINJ", 1, u32(header, 0, 1), u8(action, 2, 0, 0), register(32, 0x1000, space), zeros(16)));
const rootPort = (id, flags, records = 1) => join(u16(6, id, 0), u8(flags, 1), u32(records, 1), zeros(32));
const spcr = (revision, type, ...more) =>
  table("SPCR", revision, zeros(16), u8(type, 0), u32(33), u8(7, 0, 1), zeros(19), more);
const reservedRange = (revision, base) =>
  only(
    table(
      "IORT",
      5,
      u32(1, 48, 0),
      u8(6),
      u16(48),
      u8(revision),
      u32(0, 0, 0),
      u32(0, 1, 28),
      u64(base, 0x10000),
      u32(0),
    ),
  );
const timer = (id, space) => only(table("HPET", 1, u32(id), register(64, 0xFED00000, space), zeros(4)));

// The rule, what trips it, the tables, and the table and offset of each finding. No other rule may fire.
const cases = [
  ["checksum", "a changed byte", only(arm.SLIT.with(12, 0x58)), "SLIT", 9],
  [
    "checksum",
    "the RSDP's second sum",
    only(rsdp(0, 1).with(24, 2)),
    "RSDP",
    32,
  ],
  ["table-length", "a file that is cut short", only(arm.FACP.subarray(0, 200)), "FACP", 4],
  ["table-length", "data after the table", only(join(arm.SLIT, u8(1, 2))), "SLIT", 4],
  ["table-length", "a table too short for its fields", only(table("HPET", 1, u32(0))), "HPET", 4],
  ["table-length", "a length of 0", only(seal(table("OEM1", 1), 0)), "OEM1", 4],
  ["table-padding", "zeros after the table", only(join(arm.SLIT, zeros(4))), "SLIT", 4],
  ["structure-length", "a length of 0", change("APIC", 45, u8(0)), "APIC", 44],
  ["structure-length", "a length past the end", change("APIC", 229, u8(21)), "APIC", 228],
  [
    "structure-length",
    "a structure too short for its type",
    only(madt(typed(0, u8(1, 1)), localApic(2, 2))),
    "APIC",
    44,
  ],
  ["structure-length", "a stray byte at the end", extend("APIC", u8(0)), "APIC", 248],
  ["structure-length", "an undersized MSC node", only(mpam(u16(40), zeros(38))), "MPAM", 36],
  ["structure-length", "MSC nodes that do not add up", extend("MPAM", zeros(8)), "MPAM", arm.MPAM.length],
  [
    "structure-length",
    "more dependencies than fit",
    only(mpam(msc({ resources: [join(zeros(20), u32(0x20000000))] }))),
    "MPAM",
    108,
  ],
  ["structure-count", "more nodes than there are", change("IORT", 36, u32(4)), "IORT", 0],
  ["structure-count", "fewer nodes than there are", change("IORT", 36, u32(2)), "IORT", AT.root],
  ["structure-count", "more resources than fit", only(patched(mpam(msc({})), 104, u32(1))), "MPAM", 36],
  [
    "structure-offset",
    "mappings outside their node",
    change("IORT", AT.smmu + 12, u32(0x1000)),
    "IORT",
    AT.smmu,
  ],
  ["structure-offset", "a matrix larger than the table", change("SLIT", 36, u64(2n ** 40n)), "SLIT", 0],
  [
    "structure-offset",
    "private resources past the node",
    change("PPTT", AT.core0 + 16, u32(9)),
    "PPTT",
    AT.core0,
  ],
  [
    "structure-limit",
    "too many structures",
    only(table("RSDT", 1, zeros(4 * MAX_STRUCTURES + 8))),
    "RSDT",
    36 + 4 * MAX_STRUCTURES,
  ],
  ["unknown-type", "an OEM structure", extend("APIC", typed(0x80, u32(1))), "APIC", 248],
  ["reserved", "a field", change("APIC", 46, u8(1)), "APIC", 46],
  ["reserved", "a flag", change("APIC", 56, u32(0x80000001)), "APIC", 56],
  ["reserved-value", "a GIC version", change("APIC", 224, u8(9)), "APIC", 224],
  ["architecture", "a local APIC among GICCs", extend("APIC", localApic(9, 9, 0)), "APIC", 248],
  ["architecture", "an x86 affinity beside an Arm MADT", extend("SRAT", typed(0, zeros(14))), "SRAT", 164],
  ["table-architecture", "an HPET on Arm", { ...arm, HPET: timer(1, 0).table }, "HPET", 0],
  [
    "madt-uid-unique",
    "a repeat across structure types",
    only(madt(localApic(1, 0), x2Apic(1, 0x100), ioApic())),
    "APIC",
    64,
  ],
  ["madt-uid-unique", "a processor that can come online", only(madt(gicc(1, 0), gicc(1, 1, 8))), "APIC", 132],
  [
    "madt-id-unique",
    "a repeated APIC ID",
    only(madt(localApic(1, 4), localApic(2, 4), ioApic())),
    "APIC",
    55,
  ],
  ["madt-one-gicd", "two distributors", extend("APIC", gicd()), "APIC", 248],
  [
    "pptt-reference",
    "a parent that is a cache",
    change("PPTT", AT.core0 + 8, u32(AT.l1)),
    "PPTT",
    AT.core0 + 8,
  ],
  [
    "pptt-reference",
    "a resource in mid-structure",
    change("PPTT", AT.core0 + 20, u32(AT.l1 + 4)),
    "PPTT",
    AT.core0 + 20,
  ],
  ["pptt-reference", "a next level past the end", change("PPTT", AT.l2 + 8, u32(0x1000)), "PPTT", AT.l2 + 8],
  ["pptt-cycle", "caches", change("PPTT", AT.l2 + 8, u32(AT.l1)), "PPTT", AT.l1 + 8],
  [
    "pptt-cycle",
    "a node that is its own parent",
    change("PPTT", AT.package + 8, u32(AT.package)),
    "PPTT",
    AT.package + 8,
  ],
  ["pptt-id-unique", "two leaves", extend("PPTT", processorNode(0x0A, AT.package, 1)), "PPTT", 176],
  ["pptt-id-unique", "two caches", change("PPTT", AT.l1 + 24, u32(20)), "PPTT", AT.l1 + 24],
  ["pptt-leaf-flags", "a leaf without its flag", change("PPTT", AT.core0 + 4, u32(2)), "PPTT", AT.core0 + 4],
  ["pptt-obsolete-id", "an ID structure in revision 3", extend("PPTT", typed(2, zeros(28))), "PPTT", 164],
  ["pptt-madt", "a leaf with no processor", extend("PPTT", processorNode(0x0A, AT.package, 7)), "PPTT", 176],
  ["pptt-madt", "a processor with no leaf", extend("APIC", gicc(7, 7)), "APIC", 256],
  ["srat-madt", "an unknown UID", change("SRAT", 54, u32(7)), "SRAT", 54],
  [
    "srat-madt",
    "an unknown APIC ID",
    { APIC: pc(), SRAT: srat(typed(0, u8(0, 1), u32(1, 0, 0)), memoryAffinity(0, 0, 1)) },
    "SRAT",
    51,
  ],
  ["srat-madt", "an unknown ITS", extend("SRAT", typed(4, u32(0), u16(0), u32(6))), "SRAT", 172],
  ["srat-overlap", "memory in two nodes", extend("SRAT", memoryAffinity(0, 0x90000000, 0x1000)), "SRAT", 172],
  ["slit-size", "bytes after the matrix", extend("SLIT", u8(0xFF)), "SLIT", 4],
  ["slit-distance", "a diagonal that is not 10", change("SLIT", 47, u8(11)), "SLIT", 47],
  ["slit-distance", "a reserved distance", change("SLIT", 45, u8(9)), "SLIT", 45],
  ["slit-srat", "too few localities", { ...arm, SLIT: table("SLIT", 1, u64(1), u8(10)) }, "SLIT", 36],
  [
    "slit-srat-unused",
    "too many",
    { ...arm, SLIT: table("SLIT", 1, u64(3), u8(10, 20, 20, 20, 10, 20, 20, 20, 10)) },
    "SLIT",
    36,
  ],
  ["hmat-srat", "an unknown memory domain", change("HMAT", 56, u32(2)), "HMAT", 56],
  ["hmat-srat", "an unknown target", change("HMAT", 120, u32(2)), "HMAT", 120],
  [
    "iort-reference",
    "an output in mid-node",
    change("IORT", AT.root + 52, u32(AT.smmu + 4)),
    "IORT",
    AT.root + 52,
  ],
  [
    "iort-reference",
    "an SMMU that feeds a root complex",
    change("IORT", AT.smmu + 80, u32(AT.root)),
    "IORT",
    AT.smmu + 80,
  ],
  [
    "iort-mapping-count",
    "an ITS group with a mapping",
    only(table("IORT", 0, u32(1, 48, 0), iortNode(0, 0, u32(1, 0), 48))),
    "IORT",
    56,
  ],
  ["iort-id-unique", "two nodes", change("IORT", AT.root + 4, u32(7)), "IORT", AT.root + 4],
  ["iort-its", "an unknown ITS", change("IORT", AT.its + 20, u32(6)), "IORT", AT.its + 20],
  [
    "iort-its-unused",
    "a machine with no ITS",
    { ...arm, APIC: madt(gicc(0, 0), gicc(1, 1), gicd()) },
    "IORT",
    AT.its + 20,
  ],
  ["mcfg-bus-range", "an end before the start", only(mcfg(allocation(0, 0, 5, 4))), "MCFG", 55],
  [
    "mcfg-overlap",
    "buses",
    only(mcfg(allocation(0xC0000000, 0, 0, 0x80), allocation(0xE0000000, 0, 0x80, 0xFF))),
    "MCFG",
    70,
  ],
  [
    "mcfg-overlap",
    "addresses",
    only(mcfg(allocation(0xE0000000, 0, 0, 0xFF), allocation(0xE8000000, 1, 0, 0))),
    "MCFG",
    60,
  ],
  ["gtdt-frame", "frame 8", only(gtBlock(8)), "GTDT", 116],
  [
    "hest-id-unique",
    "two sources",
    only(table("HEST", 1, u32(2), genericSource(3), genericSource(3))),
    "HEST",
    106,
  ],
  ["wsmt-flags", "nested protection alone", only(table("WSMT", 1, u32(2))), "WSMT", 36],
  ...[3, 28, 44].map((
    offset,
  ) => [
    "mpam-reserved",
    `node byte ${offset}`,
    change("MPAM", AT.msc + offset, u8(1)),
    "MPAM",
    AT.msc + offset,
  ]),
  ["mpam-reserved", "an interrupt flag", change("MPAM", AT.msc + 24, u32(0x20)), "MPAM", AT.msc + 24],
  ["mpam-reserved", "a resource", change("MPAM", AT.resource(0) + 5, u8(1)), "MPAM", AT.resource(0) + 5],
  ...[0, 1, 2, 5].map((
    index,
  ) => [
    "mpam-reserved",
    `locator ${index}`,
    change("MPAM", locator(index) + 8, u8(1)),
    "MPAM",
    locator(index) + 8,
  ]),
  ["mpam-reserved", "locator 3", change("MPAM", locator(3) + 6, u8(1)), "MPAM", locator(3)],
  ["mpam-reserved", "a dependency", change("MPAM", AT.resource(7) + 4, u8(1)), "MPAM", AT.resource(7) + 4],
  ["mpam-reserved", "a link", change("MPAM", INTERCONNECT + 29, u8(1)), "MPAM", INTERCONNECT + 29],
  ["mpam-interface-type", "type 1", change("MPAM", AT.msc + 2, u8(1)), "MPAM", AT.msc + 2],
  ["mpam-pcc-mmio-size", "a size", only(mpam(msc({ type: 0x0A, size: 0x1000 }))), "MPAM", 52],
  ["mpam-interrupt-type", "type 1", change("MPAM", AT.msc + 40, u32(2)), "MPAM", AT.msc + 40],
  ["mpam-locator-type", "type 6", change("MPAM", AT.resource(4) + 7, u8(6)), "MPAM", AT.resource(4) + 7],
  ["mpam-link-type", "type 2", change("MPAM", INTERCONNECT + 28, u8(2)), "MPAM", INTERCONNECT + 28],
  [
    "mpam-interconnect-table",
    "over a later resource",
    change("MPAM", locator(5), u64(72 + 6 * 24)),
    "MPAM",
    locator(5),
  ],
  [
    "mpam-interconnect-table",
    "past the node",
    change("MPAM", locator(5), u64(2n ** 63n)),
    "MPAM",
    locator(5),
  ],
  [
    "mpam-interconnect-table",
    "descriptors that leave the node",
    change("MPAM", INTERCONNECT + 16, u32(3)),
    "MPAM",
    locator(5),
  ],
  ["mpam-interconnect-signature", "another UUID", change("MPAM", INTERCONNECT, u8(0)), "MPAM", INTERCONNECT],
  ["mpam-pptt", "an unknown cache", change("MPAM", locator(0), u64(21)), "MPAM", locator(0)],
  [
    "mpam-pptt",
    "a cache whose ID is not valid",
    { ...arm, PPTT: patched(patched(arm.PPTT, AT.l2 + 4, u32(0x7F)), 8, u8(2)) },
    "MPAM",
    locator(0),
  ],
  ["mpam-srat", "an unknown domain", change("MPAM", locator(1), u64(2 ** 32 + 1)), "MPAM", locator(1)],
  [
    "mpam-link-srat",
    "an unknown domain",
    change("MPAM", INTERCONNECT + 24, u32(2)),
    "MPAM",
    INTERCONNECT + 24,
  ],
  ["mpam-hmat", "an unknown level", change("MPAM", locator(3) + 7, u8(2)), "MPAM", AT.resource(3)],
  ["mpam-iort", "a node that is no SMMU", change("MPAM", locator(2), u64(8)), "MPAM", locator(2)],
  [
    "mpam-pcct",
    "a third subspace of two",
    change("MPAM", arm.MPAM.length - 64, u64(2)),
    "MPAM",
    arm.MPAM.length - 64,
  ],
  ["mpam-id-unique", "two resources", change("MPAM", AT.resource(4), u32(1)), "MPAM", AT.resource(4)],
  ["mpam-producer", "an unknown resource", change("MPAM", AT.resource(7), u32(99)), "MPAM", AT.resource(7)],
  ["fadt-address-mismatch", "two DSDTs", fadt(140, u64(0x7F002000)), "FACP", 40],
  ["fadt-address-mismatch", "two event blocks", fadt(148, register(32, 0x500)), "FACP", 56],
  ["fadt-block-width", "16 bits for 4 bytes", fadt(148, register(16, 0x400)), "FACP", 148],
  ["fadt-block-width", "a control block of 4 bytes", fadt(89, u8(4)), "FACP", 89],
  ["fadt-required-block", "no event block", fadt(56, u32(0)), "FACP", 56],
  ["fadt-required-block", "no length", fadt(88, u8(0)), "FACP", 88],
  ["fadt-optional-block", "a length alone", fadt(90, u8(1)), "FACP", 90],
  ["fadt-optional-block", "an address alone", fadt(80, u32(0x420)), "FACP", 92],
  ["fadt-length", "more than ACPI defines", only(appended(PC_FADT, zeros(4))), "FACP", 4],
  ["fadt-pointer", "no FACS", fadt(36, u32(0)), "FACP", 36],
  ["fadt-pointer", "no DSDT", fadt(40, u32(0)), "FACP", 40],
  ["fadt-arm", "a FACS", change("FACP", 36, u32(1)), "FACP", 36],
  ["fadt-arm", "version 5.0", change("FACP", 8, u8(5)), "FACP", 8],
  [
    "xsdt-fadt",
    "another model",
    { FACP: PC_FADT, XSDT: patched(table("XSDT", 1), 16, ascii("X")) },
    "XSDT",
    16,
  ],
  ["xsdt-entry", "a null entry", only(table("XSDT", 1, u64(1, 0))), "XSDT", 44],
  ["rsdp-xsdt", "no XSDT", only(rsdp(1, 0)), "RSDP", 24],
  ["rsdp-arm", "an RSDT", onArm(rsdp(1, 1)), "RSDP", 16],
  ["dsdt-arm", "32-bit integers", onArm(table("DSDT", 1)), "DSDT", 8],
  ["madt-no-processor", "all disabled", only(madt(localApic(0, 0, 0), ioApic())), "APIC", 0],
  ["madt-no-io-apic", "none on x86", only(madt(localApic(0, 0))), "APIC", 0],
  ["madt-io-apic", "no address", only(pc(ioApic(1, 0, 24))), "APIC", 68],
  ["madt-io-apic", "one address twice", only(pc(ioApic(1, 0xFEC00000, 24))), "APIC", 68],
  ["madt-io-apic", "one base twice", only(pc(ioApic(1, 0xFEC01000, 0))), "APIC", 72],
  ["madt-override", "no ISA interrupt", only(pc(typed(2, u8(0, 16), u32(2), u16(0)))), "APIC", 67],
  ["madt-nmi-pin", "pin 0", only(pc(typed(4, u8(0xFF), u16(0), u8(0)))), "APIC", 69],
  ["madt-mpidr", "the RES1 bit", only(madt(gicc(0, 0x80000000))), "APIC", 112],
  ["madt-gicc-length", "ACPI 5.0's", only(madt(typed(0x0B, u16(0), u32(0, 0, 1), zeros(24)))), "APIC", 45],
  ["madt-ppi", "an SPI for SPE", profiled(32, 0), "APIC", 122],
  ["madt-ppi", "an SGI for TRBE", profiled(21, 15), "APIC", 124],
  ["madt-spe-number", "an extended PPI", profiled(1056, 1119), "APIC", 122],
  ["madt-repeated", "two in one dump", only(join(pc(), pc())), "APIC", 0],
  ["ivrs-memory-range", "no length", only(ivrs(ivmd(0x21, 8, 0, 0, 0))), "IVRS", 72],
  ["ivrs-memory-range", "devices backwards", only(ivrs(ivmd(0x22, 8, 7, 0, 4096))), "IVRS", 54],
  ["ivrs-hid", "an empty one", only(ivrs(ivhd(0x40, 0, acpiDevice("")))), "IVRS", 92],
  [
    "ivrs-entry-type",
    "an ACPI device in type 10h",
    only(ivrs(ivhd(0x10, 0, acpiDevice("AMDI0020")))),
    "IVRS",
    72,
  ],
  ["ivrs-features", "two IOMMUs that differ", only(ivrs(ivhd(0x11, 1), ivhd(0x11, 2))), "IVRS", 112],
  ["ivrs-io-apic", "another ID", { APIC: pc(), IVRS: ivrs(ivhd(0x10, 0, remapped(9, 0xA0))) }, "IVRS", 0],
  ["ivrs-io-apic", "no southbridge", { APIC: pc(), IVRS: ivrs(ivhd(0x10, 0, remapped(0, 1))) }, "IVRS", 0],
  ["pptt-cache", "no sets", cache(16, u32(0)), "PPTT", AT.l1 + 16],
  ["pptt-cache", "no ways", cache(20, u8(0)), "PPTT", AT.l1 + 20],
  ["pptt-cache", "lines of 48 bytes", cache(22, u16(48)), "PPTT", AT.l1 + 22],
  ["pptt-cache", "ID 0", cache(24, u32(0)), "PPTT", AT.l1 + 24],
  ["pptt-arm-limits", "lines of 8 bytes", cache(22, u16(8)), "PPTT", AT.l1 + 22],
  ["pptt-arm-limits", "too many sets", cache(16, u32(2 ** 24 + 1)), "PPTT", AT.l1 + 16],
  ["pptt-arm-cache", "no size", cache(4, u32(0xFE)), "PPTT", AT.l1 + 4],
  ["pptt-arm-cache", "sets that need CCIDX", cache(16, u32(2 ** 16)), "PPTT", AT.l1 + 16],
  ["srat-memory", "none", only(srat(giccAffinity(0, 0))), "SRAT", 0],
  ["srat-memory", "a range that wraps", only(srat(memoryAffinity(0, 2n ** 63n, 2n ** 63n + 1n))), "SRAT", 64],
  ["slit-remote", "as near as itself", change("SLIT", 45, u8(10)), "SLIT", 45],
  ["slit-remote", "another way back", change("SLIT", 46, u8(30)), "SLIT", 45],
  ["iort-reserved-range", "a base off 64 KiB", reservedRange(3, 0x1000), "IORT", 76],
  ["iort-revision", "the table's", change("IORT", 8, u8(4)), "IORT", 8],
  ["iort-revision", "a range's", reservedRange(2, 0x10000), "IORT", 51],
  [
    "iort-its-mappings",
    "an offset without a count",
    change("IORT", AT.its + 12, u32(24)),
    "IORT",
    AT.its + 12,
  ],
  [
    "aest-processor-id",
    "a global node with an ID",
    only(
      table(
        "AEST",
        1,
        u8(0),
        u16(112),
        u8(0),
        u32(44, 64, 112, 0),
        zeros(24),
        u32(3),
        u8(2, 0, 1, 0),
        zeros(60),
      ),
    ),
    "AEST",
    36,
  ],
  ["einj-register", "PCI configuration space", injection(12, 0, 2), "EINJ", 52],
  ["einj-layout", "a header of 48 bytes", injection(48, 0, 0), "EINJ", 36],
  ["einj-layout", "a later revision's action", injection(12, 0x11, 0), "EINJ", 48],
  ["hest-flags", "GHES_ASSIST on a root port", only(table("HEST", 1, u32(1), rootPort(0, 4))), "HEST", 46],
  ["hest-records", "none", only(table("HEST", 1, u32(1), rootPort(0, 0, 0))), "HEST", 48],
  [
    "hest-order",
    "a root port after a generic source",
    only(table("HEST", 2, u32(2), genericSource(0), rootPort(1, 0))),
    "HEST",
    104,
  ],
  [
    "dbg2-namespace",
    "none",
    only(table("DBG2", 0, u32(44, 1), u8(0), u16(22), u8(0), u16(0, 0, 0, 0, 0x8000, 0, 0, 0, 0))),
    "DBG2",
    48,
  ],
  ["spcr-namespace", "none", only(spcr(4, 2, u32(0), u16(0, 0))), "SPCR", 84],
  ["spcr-arm", "an I/O APIC", onArm(spcr(2, 2)), "SPCR", 52],
  ["hpet-block", "revision 0", timer(0x8086A200, 0), "HPET", 36],
  ["hpet-block", "an I/O port", timer(0x8086A201, 1), "HPET", 40],
  ["pcct-subspace", "memory of 8 bytes", only(table("PCCT", 2, zeros(12), subspace(8))), "PCCT", 64],
  [
    "pcct-subspace",
    "257 subspaces",
    only(table("PCCT", 2, zeros(12), Array(257).fill(subspace()))),
    "PCCT",
    48 + 256 * 62,
  ],
  [
    "pcct-register",
    "a doorbell on the SMBus",
    only(table("PCCT", 2, zeros(12), subspace(0x1000, 4))),
    "PCCT",
    72,
  ],
  ["pcct-arm", "an I/O port", onArm(table("PCCT", 2, zeros(12), subspace(0x1000, 1))), "PCCT", 72],
  ["rimt-nodes", "none", only(table("RIMT", 1, u32(0, 48, 0))), "RIMT", 36],
];

for (const [rule, name, tables, signature, offset] of cases) {
  Deno.test(`acpi rule ${rule}: ${name}`, () => {
    const { findings } = validate(tables);
    assert.deepEqual(findings.map((finding) => [finding.rule, finding.table, finding.offset]), [[
      rule,
      signature,
      offset,
    ]]);
    const [{ found, wanted, message, section }] = findings;
    assert.ok(found && wanted && section && message.includes(found) && message.includes(wanted));
  });
}

Deno.test("acpi rules: a sound machine passes every rule", () => {
  assert.deepEqual(validate(arm), { findings: [], notRun: [] });
  assert.deepEqual(validate(only(gtBlock(7))).findings, []);
  assert.deepEqual(
    validate({ FACP: PC_FADT, APIC: pc(), IVRS: ivrs(ivhd(0x10, 0, remapped(0, 0xA0))) }).findings,
    [],
  );
});

Deno.test("acpi rule fadt-hardware-reduced: a PC's FADT on Arm", () => {
  assert.deepEqual(validate(onArm(PC_FADT)).findings.map(({ rule, offset }) => `${rule} ${offset}`), [
    "fadt-arm 36",
    "fadt-hardware-reduced 112",
  ]);
});

Deno.test("acpi rules: a cache's properties count only where their flags say so", () => {
  assert.deepEqual(validate(only(patched(table("PPTT", 3, cacheNode(0, 0)), 40, zeros(24)))).findings, []);
});

Deno.test("acpi rules: a PCC node's MMIO size may be 0, as in MPAM 2.0, or 1, as in 3.0", () => {
  for (const size of [0, 1]) {
    assert.deepEqual(validate(only(mpam(msc({ type: 0x0A, base: 0, size })))).findings, []);
  }
});

Deno.test("acpi rule bbr-requirement: the server recipe's tables and fields", () => {
  const found = (tables) =>
    validate(tables, { validators: ["bbr"], hidesRootTables: true }).findings.filter(({ rule }) =>
      /bbr/.test(rule)
    )
      .map(({ table, offset }) => `${table}+${offset}`).join(" ");
  const others = Object.fromEntries(["DSDT", "GTDT", "DBG2"].map((name) => [name, table(name, 2)]));
  const server = { ...change("FACP", 129, u16(1)), ...others, SPCR: spcr(2, 8) };
  assert.equal(found(server), "");
  assert.equal(
    found({ ...server, FACP: patched(arm.FACP, 46, u16(9)), SPCR: spcr(1, 0) }),
    "FACP+129 FACP+46 SPCR+8 SPCR+52",
  );
  assert.equal(found({ FACP: server.FACP }), "DSDT+0 APIC+0 GTDT+0 DBG2+0 SPCR+0 MCFG+0 PPTT+0");
});

Deno.test("acpi rules: disabled processors may repeat their numbers, and need no leaf", () => {
  assert.deepEqual(
    validate(only(madt(localApic(0, 0), localApic(0, 0, 0), localApic(0, 0xFF, 2), ioApic()))).findings,
    [],
  );
  assert.deepEqual(validate(extend("APIC", gicc(7, 7, 0))).findings, []);
});

Deno.test("acpi rules: each has a case, and a row in the manual with its severity", () => {
  const names = RULES.map(({ name }) => name).sort();
  assert.deepEqual(
    [...new Set(cases.map(([rule]) => rule)), "fadt-hardware-reduced", "sbbr-mandatory", "bbr-requirement"]
      .sort(),
    names,
  );
  const rows = Deno.readTextFileSync(`${ROOT}docs/acpi-rules.md`).matchAll(
    /^\| `([a-z\d-]+)` +\| (error|warning) /gm,
  );
  assert.deepEqual(
    [...rows].map(([, name, severity]) => `${name} ${severity}`).sort(),
    RULES.map(({ name, severity }) => `${name} ${severity}`).sort(),
  );
});

Deno.test("acpi rules: --arch overrides what the tables suggest", () => {
  const { findings } = validate({ APIC: arm.APIC }, { architecture: "x86" });
  assert.deepEqual(findings.filter(({ rule }) => rule === "architecture").map(({ structure }) => structure), [
    "GICC [0]",
    "GICC [1]",
    "GICD [0]",
    "GIC ITS [0]",
  ]);
});

const reasons = (tables, rule) =>
  validate(tables).notRun.filter((each) => each.rule === rule).map(({ reason }) => reason);

Deno.test("acpi rules: one whose other table is absent or broken is not run", () => {
  assert.deepEqual(reasons({ PPTT: arm.PPTT }, "pptt-madt"), ["there is no APIC table"]);
  assert.deepEqual(reasons(change("APIC", 45, u8(0)), "pptt-madt"), [
    "the APIC table cannot be read to its end",
  ]);
  const skipped = validate({ MPAM: arm.MPAM }).notRun.map(({ rule }) => rule);
  assert.deepEqual(skipped, [
    "mpam-pptt",
    "mpam-srat",
    "mpam-link-srat",
    "mpam-hmat",
    "mpam-iort",
    "mpam-pcct",
  ]);
});

Deno.test("acpi rules: variants are checked only against their own kind", () => {
  const small = madt(gicc(0, 0));
  const fired = (tables) => validate(tables).findings.map(({ rule, source }) => `${rule} ${source}`);
  assert.deepEqual(fired({ "APIC": small, "SRAT.big": arm.SRAT }), ["srat-madt SRAT.big"]);
  assert.deepEqual(fired({ "APIC": small, "SRAT.big": arm.SRAT, "SLIT.other": arm.SLIT }), []);
  assert.deepEqual(
    fired({ "APIC": small, "APIC.big": arm.APIC, "SRAT.big": arm.SRAT, "SRAT.dat": arm.SRAT }),
    ["srat-madt SRAT.dat"],
  );
  assert.deepEqual(
    reasons({ "apic1.dat": small, "apic2.dat": arm.APIC, "srat.dat": arm.SRAT }, "srat-madt"),
    ["there are several APIC tables"],
  );
  assert.deepEqual(fired({ "apic1.dat": small, "apic2.dat": small, "srat.dat": arm.SRAT }), [
    "srat-madt srat.dat",
  ]);
});

Deno.test("acpi rules: one rule's findings in a table are capped", () => {
  const { findings } = validate(only(pc(Array(500).fill(localApic(1, 1, 0x100)))));
  assert.equal(findings.length, MAX_FINDINGS_PER_RULE + 1);
  assert.match(findings.at(-1).message, /no more of this rule/);
});

Deno.test("acpi rule sbbr-mandatory: the lists of EDK2's three versions", () => {
  const missing = (id, options) =>
    validate({ FACP: arm.FACP }, { validators: [id], ...options }).findings.map(({ table }) => table).join(
      " ",
    );
  for (const id of ["0", "sbbr-1.0"]) assert.equal(missing(id), "XSDT DSDT APIC GTDT DBG2 SPCR");
  for (const id of ["1", "0x01", "sbbr-1.1"]) assert.equal(missing(id), "XSDT DSDT APIC GTDT DBG2 SPCR MCFG");
  for (const id of ["2", "SBBR"]) assert.equal(missing(id), "XSDT DSDT APIC GTDT DBG2 SPCR MCFG PPTT");
  assert.equal(missing("0", { hidesRootTables: true }), "DSDT APIC GTDT DBG2 SPCR");
  assert.throws(() => missing("3"), /Unknown validator: 3/);
});

Deno.test("acpi rules: a registered validator sees every table, and runs only when named", () => {
  const validator = {
    name: "house-style",
    run: (tables, report) =>
      report.notRun.push({ rule: "oem", table: "FACP", reason: `${tables.length} tables` }),
  };
  registerAcpiValidator(validator);
  assert.deepEqual(validate(arm).notRun, []);
  assert.equal(validate(arm, { validators: ["house-style"] }).notRun[0].reason, "10 tables");
  assert.throws(() => registerAcpiValidator(validator), /there is one of that name/);
});
