// The scripts of AMISCE (SCEWIN, SCELNX): a block of `Field = value` lines for each question.
import { count, oneLine } from "../../common/text.ts";
import { CHECKBOX_OPTIONS } from "../ifr/builder.ts";
import type { CatalogPart, FormQuestion, Option, Range, SettingKind } from "../model.ts";
import type { Losses } from "./losses.ts";

const FIELD =
  /^\s*(Setup Question|Help String|Map String|Token|Offset|Width|BIOS Default|MFG Default|Options|ListOrder|Value)\s*=(.*)$/is;

/** How an export begins. */
export const AMISCE_HEADER = /^[\t ]*(HIICrc32[\t ]*=|\/\/[\t ]*(Script File Name|AMISCE Utility))/im;
/** Those of a note's lines that are named; the rest are counted. */
const MAX_NAMED = 5;

/** The second line of a script that fwsh wrote, as against an export. */
export const AMISCE_MARK = "// Written by fwsh";

/** One line of a list, after any `Options =`: a star for the current one, the value in hex, and the label. */
export const OPTION_LINE = /^(\s*(?:Options\s*=\s*)?)(?:(\*)\s*)?(\[([0-9a-f]{1,16})\](.*))$/is;

interface Block {
  readonly position: number;
  readonly line: number;
  readonly lines: string[];
  /** By lower-case name. A value keeps its continuation lines. */
  readonly fields: Map<string, string[]>;
}

export function readAmisceScript(text: string, losses: Losses): CatalogPart {
  const checksum = /^\s*HIICrc32\s*=\s*([0-9a-f]+)/im.exec(text.slice(0, 4096))?.[1];
  const questions: FormQuestion[] = [];
  for (const block of blocksIn(text, losses)) {
    const question = questionOf(block, checksum);
    if (question) questions.push(question);
    else losses.add(block.position);
  }
  const notes = losses.notes();
  // An export has no closing mark. AMISCE ends every line, but an editor may not.
  if (!/[\r\n][\t ]*$/.test(text.slice(-80))) {
    const last = oneLine(questions.at(-1)?.prompt ?? "");
    notes.push(`the export stops inside a line, after "${last}"; if it is cut off, what followed is lost`);
  }
  notes.push(...starNotes(questions));
  const commented = text.match(/^[\t ]*\/\/[\t ]*Setup Question/gim)?.length ?? 0;
  if (commented > 0) notes.push(`left out ${count(commented, "question")} that the export comments out`);
  return { stores: [], questions, notes };
}

/** An option list must star exactly one option, the current one. */
function starNotes(questions: readonly FormQuestion[]): string[] {
  const faulty = questions.filter(({ kind, amisce }) => kind === "one-of" && amisce!.value === undefined);
  if (faulty.length === 0) return [];
  const named = faulty.slice(0, MAX_NAMED).map(({ prompt, amisce }) => {
    const stars = amisce!.lines.flatMap(optionIn).filter(({ isCurrent }) => isCurrent).length;
    return `${oneLine(prompt)} (line ${amisce!.line}) has ${
      stars === 0 ? "no starred option" : `${stars} starred options`
    }`;
  });
  const rest = faulty.length > MAX_NAMED ? `; and ${faulty.length - MAX_NAMED} more` : "";
  return [`the current value of ${count(faulty.length, "question")} is unknown: ${named.join("; ")}${rest}`];
}

function* blocksIn(text: string, losses: Losses): Generator<Block> {
  let block: Block | undefined;
  let last: string[] = [];
  let number = 0;
  for (const { 1: line, index } of text.matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g)) {
    number++;
    if (/^\s*(\/\/|$)/.test(line)) continue;
    const [, field, value] = FIELD.exec(line) ?? [];
    const name = field?.toLowerCase();
    if (name === "setup question" || (name && block?.fields.has(name))) {
      if (block) yield block;
      block = { position: index, line: number, lines: [], fields: new Map() };
    }
    if (!block && name) block = { position: index, line: number, lines: [], fields: new Map() };
    if (name) block!.fields.set(name, last = [value]);
    else if (block && (OPTION_LINE.test(line) || !block.fields.has("token"))) last.push(line);
    else {
      if (block && !/^[\w\s]+=/.test(line)) losses.add(index);
      continue;
    }
    block!.lines.push(line);
  }
  if (block) yield block;
}

