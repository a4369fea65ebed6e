// The settings that a list's name means. The list may come from a machine whose menus differ.
import type { Catalog } from "../catalog.ts";
import type { Setting } from "../model.ts";
import { holdsInOrder } from "../references.ts";
import { looseKey } from "../values.ts";

/** Guides leave out a trade mark, and add or drop a remark such as `(PTT)`. */
const unmarkedKey = (name: string) => looseKey(name.replace(/\((?:r|tm)\)/gi, ""));
const bareKey = (name: string) => looseKey(name.replace(/\([^()]*\)/g, ""));

export class NamedSettings {
  readonly #catalog: Catalog;
  readonly #titles: Set<string>;
  readonly #byBareName = new Map<string, Set<Setting>>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    const paths = new Set(catalog.settings.flatMap(({ questions }) => questions.map(({ path }) => path)));
    this.#titles = new Set([...paths].flat().map(looseKey));
    for (const setting of catalog.settings) {
      for (const { prompt } of setting.questions) {
        const key = unmarkedKey(prompt);
        this.#byBareName.getOrInsert(key, new Set()).add(setting);
      }
    }
    this.#byBareName.delete("");
  }

  isMenu(title: string): boolean {
    return this.#titles.has(looseKey(title));
  }

  /** Every setting of a name, wherever it is. */
  called(name: string): Setting[] {
    const exact = name.includes("*") ? [] : this.#catalog.matching(name);
    if (exact.length > 0) return exact;
    // A number in brackets tells settings apart, so it is never dropped.
    const keys = [
      unmarkedKey(name),
      ...(/\([^)]*\d/.test(name) ? [] : [bareKey(name)]),
    ];
    return [...keys.map((key) => this.#byBareName.get(key)).find(Boolean) ?? []];
  }

  /**
   * Those that a line's own menus allow, and then those that its headings prefer. A menu that this BIOS lacks is
   * passed over, unless it holds a number: `Port 5 > ASPM` must never set the ASPM of port 1.
   */
  within(found: Setting[], name: string, menus: readonly string[], headings: readonly string[]): Setting[] {
    const innermost = menus.at(-1);
    if (innermost !== undefined) {
      const named = this.#catalog.matching(`${innermost}/${name}`).filter((one) => found.includes(one));
      if (named.length > 0) found = named;
      else if (/\d/.test(innermost) && !found.every(({ path }) => path.length === 0 && found.length > 1)) {
        return [];
      } else if (this.isMenu(innermost)) found = under(found, innermost);
    }
    for (const title of [...headings, ...menus].toReversed()) {
      const inside = found.length > 1 && this.isMenu(title) ? under(found, title) : [];
      if (inside.length > 0) found = inside;
    }
    return found;
  }
}

function under(settings: readonly Setting[], title: string): Setting[] {
  return settings.filter(({ questions }) =>
    questions.some(({ path }) => holdsInOrder(path.map(looseKey), [looseKey(title)]))
  );
}
