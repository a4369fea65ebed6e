import { widthOf } from "../../common/field.ts";
import { count } from "../../common/text.ts";
import { MAX_TERMS } from "../expression.ts";
import { withAccess } from "../access.ts";
import type {
  Access,
  CatalogPart,
  Condition,
  MenuLink,
  Objection,
  Option,
  OptionRule,
  Range,
  SettingKind,
  Term,
  VarStore,
} from "../model.ts";
import type { Draft } from "./form_defaults.ts";
import { FormSet, LazyCondition, type Read } from "./form_set.ts";
import { linkMenus, type Page } from "./menus.ts";
import { OWN_VALUE } from "./opcodes.ts";

/** Conditions nested deeper than this are left out. Real forms nest about five. */
const MAX_NESTING = 64;
/** A question's objections past this many are left out. Real ones have up to four. */
const MAX_OBJECTIONS = 64;

/** EDK2's EDKII_IFR_BIT_VARSTORE_GUID: the questions in its scope count their offset and size in bits. */
export const BIT_FIELD_GUID = "82ddd68b-9163-4187-9b27-20a8fd60a71d";

/** The ids of the default stores that matter here. */
export const DefaultId = { Standard: 0, Manufacturing: 1 } as const;

export const CHECKBOX_OPTIONS: readonly Option[] = [
  { value: 0n, label: "Disabled" },
  { value: 1n, label: "Enabled" },
];

/** A question as its opcode gives it. */
export interface QuestionHeader {
  kind: SettingKind;
  prompt: string;
  help: string;
  id: number;
  /** Undefined if it is stored nowhere. */
  storeId: number | undefined;
  /** In bytes; in bits within `bitFields`. */
  offset: number;
  /** Likewise. */
  size: number;
  range?: Range;
  /** A number's flags, which say how it is shown. */
  flags?: number;
  minLength?: number;
  /** The variable's name, which a UEFI 2.1 EFI store leaves to each question. */
  variableName?: string;
  access?: Access;
}

interface Scope {
  readonly depth: number;
  readonly condition: Condition | undefined;
  readonly question: Draft | undefined;
  readonly inBits: boolean;
}

const OUTERMOST: Scope = { depth: -1, condition: undefined, question: undefined, inBits: false };

/** A prompt, help or label with one kind of line break and no padding. */
export function tidy(text: string): string {
  // What the two extractors print for a string that the module lacks.
  if (text === "InvalidId" || text === "<invalid offset>") return "";
  return (text.includes("\n") || text.includes("\r") ? text.replace(/(?<!\s)\s*[\r\n]/g, "\n") : text).trim();
}

/**
 * Collects forms, one opcode at a time, from a binary or a dump. Call `at` with each opcode's depth first:
 * a scope lasts until an opcode that is no deeper, so a lost End harms nothing after it.
 */
export class FormsBuilder {
  #stores: VarStore[] = [];
  #questions: Draft[] = [];
  #pages: Page[] = [];
  #formSets = new Map<string, FormSet>();
  #formSet = new FormSet("");
  #page: Page | undefined;
  #scope = OUTERMOST;
  #outerScopes: Scope[] = [];
  #depth = 0;
  /** The expression that terms are added to. */
  #terms: Term[] | undefined;
  /** Which defaults of the open question came from a Default opcode, which outranks a flag. */
  #explicitDefaults = 0;
  #undeclared = 0;
  #strayOptions = 0;
  #tooDeep = 0;

  /** Whether offsets and sizes now count bits. */
  get inBitFields(): boolean {
    return this.#scope.inBits;
  }

  /** Whether options now are the elements of an ordered list. */
  get inOrderedList(): boolean {
    return this.#scope.question?.kind === "ordered-list";
  }

  at(depth: number): void {
    this.#depth = depth;
    while (this.#scope.depth >= depth) {
      this.#scope = this.#outerScopes.pop()!;
      this.#terms = undefined;
    }
  }

