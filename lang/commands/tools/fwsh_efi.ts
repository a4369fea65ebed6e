// Acts as efi/ does; docs/fwsh-efi.md is the contract of both.
import { Catalog } from "../../../backends/catalog/catalog.ts";
import { chooseVariable } from "../../../backends/catalog/variable_choice.ts";
import {
  formatAddress,
  formatValue,
  formatVariable,
  type VariableName,
} from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { decodeText } from "../../../backends/common/text.ts";
import { VERSION } from "../../../backends/common/version.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import { Definitions, numberFor, readPlace } from "../../places/places.ts";
import { defineToolCommand, type ToolShell } from "../../runtime/command.ts";
import { type Reading, valueEvent } from "../../runtime/values.ts";
import { parseOperations, readAddress, readVariableWord } from "../../syntax/operation.ts";
import { codeOf } from "../../syntax/script.ts";
import { parseNumber } from "../../syntax/words.ts";
import type { Job } from "../../tools/requests.ts";
import { reportFailedWrite, restartIfAsked } from "./perform.ts";

const USAGE =
  "fwsh.efi [--size VAR=N]... [--check] [--value] [--quiet] [--reboot[=auto]] OPERATION...\nfwsh.efi < FILE";
const FLAGS = new Set([
  "--check",
  "--value",
  "--quiet",
  "--reboot",
  "--reboot=auto",
  "--help",
  "-h",
  "--version",
]);

/** The program knows no prompts, and lets no catalog choose a variable. */
const NO_CATALOG = new Catalog();

interface EfiJob extends Job {
  readonly flags: Set<string>;
  readonly guards: { variable: VariableName; size: number }[];
}

/** The job of a call. Throws where the program refuses it. */
export function parseFwshEfi(words: readonly string[], input?: Uint8Array): EfiJob {
  const job: EfiJob = { requests: [], directives: new Set(), flags: new Set(), guards: [] };
  const operands: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (word === "--size") job.guards.push(parseGuard(words[++index] ?? ""));
    else if (FLAGS.has(word)) job.flags.add(word);
    else if (word.startsWith("-")) throw new FwshError(`unknown flag ${word}`);
    else operands.push(word);
  }
  if (job.flags.has("--reboot")) job.directives.add("reboot");
  if (job.flags.has("--reboot=auto")) job.directives.add("reboot-auto");
  const lines = operands.length === 0 && input
    ? decodeText(input).replaceAll("\uFEFF", "").split(/\r*\n|\r/).map((line) =>
      codeOf(line, { keepsBugs: false })
    )
    : [operands.join(" ")];
  const definitions = new Definitions();
  for (const operation of lines.flatMap(parseOperations)) {
    if (operation.kind === "directive") job.directives.add(operation.directive);
    else if (operation.kind === "define") definitions.set(operation.name, readAddress(operation.address));
    else {
      const { address } = readPlace(operation.subject, NO_CATALOG, definitions);
      job.requests.push({
        address,
        value: operation.value && numberFor(operation.value, address, undefined),
      });
    }
  }
  return job;
}

function parseGuard(word: string): EfiJob["guards"][number] {
  const [, name, text] = /^(.+)=(\w+)$/.exec(word) ?? [];
  const size = parseNumber(text ?? "");
  if (size === undefined) throw new FwshError(`--size takes VAR=N, not ${word}`);
  return { variable: readVariableWord(name), size: Number(size) };
}

function carryOut(shell: ToolShell, job: EfiJob): number {
  const { stage, operations } = shell;
  for (const { variable, size } of job.guards) {
    const { length } = chooseVariable(stage, NO_CATALOG, variable).variable.data;
    if (length === size) continue;
    throw new FwshError(`${formatVariable(variable)} is ${hex(length)} bytes, not ${hex(size)}`, {
      status: Status.BadBufferSize,
    });
  }
  const storesNothing = job.flags.has("--check") || job.directives.has("simulate");
  const start = stage.checkpoint();
  const before = job.requests.map(({ address }) => chooseVariable(stage, NO_CATALOG, address).variable);
  const readings: Reading[] = [];
  let hasChanged = false;
  operations.transaction(readings, () => {
    for (const { address, value } of job.requests) {
      const located = operations.locate({ address });
      readings.push(value === undefined ? operations.read(located) : operations.write(located, value));
    }
    hasChanged = before.some((variable) => !sameContent(variable, stage.read(variable)));
    if (storesNothing) stage.rollBack(start);
  });
  readings.forEach((reading, index) => {
    const { address } = job.requests[index];
    const value = formatValue(reading.value, address.size);
    const text = job.flags.has("--value") ? value : `${formatAddress(address)}=${value}`;
    if (!job.flags.has("--quiet")) shell.emit({ ...valueEvent(reading), text });
  });
  if (!storesNothing) restartIfAsked(shell, job.directives, hasChanged ? readings : []);
  return job.flags.has("--check") && hasChanged ? Status.NotEqual : Status.Success;
}

export const fwshEfi = defineToolCommand({
  name: "fwsh.efi",
  group: "tools",
  usage: USAGE,
  summary: "Acts as fwsh's own EFI program.",
  help: "It checks every operation before it writes any.",
  complete: "variables",
  transpile: "keep",
  run(shell, { raw }) {
    let job: EfiJob | undefined;
    try {
      job = parseFwshEfi(raw, shell.takeInput());
      if (job.flags.has("--help") || job.flags.has("-h")) return shell.print(`Usage: ${USAGE}\n`);
      if (job.flags.has("--version")) return shell.print(`fwsh.efi ${VERSION}\n`);
      if (job.requests.length + job.guards.length + job.directives.size === 0) {
        throw new FwshError("nothing to do");
      }
      return carryOut(shell, job);
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      shell.print(`# Error: ${error.message}\n`);
      const mayWrite = job
        ? job.requests.some(({ value }) => value !== undefined) && !job.directives.has("simulate")
        : raw.some((word) => /:.*=/.test(word));
      return mayWrite && !raw.includes("--check")
        ? reportFailedWrite(shell, error, error.status)
        : error.status;
    }
  },
});
