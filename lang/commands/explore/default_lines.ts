import type { Catalog } from "../../../backends/catalog/catalog.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { isAddress } from "../../../backends/catalog/owners.ts";
import { chainOf, settingsReadBy } from "../../../backends/catalog/prerequisites.ts";
import { nameOf } from "../../../backends/catalog/value_text.ts";
import { addressOf, looseKey, operationSetting } from "../../../backends/catalog/values.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { narrowed, requireCatalog, settingsCalled, underMenu } from "./selection.ts";

/** The operations that a `defaults` line stands for, whatever the machine now holds. */
export function defaultLines(args: Arguments, catalog: Catalog): string[] {
  const settings = settingsToReset(catalog, args), chosen = new Set(settings);
  const dependent = settings.find((setting) =>
    decidersOf(catalog, setting).some((other) => !chosen.has(other))
  );
  if (!dependent) return settings.map((setting) => operationSetting(catalog, setting, setting.default!));
  throw new FwshError(`The default of ${nameOf(dependent)} depends on the value of another setting`, {
    status: Status.Unsupported,
    hint: "Write the value itself, or reset both settings in one line.",
  });
}

/** The named settings that decide which of a setting's options is its default. */
export function decidersOf(catalog: Catalog, { questions: [{ optionRules = [] }] }: Setting): Setting[] {
  return optionRules.flatMap(({ condition, isDefault }) => isDefault ? chainOf(condition) : [])
    .flatMap((condition) => settingsReadBy(catalog, condition)).filter(isNamed);
}

/** The chosen settings that have an address and a default; at least one. */
export function settingsToReset(
  catalog: Catalog,
  args: Arguments,
  onUnknown?: (settings: Setting[]) => void,
): Setting[] {
  requireCatalog(catalog);
  if (args.words.length === 0 && !["-all", "-var", "-menu"].some((flag) => args.has(flag))) {
    throw new FwshError("defaults needs a setting or a menu", {
      hint: "Try: defaults $CfgLock, defaults -menu Memory, or defaults -all",
    });
  }
  // `$A $B` are two settings, where `CFG Lock` is one.
  const names = args.words.every((word) => /^[$@]/.test(word) || isAddress(word))
    ? args.words
    : [args.words.join(" ")];
  const chosen = names.length > 0
    ? names.flatMap((name) => chosenBy(catalog, name))
    : catalog.settings.filter(isNamed);
  const allowed = narrowed(catalog, [...new Set(chosen)], args);
  onUnknown?.(allowed.filter(({ possibleDefaults }) => possibleDefaults));
  const settings = allowed
    .filter((setting) =>
      (setting.default ?? setting.text?.attribute?.default) !== undefined && addressOf(catalog, setting)
    );
  if (settings.length > 0) return settings;
  if (chosen.length === 1 && chosen[0].possibleDefaults) {
    throw new FwshError(
      `The default of ${nameOf(chosen[0])} is unknown: the forms leave it to the running firmware`,
      {
        status: Status.NotFound,
        hint: "Load the defaults in the BIOS's own menu, or write the value that you want.",
      },
    );
  }
  throw new FwshError(`The catalog gives no default that can be written for ${oneLine(args.all.join(" "))}`, {
    status: Status.NotFound,
    hint: catalog.settings[0].text?.attribute
      ? "Only Dell's driver gives defaults. Load them in the BIOS's own menu."
      : "info shows what it knows. SlimIFR's output has no defaults, and AMISCE's no addresses.",
  });
}

const isNamed = ({ prompt }: Setting) => prompt !== "";

function chosenBy(catalog: Catalog, name: string): Setting[] {
  const reference = name.replace(/^[$@]/, "");
  if (isAddress(name)) return settingsCalled(catalog, name);
  // This writes, so a bare word must be a menu's whole title; -menu takes a part of one.
  const title = looseKey(name.split(/[/>]/).at(-1)!);
  const isTitle = (own: string) => [title, looseKey(name)].includes(looseKey(own));
  const isMenu = name === reference && catalog.matching(name).length === 0 &&
    catalog.settings.some(({ path }) => path.some(isTitle));
  if (catalog.isPattern(reference)) return settingsCalled(catalog, name);
  if (!isMenu) return [catalog.resolve(reference)];
  return underMenu(catalog, name).filter((setting) =>
    isNamed(setting) && setting.questions.some(({ path }) => path.some(isTitle))
  );
}
