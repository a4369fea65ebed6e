// The tables of single devices and channels: DBG2, SPCR, HPET and PCCT.
import { errorRule, warningRule } from "../engine/findings.ts";
import { AddressSpace, type GenericAddress } from "../engine/formats.ts";
import type { AcpiTable } from "../model.ts";
import { Dbg2 } from "../tables/dbg2.ts";
import { Hpet } from "../tables/hpet.ts";
import { Pcct } from "../tables/pcct.ts";
import { Spcr } from "../tables/spcr.ts";
import { defineInspection, demand } from "./inspection.ts";

const NO_DEVICE = 'at least 2: a device without a name has "."';

const debugPortNames = defineInspection({
  rule: errorRule("dbg2-namespace"),
  table: Dbg2,
  run(dbg2, report) {
    for (const port of dbg2.structures) {
      demand(
        report,
        port,
        "NamespaceStringLength",
        port.fields.NamespaceStringLength as number >= 2,
        NO_DEVICE,
      );
    }
  },
});

const consoleName = defineInspection({
  rule: errorRule("spcr-namespace"),
  table: Spcr,
  run: (spcr: AcpiTable, report) =>
    demand(
      report,
      spcr,
      "NamespaceStringLength",
      spcr.fields.NamespaceStringLength as number >= 2,
      NO_DEVICE,
    ),
});

export const GIC_INTERRUPT = 8;

/** Only a warning, since the SPCR allows a console without an interrupt. */
const consoleOnArm = defineInspection({
  rule: warningRule("spcr-arm"),
  table: Spcr,
  on: "arm",
  run(spcr, report) {
    demand(
      report,
      spcr,
      "Interrupt Type",
      spcr.fields["Interrupt Type"] === GIC_INTERRUPT,
      "0x08 (Arm GIC) on Arm",
    );
    demand(report, spcr, "IRQ", !spcr.fields.IRQ, "0 on Arm");
  },
});

const timer = defineInspection({
  rule: warningRule("hpet-block"),
  table: Hpet,
  run(hpet, report) {
    const { "Event Timer Block ID": id, "Base Address": base } = hpet.fields;
    demand(report, hpet, "Event Timer Block ID", id & 0xFF, "a Hardware Rev ID other than 0");
    demand(
      report,
      hpet,
      "Base Address",
      base.Address && base["Address Space ID"] === AddressSpace.Memory,
      "an address in system memory",
    );
  },
});

const Subspace = { Generic: 0, Initiator: 3, Responder: 4, Registers: 5 };
const MAX_SUBSPACES = 256;

const channels = defineInspection({
  rule: errorRule("pcct-subspace"),
  table: Pcct,
  run(pcct, report) {
    for (const subspace of pcct.structures) {
      const isExtended = subspace.type === Subspace.Initiator || subspace.type === Subspace.Responder;
      const least = isExtended ? 16 : 9;
      demand(
        report,
        subspace,
        "Memory Length",
        subspace.fields["Memory Length"] as number >= least,
        `at least ${least}, to hold the header`,
      );
    }
    const hasResponder = pcct.structures.some(({ type }) => type === Subspace.Responder);
    demand(
      report,
      pcct,
      "Flags",
      !hasResponder || pcct.fields.Flags & 1,
      "Platform Interrupt set, as there is a responder subspace",
    );
    if (pcct.structures.length <= MAX_SUBSPACES) return;
    report(pcct.structures[MAX_SUBSPACES], {
      subject: "The number of subspaces",
      found: `${pcct.structures.length}`,
      wanted: `at most ${MAX_SUBSPACES}`,
    });
  },
});

/** Each register of each subspace, with its address space. */
function* registersOf(pcct: AcpiTable) {
  for (const subspace of pcct.structures) {
    for (const { name } of subspace.layout.filter(({ parts }) => parts)) {
      yield { subspace, name, space: (subspace.fields[name] as GenericAddress)["Address Space ID"] };
    }
  }
}

const channelRegisters = defineInspection({
  rule: errorRule("pcct-register"),
  table: Pcct,
  run(pcct, report) {
    for (const { subspace, name, space } of registersOf(pcct)) {
      const mayBeFixed = subspace.type !== Subspace.Generic && subspace.type !== Subspace.Registers;
      const holds = space <= AddressSpace.Io || mayBeFixed && space === AddressSpace.FixedHardware;
      demand(
        report,
        subspace,
        name,
        holds,
        `one in system memory${mayBeFixed ? ", fixed hardware" : ""} or I/O`,
      );
    }
  },
});

const channelRegistersOnArm = defineInspection({
  rule: errorRule("pcct-arm"),
  table: Pcct,
  on: "arm",
  run(pcct, report) {
    for (const { subspace, name, space } of registersOf(pcct)) {
      demand(report, subspace, name, space !== AddressSpace.Io, "no I/O port, as Arm has none");
    }
  },
});

export const DEVICE_CHECKS = [
  debugPortNames,
  consoleName,
  consoleOnArm,
  timer,
  channels,
  channelRegisters,
  channelRegistersOnArm,
];