  /** After damage, the options that follow may belong to a question that was lost. */
  closeQuestion(): void {
    while (this.#scope.question) this.#scope = this.#outerScopes.pop()!;
    if (this.#terms) this.#terms.push({ op: "unknown", name: "damage", operands: Infinity });
    this.#terms = undefined;
  }

  formSet(guid: string, title: string): void {
    this.#closeFormSet();
    this.#formSets.set(guid, this.#formSet = new FormSet(tidy(title)));
  }

  store(id: number, varStore: VarStore): void {
    this.#formSet.stores.set(id, varStore);
    this.#stores.push(varStore);
  }

  form(id: number, title: string): void {
    const isRoot = this.#formSet.pages.size === 0;
    this.#page = {
      title: tidy(title) || (isRoot ? this.#formSet.title : ""),
      menu: { path: [], isRoot, links: [] },
      exits: [],
    };
    this.#formSet.pages.set(id, this.#page);
    this.#pages.push(this.#page);
    this.#terms = undefined;
  }

  link(prompt: string, formId: number, formSetGuid?: string, access?: Access): void {
    const own = this.#formSet;
    const isLocal = !formSetGuid || /^[0-]+$/.test(formSetGuid);
    const target = () => (isLocal ? own : this.#formSets.get(formSetGuid))?.pages.get(formId);
    this.#page?.exits.push({
      prompt: tidy(prompt),
      condition: withAccess(access, this.#scope.condition),
      target,
    });
    this.#terms = undefined;
  }

  /** Opens a question. Its options and defaults follow. */
  question(header: QuestionHeader): void {
    const question = this.#add(header, header.kind === "checkbox" ? CHECKBOX_OPTIONS : []);
    this.#explicitDefaults = 0;
    this.#open(question.condition, question, this.#scope.inBits);
  }

  /** Adds a question that nothing follows. */
  wholeQuestion(
    header: QuestionHeader,
    options: readonly Option[],
    standard?: bigint,
    manufacturing?: bigint,
  ): void {
    const question = this.#add(header, options);
    question.default = standard && fitted(standard, question);
    question.manufacturingDefault = manufacturing && fitted(manufacturing, question);
    this.#terms = undefined;
  }

  #add(header: QuestionHeader, options: readonly Option[]): Draft {
    const { kind, storeId } = header;
    const { condition, inBits } = this.#scope;
    const varStore = storeId === undefined ? undefined : this.#formSet.stores.get(storeId);
    if (storeId !== undefined && !varStore) this.#undeclared++;
    const question: Draft = {
      prompt: tidy(header.prompt),
      help: tidy(header.help),
      path: this.#page?.menu.path ?? [],
      menu: this.#page?.menu,
      condition: withAccess(header.access, condition),
      kind,
      store: varStore ?? null,
      offset: storeId === undefined || varStore?.name === null ? null : header.offset,
      size: header.size,
      bits: undefined,
      options,
      range: header.range,
      default: undefined,
      manufacturingDefault: undefined,
      order: this.#questions.length,
      isSigned: inBits ? undefined : signednessOf(header),
    };
    if (header.minLength) question.minLength = header.minLength;
    if (inBits) placeInBits(question, header);
    if (varStore?.name === null && varStore.attributes !== undefined && header.variableName) {
      this.#stores.push(question.store = { ...varStore, name: header.variableName, size: header.size });
      question.offset = 0;
    }
    this.#questions.push(question);
    this.#formSet.add(header.id, question);
    return question;
  }

  /** `width` is the value's size in bytes, where the source gives it. */
  option(text: string, value: bigint, width = 1): void {
    const { question } = this.#scope;
    if (!question) return void this.#strayOptions++;
    const label = tidy(text);
    // Aptio IV carries a number's or checkbox's default in an option that repeats the prompt.
    if (question.kind === "checkbox" || (question.kind === "numeric" && label === question.prompt)) return;
    if (question.kind === "ordered-list" && question.options.length === 0) question.size *= width;
    const condition = this.#scope.condition === question.condition ? undefined : this.#scope.condition;
    if (condition) {
      question.optionRules ??= question.options.map(({ value }) => ({
        value,
        isDefault: value === question.default && !(this.#explicitDefaults & 1),
      }));
    }
    (question.optionRules as OptionRule[] | undefined)?.push({ value, condition });
    (question.options as Option[]).push({ value, label });
  }

  /** A default that an option's or checkbox's flags give: bit 0 for the standard, bit 1 for manufacturing. */
  flaggedDefaults(flags: number, value: bigint): void {
    const { question } = this.#scope;
    const open = flags & ~this.#explicitDefaults;
    if (question && open & 1) question.default ??= fitted(value, question);
    const rule = question?.optionRules?.at(-1);
    if (rule && open & 1) {
      Object.assign(rule, { isDefault: true });
      this.#formSet.flaggedDefaults.add(question!);
    }
    if (question && open & 2) question.manufacturingDefault ??= fitted(value, question);
  }

  /** A checkbox's flags, by which it is on or off in each default store. */
  checkboxDefaults(flags: number): void {
    this.flaggedDefaults(1, flags & 1 ? 1n : 0n);
    this.flaggedDefaults(2, flags & 2 ? 1n : 0n);
  }

  /** A Default opcode. Without a value, its expression follows. */
  default(id: number, value: bigint | undefined): void {
    const { question, condition, inBits } = this.#scope;
    if (!question || id > DefaultId.Manufacturing) return;
    if (id === DefaultId.Standard && question.optionRules) {
      this.#formSet.flaggedDefaults.delete(question);
      for (const rule of question.optionRules) Object.assign(rule, { isDefault: false });
    }
    if (value === undefined) {
      this.#open(condition, question, inBits);
      if (id === DefaultId.Standard) {
        this.#formSet.computedDefaults.push({ question, terms: this.#terms = [] });
      }
    } else if (!(this.#explicitDefaults & 1 << id)) {
      this.#explicitDefaults |= 1 << id;
      if (id === DefaultId.Standard) question.default = fitted(value, question);
      else question.manufacturingDefault = fitted(value, question);
    }
  }

  /** Opens a condition. Its expression follows. */
  condition(effect: Condition["effect"]): void {
    const terms: Term[] = [];
    this.#openCondition({ effect, terms, outer: this.#outerCondition });
    this.#terms = terms;
  }

  /** Opens a condition whose expression is read from `source` only when someone looks at it. */
  lazyCondition(effect: Condition["effect"], source: string, read: (source: string) => void): void {
    const formSet = this.#formSet;
    this.#openCondition(
      new LazyCondition(effect, this.#outerCondition, () => {
        const terms: Term[] = this.#terms = [];
        this.#formSet = formSet;
        read(source);
        formSet.resolve();
        return terms;
      }),
    );
  }

  /** The conditions around an option start afresh within its question. */
  get #outerCondition(): Condition | undefined {
    const { condition, question } = this.#scope;
    return question && condition === question.condition ? undefined : condition;
  }

