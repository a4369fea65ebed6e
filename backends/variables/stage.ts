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
type Reversal =
  & { readonly number: Checkpoint; readonly key: string }
  & ({ readonly replaced: Staged | undefined } | Patch);

/** Stands for the staged change that a write of one value replaced: it is the later one with these put back. */
interface Patch {
  readonly offset: number;
  readonly bytes: readonly number[];
  readonly values: Change["values"];
  readonly order: number;
}

/** A stage as those see it who may only read. */
export type StageView = Pick<Stage, "store" | "list" | "named" | "read" | "readStored" | "changes">;

/** Writes held in memory above a store. Reads see them; only a commit stores them. */
export class Stage {
  readonly store: VariableStore;
  /** A view whose variables hold only until the next write, so that `copyOf` can use their memory again. */
  readonly fleeting: StageView;
  readonly #staged = new Map<string, Staged>();
  #reversals: Reversal[] = [];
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
    const reversals = this.#reversals.splice(this.#countUpTo(checkpoint));
    // A large variable is copied once, however many of its writes are taken back.
    const copies = new Set<Uint8Array>();
    for (const reversal of reversals.reverse()) {
      const { key } = reversal;
      if ("bytes" in reversal) {
        const { id, before, after } = this.#staged.get(key)!.change, { values, order } = reversal;
        const data = copies.has(after!.data) ? after!.data : after!.data.slice();
        copies.add(data);
        data.set(reversal.bytes, reversal.offset);
        this.#staged.set(key, { change: changeOf(id, before, { ...after!, data }, values), order });
      } else if (reversal.replaced) this.#staged.set(key, reversal.replaced);
      else this.#staged.delete(key);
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
    const number = this.#now = ++this.#writes, old = replaced?.change.after;
    this.#staged.set(key, { change: changeOf(id, before, after, values), order: number });
    if (value && old && old.data.length === after?.data.length && old.attributes === after.attributes) {
      const { offset, size } = value, bytes = Array.from({ length: size }, (_, at) => old.data[offset + at]);
      this.#reversals.push({ number, key, offset, bytes, values: earlier, order: replaced.order });
      if (old.data === this.#unshared && old.data !== after.data) this.#spare = old.data;
    } else this.#reversals.push({ number, key, replaced });
    this.#unshared = after?.data === this.#draft ? this.#draft : undefined;
    this.#draft = undefined;
  }

  #countUpTo(checkpoint: Checkpoint): number {
    return this.#reversals.findLastIndex(({ number }) => number <= checkpoint) + 1;
  }

  /** In order of last write. */
  #inOrder(): Change[] {
    return [...this.#staged.values()].sort((a, b) => a.order - b.order).map(({ change }) => change);
  }
}

function changeOf(
  id: VariableId,
  before: Change["before"],
  after: Change["after"],
  values: Change["values"],
): Change {
  return values ? { id, before, after, values } : { id, before, after };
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
