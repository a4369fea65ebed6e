// The forms of Intel's Framework HII (specification 0.92), which BIOSes used before UEFI 2.1.
import { readGuid } from "../../common/guid.ts";
import type { CatalogPart, Condition, Operator, Range, SettingKind, VarStore } from "../model.ts";
import { FormsBuilder } from "./builder.ts";
import { type Decoder, feedAll, listAt, nameAt, nameOf, type Strings, u16 } from "./decode.ts";

/** The opcode of a store, without its name. */
const STORE_BYTES = 22;

/** The settings in a Framework form package, given its opcodes without the package header. */
export function decodeFrameworkForms(
  opcodes: Uint8Array,
  stringAt: (id: number) => string | undefined,
): CatalogPart {
  const builder = new FormsBuilder();
  return builder.finish(feedAll(new FrameworkDecoder(builder), opcodes, 0xFF, stringAt));
}

/** A question as Framework forms give it. Its id is its offset in the selected store. */
export interface FrameworkQuestion {
  kind: SettingKind;
  prompt: string;
  help: string;
  offset: number;
  size: number;
}

/**
 * Framework forms have no scopes: a condition runs to its EndIf, and options to their End. This keeps that state,
 * and tells a builder, for binary opcodes and text dumps alike.
 */
export class FrameworkForms {
  isOpen = false;
  readonly #builder: FormsBuilder;
  #storeId = 0;
  #secondStoreId = 0;
  #hasSeveralStores = false;
  #depth = 0;
  /** The depth that each open condition's EndIf returns to. */
  #conditions: number[] = [];
  /** The depth of the question that takes options. */
  #listDepth: number | undefined;
  #isInExpression = false;

  constructor(builder: FormsBuilder) {
    this.#builder = builder;
  }

  formSet(guid: string, title: string, size: number): void {
    this.endForm();
    this.isOpen = true;
    this.#builder.formSet(guid, title);
    // Until another is selected, questions are in the variable Setup, under the form set's own GUID.
    this.#builder.store(0, { name: "Setup", guid, size: size || null });
    this.select(0);
  }

  store(id: number, varStore: VarStore): void {
    this.#builder.store(id, varStore);
    this.#hasSeveralStores = true;
  }

