// Holds a decoded table against what `iasl -d` prints for the same bytes.
import { DEBIAN_13, run, scratch } from "../support.ts";

/** iasl's rows: `[024h 0036   4]   Local Apic Address : FEE00000`. Later versions write the width as `004h`. */
const ROW = /^\[([0-9A-F]+)h \d+ +([0-9A-F]+)(h?)\] +(.+?) : (.*)$/gm;

/** The installed iasl may be older, so without that folder the test skips and names it. */
const UNPACKED = DEBIAN_13 || "/$FWSH_DEBIAN_13";
const LIBRARIES = `${UNPACKED}/usr/lib/x86_64-linux-gnu`;

/** Debian 13's iasl, which needs that release's C library. */
export const CURRENT_IASL = [
  `${LIBRARIES}/ld-linux-x86-64.so.2`,
  "--library-path",
  LIBRARIES,
  `${UNPACKED}/usr/bin/iasl`,
];

export async function disassemble(bytes, iasl = ["iasl"]) {
  using folder = scratch({ "table.dat": bytes });
  await run([...iasl, "-d", "table.dat"], { cwd: folder.path });
  return [...folder.text("table.dsl").matchAll(ROW)].map(([, offset, width, isHex, name, text]) => ({
    offset: parseInt(offset, 16),
    width: parseInt(width, isHex ? 16 : 10),
    name,
    text,
  }));
}

/** Each single value of a table, by its offset from the table's start. */
export function valuesByOffset(structure, values = new Map()) {
  const add = (name, value, offset, width, parts) => {
    if (parts) {
      for (const part of parts) {
        add(part.name, value[part.name], offset + part.offset, part.width, part.parts);
      }
    } else if (Array.isArray(value)) {
      value.forEach((item, index) =>
        add(name, item, offset + index * width / value.length, width / value.length)
      );
    } else values.set(offset, { name, value, width, owner: structure.name });
  };
  for (const { name, offset, width, parts } of structure.layout) {
    add(name, structure.fields[name], structure.offset + offset, width, parts);
  }
  for (const child of structure.structures) valuesByOffset(child, values);
  return values;
}

/** The number that our values spell in some bytes, where the two tools cut them differently. */
function numberIn(values, offset, width) {
  let number = 0n;
  for (let at = offset + width - 1; at >= offset; at--) {
    let start = at;
    while (start > 0 && !values.has(start)) start--;
    const field = values.get(start);
    if (at >= start + field.width || typeof field.value === "string") return undefined;
    number = number << 8n | BigInt(field.value) >> BigInt(8 * (at - start)) & 0xFFn;
  }
  return number;
}

/** Sorts iasl's rows into those that we read alike, those that we cut differently, and those that we get wrong or lack. */
export function compare(table, rows) {
  const values = valuesByOffset(table);
  const result = { alike: [], recut: [], wrong: [], lacking: [] };
  for (const row of rows) {
    const ours = values.get(row.offset);
    const text = /^"(.*?)"(?: {2,}\[.*)?$/.exec(row.text)?.[1];
    const digits = /^([0-9A-F]{2}(?: [0-9A-F]{2})+|[0-9A-F]+)(?= |$)/.exec(row.text)?.[1];
    if (text !== undefined) {
      // iasl prints a space for each character that is not printable.
      const same = typeof ours?.value === "string" && ours.value.replace(/[^ -~]/g, " ") === text;
      result[same ? "alike" : "wrong"].push({ ...row, ours });
    } else if (digits !== undefined) {
      const bytes = digits.split(" ");
      const width = bytes.length > 1 ? bytes.length : row.width;
      const number = numberIn(values, row.offset, width);
      const same = number === BigInt("0x" + bytes.reverse().join(""));
      const group = number === undefined
        ? "lacking"
        : !same
        ? "wrong"
        : ours?.width === width
        ? "alike"
        : "recut";
      result[group].push({ ...row, ours });
    }
  }
  return result;
}
