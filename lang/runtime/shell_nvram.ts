import { decodeUtf16, encodeUtf16 } from "../../backends/common/text.ts";
import { Stage } from "../../backends/variables/stage.ts";
import { Attribute, type VariableStore } from "../../backends/variables/store.ts";
import type { Shell } from "./shell.ts";

/** Where the real shell keeps what `set` and `alias` store without `-v` (ShellPkg.dec). */
const VARIABLE_GUID = "158def5a-f656-419c-b027-7a3192c079d2";
const ALIAS_GUID = "0053d9d6-2659-4599-a26b-ef4536e631a9";

type Memory = Pick<Shell, "environment" | "aliases">;

function storedTexts(store: VariableStore, guid: string): Map<string, string> {
  const variables = store.list().filter((id) => id.guid === guid).flatMap((id) => store.read(id) ?? []);
  const lasting = variables.filter(({ attributes }) => attributes & Attribute.NonVolatile);
  return new Map(lasting.map(({ name, data }) => [name, decodeUtf16(data).replace(/\0+$/, "")]));
}

/** Brings back a simulator's lasting variables and aliases. On a real backend they stay in the session. */
export function loadShellMemory(store: VariableStore, { environment, aliases }: Memory): void {
  if (store.isReal) return;
  for (const [name, value] of storedTexts(store, VARIABLE_GUID)) environment.set(name, value, false);
  for (const [name, value] of storedTexts(store, ALIAS_GUID)) aliases.set(name, value, false);
}

/** They have a commit of their own, off the record: they are no settings to show, undo or restore. */
export async function saveShellMemory(store: VariableStore, { environment, aliases }: Memory): Promise<void> {
  if (store.isReal || store.isReadOnly) return;
  const attributes = Attribute.NonVolatile | Attribute.BootService;
  const tables = [[VARIABLE_GUID, environment.lasting(), ""], [ALIAS_GUID, aliases.lasting(), "\0"]] as const;
  const stage = new Stage(store);
  for (const [guid, wanted, terminator] of tables) {
    const stored = storedTexts(store, guid);
    for (const name of stored.keys()) if (!wanted.has(name)) stage.remove({ name, guid });
    for (const [name, value] of wanted) {
      if (stored.get(name) !== value) {
        stage.write({ name, guid, attributes, data: encodeUtf16(value + terminator) });
      }
    }
  }
  if (stage.changes().length === 0) return;
  const { commit } = await import("../../backends/variables/commit.ts");
  const { memoryJournal } = await import("../../backends/variables/open_journal.ts");
  await commit(stage, { journal: memoryJournal() });
}
