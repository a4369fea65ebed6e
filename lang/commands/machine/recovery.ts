// What follows a commit that a kill or a power cut interrupted.
import { formatVariable } from "../../../backends/common/address.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { progressOf } from "../../../backends/variables/change.ts";
import { type CommitRecord, endingOf, type Journal } from "../../../backends/variables/journal.ts";
import { journalOf } from "../../../backends/variables/open_journal.ts";
import type { VariableStore } from "../../../backends/variables/store.ts";
import type { HostShell } from "../../runtime/session.ts";
import type { Shell } from "../../runtime/shell.ts";

const STATE_WORDS = {
  new: "new (written)",
  old: "old (not written)",
  other: "unknown (it reads as neither value)",
};

/** How `offerRecovery` may go about it. */
export interface RecoveryOptions {
  /** It writes no file, as `--check` demands. */
  readOnly?: boolean;
  /** It may ask at the terminal, and store what the answer calls for. */
  mayAsk?: boolean;
}

/** Says which variables an interrupted commit wrote, and offers to finish or undo it. Silent if there is none. */
export async function offerRecovery(
  shell: HostShell,
  { readOnly, mayAsk }: RecoveryOptions = {},
): Promise<void> {
  const open = interrupted(shell, await journalOf(shell.stage.store), readOnly);
  for (const record of open) shell.note(await accountOf(shell.stage.store, record), "warning");
  if (open.length === 0) return;

  const question = "Finish it, undo it, or decide later? [f/u/L] ";
  const answer = mayAsk && !readOnly ? (await shell.ui?.readLine(question))?.trim().toLowerCase() : undefined;
  const choice = answer && ["finish", "undo"].find((word) => word.startsWith(answer));
  if (choice) await resolveNow(shell, open.at(-1)!, choice);
  else {shell.note(
      "Run `recover finish` or `recover undo`, in a batch with --write. `recover keep` leaves it so.",
    );}
}

export async function recover(shell: Shell, word: string | undefined, isForced: boolean): Promise<void> {
  const choice = word?.toLowerCase();
  if (choice !== undefined && !["finish", "undo", "keep"].includes(choice)) {
    throw new FwshError(`recover cannot ${word}`, { hint: "Give finish, undo or keep." });
  }
  const { store } = shell.stage;
  const journal = await journalOf(store);
  const record = interrupted(shell, journal, true).at(-1);
  if (!record) return shell.note("No interrupted commit is waiting. `restore` reverses one that completed.");

  if (choice === undefined) {
    const variables = record.changes.map((change) => ({ ...change.id, state: stateOf(store, change) }));
    const text = (await accountOf(store, record)).replace(/^/gm, "# ");
    shell.emit({
      kind: "commit",
      text,
      number: record.number,
      time: record.time,
      state: "pending",
      variables,
    });
  } else if (choice === "keep") {
    locked(store, () => journal.close(record, "partial"));
    shell.note(`Commit ${record.number} stays as it is. \`restore ${record.number}\` can still reverse it.`);
  } else {
    const { replayed, stageChanges } = await import("./history.ts");
    stageChanges(shell, replayed(shell, record, choice === "finish" ? "forward" : "reverse", isForced));
    shell.note(`Staged what it takes to ${choice} commit ${record.number}.`);
  }
}

/** The commits that still need a decision. Those that got all the way, or nowhere, are reported and closed. */
function interrupted(shell: Shell, journal: Journal, readOnly = false): CommitRecord[] {
  const { store } = shell.stage;
  let isDamaged = false;
  if (journal.pending(() => isDamaged = true).length === 0 && !isDamaged) return [];
  // Without the lock, a commit that another process is making now would look interrupted.
  return locked(
    store,
    () =>
      journal.pending((error) => shell.note(error.message, "warning")).filter((record) => {
        const ending = endingOf(store, record);
        if (!ending) return true;
        const names = record.changes.map(({ id }) => id.name).join(", ");
        const outcome = ending === "done" ? "after it had written all of" : "with nothing written to";
        shell.note(`Commit ${record.number} was interrupted ${outcome} ${names}.`, "warning");
        if (!readOnly) journal.close(record, ending);
        return false;
      }),
  );
}

function locked<T>(store: VariableStore, work: () => T): T {
  return store.exclusively ? store.exclusively(work) : work();
}

function stateOf(store: VariableStore, change: CommitRecord["changes"][number]): keyof typeof STATE_WORDS {
  return progressOf(change, store.read(change.id));
}

async function accountOf(store: VariableStore, record: CommitRecord): Promise<string> {
  const { timeOf } = await import("./history.ts");
  const names = record.changes.map(({ id }) => id.name);
  const states = record.changes.map((change) => {
    const { name } = change.id;
    const label = formatVariable(names.indexOf(name) === names.lastIndexOf(name) ? { name } : change.id);
    return `${label}: ${STATE_WORDS[stateOf(store, change)]}`;
  });
  return [`Commit ${record.number}, of ${timeOf(record)}, was interrupted:`, ...states].join("\n  ");
}

/** The commit passed the safety rules when it was first made, so it needs no second --force. */
async function resolveNow(shell: HostShell, record: CommitRecord, choice: string): Promise<void> {
  const [{ replayed }, { describeChanges }] = await Promise.all([
    import("./history.ts"),
    import("./describe.ts"),
  ]);
  try {
    const changes = replayed(shell, record, choice === "finish" ? "forward" : "reverse", false);
    const events = describeChanges(shell, changes);
    await shell.ending.commitVetted(changes);
    for (const event of events) shell.emit(event);
    shell.note(`Commit ${record.number} is ${choice === "finish" ? "finished" : "undone"}.`);
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    shell.note([error.message, error.hint].filter(Boolean).join("\n"), "warning");
  }
}
