// Makes the safe fixes in a file's bytes, and leaves every other byte as it is.
import { equalBytes } from "../../backends/common/bytes.ts";
import {
  decodeLatin1,
  decodeUtf16,
  encodeLatin1,
  encodeUtf16,
  utf16Order,
} from "../../backends/common/text.ts";
import { loadScript, type Script } from "../syntax/script.ts";
import type { Finding, Fix } from "./findings.ts";

/** One fix can uncover another. Real scripts settle in two or three rounds. */
const MAX_ROUNDS = 20;

/** Turns a file into text and back without loss, its byte order mark included. */
interface Codec {
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
}

const BYTES: Codec = { decode: decodeLatin1, encode: encodeLatin1 };
const UTF16: Codec = { decode: decodeUtf16, encode: encodeUtf16 };
const UTF16_BIG_ENDIAN: Codec = {
  decode: (bytes) => decodeUtf16(swapped(bytes)),
  encode: (text) => swapped(encodeUtf16(text)),
};
const UTF8: Codec = {
  decode: (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes),
  encode: (text) => new TextEncoder().encode(text),
};

/** Makes safe fixes until none is left. Gives the new content, and the findings that were fixed. */
export async function fixFile(
  name: string,
  original: Uint8Array,
  findingsOf: (script: Script) => Promise<readonly Finding[]>,
): Promise<{ content: Uint8Array; fixed: Finding[] }> {
  let content = original;
  const fixed: Finding[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const script = loadScript(name, content);
    const codec = codecOf(script, content);
    if (!codec) break;
    const before = fixed.length;
    const text = withFixes(codec.decode(content), script, await findingsOf(script), fixed);
    if (fixed.length === before) break;
    content = codec.encode(text);
  }
  return { content, fixed };
}

/** Undefined if writing the text back could change other bytes. */
function codecOf({ keepsBugs, misreadEncoding }: Script, bytes: Uint8Array): Codec | undefined {
  if (misreadEncoding && !misreadEncoding.startsWith("UTF-8")) return undefined;
  const order = utf16Order(bytes);
  const candidates = order
    ? [order === "utf-16le" ? UTF16 : UTF16_BIG_ENDIAN]
    : keepsBugs
    ? [BYTES]
    : [UTF8, BYTES];
  return candidates.find((codec) => equalBytes(codec.encode(codec.decode(bytes)), bytes));
}

function swapped(bytes: Uint8Array): Uint8Array {
  return bytes.map((_, index) => bytes[index ^ 1]);
}

/** Adds the findings whose fixes it makes to `fixed`. Of two that overlap, one waits for the next round. */
function withFixes(text: string, script: Script, findings: readonly Finding[], fixed: Finding[]): string {
  const mark = /^\uFEFF*/.exec(text)![0];
  // Lines and their ends alternate.
  const parts = text.slice(mark.length).split(script.keepsBugs ? /(\r*\n)/ : /(\r{0,2}\n|\r)/);
  const safe = findings.filter((finding): finding is Finding & { fix: Fix } => finding.fix?.isSafe === true);
  for (const [number, onLine] of Map.groupBy(safe, ({ span }) => span.line)) {
    const index = 2 * (number - 1);
    const lineEnd = parts[index + 1] ?? parts[1] ?? "\r\n";
    let untouched = Infinity;
    for (const finding of onLine.sort((a, b) => b.fix.piece.start - a.fix.piece.start)) {
      const { piece: { raw, start }, text } = finding.fix;
      if (start + raw.length > untouched || !parts[index].startsWith(raw, start)) continue;
      parts[index] = parts[index].slice(0, start) + text.replaceAll("\n", lineEnd) +
        parts[index].slice(start + raw.length);
      untouched = start;
      fixed.push(finding);
    }
  }
  return mark + parts.join("");
}
