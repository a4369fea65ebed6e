// Tables and their structures as data.
import type { AcpiArchitecture, AcpiStructure } from "../model.ts";
import { type Field, layoutOf, sizeOf, text, u32, u8, type ValuesOf } from "./fields.ts";
import type { Fault, Rule } from "./findings.ts";
import { decimal } from "./formats.ts";

/** One type of structure. */
export interface Kind<Values = unknown> {
  readonly type: number;
  readonly name: string;
  readonly layout: readonly Field[];
  /** The least length. */
  readonly size: number;
  /** The field that gives its length, if it has one. */
  readonly lengthField: Field | undefined;
  /** Where it is valid; everywhere if left out. */
  readonly on?: readonly AcpiArchitecture[];
  /** Its parent's if left out. */
  readonly section?: string;
  /** For a structure with no length field: the field that counts the items after it, and their kind. */
  readonly tail?: { readonly count: string; readonly kind: Kind };
  /** For a structure with no length field: the field that counts the bytes after its fixed ones. */
  readonly rest?: string;
  /** Reads whatever the fixed fields point to. */
  body?(cursor: Cursor<Values>): void;
}

interface KindOptions<Layout extends readonly Field[], Values>
  extends Pick<Kind<Values>, "name" | "on" | "section" | "tail" | "rest" | "body"> {
  readonly fields: Layout;
}

function kindOf<Values>(
  type: number,
  header: readonly Field[],
  options: KindOptions<readonly Field[], Values>,
) {
  const layout = layoutOf([...header, ...options.fields]);
  const { name, on, section, tail, rest, body } = options;
  const lengthField = layout.find((field) => field.name === "Length");
  return { type, name, layout, size: sizeOf(layout), lengthField, on, section, tail, rest, body };
}

/** The types of structure that can follow one another, and the header that they share. */
export class Database<const Header extends readonly Field[] = readonly Field[]> {
  readonly header: Header;
  readonly typeField: Field;
  readonly kinds = new Map<number, Kind>();
  /** Stands in for every type that is not defined. */
  readonly unknown: Kind;
  /** The types from this one on are a vendor's own, so not knowing one is no fault. */
  readonly firstVendorType: number;
  /** The bits of the type field that give the type. */
  readonly typeMask: number;

  /** A field of the header named `Length` gives each structure's length. */
  constructor(
    header: Header,
    options: { typeField?: string; typeMask?: number; firstVendorType?: number; unknown?: readonly Field[] } =
      {},
  ) {
    this.firstVendorType = options.firstVendorType ?? Infinity;
    this.typeMask = options.typeMask ?? -1;
    this.header = header;
    this.typeField = header.find((field) => field.name === (options.typeField ?? "Type"))!;
    this.unknown = kindOf(0, header, { name: "Unknown", fields: options.unknown ?? [] });
  }

  define<const Layout extends readonly Field[]>(
    type: number,
    options: KindOptions<Layout, NoInfer<ValuesOf<[...Header, ...Layout]>>>,
  ): Kind<ValuesOf<[...Header, ...Layout]>> {
    const kind = kindOf(type, this.header, options);
    this.kinds.set(type, kind);
    return kind;
  }
}

/** A structure that has no type field, since nothing else can stand in its place. */
export function defineStructure<const Layout extends readonly Field[]>(
  options: KindOptions<Layout, ValuesOf<Layout>>,
): Kind<ValuesOf<Layout>> {
  return kindOf(0, [], options);
}

/** ACPI 6.5, 5.2.6. */
const TABLE_HEADER = [
  text(0, 4, "Signature"),
  u32(4, "Length", decimal),
  u8(8, "Revision", decimal),
  u8(9, "Checksum"),
  text(10, 6, "OEMID"),
  text(16, 8, "OEM Table ID"),
  u32(24, "OEM Revision"),
  text(28, 4, "Creator ID"),
  u32(32, "Creator Revision"),
] as const;

/** The header that most structures have. */
export const TYPE_AND_LENGTH = [u8(0, "Type"), u8(1, "Length", decimal)] as const;

export interface TableDefinition<Values = unknown> extends Kind<Values> {
  readonly signature: string;
  readonly section: string;
  /** Another name that `-s` accepts. */
  readonly alias?: string;
  /** A machine may have several. */
  readonly repeats?: boolean;
  /** Replaces the warning for a reserved field that is set. */
  readonly reservedRule?: Rule;
}

type TableOptions<Layout extends readonly Field[], Values> =
  & KindOptions<Layout, Values>
  & Pick<TableDefinition, "signature" | "section" | "alias" | "repeats" | "reservedRule">;

/** A table whose `fields` follow the standard header. */
export function defineTable<const Layout extends readonly Field[]>(
  options: TableOptions<Layout, ValuesOf<[...typeof TABLE_HEADER, ...Layout]>>,
): TableDefinition<ValuesOf<[...typeof TABLE_HEADER, ...Layout]>> {
  return { ...options, ...kindOf(0, TABLE_HEADER, options), section: options.section };
}

export function defineHeaderlessTable<const Layout extends readonly Field[]>(
  options: TableOptions<Layout, ValuesOf<Layout>>,
): TableDefinition<ValuesOf<Layout>> {
  return { ...options, ...kindOf(0, [], options), section: options.section };
}

/** A structure whose fields have the types of its layout. */
export type Typed<Of> = Of extends Kind<infer Values> ? AcpiStructure & { readonly fields: Values } : never;

export function isA<Of extends Kind>(structure: AcpiStructure, kind: Of): structure is Typed<Of> {
  return structure.name === kind.name && structure.hasAllFields;
}

/** The structures of some kinds directly inside `parent`, in order. */
export function structuresOf<Kinds extends Kind[]>(
  parent: AcpiStructure,
  ...kinds: Kinds
): Typed<Kinds[number]>[] {
  return parent.structures.filter((structure): structure is Typed<Kinds[number]> =>
    kinds.some((kind) => isA(structure, kind))
  );
}

/** Where a run of structures lies in its parent. */
export interface Run {
  /** From the parent's start; after its fields if left out. */
  at?: number;
  /** Up to the parent's end if left out. */
  count?: number;
  /** The counted structures must reach the parent's end. */
  isLast?: boolean;
}

/** One structure, as its definition's `body` sees it. Offsets count from the structure's start. */
export interface Cursor<Values = unknown> {
  /** The bytes that it really has. */
  readonly size: number;
  readonly fields: Values;
  readonly structure: AcpiStructure;
  readonly tableRevision: number;
  /** Reads more fields, whose place or size the fixed ones gave. Undefined if one does not fit. */
  add<const Layout extends readonly Field[]>(...fields: Layout): ValuesOf<Layout> | undefined;
  /** A field's value, without making it part of the structure. The caller has checked the bounds. */
  peek(field: Field<string, number>): number;
  /** Reads a fixed field again, as what the other fields show it to be. */
  refine(field: Field): void;
  /** Reports one of its fields. */
  report(rule: Rule, name: string & keyof Values, wanted: string): void;
  fault(rule: Rule, fault: Fault, structure?: AcpiStructure): void;
  /** Reads the structures inside this one. Returns the offset after them, or undefined if it had to stop. */
  walk(source: Database | Kind, run?: Run): number | undefined;
}
