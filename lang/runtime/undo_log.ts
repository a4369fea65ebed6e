import type { Checkpoint, Stage } from "../../backends/variables/stage.ts";
import { keyOf, type Variable, type VariableId } from "../../backends/variables/store.ts";
import type { Script } from "../syntax/script.ts";
import type { CommandFacts } from "./command_facts.ts";
import type { Remembered } from "./environment.ts";

/** How many lines `undo` can take back. */
const MAX_UNDO = 1000;
const FORGOTTEN_AT_ONCE = 100;

/** Where an entry's lines come from. */
export interface Origin {
  readonly script: Script;
  /** The indexes of its first line, and of the line after its last. */
  readonly start: number;
  readonly end: number;
  /** Typed, or in a batch without a file: lines that only look are no part of a recording. */
  readonly isTyped: boolean;
}

/** What an entry left in the shell. A value of undefined was deleted. */
export interface Aftermath {
  readonly variables: ReadonlyMap<string, string | undefined>;
  readonly aliases: readonly (readonly [name: string, alias: Remembered | undefined])[];
  readonly cwd: string;
  readonly status: bigint;
  /** How often the outermost script has shifted its arguments so far. */
  readonly shifts: number;
  /** A real machine would have restarted. */
  readonly restarts: boolean;
}

/** One typed line or block, or one outermost statement of a script. */
export interface Entry extends Origin {
  /** Its writes as plain operations. */
  effects: string[];
  definitions: readonly string[];
  /** The scripts that it called, each by the path under which it ran. */
  called: ReadonlyMap<string, Script>;
  /** Its source would not do the same in a `.nsh`, or was undone, so what it left stands for it. */
  isReplaced: boolean;
  onlyLooks: boolean;
  /** It ran a command other than a call, so it may have done more than fixed writes. */
  ranCommands: boolean;
  /** It ran a command of fwsh's own that no generated script has. */
  ranOwnCommand: boolean;
  /** It ran a program, or a command that may have changed a file, the clock or a device. */
  reachedOutside: boolean;
  /** It committed, so a later failure would leave the writes before it stored. */
  hasCommitted: boolean;
  /** It ran while writes were staged that have been undone since. */
  sawUndone: boolean;
  /** Undefined for lines that never ran. */
  aftermath?: Aftermath;
}

/** A point that `undo` can go back to. */
interface Mark {
  readonly checkpoint: Checkpoint;
  readonly entry: Entry;
  readonly effectCount: number;
}

/** The real shell's commands that show something and change nothing. */
const LOOKING = new Set(
  "acpiview cls comp dblk devices devtree dh dmem drivers help ls memmap openinfo parse secureboot smbiosview type ver"
    .split(" "),
);

/** Those that do so unless the words after their name match. */
const LOOKING_UNLESS = new Map([
  ...["boot", "cd", "date", "mode", "time", "timezone"].map((name) => [name, /\S/] as const),
  ...["attrib", "map", "vol"].map((name) => [name, / [-+]|\S +\S/] as const),
  ...["alias", "set"].map((name) => [name, /\S +\S|(^| )-d\b/] as const),
  ["bcfg", /^(?! +\S+ +dump\b)/i],
  ["dmpstore", / -[dls]\b/i],
  ["setvar", /=/],
]);

/** The real shell's commands whose effect an entry's writes and its aftermath hold, if they have any. */
const STAYS_INSIDE = /^(cd|setvar|bcfg|stall|pause)$/;

/** What the session did, for `undo` and for recordings. */
export class UndoLog {
  /** Each variable that a commit has changed, as it was when the recording began. */
  readonly originals = new Map<string, { id: VariableId; variable: Variable | undefined }>();
  /** The outermost script's arguments. */
  args: readonly string[] = [];
  /** The first entry that a recording holds. Those before it used another catalog. */
  firstRecorded = 0;
  readonly #entries: Entry[] = [];
  readonly #aftermath: () => Aftermath;
  readonly #forgetBefore: Stage["forgetBefore"];
  #open: Entry | undefined;
  #marks: Mark[] = [];
  /** The open entry's first mark. It stays when later ones are forgotten. */
  #firstMark: Mark | undefined;

