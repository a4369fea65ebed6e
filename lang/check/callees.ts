// Whether a word that is no built-in command will be found when the script runs.
import { FwshError } from "../../backends/common/errors.ts";
import { CallSurvey, type Flow, type Found } from "../runtime/call_survey.ts";
import type { CommandTable } from "../runtime/command.ts";
import { filesFrom, type ScriptFiles } from "../runtime/script_search.ts";
import { Surroundings } from "../runtime/surroundings.ts";
import { isDynamic } from "../syntax/expand.ts";
import { loadScript, PROGRAM_FILE, type Script } from "../syntax/script.ts";
import type { Line, Segment, Tree } from "../syntax/tree.ts";
import { type Piece, unquote } from "../syntax/words.ts";
import { identifyTool } from "../tools/identify.ts";

/** `unsure` stands for a file that only the machine may hold, or that the script tests for or makes. */
export type Presence = "found" | "missing" | "unsure";

const ROOT = /^(fs0:)?[.\\/]*$/i;

/** What one script and those that it calls will find. */
export class Callees {
  readonly files: ScriptFiles;
  /** The scripts at hand that it calls, directly or not. */
  readonly scripts: readonly Script[];
  readonly #survey: CallSurvey;
  readonly #flow: Flow;
  readonly #hasFiles: boolean;
  readonly #found = new Map<string, Found>();
  /** The names, without folders, of the files that some line tests for or copies. */
  readonly #mentioned = new Set<string>();
  readonly #drives = new Set<string>();
  readonly #aliases = new Set<string>();
  /** A `cd` or `%path%` leads to a folder that is not at hand. */
  #leavesFolders = false;
  #changesFolder = false;

  /** Without `files`, nothing that is named as a file is said to be missing. */
  static async of(script: Script, table: CommandTable, files: ScriptFiles | undefined): Promise<Callees> {
    const survey = new CallSurvey(forgiving(files ?? filesFrom({})), table);
    return new Callees(survey, await survey.flowOf(script), files !== undefined);
  }

