// Options that forms hide under a condition.
import { evaluate, truthOf } from "./expression.ts";
import type { Condition, FormQuestion, Question } from "./model.ts";

type Read = (source: FormQuestion) => bigint | undefined;

/** The first of these conditions that is true; else undefined if one may be, and false if none is. */
export function blockerIn(innermost: Condition | undefined, read: Read): Condition | false | undefined {
  let isSure = true;
  for (let condition = innermost; condition; condition = condition.outer) {
    const holds = truthOf(evaluate(condition.terms, read));
    if (holds) return condition;
    isSure &&= holds === false;
  }
  return isSure ? false : undefined;
}

/** The condition that now keeps a value out of every menu that lists it; undefined if one may offer it. */
export function optionHiddenBy(
  questions: readonly Question[],
  value: bigint,
  read: Read,
): Condition | undefined {
  if (!questions.some(({ optionRules }) => optionRules)) return undefined;
  const blockers = questions.flatMap((question) =>
    question.optionRules?.filter((rule) => rule.value === value).map((rule) =>
      blockerIn(rule.condition, read)
    ) ??
      ((question as Partial<FormQuestion>).options?.some((option) => option.value === value)
        ? [false as const]
        : [])
  );
  return blockers.every(Boolean) && blockers[0] || undefined;
}

/**
 * The first option flagged as the default that is not hidden, as EDK2's browser takes it. Undefined if all are
 * hidden, or the choice rests on an unnamed value, which firmware fills in as it starts.
 */
export function flaggedDefaultOf({ optionRules = [] }: Question, read: Read): bigint | undefined {
  const possible = new Set<bigint>();
  for (const { value, condition, isDefault } of optionRules) {
    const blocker = isDefault
      ? blockerIn(condition, (source) => source.prompt ? read(source) : undefined)
      : true;
    if (!blocker) possible.add(value);
    if (blocker === false) break;
  }
  return possible.size === 1 ? [...possible][0] : undefined;
}
