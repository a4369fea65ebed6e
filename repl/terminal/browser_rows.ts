// How the browser draws one entry: as a row of the list, and in full below it.
import { placeText } from "../../backends/catalog/listing.ts";
import type { Question, Setting } from "../../backends/catalog/model.ts";
import { reasonsOf } from "../../backends/catalog/reasons.ts";
import { choicesOf, inWords } from "../../backends/catalog/value_text.ts";
import { addressOf, holdsNumber } from "../../backends/catalog/values.ts";
import { ownVisibility, type Visibility, visibilityOf } from "../../backends/catalog/visibility.ts";
import { count, oneLine } from "../../backends/common/text.ts";
import type { Shell } from "../../lang/runtime/shell.ts";
import { isPage, type Item, type Page } from "./menu_tree.ts";
import { markMatches } from "./picker.ts";
import { pathText, valueBefore, valueText } from "./setting_text.ts";
import { fit, type Line, plain, restyled, styled, wrapWords } from "./styled_text.ts";

const MARKS = { shown: "", greyed: "greyed", unknown: "hidden?", hidden: "hidden" };
const MARK_WIDTH = 8;

export function titleOf(entry: Page | Item): string {
  return isPage(entry)
    ? oneLine(entry.path.at(-1) ?? "") || "(untitled)"
    : oneLine(entry.question.prompt) || "(unnamed)";
}

function questionOf(entry: Page | Item): Question {
  return isPage(entry) ? { prompt: "", help: "", path: entry.path, menu: entry.menu } : entry.question;
}

/** A list of matches has no menu above it whose state the heading could give. */
function stateOf(shell: Shell, entry: Page | Item, query: string): Visibility {
  const valueOf = (setting: Setting) => shell.valueOf(setting);
  return query || !entry.parent || pageMark(shell, entry.parent) === ""
    ? visibilityOf(questionOf(entry), valueOf)
    : ownVisibility(questionOf(entry), valueOf, isPage(entry));
}

/** `hidden`, `greyed` or `hidden?` for a page that is not plainly shown. */
export function pageMark(shell: Shell, page: Page): string {
  return page.menu ? MARKS[visibilityOf(questionOf(page), (setting) => shell.valueOf(setting))] : "";
}

/** With a query, the row also says which menu it is in. */
export function renderRow(
  shell: Shell,
  entry: Page | Item,
  isChosen: boolean,
  query: string,
  width: number,
): Line {
  const question = questionOf(entry);
  // Where a dump has no conditions at all, a mark on every row would say nothing.
  const mark = question.menu ? MARKS[stateOf(shell, entry, query)] : "";
  const style = mark === "hidden" || mark === "greyed" ? "faint" : isPage(entry) ? "command" : undefined;
  const title = isPage(entry)
    ? [styled(style, `${titleOf(entry)}/`)]
    : markMatches(titleOf(entry), query, style);
  const isStaged = !isPage(entry) && valueBefore(shell, entry.setting) !== undefined;
  const value = isPage(entry) ? undefined : valueText(shell, entry.setting);
  const room = width - 4 - MARK_WIDTH;
  const titleWidth = Math.min(48, Math.floor(room * (query ? 0.45 : 0.6)));
  const line = [
    plain(isChosen ? "> " : "  "),
    ...fit(title, titleWidth),
    styled("staged", isStaged ? " *" : "  "),
    ...fit(
      [styled(isStaged ? "staged" : style ?? "value", value === undefined ? "" : `[${value}]`)],
      Math.min(30, Math.floor(room * (query ? 0.22 : 0.4))),
    ),
    ...fit([styled("faint", ` ${mark}`)], MARK_WIDTH),
    styled("faint", query ? ` ${oneLine(question.path.at(-1) ?? "")}` : ""),
  ];
  return isChosen ? restyled("selected", fit(line, width)) : line;
}

/** The most useful lines come first, since a small window shows only some. */
export function renderDetails(shell: Shell, entry: Page | Item, width: number): Line[] {
  const wrapped = (style: Parameters<typeof styled>[0], text: string) =>
    wrapWords(text, width - 2).map((row) => [styled(style, ` ${row}`)]);
  const reasons = reasonsOf(questionOf(entry), (setting) => shell.valueOf(setting))
    .filter(({ holds }) => holds !== false && questionOf(entry).menu)
    .flatMap(({ text, holds }) =>
      wrapped("staged", holds ? text[0].toUpperCase() + text.slice(1) : `Unknown: ${text}`).slice(0, 2)
    );
  const title = styled("strong", ` ${titleOf(entry)}`);
  if (isPage(entry)) {
    return [[title, plain(`  ${count(entry.total, "setting")}`)], ...reasons];
  }
  const { setting, question } = entry;
  const before = valueBefore(shell, setting);
  const values = [
    setting.default === undefined ? "" : `Default ${inWords(setting, setting.default)}.`,
    `It takes ${choicesOf(setting)}.`,
  ];
  return [
    [
      title,
      styled("name", `  ${addressOf(shell.catalog, setting) ?? placeText(setting)}`),
      styled("staged", before === undefined ? "" : `  staged, was ${inWords(setting, before)}`),
    ],
    [styled("faint", ` ${pathText(question)}`)],
    ...holdsNumber(setting) ? [[plain(` ${values.join(" ").trim()}`)]] : [],
    ...reasons.slice(0, 2),
    ...wrapped(undefined, question.help.replace(/\s+/g, " ")),
    ...reasons.slice(2),
  ];
}
