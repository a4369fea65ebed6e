// `history`, `restore` and `backup`.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { baseNameOf, IS_WINDOWS } from "../../../backends/host/files.ts";
import {
  laidOver,
  linkValues,
  ownedRanges,
  progressOf,
  reversed,
  sameShape,
} from "../../../backends/variables/change.ts";
import { encodeBackup } from "../../../backends/variables/dmpstore_file.ts";
import { type CommitRecord, isForeign, type Journal } from "../../../backends/variables/journal.ts";
import { journalOf } from "../../../backends/variables/open_journal.ts";
import { concernsEntries } from "../../../backends/variables/rules.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import {
  type ByteRange,
  type Change,
  isAttribute,
  type VariableStore,
} from "../../../backends/variables/store.ts";
import { writeOutputs } from "../../runtime/output_files.ts";
import type { Shell } from "../../runtime/shell.ts";
import { bitRangeOf } from "../../runtime/values.ts";
import { describeChanges } from "./describe.ts";

const STATE_REMARKS = {
  pending: " (interrupted)",
  done: "",
  undone: " (did not complete; nothing of it remains)",
  partial: " (interrupted, and kept so)",
};

export async function history(shell: Shell, word: string | undefined): Promise<void> {
  const { store } = shell.stage;
  const journal = await journalOf(store);
  const numbers = word === undefined ? journal.numbers() : [chosenCommit(store, journal, word).number];
  for (const number of numbers) {
    try {
      showCommit(shell, journal.read(number)!);
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      shell.note(error.message, "warning");
    }
  }
  if (numbers.length === 0) {
    shell.note(`No commits to ${store.label} are on record. ${whereabouts(store, journal)}`);
  } else if (store.isReal) shell.note(`The backups are in ${journal.folder}`);
}

function showCommit(shell: Shell, record: CommitRecord): void {
  const { number, time, state, changes, description, backup } = record;
  // The names of the day are the truest.
  const lines = description.length > 0
    ? description
    : describeChanges(shell, changes).map(({ text }) => text);
  const variables = changes.map(({ id }) => id.name);
  const remark = STATE_REMARKS[state] + (isForeign(shell.stage.store, record) ? " (on another machine)" : "");
  const heading = `# Commit ${number}, ${timeOf(record)}: ${oneLine(variables.join(", "))}${remark}`;
  const text = [heading, ...lines].join("\n");
  shell.emit({
    kind: "commit",
    text,
    number,
    time,
    state,
    variables,
    changes: lines,
    backup: backup ?? null,
  });
}

export function timeOf({ time }: CommitRecord): string {
  return oneLine(time.replace("T", " ").replace(/\.\d+Z$/, " UTC"));
}

export async function restore(shell: Shell, word: string | undefined, isForced: boolean): Promise<void> {
  const { store } = shell.stage;
  const record = chosenCommit(store, await journalOf(store), word);
  const changes = replayed(shell, record, "reverse", isForced);
  stageChanges(shell, changes);
  shell.note(
    changes.length > 0
      ? `Staged the reverse of commit ${record.number}, of ${timeOf(record)}.`
      : `Nothing to restore: every byte is as it was before commit ${record.number}.`,
  );
}

export async function exportBackup(shell: Shell, file: string, word: string | undefined): Promise<void> {
  const { store } = shell.stage;
  const record = chosenCommit(store, await journalOf(store), word);
  const variables = record.changes.filter(({ id }) => !isAttribute(id));
  if (variables.length === 0) {
    throw new FwshError(
      `Commit ${record.number} changed settings that have no bytes, which the UEFI Shell cannot load`,
      {
        status: Status.Unsupported,
        hint: `restore ${record.number} takes it back.${
          record.backup ? ` The old values are in ${record.backup}` : ""
        }`,
      },
    );
  }
  if (!writeOutputs(shell.userFiles, new Map([[file, encodeBackup(variables)]]))) return;
  shell.note(
    `Wrote ${count(variables.length, "variable")} from before commit ${record.number} to ${file}. ` +
      `In the UEFI Shell: dmpstore -all -l ${baseNameOf(file)}`,
  );
}

