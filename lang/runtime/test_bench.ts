import { FwshError } from "../../backends/common/errors.ts";
import type { Mocks } from "./mocks.ts";
import { acrossRestarts, restartIfAsked } from "./restart.ts";
import type { Runtime } from "./runtime.ts";

/** A test outlives the scripts that it calls, however they end. */
export class TestBench {
  readonly #runtime: Runtime;
  #restarts = 0;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.followsRestarts = true;
    this.#count(0);
  }

  get mocks(): Mocks {
    return this.#runtime.mocks;
  }

  /** Goes on after a line whose scripts ended by `exit` or `reset`, and carries out their restart. */
  resume(): void {
    const { interpreter, ending, environment } = this.#runtime, { lastError } = environment;
    if (restartIfAsked(this.#runtime)) this.#count(1);
    environment.lastError = lastError;
    interpreter.isExiting = interpreter.echoes = false;
    ending.exitCode = undefined;
  }

  /** Runs a command line. A failure is reported and leaves its status, but stops nothing. */
  async attempt(text: string): Promise<void> {
    const runtime = this.#runtime;
    try {
      if (!await runtime.interpreter.runText(text)) runtime.aborted(text);
    } catch (error) {
      if (!(error instanceof FwshError) || runtime.isInterrupted) throw error;
      runtime.reportFailure(error, "a line failed");
    }
    runtime.ending.restart();
  }

  /** Runs a command line, and again after each of up to `most` restarts. */
  async boots(most: number, text: string): Promise<void> {
    const runtime = this.#runtime;
    let isFirst = true;
    try {
      await acrossRestarts(runtime, most, async () => {
        if (!isFirst) this.#count(1);
        isFirst = false;
        if (!await runtime.interpreter.runText(text)) runtime.aborted(text);
      });
    } catch (error) {
      runtime.restart = undefined;
      throw error;
    }
  }

  #count(added: number): void {
    this.#runtime.environment.set("restarts", String(this.#restarts += added), false);
  }
}