  /** Opens an `inconsistentif`, `nosubmitif` or `warningif`. Its expression follows. */
  objection(severity: Objection["severity"], text: string): void {
    const { condition, question, inBits } = this.#scope;
    this.#open(condition, question, inBits);
    if (!question || (question.objections?.length ?? 0) >= MAX_OBJECTIONS) return;
    question.objections = [...question.objections ?? [], {
      severity,
      text: tidy(text),
      terms: this.#terms = [],
    }];
  }

  #openCondition(condition: Condition): void {
    const isTooDeep = this.#outerScopes.length >= MAX_NESTING;
    if (isTooDeep) this.#tooDeep++;
    this.#open(isTooDeep ? condition.outer : condition, this.#scope.question, this.#scope.inBits);
  }

  bitFields(): void {
    this.#open(this.#scope.condition, undefined, true);
  }

  /** Opens a named expression. */
  rule(id: number): void {
    this.#open(this.#scope.condition, undefined, false);
    this.#formSet.rules.set(id, this.#terms = []);
  }

  /** Says that any terms that follow belong to something that a catalog does not keep. */
  endExpression(): void {
    this.#terms = undefined;
  }

  term(term: Term): void {
    const source = term === OWN_VALUE ? this.#scope.question : undefined;
    this.#terms?.push(source ? { op: "read", source } : term);
  }

  ruleTerm(id: number): void {
    const rule = this.#formSet.rules.get(id);
    if (rule && this.#terms && this.#terms.length + rule.length <= MAX_TERMS) this.#terms.push(...rule);
    else this.term({ op: "unknown", name: `rule ${id}`, operands: 0 });
  }

  questionTerm(id: number): void {
    const term: Read = { op: "read", id, source: undefined };
    this.#formSet.readsById.push(term);
    this.term(term);
  }

  storeTerm(storeId: number, offset: number, size: number): void {
    const term: Read = { op: "read", id: undefined, source: undefined };
    this.#formSet.readsByPlace.push({ term, store: this.#formSet.stores.get(storeId), offset, size });
    this.term(term);
  }

  /** `notes` are the reader's own. */
  finish(notes: string[] = []): CatalogPart {
    this.#closeFormSet();
    linkMenus(this.#pages);
    const losses = [
      this.#undeclared &&
      `the variable of ${count(this.#undeclared, "question")} is not declared (no address)`,
      this.#strayOptions && `the question of ${count(this.#strayOptions, "option")} is lost`,
      this.#tooDeep && `${count(this.#tooDeep, "condition")} nested past ${MAX_NESTING} left out`,
    ].filter((loss) => loss !== 0);
    return { stores: this.#stores, questions: this.#questions, notes: [...notes, ...losses as string[]] };
  }

  /** Their paths are known once the builder has finished. */
  get menuLinks(): MenuLink[] {
    return this.#pages.flatMap(({ menu: { path }, exits }) =>
      exits.map(({ prompt, condition }) => ({ prompt, path, condition }))
    );
  }

  /** The prompt of the last question read, to say where a file stops. */
  get lastPrompt(): string {
    return this.#questions.findLast(({ prompt }) => prompt !== "")?.prompt ?? "";
  }

  #open(condition: Condition | undefined, question: Draft | undefined, inBits: boolean): void {
    this.#outerScopes.push(this.#scope);
    this.#scope = { depth: this.#depth, condition, question, inBits };
    this.#terms = undefined;
  }

  #closeFormSet(): void {
    this.#formSet.resolve();
    this.#page = undefined;
  }
}

/** UEFI 2.10, 33.3.8.3: a number's display bits are 0 for signed decimal. Old forms leave them 0 on any number. */
function signednessOf({ flags, range, size }: QuestionHeader): boolean | undefined {
  if (flags === undefined || !range) return undefined;
  if (flags & 0x30) return false;
  const [min, max] = [range.min, range.max].map((limit) => BigInt.asIntN(8 * size, limit));
  return min < 0n && min <= max;
}

function placeInBits(question: Draft, { offset, size: width }: QuestionHeader): void {
  const shift = offset % 8;
  if (question.offset !== null) question.offset = offset >> 3;
  question.size = Math.ceil((shift + width) / 8);
  if (shift !== 0 || width % 8 !== 0) question.bits = { shift, width };
}

/** Some defaults are wider than their question, and firmware stores the low part. */
function fitted(value: bigint, { bits, size }: Draft): bigint {
  return value < 256n && !bits ? value : BigInt.asUintN(Math.min(widthOf({ size, bits }), 64), value);
}
