import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Declarations } from "../../backends/catalog/model.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import type { Variable } from "../../backends/variables/store.ts";

/** A new built-in simulator of a BIOS, with the catalog that reaches its settings. */
export async function simulatorOf(given: Catalog): Promise<{ store: MemoryStore; catalog: Catalog }> {
  const { catalog, values } = await tokensOf(given) ?? { catalog: given, values: await valuesOf(given) };
  return { store: new MemoryStore(values, { isDemo: catalog.isDemo }), catalog };
}

/** An index holds them ready, which spares a plain read the code that works them out. */
async function valuesOf(catalog: Catalog & Declarations): Promise<Variable[]> {
  return catalog.precomputed?.startingVariables() ??
    (await import("../../backends/catalog/defaults.ts")).startingVariables(catalog);
}

/** Undefined unless the catalog is an AMISCE export alone. */
export async function tokensOf(
  catalog: Catalog,
): Promise<{ catalog: Catalog; values: Variable[] } | undefined> {
  if (catalog.stores.length > 0 || !catalog.settings[0]?.amisce) return undefined;
  if (!catalog.settings.every(({ amisce }) => amisce)) return undefined;
  return (await import("../../backends/catalog/token_catalog.ts")).byTokens(catalog);
}
