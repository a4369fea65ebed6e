// The MADT's interrupt controllers, and the IVRS's view of them, as Linux checks them at boot and as EDK2 does.
import { hex } from "../../common/bytes.ts";
import { isA, structuresOf } from "../engine/definitions.ts";
import { errorRule, fieldFault, labelOf, warningRule } from "../engine/findings.ts";
import { processorsOf } from "../machine.ts";
import type { AcpiStructure, AcpiTable } from "../model.ts";
import { AcpiDevice, HARDWARE_BLOCKS, IO_APIC_VARIETY, Ivrs, SpecialDevice } from "../tables/ivrs.ts";
import { Gicc, Gicd, InterruptOverride, IoApic, LocalApicNmi, LocalX2ApicNmi, Madt } from "../tables/madt.ts";
import { defineInspection, demand, reportRepeats } from "./inspection.ts";

const LEGACY_IRQS = 16;
const MPIDR_AFFINITY = 0xFF00FFFFFFn;
const STANDARD_SPE_INTERRUPT = 21;
const GIC_VERSION_5 = 5;
/** 00:14.0 */
const SOUTHBRIDGE = 0xA0;

const someProcessor = defineInspection({
  rule: errorRule("madt-no-processor"),
  table: Madt,
  run(madt, report) {
    if (processorsOf(madt).some(({ isEnabled }) => isEnabled)) return;
    report(madt, { subject: "The number of enabled processors", found: "0", wanted: "at least 1" });
  },
});

const someIoApic = defineInspection({
  rule: warningRule("madt-no-io-apic"),
  table: Madt,
  on: "x86",
  run(madt, report) {
    if (structuresOf(madt, IoApic).length > 0) return;
    report(madt, {
      subject: "The number of I/O APICs",
      found: "0",
      wanted: "at least 1, or Linux uses the 8259",
    });
  },
});

const ioApics = defineInspection({
  rule: errorRule("madt-io-apic"),
  table: Madt,
  run(madt, report) {
    const all = structuresOf(madt, IoApic);
    for (const each of all) {
      demand(report, each, "I/O APIC Address", each.fields["I/O APIC Address"], "its registers' address");
    }
    const mapped = all.filter(({ fields }) => fields["I/O APIC Address"]);
    for (const field of ["I/O APIC Address", "Global System Interrupt Base"]) {
      reportRepeats(mapped.map((structure) => ({ structure, field })), report);
    }
  },
});

const overrides = defineInspection({
  rule: warningRule("madt-override"),
  table: Madt,
  run(madt, report) {
    const bases = structuresOf(madt, IoApic).map(({ fields }) => fields["Global System Interrupt Base"]);
    const lowest = bases.reduce((a, b) => Math.min(a, b), bases[0] ?? 0);
    for (const override of structuresOf(madt, InterruptOverride)) {
      const { Source: source, "Global System Interrupt": interrupt } = override.fields;
      // An SCI above the legacy interrupts is given its polarity by an override to itself.
      demand(
        report,
        override,
        "Source",
        source < LEGACY_IRQS || source === interrupt,
        "an ISA interrupt, below 16",
      );
      demand(
        report,
        override,
        "Global System Interrupt",
        interrupt >= lowest,
        `one that an I/O APIC has, from ${hex(lowest)}`,
      );
    }
  },
});

const nmiPins = defineInspection({
  rule: warningRule("madt-nmi-pin"),
  table: Madt,
  run(madt, report) {
    const pins = [
      ...structuresOf(madt, LocalApicNmi).map((nmi) => [nmi, "Local APIC LINT#"] as const),
      ...structuresOf(madt, LocalX2ApicNmi).map((nmi) => [nmi, "Local x2APIC LINT#"] as const),
    ];
    for (const [nmi, field] of pins) {
      demand(
        report,
        nmi,
        field,
        (nmi as AcpiStructure).fields[field] === 1,
        "1, the pin on which Linux expects the NMI",
      );
    }
  },
});

const affinities = defineInspection({
  rule: errorRule("madt-mpidr"),
  table: Madt,
  run(madt, report) {
    for (const { structure, id = 0n, isUsable } of processorsOf(madt)) {
      if (isUsable && isA(structure, Gicc)) {
        demand(report, structure, "MPIDR", !(id & ~MPIDR_AFFINITY), "only the affinity bits, 0-23 and 32-39");
      }
    }
  },
});

