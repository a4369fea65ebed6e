import { FwshError } from "../../backends/common/errors.ts";
import { CONFIG_OPTION } from "../check/settings.ts";
import type { Subcommand } from "./subcommand.ts";

const subcommand: Subcommand = {
  name: "check",
  usage: "check [--strict] [--fix] [--format FORMAT] PATH...",
  summary: "Reports a script's faults, and with --catalog what each write would change. It runs nothing.",
  help: "A PATH is a script, or a folder of *.nsh, *.fwsh and *.uvt files. " +
    "It exits 2 if there is an error; warnings alone give 0. " +
    "The remark # fwsh: disable=RULE silences a rule on its line, or on the next.",
  options: {
    strict: { summary: "Fails on warnings too." },
    fix: {
      summary: "Makes the changes that keep or plainly restore a script's meaning, and reports the rest.",
    },
    format: {
      value: "FORMAT",
      choices: ["text", "gcc", "sarif"],
      summary: "How findings are written: for people, one a line as a compiler does, or as SARIF 2.1.0.",
    },
    config: CONFIG_OPTION,
  },
  async run(invocation) {
    const { operands } = invocation;
    const format = invocation.value("format") ?? "text";
    if (operands.length === 0) {
      throw new FwshError("check needs a script or a folder", { hint: "Usage: fwsh check PATH..." });
    }
    if (invocation.has("json") && format !== "text") {
      throw new FwshError(`--json and --format ${format} both want standard output`, {
        hint: "Give one of them.",
      });
    }
    if (invocation.has("fix") && operands.includes("-")) {
      throw new FwshError("--fix cannot change standard input", { hint: "Name the script's file." });
    }
    await invocation.catalog();
    const { Gate } = await import("../check/gate.ts");
    const gate = new Gate(invocation);
    for (const operand of operands) await gate.take(operand);
    return await gate.finish();
  },
};

export default subcommand;
