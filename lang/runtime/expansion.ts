// What a line is once its alias and variables are filled in.
import { FwshError, Status } from "../../backends/common/errors.ts";
import { expandVariables } from "../syntax/expand.ts";
import { isOperationLine, readsDefinedName } from "../syntax/operation.ts";
import { scanWords, trimBlanks, unquote } from "../syntax/words.ts";
import { isShellCommand } from "./command_facts.ts";
import type { Runtime } from "./runtime.ts";

/** Whether the script goes on. False aborts the innermost script only. */
export type Step = boolean | Promise<boolean>;

/** How long a line may grow by expansion. */
const MAX_EXPANDED_LENGTH = 16 * 1024 * 1024;

export function firstWord(line: string): string {
  const space = line.indexOf(" ");
  return space < 0 ? line : line.slice(0, space);
}

export async function unaliased(runtime: Runtime, line: string): Promise<string> {
  const name = firstWord(line);
  const alias = runtime.aliases.get(name);
  const command = alias && await runtime.commands.find(name);
  return !alias || command && isShellCommand(command)
    ? line
    : trimBlanks(alias.value + line.slice(name.length));
}

export function expanded(runtime: Runtime, line: string, onUndefined?: (name: string) => void): string {
  const text = line.includes("%") ? trimBlanks(withVariables(runtime, line, onUndefined)) : line;
  const asksForHelp = text.includes("-?") &&
    scanWords(text).words.some(({ raw }) => unquote(raw).startsWith("-?"));
  return asksForHelp ? `help ${text}` : text;
}

function withVariables(
  { environment, interpreter }: Runtime,
  line: string,
  onUndefined?: (name: string) => void,
): string {
  return expandVariables(line, {
    onUndefined,
    variables: environment.names(),
    letters: interpreter.frame.letters,
    valueOf(name, text) {
      const value = environment.get(name)!;
      const mostUses = text.length / (name.length + 2);
      if (text.length + value.length * mostUses <= MAX_EXPANDED_LENGTH) return value;
      if (text.length + value.length * (text.split(`%${name}%`).length - 1) <= MAX_EXPANDED_LENGTH) {
        return value;
      }
      throw new FwshError(`The line expands to more than the limit of ${MAX_EXPANDED_LENGTH} characters`, {
        status: Status.OutOfResources,
        hint: "Look for a variable that is made from itself.",
      });
    },
  });
}

export function isOperations(runtime: Runtime, text: string): boolean {
  return isOperationLine(text) ||
    text[0] === "@" && readsDefinedName(text, (name) => runtime.operations.definitions.has(name));
}

export function runOperations(runtime: Runtime, text: string): true {
  runtime.runOperations(text, "written");
  runtime.environment.lastError = 0n;
  return true;
}
