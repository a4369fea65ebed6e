// The text that Insyde's H2OUVE writes with -gv: for each variable a quoted name, three fields and rows of hex.
import { fromHexPairs, hex } from "../common/bytes.ts";
import { parseGuid } from "../common/guid.ts";
import { oneLine } from "../common/text.ts";
import { keyOf, type Variable } from "./store.ts";
import { damaged } from "./stored_json.ts";

/** A whole machine's is under 2 MiB. */
export const MAX_H2OUVE_BYTES = 32 * 1024 * 1024;

const NAME = /^\[[0-9a-f]+\]\s*"(.*)"$/i;
const FIELD = /^(GUID|Attributes|DataSize|Data)\s*:\s*(.*)$/i;
const ROW = /^([0-9a-f]{8})\s*:(.*)$/i;

interface Block {
  readonly line: number;
  readonly name: string;
  /** By lower-case name. */
  readonly fields: Map<string, string>;
  digits: string;
}

/** `start` is the first few thousand characters of a file. */
export function looksLikeH2ouve(start: string): boolean {
  return /^[^\S\r\n]*\[[0-9a-f]+\]\s*".*"\s+GUID\s*:/im.test(start);
}

/** Throws at any damage, since a lost row would move every byte after it. */
export function decodeH2ouve(file: string, text: string): Variable[] {
  const fail = (line: number, reason: string) =>
    damaged(file, `line ${line} of this H2OUVE text: ${reason}`, "Export it again: H2OUVE -gv FILE");
  const blocks: Block[] = [];
  for (const [index, content] of text.split(/\r*\n|\r/).entries()) {
    const [line, block] = [content.trim(), blocks.at(-1)];
    const [name, field, row] = [NAME, FIELD, ROW].map((pattern) => pattern.exec(line));
    if (name) blocks.push({ line: index + 1, name: name[1], fields: new Map(), digits: "" });
    else if (line === "" || line.startsWith("#") || (!block && !field && !row)) continue;
    else if (block && field && !block.fields.has(field[1].toLowerCase())) {
      block.fields.set(field[1].toLowerCase(), field[2]);
    } else if (block && row && /^(\s+[0-9a-f]{2})*$/i.test(row[2])) {
      const [offset, expected] = [parseInt(row[1], 16), block.digits.length / 2];
      if (offset !== expected) {
        throw fail(index + 1, `the row at ${hex(expected)} was expected, not ${hex(offset)}`);
      }
      block.digits += row[2].replace(/\s/g, "");
    } else throw fail(index + 1, "it is no name, field or row of bytes that can stand there");
  }
  const variables = blocks.flatMap(({ line, name, fields, digits }): Variable[] => {
    const guid = parseGuid(fields.get("guid") ?? "");
    const [attributes, size] = ["attributes", "datasize"].map((field) =>
      /^(0x)?[0-9a-f]{1,8}$/i.test(fields.get(field) ?? "") ? parseInt(fields.get(field)!, 16) : NaN
    );
    if (!name || !guid || Number.isNaN(attributes + size)) {
      throw fail(line, `"${oneLine(name)}" lacks its GUID, Attributes or DataSize`);
    }
    // This is how a file for -sv deletes a variable.
    if (size === 0 || attributes === 0) return [];
    const data = fromHexPairs(digits)!;
    if (data.length === size) return [{ name, guid, attributes, data }];
    throw fail(line, `${oneLine(name)} has ${data.length} bytes, and its DataSize says ${size}`);
  });
  return [...new Map(variables.map((variable) => [keyOf(variable), variable])).values()];
}
