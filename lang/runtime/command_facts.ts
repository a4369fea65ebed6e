import type { Catalog } from "../../backends/catalog/catalog.ts";

/** One flag of a command. */
export interface Flag {
  /** For help and completion. */
  summary: string;
  /** The name of its value, such as `GUID`; a flag without one is a switch. */
  value?: string;
  /** How many of the following words it may take. The default is one. */
  maxValues?: number;
  /** Its value may start with a sign, as `timezone -s -7:00` needs. */
  signed?: boolean;
  /** Its value follows without a space, as in `ls -ar`. */
  attached?: boolean;
  /** Only the EFI 1.10 shell has it: Shell 2.2 refuses it and `check` warns. */
  legacy?: boolean;
}

/** A command's words, with quotes and escapes removed. */
export interface Arguments {
  /** The words that are no flag and no flag's value. */
  readonly words: readonly string[];
  /** Every word after the command's name. */
  readonly all: readonly string[];
  /** The same, as written: with quotes and escapes. */
  readonly raw: readonly string[];
  /** Whether a flag was given. Name it as the definition does. */
  has(flag: string): boolean;
  /** A flag's value; undefined if the flag or its value is missing. Several words are joined by spaces. */
  value(flag: string): string | undefined;
}

/** A command's EFI status. Returning nothing means success. */
export type Outcome = number | bigint | void;

/** What Tab offers for a word: a kind of name, or the candidates themselves. */
export type Completion = "files" | "folders" | "variables" | "settings" | "commands" | readonly string[];

/** What a command says of itself. Help, completion, checking, transpiling and the reference page read it. */
export interface CommandFacts {
  /** In lower case. */
  name: string;
  /** The heading that it stands under in help. */
  group: "settings" | "session" | "script" | "files" | "variables" | "system" | "tools" | "hardware";
  /** One line a form. */
  usage: string;
  /** One sentence. */
  summary: string;
  /** More paragraphs for `help NAME`. */
  help?: string;
  /**
   * The flags, keyed in lower case with their sign. Any other word that starts with `-`, `+` or `/` fails the
   * command with the real shell's message. Without this field every word is data.
   */
  flags?: Readonly<Record<string, Flag>>;
  /**
   * What becomes of it in a `.nsh` script.
   * - `keep`: the real shell has it, so the line passes unchanged.
   * - `drop`: it only explores.
   * - `refuse`: it changes something that the real shell cannot. A recording holds its writes instead.
   * - A function gives the lines of operations that do the same, or throws a `FwshError`.
   */
  transpile: "keep" | "drop" | "refuse" | ((args: Arguments, catalog: Catalog) => string[]);
}

/** What a built-in command may say besides. */
export interface BuiltInFacts extends CommandFacts {
  /** Signed numbers are data, not flags. */
  takesSignedNumbers?: boolean;
  /** It leaves `%lasterror%` alone, even when it fails. */
  keepsStatus?: boolean;
  /** Only the EFI 1.10 shell has it. */
  legacy?: boolean;
  /**
   * For a command that reads a file and writes what it says: the lines of operations that do the same. `check` and
   * `transpile` use it in place of running the command. It throws a `FwshError` where the command would.
   */
  linesFrom?: (args: Arguments, catalog: Catalog, read: (path: string) => Uint8Array) => Promise<string[]>;
  /** Typed at a terminal, it takes host paths. */
  takesHostPaths?: boolean;
}

/** Whether UEFI Shell 2.2 has the command built in. */
export function isShellCommand(command: BuiltInFacts): boolean {
  return command.transpile === "keep" && !command.legacy && command.group !== "tools";
}