/** Undefined if a part that every question has is missing. */
function questionOf({ fields, lines, line }: Block, checksum: string | undefined): FormQuestion | undefined {
  const first = (name: string) => fields.get(name)?.[0];
  const [prompt, printed] = [fields.get("setup question"), first("value")];
  const token = /^\s*([0-9a-f]+)/i.exec(first("token") ?? "")?.[1];
  const listed = (fields.get("options") ?? fields.get("listorder"))?.flatMap(optionIn);
  if (!prompt || !token || (!listed && printed === undefined)) return undefined;

  const size = Math.min(Number(numberIn(first("width"), 8) ?? 1), 0xFFFF);
  const isCheckbox = /\/\/\s*Enabled = 1/i.test(printed ?? "");
  const number = numberIn(printed, size);
  if (number === undefined && /^\s*<[^>]*$/.test(printed ?? "")) return undefined;
  const kind: SettingKind = fields.has("listorder")
    ? "ordered-list"
    : listed
    ? "one-of"
    : number === undefined
    ? "string"
    : isCheckbox
    ? "checkbox"
    : "numeric";
  const text = kind === "string" ? /^\s*"(.*)"/s.exec(printed!)?.[1] ?? withoutRemark(printed!) : undefined;
  const offset = numberIn(first("offset"), 4);
  const starred = new Set(listed?.filter(({ isCurrent }) => isCurrent).map(({ value }) => value));
  return {
    prompt: prompt.join("\n").trim(),
    help: fields.get("help string")?.join("\n").trim() ?? "",
    path: [],
    kind,
    store: null,
    offset: offset === undefined ? null : Number(offset),
    size,
    options: listed?.map(({ value, label }) => ({ value, label })) ?? (isCheckbox ? CHECKBOX_OPTIONS : []),
    range: /<-/.test(`${printed} ${first("bios default")}`) && kind === "numeric"
      ? signedRange(size)
      : undefined,
    default: numberIn(first("bios default"), size),
    manufacturingDefault: numberIn(first("mfg default"), size),
    amisce: {
      token,
      checksum,
      value: text ?? number ?? (kind === "one-of" && starred.size > 1 ? undefined : [...starred][0]),
      line,
      lines,
    },
  };
}

/** An export gives no limits, but a negative number shows that the question has a sign. */
function signedRange(size: number): Range {
  const lowest = 1n << BigInt(8 * Math.max(1, Math.min(size, 8)) - 1);
  return { min: lowest, max: lowest - 1n, step: 0n };
}

function optionIn(line: string): (Option & { isCurrent: boolean })[] {
  const [, , star, , value, label] = OPTION_LINE.exec(line) ?? [];
  return value ? [{ value: BigInt(`0x${value}`), label: withoutRemark(label), isCurrent: star === "*" }] : [];
}

function withoutRemark(text: string): string {
  const remark = text.search(/\t\/\/|\/\/ *Move "/);
  return (remark < 0 ? text : text.slice(0, remark)).trim();
}

/** `<12>` and `<-12>` are decimal; `0C` and `[0C]Label` are hex. */
function numberIn(text: string | undefined, size: number): bigint | undefined {
  const [, decimal, listed, bare] =
    /^\s*(?:<([-+]?\d{1,20})>|\[([0-9a-f]{1,16})\]|(?:0x)?([0-9a-f]{1,16})\s*(?:\/\/|$))/i
      .exec(text ?? "") ?? [];
  if (decimal) return BigInt.asUintN(8 * Math.min(size, 8), BigInt(decimal));
  return listed ?? bare ? BigInt(`0x${listed ?? bare}`) : undefined;
}
