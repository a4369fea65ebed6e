import { defineTable, type TableDefinition } from "../engine/definitions.ts";
import { Aest } from "./aest.ts";
import { Cdit, Crat, Vfct } from "./amd.ts";
import { Apmt } from "./apmt.ts";
import { Asf } from "./asf.ts";
import { Bgrt } from "./bgrt.ts";
import { Cedt } from "./cedt.ts";
import { Dbg2 } from "./dbg2.ts";
import { Dmar } from "./dmar.ts";
import { Einj, Erst } from "./error_instructions.ts";
import { Facs, Fadt } from "./fadt.ts";
import { Fpdt } from "./fpdt.ts";
import { Gtdt } from "./gtdt.ts";
import { Hest } from "./hest.ts";
import { Hmat } from "./hmat.ts";
import { Hpet } from "./hpet.ts";
import { Iort } from "./iort.ts";
import { Ivrs } from "./ivrs.ts";
import { Msdm, Slic } from "./licensing.ts";
import { Lpit } from "./lpit.ts";
import { Madt } from "./madt.ts";
import { Mcfg } from "./mcfg.ts";
import { Mpam } from "./mpam.ts";
import { Msct } from "./msct.ts";
import { Nfit } from "./nfit.ts";
import { Nhlt } from "./nhlt.ts";
import { Pcct } from "./pcct.ts";
import { Phat } from "./phat.ts";
import { Pptt } from "./pptt.ts";
import { Ras2 } from "./ras2.ts";
import { Rhct } from "./rhct.ts";
import { Rimt } from "./rimt.ts";
import { Dsdt, Rsdp, Rsdt, Ssdt, Xsdt } from "./root.ts";
import { Sdev } from "./sdev.ts";
import { Slit } from "./slit.ts";
import { Agdi, Bert, Boot, Ccel, Dbgp, Ecdt, Rasf, Sbst, Spmi, Waet, Wpbt } from "./small_tables.ts";
import { Spcr } from "./spcr.ts";
import { Srat } from "./srat.ts";
import { Tcpa } from "./tcpa.ts";
import { Tpm2 } from "./tpm2.ts";
import { Uefi } from "./uefi.ts";
import { Viot } from "./viot.ts";
import { Wdat, Wddt, Wdrt } from "./watchdogs.ts";
import { Wsmt } from "./wsmt.ts";

export const TABLES: readonly TableDefinition[] = [
  Aest,
  Agdi,
  Apmt,
  Asf,
  Bert,
  Bgrt,
  Boot,
  Ccel,
  Cdit,
  Cedt,
  Crat,
  Dbg2,
  Dbgp,
  Dmar,
  Dsdt,
  Ecdt,
  Einj,
  Erst,
  Facs,
  Fadt,
  Fpdt,
  Gtdt,
  Hest,
  Hmat,
  Hpet,
  Iort,
  Ivrs,
  Lpit,
  Madt,
  Mcfg,
  Mpam,
  Msct,
  Msdm,
  Nfit,
  Nhlt,
  Pcct,
  Phat,
  Pptt,
  Ras2,
  Rasf,
  Rhct,
  Rimt,
  Rsdp,
  Rsdt,
  Sbst,
  Sdev,
  Slic,
  Slit,
  Spcr,
  Spmi,
  Srat,
  Ssdt,
  Tcpa,
  Tpm2,
  Uefi,
  Vfct,
  Viot,
  Waet,
  Wdat,
  Wddt,
  Wdrt,
  Wpbt,
  Wsmt,
  Xsdt,
];

const HeaderOnly = defineTable({
  signature: "",
  name: "header only",
  section: "ACPI 6.5, 5.2.6",
  fields: [],
});

export function knownTable(signature: string): TableDefinition | undefined {
  return TABLES.find((table) => table.signature === signature);
}

export function definitionOf(signature: string): TableDefinition {
  return knownTable(signature) ?? { ...HeaderOnly, signature };
}
