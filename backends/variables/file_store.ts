import { hostError } from "../common/errors.ts";
import { baseNameOf, folderOf, pathIn, statIfPresent } from "../host/files.ts";
import { whileLocked } from "../host/lock.ts";
import { type Change, keyOf, type Variable, type VariableId } from "./store.ts";

/** The variables in one file that is only ever replaced whole, and that other processes may replace too. */
export abstract class FileStore {
  /** As the user gave it, for messages. */
  protected readonly file: string;
  /** Absolute, with links followed. */
  protected readonly path: string;
  #cache: { stamp: string; variables: Map<string, Variable> } | undefined;
  #isLocked = false;

  constructor(file: string) {
    this.file = file;
    try {
      const exists = statIfPresent(file) !== undefined;
      this.path = exists
        ? Deno.realPathSync(file)
        : pathIn(Deno.realPathSync(folderOf(file)), baseNameOf(file));
    } catch (error) {
      throw hostError("open", file, error);
    }
  }

  /** Reads the file afresh. */
  protected abstract load(): readonly Variable[];

  /** Replaces the file by one with the changes made. The lock is held. */
  protected abstract save(changes: readonly Change[]): void;

  list(): VariableId[] {
    return Array.from(this.#variables().values(), ({ name, guid }) => ({ name, guid }));
  }

  read(id: VariableId): Variable | undefined {
    return this.#variables().get(keyOf(id));
  }

  write(variable: Variable): void {
    this.replace([{ id: variable, before: this.read(variable), after: variable }]);
  }

  remove(id: VariableId): void {
    this.replace([{ id, before: this.read(id), after: undefined }]);
  }

  exclusively<T>(work: () => T): T {
    if (this.#isLocked) return work();
    return whileLocked(folderOf(this.path), `${this.path}.lock`, () => {
      // Time stamps are too coarse to trust for a commit.
      [this.#isLocked, this.#cache] = [true, undefined];
      try {
        return work();
      } finally {
        this.#isLocked = false;
      }
    });
  }

  protected replace(changes: readonly Change[]): void {
    this.exclusively(() => {
      try {
        this.save(changes);
      } finally {
        this.#cache = undefined;
      }
    });
  }

  #variables(): Map<string, Variable> {
    const info = statIfPresent(this.path);
    const stamp = `${info?.ino} ${info?.size} ${info?.mtime?.getTime()}`;
    if (this.#cache?.stamp !== stamp) {
      this.#cache = { stamp, variables: new Map(this.load().map((variable) => [keyOf(variable), variable])) };
    }
    return this.#cache.variables;
  }
}
