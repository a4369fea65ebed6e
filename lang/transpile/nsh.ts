// The small shapes that every generated script is made of.
import { quoted } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { encodeUtf16, oneLine } from "../../backends/common/text.ts";
import { MAX_REMARK } from "../generated/remark.ts";

export { remark } from "../generated/remark.ts";

/** The script's own variables go in quotes, so that an empty one is still a word. */
export function ifLine(test: string): string {
  return `if ${
    test.replace(
      /"(?:\^.|[^"^])*"|(?<=^| )%fwsh_\w+%(?= |$)/g,
      (word) => word[0] === "%" ? `"${word}"` : word,
    )
  } then`;
}

export function when(test: string, ...lines: string[]): string[] {
  return [ifLine(test), ...lines, "endif"];
}

export function each(letter: string, items: string, ...lines: string[]): string[] {
  return [`for %${letter} ${items}`, ...lines, "endfor"];
}

/** The shell reads a loop's list again on every pass, in a time that grows with the square of its length. */
const MAX_LIST_LENGTH = 1000;

/** The same lines for each item, in loops where that is shorter. An item may be several words. */
export function forAll(
  letter: string,
  items: readonly string[],
  lines: (item: string) => string[],
  maxLength = MAX_LIST_LENGTH,
): string[] {
  if (items.some((item) => /["^]/.test(item))) return items.flatMap(lines);
  const listOf = (run: readonly string[]) =>
    run.map((item) => item.includes(" ") ? `"${item}"` : item).join(" ");
  return runsOf(items, (run) => listOf(run).length < maxLength).flatMap((run) =>
    run.length === 1 ? lines(run[0]) : each(letter, `in ${listOf(run)}`, ...lines(`%${letter}`))
  );
}

/** Cuts a list into runs. `joins` says whether an item may be added to the run before it. */
export function runsOf<T>(items: readonly T[], joins: (run: readonly T[], item: T) => boolean): T[][] {
  const runs: T[][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    run && joins(run, item) ? run.push(item) : runs.push([item]);
  }
  return runs;
}

/** The script's own variables are volatile, and all start with `fwsh_`. */
export function set(name: string, value: string | number): string {
  return `set -v fwsh_${name} ${value}`;
}

export function get(name: string): string {
  return `%fwsh_${name}%`;
}

/** Outside text as one quoted word that means exactly that text. */
export function literal(text: string): string {
  return quoted(text).replace(/[|<>]/g, "^$&");
}

/** Outside text for a message, where being harmless matters more than being exact. */
export function tame(text: string): string {
  return oneLine(text).slice(0, MAX_REMARK).replace(/[^ -~]|["^%#|<>]/g, "_");
}

/** Prints a message, which must start with a letter. Outside text in it must be tamed. */
export function say(message: string): string {
  return `echo "${message}"`;
}

/** Ends the source's part of the script as a failure, after which the old values are put back. */
export function fail(message: string, status: number): string[] {
  return [say(message), `exit /b ${hex(status, 1)}`];
}

export const STOP_IF_FAILED: readonly string[] = when("%lasterror% ne 0", "exit /b %lasterror%");

export const CLEAR_STATUS = "ver > NUL # Clears %lasterror%";

/** The shell has no subroutines, so the script calls itself with the routine's name as its first argument. */
export type Routine = "fwsh_status" | "fwsh_number";

export function call(routine: Routine, ...args: string[]): string {
  return [`"${get("self")}"`, routine, ...args].join(" ");
}

/** A file or folder beside the script, whatever the current drive. */
export function beside(path: string): string {
  return `"%0\\..\\${path}"`;
}

/** A file in the folder that lasts for one run. */
export function scratch(name: string): string {
  return `"${get("now")}\\${name}"`;
}

/** Leaves the row of a file that starts with `start` in `%fwsh_got%`. A capture of nothing changes nothing. */
export function findRow(file: string, start: string, nth?: number | string): string[] {
  return [set("got", "none"), `parse ${file} ${start} 1 -s 0${nth ? ` -i ${nth}` : ""} >v fwsh_got`];
}

/** Indents blocks and encodes the file. Only code beyond ASCII needs UTF-16; the shell skips remarks. */
export function encodeScript(lines: readonly string[]): Uint8Array {
  let depth = 0;
  const text = lines.map((line) => {
    const keyword = line.split(" ", 1)[0].toLowerCase();
    if (keyword === "endif" || keyword === "endfor" || keyword === "else") depth--;
    const indented = line === "" ? "" : "  ".repeat(Math.min(depth, 16)) + line;
    if (keyword === "if" || keyword === "for" || keyword === "else") depth++;
    return `${indented}\r\n`;
  }).join("");
  const isWide = lines.some((line) => /[^\t -~]/.test(line.replace(/(?<!\^)#.*/s, "")));
  return isWide ? encodeUtf16(`\uFEFF${text}`) : new TextEncoder().encode(text);
}
