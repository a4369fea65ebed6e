// AMD's own tables, as its drivers in Linux declare them.
import { Database, defineStructure, defineTable, TYPE_AND_LENGTH } from "../engine/definitions.ts";
import { data, list, reserved, u16, u32, u64, u8, uuid } from "../engine/fields.ts";
import { bits, column, decimal, named, openBits } from "../engine/formats.ts";

const components = new Database([...TYPE_AND_LENGTH, reserved(2, 2)]);

const PROCESSORS = [u32(8, "Processor ID Low"), data(12, 32, "Sibling Map")];

components.define(0, {
  name: "Compute Unit Affinity",
  fields: [
    u32(4, "Flags", bits(["Enabled", "Hot Pluggable", "CPU Present", "GPU Present", "IOMMU Present"])),
    u32(8, "Proximity Domain"),
    u32(12, "Processor ID Low"),
    u16(16, "Number of CPU Cores", decimal),
    u16(18, "Number of SIMD Cores", decimal),
    u16(20, "Max Waves per SIMD", decimal),
    u16(22, "IO Count", decimal),
    u16(24, "HSA Capability"),
    u16(26, "LDS Size in KB", decimal),
    u8(28, "Wave Front Size", decimal),
    u8(29, "Number of Banks", decimal),
    u16(30, "Micro Engine ID"),
    u8(32, "Number of Arrays", decimal),
    u8(33, "Compute Units per Array", decimal),
    u8(34, "SIMDs per Compute Unit", decimal),
    u8(35, "Max Scratch Slots per Compute Unit", decimal),
    reserved(36, 4),
  ],
});

components.define(1, {
  name: "Memory Affinity",
  fields: [
    u32(4, "Flags", bits(["Enabled", "Hot Pluggable", "NonVolatile"])),
    u32(8, "Proximity Domain"),
    u64(12, "Base Address"),
    u64(20, "Range Length"),
    u32(28, "Width", decimal),
    u8(32, "Visibility Type"),
    reserved(33, 7),
  ],
});

components.define(2, {
  name: "Cache Affinity",
  fields: [
    u32(4, "Flags", bits(["Enabled", "Data Cache", "Instruction Cache", "CPU Cache", "SIMD Cache"])),
    ...PROCESSORS,
    u32(44, "Cache Size", decimal),
    u8(48, "Cache Level", decimal),
    u8(49, "Lines per Tag", decimal),
    u16(50, "Cache Line Size", decimal),
    u8(52, "Associativity", decimal),
    u8(53, "Cache Properties"),
    u16(54, "Cache Latency", decimal),
    reserved(56, 8),
  ],
});

const TLB_SHAPES = ["2 MB", "4 KB", "1 GB"].flatMap((page) =>
  ["Data", "Instruction"].flatMap((side) =>
    ["Associativity", "Size"].map((what) => `${side} TLB ${what}, ${page}`)
  )
);

components.define(3, {
  name: "TLB Affinity",
  fields: [
    u32(4, "Flags", openBits(["Enabled", "Data TLB", "Instruction TLB", "CPU TLB", "SIMD TLB"])),
    ...PROCESSORS,
    u32(44, "TLB Level", decimal),
    ...TLB_SHAPES.map((name, index) => u8(48 + index, name, decimal)),
    u32(60, "Reserved"),
  ],
});

components.define(4, {
  name: "Co-compute Affinity",
  fields: [u32(4, "Flags", bits(["Enabled"])), ...PROCESSORS, u32(44, "APU Size", decimal), reserved(48, 16)],
});

components.define(5, {
  name: "IO Link Affinity",
  fields: [
    u32(
      4,
      "Flags",
      bits({
        0: "Enabled",
        1: "Non-coherent",
        2: "No 32-bit Atomics",
        3: "No 64-bit Atomics",
        4: "No Peer-to-peer DMA",
        31: "Bi-directional",
      }),
    ),
    u32(8, "Proximity Domain From"),
    u32(12, "Proximity Domain To"),
    u8(
      16,
      "IO Interface Type",
      named({
        0: "Undefined",
        1: "HyperTransport",
        2: "PCI Express",
        3: "AMBA",
        4: "MIPI",
        5: "QPI 1.1",
        8: "RapidIO",
        9: "InfiniBand",
        11: "xGMI",
      }),
    ),
    u8(17, "Version Major", decimal),
    u16(18, "Version Minor", decimal),
    u32(20, "Minimum Latency", decimal),
    u32(24, "Maximum Latency", decimal),
    u32(28, "Minimum Bandwidth", decimal),
    u32(32, "Maximum Bandwidth", decimal),
    u32(36, "Recommended Transfer Size", decimal),
    reserved(40, 23),
    u8(63, "xGMI Weight"),
  ],
});

export const Crat = defineTable({
  signature: "CRAT",
  name: "Component Resource Association Table",
  section: "Linux amdkfd, kfd_crat.h",
  fields: [u32(36, "Total Entries", decimal), u16(40, "Number of Domains", decimal), reserved(42, 6)],
  body: (table) => table.walk(components),
});

export const Cdit = defineTable({
  signature: "CDIT",
  name: "Component Locality Distance Information Table",
  section: "Linux amdkfd, kfd_crat.h",
  fields: [u32(36, "Number of Domains", decimal)],
  body(table) {
    const domains = table.fields["Number of Domains"];
    if (40 + domains ** 2 <= table.size) table.add(list(list(u8(40, "Entry", column(3)), domains), domains));
  },
});

/** The video BIOS itself follows. */
const VideoImage = defineStructure({
  name: "Video BIOS Image",
  fields: [
    u32(0, "PCI Bus"),
    u32(4, "PCI Device"),
    u32(8, "PCI Function"),
    u16(12, "Vendor ID"),
    u16(14, "Device ID"),
    u16(16, "Subsystem Vendor ID"),
    u16(18, "Subsystem ID"),
    u32(20, "Revision"),
    u32(24, "Image Length", decimal),
  ],
  rest: "Image Length",
});

export const Vfct = defineTable({
  signature: "VFCT",
  name: "Video BIOS Fetch Table",
  section: "Linux amdgpu, atomfirmware.h",
  repeats: true,
  fields: [
    uuid(36, "Table UUID"),
    u32(52, "VBIOS Image Offset"),
    u32(56, "Lib1 Image Offset"),
    reserved(60, 16),
  ],
  body(table) {
    // The images are not counted, and the table is often longer than they are.
    const first = table.fields["VBIOS Image Offset"];
    let count = 0;
    for (
      let at = first, length;
      at > 0 && at + VideoImage.size <= table.size;
      at += VideoImage.size + length, count++
    ) {
      length = table.peek(u32(at + 24, "Image Length"));
      if (length === 0) break;
    }
    table.walk(VideoImage, { at: first, count });
  },
});
