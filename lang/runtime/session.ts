import { FwshError, type Span, Status } from "../../backends/common/errors.ts";
import { Jumps } from "../syntax/jumps.ts";
import { isSessionText, type Script, scriptOf } from "../syntax/script.ts";
import type { SessionShell } from "./command.ts";
import type { Ending } from "./ending.ts";
import { errorEvent, type SummaryEvent } from "./events.ts";
import { Interpreter } from "./interpreter.ts";
import type { Operations } from "./operations.ts";
import type { SessionOptions } from "./options.ts";
import { Runtime } from "./runtime.ts";
import { statementEnds } from "./undo_log.ts";

/** What a session's host may see of it: what its commands do, and the names and directives in force. */
export interface HostShell extends SessionShell {
  readonly ending: SessionShell["ending"] & Pick<Ending, "commitVetted">;
  readonly operations: Pick<Operations, "definitions" | "directives">;
}

/** One machine, one catalog, and everything typed or run against them. It prints nothing: it emits events. */
export class Session {
  readonly #runtime: Runtime;
  #interpreter!: Interpreter;

  constructor(options: SessionOptions) {
    this.#runtime = new Runtime(options, (runtime) => this.#interpreter = new Interpreter(runtime));
  }

  get shell(): HostShell {
    return this.#runtime;
  }

  /** Runs a script as part of a batch, which `finish` ends. Failures become events. */
  async runScript(script: Script, args: readonly string[] = [], zero = script.name ?? "fwsh"): Promise<void> {
    const runtime = this.#runtime;
    if (runtime.interpreter.isExiting) return;
    const ends = statementEnds(new Jumps(script).tags);
    const isSession = isSessionText(script);
    let recorded = 0;
    const upTo = (end: number) => ({ script, start: recorded, end: recorded = end, isTyped: isSession });
    runtime.undoLog.args = args;
    runtime.interpreter.echoes = script.keepsBugs;
    await this.#guarded(() =>
      runtime.callScript(script, [zero, ...args], (index) => {
        if (index >= recorded) runtime.undoLog.begin(upTo(ends.get(index) ?? index + 1));
      })
    );
    // An early exit may hang on a condition, so the lines after it belong to the recording too.
    if (recorded < script.lines.length) runtime.undoLog.skip(upTo(script.lines.length));
    runtime.undoLog.close();
  }

  /** Runs a script whose name is its host path. It may call the scripts beside it, even outside the volumes. */
  runFile(script: Script, args: readonly string[] = []): Promise<void> {
    return this.runScript(script, args, this.#runtime.scripts.enter(script));
  }

  /** Runs a typed line or block. If it fails, nothing of it stays staged. Resolves to whether it succeeded. */
  async runTyped(text: string): Promise<boolean> {
    const runtime = this.#runtime;
    const script = scriptOf(text);
    const simulated = runtime.operations.directives.has("simulate");
    runtime.beginTypedLine();
    runtime.undoLog.begin({ script, start: 0, end: script.lines.length, isTyped: true });
    await this.#guarded(() => runtime.interpreter.run(script, ["fwsh"]));
    // A called file's !simulate covers that file, not the rest of the session.
    if (!simulated && !text.includes("!") && runtime.operations.directives.delete("simulate")) {
      runtime.fail("of !simulate");
    }
    const { failure } = runtime.ending;
    if (failure && runtime.undoLog.abandon(runtime.stage)) {
      runtime.note(`Nothing of that is staged, because ${failure}.`);
    }
    if (this.exitRequest !== undefined) runtime.undoLog.replaceByEffects();
    runtime.undoLog.close();
    await runtime.ending.review();
    return failure === undefined;
  }

  /** Ends a batch: commits unless something failed or it is a dry run, and emits the summary. */
  finish(): Promise<SummaryEvent> {
    return this.#runtime.ending.finish();
  }

  /** Stops whatever is running, as Ctrl-C does. The session stays usable. */
  interrupt(): void {
    this.#runtime.interrupt();
  }

  get isInterrupted(): boolean {
    return this.#runtime.isInterrupted;
  }

  /** Nobody reads the output. A batch still finishes and commits, but a loop that goes on for long is stopped. */
  stopIfEndless(): void {
    this.#interpreter.stopIfEndless();
  }

  /** Why the writes are discarded, in words that follow "because". */
  get failure(): string | undefined {
    return this.#runtime.ending.failure;
  }

  /** The place of the `exit` that gave {@link exitRequest}. */
  get exitPlace(): Span | undefined {
    return this.#runtime.exitPlace;
  }

  /** The code of an `exit` or `quit` that ended the batch, or was in the last typed line. */
  get exitRequest(): bigint | undefined {
    return this.#runtime.ending.exitCode;
  }

  /** Tells of a failure outside any line. With a `reason`, which follows "because", the writes are discarded. */
  report(error: FwshError, reason?: string): void {
    if (reason === undefined) this.#runtime.options.onEvent(errorEvent(error));
    else this.#runtime.reportFailure(error, reason);
  }

  async #guarded(work: () => Promise<unknown>): Promise<void> {
    const runtime = this.#runtime;
    try {
      await work();
      if (runtime.isInterrupted) throw new FwshError("Interrupted", { status: Status.Aborted });
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      runtime.reportFailure(error, runtime.isInterrupted ? "it was interrupted" : "a line failed");
      runtime.interpreter.isExiting = true;
    }
  }
}