const giccLengths = defineInspection({
  rule: warningRule("madt-gicc-length"),
  table: Madt,
  run(madt, report) {
    for (const gicc of structuresOf(madt, Gicc)) {
      demand(report, gicc, "Length", "MPIDR" in gicc.fields, "at least 76, as Linux needs the MPIDR");
    }
  },
});

const isPrivateInterrupt = (id: number) => id >= 16 && id <= 31 || id >= 1056 && id <= 1119;

/** GICv5 numbers its private interrupts otherwise. */
function numberedByRange(madt: AcpiTable) {
  const isV5 = structuresOf(madt, Gicd).some(({ fields }) => fields["GIC Version"] >= GIC_VERSION_5);
  return isV5 ? [] : structuresOf(madt, Gicc).filter(({ fields }) => !fields["IRS ID"] && !fields.IAFFID);
}

const privateInterrupts = defineInspection({
  rule: errorRule("madt-ppi"),
  table: Madt,
  run(madt, report) {
    for (const gicc of numberedByRange(madt)) {
      for (const field of ["SPE Overflow Interrupt", "TRBE Interrupt"] as const) {
        const id = gicc.fields[field];
        demand(report, gicc, field, !id || isPrivateInterrupt(id), "0 or a PPI: 16 to 31, or 1056 to 1119");
      }
    }
  },
});

const speInterrupt = defineInspection({
  rule: warningRule("madt-spe-number"),
  table: Madt,
  run(madt, report) {
    for (const gicc of numberedByRange(madt)) {
      const id = gicc.fields["SPE Overflow Interrupt"] ?? 0;
      demand(
        report,
        gicc,
        "SPE Overflow Interrupt",
        !isPrivateInterrupt(id) || id === STANDARD_SPE_INTERRUPT,
        "0x0015, as SBSA recommends",
      );
    }
  },
});

/** Linux reads only the blocks of the newest type that it knows. */
function newestBlocks(ivrs: AcpiTable): AcpiStructure[] {
  const blocks = structuresOf(ivrs, ...HARDWARE_BLOCKS);
  const newest = blocks.reduce((highest, { type }) => Math.max(highest, type), 0);
  return blocks.filter(({ type }) => type === newest);
}

const remappedIoApics = defineInspection({
  rule: warningRule("ivrs-io-apic"),
  table: Ivrs,
  against: Madt,
  run(ivrs, report, madt) {
    const listed = newestBlocks(ivrs).flatMap((block) => structuresOf(block, SpecialDevice))
      .filter(({ fields }) => fields.Variety === IO_APIC_VARIETY);
    const deviceOf = new Map(listed.map(({ fields }) => [fields.Handle, fields["Source Device ID"]]));
    const ids = structuresOf(madt, IoApic).map(({ fields }) => fields["I/O APIC ID"]);
    const wanted = "a Special Device entry, or Linux turns interrupt remapping off";
    const missing = ids.filter((id) => !deviceOf.has(id));
    for (const id of missing) {
      report(ivrs, { subject: `The MADT's I/O APIC ${hex(id)}`, found: "not listed", wanted });
    }
    if (missing.length > 0 || ids.length === 0 || ids.some((id) => deviceOf.get(id) === SOUTHBRIDGE)) return;
    report(ivrs, { subject: "The southbridge's I/O APIC, at 00:14.0,", found: "not listed", wanted });
  },
});

const acpiDevices = defineInspection({
  rule: errorRule("ivrs-entry-type"),
  table: Ivrs,
  run(ivrs, report) {
    for (const block of structuresOf(ivrs, HARDWARE_BLOCKS[0], HARDWARE_BLOCKS[1])) {
      for (const device of structuresOf(block, AcpiDevice)) {
        report(device, fieldFault(device, "Type", "an ACPI device only in a block of type 0x40"));
      }
    }
  },
});

const features = defineInspection({
  rule: warningRule("ivrs-features"),
  table: Ivrs,
  run(ivrs, report) {
    const [first, ...others] = newestBlocks(ivrs);
    for (const field of ["EFR Register Image", "EFR Register Image 2"]) {
      for (const block of others) {
        demand(
          report,
          block,
          field,
          block.fields[field] === first.fields[field],
          `the same as in ${labelOf(first)}`,
        );
      }
    }
  },
});

export const INTERRUPT_CHECKS = [
  someProcessor,
  someIoApic,
  ioApics,
  overrides,
  nmiPins,
  affinities,
  giccLengths,
  privateInterrupts,
  speInterrupt,
  remappedIoApics,
  acpiDevices,
  features,
];
