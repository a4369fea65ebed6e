import { errorRule, FindingLog, warningRule } from "../engine/findings.ts";
import { architectureOf } from "../machine.ts";
import type { AcpiArchitecture, AcpiReport, AcpiStructure, AcpiTable, AcpiValidator } from "../model.ts";
import { Madt } from "../tables/madt.ts";
import { Pairing } from "../variants.ts";
import type { Inspection } from "./inspection.ts";
import { IO_CHECKS } from "./io.ts";
import { MPAM_CHECKS } from "./mpam.ts";
import { NUMA_CHECKS } from "./numa.ts";
import { PROCESSOR_CHECKS } from "./processors.ts";

const ForeignStructure = errorRule("architecture");
const ForeignTable = warningRule("table-architecture");

const CHECKS: readonly Inspection[] = [...PROCESSOR_CHECKS, ...NUMA_CHECKS, ...IO_CHECKS, ...MPAM_CHECKS];

export const standardValidator: AcpiValidator = {
  name: "standard",
  run(tables, report, options) {
    const pairing = new Pairing(tables);
    for (const table of tables) {
      for (const finding of table.findings) report.findings.push(finding);
      const madt = pairing.partnerOf(table, Madt.signature);
      const architecture = options.architecture ?? architectureOf(typeof madt === "string" ? table : madt);
      if (architecture) checkArchitecture(table, architecture, new FindingLog(table, report.findings));
      for (const inspection of CHECKS) {
        if (inspection.table.signature === table.signature) inspect(inspection, table, pairing, report);
      }
    }
  },
};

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
