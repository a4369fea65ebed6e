import { Status } from "../../backends/common/errors.ts";
import { hostShellWord } from "../../backends/host/files.ts";
import { pasteFault } from "../syntax/paste.ts";
import { withoutColourCodes } from "../syntax/words.ts";
import type { Runtime } from "./runtime.ts";
import { refuseSpoiltAddress } from "./spoilt_address.ts";
import { likelyMeaning, misspeltOperation, notFound } from "./unknown_word.ts";

/**
 * Says what the real shell says, and sets its status. In fwsh source it then throws, unless the next line tests
 * that status or the line was typed alone: what follows may depend on the line that did nothing.
 */
export async function explainUnknown(runtime: Runtime, name: string, text: string): Promise<void> {
  const { keepsBugs, catalog, frame, operations: { definitions } } = runtime;
  const line = { name, text, hasAt: frame.line.hasAt, catalog, definitions };
  refuseSpoiltAddress(runtime, name);
  const fault = keepsBugs ? pasteFault(text) : misspeltOperation(line);
  if (fault && !keepsBugs) throw runtime.locate(fault, text);
  const message =
    `'${name}' is not recognized as an internal or external command, operable program, or script file.\n`;
  runtime.print(withoutColourCodes(message));
  runtime.environment.lastError = BigInt(Status.NotFound);
  runtime.undoLog.failed();
  const { strict } = runtime.options;
  if (fault && !strict) return runtime.note(`${fault.message}. ${fault.hint}`, "warning");
  const commandNames = keepsBugs && !strict
    ? []
    : (await runtime.commands.all()).map((command) => command.name);
  const isTypedAlone = !runtime.inScript && frame.script.lines.length === 1;
  if (strict || !keepsBugs && !isTypedAlone && !runtime.isStatusTested) {
    throw runtime.locate(notFound(line, commandNames), text);
  }
  if (/\.efi$/i.test(name)) {
    runtime.noteOnce(
      `${name} is not on the volumes. To rehearse without it: --assume ${hostShellWord(`${name}=0`)}`,
    );
  } else if (isTypedAlone) {
    runtime.note(
      likelyMeaning(line, commandNames) ?? "Type help for the commands, or find WORD for a setting.",
    );
  }
}
