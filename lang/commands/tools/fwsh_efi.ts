// Acts as efi/ does; docs/fwsh-efi.md is the contract of both.
import { formatAddress, formatValue, formatVariable } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { VERSION } from "../../../backends/common/version.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import { chooseVariable } from "../../../backends/catalog/variable_choice.ts";
import { defineToolCommand, type ToolShell } from "../../runtime/command.ts";
import { type Reading, valueEvent } from "../../runtime/values.ts";
import { FWSH_EFI, type FwshEfiJob, NO_CATALOG } from "../../tools/fwsh_efi.ts";
import { noVariable } from "../../tools/variables.ts";
import { callOf, reportFailedWrite, restartIfAsked } from "./perform.ts";

const USAGE =
  "fwsh.efi [--size VAR=N]... [--check] [--value] [--quiet] [--reboot[=auto]] OPERATION...\nfwsh.efi < FILE";

function carryOut(shell: ToolShell, job: FwshEfiJob): number {
  const { stage, operations } = shell;
  for (const { variable, size } of job.guards) {
    const { length } = chooseVariable(stage, NO_CATALOG, variable).variable.data;
    if (length === size) continue;
    throw new FwshError(`${formatVariable(variable)} is ${hex(length)} bytes, not ${hex(size)}`, {
      status: Status.BadBufferSize,
    });
  }
  const storesNothing = job.directives.has("simulate");
  const absent = job.requests.find(({ address }) => stage.named(address.name).length === 0);
  if (absent) throw noVariable(FWSH_EFI, stage, shell.catalog, absent.address);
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
  name: FWSH_EFI.command,
  group: "tools",
  usage: USAGE,
  summary: "Acts as fwsh's own EFI program.",
  help: "It checks every operation before it writes any.",
  complete: "variables",
  transpile: "keep",
  run(shell, { raw }) {
    const call = callOf(shell, FWSH_EFI, raw, () => shell.takeInput());
    try {
      if (call.refusal) throw call.refusal;
      const { job } = call;
      if (job.showsHelp) return shell.print(`Usage: ${USAGE}\n`);
      if (job.flags.has("--version")) return shell.print(`fwsh.efi ${VERSION}\n`);
      if (job.requests.length + job.guards.length + job.directives.size === 0) {
        throw new FwshError("nothing to do");
      }
      return carryOut(shell, job);
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      shell.print(`# Error: ${error.message}\n`);
      return call.mayWrite ? reportFailedWrite(shell, error, error.status) : error.status;
    }
  },
});
