// Tab on settings, addresses and option labels.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Option, Setting } from "../../backends/catalog/model.ts";
import { search } from "../../backends/catalog/search.ts";
import { nameOf } from "../../backends/catalog/value_text.ts";
import { addressOf, fieldOf, looseKey } from "../../backends/catalog/values.ts";
import { formatField, formatValue, looseVariable, quoted } from "../../backends/common/address.ts";
import { oneLine } from "../../backends/common/text.ts";
import { meaningOf } from "../../lang/places/meanings.ts";
import type { Shell } from "../../lang/runtime/shell.ts";
import { unquote } from "../../lang/syntax/words.ts";
import { unlessRefused } from "./highlight.ts";
import type { Candidate, Completions } from "./line_editor.ts";
import { finderOf } from "./picker.ts";
import { optionDetail, pathText, valueText } from "./setting_text.ts";

/** Completions for a word, wherever it stands. */
export type Offer = Omit<Completions, "start">;

/** Offers a fixed list for what is typed of a word. */
export function offer(title: string, query: string, candidates: readonly Candidate[]): Offer {
  const typed = query.toLowerCase();
  const exact = candidates.filter(({ label }) => label.toLowerCase().startsWith(typed));
  return { title, query, exact, find: finderOf(candidates) };
}

/** The shortest name takes a search of its own, so it is worked out only for the rows that are seen. */
class SettingCandidate implements Candidate {
  readonly isOpen = true;
  readonly setting: Setting;
  readonly key: string;
  #shell: Shell;
  #text: string | undefined;

  constructor(shell: Shell, setting: Setting) {
    this.#shell = shell;
    this.setting = setting;
    this.key = looseKey(setting.prompt);
  }

  get label(): string {
    return nameOf(this.setting);
  }

  get text(): string {
    const { catalog } = this.#shell;
    const reference = this.#text ??= catalog.referenceTo(this.setting) ?? "";
    const isHidden = this.#shell.definedNames().some((name) =>
      `$${name}`.toLowerCase() === reference.toLowerCase()
    );
    return (reference && !isHidden ? reference : addressOf(catalog, this.setting)) ??
      (reference || `$${quoted(this.label)}`);
  }

  detail(): string {
    const value = valueText(this.#shell, this.setting);
    return [
      this.#shell.catalog.distinctionOf(this.setting),
      value && `[${value}]`,
      addressOf(this.#shell.catalog, this.setting),
      innermostMenus(this.setting),
    ]
      .filter(Boolean).join("  ");
  }
}

/** The last menus are those that tell settings of one name apart. */
function innermostMenus({ path }: Setting): string {
  return pathText({ path: path.slice(-2) });
}

const known = new WeakMap<Shell, { catalog: Catalog; candidates: Map<Setting, SettingCandidate> }>();

function candidatesOf(shell: Shell): Map<Setting, SettingCandidate> {
  const { catalog } = shell;
  if (known.get(shell)?.catalog !== catalog) {
    const candidates = new Map(
      catalog.settings.map((setting) => [setting, new SettingCandidate(shell, setting)]),
    );
    known.set(shell, { catalog, candidates });
  }
  return known.get(shell)!.candidates;
}

/** Builds the catalog's indexes, so that no key has to wait for them. */
export function prepareSearch(shell: Shell): void {
  if (known.get(shell)?.catalog === shell.catalog) return;
  candidatesOf(shell);
  shell.catalog.prepareNames();
  search(shell.catalog, "a");
}

/** For `$Cfg`: the defined names, and the catalog's settings by prompt. */
export function completeName(shell: Shell, word: string): Offer {
  const query = unquote(word.replace(/^\$/, ""));
  const key = looseKey(query);
  const settings = candidatesOf(shell);
  const defined = offer(
    "",
    query,
    shell.definedNames().map((name) => ({ text: `$${name}`, label: name, isOpen: true })),
  );
  return {
    title: "setting",
    query,
    exact: [...defined.exact, ...settings.values().filter((candidate) => candidate.key.startsWith(key))],
    find: (
      query,
    ) => [...defined.find(query), ...search(shell.catalog, query).map((setting) => settings.get(setting)!)],
  };
}

/** For `SaSetup:0x0` or `SaSetup:trefi`: the addresses of that variable's settings. */
export function completeAddress(shell: Shell, variable: string, query: string): Offer {
  const { catalog } = shell;
  const settings = catalog.storesFor(looseVariable(variable))
    .flatMap((varStore) => catalog.settingsIn(varStore)).toSorted((a, b) => a.offset! - b.offset!);
  const candidates = new Map(settings.flatMap((setting): [Setting, Candidate][] => {
    const place = addressOf(catalog, setting) && formatField(fieldOf(setting));
    const detail = () =>
      `${nameOf(setting)}: ${valueText(shell, setting) ?? "?"}  ${innermostMenus(setting)}`;
    return place ? [[setting, { text: `${variable}:${place}`, label: place, detail, isOpen: true }]] : [];
  }));
  const byOffset = offer(variable, query, [...candidates.values()]);
  const byName = (query: string) =>
    search(catalog, query).flatMap((setting) => candidates.get(setting) ?? []);
  return { ...byOffset, find: (query) => /^(0x|0?$)/i.test(query) ? byOffset.find(query) : byName(query) };
}

/** For what follows the `=` after a setting. */
export function completeOption(shell: Shell, setting: Setting, word: string): Offer {
  const candidates = setting.options.map((option) => ({
    text: wordFor(setting, option),
    label: oneLine(option.label) || String(option.value),
    detail: () => optionDetail(shell, setting, option),
  }));
  const offered = offer(nameOf(setting), unquote(word), candidates);
  // A number is a value as it stands, and must not turn into a label that merely holds its digits.
  return /^\d/.test(word) && offered.exact.length === 0 ? { ...offered, find: () => [] } : offered;
}

/** The label, if that is sure to mean this option and to stay text; else the number. */
function wordFor(setting: Setting, { label, value }: Option): string {
  if (setting.text) return /^\w+$/.test(label) ? label : quoted(label);
  const text = oneLine(label);
  const raw = /^[A-Za-z][\w.+-]*$/.test(text) ? text : `"${text}"`;
  const isSafe = /^[\w .,+/()-]+$/.test(text) &&
    unlessRefused(() => meaningOf({ raw, start: 0 }, setting)) === value;
  return isSafe ? raw : formatValue(value, setting.size);
}
