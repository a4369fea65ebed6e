// Which script each line calls, worked out without running any: it follows cd, %path% and aliases along every way
// through a script and through those that it calls.
import { foldCase, folderAfterCd } from "../../backends/volume/paths.ts";
import { isDynamic } from "../syntax/expand.ts";
import { Jumps } from "../syntax/jumps.ts";
import { type Script, SCRIPT_FILE } from "../syntax/script.ts";
import { anyLabel, nextLines } from "../syntax/successors.ts";
import { type Line, parseLine, parseScript, type Segment, type Tree } from "../syntax/tree.ts";
import { type Piece, unquote } from "../syntax/words.ts";
import { Aliases, BUILT_IN_ALIASES } from "./aliases.ts";
import type { CommandTable } from "./command.ts";
import { isShellCommand } from "./command_facts.ts";
import { findCalled, fromRoot, keyOfPath, type ScriptFiles } from "./script_search.ts";
import { Surroundings } from "./surroundings.ts";

/** Past this many surveys of called scripts, what a call leaves behind counts as unknown. */
const MAX_SURVEYS = 2000;

/** What a call means: a script, another file, nothing, or something that only a run can tell. */
export type Found = Script | "program" | "missing" | "unknown";

/** One script, entered in certain surroundings. */
export interface Flow {
  readonly tree: Tree;
  readonly jumps: Jumps;
  /** Before each line, and at the end. Undefined where no run comes. */
  readonly before: readonly (Surroundings | undefined)[];
}

/** A line that calls something other than a built-in command. */
export interface FoundCall {
  readonly caller: Script;
  /** With its alias expanded. */
  readonly line: Line;
  readonly word: Piece;
  readonly found: Found;
}

/** Every call that a run can reach in a script and in the scripts that it calls. */
export async function callsOf(
  script: Script,
  files: ScriptFiles,
  commands: CommandTable,
): Promise<FoundCall[]> {
  const survey = new CallSurvey(files, commands);
  await survey.flowOf(script);
  return survey.calls();
}

export class CallSurvey {
  readonly files: ScriptFiles;
  readonly #commands: CommandTable;
  readonly #scripts = new Map<string, Script | undefined>();
  readonly #flows = new Map<Script, Map<string, Flow>>();
  readonly #open = new Set<Script>();
  readonly #calls = new Map<string, FoundCall>();
  readonly #aliased = new Set<string>();
  readonly #paths = new Set<string>();
  #surveys = 0;

  constructor(files: ScriptFiles, commands: CommandTable) {
    this.files = files;
    this.#commands = commands;
  }

