// AMI's forms declare two bytes of `BootOrder`, with two blank options, only to mark where the BIOS will draw the
// real list. The variable itself is text or a list of any length, and a write to those bytes would spoil it.
import { GLOBAL_GUID } from "../common/guid.ts";
import type { CatalogPart, FormQuestion, VarStore } from "./model.ts";

const AMI_LEGACY_GUID = "a56074db-65fe-45f7-bd21-2d2bdd8e9652";
const PLACEHOLDER_BYTES = 2;

/** Variables that are never one number, with their GUIDs. */
const NOT_NUMBERS = new Map([
  ...["PlatformLang", "PlatformLangCodes", "Lang", "LangCodes", "BootOrder", "DriverOrder", "SysPrepOrder"]
    .map((name) => [name, GLOBAL_GUID] as const),
  ["LegacyDevOrder", AMI_LEGACY_GUID],
]);

/** A part without its placeholders, and without the sizes that they give their variables. */
export function withoutPlaceholders(part: CatalogPart): CatalogPart {
  const stores = new Set(part.stores.filter(isStandardPlaceholder));
  for (const question of part.questions) if (isVendorPlaceholder(question)) stores.add(question.store!);
  if (stores.size === 0) return part;
  return {
    ...part,
    stores: part.stores.filter((varStore) => !stores.has(varStore)),
    questions: part.questions.filter((question) => !stores.has(question.store!)),
  };
}

/** SlimIFR gives neither GUIDs nor sizes. */
function isStandardPlaceholder({ name, guid, size }: VarStore): boolean {
  const own = NOT_NUMBERS.get(name ?? "");
  return own !== undefined && (guid ?? own) === own && (size ?? 0) <= PLACEHOLDER_BYTES;
}

/** A vendor's own list has the same template: `Boot Option #%d` fills its whole variable. */
function isVendorPlaceholder({ store, size, prompt, options }: FormQuestion): boolean {
  return store?.size === PLACEHOLDER_BYTES && size === PLACEHOLDER_BYTES && prompt.includes("%d") &&
    options.every(({ label }) => label === "");
}
