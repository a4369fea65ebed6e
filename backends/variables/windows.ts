// The running machine's variables, as Windows offers them.
import { hex } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { environmentValue } from "../host/directories.ts";
import { IS_WINDOWS, pathIn } from "../host/files.ts";
import { whileLocked } from "../host/lock.ts";
import {
  enableFirmwarePrivilege,
  getVariable,
  listVariables,
  NtStatus,
  setVariable,
} from "../host/windows_firmware.ts";
import { firmwareRefusal } from "./memory_store.ts";
import { runningIdentity, runningMachineId } from "./running_machine.ts";
import {
  Attribute,
  type Change,
  type MachineIdentity,
  type StoreOptions,
  type Variable,
  type VariableId,
  type VariableStore,
} from "./store.ts";

/** Windows hands on the firmware's refusal as the status of the same meaning. */
const REFUSALS: Readonly<Record<number, Parameters<typeof firmwareRefusal>[1]>> = {
  [NtStatus.MediaWriteProtected]: Status.WriteProtected,
  [NtStatus.AccessDenied]: Status.SecurityViolation,
  [NtStatus.InsufficientResources]: Status.OutOfResources,
  [NtStatus.InsufficientNvramResources]: Status.OutOfResources,
  [NtStatus.InvalidParameter]: Status.InvalidParameter,
};

const BY_STICK = "`save` a script, and boot it from a stick that `fwsh stick` makes.";
/** Microsoft's test for a legacy boot is to ask for a variable that cannot exist. */
const NO_SUCH_VARIABLE = { name: "fwsh", guid: "00000000-0000-0000-0000-000000000000" };
/** A UNICODE_STRING counts its bytes in 16 bits. */
const MAX_NAME_LENGTH = 32766;

export class WindowsStore implements VariableStore {
  readonly kind = "windows";
  readonly label = "windows";
  readonly place = "windows";
  readonly isReal = true;
  readonly runtimeOnly = true;
  readonly caveat =
    "The windows backend has never been run on real Windows, only against a stand-in under Wine. " +
    "It keeps a backup and reads each write back, but a script on a stick is the better tested way.";
  readonly identity: MachineIdentity;
  readonly machineId: string | undefined;
  readonly stateDirectory: string | undefined;

  constructor({ stateDirectory }: StoreOptions = {}) {
    if (!IS_WINDOWS) {
      throw new FwshError("The windows backend needs Windows", {
        status: Status.Unsupported,
        hint: Deno.build.os === "linux" ? "Use --backend host." : `Try changes on a simulator, ${BY_STICK}`,
      });
    }
    enableFirmwarePrivilege();
    refuseUnreachable(getVariable(NO_SUCH_VARIABLE.name, NO_SUCH_VARIABLE.guid).status);
    this.identity = runningIdentity();
    this.machineId = runningMachineId();
    this.stateDirectory = stateDirectory;
  }

  list(): VariableId[] {
    const { status, names } = listVariables();
    if (status !== NtStatus.Success) throw readFailure("list the variables", status);
    return names;
  }

  read({ name, guid }: VariableId): Variable | undefined {
    if (!isName(name)) return undefined;
    const { status, attributes, data } = getVariable(name, guid);
    if (status === NtStatus.VariableNotFound) return undefined;
    if (status !== NtStatus.Success) throw readFailure(`read ${name}`, status);
    return data.length > 0 ? { name, guid, attributes, data } : undefined;
  }

  write(variable: Variable): void {
    this.vet([{ id: variable, before: this.read(variable), after: variable }]);
    store(variable);
  }

  remove(id: VariableId): void {
    const before = this.read(id);
    if (!before) return;
    this.vet([{ id, before, after: undefined }]);
    store({ ...before, data: new Uint8Array() });
  }

  vet(changes: readonly Change[]): void {
    const needed = Attribute.NonVolatile | Attribute.BootService | Attribute.Runtime;
    for (const { id, before, after } of changes) {
      if (!isName(id.name)) throw new FwshError(`Cannot write ${id.name}: Windows cannot pass that name on`);
      if (after?.data.length === 0) {
        throw new FwshError(`Cannot write ${id.name} without data: Windows would delete it`);
      }
      if ((((after ?? before)?.attributes ?? needed) & needed) !== needed) {
        throw new FwshError(`Cannot write ${id.name}: Windows writes only non-volatile runtime variables`, {
          status: Status.WriteProtected,
          hint: before
            ? `To change it in the UEFI Shell, ${BY_STICK}`
            : "Give it those attributes (-nv -bs -rt).",
        });
      }
    }
  }

  /** The lock is the machine's, so that it also shuts out another account's fwsh. */
  exclusively<T>(work: () => T): T {
    const folder = environmentValue("ProgramData") ?? "C:\\ProgramData";
    return whileLocked(folder, pathIn(folder, "fwsh.lock"), work);
  }
}

/** The firmware would end a name at a NUL, and so reach another variable. */
function isName(name: string): boolean {
  return name !== "" && name.length <= MAX_NAME_LENGTH && !name.includes("\0");
}

function store(variable: Variable): void {
  const status = setVariable(variable.name, variable.guid, variable.attributes, variable.data);
  if (status === NtStatus.Success) return;
  refuseUnreachable(status);
  if (status in REFUSALS) throw firmwareRefusal(variable, REFUSALS[status]);
  throw new FwshError(`Cannot write ${variable.name}: Windows answered with status ${hex(status)}`, {
    status: Status.DeviceError,
    hint: `Some firmware answers so for a locked variable. To try the UEFI Shell, ${BY_STICK}`,
  });
}

function readFailure(action: string, status: number): FwshError {
  refuseUnreachable(status);
  return new FwshError(`Cannot ${action}: Windows answered with status ${hex(status)}`, {
    status: Status.DeviceError,
    hint: "To read the variables without Windows, boot a stick that `fwsh stick --capture` makes.",
  });
}

function refuseUnreachable(status: number): void {
  if (status === NtStatus.NotImplemented) {
    throw new FwshError("This system was not booted by UEFI: Windows offers no firmware variables", {
      status: Status.Unsupported,
      // Switching the firmware to UEFI mode would leave such an installation unbootable, so that is not advised.
      hint: `msinfo32 shows the BIOS Mode. If it is Legacy, try changes on a simulator, ${BY_STICK}`,
    });
  }
  if (status === NtStatus.PrivilegeNotHeld) {
    throw new FwshError("Only an administrator may read or change firmware variables", {
      status: Status.AccessDenied,
      hint: 'Right-click Terminal or PowerShell, choose "Run as administrator", and run fwsh there.',
    });
  }
}
