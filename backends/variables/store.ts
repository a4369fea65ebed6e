import { count } from "../common/text.ts";
import type { FirmwareAttribute } from "./attributes/attribute.ts";

/** A variable is a name and a GUID. */
export interface VariableId {
  /** Exact and case-sensitive. */
  readonly name: string;
  /** In lower case. */
  readonly guid: string;
}

/** A variable and its content. `data` is never changed in place. */
export interface Variable extends VariableId {
  /** The UEFI attribute bits: non-volatile 1, boot service 2, runtime 4. */
  readonly attributes: number;
  /** At least one byte. */
  readonly data: Uint8Array;
}

/** UEFI 2.10, 8.2: variable attributes. */
export const Attribute = {
  NonVolatile: 0x01,
  BootService: 0x02,
  Runtime: 0x04,
  HardwareError: 0x08,
  Authenticated: 0x10,
  TimeAuthenticated: 0x20,
  Append: 0x40,
  EnhancedAuthenticated: 0x80,
} as const;

/** What a variable has that outlasts a reboot and that an operating system sees. */
export const USUAL_ATTRIBUTES = Attribute.NonVolatile | Attribute.BootService | Attribute.Runtime;

/** What SMBIOS says of a machine. */
export interface MachineIdentity {
  /** Type 2's product name. */
  readonly board?: string;
  /** Type 0's BIOS version. */
  readonly biosVersion?: string;
}

/** Where variables live. Every method fails by throwing a `FwshError`. */
export interface VariableStore {
  /** For the prompt: `sim`, `efivarfs` or `ovmf`. */
  readonly kind: string;
  /** The backend as `--backend` spells it. */
  readonly label: string;
  /** False for a simulator. A real store needs `--write` and a backup. */
  readonly isReal: boolean;
  /** True if these are the variables of the machine that fwsh runs on, so that its disks are that machine's. */
  readonly isHost?: boolean;
  /** True if boot-only variables are hidden, so that an index here may differ from the shell's. */
  readonly runtimeOnly?: boolean;
  /** True for a copy of a machine that is only read, so that every commit to it is refused. */
  readonly isReadOnly?: boolean;
  /** True if this is the demo machine or was copied from it. */
  readonly isDemo?: boolean;
  /** The machine that the variables came from, where that is known. */
  readonly identity?: MachineIdentity;
  /** Names this backend for good, whatever the current folder. Commits are filed under it. */
  readonly place?: string;
  /** Tells apart machines that share a `place` and a home folder, as on a rescue stick. */
  readonly machineId?: string;
  /** Where its backups and history go, if not in the user's state folder. */
  readonly stateDirectory?: string;
  /** The settings that a vendor's driver offers by name. `list` and `read` give each under its `attributeId`. */
  readonly firmwareAttributes?: readonly FirmwareAttribute[];
  /** Whether such a setting has been changed, and the machine has not restarted since. */
  readonly isRebootPending?: boolean;
  /** What the user must be told before the first write. */
  readonly caveat?: string;
  /** Every variable, oldest first. */
  list(): VariableId[];
  /** The stored variable as it is now, or undefined if there is none. */
  read(id: VariableId): Variable | undefined;
  /** Creates or replaces one whole variable. */
  write(variable: Variable): void;
  /** Deletes a variable. */
  remove(id: VariableId): void;
  /** Stores all the changes or none, where the store can. A commit prefers it to `write` and `remove`. */
  writeTogether?(changes: readonly Change[]): void;
  /** Throws if the store is sure to refuse these changes, so that none is begun. */
  vet?(changes: readonly Change[]): void;
  /** Gets what a commit of these changes needs from a person, before anything is locked or written. */
  prepare?(changes: readonly Change[]): Promise<void>;
  /** Runs a commit's reads and writes with other processes shut out. */
  exclusively?<T>(work: () => T): T;
}

/** A variable before and after. An absent side means that it is created or deleted. */
export interface Change {
  /** The variable. */
  readonly id: VariableId;
  /** As it was read. */
  readonly before: Variable | undefined;
  /** As it is to be. */
  readonly after: Variable | undefined;
  /** The bit fields and values of several bytes that were written. Another writer's bytes are never mixed into one. */
  readonly values?: WrittenValue;
}

/** Some bytes of a variable. */
export interface ByteRange {
  /** The first. */
  readonly offset: number;
  /** How many. */
  readonly size: number;
}

/** Some bits of a variable. */
export interface BitRange extends ByteRange {
  /** For each of the bytes, the bits that are meant; all of them if left out. */
  readonly mask?: Uint8Array;
}

/** One link of a list, so that checkpoints share what they have in common. */
export interface WrittenValue extends BitRange {
  /** The value written before this one. */
  readonly earlier?: WrittenValue;
}

/** `Name-guid`: a map key, efivarfs's file name, and how an operation names one variable of several. */
export function keyOf(id: VariableId): string {
  return `${id.name}-${id.guid}`;
}

/** A machine's variables as some file holds them. */
export interface MachineCopy {
  /** What kind of file it is, such as `flash dump`. */
  readonly form: string;
  readonly variables: readonly Variable[];
}

/** What a new simulator starts with. */
export interface Seed {
  /** Called only if there is a simulator to fill. */
  variables(): Variable[] | Promise<Variable[]>;
  /** Reads a file in place of the built-in readers, which know no flash dump. Undefined if there is no file. */
  readCopy?(path: string): Promise<MachineCopy | undefined>;
  /** Whether these are the demo machine's. */
  isDemo: boolean;
}

/** What every backend may be told. */
export interface StoreOptions {
  /** Where backups and history go; by default `$XDG_STATE_HOME/fwsh` or the platform's equivalent. */
  stateDirectory?: string;
  /** Asked at each commit to `firmware-attributes` while the BIOS has an administrator password. */
  biosPassword?: () => string | undefined | Promise<string | undefined>;
}

/**
 * A firmware attribute is staged and committed as a variable is. It has no GUID, and its content is its text and a
 * line end. Nothing shows that content as bytes, and no address reaches it.
 */
export function attributeId(name: string): VariableId {
  return { name, guid: "" };
}

export function isAttribute({ guid }: VariableId): boolean {
  return guid === "";
}

export function textAsAttribute(name: string, text: string): Variable {
  return { ...attributeId(name), attributes: 0, data: new TextEncoder().encode(`${text}\n`) };
}

export function attributeText({ data }: Variable): string {
  return new TextDecoder().decode(data.subarray(0, -1));
}

/** `2 variables`, `1 setting`, or `1 setting and 2 variables`. */
export function countOf(ids: readonly VariableId[]): string {
  const settings = ids.filter(isAttribute).length, variables = count(ids.length - settings, "variable");
  return settings === 0
    ? variables
    : count(settings, "setting") + (settings < ids.length ? ` and ${variables}` : "");
}
