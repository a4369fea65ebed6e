// A folder can hold tables of several configurations, as QEMU's `SRAT.memhp` and `SRAT.acpihmat` are.
import { equalBytes } from "../common/bytes.ts";
import type { AcpiTable } from "./model.ts";
import { knownTable } from "./tables/index.ts";

const PLAIN_EXTENSIONS = /(\.(dat|aml|bin|raw|tbl|acpi|dump|txt|log|out))+$/i;

/** `memhp` for the file `SRAT.memhp`; empty for `SRAT` and `srat.dat`. */
function variantOf({ source }: AcpiTable): string {
  return /(?:^|[\\/])\w{4}\.([^\\/]+)$/.exec(source.replace(PLAIN_EXTENSIONS, ""))?.[1] ?? "";
}

/** Whether a machine has at most one table of this signature. */
export function isUnique(signature: string): boolean {
  const table = knownTable(signature);
  return table !== undefined && !table.repeats;
}

/** Finds the tables that belong with one another. */
export class Pairing {
  readonly #bySignature: Map<string, AcpiTable[]>;
  readonly #hasVariants: boolean;

  constructor(tables: readonly AcpiTable[]) {
    const unique = tables.filter(({ signature }) => isUnique(signature));
    this.#bySignature = Map.groupBy(unique, ({ signature }) => signature);
    const variants = new Set(unique.map(variantOf).filter(Boolean));
    this.#hasVariants = variants.size > 1 || this.#bySignature.size < unique.length;
  }

  /** The table of `signature` that describes the same machine as `table`, or the reason why there is none. */
  partnerOf(table: AcpiTable, signature: string): AcpiTable | string {
    if (table.signature === signature) return table;
    const all = this.#bySignature.get(signature);
    if (!all) return `there is no ${signature} table`;
    const [partner, ...rivals] = this.#alike(all, table);
    if (!partner) return `no ${signature} table is of the same variant`;
    if (rivals.some((rival) => !equalBytes(rival.bytes, partner.bytes))) {
      return `there are several ${signature} tables`;
    }
    const twins = this.#alike(this.#bySignature.get(table.signature) ?? [], table);
    if (twins.some((twin) => !equalBytes(twin.bytes, table.bytes))) {
      return `there are several ${table.signature} tables`;
    }
    return partner.isComplete ? partner : `the ${signature} table cannot be read to its end`;
  }

  #alike(tables: AcpiTable[], table: AcpiTable): AcpiTable[] {
    return this.#hasVariants ? tables.filter((other) => variantOf(other) === variantOf(table)) : tables;
  }
}
