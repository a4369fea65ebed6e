import { Status } from "../../../backends/common/errors.ts";
import { decodeShellText } from "../../../backends/common/text.ts";
import { defineCommand } from "../../runtime/command.ts";
import { cannotOpen, complain, complainOfCount, missingValue, say } from "../../runtime/shell_messages.ts";
import { parseShellNumber } from "../../syntax/words.ts";
import { isFolder, readFile } from "./open.ts";

const BLOCK_START = "ShellCommand,";

export const parse = defineCommand({
  name: "parse",
  group: "files",
  usage: "parse [FILE] TABLE COLUMN [-i ROW] [-s BLOCK]",
  summary: "Prints one column of standard-format output.",
  help: "It reads what a command printed with -sfo, from FILE or a pipe. Column 1 is the table's name. " +
    "With >v this is how a script reads a value into a variable.",
  flags: {
    "-i": { summary: "Takes only this row of the table, counting from 1.", value: "ROW" },
    "-s": { summary: "Takes the output of this command in the file, counting from 1.", value: "BLOCK" },
  },
  complete: "files",
  transpile: "keep",
  run(shell, args) {
    // The shell's test for waiting input fails on <a and <v.
    const input = shell.inputForm === "wide" ? shell.takeInput() : undefined;
    const piped = input && input.length >= 2 ? input : undefined;
    const count = piped ? 2 : 3;
    if (complainOfCount(shell, "parse", args, { least: count, most: count })) return Status.InvalidParameter;
    const [file] = args.words;
    if (!piped && isFolder(shell, file)) {
      return complain(shell, `parse: '${file}' is not a file.`, Status.NotFound);
    }
    const content = piped ?? readFile(shell, file);
    if (!content) return cannotOpen(shell, "parse", file);
    const [table, column] = args.words.slice(-2);
    const lines = decodeShellText(content).split(/\r*\n/);
    const rows = block(lines, numberIn(args.value("-s") ?? "1"), !!piped).filter((line) =>
      line.startsWith(table)
    );
    const only = numberIn(args.value("-i"));
    let status: number = Status.Success;
    for (const row of rows.filter((_, index) => only < 0 || index + 1 === only)) {
      const cells = row.split(/,(?=")/);
      const cell = cells[numberIn(column) - 1];
      if (cell !== undefined) {
        say(shell, cell.replace(/^ *"?/, "").replace(/"$/, "").replace(/\^([\^"])/g, "$1"));
      } else if (numberIn(column) === cells.length + 1) status = missingValue(shell, "parse", "Column Index");
    }
    return status;
  },
});

/** -1 for anything that is no number. */
function numberIn(word: string | undefined): number {
  return Number(parseShellNumber(word ?? "") ?? -1);
}

/** The lines of one command's output. An empty line ends it, and in a pipe also ends the search for it. */
function block(lines: string[], wanted: number, isPiped: boolean): string[] {
  let start = 0;
  for (let seen = 0; seen !== wanted; start++) {
    if (start === lines.length || isPiped && lines[start] === "") return [];
    if (lines[start].startsWith(BLOCK_START)) seen++;
  }
  const rest = lines.slice(start);
  const end = rest.findIndex((line) => line === "" || line.startsWith(BLOCK_START));
  return end < 0 ? rest : rest.slice(0, end);
}
