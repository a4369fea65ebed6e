import { formatValue } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { type FwshError, Status } from "../../../backends/common/errors.ts";
import { type Command, defineToolCommand, type ToolShell } from "../../runtime/command.ts";
import { EITHER_SETUP_VAR, toolOfCommand } from "../../tools/identify.ts";
import { type Job, type Request, ValueError, WordError } from "../../tools/requests.ts";
import {
  OLD_SETUP_VAR,
  OLD_USAGE,
  oldPlaceText,
  SETUP_VAR,
  SETUP_VAR_DIALECT,
  USAGE,
} from "../../tools/setup_var.ts";
import type { EfiTool } from "../../tools/tool.ts";
import { callOf, type Failure, operationLine, perform, refuse, type Voice } from "./perform.ts";

function voiceOf(job: Job, isOld: boolean): Voice {
  return {
    line({ address }, { value, old }) {
      const isSkipped = job.directives.has("write-on-demand") && old === value;
      if (!isOld) return operationLine(SETUP_VAR_DIALECT, address, value, isSkipped);
      const verb = old === undefined ? "Read" : isSkipped ? "Skipped written" : "Written";
      const place = oldPlaceText(address.name, address.offset, address.size);
      const shown = formatValue(value, address.size);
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

function runSetupVar(shell: ToolShell, tool: EfiTool, words: readonly string[]): number {
  const call = callOf(shell, tool, words), isOld = tool === OLD_SETUP_VAR;
  if (call.refusal) {
    const heading = `Error parsing ${call.hasInput ? "input file" : "arguments"}`;
    return refuse(shell, call.refusal, call.mayWrite, `${heading}:\n${complaintText(call.refusal, isOld)}`);
  }
  const { job } = call;
  if (!job.showsHelp && (words.length > 0 || call.hasInput)) {
    return perform(shell, tool, job, voiceOf(job, isOld));
  }
  shell.print(`Usage:\n${isOld ? OLD_USAGE : USAGE}\n`);
  return Status.InvalidParameter;
}

const TOOL = { group: "tools", transpile: "keep", complete: "variables" } as const;

export const setupVarCommands: Command[] = [
  defineToolCommand({
    ...TOOL,
    name: EITHER_SETUP_VAR,
    usage: `${USAGE}\nsetup_var.efi < FILE\n${OLD_USAGE}`,
    summary: "Acts as setup_var.efi 0.3, or as 0.2 when given that syntax.",
    help:
      "It has the flags, output and statuses of the releases 0.3.1 and 0.2.3, where -r restarts only after a " +
      "change. A value that the tool would cut short is refused.",
    run: (shell, { raw }) => runSetupVar(shell, toolOfCommand(EITHER_SETUP_VAR, raw)!, raw),
  }),
  defineToolCommand({
    ...TOOL,
    name: OLD_SETUP_VAR.command,
    usage: OLD_USAGE.replace(".efi", "-0.2.efi"),
    summary: "Acts as setup_var.efi 0.2 only. A copy of that version does too, under any name.",
    run: (shell, { raw }) => runSetupVar(shell, OLD_SETUP_VAR, raw),
  }),
  defineToolCommand({
    ...TOOL,
    name: SETUP_VAR.command,
    usage: USAGE.replace(".efi", "-0.3.efi"),
    summary: "Acts as setup_var.efi 0.3 only. A copy of that version does too, under any name.",
    run: (shell, { raw }) => runSetupVar(shell, SETUP_VAR, raw),
  }),
];
