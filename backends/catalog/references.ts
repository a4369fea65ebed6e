import { quoted } from "../common/address.ts";
import { FwshError, Status } from "../common/errors.ts";
import { nearest } from "../common/suggest.ts";
import { oneLine } from "../common/text.ts";
import { placeText, valueText } from "./listing.ts";
import type { Declarations, Question, Setting } from "./model.ts";
import { type Appearance, inMenuOrder } from "./pages.ts";
import { matcherOf } from "./patterns.ts";
import { predecessorsIn } from "./predecessors.ts";
import { addressOf, holdsNumber, holdsString, listed, looseKey } from "./values.ts";

/** Enough for the most repeated prompts of real machines. */
const MAX_CANDIDATES = 100;
/** No prompt holds more, and trying every split of an endless name would take quadratic time. */
const MAX_SLASHES = 64;

/** `Sign (2 of 3)`. The count makes the name fail, and not slip, when a BIOS has one more or less. */
const ORDINAL = /^(.*)\( ?(\d{1,6}) of (\d{1,6}) ?\) *$/is;

/** How well menu parts fit a path. Only the best fits count, so that `Port 1` is not also `Port 1 Extras`. */
const Fit = { None: 0, Loose: 1, Whole: 2, Innermost: 3 } as const;

/** Turns `$Name` references into settings and back. */
export class PromptIndex {
  #catalog: Declarations;
  #everyPrompt: Map<string, Appearance[]> | undefined;
  #someByPrompt = new Map<string, Appearance[] | undefined>();
  #predecessors: Map<Question, readonly string[]> | undefined;
  #references = new Map<Setting, string | undefined>();
  #keys = new Map<string, string>();
  #titleKeys = new Map<readonly string[], string[]>();

  constructor(catalog: Declarations) {
    this.#catalog = catalog;
  }

  resolve(reference: string): Setting {
    const found = this.matching(reference);
    if (found.length === 1) return found[0];
    if (found.length === 0) throw this.#notFound(reference);
    const example = found.map((setting) => this.referenceTo(setting)).find(Boolean);
    const way = found.some(({ store }) => store)
      ? "an address"
      : found.some(({ text }) => text)
      ? "the name before the #"
      : undefined;
    const remedy = [way, example && `a name of its own such as ${example}`].filter(Boolean).join(", or ");
    throw new FwshError(`${oneLine(reference)} is ambiguous: ${found.length} settings have that name`, {
      hint: `${remedy ? `Use ${remedy}` : "They are"}:\n${this.#list(found)}`,
    });
  }

  matching(reference: string): Setting[] {
    if (this.isPattern(reference)) return this.#settingsOf(this.#matchingPattern(reference));
    const found = this.#settingsOf(this.#appearances(reference));
    const [, base, number, total] = found.length === 0 && ORDINAL.exec(reference) || [];
    if (base === undefined) return found;
    const all = this.#inOrder(base);
    return all.length === Number(total) && Number(number) > 0
      ? all.slice(Number(number) - 1, Number(number))
      : [];
  }

  /** A star stands for any text, unless a prompt is spelled with it. */
  isPattern(reference: string): boolean {
    if (!reference.includes("*")) return false;
    const spelled = (text: string) => text.toLowerCase().replace(/\s+/g, "");
    const namesakes = this.#prompted(looseKey(reference)) ?? [];
    return !namesakes.some(({ question }) => spelled(question.prompt) === spelled(reference));
  }

  referenceTo(setting: Setting): string | undefined {
    return this.#references.getOrInsertComputed(setting, () => this.#shortestReferenceTo(setting));
  }

  /** Does now what the first long name or pattern would otherwise wait for. */
  prepare(): void {
    this.#matchingPattern("*/*");
  }

