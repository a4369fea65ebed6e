import { FwshError, Status } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import type { CommitReport } from "../../backends/variables/commit.ts";
import { isBuiltInSimulator } from "../../backends/variables/memory_store.ts";
import { concernsEntries } from "../../backends/variables/rules.ts";
import { type Stage, stageChange } from "../../backends/variables/stage.ts";
import { type Change, countOf, isAttribute, type VariableId } from "../../backends/variables/store.ts";
import type { SummaryEvent } from "./events.ts";
import type { Operations } from "./operations.ts";
import type { Sandbox } from "./sandbox.ts";
import type { Shell } from "./shell.ts";
import { saveShellMemory } from "./shell_nvram.ts";
import type { UndoLog } from "./undo_log.ts";
import { isBootChange, textChangeEvent, wholeVariableLines } from "./values.ts";

/** The other variables of a commit are only counted. */
const MAX_NAMED = 24;

interface EndingHost extends
  Pick<
    Shell,
    "environment" | "aliases" | "inScript" | "catalog" | "describe" | "note" | "noteOnce" | "fail"
  > {
  readonly options: {
    readonly write?: boolean;
    readonly onlyCompares?: boolean;
    onEvent(event: SummaryEvent): void;
  };
  readonly stage: Stage;
  readonly operations: Operations;
  readonly undoLog: UndoLog;
  readonly sandbox: Sandbox;
  readonly isTyped: boolean;
  readonly isInterrupted: boolean;
  reportFailure(error: FwshError, reason: string): void;
}

/** Decides what becomes of staged writes, and how a batch ended. */
export class Ending {
  /** Why the writes are discarded, in words that follow "because". */
  failure: string | undefined;
  /** The status of a failure in fwsh's own language, which later commands must not hide. */
  status: number | undefined;
  /** The code of an `exit` that ended everything. */
  exitCode: bigint | undefined;
  hasAborted = false;
  readonly #host: EndingHost;
  readonly #changed = new Set<string>();
  #hasWritten = false;

  constructor(host: EndingHost) {
    this.#host = host;
  }

  /** Each typed line starts with a clean slate. */
  restart(): void {
    this.failure = this.status = this.exitCode = undefined;
  }

  /** Why nothing may be stored now, if so. */
  get whyNotStored(): string | undefined {
    const { options, stage, operations, isTyped, inScript } = this.#host;
    if (options.onlyCompares) return "--check stores nothing";
    if (operations.directives.has("simulate")) return "!simulate stores nothing";
    const isAsked = isTyped && !inScript || options.write;
    return stage.store.isReal && !isAsked ? "this is a dry run; give --write to store" : undefined;
  }

