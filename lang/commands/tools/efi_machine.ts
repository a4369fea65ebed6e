// What one call of fwsh.efi does to the variables and the backup, as efi/steps.c, store.c and undo.c do it.
import { chooseVariable } from "../../../backends/catalog/variable_choice.ts";
import {
  formatAddress,
  formatValue,
  formatVariable,
  type VariableName,
} from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { readField } from "../../../backends/common/field.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import { keyOf, type MachineIdentity, type Variable } from "../../../backends/variables/store.ts";
import type { ToolShell } from "../../runtime/command.ts";
import { findFile } from "../../runtime/path_search.ts";
import { type Reading, valueEvent } from "../../runtime/values.ts";
import {
  decodeNames,
  inStickWords,
  NAMES_FILE,
  settingNamed,
  type StickNames,
  type StickSetting,
  valueOfWord,
} from "../../tools/efi_names.ts";
import { FWSH_EFI, type FwshEfiJob, NO_CATALOG } from "../../tools/fwsh_efi.ts";
import type { Request } from "../../tools/requests.ts";
import { SETUP_VAR } from "../../tools/setup_var.ts";
import { noVariable, twinsFor } from "../../tools/variables.ts";
import { EfiBackup, type Saved } from "./efi_backup.ts";

type Step = Request & { readonly setting?: StickSetting };

/** What a call's steps did. */
export interface Outcome {
  readonly steps: readonly Step[];
  readonly readings: readonly Reading[];
  /** The variables that changed, as they were. */
  readonly originals: readonly Variable[];
}

/** The folder of the program, where it keeps its files. If it is not on a volume, a generated script's own. */
function homeOf(shell: ToolShell): string {
  const found = findFile(shell, FWSH_EFI.program!.file),
    [first] = (shell.environment.get("path") ?? "").split(";");
  const folder = found ? `${found}\\..` : first.endsWith("\\..") ? first : ".";
  return (shell.volumes.resolve(folder) ?? shell.volumes.cwd).replace(/\\$/, "");
}

export class EfiMachine {
  readonly #shell: ToolShell;
  #names: StickNames | undefined;

  constructor(shell: ToolShell) {
    this.#shell = shell;
  }

