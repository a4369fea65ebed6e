// setup_var.efi, as its releases 0.3.1 and 0.2.3 behave.
import { formatValue } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { decodeText } from "../../backends/common/text.ts";
import { isDynamic } from "../syntax/expand.ts";
import { readAddress } from "../syntax/operation.ts";
import { type InputJob, type InputSyntax, readInput } from "./input_file.ts";
import { addFlag, type Flags, meaningOfFlag, readLateWords, readWords } from "./operation_words.ts";
import { emptyJob, type Job, refuseEightByteWrites, requestFor, WordError } from "./requests.ts";
import type { Dialect, EfiTool, LateJob } from "./tool.ts";

export const USAGE =
  "setup_var.efi [-r | --reboot[=auto]] [--write_on_demand] VAR[(ID)]:OFFSET[(SIZE)][=VALUE]...";
export const OLD_USAGE = "setup_var.efi OFFSET [VALUE] [-s SIZE] [-n VAR] [-i ID] [-r] [--write_on_demand]";

const HOME = "(github.com/datasone/setup_var.efi)";

const FLAGS: Flags = [
  ["-h", "help"],
  ["--help", "help"],
  ["-r=auto", "reboot-auto"],
  ["--reboot=auto", "reboot-auto"],
  ["-r", "reboot"],
  ["--reboot", "reboot"],
  ["--write_on_demand", "write-on-demand"],
];

export const SETUP_VAR_INPUT: InputSyntax = {
  tool: "setup_var.efi",
  directives: [["@reboot=auto", "reboot-auto"], ["@reboot", "reboot"], [
    "@write_on_demand",
    "write-on-demand",
  ]],
  definer: ":=",
  sign: "$",
  namesOnlyWrite: true,
};

/** On a command line, asking for a restart after a change also skips the values that are already set. */
function skippingIfAuto(job: Job): Job {
  if (job.directives.has("reboot-auto")) job.directives.add("write-on-demand");
  return job;
}

/** In a file it does not, and then any write counts as a change. */
function readFile(input: Uint8Array): InputJob {
  const job = readInput(decodeText(input).split("\n"), SETUP_VAR_INPUT);
  const alwaysWrites = !job.directives.has("write-on-demand") &&
    job.requests.some(({ value }) => value !== undefined);
  if (alwaysWrites && job.directives.has("reboot-auto")) addFlag(job, "@reboot", "reboot");
  return job;
}

/** The releases compare a GUID's second and third groups as stored, low byte first. Earlier builds do not. */
function twinKey(guid: string): string {
  return guid.replace(/^(.{8})-(..)(..)-(..)(..)/, "$1-$3$2-$5$4");
}

const readNew = (words: readonly string[]) => skippingIfAuto(readWords(words, FLAGS));

export const SETUP_VAR: EfiTool<InputJob> = {
  title: "setup_var.efi",
  command: "setup_var-0.3.efi",
  program: { file: "setup_var.efi", target: "setup_var", needs: `setup_var.efi 0.3 ${HOME}` },
  mark: "--write_on_demand",
  version: "0.3",
  mayAlwaysRestart: true,
  twinKey,
  faultInName: (name) =>
    name.endsWith(".efi")
      ? undefined
      : "setup_var.efi 0.3 fails unless it is called with .efi, in lower case",
  readsInput: (words) => words.length === 0,
  read: (words, input) => input ? readFile(input) : readNew(words),
  readLate: (words) => readLateWords(words, readNew),
};

export const SETUP_VAR_DIALECT: Dialect = {
  skipping: ["--write_on_demand"],
  forcing: [],
  skipped: "Writing skipped",
  offsetDigits: (offset) => offset.toString(16).toUpperCase(),
  valueDigits: (value, size) => formatValue(value, size).slice(2),
};

/** Version 0.2 takes a bare offset, where 0.3 takes addresses. */
export function isOldSyntax(words: readonly string[]): boolean {
  return words.some((word) => /^(\d|-[nsi]$)/.test(word) && !word.includes(":"));
}

