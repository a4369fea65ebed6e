import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { SessionShell } from "../../lang/runtime/command.ts";
import type { Script } from "../../lang/syntax/script.ts";
import type { SessionEvent } from "../../lang/runtime/events.ts";
import type { Session } from "../../lang/runtime/session.ts";
import type { Interaction } from "../../lang/runtime/shell.ts";

/** One command-line option, keyed by its long name without dashes. */
export interface OptionSpec {
  summary: string;
  /** The name of its value, such as `FILE`; an option without one is a switch. */
  value?: string;
  /** One letter, without its dash. */
  short?: string;
  /** The only values that it accepts. */
  choices?: readonly string[];
  /** Its value may be left out. */
  optionalValue?: boolean;
}

/** The operand that stands for the session so far, where a subcommand is typed at the prompt. */
export const THE_SESSION = "<session>";

/** The parsed command line, and the process's way out. */
export interface Invocation {
  /** The words after the subcommand that are no option. */
  readonly operands: readonly string[];
  /** Every subcommand. */
  readonly subcommands: SubcommandTable;
  /** The open session, if the subcommand was typed at its prompt. */
  readonly prompt?: { readonly shell: SessionShell; recording(): Promise<Script> };
  has(option: string): boolean;
  /** The last value given. */
  value(option: string): string | undefined;
  values(option: string): readonly string[];
  /** Writes an event as text or, under `--json`, as JSON. Outside text is made safe here. */
  report(event: SessionEvent): void;
  /** Writes a file's exact bytes to standard output. */
  printBytes(bytes: Uint8Array): void;
  /** Shows what long work is doing on standard error; undefined clears it. */
  progress(message: string | undefined): void;
  /** Aborts at Ctrl-C. Reading this property turns off the default, which is to end at once. */
  readonly signal: AbortSignal;
  /** What `--catalog` names, or an empty catalog. The demo's is there only with `--catalog demo`. */
  catalog(): Promise<Catalog>;
  /** What `--fs0` and on give, by drive number, with holes for the drives that no option names. */
  folders(): string[];
  /** The statuses that `--assume` gives. */
  assumptions(): ReadonlyMap<string, bigint>;
  /** A session on `--backend`, `--catalog` and `--fs0` that reports here. */
  session(options?: { ui?: Interaction }): Promise<Session>;
}

/** A subcommand is one value. `--help`, the completions and the manual page read it. */
export interface Subcommand {
  name: string;
  /** One line a form, without `fwsh`. */
  usage: string;
  summary: string;
  help?: string;
  /** Its own options; the global ones are always accepted. */
  options?: Readonly<Record<string, OptionSpec>>;
  /** Everything after the first operand is an operand, as for a script's arguments. */
  stopsAtOperand?: boolean;
  /** Returns the exit code. Throws a `FwshError` for the user's mistakes. */
  run(invocation: Invocation): number | Promise<number>;
}

/** By name. Each subcommand's code loads only when it is used. */
export type SubcommandTable = Readonly<Record<string, () => Promise<{ default: Subcommand }>>>;
