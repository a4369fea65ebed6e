// Acts as efi/main.c does; docs/fwsh-efi.md is the contract of both.
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { VERSION } from "../../../backends/common/version.ts";
import { defineToolCommand, type ToolShell } from "../../runtime/command.ts";
import { actionIn, FWSH_EFI, type FwshEfiJob, RUN_ACTIONS } from "../../tools/fwsh_efi.ts";
import { EfiMachine } from "./efi_machine.ts";
import { continueRun } from "./efi_run.ts";
import { callOf, reportFailedWrite, restartIfAsked } from "./perform.ts";

const USAGE = [
  "fwsh.efi [--size VAR=N]... [--check] [--value] [--quiet] [--reboot[=auto]] OPERATION...",
  "fwsh.efi < FILE",
  "fwsh.efi --undo NAME | --stock",
].join("\n");

/** The owner, in the backup, of what is changed by name. */
const BY_NAME = "by-name";

/** Reads and writes. True if that changes a variable. */
function apply(shell: ToolShell, job: FwshEfiJob): boolean {
  const machine = new EfiMachine(shell), steps = machine.resolve(job), into = job.flags.get("--into");
  const asksNothing = steps.length + job.guards.length + job.ordered.length + job.directives.size === 0 &&
    !job.flags.has("--board") && !job.flags.has("--bios");
  if (asksNothing || into && steps.length === 0) throw new FwshError("nothing to do");
  const writesByName = steps.some(({ setting, value }) => setting && value !== undefined);
  const outcome = machine.apply(job, steps, (found) => writesByName && machine.save(found, BY_NAME, true));
  if (!into) machine.report(job, outcome);
  else if (!shell.environment.set(into, hex(outcome.readings.at(-1)!.value, 1), true)) {
    throw new FwshError(`the shell cannot set ${into}`);
  }
  return outcome.originals.length > 0;
}

function undo(shell: ToolShell, job: FwshEfiJob): boolean {
  try {
    const hasChanged = new EfiMachine(shell).undo(job, job.flags.get("--undo"));
    if (!job.flags.has("--check")) {
      shell.print("The old values are stored. The firmware reads them at the next boot.\n");
    }
    return hasChanged;
  } catch (error) {
    if (error instanceof FwshError) error.message += ". Nothing was changed.";
    throw error;
  }
}

function carryOut(shell: ToolShell, job: FwshEfiJob): number {
  const hasChanged = job.action ? undo(shell, job) : apply(shell, job);
  if (!job.directives.has("simulate")) restartIfAsked(shell, job.directives, hasChanged);
  return job.flags.has("--check") && hasChanged ? Status.NotEqual : Status.Success;
}

export const fwshEfi = defineToolCommand({
  name: FWSH_EFI.command,
  group: "tools",
  usage: USAGE,
  summary: "Acts as fwsh's own EFI program.",
  help: "It checks every operation before it writes any. Its menu and its capture need the real machine.",
  complete: "variables",
  transpile: "keep",
  run(shell, { raw }) {
    const call = callOf(shell, FWSH_EFI, raw, () => shell.takeInput()), action = actionIn(raw) ?? "";
    const fail = (error: FwshError) => {
      shell.print(`# Error: ${error.message}\n`);
      const losesWrite = call.mayWrite || action === "--end";
      return losesWrite ? reportFailedWrite(shell, error, error.status) : error.status;
    };
    if (!call.refusal && call.job.showsHelp) return shell.print(`Usage: ${USAGE}\n`);
    if (!call.refusal && call.job.flags.has("--version")) return shell.print(`fwsh.efi ${VERSION}\n`);
    if (RUN_ACTIONS.includes(action)) return continueRun(shell, action, call, fail);
    if (call.refusal) return fail(call.refusal);
    if (action && action !== "--undo" && action !== "--stock") return shell.notRun(FWSH_EFI.command, raw);
    try {
      return carryOut(shell, call.job);
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      return fail(error);
    }
  },
});
