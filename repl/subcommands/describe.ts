// What help, the completions and the manual say alike.
import type { OptionSpec, Subcommand, SubcommandTable } from "./subcommand.ts";

export function allSubcommands(table: SubcommandTable): Promise<Subcommand[]> {
  return Promise.all(Object.values(table).map(async (load) => (await load()).default));
}

/** A subcommand's forms, each starting with `fwsh`. */
export function formsOf({ usage }: Subcommand): string[] {
  return usage.split("\n").map((form) => `fwsh ${form}`.trim());
}

/** Options as they are written, each beside its summary. */
export function optionRows(options: Readonly<Record<string, OptionSpec>> = {}): [string, string][] {
  return Object.entries(options).map(([name, { short, value, optionalValue, choices, summary }]) => [
    `${short ? `-${short}, ` : ""}--${name}${value ? optionalValue ? ` [${value}]` : ` ${value}` : ""}`,
    choices ? `${summary} One of ${choices.join(", ")}.` : summary,
  ]);
}

export const EXIT_CODES =
  "The exit code is the low byte of the final EFI status: 2 for a mistake in the input, " +
  "8 for a write-protected variable, 14 for something not found. It is 1 where a failure's low byte is 0, " +
  "and where --check finds a change.";
