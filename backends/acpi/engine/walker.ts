// The one walker. It reads layouts and follows lengths, and trusts none of them.
import { hex } from "../../common/bytes.ts";
import { count as counted } from "../../common/text.ts";
import { MAX_STRUCTURES } from "../limits.ts";
import type { AcpiFinding, AcpiStructure, AcpiTable, AcpiValue } from "../model.ts";
import { type Cursor, Database, type Kind, type Run, type TableDefinition } from "./definitions.ts";
import { type Field, readNumber, type ValuesOf } from "./fields.ts";
import {
  errorRule,
  type Fault,
  fieldFault,
  FindingLog,
  Reserved,
  type Rule,
  warningRule,
} from "./findings.ts";

export const StructureLength = errorRule("structure-length");
const StructureCount = errorRule("structure-count");
const StructureOffset = errorRule("structure-offset");
const TooManyStructures = errorRule("structure-limit");
const UnknownType = warningRule("unknown-type");

/** A structure while it is being read. */
interface Draft extends AcpiStructure {
  fields: Record<string, AcpiValue>;
  layout: readonly Field[];
  structures: AcpiStructure[];
}

/** What all the cursors of one table share. */
interface Walk {
  readonly table: AcpiTable & Draft & { isComplete: boolean };
  readonly log: FindingLog;
  readonly reservedRule: Rule;
  structuresLeft: number;
}

/** Decodes `bytes`, which end where the table does. */
export function walkTable(definition: TableDefinition, source: string, bytes: Uint8Array, length: number) {
  const findings: AcpiFinding[] = [];
  const table = {
    ...draft(definition, { type: 0, index: 0, offset: 0, length }, bytes.length, definition.section),
    signature: definition.signature,
    source,
    bytes,
    findings,
    isComplete: bytes.length >= Math.max(length, definition.size),
  };
  const log = new FindingLog(table, findings);
  const walk = {
    table,
    log,
    reservedRule: definition.reservedRule ?? Reserved,
    structuresLeft: MAX_STRUCTURES,
  };
  new StructureCursor(walk, table, bytes.length).decode(definition);
  return { table, log, findings };
}

function draft(
  kind: Kind,
  { type, index, offset, length }: Pick<Draft, "type" | "index" | "offset" | "length">,
  size: number,
  section: string,
): Draft {
  return {
    type,
    name: kind.name,
    index,
    offset,
    length,
    fields: {},
    layout: size >= endOf(kind.layout.at(-1))
      ? kind.layout
      : kind.layout.filter((field) => endOf(field) <= size),
    structures: [],
    architectures: kind.on,
    section: kind.section ?? section,
    hasAllFields: size >= kind.size,
  };
}

function endOf(field: Field | undefined): number {
  return field ? field.offset + field.width : 0;
}

/** The length that the structure at `offset` claims. The caller has checked that the fields which say so fit. */
function statedLength(
  { lengthField, tail, rest, layout, size }: Kind,
  bytes: Uint8Array,
  offset: number,
): number {
  const field = lengthField ?? layout.find(({ name }) => name === (tail?.count ?? rest));
  const value = field ? readNumber(bytes, offset + field.offset, field.width) : 0;
  return lengthField ? value : size + value * (tail?.kind.size ?? 1);
}

class StructureCursor<Values = unknown> implements Cursor<Values> {
  readonly #walk: Walk;
  readonly #structure: Draft;
  #instances: Map<Kind, number> | undefined;
  #fixedSize = 0;
  readonly size: number;

  constructor(walk: Walk, structure: Draft, size: number) {
    this.#walk = walk;
    this.#structure = structure;
    this.size = size;
  }

  get fields(): Values {
    return this.#structure.fields as Values;
  }

  get structure(): AcpiStructure {
    return this.#structure;
  }

  get tableRevision(): number {
    return this.#walk.table.fields.Revision as number;
  }

