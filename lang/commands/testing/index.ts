// The commands that only a `*_test.fwsh` file has. Elsewhere these names are free for people's own scripts.
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { count } from "../../../backends/common/text.ts";
import { type Command, defineScriptCommand, type ScriptShell } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { MAX_RESTARTS } from "../../runtime/restart.ts";
import { parseNumber } from "../../syntax/words.ts";
import { type Mismatch, mismatchOf } from "./assert.ts";

/** The name of a file of tests. */
export const TEST_FILE = /_test\.fwsh$/i;

/** What the commands need of the test that is running. */
export interface RunningTest {
  /** What the last command printed. */
  readonly output: string;
  /** Gives the error that ends the test. */
  failure(mismatch: Mismatch): FwshError;
  attempt(line: string): Promise<void>;
  boots(restarts: number, line: string): Promise<void>;
  /** Without a file, the mock is the block that starts at the running line. */
  mock(command: string, file: string | undefined): void;
  callsOf(words: readonly string[]): string[];
}

type Action = (
  test: RunningTest,
  args: Arguments,
  shell: ScriptShell,
) => Mismatch | undefined | void | Promise<void>;

/** Without a test they serve only for their names and usage, as `check` needs them. */
export function testCommands(test?: RunningTest): Command[] {
  const define = (usage: string, summary: string, action?: Action) => {
    const name = usage.split(/\s/)[0];
    const misuse = () =>
      new FwshError(`Cannot read this ${name}`, { hint: `Usage: ${usage.replaceAll("\n", ", or ")}` });
    return defineScriptCommand({
      ...{ name, usage, summary, group: "script", transpile: "refuse", keepsStatus: true },
      async run(shell, args) {
        if (!test || !action || args.all.length === 0) throw misuse();
        try {
          const mismatch = await action(test, args, shell);
          if (mismatch) throw test.failure(mismatch);
        } catch (error) {
          throw error instanceof Misuse ? misuse() : error;
        }
      },
    });
  };
  return [
    define(
      "assert TEST",
      "Fails the test unless what if would take holds.",
      (_, { raw }, shell) => mismatchOf(shell, raw),
    ),
    define(
      "assert-status [-not] STATUS",
      "Fails the test unless the last command gave this status.",
      assertStatus,
    ),
    define(
      "assert-output [-not] TEXT\nassert-output -exact [LINE...]",
      "Fails the test unless the last command printed this text.",
      assertOutput,
    ),
    define(
      "assert-calls COUNT COMMAND [WORD...]",
      "Fails the test unless a mock was called this often.",
      assertCalls,
    ),
    define(
      "try COMMAND [WORD...]",
      "Runs a line that may fail, and goes on.",
      (test, { raw }) => test.attempt(raw.join(" ")),
    ),
    define("boots N COMMAND [WORD...]", "Runs a line, and again after each of up to N restarts.", boots),
    define(
      "mock COMMAND=SCRIPT\nmock COMMAND",
      "Lets a script, or the lines up to endmock, stand in for a command.",
      mock,
    ),
    ...test ? [] : [define("test NAME", "Starts a test."), define("endmock", "Closes a mock.")],
  ];
}

/** The words do not fit the command's usage. */
class Misuse extends Error {}

function numberIn(word: string | undefined): bigint {
  const number = parseNumber(word ?? "");
  if (number === undefined) throw new Misuse();
  return number;
}

function assertStatus(
  _: RunningTest,
  { all }: Arguments,
  { environment: { lastError } }: ScriptShell,
): Mismatch | undefined {
  const isNegated = all[0] === "-not", [word, extra] = all.slice(Number(isNegated));
  const status = numberIn(extra === undefined ? word : undefined);
  if ((lastError === status) !== isNegated) return undefined;
  return {
    found: `the status ${hex(lastError, 1)}`,
    wanted: `${isNegated ? "any but " : "the status "}${hex(status, 1)}`,
  };
}

function assertOutput({ output }: RunningTest, { all: [first, ...rest] }: Arguments): Mismatch | undefined {
  const printed = output.replaceAll("\r", "").replace(/\n$/, "");
  const found = printed === ""
    ? "no output"
    : JSON.stringify(printed.length > 2000 ? `…${printed.slice(-2000)}` : printed);
  if (first === "-exact") {
    return printed === rest.join("\n")
      ? undefined
      : { found, wanted: rest.length > 0 ? JSON.stringify(rest.join("\n")) : "no output" };
  }
  const isNegated = first === "-not", text = (isNegated ? rest : [first, ...rest]).join(" ");
  // Every output holds the empty text, which is what a variable that is not set leaves.
  if (text === "") throw new Misuse();
  if (printed.includes(text) !== isNegated) return undefined;
  return { found, wanted: `output ${isNegated ? "without" : "with"} ${JSON.stringify(text)}` };
}

function assertCalls(test: RunningTest, { all: [number, ...words] }: Arguments): Mismatch | undefined {
  if (words.length === 0) throw new Misuse();
  const wanted = Number(numberIn(number)), { length } = test.callsOf(words);
  if (length === wanted) return undefined;
  const made = [...new Set(test.callsOf(words.slice(0, 1)))].slice(0, 5);
  return {
    found: count(length, "call") + (made.length > 0 ? ` (the mock got: ${made.join("; ")})` : ""),
    wanted: `${count(wanted, "call")} of ${words.join(" ")}`,
  };
}

function boots(test: RunningTest, { all: [number], raw: [, ...line] }: Arguments): Promise<void> {
  if (line.length === 0 || numberIn(number) > MAX_RESTARTS) throw new Misuse();
  return test.boots(Number(numberIn(number)), line.join(" "));
}

function mock(test: RunningTest, { all }: Arguments): void {
  const [, command, file] = /^(.*?)(?:=([^=]+))?$/s.exec(all.join(" "))!;
  test.mock(command, file);
}
