import { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, type Span, Status } from "../../backends/common/errors.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { PieceError } from "../syntax/operation.ts";
import { pasteFault } from "../syntax/paste.ts";
import { isSessionText, isStatusTested, type Script } from "../syntax/script.ts";
import { SHELL_BUGS } from "../syntax/shell_bugs.ts";
import { Aliases } from "./aliases.ts";
import { CalledScripts } from "./called_scripts.ts";
import type { CommandTable, EveryShell } from "./command.ts";
import { Ending } from "./ending.ts";
import { Environment } from "./environment.ts";
import { type Called, errorEvent, type ResultEvent } from "./events.ts";
import type { Frame, Start } from "./frame.ts";
import { Mocks } from "./mocks.ts";
import type { SessionOptions } from "./options.ts";
import { Output } from "./output.ts";
import { Sandbox } from "./sandbox.ts";
import type { Interaction, Shell } from "./shell.ts";
import { loadShellMemory } from "./shell_nvram.ts";
import { StagedMachine } from "./staged_machine.ts";
import type { Aftermath } from "./undo_log.ts";
import { UserFiles } from "./user_files.ts";

/** Runs scripts. The interpreter needs the runtime, so the runtime knows only this much of it. */
export interface ScriptRunner {
  /** The running scripts, outermost first. */
  readonly frames: readonly Frame[];
  readonly frame: Frame;
  echoes: boolean;
  /** Set by `exit` without `/b`, and by `reset`. */
  isExiting: boolean;
  /** Resolves to whether the script ended by `exit /b`. */
  run(script: Script, args: readonly string[], start?: Start): Promise<boolean>;
  /** Runs one command line, such as a side of a pipe. Resolves to whether the script goes on. */
  runText(text: string): Promise<boolean>;
}

/** The state of a running shell. Only `lang/runtime` sees all of it; a command sees a `Shell`. */
export class Runtime extends StagedMachine implements EveryShell {
  readonly environment: Environment;
  readonly aliases: Aliases = new Aliases();
  readonly commands: CommandTable;
  readonly ui: Interaction | undefined;
  readonly options: SessionOptions;
  readonly output: Output;
  readonly interpreter: ScriptRunner;
  readonly ending: Ending = new Ending(this);
  readonly sandbox: Sandbox;
  readonly userFiles: UserFiles = new UserFiles(this);
  readonly scripts: CalledScripts;
  isInterrupted = false;
  isTyped = false;
  exitPlace: Span | undefined;
  readonly mocks: Mocks;
  /** Where a script has asked for a restart that has not been carried out. */
  restart: { span: Span; calls: Called["calls"] } | undefined;
  /** The running script will be run again after a restart. */
  followsRestarts = false;
  /** Why the running line aborts its script. */
  abortReason: FwshError | undefined;
  readonly #toldAborts = new Set<string>();
  #interruption: FwshError | undefined;
  #abort: AbortController | undefined;
  /** The outermost script, also once it has ended. */
  #outermost: Frame | undefined;

  constructor(options: SessionOptions, interpreterFor: (runtime: Runtime) => ScriptRunner) {
    super(options.store, options.catalog ?? new Catalog(), options.force ?? false);
    this.options = options;
    this.interpreter = interpreterFor(this);
    this.sandbox = new Sandbox(this, options.volumes ?? new Volumes([{ folder: ".", overlay: true }]));
    this.environment = new Environment([...this.volumes.mappings.keys()], () => this.volumes.cwd);
    this.commands = options.commands;
    this.mocks = new Mocks(options.mocks);
    this.output = new Output(options.onEvent);
    this.ui = options.ui;
    this.scripts = new CalledScripts(this, options.scripts);
    loadShellMemory(options.store, this);
    this.environment.begin();
    this.aliases.takeChanges();
  }

  /** Each typed line starts with a clean slate. */
  beginTypedLine(): void {
    this.isTyped = true;
    this.isInterrupted = this.interpreter.isExiting = false;
    this.#abort = this.#interruption = this.restart = undefined;
    this.#toldAborts.clear();
    this.ending.restart();
    this.stage.refresh();
  }

  /** The error at which an interrupted script stops. */
  interruption(): FwshError {
    return this.#interruption ?? new FwshError("Interrupted", { status: Status.Aborted });
  }

