// Tables and findings as text, and as the data that `--json` gives.
import { hex } from "../../common/bytes.ts";
import { count, oneLine } from "../../common/text.ts";
import { escapeText } from "../engine/fields.ts";
import { labelOf } from "../engine/findings.ts";
import type { AcpiField, AcpiFinding, AcpiStructure, AcpiTable, AcpiValue } from "../model.ts";

const VALUE_COLUMN = 46;

/** A value with its meaning. */
export function describeValue(field: AcpiField, value: AcpiValue): string {
  const meaning = field.meaning?.(value);
  return meaning ? `${field.show(value)} (${meaning})` : field.show(value);
}

function row(indent: string, name: string, value: string): string {
  const start = `${(indent + name).padEnd(VALUE_COLUMN - 3)} :`;
  if (value === "") return `${start}\n`;
  return `${start} ${value.includes("\n") ? value.replaceAll("\n", "\n".padEnd(start.length + 2)) : value}\n`;
}

/** Most fields repeat the value that they had in the structure before, so each keeps its last line. */
const lastLines = new WeakMap<AcpiField, { value: AcpiValue; indent: string; line: string }>();

function addFields(
  lines: string[],
  layout: readonly AcpiField[],
  values: AcpiStructure["fields"],
  indent: string,
): void {
  for (let index = 0; index < layout.length; index++) {
    const field = layout[index];
    const value = values[field.name];
    const last = lastLines.get(field);
    if (last?.value === value && last.indent === indent) {
      lines.push(last.line);
      continue;
    }
    const line = row(indent, field.name, field.parts ? "" : describeValue(field, value));
    lines.push(line);
    if (field.parts) addFields(lines, field.parts, value as AcpiStructure["fields"], indent + "  ");
    else if (typeof value !== "object") lastLines.set(field, { value, indent, line });
  }
}

function structureText(structure: AcpiStructure, heading: string, indent: string): string {
  const lines = [heading];
  addFields(lines, structure.layout, structure.fields, indent);
  structure.structures.forEach((child) =>
    lines.push(structureText(child, `${indent}${labelOf(child)} at ${hex(child.offset)}\n`, indent + "  "))
  );
  return lines.join("");
}

/** How many there are of each kind of structure, level by level. */
function addBreakdown(lines: string[], structures: readonly AcpiStructure[], indent: string): void {
  if (structures.length === 0) return;
  for (const [name, instances] of Map.groupBy(structures, ({ name }) => name)) {
    lines.push(row(indent, name, `${instances.length}`));
  }
  addBreakdown(lines, structures.flatMap((structure) => structure.structures), indent + "  ");
}

export function tableHeading({ signature, name, source }: AcpiTable): string {
  return `--------------- ${signature} Table --------------- ${name}, from ${oneLine(source)}`;
}

/** A table in one line: its revision, size and maker, what it is, and how many structures it holds. */
export function tableSummary({ signature, name, length, fields, structures }: AcpiTable): string {
  const revision = fields.Revision === undefined ? "" : `rev ${fields.Revision}`;
  const maker = escapeText(
    [fields.OEMID, fields["OEM Table ID"]].map((part) => String(part ?? "").trim()).join(" "),
  );
  const content = structures.length > 0 ? `, ${count(structures.length, "structure")}` : "";
  return `${signature}  ${revision.padEnd(7)} ${String(length).padStart(7)} bytes  ${
    maker.padEnd(15)
  }  ${name}${content}`;
}

export function tableText(table: AcpiTable): string {
  const lines = [structureText(table, `${tableHeading(table)}\n`, "  ")];
  if (table.structures.length > 0) lines.push("\nTable Breakdown:\n");
  addBreakdown(lines, table.structures, "  ");
  return lines.join("");
}

function meaningsOf({ layout, fields }: AcpiStructure): Record<string, string> {
  const meanings: Record<string, string> = {};
  for (const field of layout) {
    const meaning = field.meaning?.(fields[field.name]);
    if (meaning) meanings[field.name] = meaning;
  }
  return meanings;
}

function structureData(structure: AcpiStructure): Record<string, unknown> {
  const { type, name, index, offset, length, fields, structures } = structure;
  return {
    type,
    name,
    index,
    offset,
    length,
    fields,
    meanings: meaningsOf(structure),
    structures: structures.map(structureData),
  };
}

export function tableData(table: AcpiTable): Record<string, unknown> {
  const { signature, name, source, length, fields, structures } = table;
  return {
    signature,
    name,
    source,
    length,
    fields,
    meanings: meaningsOf(table),
    structures: structures.map(structureData),
  };
}

export function findingText(
  { severity, table, source, offset, structure, message, rule, section }: AcpiFinding,
): string {
  const place = [source === undefined ? table : `${oneLine(source)}: ${table}+${hex(offset)}`, structure]
    .filter(Boolean).join(" ");
  return `${severity.toUpperCase()}: ${place}: ${message} [${rule}; ${section}]`;
}
