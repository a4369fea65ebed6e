import { type Generated, readGenerated } from "../generated/header.ts";
import type { Script } from "../syntax/script.ts";
import { parseScript } from "../syntax/tree.ts";

/** What can be read off a finished `.nsh` file. Of one that fwsh did not write, only the lines that look like writes. */
export function describeScript(script: Script): Generated {
  const isWrite = ({ code }: { code: string }) => /\S:[\d%]\S*=|^\s*@?setvar .*=/i.test(code);
  return readGenerated(script) ??
    { changes: parseScript(script).lines.filter(isWrite).map(({ source }) => source.trim()) };
}