  private constructor(survey: CallSurvey, flow: Flow, hasFiles: boolean) {
    this.files = survey.files;
    this.#survey = survey;
    this.#flow = flow;
    this.#hasFiles = hasFiles;
    const scripts = new Set<Script>();
    for (const { caller, line, word, found } of survey.calls()) {
      this.#found.set(keyOf(caller, line, word), found);
      if (typeof found === "object") scripts.add(found);
    }
    this.scripts = [...scripts];
    for (const { segments } of flow.tree.lines) segments.forEach((segment) => this.#note(segment));
  }

  /** The first script, parsed. */
  get tree(): Tree {
    return this.#flow.tree;
  }

  /** What a word of a line calls: the first of a segment, or the one after `run`. */
  calledBy(caller: Script, line: Line, word: Piece): Found {
    const known = this.#found.get(keyOf(caller, line, word));
    const isPiped = line.segments.slice(1).some(({ words }) => words[0] === word);
    const at = caller === this.tree.script ? this.#flow.before[line.number - 1] : undefined;
    // The survey follows only the start of a line, and an alias under the name that it stands for.
    if (known || !isPiped || !at || at.get(`alias ${word.raw.toLowerCase()}`).some((text) => text !== "")) {
      return known ?? "unknown";
    }
    return this.#survey.find(caller, word, false, at);
  }

  /** What the word would call in the script's own folder. */
  beside(caller: Script, word: Piece): Found {
    return this.#survey.find(caller, word, false, Surroundings.START);
  }

  presenceOf(caller: Script, line: Line, word: Piece): Presence {
    const name = unquote(word.raw);
    const isAlias = word === line.segments[0].words[0] && this.#survey.mayBeAlias(caller, line);
    if (isAlias || identifyTool(name)) return "found";
    const found = this.calledBy(caller, line, word);
    if (found !== "missing") return found === "unknown" ? "unsure" : "found";
    const isPath = PROGRAM_FILE.test(name) || /[\\/]/.test(name) || word !== line.segments[0].words[0] &&
        line.segments[0].name === "run";
    const isElsewhere = /\.efi$/i.test(name) || this.mayBeDrive(/^(?!fs0:)\w+:/i.exec(name)?.[0] ?? "");
    return isElsewhere || isPath && !this.#hasFiles || this.#isMentioned(name) ? "unsure" : "missing";
  }

  /**
   * Whether a `*.nsh` file calls a script that should be beside it and is not. Such a file often finds its own
   * drive first, and its folders on the stick need not be those of the checkout.
   */
  lacksSibling(caller: Script, line: Line, word: Piece): boolean {
    const path = unquote(word.raw).replace(/^fs0:/i, "");
    if (!this.#hasFiles || this.#leavesFolders || path.includes(":") || this.#isMentioned(path)) return false;
    const found = this.calledBy(caller, line, word);
    const folder = path.replace(/[^\\/]*$/, "");
    return (found === "missing" || found === "unknown" && !this.#changesFolder) &&
      this.beside(caller, word) === "missing" &&
      this.#isFolder(folder);
  }

  /** Whether some line of the first script defines an alias of this name, which is in lower case. */
  isAlias(name: string): boolean {
    return this.#aliases.has(name);
  }

  /** `name` ends in its colon. */
  mayBeDrive(name: string): boolean {
    return /^(fs|blk|hd|cd|fp|f)\d\w*:$/i.test(name) || this.#drives.has(name.toLowerCase());
  }

  #isMentioned(path: string): boolean {
    return ["", ".nsh", ".fwsh", ".efi"].some((ending) => this.#mentioned.has(fileNameOf(path) + ending));
  }

  #isFolder(path: string): boolean {
    return ROOT.test(path) || this.files.kindOf(path.replace(/\\$/, "")) === "folder";
  }

  #note({ name, words, redirections }: Segment): void {
    for (const { operand } of redirections) this.#mentioned.add(fileNameOf(operand));
    if (!/^(if|cp|copy|mv|move|ren|tftp|http|efidecompress|map|cd|set|alias|mock)$/.test(name)) return;
    const operands = words.slice(1).map(({ raw }) => unquote(raw)).filter((word) => word[0] !== "-");
    const [first = ""] = operands;
    if (name === "map") this.#drives.add(first.toLowerCase().replace(/:?$/, ":"));
    else if (name === "cd") {
      this.#changesFolder ||= !ROOT.test(first);
      this.#leavesFolders ||= isDynamic(first) || !this.#isFolder(first);
    } else if (name === "alias") this.#aliases.add(first.toLowerCase());
    else if (name === "mock") this.#mentioned.add(fileNameOf(first.split("=")[0]));
    else if (name === "set") this.#leavesFolders ||= first === "path";
    else for (const operand of operands) this.#mentioned.add(fileNameOf(operand));
  }
}

function keyOf(caller: Script, line: Line, word: Piece): string {
  return `${caller.name}\n${line.number}\n${word.raw}`;
}

function fileNameOf(path: string): string {
  return path.replace(/^.*[\\/:(]|\)$/g, "").toLowerCase();
}

/** A called file that is too large or binary for a script must not end the check. Each path is looked for once. */
function forgiving(files: ScriptFiles): ScriptFiles {
  const kinds = new Map<string, ReturnType<ScriptFiles["kindOf"]>>();
  return {
    readFile: (path) => files.readFile(path),
    kindOf: (path, isUntidied) =>
      kinds.getOrInsertComputed(`${isUntidied} ${path}`, () => files.kindOf(path, isUntidied)),
    load(path) {
      try {
        return files.load(path);
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
      }
    },
  };
}

/** The files that a library's caller gives access to, or undefined if it gives none. */
export function filesIfAny({ load, readFile, kindOf }: Partial<ScriptFiles>): ScriptFiles | undefined {
  const contents = new Map<string, Uint8Array | undefined>();
  const readOnce = readFile && ((path: string) => contents.getOrInsertComputed(path, readFile));
  const loadBytes = (path: string) => {
    const bytes = /\.efi$/i.test(path) ? undefined : readOnce!(path);
    return bytes && loadScript(path, bytes);
  };
  return (load || readFile) && filesFrom({ load: load ?? loadBytes, readFile: readOnce, kindOf });
}
