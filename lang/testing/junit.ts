// Results as the JUnit XML that Jenkins, GitLab and GitHub's reporters read.
import type { TestResult } from "./runner.ts";

/** `describe` gives the text of a failure. */
export function junitXml(results: readonly TestResult[], describe: (result: TestResult) => string): string {
  const suites = Array.from(Map.groupBy(results, ({ file }) => file), ([file, tests]) => [
    `  <testsuite${attributes({ name: file, ...totals(tests), skipped: 0 })}>`,
    ...tests.flatMap((test) => caseLines(test, describe)),
    "  </testsuite>",
  ]);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "fwsh test", ...totals(results) })}>`,
    ...suites.flat(),
    "</testsuites>",
    "",
  ].join("\n");
}

function caseLines(result: TestResult, describe: (result: TestResult) => string): string[] {
  const { file, name, seconds, error, log } = result;
  const type = error?.found === undefined ? "error" : "assertion";
  const message = error?.found === undefined
    ? error?.message
    : `Found ${error.found}, but wanted ${error.wanted}`;
  return [
    `    <testcase${attributes({ name: name || file, classname: file, time: seconds.toFixed(3) })}>`,
    ...error
      ? [`      <failure${attributes({ message: message!, type })}>${escaped(describe(result))}</failure>`]
      : [],
    ...log ? [`      <system-out>${escaped(log)}</system-out>`] : [],
    "    </testcase>",
  ];
}

function totals(results: readonly TestResult[]): Record<string, string | number> {
  const time = results.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
  return { tests: results.length, failures: results.filter(({ error }) => error).length, errors: 0, time };
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values).map(([name, value]) =>
    ` ${name}="${escaped(String(value)).replaceAll("\n", "&#10;")}"`
  ).join("");
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML 1.0 cannot hold most control characters, even escaped. */
function escaped(text: string): string {
  return text.replaceAll("\r", "").replace(/[^\t\n -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, "\uFFFD")
    .replace(/[&<>"]/g, (character) => ENTITIES[character]);
}
