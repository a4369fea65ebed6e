// The Static Analysis Results Interchange Format 2.1.0 of OASIS, which code hosts show beside a change.
import { isAbsolute, normalize, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { FwshError } from "../../backends/common/errors.ts";
import { VERSION } from "../../backends/common/version.ts";
import type { Finding } from "../../lang/check/findings.ts";
import { type RuleName, RULES } from "../../lang/check/rules.ts";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const LEVELS = { error: "error", warning: "warning", style: "note" } as const;

/** One log of one run. `failures` are the scripts that could not be checked. */
export function sarifLog(findings: readonly Finding[], failures: readonly FwshError[]): string {
  const names = Object.keys(RULES) as RuleName[];
  const run = {
    tool: { driver: { name: "fwsh", version: VERSION, rules: names.map(ruleOf) } },
    invocations: [{
      executionSuccessful: failures.length === 0,
      toolExecutionNotifications: failures.map(({ message }) => ({
        level: "error",
        message: { text: message },
      })),
    }],
    columnKind: "utf16CodeUnits",
    results: findings.map((finding) => resultOf(finding, names.indexOf(finding.rule as RuleName))),
  };
  return `${JSON.stringify({ $schema: SCHEMA, version: "2.1.0", runs: [run] }, undefined, 2)}\n`;
}

function ruleOf(id: RuleName): object {
  const { severity, effect, fix } = RULES[id];
  return {
    id,
    shortDescription: { text: `${effect}.` },
    help: { text: fix },
    defaultConfiguration: { level: LEVELS[severity] },
  };
}

function resultOf({ rule, severity, message, hint, span, fix }: Finding, ruleIndex: number): object {
  const artifactLocation = { uri: uriOf(span.file!) };
  const region = (startColumn: number, length: number) => (
    { startLine: span.line, startColumn, endColumn: startColumn + length }
  );
  const replacement = fix && {
    deletedRegion: region(fix.piece.start + 1, fix.piece.raw.length),
    insertedContent: { text: fix.text },
  };
  return {
    ruleId: rule,
    ruleIndex,
    level: LEVELS[severity],
    message: { text: `${message}. ${hint}` },
    locations: [{ physicalLocation: { artifactLocation, region: region(span.column, span.length) } }],
    fixes: fix &&
      [{
        description: { text: fix.title },
        artifactChanges: [{ artifactLocation, replacements: [replacement] }],
      }],
  };
}

function uriOf(path: string): string {
  return isAbsolute(path)
    ? pathToFileURL(path).href
    : normalize(path).split(sep).map(encodeURIComponent).join("/");
}
