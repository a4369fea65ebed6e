// Checks a file of any kind with the commands that it can use.
import { FwshError } from "../../backends/common/errors.ts";
import { type Examination, examine, type ExamineOptions } from "../check/check.ts";
import type { Finding } from "../check/findings.ts";
import { TEST_FILE } from "../commands/testing/index.ts";
import type { CommandTable } from "../runtime/command.ts";
import { commandsOf } from "../session/check.ts";
import type { Script } from "../syntax/script.ts";
import { readTestFile } from "./test_file.ts";

export async function examineFile(
  script: Script,
  options: ExamineOptions,
): Promise<Examination & { commands: CommandTable }> {
  const isTests = TEST_FILE.test(script.name ?? "");
  const commands = commandsOf(script);
  const whole = await examine(script, commands, options);
  return { ...whole, ...isTests && { findings: await findingsOfTests(script, commands, options) }, commands };
}

/** Each test and each mock runs as a script of its own, with its own labels and its own end. */
async function findingsOfTests(
  script: Script,
  commands: CommandTable,
  options: ExamineOptions,
): Promise<Finding[]> {
  const findings = new Map<string, Finding>();
  try {
    const { tests, mocks } = readTestFile(script);
    for (const part of [...tests.map((test) => test.script), ...mocks.values()]) {
      for (const found of (await examine(part, commands, options)).findings) {
        findings.set(`${found.rule} ${found.span.line} ${found.span.column}`, found);
      }
    }
  } catch (error) {
    if (!(error instanceof FwshError && error.span)) throw error;
    return [{
      severity: "error",
      rule: "bad-syntax",
      message: error.message,
      hint: error.hint!,
      span: error.span,
    }];
  }
  return [...findings.values()].sort((a, b) => a.span.line - b.span.line || a.span.column - b.span.column);
}
