import { hex, readUnsigned } from "../../common/bytes.ts";
import { readGuid } from "../../common/guid.ts";
import { decodeLatin1 } from "../../common/text.ts";
import type { Access, SettingKind, Term } from "../model.ts";
import { BIT_FIELD_GUID, type FormsBuilder } from "./builder.ts";
import { PLAIN_TERMS, rangeOf, TYPE_SIZES } from "./opcodes.ts";

/** Looks up a string. `role` is for text dumps, which print an opcode's name and not its string ids. */
export type Strings = (id: number, role: "name" | "help" | "variable") => string | undefined;

/** Feeds opcodes to a builder and follows their nesting. */
export interface Decoder {
  /** Whether a form set has begun and not ended. */
  readonly isOpen: boolean;
  /** Says that opcodes were lost, and how deep the next one is. */
  skipTo(depth: number, lostBytes: number): void;
  /** Takes one whole opcode, and does not keep it. False if it is too short for its kind. */
  feed(op: Uint8Array, strings: Strings): boolean;
}

/** Feeds a run of opcodes, and says what was lost. `lengthMask` picks the length from an opcode's second byte. */
export function feedAll(
  decoder: Decoder,
  opcodes: Uint8Array,
  lengthMask: number,
  strings: Strings,
): string[] {
  const short: number[] = [];
  // A large BIOS has 200,000 opcodes. Copying each into a buffer of its length is faster than making a view of it.
  const buffers: Uint8Array[] = [];
  let offset = 0;
  while (offset < opcodes.length) {
    const length = opcodes[offset + 1] & lengthMask;
    if (length < 2 || offset + length > opcodes.length) break;
    const op = buffers[length] ??= new Uint8Array(length);
    for (let index = 0; index < length; index++) op[index] = opcodes[offset + index];
    if (!decoder.feed(op, strings)) short.push(offset);
    offset += length;
  }
  const notes = short.length > 0
    ? [`damaged opcodes left out: ${short.length}, the first at ${hex(short[0])}`]
    : [];
  if (offset < opcodes.length || decoder.isOpen) {
    notes.push(`the forms break off at ${hex(offset)}; any settings after that are lost`);
  }
  return notes;
}

export function u16(op: Uint8Array, offset: number): number {
  return op[offset] | op[offset + 1] << 8;
}

/** The text whose string id is at `offset`. */
export function nameOf(op: Uint8Array, offset: number, strings: Strings): string {
  return strings(u16(op, offset), "name") ?? "";
}

/** The ASCII name that ends a store's opcode. */
export function nameAt(op: Uint8Array, offset: number): string | null {
  const end = op.indexOf(0, offset);
  return decodeLatin1(op.subarray(offset, end < 0 ? op.length : end)) || null;
}

/** UEFI 2.10, 33.3.8.3: the opcodes that a catalog reads, besides those in `PLAIN_TERMS`. */
const Op = {
  Form: 0x01,
  OneOf: 0x05,
  Checkbox: 0x06,
  Numeric: 0x07,
  Password: 0x08,
  Option: 0x09,
  SuppressIf: 0x0A,
  FormSet: 0x0E,
  Ref: 0x0F,
  NoSubmitIf: 0x10,
  InconsistentIf: 0x11,
  EqIdVal: 0x12,
  EqIdId: 0x13,
  EqIdList: 0x14,
  Rule: 0x18,
  GrayOutIf: 0x19,
  Date: 0x1A,
  Time: 0x1B,
  String: 0x1C,
  DisableIf: 0x1E,
  OrderedList: 0x23,
  Store: 0x24,
  NameValueStore: 0x25,
  EfiStore: 0x26,
  End: 0x29,
  Get: 0x2B,
  RuleRef: 0x3F,
  QuestionRef: 0x40,
  Uint8: 0x42,
  Uint16: 0x43,
  Uint32: 0x44,
  Uint64: 0x45,
  StringRef: 0x4E,
  Value: 0x5A,
  Default: 0x5B,
  FormMap: 0x5D,
  Guid: 0x5F,
  WarningIf: 0x63,
} as const;