  /** The calls met so far. */
  calls(): FoundCall[] {
    return [...this.#calls.values()];
  }

  /** The files that those calls can mean and the folders that a `cd` can enter, as {@link ScriptFiles} takes them. */
  paths(): string[] {
    return [...this.#paths];
  }

  /** Whether a line's first word is an alias on some way to it. */
  mayBeAlias(script: Script, line: Line): boolean {
    return this.#aliased.has(`${script.name}\n${line.number}`);
  }

  async flowOf(script: Script, start = Surroundings.START): Promise<Flow> {
    const flows = this.#flows.getOrInsert(script, new Map());
    const [other] = flows.values();
    const known = flows.get(start.key);
    if (known) return known;
    const { tree, jumps } = other ?? { tree: parseScript(script), jumps: new Jumps(script) };
    const { lines } = tree;
    const before: (Surroundings | undefined)[] = [start];
    this.#surveys++;
    this.#open.add(script);
    for (const pending = [0]; pending.length > 0;) {
      const index = pending.pop()!;
      if (index === lines.length) continue;
      const [segment] = index === anyLabel(lines) ? [] : lines[index].segments;
      const after = !segment || segment.operations
        ? before[index]
        : await this.#afterAliases(script, lines[index], before[index]!);
      for (const next of after ? nextLines(lines, jumps, index).reverse() : []) {
        const joined = before[next]?.joined(after!) ?? after;
        if (joined !== before[next]) pending.push(next);
        before[next] = joined;
      }
    }
    this.#open.delete(script);
    return flows.getOrInsert(start.key, { tree, jumps, before: before.slice(0, lines.length + 1) });
  }

  /** The word by which a line calls a file, unless it runs a built-in command or changes the drive. */
  async calledWord(caller: Script, segment: Segment, at: Surroundings): Promise<Piece | undefined> {
    const { name, words: [first, second], operations } = segment;
    if (operations || !first || /^[^ :]*:$/.test(name) || BUILT_IN_ALIASES.has(name)) return undefined;
    const command = await this.#commands.find(name);
    if (!command) return first;
    if (isShellCommand(command)) return undefined;
    // The real shell has none of fwsh's commands, so there a script may have such a name.
    const mayBeHidden = caller.keepsBugs || command.group === "tools";
    if (mayBeHidden && typeof this.find(caller, first, false, at) === "object") return first;
    return name === "run" ? second : undefined;
  }

  find({ keepsBugs }: Script, { raw }: Piece, isRun: boolean, at: Surroundings): Found {
    if (isDynamic(raw)) return "unknown";
    const word = unquote(raw);
    const isAbsolute = /^[^:\\]+:\\/.test(word);
    const written = at.get("written").filter(Boolean);
    const endings = ["", ".NSH", ".FWSH"];
    if (endings.some((ending) => written.includes(nameIn(word) + ending))) return "unknown";
    const answers = new Set<Found>();
    for (const cwd of isAbsolute ? ["FS0:"] : at.get("cwd")) {
      for (const path of isAbsolute || isRun ? [""] : at.get("path")) {
        if (cwd === undefined) return "unknown";
        const found = findCalled(this.files, { word, isRun, keepsBugs }, cwd, path ?? "");
        if (found !== undefined) this.#paths.add(fromRoot(cwd, found));
        if (found === undefined) answers.add(path === undefined ? "unknown" : "missing");
        else answers.add((isRun || SCRIPT_FILE.test(found)) && this.#load(fromRoot(cwd, found)) || "program");
      }
    }
    return answers.size === 1 ? [...answers][0] : "unknown";
  }

  /** One object for each file, however it is spelled. */
  #load(path: string): Script | undefined {
    return this.#scripts.getOrInsertComputed(keyOfPath(path), () => this.files.load(path));
  }

  async #afterAliases(script: Script, line: Line, at: Surroundings): Promise<Surroundings | undefined> {
    const [{ name }] = line.segments;
    const builtIn = BUILT_IN_ALIASES.get(name);
    let result: Surroundings | undefined;
    for (const alias of builtIn ? [builtIn] : await this.aliasesOf(name, at)) {
      if (alias !== "") this.#aliased.add(`${script.name}\n${line.number}`);
      const meant = alias ? parseLine(unaliased(line, alias), script, line.number) : line;
      const after = alias === undefined ? lost(at) : await this.#after(script, meant, at);
      result = result && after ? result.joined(after) : result ?? after;
    }
    return result;
  }

  /** The texts that a line's first word can stand for; an empty one where it is no alias. */
  async aliasesOf(name: string, at: Surroundings): Promise<(string | undefined)[]> {
    const texts = at.get(`alias ${name}`);
    const command = texts.some((text) => text !== "") && await this.#commands.find(name);
    return command && isShellCommand(command) ? [""] : texts;
  }

  /** Undefined if nothing runs after the line. */
  async #after(script: Script, line: Line, before: Surroundings): Promise<Surroundings | undefined> {
    const [segment] = line.segments;
    if (!segment) return before;
    const word = await this.calledWord(script, segment, before);
    if (!word) return this.#afterCommand(segment, withWritten(line, before));
    const found = this.find(script, word, word !== segment.words[0], before);
    const key = `${script.name}\n${line.number}\n${word.raw}`;
    // A line is met again when more is known of the ways to it, or when its script is called from elsewhere.
    const isSettled = (this.#calls.get(key)?.found ?? found) === found;
    if (!isSettled && typeof found === "object") {
      this.#calls.set(`${key}\n${found.name}`, { caller: script, line, word, found });
    }
    this.#calls.set(key, { caller: script, line, word, found: isSettled ? found : "unknown" });
    if (typeof found !== "object") return withWritten(line, before);
    if (this.#open.has(found) || this.#surveys > MAX_SURVEYS) return lost(before);
    const { before: inside, tree } = await this.flowOf(found, before);
    return inside[tree.lines.length] ?? before;
  }

  #afterCommand({ name, words: [, ...rest] }: Segment, at: Surroundings): Surroundings {
    const words = rest.filter(({ raw }) => !/^-[a-z]$/i.test(raw)).map(({ raw }) => unquote(raw));
    const isLate = rest.some(({ raw }) => isDynamic(raw));
    const deletes = rest.some(({ raw }) => /^-d$/i.test(raw));
    const isSetting = words.length === (deletes ? 1 : 2);
    if (/^[^ :]*:$/.test(name)) {
      return name === "fs0:" && at.get("cwd").every((cwd) => cwd?.startsWith("FS0:"))
        ? at
        : at.with("cwd", [undefined]);
    }
    if (name === "mkdir") return at.with("made", ["yes"]);
    if (name === "cd" && words.length === 1) {
      const cwds = at.get("cwd");
      return at.with(
        "cwd",
        cwds.flatMap((cwd) => isLate || !cwd ? undefined : this.#entered(cwd, words[0], at)),
      );
    }
    if (name === "set" && words[0] === "path" && isSetting) {
      const paths = at.get("path").map((old) =>
        deletes ? "" : words[1].replaceAll("%path%", () => old ?? "%path%")
      );
      return at.with("path", paths.map((path) => isDynamic(path) ? undefined : path));
    }
    if (name !== "alias" || !isSetting) return at;
    const [alias, text = ""] = [words[0].toLowerCase(), words[1]];
    if (deletes) return at.with(`alias ${alias}`, [""]);
    if (new Aliases().set(alias, text, true) !== 0) return at;
    // The shell refuses an alias of an alias.
    const texts = at.get(`alias ${text.toLowerCase()}`).flatMap((other) =>
      other === "" ? text : at.get(`alias ${alias}`)
    );
    return at.with(`alias ${alias}`, texts);
  }

  #entered(cwd: string, word: string, at: Surroundings): string[] {
    const folder = folderAfterCd(cwd, word);
    if (folder === undefined) return [cwd];
    const entered = folder.replace(/\\$/, "").replace(/^fs0:/i, "FS0:");
    if (this.files.kindOf(folder) !== "folder") {
      return at.get("made").includes("yes") ? [cwd, entered] : [cwd];
    }
    this.#paths.add(entered);
    return [entered];
  }
}

/** A line's code with an alias's text in place of its first word. */
export function unaliased({ code, segments: [{ words: [first] }] }: Line, alias: string): string {
  return alias + code.slice(first.start + first.raw.length);
}

function lost(at: Surroundings): Surroundings {
  return at.with("cwd", [undefined]).with("path", [undefined]);
}

function nameIn(path: string): string {
  return foldCase(path.replace(/^.*[\\/:]/, ""));
}

/** A script that a line writes or removes is no longer the one that is there now. */
function withWritten({ segments }: Line, at: Surroundings): Surroundings {
  const names = segments.flatMap(({ name, words, redirections }) => [
    ...redirections.filter(({ stream }) => stream !== "in").map(({ operand }) => operand),
    ...words.slice(name === "cp" ? -1 : /^(mv|rm|edit)$/.test(name) ? 1 : words.length).map(({ raw }) =>
      unquote(raw)
    ),
  ]).filter((path) => SCRIPT_FILE.test(path)).map(nameIn);
  return names.length === 0 ? at : at.with("written", [...at.get("written"), ...names]);
}
