// The gate before a script leaves for a machine where nobody can debug it.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import type { CommandTable } from "../runtime/command.ts";
import type { ScriptFiles } from "../runtime/script_search.ts";
import type { Script } from "../syntax/script.ts";
import { filesIfAny } from "./callees.ts";
import { examine } from "./check.ts";
import type { RuleName } from "./rules.ts";

/** Throws `check`'s first error in a script or in one that it calls. No remark silences it here. */
export async function refuseFaults(
  script: Script,
  table: CommandTable,
  { catalog, ...access }: Partial<ScriptFiles> & { catalog?: Catalog },
  /** A rule that the caller has applied itself. */
  settled?: RuleName,
): Promise<void> {
  const options = { catalog, files: filesIfAny(access), ignoresRemarks: true };
  let { findings, callees } = await examine(script, table, options);
  for (const called of callees.scripts) {
    findings = findings.concat((await examine(called, table, { ...options, callees })).findings);
  }
  const fault = findings.find(({ severity, rule }) => severity === "error" && rule !== settled);
  if (!fault) return;
  const isMissing = fault.rule === "unknown-command" || fault.rule === "missing-script";
  throw new FwshError(fault.message, {
    span: fault.span,
    hint: fault.hint,
    status: isMissing ? Status.NotFound : Status.InvalidParameter,
  });
}
