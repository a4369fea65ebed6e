import { settingLine } from "../../../backends/catalog/listing.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { search } from "../../../backends/catalog/search.ts";
import { settingVisibility } from "../../../backends/catalog/visibility.ts";
import { Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { currentValue, promptAndValue, settingEvent } from "./current.ts";
import { narrowed, requireCatalog, standardMatches } from "./selection.ts";

export function find(shell: Shell, args: Arguments): number | void {
  const { catalog, ui } = shell;
  const words = args.words.join(" "), standard = standardMatches(shell, words);
  if (standard.length === 0) requireCatalog(catalog);
  const isHidden = (setting: Setting) =>
    settingVisibility(setting, (other) => shell.valueOf(other)) === "hidden";
  const isChanged = (setting: Setting) =>
    setting.default !== undefined && (currentValue(shell, setting) ?? setting.default) !== setting.default;
  const found = narrowed(catalog, [...search(catalog, words), ...standard], args).filter((setting) =>
    (!args.has("-changed") || isChanged(setting)) && (!args.has("-hidden") || isHidden(setting))
  );
  if (found.length === 0) {
    const isBlind = args.has("-hidden") && !catalog.settings.some(({ menu }) => menu);
    const why = isBlind ? " This catalog does not say what is hidden." : "";
    shell.note(`No setting matches ${oneLine(args.all.join(" "))}.${why}`);
    return Status.NotFound;
  }
  // The best come first, and must not scroll off the screen.
  const screen = !ui || shell.inScript || args.has("-all") || args.has("-b") ? undefined : ui.size();
  const limit = screen ? Math.max(10, screen.rows - 4) : found.length;
  for (const setting of found.slice(0, limit)) {
    const event = settingEvent(shell, setting);
    shell.emit(screen ? { ...event, text: fitted(shell, setting, screen.columns) } : event);
  }
  if (found.length > limit) shell.note(`${found.length - limit} more match. Add a word, or -all.`);
}

/** Leaves out the outer menus of a line that would wrap. */
function fitted(shell: Shell, setting: Setting, columns: number): string {
  const remark = promptAndValue(shell, setting, currentValue(shell, setting));
  let text = settingLine(shell.catalog, setting, remark);
  for (let start = 1; text.length > columns && start < setting.path.length; start++) {
    text = settingLine(shell.catalog, { ...setting, path: ["…", ...setting.path.slice(start)] }, remark);
  }
  return text;
}
