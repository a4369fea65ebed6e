import type { CommitRecord, Journal } from "./journal.ts";
import type { VariableStore } from "./store.ts";

const sessionJournals = new WeakMap<VariableStore, Journal>();

export async function journalOf(store: VariableStore): Promise<Journal> {
  if (store.isReal || store.place) return new (await import("./disk_journal.ts")).DiskJournal(store);
  if (!sessionJournals.has(store)) sessionJournals.set(store, memoryJournal());
  return sessionJournals.get(store)!;
}

/** A journal that lasts as long as somebody holds it. */
export function memoryJournal(): Journal {
  const records: CommitRecord[] = [];
  return {
    numbers: () => records.map(({ number }) => number),
    read: (number) => records[number - 1],
    pending: () => [],
    add(changes, description, state) {
      records.push({
        number: records.length + 1,
        state,
        time: new Date().toISOString(),
        description,
        changes,
      });
      return records.at(-1)!;
    },
    close() {},
  };
}
