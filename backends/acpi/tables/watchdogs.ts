import { defineStructure, defineTable } from "../engine/definitions.ts";
import { reserved, u16, u32, u8 } from "../engine/fields.ts";
import { address, bits, decimal, named, oneOf, range } from "../engine/formats.ts";

const ACTIONS = {
  0x01: "RESET",
  0x04: "QUERY_CURRENT_COUNTDOWN_PERIOD",
  0x05: "QUERY_COUNTDOWN_PERIOD",
  0x06: "SET_COUNTDOWN_PERIOD",
  0x08: "QUERY_RUNNING_STATE",
  0x09: "SET_RUNNING_STATE",
  0x0A: "QUERY_STOPPED_STATE",
  0x0B: "SET_STOPPED_STATE",
  0x10: "QUERY_REBOOT",
  0x11: "SET_REBOOT",
  0x12: "QUERY_SHUTDOWN",
  0x13: "SET_SHUTDOWN",
  0x20: "QUERY_WATCHDOG_STATUS",
  0x21: "SET_WATCHDOG_STATUS",
};

const Instruction = defineStructure({
  name: "Watchdog Instruction Entry",
  fields: [
    u8(0, "Watchdog Action", oneOf(ACTIONS)),
    u8(
      1,
      "Instruction Flags",
      bits({
        0: range("Instruction", 7, ["READ_VALUE", "READ_COUNTDOWN", "WRITE_VALUE", "WRITE_COUNTDOWN"]),
        7: "PRESERVE_REGISTER",
      }),
    ),
    reserved(2, 2),
    address(4, "Register Region"),
    u32(16, "Value"),
    u32(20, "Mask"),
  ],
});

export const Wdat = defineTable({
  signature: "WDAT",
  name: "Watchdog Action Table",
  section: "Microsoft Hardware Watchdog Timers Design",
  fields: [
    u32(36, "Watchdog Header Length", decimal),
    u16(40, "PCI Segment"),
    u8(42, "PCI Bus Number"),
    u8(43, "PCI Device Number"),
    u8(44, "PCI Function Number"),
    reserved(45, 3),
    u32(48, "Timer Period", decimal),
    u32(52, "Maximum Count", decimal),
    u32(56, "Minimum Count", decimal),
    u8(60, "Watchdog Flags", bits({ 0: "ENABLED", 7: "STOPPED_IN_SLEEP_STATE" })),
    reserved(61, 3),
    u32(64, "Number Watchdog Instruction Entries", decimal),
  ],
  body: (table) => table.walk(Instruction, { count: table.fields["Number Watchdog Instruction Entries"] }),
});

export const Wddt = defineTable({
  signature: "WDDT",
  name: "Watchdog Descriptor Table",
  section: "Intel ICH Family Watchdog Timer",
  fields: [
    u16(36, "Specification Version"),
    u16(38, "Table Version"),
    u16(40, "PCI Vendor ID"),
    address(42, "Base Address"),
    u16(54, "Timer Max Count", decimal),
    u16(56, "Timer Min Count", decimal),
    u16(58, "Timer Count Period", decimal),
    u16(
      60,
      "Status",
      bits({
        0: "Available",
        1: "Active",
        2: "Owned by the OS",
        11: "User Reset",
        12: "Watchdog Reset",
        13: "Power Fail Reset",
        14: "Unknown Reset",
      }),
    ),
    u16(62, "Capability", bits(["Auto Reset", "Alert Support"])),
  ],
});

export const Wdrt = defineTable({
  signature: "WDRT",
  name: "Watchdog Resource Table",
  section: "Microsoft Watchdog Timer Hardware Requirements 1.01",
  fields: [
    address(36, "Control Register"),
    address(48, "Count Register"),
    u16(60, "PCI Device ID"),
    u16(62, "PCI Vendor ID"),
    u8(64, "PCI Bus Number"),
    u8(65, "PCI Device Number"),
    u8(66, "PCI Function Number"),
    u8(67, "PCI Segment"),
    u16(68, "Max Count", decimal),
    u8(70, "Units", named(["1 s", "100 ms", "10 ms"])),
  ],
});
