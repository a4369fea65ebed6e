import type { Catalog } from "../../../backends/catalog/catalog.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { isAddress, settingsAt, settingsOfVariable } from "../../../backends/catalog/owners.ts";
import { holdsInOrder } from "../../../backends/catalog/references.ts";
import { looseKey } from "../../../backends/catalog/values.ts";
import { looseVariable } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";

export function requireCatalog(catalog: Catalog): void {
  if (catalog.settings.length > 0) return;
  throw new FwshError("No catalog is open, so no setting has a name", {
    status: Status.NotFound,
    hint: "Give --catalog FILE with this BIOS's image or IFR dump, or at the prompt: catalog FILE",
  });
}

/** The settings that own an address, or that a `$Name` or a prompt could mean. Throws if there is none. */
export function settingsCalled(catalog: Catalog, text: string): Setting[] {
  const reference = text.replace(/^[$@]/, "");
  const named = catalog.matching(reference);
  const owners = named.length > 0 && !isAddress(text) ? undefined : settingsAt(catalog, text);
  if (owners?.length) return owners;
  if (named.length > 0) return named;
  if (!owners) return [catalog.resolve(reference)];
  throw new FwshError(`No setting is at ${oneLine(text)}`, {
    status: Status.NotFound,
    hint: "dump VARIABLE shows which bytes have names.",
  });
}

/** Keeps the settings that `-var` and `-menu` allow. Throws if either names nothing. */
export function narrowed(
  catalog: Catalog,
  settings: readonly Setting[],
  args: Arguments,
): readonly Setting[] {
  const [variable, menu] = ["-var", "-menu"].map((flag) => {
    if (!args.has(flag) || args.value(flag)) return args.value(flag);
    throw new FwshError(`${flag} needs a value`, {
      hint: flag === "-var" ? "Try: -var Setup" : "Try: -menu Memory",
    });
  });
  const filters = [
    ...variable === undefined ? [] : [inVariable(catalog, variable)],
    ...menu === undefined ? [] : [underMenu(catalog, menu)],
  ].map((allowed) => new Set(allowed));
  return settings.filter((setting) => filters.every((allowed) => allowed.has(setting)));
}

function inVariable(catalog: Catalog, name: string): Setting[] {
  const settings = settingsOfVariable(catalog, looseVariable(name));
  if (settings) return settings;
  throw new FwshError(`The catalog has no variable called ${oneLine(name)}`, {
    status: Status.NotFound,
    hint: didYouMean(name, catalog.stores.flatMap((varStore) => varStore.name ?? [])) ?? "vars lists them.",
  });
}

/** The settings under a menu. `Advanced/Memory` and `Advanced > Memory` name one inside another. */
export function underMenu(catalog: Catalog, text: string): Setting[] {
  const parts = text.split(/[/>]/).map(looseKey).filter(Boolean);
  const verdicts = new Map<readonly string[], boolean>();
  const fits = (path: readonly string[]) => parts.length > 0 && holdsInOrder(path.map(looseKey), parts);
  const settings = catalog.settings.filter(({ questions }) =>
    questions.some(({ path }) => verdicts.getOrInsertComputed(path, fits))
  );
  if (settings.length > 0) return settings;
  throw new FwshError(`No menu is called ${oneLine(text)}`, {
    status: Status.NotFound,
    hint: didYouMean(text, [...verdicts.keys()].flat().map(oneLine)) ?? "browse shows the menus.",
  });
}
