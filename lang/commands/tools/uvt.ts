import { hex } from "../../../backends/common/bytes.ts";
import { defineToolCommand } from "../../runtime/command.ts";
import type { Job, Request } from "../../tools/requests.ts";
import { UVT, UVT_DIALECT } from "../../tools/uvt.ts";
import { callOf, type Failure, operationLine, perform, refuse, type Voice } from "./perform.ts";

const USAGE = "uvt [-f] [-r] [-s] VAR[(ID)]:OFFSET[(SIZE)][=VALUE]...\nuvt < FILE";

/** The real banner names the firmware where this one names fwsh. */
const BANNER = "# UEFI Variable Tool (uvt) Version 1.0.0-Release @ fwsh 1.00 UEFI 2.7";

const NOTHING_ASKED = "No command-line arguments or standard input: use -h or --help for usage information";

function lowerHex(number: number, digits = 4): string {
  return hex(number, digits).toLowerCase();
}

function voiceOf({ directives }: Job): Voice {
  return {
    line: ({ address }, { value, old }) =>
      operationLine(UVT_DIALECT, address, value, old === value && !directives.has("force")),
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
  name: UVT.command,
  group: "tools",
  usage: USAGE,
  summary: "Acts as uvt, the UEFI Variable Tool.",
  help: "It has the tool's flags, output and statuses. A value that the tool would cut short is refused.",
  complete: "variables",
  transpile: "keep",
  run(shell, { raw }) {
    shell.print(`${BANNER}\n`);
    const call = callOf(shell, UVT, raw);
    if (call.refusal) {
      const complaint = `${call.hasInput ? "Input" : "Argument"} error: ${call.refusal.message}`;
      return refuse(shell, call.refusal, call.mayWrite, complaint);
    }
    const { job, words, hasInput } = call;
    if (words.length === 0 && !hasInput) return shell.print(`${NOTHING_ASKED}\n`);
    return job.showsHelp ? shell.print(`Usage: ${USAGE}\n`) : perform(shell, UVT, job, voiceOf(job));
  },
});
