import type { Setting } from "../../backends/catalog/model.ts";
import { isRisky } from "../../backends/catalog/risk.ts";
import { doubtOf, matchesOf } from "../../backends/catalog/search.ts";
import type { Match } from "../../backends/catalog/search/rank.ts";
import { choicesOf, nameOf } from "../../backends/catalog/value_text.ts";
import {
  addressOf,
  holdsNumber,
  holdsString,
  operationSetting,
  wordOfText,
} from "../../backends/catalog/values.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { oneLine } from "../../backends/common/text.ts";
import type { Shell } from "../../lang/runtime/shell.ts";
import { pageMark, renderDetails, renderRow, titleOf } from "./browser_rows.ts";
import { block, keyHelp, runScreen, type Screen } from "./full_screen.ts";
import type { Key } from "./keys.ts";
import { LineBuffer } from "./line_buffer.ts";
import { isPage, type Item, menuTree, type Page } from "./menu_tree.ts";
import type { Picker } from "./picker.ts";
import { Selection } from "./selection.ts";
import { pathText, stagedCount, valueText } from "./setting_text.ts";
import { type Line, plain, restyled, spread, styled, textWidth, wrapWords } from "./styled_text.ts";
import { inMode, type Size, type Terminal } from "./terminal.ts";
import { type TextChoice, textPicker, type ValueChoice, valuePicker } from "./value_picker.ts";

const RISK = "A bad value here can stop the machine booting, and may survive a CMOS reset.";

/** The BIOS's menus on the whole screen. Each pick is a line of its own in the session. */
export function browse(terminal: Terminal, shell: Shell, filter: string): Promise<void> {
  return runScreen(terminal, "browse", new Browser(terminal, shell, filter));
}

class Browser implements Screen {
  #terminal: Terminal;
  #shell: Shell;
  #tree: ReturnType<typeof menuTree>;
  #page: Page;
  #selections = new Map<Page, Selection>();
  #query: LineBuffer;
  #found: { query: string; items: Item[]; matches: Match[]; selection: Selection } | undefined;
  #picking: { item: Item; picker: Picker<ValueChoice> | Picker<TextChoice> } | undefined;
  /** What Ctrl-Z may take back: only what was picked here. */
  #picked: Setting[] = [];
  /** What the last key did, and why it failed if it did. */
  #message: { text: string; isError?: boolean } | undefined;

  constructor(terminal: Terminal, shell: Shell, filter: string) {
    this.#terminal = terminal;
    this.#shell = shell;
    this.#tree = menuTree(shell.catalog);
    this.#page = this.#tree.root;
    this.#query = new LineBuffer(filter);
  }

  /** The search's results, or else the open page. */
  get #list(): { items: readonly (Page | Item)[]; selection: Selection } {
    const query = this.#query.text.trim();
    if (!query) {
      return {
        items: this.#page.items,
        selection: this.#selections.getOrInsert(this.#page, new Selection()),
      };
    }
    if (this.#found?.query !== query) {
      const matches = matchesOf(this.#shell.catalog, query);
      const items = matches.map(({ setting }) => this.#tree.items.get(setting)!);
      this.#found = { query, items, matches, selection: new Selection() };
    }
    return this.#found;
  }

  get #chosen(): Page | Item | undefined {
    const { items, selection } = this.#list;
    return items[selection.index];
  }

