import { readHeader } from "../generated/header.ts";
import type { Script } from "../syntax/script.ts";
import { parseScript } from "../syntax/tree.ts";

/** The lines of a finished `.nsh` file that look like writes, or the remarks that stand for them. */
export function changesIn(script: Script): string[] {
  const header = readHeader(script);
  if (!header) {
    const isWrite = ({ code }: { code: string }) => /\S:[\d%]\S*=|^\s*@?setvar .*=/i.test(code);
    return parseScript(script).lines.filter(isWrite).map(({ source }) => source.trim());
  }
  const changes = script.lines.flatMap((line) =>
    /^ *# ((?:"[^"]*"|[^\s"])+:[\d%]\S*=.*)/.exec(line)?.[1] ??
      /^ *(setvar (?!.*(?:NUL|%fwsh_)).*=.{0,64})/.exec(line)?.[1] ?? []
  );
  return header.simulates ? [] : [...new Set(changes)];
}
