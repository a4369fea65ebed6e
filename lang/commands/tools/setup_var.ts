import { formatValue } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { type Command, defineToolCommand, type ToolShell } from "../../runtime/command.ts";
import { readAddress } from "../../syntax/operation.ts";
import {
  type InputSyntax,
  type Job,
  parseInput,
  parseJob,
  refuseEightByteWrites,
  type Request,
  requestFor,
  ValueError,
  WordError,
} from "../../tools/requests.ts";
import { type Failure, inputFor, parsed, perform, spelled, type Voice } from "./perform.ts";

const FLAGS = {
  "-h": "help",
  "--help": "help",
  "-r": "reboot",
  "--reboot": "reboot",
  "-r=auto": "reboot-auto",
  "--reboot=auto": "reboot-auto",
  "--write_on_demand": "write-on-demand",
} as const;

const INPUT: InputSyntax = {
  directives: { "@reboot": "reboot", "@reboot=auto": "reboot-auto", "@write_on_demand": "write-on-demand" },
  definer: ":=",
  sign: "$",
};

const USAGE = "setup_var.efi [-r | --reboot[=auto]] [--write_on_demand] VAR[(ID)]:OFFSET[(SIZE)][=VALUE]...";
const OLD_USAGE = "setup_var.efi OFFSET [VALUE] [-s SIZE] [-n VAR] [-i ID] [-r] [--write_on_demand]";

/** Version 0.2 takes a bare offset, where 0.3 takes addresses. */
export function isOldSyntax(words: readonly string[]): boolean {
  return words.some((word) => /^(\d|-[nsi]$)/.test(word) && !word.includes(":"));
}

/** The job of a call of version 0.3, or of 0.2. Throws where the tool refuses it or would store a wrong value. */
export function parseSetupVar(words: readonly string[], isOld: boolean, input?: Uint8Array): Job {
  const readsInput = words.length === 0 && input;
  const job = isOld ? parseOld(words) : readsInput ? parseInput(input, INPUT) : parseJob(words, FLAGS);
  refuseEightByteWrites(job);
  return job;
}

const OLD_OPTIONS: Readonly<Record<string, string>> = { "-s": "size", "-n": "name", "-i": "index" };

function parseOld(words: readonly string[]): Job {
  const given = new Map<string, string>();
  const numbers: string[] = [];
  const flags: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (Object.hasOwn(FLAGS, word)) flags.push(word);
    else if (!word.startsWith("-")) numbers.push(word);
    else if (!Object.hasOwn(OLD_OPTIONS, word)) throw new WordError(word, word, `Usage: ${OLD_USAGE}`);
    else if (given.has(OLD_OPTIONS[word])) {
      throw new FwshError(`Argument ${word} is applied multiple times, once expected`);
    } else if (++index < words.length) given.set(OLD_OPTIONS[word], words[index]);
    else throw new FwshError(`Argument ${word} has no value specified`);
  }
  const job = parseJob(flags, FLAGS);
  if (job.showsHelp || words.length === 0) return job;
  const [offset, value, extra] = numbers;
  const odd = extra ??
    [offset, value, given.get("size"), given.get("index")].find((word) =>
      word && !/^0x[\da-f]+$/i.test(word)
    );
  if (odd) throw new WordError(odd, odd, `Version 0.2 takes only hex behind 0x: ${OLD_USAGE}`);
  if (!offset) throw new FwshError("Offset is not provided", { hint: `Usage: ${OLD_USAGE}` });
  const text = {
    name: given.get("name") ?? "Setup",
    offset,
    size: given.get("size"),
    index: given.get("index"),
  };
  job.requests.push(requestFor(readAddress({ kind: "address", raw: offset, start: 0, ...text }), value));
  return job;
}

