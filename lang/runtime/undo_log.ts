import type { Checkpoint, Stage } from "../../backends/variables/stage.ts";
import type { Script } from "../syntax/script.ts";
import type { CommandFacts } from "./command_facts.ts";

/** How many lines `undo` can take back. Each holds a copy of the variables that it changed. */
const MAX_UNDO = 1000;

/** One typed line or block, or one outermost statement of a script. */
interface Entry {
  readonly source: readonly string[];
  /** Typed, or in a batch without a file: lines that only look are no part of a recording. */
  readonly isTyped: boolean;
  /** Its writes and directives as plain operations. */
  readonly effects: string[];
  readonly definitions: string[];
  /** Its source would not do the same in a `.nsh`, or was undone, so the effects stand for it. */
  isReplaced: boolean;
  onlyLooks: boolean;
}

/** A point that `undo` can go back to. */
interface Mark {
  readonly checkpoint: Checkpoint;
  readonly entry: Entry;
  readonly effectCount: number;
}

/** The real shell's commands that show something and change nothing. */
const LOOKING = new Set(
  "acpiview cls comp dblk devices devtree dh dmem drivers help ls memmap openinfo parse smbiosview type ver"
    .split(" "),
);

/** Those that do so unless the words after their name match. */
const LOOKING_UNLESS = new Map([
  ...["cd", "date", "mode", "time", "timezone"].map((name) => [name, /\S/] as const),
  ...["attrib", "map", "vol"].map((name) => [name, / [-+]|\S +\S/] as const),
  ...["alias", "set"].map((name) => [name, /\S +\S/] as const),
  ["bcfg", /^(?! +\S+ +dump\b)/i],
  ["dmpstore", / -[dls]\b/i],
  ["setvar", /=/],
]);

function showsOnly({ name }: CommandFacts, line: string): boolean {
  const [, first, words] = /^\s*@?(\S*)([^#]*)/.exec(line)!;
  // An alias or a variable may bring words of its own.
  const isSpelledOut = first.toLowerCase() === name && !words.includes("%");
  return LOOKING.has(name) || isSpelledOut && LOOKING_UNLESS.get(name)?.test(words) === false;
}

/** What the session did, for `undo` and for recordings. */
export class UndoLog {
  #entries: Entry[] = [];
  #open: Entry | undefined;
  #marks: Mark[] = [];
  /** The open entry's first mark. It stays when later ones are forgotten. */
  #firstMark: Mark | undefined;
  #keepsBugs = false;

  /** Starts an entry, and closes the last. */
  begin(source: readonly string[], isTyped: boolean, keepsBugs = false): void {
    this.close();
    this.#keepsBugs = keepsBugs && (this.#keepsBugs || this.#entries.length === 0);
    this.#entries.push(
      this.#open = { source, isTyped, effects: [], definitions: [], isReplaced: false, onlyLooks: false },
    );
  }

  /** From now on `undo` takes back the whole entry at once. */
  close(): void {
    if (this.#firstMark) {
      while (this.#marks.at(-1)?.entry === this.#open) this.#marks.pop();
      this.#marks.push(this.#firstMark);
    }
    this.#open = this.#firstMark = undefined;
  }

  /** A line staged these operations on top of `checkpoint`. */
  wrote(checkpoint: Checkpoint, operations: readonly string[]): void {
    const entry = this.#open;
    if (!entry) return;
    const mark = { checkpoint, entry, effectCount: entry.effects.length };
    this.#firstMark ??= mark;
    if (this.#marks.push(mark) > 2 * MAX_UNDO) this.#marks.splice(0, MAX_UNDO);
    for (const operation of operations) entry.effects.push(operation);
  }

  /** A definition or directive, which outlasts an `undo` of its line. */
  defined(operation: string): void {
    this.#open?.definitions.push(operation);
  }

  /** A line of operations only read. */
  read(): void {
    this.#looked();
  }

  ran(command: CommandFacts): void {
    if (this.#isOneTypedLine && showsOnly(command, this.#open!.source[0])) return this.#looked();
    if (command.group === "script") return;
    if (command.transpile === "refuse" || command.group === "tools" && this.#isOneTypedLine) {
      this.replaceByEffects();
    } else if (command.transpile === "drop") this.#looked();
  }

  replaceByEffects(): void {
    if (this.#open) this.#open.isReplaced = true;
  }

  /** A command failed without stopping anything. In a script file, a later line may test for just that. */
  failed(): void {
    if (this.#isOneTypedLine) this.replaceByEffects();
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
    return true;
  }

  /** What is stored cannot be unstaged; it stays in the recording. */
  committed(): void {
    this.#marks = [];
    this.#firstMark = undefined;
  }

  /** Forgets everything, as when another machine is opened. */
  clear(): void {
    this.committed();
    this.#entries = this.#open ? [this.#open] : [];
  }

  /** The session as fwsh source, without the lines that failed, were undone or only explored. */
  recording(name?: string): Script {
    const lines = this.#entries.flatMap((entry) =>
      entry.isReplaced ? [...entry.definitions, ...entry.effects] : entry.onlyLooks ? [] : entry.source
    );
    return { name, lines, keepsBugs: this.#keepsBugs };
  }

  get #isOneTypedLine(): boolean {
    return this.#open !== undefined && this.#open.isTyped && this.#open.source.length === 1;
  }

  #looked(): void {
    if (this.#isOneTypedLine && !/ [12]?>|\|/.test(this.#open!.source[0])) this.#open!.onlyLooks = true;
  }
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