/** The fixed part of each, header included. */
const MIN_LENGTH: Record<number, number> = {
  [Op.Form]: 6,
  [Op.OneOf]: 14,
  [Op.Checkbox]: 14,
  [Op.Numeric]: 14,
  [Op.Password]: 17,
  [Op.Option]: 6,
  [Op.FormSet]: 22,
  [Op.Ref]: 13,
  [Op.NoSubmitIf]: 4,
  [Op.InconsistentIf]: 4,
  [Op.WarningIf]: 4,
  [Op.EqIdVal]: 6,
  [Op.EqIdId]: 6,
  [Op.EqIdList]: 6,
  [Op.Rule]: 3,
  [Op.Date]: 14,
  [Op.Time]: 14,
  [Op.String]: 15,
  [Op.OrderedList]: 14,
  [Op.Store]: 22,
  [Op.NameValueStore]: 20,
  [Op.EfiStore]: 24,
  [Op.Get]: 7,
  [Op.RuleRef]: 3,
  [Op.QuestionRef]: 4,
  [Op.Uint8]: 3,
  [Op.Uint16]: 4,
  [Op.Uint32]: 6,
  [Op.Uint64]: 10,
  [Op.StringRef]: 4,
  [Op.Default]: 5,
  [Op.FormMap]: 4,
  [Op.Guid]: 18,
};

const QUESTION_KINDS: Record<number, SettingKind> = {
  [Op.OneOf]: "one-of",
  [Op.Checkbox]: "checkbox",
  [Op.Numeric]: "numeric",
  [Op.Password]: "password",
  [Op.Date]: "date",
  [Op.Time]: "time",
  [Op.String]: "string",
  [Op.OrderedList]: "ordered-list",
};

const TERMS = new Map<number, Term>(PLAIN_TERMS.map(([opcode, , term]) => [opcode, term]));

const TYPE_OTHER = 8;

/** Most values are one byte, and sharing them spares the collector. */
const BYTE_VALUES = Array.from({ length: 256 }, (_, value) => BigInt(value));

/** The access level of an item, by its form set, its form, its own id and the id of its prompt. */
export type AccessLevels = (
  formSet: string,
  formId: number,
  questionId: number,
  promptId: number,
) => Access | undefined;

export class UefiDecoder implements Decoder {
  #depth = 0;
  #builder: FormsBuilder;
  #accessLevels: AccessLevels | undefined;
  #formSet = "";
  #formId = 0;

  constructor(builder: FormsBuilder, accessLevels?: AccessLevels) {
    this.#builder = builder;
    this.#accessLevels = accessLevels;
  }

  get isOpen(): boolean {
    return this.#depth > 0;
  }

  skipTo(depth: number): void {
    this.#builder.closeQuestion();
    this.#depth = depth;
  }

