import { FwshError, Status } from "../../backends/common/errors.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import { isOperationLine, PieceError } from "../syntax/operation.ts";
import { pasteFault } from "../syntax/paste.ts";
import { PROGRAM_FILE } from "../syntax/script.ts";
import { scanWords, withoutColourCodes } from "../syntax/words.ts";
import type { Runtime } from "./runtime.ts";
import { refuseSpoiltAddress } from "./spoilt_address.ts";

const LONGEST_PROMPT = 200;
/** The subcommands that are no commands of the language. */
const OUTSIDE = /^(check|transpile|verify|stick|image)$/;

/** `Variable:0x10=1`, `0x10=1` or `$Name=1`. */
const WRITE = /^"?(?:(?:[^\s:=]+:)?\d[^\s:=]*|[$@][^=]+)=./;

/** Says what the real shell says. Outside `*.nsh` files, a line that was plainly meant to write is an error. */
export async function explainUnknown(runtime: Runtime, name: string, text: string): Promise<void> {
  refuseSpoiltAddress(runtime, name);
  const fault = pasteFault(text) ?? (runtime.keepsBugs ? undefined : misspeltOperation(runtime, name, text));
  if (fault && !runtime.keepsBugs) throw runtime.locate(fault, text);
  const message =
    `'${name}' is not recognized as an internal or external command, operable program, or script file.\n`;
  runtime.print(withoutColourCodes(message));
  runtime.environment.lastError = BigInt(Status.NotFound);
  runtime.undoLog.failed();
  if (fault) return runtime.note(`${fault.message}. ${fault.hint}`, "warning");
  if (/\.efi$/i.test(name)) {
    return runtime.noteOnce(`${name} is not on the volumes. To rehearse without it: --assume '${name}=0'`);
  }
  if (runtime.keepsBugs) return;
  const hint = OUTSIDE.test(name)
    ? `Run that from your own shell: fwsh ${name} …`
    : runtime.operations.definitions.has(name) || isSetting(runtime, name)
    ? `To read the setting, write $${name}`
    : didYouMean(name, (await runtime.commands.all()).map((command) => command.name));
  if (hint || !runtime.inScript) {
    runtime.note(hint ?? "Type help for the commands, or find WORD for a setting.");
  }
}

function misspeltOperation(runtime: Runtime, name: string, text: string): FwshError | undefined {
  if (name.startsWith("!")) {
    return new FwshError(`Unknown directive ${name}`, { hint: "uvt's are !force, !restart and !simulate." });
  }
  const [, target] = /^([^=]+)=/.exec(name) ?? [];
  if (target !== undefined) return new FwshError(`${target} is not an address`, { hint: remedyFor(name) });
  const write = PROGRAM_FILE.test(name)
    ? undefined
    : scanWords(text).words.slice(1).find(({ raw }) => WRITE.test(raw));
  if (write) {
    const hint = /^\d/.test(write.raw)
      ? `Join the variable and the offset with a colon: ${name}:${write.raw}`
      : `Start the line with the operation. Quote a name that holds spaces: $"CFG Lock"=0, "Odd Name":0x10=1`;
    return new PieceError(`${name} is no command, so ${write.raw} would be skipped`, write, hint);
  }
  const [, prompt, value] = /^([^="]+?) *= *(.+)/.exec(text) ?? [];
  if (prompt && isSetting(runtime, prompt)) {
    return new FwshError(`${prompt} is not an address`, { hint: `Write $"${prompt}"=${value}` });
  }
  const defined = runtime.operations.definitions;
  if (runtime.interpreter.frame.line.hasAt && defined.size > 0) {
    const hint = didYouMean(name, defined.names()) ?? `Define it first: ${name}:=Variable:0x10`;
    return new FwshError(`${name} is neither a command nor a defined name`, {
      status: Status.NotFound,
      hint,
    });
  }
}

function isSetting({ catalog }: Runtime, name: string): boolean {
  return name.length <= LONGEST_PROMPT && catalog.matching(name).length > 0;
}

/** `word` is a line's first word without its quotes, and holds an `=`. */
function remedyFor(word: string): string {
  if (isOperationLine(word)) return `Drop the quotes: ${word}`;
  const mended = word.replace(/[;.,/+@](?=\d[^=]*=)/, ":");
  if (isOperationLine(mended)) return `Put a colon before the offset: ${mended}`;
  return `Write $${word} for a setting or a defined name, or Variable:OFFSET=VALUE.`;
}
