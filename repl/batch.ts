import { isBuiltInSimulator } from "../backends/variables/memory_store.ts";
import type { Session } from "../lang/runtime/session.ts";
import type { Interaction } from "../lang/runtime/shell.ts";
import { lookForInterruptedCommit } from "../lang/session/start.ts";
import type { Invocation } from "./subcommands/subcommand.ts";
import type { Terminal } from "./terminal/terminal.ts";

/** Runs one batch from opening the machine to the summary, and returns the exit code. */
export async function runBatch(
  invocation: Invocation,
  work: (session: Session) => Promise<void>,
  mayAsk = true,
  terminal?: Terminal,
): Promise<number> {
  const timed = invocation.has("timeout") ? await import("./run_options.ts") : undefined;
  const seconds = timed?.secondsOf(invocation.value("timeout")!);
  // Which BIOS to open may be asked before there is a session to interrupt.
  let interrupt = () => {};
  const ui = mayAsk ? await terminalFor(invocation, () => interrupt(), terminal) : undefined;
  const session: Session = await invocation.session({
    ui: ui && timed ? timed.givingUp(ui, () => session.shell.signal) : ui,
  });
  interrupt = () => session.interrupt();
  // On the built-in simulator, Ctrl-C may simply end the process, and listening for it costs start-up time.
  if (!isBuiltInSimulator(session.shell.stage.store)) {
    invocation.signal.addEventListener("abort", () => session.interrupt());
  }
  await lookForInterruptedCommit(session);
  await (seconds === undefined ? work(session) : session.within(seconds, () => work(session)));
  // The recording comes first, so that a script that cannot be saved stores nothing either.
  if (invocation.has("record")) await (await import("./recording.ts")).recordBatch(invocation, session);
  return (await session.finish()).exitCode;
}

async function terminalFor(
  invocation: Invocation,
  onInterrupt: () => void,
  terminal: Terminal | undefined,
): Promise<Interaction | undefined> {
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal() || invocation.has("json")) return undefined;
  return (await import("./terminal/interaction.ts")).terminalInteraction(onInterrupt, terminal);
}
