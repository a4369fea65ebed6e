import type { TableDefinition, Typed } from "../engine/definitions.ts";
import { type Fault, fieldFault, labelOf, type Rule } from "../engine/findings.ts";
import type { AcpiArchitecture, AcpiStructure, AcpiTable } from "../model.ts";

/** Reports a structure of the table being checked or, where `table` is given, of the other one. */
export type Report = (structure: AcpiStructure, fault: Fault, table?: AcpiTable) => void;

/** One rule, applied to each table of one signature. */
export interface Inspection<Of extends TableDefinition = TableDefinition> {
  readonly rule: Rule;
  readonly table: Of;
  /** The one architecture that it holds on. */
  readonly on?: AcpiArchitecture;
  /** The other table that it needs. */
  readonly against?: TableDefinition;
  run(table: AcpiTable & Typed<Of>, report: Report, other: AcpiTable): void;
}

export function defineInspection<Of extends TableDefinition>(inspection: Inspection<Of>): Inspection<Of> {
  return inspection;
}

/** Reports a field unless it is as wanted. A field that the structure is too short for passes. */
export function demand(
  report: Report,
  structure: AcpiStructure,
  field: string,
  holds: unknown,
  wanted: string,
): void {
  if (!holds && field in structure.fields) report(structure, fieldFault(structure, field, wanted));
}

/** A field that must not repeat. */
export interface Identity {
  readonly structure: AcpiStructure;
  readonly field: string;
  /** The field's value if left out. */
  readonly value?: unknown;
}

export function reportRepeats(identities: readonly Identity[], report: Report): void {
  const first = new Map<unknown, AcpiStructure>();
  for (const { structure, field, value = structure.fields[field] } of identities) {
    const earlier = first.get(value);
    if (earlier) {
      report(
        structure,
        fieldFault(structure, field, `a value of its own, but ${labelOf(earlier)} has it too`),
      );
    } else first.set(value, structure);
  }
}

export interface Range {
  readonly structure: AcpiStructure;
  readonly start: bigint;
  /** One past the last. */
  readonly end: bigint;
}

/** Each range that starts inside another, with that other. */
export function overlaps<Item extends Range>(ranges: readonly Item[]): [Item, Item][] {
  const sorted = ranges.filter(({ start, end }) => start < end).sort((a, b) => Number(a.start - b.start));
  const pairs: [Item, Item][] = [];
  let furthest: Item | undefined;
  for (const range of sorted) {
    if (furthest && range.start < furthest.end) pairs.push([range, furthest]);
    if (!furthest || range.end > furthest.end) furthest = range;
  }
  return pairs;
}

/** The fault of one item of a list field whose items are 4 bytes wide. */
export function itemFault(structure: AcpiStructure, name: string, index: number, wanted: string): Fault {
  const field = structure.layout.find((field) => field.name === name)!;
  const found = field.show([itemsOf(structure, name)[index]]);
  return {
    subject: `${name} [${index}]`,
    found,
    wanted,
    offset: structure.offset + field.offset + 4 * index,
  };
}

/** A list field's numbers; none if it could not be read. */
export function itemsOf(structure: AcpiStructure, name: string): readonly number[] {
  return structure.fields[name] as number[] | undefined ?? [];
}
