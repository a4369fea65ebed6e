// Whether a word that is no built-in command will be found when the script runs.
import { FwshError } from "../../backends/common/errors.ts";
import { BUILT_IN_ALIASES } from "../runtime/aliases.ts";
import { isDynamic } from "../syntax/expand.ts";
import { loadScript, PROGRAM_FILE, type Script } from "../syntax/script.ts";
import { type Line, parseScript, type Segment } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";
import { identifyTool } from "../tools/identify.ts";

/** `unsure` stands for a file that only the machine may hold, or that the script may make or move towards. */
export type Presence = "found" | "missing" | "unsure";

/** Gives the script in a file beside the checked one, or undefined if there is no such file. */
export type ScriptLoader = (path: string) => Script | undefined;

/** Called scripts are read for what they define. Past this many, nothing is said to be missing. */
const MAX_CALLED_SCRIPTS = 200;

export class Callees {
  /** The scripts at hand that this one calls, directly or not. */
  readonly scripts: Script[] = [];
  readonly #script: Script;
  readonly #load: ScriptLoader | undefined;
  readonly #isCommand: (segment: Segment) => boolean;
  readonly #files = new Map<string, Script | undefined>();
  readonly #aliases = new Set<string>();
  /** The file names, without folders, that some line tests for, copies or writes. */
  readonly #mentioned = new Set<string>();
  readonly #drives = new Set<string>();
  /** Files may be found elsewhere than beside the script: a line changes the folder, the drive or `%path%`. */
  #moves = false;
  /** A line defines or calls something that is known only at run time. */
  #isOpaque = false;

  constructor(
    script: Script,
    lines: readonly Line[],
    load: ScriptLoader | undefined,
    isCommand: (segment: Segment) => boolean,
  ) {
    this.#script = script;
    this.#load = load;
    this.#isCommand = isCommand;
    this.#survey(lines);
    for (const called of this.scripts) this.#survey(parseScript(called).lines);
  }

  /** A command's name as written, which the shell also tries with endings and along `%path%`. */
  presenceOf(name: string): Presence {
    if (this.#aliases.has(name.toLowerCase()) || BUILT_IN_ALIASES.has(name.toLowerCase())) return "found";
    if (identifyTool(name)) return "found";
    if (/\.efi$/i.test(name)) return "unsure";
    if (this.#find(name)) return "found";
    if (this.#isOpaque) return "unsure";
    const isPath = PROGRAM_FILE.test(name) || /[\\/]/.test(name);
    if (isPath && !this.#load) return "unsure";
    return programEndings(this.#script).some((ending) => this.#mayAppear(name + ending))
      ? "unsure"
      : "missing";
  }

  /** A file by its exact name. */
  presenceOfFile(path: string): Presence {
    if (this.#fileAt(path)) return "found";
    return !this.#load || this.#isOpaque || this.#mayAppear(path) ? "unsure" : "missing";
  }

  /** `name` ends in its colon. */
  mayBeDrive(name: string): boolean {
    return /^(fs|blk|hd|cd|fp|f)\d\w*:$/i.test(name) || this.#drives.has(name.slice(0, -1).toLowerCase());
  }

  #mayAppear(path: string): boolean {
    const [drive = ""] = /^(?!fs0:)\w+:/i.exec(path) ?? [];
    return this.#moves || this.mayBeDrive(drive) || this.#mentioned.has(fileNameOf(path));
  }

  #find(name: string): Script | undefined {
    return programEndings(this.#script).values()
      .flatMap((ending) => ["", "\\efi\\tools\\", "\\efi\\boot\\"].map((folder) => folder + name + ending))
      .map((path) => this.#fileAt(path)).find(Boolean);
  }

  #fileAt(path: string): Script | undefined {
    if (!this.#files.has(path)) this.#files.set(path, this.#load?.(path));
    return this.#files.get(path);
  }

  #survey(lines: readonly Line[]): void {
    for (const segment of lines.flatMap(({ segments }) => segments)) {
      for (const { operand } of segment.redirections) this.#mentioned.add(fileNameOf(operand));
      if (!segment.operations && segment.words.length > 0) this.#surveyCommand(segment);
    }
  }

  #surveyCommand(segment: Segment): void {
    const name = BUILT_IN_ALIASES.get(segment.name)?.split(" ")[0] ?? segment.name;
    const [written, ...words] = segment.words.map(({ raw }) => unquote(raw));
    const [operand = "", value] = words.filter((word) => word[0] !== "-");
    if (name === "alias" && value !== undefined) {
      this.#aliases.add(operand.toLowerCase());
      this.#isOpaque ||= isDynamic(operand);
    } else if (name === "map") this.#drives.add(operand.replace(/:$/, "").toLowerCase());
    else if (name === "cd" || name === "set" && operand === "path" || /^[^ :]*:$/.test(name)) {
      this.#moves ||= name.endsWith(":") ? this.mayBeDrive(name) || isDynamic(name) : true;
    } else if (/^(if|cp|mv|tftp|http|efidecompress)$/.test(name)) {
      for (const word of words) this.#mentioned.add(fileNameOf(word));
      this.#moves ||= name !== "if" && words.some((word) => /[*?]|^-r$/i.test(word) || isDynamic(word));
    } else if (name === "run" && this.#isCommand(segment)) this.#follow(operand, () => this.#fileAt(operand));
    else if (!this.#isCommand(segment) && !/\.efi$/.test(name)) {
      this.#follow(written, () => this.#find(written));
    }
  }

  #follow(name: string, find: () => Script | undefined): void {
    const called = isDynamic(name) ? undefined : find();
    if (isDynamic(name) && name !== "%0" || this.scripts.length >= MAX_CALLED_SCRIPTS) this.#isOpaque = true;
    else if (called?.lines.length && !this.scripts.some((known) => known.name === called.name)) {
      this.scripts.push(called);
    }
  }
}

function programEndings({ keepsBugs }: Script): string[] {
  return keepsBugs ? ["", ".nsh", ".efi"] : ["", ".nsh", ".efi", ".fwsh"];
}

function fileNameOf(path: string): string {
  return path.replace(/^.*[\\/:(]|\)$/g, "").toLowerCase();
}

/** A program, or a file that is too large or binary for a script, is there but has no lines. */
export function loaderOver(readFile: (path: string) => Uint8Array | undefined): ScriptLoader {
  return (path) => {
    const content = readFile(path);
    const withoutLines = content && { name: path, lines: [], keepsBugs: false };
    try {
      return content && !/\.efi$/i.test(path) ? loadScript(path, content) : withoutLines;
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      return withoutLines;
    }
  };
}
