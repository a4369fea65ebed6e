import { errorRule, FindingLog, warningRule } from "../engine/findings.ts";
import { architectureOf } from "../machine.ts";
import type { AcpiArchitecture, AcpiReport, AcpiStructure, AcpiTable, AcpiValidator } from "../model.ts";
import { Madt } from "../tables/madt.ts";
import { Pairing } from "../variants.ts";
import { CACHE_CHECKS } from "./caches.ts";
import { DEVICE_CHECKS } from "./devices.ts";
import { ERROR_REPORTING_CHECKS } from "./error_reporting.ts";
import { FADT_CHECKS } from "./fadt.ts";
import type { Inspection } from "./inspection.ts";
import { INTERRUPT_CHECKS } from "./interrupts.ts";
import { IO_CHECKS } from "./io.ts";
import { MPAM_CHECKS } from "./mpam.ts";
import { NUMA_CHECKS } from "./numa.ts";
import { PROCESSOR_CHECKS } from "./processors.ts";

const ForeignStructure = errorRule("architecture");
const SeveralMadts = warningRule("madt-repeated");
const ForeignTable = warningRule("table-architecture");

const CHECKS: readonly Inspection[] = [
  ...FADT_CHECKS,
  ...PROCESSOR_CHECKS,
  ...INTERRUPT_CHECKS,
  ...CACHE_CHECKS,
  ...NUMA_CHECKS,
  ...IO_CHECKS,
  ...DEVICE_CHECKS,
  ...ERROR_REPORTING_CHECKS,
  ...MPAM_CHECKS,
];
const CHECKS_BY_SIGNATURE = Map.groupBy(CHECKS, ({ table }) => table.signature);

export const standardValidator: AcpiValidator = {
  name: "standard",
  run(tables, report, options) {
    const pairing = new Pairing(tables);
    for (const table of tables) {
      for (const finding of table.findings) report.findings.push(finding);
      const madt = pairing.partnerOf(table, Madt.signature);
      const architecture = options.architecture ?? architectureOf(typeof madt === "string" ? table : madt);
      if (architecture) checkArchitecture(table, architecture, new FindingLog(table, report.findings));
      for (const inspection of CHECKS_BY_SIGNATURE.get(table.signature) ?? []) {
        if ((inspection.on ?? architecture) === architecture) inspect(inspection, table, pairing, report);
        else if (!architecture) {
          report.notRun.push({
            rule: inspection.rule.name,
            table: table.signature,
            reason: "the architecture is not known; give --arch",
          });
        }
      }
    }
    checkOneMadt(tables, report);
  },
};

/** Files in a folder may be variants, but one dump is one machine. */
function checkOneMadt(tables: readonly AcpiTable[], { findings }: AcpiReport): void {
  const madts = tables.filter(({ signature }) => signature === Madt.signature);
  for (const all of Map.groupBy(madts, ({ source }) => source).values()) {
    if (all.length < 2) continue;
    const fault = {
      subject: "The number of MADTs",
      found: `${all.length}`,
      wanted: "1, as Linux reads only one",
    };
    new FindingLog(all[1], findings).add(SeveralMadts, all[1], fault);
  }
}

function checkArchitecture(table: AcpiTable, architecture: AcpiArchitecture, log: FindingLog): void {
  const check = (structure: AcpiStructure) => {
    if (!structure.architectures || structure.architectures.includes(architecture)) return;
    log.add(structure === table ? ForeignTable : ForeignStructure, structure, {
      subject: structure === table ? "The table" : "The structure",
      found: `for ${structure.architectures.join(" or ")}`,
      wanted: `one that is valid on the architecture, ${architecture}`,
    });
  };
  check(table);
  table.structures.forEach(check);
}

function inspect(
  inspection: Inspection,
  table: AcpiTable,
  pairing: Pairing,
  { findings, notRun }: AcpiReport,
): void {
  // What a broken table hides would pass for missing.
  const other = table.isComplete
    ? pairing.partnerOf(table, (inspection.against ?? inspection.table).signature)
    : `the ${table.signature} table cannot be read to its end`;
  if (typeof other === "string") {
    notRun.push({ rule: inspection.rule.name, table: table.signature, reason: other });
    return;
  }
  const logs = new Map([table, other].map((each) => [each, new FindingLog(each, findings)]));
  inspection.run(table, (structure, fault, place = table) => {
    const related = inspection.against && (place === table ? other : table).signature;
    logs.get(place)!.add(inspection.rule, structure, { ...fault, related });
  }, other);
}
