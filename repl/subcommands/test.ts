import { FwshError } from "../../backends/common/errors.ts";
import { PROGRAM_FILE } from "../../lang/syntax/script.ts";
import { RUN_OPTIONS } from "../options.ts";
import type { Subcommand } from "./subcommand.ts";

const { strict, trace, mock } = RUN_OPTIONS;

const subcommand: Subcommand = {
  name: "test",
  usage: "test [PATH...]",
  summary: "Runs each *_test.fwsh file on a fresh simulator, and reports the lines that never ran.",
  help: "A PATH is a file or a folder, by default the current one. No file and no machine is changed. " +
    "It exits 1 if a test fails or there is none.\n\n" +
    "A test has the commands assert TEST, assert-status STATUS, assert-output TEXT, assert-calls COUNT COMMAND, " +
    'try LINE, boots N LINE and mock COMMAND. A line test "NAME" starts another test in the same file.',
  options: {
    junit: { value: "FILE", summary: "Writes the results as JUnit XML." },
    filter: { value: "TEXT", summary: "Runs only the tests whose name or file holds this text." },
    strict,
    trace,
    mock,
    timeout: { value: "SECONDS", summary: "Fails a test that runs longer. The default is 60." },
  },
  async run(invocation) {
    const report = invocation.value("junit");
    if (report !== undefined && PROGRAM_FILE.test(report)) {
      throw new FwshError(`--junit would overwrite a script, ${report}`, {
        hint: "Write --junit results.xml.",
      });
    }
    const unwanted = ["write", "record"].find((option) => invocation.has(option));
    if (unwanted) {
      throw new FwshError(`test takes no --${unwanted}`, { hint: "Tests change nothing. Drop it." });
    }
    return await (await import("../test_run.ts")).runTests(invocation);
  },
};

export default subcommand;
