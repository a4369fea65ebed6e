import { type CheckOptions, type CheckReport, checkScript } from "../check/check.ts";
import { commandTable } from "../commands/table.ts";
import type { Script } from "../syntax/script.ts";

/** Finds a script's faults, and says what each write would change. It runs nothing. */
export function check(script: Script, options: CheckOptions = {}): Promise<CheckReport> {
  return checkScript(script, commandTable(options.commands), options);
}
