import { unquote } from "../syntax/words.ts";
import type { Arguments, BuiltInFacts, Flag } from "./command_facts.ts";

/** Every command that parses flags accepts these. */
const ALWAYS: Readonly<Record<string, Flag>> = {
  "-b": { summary: "Pages the output." },
  "-?": { summary: "Shows help." },
};

class ParsedArguments implements Arguments {
  readonly raw: string[];
  readonly all: string[];
  words: string[];
  /** Flags and values in turn. Lines have so few that a map would cost more. */
  readonly given: (string | undefined)[] = [];

  constructor(raw: readonly string[]) {
    this.raw = [...raw];
    this.words = this.all = raw.some((word) => /["^]/.test(word)) ? raw.map(unquote) : this.raw;
  }

  has(flag: string): boolean {
    return this.#indexOf(flag) >= 0;
  }

  value(flag: string): string | undefined {
    const index = this.#indexOf(flag);
    return index < 0 ? undefined : this.given[index + 1];
  }

  /** The last one counts. */
  #indexOf(flag: string): number {
    let index = this.given.length - 2;
    while (index >= 0 && this.given[index] !== flag) index -= 2;
    return index;
  }
}

/** Sorts words into flags, values and data as the real shell does. Returns the word that is no known flag. */
export function parseArguments(command: BuiltInFacts, raw: readonly string[]): ParsedArguments | string {
  const args = new ParsedArguments(raw);
  if (!command.flags) return args;
  const { given } = args;
  const words: string[] = args.words = [];
  let taker: Flag | undefined;
  let wanted = 0;
  for (const word of args.all) {
    const name = hasSign(word) ? flagName(command.flags, word) : undefined;
    if (name !== undefined) {
      taker = command.flags[name] ?? ALWAYS[name];
      wanted = taker.value === undefined || taker.attached ? 0 : taker.maxValues ?? 1;
      given.push(name, taker.attached ? word.slice(name.length) : undefined);
    } else if (
      hasSign(word) && !(command.takesHostPaths && word[0] === "/") &&
      !isSignedNumber(word, command, wanted > 0 && taker!.signed)
    ) {
      return word;
    } else if (wanted > 0) {
      const earlier = given.pop();
      given.push(earlier === undefined ? word : `${earlier} ${word}`);
      wanted--;
    } else words.push(word[0] === "^" && hasSign(word.slice(1)) ? word.slice(1) : word);
  }
  return args;
}

function hasSign(word: string): boolean {
  return word[0] === "-" || word[0] === "+" || word[0] === "/";
}

function flagName(flags: Readonly<Record<string, Flag>>, word: string): string | undefined {
  if (Object.hasOwn(flags, word) ? !flags[word].legacy : Object.hasOwn(ALWAYS, word)) return word;
  const lower = word.toLowerCase();
  return Object.keys(flags).find((name) =>
    !flags[name].legacy && (flags[name].attached ? lower.startsWith(name) : lower === name)
  );
}

function isSignedNumber(word: string, command: BuiltInFacts, isTime: boolean | undefined): boolean {
  if (isTime && /^[-+][\d:]+$/.test(word)) return true;
  return command.takesSignedNumbers === true && /^[-+]-?(\d+|0+x[\da-f]*)$/i.test(word);
}
