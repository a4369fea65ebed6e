// What it takes to write a startup.nsh, for a stick or a virtual machine.
import { quoted } from "../common/address.ts";
import { FwshError } from "../common/errors.ts";
import { encodeLatin1, encodeUtf16 } from "../common/text.ts";

/** A script's bytes: ASCII where that will do, else the UTF-16 that the shell also reads. */
export function encodeShellScript(lines: readonly string[]): Uint8Array {
  const text = lines.join("\r\n") + "\r\n";
  return /[^\r\n -~]/.test(text) ? encodeUtf16("\uFEFF" + text) : encodeLatin1(text);
}

/** The line that calls a script in the current folder. An argument with spaces comes in its quotes. */
export function callOf(script: string, args: readonly string[]): string {
  const unsafe = args.find((word) => /[\p{Cc}"%^#<>|]|^-\?/u.test(word.replace(/^"(.*)"$/, "$1")));
  if (unsafe === undefined) return [fileWord(script), ...args].join(" ");
  throw new FwshError(`Cannot pass the argument ${unsafe}: the UEFI Shell would not keep it as text`, {
    hint: 'Leave out " % ^ # < > | and control characters.',
  });
}

function fileWord(name: string): string {
  return /^\w[\w.-]*$/.test(name) ? name : quoted(`.\\${name}`);
}
