import { Database, defineTable } from "../engine/definitions.ts";
import { later, list, reserved, u16, u32, u64, u8 } from "../engine/fields.ts";
import { bits, decimal, oneOf, pciFunction } from "../engine/formats.ts";

const structures = new Database([u8(0, "Type"), reserved(1, 1), u16(2, "Length", decimal)]);

structures.define(0, {
  name: "CXL Host Bridge",
  fields: [
    u32(4, "UID"),
    u32(8, "CXL Version", oneOf(["1.1", "2.0 or later"])),
    reserved(12, 4),
    u64(16, "Register Base"),
    u64(24, "Register Length"),
  ],
});

structures.define(1, {
  name: "CXL Fixed Memory Window",
  fields: [
    reserved(4, 4),
    u64(8, "Base HPA"),
    u64(16, "Window Size"),
    u8(24, "Encoded Number of Interleave Ways"),
    u8(25, "Interleave Arithmetic", oneOf(["Modulo", "XOR"])),
    reserved(26, 2),
    u32(28, "Host Bridge Interleave Granularity"),
    u16(
      32,
      "Window Restrictions",
      bits([
        "Device Coherent",
        "Host-only Coherent",
        "Volatile",
        "Persistent",
        "Fixed Device Configuration",
        "Back-invalidate",
      ]),
    ),
    u16(34, "QTG ID"),
  ],
  body: (window) => window.add(list(u32(36, "Interleave Target List"), window.size - 36 >> 2)),
});

structures.define(2, {
  name: "CXL XOR Interleave Math",
  fields: [
    reserved(4, 2),
    u8(6, "Host Bridge Interleave Granularity"),
    u8(7, "Number of Bitmap Entries", decimal),
  ],
  body: (math) => math.add(list(u64(8, "XORMAP List"), math.fields["Number of Bitmap Entries"])),
});

structures.define(3, {
  name: "RCEC Downstream Port Association",
  fields: [
    u16(4, "RCEC Segment Number"),
    u16(6, "RCEC BDF", pciFunction),
    u64(8, "Base Address"),
    u8(16, "Protocol Type", oneOf(["CXL.io", "CXL.cachemem"])),
    later(reserved(17, 3)),
  ],
});

export const Cedt = defineTable({
  signature: "CEDT",
  name: "CXL Early Discovery Table",
  section: "CXL 3.1, CEDT",
  fields: [],
  body: (table) => table.walk(structures),
});
