import type { Condition, FormQuestion, Term, VarStore } from "../model.ts";
import { chooseFlaggedDefault, computeDefault, type Draft } from "./form_defaults.ts";
import type { Page } from "./menus.ts";

/** A term whose source is looked up once the whole form set is known. */
export interface Read {
  readonly op: "read";
  readonly id?: number;
  source?: FormQuestion;
}

/** One form set. Store, form, question and rule ids mean nothing outside it. */
export class FormSet {
  readonly title: string;
  readonly stores = new Map<number, VarStore>();
  readonly pages = new Map<number, Page>();
  readonly rules = new Map<number, Term[]>();
  readonly readsById: Read[] = [];
  readonly readsByPlace: { term: Read; store: VarStore | undefined; offset: number; size: number }[] = [];
  readonly computedDefaults: { question: Draft; terms: Term[] }[] = [];
  /** The questions whose default is flagged on an option that can be hidden. */
  readonly flaggedDefaults = new Set<Draft>();
  readonly #questions: Draft[] = [];
  readonly #ids: number[] = [];
  #byId: Map<number, Draft> | undefined;
  #byOffset: Map<number | null, Draft[]> | undefined;

  constructor(title: string) {
    this.title = title;
  }

  add(id: number, question: Draft): void {
    this.#questions.push(question);
    this.#ids.push(id);
  }

  /** Once all questions are known: points each new read at one, and works out defaults that rest on others. */
  resolve(): void {
    for (const term of this.readsById.splice(0)) {
      this.#byId ??= this.#ids.reduce((byId, id, index) => byId.set(id, this.#questions[index]), new Map());
      term.source = this.#byId.get(term.id!);
    }
    for (const { term, store, offset, size } of this.readsByPlace.splice(0)) {
      if (!store?.name) continue;
      const candidates = (this.#byOffset ??= Map.groupBy(this.#questions, ({ offset }) => offset)).get(
        offset,
      );
      term.source = candidates?.find((other) =>
        other.store === store && other.size === size && !other.bits
      ) ??
        { prompt: "", help: "", path: [], kind: "numeric", store, offset, size, options: [] };
    }
    // Looking at a lazy condition comes back here, so both lists are emptied first.
    const [flagged, computed] = [[...this.flaggedDefaults], this.computedDefaults.splice(0)];
    this.flaggedDefaults.clear();
    flagged.forEach(chooseFlaggedDefault);
    for (const { question, terms } of computed) computeDefault(question, terms);
  }
}

/** A condition that few will look at, so its expression is read only then. */
export class LazyCondition implements Condition {
  readonly effect: Condition["effect"];
  readonly outer: Condition | undefined;
  #terms: readonly Term[] | (() => readonly Term[]);

  constructor(effect: Condition["effect"], outer: Condition | undefined, read: () => readonly Term[]) {
    this.effect = effect;
    this.outer = outer;
    this.#terms = read;
  }

  get terms(): readonly Term[] {
    return typeof this.#terms === "function" ? this.#terms = this.#terms() : this.#terms;
  }
}
