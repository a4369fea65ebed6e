// Finds the command lines that fail on every machine, by asking the command itself.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import type { Command, EveryShell } from "../runtime/command.ts";
import type { Arguments } from "../runtime/command_facts.ts";
import type { Context } from "./context.ts";

/** Ends a command at its first look at the machine, since from there on its outcome may differ. */
const NEEDS_MACHINE = new Error("The command needs a machine");

/** Commands take these in hand before they read their words. They may hold one, but not use it. */
const PARTS: readonly (keyof EveryShell)[] = ["stage", "volumes", "environment", "aliases", "ui"];
const ABSENT = new Proxy({}, { get: needMachine, set: needMachine });

function needMachine(): never {
  throw NEEDS_MACHINE;
}

/** Why a command refuses its words. */
export interface Complaint {
  readonly message: string;
  readonly hint?: string;
  /** The command throws, and so stops the script. The real shell's commands only set a status. */
  readonly stops: boolean;
}

/**
 * Runs a built-in command in a shell that has no variables, files, clock or terminal, and so can change nothing.
 * Whatever it refuses before it reaches for one of those, it refuses on every machine.
 */
export async function complaintOf(
  command: Command,
  args: Arguments,
  { keepsBugs, catalog, readFile }: { keepsBugs: boolean; catalog: Catalog; readFile?: Context["readFile"] },
): Promise<Complaint | undefined> {
  let printed = "";
  const known = new Map<PropertyKey, unknown>([
    ["keepsBugs", keepsBugs],
    ["inScript", true],
    ...PARTS.map((part) => [part, ABSENT] as const),
    ["print", (text: string) => void (printed += text)],
    ["catalog", catalog.settings.length > 0 ? catalog : ABSENT],
  ]);
  const shell = new Proxy({} as EveryShell, { get: (_, key) => known.get(key) ?? needMachine() });
  try {
    if (catalog.settings.length > 0) {
      await command.linesFrom?.(args, catalog, (path) => readFile?.(path) ?? needMachine());
    }
    if (await command.run(shell, args) !== Status.InvalidParameter) return undefined;
  } catch (error) {
    if (error instanceof FwshError) return { message: error.message, hint: error.hint, stops: true };
    if (error === NEEDS_MACHINE) return undefined;
    throw error;
  }
  return { message: printed.split("\n")[0].replace(/\.$/, ""), stops: false };
}