  async press(key: Key): Promise<"done" | void> {
    this.#message = undefined;
    try {
      return await (this.#picking ? this.#pressInPicker(key) : this.#pressInList(key));
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      this.#message = { text: [`${error.message}.`, error.hint].filter(Boolean).join("\n"), isError: true };
    }
  }

  render({ columns, rows }: Size): Line[] {
    const shell = this.#shell;
    const detailRows = rows < 12 ? 1 : Math.min(10, Math.floor(rows / 3) - 1);
    const listRows = Math.max(2, rows - detailRows - 3);
    const entry = this.#picking?.item ?? this.#chosen;
    const details = this.#message?.isError
      ? wrapWords(this.#message.text, columns - 2).map((row) => [styled("error", ` ${row}`)])
      : entry && renderDetails(shell, entry, columns);
    const staged = stagedCount(shell);
    const state = `${staged ? `[${staged} staged] ` : ""}${shell.stage.store.kind} `;
    return [
      restyled(
        "selected",
        spread([plain(` ${this.#heading(columns - state.length - 2)}`)], [plain(state)], columns),
      ),
      ...block(
        this.#picking?.picker.render(columns - 1, listRows) ?? this.#renderList(columns, listRows),
        listRows,
      ),
      [styled("faint", "─".repeat(columns))],
      ...block(details ?? [], detailRows),
      this.#footer(),
    ];
  }

  /** Of a long path, the inner menus are kept. */
  #heading(width: number): string {
    if (this.#picking) return titleOf(this.#picking.item);
    const whole = this.#shell.catalog.sources.join(", ") || "Menus";
    let { path } = this.#page;
    if (this.#query.text.trim() || path.length === 0) return whole;
    const mark = pageMark(this.#shell, this.#page), state = mark && ` (${mark})`;
    while (path.length > 2 && textWidth(pathText({ path }) + state) > width) path = ["…", ...path.slice(2)];
    return pathText({ path }) + state;
  }

  #renderList(width: number, height: number): Line[] {
    const { items, selection } = this.#list;
    const query = this.#query.text.trim();
    const field = [
      styled("strong", " Search: "),
      ...this.#query.render(),
      styled("faint", query ? "" : "type to search every menu"),
    ];
    const position = styled("faint", items.length ? `${selection.index + 1}/${items.length} ` : "no match ");
    const rows = selection.window(items, height - 1);
    return [
      spread(field, [position], width),
      ...rows.map(({ row, isChosen }) => renderRow(this.#shell, row, isChosen, query, width)),
    ];
  }

  #footer(): Line {
    if (this.#message && !this.#message.isError) return [styled("staged", ` ${this.#message.text}`)];
    if (this.#picking) {
      return isRisky(this.#picking.item.setting)
        ? [styled("error", ` ${RISK}`)]
        : keyHelp({ Enter: "stage", Esc: "cancel" });
    }
    const match = this.#list === this.#found ? this.#found.matches[this.#found.selection.index] : undefined;
    if (match && match.quality !== "whole") return [styled("staged", ` This is a ${doubtOf(match)}.`)];
    const chosen = this.#chosen;
    return keyHelp({
      "Enter": chosen && isPage(chosen) ? "open" : "change",
      ...this.#query.text
        ? { Tab: "show in its menu", Esc: "clear" }
        : { Esc: this.#page === this.#tree.root ? "leave" : "back" },
      ...this.#picked.length > 0 ? { "^Z": "undo" } : {},
      "^Q": "leave",
    });
  }

  #pressInList(key: Key): "done" | void | Promise<void> {
    const { name } = key;
    if (name === "text" || name === "paste") return this.#query.press(key);
    const [chosen, isSearching] = [this.#chosen, this.#query.text !== ""];
    if (name === "ctrl-c" || name === "ctrl-q" || name === "ctrl-d" && !isSearching) return "done";
    if (name === "ctrl-z" || name === "ctrl-_") return this.#undo();
    if (name === "enter" || name === "right" && chosen && isPage(chosen)) return chosen && this.#open(chosen);
    if (name === "tab" && isSearching) return chosen && this.#reveal(chosen);
    if (name === "escape" && isSearching) return void (this.#query = new LineBuffer());
    if (name === "escape" || name === "left" && !isSearching) {
      if (this.#page !== this.#tree.root) return this.#reveal(this.#page);
      return name === "escape" ? "done" : undefined;
    }
    const { items, selection } = this.#list;
    if (!selection.press(key, items.length)) this.#query.press(key);
  }

  #open(entry: Page | Item): void {
    if (isPage(entry)) return void (this.#page = entry);
    const { setting } = entry, takesText = setting.text ? !holdsNumber(setting) : holdsString(setting);
    this.#picking = { item: entry, picker: (takesText ? textPicker : valuePicker)(this.#shell, setting) };
  }

  /** Opens the page that holds an entry, with that entry chosen. */
  #reveal(entry: Page | Item): void {
    this.#query = new LineBuffer();
    this.#page = entry.parent!;
    this.#list.selection.index = this.#page.items.indexOf(entry);
  }

  async #pressInPicker(key: Key): Promise<"done" | void> {
    if (key.name === "ctrl-q") return "done";
    const { item: { setting }, picker } = this.#picking!;
    const outcome = picker.press(key);
    if (!outcome) return;
    if (outcome === "picked" && !picker.chosen) {
      throw new FwshError(`${oneLine(picker.query)} is not a value of ${nameOf(setting)}`, {
        hint: `It takes ${choicesOf(setting)}.`,
      });
    }
    const operation = outcome === "picked" ? this.#operationFor(setting, picker.chosen!) : undefined;
    // A text that is refused stays in its field, to be corrected.
    if (!picker.chosen || !("text" in picker.chosen)) this.#picking = undefined;
    if (operation !== undefined) await this.#stage(setting, operation);
    this.#picking = undefined;
  }

  /** Undefined if the setting has that value already. */
  #operationFor(setting: Setting, choice: ValueChoice | TextChoice): string | undefined {
    const shell = this.#shell, { catalog } = shell;
    // By address where there is one, since a defined name could hide the prompt.
    const address = addressOf(catalog, setting);
    if ("text" in choice) {
      if (choice.text === valueText(shell, setting)) return undefined;
      const subject = address ?? catalog.referenceTo(setting);
      if (subject !== undefined) return `${subject}=${wordOfText(setting, choice.text)}`;
      throw new FwshError(`No name means ${nameOf(setting)} alone`, {
        hint: "Change it in the BIOS's own menu.",
      });
    }
    const { value, sign } = choice;
    if (sign) return `${address}=${sign}${value}`;
    return value === shell.valueOf(setting) ? undefined : operationSetting(catalog, setting, value);
  }

  async #stage(setting: Setting, operation: string): Promise<void> {
    const shell = this.#shell, before = valueText(shell, setting);
    await this.#inScrollingText(() => shell.runOperations(operation));
    shell.endStep();
    // A list may come out as it was. Ctrl-Z would then take back an earlier line.
    if (setting.text && valueText(shell, setting) === before) return;
    this.#picked.push(setting);
    this.#message = {
      text: `Staged ${nameOf(setting)}: ${valueText(shell, setting)}. Ctrl-Z takes it back.`,
    };
  }

  async #undo(): Promise<void> {
    const setting = this.#picked.pop();
    const text = setting && this.#shell.undo() ? `Took back the change to ${nameOf(setting)}.` : undefined;
    if (text) await this.#inScrollingText(() => this.#shell.note(text));
    this.#message = { text: text ?? "Nothing was picked here to take back." };
  }

  /** What the session prints belongs with the typed lines, where it is still there after the browser closes. */
  #inScrollingText(work: () => void): Promise<void> {
    return inMode(this.#terminal, "keys", work);
  }
}
