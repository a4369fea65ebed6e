import { FwshError } from "../../backends/common/errors.ts";
import { filesIfAny } from "../check/callees.ts";
import { type CheckOptions, type CheckReport, examine } from "../check/check.ts";
import { refuseFaults } from "../check/refusals.ts";
import { commandTable } from "../commands/table.ts";
import { TEST_FILE, testCommands } from "../commands/testing/index.ts";
import type { CommandDefinition, CommandTable } from "../runtime/command.ts";
import { keyOfPath } from "../runtime/script_search.ts";
import type { Script } from "../syntax/script.ts";

/** The commands that a script can use. A file of tests has more. */
export function commandsOf(script: Script, added: readonly CommandDefinition[] = []): CommandTable {
  return commandTable(TEST_FILE.test(script.name ?? "") ? [...added, ...testCommands()] : added);
}

/** Finds a script's faults, and says what each write would change. It runs nothing. */
export async function check(script: Script, options: CheckOptions = {}): Promise<CheckReport> {
  const { catalog, commands, readFile } = options;
  const { findings, writes } = await examine(script, commandsOf(script, commands), {
    catalog,
    files: filesIfAny({ readFile }),
  });
  return {
    findings: findings.flatMap(({ severity, rule, message, hint, span }) =>
      severity === "style" ? [] : { severity, rule, message, hint, span }
    ),
    writes,
  };
}

/** Throws the first error in a script that goes on a stick, or in one that it calls. `files` are the stick's. */
export async function refuseToShip(script: Script, files: ReadonlyMap<string, Uint8Array>): Promise<void> {
  const byKey = new Map(
    [...files].map(([path, content]) => [keyOfPath(path.replaceAll("/", "\\")), content]),
  );
  try {
    await refuseFaults(script, commandTable(), { readFile: (path) => byKey.get(keyOfPath(path)) });
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    const hint = `${error.hint}\nfwsh check lists every fault. --force makes the stick all the same.`;
    throw new FwshError(error.message, { span: error.span, hint });
  }
}
