import { FwshError, type Span, Status } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { Jumps } from "../syntax/jumps.ts";
import { isSessionText, type Script, scriptOf } from "../syntax/script.ts";
import type { SessionShell } from "./command.ts";
import type { Ending } from "./ending.ts";
import { errorEvent, type SummaryEvent } from "./events.ts";
import type { LineWatcher } from "./frame.ts";
import { Interpreter } from "./interpreter.ts";
import type { Operations } from "./operations.ts";
import type { SessionOptions } from "./options.ts";
import { Runtime } from "./runtime.ts";
import type { TestBench } from "./test_bench.ts";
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

  /**
   * Runs a script whose name is its host path. It may call the scripts beside it, even outside the volumes. With
   * `restarts` it starts again after a `reset`, up to that many times.
   */
  async runFile(script: Script, args: readonly string[] = [], restarts?: number): Promise<void> {
    const runtime = this.#runtime, zero = runtime.scripts.enter(script);
    if (restarts === undefined) return await this.runScript(script, args, zero);
    const { acrossRestarts } = await import("./restart.ts");
    runtime.followsRestarts = true;
    // One overlay serves every boot.
    const boot = () => this.runScript(script, args, zero);
    await runtime.sandbox.around(script, () => acrossRestarts(runtime, restarts, boot)).catch((error) => {
      if (!(error instanceof FwshError)) throw error;
      runtime.reportFailure(error, "it did not stop restarting");
    });
  }

  /** From now on, tells a watcher of every line. */
  watch(watcher: LineWatcher): void {
    this.#interpreter.watchers.push(watcher);
  }

  /** Ends whatever `work` runs after some seconds, as a failure at the line that it is on. */
  async within<T>(seconds: number, work: () => Promise<T>): Promise<T> {
    const error = new FwshError(`Timed out: the script was still running after ${count(seconds, "second")}`, {
      status: Status.Timeout,
      hint: "Look for a loop that never ends, or allow more with --timeout.",
    });
    const timer = setTimeout(() => this.#runtime.interrupt(error), seconds * 1000);
    try {
      return await work();
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Runs typed text while a watcher holds a script still. It sees that script's arguments and loop letters. What
   * it sets or stages lasts, but neither its status nor its failure reaches the script.
   */
  async runAside(text: string): Promise<void> {
    const runtime = this.#runtime, { interpreter, ending, environment, frame } = runtime;
    const { failure, status, exitCode, hasAborted } = ending,
      { lastError } = environment,
      { echoes } = interpreter;
    const console = { output: undefined, input: undefined, pipesIn: false, pipesOut: false };
    interpreter.echoes = false;
    try {
      const args = frame.args.map((word) => word ?? '""');
      await runtime.output.using(console, () => interpreter.run(scriptOf(text), args, { kind: "aside" }));
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      this.report(Object.assign(error, { calls: [] }));
    } finally {
      Object.assign(ending, { failure, status, exitCode, hasAborted });
      Object.assign(interpreter, { echoes, isExiting: false });
      environment.lastError = lastError;
      runtime.restart = undefined;
    }
  }

  /** What a test may do to the session that it runs in. */
  async testBench(): Promise<TestBench> {
    return new (await import("./test_bench.ts")).TestBench(this.#runtime);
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
      if (runtime.isInterrupted) throw runtime.interruption();
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      runtime.reportFailure(
        error,
        !runtime.isInterrupted
          ? "a line failed"
          : error.status === Status.Timeout
          ? "it timed out"
          : "it was interrupted",
      );
      runtime.interpreter.isExiting = true;
    }
  }
}
