// Which other settings keep a setting hidden or greyed, and the fewest changes that end that.
import { largestIn } from "../common/field.ts";
import type { Catalog } from "./catalog.ts";
import { evaluate, numberOf, truthOf } from "./expression.ts";
import type { Condition, FormQuestion, Menu, Question, Setting } from "./model.ts";
import { optionHiddenBy } from "./option_rules.ts";
import { settingAt } from "./owners.ts";
import { fieldOf, isAllowed } from "./values.ts";
import { type Gate, gatesOf, namedQuestions, readSource, type ValueOf } from "./visibility.ts";

/** No more settings than this are changed together. Real forms need up to about five. */
export const MAX_CHANGES = 12;
/** The search gives up after this many tries. */
const MAX_TRIES = 100_000;
/** So many ways through the menus are followed, the shortest first. */
const MAX_ROUTE_STEPS = 512;

/** A value for a setting. */
export interface Change {
  readonly setting: Setting;
  readonly value: bigint;
}

/** The values that conditions are worked out on, and which of them may be changed. */
export interface Situation {
  readonly catalog: Catalog;
  readonly valueOf: ValueOf;
  mayChange(setting: Setting): boolean;
}

/** The catalog's setting at the place that a condition reads. */
export function settingOfSource(catalog: Catalog, source: FormQuestion): Setting | undefined {
  const { store, offset } = source;
  if (!store?.name || offset === null) return undefined;
  const [varStore] = catalog.storesFor({ name: store.name, guid: store.guid ?? undefined });
  return settingAt(catalog, varStore, fieldOf(source));
}

/** Whether a person could set it in a menu. Firmware fills a volatile variable in anew at each start. */
export function isOrdinary({ prompt, store }: Setting): boolean {
  return prompt !== "" && !/volatile/i.test(store?.name ?? "") && ((store?.attributes ?? 1) & 1) === 1;
}

/** A search for changes under which none of some conditions is true. */
class Search {
  readonly #situation: Situation;
  readonly #changes = new Map<Setting, bigint>();
  #tries = 0;

  constructor(situation: Situation) {
    this.#situation = situation;
  }

  get gaveUp(): boolean {
    return this.#tries > MAX_TRIES;
  }

  /** The fewest changes that clear any one of the lists. */
  fewest(lists: readonly (readonly Condition[])[]): Change[] | undefined {
    for (let most = 0, open = lists; most <= MAX_CHANGES && open.length > 0 && !this.gaveUp; most++) {
      const deeper: (readonly Condition[])[] = [];
      for (const conditions of open) {
        const outcome = this.#clear(conditions, most);
        if (outcome === "needs more") deeper.push(conditions);
        else if (outcome) return outcome;
      }
      open = deeper;
    }
  }

