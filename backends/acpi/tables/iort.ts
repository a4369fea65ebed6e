import { type Cursor, Database, defineStructure, defineTable } from "../engine/definitions.ts";
import {
  type Field,
  group,
  list,
  reserved,
  text,
  u16,
  u32,
  u64,
  u8,
  type ValuesOf,
} from "../engine/fields.ts";
import { bits, decimal, oneOf, range, triggerMode } from "../engine/formats.ts";

const nodes = new Database([
  u8(0, "Type"),
  u16(1, "Length", decimal),
  u8(3, "Revision", decimal),
  u32(4, "Identifier"),
  u32(8, "Number of ID Mappings", decimal),
  u32(12, "Reference to ID Array"),
]);

export const IdMapping = defineStructure({
  name: "ID Mapping",
  fields: [
    u32(0, "Input Base"),
    u32(4, "Number of IDs"),
    u32(8, "Output Base"),
    u32(12, "Output Reference"),
    u32(16, "Flags", bits(["Single Mapping"])),
  ],
});

type Node = Cursor<ValuesOf<typeof nodes.header>>;

function readMappings(node: Node): void {
  node.walk(IdMapping, {
    at: node.fields["Reference to ID Array"],
    count: node.fields["Number of ID Mappings"],
  });
}

/** Where a node's own fields end. Older revisions have fewer, and their mappings start sooner. */
function endOfFields({ fields, size }: Node): number {
  return fields["Number of ID Mappings"] > 0 ? Math.min(fields["Reference to ID Array"], size) : size;
}

/** Reads the fields of later revisions that this node has room for, and then its mappings. */
function extendedBy(...fields: Field[]) {
  return (node: Node) => {
    node.add(...fields.filter((field) => field.offset + field.width <= endOfFields(node)));
    readMappings(node);
  };
}

function namedAt(offset: number) {
  return (node: Node) => {
    node.add(text(offset, Math.max(endOfFields(node) - offset, 0), "Device Object Name"));
    readMappings(node);
  };
}

function memoryAccess(offset: number) {
  return group(offset, "Memory Access Properties", [
    u32(0, "CCA", oneOf(["Not coherent", "Coherent"])),
    u8(4, "Allocation Hints", bits(["Transient", "Write Allocate", "Read Allocate", "Override"])),
    reserved(5, 2),
    u8(7, "Memory Access Flags", bits(["CPM", "DACS", "CANWBS"])),
  ]);
}

export const ItsGroup = nodes.define(0, {
  name: "ITS Group",
  section: "Arm DEN0049, ITS group node",
  fields: [u32(16, "Number of ITSs", decimal)],
  body(node) {
    node.add(list(u32(20, "GIC ITS Identifier Array"), node.fields["Number of ITSs"]));
    readMappings(node);
  },
});

export const NamedComponent = nodes.define(1, {
  name: "Named Component",
  section: "Arm DEN0049, Named component node",
  fields: [
    u32(16, "Node Flags", bits({ 0: "Stall Supported", 1: range("Substream Width", 5) })),
    memoryAccess(20),
    u8(28, "Device Memory Address Size Limit", decimal),
  ],
  body: namedAt(29),
});

export const RootComplex = nodes.define(2, {
  name: "Root Complex",
  section: "Arm DEN0049, PCI root complex node",
  fields: [
    memoryAccess(16),
    u32(24, "ATS Attribute", bits(["ATS Supported", "PRI Supported", "PASID Forwarding Supported"])),
    u32(28, "PCI Segment Number"),
  ],
  body: extendedBy(
    u8(32, "Memory Address Size Limit", decimal),
    u16(33, "PASID Capabilities", bits([range("Max PASID Width", 5)])),
    reserved(35, 1),
    u32(36, "Flags", bits(["PASID Supported"])),
  ),
});

const interruptFlags = bits([triggerMode]);
const interrupt = (name: string) =>
  defineStructure({ name, fields: [u32(0, "GSIV"), u32(4, "Flags", interruptFlags)] });
const ContextInterrupt = interrupt("Context Interrupt");
const PmuInterrupt = interrupt("PMU Interrupt");

