import { FwshError, Status } from "../../../backends/common/errors.ts";
import { type Command, defineCommand } from "../../runtime/command.ts";

const browse = defineCommand({
  name: "browse",
  group: "settings",
  usage: "browse [WORD...]",
  summary: "Opens the BIOS's menus on the whole screen.",
  help: "Arrows move, Enter opens a menu or picks a value, Esc goes back, and typing searches every menu. " +
    "Items that the BIOS hides are shown and marked. Each pick is staged and recorded as a typed line is.",
  transpile: "refuse",
  async run(shell, { words }) {
    if (!shell.ui) {
      throw new FwshError("browse needs a terminal", {
        status: Status.Unsupported,
        hint: "In a script or a pipe, use find and info.",
      });
    }
    if (shell.catalog.settings.length === 0) {
      throw new FwshError("There are no menus to browse: no catalog is open", {
        status: Status.NotFound,
        hint: "Open a BIOS image or an IFR dump with: catalog FILE",
      });
    }
    await shell.ui.browse(shell, words.join(" "));
  },
});

const edit = defineCommand({
  name: "edit",
  group: "files",
  usage: "edit FILE",
  summary: "Opens a text file in your editor.",
  help: "The editor is the one that VISUAL or EDITOR names, or else nano, vim, vi or Notepad. " +
    "A UTF-16 file stays UTF-16. It needs a terminal.",
  flags: {},
  complete: "files",
  transpile: "keep",
  run: async (shell, { words }) => await (await import("./edit_file.ts")).editFile(shell, "edit", words),
});

const hexedit = defineCommand({
  name: "hexedit",
  group: "files",
  usage: "hexedit [-f] FILE\nhexedit -d DISK BLOCK COUNT\nhexedit -m ADDRESS SIZE",
  summary: "Edits a file's bytes on the whole screen.",
  help:
    "Ctrl-S saves and leaves, Ctrl-Q leaves, and Tab switches between hex and text. It needs a terminal. " +
    "Disks and memory need real firmware, so -d and -m are not run here.",
  flags: {
    "-f": { summary: "Edits a file, as without a flag." },
    "-d": { summary: "Edits blocks of a disk." },
    "-m": { summary: "Edits memory." },
  },
  complete: "files",
  transpile: "keep",
  async run(shell, args) {
    if (args.has("-d") || args.has("-m")) return shell.notRun("hexedit", args.all);
    return await (await import("./edit_file.ts")).editFile(shell, "hexedit", args.words);
  },
});

export const commands: Command[] = [browse, edit, hexedit];
