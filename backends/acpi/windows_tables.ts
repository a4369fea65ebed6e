import { FwshError, Status } from "../common/errors.ts";
import { IS_WINDOWS } from "../host/files.ts";
import { getAcpiTable, listAcpiTables } from "../host/windows_firmware.ts";
import { TableReader } from "./input.ts";
import type { Machine } from "./load.ts";

/** Windows may give these, but does not list them. */
const UNLISTED = ["XSDT", "DSDT", "FACS"];

/** The running machine's tables, and the signature of each that Windows lists but does not give. */
export function windowsMachine(): { machine: Machine; withheld: string[] } {
  const listed = IS_WINDOWS ? listAcpiTables() : [];
  if (listed.length === 0) {
    throw new FwshError(IS_WINDOWS ? "Windows lists no ACPI tables" : "The windows backend needs Windows", {
      status: IS_WINDOWS ? Status.NotFound : Status.Unsupported,
      hint: "Name a table, a folder of tables, or a dump that acpidump made.",
    });
  }
  const reader = new TableReader(), given = new Set<string>();
  const tables = [...new Set([...listed, ...UNLISTED])].flatMap((signature) => {
    const bytes = getAcpiTable(signature);
    if (bytes) given.add(signature);
    return bytes ? reader.require(bytes, `windows:${signature}`) : [];
  });
  const withheld = listed.filter((signature) => !given.delete(signature));
  return { machine: { name: "windows", tables, hidesRootTables: true }, withheld };
}
