// The gate before a script leaves for a machine where nobody can debug it.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import type { CommandTable } from "../runtime/command.ts";
import type { Script } from "../syntax/script.ts";
import type { ScriptLoader } from "./callees.ts";
import { examine } from "./check.ts";

/** Throws `check`'s first error in a script or in one that it calls. No remark silences it here. */
export async function refuseFaults(
  script: Script,
  table: CommandTable,
  options: { catalog?: Catalog; load?: ScriptLoader; readFile?(path: string): Uint8Array | undefined },
): Promise<void> {
  const main = await examine(script, table, options);
  let { findings } = main;
  for (const called of main.callees.scripts) {
    findings = findings.concat(
      (await examine(called, table, { ...options, callees: main.callees })).findings,
    );
  }
  const fault = findings.find(({ severity }) => severity === "error");
  if (!fault) return;
  const isMissing = fault.rule === "unknown-command" || fault.rule === "missing-script";
  throw new FwshError(fault.message, {
    span: fault.span,
    hint: fault.hint,
    status: isMissing ? Status.NotFound : Status.InvalidParameter,
  });
}
