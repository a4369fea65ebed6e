// A tool's call in a script that is read without being run.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { isDynamic } from "../syntax/expand.ts";
import type { Segment } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";
import { readCall, type ToolCall } from "./call.ts";
import { launchOf, programFileOf } from "./identify.ts";

/** A file as the script would find it; undefined if it is not at hand. */
export type ReadFile = (path: string) => Uint8Array | undefined;

export type WrittenCall = ToolCall & {
  /** The program as the line names it, or as the alias or variable that the line starts with does. */
  readonly name: string;
  /** It reads standard input, and what that will hold is unknown. */
  readonly lacksInput: boolean;
};

/** Reads the tools' calls of one script. Each binary is read once. */
export class WrittenCalls {
  readonly #readFile: ReadFile;
  readonly #catalog: Catalog | undefined;
  readonly #programs = new Map<string, Uint8Array | undefined>();
  /** The aliases and `%variables%` that hold a tool's name, each with its words. */
  readonly #otherNames = new Map<string, string[]>();

  /** `segments` are searched for the aliases and variables that stand for a tool. */
  constructor(readFile: ReadFile, catalog?: Catalog, segments: readonly Segment[] = []) {
    this.#readFile = readFile;
    this.#catalog = catalog;
    for (const segment of segments) {
      if (segment.name !== "alias" && segment.name !== "set") continue;
      const [name, value] = wordsOf(segment).filter((word) => word.toLowerCase() !== "-v").map(unquote);
      const words = value?.trim().split(/ +/);
      if (words && launchOf(words[0], words.slice(1), this.#programAt(words[0]))) {
        this.#otherNames.set((segment.name === "set" ? `%${name}%` : name).toLowerCase(), words);
      }
    }
  }

  /** Undefined if the segment calls no tool. */
  read(segment: Segment): WrittenCall | undefined {
    if (segment.operations || segment.words.length === 0) return undefined;
    const [name, ...brought] = this.#otherNames.get(segment.name) ?? [unquote(segment.words[0].raw)];
    // A folder that a variable holds does not change which program it is.
    const path = name.replace(/^.*%(?=[^\\/]+$)(?<=%\w+%)/, ".\\");
    const launch = launchOf(path, [...brought, ...wordsOf(segment)], this.#programAt(path));
    if (!launch) return undefined;
    const source = segment.redirections.find(({ stream }) => stream === "in");
    let lacksInput = false;
    const input = () => {
      const isFile = source && source.form !== "variable" && !isDynamic(source.operand);
      const bytes = isFile ? this.#readFile(source.operand) : undefined;
      lacksInput = !bytes && source !== undefined;
      return bytes;
    };
    const call = readCall(launch.tool, launch.words, { catalog: this.#catalog, isWritten: true, input });
    return { ...call, name, lacksInput, doubts: [...launch.doubt ? [launch.doubt] : [], ...call.doubts] };
  }

  #programAt(path: string): Uint8Array | undefined {
    if (isDynamic(path)) return undefined;
    if (!this.#programs.has(path)) {
      this.#programs.set(path, this.#readFile(programFileOf(path)));
    }
    return this.#programs.get(path);
  }
}

function wordsOf(segment: Segment): string[] {
  return segment.words.slice(1).map(({ raw }) => raw);
}
