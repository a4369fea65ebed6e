import { FwshError, Status } from "../../backends/common/errors.ts";
import { readsDefinedName } from "../syntax/operation.ts";
import type { Script } from "../syntax/script.ts";
import { hasBug } from "../syntax/shell_bugs.ts";
import { withoutColourCodes } from "../syntax/words.ts";
import { commandRunner, runText } from "./dispatch.ts";
import type { Called } from "./events.ts";
import type { Step } from "./expansion.ts";
import { Frame, type LineWatcher, type PreparedLine, type Start } from "./frame.ts";
import type { Runtime, ScriptRunner } from "./runtime.ts";

/** How deep scripts may call each other. */
const MAX_CALL_DEPTH = 200;

/** A busy script lets signals and output through this often. */
const BREATHE_MILLISECONDS = 100;
const UNREAD_MILLISECONDS = 5000;
const LINES_BETWEEN_CLOCK_READS = 256;

/** Runs scripts line by line, expanding and parsing each line when it is reached, as the real shell does. */
export class Interpreter implements ScriptRunner {
  readonly frames: Frame[] = [];
  echoes = false;
  isExiting = false;
  readonly watchers: LineWatcher[] = [];
  readonly #runtime: Runtime;
  #watched: typeof import("./watched_line.ts") | undefined;
  #linesRun = 0;
  #lastBreath = 0;
  #deadline = Infinity;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  /** Resolves to whether the script ended by `exit /b`. A `FwshError` stops the callers too. */
  async run(script: Script, args: readonly string[], { kind, beforeLine }: Start = {}): Promise<boolean> {
    if (this.frames.length >= MAX_CALL_DEPTH) {
      throw new FwshError(`Scripts call each other more than ${MAX_CALL_DEPTH} deep`, {
        status: Status.OutOfResources,
        hint: "Give the recursion a way to end.",
      });
    }
    const frame = new Frame(script, args, kind);
    if (kind === "aside") {
      for (const [letter, value] of this.frame.letters) {
        frame.setLetter(letter, value);
      }
    }
    if (this.watchers.length > 0 || this.#runtime.options.strict) {
      this.#watched ??= await import("./watched_line.ts");
    }
    this.frames.push(frame);
    try {
      while (this.#goesOn(frame)) {
        const step = this.#runBatch(frame, beforeLine);
        if (step === undefined) await this.#breatheIfDue();
        else if (await step) frame.advance();
        else {
          this.#runtime.aborted(await (await import("./watched_line.ts")).expandedLine(this.#runtime));
          break;
        }
      }
      return frame.hasEnded;
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      error.span ??= frame.span;
      const calls = (error as Called).calls ?? this.#runtime.calls;
      const { options: { explainStop }, isInterrupted, catalog } = this.#runtime;
      // A script of names is often made for one BIOS and run on another, where one misfit means more.
      const mayBeMisfit = script.name !== undefined && script.lines[frame.index]?.includes("$");
      const told = explainStop && mayBeMisfit && !isInterrupted
        ? await explainStop(error, script, catalog)
        : error;
      throw Object.assign(told, { calls });
    } finally {
      this.frames.pop();
    }
  }

  runText(text: string): Promise<boolean> {
    return runText(this.#runtime, text);
  }

  stopIfEndless(): void {
    this.#deadline = Date.now() + UNREAD_MILLISECONDS;
  }

  #goesOn(frame: Frame): boolean {
    return frame.index < frame.script.lines.length && !frame.hasEnded && !this.isExiting;
  }

  /**
   * Most lines finish at once, and awaiting each would cost more than running it. This runs them up to one that
   * aborts or must be awaited, and returns that line's step; or undefined when it is time to look at the clock.
   */
  #runBatch(frame: Frame, beforeLine: ((index: number) => void) | undefined): Step | undefined {
    while (this.#goesOn(frame) && ++this.#linesRun % LINES_BETWEEN_CLOCK_READS !== 0) {
      if (this.#runtime.isInterrupted) throw this.#runtime.interruption();
      beforeLine?.(frame.index);
      const { line } = frame;
      const step = this.#watched && line.text !== "" ? this.#runWatched(frame) : this.#runLine(frame, line);
      if (step !== true) return step;
      frame.advance();
    }
  }

  async #breatheIfDue(): Promise<void> {
    const now = Date.now();
    if (now - (this.#lastBreath ||= now) < BREATHE_MILLISECONDS) return;
    await new Promise((resume) => setTimeout(resume));
    this.#lastBreath = Date.now();
    if (
      this.#lastBreath > this.#deadline &&
      this.frames.some((frame) => this.#goesOn(frame) && frame.line.runs > 1)
    ) {
      this.#runtime.interrupt();
    }
  }

  #runWatched(frame: Frame): Step {
    const run = () => this.#runLine(frame, frame.line);
    if (this.frames.some(({ kind }) => kind === "aside")) return run();
    return this.#watched!.runWatched(this.#runtime, frame, this.watchers, run);
  }

  #runLine(frame: Frame, line: PreparedLine): Step {
    const runtime = this.#runtime;
    if (line.hidesWords) {
      runtime.noteOnce(`The words after a label are never run: ${line.traced.trim()}`, "warning");
    }
    if (line.text === "") return true;
    if (line.hasAt && !readsDefinedName(line.text, (name) => runtime.operations.definitions.has(name))) {
      return this.#runQuietly(frame, line);
    }
    if (this.echoes) runtime.print(withoutColourCodes(`${runtime.volumes.cwd}\\> ${line.traced}\n`));
    if (line.runs++ > 0 && commandRunner) return commandRunner.runAgain(runtime, frame, line);
    return runText(runtime, line.text);
  }

  async #runQuietly(frame: Frame, line: PreparedLine): Promise<boolean> {
    const echoed = this.echoes;
    const lasts = hasBug(frame.script, "echo-off-spelling") ? /^@echo -(on|off)$/ : /^@ *echo +-(on|off) *$/i;
    this.echoes = false;
    try {
      return await runText(this.#runtime, line.text.slice(1));
    } finally {
      if (!lasts.test(line.text)) this.echoes = echoed;
    }
  }
}
