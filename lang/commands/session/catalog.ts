import { FwshError } from "../../../backends/common/errors.ts";
import { count } from "../../../backends/common/text.ts";
import { askWhichBios } from "../../runtime/choose_bios.ts";
import { defineSessionCommand, type SessionShell } from "../../runtime/command.ts";

export const catalog = defineSessionCommand({
  name: "catalog",
  group: "session",
  usage: "catalog [FILE...]",
  summary: "Opens a BIOS image, a Setup module or IFR dumps, or says which are open.",
  help:
    "The files replace the open catalog. The built-in simulator becomes that BIOS; any other backend keeps its values.",
  complete: "files",
  takesHostPaths: true,
  transpile: "drop",
  async run(shell, { words }) {
    if (words.length > 0) await open(shell, words);
    const { sources, settings } = shell.catalog;
    const stores = shell.catalog.stores.filter(({ name }) => name !== null);
    const text = sources.length === 0
      ? "No catalog is open."
      : `${sources.join(", ")}: ${count(settings.length, "setting")} in ${count(stores.length, "variable")}`;
    shell.emit({ kind: "record", text, sources, settings: settings.length, variables: stores.length });
  },
});

async function open(shell: SessionShell, words: readonly string[]): Promise<void> {
  if (shell.stage.changes().length > 0) {
    throw new FwshError("The staged changes were made with the open catalog", {
      hint: "First commit them, or undo them.",
    });
  }
  const { openCatalog } = await import("../../../backends/image/open_catalog.ts");
  const paths = words.map((word) => word === "demo" || word === "live" ? word : shell.hostPathOf(word));
  const { ui } = shell;
  const opened = await openCatalog(paths, {
    choose: ui && ((names) => askWhichBios(names, ui, (message) => shell.note(message))),
  });
  await shell.useCatalog(opened);
  for (const note of opened.notes) shell.note(note);
}
