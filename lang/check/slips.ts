// Unknown words in a *.nsh file that were meant as something else. Any other may be a program on the machine.
import { editDistance } from "../../backends/common/suggest.ts";
import { BUILT_IN_ALIASES } from "../runtime/aliases.ts";
import type { Command } from "../runtime/command.ts";
import { isShellCommand } from "../runtime/command_facts.ts";
import { parseArguments } from "../runtime/flags.ts";
import { isDynamic } from "../syntax/expand.ts";
import type { Segment } from "../syntax/tree.ts";
import { complaintOf } from "./arguments.ts";
import { type Context, rawWords } from "./context.ts";

/** What other shells call things. */
const FOREIGN_WORDS = new Map([["fi", "endif"], ["done", "endfor"], ["reboot", "reset"], ["clear", "cls"]]);

/** Programs that people put on their sticks, and that are one slip from a command by chance. */
const COMMON_PROGRAMS = new Set(["more", "sct", "cmp", "ftp"]);

/** The words after these must look like this, or the line cannot have meant the keyword. */
const KEYWORD_SHAPES = new Map([["if", / then$/i], ["for", /^%[a-z] /i], ["goto", /^\S+$/]]);

/** Most short words are one slip from some command, so those need more evidence. */
const SHORT = 3;

export class Slips {
  readonly #context: Context;
  readonly #near = new Map<string, string[]>();

  constructor(context: Context) {
    this.#context = context;
  }

  /** The shell's command that a segment's first word is one slip away from, if the other words fit it. */
  async meantBy(segment: Segment): Promise<string | undefined> {
    if (!/^[a-z][a-z0-9]*;?$/.test(segment.name)) return undefined;
    for (const name of this.#near.getOrInsertComputed(segment.name, (word) => this.#namesNear(word))) {
      const command = this.#context.commandOf({ ...segment, name })!;
      const isObvious = name.length > SHORT && isSwap(segment.name, name);
      if (isObvious || await this.#fits(command, segment)) return name;
    }
  }

  #namesNear(word: string): string[] {
    const foreign = FOREIGN_WORDS.get(word);
    if (foreign || COMMON_PROGRAMS.has(word)) return foreign ? [foreign] : [];
    const commands = [...this.#context.commands.values()].filter(isShellCommand).map(({ name }) => name);
    const aliases = [...BUILT_IN_ALIASES].filter(([, value]) => !value.includes(" ")).map(([name]) => name);
    return [...commands, ...aliases]
      .filter((name) => Math.abs(name.length - word.length) <= 1 && editDistance(word, name) === 1)
      .filter((name) => word.length >= SHORT || isSwap(word, name))
      .sort((a, b) => Number(isSwap(word, b)) - Number(isSwap(word, a)));
  }

  async #fits(command: Command, segment: Segment): Promise<boolean> {
    const words = rawWords(segment);
    if (/^(if|else|endif|for|endfor|goto)$/.test(command.name)) {
      return (KEYWORD_SHAPES.get(command.name) ?? /^$/).test(words.join(" "));
    }
    const args = parseArguments(command, words);
    if (typeof args === "string") return false;
    const { catalog } = this.#context;
    return words.some(isDynamic) || !await complaintOf(command, args, { catalog, keepsBugs: true });
  }
}

function isSwap(word: string, name: string): boolean {
  return [...word].sort().join() === [...name].sort().join();
}
