export { parseNumber, unquote } from "../../backends/common/address.ts";

/** A piece of a line. `start` counts from 0. */
export interface Piece {
  /** As written, with quotes and escapes. */
  readonly raw: string;
  readonly start: number;
}

/** The first of `characters` that no `^` shields, or the text's length. */
function findUnescaped(text: string, characters: string, from = 0): number {
  for (let index = from; index < text.length; index++) {
    if (text[index] === "^") index++;
    else if (characters.includes(text[index])) return index;
  }
  return text.length;
}

/** The first of `characters` outside quotes, or the text's length. An unclosed quote protects nothing. */
export function findUnquoted(text: string, characters: string, from = 0): number {
  const wanted = characters + '"';
  for (let index = findUnescaped(text, wanted, from);; index = findUnescaped(text, wanted, index + 1)) {
    if (text[index] !== '"') return Math.min(index, text.length);
    const close = findUnescaped(text, '"', index + 1);
    if (close < text.length) index = close;
  }
}

/** Splits at spaces outside quotes. An unclosed quote's word runs to the end, and `unclosed` is its place. */
export function scanWords(text: string): { words: Piece[]; unclosed?: number } {
  const words: Piece[] = [];
  for (let start = 0; start < text.length; start++) {
    if (text[start] === " ") continue;
    let end = findUnescaped(text, ' "', start);
    while (text[end] === '"') {
      const close = findUnescaped(text, '"', end + 1);
      if (close === text.length) {
        return { words: [...words, { raw: text.slice(start), start }], unclosed: end };
      }
      end = findUnescaped(text, ' "', close + 1);
    }
    words.push({ raw: text.slice(start, end), start });
    start = end;
  }
  return { words };
}

/** A word as a called script gets it: the quotes stay. */
export function unescape(raw: string): string {
  return raw.replace(/\^(.?)/gs, "$1");
}

/** The shell trims spaces and tabs only. */
export function trimBlanks(text: string): string {
  let start = 0, end = text.length;
  while (text[start] === " " || text[start] === "\t") start++;
  while (end > start && (text[end - 1] === " " || text[end - 1] === "\t")) end--;
  return text.slice(start, end);
}

/** The shell's own printing takes `%N`, `%H`, `%B`, `%V` and `%E` for colour changes. */
export function withoutColourCodes(text: string): string {
  return text.includes("%") ? text.replace(/(?<!\^)%[NHBVE]/g, "") : text;
}

/**
 * The value of a decimal or `0x` number of up to 9 characters, or -1. Loops ask this on every pass, and a pattern
 * would cost more.
 */
export function smallNumber(text: string): number {
  const isHex = text.length > 2 && text.charCodeAt(1) === 0x78 && text.charCodeAt(0) === 0x30;
  let value = text.length > 0 && text.length <= 9 ? 0 : -1;
  for (let index = isHex ? 2 : 0; index < text.length && value >= 0; index++) {
    const code = text.charCodeAt(index), letter = (code | 0x20) - 0x61;
    if (code >= 0x30 && code <= 0x39) value = value * (isHex ? 16 : 10) + code - 0x30;
    else value = isHex && letter >= 0 && letter < 6 ? value * 16 + letter + 10 : -1;
  }
  return value;
}

const SHELL_NUMBER = /^(-?)(?:0+x([0-9a-f]*)|(\d+)|([0-9a-f]+))$/i;

/** What the shell takes for a number: a sign, then decimal digits, `0x` hex, or any bare word of hex digits. */
export function parseShellNumber(text: string): bigint | undefined {
  const small = smallNumber(text);
  if (small >= 0) return BigInt(small);
  const match = SHELL_NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, prefixed, decimal, bare] = match;
  // With more than one zero before its x it passes for a number, but is read as decimal up to the x.
  const magnitude = /^-?00+x/i.test(text)
    ? 0n
    : decimal === undefined
    ? BigInt(`0x0${prefixed ?? bare}`)
    : BigInt(decimal);
  if (magnitude >> 64n) return undefined;
  return sign ? -magnitude : magnitude;
}

/** A process argument as the UEFI Shell would have passed it: in quotes, which stay, if it is empty or has spaces. */
export function asShellWord(argument: string): string {
  return argument === "" || argument.includes(" ") && !argument.includes('"') ? `"${argument}"` : argument;
}