  /** A simulator that does not say which machine it is stands for any. */
  #refuseOtherMachine(wanted: MachineIdentity): void {
    const { identity, isDemo } = this.#shell.stage.store;
    for (const [field, what] of [["biosVersion", "BIOS version"], ["board", "board"]] as const) {
      const [own, other] = [wanted[field]?.trim(), isDemo ? undefined : identity?.[field]?.trim()];
      if (!own || !other || own === other) continue;
      throw new FwshError(`this is for the ${what} ${own}, and this machine has another: ${other}`, {
        status: Status.IncompatibleVersion,
      });
    }
  }

  #variable(wanted: VariableName): Variable {
    const { stage, catalog } = this.#shell;
    if (stage.named(wanted.name).length === 0) throw noVariable(FWSH_EFI, stage, catalog, wanted);
    return chooseVariable(stage, NO_CATALOG, wanted).variable;
  }

  #refuseOtherSize(variable: VariableName, size: number): void {
    const { length } = this.#variable(variable).data;
    if (length === size) return;
    throw new FwshError(`${formatVariable(variable)} is ${hex(length)} bytes, not ${hex(size)}`, {
      status: Status.BadBufferSize,
    });
  }

  #refuseRivalOrders(name: string): void {
    const { stage } = this.#shell;
    if (twinsFor(SETUP_VAR, stage, name).every(({ guid }, index) => guid === stage.named(name)[index].guid)) {
      return;
    }
    throw new FwshError(`Versions of setup_var.efi number the variables named ${name} differently here`, {
      hint: "Name the variable by its GUID.",
    });
  }

  #settingOf(name: string): StickSetting {
    const { volumes } = this.#shell, path = `${homeOf(this.#shell)}\\${NAMES_FILE.replace("/", "\\")}`;
    if (!this.#names && !volumes.stat(path)) {
      throw new FwshError(`the name ${name} is not defined`, {
        status: Status.NotFound,
        hint: `Put ${name}:=Variable:0x10 before it, or run it on a stick that was made with --catalog.`,
      });
    }
    this.#names ??= decodeNames(volumes.read(path));
    this.#refuseOtherMachine(this.#names.identity);
    return settingNamed(this.#names, name);
  }

  /** A job's steps, with its names looked up. */
  resolve(job: FwshEfiJob): Step[] {
    return job.steps.map((step) => {
      if ("address" in step) return step;
      const setting = this.#settingOf(step.name);
      return {
        address: setting.address,
        setting,
        value: step.word === undefined ? undefined : valueOfWord(setting, step.word),
      };
    });
  }

  /** Checks the machine and makes the steps: all or none. `save` gets the old values first, and may throw. */
  apply(job: FwshEfiJob, steps: readonly Step[], save?: (found: Saved[]) => void): Outcome {
    const { stage, operations } = this.#shell, { flags, guards, ordered, directives } = job;
    this.#refuseOtherMachine({ board: flags.get("--board"), biosVersion: flags.get("--bios") });
    for (const { variable, size } of guards) this.#refuseOtherSize(variable, size);
    for (const name of ordered) this.#refuseRivalOrders(name);
    for (const { setting } of steps) {
      if (setting?.variableSize) this.#refuseOtherSize(setting.address, setting.variableSize);
    }
    const before = steps.map(({ address }) => this.#variable(address));
    const start = stage.checkpoint(), readings: Reading[] = [];
    return operations.transaction(readings, () => {
      for (const { address, value } of steps) {
        const located = operations.locate({ address });
        readings.push(value === undefined ? operations.read(located) : operations.write(located, value));
      }
      const named = new Map(before.map((variable) => [keyOf(variable), variable]));
      const originals = [...named.values()].filter((variable) =>
        !sameContent(variable, stage.read(variable))
      );
      const found = steps.flatMap(({ address, value }, index): Saved[] => {
        const { name, guid, data } = before[index];
        if (value === undefined) return [];
        const [old, written] = [data, stage.read({ name, guid })!.data].map((bytes) =>
          readField(bytes, address)
        );
        return [{
          address: { ...address, name, guid, index: undefined },
          old,
          written,
          variableSize: data.length,
        }];
      });
      if (directives.has("simulate")) stage.rollBack(start);
      else if (found.length > 0) save?.(found);
      return { steps, readings, originals };
    });
  }

  report({ flags }: FwshEfiJob, { steps, readings }: Outcome): void {
    if (flags.has("--quiet")) return;
    readings.forEach((reading, index) => {
      const { address, setting } = steps[index], number = formatValue(reading.value, address.size);
      const text = flags.has("--value")
        ? number
        : setting
        ? namedResult(setting, reading)
        : `${formatAddress(address)}=${number}`;
      this.#shell.emit({ ...valueEvent(reading), text });
    });
  }

  /** This machine's backup, with those of format 1 taken in. */
  backup(): EfiBackup {
    const { volumes, stage } = this.#shell;
    const backup = new EfiBackup(volumes, homeOf(this.#shell), stage.store.identity ?? {});
    backup.takeInOldBackups((address) => this.#variable(address));
    return backup;
  }

  /** Saves old values as a run of `owner`. True if the backup has new rows. */
  save(found: readonly Saved[], owner: string, isNewRun: boolean): boolean {
    const backup = this.backup(), hasAdded = backup.add(found, owner, isNewRun);
    backup.save();
    return hasAdded;
  }

  /** Stages a variable as it was. One without bytes is deleted. */
  putBack(original: Variable): boolean {
    const shell = this.#shell,
      now = shell.stage.read(original),
      wanted = original.data.length > 0 ? original : undefined;
    if (sameContent(now, wanted)) return false;
    if (now && wanted && now.attributes !== wanted.attributes) shell.setVariable(original);
    shell.setVariable(original, wanted);
    return true;
  }

  /** Puts back what a script first found, or without a name what any did. True if that changes something. */
  undo(job: FwshEfiJob, name: string | undefined): boolean {
    const { stage } = this.#shell, backup = this.backup(), chosen = backup.toPutBack(name);
    if (chosen.length === 0) {
      const message = `There is no backup of this machine and BIOS version: ${name ?? "nothing"} has ${
        name ? "not " : ""
      }run here`;
      throw new FwshError(message, { status: Status.NotFound });
    }
    const start = stage.checkpoint();
    const values = chosen.filter((saved) => "address" in saved),
      wholes = chosen.filter((saved) => "variable" in saved);
    try {
      const hasReplaced = wholes.filter(({ variable }) => this.putBack(variable)).length > 0;
      const guards = [
        ...job.guards,
        ...values.map(({ address, variableSize }) => ({ variable: address, size: variableSize })),
      ];
      const steps = values.map(({ address, old }) => ({ address, value: old }));
      const { originals } = this.apply({ ...job, guards }, steps, (found) => backup.add(found, "", true));
      if (job.directives.has("simulate")) stage.rollBack(start);
      else quietly(() => backup.save());
      return hasReplaced || originals.length > 0;
    } catch (error) {
      stage.rollBack(start);
      throw error;
    }
  }
}

/** For a row of the backup that only the menu needs, and that a full or read-only stick may lack. */
export function quietly(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
}

function namedResult(setting: StickSetting, { value, old }: Reading): string {
  const history = old === undefined
    ? ""
    : old === value
    ? " (unchanged)"
    : ` (was ${inStickWords(setting, old)})`;
  return `${setting.prompt}: ${inStickWords(setting, value)}${history}`;
}
