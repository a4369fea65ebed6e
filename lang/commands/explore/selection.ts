import { Catalog } from "../../../backends/catalog/catalog.ts";
import type { Question, Setting } from "../../../backends/catalog/model.ts";
import { isAddress, settingsAt, settingsOfVariable } from "../../../backends/catalog/owners.ts";
import { menusOf } from "../../../backends/catalog/pages.ts";
import { holdsInOrder } from "../../../backends/catalog/references.ts";
import { search } from "../../../backends/catalog/search.ts";
import { looseKey } from "../../../backends/catalog/values.ts";
import { standardSetting, standardSettings } from "../../../backends/catalog/variable_names.ts";
import { looseVariable } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { standardSettingCalled } from "../../places/places.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";

export function requireCatalog(catalog: Catalog): void {
  if (catalog.settings.length > 0) return;
  throw new FwshError("No catalog is open, so no setting has a name", {
    status: Status.NotFound,
    hint: "Give --catalog FILE with this BIOS's image or IFR dump, or at the prompt: catalog FILE",
  });
}

/** The standard variables that this machine has and that match the words, the best first. */
export function standardMatches(shell: Shell, words: string): Setting[] {
  const settings = [...standardSettings().values()].filter((setting) => shell.variableOf(setting));
  const exact = standardSetting(looseKey(words));
  // A catalog's own settings are what is looked for, so only the name counts beside them.
  const loose = shell.catalog.settings.length > 0
    ? settings.filter(({ prompt }) =>
      looseKey(words).length > 3 && looseKey(prompt).includes(looseKey(words))
    )
    : search(new Catalog({ settings }), words);
  return loose.length === 0 && exact && search(shell.catalog, words).length === 0 ? [exact] : loose;
}

/** The settings that own an address, or that a `$Name` or a prompt could mean. Throws if there is none. */
export function settingsCalled(catalog: Catalog, text: string): Setting[] {
  const reference = text.replace(/^[$@]/, "");
  const standard = standardSettingCalled(reference, catalog);
  if (standard) return [standard];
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

/** The menus whose whole title is the text, or ends it as in `Advanced/Memory`. A setting's name comes first. */
export function menusCalled(catalog: Catalog, text: string): Question[] {
  if (/^[$@]/.test(text) || isAddress(text) || catalog.matching(text).length > 0) return [];
  const parts = text.split(/[/>]/).map(looseKey).filter(Boolean), whole = looseKey(text);
  const isCalled = (path: readonly string[]) => {
    const titles = path.map(looseKey), own = titles.at(-1);
    return own === whole || own === parts.at(-1) && holdsInOrder(titles.slice(0, -1), parts.slice(0, -1));
  };
  return whole === "" ? [] : menusOf(catalog).filter(({ path }) => isCalled(path));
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
