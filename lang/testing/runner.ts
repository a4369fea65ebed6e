// One test, on a simulator and an overlay of its own.
import { relative } from "node:path";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError, type Span, Status } from "../../backends/common/errors.ts";
import { baseNameOf, folderOf } from "../../backends/host/files.ts";
import type { VariableStore } from "../../backends/variables/store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { commandTable } from "../commands/table.ts";
import type { Mismatch } from "../commands/testing/assert.ts";
import { type RunningTest, testCommands } from "../commands/testing/index.ts";
import { type ErrorEvent, errorEvent, type SessionEvent } from "../runtime/events.ts";
import type { Frame, LineWatcher } from "../runtime/frame.ts";
import type { SessionOptions } from "../runtime/options.ts";
import { filesOn } from "../runtime/script_search.ts";
import { Session } from "../runtime/session.ts";
import type { TestBench } from "../runtime/test_bench.ts";
import { type Script, tagOf } from "../syntax/script.ts";
import type { Coverage } from "./coverage.ts";
import type { TestCase, TestFile } from "./test_file.ts";

/** Of one command's output, this much is kept for assertions. */
const MAX_OUTPUT = 16 * 1024 * 1024;
/** Of all that a test prints, this much is kept for its report. */
const MAX_LOG = 64 * 1024;

/** After these, `assert-output` still means the command before them. */
const KEEPS_OUTPUT = /^(assert.*|if|else|endif|for|endfor|goto|set)$/;

export interface TestOptions extends Pick<SessionOptions, "assume" | "mocks" | "strict" | "force"> {
  /** Makes the machine that a test starts with. */
  machine(): VariableStore;
  catalog: Catalog;
  /** The folders behind the drives. `FS0:` is by default that of the file of tests. */
  folders: readonly (string | undefined)[];
  seconds: number;
  coverage: Coverage;
  watcher?: LineWatcher;
}

export interface TestResult {
  readonly file: string;
  readonly name: string;
  readonly line: number;
  readonly seconds: number;
  /** The end of what it printed, with fwsh's notes. */
  readonly log: string;
  /** Why it failed, if it did. */
  readonly error?: ErrorEvent & Partial<Mismatch>;
}

export function runTest(file: TestFile, test: TestCase, options: TestOptions): Promise<TestResult> {
  return new TestRun(file, test, options).run();
}

class TestRun implements RunningTest {
  output = "";
  readonly #file: TestFile;
  readonly #test: TestCase;
  readonly #options: TestOptions;
  readonly #session: Session;
  readonly #places: Volumes[];
  /** The host's name for each script that has run, by its name in the session. */
  readonly #hostNames = new Map<string | undefined | null, string>();
  readonly #covered = new WeakMap<Script, Set<number> | undefined>();
  readonly #ownLines = new Set<number>();
  /** The last command, until an assertion or an `if` has followed it. */
  #unexamined: Span | undefined;
  #bench!: TestBench;
  #frame!: Frame;
  #log = "";
  #attempts = 0;
  #error: ErrorEvent | undefined;
  #mismatch: Mismatch | undefined;

