import {
  bitsOf,
  type FieldParts,
  parseNumber,
  splitAddress,
  splitField,
  splitVariable,
  type VariableParts,
} from "../common/address.ts";
import { type Field, overlaps, sameBits } from "../common/field.ts";
import type { Catalog } from "./catalog.ts";
import type { Setting, VarStore } from "./model.ts";
import { fieldOf, holdsNumber, looseKey } from "./values.ts";

/** The setting that holds a number in exactly these bits. */
export function settingAt(
  catalog: Catalog,
  varStore: VarStore | undefined,
  field: Field,
): Setting | undefined {
  return varStore &&
    catalog.overlapping(varStore, field.offset, field.size).find((setting) =>
      holdsNumber(setting) && sameBits(fieldOf(setting), field)
    );
}

/** The settings that own any of these bits. */
export function settingsTouching(catalog: Catalog, varStore: VarStore, field: Field): Setting[] {
  return catalog.overlapping(varStore, field.offset, field.size)
    .filter((setting) => overlaps(fieldOf(setting), field));
}

/** The owners of `Var:0x10`, of a bare `0x10` in any variable, or of all `Var:`. Undefined for other text. */
export function settingsAt(catalog: Catalog, text: string): Setting[] | undefined {
  if (text.endsWith(":")) {
    const variable = splitVariable(text.slice(0, -1));
    return variable && settingsOfVariable(catalog, variable);
  }
  const place = text.replace(/=[^\s:]*$/, "");
  const address = splitAddress(place);
  const field = numbersOf(address ?? (/^0x/i.test(place) ? splitField(place) : undefined));
  if (!field) return undefined;
  const varStores = address ? storesMeant(catalog, address) : catalog.stores;
  const owners = varStores.flatMap((varStore) => settingsTouching(catalog, varStore, field));
  if (address) return owners;
  return [...owners, ...catalog.settings.filter(({ store, offset }) => !store && offset === field.offset)];
}

/** All of a variable's settings; undefined if the catalog has none of that name. */
export function settingsOfVariable(catalog: Catalog, variable: VariableParts): Setting[] | undefined {
  if (storesMeant(catalog, { name: variable.name }).length === 0) return undefined;
  return storesMeant(catalog, variable).flatMap((varStore) => catalog.settingsIn(varStore));
}

/** Whether text is an address with a number for its offset, and so no prompt. */
export function isAddress(text: string): boolean {
  return numbersOf(splitAddress(text.replace(/=[^\s:]*$/, ""))) !== undefined;
}

/** Looking a variable up forgives case and punctuation, as writing to it does not. */
function storesMeant(catalog: Catalog, { name, guid }: VariableParts): VarStore[] {
  if (catalog.storesFor({ name }).length > 0) return catalog.storesFor({ name, guid });
  const names = catalog.stores.flatMap((varStore) => varStore.name ?? []);
  return [...new Set(names)].filter((other) => looseKey(other) === looseKey(name))
    .flatMap((other) => catalog.storesFor({ name: other, guid }));
}

function numbersOf(parts: FieldParts | undefined): Field | undefined {
  const [offset, size] = parts ? [parts.offset, parts.size ?? "1"].map(parseNumber) : [];
  if (offset === undefined || size === undefined) return undefined;
  return { offset: Number(offset), size: Number(size), bits: bitsOf(parts!) };
}
