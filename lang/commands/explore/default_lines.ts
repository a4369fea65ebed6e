import type { Catalog } from "../../../backends/catalog/catalog.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { isAddress } from "../../../backends/catalog/owners.ts";
import { addressOf, looseKey, operationSetting } from "../../../backends/catalog/values.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { narrowed, requireCatalog, settingsCalled, underMenu } from "./selection.ts";

/** The operations that a `defaults` line stands for, whatever the machine now holds. */
export function defaultLines(args: Arguments, catalog: Catalog): string[] {
  return settingsToReset(catalog, args).map((setting) => operationFor(catalog, setting));
}

export function operationFor(catalog: Catalog, setting: Setting): string {
  return operationSetting(catalog, setting, setting.default!);
}

/** The chosen settings that have an address and a default; at least one. */
export function settingsToReset(catalog: Catalog, args: Arguments): Setting[] {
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
  const settings = narrowed(catalog, [...new Set(chosen)], args)
    .filter((setting) =>
      (setting.default ?? setting.text?.attribute?.default) !== undefined && addressOf(catalog, setting)
    );
  if (settings.length > 0) return settings;
  throw new FwshError(`The catalog gives no default that can be written for ${oneLine(args.all.join(" "))}`, {
    status: Status.NotFound,
    hint: catalog.settings[0].text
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
  if (!isMenu) return [catalog.resolve(reference)];
  return underMenu(catalog, name).filter((setting) =>
    isNamed(setting) && setting.questions.some(({ path }) => path.some(isTitle))
  );
}
