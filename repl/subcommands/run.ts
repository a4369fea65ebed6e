import { FwshError } from "../../backends/common/errors.ts";
import { statIfPresent } from "../../backends/host/files.ts";
import { asShellWord } from "../../lang/syntax/words.ts";
import { runBatch } from "../batch.ts";
import { RECORD_OPTIONS } from "../options.ts";
import { readScript } from "../scripts.ts";
import type { Subcommand } from "./subcommand.ts";

const subcommand: Subcommand = {
  name: "run",
  usage: "run SCRIPT [ARG...]",
  summary: "Runs a script, with its arguments in %1 and on.",
  help: "A *.nsh file runs as in the UEFI Shell, bugs included, and without --fs0 it changes no file. " +
    "Everything after the script's name goes to the script, so put options before it.",
  options: RECORD_OPTIONS,
  stopsAtOperand: true,
  async run(invocation) {
    const [name, ...args] = invocation.operands;
    if (name === undefined) {
      throw new FwshError("run needs a script", { hint: "Usage: fwsh run SCRIPT [ARG...]" });
    }
    return await runBatch(invocation, (session) => {
      const { volumes } = session.shell;
      // A name that the host does not have may be one on FS0:.
      const path = name === "-" || statIfPresent(name) ? name : volumes.hostPath(name) ?? name;
      return session.runFile(readScript(path), args.map(asShellWord));
    });
  },
};

export default subcommand;
