// The command line's paths: `~`, wildcards, and a file that stands where a command could.
import { isFile } from "../backends/host/files.ts";
import { expandWildcards, typedPath } from "../backends/host/typed_paths.ts";
import { splitPackagePath } from "../backends/image/package_path.ts";
import { commandTable } from "../lang/commands/table.ts";
import { BUILT_IN_ALIASES } from "../lang/runtime/aliases.ts";
import { PROGRAM_FILE } from "../lang/syntax/script.ts";

/** A script is run only by `fwsh run`, or by its bare name as in the UEFI Shell, never by being dropped on fwsh. */
const SCRIPT_FILE = /\.(nsh|fwsh|uvt)$/i;

/** The values that one option's word stands for. */
export function optionValues(option: string, word: string): string[] {
  if (option === "command") return [word];
  if (option === "backend") return [word.replace(/(?<=^\w+:).*/s, typedPath)];
  return option === "catalog" ? expandWildcards(typedPath(word)) : [typedPath(word)];
}

export function operandPaths(words: readonly string[]): string[] {
  return words.flatMap((word) => expandWildcards(typedPath(word)));
}

/** For a script whose arguments follow it: a second match would be taken for an argument. */
export function onePath(word: string): string {
  const paths = operandPaths([word]);
  return paths.length === 1 ? paths[0] : word;
}

/** Whether the shell has a meaning for a first word, whatever files there are. */
export async function isShellWord(word: string): Promise<boolean> {
  const isBareProgram = PROGRAM_FILE.test(word) && !/[\\/]/.test(word);
  return isBareProgram || BUILT_IN_ALIASES.has(word.toLowerCase()) || !!await commandTable().find(word);
}

/** Takes the files off the front of `fwsh FILE... [COMMAND]`. */
export async function takeCatalogFiles(operands: string[]): Promise<string[]> {
  const files: string[] = [];
  while (operands.length > 0 && !await isShellWord(operands[0])) {
    const paths = operandPaths(operands.slice(0, 1));
    if (!paths.every((path) => !SCRIPT_FILE.test(path) && isFile(splitPackagePath(path).file))) break;
    files.push(...paths);
    operands.shift();
  }
  return files;
}
