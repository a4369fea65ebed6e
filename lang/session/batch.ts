import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError } from "../../backends/common/errors.ts";
import type { SummaryEvent } from "../runtime/events.ts";
import { type Script, scriptOf } from "../syntax/script.ts";
import { asShellWord } from "../syntax/words.ts";
import { lookForInterruptedCommit, type SessionSettings, startSession } from "./start.ts";

/** A session that runs scripts, stages their writes, and stores them once at its end. It prints nothing. */
export interface Batch {
  /** The settings that its scripts can name. */
  readonly catalog: Catalog;
  /**
   * Runs a script, or lines of text, with `args` in `%1` and on. A failure is not thrown: it becomes an `error`
   * event, later scripts do not run, and `finish` stores nothing.
   */
  run(script: Script | string, args?: readonly string[]): Promise<void>;
  /** Stops whatever is running, as Ctrl-C does. `finish` then stores nothing. */
  interrupt(): void;
  /** Commits, unless something failed or this is a dry run, and says how the batch ended. */
  finish(): Promise<SummaryEvent>;
}

/** Opens a backend and starts a session on it, as `fwsh run` does. */
export async function openSession(settings: SessionSettings = {}): Promise<Batch> {
  const session = await startSession(settings);
  await lookForInterruptedCommit(session);
  // Calls take turns, so a `finish` that does not wait for its `run` cannot store half a script.
  let last: Promise<void> = Promise.resolve();
  let summary: Promise<SummaryEvent> | undefined;
  return {
    get catalog() {
      return session.shell.catalog;
    },
    run(script, args = []) {
      if (summary) {
        return Promise.reject(new FwshError("This session has finished", { hint: "Open another." }));
      }
      const parsed = typeof script === "string" ? scriptOf(script) : script;
      return last = last.then(async () => {
        if (!session.failure && !session.exitRequest) await session.runScript(parsed, args.map(asShellWord));
      });
    },
    interrupt: () => session.interrupt(),
    finish: () => summary ??= last.then(() => session.finish()),
  };
}
