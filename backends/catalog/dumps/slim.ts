// SlimIFR's output: `Store:0xOFFSET[(SIZE)]  Form: Prompt [options or range]`, with no GUIDs, help or defaults.
import { count } from "../../common/text.ts";
import { CHECKBOX_OPTIONS, tidy } from "../ifr/builder.ts";
import type { CatalogPart, FormQuestion, Option, VarStore } from "../model.ts";
import type { Losses } from "./losses.ts";

const LINE =
  /^[\t ]*([^:\n]{1,128}):(0x[0-9a-f]{1,4})(?:\((0x[0-9a-f]{1,2})(?:-(0x[0-9a-f]{1,2}))?\))?(?:=\S*)?[\t ]+(.*?): (.*)$/is;

/** What word processors and blogs make of the dash after a value. */
const TYPESET_DASH = /(0x[0-9a-f]{2,16} )[–—]/gi;

/** What forms give for a question that is stored nowhere. */
const NO_OFFSET = 0xFFFF;

/** Where the values start. SlimIFR turns the `] [` after a prompt that ends in a bracket into `, `. */
const VALUES = /(?: \[|(,) )(?=0x(?:[0-9a-f]{2,16}|NAN) [-/] )/i;

export function readSlimDump(text: string, losses: Losses): CatalogPart {
  const stores = new Map<string, VarStore>();
  const paths = new Map<string, string[]>();
  const questions: FormQuestion[] = [];
  let isCut = false;
  for (const { 0: line, index } of text.matchAll(/[^\n]+/g)) {
    if (/^\s*(#|$)/.test(line)) continue;
    // A last line with no end and no values has lost some of its prompt.
    isCut = index + line.length === text.length && !line.trimEnd().endsWith("]");
    if (isCut) break;
    const fields = LINE.exec(line.trimEnd().replace(TYPESET_DASH, "$1-"));
    const described = fields && describe(fields[6], fields[3], fields[4]);
    if (!described) {
      losses.add(index);
      continue;
    }
    const [, name, offset, , , form] = fields;
    questions.push({
      ...described,
      help: "",
      path: paths.getOrInsert(form, [textOf(form)].filter(Boolean)),
      // SlimIFR does not read EFI stores, and prints JavaScript's word for their name.
      store: name === "undefined" ? null : stores.getOrInsert(name, { name, guid: null, size: null }),
      offset: Number(offset) === NO_OFFSET ? null : Number(offset),
    });
  }
  const nameless = questions.filter(({ store }) => !store).length;
  const notes = losses.notes(isCut ? questions.at(-1)?.prompt ?? "" : undefined);
  if (nameless > 0) notes.push(`SlimIFR lost the variable of ${count(nameless, "question")} (no address)`);
  return { stores: [...stores.values()], questions, notes };
}

type Description = Pick<FormQuestion, "prompt" | "kind" | "size" | "options" | "range">;

/** Undefined if the list of values is cut off. */
function describe(text: string, printedSize = "1", longest?: string): Description | undefined {
  const size = Number(printedSize);
  const start = VALUES.exec(text);
  const prompt = textOf(start ? text.slice(0, start.index) + (start[1] ? "]" : "") : text);
  // A string's size is in characters. Only its lack of values tells one of fixed length from a number.
  if (longest || (!start && ![1, 2, 4, 8].includes(size))) {
    return { prompt, kind: "string", size: 2 * Number(longest ?? size), options: [] };
  }
  if (!start && / \[(?:0(?:x\w*)?(?: [-/]?)?)?$/.test(text)) return undefined;
  if (!start) return { prompt, kind: "one-of", size, options: [] };
  if (!text.endsWith("]")) return undefined;
  const entries = text.slice(start.index + 2, -1).split(/, (?=0x(?:[0-9a-f]{2,16}|NAN) - )/i);
  if (/^0x00 \/ 0x01$/i.test(entries[0])) {
    return { prompt, kind: "checkbox", size, options: CHECKBOX_OPTIONS };
  }
  const limit = `(0x[0-9a-f]{${2 * size}}|0x10{16})`;
  const limits = new RegExp(`^${limit} - ${limit}$`, "i").exec(entries[0]);
  // Options can be labelled in hex too, but then all of them are.
  if (limits && !/ - (0x[0-9a-f]+)$/i.test(entries[1] ?? "")) {
    // SlimIFR rounds the largest 64-bit number up.
    const max = BigInt(limits[2]) - (BigInt(limits[2]) >> 64n);
    const range = { min: BigInt(limits[1]), max, step: 0n };
    return { prompt, kind: "numeric", size, options: [], range };
  }
  return { prompt, kind: "one-of", size, options: entries.flatMap(optionOf) };
}

function optionOf(entry: string): Option[] {
  const [, value, label] = /^(0x[0-9a-f]+) - (.*)$/is.exec(entry) ?? [];
  return value ? [{ value: BigInt(value), label: textOf(label) }] : [];
}

function textOf(printed: string): string {
  const text = tidy(printed.replaceAll("<br>", "\n"));
  return text === "(Empty)" ? "" : text;
}
