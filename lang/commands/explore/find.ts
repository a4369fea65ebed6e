import { settingLine } from "../../../backends/catalog/listing.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { doubtOf, matchesOf, unusedTexts } from "../../../backends/catalog/search.ts";
import type { Match } from "../../../backends/catalog/search/rank.ts";
import { settingVisibility } from "../../../backends/catalog/visibility.ts";
import { Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { currentValue, promptAndValue, settingEvent } from "./current.ts";
import { narrowed, requireCatalog, standardMatches } from "./selection.ts";

export function find(shell: Shell, args: Arguments): number | void {
  const { catalog, ui } = shell;
  // A faulty -var or -menu is refused before the machine is asked, so that check can tell too.
  if (catalog.settings.length > 0) narrowed(catalog, [], args);
  const words = args.words.join(" "), standard = standardMatches(shell, words);
  if (standard.length === 0) requireCatalog(catalog);
  const isHidden = (setting: Setting) =>
    settingVisibility(setting, (other) => shell.valueOf(other)) === "hidden";
  const isChanged = (setting: Setting) =>
    setting.default !== undefined && (currentValue(shell, setting) ?? setting.default) !== setting.default;
  const matches = new Map(matchesOf(catalog, words).map((match) => [match.setting, match]));
  const isNear = (setting: Setting) => (matches.get(setting)?.quality ?? "whole") !== "whole";
  const ranked = [...matches.keys(), ...standard].sort((a, b) => Number(isNear(a)) - Number(isNear(b)));
  const found = narrowed(catalog, ranked, args).filter((setting) =>
    (!args.has("-changed") || isChanged(setting)) && (!args.has("-hidden") || isHidden(setting))
  );
  if (found.length === 0) {
    const isBlind = args.has("-hidden") && !catalog.settings.some(({ menu }) => menu);
    const why = isBlind ? " This catalog does not say what is hidden." : "";
    shell.note(`No setting matches ${oneLine(args.all.join(" "))}.${why}`);
    noteUnusedText(shell, words);
    return Status.NotFound;
  }
  // The best come first, and must not scroll off the screen.
  const screen = !ui || shell.inScript || args.has("-all") || args.has("-b") ? undefined : ui.size();
  const limit = screen ? Math.max(10, screen.rows - 4) : found.length;
  for (const setting of found.slice(0, limit)) {
    const event = settingEvent(shell, setting);
    const match = matches.get(setting), mark = markOf(match);
    const text = (screen ? fitted(shell, setting, screen.columns - mark.length) : event.text) + mark;
    shell.emit({ ...event, text, match: match?.quality ?? "whole" });
  }
  if (found.length > limit) shell.note(`${found.length - limit} more match. Add a word, or -all.`);
  if (isNear(found[0])) {
    const what = matches.get(found[0])!.quality === "guess" ? "guesses at a typo" : "partial matches";
    shell.note(`No setting matches all of ${oneLine(words)}. These are ${what}.`);
  }
  if (!matches.values().some(({ isInPrompt }) => isInPrompt)) noteUnusedText(shell, words);
}

function markOf(match: Match | undefined): string {
  return match && match.quality !== "whole" ? `   (${doubtOf(match)})` : "";
}

/** Vendors remove a setting from the forms and leave its name behind, so people find it in a hex editor. */
function noteUnusedText(shell: Shell, words: string): void {
  const [text] = unusedTexts(shell.catalog, words);
  if (text) shell.note(`This BIOS holds the text "${oneLine(text)}", but no setting uses it.`);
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
