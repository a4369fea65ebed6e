import { Status } from "../../../backends/common/errors.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  complain,
  complainOfCount,
  invalidArgument,
  say,
  SFO_FLAG,
  sfoRow,
} from "../../runtime/shell_messages.ts";
import { parseShellNumber } from "../../syntax/words.ts";

/** The text modes of OVMF's serial console. */
const MODES = [[80, 25], [80, 50], [100, 31]];

/** What the firmware's console would remember. */
interface Screen {
  background: number;
  foreground: number;
  mode: number;
}

const screens = new WeakMap<Shell["volumes"], Screen>();

function screenOf(shell: Shell): Screen {
  if (!screens.has(shell.volumes)) screens.set(shell.volumes, { background: 0, foreground: 7, mode: 1 });
  return screens.get(shell.volumes)!;
}

export const cls = defineCommand({
  name: "cls",
  group: "system",
  usage: "cls [BACKGROUND [FOREGROUND]]\ncls -sfo",
  summary: "Clears the screen.",
  help: "The colours are 0 black, 1 blue, 2 green, 3 cyan, 4 red, 5 magenta, 6 brown and 7 grey. " +
    "A foreground may add 8 for the bright form.",
  flags: { "-sfo": SFO_FLAG },
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "cls", args, { most: args.has("-sfo") ? 0 : 2, ending: "" })) {
      return Status.InvalidParameter;
    }
    const screen = screenOf(shell);
    if (args.has("-sfo")) {
      const { background, foreground } = screen;
      say(shell, sfoRow("ShellCommand", "cls"));
      return say(shell, sfoRow("ConOutAttribInfo", background << 4 | foreground, foreground, background));
    }
    const [background = String(screen.background), foreground = String(screen.foreground)] = args.words;
    if (!/^[0-7]$/.test(background)) return invalidArgument(shell, "cls", background);
    if (!/^(0?\d|1[0-5])$/.test(foreground)) return invalidArgument(shell, "cls", foreground);
    Object.assign(screen, { background: Number(background), foreground: Number(foreground) });
    shell.ui?.clear(args.words.length > 0 ? screen.background : undefined);
  },
});

export const mode = defineCommand({
  name: "mode",
  group: "system",
  usage: "mode [COLUMNS ROWS]",
  summary: "Lists the console's text modes, or chooses one.",
  help: "The modes are those of OVMF; a real machine may have others. Your terminal keeps its size.",
  flags: {},
  transpile: "keep",
  run(shell, args) {
    const screen = screenOf(shell);
    if (args.words.length === 0) {
      say(shell, "Available modes for console output device.");
      return MODES.forEach((size, index) => {
        const [columns, rows] = size.map((count) => String(count).padStart(5));
        say(shell, `  Col ${columns} Row ${rows}  ${index === screen.mode ? "*" : " "}`);
      });
    }
    if (complainOfCount(shell, "mode", args, { least: 2, most: 2 })) return Status.InvalidParameter;
    for (const word of args.words) {
      if (parseShellNumber(word) === undefined) invalidArgument(shell, "mode", word);
    }
    const wanted = args.words.map(parseShellNumber).join();
    const index = MODES.findIndex((size) => size.join() === wanted);
    if (index < 0) return complain(shell, "mode: No matching mode found to set");
    screen.mode = index;
  },
});

export const pause = defineCommand({
  name: "pause",
  group: "system",
  usage: "pause [-q]",
  summary: "Waits for a key; q ends the script.",
  help: "Without a terminal it goes on at once.",
  flags: { "-q": { summary: "Prints no prompt." } },
  transpile: "keep",
  async run(shell, args) {
    if (!shell.inScript) {
      return complain(shell, "The command 'pause' is not allowed outside of a script", Status.Unsupported);
    }
    if (complainOfCount(shell, "pause", args, { most: 0, ending: "" })) return Status.InvalidParameter;
    if (!args.has("-q")) say(shell, "Enter 'q' to quit, any other key to continue:");
    if (!shell.ui) {
      shell.note("The real shell waits for a key here. There is no terminal, so the script goes on.");
    }
    const key = shell.ui ? await shell.ui.readKey() : "";
    say(shell, key && /^[ -~]$/.test(key) ? key : "");
    if (key !== undefined && key.toLowerCase() !== "q") return Status.Success;
    // The real shell ends the script as exit /b does. Whoever quits does not want its writes stored.
    shell.fail("it was quit at a pause");
    shell.endScript("this");
  },
});
