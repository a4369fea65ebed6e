// A script with its names resolved, ready for any target: shell lines, and accesses that a target spells.
import { type Address, formatField, formatValue, formatVariable } from "../../backends/common/address.ts";
import type { Span } from "../../backends/common/errors.ts";
import type { Field } from "../../backends/common/field.ts";

/** A firmware variable that the script uses, and what must be true of it before the first write. */
export interface UsedVariable {
  /** As the firmware has it. */
  readonly name: string;
  readonly guid?: string;
  /** Only where no GUID is known. */
  readonly index?: number;
  /** In bytes, where the catalog says. */
  readonly size?: number;
  /** Others may have its name, so the name alone is not enough. */
  readonly mayHaveTwins: boolean;
  /** The name comes from an argument, and `name` is the shell variable that holds it. */
  readonly isDynamic: boolean;
  /** Unique among the script's variables whatever the case, and fit for a file's or shell variable's name. */
  readonly key: string;
  /** Where it is first used. */
  readonly span: Span;
  /** How many bytes it must have; 0 if no operation uses it. */
  reach: number;
  isWritten: boolean;
  /** The places that are written. Undefined if they are not all known, so that it is saved whole. */
  places: Map<string, Field> | undefined;
  /** The script may create, resize or delete it, so nothing can be asked of it beforehand. */
  isReshaped: boolean;
  /** Its index is an ID that was given to setup_var.efi, whose versions may number variables differently. */
  hasRivalIndex?: boolean;
}

/** One read or write. A string in place of a number is shell text that gives it, already checked. */
export interface Access {
  readonly variable: UsedVariable;
  readonly offset: number | string;
  readonly size: number;
  readonly bits?: Address["bits"];
  readonly value?: bigint | string;
  /** The lines to stand above it, without their `#`. */
  readonly remarks: readonly string[];
  /** Its setting and value in words, or the source's own remark. */
  readonly meaning?: string;
  readonly span: Span;
}

/** An access without its place in the source. */
export type Bare = Omit<Access, "remarks" | "span">;

/** An access that is wholly known before the script runs. */
export type FixedAccess = Access & { readonly offset: number; readonly value?: bigint };

export function isFixed(access: Access): access is FixedAccess {
  return typeof access.offset === "number" && typeof access.value !== "string" && !access.variable.isDynamic;
}

/** Where a line of operations sends its output. */
export interface Output {
  /** From the first operator to the end of the line. */
  readonly text: string;
  /** Nothing, a file, or a variable whose reader depends on the exact text. */
  readonly kind: "discarded" | "file" | "captured";
}

export interface Comparison {
  readonly kind: "if";
  readonly access: Access;
  readonly isNegated: boolean;
  readonly operator: string;
  readonly number: bigint;
  /** What ends the line. */
  readonly remark: string;
}

export type Step =
  | string
  | { readonly kind: "access"; readonly accesses: Access[]; readonly output?: Output }
  /** Leaves a value, as a number, in the shell variable `into`. */
  | { readonly kind: "read"; readonly access: Access; readonly into: string }
  /** Opens an `if` that compares a value with a number. */
  | Comparison
  /** Saves a variable whose name has only now become known. */
  | { readonly kind: "save"; readonly access: Access };

export interface Program {
  /** Tells this script's calls of itself from anybody else's. */
  readonly id: string;
  /** The source first, then each script that it calls. */
  readonly parts: Step[][];
  readonly variables: UsedVariable[];
  /** What each of `%1` to `%9` is used for, where that is plain. */
  readonly arguments: Map<number, string | undefined>;
  /** The loop letters that the source never uses. */
  readonly freeLetters: Set<string>;
  readonly changes: Set<string>;
  readonly warnings: Set<string>;
  readonly traits: Set<Trait>;
}

/** What the source does that the frame around it must allow for. */
export type Trait =
  | "reboots"
  | "forces"
  | "simulates"
  | "shifts"
  | "leaves-shell"
  | "uses-catalog-names"
  /** A command may fail without stopping the script. */
  | "sets-status";

/** An access as fwsh spells it, for a person. */
export function describeAccess(access: Bare): string {
  const { variable, offset, size, bits, value } = access;
  const name = variable.isDynamic
    ? variable.name
    : formatVariable({ name: variable.name, index: variable.index });
  const assignment = value === undefined
    ? ""
    : `=${typeof value === "string" ? value : formatValue(value, size)}`;
  return `${name}:${formatField({ offset, size, bits })}${assignment}`;
}