  select(id: number, secondId = id): void {
    [this.#storeId, this.#secondStoreId] = [id, secondId];
  }

  form(id: number, title: string): void {
    this.endForm();
    this.#builder.form(id, title);
  }

  endForm(): void {
    [this.#depth, this.#conditions, this.#listDepth] = [0, [], undefined];
    this.statement();
  }

  /** Anything that shows on the page. */
  statement(): void {
    this.#isInExpression = false;
    this.#builder.at(this.#depth);
    this.#builder.endExpression();
  }

  link(prompt: string, formId: number): void {
    this.statement();
    this.#builder.link(prompt, formId);
  }

  question(question: FrameworkQuestion, range?: Range): void {
    this.endList();
    this.#builder.question({ ...question, id: -1, storeId: this.#storeId, range });
    if (question.kind === "one-of" || question.kind === "ordered-list") this.#listDepth = this.#depth++;
  }

  number(question: FrameworkQuestion, [min, max, step, standard]: bigint[]): void {
    this.question(question, { min, max, step });
    this.#builder.flaggedDefaults(1, standard);
  }

  checkbox(question: FrameworkQuestion, flags: number): void {
    this.question(question);
    this.#builder.checkboxDefaults(flags);
  }

  option(label: string, value: bigint, flags: number): void {
    this.statement();
    this.#builder.option(label, value);
    this.#builder.flaggedDefaults(flags, value);
  }

  endList(): void {
    this.#depth = Math.min(this.#depth, this.#listDepth ?? this.#depth);
    this.#listDepth = undefined;
    this.statement();
  }

  /** After damage. What was lost may have selected another store, so the questions that follow get no address. */
  skip(lostBytes = 0): void {
    this.#builder.closeQuestion();
    this.endList();
    if (lostBytes > STORE_BYTES) this.#hasSeveralStores = true;
    if (this.#hasSeveralStores) this.select(-1);
  }

  /** Without an effect it is an InconsistentIf, which hides nothing but has an EndIf too. */
  condition(effect?: Condition["effect"]): void {
    // A suppressif and a grayoutif that follow each other share one EndIf.
    if (!this.#isInExpression) this.#conditions.push(this.#depth);
    this.statement();
    this.#isInExpression = true;
    if (!effect) return;
    this.#builder.condition(effect);
    this.#depth++;
  }

  endCondition(): void {
    this.#depth = Math.min(this.#depth, this.#conditions.pop() ?? this.#depth);
    this.statement();
  }

  isIn(offset: number, size: number, values: number[]): void {
    this.#builder.storeTerm(this.#storeId, offset, size);
    this.#builder.term({ op: "in", values });
  }

  areEqual(first: number, second: number, size: number): void {
    this.#builder.storeTerm(this.#storeId, first, size);
    this.#builder.storeTerm(this.#secondStoreId, second, size);
    this.operator("==");
  }

  variableIs(id: number, value: number): void {
    this.unknown(`firmware variable ${id}`);
    this.#builder.term({ op: "in", values: [value] });
  }

  unknown(name: string): void {
    this.#builder.term({ op: "unknown", name, operands: 0 });
  }

  operator(op: Operator): void {
    this.#builder.term({ op });
  }

  constant(value: boolean): void {
    this.#builder.term({ op: "constant", value });
  }
}

type Reader = (forms: FrameworkForms, op: Uint8Array, strings: Strings) => void;

function questionOf(kind: SettingKind, op: Uint8Array, strings: Strings): FrameworkQuestion {
  return {
    kind,
    prompt: nameOf(op, 5, strings),
    help: strings(u16(op, 7), "help") ?? "",
    offset: u16(op, 2),
    size: op[4],
  };
}

const plain = (kind: SettingKind): Reader => (forms, op, strings) =>
  forms.question(questionOf(kind, op, strings));

/** By opcode: the length of its fixed part, and its reader. Any other opcode is a plain statement. */
const READERS: Record<number, [length: number, read: Reader]> = {
  0x01: [6, (forms, op, strings) => forms.form(u16(op, 2), nameOf(op, 4, strings))],
  0x05: [9, plain("one-of")],
  0x06: [10, (forms, op, strings) => forms.checkbox(questionOf("checkbox", op, strings), op[9])],
  0x07: [
    20,
    (forms, op, strings) =>
      forms.number(
        questionOf("numeric", op, strings),
        [12, 14, 16, 18].map((offset) => BigInt(u16(op, offset))),
      ),
  ],
  0x08: [9, plain("password")],
  0x09: [7, (forms, op, strings) => forms.option(nameOf(op, 2, strings), BigInt(u16(op, 4)), op[6])],
  0x0A: [2, (forms) => forms.condition("hidden")],
  0x0B: [2, (forms) => forms.endForm()],
  0x0D: [2, (forms) => forms.isOpen = false],
  0x0E: [36, (forms, op, strings) => forms.formSet(readGuid(op, 2), nameOf(op, 18, strings), u16(op, 34))],
  0x0F: [6, (forms, op, strings) => forms.link(nameOf(op, 4, strings), u16(op, 2))],
  0x10: [2, (forms) => forms.endList()],
  0x11: [2, (forms) => forms.condition()],
  0x12: [7, (forms, op) => forms.isIn(u16(op, 2), op[4], [u16(op, 5)])],
  0x13: [7, (forms, op) => forms.areEqual(u16(op, 2), u16(op, 5), op[4])],
  0x14: [7, (forms, op) => forms.isIn(u16(op, 2), op[4], listAt(op, 5))],
  0x15: [2, (forms) => forms.operator("and")],
  0x16: [2, (forms) => forms.operator("or")],
  0x17: [2, (forms) => forms.operator("not")],
  0x18: [2, (forms) => forms.endCondition()],
  0x19: [2, (forms) => forms.condition("greyed")],
  0x1C: [9, plain("string")],
  0x22: [6, (forms, op) => forms.variableIs(u16(op, 2), u16(op, 4))],
  0x23: [9, plain("ordered-list")],
  0x24: [
    22,
    (forms, op) =>
      forms.store(u16(op, 18), { name: nameAt(op, 22), guid: readGuid(op, 2), size: u16(op, 20) }),
  ],
  0x25: [4, (forms, op) => forms.select(u16(op, 2))],
  0x26: [6, (forms, op) => forms.select(u16(op, 2), u16(op, 4))],
  0x27: [2, (forms) => forms.constant(true)],
  0x28: [2, (forms) => forms.constant(false)],
  0x29: [2, (forms) => forms.operator(">")],
  0x2A: [2, (forms) => forms.operator(">=")],
};

export class FrameworkDecoder implements Decoder {
  readonly #forms: FrameworkForms;

  constructor(builder: FormsBuilder) {
    this.#forms = new FrameworkForms(builder);
  }

  get isOpen(): boolean {
    return this.#forms.isOpen;
  }

  feed(op: Uint8Array, strings: Strings): boolean {
    const [length, read] = READERS[op[0]] ?? [2, () => this.#forms.statement()];
    if (op.length >= length) read(this.#forms, op, strings);
    return op.length >= length;
  }

  skipTo(_depth: number, lostBytes: number): void {
    this.#forms.skip(lostBytes);
  }
}
