import { defineTable } from "../engine/definitions.ts";
import { u16, u32, u64, uuid } from "../engine/fields.ts";

const SMM_COMMUNICATION = "c68ed8e2-9dc6-4cbd-9d94-db65acc5c332";

export const Uefi = defineTable({
  signature: "UEFI",
  name: "UEFI ACPI Data Table",
  section: "UEFI 2.10, UEFI",
  repeats: true,
  fields: [
    uuid(36, "Identifier", { meaning: (value) => value === SMM_COMMUNICATION ? "SMM Communication" : "" }),
    u16(52, "DataOffset"),
  ],
  body(table) {
    // Any other identifier's data is its vendor's own.
    if (table.fields.Identifier !== SMM_COMMUNICATION || table.size < 66) return;
    table.add(u32(54, "SW SMI Number"), u64(58, "Buffer Ptr Address"));
  },
});
