// Universal IFR Extractor's output, old and new: `0xOFFSET <tabs>Kind: name, fields {bytes}`. Its printed numbers
// are often missing or wrong, so everything but the names is decoded from the bytes.
import { type Strings, UefiDecoder } from "../ifr/decode.ts";
import { FrameworkDecoder } from "../ifr/framework.ts";
import type { CatalogPart } from "../model.ts";
import { hasPlainFlags } from "./extractor_bits.ts";
import { GuardedBuilder, mayHideFormSet } from "./guarded_builder.ts";
import type { Losses } from "./losses.ts";

const Op = { OneOf: 0x05, Checkbox: 0x06, Numeric: 0x07, FormSet: 0x0E, Guid: 0x5F } as const;
/** A form, and what a form set has before its first one: default stores, stores and GUIDs. */
const HEAD_OPS = [0x01, 0x5C, 0x24, 0x25, 0x26, Op.Guid];
const GUID_BYTES = 18;
/** A bit field's one-of or number has three limits of 32 bits. */
const BIT_FIELD_BYTES = 26;

/** Only this much of a record is searched for its name. */
const MAX_RECORD_LENGTH = 2048;

/** What follows the name, in each kind of record and each version. */
const AFTER_NAME = new RegExp(
  [
    String.raw`, VarStoreInfo \(VarOffset`,
    String.raw`(?:\s\(\d+-\d+\)\s{0,3})?,\s{0,3}Variable:\s{0,3}0x\w*(?:\[\d+\])?\s*$`,
    String.raw`, Value(?: \(\w+(?: bit)?\)|: \w+(?: \(default(?: MFG)?\))*\s*$)`,
    String.raw`, Form ?I[dD]: 0x\w*\s*$`,
    String.raw` \[[-\w]{36}\]`,
    String.raw`(?<=^String Ref: .*) \(0x\w+\)\s*$`,
  ].join("|"),
);

export function readUniversalDump(text: string, losses: Losses): CatalogPart {
  const builder = new GuardedBuilder();
  const isFramework = /\{0E 24 |Variable: 0x\w+\[\d+\] \{|End Form \{0B 02\}/.test(text);
  const decoder = isFramework ? new FrameworkDecoder(builder) : new UefiDecoder(builder);
  let words = "";
  // String 0 means none, but old versions print the language's name for it.
  const strings: Strings = (id, role) => role === "name" && id !== 0 ? nameIn(words) : undefined;
  let position = 0;
  /** Where the text after the last sound record starts. */
  let start = 0;
  let expected: number | undefined;
  /** Whether anything was lost since the last Guid opcode, which may have opened a scope of bit fields. */
  let isScopeBroken = false;
  for (const match of text.matchAll(/\{([0-9A-Fa-f]{2} [0-9A-Fa-f ]{2,800})\}(?=[\t ]*(?:[\r\n]|$))/g)) {
    const record = recordIn(text.slice(position, match.index), expected);
    const op = opcodeOf(match[1], isFramework ? 0xFF : 0x7F);
    position = match.index + match[0].length;
    // The gap that the next record shows is where this one is lost.
    if (expected !== undefined && (!op || record.offset === undefined)) continue;
    const gap = expected === undefined || record.offset === undefined ? 0 : record.offset - expected;
    const isDamaged = gap !== 0 && !(op?.[0] === Op.FormSet && !decoder.isOpen);
    if (isDamaged) {
      losses.add(start + text.slice(start, match.index).search(/\S|$/));
      decoder.skipTo(record.depth + (/^End\b/.test(record.words) ? 1 : 0), gap);
      if (mayHideFormSet(gap, builder.hasForm, HEAD_OPS.includes(op![0]))) builder.doubt();
    }
    words = record.words.slice(0, MAX_RECORD_LENGTH);
    const isRead = op && decoder.feed(op, strings);
    if (!isRead || (start === 0 && op[0] !== Op.FormSet && record.offset !== undefined)) {
      losses.add(match.index);
    }
    if (!op) decoder.skipTo(record.depth, 0);
    isScopeBroken = op?.[0] !== Op.Guid && (isScopeBroken || isDamaged);
    if (isRead && !isFramework && isInDoubt(op, builder.inBitFields, isScopeBroken, gap)) {
      builder.withholdLast();
    }
    // Framework's dates and times are three opcodes under one line.
    const isKnown = op && record.offset !== undefined && !(isFramework && /^(Date|Time):/.test(words));
    expected = isKnown ? record.offset! + op.length : undefined;
    start = position;
  }
  const notes = losses.notes(decoder.isOpen ? builder.lastPrompt : undefined);
  if (position === 0) notes.push("the {bytes} that end each line are gone, and they hold the addresses");
  return builder.finish(notes);
}

/** Whether this is a question that may count its offset in other units than it was taken to. */
function isInDoubt(op: Uint8Array, inBits: boolean, isScopeBroken: boolean, gap: number): boolean {
  const isNumber = op[0] === Op.OneOf || op[0] === Op.Numeric;
  if (!isNumber && op[0] !== Op.Checkbox) return false;
  if (inBits) return isScopeBroken;
  if (isNumber && op.length !== BIT_FIELD_BYTES) return false;
  return gap < 0 || gap >= GUID_BYTES || (isNumber && isScopeBroken && !hasPlainFlags(op[13]));
}

/** The record that ends a stretch of text. A name may span lines, and headings or damage may come first. */
function recordIn(stretch: string, expected: number | undefined) {
  let start = /^\s*?(0x[0-9A-Fa-f]+)[\t ]([\t ]*)/.exec(stretch);
  const isExpected = start !== null && Number(start[1]) === expected;
  if (!isExpected || stretch.includes("\n", start![0].length)) {
    const last = [...stretch.matchAll(/^(0x[0-9A-Fa-f]+) ([\t ]*)(?=[A-Z\d]|$)/gm)].at(-1) ?? null;
    // A line that has lost its bytes must not lend its name to the next one's.
    if (!isExpected || Number(last?.[1]) > expected!) start = last;
  }
  if (start) {
    return {
      offset: Number(start[1]),
      depth: start[2].length,
      words: stretch.slice(start.index + start[0].length),
    };
  }
  const line = stretch.slice(stretch.lastIndexOf("\n") + 1);
  return { offset: undefined, depth: line.length - line.trimStart().length, words: line.trimStart() };
}

function opcodeOf(pairs: string, lengthMask: number): Uint8Array | undefined {
  const digits = pairs.replaceAll(" ", "");
  if (digits.length % 2 !== 0) return undefined;
  const op = Uint8Array.fromHex(digits);
  const length = op[1] & lengthMask;
  return length >= 2 && op.length >= length ? op.subarray(0, length) : undefined;
}

function nameIn(words: string): string {
  const end = words.search(AFTER_NAME);
  const name = words.slice(words.indexOf(":") + 1, end < 0 ? words.length : end).trim();
  // Only the low byte of each character is printed, which makes a lone quote of U+2122.
  return name.replace(/^([^"]*[A-Za-z])"(?=[^"]*$)/, "$1™");
}
