// A batch at a terminal loads this file without ever asking anything, so each screen is imported when it is used.
import type { Interaction } from "../../lang/runtime/shell.ts";
import type { Terminal } from "./terminal.ts";
import { Tty } from "./tty.ts";

/** The ANSI colour for each of the UEFI console's backgrounds, whose red and blue bits are swapped. */
const BACKGROUNDS = [0, 4, 2, 6, 1, 5, 3, 7];

/** What commands may ask of the user. `onInterrupt` hears of a Ctrl-C at a question, which raises no signal. */
export function terminalInteraction(
  onInterrupt: () => void = () => {},
  terminal: Terminal = new Tty(),
): Interaction {
  const orInterrupt = <T>(answer: T | undefined) => {
    if (answer === undefined) onInterrupt();
    return answer;
  };
  return {
    readKey: async () => orInterrupt(await (await import("./questions.ts")).readKey(terminal)),
    readSecret: async (prompt) =>
      orInterrupt(await (await import("./questions.ts")).readSecret(terminal, prompt)),
    confirm: async (question) => await (await import("./questions.ts")).confirm(terminal, question),
    size: () => terminal.size(),
    async readLine(prompt) {
      const result = await (await import("./line_editor.ts")).readLine(terminal, {
        prompt: [{ text: prompt }],
      });
      return orInterrupt(typeof result === "string" ? undefined : result.text);
    },
    async page(text) {
      if (!await (await import("./pager.ts")).page(terminal, text)) onInterrupt();
    },
    clear(background) {
      if (terminal.isDumb) return;
      // The colour fills the cleared screen only; it must not outlive fwsh.
      const colour = terminal.hasColor && background ? `\x1B[4${BACKGROUNDS[background]}m` : "";
      terminal.write(`${colour}\x1B[H\x1B[2J${colour && "\x1B[0m"}`);
    },
    browse: async (shell, filter) => await (await import("./browser.ts")).browse(terminal, shell, filter),
    async edit(name, content, mode) {
      if (mode === "hex") return await (await import("./hex_editor.ts")).editBytes(terminal, name, content);
      return await (await import("./text_editor.ts")).editText(terminal, name, content);
    },
  };
}