  #shortestReferenceTo(setting: Setting): string | undefined {
    const isUnique = (reference: string) => {
      const found = this.matching(reference);
      return found.length === 1 && found[0] === setting;
    };
    const questions = setting.questions.filter(({ prompt }) => looseKey(prompt) !== "");
    for (const { prompt } of questions) {
      if (isUnique(plainText(prompt))) return spell(prompt);
    }
    for (const reference of this.#longerNames(setting, questions)) {
      if (isUnique(plainText(reference))) return "$" + quoted(plainText(reference));
    }
    if (questions.length === 0) return undefined;
    const { prompt, path } = questions[0];
    const groups = [prompt, [...path.slice(-1), prompt].join("/")].map(plainText)
      .map((base) => ({ base, all: this.#inOrder(base) })).filter(({ all }) => all.includes(setting));
    const [smallest] = groups.sort((a, b) => a.all.length - b.all.length);
    const ordinal = smallest &&
      `${smallest.base} (${smallest.all.indexOf(setting) + 1} of ${smallest.all.length})`;
    return ordinal && isUnique(ordinal) ? "$" + quoted(ordinal) : undefined;
  }

  /** With a menu, with the setting that it follows, then with both. Those that a neighbour shares are not tried. */
  *#longerNames(setting: Setting, questions: readonly Question[]): Generator<string> {
    const menusOf = ({ path }: Question) => [
      ...path.toReversed(),
      ...path.slice(1).map((_, index) => path.slice(-index - 2).join("/")),
    ];
    const rivalsOf = (question: Question) => this.#rivalsOf(setting, question);
    for (const question of questions) {
      if (rivalsOf(question).length > 0) continue;
      for (const menu of menusOf(question)) yield `${menu}/${question.prompt}`;
    }
    for (const question of questions) {
      for (const [nearness, followed] of this.#followedBy(question).entries()) {
        if (rivalsOf(question).some((other) => this.#followedBy(other.question)[nearness] === followed)) {
          continue;
        }
        yield `${followed}/${question.prompt}`;
        for (const menu of menusOf(question)) yield `${menu}/${followed}/${question.prompt}`;
      }
    }
  }

  distinctionOf(setting: Setting): string | undefined {
    const [question] = setting.questions, rivals = this.#rivalsOf(setting, question);
    if (rivals.length === 0) return undefined;
    const followed = this.#followedBy(question).find((prompt, nearness) =>
      rivals.every((other) => this.#followedBy(other.question)[nearness] !== prompt)
    );
    if (followed) return `after ${oneLine(followed)}`;
    const all = this.#settingsOf(
      this.#prompted(looseKey(question.prompt))!
        .filter((one) => one.question === question || rivals.includes(one)).sort(inMenuOrder),
    );
    return `${all.indexOf(setting) + 1} of ${all.length}`;
  }

  /** The other settings that have a question's prompt and menu, and that a name would mean as readily. */
  #rivalsOf(setting: Setting, { prompt, path }: Question): Appearance[] {
    return (this.#prompted(looseKey(prompt)) ?? []).filter(({ setting: other, question }) =>
      other !== setting && question.path.length === path.length &&
      path.every((title, index) => title === question.path[index]) &&
      isWritable(other) === isWritable(setting) && holdsString(other) === holdsString(setting)
    );
  }

