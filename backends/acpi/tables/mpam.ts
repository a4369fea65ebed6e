import { hex } from "../../common/bytes.ts";
import { type Cursor, defineStructure, defineTable, structuresOf } from "../engine/definitions.ts";
import {
  data,
  type Field,
  group,
  reserved,
  u16,
  u32,
  u64,
  u8,
  uuid,
  type ValuesOf,
} from "../engine/fields.ts";
import { errorRule, warningRule } from "../engine/findings.ts";
import { bits, decimal, hardwareId, oneOf, range, triggerMode } from "../engine/formats.ts";
import type { AcpiStructure, AcpiValue } from "../model.ts";

const MustBeZero = errorRule("mpam-reserved");
const InterfaceType = errorRule("mpam-interface-type");
const PccMmioSize = errorRule("mpam-pcc-mmio-size");
const InterruptType = warningRule("mpam-interrupt-type", "Arm DEN0065, table 5");
const LocatorType = warningRule("mpam-locator-type", "Arm DEN0065, table 11");
const LinkType = errorRule("mpam-link-type");
const InterconnectPlace = errorRule("mpam-interconnect-table", "Arm DEN0065, table 18");
const InterconnectSignature = warningRule("mpam-interconnect-signature");

export const PCC_INTERFACE = 0x0A;
export const NUMA_LINK = 0x00;
const INTERCONNECT_UUID = "fe2bd645-033b-49e6-9479-2e0b8b21d1cd";

/** A kind of locator, with the typed way to it from a resource. */
function locator<const Parts extends readonly Field<string, AcpiValue>[]>(
  type: number,
  name: string,
  parts: Parts,
) {
  return {
    type,
    name,
    field: group(8, "Locator", parts),
    of: ({ fields }: AcpiStructure) =>
      fields["Locator Type"] === type ? fields.Locator as ValuesOf<Parts> : undefined,
  };
}

/** Arm DEN0065, tables 12 to 18. */
export const Locator = {
  processorCache: locator(0x00, "Processor cache", [u64(0, "Cache Reference"), reserved(8, 4)]),
  memory: locator(0x01, "Memory", [u64(0, "Proximity Domain"), reserved(8, 4)]),
  smmu: locator(0x02, "SMMU", [u64(0, "SMMU Interface"), reserved(8, 4)]),
  memorySideCache: locator(0x03, "Memory-side cache", [
    reserved(0, 7),
    u8(7, "Level", decimal),
    u32(8, "Reference"),
  ]),
  acpiDevice: locator(0x04, "ACPI device", [
    u64(0, "ACPI Hardware ID", hardwareId),
    u32(8, "ACPI Unique ID"),
  ]),
  interconnect: locator(0x05, "Interconnect", [
    u64(0, "Interconnect Descriptor Table Offset"),
    reserved(8, 4),
  ]),
  unknown: locator(0xFF, "Unknown", [u64(0, "Descriptor1"), u32(8, "Descriptor2")]),
};
const LOCATORS = Object.values(Locator);

export const Dependency = defineStructure({
  name: "Functional Dependency",
  section: "Arm DEN0065, table 10",
  fields: [u32(0, "Producer"), reserved(4, 4)],
});

export const Resource = defineStructure({
  name: "Resource Node",
  section: "Arm DEN0065, table 9",
  fields: [
    u32(0, "Identifier"),
    u8(4, "RIS Index", decimal),
    reserved(5, 2),
    u8(
      7,
      "Locator Type",
      oneOf(Object.fromEntries(LOCATORS.map(({ type, name }) => [type, name])), LocatorType),
    ),
    Locator.unknown.field,
    u32(20, "Number of Functional Dependencies", decimal),
  ],
  tail: { count: "Number of Functional Dependencies", kind: Dependency },
  body(resource) {
    const known = LOCATORS.find(({ type }) => type === resource.fields["Locator Type"]);
    if (known) resource.refine(known.field);
  },
});

