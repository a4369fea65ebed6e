// The defaults that forms do not state outright: computed ones, and those of options that can be hidden.
import type { Variable } from "../../variables/store.ts";
import { Catalog } from "../catalog.ts";
import { evaluate, numberOf } from "../expression.ts";
import type { CatalogPart, FormQuestion, Term } from "../model.ts";
import { flaggedDefaultOf } from "../option_rules.ts";
import { valueIn } from "../values.ts";

/** A question while it is being read. */
export type Draft = { -readonly [Field in keyof FormQuestion]: FormQuestion[Field] };

/**
 * Works out a default that is an expression. UEFI gives Conditional its third operand when the test is true, but
 * AMI's stored defaults do not follow it, so a default that hangs on that choice stays unsettled.
 */
export function computeDefault(question: Draft, terms: readonly Term[]): void {
  const read = (source: FormQuestion) => source.default;
  const value = numberOf(evaluate(terms, read));
  const isSure = !terms.some(({ op }) => op === "?:") ||
    value !== undefined && value === numberOf(evaluate(terms, read, "second"));
  if (isSure) return void (question.default = value ?? question.default);
  const all = terms.flatMap((term) => (term.op === "constant" ? numberOf(term.value) : undefined) ?? []);
  // Firmware fills an unnamed value in as it starts, so the question's own flag is then the better guide.
  const restsOnUnnamed = terms.some((term) => term.op === "read" && !term.source?.prompt);
  question.possibleDefaults = {
    all,
    likeliest: restsOnUnnamed ? question.default ?? value : value ?? question.default,
  };
  question.default = undefined;
}

/** Takes the first option flagged as the default that is offered while all else is at its default. */
export function chooseFlaggedDefault(question: Draft): void {
  question.default = flaggedDefaultOf(question, (source) => source.default);
  if (question.default !== undefined) return;
  const all = question.optionRules!.filter(({ isDefault }) => isDefault).map(({ value }) => value);
  question.possibleDefaults = { all };
}

/** Settles defaults by those that an image stores, where it stores a value that the forms could have meant. */
export function settleDefaults(parts: readonly CatalogPart[], stored: readonly Variable[]): void {
  const declared = new Catalog({ stores: parts.flatMap(({ stores }) => stores) });
  const dataOf = new Map(stored.flatMap((one) => declared.storesFor(one).map((store) => [store, one.data])));
  for (const question of parts.flatMap(({ questions }) => questions) as Draft[]) {
    const data = question.possibleDefaults && question.store && dataOf.get(question.store);
    const value = data ? valueIn(data, question) : undefined;
    if (value === undefined || !question.possibleDefaults!.all.includes(value)) continue;
    question.default = value;
    question.possibleDefaults = undefined;
  }
}
