import { quoted } from "../common/address.ts";
import { FwshError, Status } from "../common/errors.ts";
import { nearest } from "../common/suggest.ts";
import { oneLine } from "../common/text.ts";
import type { Declarations, Question, Setting } from "./model.ts";
import { addressOf, listed, looseKey } from "./values.ts";

/** Enough for the most repeated prompts of real machines. */
const MAX_CANDIDATES = 100;
/** No prompt holds more, and trying every split of an endless name would take quadratic time. */
const MAX_SLASHES = 64;

interface Appearance {
  setting: Setting;
  question: Question;
}

/** How well menu parts fit a path. Only the best fits count, so that `Port 1` is not also `Port 1 Extras`. */
const Fit = { None: 0, Loose: 1, Whole: 2, Innermost: 3 } as const;

/** Turns `$Name` references into settings and back. */
export class PromptIndex {
  #catalog: Declarations;
  #byPrompt = new Map<string, Appearance[]>();
  #titleKeys = new Map<readonly string[], string[]>();

  constructor(catalog: Declarations) {
    this.#catalog = catalog;
    for (const setting of catalog.settings) {
      for (const question of setting.questions) {
        const key = looseKey(question.prompt);
        if (key !== "") this.#byPrompt.getOrInsertComputed(key, () => []).push({ setting, question });
      }
    }
  }

  resolve(reference: string): Setting {
    const found = this.matching(reference);
    if (found.length === 1) return found[0];
    if (found.length === 0) throw this.#notFound(reference);
    const example = found.map((setting) => this.referenceTo(setting)).find(Boolean);
    throw new FwshError(`${oneLine(reference)} is ambiguous: ${found.length} settings have that name`, {
      hint: `Use an address${example ? `, or add a menu as in ${example}` : ""}:\n${this.#list(found)}`,
    });
  }

  matching(reference: string): Setting[] {
    const found = new Set<Setting>();
    for (const { menus, appearances } of this.#readings(reference)) {
      const fits = appearances.map(({ question }) => this.#fit(menus, question.path));
      const best = fits.reduce((a, b) => Math.max(a, b), Fit.Loose);
      appearances.forEach(({ setting }, index) => fits[index] === best && found.add(setting));
      // The longest prompt wins: `I/O Limit` is a prompt before it is `O Limit` in a menu with an I.
      if (found.size > 0) break;
    }
    const writable = [...found].filter((setting) => addressOf(this.#catalog, setting));
    return writable.length > 0 ? writable : [...found];
  }

  referenceTo(setting: Setting): string | undefined {
    const isUnique = (reference: string) => {
      const found = this.matching(reference);
      return found.length === 1 && found[0] === setting;
    };
    for (const { prompt } of setting.questions) {
      if (isUnique(prompt)) return spell(prompt);
    }
    for (const { prompt, path } of setting.questions) {
      const tails = path.map((_, index) => path.slice(-index - 1).join("/"));
      for (const menu of [...path.toReversed(), ...tails]) {
        const reference = `${menu}/${prompt}`;
        if (isUnique(reference)) return "$" + quoted(plainText(reference));
      }
    }
  }

  /** The ways to split a reference into menus and a known prompt, longest prompt first. */
  *#readings(reference: string): Generator<{ menus: string[]; appearances: Appearance[] }> {
    const parts = reference.split("/").map(looseKey);
    for (let split = Math.max(0, parts.length - MAX_SLASHES); split < parts.length; split++) {
      const appearances = this.#byPrompt.get(parts.slice(split).join(""));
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
    for (const { appearances } of this.#readings(reference)) {
      const settings = [...new Set(appearances.map(({ setting }) => setting))];
      return fail(`That prompt is in other menus:\n${this.#list(settings)}`);
    }
    const prompt = reference.slice(reference.lastIndexOf("/") + 1);
    const near = [reference, prompt].flatMap((text) => nearest(looseKey(text), this.#byPrompt.keys()));
    const names = [...new Set(near)].map((key) => spell(this.#byPrompt.get(key)![0].question.prompt));
    const words = plainText(prompt).replace(/(?<=[a-z])(?=[A-Z])/g, " ");
    return fail(names.length > 0 ? `Did you mean ${names.join(" or ")}?` : `Search for it: find ${words}`);
  }

  #list(settings: Setting[]): string {
    const lines = settings.map((setting) =>
      `${addressOf(this.#catalog, setting) ?? "(no address)"}  # ` +
      oneLine([...setting.path, setting.prompt].join(" > "))
    );
    return listed(lines, MAX_CANDIDATES);
  }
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
      if (parts.slice(start, end).join("") !== titles[index]) continue;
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
