import { isDynamic } from "./expand.ts";
import { type Jumps, SEARCH } from "./jumps.ts";
import type { Line } from "./tree.ts";
import { unquote } from "./words.ts";

/**
 * The indexes of the lines that can run after one; -1 where it aborts, and none where it ends its script. A
 * computed `goto` gives "any label".
 */
export function successors(lines: readonly Line[], jumps: Jumps, index: number): number[] | "any label" {
  const [segment] = lines[index].segments;
  const past = (found: number) => found < 0 ? [-1] : [index + 1, found + 1];
  switch (segment?.name) {
    case "if":
      return past(jumps.find(SEARCH.elseOrEndif, index));
    case "for":
      return past(jumps.find(SEARCH.endfor, index));
    case "else":
      return [jumps.find(SEARCH.endif, index)];
    case "endfor":
      return [jumps.find(SEARCH.for, index)];
    case "goto": {
      const label = unquote(segment.words.slice(1).find(({ raw }) => !/^-b$/i.test(raw))?.raw ?? "");
      return isDynamic(label) ? "any label" : [jumps.findLabel(label, index)];
    }
    default:
      return /^(exit|reset)$/.test(segment?.name) ? [] : [index + 1];
  }
}

/**
 * Stands for a line that leads to every label. Each computed `goto` leads to it alone, so a walk through a script
 * takes a step for each of them and each label, not for each pair.
 */
export function anyLabel(lines: readonly Line[]): number {
  return lines.length + 1;
}

/** The same without aborts. The number of lines stands for the script's end; see also {@link anyLabel}. */
export function nextLines(lines: readonly Line[], jumps: Jumps, index: number): number[] {
  if (index === anyLabel(lines)) {
    return jumps.labelNames().flatMap((name) => jumps.placesOf(name)).map(({ index }) => index);
  }
  const next = successors(lines, jumps, index);
  if (next === "any label") return [anyLabel(lines)];
  const [segment] = lines[index].segments;
  const returns = segment?.name === "exit" && segment.words.some(({ raw }) => /^\/b$/i.test(raw));
  return returns ? [lines.length] : next.filter((line) => line >= 0);
}
