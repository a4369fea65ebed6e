import type { Catalog } from "../../../backends/catalog/catalog.ts";
import type { PlannedValues } from "../../../backends/catalog/planned_values.ts";
import { equalBytes } from "../../../backends/common/bytes.ts";
import { FwshError, type Span, Status } from "../../../backends/common/errors.ts";
import type { CallSurvey, Flow } from "../../runtime/call_survey.ts";
import type { CommandTable } from "../../runtime/command.ts";
import { fromRoot } from "../../runtime/script_search.ts";
import type { Surroundings } from "../../runtime/surroundings.ts";
import { PieceError } from "../../syntax/operation.ts";
import type { Script } from "../../syntax/script.ts";
import { type Line, spanOf } from "../../syntax/tree.ts";
import type { Piece } from "../../syntax/words.ts";
import { literal, remark } from "../nsh.ts";
import type { TranspileJob } from "../options.ts";
import type { Access, Output, Program, Step } from "../program.ts";
import type { Names } from "./names.ts";
import { HeldRemarks } from "./remarks.ts";
import type { UsedVariables } from "./used_variables.ts";

/** A line is repeated for each item of a loop only up to this many items. */
export const MAX_VARIANTS = 256;

/** What the source and the scripts that it calls have in common. */
export interface Shared {
  readonly program: Program;
  readonly options: TranspileJob;
  readonly catalog: Catalog;
  readonly commands: CommandTable;
  readonly variables: UsedVariables;
  readonly names: Names;
  /** The settings that are written, each with the file and line. */
  readonly values: PlannedValues<string>;
  /** The walk over the tree, which the code for one kind of line may enter again. */
  readonly walk: {
    script(shared: Shared, flow: Flow, caller: Context): Promise<void>;
    text(context: Context, text: string): Promise<void>;
  };
  /** The catalog that was given, even where plain addresses are not held against it. */
  readonly givenCatalog: Catalog;
  readonly survey: CallSurvey;
  /** Whether each alias was first defined with `-v`. */
  readonly aliasKinds: Map<string, boolean>;
}

/** A `for` around the line. */
export interface Loop {
  /** With its `%`. */
  readonly letter: string;
  /** Undefined if they are known only at run time, or are too many to list. */
  readonly items?: readonly string[];
  /** The ends of a `run` range. */
  readonly bounds?: readonly [low: number, high: number];
  /** Nothing in it can pass over an item. */
  readonly isUnbroken: boolean;
}

/** One script while it is lowered: where the walk is, and the steps so far. */
export class Context {
  readonly steps: Step[] = [];
  readonly loops: Loop[] = [];
  /** How many blocks are open. */
  depth = 0;
  /** A `goto` or a label has been passed, so lines may be skipped or repeated. */
  hasJumps = false;
  /** False inside a tool's call, where a value can only be a number. */
  takesLabels = true;
  /** Some line of the script reads `%lasterror%`. */
  testsStatus = false;
  /** An `exit` has been passed that is no failure, so later lines may not run although all went well. */
  mayHaveEnded = false;
  line!: Line;
  readonly remarks = new HeldRemarks();

  constructor(
    readonly shared: Shared,
    readonly flow: Flow,
    /** The script that calls this one. */
    readonly caller?: Context,
    /** Its place among the program's parts. */
    readonly part = 0,
  ) {}

  get script(): Script {
    return this.flow.tree.script;
  }

  /** What the current line finds. For one that no run reaches, what its script starts with. */
  get surroundings(): Surroundings {
    return this.flow.before[this.line.number - 1] ?? this.flow.before[0]!;
  }

  /** Whether the line runs exactly once whenever a later line of its own script does. */
  get isStraight(): boolean {
    return this.depth === 0 && !this.hasJumps;
  }

  /** Whether it does so whenever a later line of any script does. */
  get isOnce(): boolean {
    return this.isStraight && (!this.caller || !this.mayHaveEnded && this.caller.isOnce);
  }

  /** Whether it does so whenever the whole script succeeds. */
  get isCertain(): boolean {
    return this.isStraight && !this.mayHaveEnded && (this.caller?.isCertain ?? true);
  }

  /** For messages at run time. */
  get where(): string {
    return this.caller
      ? `${this.caller.where}, in line ${this.line.number} of its script`
      : `Line ${this.line.number}`;
  }

  span(piece?: Piece): Span {
    const { code } = this.line;
    return spanOf(this.script, this.line, piece ?? { raw: code.trim(), start: code.search(/\S|$/) });
  }

  emit(...steps: Step[]): void {
    for (const text of this.remarks.take()) this.steps.push(remark(text));
    this.steps.push(...steps);
  }

  /** Adds a read or write to the call before it, if nothing stands between them. */
  access(access: Access, output?: Output): void {
    const remarked = { ...access, remarks: [...this.remarks.take(), ...access.remarks] };
    const last = this.steps.at(-1);
    if (typeof last === "object" && last.kind === "access" && last.output === output) {
      last.accesses.push(remarked);
    } else this.steps.push({ kind: "access", accesses: [remarked], output });
  }

  /** A file as the current line would find it. */
  readFile(path: string): Uint8Array | undefined {
    const { files } = this.shared.survey;
    const folders = this.surroundings.get("cwd").filter((cwd) => cwd !== undefined);
    const [first, ...others] = folders.map((cwd) => files.readFile(fromRoot(cwd, path)));
    if (others.every((other) => first && other ? equalBytes(first, other) : first === other)) return first;
    throw new FwshError(`Which file ${path} means here is known only at run time`, {
      status: Status.Unsupported,
      hint: "Name it from the root, as in FS0:\\tweaks\\a.uvt.",
    });
  }

  /** Lowers the line that some text would be, in place of the current one. */
  lowerText(text: string): Promise<void> {
    return this.shared.walk.text(this, text);
  }

  /** The file and line, as a warning names them. */
  get place(): string {
    return `${this.script.name ?? "line"}${this.script.name ? ":" : " "}${this.line.number}`;
  }

  warn(message: string): void {
    this.shared.program.warnings.add(`${this.place}: ${message}`);
  }

  /** Gives whatever `work` throws its place in the line. */
  located(error: unknown): unknown {
    if (error instanceof FwshError) {
      error.span ??= this.span(error instanceof PieceError ? error.piece : undefined);
    }
    return error;
  }

  /** The loop whose letter is the whole of `text`. */
  loopOf(text: string): Loop | undefined {
    return this.loops.findLast(({ letter }) => letter === text);
  }

  /** A loop with known items whose letter stands in one of the texts. */
  listedIn(...texts: (string | undefined)[]): Loop | undefined {
    const letters = texts.join(" ").replace(/%\w+%/g, "");
    return this.loops.findLast(({ letter, items }) => items && letters.includes(letter));
  }

  /** Lowers something once for each item of a loop, where the item decides what it means. */
  *variants(loop: Loop): Generator<(text: string) => string> {
    for (const item of new Set(loop.items)) {
      this.emit(`if /s "x${loop.letter}" == ${literal(`x${item}`)} then`);
      this.depth++;
      yield (text) => text.replace(/%\w\w+%|%[a-z]/gi, (name) => name === loop.letter ? item : name);
      this.depth--;
      this.emit("endif");
    }
  }
}
