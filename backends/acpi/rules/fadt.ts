// The FADT and the tables that lead to it, as Linux checks them at boot (ACPICA's tbfadt.c) and as EDK2 does.
import { hex } from "../../common/bytes.ts";
import { count } from "../../common/text.ts";
import { errorRule, fieldFault, warningRule } from "../engine/findings.ts";
import type { GenericAddress } from "../engine/formats.ts";
import type { AcpiTable } from "../model.ts";
import { Fadt, HW_REDUCED_ACPI } from "../tables/fadt.ts";
import { Dsdt, Rsdp, Xsdt } from "../tables/root.ts";
import { defineInspection, demand } from "./inspection.ts";

/** A block of registers: its 32-bit address field, its length field, and the width that its registers have. */
const BLOCKS = [
  { name: "PM1a_EVT_BLK", length: "PM1_EVT_LEN", bits: 32, need: "required" },
  { name: "PM1b_EVT_BLK", length: "PM1_EVT_LEN", bits: 32 },
  { name: "PM1a_CNT_BLK", length: "PM1_CNT_LEN", bits: 16, need: "required" },
  { name: "PM1b_CNT_BLK", length: "PM1_CNT_LEN", bits: 16 },
  { name: "PM2_CNT_BLK", length: "PM2_CNT_LEN", bits: 8, need: "paired" },
  { name: "PM_TMR_BLK", length: "PM_TMR_LEN", bits: 32, need: "paired" },
  { name: "GPE0_BLK", length: "GPE0_BLK_LEN", need: "paired" },
  { name: "GPE1_BLK", length: "GPE1_BLK_LEN", need: "paired" },
];

const LONGEST_FADT = 276;

/** A hardware-reduced machine has none, and the OS does not look. */
function blocksOf({ fields }: AcpiTable) {
  return (fields.Flags as number) & HW_REDUCED_ACPI ? [] : BLOCKS.map((block) => {
    const wide = fields[`X_${block.name}`] as GenericAddress | undefined;
    const narrow = BigInt(fields[block.name] as number);
    return {
      ...block,
      narrow,
      wide: wide?.Address ? wide : undefined,
      bytes: fields[block.length] as number,
    };
  });
}

const addresses = defineInspection({
  rule: warningRule("fadt-address-mismatch"),
  table: Fadt,
  run(fadt, report) {
    const pairs = [
      ...(["FIRMWARE_CTRL", "DSDT"] as const).map((name) => ({
        name,
        narrow: BigInt(fadt.fields[name]),
        wide: fadt.fields[`X_${name}`],
      })),
      ...blocksOf(fadt).map(({ name, narrow, wide }) => ({ name, narrow, wide: wide?.Address })),
    ];
    for (const { name, narrow, wide } of pairs) {
      if (narrow && wide) {
        demand(report, fadt, name, narrow === wide, `0, or the address in X_${name}, ${hex(wide)}`);
      }
    }
  },
});

const widths = defineInspection({
  rule: warningRule("fadt-block-width"),
  table: Fadt,
  run(fadt, report) {
    for (const { name, length, bits, narrow, wide, bytes } of blocksOf(fadt)) {
      const width = wide?.["Register Bit Width"];
      const want = (wanted: string) =>
        report(fadt, { ...fieldFault(fadt, `X_${name}`, wanted), found: `${width} bits wide` });
      // A width past 255 bits cannot be stated, and 0 states none.
      if (width && bytes > 0 && 8 * bytes <= 255 && width !== 8 * bytes) {
        want(`${8 * bytes}, as ${length} says ${count(bytes, "byte")}`);
      } else if (bits && width !== undefined && width !== bits) want(`${bits}, the width of its registers`);
      else if (bits && !wide && narrow && bytes) {
        demand(report, fadt, length, 8 * bytes === bits, `${bits / 8} for ${name}`);
      }
    }
  },
});

const requiredBlocks = defineInspection({
  rule: errorRule("fadt-required-block"),
  table: Fadt,
  run(fadt, report) {
    for (const { name, length, need, narrow, wide, bytes } of blocksOf(fadt)) {
      if (need !== "required") continue;
      if (narrow || wide) demand(report, fadt, length, bytes, `the length of ${name}`);
      else {report(
          fadt,
          fieldFault(fadt, name, `an address here or in X_${name}, as HW_REDUCED_ACPI is clear`),
        );}
    }
  },
});

