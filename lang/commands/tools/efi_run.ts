// A script's run in fwsh.efi, from --begin to --end or --abort, as efi/run.c has it.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import { keyOf, type Variable } from "../../../backends/variables/store.ts";
import type { ToolShell } from "../../runtime/command.ts";
import type { ToolCall } from "../../tools/call.ts";
import { FWSH_EFI, type FwshEfiJob } from "../../tools/fwsh_efi.ts";
import type { Saved } from "./efi_backup.ts";
import { EfiMachine, quietly } from "./efi_machine.ts";
import { restartIfAsked } from "./perform.ts";

class Run {
  /** Its first failure. */
  status: number = Status.Success;
  readonly #held: string[] = [];
  readonly #originals = new Map<string, Variable>();
  #isInBackup = false;

  constructor(private owner: string) {}

  carryOut(shell: ToolShell, job: FwshEfiJob, words: readonly string[]): void {
    const machine = new EfiMachine(shell);
    if (job.action === "--begin") this.#begin(shell, machine, job);
    else if (job.action === "--store") this.#store(machine, job);
    else if (job.action === "--stage") {
      machine.resolve(job);
      this.#held.push(...words.filter((word) => word !== "--stage"));
    } else if (job.action === "--end") {
      const whole = FWSH_EFI.read([...words, ...this.#held]);
      this.#store(machine, whole);
      const hasChanged = this.#originals.values().some((original) =>
        !sameContent(shell.stage.read(original), original.data.length > 0 ? original : undefined)
      );
      if (!whole.directives.has("simulate")) restartIfAsked(shell, whole.directives, hasChanged);
    }
  }

  #begin(shell: ToolShell, machine: EfiMachine, job: FwshEfiJob): void {
    const steps = machine.resolve(job);
    if (steps.some(({ value }) => value !== undefined)) {
      throw new FwshError("--begin only checks, and takes no write");
    }
    try {
      machine.apply(job, steps);
    } catch (error) {
      const advice = job.flags.has("--demo")
        ? "This script is for the demo machine only."
        : "Is this the right machine and BIOS?";
      if (error instanceof FwshError) error.message += `\n${advice}`;
      throw error;
    }
    const kept = job.kept.map((id) =>
      shell.stage.read(id) ?? { ...id, attributes: 0, data: new Uint8Array() }
    );
    for (const variable of kept) this.#originals.getOrInsert(keyOf(variable), variable);
    if (kept.length > 0) this.#save(machine, kept.map((variable) => ({ variable })));
  }

  #save(machine: EfiMachine, found: readonly Saved[]): void {
    if (machine.save(found, this.owner, !this.#isInBackup)) this.#isInBackup = true;
  }

  #store(machine: EfiMachine, job: FwshEfiJob): void {
    const outcome = machine.apply(job, machine.resolve(job), (found) => this.#save(machine, found));
    for (const variable of outcome.originals) this.#originals.getOrInsert(keyOf(variable), variable);
    machine.report(job, outcome);
  }

  putBack(shell: ToolShell): void {
    const machine = new EfiMachine(shell);
    const hasPutBack =
      [...this.#originals.values()].filter((original) => machine.putBack(original)).length > 0;
    if (this.#isInBackup) {
      quietly(() => {
        const backup = machine.backup();
        backup.noteFailure();
        backup.save();
      });
    }
    shell.print(
      hasPutBack ? "The script stopped. Every variable is as it was before.\n" : "Nothing was changed.\n",
    );
  }
}

/** The real program keeps a run in the machine's memory. */
const openRuns = new WeakMap<ToolShell["environment"], Run>();

/** Carries out one call of a run, and returns its status. `fail` reports an error, and gives its status. */
export function continueRun(
  shell: ToolShell,
  action: string,
  call: ToolCall<FwshEfiJob>,
  fail: (error: FwshError) => number,
): number {
  if (action === "--begin") {
    openRuns.set(shell.environment, new Run(call.refusal ? "" : call.job.flags.get(action)!));
  }
  const run = openRuns.get(shell.environment);
  if (!run) return fail(new FwshError("no run is open; --begin comes first", { status: Status.NotStarted }));
  try {
    if (!run.status && call.refusal) throw call.refusal;
    if (!run.status && !call.refusal) run.carryOut(shell, call.job, call.words);
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    run.status = fail(error);
  }
  if (action !== "--end" && action !== "--abort") return run.status;
  openRuns.delete(shell.environment);
  if (run.status || action === "--abort") run.putBack(shell);
  return run.status;
}
