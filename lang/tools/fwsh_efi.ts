// fwsh.efi's command line, as efi/parse.c reads it. docs/fwsh-efi.md is the contract of both.
import { Catalog } from "../../backends/catalog/catalog.ts";
import type { VariableName } from "../../backends/common/address.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { decodeText } from "../../backends/common/text.ts";
import { Definitions, readPlace } from "../places/places.ts";
import { isDynamic } from "../syntax/expand.ts";
import { parseOperations, readAddress, readVariableWord } from "../syntax/operation.ts";
import { codeOf } from "../syntax/script.ts";
import { parseNumber } from "../syntax/words.ts";
import { readLateWords } from "./operation_words.ts";
import { emptyJob, type Job, valueFor } from "./requests.ts";
import type { EfiTool } from "./tool.ts";

const PLAIN_FLAGS = ["--quiet", "--reboot", "--reboot=auto"];
const SPECIAL_FLAGS = ["--size", "--check", "--value", "--help", "-h", "--version"];

/** The program knows no prompts, and lets no catalog choose a variable. */
export const NO_CATALOG: Catalog = new Catalog();

export interface FwshEfiJob extends Job {
  readonly flags: Set<string>;
  readonly guards: { variable: VariableName; size: number }[];
}

function operandsIn(words: readonly string[]): string[] {
  return words.filter((word, index) => !word.startsWith("-") && words[index - 1] !== "--size");
}

function read(words: readonly string[], input?: Uint8Array): FwshEfiJob {
  const job: FwshEfiJob = { ...emptyJob(), flags: new Set(), guards: [] };
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (!word.startsWith("-")) continue;
    if (SPECIAL_FLAGS.includes(word)) job.specialFlag ??= word;
    else if (!PLAIN_FLAGS.includes(word)) throw new FwshError(`unknown flag ${word}`);
    if (word === "--size") job.guards.push(readGuard(words[++index] ?? ""));
    job.flags.add(word);
  }
  job.showsHelp = job.flags.has("--help") || job.flags.has("-h");
  if (job.flags.has("--reboot")) job.directives.add("reboot");
  if (job.flags.has("--reboot=auto")) job.directives.add("reboot-auto");
  const lines = input
    ? decodeText(input).replaceAll("\uFEFF", "").split(/\r*\n|\r/).map((line) =>
      codeOf(line, { keepsBugs: false })
    )
    : [operandsIn(words).join(" ")];
  const definitions = new Definitions();
  for (const operation of lines.flatMap(parseOperations)) {
    if (operation.kind === "directive") job.directives.add(operation.directive);
    else if (operation.kind === "define") definitions.set(operation.name, readAddress(operation.address));
    else {
      const { address } = readPlace(operation.subject, NO_CATALOG, definitions);
      job.requests.push({ address, value: operation.value && valueFor(operation.value.raw, address) });
    }
  }
  if (job.directives.has("simulate")) job.specialFlag ??= "!simulate";
  if (job.flags.has("--check")) job.directives.add("simulate");
  return job;
}

function readGuard(word: string): FwshEfiJob["guards"][number] {
  const [, name, text] = /^(.+)=(\w+)$/.exec(word) ?? [];
  const size = parseNumber(text ?? "");
  if (size === undefined) throw new FwshError(`--size takes VAR=N, not ${word}`);
  return { variable: readVariableWord(name), size: Number(size) };
}

export const FWSH_EFI: EfiTool<FwshEfiJob> = {
  title: "fwsh.efi",
  command: "fwsh.efi",
  program: { file: "fwsh.efi", target: "fwsh.efi", needs: "fwsh.efi, which fwsh stick puts on the stick" },
  mark: "fwsh.efi",
  readsInput: (words) => operandsIn(words).length === 0,
  read,
  readLate(words) {
    const isLateGuard = (index: number) => words[index] === "--size" && isDynamic(words[index + 1] ?? "");
    const rest = words.filter((_, index) => !isLateGuard(index) && !isLateGuard(index - 1));
    const { job, operations } = readLateWords(rest, read);
    // A definition would outlast the call if it became an operation of the script.
    const isPlain = rest.length === words.length && !operations?.some((word) => /^[$@]|:=|,/.test(word));
    return { job, operations: isPlain ? operations : undefined };
  },
};