  /** Stops whatever is running, as Ctrl-C does. The session stays usable. `reason` gets the running line. */
  interrupt(reason?: FwshError): void {
    if (reason && !this.isInterrupted) {
      this.#interruption = Object.assign(reason, {
        span: this.interpreter.frames.at(-1)?.span,
        calls: this.calls,
      });
    }
    this.isInterrupted = true;
    this.#abort?.abort();
  }

  /** Runs a script inside the running one. `args` starts with `%0`. Resolves to whether it ended by `exit /b`. */
  async callScript(
    script: Script,
    args: readonly string[],
    beforeLine?: (index: number) => void,
  ): Promise<boolean> {
    const { interpreter } = this;
    const echoed = interpreter.echoes;
    // A file that is there is read anew at each call, since it may have been edited.
    if (/^fs\d+:/i.test(args[0]) && (!this.frame || !this.volumes.open(args[0]))) {
      this.sandbox.admit(script, args[0]);
    }
    const startsEcho = script.keepsBugs && !this.inScript;
    if (interpreter.frames.length > 0) this.undoLog.called(script, args[0]);
    if (script.misreadEncoding) {
      const remedy = SHELL_BUGS["utf8-bom"].fix;
      this.noteOnce(
        `${script.name} is ${script.misreadEncoding}, which the UEFI Shell misreads. ${remedy}`,
        "warning",
      );
    }
    if (!isSessionText(script) && !/\.(fwsh|nsh)$/i.test(script.name!)) {
      const doubt = (await import("../tools/tweak_file.ts")).doubtAboutTweakFile(script);
      if (doubt) this.noteOnce(`${script.name}:${doubt.line}: ${doubt.message}. ${doubt.hint}`, "warning");
    }
    if (startsEcho) interpreter.echoes = true;
    try {
      const start = {
        beforeLine: beforeLine && ((index: number) => {
          this.#outermost = this.frame;
          beforeLine(index);
        }),
      };
      return await this.sandbox.around(script, () => interpreter.run(script, args, start));
    } finally {
      if (!this.inScript) interpreter.echoes = echoed;
    }
  }

  protected aftermath(): Aftermath {
    const { environment, aliases, volumes: { cwd } } = this;
    const shifts = this.#outermost?.shifts ?? 0;
    return {
      variables: environment.takeChanges(),
      aliases: aliases.takeChanges(),
      cwd,
      status: environment.lastError,
      shifts,
      restarts: this.restart !== undefined,
    };
  }

  get standIns(): Pick<SessionOptions, "assume" | "mocks"> {
    return { assume: this.options.assume, mocks: this.options.mocks };
  }

  get waits(): boolean {
    return !this.options.noWait;
  }

  fail(reason: string): void {
    this.ending.failure ??= reason;
  }

  explainAbort(error: FwshError): void {
    this.abortReason ??= error;
  }

  /** Tells of the abort of the running script at a line that expanded to `text`. Its caller goes on. */
  aborted(text: string): void {
    const { message, status, hint, span = this.frame.span } = this.abortReason ??
      new FwshError("The script was aborted", { status: Status.Aborted });
    const expansion = text === this.frame.line.text.trim() || !span.source?.includes("%")
      ? []
      : [`The line expands to: ${text.slice(0, 200)}`];
    const details = { status, span, hint: [...expansion, ...hint ? [hint] : []].join("\n") || undefined };
    const error = Object.assign(new FwshError(message, details), {
      calls: this.calls,
      aborted: true as const,
    });
    const place = `${span.file}:${span.line}`;
    this.abortReason = undefined;
    this.ending.hasAborted = true;
    if (this.options.strict) throw error;
    // A `*.nsh` file keeps the real shell's status, which an abort leaves as it was.
    if (!this.keepsBugs && !this.ending.failure) this.reportFailure(error, "a script aborted");
    else if (!this.#toldAborts.has(place) || !this.ending.failure) this.options.onEvent(errorEvent(error));
    this.#toldAborts.add(place);
    this.fail("a script aborted");
  }

  /** The lines that called the running script, innermost first. A typed line is none. */
  get calls(): Called["calls"] {
    const callers = this.interpreter.frames.slice(this.isTyped ? 1 : 0, -1).reverse();
    return callers.map(({ script, index }) => ({ file: script.name ?? null, line: index + 1 }));
  }

  reportFailure(error: Called, reason: string): void {
    error.calls ??= this.calls;
    error.span ??= this.interpreter.frames.at(-1)?.span;
    this.options.onEvent(errorEvent(error));
    this.environment.lastError = BigInt(error.status);
    this.ending.status = error.status;
    this.fail(reason);
  }

  locate(error: FwshError, text: string): FwshError {
    if (!(error instanceof PieceError) || this.interpreter.frames.length === 0) return error;
    const line = this.interpreter.frame.span;
    const { raw, start } = error.piece;
    const whole = line.source!.indexOf(text);
    const column = whole >= 0 && text.startsWith(raw, start)
      ? whole + start
      : line.source!.indexOf(raw, line.column - 1);
    error.span ??= column < 0 ? line : { ...line, column: column + 1, length: Math.max(1, raw.length) };
    return error;
  }

  get onlyCompares(): boolean {
    return this.options.onlyCompares ?? false;
  }

  get volumes(): Volumes {
    return this.sandbox.volumes;
  }

  get frame(): Frame {
    return this.interpreter.frame;
  }

  get echoes(): boolean {
    return this.interpreter.echoes;
  }

  setEcho(isOn: boolean): void {
    this.interpreter.echoes = isOn;
  }

  get isLastLine(): boolean {
    const [{ script, index }, inner] = this.interpreter.frames;
    return !inner && isSessionText(script) &&
      script.lines.slice(index + 1).every((line) => /^\s*(#|$)/.test(line));
  }

  get isStatusTested(): boolean {
    return isStatusTested(this.frame.script, this.frame.index);
  }

  get isInputPiped(): boolean {
    return this.output.streams.pipesIn ?? false;
  }

  get inScript(): boolean {
    return this.interpreter.frames.length > (this.isTyped ? 1 : 0);
  }

  get keepsBugs(): boolean {
    return this.interpreter.frame?.script.keepsBugs ?? false;
  }

  takeInput(): Uint8Array | undefined {
    const holder = this.output.streams.input;
    const bytes = holder?.bytes;
    if (holder) holder.bytes = new Uint8Array();
    return bytes;
  }

  get inputForm(): Shell["inputForm"] {
    return this.output.streams.input?.form;
  }

  get signal(): AbortSignal {
    this.#abort ??= new AbortController();
    if (this.isInterrupted) this.#abort.abort();
    return this.#abort.signal;
  }

  print(text: string): void {
    this.output.emit({ kind: "output", text });
  }

  emit(event: ResultEvent): void {
    this.output.emit(event);
  }

  note(message: string, severity: "note" | "warning" = "note"): void {
    const span = severity === "warning" && this.inScript ? this.interpreter.frame.span : undefined;
    this.options.onEvent({ kind: "note", severity, message, span });
  }

  runOperations(line: string, origin: "written" | "made" = "made"): void {
    try {
      this.operations.run(line, origin);
    } catch (error) {
      throw error instanceof FwshError ? this.locate(pasteFault(line) ?? error, line) : error;
    }
  }

  readUserFile(path: string): Uint8Array {
    return this.userFiles.read(path);
  }

  writeUserFile(path: string, content: Uint8Array): void {
    this.userFiles.write(path, content);
  }

  hostPathOf(path: string): string {
    return this.userFiles.hostPath(path);
  }

  notRun(name: string, words: readonly string[]): bigint {
    this.undoLog.reachedOutside();
    return this.sandbox.notRun(name, words);
  }

  exit(scope: "this" | "all", code: bigint): void {
    if (scope === "all" || this.interpreter.frames.length === 1) this.ending.exitCode = code;
    this.exitPlace = this.frame.span;
    this.endScript(scope);
  }

  askForRestart(): boolean {
    this.restart = { span: this.frame.span, calls: this.calls };
    this.endScript("all");
    return this.followsRestarts;
  }

  endScript(scope: "this" | "all"): void {
    if (scope === "all") this.interpreter.isExiting = true;
    else this.interpreter.frame.hasEnded = true;
  }
}
