// The formats and checks that a number in a layout can take.
import { hex, unsignedBytes } from "../../common/bytes.ts";
import { escapeText, type Field, type Format, group, readText, u64, u8, type ValuesOf } from "./fields.ts";
import { Reserved, ReservedValue, type Rule } from "./findings.ts";

type Names = Readonly<Record<number, string>>;

export const decimal = { show: String };

/** Decimal, in a column of a matrix. */
export const column = (width: number): Format => ({ show: (value) => String(value).padStart(width) });

/** Eight bytes that usually spell an ACPI hardware ID. */
export const hardwareId: Format<bigint> = {
  meaning: (value) => escapeText(readText(unsignedBytes(value, 8))),
};

/** A PCI bus, device and function in 16 bits. */
export const pciFunction: Format = {
  meaning: (value) => `${hex(value >> 8).slice(2)}:${hex(value >> 3 & 0x1F).slice(2)}.${value & 7}`,
};

/** Names some values. The others are as good. */
export function named(names: Names): Format {
  return { meaning: (value) => names[value] ?? "" };
}

/** Names every value that is not reserved. */
export function oneOf(names: Names, rule: Rule = ReservedValue): Format {
  return {
    meaning: (value) => names[value] ?? "Reserved",
    check: (value) => value in names ? undefined : { rule, wanted: choices(names) },
  };
}

function choices(names: Names): string {
  const entries = Object.entries(names);
  return entries.length > 6
    ? "a value that is not reserved"
    : entries.map(([value, name]) => `${hex(Number(value))} (${name})`).join(" or ");
}

export function must(rule: Rule, wanted: string, holds: (value: number) => boolean): Format {
  return { check: (value) => holds(value) ? undefined : { rule, wanted } };
}

/** Some bits of a flags field that hold a number or, with `names`, a choice. */
interface BitRange {
  readonly name: string;
  readonly width: number;
  readonly names?: Names;
  readonly rule: Rule;
}

export function range(name: string, width: number, names?: Names, rule = ReservedValue): BitRange {
  return { name, width, names, rule };
}

export const triggerMode = range("Mode", 1, ["Level", "Edge"]);
export const polarity = range("Polarity", 1, ["Active high", "Active low"]);

/** Flags by their first bit. Every bit that is not named is reserved. */
export function bits(flags: Readonly<Record<number, string | BitRange>>): Format {
  const parts = Object.entries(flags).map(([bit, flag]) => ({
    flag,
    shift: Number(bit),
    mask: typeof flag === "string" ? 1 : 2 ** flag.width - 1,
  }));
  const known = parts.reduce((all, { shift, mask }) => all | mask << shift, 0);
  return {
    meaning(value) {
      const words: string[] = [];
      for (const { flag, shift, mask } of parts) {
        const part = value >>> shift & mask;
        if (typeof flag !== "string") {
          words.push(`${flag.name}: ${flag.names ? flag.names[part] ?? "Reserved" : part}`);
        } else if (part) words.push(flag);
      }
      return words.join(", ");
    },
    check(value) {
      if (value & ~known) {
        return { rule: Reserved, wanted: `the reserved bits ${hex((value & ~known) >>> 0)} clear` };
      }
      for (const { flag, shift, mask } of parts) {
        if (typeof flag === "string" || !flag.names || (value >>> shift & mask) in flag.names) continue;
        return { rule: flag.rule, wanted: `${flag.name} ${choices(flag.names)}` };
      }
    },
  };
}

/** Flags of which vendors use more than the public sources name. */
export function openBits(flags: Readonly<Record<number, string | BitRange>>): Format {
  return { meaning: bits(flags).meaning };
}

/** ACPI 6.5, 5.2.3.2. */
const GENERIC_ADDRESS = [
  u8(
    0,
    "Address Space ID",
    named({
      0x00: "System Memory",
      0x01: "System I/O",
      0x02: "PCI Configuration",
      0x03: "Embedded Controller",
      0x04: "SMBus",
      0x05: "System CMOS",
      0x06: "PCI BAR Target",
      0x07: "IPMI",
      0x08: "General Purpose I/O",
      0x09: "Generic Serial Bus",
      0x0A: "Platform Communications Channel",
      0x0B: "Platform Runtime Mechanism",
      0x7F: "Functional Fixed Hardware",
    }),
  ),
  u8(1, "Register Bit Width", decimal),
  u8(2, "Register Bit Offset", decimal),
  u8(3, "Access Size", oneOf(["Undefined", "Byte", "Word", "DWord", "QWord"])),
  u64(4, "Address"),
] as const satisfies Field[];

export type GenericAddress = ValuesOf<typeof GENERIC_ADDRESS>;

export const AddressSpace = { Memory: 0x00, Io: 0x01, FixedHardware: 0x7F } as const;

/** A Generic Address Structure. */
export function address<Name extends string>(offset: number, name: Name) {
  return group(offset, name, GENERIC_ADDRESS);
}
