import { FwshError } from "../../backends/common/errors.ts";
import { loaderOver } from "../check/callees.ts";
import { type CheckOptions, type CheckReport, checkScript } from "../check/check.ts";
import { refuseFaults } from "../check/refusals.ts";
import { commandTable } from "../commands/table.ts";
import type { Script } from "../syntax/script.ts";

/** Finds a script's faults, and says what each write would change. It runs nothing. */
export function check(script: Script, options: CheckOptions = {}): Promise<CheckReport> {
  return checkScript(script, commandTable(options.commands), options);
}

/** Throws the first error in a script that goes on a stick, or in one that it calls. `files` are the stick's. */
export async function refuseToShip(script: Script, files: ReadonlyMap<string, Uint8Array>): Promise<void> {
  const keyOf = (path: string) => path.replaceAll("\\", "/").replace(/^(fs0:)?\.?\//i, "").toLowerCase();
  const byKey = new Map([...files].map(([path, content]) => [keyOf(path), content]));
  try {
    await refuseFaults(script, commandTable(), { load: loaderOver((path) => byKey.get(keyOf(path))) });
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    const hint = `${error.hint}\nfwsh check lists every fault. --force makes the stick all the same.`;
    throw new FwshError(error.message, { span: error.span, hint });
  }
}
