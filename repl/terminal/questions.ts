import type { Key } from "./keys.ts";
import { readLine } from "./line_editor.ts";
import { styled } from "./styled_text.ts";
import { inMode, type Terminal } from "./terminal.ts";

const CHARACTERS: Record<string, string> = { enter: "\r", tab: "\t", backspace: "\b", escape: "\x1B" };

/** One key as a character, or as its name if it has none; undefined at Ctrl-C or the end of input. */
export function readKey(terminal: Terminal): Promise<string | undefined> {
  return inMode(terminal, "keys", async () => {
    let key = await terminal.keys.next();
    while (key && isNoKey(key)) key = await terminal.keys.next();
    if (!key || key.name === "ctrl-c" || key.name === "ctrl-d" && terminal.isDumb) return undefined;
    // A dumb terminal sends nothing before Enter; the rest of that line is part of this answer.
    let rest: Key | undefined = key;
    while (terminal.isDumb && rest?.name !== "enter" && terminal.keys.hasKeys) {
      rest = await terminal.keys.next();
    }
    return [...key.text][0] ?? CHARACTERS[key.name] ?? key.name;
  });
}

/** One line that is neither shown nor remembered; undefined at Ctrl-C or the end of input. */
export function readSecret(terminal: Terminal, prompt: string): Promise<string | undefined> {
  return inMode(terminal, "keys", async () => {
    const typed: string[] = [];
    terminal.write(prompt);
    let key = await terminal.keys.next();
    for (; key && !["enter", "ctrl-c", "ctrl-d"].includes(key.name); key = await terminal.keys.next()) {
      if (key.name === "backspace") typed.pop();
      else if (key.name === "ctrl-u") typed.length = 0;
      else typed.push(...key.text.replace(/[\r\n]/g, ""));
    }
    terminal.write("\n");
    return key?.name === "enter" ? typed.join("") : undefined;
  });
}

function isNoKey({ name }: Key): boolean {
  return name === "resize" || name === "unknown";
}

/** Asks until the answer is yes or no. Enter alone, Ctrl-C and Ctrl-D mean no. */
export async function confirm(terminal: Terminal, question: string): Promise<boolean> {
  // Lines typed ahead that are no answer were meant for the prompt, so they wait for it.
  const typedAhead = terminal.keys.takeAll();
  const end = typedAhead.findIndex(({ name }) => name === "enter");
  const firstLine = typedAhead.slice(0, end < 0 ? undefined : end).map(({ text }) => text).join("");
  if (/^\s*(y(es?)?|no?)?\s*$/i.test(firstLine)) terminal.keys.giveBack(typedAhead.splice(0));
  try {
    for (let text = `${question} [y/N] `;; text = "Type yes or no: ") {
      const answer = await readLine(terminal, { prompt: [styled("strong", text)] });
      if (typeof answer === "string" || /^(no?)?$/i.test(answer.text.trim())) return false;
      if (/^y(es)?$/i.test(answer.text.trim())) return true;
    }
  } finally {
    terminal.keys.giveBack(typedAhead);
  }
}
