import { isBuiltInSimulator } from "../backends/variables/memory_store.ts";
import type { Session } from "../lang/runtime/session.ts";
import type { Interaction } from "../lang/runtime/shell.ts";
import { lookForInterruptedCommit } from "../lang/session/start.ts";
import type { Invocation } from "./subcommands/subcommand.ts";

/** Runs one batch from opening the machine to the summary, and returns the exit code. */
export async function runBatch(
  invocation: Invocation,
  work: (session: Session) => Promise<void>,
  mayAsk = true,
): Promise<number> {
  const session: Session = await invocation.session({
    ui: mayAsk ? await terminalFor(invocation, () => session.interrupt()) : undefined,
  });
  // On the built-in simulator, Ctrl-C may simply end the process, and listening for it costs start-up time.
  if (!isBuiltInSimulator(session.shell.stage.store)) {
    invocation.signal.addEventListener("abort", () => session.interrupt());
  }
  await lookForInterruptedCommit(session);
  await work(session);
  // The recording comes first, so that a script that cannot be saved stores nothing either.
  if (invocation.has("record")) await (await import("./recording.ts")).recordBatch(invocation, session);
  return (await session.finish()).exitCode;
}

async function terminalFor(
  invocation: Invocation,
  onInterrupt: () => void,
): Promise<Interaction | undefined> {
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal() || invocation.has("json")) return undefined;
  return (await import("./terminal/interaction.ts")).terminalInteraction(onInterrupt);
}
