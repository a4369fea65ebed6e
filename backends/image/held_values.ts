// What an image's own variables say of the variables that its forms declare.
import { Catalog } from "../catalog/catalog.ts";
import type { CatalogPart, VarStore } from "../catalog/model.ts";
import { withoutPlaceholders } from "../catalog/placeholders.ts";
import { count } from "../common/text.ts";
import { keyOf, type Variable } from "../variables/store.ts";
import type { StoreValues } from "./node.ts";

/** Firmware gives the stored default of a variable that it has never written. */
export function heldVariables({ current, defaults }: StoreValues): Variable[] {
  return [...new Map([...defaults, ...current].map((variable) => [keyOf(variable), variable])).values()];
}

const keyOfStore = ({ name, guid }: VarStore) => `${name}-${guid}`;

/**
 * Gives each store one size, and marks those that a flash dump lacks. A form set may declare only the start of a
 * variable, which within one image is no sign of two versions. Returns where a simulator's values come from.
 */
export function settleStores(parts: readonly CatalogPart[], values: StoreValues): string {
  const declared = Map.groupBy(
    parts.flatMap((part) => withoutPlaceholders(part).stores).filter(({ name }) => name),
    keyOfStore,
  );
  const catalog = new Catalog({ stores: [...declared.values()].map(([first]) => first) });
  const [current, defaults] = [values.current, values.defaults].map((variables) =>
    new Map(variables.flatMap((one) => catalog.storesFor(one).map((varStore) => [keyOfStore(varStore), one])))
  );
  const currentCount = current.size;
  for (const [key, stores] of declared) {
    const held = defaults.get(key) ?? current.get(key);
    const size = Math.max(...stores.map(({ size }) => size ?? 0));
    for (const varStore of stores) {
      if (size > 0) Object.assign(varStore, { size: Math.max(size, held?.data.length ?? 0) });
      if (currentCount > 0 && !held) Object.assign(varStore, { isMissingFromDump: true });
    }
  }
  if (currentCount > 0) {
    const variables = count(currentCount, "setup variable");
    return `values are current, as in its NVRAM, for ${variables}; any others are at their defaults`;
  }
  return `values are ${
    defaults.size > 0 ? "the defaults stored in it" : "the forms' defaults"
  }, not a machine's current ones`;
}
