import type { Setting } from "../../../backends/catalog/model.ts";
import { isAddress } from "../../../backends/catalog/owners.ts";
import { signNow } from "../../../backends/catalog/signs.ts";
import { storedInWords } from "../../../backends/catalog/value_text.ts";
import { fieldOf, holdsString, stringIn, valueIn } from "../../../backends/catalog/values.ts";
import { formatField, parseNumber, splitAddress } from "../../../backends/common/address.ts";
import { hex, toHexPairs } from "../../../backends/common/bytes.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { count, decodeLatin1, oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { promptAndValue } from "./current.ts";

const ROW_BYTES = 16;
const MARGIN = " ".repeat("0x0000  ".length);

export function dump(shell: Shell, { all }: Arguments): void {
  // `dump Setup:0x40` is what people try first.
  const address = all.length === 1 && isAddress(all[0]) ? splitAddress(all[0]) : undefined;
  const [name, ...numbers] = address
    ? [all[0].slice(0, all[0].lastIndexOf(":")), address.offset, ...address.size ? [address.size] : []]
    : all;
  if (!name || numbers.length > 2 || !numbers.every((word) => parseNumber(word) !== undefined)) {
    throw new FwshError("dump takes a variable, then perhaps an offset and a length", {
      hint: "Try: dump Setup 0x100 0x40",
    });
  }
  const variable = shell.resolveVariable(name);
  const { data, guid } = variable;
  const [start = 0, length = data.length] = numbers.map(Number);
  if (start >= data.length) {
    throw new FwshError(`${hex(start)} is past the end of ${oneLine(variable.name)}`, {
      hint: `It has ${hex(data.length)} bytes.`,
    });
  }
  const end = Math.min(start + length, data.length);
  const stored = shell.stage.readStored(variable)?.data ?? new Uint8Array();
  const varStore = shell.catalog.storeOf(variable);
  const ownersOf = (offset: number, size: number) =>
    varStore ? shell.catalog.overlapping(varStore, offset, size) : [];

  const lines = [`${oneLine(variable.name)}  ${guid}  ${count(data.length, "byte")}`];
  const staged: number[] = [];
  let previous = "";
  for (let row = start; row < end; row += ROW_BYTES) {
    const bytes = data.subarray(row, Math.min(row + ROW_BYTES, end));
    const marks = Array.from(bytes, (byte, index) => {
      if (byte !== stored[row + index]) return staged.push(row + index), "**";
      return ownersOf(row + index, 1).length > 0 ? "--" : "  ";
    }).join(" ").trimEnd();
    const pairs = toHexPairs(bytes, " ");
    if (marks === "" && pairs === previous && row + ROW_BYTES < end) {
      if (lines.at(-1) !== "…") lines.push("…");
      continue;
    }
    previous = marks === "" ? pairs : "";
    lines.push(
      `${hex(row, 4)}  ${pairs.padEnd(3 * ROW_BYTES)} ${decodeLatin1(bytes).replace(/[^ -~]/g, ".")}`,
    );
    if (marks !== "") lines.push(MARGIN + marks);
    for (const setting of ownersOf(row, bytes.length)) {
      if (row === start || setting.offset! >= row) {
        lines.push(MARGIN + describe(shell, setting, data, stored));
      }
    }
  }
  shell.emit({
    kind: "variable",
    text: lines.join("\n"),
    variable: variable.name,
    guid,
    size: data.length,
    attributes: variable.attributes,
    offset: start,
    data: toHexPairs(data.subarray(start, end)),
    stagedOffsets: staged,
  });
}

function describe(shell: Shell, setting: Setting, data: Uint8Array, stored: Uint8Array): string {
  const [value, old] = [valueIn(data, setting), valueIn(stored, setting)];
  const place = formatField(fieldOf(setting));
  const was = old === undefined || old === value
    ? ""
    : ` (staged, was ${
      storedInWords(setting, old, signNow(shell.catalog, setting, (other) => valueIn(stored, other)))
    })`;
  return `${place.padEnd(9)} ${
    promptAndValue(shell, setting, holdsString(setting) ? stringIn(data, setting) : value)
  }${was}`;
}
