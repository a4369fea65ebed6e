import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError } from "../../backends/common/errors.ts";
import type { VariableStore } from "../../backends/variables/store.ts";

/** The demo's offsets are invented, so its names never reach a real store. */
export function refuseDemoOn(store: VariableStore, catalog: Catalog): void {
  if (!catalog.isDemo || !store.isReal) return;
  throw new FwshError(`The demo's offsets are invented, so its catalog cannot serve ${store.label}`, {
    hint: "Give this machine's BIOS image or IFR dump to --catalog.",
  });
}

/** A vendor's driver names its own settings, and a BIOS's forms would give the same names to bytes. */
export function refuseOtherCatalog({ label, firmwareAttributes }: VariableStore): void {
  if (!firmwareAttributes) return;
  throw new FwshError(`${label} names its own settings, and takes no catalog`, {
    hint: "Leave the catalog out. To change the bytes that it describes, use --backend host.",
  });
}
