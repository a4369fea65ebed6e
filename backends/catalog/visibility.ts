import { evaluate, truthOf } from "./expression.ts";
import type { Condition, FormQuestion, Menu, Question, Setting } from "./model.ts";

/** How the BIOS's own menus treat an item now. */
export type Visibility = "shown" | "greyed" | "unknown" | "hidden";

/** A setting's current value, or undefined if it cannot be read. */
export type ValueOf = (setting: Setting) => bigint | undefined;

/** From best to worst. */
const ORDER: readonly Visibility[] = ["shown", "greyed", "unknown", "hidden"];
const UNKNOWN = ORDER.indexOf("unknown");

/** A condition on the way to a question. */
export interface Gate {
  /** Absent for a menu that nothing links to, and where the dump has no menus. */
  readonly condition?: Condition;
  /** Whether it is true now; undefined if that cannot be known. */
  readonly holds: boolean | undefined;
  /** The menu whose link it guards; absent if it is around the question itself. */
  readonly menu?: Menu;
}

/** Whether a question can be seen and changed, by its own conditions and those of the best way to its menu. */
export function visibilityOf(question: Question, valueOf: ValueOf): Visibility {
  return ORDER[worstOf(gatesOf(question, valueOf))];
}

/**
 * How an item stands within its own menu, and a menu within the one above it. Where that one is hidden, its state
 * would otherwise be every item's.
 */
export function ownVisibility(question: Question, valueOf: ValueOf, isMenu: boolean): Visibility {
  const owner = isMenu ? question.menu : undefined;
  return ORDER[worstOf(gatesOf(question, valueOf).filter(({ menu }) => menu === owner))];
}

/** The best of a setting's appearances. Unnamed ones count only if it has no other. */
export function settingVisibility(setting: Setting, valueOf: ValueOf): Visibility {
  const ranks = namedQuestions(setting).map((question) => worstOf(gatesOf(question, valueOf)));
  return ORDER[ranks.reduce((a, b) => Math.min(a, b))];
}

/** A setting's appearances, less the unnamed ones that forms declare only to test them. */
export function namedQuestions(setting: Setting): readonly Question[] {
  return setting.prompt === "" ? setting.questions : setting.questions.filter(({ prompt }) => prompt !== "");
}

/** The conditions between the first menu and a question, outermost first. */
export function gatesOf(question: Question, valueOf: ValueOf): Gate[] {
  const read = (source: FormQuestion) => readSource(source, valueOf);
  const gatesIn = (innermost: Condition | undefined, menu?: Menu) => {
    const gates: Gate[] = [];
    for (let condition = innermost; condition; condition = condition.outer) {
      gates.unshift({ condition, holds: truthOf(evaluate(condition.terms, read)), menu });
    }
    return gates;
  };
  const route = question.menu ? bestRoute(question.menu, gatesIn) : [{ holds: undefined }];
  return [...route, ...gatesIn(question.condition)];
}

/** The value of a question that a condition tests. */
export function readSource(source: FormQuestion, valueOf: ValueOf): bigint | undefined {
  return valueOf({ ...source, questions: [source] });
}

interface Step {
  readonly menu: Menu;
  readonly gates: Gate[];
  /** The step nearer to the question. */
  readonly next?: Step;
}

/** Searches from a menu back to a first one, best links first. Menus can link in circles. */
function bestRoute(menu: Menu, gatesIn: (condition: Condition | undefined, menu: Menu) => Gate[]): Gate[] {
  const queues: Step[][] = ORDER.map((_, rank) => rank === 0 ? [{ menu, gates: [] }] : []);
  const seen = new Set<Menu>();
  let unlinked: { step: Step; rank: number } | undefined;
  for (const [rank, queue] of queues.entries()) {
    if (unlinked && rank > Math.max(unlinked.rank, UNKNOWN)) break;
    for (const step of queue) {
      if (step.menu.isRoot) return gatesAlong(step);
      if (seen.has(step.menu)) continue;
      seen.add(step.menu);
      if (step.menu.links.length === 0) unlinked ??= { step, rank };
      for (const { from, condition } of step.menu.links) {
        const gates = gatesIn(condition, step.menu);
        queues[Math.max(rank, worstOf(gates))].push({ menu: from, gates, next: step });
      }
    }
  }
  // Firmware can add a link as it runs, so a menu that nothing links to may still be shown.
  return [{ holds: undefined, menu: unlinked?.step.menu ?? menu }, ...gatesAlong(unlinked?.step)];
}

function gatesAlong(first: Step | undefined): Gate[] {
  const gates: Gate[] = [];
  for (let step = first; step; step = step.next) gates.push(...step.gates);
  return gates;
}

function worstOf(gates: readonly Gate[]): number {
  return gates.reduce((worst, { condition, holds }) => {
    const state = holds === undefined
      ? "unknown"
      : !holds
      ? "shown"
      : condition?.effect === "greyed"
      ? "greyed"
      : "hidden";
    return Math.max(worst, ORDER.indexOf(state));
  }, 0);
}
