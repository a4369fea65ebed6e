import type { Piece } from "./words.ts";

/** Replaces `%0` to `%9` as plain text, from the highest down; a missing one becomes `""`. */
export function expandArguments(code: string, args: readonly (string | undefined)[]): string {
  for (let digit = Math.min(9, args.length - 1); digit >= 0; digit--) {
    const value = args[digit];
    if (value !== undefined) code = code.replaceAll(`%${digit}`, () => value);
  }
  return code.replace(/%[1-9]/g, '""');
}

/** What a line can refer to. */
export interface Names {
  /** In order of definition, which decides whether a value that holds `%other%` expands again. */
  readonly variables: Iterable<string>;
  /** `text` is the line as it stands, which holds the name. */
  valueOf(name: string, text: string): string;
  /** The live loop letters, each with its `%`. */
  readonly letters: Iterable<readonly [string, string]>;
  /** Hears of each name that is dropped because it is undefined. */
  onUndefined?(name: string): void;
}

/** Replaces `%name%` and `%x`, drops undefined names, and turns `^%` into `%`. */
export function expandVariables(text: string, names: Names): string {
  for (const name of names.variables) {
    if (!text.includes("%")) return text;
    if (text.includes(`%${name}%`)) text = replaceUnshielded(text, `%${name}%`, names.valueOf(name, text));
  }
  for (const [letter, value] of names.letters) text = replaceUnshielded(text, letter, value);
  return withoutUndefined(text, names.onUndefined).replace(/(?<!\^)\^%/g, "%");
}

function replaceUnshielded(text: string, target: string, value: string): string {
  let result = "";
  let copied = 0;
  for (let at = nextUnshielded(text, target, 0); at >= 0; at = nextUnshielded(text, target, copied)) {
    result += text.slice(copied, at) + value;
    copied = at + target.length;
  }
  return result + text.slice(copied);
}

function nextUnshielded(text: string, target: string, from: number): number {
  let at = text.indexOf(target, from);
  while (at > 0 && text[at - 1] === "^") at = text.indexOf(target, at + 1);
  return at;
}

/**
 * Pairs the remaining `%` signs from the left, never across a quote; a pair around a valid name vanishes.
 * After a `%` inside quotes the shell takes the closing quote for an opening one, and gives up if none follows.
 */
function withoutUndefined(text: string, onUndefined: Names["onUndefined"]): string {
  let result = "";
  let copied = 0;
  let quote = nextUnshielded(text, '"', 0);
  for (let first = nextUnshielded(text, "%", 0); first >= 0;) {
    while (quote >= 0 && quote < first) {
      const close = nextUnshielded(text, '"', quote + 1);
      if (close < 0) return result + text.slice(copied);
      quote = close > first ? close : nextUnshielded(text, '"', close + 1);
    }
    const second = nextUnshielded(text, "%", first + 1);
    if (second < 0) break;
    if (/^[A-Za-z_]\w*$/.test(text.slice(first + 1, second))) {
      onUndefined?.(text.slice(first + 1, second));
      result += text.slice(copied, first);
      copied = second + 1;
    }
    first = quote >= 0 && quote < second ? second : nextUnshielded(text, "%", second + 1);
  }
  return result + text.slice(copied);
}

/**
 * The arguments and variables that stand beside a digit or each other, and so may be only a part of a number.
 * `""` is an argument that was missing.
 */
export function gapsIn(text: string, isLetter: (letter: string) => boolean): Piece[] {
  const gaps: Piece[] = [];
  const reference = /(?<!\^)(?:%[1-9]|%[A-Za-z_]\w*%|%[A-Za-z]|"")/g;
  for (let match; (match = reference.exec(text));) {
    const { 0: raw, index: start } = match;
    if (/^%[A-Za-z]/.test(raw) && (raw.length === 2 || isLetter(raw.slice(0, 2)))) {
      reference.lastIndex = start + 2;
    } else if (/[\w%"]/.test((text[start - 1] ?? "") + (text[start + raw.length] ?? ""))) {
      gaps.push({ raw, start });
    }
  }
  return gaps;
}

/** Why an operation with such a gap is refused. */
export function gapFault({ raw }: Piece): { message: string; hint: string } {
  const [what, hint] = raw === '""'
    ? ["An argument is missing", "Give it after the script's name."]
    : [`${raw} is not set`, `Set it first: set -v ${raw.slice(1, -1)} VALUE`];
  return { message: `${what}, so the operation is incomplete`, hint };
}

/** Whether text holds an argument, a loop letter or a variable, and so is known only at run time. */
export function isDynamic(text: string): boolean {
  return /%\d|(?<!\^)%[A-Za-z_]/.test(text);
}