const optionalBlocks = defineInspection({
  rule: warningRule("fadt-optional-block"),
  table: Fadt,
  run(fadt, report) {
    for (const { name, length, need, narrow, wide, bytes } of blocksOf(fadt)) {
      if (need !== "paired") continue;
      if (narrow || wide) demand(report, fadt, length, bytes, `the length of ${name}, which has an address`);
      else demand(report, fadt, length, !bytes, `0, as ${name} has no address`);
    }
  },
});

const tooLong = defineInspection({
  rule: warningRule("fadt-length"),
  table: Fadt,
  run: (fadt, report) =>
    demand(
      report,
      fadt,
      "Length",
      fadt.length <= LONGEST_FADT,
      `at most ${LONGEST_FADT}, as the OS reads no more`,
    ),
});

/** Only a warning, since a table from a firmware's build gets its pointers at boot. */
const pointers = defineInspection({
  rule: warningRule("fadt-pointer"),
  table: Fadt,
  run(fadt, report) {
    const { fields } = fadt;
    demand(report, fadt, "DSDT", fields.DSDT || fields.X_DSDT, "the DSDT's address here or in X_DSDT");
    const hasFacs = fields.FIRMWARE_CTRL || fields.X_FIRMWARE_CTRL;
    demand(
      report,
      fadt,
      "FIRMWARE_CTRL",
      hasFacs || fields.Flags & HW_REDUCED_ACPI,
      "the FACS's address here or in X_FIRMWARE_CTRL",
    );
  },
});

const onArm = defineInspection({
  rule: warningRule("fadt-arm"),
  table: Fadt,
  on: "arm",
  run(fadt, report) {
    for (const name of ["FIRMWARE_CTRL", "X_FIRMWARE_CTRL"] as const) {
      demand(report, fadt, name, !fadt.fields[name], "0 on Arm");
    }
    demand(
      report,
      fadt,
      "Revision",
      versionOf(fadt) >= 5.1,
      "version 5.1 or later, the first that describes 64-bit Arm",
    );
  },
});

/** The FADT's version as a number such as 6.5. */
export function versionOf({ fields }: AcpiTable): number {
  return (fields.Revision as number) + ((fields["FADT Minor Version"] as number | undefined ?? 0) & 0xF) / 10;
}

const sameModel = defineInspection({
  rule: errorRule("xsdt-fadt"),
  table: Xsdt,
  against: Fadt,
  run(xsdt, report, fadt) {
    const model = fadt.fields["OEM Table ID"];
    demand(
      report,
      xsdt,
      "OEM Table ID",
      xsdt.fields["OEM Table ID"] === model,
      `the FADT's, ${fieldFault(fadt, "OEM Table ID", "").found}`,
    );
  },
});

const entries = defineInspection({
  rule: errorRule("xsdt-entry"),
  table: Xsdt,
  run: (xsdt, report) =>
    xsdt.structures.forEach((entry) =>
      demand(report, entry, "Address", entry.fields.Address, "a table's address")
    ),
});

const rootPointer = defineInspection({
  rule: warningRule("rsdp-xsdt"),
  table: Rsdp,
  run: (rsdp, report) => demand(report, rsdp, "XsdtAddress", rsdp.fields.XsdtAddress, "the XSDT's address"),
});

const rootPointerOnArm = defineInspection({
  rule: warningRule("rsdp-arm"),
  table: Rsdp,
  on: "arm",
  run: (rsdp, report) => demand(report, rsdp, "RsdtAddress", !rsdp.fields.RsdtAddress, "0 on Arm"),
});

const wideIntegers = defineInspection({
  rule: warningRule("dsdt-arm"),
  table: Dsdt,
  on: "arm",
  run: (dsdt, report) =>
    demand(
      report,
      dsdt,
      "Revision",
      dsdt.fields.Revision >= 2,
      "at least 2, as below that integers have 32 bits",
    ),
});

export const FADT_CHECKS = [
  addresses,
  widths,
  requiredBlocks,
  optionalBlocks,
  tooLong,
  pointers,
  onArm,
  sameModel,
  entries,
  rootPointer,
  rootPointerOnArm,
  wideIntegers,
];
