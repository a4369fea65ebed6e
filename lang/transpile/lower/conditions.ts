import type { Setting } from "../../../backends/catalog/model.ts";
import { nameOf } from "../../../backends/catalog/value_text.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { ordersBySign, signedComparand } from "../../places/comparands.ts";
import { meaningOf } from "../../places/meanings.ts";
import { type Condition, parseCondition, type Test } from "../../syntax/condition.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { parseValueOperand } from "../../syntax/operation.ts";
import { parseNumber, type Piece, unquote } from "../../syntax/words.ts";
import { call, get, ifLine, remark, set, when } from "../nsh.ts";
import { type Access, type Comparison, describeAccess, type Step } from "../program.ts";
import type { Context, Loop } from "./context.ts";
import { checkedNumber } from "./late_values.ts";
import { withSavedStatus } from "./operations.ts";
import { noteUse, placesOf, type Resolved } from "./places.ts";
import { signedOperands } from "./signed_tests.ts";
import { unsupported } from "./unsupported.ts";

/** Emits the reads that an `if` needs, and returns the new line; undefined if it tests no firmware value. */
export function lowerCondition(context: Context, words: readonly Piece[]): Step | undefined {
  const condition = parseCondition(words.map(({ raw }) => raw), context.line.number);
  const operands = condition.tests.flatMap((test) => operandsOf(condition, test, words));
  const hasValues = operands.some((word) => isValue(context, word) || loopOver(context, word));
  const isWhole = !condition.fault && condition.tests.at(-1)?.next === "then";
  // A variable may expand to several words, so only a line without one can be judged beforehand.
  if (!isWhole && (hasValues || !words.some(({ raw }) => isDynamic(raw)))) {
    throw new FwshError(
      `This if cannot be run: ${condition.fault?.messages[0] ?? "it has no test before then"}`,
      {
        span: context.span(words[condition.fault?.at ?? words.length]),
        hint: "Write if A == B then, with spaces between the words.",
      },
    );
  }
  if (!hasValues) return undefined;

  const keepsStatus = context.shared.program.traits.has("sets-status");
  if (keepsStatus || context.line.code.includes("%lasterror%")) context.emit(set("last", "%lasterror%"));
  const saved = words.map(({ raw, start }) => ({ raw: withSavedStatus(raw), start }));
  // The status must be put back between the read and the test.
  const isSimple = condition.tests.length === 1 && !keepsStatus &&
    operands.every((word) => !loopOver(context, word) && !hasVariants(context, word));
  const [only] = isSimple ? testsOf(context, condition, condition.tests[0], saved) : [];
  if (!isSimple) lowerInTurn(context, condition, saved);
  if (keepsStatus) context.emit(...when(`${get("last")} ne 0`, call("fwsh_status", get("last"))));
  return opening(only ?? `${get("holds")} == 1`, ` ${remark(context.line.code.trim())}`);
}

/** A test in the real shell's words, or one whose words depend on the target. */
type Lowered = string | Omit<Comparison, "remark">;

function opening(test: Lowered, remark = ""): Step {
  return typeof test === "string" ? ifLine(test) + remark : { ...test, remark };
}

/** Tries each test only if those before it settle nothing, as the shell does, since a read can fail. */
function lowerInTurn(context: Context, condition: Condition, words: readonly Piece[]): void {
  for (const test of condition.tests) {
    context.emit(set("holds", 0));
    for (const lowered of testsOf(context, condition, test, words)) {
      context.emit(opening(lowered), set("holds", 1), "endif");
    }
    if (test.next !== "then") context.emit(ifLine(`${get("holds")} == ${test.next === "and" ? 1 : 0}`));
  }
  context.emit(...condition.tests.slice(1).map(() => "endif"));
}