/** The changes that would bring a commit's own bits to their new or old values from what reads give now. */
export function replayed(
  shell: Shell,
  record: CommitRecord,
  direction: "forward" | "reverse",
  isForced: boolean,
): Change[] {
  const { store } = shell.stage;
  const refuseUnlessForced = (reason: string) => {
    if (isForced) return;
    throw new FwshError(`Cannot use commit ${record.number}: ${reason}`, {
      status: Status.MediaChanged,
      hint: "Its bytes may mean something else now. Set the values by name, or if you are sure, add -f.",
    });
  };
  if (isForeign(store, record)) refuseUnlessForced("it was made on another machine");
  const [then, now] = [record.identity?.biosVersion, store.identity?.biosVersion];
  if (then && now && then !== now) refuseUnlessForced(`it was made under BIOS ${then}, and this is ${now}`);

  // A commit stores an entry before the order that names it, so its reverse starts from the end.
  const inTurn = direction === "reverse" && record.changes.some(({ id }) => concernsEntries(id))
    ? record.changes.toReversed()
    : record.changes;
  return inTurn.flatMap((stored): Change[] => {
    const made = record.hasOnlyBytes ? bySetting(shell, stored) : stored;
    const change = direction === "forward" ? made : reversed(made);
    const { id } = change;
    const current = shell.stage.read(id);
    if (progressOf(change, current) === "other") {
      if (!current) refuseUnlessForced(`${id.name} has been deleted since`);
      else if (!isAttribute(id) && !sameShape(current, change.before)) {
        refuseUnlessForced(`${id.name} has another size or attributes now`);
      }
      shell.note(
        `${id.name} has changed again since commit ${record.number}; this overwrites that.`,
        "warning",
      );
    }
    const after = laidOver(change, current);
    const values = sameShape(current, change.before) ? linkValues(ownedRanges(change)) : undefined;
    return sameContent(current, after) ? [] : [{ id, before: current, after, values }];
  });
}

/** Where an entry knows only bytes, the catalog says which bit fields in them the commit changed. */
function bySetting(shell: Shell, change: Change): Change {
  const fields = shell.describe(change);
  const sharesByte = ({ offset, size }: ByteRange) =>
    fields.some((field) => field.bits && field.offset < offset + size && offset < field.offset + field.size);
  const whole = ownedRanges(change).filter((range) => !sharesByte(range));
  return { ...change, values: linkValues([...whole, ...fields.map(bitRangeOf)]) };
}

export function stageChanges(shell: Shell, changes: readonly Change[]): void {
  // A commit's old and new boot variables are whole ones that this firmware has held.
  shell.setVariables(changes, { reshapesBoot: true });
  for (const event of describeChanges(shell, changes)) shell.emit(event);
}

/** The commit of that number, or without one the last that changed this machine. */
function chosenCommit(store: VariableStore, journal: Journal, word: string | undefined): CommitRecord {
  const numbers = journal.numbers();
  for (const number of word === undefined ? numbers.toReversed() : [Number(word)]) {
    const record = journal.read(number);
    if (record && (word !== undefined || record.state !== "undone" && !isForeign(store, record))) {
      return record;
    }
  }
  throw new FwshError(`No commit ${word === undefined ? "" : word + " "}to ${store.label} is on record`, {
    status: Status.NotFound,
    hint: numbers.length > 0 ? "`history` lists those that are." : whereabouts(store, journal),
  });
}

function whereabouts(store: VariableStore, { folder }: Journal): string {
  if (!folder) {
    return store.place
      ? "There is no home folder: set XDG_STATE_HOME."
      : "This simulator starts afresh each run.";
  }
  return `They would be in ${folder}` +
    (!store.isReal
      ? ""
      : IS_WINDOWS
      ? "; each account has its own."
      : "; those made under sudo are found under sudo.");
}