function voiceOf(job: Job, isOld: boolean): Voice {
  const skips = job.directives.has("write-on-demand") || job.directives.has("reboot-auto");
  return {
    line({ address }, { value, old }) {
      const shown = formatValue(value, address.size);
      const isSkipped = skips && old === value;
      if (!isOld) {
        return `${spelled(address, hex(address.offset, 1))}=${shown}${isSkipped ? " # Writing skipped" : ""}`;
      }
      const verb = old === undefined ? "Read" : isSkipped ? "Skipped written" : "Written";
      const place = `${address.name} at offset ${hex(address.offset, 1)} with ${hex(address.size, 1)} bytes`;
      return `${verb} value in ${place}: ${isSkipped ? "The value is already " : ""}${shown}`;
    },
    failure: failureText,
  };
}

function failureText({ address, value }: Request, failure: Failure): string {
  const heading = `Error ${value === undefined ? "reading" : "writing"} variable:\n`;
  switch (failure.kind) {
    case "missing":
      return `${heading}No variable with specified name found`;
    case "past the end": {
      const [offset, size, limit] = [address.offset, address.size, failure.size].map((number) =>
        hex(number, 1)
      );
      return `${heading}Specified offset ${offset} and value size ${size} exceeds variable size ${limit}`;
    }
    case "several": {
      const name = address.name + "\t".repeat(Math.max(1, 4 - (address.name.length >> 3)));
      const rows = failure.sizes.map((size, id) => `${hex(id, 1)}\t${name}${hex(size, 1)}\t\n`).join("");
      return `Multiple variables with same name detected:\nID\tVarName\t\t\t\tSize\t\n\n${rows}` +
        `${heading}Please re-run with variable id as shown in the above table`;
    }
    case "other":
      return heading + failure.message;
  }
}

function complaintText(error: FwshError, isOld: boolean): string {
  if (error instanceof WordError && !isOld) return `${error.message}: Unexpected value: ${error.part}`;
  if (!(error instanceof ValueError) || !error.tooWide) return error.message;
  const { value, address: { size } } = error.tooWide;
  return `Specified value to write (${formatValue(value, size)}) is larger than specified size ${size} bytes`;
}

export function runSetupVar(shell: ToolShell, words: readonly string[], isOld: boolean): number {
  const input = words.length === 0 && !isOld ? inputFor(shell, "setup_var.efi") : undefined;
  const job = parsed(
    shell,
    words,
    () => parseSetupVar(words, isOld, input),
    (error) => `Error parsing ${input ? "input file" : "arguments"}:\n${complaintText(error, isOld)}`,
  );
  if (typeof job === "number") return job;
  if (!job.showsHelp && (words.length > 0 || input)) return perform(shell, job, voiceOf(job, isOld));
  shell.print(`Usage:\n${isOld ? OLD_USAGE : USAGE}\n`);
  return Status.InvalidParameter;
}

const TOOL = { group: "tools", transpile: "keep", complete: "variables" } as const;

export const setupVarCommands: Command[] = [
  defineToolCommand({
    ...TOOL,
    name: "setup_var.efi",
    usage: `${USAGE}\nsetup_var.efi < FILE\n${OLD_USAGE}`,
    summary: "Acts as setup_var.efi 0.3, or as 0.2 when given that syntax.",
    help: "It has the tool's flags, output and statuses. A value that the tool would cut short is refused.",
    run: (shell, { raw }) => runSetupVar(shell, raw, isOldSyntax(raw)),
  }),
  defineToolCommand({
    ...TOOL,
    name: "setup_var-0.2.efi",
    usage: OLD_USAGE.replace(".efi", "-0.2.efi"),
    summary: "Acts as setup_var.efi 0.2 only. A copy of that version does too, under any name.",
    run: (shell, { raw }) => runSetupVar(shell, raw, true),
  }),
  defineToolCommand({
    ...TOOL,
    name: "setup_var-0.3.efi",
    usage: USAGE.replace(".efi", "-0.3.efi"),
    summary: "Acts as setup_var.efi 0.3 only. A copy of that version does too, under any name.",
    run: (shell, { raw }) => runSetupVar(shell, raw, false),
  }),
];
