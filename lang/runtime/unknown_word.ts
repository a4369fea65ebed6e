// What is wrong with a line whose first word is no command. Running and checking both ask here.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import { hostShellWord } from "../../backends/host/files.ts";
import type { Definitions } from "../places/places.ts";
import { isOperationLine, PieceError } from "../syntax/operation.ts";
import { pasteFault } from "../syntax/paste.ts";
import { PROGRAM_FILE, SCRIPT_FILE } from "../syntax/script.ts";
import { asShellWord, scanWords } from "../syntax/words.ts";

/** A line that no command, script or program answers to. */
export interface UnknownLine {
  /** Its first word, without quotes. */
  readonly name: string;
  readonly text: string;
  /** An `@` stood before it. */
  readonly hasAt: boolean;
  readonly catalog: Catalog;
  readonly definitions: Pick<Definitions, "has" | "names" | "size">;
}

const LONGEST_PROMPT = 200;
/** The subcommands that are no commands of the language. */
const OUTSIDE = /^(check|transpile|verify|stick|image)$/;

/** `Variable:0x10=1`, `0x10=1` or `$Name=1`. */
const WRITE = /^"?(?:(?:[^\s:=]+:)?\d[^\s:=]*|[$@][^=]+)=./;

/** The fault of a line that was plainly meant to write. No test of `%lasterror%` excuses it. */
export function misspeltOperation(line: UnknownLine): FwshError | undefined {
  const { name, text, definitions } = line;
  const paste = pasteFault(text);
  if (paste) return paste;
  if (name.startsWith("!")) {
    return new FwshError(`Unknown directive ${name}`, { hint: "uvt's are !force, !restart and !simulate." });
  }
  const [, subject, value] = /^([^=]+)=(.*)/s.exec(name) ?? [];
  if (subject !== undefined) {
    return new FwshError(`${subject} is not an address`, { hint: remedyFor(subject, value) });
  }
  const write = PROGRAM_FILE.test(name)
    ? undefined
    : scanWords(text).words.slice(1).find(({ raw }) => WRITE.test(raw));
  if (write) {
    const hint = /^\d/.test(write.raw)
      ? `Join the variable and the offset with a colon: ${name}:${write.raw}`
      : `Start the line with the operation. Quote a name that holds spaces: $"CFG Lock"=0, "Odd Name":0x10=1`;
    return new PieceError(`${name} is no command, so ${write.raw} would be skipped`, write, hint);
  }
  const [, prompt, label] = /^"?([^="]+?)"? *= *(.+)/.exec(text) ?? [];
  if (prompt && isSetting(line, prompt)) {
    return new FwshError(`${prompt} is not an address`, { hint: `Write $"${prompt}"=${asShellWord(label)}` });
  }
  if (/^(\d+|0x[\da-f]*)$/i.test(name)) {
    return new FwshError(`The number ${name} stands where a command should`, {
      hint: "If an editor or a mail program wrapped a long line here, join it to the line above.",
    });
  }
  if (line.hasAt && definitions.size > 0) {
    const hint = didYouMean(name, definitions.names()) ?? `Define it first: ${name}:=Variable:0x10`;
    return new FwshError(`${name} is neither a command nor a defined name`, {
      status: Status.NotFound,
      hint,
    });
  }
}

/** The error at which fwsh source stops when it finds no such command, script or program. */
export function notFound(line: UnknownLine, commandNames: Iterable<string>): PieceError {
  const { name, text } = line;
  const [message, hint] = SCRIPT_FILE.test(name)
    ? [
      `Cannot find the script ${name}`,
      "Check its name and folder. If it is optional, call it under: if exist",
    ]
    : PROGRAM_FILE.test(name)
    ? [`Cannot find the program ${name}`, `To rehearse without it: --assume ${hostShellWord(`${name}=0`)}`]
    : [
      `${name || text} is no command, script or program`,
      likelyMeaning(line, commandNames) ??
        "help lists the commands. Call a program by its whole name, with .efi.",
    ];
  return new PieceError(message, scanWords(text).words[0] ?? { raw: text, start: 0 }, hint, Status.NotFound);
}

/** What an unknown word was probably meant to be, as a hint. */
export function likelyMeaning(line: UnknownLine, commandNames: Iterable<string>): string | undefined {
  const { name } = line;
  if (OUTSIDE.test(name)) return `Run that from your own shell: fwsh ${name} …`;
  if (/^(assert(-\w+)?|mock)$/.test(name)) {
    return "Only a file named *_test.fwsh has it. Run that with fwsh test.";
  }
  if (/^(rem$|;|\/\/)/i.test(name)) return "Start a remark with #.";
  // As guides write it: `CFG Lock -> Disabled`, `CFG Lock: Disabled` or `CFG Lock [Disabled]`.
  const prompt = line.text.slice(0, LONGEST_PROMPT).split(/ -+>| -$|[:[→]/, 1)[0].trim();
  if (/^[^"]+ [^"]+$/.test(prompt) && isSetting(line, prompt)) {
    return `To read the setting, write $"${prompt}". To change it, add = and the value.`;
  }
  return line.definitions.has(name) || isSetting(line, name)
    ? `To read the setting, write $${asShellWord(name)}`
    : didYouMean(name, commandNames);
}

function isSetting({ catalog }: UnknownLine, name: string): boolean {
  return name !== "" && name.length <= LONGEST_PROMPT && catalog.matching(name).length > 0;
}

/** The two sides of the `=` in a line's first word, without their quotes. */
function remedyFor(subject: string, unquotedValue: string): string {
  const value = unquotedValue && asShellWord(unquotedValue);
  const [, variable, offset] = /^([^$@]+)[:;.,/+@](\d\w*(?:[([]\w+[)\]])?)$/.exec(subject) ?? [];
  if (!subject.includes(" ") && isOperationLine(`${subject}=${value}`)) {
    return `Drop the quotes: ${subject}=${value}`;
  }
  if (variable !== undefined && (subject[variable.length] === ":" || !variable.includes(" "))) {
    const remedy = subject[variable.length] === ":"
      ? "Quote only the variable"
      : "Put a colon before the offset";
    return `${remedy}: ${asShellWord(variable)}:${offset}=${value}`;
  }
  const name = asShellWord(subject.replace(/^[$@]/, ""));
  return `Write $${name}=${value} for a setting or a defined name, or Variable:OFFSET=VALUE.`;
}
