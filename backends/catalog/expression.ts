import type { FormQuestion, Operator, Term } from "./model.ts";

/** A value of the forms' expression language; undefined where it cannot be known. */
export type Result = bigint | boolean | string | undefined;

/** More terms than this in one expression make it unknown. Real ones have a few dozen. */
export const MAX_TERMS = 2048;

/**
 * Runs a postfix expression, letting `apply` combine each term's operands.
 * Undefined if the terms do not make exactly one value.
 */
export function fold<T>(terms: readonly Term[], apply: (term: Term, operands: T[]) => T): T | undefined {
  if (terms.length > MAX_TERMS) return undefined;
  const stack: T[] = [];
  for (const term of terms) {
    const wanted = operandCount(term);
    if (wanted > stack.length) return undefined;
    if (term.op === "duplicate") stack.push(stack[stack.length - 1]);
    else stack.push(apply(term, stack.splice(stack.length - wanted)));
  }
  return stack.length === 1 ? stack[0] : undefined;
}

function operandCount(term: Term): number {
  switch (term.op) {
    case "constant":
    case "read":
      return 0;
    case "unknown":
      return term.operands;
    case "not":
    case "~":
    case "in":
    case "boolean":
    case "unsigned":
    case "duplicate":
      return 1;
    case "?:":
      return 3;
    default:
      return 2;
  }
}

/** An expression's value, given the stored ones. `whenTrue` is the operand that Conditional gives for a true test. */
export function evaluate(
  terms: readonly Term[],
  read: (source: FormQuestion) => bigint | undefined,
  whenTrue: "second" | "third" = "third",
): Result {
  return fold<Result>(terms, (term, [a, b, c]) => {
    switch (term.op) {
      case "constant":
        return term.value;
      case "read":
        return term.source && read(term.source);
      case "unknown":
        return undefined;
      case "in":
        return numberOf(a) === undefined ? undefined : term.values.includes(Number(a));
      case "?:":
        return truthOf(a) === undefined ? undefined : truthOf(a) === (whenTrue === "third") ? c : b;
      default:
        return operate(term.op, a, b);
    }
  });
}

/** A result as a condition takes it. */
export function truthOf(result: Result): boolean | undefined {
  return result === undefined || typeof result === "string" ? undefined : Boolean(result);
}

/** A result as a setting stores it. */
export function numberOf(result: Result): bigint | undefined {
  return result === undefined || typeof result === "string" ? undefined : BigInt(result);
}

function operate(op: Operator, a: Result, b: Result): Result {
  const [left, right] = [truthOf(a), truthOf(b)];
  switch (op) {
    // One known side can decide these, whatever the other is.
    case "and":
      return left === false || right === false ? false : left && right;
    case "or":
      return left || right || (left === undefined ? undefined : right);
    case "not":
      return left === undefined ? undefined : !left;
    case "boolean":
      return left;
    case "unsigned":
      return numberOf(a);
    case "match":
      // Firmware replaces strings as it runs, so those in a dump are only placeholders.
      return undefined;
  }
  const [x, y] = [numberOf(a), op === "~" ? 0n : numberOf(b)];
  const result = x === undefined || y === undefined ? undefined : calculate(op, x, y);
  return typeof result === "bigint" ? BigInt.asUintN(64, result) : result;
}

function calculate(op: Operator, x: bigint, y: bigint): Result {
  switch (op) {
    case "==":
      return x === y;
    case "!=":
      return x !== y;
    case "<":
      return x < y;
    case "<=":
      return x <= y;
    case ">":
      return x > y;
    case ">=":
      return x >= y;
    case "&":
      return x & y;
    case "|":
      return x | y;
    case "~":
      return ~x;
    case "<<":
      return y < 64n ? x << y : 0n;
    case ">>":
      return x >> y;
    case "+":
      return x + y;
    case "-":
      return x - y;
    case "*":
      return x * y;
    case "/":
      return y === 0n ? undefined : x / y;
    case "%":
      return y === 0n ? undefined : x % y;
  }
}
