import { FwshError } from "../../backends/common/errors.ts";
import { statIfPresent } from "../../backends/host/files.ts";
import type { Session } from "../../lang/runtime/session.ts";
import { asShellWord } from "../../lang/syntax/words.ts";
import { runBatch } from "../batch.ts";
import { RECORD_OPTIONS, RUN_OPTIONS } from "../options.ts";
import { readScript } from "../scripts.ts";
import type { Invocation, Subcommand } from "./subcommand.ts";

const subcommand: Subcommand = {
  name: "run",
  usage: "run SCRIPT [ARG...]",
  summary: "Runs a script, with its arguments in %1 and on.",
  help: "A *.nsh file runs as in the UEFI Shell, bugs included, and without --fs0 it changes no file. " +
    "Everything after the script's name goes to the script, so put options before it.",
  options: {
    ...RECORD_OPTIONS,
    ...RUN_OPTIONS,
    boots: {
      value: "N",
      summary:
        "Starts the script again after a reset, up to N times. Only files and non-volatile variables last.",
    },
    break: {
      value: "FILE:LINE",
      summary: "Opens a prompt before that line runs; step, next and continue go on. It may repeat.",
    },
  },
  stopsAtOperand: true,
  async run(invocation) {
    const [name, ...args] = invocation.operands;
    if (name === undefined) {
      throw new FwshError("run needs a script", { hint: "Usage: fwsh run SCRIPT [ARG...]" });
    }
    refuseConflicts(invocation);
    const boots = invocation.value("boots");
    const restarts = boots === undefined ? undefined : (await import("../run_options.ts")).restartsOf(boots);
    const stops = invocation.has("break")
      ? (await import("../breakpoints.ts")).breakpointsOf(invocation)
      : undefined;
    const work = async (session: Session) => {
      const { volumes, stage } = session.shell;
      if (boots !== undefined && stage.store.isReal && invocation.has("write")) {
        throw new FwshError(`--boots only pretends to restart, so it cannot store on ${stage.store.label}`, {
          hint: "Drop --write, or rehearse on a snapshot with --backend sim:FILE.",
        });
      }
      // A name that the host does not have may be one on FS0:.
      const path = name === "-" || statIfPresent(name) ? name : volumes.hostPath(name) ?? name;
      const finish = stops?.attach(session);
      await session.runFile(readScript(path), args.map(asShellWord), restarts);
      finish?.();
    };
    return await runBatch(invocation, work, true, stops?.terminal);
  },
};

const CONFLICTS = [
  ["record", "boots", "A recording is one boot."],
  ["record", "break", "A recording cannot hold what is typed in the middle of a line."],
  ["timeout", "break", "The time would run out at the prompt."],
];

function refuseConflicts(invocation: Invocation): void {
  for (const [first, second, reason] of CONFLICTS) {
    if (!invocation.has(first) || !invocation.has(second)) continue;
    throw new FwshError(`--${first} and --${second} cannot be given together`, {
      hint: `${reason} Drop one of them.`,
    });
  }
}

export default subcommand;