export const Link = defineStructure({
  name: "Interconnect Descriptor",
  section: "Arm DEN0065, table 19",
  fields: [
    u32(0, "Source ID"),
    u32(4, "Destination ID"),
    u8(8, "Link Type", oneOf(["NUMA", "PROC"], LinkType)),
    reserved(9, 3),
  ],
});

export const InterconnectTable = defineStructure({
  name: "Interconnect Descriptor Table",
  section: "Arm DEN0065, table 20",
  fields: [
    uuid(0, "Signature", {
      check: (value) =>
        value === INTERCONNECT_UUID ? undefined : { rule: InterconnectSignature, wanted: INTERCONNECT_UUID },
    }),
    u32(16, "Number of Descriptors", decimal),
  ],
  tail: { count: "Number of Descriptors", kind: Link },
});

const interruptFlags = bits({
  0: triggerMode,
  1: range("Type", 2, ["Wired"], InterruptType),
  3: range("Affinity Type", 1, ["Processor", "Processor container"]),
  4: "Affinity Valid",
});

export const Msc = defineStructure({
  name: "MSC Node",
  section: "Arm DEN0065, table 4",
  fields: [
    u16(0, "Length", decimal),
    u8(2, "Interface Type", oneOf({ 0x00: "MMIO", [PCC_INTERFACE]: "PCC" }, InterfaceType)),
    reserved(3, 1),
    u32(4, "Identifier"),
    u64(8, "Base Address"),
    u32(16, "MMIO Size"),
    u32(20, "Overflow Interrupt"),
    u32(24, "Overflow Interrupt Flags", interruptFlags),
    reserved(28, 4),
    u32(32, "Overflow Interrupt Affinity"),
    u32(36, "Error Interrupt"),
    u32(40, "Error Interrupt Flags", interruptFlags),
    reserved(44, 4),
    u32(48, "Error Interrupt Affinity"),
    u32(52, "MAX_NRDY_USEC", decimal),
    u64(56, "Hardware ID of Linked Device", hardwareId),
    u32(64, "Instance ID of Linked Device"),
    u32(68, "Number of Resource Nodes", decimal),
  ],
  body(node) {
    if (node.fields["Interface Type"] === PCC_INTERFACE && node.fields["MMIO Size"] > 1) {
      node.report(PccMmioSize, "MMIO Size", "0 or 1 for a PCC interface");
    }
    const end = node.walk(Resource, { count: node.fields["Number of Resource Nodes"] });
    if (end === undefined || end > node.size) return;
    readInterconnectTables(node, end);
    if (end < node.size) node.add(data(end, node.size - end, "Resource-specific Data"));
  },
});

/** They lie in the node's resource-specific data, from `start` on. Offsets count from the node's start. */
function readInterconnectTables(node: Cursor, start: number): void {
  const seen = new Set<number>();
  for (const resource of structuresOf(node.structure, Resource)) {
    const offset = Locator.interconnect.of(resource)?.["Interconnect Descriptor Table Offset"];
    if (offset === undefined) continue;
    const at = Number(offset);
    const descriptors = at + InterconnectTable.size <= node.size
      ? node.peek(u32(at + 16, "Number of Descriptors"))
      : 0;
    const size = InterconnectTable.size + descriptors * Link.size;
    if (at < start || at + size > node.size) {
      node.fault(InterconnectPlace, {
        subject: "The interconnect descriptor table",
        found: at < start
          ? `at ${hex(offset)}, overlapping the resources`
          : `${size} bytes at ${hex(offset)}, leaving its node`,
        wanted: `it between ${hex(start)} and ${hex(node.size)}, counted from the node's start`,
        offset: resource.offset + Locator.interconnect.field.offset,
      }, resource);
    } else if (!seen.has(at)) {
      seen.add(at);
      node.walk(InterconnectTable, { at, count: 1 });
    }
  }
}

export const Mpam = defineTable({
  signature: "MPAM",
  name: "Memory System Resource Partitioning and Monitoring Table",
  on: ["arm"],
  section: "Arm DEN0065, 2",
  reservedRule: MustBeZero,
  fields: [],
  body: (table) => table.walk(Msc),
});