export const Smmu = nodes.define(3, {
  name: "SMMUv1 or SMMUv2",
  section: "Arm DEN0049, SMMUv1 or SMMUv2 node",
  fields: [
    u64(16, "Base Address"),
    u64(24, "Span"),
    u32(
      32,
      "Model",
      oneOf(["Generic SMMUv1", "Generic SMMUv2", "MMU-400", "MMU-500", "MMU-401", "Cavium ThunderX SMMUv2"]),
    ),
    u32(36, "Flags", bits(["DVM Supported", "Coherent Page Table Walk"])),
    u32(40, "Reference to Global Interrupt Array"),
    u32(44, "Number of Context Interrupts", decimal),
    u32(48, "Reference to Context Interrupt Array"),
    u32(52, "Number of PMU Interrupts", decimal),
    u32(56, "Reference to PMU Interrupt Array"),
  ],
  body(node) {
    const { fields } = node;
    const global = fields["Reference to Global Interrupt Array"];
    node.add(
      u32(global, "SMMU_NSgIrpt"),
      u32(global + 4, "SMMU_NSgIrpt Flags", interruptFlags),
      u32(global + 8, "SMMU_NSgCfgIrpt"),
      u32(global + 12, "SMMU_NSgCfgIrpt Flags", interruptFlags),
    );
    node.walk(ContextInterrupt, {
      at: fields["Reference to Context Interrupt Array"],
      count: fields["Number of Context Interrupts"],
    });
    node.walk(PmuInterrupt, {
      at: fields["Reference to PMU Interrupt Array"],
      count: fields["Number of PMU Interrupts"],
    });
    readMappings(node);
  },
});

export const SmmuV3 = nodes.define(4, {
  name: "SMMUv3",
  section: "Arm DEN0049, SMMUv3 node",
  fields: [
    u64(16, "Base Address"),
    u32(
      24,
      "Flags",
      bits({
        0: "COHACC Override",
        1: range("HTTU Override", 2),
        3: "Proximity Domain Valid",
        4: "DeviceID Mapping Index Valid",
      }),
    ),
    reserved(28, 4),
    u64(32, "VATOS Address"),
    u32(40, "Model", oneOf(["Generic SMMUv3", "HiSilicon Hi161x", "Cavium CN99xx"])),
    u32(44, "Event"),
    u32(48, "PRI"),
    u32(52, "GERR"),
    u32(56, "Sync"),
  ],
  body: extendedBy(u32(60, "Proximity Domain"), u32(64, "DeviceID Mapping Index")),
});

export const Pmcg = nodes.define(5, {
  name: "PMCG",
  section: "Arm DEN0049, Performance monitoring counter group node",
  fields: [u64(16, "Page 0 Base Address"), u32(24, "Overflow Interrupt GSIV"), u32(28, "Node Reference")],
  body: extendedBy(u64(32, "Page 1 Base Address")),
});

const MemoryRange = defineStructure({
  name: "Memory Range Descriptor",
  fields: [u64(0, "Physical Range Offset"), u64(8, "Physical Range Length"), reserved(16, 4)],
});

const MEMORY_TYPES = [
  "Device-nGnRnE",
  "Device-nGnRE",
  "Device-nGRE",
  "Device-GRE",
  "Normal Non-cacheable",
  "Normal Write-back",
];

export const ReservedMemory = nodes.define(6, {
  name: "Reserved Memory Range",
  section: "Arm DEN0049, Reserved memory range node",
  fields: [
    u32(
      16,
      "Flags",
      bits(["Remapping Permitted", "Access Privileged", range("Access Attributes", 8, MEMORY_TYPES)]),
    ),
    u32(20, "Number of Memory Range Descriptors", decimal),
    u32(24, "Reference to Memory Range Descriptors"),
  ],
  body(node) {
    node.walk(MemoryRange, {
      at: node.fields["Reference to Memory Range Descriptors"],
      count: node.fields["Number of Memory Range Descriptors"],
    });
    readMappings(node);
  },
});

nodes.define(7, {
  name: "Interrupt Wire Bridge",
  fields: [u64(16, "Base Address"), u16(24, "IWB Index")],
  body: namedAt(26),
});

export const Iort = defineTable({
  signature: "IORT",
  name: "IO Remapping Table",
  on: ["arm"],
  section: "Arm DEN0049, IORT format",
  fields: [
    u32(36, "Number of IORT Nodes", decimal),
    u32(40, "Offset to Array of IORT Nodes"),
    reserved(44, 4),
  ],
  body: (table) =>
    table.walk(nodes, {
      at: table.fields["Offset to Array of IORT Nodes"],
      count: table.fields["Number of IORT Nodes"],
      isLast: true,
    }),
});
