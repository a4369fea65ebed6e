import { FwshError, Status } from "../common/errors.ts";
import { conflictOf, isBetween, laidOver } from "./change.ts";
import { type CommitRecord, endingOf, type Journal } from "./journal.ts";
import { journalOf } from "./open_journal.ts";
import { sameContent, type Stage } from "./stage.ts";
import { type Change, isAttribute, keyOf, type VariableId, type VariableStore } from "./store.ts";

/** What a commit did. */
export interface CommitReport {
  /** The variables that were stored, each with one write. */
  written: VariableId[];
  /** The file that holds them as they were, in `dmpstore`'s format. Only real backends have one. */
  backup?: string;
}

/** How a failed commit left one variable. */
export interface VariableOutcome extends VariableId {
  /** `old` was never changed. `unknown` is neither old nor new, or cannot be read. */
  readonly state: "old" | "new" | "put back" | "unknown";
}

/** A commit that failed. Its message says how it left each variable. */
export class CommitError extends FwshError {
  /** Each variable of the commit, in the order of writing. */
  readonly variables: readonly VariableOutcome[];
  /** The backup, if anything was written. */
  readonly backup: string | undefined;

  /** Adds the variables' states to the failure that stopped the commit. */
  constructor(cause: FwshError, variables: readonly VariableOutcome[], backup?: string) {
    const label = (id: VariableId) =>
      variables.some((other) => other !== id && other.name === id.name) ? keyOf(id) : id.name;
    const states = variables.map((variable) => `${label(variable)}: ${STATE_WORDS[variable.state]}`);
    const hints = [
      cause.hint,
      backup && !variables.every(isAsBefore) && "Run `recover` to finish or undo the commit.",
      backup && `The backup is ${backup}`,
    ];
    super([cause.message, ...states].join("\n  "), {
      status: cause.status,
      hint: hints.filter(Boolean).join("\n") || undefined,
      cause,
    });
    this.name = "CommitError";
    this.variables = variables;
    this.backup = backup;
  }
}

const STATE_WORDS = {
  "old": "old (unchanged)",
  "put back": "put back (written, then restored)",
  "new": "new (written, and could not be restored)",
  "unknown": "unknown (it reads as neither value)",
};

const isAsBefore = ({ state }: VariableOutcome) => state === "old" || state === "put back";

/**
 * Stores what is staged: backup first, one write a variable, each read back, and all put back if one fails.
 * It resets the stage, unless it throws. Once it has the lock it never yields, so no signal handler splits it.
 */
export async function commit(
  stage: Stage,
  options: { description?: readonly string[]; journal?: Journal } = {},
): Promise<CommitReport> {
  const { store } = stage;
  const staged = stage.changes();
  let report: CommitReport = { written: [] };
  if (staged.length > 0) {
    const { description = [], journal = await journalOf(store) } = options;
    await store.prepare?.(staged);
    const work = () => storeChanges(store, journal, staged, description);
    report = store.exclusively ? store.exclusively(work) : work();
  }
  stage.reset();
  return report;
}

