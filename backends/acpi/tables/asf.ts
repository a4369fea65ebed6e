import { Database, defineStructure, defineTable } from "../engine/definitions.ts";
import { later, list, reserved, u16, u32, u8 } from "../engine/fields.ts";
import { bits, decimal } from "../engine/formats.ts";

const records = new Database([
  u8(0, "Type", { meaning: (value) => value & 0x80 ? "Last record" : "" }),
  reserved(1, 1),
  u16(2, "Length", decimal),
], { typeMask: 0x7F });

const bytesNamed = (names: string[]) => names.map((name, offset) => u8(offset, name));

records.define(0, {
  name: "ASF_INFO",
  fields: [
    u8(4, "Min Watchdog Reset Value", decimal),
    u8(5, "Min Sensor Inter-poll Wait Time", decimal),
    u16(6, "System ID"),
    u32(8, "IANA Manufacturer ID"),
    later(u8(12, "Feature Flags", bits(["SMBus Protocols Supported"]))),
    later(reserved(13, 3)),
  ],
});

const Alert = defineStructure({
  name: "Alert Data",
  fields: bytesNamed([
    "Device Address",
    "Command",
    "Data Mask",
    "Compare Value",
    "Event Sensor Type",
    "Event Type",
    "Event Offset",
    "Event Source Type",
    "Event Severity",
    "Sensor Number",
    "Entity",
    "Entity Instance",
  ]),
});

records.define(1, {
  name: "ASF_ALRT",
  fields: [
    u8(4, "Assertion Event Bit Mask"),
    u8(5, "De-assertion Event Bit Mask"),
    u8(6, "Number of Alerts", decimal),
    u8(7, "Array Element Length", decimal),
  ],
  body: (record) =>
    record.fields["Array Element Length"] === Alert.size &&
    record.walk(Alert, { count: record.fields["Number of Alerts"] }),
});

const Control = defineStructure({
  name: "Control Data",
  fields: bytesNamed(["Function", "Device Address", "Command", "Data Value"]),
});

records.define(2, {
  name: "ASF_RCTL",
  fields: [u8(4, "Number of Controls", decimal), u8(5, "Array Element Length", decimal), reserved(6, 2)],
  body: (record) =>
    record.fields["Array Element Length"] === Control.size &&
    record.walk(Control, { count: record.fields["Number of Controls"] }),
});

records.define(3, {
  name: "ASF_RMCP",
  fields: [
    list(u8(4, "Remote Control Capabilities"), 7),
    u8(11, "Boot Options Completion Code"),
    u32(12, "IANA Enterprise ID"),
    u8(16, "Special Command"),
    u16(17, "Special Command Parameter"),
    u16(19, "Boot Options"),
    u16(21, "OEM Parameters"),
  ],
});

records.define(4, {
  name: "ASF_ADDR",
  fields: [u8(4, "SEEPROM Address"), u8(5, "Number of Devices", decimal)],
  body: (record) => record.add(list(u8(6, "Fixed SMBus Addresses"), record.fields["Number of Devices"])),
});

export const Asf = defineTable({
  signature: "ASF!",
  name: "Alert Standard Format Table",
  section: "DMTF ASF 2.0, ASF!",
  fields: [],
  body: (table) => table.walk(records),
});
