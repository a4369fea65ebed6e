import { FwshError, Status } from "../common/errors.ts";
import type { FirmwareAttribute } from "./attributes/attribute.ts";
import { keyOf, type MachineIdentity, type Variable, type VariableId, type VariableStore } from "./store.ts";

/** The ways in which a simulator can misbehave as firmware does. Counts start again when it is opened. */
export interface Faults {
  /** Variables that refuse every write, each as `Name` or `Name-GUID`. */
  readonly locked?: readonly string[];
  /** Room left in the store. As under an OS, every write uses a new record and none is won back. */
  readonly freeBytes?: number;
  /** This write, counted from 1, fails with a device error. */
  readonly failOnWrite?: number;
  /** This write, counted from 1, reports success and stores nothing. */
  readonly dropWrite?: number;
}

/** What a simulator knows besides its variables. */
export interface MemoryStoreOptions {
  /** It is the demo machine, or a copy of it. */
  readonly isDemo?: boolean;
  /** It was copied from Linux, which hides boot-only variables. */
  readonly runtimeOnly?: boolean;
  /** The machine that it stands for. */
  readonly identity?: MachineIdentity;
  /** The settings that its vendor's driver offers by name. Their values are among the variables. */
  readonly firmwareAttributes?: readonly FirmwareAttribute[];
  /** How it misbehaves. */
  readonly faults?: Faults;
}

/** Whether a store is the simulator that has no file, and so stands for no machine of the user's. */
export function isBuiltInSimulator(store: VariableStore): boolean {
  return store instanceof MemoryStore && !store.isReal;
}

/** A simulated machine that lasts as long as the process. */
export class MemoryStore implements VariableStore {
  /** For the prompt. */
  readonly kind: string = "sim";
  /** As `--backend` spells it. */
  readonly label: string = "sim";
  /** It needs no `--write` and no backup. */
  readonly isReal: boolean = false;
  /** It is the demo machine, or a copy of it. */
  readonly isDemo: boolean;
  /** It was copied from Linux. */
  readonly runtimeOnly: boolean;
  /** The machine that it stands for. */
  readonly identity: MachineIdentity | undefined;
  /** The settings that its vendor's driver offers by name. */
  readonly firmwareAttributes: readonly FirmwareAttribute[] | undefined;
  /** How it misbehaves, if it does. */
  readonly faults: Faults | undefined;
  #variables = new Map<string, Variable>();
  #injector: FaultInjector;

  /** Makes a machine that holds these variables. */
  constructor(variables: Iterable<Variable> = [], options: MemoryStoreOptions = {}) {
    for (const variable of variables) this.#variables.set(keyOf(variable), variable);
    this.isDemo = options.isDemo ?? false;
    this.runtimeOnly = options.runtimeOnly ?? false;
    this.identity = options.identity;
    this.firmwareAttributes = options.firmwareAttributes;
    this.faults = options.faults;
    this.#injector = new FaultInjector(options.faults);
  }

  /** Every variable, oldest write first. */
  list(): VariableId[] {
    return Array.from(this.#variables.values(), ({ name, guid }) => ({ name, guid }));
  }

  /** One variable, or undefined if there is none. */
  read(id: VariableId): Variable | undefined {
    return this.#variables.get(keyOf(id));
  }

  /** Creates or replaces a variable. */
  write(variable: Variable): void {
    if (!this.#injector.lets(variable, variable)) return;
    this.#variables.delete(keyOf(variable));
    this.#variables.set(keyOf(variable), variable);
  }

  /** Deletes a variable. */
  remove(id: VariableId): void {
    if (this.#injector.lets(id, undefined)) this.#variables.delete(keyOf(id));
  }
}

/** Counts a simulator's writes and fails those that its faults name. */
export class FaultInjector {
  #faults: Faults;
  #writes = 0;
  #usedBytes = 0;

  constructor(faults: Faults = {}) {
    this.#faults = faults;
  }

  /** Throws if the write fails; false if it is to be lost in silence. */
  lets(id: VariableId, after: Variable | undefined): boolean {
    const { locked = [], freeBytes = Infinity, failOnWrite, dropWrite } = this.#faults;
    const size = after ? recordSize(after) : 0;
    if (++this.#writes === failOnWrite) throw firmwareRefusal(id, Status.DeviceError);
    const isNamed = (word: string) =>
      word === id.name || word.slice(0, -36) + word.slice(-36).toLowerCase() === keyOf(id);
    if (locked.some(isNamed)) throw firmwareRefusal(id, Status.WriteProtected);
    if (this.#usedBytes + size > freeBytes) throw firmwareRefusal(id, Status.OutOfResources);
    this.#usedBytes += size;
    return this.#writes !== dropWrite;
  }
}

/** The flash that one write of a variable takes in an EDK2 store with 60-byte headers. */
export function recordSize(variable: Variable): number {
  return 60 + 2 * (variable.name.length + 1) + variable.data.length + 3 & ~3;
}

const LOCKED = "Retrying will not help. Some firmware locks a variable only once an OS starts: " +
  "write a script with `save FILE` and run it in the UEFI Shell.";

const REFUSALS = {
  [Status.WriteProtected]: ["it is locked by the firmware (WRITE_PROTECTED)", LOCKED],
  [Status.SecurityViolation]: ["it is locked by the firmware (SECURITY_VIOLATION)", LOCKED],
  [Status.OutOfResources]: [
    "the variable store is full (OUT_OF_RESOURCES)",
    "Reboot, so that the firmware frees the space of old writes, and try again.",
  ],
  [Status.DeviceError]: ["the firmware reported a fault (DEVICE_ERROR)", "Reboot before trying again."],
  [Status.InvalidParameter]: [
    "the firmware rejected its attributes, size or content (INVALID_PARAMETER)",
    "Retrying will not help. Some firmware also answers so for a locked variable.",
  ],
} as const;

/** A failed `SetVariable`, in the same words from a simulator as from a machine. */
export function firmwareRefusal(id: VariableId, status: keyof typeof REFUSALS, cause?: unknown): FwshError {
  const [reason, hint] = REFUSALS[status];
  return new FwshError(`Cannot write ${id.name}: ${reason}`, { status, hint, cause });
}
