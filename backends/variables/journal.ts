import { progressOf } from "./change.ts";
import type { Change, MachineIdentity, VariableStore } from "./store.ts";

/** `pending` has begun and not ended. `partial` was interrupted, and the user chose to leave it so. */
export type CommitState = "pending" | "done" | "undone" | "partial";

/** One commit, with all that it takes to reverse it. */
export interface CommitRecord {
  /** From 1, within one backend. */
  readonly number: number;
  readonly state: CommitState;
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly machineId?: string;
  readonly identity?: MachineIdentity;
  /** The changes as lines of operations. */
  readonly description: readonly string[];
  readonly changes: readonly Change[];
  /** The entry is from a release that did not note which bits of a byte were written. */
  readonly hasOnlyBytes?: boolean;
  /** The file that holds the old variables for `dmpstore -l`. */
  readonly backup?: string;
}

/** The commits to one backend. Change it only while holding the store's lock. */
export interface Journal {
  /** Undefined if it lasts only as long as the process. */
  readonly folder?: string;
  /** Oldest first. */
  numbers(): number[];
  /** Throws if the entry is damaged. */
  read(number: number): CommitRecord | undefined;
  /** This machine's commits that began and did not end. One that cannot be read is passed to `onDamage`. */
  pending(onDamage?: (error: Error) => void): CommitRecord[];
  /** A pending entry is on the disk when this returns, or it throws. Any other is kept if it can be. */
  add(changes: readonly Change[], description: readonly string[], state: CommitState): CommitRecord;
  /** Never throws: an entry that stays pending is settled at the next start. */
  close(record: CommitRecord, state: Exclude<CommitState, "pending"> | "discarded"): void;
}

/** How an interrupted commit ended, if its variables are now all new or all old. */
export function endingOf(store: VariableStore, record: CommitRecord): "done" | "undone" | undefined {
  const states = record.changes.map((change) => progressOf(change, store.read(change.id)));
  if (states.every((state) => state === "new")) return "done";
  return states.every((state) => state === "old") ? "undone" : undefined;
}

/** Whether a commit was made on another machine that shares this one's state folder. */
export function isForeign(store: VariableStore, record: CommitRecord): boolean {
  const differ = (a?: string, b?: string) => a !== undefined && b !== undefined && a !== b;
  return differ(store.machineId, record.machineId) || differ(store.identity?.board, record.identity?.board);
}
