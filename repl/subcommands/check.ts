import { FwshError, Status } from "../../backends/common/errors.ts";
import { count, oneLine } from "../../backends/common/text.ts";
import { folderOf } from "../../backends/host/files.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import type { CheckReport } from "../../lang/check/check.ts";
import { errorEvent } from "../../lang/runtime/events.ts";
import { check } from "../../lang/session/check.ts";
import { caretLines, placeOf } from "../render.ts";
import { readScript } from "../scripts.ts";
import type { Invocation, Subcommand } from "./subcommand.ts";

const subcommand: Subcommand = {
  name: "check",
  usage: "check SCRIPT...",
  summary: "Reports a script's faults, and with --catalog what each write would change. It runs nothing.",
  help: "It exits 2 if there is an error; warnings alone give 0. " +
    "The remark # fwsh: disable=RULE silences a rule on its line, or on the next.",
  async run(invocation) {
    if (invocation.operands.length === 0) {
      throw new FwshError("check needs a script", { hint: "Usage: fwsh check SCRIPT..." });
    }
    const catalog = await invocation.catalog();
    const totals = { error: 0, warning: 0 };
    let failure = 0;
    for (const path of invocation.operands) {
      try {
        // A run looks in the current folder, and a stick holds the script's own.
        const folders = invocation.has("fs0") ? [invocation.value("fs0")!] : [folderOf(path), "."];
        const drives = folders.map((folder) => new Volumes([{ folder, overlay: true }]));
        const readFile = (name: string) =>
          drives.find((volumes) => volumes.open(name)?.isFolder === false)?.read(name);
        const report = await check(readScript(path), { catalog, readFile });
        show(invocation, report);
        for (const { severity } of report.findings) totals[severity]++;
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
        invocation.report(errorEvent(error));
        failure = error.status;
      }
    }
    const message = `${count(totals.error, "error")}, ${count(totals.warning, "warning")}.`;
    if (!failure || invocation.operands.length > 1) {
      invocation.report({ kind: "note", severity: "note", message });
    }
    return failure || (totals.error > 0 ? Status.InvalidParameter : 0);
  },
};

function show(invocation: Invocation, { findings, writes }: CheckReport): void {
  for (const write of invocation.has("catalog") ? writes : []) {
    invocation.report({ kind: "change", ...write, text: `${placeOf(write.span)}${write.text}` });
  }
  for (const finding of findings) {
    const { severity, rule, message, hint, span } = finding;
    const lines = [
      `${placeOf(span)}${severity} ${rule}: ${oneLine(message)}`,
      ...caretLines(span),
      hint.replace(/^/gm, "  "),
    ];
    invocation.report({ kind: "finding", ...finding, text: lines.join("\n") });
  }
}

export default subcommand;
