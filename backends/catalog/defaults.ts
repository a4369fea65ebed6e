import { crc32 } from "../common/crc32.ts";
import { putField } from "../common/field.ts";
import { encodeUtf16 } from "../common/text.ts";
import { keyOf, USUAL_ATTRIBUTES, type Variable } from "../variables/store.ts";
import type { Catalog } from "./catalog.ts";
import type { Declarations, Setting, VarStore } from "./model.ts";
import { fieldOf, holdsNumber, isAllowed } from "./values.ts";
import { otherNameInForms } from "./variable_names.ts";

/** What a new simulator holds: an image's own values where it has them, else each store at its defaults. */
export function startingVariables(catalog: Catalog & Declarations): Variable[] {
  if (catalog.precomputed) return catalog.precomputed.startingVariables();
  const variables = new Map((catalog.variables ?? []).map((variable) => [keyOf(variable), variable]));
  const names = new Set([...variables.values()].map(({ name }) => name));
  for (const varStore of catalog.stores) {
    const { name } = varStore;
    if (name === null || (!varStore.guid && (names.has(name) || catalog.storesNamed(name).length > 1))) {
      continue;
    }
    const id = { name, guid: varStore.guid ?? madeUpGuid(name) };
    if (variables.has(keyOf(id))) continue;
    const isHeld = (other: Variable) => other.guid === id.guid && otherNameInForms(other.name) === name;
    if (catalog.variables?.some(isHeld)) continue;
    const data = defaultData(varStore, catalog.settingsIn(varStore));
    if (data.length > 0) {
      variables.set(keyOf(id), { ...id, attributes: varStore.attributes || USUAL_ATTRIBUTES, data });
    }
  }
  return [...variables.values()];
}

/** For a store whose dump gives no GUID. It is the same on every run, so that `sim:FILE` keeps working. */
function madeUpGuid(name: string): string {
  return `${crc32(encodeUtf16(name)).toString(16).padStart(8, "0")}-0000-8000-8000-000066777368`;
}

function defaultData(varStore: VarStore, settings: readonly Setting[]): Uint8Array {
  const needed = settings.reduce((end, { offset, size }) => Math.max(end, (offset ?? 0) + size), 0);
  const data = new Uint8Array(varStore.size ?? needed);
  const inside = settings.filter(({ offset, size }) => offset !== null && offset + size <= data.length);
  // Where settings overlap, the better source is written last.
  for (const setting of inside) put(data, setting, fallbackOf(setting));
  for (const setting of inside) if (setting.prompt === "") put(data, setting, setting.default);
  for (const setting of inside) if (setting.prompt !== "") put(data, setting, setting.default);
  for (const setting of inside) put(data, setting, setting.amisce?.value);
  return data;
}

/** As EDK2's browser does without a standard default, except that a valid zero stays. */
function fallbackOf(setting: Setting): bigint | undefined {
  if (setting.default !== undefined) return undefined;
  return setting.possibleDefaults?.likeliest ?? setting.manufacturingDefault ??
    (isAllowed(setting, 0n) ? undefined : setting.options[0]?.value ?? setting.range?.min);
}

function put(data: Uint8Array, setting: Setting, value: bigint | string | undefined): void {
  if (value === undefined) return;
  if (typeof value === "string") data.set(encodeUtf16(value).subarray(0, setting.size), setting.offset!);
  else if (holdsNumber(setting)) putField(data, fieldOf(setting), value);
}
