import { FwshError } from "../backends/common/errors.ts";
import { isFile } from "../backends/host/files.ts";
import type { Session } from "../lang/runtime/session.ts";
import { readScript } from "./scripts.ts";
import type { Invocation } from "./subcommands/subcommand.ts";
import { type Breakpoint, Debugger, stopAt } from "./terminal/debugger.ts";
import type { Terminal } from "./terminal/terminal.ts";
import { Tty } from "./terminal/tty.ts";

export interface Breakpoints {
  readonly terminal: Terminal;
  /** Makes a session stop at them. The function that it returns tells of those that were never reached. */
  attach(session: Session): () => void;
}

/** Reads the values of `--break`. Throws without a terminal. */
export function breakpointsOf(invocation: Invocation): Breakpoints {
  const breakpoints = invocation.values("break").map(parseBreakpoint);
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal() || invocation.has("json")) {
    throw new FwshError("--break needs a terminal for its prompt", {
      hint: "Use --trace to see each line as it runs.",
    });
  }
  const terminal = new Tty();
  return {
    terminal,
    attach(session) {
      const watcher = new Debugger(terminal, session, breakpoints);
      session.watch(watcher);
      return () => {
        for (const { file, line } of session.isInterrupted ? [] : watcher.unreached) {
          session.shell.note(`The run never came to ${file}:${line}.`, "warning");
        }
      };
    },
  };
}

function parseBreakpoint(text: string): Breakpoint {
  const [, file, digits] = /^(.+):([1-9]\d{0,8})$/s.exec(text) ?? [];
  if (file === undefined) {
    throw new FwshError(`Cannot read --break ${text}`, {
      hint: "Write a file and a line, as in --break startup.nsh:12.",
    });
  }
  const line = Number(digits);
  if (isFile(file) && stopAt(readScript(file), line) < 0) {
    throw new FwshError(`${file} has no command at line ${line} or after it`, {
      hint: "Give an earlier line.",
    });
  }
  return { file, line };
}
