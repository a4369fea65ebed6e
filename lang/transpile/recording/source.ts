// A session as fwsh source. Lines stay as they were written where that does the same again. The others are replaced
// by what they left: their writes and definitions, variables, aliases, current folder, shifts and status.
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, type Span, Status } from "../../../backends/common/errors.ts";
import { drivePart, withoutDrive } from "../../../backends/volume/paths.ts";
import type { Aftermath, Entry } from "../../runtime/undo_log.ts";
import { parseOperations } from "../../syntax/operation.ts";
import { type Script, scriptOf, spanOfLine } from "../../syntax/script.ts";
import { type Line, parseLine } from "../../syntax/tree.ts";
import { literal } from "../nsh.ts";

/** No command sets a given status, but a call of this script does. */
export const STATUS_SCRIPT = {
  path: "FS0:\\fwsh-status.fwsh",
  script: scriptOf("exit /b %1", "fwsh-status.fwsh"),
};

const NAME = "the recording";

/** These leave a status of 0 as it is. */
const KEEPS_STATUS = /^(if|else|endif|for|endfor|goto|echo|set|shift)$/;
const MAY_READ_VALUE = /[$@]["\w%]|[\w)"]:[\d%]|setvar|dmpstore|bcfg|setup_var|uvt|\.efi/i;
const BRANCHES = /^\s*@?if |>v /i;
const CHOOSES = /^\s*@?(cd\b|alias |set .*\bpath |\w+:\s*$)|:=|^\s*\w+,/i;
const MAY_READ_FILE = /\b(exists?|available)\b|%lasterror%| <a? |>>?v |^\s*@?(cd|dmpstore|for .*[*?[])/i;

/** What a recording is made from. */
export interface Past {
  readonly entries: readonly Readonly<Entry>[];
  /** Of those before this one, only what they left in the shell counts. */
  readonly firstRecorded: number;
  /** The last entry is the one that asks for the recording. */
  readonly isOpen: boolean;
  readonly simulates: boolean;
}

export interface Recording {
  readonly script: Script;
  readonly warnings: string[];
  /** The place in the user's own lines that a place in the script comes from. */
  originOf(span: Span): Span;
}

/** `replaces` picks more entries to replace. Throws, with the line, where that could change what later ones do. */
export function recordingOf(past: Past, replaces: (entry: Entry) => boolean, takesCalls: boolean): Recording {
  const writer = new Writer(past, takesCalls);
  const lastWriter = past.entries.findLastIndex(({ effects }) => effects.length > 0);
  for (const [index, entry] of past.entries.entries()) {
    const isRunning = past.isOpen && index === past.entries.length - 1;
    // At the prompt a person goes on after a restart, and a script would not.
    const isOutlived = entry.aftermath?.restarts === true && index < lastWriter;
    const isReplaced = entry.isReplaced || isOutlived || isRunning || index < past.firstRecorded ||
      replaces(entry) ||
      entry.sawUndone && (entry.called.size > 0 || sourceOf(entry).some((line) => MAY_READ_VALUE.test(line)));
    writer.add(entry, index, isReplaced);
  }
  return writer.finish();
}

export function sourceOf({ script, start, end }: Entry): string[] {
  return script.lines.slice(start, end);
}

export function linesOf(entry: Entry): Line[] {
  return sourceOf(entry).map((source) => parseLine(source, entry.script));
}

class Writer {
  readonly #past: Past;
  readonly #takesCalls: boolean;
  readonly #lines: string[] = [];
  readonly #origins: { script: Script; index: number }[] = [];
  readonly #warnings: string[] = [];
  /** The variables whose values come from the arguments. */
  readonly #fromArguments = new Set<string>();
  /** What was left out, and a line that reads it must not be kept: by `%name%`, and for files. */
  readonly #lostVariables = new Map<string, Entry>();
  #lostFiles: Entry | undefined;
  #lostCommit: Entry | undefined;
  #last: Pick<Aftermath, "cwd" | "status" | "shifts"> = { cwd: "FS0:", status: 0n, shifts: 0 };
  /** The lines so far leave the status that the session had, or surely leave 0. */
  #hasStatus = true;
  #isZero = true;
  #lastLeftOut: Entry | undefined;
  #previousWasKept = true;
  #hasUsedArguments = false;
  /** The arguments may have chosen the folder, an alias or a definition. */
  #haveArgumentsChosen = false;
  /** No line so far could leave the shell otherwise on another machine, or with other arguments. */
  #isSettled = true;

  constructor(past: Past, takesCalls: boolean) {
    this.#past = past;
    this.#takesCalls = takesCalls;
  }

  add(entry: Entry, index: number, isReplaced: boolean): void {
    const usesArguments = this.#usesArguments(entry);
    const hasRun = entry.aftermath !== undefined ||
      this.#past.isOpen && index === this.#past.entries.length - 1;
    // The line that ended the script has been replaced, so nothing would keep these from running.
    if (!hasRun && !this.#previousWasKept) return;
    if (!hasRun && isReplaced && this.#hasUsedArguments) {
      throw refusal(entry, "Other arguments could reach these lines, which no script can hold");
    }
    if (this.#lostCommit && usesArguments) {
      throw refusal(
        this.#lostCommit,
        "If a later line failed with other arguments, the script would put back what this committed",
      );
    }
    // A call of nothing but operations reads better as its writes.
    const isFixedCall = this.#isSettled && entry.called.size > 0 && !entry.ranCommands &&
      !entry.reachedOutside &&
      !usesArguments;
    this.#previousWasKept = !isReplaced && !isFixedCall && !entry.onlyLooks;
    if (this.#previousWasKept) this.#keep(entry);
    else this.#replace(entry, usesArguments, index < this.#past.firstRecorded);
    this.#hasUsedArguments ||= usesArguments;
    this.#haveArgumentsChosen ||= usesArguments && allLinesOf(entry).some((line) => CHOOSES.test(line));
    this.#isSettled &&= !this.#previousWasKept ||
      !usesArguments && !allLinesOf(entry).some((line) => BRANCHES.test(line));
    for (const name of entry.aftermath?.variables.keys() ?? []) {
      if (usesArguments) this.#fromArguments.add(name);
    }
    // A branch that was not taken would have set these.
    for (const line of usesArguments ? sourceOf(entry) : []) {
      this.#fromArguments.add(/(?:\bset +(?:-v +)?|>v +)(\w+)/i.exec(line)?.[1] ?? "");
    }
    this.#last = entry.aftermath ?? this.#last;
  }

  finish(): Recording {
    const { entries } = this.#past, left = this.#lastLeftOut;
    if (!this.#hasStatus && this.#last.status === 0n) this.#push(left!, ["exit /b 0"]);
    else if (!this.#hasStatus && !left!.isTyped) this.#restoreStatus();
    const keepsBugs = entries.length > 0 && entries.every(({ script }) => script.keepsBugs);
    const origins = this.#origins;
    return {
      script: { name: NAME, lines: this.#lines, keepsBugs },
      warnings: this.#warnings,
      originOf(span) {
        const origin = span.file === NAME ? origins[span.line - 1] : undefined;
        if (origin?.script.name === undefined) return span;
        const own = spanOfLine(origin.script, origin.index);
        return own.source === span.source ? { ...span, file: own.file, line: own.line } : own;
      },
    };
  }

  #usesArguments(entry: Entry): boolean {
    if (!entry.isTyped && sourceOf(entry).some((line) => /%[1-9]/.test(line.replace(/(?<!\^)#.*/, "")))) {
      return true;
    }
    if (!this.#hasUsedArguments) return false;
    if (this.#haveArgumentsChosen && (entry.called.size > 0 || entry.end - entry.start > 1)) return true;
    return allLinesOf(entry).some((line) =>
      namesIn(line).some((name) => this.#fromArguments.has(name)) ||
      BRANCHES.test(line) && (MAY_READ_VALUE.test(line) || line.includes("%lasterror%"))
    );
  }

  #keep(entry: Entry): void {
    const all = allLinesOf(entry), lines = linesOf(entry);
    const lost = all.flatMap(namesIn).find((name) => this.#lostVariables.has(name));
    if (lost !== undefined) {
      throw refusal(
        this.#lostVariables.get(lost)!,
        `No line can give %${lost}% the value that this one left in it`,
      );
    }
    if (this.#lostFiles && all.some((line) => MAY_READ_FILE.test(line))) {
      throw refusal(
        this.#lostFiles,
        "A later line may depend on a file that this one changed, and it is left out",
      );
    }
    if (!this.#hasStatus && all.some((line) => line.includes("%lasterror%"))) this.#restoreStatus();
    for (const [offset, line] of lines.entries()) {
      this.#lines.push(asCalled(entry, line));
      this.#origins.push({ script: entry.script, index: entry.start + offset });
    }
    const segments = lines.flatMap(({ segments }) => segments);
    const isOperations = lines.length === 1 && segments[0]?.operations !== undefined;
    this.#hasStatus ||= isOperations;
    this.#isZero = isOperations ||
      this.#isZero && segments.every(({ name, operations }) => operations || KEEPS_STATUS.test(name));
  }

  #replace(entry: Entry, usesArguments: boolean, isForgotten: boolean): void {
    const { aftermath } = entry;
    const definitions = entry.definitions.filter((text) => this.#past.simulates || !isSimulate(text));
    const resetting = [...definitions, ...isForgotten ? [] : entry.effects, ...this.#placeLines(aftermath)];
    const lines = [...resetting, ...this.#valueLines(entry)];
    // With other arguments, even a line that left nothing might have left something, or a block have ended it all.
    if (
      usesArguments &&
      (lines.length > 0 || entry.end - entry.start > 1 || entry.ranCommands && entry.called.size > 0)
    ) {
      throw refusal(
        entry,
        "What this does depends on the arguments, but only what it did this time can be recorded",
      );
    }
    if (entry.reachedOutside && !entry.onlyLooks) {
      this.#lostFiles = entry;
      const { file = "line", line } = spanOfLine(entry.script, entry.start);
      const place = entry.isTyped ? sourceOf(entry)[0].trim() : `${file}:${line}`;
      this.#warnings.push(
        `${place}: Its programs and file commands are left out. The script has only its writes.`,
      );
    }
    this.#push(entry, lines);
    this.#isZero ||= resetting.length > 0;
    this.#hasStatus = this.#isZero && (aftermath ?? this.#last).status === 0n;
    this.#lastLeftOut = entry;
    if (entry.hasCommitted) this.#lostCommit = entry;
  }

  /** The lines for aliases and the current folder, which all leave a status of 0. */
  #placeLines(aftermath: Aftermath | undefined): string[] {
    if (!aftermath) return [];
    const { aliases } = aftermath, cwd = aftermath.cwd || this.#last.cwd;
    return [
      ...[...aliases].map(([name, alias]) =>
        alias
          ? `alias ${alias.isVolatile ? "-v " : ""}${word(name)} ${word(alias.value)}`
          : `alias -d ${word(name)}`
      ),
      ...drivePart(cwd) === drivePart(this.#last.cwd) ? [] : [drivePart(cwd)],
      ...cwd === this.#last.cwd ? [] : [`cd ${word(withoutDrive(cwd) || "\\")}`],
    ];
  }

  /** The lines for variables and arguments, which leave the status alone. */
  #valueLines(entry: Entry): string[] {
    const { variables = [], shifts = this.#last.shifts } = entry.aftermath ?? {};
    const lines = Array<string>(Math.max(0, shifts - this.#last.shifts)).fill("shift");
    for (const [name, value] of variables) {
      this.#lostVariables.delete(name);
      // A generated script's own variables, lines of text, and what `set` would take for a flag.
      if (/^fwsh_/i.test(name) || /^[-+/]|[\r\n]/.test(value ?? "") || (value?.length ?? 0) > 4000) {
        this.#lostVariables.set(name, entry);
      } else lines.push(value === undefined ? `set -d ${word(name)}` : `set -v ${word(name)} ${word(value)}`);
    }
    return lines;
  }

  #restoreStatus(): void {
    const { status } = this.#last, entry = this.#lastLeftOut!;
    if (status !== 0n && !this.#takesCalls) {
      throw refusal(entry, `This line is left out, but its status, ${hex(status, 1)}, counts`);
    }
    this.#push(entry, [status === 0n ? "ver > NUL" : `run ${STATUS_SCRIPT.path} ${hex(status, 1)}`]);
    [this.#hasStatus, this.#isZero] = [true, status === 0n];
  }

  #push({ script, start }: Entry, lines: readonly string[]): void {
    for (const line of lines) {
      this.#lines.push(line);
      this.#origins.push({ script, index: start });
    }
  }
}

/** Typed at the prompt, `run` takes a host path, which a script cannot. */
function asCalled({ isTyped, start, end, called }: Entry, { source, segments: [segment] }: Line): string {
  const [path] = called.keys(), given = segment?.words[1];
  if (
    !isTyped || end - start > 1 || segment?.name !== "run" || !path ||
    !/^"?(\/|~|\.\.|[a-z]:)/i.test(given?.raw)
  ) return source;
  return source.slice(0, given.start) + word(path) + source.slice(given.start + given.raw.length);
}

/** An entry's lines and those of the scripts that it called. */
function allLinesOf(entry: Entry): string[] {
  return [sourceOf(entry), ...Array.from(entry.called.values(), ({ lines }) => lines)].flat();
}

function namesIn(line: string): string[] {
  return Array.from(line.matchAll(/%(\w+)(?=%)/g), ([, name]) => name);
}

function isSimulate(text: string): boolean {
  return text[0] === "!" &&
    parseOperations(text).some((one) => one.kind === "directive" && one.directive === "simulate");
}

function word(text: string): string {
  return /^[\w.:\\=()+-]+$/.test(text) ? text : literal(text);
}

function refusal({ script, start }: Entry, message: string): FwshError {
  return new FwshError(message, {
    status: Status.Unsupported,
    span: spanOfLine(script, start),
    hint: "A recording leaves out what was undone, failed or only fwsh can do. Write the script without it.",
  });
}
