// fwsh.efi's command line, as efi/parse.c reads it. docs/fwsh-efi.md is the contract of both.
import { Catalog } from "../../backends/catalog/catalog.ts";
import { parseNumber, unquote, type VariableName } from "../../backends/common/address.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { decodeText } from "../../backends/common/text.ts";
import { Definitions } from "../places/places.ts";
import { isDynamic } from "../syntax/expand.ts";
import { parseOperations, readAddress, readVariableWord } from "../syntax/operation.ts";
import { codeOf } from "../syntax/script.ts";
import { readLateWords } from "./operation_words.ts";
import { emptyJob, type Job, type Request, valueFor } from "./requests.ts";
import type { EfiTool } from "./tool.ts";

/** The calls that make up a script's run. */
export const RUN_ACTIONS: readonly string[] = ["--begin", "--stage", "--store", "--end", "--abort"];
const ACTIONS = [...RUN_ACTIONS, "--undo", "--stock", "--capture", "--menu", "--start", "--resume"];
const WITH_OPERAND = [
  "--size",
  "--board",
  "--bios",
  "--into",
  "--keep",
  "--one-order",
  "--begin",
  "--undo",
  "--resume",
];
/** With only these, a call does no more than its operations would in fwsh. */
const PLAIN_FLAGS = ["--quiet", "--reboot", "--reboot=auto"];
const FLAGS = [
  ...ACTIONS,
  ...WITH_OPERAND,
  ...PLAIN_FLAGS,
  "--check",
  "--value",
  "--demo",
  "--help",
  "-h",
  "--version",
];

/** The program lets no catalog choose a variable. */
export const NO_CATALOG: Catalog = new Catalog();

/** A read or write by one of the stick's names. The value is still in its quotes. */
export interface NamedRequest {
  readonly name: string;
  readonly word?: string;
}

export interface FwshEfiJob extends Job {
  /** The flag that says what the call is for, if it is not just to read and write. */
  action?: string;
  /** Each flag, with the word after it where it takes one. */
  readonly flags: Map<string, string>;
  /** `requests` and those by name, in order. */
  readonly steps: (Request | NamedRequest)[];
  readonly guards: { variable: VariableName; size: number }[];
  /** The variables to save whole, and the names whose variables every tool must number alike. */
  readonly kept: Required<Omit<VariableName, "index">>[];
  readonly ordered: string[];
}

function operandsIn(words: readonly string[]): string[] {
  return words.filter((word, index) => !word.startsWith("-") && !WITH_OPERAND.includes(words[index - 1]));
}

/** The first flag that says what a call is for. It is known even if the rest of the call is faulty. */
export function actionIn(words: readonly string[]): string | undefined {
  return words.find((word) => ACTIONS.includes(word));
}

function readFlag(job: FwshEfiJob, flag: string, operand: string): void {
  if (!FLAGS.includes(flag)) throw new FwshError(`unknown flag ${flag}`);
  if (!PLAIN_FLAGS.includes(flag)) job.specialFlag ??= flag;
  if (WITH_OPERAND.includes(flag) && unquote(operand) === "") {
    throw new FwshError(`a word must follow ${flag}`);
  }
  if (ACTIONS.includes(flag) && job.action) throw new FwshError(`${flag} cannot stand with ${job.action}`);
  if (ACTIONS.includes(flag)) job.action = flag;
  job.flags.set(flag, unquote(operand));
  if (flag === "--size") job.guards.push(readGuard(operand));
  if (flag === "--one-order") job.ordered.push(readVariableWord(operand).name);
  if (flag !== "--keep") return;
  const { name, guid } = readVariableWord(operand);
  if (!guid) throw new FwshError(`--keep takes VAR-GUID, not ${operand}`);
  job.kept.push({ name, guid });
}

function readGuard(word: string): FwshEfiJob["guards"][number] {
  const [, name, text] = /^(.+)=(\w+)$/.exec(word) ?? [];
  const size = parseNumber(text ?? "");
  if (size === undefined) throw new FwshError(`--size takes VAR=N, not ${word}`);
  return { variable: readVariableWord(name), size: Number(size) };
}

function readOperations(job: FwshEfiJob, lines: readonly string[]): void {
  const definitions = new Definitions();
  for (const operation of lines.flatMap(parseOperations)) {
    if (operation.kind === "directive") job.directives.add(operation.directive);
    else if (operation.kind === "define") definitions.set(operation.name, readAddress(operation.address));
    else {
      const { subject, value } = operation;
      const address = subject.kind === "address" ? readAddress(subject) : definitions.get(subject.name);
      const request = address && { address, value: value && valueFor(value.raw, address) };
      job.steps.push(request ?? { name: subject.name, word: value?.raw });
      if (request) job.requests.push(request);
      else job.specialFlag ??= operation.raw;
      job.writesMore ||= !request && value !== undefined;
    }
  }
}

function read(words: readonly string[], input?: Uint8Array): FwshEfiJob {
  const job: FwshEfiJob = { ...emptyJob(), flags: new Map(), steps: [], guards: [], kept: [], ordered: [] };
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (word.startsWith("-")) readFlag(job, word, WITH_OPERAND.includes(word) ? words[++index] ?? "" : "");
  }
  job.showsHelp = job.flags.has("--help") || job.flags.has("-h");
  job.isRemembered = RUN_ACTIONS.includes(job.action!);
  job.writesMore = job.action === "--undo" || job.action === "--stock";
  if (job.flags.has("--reboot")) job.directives.add("reboot");
  if (job.flags.has("--reboot=auto")) job.directives.add("reboot-auto");
  // People used to a host's shell quote a whole argument for the sake of its brackets.
  const line = operandsIn(words).map((word) => /^"[^"]*"$/.test(word) ? word.slice(1, -1) : word).join(" ");
  const lines = input && decodeText(input).replaceAll("\uFEFF", "").split(/\r*\n|\r/);
  readOperations(job, lines?.map((text) => codeOf(text, { keepsBugs: false })) ?? [line]);
  if (job.action && !job.isRemembered && (job.steps.length > 0 || job.directives.has("simulate"))) {
    throw new FwshError(`${job.action} takes no operation`);
  }
  if (job.directives.has("simulate")) job.specialFlag ??= "!simulate";
  if (job.flags.has("--check")) job.directives.add("simulate");
  return job;
}

export const FWSH_EFI: EfiTool<FwshEfiJob> = {
  title: "fwsh.efi",
  command: "fwsh.efi",
  program: { file: "fwsh.efi", target: "fwsh.efi", needs: "fwsh.efi, which fwsh stick puts on the stick" },
  mark: "fwsh.efi",
  readsInput: (words) => operandsIn(words).length === 0 && !actionIn(words),
  read,
  readLate(words) {
    const isLateFlag = (index: number) =>
      WITH_OPERAND.includes(words[index]) && isDynamic(words[index + 1] ?? "");
    const rest = words.filter((_, index) => !isLateFlag(index) && !isLateFlag(index - 1));
    const { job, operations } = readLateWords(rest, read);
    // A definition would outlast the call if it became an operation of the script.
    const isPlain = rest.length === words.length && !operations?.some((word) => /^[$@]|:=|,/.test(word));
    return { job, operations: isPlain ? operations : undefined };
  },
};
