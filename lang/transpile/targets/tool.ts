import { FwshError, type Span, Status } from "../../../backends/common/errors.ts";
import type { Field } from "../../../backends/common/field.ts";
import { remark } from "../nsh.ts";
import type { Access, FixedAccess, Output, UsedVariable } from "../program.ts";

/** What a target needs to know of the script that it writes. */
export interface Style {
  /** The program's file name. */
  readonly file: string;
  /** A loop letter that is free everywhere. */
  readonly letter: string;
  /** Writes a value even if it is already set. */
  readonly forces: boolean;
}

/** How one EFI program reads and writes values. Lines that it gives for the source end it by `exit /b` on failure. */
export interface Tool {
  readonly file: string;
  /** For the header. */
  readonly needs: string;
  /** Its versions number some variables of one name differently. */
  readonly hasRivalOrders: boolean;
  /** Throws if it cannot make an access. */
  vet(access: Access, output?: Output): void;
  /** The arguments of as few calls as will succeed only if it can reach the last byte of each variable. */
  probe(variables: readonly UsedVariable[]): string[];
  /** Makes the accesses in as few calls as it can, and reads back what it wrote. */
  access(accesses: readonly Access[], redirect: () => string): string[];
  /** Leaves a value, as a number, in the shell variable `into`. */
  read(access: Access, into: string): string[];
  /** Where that is shorter than `read`: leaves a line that orders, as text, as the value does against `number`. */
  readAsText?(access: FixedAccess, number: bigint): { lines: string[]; wanted: string };
  /** Saves values in a new file. `check` follows each call. fwsh.efi, which keeps its own backup, has none. */
  dump?(values: readonly FixedPlace[], file: string, check: readonly string[]): string[];
  /** Writes back the values that `dump` saved. */
  restore?(values: readonly FixedPlace[], file: string): string[];
}

/** A place in a variable that is known beforehand. */
export type FixedPlace = Field & { readonly variable: UsedVariable };

/** A read of the last byte that a variable must have. */
export function lastByteOf(variable: UsedVariable): FixedPlace {
  const length = variable.isWritten && variable.size || variable.reach;
  return { variable, offset: Math.max(0, length - 1), size: 1 };
}

/** Sends what several calls print to one file. */
export function intoFile(commands: readonly string[], file: string, check: readonly string[] = []): string[] {
  return commands.flatMap((command, index) => [`${command} ${index === 0 ? ">" : ">>"} ${file}`, ...check]);
}

/** Something that this target cannot do, though another can. */
export function cannot(message: string, span: Span, other = "fwsh.efi"): FwshError {
  return new FwshError(message, { status: Status.Unsupported, span, hint: `--target ${other} can.` });
}

export function remarksOf(accesses: readonly Access[]): string[] {
  return accesses.flatMap(({ remarks }) => remarks.map(remark));
}