function storeChanges(
  store: VariableStore,
  journal: Journal,
  staged: readonly Change[],
  description: readonly string[],
): CommitReport {
  let changes: Change[];
  try {
    changes = staged.map((change) => rebased(store, change)).filter((c) => !sameContent(c.before, c.after));
    if (changes.length === 0) return { written: [] };
    store.vet?.(changes);
  } catch (error) {
    throw untouched(error, staged);
  }
  const interrupted = store.isReal ? journal.pending() : [];
  let record = interrupted.find((old) => resumes(old, changes));
  const isResumed = record !== undefined;
  try {
    if (store.isReal) record ??= journal.add(changes, description, "pending");
  } catch (error) {
    throw untouched(error, changes);
  }

  let begun = 0;
  try {
    for (const batch of store.writeTogether ? [changes] : changes.map((change) => [change])) {
      begun += batch.length;
      if (store.writeTogether) store.writeTogether(batch);
      else put(store, batch[0].id, batch[0].after);
      for (const change of batch) readBack(store, change);
    }
  } catch (error) {
    const outcomes = changes.map(({ id }): VariableOutcome => ({ ...id, state: "old" }));
    while (begun-- > 0) outcomes[begun] = { ...changes[begun].id, state: putBack(store, changes[begun]) };
    const wroteNothing = outcomes.every(({ state }) => state === "old");
    if (record && !isResumed && outcomes.every(isAsBefore)) {
      journal.close(record, wroteNothing ? "discarded" : "undone");
    }
    if (!(error instanceof FwshError)) throw error;
    throw new CommitError(error, outcomes, wroteNothing ? undefined : record?.backup);
  }

  if (!record) journal.add(changes, description, "done");
  else if (!isResumed) journal.close(record, "done");
  for (const old of interrupted) settle(store, journal, old);
  return { written: changes.map(({ id }) => id), backup: record?.backup };
}

/** Closes an interrupted commit if nothing is left to decide. */
function settle(store: VariableStore, journal: Journal, record: CommitRecord): void {
  try {
    const ending = endingOf(store, record);
    if (ending) journal.close(record, ending);
  } catch {
    // A variable that cannot be read keeps it open, and must not fail the commit that has just been stored.
  }
}

function untouched(error: unknown, changes: readonly Change[]): unknown {
  if (!(error instanceof FwshError)) return error;
  return new CommitError(error, changes.map(({ id }) => ({ ...id, state: "old" })));
}

/** The change as it applies to the variable now, keeping what others wrote elsewhere in it. */
function rebased(store: VariableStore, change: Change): Change {
  const current = store.read(change.id);
  const conflict = conflictOf(change, current);
  if (conflict) {
    throw new FwshError(`Cannot commit: ${change.id.name} ${conflict} since it was read`, {
      status: Status.MediaChanged,
      hint: "Something else wrote to it. Run the script again; at the prompt, `undo` and repeat the change.",
    });
  }
  return { ...change, before: current, after: laidOver(change, current) };
}

/** Whether the changes only finish or undo an interrupted commit, whose backup and entry then serve again. */
function resumes(record: CommitRecord, changes: readonly Change[]): boolean {
  return changes.every(({ id, before, after }) => {
    const old = record.changes.find((old) => keyOf(old.id) === keyOf(id));
    return old && isBetween(old, before) && (sameContent(after, old.before) || sameContent(after, old.after));
  });
}

function put(store: VariableStore, id: VariableId, content: Change["after"]): void {
  if (content) store.write(content);
  else store.remove(id);
}

function readBack(store: VariableStore, { id, before, after }: Change): void {
  const stored = store.read(id);
  if (sameContent(stored, after)) return;
  const finding = sameContent(stored, before) ? "the old content" : "other content";
  throw new FwshError(
    `Cannot write ${id.name}: the write was accepted, but the read-back differs (${finding})`,
    {
      status: Status.NotEqual,
      hint: "The firmware filters writes to it, so retrying will not help. " +
        (isAttribute(id)
          ? "info shows what it depends on. Or change it in the BIOS's own menu."
          : "Write a script with `save FILE` and try it in the UEFI Shell."),
    },
  );
}

/** Judges by reading, never by what a write reported: a write that fails may still have taken effect. */
function putBack(store: VariableStore, { id, before, after }: Change): VariableOutcome["state"] {
  const state = () => {
    try {
      const stored = store.read(id);
      return sameContent(stored, before) ? "old" : sameContent(stored, after) ? "new" : "unknown";
    } catch {
      return "unknown";
    }
  };
  if (state() === "old") return "old";
  try {
    put(store, id, before);
  } catch {
    // The read that follows says what came of it.
  }
  const now = state();
  return now === "old" ? "put back" : now;
}
