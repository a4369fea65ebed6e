import { FwshError } from "../../backends/common/errors.ts";
import type { Script } from "../syntax/script.ts";
import { BUILT_IN_ALIASES } from "./aliases.ts";

/** A script cannot stand in for these, since they act on the script that holds them. */
const LANGUAGE = /^(if|else|endif|for|endfor|goto|shift|exit|quit|set|alias|echo|run) /;

/** The most calls that are kept for counting. */
const MAX_CALLS = 100_000;

/** A command's words for comparing. Case, and a program's folder and `.efi`, do not count. */
export function commandKey([program, ...rest]: readonly string[]): string {
  const name = program.replace(/^.*[\\/:]|\.efi$/gi, "").toLowerCase();
  return `${[BUILT_IN_ALIASES.get(name) ?? name, ...rest].join(" ")} `.toLowerCase();
}

/** The scripts that stand in for programs and commands. */
export class Mocks {
  /** By the key of the words that a line must start with. */
  readonly #scripts = new Map<string, Script>();
  readonly #calls: string[] = [];

  constructor(given: ReadonlyMap<string, Script> = new Map()) {
    for (const [command, script] of given) this.add(command, script);
  }

  get isEmpty(): boolean {
    return this.#scripts.size === 0;
  }

  /** `command` is a name, or a name and its first arguments. */
  add(command: string, script: Script): void {
    const key = commandKey(command.trim().split(/ +/));
    if (LANGUAGE.test(key) || key.startsWith(" ")) {
      throw new FwshError(`Cannot mock ${command.trim() || "nothing"}: it is no program`, {
        hint: "Mock a program, a script or a command such as pci, and not the language itself.",
      });
    }
    this.#scripts.set(key, script);
  }

  /** Whether some mock is for a program, which then counts as present. */
  has(name: string): boolean {
    return this.#scripts.keys().some((key) => key.startsWith(commandKey([name])));
  }

  /** The mock with the most words that a line starts with. */
  find(words: readonly string[]): Script | undefined {
    const line = commandKey(words);
    return [...this.#scripts].filter(([key]) => line.startsWith(key)).sort(([a], [b]) =>
      b.length - a.length
    )[0]?.[1];
  }

  noteCall(words: readonly string[]): void {
    if (this.#calls.length < MAX_CALLS) this.#calls.push(commandKey(words));
  }

  /** The mocked lines so far that start with these words, as they are compared. */
  callsOf(words: readonly string[]): string[] {
    return this.#calls.filter((line) => line.startsWith(commandKey(words))).map((line) => line.trim());
  }
}
