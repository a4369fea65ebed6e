// `assert` takes what `if` takes, and says what it found where that does not hold.
import { FwshError } from "../../../backends/common/errors.ts";
import type { ScriptShell } from "../../runtime/command.ts";
import { evaluateCondition } from "../../runtime/conditions.ts";
import { valueEvent } from "../../runtime/values.ts";
import { type Comparison, type Condition, parseCondition, type Test } from "../../syntax/condition.ts";
import { parseValueOperand } from "../../syntax/operation.ts";
import { unquote } from "../../syntax/words.ts";

/** What an assertion met, and what it asked for. */
export interface Mismatch {
  readonly found: string;
  readonly wanted: string;
}

const RELATIONS: Record<Comparison, string> = {
  "==": "",
  eq: "",
  ne: "anything but ",
  lt: "less than ",
  ult: "less than ",
  le: "at most ",
  ule: "at most ",
  gt: "more than ",
  ugt: "more than ",
  ge: "at least ",
  uge: "at least ",
};

/** Undefined if the tests hold. Throws if they cannot be read. */
export function mismatchOf(shell: ScriptShell, given: readonly string[]): Mismatch | undefined {
  const raw = /^then$/i.test(given.at(-1) ?? "") ? given : [...given, "then"];
  const condition = parseCondition(raw, shell.frame.index + 1);
  if (condition.fault || condition.tests.at(-1)?.next !== "then") {
    throw new FwshError(`Cannot read the test: ${["assert", ...given].join(" ")}`, {
      hint:
        "Write what if takes, as in assert %n% == 1. A variable that is not set leaves no word: quote it.",
    });
  }
  if (evaluateCondition(shell, condition, raw)) return undefined;
  // As in `if`, the tests after a false one before `and` are never tried.
  const failed: Mismatch[] = [];
  for (const test of condition.tests) {
    if (evaluateCondition(shell, { ...condition, tests: [{ ...test, next: "then" }] }, raw)) continue;
    failed.push(describe(shell, condition, test, raw));
    if (test.next === "and") break;
  }
  return {
    found: failed.map(({ found }) => found).join("; "),
    wanted: failed.map(({ wanted }) => wanted).join(", or "),
  };
}

function describe(
  shell: ScriptShell,
  { forcesText }: Condition,
  test: Test,
  raw: readonly string[],
): Mismatch {
  if (test.kind !== "compare") {
    const what = {
      exist: "the file",
      available: "the program",
      isint: "a number in",
      profile: "the profile",
    }[test.kind];
    const [present, absent] = [`${what} ${test.operand}`, `no ${what.replace(/^\w+ /, "")} ${test.operand}`];
    return test.negated ? { found: present, wanted: absent } : { found: absent, wanted: present };
  }
  const shown = (word: string) => {
    const operand = forcesText ? undefined : parseValueOperand({ raw: word, start: 0 });
    return operand ? valueEvent(shell.operations.evaluate(operand)).text : unquote(word) || '""';
  };
  const relation = RELATIONS[test.operator];
  const wanted = !test.negated
    ? relation
    : test.operator === "ne"
    ? ""
    : relation === ""
    ? RELATIONS.ne
    : `not ${relation}`;
  return { found: shown(raw[test.left]), wanted: wanted + shown(raw[test.right]) };
}
