import { Catalog } from "../../backends/catalog/catalog.ts";
import { printable } from "../../backends/common/text.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { openMachine } from "../../lang/session/machine.ts";
import { newSession } from "../../lang/session/start.ts";
import { History } from "../../repl/terminal/history.ts";
import { terminalInteraction } from "../../repl/terminal/interaction.ts";
import { Repl } from "../../repl/terminal/repl.ts";
import { inMode } from "../../repl/terminal/terminal.ts";
import { VirtualTerminal } from "./virtual_terminal.ts";

/** The REPL on a virtual terminal and the demo machine. `change` may replace each of the catalog's settings. */
export async function demoRepl({ folder, change, commands, beforeLeaving = () => {}, ...options } = {}) {
  const terminal = new VirtualTerminal({ columns: 100, ...options });
  const { store, catalog } = await openMachine("sim", undefined);
  const session = terminal.session = newSession({
    store,
    commands,
    catalog: change ? new Catalog({ ...catalog, settings: catalog.settings.map(change) }) : catalog,
    volumes: new Volumes(folder ? [{ folder, overlay: false }] : []),
    ui: terminalInteraction(() => session.interrupt(), terminal),
    onEvent: ({ kind, text, message }) =>
      terminal.write(printable(text ?? message) + (kind === "output" ? "" : "\n")),
  });
  return await terminal.start(() =>
    inMode(terminal, "keys", () => new Repl(terminal, session, new History()).run(beforeLeaving))
  );
}
