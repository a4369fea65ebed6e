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

/** The staged state at one moment; `rollBack` returns to it. It is the number of the last write before it. */
export type Checkpoint = number;

interface Staged {
  readonly change: Change;
  /** Rises with each write. */
  readonly order: number;
}

/** What takes one write back. */
interface Write {
  readonly number: Checkpoint;
  readonly key: string;
  readonly replaced: Staged | undefined;
  /** Present if `replaced` leaves out the variable's data, which is the later data with these bytes put back. */
  readonly patch?: { readonly offset: number; readonly bytes: readonly number[] };
}

const NO_DATA = new Uint8Array();

/** A stage as those see it who may only read. */
export type StageView = Pick<Stage, "store" | "list" | "named" | "read" | "readStored" | "changes">;

/** Writes held in memory above a store. Reads see them; only a commit stores them. */
export class Stage {
  readonly store: VariableStore;
  /** A view whose variables hold only until the next write, so that `copyOf` can use their memory again. */
  readonly fleeting: StageView;
  readonly #staged = new Map<string, Staged>();
  #reversals: Write[] = [];
  #now: Checkpoint = 0;
  #writes = 0;
  /** The last copy that was made, the staged one that nobody else holds, and the one that that replaced. */
  #draft: Uint8Array | undefined;
  #unshared: Uint8Array | undefined;
  #spare: Uint8Array | undefined;
  /** First reads are kept, so a commit can tell whether bytes moved since the user saw them. */
  #seen = new Map<string, Variable | undefined>();
  #byName: Map<string, VariableId[]> | undefined;

  constructor(store: VariableStore) {
    this.store = store;
    this.fleeting = {
      store,
      list: () => this.list(),
      named: (name) => this.named(name),
      read: (id) => this.#peek(id),
      readStored: (id) => this.readStored(id),
      changes: () => this.changes(),
    };
  }

  /** Every variable, with those written here last. A firmware attribute is none. */
  list(): VariableId[] {
    const untouched = this.store.list().filter((id) => !this.#staged.has(keyOf(id)));
    return [...untouched, ...this.#inOrder().filter(({ after }) => after).map(({ id }) => id)]
      .filter((id) => !isAttribute(id));
  }

  /** The variables of one name, sorted by GUID as setup_var.efi numbers them. */
  named(name: string): readonly VariableId[] {
    this.#byName ??= Map.groupBy(this.list().sort((a, b) => a.guid < b.guid ? -1 : 1), (id) => id.name);
    return this.#byName.get(name) ?? [];
  }

  read(id: VariableId): Variable | undefined {
    const variable = this.#peek(id);
    if (variable?.data === this.#unshared) this.#unshared = undefined;
    return variable;
  }

  /** A copy to change and write. Without the reuse, many writes to a large variable outrun the collector. */
  copyOf(data: Uint8Array): Uint8Array {
    const copy = this.#spare?.length === data.length ? this.#spare : new Uint8Array(data.length);
    this.#spare = undefined;
    copy.set(data);
    return this.#draft = copy;
  }

  #peek(id: VariableId): Variable | undefined {
    const key = keyOf(id);
    const staged = this.#staged.get(key);
    return staged ? staged.change.after : this.#stored(key, id);
  }

  /** The variable without what is staged. */
  readStored(id: VariableId): Variable | undefined {
    return this.#stored(keyOf(id), id);
  }

  /** `value` says which bits hold the one value that is written, if the write changes no others. */
  write(variable: Variable, value?: BitRange): void {
    this.#put({ name: variable.name, guid: variable.guid }, variable, value);
  }

  remove(id: VariableId): void {
    this.#put({ name: id.name, guid: id.guid }, undefined);
  }

  /** The variables that now differ from the store. */
  changes(): Change[] {
    this.#unshared = undefined;
    return this.#inOrder().filter(({ before, after }) => !sameContent(before, after));
  }

  /** Two checkpoints are identical if nothing was written between them. */
  checkpoint(): Checkpoint {
    return this.#now;
  }

  /** Checkpoints that were taken after this one are void from now on. */
  rollBack(checkpoint: Checkpoint): void {
    const writes = this.#reversals.splice(this.#countUpTo(checkpoint));
    // A large variable is copied once, however many of its writes are taken back.
    const copies = new Set<Uint8Array>();
    for (const { key, replaced, patch } of writes.reverse()) {
      if (!replaced) this.#staged.delete(key);
      else if (!patch) this.#staged.set(key, replaced);
      else {
        const later = this.#staged.get(key)!.change.after!.data,
          data = copies.has(later) ? later : later.slice();
        copies.add(data);
        data.set(patch.bytes, patch.offset);
        this.#staged.set(key, withData(replaced, data));
      }
    }
    this.#now = checkpoint;
    this.#byName = undefined;
  }

  /** Frees what only a return to an earlier checkpoint than this one would need. */
  forgetBefore(checkpoint: Checkpoint): void {
    this.#reversals.splice(0, this.#countUpTo(checkpoint));
  }

  /** Drops what is staged and forgets what was read, as after a commit. Every checkpoint is void. */
  reset(): void {
    this.#staged.clear();
    this.#seen.clear();
    this.#reversals = [];
    this.#byName = undefined;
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
    if (!after || !this.#peek(id)) this.#byName = undefined;
    const before = this.#stored(key, id);
    const replaced = this.#staged.get(key), earlier = replaced?.change.values;
    const values = value && (value.size > 1 || value.mask)
      ? { offset: value.offset, size: value.size, mask: value.mask, earlier }
      : earlier;
    const change = values ? { id, before, after, values } : { id, before, after };
    this.#staged.set(key, { change, order: this.#now = ++this.#writes });
    const old = replaced?.change.after?.data;
    const patch = value && old && old.length === after?.data.length
      ? { offset: value.offset, bytes: [...old.subarray(value.offset, value.offset + value.size)] }
      : undefined;
    if (patch && old === this.#unshared && old !== after?.data) this.#spare = old;
    this.#unshared = after?.data === this.#draft ? this.#draft : undefined;
    this.#draft = undefined;
    this.#reversals.push({
      number: this.#now,
      key,
      replaced: patch ? withData(replaced!, NO_DATA) : replaced,
      patch,
    });
  }

  #countUpTo(checkpoint: Checkpoint): number {
    return this.#reversals.findLastIndex(({ number }) => number <= checkpoint) + 1;
  }

  /** In order of last write. */
  #inOrder(): Change[] {
    return [...this.#staged.values()].sort((a, b) => a.order - b.order).map(({ change }) => change);
  }
}

function withData({ change, order }: Staged, data: Uint8Array): Staged {
  return { change: { ...change, after: { ...change.after!, data } }, order };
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
