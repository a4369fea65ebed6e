// Pipes and redirections that no shell can set up.
import { MAX_PIPE_SEGMENTS, redirectionConflict } from "../syntax/redirection.ts";
import type { Line } from "../syntax/tree.ts";
import { findUnquoted } from "../syntax/words.ts";
import type { Context } from "./context.ts";

export function checkStreams({ report }: Context, line: Line): void {
  const { code, segments } = line;
  if (segments.length === 0 || !/[<>|]/.test(code) || asksForHelp(line)) return;
  const lastWord = segments.at(-1)!.words.at(-1);
  const endsInPipe = lastWord !== undefined && findUnquoted(code, "|", lastWord.start) < code.length;
  if (segments.length > MAX_PIPE_SEGMENTS) {
    const message = `The pipe joins more than ${MAX_PIPE_SEGMENTS} commands`;
    return report("bad-redirection", line, undefined, {
      message,
      hint: "Write ^| for the character itself.",
    });
  }
  if (endsInPipe || code.includes("|") && segments.some(({ words }) => words.length === 0)) {
    return report("bad-redirection", line, undefined, {
      message: "The pipe cannot be run",
      hint: "Put a command on each side of each |, or write ^| for the character itself.",
    });
  }
  for (const [index, { name, words, redirections }] of segments.entries()) {
    if (/^[^ :]*:$/.test(name)) continue;
    const pipes = { pipesIn: index > 0, pipesOut: index < segments.length - 1 };
    const conflict = redirectionConflict(words.map(({ raw }) => raw).join(" "), redirections, pipes);
    if (!conflict) continue;
    const { operator, start } = conflict.redirection;
    report("bad-redirection", line, { raw: operator, start }, conflict);
  }
}

function asksForHelp({ segments }: Line): boolean {
  return segments.some(({ words }) => words.some(({ raw }) => raw.startsWith("-?")));
}
