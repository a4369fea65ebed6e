// `fwsh test`: finds the tests, runs them one by one, and reports.
import { FwshError } from "../backends/common/errors.ts";
import { count, oneLine } from "../backends/common/text.ts";
import { writeHostFile } from "../backends/host/files.ts";
import { MemoryStore } from "../backends/variables/memory_store.ts";
import { TEST_FILE } from "../lang/commands/testing/index.ts";
import { errorEvent } from "../lang/runtime/events.ts";
import { openMachine } from "../lang/session/machine.ts";
import { Coverage, type Uncovered } from "../lang/testing/coverage.ts";
import { findTests } from "../lang/testing/find_tests.ts";
import { junitXml } from "../lang/testing/junit.ts";
import { runTest, type TestOptions, type TestResult } from "../lang/testing/runner.ts";
import { readTestFile } from "../lang/testing/test_file.ts";
import { renderRemark } from "./render.ts";
import { mocksOf, secondsOf, tracerOf } from "./run_options.ts";
import { readScript } from "./scripts.ts";
import type { Invocation } from "./subcommands/subcommand.ts";

const SHOWN_LOG_LINES = 10;
const SHOWN_UNCOVERED = 40;

export async function runTests(invocation: Invocation): Promise<number> {
  const options = await optionsOf(invocation), results: TestResult[] = [];
  const paths = invocation.operands.length > 0 ? invocation.operands : ["."];
  for (const path of findTests(paths)) {
    for await (const result of resultsOf(path, invocation.value("filter") ?? "", options)) {
      results.push(result);
      showResult(invocation, result);
    }
  }
  for (const uncovered of options.coverage.uncovered()) showCoverage(invocation, uncovered);
  const junit = invocation.value("junit");
  if (junit !== undefined && !invocation.has("check")) writeHostFile(junit, junitXml(results, failureText));
  if (results.length === 0) {
    const hint = invocation.has("filter")
      ? "Check the text of --filter."
      : "A file of tests is named *_test.fwsh.";
    invocation.report(errorEvent(new FwshError(`Found no test in ${paths.join(", ")}`, { status: 1, hint })));
    return 1;
  }
  const failed = results.filter(({ error }) => error).length, passed = results.length - failed;
  invocation.report({
    kind: "record",
    record: "tests",
    text: `${passed} passed, ${failed} failed.`,
    passed,
    failed,
  });
  return failed > 0 ? 1 : 0;
}

async function optionsOf(invocation: Invocation): Promise<TestOptions> {
  const given = invocation.has("catalog") ? await invocation.catalog() : undefined;
  const { store, catalog } = await openMachine(invocation.value("backend") ?? "sim", given);
  const variables = store.list().flatMap((id) => store.read(id) ?? []);
  const { isDemo, runtimeOnly, identity } = store,
    faults = store instanceof MemoryStore ? store.faults : undefined;
  return {
    machine: () => new MemoryStore(variables, { isDemo, runtimeOnly, identity, faults }),
    catalog,
    folders: invocation.folders(),
    assume: invocation.assumptions(),
    mocks: mocksOf(invocation),
    strict: invocation.has("strict"),
    force: invocation.has("force"),
    seconds: secondsOf(invocation.value("timeout") ?? "60"),
    coverage: new Coverage(),
    watcher: invocation.has("trace") ? tracerOf(invocation) : undefined,
  };
}

/** A file that cannot be read is one test that fails, and the other files still run. */
async function* resultsOf(path: string, filter: string, options: TestOptions): AsyncGenerator<TestResult> {
  try {
    const file = readTestFile(readScript(path));
    for (const test of file.tests) {
      if (`${path}: ${test.name}`.toLowerCase().includes(filter.toLowerCase())) {
        yield await runTest(file, test, options);
      }
    }
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    yield { file: path, name: "", line: 1, seconds: 0, log: "", error: errorEvent(error) };
  }
}

function failureText({ error }: TestResult): string {
  return renderRemark(error!, false).trimEnd();
}

function showResult(invocation: Invocation, result: TestResult): void {
  const { file, name, line, seconds, error, log } = result;
  const printed = log.trimEnd().split(/\r?\n/).filter(Boolean).slice(-SHOWN_LOG_LINES);
  const details = !error ? [] : [
    ...failureText(result).split("\n"),
    ...printed.length > 0 ? ["It printed last:", ...printed.map((text) => `  ${text.slice(0, 200)}`)] : [],
  ];
  const title = `${error ? "FAIL" : "ok  "} ${oneLine(name ? `${file}: ${name}` : file)}`;
  const { message, found, wanted, span, calls } = error ?? {};
  invocation.report({
    ...{ kind: "record", record: "test", file, name, line, seconds, passed: !error },
    text: [title, ...details.map((text) => `  ${text}`)].join("\n"),
    failure: error && { message, found, wanted, file: span?.file, line: span?.line, calls },
  });
}

function showCoverage(invocation: Invocation, { file, total, lines }: Uncovered): void {
  if (lines.length === 0 && TEST_FILE.test(file)) return;
  const more = lines.length - SHOWN_UNCOVERED, name = oneLine(file);
  const text = lines.length === 0 ? [`${name}: every line ran.`] : [
    `${name}: ${lines.length} of ${count(total, "line")} never ran:`,
    ...lines.slice(0, SHOWN_UNCOVERED).map(({ line, text }) =>
      `  ${name}:${line}: ${oneLine(text).slice(0, 120)}`
    ),
    ...more > 0 ? [`  and ${more} more, which --json lists`] : [],
  ];
  const neverRan = lines.map(({ line }) => line);
  invocation.report({
    kind: "record",
    record: "coverage",
    text: text.join("\n"),
    file,
    lines: total,
    neverRan,
  });
}
