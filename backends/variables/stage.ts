import { equalBytes } from "../common/bytes.ts";
import {
  type BitRange,
  type Change,
  isAttribute,
  keyOf,
  type Variable,
  type VariableId,
  type VariableStore,
} from "./store.ts";

/** The staged state at one moment; `rollBack` returns to it. */
export type Checkpoint = ReadonlyMap<string, Change>;

/** A stage as those see it who may only read. */
export type StageView = Pick<Stage, "store" | "list" | "named" | "read" | "readStored" | "changes">;

/** Writes held in memory above a store. Reads see them; only a commit stores them. */
export class Stage {
  readonly store: VariableStore;
  /** In order of last write. Shared with the latest checkpoint until the next write. */
  #staged = new Map<string, Change>();
  #isShared = false;
  /** First reads are kept, so a commit can tell whether bytes moved since the user saw them. */
  #seen = new Map<string, Variable | undefined>();
  #byName: Map<string, VariableId[]> | undefined;

  constructor(store: VariableStore) {
    this.store = store;
  }

  /** Every variable, with those written here last. A firmware attribute is none. */
  list(): VariableId[] {
    const untouched = this.store.list().filter((id) => !this.#staged.has(keyOf(id)));
    return [...untouched, ...[...this.#staged.values()].filter(({ after }) => after).map(({ id }) => id)]
      .filter((id) => !isAttribute(id));
  }

  /** The variables of one name, sorted by GUID as setup_var.efi numbers them. */
  named(name: string): readonly VariableId[] {
    this.#byName ??= Map.groupBy(this.list().sort((a, b) => a.guid < b.guid ? -1 : 1), (id) => id.name);
    return this.#byName.get(name) ?? [];
  }

  read(id: VariableId): Variable | undefined {
    const key = keyOf(id);
    const change = this.#staged.get(key);
    return change ? change.after : this.#stored(key, id);
  }

  /** The variable without what is staged. */
  readStored(id: VariableId): Variable | undefined {
    return this.#stored(keyOf(id), id);
  }

  /** `value` says which bits hold the one value that is written, if that is what the write is. */
  write(variable: Variable, value?: BitRange): void {
    this.#put({ name: variable.name, guid: variable.guid }, variable, value);
  }

  remove(id: VariableId): void {
    this.#put({ name: id.name, guid: id.guid }, undefined);
  }

  /** The variables that now differ from the store. */
  changes(): Change[] {
    return [...this.#staged.values()].filter(({ before, after }) => !sameContent(before, after));
  }

  /** Free until the next write. Two checkpoints are identical if nothing was written between them. */
  checkpoint(): Checkpoint {
    this.#isShared = true;
    return this.#staged;
  }

  rollBack(checkpoint: Checkpoint): void {
    this.#staged = checkpoint as Map<string, Change>;
    this.#isShared = true;
    this.#byName = undefined;
  }

  /** Drops what is staged and forgets what was read, as after a commit. */
  reset(): void {
    this.rollBack(new Map());
    this.#seen.clear();
  }

  /** Forgets the reads that no staged write rests on, so the next ones ask the store again. */
  refresh(): void {
    for (const key of this.#seen.keys()) if (!this.#staged.has(key)) this.#seen.delete(key);
    this.#byName = undefined;
  }

  #stored(key: string, id: VariableId): Variable | undefined {
    if (!this.#seen.has(key)) this.#seen.set(key, this.store.read(id));
    return this.#seen.get(key);
  }

  #put(id: VariableId, after: Variable | undefined, value?: BitRange): void {
    const key = keyOf(id);
    if (!after || !this.read(id)) this.#byName = undefined;
    const before = this.#stored(key, id);
    if (this.#isShared) [this.#staged, this.#isShared] = [new Map(this.#staged), false];
    const earlier = this.#staged.get(key)?.values;
    const values = value && (value.size > 1 || value.mask) ? { ...value, earlier } : earlier;
    this.#staged.delete(key);
    this.#staged.set(key, values ? { id, before, after, values } : { id, before, after });
  }
}

/** Stages a change's outcome, with the values that it writes. It applies no safety rule. */
export function stageChange(stage: Stage, { id, after, values }: Omit<Change, "before">): void {
  if (!after) return stage.remove(id);
  stage.write(after);
  for (let value = values; value; value = value.earlier) stage.write(after, value);
}

export function sameContent(a: Variable | undefined, b: Variable | undefined): boolean {
  return a && b ? a.attributes === b.attributes && equalBytes(a.data, b.data) : a === b;
}
