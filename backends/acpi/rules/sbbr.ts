import { errorRule } from "../engine/findings.ts";
import type { AcpiValidator } from "../model.ts";

const Mandatory = errorRule("sbbr-mandatory");

const FIRST_TABLES = ["XSDT", "FACP", "DSDT", "APIC", "GTDT", "DBG2", "SPCR"];

function sbbr(version: string, aliases: string[], signatures: string[]): AcpiValidator {
  return {
    name: `sbbr-${version}`,
    aliases,
    run(tables, { findings, notRun }, { hidesRootTables }) {
      for (const signature of signatures) {
        if (tables.some((table) => table.signature === signature)) continue;
        if (signature === "XSDT" && hidesRootTables) {
          notRun.push({
            rule: Mandatory.name,
            table: signature,
            reason: "the operating system does not show the XSDT",
          });
          continue;
        }
        const [found, wanted] = ["missing", `one, as SBBR ${version} makes it mandatory`];
        findings.push({
          severity: Mandatory.severity,
          rule: Mandatory.name,
          message: `The ${signature} table is ${found}; wanted ${wanted}`,
          table: signature,
          offset: 0,
          found,
          wanted,
          section: `Arm SBBR ${version}, 4.2.1`,
        });
      }
    },
  };
}

/** Arm's Server Base Boot Requirements. The numbers are those of EDK2's `acpiview -r`. */
export const SBBR_VALIDATORS = [
  sbbr("1.0", ["0"], FIRST_TABLES),
  sbbr("1.1", ["1"], [...FIRST_TABLES, "MCFG"]),
  sbbr("1.2", ["2", "sbbr"], [...FIRST_TABLES, "MCFG", "PPTT"]),
];
