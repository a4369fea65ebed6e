import { readAll, readHostFile } from "../backends/host/files.ts";
import { loadScript, MAX_SCRIPT_BYTES, type Script } from "../lang/syntax/script.ts";

/** Reads a script from a host file, or for `-` from standard input. */
export function readScript(path: string): Script {
  return path === "-"
    ? loadScript("<stdin>", readAll(Deno.stdin, "standard input", MAX_SCRIPT_BYTES))
    : loadScript(path, readHostFile(path, MAX_SCRIPT_BYTES));
}