  #settingsOf(appearances: readonly Appearance[]): Setting[] {
    const found = [...new Set(appearances.map(({ setting }) => setting))];
    if (found.length < 2) return found;
    // A number comes before a string of its name, which only shows it in some vendors' menus.
    const writable = found.filter(isWritable), numbers = writable.filter((setting) => !holdsString(setting));
    return numbers.length > 0 ? numbers : writable.length > 0 ? writable : found;
  }

  #inOrder(reference: string): Setting[] {
    return this.#settingsOf(this.#appearances(reference).toSorted(inMenuOrder));
  }

  #appearances(reference: string): Appearance[] {
    const byMenu = this.#bestFits(reference, (menus, { path }) => this.#fit(menus, path));
    if (!reference.includes("/") || this.#settingsOf(byMenu).length === 1) return byMenu;
    for (const nearness of [0, 1]) {
      const found = this.#bestFits(reference, (parts, question) => {
        const key = this.#keys.getOrInsertComputed(this.#followedBy(question)[nearness] ?? "", looseKey);
        const split = key ? parts.findIndex((_, index) => parts.slice(index).join("") === key) : -1;
        return split < 0 ? Fit.None : this.#fit(parts.slice(0, split), question.path);
      });
      // A menu's title comes before a setting of the same name, unless the setting tells them apart.
      if (found.length > 0 && (byMenu.length === 0 || found.every((one) => byMenu.includes(one)))) {
        return found;
      }
    }
    return byMenu;
  }

  #bestFits(reference: string, fitOf: (parts: string[], question: Question) => number): Appearance[] {
    for (const { menus, appearances } of this.#readings(reference)) {
      const fits = appearances.map(({ question }) => fitOf(menus, question));
      const best = fits.reduce((a, b) => Math.max(a, b), Fit.Loose);
      const found = appearances.filter((_, index) => fits[index] === best);
      // The longest prompt wins: `I/O Limit` is a prompt before it is `O Limit` in a menu with an I.
      if (found.length > 0) return found;
    }
    return [];
  }

  #matchingPattern(reference: string): Appearance[] {
    if (reference.split("/").length > MAX_SLASHES) return [];
    const matches = matcherOf(reference);
    return [...this.#byPrompt.values()].flat()
      .filter(({ question }) => matches(question, () => this.#followedBy(question).slice(0, 1))).sort(
        inMenuOrder,
      );
  }

  get #byPrompt(): Map<string, Appearance[]> {
    return this.#everyPrompt ??= appearancesByPrompt(this.#catalog.settings);
  }

  /** The appearances of one prompt. With an index, no other setting is decoded for it. */
  #prompted(key: string): Appearance[] | undefined {
    const { precomputed } = this.#catalog;
    if (!precomputed) return this.#byPrompt.get(key);
    return this.#someByPrompt.getOrInsertComputed(
      key,
      () => appearancesByPrompt(precomputed.settingsPrompted(key)).get(key),
    );
  }

  #followedBy(question: Question): readonly string[] {
    if (this.#catalog.precomputed) return this.#catalog.precomputed.predecessorsOf(question);
    return (this.#predecessors ??= predecessorsIn(this.#catalog)).get(question) ?? [];
  }

  /** The ways to split a reference into menus and a known prompt, longest prompt first. */
  *#readings(reference: string): Generator<{ menus: string[]; appearances: Appearance[] }> {
    const parts = reference.split("/").map(looseKey);
    for (let split = Math.max(0, parts.length - MAX_SLASHES); split < parts.length; split++) {
      const appearances = this.#prompted(parts.slice(split).join(""));
      if (appearances) yield { menus: parts.slice(0, split).filter(Boolean), appearances };
    }
  }

  #fit(menus: string[], path: readonly string[]): number {
    if (menus.length === 0) return Fit.Loose;
    const titles = this.#titleKeys.getOrInsertComputed(path, () => path.map(looseKey));
    const last = lastWholeMatch(menus, titles);
    if (last >= 0) return last === titles.length - 1 ? Fit.Innermost : Fit.Whole;
    return holdsInOrder(titles, menus) ? Fit.Loose : Fit.None;
  }

  #notFound(reference: string): FwshError {
    const fail = (hint: string) =>
      new FwshError(`No setting is called ${oneLine(reference)}`, { status: Status.NotFound, hint });
    if (this.#catalog.settings.length === 0) {
      return fail("Open this BIOS's settings with --catalog FILE, or define the name: Name:=Variable:0x10");
    }
    if (this.isPattern(reference)) {
      const words = plainText(reference.replaceAll("/", " "));
      return fail(
        `A * stands for any text, and the words around it must be whole. Search for it: find ${words}`,
      );
    }
    const namesakes = this.#inOrder(ORDINAL.exec(reference)?.[1] ?? "");
    if (namesakes.length > 0) {
      return fail(`This BIOS has ${namesakes.length} of that name:\n${this.#list(namesakes)}`);
    }
    for (const { appearances } of this.#readings(reference)) {
      const settings = [...new Set(appearances.map(({ setting }) => setting))];
      return fail(`That prompt is in other menus:\n${this.#list(settings)}`);
    }
    const prompt = reference.slice(reference.lastIndexOf("/") + 1);
    const near = [reference, prompt].flatMap((text) => nearest(looseKey(text), this.#byPrompt.keys()));
    const names = [...new Set(near)].map((key) => spell(this.#prompted(key)![0].question.prompt));
    const words = plainText(prompt).replace(/(?<=[a-z])(?=[A-Z])/g, " ");
    // A near name may be quite another setting, as Uncore Voltage Offset is for Core Voltage Offset.
    const advice = names.length > 0 ? `Did you mean ${names.join(" or ")}? If not, search` : "Search for it";
    return fail(`${advice}: find ${words}`);
  }

  #list(settings: Setting[]): string {
    const lines = settings.map((setting, index) => {
      const name = index < MAX_CANDIDATES && settings.length > 1 && this.referenceTo(setting);
      return `${addressOf(this.#catalog, setting) ?? "(no address)"}  # ` +
        oneLine([...setting.path, setting.prompt].join(" > ")) + exportedText(setting) +
        (name ? `   ${name}` : "");
    });
    return listed(lines, MAX_CANDIDATES);
  }
}

/** The questions that have a prompt, by its loose key. */
export function appearancesByPrompt(settings: readonly Setting[]): Map<string, Appearance[]> {
  const byPrompt = new Map<string, Appearance[]>();
  for (const setting of settings) {
    for (const question of setting.questions) {
      const key = looseKey(question.prompt);
      if (key !== "") byPrompt.getOrInsertComputed(key, () => []).push({ setting, question });
    }
  }
  return byPrompt;
}

/** Nothing else tells apart the namesakes of an AMISCE export. */
function exportedText(setting: Setting): string {
  const { store, amisce } = setting;
  if (store || !amisce) return "";
  return `: ${amisce.value === undefined ? "unknown" : valueText(setting, amisce.value)}   (${
    placeText(setting)
  })`;
}

function isWritable(setting: Setting): boolean {
  return setting.text !== undefined || holdsString(setting) ||
    Boolean(setting.store?.name) && setting.offset !== null && holdsNumber(setting);
}

/** Whether the titles hold the parts in order; all are loose keys. A number counts whole: Port 1 is not in Port 10. */
export function holdsInOrder(titles: readonly string[], parts: readonly string[]): boolean {
  const text = titles.join("/");
  const isDigitAt = (index: number) => text[index] >= "0" && text[index] <= "9";
  const splitsNumber = (index: number) => isDigitAt(index - 1) && isDigitAt(index);
  let end = 0;
  return parts.every((part) => {
    let start = text.indexOf(part, end);
    while (start >= 0 && (splitsNumber(start) || splitsNumber(start + part.length))) {
      start = text.indexOf(part, start + 1);
    }
    end = start + part.length;
    return start >= 0;
  });
}

/** The index of the last title, if the parts spell whole titles in order; else -1. A title may hold slashes. */
function lastWholeMatch(parts: string[], titles: string[]): number {
  let end = parts.length;
  let last = -1;
  for (let index = titles.length - 1; index >= 0 && end > 0; index--) {
    for (let start = end - 1; start >= 0; start--) {
      if (!titles[index].startsWith(parts[start]) || parts.slice(start, end).join("") !== titles[index]) {
        continue;
      }
      [end, last] = [start, Math.max(last, index)];
      break;
    }
  }
  return end === 0 ? last : -1;
}

/** Drops the punctuation that a shell could act on. Matching sets it aside anyway. */
function plainText(text: string): string {
  return text.replace(/[^\p{L}\p{N}/&().,+_-]+/gu, " ").trim();
}

/** `$CfgLock` for `CFG Lock`. A word in mixed case, such as `tREFI`, keeps it. */
function spell(prompt: string): string {
  const words = prompt.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const capitalised = (word: string) =>
    word[0].toUpperCase() + (word === word.toUpperCase() ? word.slice(1).toLowerCase() : word.slice(1));
  const name = words.map((word) => words.length === 1 || /^[a-z][A-Z]/.test(word) ? word : capitalised(word))
    .join("");
  return /^[A-Za-z]\w*$/.test(name) && looseKey(name) === looseKey(prompt)
    ? `$${name}`
    : `$${quoted(plainText(prompt))}`;
}
