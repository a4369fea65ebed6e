import { formatAddress } from "../common/address.ts";
import { hex } from "../common/bytes.ts";
import { oneLine } from "../common/text.ts";
import { accessInWords } from "./access.ts";
import { fold } from "./expression.ts";
import type { FormQuestion, Question, Term } from "./model.ts";
import { labelOf } from "./values.ts";
import { type Gate, gatesOf, readSource, type ValueOf } from "./visibility.ts";

/** A condition in words is cut at this length. */
const MAX_WORDS_LENGTH = 1000;

/** One condition in words. */
export interface Reason {
  /** Such as `hidden when Memory Profile is not Custom`. */
  readonly text: string;
  /** Whether it is true now; undefined if that cannot be known. */
  readonly holds: boolean | undefined;
  /** The values that it tests, such as `Memory Profile is Default`. */
  readonly values: readonly string[];
}

/** Every condition that could hide or grey a question, outermost first. */
export function reasonsOf(question: Question, valueOf: ValueOf): Reason[] {
  return gatesOf(question, valueOf)
    .filter(({ holds, condition }) =>
      holds !== false || condition?.access || condition?.terms.some(({ op }) => op === "read")
    )
    .map((gate) => reasonOf(gate, valueOf));
}

export function reasonOf(gate: Gate, valueOf: ValueOf): Reason {
  const sources = new Set(gate.condition?.terms.flatMap((term) => term.op === "read" && term.source || []));
  const values = [...sources].map((source) => {
    const value = readSource(source, valueOf);
    return `${nameOf(source)} ${value === undefined ? "cannot be read" : `is ${valueName(source, value)}`}`;
  });
  return { text: gateInWords(gate), holds: gate.holds, values };
}

function gateInWords({ condition, holds, menu }: Gate): string {
  const subject = menu ? `the menu ${oneLine(menu.path.at(-1) ?? "above it")} is ` : "";
  if (!condition) {
    return menu ? `${subject}not linked from any other` : "this dump does not say what is hidden";
  }
  if (condition.access) return accessInWords(condition.access, menu && oneLine(menu.path.at(-1) ?? ""));
  const effect = condition.effect === "disabled" ? "removed" : condition.effect;
  const isConstant = holds && condition.terms.every(({ op }) => op !== "read");
  return subject + (isConstant ? `always ${effect}` : `${effect} when ${conditionInWords(condition.terms)}`);
}

interface Phrase {
  readonly text: string;
  /** Its negation, where one reads better than `not (…)`. */
  readonly opposite?: string;
  /** The operator that joins it; absent if it never needs parentheses. */
  readonly joiner?: string;
  readonly source?: FormQuestion;
  readonly value?: bigint;
}

/** An expression as a sentence, with prompts and labels for ids and numbers. */
export function conditionInWords(terms: readonly Term[]): string {
  const phrase = fold<Phrase>(terms, (term, operands) => {
    const whole = phraseOf(term, operands);
    const isLong = whole.text.length > MAX_WORDS_LENGTH;
    return isLong ? { text: whole.text.slice(0, MAX_WORDS_LENGTH) + "…" } : whole;
  });
  return phrase?.text ?? "an expression that fwsh cannot read is true";
}

const COMPARISONS: Record<string, [text: string, opposite: string]> = {
  "==": ["is", "is not"],
  "!=": ["is not", "is"],
  "<": ["is below", "is at least"],
  "<=": ["is at most", "is above"],
  ">": ["is above", "is at most"],
  ">=": ["is at least", "is below"],
  match: ["matches", "does not match"],
};

function phraseOf(term: Term, operands: Phrase[]): Phrase {
  const [a, b, c] = operands;
  switch (term.op) {
    case "constant":
      if (typeof term.value === "bigint") {
        return { text: valueName(undefined, term.value), value: term.value };
      }
      return { text: typeof term.value === "string" ? `the text "${oneLine(term.value)}"` : `${term.value}` };
    case "read": {
      const missing = term.id === undefined ? "an undeclared variable" : `question ${hex(term.id)}`;
      return { text: term.source ? nameOf(term.source) : missing, source: term.source };
    }
    case "unknown":
      return { text: term.name + (a ? `(${operands.map(({ text }) => text).join(", ")})` : "") };
    case "in":
      return membership(a, term.values.map(BigInt));
    case "not":
      return { text: a.opposite ?? `not ${wrapped(a)}`, opposite: wrapped(a) };
    case "and":
    case "or":
      return { text: `${wrapped(a, term.op)} ${term.op} ${wrapped(b, term.op)}`, joiner: term.op };
    case "?:":
      return { text: `if ${a.text} then ${wrapped(c)} else ${wrapped(b)}`, joiner: term.op };
    case "~":
      return { text: `~${wrapped(a)}` };
    case "boolean":
    case "unsigned":
      return a;
  }
  const verbs = COMPARISONS[term.op];
  if (!verbs) return { text: `${wrapped(a)} ${term.op} ${wrapped(b)}`, joiner: term.op };
  const isEquality = term.op === "==" || term.op === "!=";
  const right = isEquality && b.value !== undefined ? valueName(a.source, b.value) : wrapped(b);
  return { text: `${wrapped(a)} ${verbs[0]} ${right}`, opposite: `${wrapped(a)} ${verbs[1]} ${right}` };
}

function membership({ text, source }: Phrase, values: bigint[]): Phrase {
  const names = values.map((value) => valueName(source, value));
  if (names.length === 1) return { text: `${text} is ${names[0]}`, opposite: `${text} is not ${names[0]}` };
  return {
    text: `${text} is one of ${names.join(", ")}`,
    opposite: `${text} is none of ${names.join(", ")}`,
  };
}

function wrapped({ text, joiner }: Phrase, within?: string): string {
  return joiner === undefined || joiner === within ? text : `(${text})`;
}

function nameOf({ prompt, store, offset, size, bits }: FormQuestion): string {
  if (prompt !== "") return oneLine(prompt);
  return store?.name && offset !== null
    ? oneLine(formatAddress({ name: store.name, offset, size, bits }))
    : "a value that is not stored";
}

function valueName(source: FormQuestion | undefined, value: bigint): string {
  // Forms declare an unnamed checkbox just to test a byte, which then is no switch.
  const isByte = source?.kind === "checkbox" && source.prompt === "";
  return oneLine(
    (source && !isByte ? labelOf(source, value) : undefined) ?? (value > 0xFEn ? hex(value) : `${value}`),
  );
}
