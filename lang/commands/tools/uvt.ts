import { formatValue } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { defineToolCommand } from "../../runtime/command.ts";
import {
  type InputSyntax,
  type Job,
  parseInput,
  parseJob,
  refuseEightByteWrites,
  type Request,
} from "../../tools/requests.ts";
import { type Failure, inputFor, parsed, perform, spelled, type Voice } from "./perform.ts";

const FLAGS = {
  "-h": "help",
  "--help": "help",
  "-r": "reboot",
  "--restart": "reboot",
  "-f": "force",
  "--force": "force",
  "-s": "simulate",
  "--simulate": "simulate",
} as const;

const INPUT: InputSyntax = {
  directives: { "!force": "force", "!restart": "reboot", "!simulate": "simulate" },
  definer: ",",
  sign: "@",
};

const USAGE = "uvt [-f] [-r] [-s] VAR[(ID)]:OFFSET[(SIZE)][=VALUE]...\nuvt < FILE";

/** The real banner names the firmware where this one names fwsh. */
const BANNER = "# UEFI Variable Tool (uvt) Version 1.0.0-Release @ fwsh 1.00 UEFI 2.7";

const NOTHING_ASKED = "No command-line arguments or standard input: use -h or --help for usage information";

/** The job of a call. Throws where the tool refuses it or would store a wrong value. */
export function parseUvt(words: readonly string[], input?: Uint8Array): Job {
  const job = words.length === 0 && input ? parseInput(input, INPUT) : parseJob(words, FLAGS);
  refuseEightByteWrites(job);
  return job;
}

/** uvt drops every other word of its command line in silence. */
export function isSeenByUvt(word: string): boolean {
  return word.startsWith("-") || word.includes(":");
}

function lowerHex(number: number, digits = 4): string {
  return hex(number, digits).toLowerCase();
}

function voiceOf({ directives }: Job): Voice {
  return {
    line({ address }, { value, old }) {
      const operation = `${spelled(address, lowerHex(address.offset))}=${
        formatValue(value, address.size).toLowerCase()
      }`;
      return old === value && !directives.has("force") ? `${operation} # Already` : operation;
    },
    failure: failureText,
  };
}

function failureText({ address: { name, offset, size }, value }: Request, failure: Failure): string {
  const heading = `${value === undefined ? "Get" : "Set"} variable error:`;
  switch (failure.kind) {
    case "missing":
      return `${heading} No such variable: "${name}"`;
    case "past the end": {
      const wanted = `offset ${lowerHex(offset)} and value size ${size}`;
      return `${heading} Variable size ${lowerHex(failure.size)} less than ${wanted}`;
    }
    case "several": {
      const rows = failure.sizes.map((length, id) =>
        `${name}(${lowerHex(id, 2)}) # Size: ${lowerHex(length)}\n`
      );
      return `Which one do you mean?\n${rows.join("")}${heading} Use one of the above identifiers`;
    }
    case "other":
      return `${heading} ${failure.message}`;
  }
}

export const uvt = defineToolCommand({
  name: "uvt.efi",
  group: "tools",
  usage: USAGE,
  summary: "Acts as uvt, the UEFI Variable Tool.",
  help: "It has the tool's flags, output and statuses. A value that the tool would cut short is refused.",
  complete: "variables",
  transpile: "keep",
  run(shell, { raw }) {
    shell.print(`${BANNER}\n`);
    const words = raw.filter(isSeenByUvt);
    const dropped = raw.filter((word) => !isSeenByUvt(word));
    if (dropped.length > 0) {
      shell.noteOnce(`uvt ignores ${dropped.join(" ")}. Write VAR:OFFSET=VALUE.`, "warning");
    }
    const input = words.length === 0 ? inputFor(shell, "uvt") : undefined;
    if (words.length === 0 && !input) return shell.print(`${NOTHING_ASKED}\n`);
    const job = parsed(
      shell,
      words,
      () => parseUvt(words, input),
      ({ message }) => `${input ? "Input" : "Argument"} error: ${message}`,
    );
    if (typeof job === "number") return job;
    return job.showsHelp ? shell.print(`Usage: ${USAGE}\n`) : perform(shell, job, voiceOf(job));
  },
});
