// `*` in a setting's name. Patterns go by whole words, so `Core * Offset` is not also `Core Offset`.
import type { Question } from "./model.ts";

/** Lower-case words between single spaces, with any stars kept. */
function spaced(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}*]+/gu, " ").trim();
}

const prompts = new WeakMap<Question, string>();
const titles = new WeakMap<readonly string[], string[]>();

function fits(pattern: string, text: string): boolean {
  const pieces = pattern.split("*"), last = pieces.pop()!;
  if (pieces.length === 0) return text === last;
  if (!text.startsWith(pieces[0])) return false;
  let end = 0;
  for (const piece of pieces) {
    const start = text.indexOf(piece, end);
    if (start < 0) return false;
    end = start + piece.length;
  }
  return text.length - last.length >= end && text.endsWith(last);
}

/** A test of a question, and of what it follows, against `Prompt` or `Menu/Prompt` with stars in any part. */
export function matcherOf(
  reference: string,
): (question: Question, follows: () => readonly string[]) => boolean {
  const parts = reference.split("/");
  // A prompt may hold slashes, so each split is tried.
  const readings = parts.map((_, split) => ({
    menus: parts.slice(0, split).map(spaced).filter(Boolean),
    prompt: spaced(parts.slice(split).join(" ")),
  })).filter((_, split) => !parts.slice(split, -1).some((part) => part.includes("*")));
  return (question, follows) => {
    const own = prompts.getOrInsertComputed(question, ({ prompt }) => spaced(prompt));
    return readings.some(({ menus, prompt }) => {
      if (!fits(prompt, own)) return false;
      if (menus.length === 0) return true;
      const path = titles.getOrInsertComputed(question.path, (path) => path.map(spaced));
      let found = 0;
      for (const title of [...path, ...follows().map(spaced)]) {
        if (found < menus.length && fits(menus[found], title)) found++;
      }
      return found === menus.length;
    });
  };
}
