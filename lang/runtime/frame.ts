import type { Span } from "../../backends/common/errors.ts";
import { expandArguments } from "../syntax/expand.ts";
import { Jumps } from "../syntax/jumps.ts";
import { isOperationLine } from "../syntax/operation.ts";
import { codeOf, type Script, spanOfLine } from "../syntax/script.ts";
import { hasBug } from "../syntax/shell_bugs.ts";

/** Gives a word or a part of one; undefined if a value in it is not plain. */
export type Source = () => string | undefined;

/**
 * A script command that runs again and again, expanded, split and sorted into flags once, with a marker in
 * place of each value. Filling it in gives the arguments that doing all that afresh would, as long as the same
 * names are defined and every value is plain. Otherwise the line takes the ordinary way.
 */
export interface Template {
  /** Runs the command on the arguments. Undefined if the line is not fit for a template. */
  readonly run: (() => boolean | Promise<boolean>) | undefined;
  /** The elements of the arguments' lists that change from run to run. */
  readonly holes: readonly { list: (string | undefined)[]; index: number; source: Source }[];
  readonly shortcut: (() => boolean) | undefined;
  readonly version: number;
  readonly letters: number;
}

/** A line with its remark cut and its arguments filled in. */
export interface PreparedLine {
  /** As the echo shows it. */
  readonly traced: string;
  /** Without indentation; empty for a label or a blank line. */
  readonly text: string;
  /** It is a label with words behind it, which the shell ignores. */
  readonly hidesWords: boolean;
  /** It starts with an `@` that is no part of an operation. */
  readonly hasAt: boolean;
  /** How often `shift` had run, or undefined if the line has no arguments. */
  readonly shifts: number | undefined;
  runs: number;
  template?: Template;
  otherTemplate?: Template;
}

/** A `for` that is under way. */
export type Loop =
  & { readonly letter: string }
  & ({ readonly items: readonly string[]; next: number } | {
    value: number;
    readonly end: number;
    readonly step: number;
  });

const HASH = "#".charCodeAt(0);

/** How a script is started. */
export interface Start {
  /** A `mock` stands in for a program. An `aside` is typed while a script is stopped, and sees its loop letters. */
  readonly kind?: "mock" | "aside";
  /** Hears of each line's index. */
  beforeLine?(index: number): void;
}

/** Hears of each line that holds a command. It is the line of the last of `frames`; the others are its callers. */
export interface LineWatcher {
  before?(frames: readonly Frame[]): void | Promise<void>;
  /** `status` is `%lasterror%`, or that of the error or abort at which the script stops. */
  after?(frames: readonly Frame[], status: bigint): void;
}

/** One running script: its place, arguments and loop letters. */
export class Frame {
  readonly script: Script;
  readonly kind: Start["kind"];
  /** `%0` as it was at the start. */
  readonly path: string;
  /** The running line as expanded. It is kept only while lines are watched. */
  expandedLine = "";
  /** The line being run, from 0. */
  index = 0;
  /** False if the line was reached from the one above it, which makes a `for` start over. */
  arrivedByJump = false;
  /** `%0` first. An argument that the shell lost is undefined, but still counts for `shift`. */
  readonly args: (string | undefined)[];
  /** Each with its `%`. */
  readonly letters = new Map<string, string>();
  /** Stands for the set of live letters: a bit for each. */
  liveLetters = 0;
  /** By the index of the `for` line. */
  readonly loops = new Map<number, Loop>();
  /** Set by `exit /b`. */
  hasEnded = false;
  /** Where the running line jumps to, or -1. */
  #target = -1;
  #goesBack = false;
  #shifts = 0;
  #jumps: Jumps | undefined;
  readonly #prepared: (PreparedLine | undefined)[];

  constructor(script: Script, args: readonly string[], kind?: Start["kind"]) {
    this.script = script;
    this.kind = kind;
    this.path = args[0];
    this.args = args.map((value, index) => index > 9 && hasBug(script, "tenth-argument") ? undefined : value);
    this.#prepared = new Array(script.lines.length).fill(undefined);
  }

  get jumps(): Jumps {
    return this.#jumps ??= new Jumps(this.script);
  }

  get span(): Span {
    return spanOfLine(this.script, this.index);
  }

  /** The line to run. It is prepared once, and again after a `shift` if it has arguments. */
  get line(): PreparedLine {
    const known = this.#prepared[this.index];
    if (known && (known.shifts ?? this.#shifts) === this.#shifts) return known;
    return this.#prepared[this.index] = this.#prepare(this.script.lines[this.index]);
  }

  /** Gives a loop letter a value, or with none makes it plain text again. */
  setLetter(letter: string, value: string | undefined): void {
    const { letters } = this, count = letters.size;
    if (value === undefined) letters.delete(letter);
    else letters.set(letter, value);
    if (letters.size === count) return;
    const code = letter.charCodeAt(1);
    this.liveLetters += (letters.size - count) * 2 ** (code > 0x60 ? code - 0x61 : code - 0x41 + 26);
  }

  jumpTo(index: number): void {
    this.#target = index;
  }

  advance(): void {
    const source = this.script.lines[this.index];
    // The shell never loads empty lines and whole-line remarks, so passing one is no step.
    if (source.length > 0 && source.charCodeAt(0) !== HASH) this.arrivedByJump = this.#target >= 0;
    // Only a script that goes back runs a line again, and a long batch would keep them all.
    this.#goesBack ||= this.#target >= 0 && this.#target <= this.index;
    if (!this.#goesBack) this.#prepared[this.index] = undefined;
    this.index = this.#target >= 0 ? this.#target : this.index + 1;
    this.#target = -1;
  }

  /** How often `shift` has run. */
  get shifts(): number {
    return this.#shifts;
  }

  shift(): void {
    this.args.shift();
    this.#shifts++;
  }

  #prepare(source: string): PreparedLine {
    const code = codeOf(source, this.script).replaceAll("^:", ":");
    const hasArguments = /%\d/.test(code);
    const traced = hasArguments ? expandArguments(code, this.args) : code;
    const unindented = traced[0] === " " ? traced.replace(/^ +/, "") : traced;
    const text = unindented[0] === ":" ? "" : unindented;
    const hasAt = text[0] === "@" && !isOperationLine(text);
    return {
      traced,
      text,
      hasAt,
      hidesWords: text === "" && /^:[^:\s]\S*\s+\S/.test(unindented),
      shifts: hasArguments ? this.#shifts : undefined,
      runs: 0,
      template: undefined,
      otherTemplate: undefined,
    };
  }
}
