// The prompt of `--break`.
import { hex } from "../../backends/common/bytes.ts";
import { printable } from "../../backends/common/text.ts";
import type { Frame, LineWatcher } from "../../lang/runtime/frame.ts";
import { keyOfPath } from "../../lang/runtime/script_search.ts";
import type { Session } from "../../lang/runtime/session.ts";
import { holdsCommand, type Script } from "../../lang/syntax/script.ts";
import { languageOf } from "./language.ts";
import { readLine } from "./line_editor.ts";
import { History } from "./history.ts";
import { styled } from "./styled_text.ts";
import { inMode, type Terminal } from "./terminal.ts";

export interface Breakpoint {
  /** A host path, a path in the volumes, or just the end of one. */
  readonly file: string;
  /** From 1. */
  readonly line: number;
}

const HELP =
  "step runs one line, next runs a call as one line, continue runs to the next stop, where shows the " +
  "callers, and quit ends the run.\nAny other line runs here, with the script's arguments and variables.";

/** The index of the first line from `line` on that holds a command, or -1. */
export function stopAt(script: Script, line: number): number {
  return script.lines.findIndex((_, index) => index >= line - 1 && holdsCommand(script, index));
}

export class Debugger implements LineWatcher {
  readonly unreached: Set<Breakpoint>;
  readonly #terminal: Terminal;
  readonly #session: Session;
  readonly #breakpoints: readonly Breakpoint[];
  readonly #history = new History();
  readonly #stops = new WeakMap<Frame, Map<number, Breakpoint[]>>();
  /** It stops at the next line of a script that is called no deeper than this. */
  #depth = 0;
  #hasGreeted = false;

  constructor(terminal: Terminal, session: Session, breakpoints: readonly Breakpoint[]) {
    this.#terminal = terminal;
    this.#session = session;
    this.#breakpoints = breakpoints;
    this.unreached = new Set(breakpoints);
  }

  async before(frames: readonly Frame[]): Promise<void> {
    const frame = frames.at(-1)!;
    const reached = this.#stopsIn(frame).get(frame.index) ?? [];
    if (reached.length === 0 && frames.length > this.#depth) return;
    for (const breakpoint of reached) this.unreached.delete(breakpoint);
    const status = hex(this.#session.shell.environment.lastError, 1);
    this.#say(`Stopped before ${describe(frame)}\n%lasterror% is ${status}.`);
    if (!this.#hasGreeted) this.#say(HELP);
    this.#hasGreeted = true;
    await inMode(this.#terminal, "keys", () => this.#prompt(frames));
  }

  async #prompt(frames: readonly Frame[]): Promise<void> {
    const session = this.#session, depths = { step: Infinity, next: frames.length, continue: 0 };
    while (!session.isInterrupted) {
      const options = {
        prompt: [styled("prompt", "break> ")],
        language: await languageOf(session.shell),
        history: this.#history,
      };
      const entry = await readLine(this.#terminal, options);
      if (entry === "interrupted") continue;
      const text = entry === "ended" ? "quit" : entry.text.trim(), word = text.toLowerCase();
      this.#history.add(text);
      const [, depth] = Object.entries(depths).find(([name]) => word === name || word === name[0]) ?? [];
      if (depth !== undefined) return void (this.#depth = depth);
      if (/^(q|quit|exit)$/.test(word)) session.interrupt();
      else if (word === "where") this.#say(frames.toReversed().map(describe).join("\n"));
      else if (word === "help" || word === "?") this.#say(HELP);
      else await this.#terminal.keys.watch(() => session.interrupt(), () => session.runAside(text));
    }
  }

  #stopsIn(frame: Frame): Map<number, Breakpoint[]> {
    return this.#stops.getOrInsertComputed(frame, ({ script, path }) => {
      const isMeant = ({ file }: Breakpoint) => {
        const full = this.#session.shell.volumes.pathOfHost(file);
        if (file === script.name || full) return file === script.name || keyOfPath(full!) === keyOfPath(path);
        return keyOfPath(path).endsWith(keyOfPath(file).replace(/^FS0:/, "")) ||
          keyOfPath(path) === keyOfPath(file);
      };
      return Map.groupBy(this.#breakpoints.filter(isMeant), ({ line }) => stopAt(script, line));
    });
  }

  #say(text: string): void {
    this.#terminal.write(`${printable(text)}\n`);
  }
}

function describe({ script, index }: Frame): string {
  return `${script.name}:${index + 1}: ${script.lines[index].trim()}`;
}