  feed(op: Uint8Array, strings: Strings): boolean {
    if (op[0] === Op.FormSet) this.#depth = 0;
    if (op[0] === Op.End && this.#depth > 0) this.#depth--;
    this.#builder.at(this.#depth);
    const isWhole = op.length >= (MIN_LENGTH[op[0]] ?? 2);
    if (isWhole && op[0] !== Op.End) {
      const kind = QUESTION_KINDS[op[0]];
      if (kind) this.#question(kind, op, strings);
      else if (op[0] === Op.Option || !this.#term(op, strings)) this.#statement(op, strings);
    }
    if (op[1] & 0x80 && op[0] !== Op.End) this.#depth++;
    return isWhole;
  }

  #statement(op: Uint8Array, strings: Strings): void {
    const builder = this.#builder;
    switch (op[0]) {
      case Op.Option: {
        const value = typedValue(op, 5);
        if (value === undefined) return;
        builder.option(nameOf(op, 2, strings), value, TYPE_SIZES[op[5]]);
        return builder.flaggedDefaults(op[4] >> 4, value);
      }
      case Op.Default: {
        const value = typedValue(op, 4);
        if (value !== undefined || op[4] === TYPE_OTHER) builder.default(u16(op, 2), value);
        return;
      }
      case Op.SuppressIf:
        return builder.condition("hidden");
      case Op.GrayOutIf:
        return builder.condition("greyed");
      case Op.DisableIf:
        return builder.condition("disabled");
      case Op.NoSubmitIf:
      case Op.InconsistentIf:
        return builder.objection("error", nameOf(op, 2, strings));
      case Op.WarningIf:
        return builder.objection("warning", nameOf(op, 2, strings));
      case Op.Rule:
        return builder.rule(op[2]);
      case Op.FormSet:
        return builder.formSet(this.#formSet = readGuid(op, 2), nameOf(op, 18, strings));
      case Op.Form:
        return builder.form(this.#formId = u16(op, 2), nameOf(op, 4, strings));
      case Op.FormMap:
        return builder.form(this.#formId = u16(op, 2), op.length >= 6 ? nameOf(op, 4, strings) : "");
      case Op.Ref:
        if (op.length < 15) return builder.endExpression();
        return builder.link(
          nameOf(op, 2, strings),
          u16(op, 13),
          op.length >= 33 ? readGuid(op, 17) : undefined,
          this.#accessOf(op),
        );
      case Op.Store:
        return builder.store(u16(op, 18), { name: nameAt(op, 22), guid: readGuid(op, 2), size: u16(op, 20) });
      case Op.NameValueStore:
        return builder.store(u16(op, 2), { name: null, guid: readGuid(op, 4), size: null });
      case Op.EfiStore: {
        // Before UEFI 2.3.1 it had neither a size nor a name.
        const size = op.length > 26 ? u16(op, 24) : null;
        return builder.store(u16(op, 2), {
          name: nameAt(op, 26),
          guid: readGuid(op, 4),
          size,
          attributes: u16(op, 20),
        });
      }
      case Op.Guid:
        return readGuid(op, 2) === BIT_FIELD_GUID ? builder.bitFields() : undefined;
      case Op.Value:
        return;
      default:
        return builder.endExpression();
    }
  }

  #question(kind: SettingKind, op: Uint8Array, strings: Strings): void {
    const builder = this.#builder;
    const size = sizeOf(op, builder.inBitFields);
    // A clock's date and time are not in the store, whichever one they name.
    const isClock = (kind === "date" || kind === "time") && (op[13] & 0x30) !== 0;
    builder.question({
      kind,
      prompt: nameOf(op, 2, strings),
      help: strings(u16(op, 4), "help") ?? "",
      id: u16(op, 6),
      storeId: isClock ? undefined : u16(op, 8) || undefined,
      offset: u16(op, 10),
      size,
      range: kind === "numeric" ? rangeOf(op.subarray(14), builder.inBitFields ? 4 : size) : undefined,
      flags: op[13],
      minLength: kind === "string" ? op[13] : undefined,
      variableName: strings(u16(op, 10), "variable"),
      access: this.#accessOf(op),
    });
    if (kind === "checkbox") builder.checkboxDefaults(op[13]);
  }

  #accessOf(op: Uint8Array): Access | undefined {
    return this.#accessLevels?.(this.#formSet, this.#formId, u16(op, 6), u16(op, 2));
  }

  #term(op: Uint8Array, strings: Strings): boolean {
    const builder = this.#builder;
    switch (op[0]) {
      case Op.EqIdVal:
      case Op.EqIdList:
        builder.questionTerm(u16(op, 2));
        builder.term({ op: "in", values: op[0] === Op.EqIdVal ? [u16(op, 4)] : listAt(op, 4) });
        return true;
      case Op.EqIdId:
        builder.questionTerm(u16(op, 2));
        builder.questionTerm(u16(op, 4));
        builder.term({ op: "==" });
        return true;
      case Op.QuestionRef:
        builder.questionTerm(u16(op, 2));
        return true;
      case Op.Get:
        builder.storeTerm(u16(op, 2), u16(op, 4), TYPE_SIZES[op[6]] ?? 0);
        return true;
      case Op.RuleRef:
        builder.ruleTerm(op[2]);
        return true;
      case Op.Uint8:
      case Op.Uint16:
      case Op.Uint32:
      case Op.Uint64:
        builder.term({ op: "constant", value: readUnsigned(op, 2, 1 << op[0] - Op.Uint8) });
        return true;
      case Op.StringRef:
        builder.term({ op: "constant", value: nameOf(op, 2, strings) });
        return true;
    }
    const term = TERMS.get(op[0]);
    if (term) builder.term(term);
    return term !== undefined;
  }
}

/** A question's size in bytes, or in bits where it is a bit field. An ordered list counts its elements. */
function sizeOf(op: Uint8Array, inBits: boolean): number {
  switch (op[0]) {
    case Op.Checkbox:
      return 1;
    case Op.String:
      return 2 * op[14];
    case Op.Password:
      return 2 * u16(op, 15);
    case Op.OrderedList:
      return op[13];
    case Op.Date:
      return 4;
    case Op.Time:
      return 3;
    default:
      return inBits ? op[13] & 0x3F : 1 << (op[13] & 3);
  }
}

/** A count and that many 16-bit values. */
export function listAt(op: Uint8Array, offset: number): number[] {
  const length = Math.min(u16(op, offset), op.length - offset - 2 >> 1);
  return Array.from({ length }, (_, index) => u16(op, offset + 2 + 2 * index));
}

/** The number after a type byte; undefined for any other type. */
function typedValue(op: Uint8Array, offset: number): bigint | undefined {
  const size = TYPE_SIZES[op[offset]];
  if (!(offset + size < op.length)) return undefined;
  return size === 1 ? BYTE_VALUES[op[offset + 1]] : readUnsigned(op, offset + 1, size);
}
