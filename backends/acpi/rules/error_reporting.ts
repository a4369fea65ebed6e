// The AEST, the EINJ and the HEST.
import { hex } from "../../common/bytes.ts";
import { errorRule, warningRule } from "../engine/findings.ts";
import { AddressSpace, type GenericAddress } from "../engine/formats.ts";
import { Aest } from "../tables/aest.ts";
import { Einj } from "../tables/error_instructions.ts";
import { Hest } from "../tables/hest.ts";
import { defineInspection, demand } from "./inspection.ts";

const GLOBAL_OR_SHARED = 3;

const sharedNodes = defineInspection({
  rule: warningRule("aest-processor-id"),
  table: Aest,
  run(aest, report) {
    for (const node of aest.structures.filter(({ type }) => type === 0)) {
      const processor = node.fields["Node-specific Data"] as Record<string, number> | undefined;
      if (!processor?.["ACPI Processor ID"] || !(processor.Flags & GLOBAL_OR_SHARED)) continue;
      report(node, {
        subject: "ACPI Processor ID",
        found: hex(processor["ACPI Processor ID"]),
        wanted: "0 in a global or shared node",
      });
    }
  },
});

const injectionRegisters = defineInspection({
  rule: errorRule("einj-register"),
  table: Einj,
  run(einj, report) {
    for (const entry of einj.structures) {
      const space = (entry.fields["Register Region"] as GenericAddress | undefined)?.["Address Space ID"];
      demand(
        report,
        entry,
        "Register Region",
        space === AddressSpace.Memory || space === AddressSpace.Io,
        "one in system memory or I/O",
      );
    }
  },
});

const FIRST_VERSION_2_ACTION = 0x10, TRIGGER_ERROR = 0xFF, FLUSH_CACHELINE = 5;

const injectionLayout = defineInspection({
  rule: warningRule("einj-layout"),
  table: Einj,
  run(einj, report) {
    const { fields } = einj;
    demand(report, einj, "Injection Header Size", fields["Injection Header Size"] === 12, "12");
    demand(report, einj, "Injection Entry Count", fields["Injection Entry Count"], "at least 1");
    for (const entry of einj.structures) {
      const { "Injection Action": action, Instruction: instruction } = entry.fields as Record<string, number>;
      const isTooNew = fields.Revision < 2 && action >> 1 === FIRST_VERSION_2_ACTION >> 1;
      demand(
        report,
        entry,
        "Injection Action",
        action !== TRIGGER_ERROR && !isTooNew,
        "an action of this table and revision",
      );
      demand(report, entry, "Instruction", instruction !== FLUSH_CACHELINE, "one that ACPI defines");
    }
  },
});

const Source = { FirmwareFirst: 1, Global: 2, GhesAssist: 4 };
const MACHINE_CHECK_EXCEPTION = 0, MACHINE_CHECKS = [MACHINE_CHECK_EXCEPTION, 1, 11], PCI_EXPRESS = [6, 7, 8];
/** From this type on, sources have a length and may come in any order. */
const FIRST_UNSORTED_TYPE = 12;

const sourceFlags = defineInspection({
  rule: warningRule("hest-flags"),
  table: Hest,
  run(hest, report) {
    for (const source of hest.structures) {
      const flags = source.fields.Flags as number;
      const want = (holds: unknown, wanted: string) => demand(report, source, "Flags", holds, wanted);
      if (PCI_EXPRESS.includes(source.type)) {
        want(!(flags & Source.GhesAssist), "GHES_ASSIST clear on a PCI Express source");
      }
      if (!MACHINE_CHECKS.includes(source.type)) continue;
      want(!(flags & Source.Global), "GLOBAL clear on a machine check source");
      want(
        !(flags & Source.FirmwareFirst && flags & Source.GhesAssist),
        "GHES_ASSIST clear, as FIRMWARE_FIRST is set",
      );
    }
  },
});

const records = defineInspection({
  rule: warningRule("hest-records"),
  table: Hest,
  run(hest, report) {
    for (const source of hest.structures.filter(({ type }) => type !== MACHINE_CHECK_EXCEPTION)) {
      for (const field of ["Number of Records To Pre-allocate", "Max Sections Per Record"]) {
        demand(report, source, field, source.fields[field], "at least 1");
      }
    }
  },
});

const order = defineInspection({
  rule: warningRule("hest-order"),
  table: Hest,
  run(hest, report) {
    // Revision 1 asked for no order.
    if (hest.fields.Revision < 2) return;
    hest.structures.forEach((source, index) => {
      const before = Math.min(hest.structures[index - 1]?.type ?? 0, FIRST_UNSORTED_TYPE);
      demand(
        report,
        source,
        "Type",
        source.type >= before,
        `at least ${hex(before)}, as sources are sorted by type`,
      );
    });
  },
});

export const ERROR_REPORTING_CHECKS = [
  sharedNodes,
  injectionRegisters,
  injectionLayout,
  sourceFlags,
  records,
  order,
];
