// Which settings stand beside which in the menus.
import type { Declarations, Question, Setting } from "./model.ts";

/** One question of a setting. */
export interface Appearance {
  readonly setting: Setting;
  readonly question: Question;
}

const known = new WeakMap<Declarations, Appearance[][]>();

/** Each page's questions from top to bottom. An AMISCE export is one page. */
export function pagesOf(catalog: Declarations): Appearance[][] {
  return known.getOrInsertComputed(catalog, () => {
    const pages = new Map<readonly string[] | string, Appearance[]>();
    for (const setting of catalog.settings) {
      for (const question of setting.questions) {
        const key = question.menu ? question.path : question.path.join("\n");
        pages.getOrInsertComputed(key, () => []).push({ setting, question });
      }
    }
    return [...pages.values()].map((page) => page.sort(inMenuOrder));
  });
}

export function inMenuOrder(a: Appearance, b: Appearance): number {
  return (a.question.order ?? 0) - (b.question.order ?? 0);
}

/** SlimIFR sorts by offset, so its neighbours need not be the menu's. */
export function keepsMenuOrder({ setting, question }: Appearance): boolean {
  return question.menu !== undefined || setting.store === null;
}

/** Each menu that holds a setting or leads to one, as a question without a prompt. */
export function menusOf(catalog: Declarations): Question[] {
  const menus = new Map<string, Question>();
  for (const [{ question }] of pagesOf(catalog)) {
    let { menu } = question;
    for (let path = question.path; path.length > 0; path = path.slice(0, -1)) {
      const key = JSON.stringify(path);
      if (!menus.get(key)?.menu) menus.set(key, { prompt: "", help: "", path, menu });
      const length = path.length - 1;
      menu = menu?.links.find(({ from }) => from.path.length === length)?.from ??
        (menu?.isRoot ? menu : undefined);
    }
  }
  return [...menus.values()];
}
