import { Volumes } from "../../backends/volume/volumes.ts";
import { offerRecovery } from "../../lang/commands/machine/recovery.ts";
import { newSession } from "../../lang/session/start.ts";
import { scriptOf } from "../../lang/syntax/script.ts";

/** Runs lines as `fwsh --write` would, in this process. `lines` are the results, and `notes` all the rest. */
export async function batch(store, text, { folder, ...options } = {}) {
  const events = [];
  const volumes = folder && new Volumes([{ folder: folder.path, overlay: false }]);
  const session = newSession({
    store,
    volumes,
    write: true,
    onEvent: (event) => events.push(event),
    onlyCompares: options.check,
    ...options,
  });
  if (store.isReal) await offerRecovery(session.shell, { readOnly: options.check, mayAsk: !!options.ui });
  await session.runScript(scriptOf(text));
  const summary = await session.finish();
  return {
    ...summary,
    events,
    lines: events.flatMap(({ text }) => text?.split("\n") ?? []),
    notes: events.flatMap(({ message, hint }) => [message, hint].filter(Boolean)).join("\n"),
  };
}