  /** `aftermath` gives the changes since it was last asked. */
  constructor(aftermath: () => Aftermath, forgetBefore: Stage["forgetBefore"]) {
    this.#forgetBefore = forgetBefore;
    this.#aftermath = aftermath;
  }

  /** The last one has no aftermath while it is running. */
  get entries(): readonly Readonly<Entry>[] {
    return this.#entries;
  }

  get isOpen(): boolean {
    return this.#open !== undefined;
  }

  /** Starts an entry, and closes the last. */
  begin(origin: Origin): void {
    this.close();
    this.#entries.push(this.#open = newEntry(origin));
  }

  /** Adds lines that never ran. */
  skip(origin: Origin): void {
    this.close();
    this.#entries.push(newEntry(origin));
  }

  /** From now on `undo` takes back the whole entry at once. */
  close(): void {
    if (this.#firstMark) {
      while (this.#marks.at(-1)?.entry === this.#open) this.#marks.pop();
      this.#marks.push(this.#firstMark);
    }
    if (this.#open) {
      const now = this.#aftermath(), last = this.#entries.at(-2)?.aftermath;
      this.#open.aftermath = last && leaveTheSame(last, now) ? last : now;
    }
    this.#open = this.#firstMark = undefined;
  }

  /** Makes what is staged so far a step of its own. The rest of the open entry's writes then stand for it. */
  split(): void {
    const open = this.#open;
    if (!open) return;
    open.isReplaced = true;
    this.begin(open);
    this.replaceByEffects();
  }

  /** A line staged these operations on top of `checkpoint`. */
  wrote(checkpoint: Checkpoint, operations: readonly string[]): void {
    const entry = this.#open;
    if (!entry) return;
    const mark = { checkpoint, entry, effectCount: entry.effects.length };
    this.#firstMark ??= mark;
    if (this.#marks.push(mark) > MAX_UNDO + FORGOTTEN_AT_ONCE) {
      this.#marks.splice(0, FORGOTTEN_AT_ONCE);
      this.#forgetBefore(Math.min(this.#marks[0].checkpoint, this.#firstMark.checkpoint));
    }
    if (entry.effects.length === 0) entry.effects = operations.slice();
    else for (const operation of operations) entry.effects.push(operation);
  }

  /** A definition or directive, which outlasts an `undo` of its line. */
  defined(operation: string): void {
    const open = this.#open;
    if (open?.definitions === NO_DEFINITIONS) open.definitions = [operation];
    else (open?.definitions as string[] | undefined)?.push(operation);
  }

  /** A line of operations only read. */
  read(): void {
    this.#looked();
  }

  called(script: Script, path: string): void {
    if (!this.#open) return;
    if (this.#open.called.get(path) !== script) {
      this.#open.called = new Map(this.#open.called).set(path, script);
    }
    this.#open.onlyLooks = false;
  }

  /** `raw` are the words after the command's name. */
  ran(command: CommandFacts, raw: readonly string[]): void {
    const open = this.#open;
    if (!open || command.name === "run") return;
    const { name, group, transpile } = command;
    open.ranCommands = true;
    if (
      LOOKING.has(name) || LOOKING_UNLESS.get(name)?.test(raw.map((word) => ` ${word}`).join("")) === false
    ) {
      return this.#looked();
    }
    if (group === "script") return;
    if (transpile === "refuse" || group === "tools" && this.#isOneTypedLine) open.isReplaced = true;
    else if (transpile === "drop") {
      open.ranOwnCommand = true;
      this.#looked();
    } else if (transpile === "keep" && group !== "tools" && !STAYS_INSIDE.test(name)) this.reachedOutside();
  }

  reachedOutside(): void {
    if (this.#open) this.#open.reachedOutside = true;
  }

  replaceByEffects(): void {
    if (this.#open) this.#open.isReplaced = true;
  }

  /** A command failed without stopping anything. In a script file, a later line may test for just that. */
  failed(): void {
    if (!this.#isOneTypedLine) return;
    this.replaceByEffects();
    this.#open!.reachedOutside = false;
  }

  /** Takes back all that the open entry staged, and leaves it out of the recording. True if it had staged any. */
  abandon(stage: Stage): boolean {
    const first = this.#firstMark;
    this.replaceByEffects();
    this.close();
    return first !== undefined && this.undo(stage);
  }

  /** Takes back the last line that wrote. False if there is none since the last commit. */
  undo(stage: Stage): boolean {
    const mark = this.#marks.pop();
    if (!mark) return false;
    if (mark === this.#firstMark) this.#firstMark = undefined;
    stage.rollBack(mark.checkpoint);
    mark.entry.effects.length = mark.effectCount;
    mark.entry.isReplaced = true;
    for (let index = this.#entries.length - 1; this.#entries[index] !== mark.entry; index--) {
      this.#entries[index].sawUndone = true;
    }
    return true;
  }

  /** A commit is about to change a variable. */
  storing(id: VariableId, before: Variable | undefined): void {
    if (this.#open) this.#open.hasCommitted = true;
    this.originals.getOrInsert(keyOf(id), { id, variable: before });
  }

  /** What is stored cannot be unstaged; it stays in the recording. */
  committed(): void {
    this.#marks = [];
    this.#firstMark = undefined;
  }

  /** Starts the recording again, as when another machine is opened. True if that leaves out a write. */
  clear(): boolean {
    const hasWrites = this.#entries.slice(this.firstRecorded).some(({ effects }) => effects.length > 0);
    this.committed();
    this.originals.clear();
    if (this.#open?.effects.length) this.split();
    this.firstRecorded = this.#entries.length - (this.#open ? 1 : 0);
    return hasWrites;
  }

  /** It has called no script either, whose lines would count as its own. */
  get #isOneTypedLine(): boolean {
    const open = this.#open;
    return open !== undefined && open.isTyped && open.end - open.start === 1 && open.called.size === 0;
  }

  #looked(): void {
    const open = this.#open!;
    if (this.#isOneTypedLine && !/ [12]?>|\|/.test(open.script.lines[open.start])) open.onlyLooks = true;
  }
}

// A batch keeps an entry for each of its lines, so entries share what is empty or unchanged.
const NO_DEFINITIONS: readonly string[] = [];
const NO_CALLS: ReadonlyMap<string, Script> = new Map();

function newEntry({ script, start, end, isTyped }: Origin): Entry {
  return {
    script,
    start,
    end,
    isTyped,
    effects: [],
    definitions: NO_DEFINITIONS,
    called: NO_CALLS,
    isReplaced: false,
    onlyLooks: false,
    ranCommands: false,
    ranOwnCommand: false,
    reachedOutside: false,
    hasCommitted: false,
    sawUndone: false,
    aftermath: undefined,
  };
}

function leaveTheSame(a: Aftermath, b: Aftermath): boolean {
  return [a, b].every(({ variables, aliases }) => variables.size + aliases.length === 0) &&
    a.cwd === b.cwd && a.status === b.status && a.shifts === b.shifts && a.restarts === b.restarts;
}

/** Where each outermost block ends, by the line that starts it. With labels, the script is one block. */
export function statementEnds(tags: readonly string[]): Map<number, number> {
  if (tags.some((tag) => tag.startsWith(":"))) return new Map([[0, tags.length]]);
  const ends = new Map<number, number>();
  let depth = 0, start = 0;
  tags.forEach((tag, index) => {
    if (tag === "if" || tag === "for") start = depth++ === 0 ? index : start;
    else if ((tag === "endif" || tag === "endfor") && depth > 0 && --depth === 0) ends.set(start, index + 1);
  });
  return depth > 0 ? ends.set(start, tags.length) : ends;
}