  readonly #read = (source: FormQuestion): bigint | undefined => {
    const setting = settingOfSource(this.#situation.catalog, source);
    return (setting && this.#changes.get(setting)) ?? readSource(source, this.#situation.valueOf);
  };

  /** Something that the first true condition reads must change, so only those are tried. */
  #clear(conditions: readonly Condition[], most: number): Change[] | "needs more" | undefined {
    if (++this.#tries > MAX_TRIES) return undefined;
    const holding = conditions.filter(({ terms }) => truthOf(evaluate(terms, this.#read)));
    if (holding.length === 0) return Array.from(this.#changes, ([setting, value]) => ({ setting, value }));
    const levers = holding.map((condition) => this.#leversOf(condition));
    if (levers.some((settings) => settings.length === 0)) return undefined;
    if (most === 0) return "needs more";
    let outcome: "needs more" | undefined;
    for (const setting of levers[0]) {
      for (const value of this.#valuesFor(setting, conditions)) {
        this.#changes.set(setting, value);
        const found = this.#clear(conditions, most - 1);
        this.#changes.delete(setting);
        if (Array.isArray(found)) return found;
        outcome ??= found;
      }
    }
    return outcome;
  }

  #leversOf(condition: Condition): Setting[] {
    const { catalog, valueOf, mayChange } = this.#situation;
    return settingsReadBy(catalog, condition).filter((setting) =>
      !this.#changes.has(setting) && mayChange(setting) && valueOf(setting) !== undefined
    );
  }

  /** The default first, then the options that are offered; for a number, those beside the conditions' constants. */
  #valuesFor(setting: Setting, conditions: readonly Condition[]): bigint[] {
    const { catalog, valueOf } = this.#situation;
    const isNumber = setting.range !== undefined || setting.options.length === 0 || setting.prompt === "";
    const constants = (isNumber ? conditions : [])
      .filter((condition) => settingsReadBy(catalog, condition).includes(setting))
      .flatMap(({ terms }) => terms)
      .flatMap((term) =>
        term.op === "in" ? term.values.map(BigInt) : term.op === "constant" ? numberOf(term.value) ?? [] : []
      );
    const values = [
      setting.default,
      ...setting.options.map(({ value }) => value),
      ...constants.flatMap((constant) => [constant, constant + 1n, constant - 1n]),
      ...isNumber ? [setting.range?.min ?? 0n, setting.range?.max] : [],
    ];
    return [...new Set(values)].filter((value): value is bigint =>
      value !== undefined && value !== valueOf(setting) && value >= 0n && value <= largestIn(setting) &&
      (setting.prompt === "" ||
        isAllowed(setting, value) && !optionHiddenBy(setting.questions, value, this.#read))
    );
  }
}

export function settingsReadBy(catalog: Catalog, { terms }: Pick<Condition, "terms">): Setting[] {
  const sources = terms.flatMap((term) => term.op === "read" && term.source || []);
  return [...new Set(sources.flatMap((source) => settingOfSource(catalog, source) ?? []))];
}

export function chainOf(innermost: Condition | undefined): Condition[] {
  return innermost ? [...chainOf(innermost.outer), innermost] : [];
}

/** The conditions along each way to a question. A menu that nothing links to counts only if there is no other way. */
function routesTo(question: Question): Condition[][] {
  const rooted: Condition[][] = [], unlinked: Condition[][] = [];
  const own = chainOf(question.condition);
  const steps: { menus: Menu[]; conditions: Condition[] }[] = question.menu
    ? [{ menus: [question.menu], conditions: own }]
    : [];
  // The loop also visits the steps that it appends.
  for (const { menus, conditions } of steps) {
    const [menu] = menus;
    if (menu.isRoot || menu.links.length === 0) (menu.isRoot ? rooted : unlinked).push(conditions);
    for (const { from, condition } of menu.isRoot ? [] : menu.links) {
      if (menus.includes(from) || steps.length >= MAX_ROUTE_STEPS) continue;
      steps.push({ menus: [from, ...menus], conditions: [...chainOf(condition), ...conditions] });
    }
  }
  return rooted.length > 0 ? rooted : unlinked.length > 0 ? unlinked : [own];
}

/**
 * The fewest changes after which no condition hides or greys one of the questions; undefined if there are none.
 * With `isPartial`, the conditions that no change can clear are left as they are.
 */
export function changesToReveal(
  questions: readonly Question[],
  situation: Situation,
  isPartial = false,
): Change[] | "too hard" | undefined {
  const search = new Search(situation);
  const verdicts = new Map<Condition, boolean>();
  const canClear = (condition: Condition) =>
    verdicts.getOrInsertComputed(condition, () => search.fewest([[condition]]) !== undefined);
  const routes = questions.flatMap(routesTo);
  const stuck = routes.map((route) => route.filter((condition) => !canClear(condition)).length);
  const least = isPartial ? Math.min(...stuck) : 0;
  const open = routes.filter((_, index) => stuck[index] === least).map((route) => route.filter(canClear));
  return search.fewest(open) ?? (search.gaveUp ? "too hard" : undefined);
}

/** A condition that is true because of ordinary settings, and the changes that would end it. */
export interface Blocker {
  readonly gate: Gate;
  readonly changes: readonly Change[];
}

/** What other settings do to hide or grey a setting. Empty if one of its appearances is free of them. */
export function blockersOf(catalog: Catalog, setting: Setting, valueOf: ValueOf): Blocker[] {
  const mayChange = (other: Setting) => other !== setting && isOrdinary(other);
  const ordinaryValue: ValueOf = (source) => {
    const other = settingOfSource(catalog, source) ?? source;
    return isOrdinary(other) ? valueOf(other) : undefined;
  };
  const changesFor = (condition: Condition) =>
    new Search({ catalog, valueOf, mayChange }).fewest([[condition]]) ??
      // `Hardware is missing, or Override is off` still tells that the override counts.
      new Search({ catalog, valueOf: ordinaryValue, mayChange }).fewest([[condition]]) ?? [];
  const found: Blocker[][] = [];
  for (const question of namedQuestions(setting)) {
    const holding = gatesOf(question, valueOf).filter(({ holds }) => holds);
    const blockers = holding.map((gate) => ({ gate, changes: changesFor(gate.condition!) }))
      .filter(({ changes }) => changes.length > 0);
    if (blockers.length > 0) found.push(blockers);
    else if (holding.every(({ menu }) => menu)) return [];
  }
  return found.sort((a, b) => a.length - b.length)[0] ?? [];
}
