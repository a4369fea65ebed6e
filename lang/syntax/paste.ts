import { PieceError } from "./operation.ts";

/** What web pages, word processors and terminals put in place of plain characters. */
const LOOKALIKES: [pattern: RegExp, what: string, remedy: string][] = [
  [/[\u201C-\u201F\u00AB\u00BB\u2033\uFF02]/, "a curly quote", 'Retype it as a straight ".'],
  [/[\u2018-\u201B]/, "a curly single quote", 'Use straight double quotes: ".'],
  [/[\u00A0\u2000-\u200A\u202F\u205F\u3000]/, "a no-break or wide space", "Retype it as an ordinary space."],
  [/[\u200B-\u200F\u2060\u00AD]/, "an invisible character", "Delete it, or retype the word."],
  [/[\u2010-\u2015\u2212]/, "a typographic dash", "Retype it as -."],
  [/(?<=0)[\u00D7\u0445]/, "a look-alike of the letter x", "Retype it as in 0x10."],
  [/[\uFF01-\uFF5E]/, "a full-width character", "Retype it in ASCII."],
  // deno-lint-ignore no-control-regex
  [/\x1B/, "a terminal's colour code", "Delete it, or save the text again with NO_COLOR=1."],
];

const PROMPT =
  /^(?:(?:shell|grub|sim|efivarfs|windows|ovmf)[^>]{0,24}>|fs\d+:[^>]*>|PS [^>]*>|[$>%])(?= +\S)/i;

/** Why a line that could not be run looks pasted from a web page, if it does. */
export function pasteFault(written: string): PieceError | undefined {
  const prompt = PROMPT.exec(written)?.[0];
  if (prompt) {
    return new PieceError(
      `The line starts with the prompt ${prompt}`,
      { raw: prompt, start: 0 },
      "Delete the prompt.",
    );
  }
  // A *.nsh file is read a byte at a time, so there UTF-8 shows as its single bytes.
  const text = written.replace(/\xC2[\x80-\xBF]|\xE2[\x80-\xBF]{2}/g, (bytes) => {
    return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))).padEnd(
      bytes.length,
      "_",
    );
  });
  const outsideQuotes = text.replace(/"[^"]*"/g, (quoted) => "_".repeat(quoted.length));
  for (const [pattern, what, remedy] of LOOKALIKES) {
    const start = outsideQuotes.search(pattern);
    if (start < 0) continue;
    const code = text.charCodeAt(start).toString(16).toUpperCase().padStart(4, "0");
    return new PieceError(`The line holds ${what} (U+${code})`, { raw: written[start], start }, remedy);
  }
}
