import { signedValue } from "../../backends/catalog/values.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { compareNames } from "../../backends/volume/paths.ts";
import { signedComparand } from "../places/comparands.ts";
import { meaningOf } from "../places/meanings.ts";
import {
  type Comparison,
  type Condition,
  errorFunctionArgument,
  holds,
  type Test,
} from "../syntax/condition.ts";
import { parseValueOperand } from "../syntax/operation.ts";
import { parseShellNumber, smallNumber, unquote } from "../syntax/words.ts";
import { identifyTool } from "../tools/identify.ts";
import type { ScriptShell } from "./command.ts";
import { findFile } from "./path_search.ts";
import { refuseSpoiltAddress } from "./spoilt_address.ts";
import type { Reading } from "./values.ts";

/** The result of an `if`, or undefined if the shell meets the condition's fault first. */
export function evaluateCondition(
  shell: ScriptShell,
  condition: Condition,
  raw: readonly string[],
): boolean | undefined {
  let result = false;
  for (const test of condition.tests) {
    result = passes(shell, condition, test, raw) !== test.negated;
    // There is no precedence: from the left, the first result that could settle the line does.
    if (test.next === (result ? "or" : "and")) return result;
  }
  if (condition.fault) return undefined;
  // A line that ends in `and` or `or` never reaches a `then`, and so never jumps.
  return condition.tests.length > 0 && condition.tests.at(-1)!.next !== "then" || result;
}

function passes(shell: ScriptShell, condition: Condition, test: Test, raw: readonly string[]): boolean {
  switch (test.kind) {
    case "compare":
      return compare(shell, condition, test.operator, raw[test.left], raw[test.right]);
    case "isint":
      return parseShellNumber(test.operand) !== undefined;
    case "profile":
      return shell.environment.get("profiles")!.includes(`;${test.operand};`);
    case "exist":
      return shell.volumes.glob(test.operand).length > 0 || countsAsPresent(shell, test.operand);
    case "available":
      return findFile(shell, test.operand) !== undefined || countsAsPresent(shell, test.operand);
  }
}

/** The running script, the tools that fwsh acts as, and programs given to `--assume` count as present. */
function countsAsPresent(shell: ScriptShell, path: string): boolean {
  return shell.sandbox.visitorAt(path) !== undefined ||
    /\.efi$/i.test(path) && shell.volumes.resolve(path) !== undefined &&
      (identifyTool(path) !== undefined || shell.sandbox.isAssumed(path) || shell.mocks.has(path));
}

function compare(
  shell: ScriptShell,
  condition: Condition,
  operator: Comparison,
  rawLeft: string,
  rawRight: string,
): boolean {
  const first = condition.forcesText ? -1 : smallNumber(rawLeft),
    second = first < 0 ? -1 : smallNumber(rawRight);
  if (second >= 0) return holds(operator, first - second);
  const left = leftText(rawLeft), right = unquote(rawRight);
  const texts = !condition.forcesText && (rawLeft[0] === "$" || rawRight[0] === "$") &&
    textsOf(shell, rawLeft, rawRight);
  if (texts) {
    return holds(
      operator,
      texts.every((text) => /^-?\d+$/.test(text)) ? +texts[0] - +texts[1] : order(...texts),
    );
  }
  if (!condition.forcesText) {
    const [a, b] = mayBeValue(rawLeft) || mayBeValue(rawRight)
      ? numbersOf(shell, operator, rawLeft, rawRight)
      : [parseShellNumber(left), parseShellNumber(right)];
    if (a !== undefined && b !== undefined) {
      const wrap = operator[0] === "u" ? BigInt.asUintN : BigInt.asIntN;
      return holds(operator, Number(wrap(64, a) - wrap(64, b)));
    }
  }
  return holds(operator, order(left, right)) ||
    condition.ignoresCase && holds(operator, compareNames(left, right));
}

/** Both operands as text, if one is a setting whose value is text. A word is spelt as that setting spells it. */
function textsOf(shell: ScriptShell, ...raws: [string, string]): [string, string] | undefined {
  const operands = raws.map((raw) => parseValueOperand({ raw, start: 0 }));
  const readings = operands.map((operand) => operand && shell.operations.accessText(operand));
  const value = (readings[0] ?? readings[1])?.setting?.text;
  if (!value) return undefined;
  const [left, right] = raws.map((raw, side) => {
    if (operands[side]) return readings[side]?.text ?? String(valueOf(shell, raw)?.value ?? raw);
    // A number that the setting cannot hold may still be a bound to compare it with.
    if (value.attribute?.type === "integer") {
      return String(parseShellNumber(unquote(raw)) ?? meaningOf({ raw, start: 0 }, undefined));
    }
    const isChoice = value.attribute?.type === "enumeration";
    return isChoice
      ? value.textIn(value.contentFor(unquote(raw), (id) => shell.stage.read(id)))
      : unquote(raw).trim();
  });
  return [left, right];
}

function mayBeValue(raw: string): boolean {
  return raw[0] === "$" || raw.includes(":");
}

function leftText(raw: string): string {
  const word = unquote(raw);
  const code = errorFunctionArgument(word);
  return code === undefined
    ? word
    : `0x${BigInt.asUintN(32, parseShellNumber(code) ?? -1n).toString(16).toUpperCase()}`;
}

/** Both operands as numbers. Opposite a firmware value, a word must be a number or one of its labels. */
function numbersOf(
  shell: ScriptShell,
  operator: Comparison,
  rawLeft: string,
  rawRight: string,
): (bigint | undefined)[] {
  const left = valueOf(shell, rawLeft), right = valueOf(shell, rawRight);
  if (!left && !right) return [parseShellNumber(leftText(rawLeft)), parseShellNumber(unquote(rawRight))];
  const reading = (left ?? right)!, word = { raw: left ? rawRight : rawLeft, start: 0 };
  const signed = left && right ? undefined : signedComparand(word, shell.catalog, reading.setting, operator);
  if (signed) {
    const { setting, value, sign } = reading;
    const own = !signed.pair ? signedValue(setting!, value) : sign === "-" ? -value : value;
    const rank = own < signed.number ? 0n : own > signed.number ? 2n : 1n;
    return left ? [rank, 1n] : [1n, rank];
  }
  return [
    left?.value ?? meaningOf({ raw: rawLeft, start: 0 }, right?.setting),
    right?.value ?? meaningOf({ raw: rawRight, start: 0 }, left?.setting),
  ];
}

function valueOf(shell: ScriptShell, raw: string): Reading | undefined {
  const operand = parseValueOperand({ raw, start: 0 });
  if (!operand) refuseSpoiltAddress(shell, raw);
  try {
    return operand && shell.operations.evaluate(operand);
  } catch (error) {
    // A script written for the real shell may well mean the word as text.
    if (!shell.keepsBugs || !(error instanceof FwshError)) throw error;
    shell.noteOnce(`${raw} is compared as text, as in the real shell. ${error.message}.`, "warning");
  }
}

function order(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
