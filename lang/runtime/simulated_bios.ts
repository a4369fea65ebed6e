import type { Catalog } from "../../backends/catalog/catalog.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";

/** A new built-in simulator of a BIOS, with the catalog that reaches its settings. */
export async function simulatorOf(given: Catalog): Promise<{ store: MemoryStore; catalog: Catalog }> {
  const isExportAlone = given.settings.length > 0 &&
    given.settings.every(({ amisce, store }) => amisce && !store);
  const { catalog, values } = isExportAlone
    ? (await import("../../backends/catalog/token_catalog.ts")).byTokens(given)
    : {
      catalog: given,
      values: (await import("../../backends/catalog/defaults.ts")).startingVariables(given),
    };
  return { store: new MemoryStore(values, { isDemo: catalog.isDemo }), catalog };
}
