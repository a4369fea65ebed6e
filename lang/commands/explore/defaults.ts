import type { Setting } from "../../../backends/catalog/model.ts";
import { count } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { attributeDefaults } from "./attributes.ts";
import { operationFor, settingsToReset } from "./default_lines.ts";

export function defaults(shell: Shell, args: Arguments): void {
  const { catalog } = shell;
  const chosen = settingsToReset(catalog, args);
  if (chosen[0].text) return attributeDefaults(shell, chosen);
  const readable = chosen.filter((setting) => shell.valueOf(setting) !== undefined);
  // With nothing readable, the write itself says what is wrong with the variable.
  const settings = readable.length > 0 ? readable : chosen.slice(0, 1);
  const differing = new Set(settings.filter((setting) => shell.valueOf(setting) !== setting.default));
  // A setting at its default is written again only if an overlapping one could disturb it.
  const isDisturbed = (setting: Setting) =>
    catalog.overlapping(setting.store!, setting.offset!, setting.size)
      .some((other) => differing.has(other) && !(other.bits && setting.bits));
  const written = settings.filter((setting) => differing.has(setting) || isDisturbed(setting));
  if (written.length > 0) {
    shell.runOperations(written.map((setting) => operationFor(catalog, setting)).join(" "));
  } else {
    shell.note(`Nothing to stage: ${count(settings.length, "setting is", "settings are")} at the default.`);
  }
  if (readable.length < chosen.length) {
    const missing = count(chosen.length - readable.length, "setting");
    shell.note(`Left out ${missing} that this machine's variables do not hold.`, "warning");
  }
}
