import { scanWords, unescape, unquote } from "../syntax/words.ts";
import { splitRedirections } from "../syntax/redirection.ts";
import type { Script } from "../syntax/script.ts";
import type { Action } from "./call_command.ts";
import type { Runtime } from "./runtime.ts";

/** What runs a line's mock, if it has one. Inside its own mock, a command is the real one. */
export function findMock(runtime: Runtime, text: string): Action | undefined {
  const words = scanWords(splitRedirections(text).command).words.map(({ raw }) => raw);
  const script = words.length > 0 ? runtime.mocks.find(words.map(unquote)) : undefined;
  if (!script || runtime.interpreter.frames.some((frame) => frame.script === script)) return undefined;
  return () => runMock(runtime, script, words);
}

/** As a program does, it starts with a status of 0, and leaves its caller's echo, folder and run alone. */
async function runMock(runtime: Runtime, script: Script, words: readonly string[]): Promise<true> {
  const { interpreter, ending, volumes } = runtime;
  const { echoes } = interpreter, goBack = volumes.markFolders();
  runtime.mocks.noteCall(words.map(unquote));
  runtime.undoLog.reachedOutside();
  runtime.environment.lastError = 0n;
  interpreter.echoes = false;
  try {
    await interpreter.run(script, words.map(unescape), { kind: "mock" });
  } finally {
    interpreter.echoes = echoes;
    goBack();
  }
  if (ending.exitCode !== undefined) [ending.exitCode, interpreter.isExiting] = [undefined, false];
  return true;
}
