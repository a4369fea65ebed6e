// What fwsh knows of an EFI tool. Running, checking, transpiling and verifying all read it from here.
import type { Job } from "./requests.ts";

/** Something in a call that the tool accepts, but that its author may not have meant. */
export interface Doubt {
  /** The rule under which `check` reports it. */
  readonly rule: "tool-words" | "grub-no-variable" | "input-order";
  readonly message: string;
  readonly hint: string;
  /** The word that is to blame, if it is not the tool's name. */
  readonly word?: string;
}

/** What can be told of a call before its `%1` and `%name%` are filled in. */
export interface LateJob<J extends Job = Job> {
  /** The part that is known. */
  readonly job: J;
  /** The whole call as operations; undefined if its very shape is unknown. */
  readonly operations?: readonly string[];
  /** The words that the tool takes only if they turn out to be hex behind `0x`. */
  readonly hexOnly?: readonly string[];
}

/** One program, in one version. */
export interface EfiTool<J extends Job = Job> {
  /** For messages. */
  readonly title: string;
  /** The command of fwsh that acts as it. */
  readonly command: string;
  /** Its usual file name, and the transpiler's target that calls it. GRUB's commands have neither. */
  readonly program?: { readonly file: string; readonly target: string; readonly needs: string };
  /** Text that its binary holds, so that a renamed copy is known. */
  readonly mark?: string;
  /** The release that it calls itself, where releases differ in syntax. */
  readonly version?: string;
  /** Some of its builds restart for a flag that asks for a restart only after a change. */
  readonly mayAlwaysRestart?: boolean;
  /** Sorts variables of one name as it numbers them, if that is not by their printed GUIDs. */
  twinKey?(guid: string): string;
  /** Why it fails when it is called by this name, if it does. */
  faultInName?(name: string): string | undefined;
  /** False for a word that it drops in silence. */
  sees?(word: string): boolean;
  /** Whether it reads standard input when it is given these words. */
  readsInput(words: readonly string[]): boolean;
  /** Throws a `FwshError` where the tool refuses the call, or would store another value than it was given. */
  read(words: readonly string[], input?: Uint8Array): J;
  /** As `read`, for words of which some hold a `%`. It throws only what no value of theirs can mend. */
  readLate(words: readonly string[]): LateJob<J>;
}

/** How setup_var.efi 0.3 and uvt, which take the same operations, differ in flags and in what they print. */
export interface Dialect {
  /** The flags that skip a value which is already set, and those that write it anyway. */
  readonly skipping: readonly string[];
  readonly forcing: readonly string[];
  /** What follows a write that was skipped. */
  readonly skipped: string;
  /** How it prints an offset and a value, without the `0x`. */
  offsetDigits(offset: number): string;
  valueDigits(value: bigint, size: number): string;
}
