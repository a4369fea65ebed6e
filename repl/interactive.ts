import { FwshError } from "../backends/common/errors.ts";
import { lookForInterruptedCommit } from "../lang/session/start.ts";
import { finishRecording } from "./recording.ts";
import type { Invocation } from "./subcommands/subcommand.ts";
import { History, historyPath } from "./terminal/history.ts";
import { terminalInteraction } from "./terminal/interaction.ts";
import { Repl } from "./terminal/repl.ts";
import { inMode } from "./terminal/terminal.ts";
import { Tty } from "./terminal/tty.ts";

/** Runs the REPL on the process's terminal, and returns the exit code. */
export async function runRepl(invocation: Invocation): Promise<number> {
  if (invocation.has("timeout")) {
    throw new FwshError("--timeout is for a script, not for the prompt", {
      hint: "Usage: fwsh run --timeout SECONDS SCRIPT",
    });
  }
  const tty = new Tty();
  // Which BIOS to open may be asked before there is a session to interrupt.
  let interrupt = () => {};
  const session = await invocation.session({ ui: terminalInteraction(() => interrupt(), tty) });
  interrupt = () => session.interrupt();
  tty.windUpOnSignal();
  const code = await inMode(tty, "keys", async () => {
    const repl = new Repl(tty, session, new History(historyPath()));
    repl.greet();
    await lookForInterruptedCommit(session, true);
    return await repl.run(() => finishRecording(invocation, session));
  });
  return tty.signalCode ?? code;
}