  constructor(file: TestFile, test: TestCase, options: TestOptions) {
    [this.#file, this.#test, this.#options] = [file, test, options];
    const { folders: [first, ...others], assume, mocks, strict, force, catalog } = options;
    const overlay = (folders: (string | undefined)[]) =>
      new Volumes(folders.map((folder) => folder ? { folder, overlay: true } : undefined));
    // Tests in a folder of their own find the scripts of the folder that fwsh was started in.
    this.#places = [
      overlay([first ?? folderOf(file.script.name!), ...others]),
      ...first ? [] : [overlay(["."])],
    ];
    this.#session = new Session({
      ...{ store: options.machine(), catalog, assume, mocks, strict, force, noWait: true },
      volumes: this.#places[0],
      scripts: filesOn(() => this.#places),
      commands: commandTable(testCommands(this)),
      onEvent: (event) => this.#hear(event),
    });
  }

  async run(): Promise<TestResult> {
    const session = this.#session,
      { script, name, line } = this.#test,
      file = script.name!,
      start = performance.now();
    this.#bench = await session.testBench();
    if (this.#options.watcher) session.watch(this.#options.watcher);
    session.watch({ before: (frames) => this.#before(frames), after: (frames) => this.#after(frames) });
    const zero = session.shell.volumes.pathOfHost(file) ?? `FS0:\\${baseNameOf(file)}`;
    await session.within(this.#options.seconds, () => session.runScript(script, [], zero));
    const { failure, exitRequest, exitPlace: span } = session;
    if (exitRequest || failure) {
      const message = exitRequest
        ? `The test ended by exit with ${hex(exitRequest, 1)}`
        : `The test failed, because ${failure}`;
      this.#error ??= errorEvent(new FwshError(message, { span: exitRequest ? span : this.#frame?.span }));
    }
    const { lastError } = session.shell.environment;
    if (lastError !== 0n && this.#unexamined) {
      const message = `The test ends with the status ${hex(lastError, 1)}, which nothing asserts`;
      this.#error ??= errorEvent(
        new FwshError(message, {
          span: this.#unexamined,
          hint: `If that is right, add: assert-status ${hex(lastError, 1)}`,
        }),
      );
    }
    // What a failure cut off is no news.
    if (!this.#error) {
      const ran = this.#options.coverage.of(file, script);
      for (const index of this.#ownLines) ran.add(index);
    }
    const error = this.#error && { ...this.#onHost(this.#error), ...this.#mismatch };
    return { file, name, line, seconds: (performance.now() - start) / 1000, log: this.#log, error };
  }

  failure(mismatch: Mismatch): FwshError {
    this.#mismatch ??= mismatch;
    const hint = `Found:  ${mismatch.found}\nWanted: ${mismatch.wanted}`;
    return new FwshError("The assertion does not hold", { status: Status.Aborted, hint });
  }

  async attempt(line: string): Promise<void> {
    this.#attempts++;
    try {
      await this.#bench.attempt(line);
    } finally {
      this.#attempts--;
    }
  }

  boots(restarts: number, line: string): Promise<void> {
    return this.#bench.boots(restarts, line);
  }

  mock(command: string, file: string | undefined): void {
    const block = this.#frame.script.name === this.#file.script.name
      ? this.#file.mocks.get(this.#frame.index)
      : undefined;
    if (file === undefined && !block) {
      throw new FwshError("Only a file of tests can hold a mock's lines", {
        hint: "Name a file: mock COMMAND=SCRIPT",
      });
    }
    this.#bench.mocks.add(
      command,
      file === undefined ? block! : this.#session.shell.scripts.forRun(file).script,
    );
  }

  callsOf(words: readonly string[]): string[] {
    if (this.#bench.mocks.has(words[0])) return this.#bench.mocks.callsOf(words);
    throw new FwshError(`${words[0]} has no mock, so its calls are not counted`, {
      hint: `First write: mock ${words[0]}`,
    });
  }

  #hear(event: SessionEvent): void {
    if (event.kind === "summary") return;
    // Under `try` a failure is the output of its command, unless it is that of an assertion or of time.
    if (event.kind === "error" && (this.#attempts === 0 || this.#mismatch || this.#session.isInterrupted)) {
      this.#error ??= event;
      return;
    }
    const text = event.kind === "output"
      ? event.text
      : `${"message" in event ? event.message : event.text}\n`;
    if (event.kind !== "note" && this.output.length < MAX_OUTPUT) this.output += text;
    this.#log += text;
    if (this.#log.length > 2 * MAX_LOG) this.#log = this.#log.slice(-MAX_LOG);
  }

  #before(frames: readonly Frame[]): void {
    const frame = this.#frame = frames.at(-1)!, { script, index } = frame;
    if (frames.length === 1) {
      const tag = tagOf(script.lines[index], script);
      if (!KEEPS_OUTPUT.test(tag)) [this.output, this.#unexamined] = ["", frame.span];
      if (/^(assert.*|if|try)$/.test(tag)) this.#unexamined = undefined;
    }
    this.#covered.getOrInsertComputed(script, () => this.#coverageOf(frame))?.add(index);
  }

  /** Undefined for a mock, and for a script that the test made. */
  #coverageOf({ script, path, kind }: Frame): Set<number> | undefined {
    if (kind === "mock") return undefined;
    if (script === this.#test.script) return this.#ownLines;
    const host = this.#places.find((volumes) => volumes.stat(path))?.hostPath(path);
    if (host === undefined) return undefined;
    this.#hostNames.set(script.name, relative(".", host));
    return this.#options.coverage.of(relative(".", host), script);
  }

  #after([{ script, index }, inner]: readonly Frame[]): void {
    if (inner) return;
    if (this.#error) this.#session.shell.endScript("all");
    else if (!/^(exit|quit)$/.test(tagOf(script.lines[index], script))) this.#bench.resume();
  }

  /** With the names under which an editor finds the files. */
  #onHost(error: ErrorEvent): ErrorEvent {
    const { span, calls } = error;
    return {
      ...error,
      span: span && { ...span, file: this.#hostNames.get(span.file) ?? span.file },
      calls: calls?.map(({ file, line }) => ({ file: this.#hostNames.get(file) ?? file, line })),
    };
  }
}
