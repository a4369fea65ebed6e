import { RECORD_OPTIONS, RUN_OPTIONS } from "../options.ts";
import type { Subcommand } from "./subcommand.ts";

/** What `fwsh` does when no subcommand is named. */
export const shell: Subcommand = {
  name: "",
  usage: "\nFILE... [COMMAND [WORD...]]\nOPERATION...\nCOMMAND [WORD...]\n-c LINE [-c LINE]...",
  summary: "A scriptable shell for firmware settings.",
  help: "Alone, fwsh opens its prompt, or runs standard input as a batch if that is no terminal. " +
    "A FILE, such as a BIOS download, is opened as by --catalog. " +
    "A batch stores its writes once, at its end, and nothing if an operation failed or a script aborted.",
  options: {
    command: { short: "c", value: "LINE", summary: "Runs a line. It may repeat." },
    ...RECORD_OPTIONS,
    ...RUN_OPTIONS,
  },
  async run(invocation) {
    const hasLines = invocation.has("command") || invocation.operands.length > 0;
    if (!hasLines && Deno.stdin.isTerminal()) {
      return await (await import("../interactive.ts")).runRepl(invocation);
    }
    return await (await import("../lines.ts")).runLines(invocation, hasLines);
  },
};
