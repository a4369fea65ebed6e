import { FwshError } from "../../backends/common/errors.ts";
import { numberHint } from "../syntax/operation.ts";
import { unquote } from "../syntax/words.ts";
import type { ScriptShell } from "./command.ts";

/** Throws if `word` was written as `Setup:%1`, and its offset came out as no number. It would pass for text. */
export function refuseSpoiltAddress(
  { keepsBugs, frame, stage }: ScriptShell,
  word: string,
): void {
  const [, variable, name, offset] = /^((\w+)[^:]*):([^(]*)/.exec(word) ?? [];
  if (keepsBugs || name === undefined || stage.named(name).length === 0) return;
  if (!frame.script.lines[frame.index].includes(`${variable}:%`)) return;
  throw new FwshError(`The offset ${offset || '""'} in ${name} is not a number`, {
    hint: numberHint(unquote(offset)),
  });
}