type OldPart = "offset" | "value" | "size" | "name" | "index";

const OLD_OPTIONS: Flags<OldPart> = [["-s", "size"], ["-n", "name"], ["-i", "index"]];
const OLD_NUMBERS = ["offset", "value", "size", "index"] as const;

/** Sorts version 0.2's words into flags and the parts of its one operation. */
function sortOldWords(words: readonly string[]): { job: Job; parts: Partial<Record<OldPart, string>> } {
  const job = emptyJob(), parts: Partial<Record<OldPart, string>> = {};
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const flag = meaningOfFlag(word, FLAGS), option = meaningOfFlag(word, OLD_OPTIONS);
    if (flag) addFlag(job, word, flag);
    else if (option && ++index === words.length) {
      throw new FwshError(`Argument ${word} has no value specified`);
    } else if (option && parts[option]) {
      throw new FwshError(`Argument ${word} is applied multiple times, once expected`);
    } else if (option) parts[option] = words[index];
    else if (word.startsWith("-") || parts.value) throw new WordError(word, word, `Usage: ${OLD_USAGE}`);
    else parts[parts.offset ? "value" : "offset"] = word;
  }
  return { job: skippingIfAuto(job), parts };
}

function refuseUnlessHex(word: string | undefined): void {
  if (word === undefined || /^0x[\da-f]+$/i.test(word)) return;
  const why = word.includes(":")
    ? "That is the syntax of 0.3, and this is 0.2"
    : "Version 0.2 takes only hex behind 0x";
  throw new WordError(word, word, `${why}: ${OLD_USAGE}`);
}

function readOld(words: readonly string[]): Job {
  const { job, parts } = sortOldWords(words);
  for (const part of OLD_NUMBERS) refuseUnlessHex(parts[part]);
  if (job.showsHelp || words.length === 0) return job;
  const { name = "Setup", offset, value, size, index } = parts;
  if (!offset) throw new FwshError("Offset is not provided", { hint: `Usage: ${OLD_USAGE}` });
  const address = readAddress({ kind: "address", raw: offset, start: 0, name, offset, size, index });
  job.requests.push(requestFor(address, value));
  refuseEightByteWrites(job);
  return job;
}

function readOldLate(words: readonly string[]): LateJob {
  let sorted: ReturnType<typeof sortOldWords>;
  try {
    sorted = sortOldWords(words);
  } catch (error) {
    // A late word may turn out to be a flag, or nothing.
    if (error instanceof FwshError) return { job: emptyJob() };
    throw error;
  }
  const { job, parts } = sorted, { name = "Setup", offset, value, size, index } = parts;
  const numbers = OLD_NUMBERS.flatMap((part) => parts[part] ?? []);
  for (const word of numbers) if (/^\d+$|:/.test(word)) refuseUnlessHex(word);
  const isShaped = offset !== undefined && numbers.every((word) => isDynamic(word) || /^0x/i.test(word));
  if (!isShaped) return { job };
  const bracketed = (text: string | undefined) => text === undefined ? "" : `(${text})`;
  const operation = `${name}${bracketed(index)}:${offset}${bracketed(size)}${value ? `=${value}` : ""}`;
  readLateWords([operation], readNew);
  return { job, operations: [operation], hexOnly: numbers.filter(isDynamic) };
}

export const OLD_SETUP_VAR: EfiTool = {
  title: "setup_var.efi 0.2",
  command: "setup_var-0.2.efi",
  program: { file: "setup_var.efi", target: "setup_var-0.2", needs: `setup_var.efi 0.2 ${HOME}` },
  mark: "Read value in ",
  version: "0.2",
  mayAlwaysRestart: true,
  twinKey,
  readsInput: () => false,
  read: readOld,
  readLate: readOldLate,
};

/** How version 0.2 names a place in what it prints. */
export function oldPlaceText(name: string, offset: number, size: number): string {
  return `${name} at offset ${hex(offset, 1)} with ${hex(size, 1)} bytes`;
}