/** Yields a test after emitting its reads, once for each thing that it can mean. */
function* testsOf(
  context: Context,
  condition: Condition,
  test: Test,
  words: readonly Piece[],
): Generator<Lowered> {
  const not = test.negated ? "not " : "";
  const operands = operandsOf(condition, test, words);
  const loop = operands.map((word) => loopOver(context, word)).find(Boolean);
  const side = loop ? -1 : operands.findIndex((word) => isValue(context, word));
  if (loop) {
    for (const fill of context.variants(loop)) {
      yield* testsOf(context, condition, test, words.map(({ raw, start }) => ({ raw: fill(raw), start })));
    }
  } else if (test.kind === "compare" && side >= 0 && isConstant(context, operands[1 - side])) {
    const word = operands[1 - side];
    for (const { access, setting, place } of accessesOf(context, operands[side])) {
      const signed = signedComparand(word, context.shared.catalog, setting, test.operator);
      if (signed) {
        if (signed.number >> 63n > 0n || -signed.number >> 63n > 0n) {
          throw unsupported(`${word.raw} is too wide`, word, "Give a smaller number.");
        }
        const texts = signedOperands(context, place, access, signed);
        yield `${not}${texts[side]} ${test.operator} ${texts[1 - side]}`;
      } else if (side === 0) {
        const number = constantOf(context, word, setting);
        yield { kind: "if", access, isNegated: test.negated, operator: test.operator, number };
      } else {
        context.emit({ kind: "read", into: "right", access });
        yield `${not}${hex(constantOf(context, word, setting))} ${test.operator} ${get("right")}`;
      }
    }
  } else if (test.kind === "compare" && operands.some((word) => isValue(context, word))) {
    for (const left of readsOf(context, operands[0], "left")) {
      for (const right of readsOf(context, operands[1], "right")) {
        if (!(left.text && right.text) && ordersBySign(left.setting ?? right.setting, test.operator)) {
          const message = "A value with a sign can be ordered only against a number that is known beforehand";
          throw unsupported(message, operands[1 - side], "Spell the number out.");
        }
        const first = left.text ?? numberOf(context, operands[0], "left", right.setting);
        const second = right.text ?? numberOf(context, operands[1], "right", left.setting);
        yield `${not}${first} ${test.operator} ${second}`;
      }
    }
  } else {
    const flags = (condition.forcesText ? "/s " : "") + (condition.ignoresCase ? "/i " : "");
    const end = words.findIndex(({ raw }, index) =>
      index > test.first && unquote(raw).toLowerCase() === test.next
    );
    yield flags + not + words.slice(test.first, end).map(({ raw }) => raw).join(" ");
  }
}

function* readsOf(
  context: Context,
  word: Piece,
  into: string,
): Generator<{ text?: string; setting?: Setting }> {
  if (!isValue(context, word)) return yield {};
  for (const { access, setting } of accessesOf(context, word)) {
    context.emit({ kind: "read", into, access });
    yield { text: get(into), setting };
  }
}

function* accessesOf(
  context: Context,
  word: Piece,
): Generator<{ access: Access; setting?: Setting; place: Resolved }> {
  for (const place of placesOf(context, parseValueOperand(word)!, false)) {
    const { variable, offset, address: { size, bits }, setting } = place;
    noteUse(place, false);
    const access = { variable, offset, size, bits, span: context.span(word) };
    const remarks = setting ? [`${describeAccess(access)}  # ${nameOf(setting)}`] : [];
    yield { access: { ...access, remarks }, setting, place };
  }
}

/** The word opposite a firmware value: a number, or one of its labels. */
function numberOf(context: Context, word: Piece, into: string, setting: Setting | undefined): string {
  if (isDynamic(word.raw)) {
    const what = `what ${setting ? nameOf(setting) : "the value"} is compared with`;
    return checkedNumber(context, word.raw, into, { what, most: 2n ** 64n - 1n, setting });
  }
  return hex(constantOf(context, word, setting));
}

function isConstant(context: Context, word: Piece): boolean {
  return !isDynamic(word.raw) && !isValue(context, word);
}

function constantOf(context: Context, word: Piece, setting: Setting | undefined): bigint {
  const number = meaningOf(word, setting);
  if (number >> 64n) throw unsupported(`${word.raw} is wider than 64 bits`, word, "Give a smaller number.");
  if (number !== parseNumber(unquote(word.raw))) context.shared.program.traits.add("uses-catalog-names");
  return number;
}

function operandsOf(condition: Condition, test: Test, words: readonly Piece[]): Piece[] {
  return test.kind === "compare" && !condition.forcesText ? [words[test.left], words[test.right]] : [];
}

function isValue(context: Context, word: Piece): boolean {
  const operand = parseValueOperand(word);
  if (operand?.kind !== "name" || !context.script.keepsBugs) return operand !== undefined;
  // A script for the real shell means a `$` word as text, unless it names something.
  return context.shared.names.has(operand.name) || context.shared.catalog.matching(operand.name).length > 0;
}

/** The loop whose items decide whether a word is a value, or which one. */
function loopOver(context: Context, word: Piece): Loop | undefined {
  const operand = parseValueOperand(word);
  if (operand?.kind === "address") return context.listedIn(operand.name, operand.index, operand.size);
  const loop = context.listedIn(word.raw);
  const becomesValue = (item: string) =>
    isValue(context, { ...word, raw: word.raw.replaceAll(loop!.letter, () => item) });
  return operand || loop?.items?.some(becomesValue) ? loop : undefined;
}

function hasVariants(context: Context, word: Piece): boolean {
  const operand = isValue(context, word) ? parseValueOperand(word) : undefined;
  const meaning = operand?.kind === "name" ? context.shared.names.meaningOf(operand) : operand;
  return meaning !== undefined && (meaning.kind === "varying" || isDynamic(meaning.size ?? ""));
}