  decode(kind: Kind): void {
    this.#read(this.#structure.layout);
    if (!this.#structure.hasAllFields) return;
    this.#fixedSize = kind.size;
    if (kind.tail) {
      // A count that does not fit was reported as the structure's length.
      this.walk(kind.tail.kind, { count: Math.floor((this.size - kind.size) / kind.tail.kind.size) });
    }
    kind.body?.(this);
  }

  add<const Layout extends readonly Field[]>(...fields: Layout): ValuesOf<Layout> | undefined {
    for (const field of fields) {
      if (!this.#holds(field.name, field.offset, field.width)) return undefined;
      this.#structure.layout = [...this.#structure.layout, field];
      this.#read([field]);
    }
    return this.#structure.fields as ValuesOf<Layout>;
  }

  peek(field: Field<string, number>): number {
    return field.read(this.#walk.table.bytes, this.#structure.offset + field.offset);
  }

  refine(field: Field): void {
    this.#structure.layout = this.#structure.layout.map((old) => old.name === field.name ? field : old);
    this.#read([field]);
  }

  report(rule: Rule, name: string & keyof Values, wanted: string): void {
    this.fault(rule, fieldFault(this.#structure, name, wanted));
  }

  fault(rule: Rule, fault: Fault, structure: AcpiStructure = this.#structure): void {
    this.#walk.log.add(rule, structure, fault);
  }

  walk(source: Database | Kind, { at = this.#fixedSize, count, isLast }: Run = {}): number | undefined {
    const name = source instanceof Database ? "structure" : source.name;
    if (count !== 0 && !this.#holds(`The first ${name}`, at, 0)) return undefined;
    let read = 0;
    for (; count === undefined ? at < this.size : read < count; read++) {
      if (at === this.size) {
        return this.#stop(StructureCount, {
          subject: `The ${name} count`,
          found: `${count}`,
          wanted: `${read}, as many as fit`,
        });
      }
      const length = this.#readChild(source, at);
      if (length === undefined) return undefined;
      at += length;
    }
    const { offset } = this.#structure;
    const rest = Math.max(at, this.#fixedSize);
    if (isLast && this.#walk.table.bytes.subarray(offset + rest, offset + this.size).some(Boolean)) {
      const wanted = `one that covers the ${counted(this.size - rest, "byte")} left over`;
      this.#stop(StructureCount, {
        subject: `The ${name} count`,
        found: `${count}`,
        wanted,
        offset: offset + rest,
      });
    }
    return at;
  }

  /** Returns the child's length, or undefined if the next one cannot be found. */
  #readChild(source: Database | Kind, at: number): number | undefined {
    const { bytes } = this.#walk.table;
    const offset = this.#structure.offset + at;
    const room = this.size - at;
    if (this.#walk.structuresLeft-- <= 0) return this.#overLimit(offset);
    const database = source instanceof Database ? source : undefined;
    if (database && room < endOf(database.typeField)) return this.#cutShort(at, database.unknown);
    const type = database
      ? (database.typeMask &
        readNumber(bytes, offset + database.typeField.offset, database.typeField.width)) >>> 0
      : 0;
    const kind = database ? database.kinds.get(type) ?? database.unknown : source as Kind;
    if (room < (endOf(kind.lengthField) || kind.size)) return this.#cutShort(at, kind);
    const length = statedLength(kind, bytes, offset);

    this.#instances ??= new Map();
    const index = this.#instances.get(kind) ?? 0;
    this.#instances.set(kind, index + 1);
    const size = Math.min(length, room);
    const child = draft(kind, { type, index, offset, length }, size, this.#structure.section);
    if (length < kind.size || length > room) {
      const wanted = length > room ? `at most ${room}, the bytes that are left` : `at least ${kind.size}`;
      this.#stop(StructureLength, { subject: "Length", found: `${length}`, wanted }, child);
    }
    // A length that does not even cover itself leads nowhere.
    if (length < endOf(kind.lengthField)) return undefined;

    this.#structure.structures.push(child);
    new StructureCursor(this.#walk, child, size).decode(kind);
    if (kind === database?.unknown && type < database.firstVendorType) {
      this.fault(
        UnknownType,
        { subject: "Type", found: hex(type), wanted: "a known type, so it is skipped" },
        child,
      );
    }
    return length > room ? undefined : length;
  }

  #cutShort(at: number, kind: Kind): undefined {
    return this.#stop(StructureLength, {
      subject: "The space left for a structure",
      found: counted(this.size - at, "byte"),
      wanted: `at least ${kind.size}, or none`,
      offset: this.#structure.offset + at,
    });
  }

  /** Only the first structure past the limit is reported; its ancestors stop in silence. */
  #overLimit(offset: number): undefined {
    if (this.#walk.structuresLeft < -1) return;
    const wanted = `at most ${MAX_STRUCTURES}`;
    this.#stop(TooManyStructures, {
      subject: "The number of structures",
      found: "over the limit",
      wanted,
      offset,
    });
  }

  /** Whether some bytes lie after the fixed fields and before the end. Reports it if not. */
  #holds(subject: string, at: number, width: number): boolean {
    if (at >= this.#fixedSize && at + width <= this.size) return true;
    this.#stop(StructureOffset, {
      subject,
      found: width > 0 ? `${counted(width, "byte")} at ${hex(at)}` : `at ${hex(at)}`,
      wanted: `it between ${hex(this.#fixedSize)} and the end at ${hex(this.size)}`,
    });
    return false;
  }

  #stop(rule: Rule, fault: Fault, structure?: AcpiStructure): undefined {
    this.#walk.table.isComplete = false;
    this.fault(rule, fault, structure);
  }

  #read(layout: readonly Field[]): void {
    const { offset, fields } = this.#structure;
    const { bytes } = this.#walk.table;
    for (let index = 0; index < layout.length; index++) {
      const field = layout[index];
      const value = fields[field.name] = field.read(bytes, offset + field.offset)!;
      if (field.check || field.parts) this.#check(field, value, offset + field.offset);
    }
  }

  #check(field: Field, value: AcpiValue, offset: number, group?: Field): void {
    field.parts?.forEach((part) =>
      this.#check(part, (value as Draft["fields"])[part.name], offset + part.offset, field)
    );
    const complaint = field.check?.(value);
    if (!complaint) return;
    const rule = complaint.rule === Reserved ? this.#walk.reservedRule : complaint.rule;
    this.fault(rule, {
      subject: group ? `${group.name}.${field.name}` : field.name,
      found: field.show(value),
      wanted: complaint.wanted,
      offset,
    });
  }
}
