import { holdsCommand, type Script, tagOf } from "../syntax/script.ts";

/** A run jumps past these, so they say nothing of what was tested. */
const STRUCTURE = /^(else|endif|endfor)$/;

/** The lines of one script that no test ran. */
export interface Uncovered {
  readonly file: string;
  /** How many of its lines hold a command. */
  readonly total: number;
  readonly lines: readonly { line: number; text: string }[];
}

/** Which lines have run, over all tests. */
export class Coverage {
  readonly #files = new Map<string, { commands: Map<number, string>; ran: Set<number> }>();

  /** Counts a script's lines as a file's. Gives the indexes of those that have run, to add to. */
  of(file: string, script: Script): Set<number> {
    const { commands, ran } = this.#files.getOrInsert(file, { commands: new Map(), ran: new Set() });
    for (const [index, line] of script.lines.entries()) {
      if (!commands.has(index) && holdsCommand(script, index) && !STRUCTURE.test(tagOf(line, script))) {
        commands.set(index, line.trim());
      }
    }
    return ran;
  }

  uncovered(): Uncovered[] {
    return [...this.#files].sort(([a], [b]) => a < b ? -1 : 1).map(([file, { commands, ran }]) => ({
      file,
      total: commands.size,
      lines: [...commands].filter(([index]) => !ran.has(index)).map(([index, text]) => ({
        line: index + 1,
        text,
      })),
    }));
  }
}
