// How the real shell's commands speak: on standard output, in its words, and without stopping the script.
import { FwshError, Status } from "../../backends/common/errors.ts";
import { withoutColourCodes } from "../syntax/words.ts";
import type { Arguments } from "./command_facts.ts";
import type { Shell } from "./shell.ts";

/** Prints a line as the real shell's commands do. */
export function say(shell: Shell, line: string): void {
  shell.print(`${withoutColourCodes(line)}\n`);
}

/** Prints a complaint and gives back the status for the command to return. */
export function complain(shell: Shell, line: string, status: number = Status.InvalidParameter): number {
  say(shell, line);
  return status;
}

/** The shell prints a missing word as `<null string>`. */
export function invalidArgument(shell: Shell, command: string, word: string | undefined): number {
  return complain(shell, `${command}: Invalid argument - '${word ?? "<null string>"}'`);
}

export function unknownFlag(shell: Shell, command: string, flag: string): number {
  if (command === "ifconfig" && flag === "-c") return complain(shell, "The option '-c' is unsupported now.");
  say(shell, `${command}: Unknown flag - '${flag}'`);
  // cd goes on as if it had no words.
  if (command === "cd") say(shell, shell.volumes.cwd);
  return Status.InvalidParameter;
}

export function badValue(shell: Shell, command: string, flag: string, value: string): number {
  return complain(shell, `${command}: Bad value - '${value}' for flag - '${flag}'`);
}

export function missingValue(shell: Shell, command: string, flag: string): number {
  return complain(shell, `${command}: Missing argument for flag - '${flag}'`);
}

export function flagsConflict(shell: Shell, command: string, first: string, second: string): number {
  return complain(shell, `${command}: Flags conflict with - '${first}' and '${second}'`);
}

export function cannotOpen(
  shell: Shell,
  command: string,
  path: string,
  status: number = Status.NotFound,
): number {
  return complain(shell, `${command}: Cannot open file - '${path}'`, status);
}

export function fileNotFound(shell: Shell, command: string, path: string): number {
  return complain(shell, `${command}: File not found - '${path}'`, Status.NotFound);
}

/** How many words a command takes. Some of the shell's commands end the complaint without a full stop. */
export interface WordCount {
  least?: number;
  most?: number;
  ending?: string;
}

/** Complains of too few or too many words, and gives the status; 0 if the count is right. */
export function complainOfCount(shell: Shell, command: string, args: Arguments, count: WordCount): number {
  const { least = 0, most = Infinity, ending = "." } = count;
  if (args.words.length >= least && args.words.length <= most) return Status.Success;
  return complain(shell, `${command}: Too ${args.words.length < least ? "few" : "many"} arguments${ending}`);
}

/** A status as the firmware spells it: `Write Protected`. */
export function statusText(status: number): string {
  const name = Object.entries(Status).find(([, code]) => code === status)?.[0] ?? "DeviceError";
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, " ").replace(" Of ", " of ");
}

/** Runs a step on the volumes and gives its status. A cause that the shell's message would hide is noted. */
export function attempt(shell: Shell, step: () => void): number {
  try {
    step();
    return Status.Success;
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    const isHostsDoing = error.status !== Status.NotFound && (error.cause || error.hint);
    if (isHostsDoing) shell.note(`${error.message}. ${error.hint ?? ""}`.trim(), "warning");
    return error.status;
  }
}

/** Asks until one of `keys` is pressed, and gives it in lower case; undefined at Ctrl-C or without a terminal. */
export async function ask(shell: Shell, question: string, keys: string): Promise<string | undefined> {
  shell.print(withoutColourCodes(question));
  let key: string | undefined;
  do {
    key = await shell.ui?.readKey();
    if (key && /^[ -~]$/.test(key)) shell.print(key);
  } while (key !== undefined && !(key.length === 1 && keys.includes(key.toLowerCase())));
  shell.print("\n");
  if (!shell.ui) {
    shell.note("The real shell waits for a key here. There is no terminal, so it was cancelled.", "warning");
  }
  return key?.toLowerCase();
}

/** A row of standard-format output (`-sfo`). */
export function sfoRow(table: string, ...columns: (string | number | bigint)[]): string {
  return [table, ...columns.map((column) => `"${column}"`)].join(",");
}

export const SFO_FLAG = { summary: "Prints standard-format output, for parse." };

/** Bytes as text, with a dot for each that is not printable ASCII. */
export function dotted(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte < 0x20 || byte > 0x7E ? "." : String.fromCharCode(byte)).join("");
}

/** Upper-case hex without `0x`. */
export function hexDigits(value: number | bigint, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, "0");
}
