// A file of tests, cut into scripts. Each keeps the file's line numbers, with blanks for the lines that are not its own.
import { FwshError } from "../../backends/common/errors.ts";
import { codeOf, holdsCommand, type Script, spanOfLine, tagOf } from "../syntax/script.ts";
import { parseScript } from "../syntax/tree.ts";
import { scanWords, unquote } from "../syntax/words.ts";

const MAX_TESTS = 1000;

export interface TestCase {
  /** Empty where the whole file is one test. */
  readonly name: string;
  /** From 1. */
  readonly line: number;
  /** The lines above the file's first `test`, and then its own. */
  readonly script: Script;
}

export interface TestFile {
  readonly script: Script;
  readonly tests: readonly TestCase[];
  /** The lines between a `mock` and its `endmock`, by the index of the `mock`. */
  readonly mocks: ReadonlyMap<number, Script>;
}

/** Throws, with the line, for a block that is left open. */
export function readTestFile(script: Script): TestFile {
  const fault = (index: number, message: string, hint: string) =>
    new FwshError(message, { span: spanOfLine(script, index), hint });
  const lines = [...script.lines], tags = lines.map((line) => tagOf(line, script));
  const only = (from: readonly string[], keeps: (index: number) => boolean, end: number): Script => (
    { ...script, lines: from.slice(0, end).map((line, index) => keeps(index) ? line : "") }
  );
  const mocks = new Map<number, Script>(), starts: number[] = [];
  for (let index = 0; index < lines.length; index++) {
    if (tags[index] === "endmock") {
      throw fault(index, "This endmock has no mock", "Remove it. Only a mock without =SCRIPT has one.");
    }
    if (tags[index] === "test" && starts.push(index) > MAX_TESTS) {
      throw fault(index, `A file holds at most ${MAX_TESTS} tests`, "Split the file.");
    }
    if (tags[index] !== "mock" || codeOf(lines[index], script).includes("=")) continue;
    const start = index,
      end = tags.findIndex((tag, later) => later > start && /^(endmock|mock|test)$/.test(tag));
    if (tags[end] !== "endmock") {
      throw fault(start, "This mock is never closed", "Add endmock, or name a file: mock COMMAND=SCRIPT");
    }
    mocks.set(start, only(script.lines, (at) => at > start, end));
    lines.fill("", start + 1, end + 1);
    index = end;
  }
  const isEmpty = (start: number, end = lines.length) =>
    !lines.keys().some((index) => index >= start && index < end && holdsCommand(script, index));
  if (isEmpty(0)) {
    throw fault(0, "This file holds no test", "Write a line such as: assert $CfgLock == Enabled");
  }
  const tests = starts.map((start, nth) => {
    const name = scanWords(codeOf(lines[start], script)).words.slice(1).map(({ raw }) => unquote(raw)).join(
      " ",
    );
    if (name === "") throw fault(start, "This test has no name", 'Write test "what it shows".');
    if (isEmpty(start + 1, starts[nth + 1])) {
      throw fault(start, "This test has no lines", "Write them below it, or remove it.");
    }
    const own = only(lines, (at) => at < starts[0] || at > start, starts[nth + 1] ?? lines.length);
    const [open] = parseScript(own).problems;
    if (open) {
      throw fault(
        open.line.number - 1,
        `This ${open.keyword} has no partner in its test`,
        "A block cannot reach past a test line.",
      );
    }
    return { name, line: start + 1, script: own };
  });
  return {
    script,
    mocks,
    tests: tests.length > 0 ? tests : [{ name: "", line: 1, script: { ...script, lines } }],
  };
}
