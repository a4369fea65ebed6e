// The values of the options for how lines are run. Only a run that gives one loads this file.
import { FwshError } from "../backends/common/errors.ts";
import type { LineWatcher } from "../lang/runtime/frame.ts";
import { MAX_RESTARTS } from "../lang/runtime/restart.ts";
import type { Interaction } from "../lang/runtime/shell.ts";
import { tracer } from "../lang/runtime/trace.ts";
import type { Script } from "../lang/syntax/script.ts";
import { readScript } from "./scripts.ts";
import type { Invocation } from "./subcommands/subcommand.ts";

const MAX_SECONDS = 1_000_000;

export function mocksOf(invocation: Invocation): Map<string, Script> {
  return new Map(
    invocation.values("mock").map((text) => {
      const [, command, path] = /^(.*\S.*)=(.+)$/s.exec(text) ?? [];
      if (command === undefined || path === "-") {
        throw new FwshError(`Cannot read --mock ${text}`, {
          hint: "Write a command and a script's file, as in --mock flash.efi=fake_flash.nsh.",
        });
      }
      return [command, readScript(path)];
    }),
  );
}

export function tracerOf(invocation: Invocation): LineWatcher {
  return tracer((message) => invocation.report({ kind: "note", severity: "note", message }));
}

export function secondsOf(text: string): number {
  const seconds = /^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : 0;
  if (seconds > 0 && seconds <= MAX_SECONDS) return seconds;
  throw new FwshError(`--timeout cannot be ${text}`, {
    hint: `Give a number of seconds above 0 and up to ${MAX_SECONDS}, such as 30 or 0.5.`,
  });
}

export function restartsOf(text: string): number {
  if (/^\d{1,4}$/.test(text) && Number(text) <= MAX_RESTARTS) return Number(text);
  throw new FwshError(`--boots cannot be ${text}`, {
    hint: `Give a whole number from 0 to ${MAX_RESTARTS}.`,
  });
}

/** The same terminal, but a question that is still open at an interruption ends without an answer. */
export function givingUp(ui: Interaction, signalOf: () => AbortSignal): Interaction {
  const unlessInterrupted = <T>(question: Promise<T>) => {
    const signal = signalOf(), { promise, resolve } = Promise.withResolvers<undefined>();
    const giveUp = () => resolve(undefined);
    signal.addEventListener("abort", giveUp);
    return Promise.race([question, promise]).finally(() => signal.removeEventListener("abort", giveUp));
  };
  return {
    ...ui,
    readKey: () => unlessInterrupted(ui.readKey()),
    readLine: (prompt) => unlessInterrupted(ui.readLine(prompt)),
    confirm: async (question) => await unlessInterrupted(ui.confirm(question)) ?? false,
    page: (text) => unlessInterrupted(ui.page(text)),
    browse: (shell, filter) => unlessInterrupted(ui.browse(shell, filter)),
    edit: (name, content, mode) => unlessInterrupted(ui.edit(name, content, mode)),
  };
}
