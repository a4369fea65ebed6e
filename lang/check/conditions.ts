import { type Condition, errorFunctionArgument, parseCondition, type Test } from "../syntax/condition.ts";
import { isDynamic } from "../syntax/expand.ts";
import { SEARCH } from "../syntax/jumps.ts";
import { parseValueOperand } from "../syntax/operation.ts";
import type { Line } from "../syntax/tree.ts";
import { parseShellNumber, type Piece, unquote } from "../syntax/words.ts";
import type { Context } from "./context.ts";
import { type Fix, mend, suggest } from "./findings.ts";

const ALWAYS_DEFINED = /^%(lasterror|cwd|path|profiles|uefi\w+)%$/;
const KEYWORD_PREFIX = /^(not.|(exist|isint|available|profile|efierror|pierror|oemerror)(?!s?(\(|$)))/i;

/** What a variable may bring to a condition besides an operand. */
const EXPANSIONS = [[], ["=="], ["then"], ["exist"], ["1", "==", "1"]];
const MOST_WORDS_TRIED = 32;

/** Checks the words of an `if`. */
export function checkCondition(context: Context, line: Line): void {
  const { report } = context;
  const words = line.segments[0].words.slice(1);
  const condition = parseCondition(words.map(({ raw }) => raw), line.number);
  for (const word of words) {
    // name-case reports %LastError%.
    if (/^(%[A-Za-z_]\w*%)+$/.test(word.raw) && !ALWAYS_DEFINED.test(word.raw.toLowerCase())) {
      const fix = suggest(word, `"${word.raw}"`);
      report("unquoted-variable", line, word, { fix, isHarmless: isSetAbove(context, line, word) });
    }
  }
  const errorCall = words.find(({ raw }) => errorFunctionArgument(raw) !== undefined);
  if (errorCall) return report("error-function", line, errorCall, { isCertain: mustStop(words, condition) });
  checkFault(context, line, words, condition);
  const joins = new Set(condition.tests.map(({ next }) => next));
  if (joins.has("and") && joins.has("or")) report("no-precedence", line);
  for (const test of condition.tests) {
    if (test.kind !== "compare") continue;
    if (condition.ignoresCase && test.operator !== "==" && test.operator !== "eq") {
      report("ignore-case", line, words[test.left + 1]);
    }
    const hexWord = condition.forcesText ? undefined : hexWordOf(test, words);
    if (hexWord) report("hex-word", line, hexWord);
  }
}

function checkFault({ report }: Context, line: Line, words: Piece[], condition: Condition): void {
  const { fault } = condition;
  if (words.length === 0 || words.length === 1 && !isDynamic(words[0].raw)) {
    return report("bad-syntax", line, undefined, {
      message: "This if has too few words",
      hint: "Write if A == B then.",
    });
  }
  if (!fault || line.segments[0].unclosed !== undefined) return;
  const left = words[fault.at + Number(words[fault.at].raw.toLowerCase() === "not")];
  const isCertain = mustStop(words, condition);
  if (left && KEYWORD_PREFIX.test(unquote(left.raw))) {
    return report("keyword-prefix", line, left, { isCertain });
  }
  if (!isCertain) return;
  report("bad-syntax", line, words[fault.at], {
    message: `The shell stops with: ${fault.messages[0].replace(/\. Line: \d+$/, "")}`,
    hint: "Write if A == B then, with spaces around the operator. There is no !=; use ne.",
    fix: conditionFix(words),
  });
}

/** `!=` and a missing `then` can each mean only one thing. */
function conditionFix(words: readonly Piece[]): Fix | undefined {
  const parses = (changed: readonly string[]) => !parseCondition(changed, 0).fault;
  const raws = words.map(({ raw }) => raw);
  const unequal = raws.indexOf("!=");
  if (unequal >= 0 && parses(raws.with(unequal, "ne"))) return mend(words[unequal], "ne");
  const last = words.at(-1)!;
  return parses([...raws, "then"]) ? mend(last, `${last.raw} then`, "Add then") : undefined;
}

/** Whether an earlier line, outside every `if` that this one is not in, gives the variable a fixed value. */
function isSetAbove({ assigned, jumps }: Context, line: Line, word: Piece): boolean {
  const { line: setter, value } = assigned.get(word.raw.slice(1, -1)) ?? {};
  if (!setter || setter.number >= line.number || value === undefined) return false;
  const block = jumps.find(SEARCH.if, setter.number - 1);
  const isOnTheWay = block < 0 || jumps.find(SEARCH.elseOrEndif, setter.number - 1) >= line.number;
  return isOnTheWay && !isDynamic(value.replaceAll("%lasterror%", "0"));
}

/** A test before the fault may settle the line, and what a variable brings may mend it. */
function mustStop(words: readonly Piece[], { tests, fault }: Condition): boolean {
  return fault !== undefined && tests.every(({ next }) => next === "then") &&
    !mayParseExpanded(words.map(({ raw }) => raw));
}

function mayParseExpanded(words: string[]): boolean {
  return words.slice(0, MOST_WORDS_TRIED).some((word, index) =>
    /^%\w+%?$/.test(word) && !ALWAYS_DEFINED.test(word) &&
    EXPANSIONS.some((added) => !parseCondition(words.toSpliced(index, 1, ...added), 0).fault)
  ) || words.length === 1;
}

/** A word such as `add` or `face` that is compared with something that may be a number too. */
function hexWordOf(
  { left, right }: Extract<Test, { kind: "compare" }>,
  words: readonly Piece[],
): Piece | undefined {
  const sides = [words[left], words[right]];
  const mayBeNumber = ({ raw }: Piece) =>
    parseShellNumber(unquote(raw).replace(/%\w+%|%\w/g, "0")) !== undefined &&
    !parseValueOperand({ raw, start: 0 });
  return sides.every(mayBeNumber)
    ? sides.find(({ raw }) => !isDynamic(raw) && /^\d*[a-f][\da-f]*$/i.test(unquote(raw)))
    : undefined;
}
