import type { FormQuestion, Setting } from "../../../backends/catalog/model.ts";
import { flaggedDefaultOf } from "../../../backends/catalog/option_rules.ts";
import { settingOfSource } from "../../../backends/catalog/prerequisites.ts";
import { operationSetting } from "../../../backends/catalog/values.ts";
import { count } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { attributeDefaults } from "./attributes.ts";
import { decidersOf, settingsToReset } from "./default_lines.ts";

export function defaults(shell: Shell, args: Arguments): void {
  const { catalog } = shell;
  let unknown = 0;
  const chosen = settingsToReset(catalog, args, (settings) => unknown = settings.length);
  if (chosen[0].text?.attribute) return attributeDefaults(shell, chosen);
  const readable = chosen.filter((setting) => shell.valueOf(setting) !== undefined);
  // With nothing readable, the write itself says what is wrong with the variable.
  const settings = readable.length > 0 ? readable : chosen.slice(0, 1);
  const wanted = defaultsNow(shell, settings);
  const differing = new Set(settings.filter((setting) => shell.valueOf(setting) !== wanted.get(setting)));
  // A setting at its default is written again only if an overlapping one could disturb it.
  const isDisturbed = (setting: Setting) =>
    setting.store && catalog.overlapping(setting.store, setting.offset!, setting.size)
      .some((other) => differing.has(other) && !(other.bits && setting.bits));
  const written = settings.filter((setting) => differing.has(setting) || isDisturbed(setting));
  if (written.length > 0) {
    shell.runOperations(
      written.map((setting) => operationSetting(catalog, setting, wanted.get(setting)!)).join(" "),
    );
  } else {
    shell.note(`Nothing to stage: ${count(settings.length, "setting is", "settings are")} at the default.`);
  }
  if (unknown > 0) {
    shell.note(`Left alone ${count(unknown, "setting")} whose default only the running firmware knows.`);
  }
  if (readable.length < chosen.length) {
    const missing = count(chosen.length - readable.length, "setting");
    shell.note(`Left out ${missing} that this machine's variables do not hold.`, "warning");
  }
}

/** An option is a default only while it is offered, which may rest on a setting that is not being reset. */
function defaultsNow(shell: Shell, settings: readonly Setting[]): Map<Setting, bigint> {
  const wanted = new Map(settings.map((setting) => [setting, setting.default!]));
  const read = (source: FormQuestion) => {
    const other = settingOfSource(shell.catalog, source);
    return other && (wanted.get(other) ?? shell.valueOf(other));
  };
  for (const setting of settings) {
    if (decidersOf(shell.catalog, setting).every((other) => wanted.has(other))) continue;
    wanted.set(
      setting,
      flaggedDefaultOf(setting.questions[0], read) ?? shell.valueOf(setting) ?? setting.default!,
    );
    shell.recordWritesOnly();
  }
  return wanted;
}
