import { Catalog } from "../../backends/catalog/catalog.ts";
import { demoCatalog, demoVariables } from "../../backends/catalog/demo.ts";
import { openStore } from "../../backends/variables/open.ts";
import type { StoreOptions, VariableStore } from "../../backends/variables/store.ts";
import { refuseDemoOn, refuseOtherCatalog } from "../runtime/demo_guard.ts";

/** How to open a backend. */
export interface BackendOptions extends StoreOptions {
  /** A new simulator starts as this BIOS. Without one it is the demo machine. */
  catalog?: Catalog;
}

/** Opens a backend as `--backend` spells it: `sim`, `sim:FILE`, `efivarfs[:DIR]`, `firmware-attributes[:DIR]` or `ovmf:FILE`. */
export function openBackend(backend = "sim", options: BackendOptions = {}): Promise<VariableStore> {
  const { catalog } = options;
  const isDemo = catalog?.isDemo ?? true;
  const variables = async () =>
    isDemo
      ? demoVariables()
      : (await import("../../backends/catalog/defaults.ts")).startingVariables(catalog!);
  const readCopy = async (path: string) =>
    (await import("../../backends/image/machine.ts")).readMachine(path);
  return openStore(backend, { variables, isDemo, readCopy }, options);
}

/** A backend with the catalog that belongs to it: the given one, or else the demo's for the demo machine. */
export async function openMachine(
  backend: string | VariableStore,
  given: Catalog | undefined,
  options: StoreOptions = {},
): Promise<{ store: VariableStore; catalog: Catalog }> {
  if (backend === "sim" && given && !given.isDemo) {
    return (await import("../runtime/simulated_bios.ts")).simulatorOf(given);
  }
  const store = typeof backend === "string"
    ? await openBackend(backend, { ...options, catalog: given })
    : backend;
  if (given) refuseOtherCatalog(store);
  if (store.firmwareAttributes) {
    const { attributeCatalog } = await import("../../backends/catalog/attribute_catalog.ts");
    return { store, catalog: attributeCatalog(store.firmwareAttributes) };
  }
  const catalog = given ?? (store.isDemo && !store.isReal ? demoCatalog() : new Catalog());
  refuseDemoOn(store, catalog);
  return { store, catalog };
}
