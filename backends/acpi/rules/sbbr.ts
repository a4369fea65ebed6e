import { errorRule, FindingLog } from "../engine/findings.ts";
import type { AcpiField, AcpiTable, AcpiValidator } from "../model.ts";
import { HW_REDUCED_ACPI } from "../tables/fadt.ts";
import { GIC_INTERRUPT } from "./devices.ts";
import { versionOf } from "./fadt.ts";
import { demand, type Report } from "./inspection.ts";

const Mandatory = errorRule("sbbr-mandatory");

const ServerRequirement = errorRule("bbr-requirement", "Arm BBR 2.1, SBBR recipe");

const FIRST_TABLES = ["XSDT", "FACP", "DSDT", "APIC", "GTDT", "DBG2", "SPCR"];

const ROOT_TABLES = ["RSDP", "XSDT"];

/** `title` is the specification's name and version, as in `SBBR 1.2`. */
function mandatory(title: string, section: string, aliases: string[], signatures: string[]): AcpiValidator {
  return {
    name: title.toLowerCase().replace(" ", "-"),
    aliases,
    run(tables, { findings, notRun }, { hidesRootTables }) {
      for (const signature of signatures) {
        if (tables.some((table) => table.signature === signature)) continue;
        if (ROOT_TABLES.includes(signature) && hidesRootTables) {
          notRun.push({
            rule: Mandatory.name,
            table: signature,
            reason: `the operating system does not show the ${signature}`,
          });
          continue;
        }
        const [found, wanted] = ["missing", `one, as ${title} makes it mandatory`];
        findings.push({
          severity: Mandatory.severity,
          rule: Mandatory.name,
          message: `The ${signature} table is ${found}; wanted ${wanted}`,
          table: signature,
          offset: 0,
          found,
          wanted,
          section: `Arm ${title}, ${section}`,
        });
      }
    },
  };
}

const sbbr = (version: string, aliases: string[], signatures: string[]) =>
  mandatory(`SBBR ${version}`, "4.2.1", aliases, signatures);

const PSCI_COMPLIANT = 1;

/** The fields that a hardware-reduced machine has no use for lie in these ranges of the FADT. */
const isFixedHardware = ({ offset }: AcpiField) =>
  offset >= 46 && offset <= 108 || offset >= 148 && offset <= 232;

function checkServerTable(table: AcpiTable, report: Report): void {
  const { fields } = table;
  const want = (field: string, holds: unknown, wanted: string) => demand(report, table, field, holds, wanted);
  if (table.signature === "RSDP") {
    want("Revision", fields.Revision as number >= 2, "at least 2");
    want("RsdtAddress", !fields.RsdtAddress, "0");
    want("XsdtAddress", fields.XsdtAddress, "the XSDT's address");
  } else if (table.signature === "FACP") {
    want("Revision", versionOf(table) >= 6, "at least 6");
    want("Flags", (fields.Flags as number) & HW_REDUCED_ACPI, "HW_REDUCED_ACPI set");
    want("ARM_BOOT_ARCH", (fields.ARM_BOOT_ARCH as number) & PSCI_COMPLIANT, "PSCI_COMPLIANT set");
    for (const { name, offset, width } of table.layout.filter(isFixedHardware)) {
      want(
        name,
        !table.bytes.subarray(offset, offset + width).some(Boolean),
        "0 on a hardware-reduced machine",
      );
    }
  } else if (table.signature === "SPCR") {
    want("Revision", fields.Revision as number >= 2, "at least 2");
    want("Interrupt Type", fields["Interrupt Type"] === GIC_INTERRUPT, "0x08 (Arm GIC)");
    want("Global System Interrupt", fields["Global System Interrupt"], "the console's interrupt");
  }
}

const bbrTables = mandatory("BBR 2.1", "SBBR recipe", ["bbr"], ["RSDP", ...FIRST_TABLES, "MCFG", "PPTT"]);

/** The server recipe of Arm's Base Boot Requirements, as the Firmware Test Suite applies it to the tables. */
const bbr: AcpiValidator = {
  ...bbrTables,
  run(tables, report, options) {
    bbrTables.run(tables, report, options);
    for (const table of tables) {
      const log = new FindingLog(table, report.findings);
      checkServerTable(table, (structure, fault) => log.add(ServerRequirement, structure, fault));
    }
  },
};

/** Arm's Server Base Boot Requirements. The numbers are those of EDK2's `acpiview -r`. */
export const SBBR_VALIDATORS = [
  sbbr("1.0", ["0"], FIRST_TABLES),
  sbbr("1.1", ["1"], [...FIRST_TABLES, "MCFG"]),
  sbbr("1.2", ["2", "sbbr"], [...FIRST_TABLES, "MCFG", "PPTT"]),
  bbr,
];
