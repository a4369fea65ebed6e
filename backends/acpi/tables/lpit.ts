import { Database, defineTable } from "../engine/definitions.ts";
import { reserved, u16, u32, u64 } from "../engine/fields.ts";
import { address, bits, decimal } from "../engine/formats.ts";

const states = new Database([u32(0, "Type"), u32(4, "Length", decimal)]);

states.define(0, {
  name: "Native C-state Based LPI",
  fields: [
    u16(8, "Unique ID"),
    reserved(10, 2),
    u32(12, "Flags", bits(["Disabled", "Counter Not Available"])),
    address(16, "Entry Trigger"),
    u32(28, "Residency", decimal),
    u32(32, "Latency", decimal),
    address(36, "Residency Counter"),
    u64(48, "Residency Counter Frequency", decimal),
  ],
});

export const Lpit = defineTable({
  signature: "LPIT",
  name: "Low Power Idle Table",
  on: ["x86"],
  section: "Intel Low Power S0 Idle, LPIT",
  fields: [],
  body: (table) => table.walk(states),
});
