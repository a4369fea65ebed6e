import { FwshError } from "../../backends/common/errors.ts";
import { CONFIG_OPTION } from "../check/settings.ts";
import type { Subcommand } from "./subcommand.ts";

const subcommand: Subcommand = {
  name: "lsp",
  usage: "lsp [--catalog FILE]",
  summary: "Serves an editor with findings, fixes, completion, hover, definitions and an outline.",
  help: "It speaks the Language Server Protocol on standard input and output, so an editor starts it. " +
    "It runs no script, and reads and writes no variable.",
  options: {
    config: CONFIG_OPTION,
    stdio: { summary: "Changes nothing. Some editors pass it." },
    clientProcessId: { value: "PID", summary: "Ends the server when this process has ended." },
  },
  async run(invocation) {
    if (invocation.operands.length > 0 || Deno.stdin.isTerminal()) {
      throw new FwshError("lsp takes no script, and talks only to an editor", {
        hint: "Let your editor start it. To check a script yourself: fwsh check SCRIPT",
      });
    }
    return await (await import("../lsp/server.ts")).serve(invocation);
  },
};

export default subcommand;
