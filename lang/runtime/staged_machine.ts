import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import { valueIn } from "../../backends/catalog/values.ts";
import { chooseVariable, variableOfStore } from "../../backends/catalog/variable_choice.ts";
import { isBuiltInSimulator } from "../../backends/variables/memory_store.ts";
import { vetChange } from "../../backends/variables/rules.ts";
import { Stage, stageChange } from "../../backends/variables/stage.ts";
import type { Change, Variable, VariableId, VariableStore } from "../../backends/variables/store.ts";
import { readVariableWord } from "../syntax/operation.ts";
import { refuseDemoOn, refuseOtherCatalog } from "./demo_guard.ts";
import type { ResultEvent, ValueEvent } from "./events.ts";
import { Operations } from "./operations.ts";
import type { WriteManner } from "./shell.ts";
import { type Aftermath, UndoLog } from "./undo_log.ts";
import { describeChange, textChangeEvent, wholeVariableLines } from "./values.ts";

/** A store under its stage, the catalog that names its bytes, and the log that takes writes back. */
export abstract class StagedMachine {
  readonly force: boolean;
  readonly undoLog: UndoLog = new UndoLog(
    () => this.aftermath(),
    (checkpoint) => this.stage.forgetBefore(checkpoint),
  );
  readonly operations: Operations = new Operations(this);
  readonly #noted = new Set<string>();
  #stage: Stage;
  #catalog: Catalog;

  constructor(store: VariableStore, catalog: Catalog, force: boolean) {
    this.#stage = new Stage(store);
    this.#catalog = catalog;
    this.force = force;
  }

  abstract readonly onlyCompares: boolean;
  /** What has changed in the shell since this was last asked. */
  protected abstract aftermath(): Aftermath;
  abstract emit(event: ResultEvent): void;
  abstract note(message: string, severity?: "note" | "warning"): void;
  abstract fail(reason: string): void;

  get stage(): Stage {
    return this.#stage;
  }

  get catalog(): Catalog {
    return this.#catalog;
  }

  async useCatalog(catalog: Catalog): Promise<void> {
    refuseOtherCatalog(this.stage.store);
    refuseDemoOn(this.stage.store, catalog);
    if (isBuiltInSimulator(this.stage.store)) {
      const simulator = await (await import("./simulated_bios.ts")).simulatorOf(catalog);
      [this.#stage, this.#catalog] = [new Stage(simulator.store), simulator.catalog];
    } else this.#catalog = catalog;
    // Earlier lines used the other catalog's names, which would now mean other offsets.
    if (this.undoLog.clear()) {
      this.note("The recording starts again here: save will leave out the earlier writes.", "warning");
    }
  }

  /** Takes back the last line's writes. False if there are none. */
  undo(): boolean {
    return this.undoLog.undo(this.stage);
  }

  /** Says something the first time only. */
  noteOnce(message: string, severity: "note" | "warning" = "note"): void {
    if (this.hasNoted(message)) return;
    this.#noted.add(message);
    this.note(message, severity);
  }

  hasNoted(message: string): boolean {
    return this.#noted.has(message);
  }

  definedNames(): string[] {
    return this.operations.definitions.names();
  }

  recordWritesOnly(): void {
    this.undoLog.replaceByEffects();
  }

  endStep(): void {
    this.undoLog.split();
  }

  resolveVariable(word: string): Variable {
    const { variable, remark } = chooseVariable(this.stage, this.catalog, readVariableWord(word));
    if (remark) this.noteOnce(remark);
    return variable;
  }

  variableOf({ store, text }: Setting): Variable | undefined {
    if (text) return this.stage.read(text.id);
    return store ? variableOfStore(this.stage, this.catalog, store) : undefined;
  }

  valueOf(setting: Setting): bigint | undefined {
    const variable = this.variableOf(setting);
    return variable &&
      (setting.text ? setting.text.numberOf(setting.text.textIn(variable)) : valueIn(variable.data, setting));
  }

  describe(change: Change): ValueEvent[] {
    const named = this.stage.named(change.id.name);
    return describeChange(change, this.catalog, named.length !== 1 || named[0].guid !== change.id.guid);
  }

  setVariables(
    changes: readonly Omit<Change, "before">[],
    how?: WriteManner,
  ): void {
    const start = this.stage.checkpoint(), operations: string[] = [];
    try {
      for (const change of changes) operations.push(...this.#stageChange(change, how?.reshapesBoot));
    } catch (error) {
      this.stage.rollBack(start);
      throw error;
    }
    if (changes.length > 0) this.undoLog.wrote(start, how?.line ? [how.line] : operations);
  }

  setVariable(id: VariableId, content?: { attributes: number; data: Uint8Array }): void {
    const after = content &&
      { name: id.name, guid: id.guid, attributes: content.attributes, data: content.data };
    this.setVariables([{ id, after }]);
  }

  /** Returns the lines that make the same change. */
  #stageChange({ id, after, values }: Omit<Change, "before">, reshapesBoot?: boolean): string[] {
    const permissions = { force: this.force, onlyCompares: this.onlyCompares, reshapesBoot };
    const change = { id, before: this.stage.read(id), after, values };
    try {
      for (const warning of vetChange(this.stage.store, change, permissions)) {
        this.noteOnce(warning, "warning");
      }
    } catch (error) {
      this.fail(`a write to ${id.name} was refused`);
      throw error;
    }
    stageChange(this.stage, change);
    const asText = textChangeEvent(change, this.catalog);
    return asText
      ? [asText.text]
      : wholeVariableLines(change) ?? this.describe(change).map(({ text }) => text);
  }
}
