// Loop letters that are used where no loop gives them a value.
import { SEARCH } from "../syntax/jumps.ts";
import { successors } from "../syntax/successors.ts";
import type { Line } from "../syntax/tree.ts";
import type { Piece } from "../syntax/words.ts";
import type { Context } from "./context.ts";
import { mend, suggest } from "./findings.ts";

/** An escaped sign, a variable or an argument, and else a letter that no word goes on from. */
const REFERENCE = /\^%|%[A-Za-z_]\w+%|%\d|%[A-Za-z](?![A-Za-z0-9])%?/g;

/** In printed text these change the colour. */
const COLOUR_CODE = /^%[NHBVE]$/;

/** No more loops than there are letters can be open without an error. */
export const LETTERS = 52;

export function checkLetters(context: Context): void {
  const open: string[] = [];
  for (const line of context.lines) {
    const [segment] = line.segments;
    if (segment?.name === "endfor") open.pop();
    if (segment?.name === "for") open.push(letterOf(line));
    if (!segment || !line.code.includes("%")) continue;
    const around = open.slice(-LETTERS);
    for (const { 0: raw, index: start } of line.code.matchAll(REFERENCE)) {
      if (!/^%[A-Za-z]%?$/.test(raw)) continue;
      const letter = raw.slice(0, 2);
      if (raw !== letter) {
        if (around.includes(letter)) checkClosed(context, line, { raw, start });
      } else if (!around.includes(letter) && !(segment.name === "echo" && COLOUR_CODE.test(letter))) {
        const reach = reachOf(context, letter);
        const inner = around.at(-1);
        // A search loop that a goto leaves keeps its letter for later lines, unless it found nothing. That is
        // suspect only in another loop, on a line that does not use that loop's own letter.
        const mayBeMeant = reach.within[line.number - 1] && (!inner || line.code.includes(inner));
        if (reach.without[line.number - 1] && !mayBeMeant) {
          reportUnbound(context, line, { raw, start }, inner);
        }
      }
    }
  }
}

export function letterOf({ segments: [{ words }] }: Line): string {
  return words[1]?.raw ?? "";
}

/** `%i%`, as if the letter were a variable. */
function checkClosed({ assigned, report }: Context, line: Line, piece: Piece): void {
  const letter = piece.raw.slice(0, 2);
  const startsAnother = /[\w%]/.test(line.code[piece.start + 3] ?? "");
  if (startsAnother || assigned.has(letter[1])) return;
  report("closed-letter", line, piece, {
    message: `A loop letter has no closing sign, so a % stays behind the value of ${letter}`,
    hint: `Write ${letter}.`,
    fix: mend(piece, letter),
  });
}

function reportUnbound({ report }: Context, line: Line, piece: Piece, inner: string | undefined): void {
  const message = `No loop defines ${piece.raw} here`;
  if (!inner || !/^%[a-z]$/i.test(inner)) return report("loop-letter", line, piece, { message });
  report("loop-letter", line, piece, { message, hint: `Did you mean ${inner}?`, fix: suggest(piece, inner) });
}

/** The lines that a run can reach while a letter has a value, and those that it can reach while it has none. */
interface Reach {
  readonly within: Uint8Array;
  readonly without: Uint8Array;
}

const reaches = new WeakMap<Context, Map<string, Reach>>();

export function reachOf(context: Context, letter: string): Reach {
  return reaches.getOrInsertComputed(context, () => new Map()).getOrInsertComputed(
    letter,
    () => follow(context, letter),
  );
}

function follow({ lines, jumps }: Context, letter: string): Reach {
  const [without, within] = [new Uint8Array(lines.length), new Uint8Array(lines.length)];
  const isItsLoop = (index: number) =>
    lines[index]?.segments[0]?.name === "for" && letterOf(lines[index]) === letter;
  const places = lines.filter(({ tag }) => tag[0] === ":").map(({ number }) => number - 1);
  const labels = [places, [...places]];
  const pending: [index: number, hasValue: boolean][] = [[0, false]];
  while (pending.length > 0) {
    const [index, hasValue] = pending.pop()!;
    const seen = hasValue ? within : without;
    if (index >= lines.length || seen[index]) continue;
    seen[index] = 1;
    if (isItsLoop(index)) pending.push([index + 1, true]);
    else if (lines[index].segments[0]?.name === "endfor" && isItsLoop(jumps.find(SEARCH.for, index))) {
      pending.push([index + 1, false]);
    } else {
      const next = successors(lines, jumps, index);
      // A second computed goto leads to no label that the first did not.
      for (const line of next === "any label" ? labels[Number(hasValue)].splice(0) : next) {
        if (line >= 0) pending.push([line, hasValue]);
      }
    }
  }
  return { within, without };
}
