import { commandTable } from "../commands/table.ts";
import type { Script } from "../syntax/script.ts";
import type { Transpiled, TranspileOptions } from "../transpile/options.ts";
import { transpileScript } from "../transpile/transpile.ts";

/**
 * Writes a script for the real UEFI Shell that does what `script` does, with its undo script.
 * Throws a `FwshError` that names the line where the target cannot.
 */
export function transpile(script: Script, options: TranspileOptions): Promise<Transpiled> {
  return transpileScript(script, { ...options, commands: commandTable(options.commands) });
}