  /** The staged changes, a line each. */
  async describe(changes: readonly Change[]): Promise<string[]> {
    const boot = changes.some(isBootChange) ? await import("./boot_changes.ts") : undefined;
    return changes.flatMap((change) =>
      boot && isBootChange(change)
        ? boot.describeBootChange(change, changes, this.#host.stage).text
        : textChangeEvent(change, this.#host.catalog)?.text ?? wholeVariableLines(change) ??
          this.#host.describe(change).map(({ text }) => text)
    );
  }

  /** Warns of what the staged changes do together. One write alone may be only half of a sound change. */
  async review(): Promise<void> {
    const { stage, catalog } = this.#host, changes = stage.changes();
    for (const { id } of changes.filter(({ id }) => isAttribute(id))) {
      const warnings = catalog.attribute(id.name)?.text?.warnings?.(
        (id) => stage.read(id),
        (id) => stage.readStored(id),
      );
      for (const warning of warnings ?? []) this.#host.noteOnce(warning, "warning");
    }
    if (!changes.some(({ id }) => concernsEntries(id))) return;
    const { BootMenu } = await import("../../backends/variables/standard/boot_menu.ts");
    for (const fault of new BootMenu(stage).faults()) this.#host.noteOnce(fault, "warning");
  }

  /** Stores what is staged, and says so. `isLast` is for the commit that ends a batch. */
  async commit(isLast = false): Promise<void> {
    const host = this.#host;
    const { stage, stage: { store } } = host;
    const { written, backup } = await this.#store(isLast);
    stage.reset();
    host.undoLog.committed();
    await saveShellMemory(store, host);
    if (written.length === 0) return;
    this.#stored(written);
    const names = written.slice(0, MAX_NAMED).map(({ name }) => name);
    const stored = `Stored ${countOf(written)} (${names.join(", ")}${
      written.length > MAX_NAMED ? ", …" : ""
    })`;
    host.note(
      store.isReal
        ? `${stored} on ${store.label}. The firmware reads its settings at the next boot.` +
          (backup ? `\nThe backup is ${backup}; restore takes the change back.` : "")
        : `${stored} in the simulator${
          isBuiltInSimulator(store) ? "" : ` ${store.label}`
        }. No real machine was changed.`,
    );
  }

  /** Stores changes that passed the safety rules in an earlier commit. If that fails, none stays staged. */
  async commitVetted(changes: readonly Change[]): Promise<void> {
    const { stage } = this.#host;
    try {
      for (const change of changes) stageChange(stage, change);
      await this.commit();
    } finally {
      stage.reset();
    }
  }

  async #store(isLast: boolean): Promise<CommitReport> {
    const { stage, stage: { store } } = this.#host;
    const changes = stage.changes();
    if (changes.length === 0) return { written: [] };
    for (const { id, before } of changes) this.#host.undoLog.storing(id, before);
    const { commit, CommitError } = await import("../../backends/variables/commit.ts");
    // The built-in simulator ends with its batch, so nobody can ask what its last commit did.
    const description = isLast && isBuiltInSimulator(store) ? [] : await this.describe(changes);
    try {
      return await commit(stage, { description });
    } catch (error) {
      if (error instanceof CommitError) {
        this.#stored(error.variables.filter(({ state }) => state === "new" || state === "unknown"));
      }
      throw error;
    }
  }

  #stored(variables: readonly VariableId[]): void {
    for (const { name } of variables) this.#changed.add(name);
    this.#hasWritten ||= variables.length > 0;
  }

  async finish(): Promise<SummaryEvent> {
    const host = this.#host;
    if (this.exitCode) host.fail("it ended by exit with a non-zero code");
    const discarded = this.failure ? host.stage.changes().map(({ id }) => id) : [];
    if (!this.failure) await this.#settle();
    // A machine differs from its policy whether or not a later line failed.
    for (const { name } of host.options.onlyCompares ? discarded : []) this.#changed.add(name);
    if (discarded.length > 0) {
      host.note(`The changes to ${countOf(discarded)} were discarded, because ${this.failure}.`);
    }
    host.stage.reset();
    host.undoLog.committed();
    host.sandbox.listChanges("--check writes no file.");
    const { notRunCount } = host.sandbox;
    if (notRunCount > 0) {
      host.note(`${count(notRunCount, "command")} needed real firmware and did not run.`);
    }
    const status = host.environment.lastError || BigInt(this.status ?? 0);
    const changed = this.#changed.size > 0;
    const hasFailed = status !== 0n || discarded.length > 0 || changed && host.options.onlyCompares;
    const summary: SummaryEvent = {
      kind: "summary",
      changed,
      written: this.#hasWritten,
      status,
      exitCode: Number(status & 0xFFn) || (hasFailed ? 1 : 0),
      variables: [...this.#changed],
      notRun: notRunCount,
      ...this.hasAborted && { aborted: true },
    };
    host.options.onEvent(summary);
    return summary;
  }

  async #settle(): Promise<void> {
    const host = this.#host;
    await this.review();
    const reason = this.whyNotStored;
    if (reason === undefined) {
      try {
        if (host.isInterrupted) throw new FwshError("Interrupted", { status: Status.Aborted });
        return await this.commit(true);
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
        return host.reportFailure(error, "the commit failed");
      }
    }
    const changes = host.stage.changes();
    for (const { id } of changes) this.#changed.add(id.name);
    if (changes.length === 0) return;
    const lines = (await this.describe(changes)).map((line) => `  ${line}`);
    host.note(
      [
        `${countOf(changes.map(({ id }) => id))} would change on ${host.stage.store.label}, but ${reason}:`,
        ...lines,
      ].join("\n"),
    );
  }
}
