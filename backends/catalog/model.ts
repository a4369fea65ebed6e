import type { FirmwareAttribute } from "../variables/attributes/attribute.ts";
import type { Variable, VariableId } from "../variables/store.ts";

/** A variable as a BIOS's forms declare it. */
export interface VarStore {
  /** Null for a name/value store, and where the dump does not say. */
  readonly name: string | null;
  /** In lower case; null where the dump does not say (SlimIFR). */
  readonly guid: string | null;
  /** In bytes; null where the dump does not say. */
  readonly size: number | null;
  /** The UEFI attribute bits, which only EFI stores declare. */
  readonly attributes?: number;
  /** True if the catalog is a flash dump whose NVRAM does not hold this variable. */
  readonly isMissingFromDump?: boolean;
}

/** One choice of a setting. */
export interface Option {
  /** What is stored. */
  readonly value: bigint;
  /** What the menu shows. */
  readonly label: string;
}

/** The bits that a setting occupies in the little-endian value at its offset and size. */
export interface BitField {
  /** The lowest bit, from 0. */
  readonly shift: number;
  /** How many bits. */
  readonly width: number;
}

/** The values that a numeric setting accepts, as stored: a negative one is in two's complement. */
export interface Range {
  /** The lowest. */
  readonly min: bigint;
  /** The highest. */
  readonly max: bigint;
  /** The step between values; 0 if any will do. */
  readonly step: bigint;
}

/** What a menu item is. Only the first three hold a number. */
export type SettingKind =
  | "one-of"
  | "numeric"
  | "checkbox"
  | "string"
  | "password"
  | "ordered-list"
  | "date"
  | "time";

/** An operator of the forms' expression language (UEFI 2.10, 33.2.5.7). */
export type Operator =
  | "and"
  | "or"
  | "not"
  | "=="
  | "!="
  | "<"
  | "<="
  | ">"
  | ">="
  | "&"
  | "|"
  | "~"
  | "<<"
  | ">>"
  | "+"
  | "-"
  | "*"
  | "/"
  | "%"
  | "?:"
  | "match"
  | "boolean"
  | "unsigned"
  | "duplicate";

/** One step of an expression in postfix order. */
export type Term =
  | { readonly op: Operator }
  | { readonly op: "constant"; readonly value: bigint | boolean | string }
  /** Whether the operand is one of the values. */
  | { readonly op: "in"; readonly values: readonly number[] }
  /** A stored value. It has no source if the forms do not declare the question. */
  | { readonly op: "read"; readonly id?: number; readonly source?: FormQuestion }
  /** Replaces its operands by a value that only the running firmware knows. */
  | { readonly op: "unknown"; readonly name: string; readonly operands: number };

/**
 * What an AMI BIOS's setup data says of an item. A level replaces the item's conditions, and restricts only someone
 * who entered the user password: `extended-user` not at all, `user` to looking, and `supervisor` hides it.
 */
export type Access = "hidden" | "extended-user" | "user" | "supervisor";

/** A `suppressif`, `grayoutif` or `disableif` around a question, link or menu. */
export interface Condition {
  /** What happens while it is true. */
  readonly effect: "hidden" | "greyed" | "disabled";
  /** Its expression. */
  readonly terms: readonly Term[];
  /** The condition around this one. */
  readonly outer?: Condition;
  /** Present if it stands for an access level, and is not in the forms. */
  readonly access?: Access;
}

/** An item that opens a menu. */
export interface MenuLink {
  /** What the item shows. */
  readonly prompt: string;
  /** The titles of the menu that holds it, outermost first. */
  readonly path: readonly string[];
  /** The innermost condition around it. */
  readonly condition?: Condition;
}

/** One page of the menus. */
export interface Menu {
  /** Menu titles, outermost first, ending with its own. */
  readonly path: readonly string[];
  /** True for the page that a form set opens with. */
  readonly isRoot: boolean;
  /** The items that lead here. */
  readonly links: readonly { readonly from: Menu; readonly condition?: Condition }[];
}

/** One appearance of a setting in the menus. */
export interface Question {
  /** Trimmed; may be empty. */
  readonly prompt: string;
  /** May span lines. */
  readonly help: string;
  /** Menu titles, outermost first. */
  readonly path: readonly string[];
  /** Its page; absent where the dump has no conditions (SlimIFR, AMISCE). */
  readonly menu?: Menu;
  /** The innermost condition around it. */
  readonly condition?: Condition;
  /** Rises in the order of its page; absent where the dump keeps no pages. */
  readonly order?: number;
  /** One for each of its options, if any of them can be hidden. */
  readonly optionRules?: readonly OptionRule[];
  /** Its `inconsistentif`, `nosubmitif` and `warningif`. */
  readonly objections?: readonly Objection[];
}

/** When one option is offered. */
export interface OptionRule {
  /** The option's value. */
  readonly value: bigint;
  /** The innermost condition around it, within its question. */
  readonly condition?: Condition;
  /** True if its flag makes it the standard default while it is offered. */
  readonly isDefault?: boolean;
}

/** What the BIOS's own menu says against some values. */
export interface Objection {
  /** An error keeps the menu from saving, and a warning does not. */
  readonly severity: "error" | "warning";
  /** The menu's words. */
  readonly text: string;
  /** It objects while this is true. */
  readonly terms: readonly Term[];
}

/** What an AMISCE export says of a question, beyond what forms would. */
export interface AmisceEntry {
  /** The number by which AMISCE finds it, in hex as exported. */
  readonly token: string;
  /** The export's `HIICrc32`, which ties a script to one BIOS. */
  readonly checksum?: string;
  /** The value at the time of the export. */
  readonly value?: bigint | string;
  /** The number of its first line. */
  readonly line?: number;
  /** Its lines as exported. */
  readonly lines: readonly string[];
}

/** A question and its place, as one form declares them. */
export interface FormQuestion extends Question {
  /** What kind of item it is. */
  readonly kind: SettingKind;
  /** Null if the dump names no variable, as AMISCE's do not. */
  readonly store: VarStore | null;
  /** In bytes; null if there is none, as in a name/value store. */
  readonly offset: number | null;
  /** In bytes. */
  readonly size: number;
  /** Present if it shares its bytes with other settings. */
  readonly bits?: BitField;
  /** Empty for a plain number. A setting has those of all its questions. */
  readonly options: readonly Option[];
  /** The accepted values of a number. */
  readonly range?: Range;
  /** Whether the form shows the number with a sign; absent where the dump has no flags. */
  readonly isSigned?: boolean;
  /** The fewest characters of a string. */
  readonly minLength?: number;
  /** The standard default. */
  readonly default?: bigint;
  /** Present in place of `default` where the forms give one that cannot be settled. */
  readonly possibleDefaults?: { readonly all: readonly bigint[]; readonly likeliest?: bigint };
  /** The manufacturing default. */
  readonly manufacturingDefault?: bigint;
  /** Present if an AMISCE export lists it. */
  readonly amisce?: AmisceEntry;
  /** Present if its value is text that is read and written whole. It then has no store, offset or size. */
  readonly text?: TextValue;
}

/** Reads a variable, or a firmware attribute. */
export type VariableOf = (id: VariableId) => Variable | undefined;

/** A value that no address reaches: a firmware attribute, or a standard variable that holds text. */
export interface TextValue {
  /** Where it is kept. Its name is the setting's own. */
  readonly id: VariableId;
  /** Present for a firmware attribute. */
  readonly attribute?: FirmwareAttribute;
  /** The text in what is kept there. */
  textIn(content: Variable): string;
  /** The integer that a text is, or its place among the options. That place is never shown or stored. */
  numberOf(text: string): bigint | undefined;
  /** The reverse. */
  textOf(number: bigint): string;
  /** What is to be kept for a word. Throws if that is no value of the setting. */
  contentFor(word: string, read: VariableOf): Variable;
  /** Throws if the setting cannot be given this text now. */
  vet?(text: string, read: VariableOf, readStored: VariableOf): void;
  /** What follows from its staged change, together with all the others. */
  warnings?(read: VariableOf, readStored: VariableOf): string[];
}

/** One place in a variable. Its own prompt, help and path are those of its best question. */
export interface Setting extends FormQuestion {
  /** Every appearance, the best first; at least one. */
  readonly questions: readonly Question[];
}

/** An image's texts by their ids. */
export type StringTable = (string | null | undefined)[];

/** What a reader finds in one file or form package. One from binary forms survives `structuredClone`. */
export interface CatalogPart {
  /** Every store that it declares. */
  readonly stores: readonly VarStore[];
  /** In the order of the menus. */
  readonly questions: readonly FormQuestion[];
  /** What was lost, and anything else that the user should know. */
  readonly notes: readonly string[];
  /** The values that a firmware image holds. */
  readonly variables?: readonly Variable[];
  /** An image's string tables, which also hold texts that no form uses. */
  readonly texts?: readonly StringTable[];
  /** Present only if access levels were read. */
  readonly menuLinks?: readonly MenuLink[];
}

/** Where a setting's number lies, and which numbers it takes. */
export type Limits = Pick<
  FormQuestion,
  "kind" | "offset" | "size" | "bits" | "options" | "range" | "isSigned" | "default" | "text"
>;

/** A magnitude and its sign. Both are in one variable. */
export interface SignPair {
  readonly magnitude: Setting;
  readonly sign: Setting;
  /** What `sign` stores for each. */
  readonly plus: bigint;
  readonly minus: bigint;
}

/** What takes a pass over every setting to work out, and a catalog's index holds ready. */
export interface Precomputed {
  /** The settings of which a question's prompt has this loose key, in the catalog's order. */
  settingsPrompted(key: string): Setting[];
  /** The prompts that a question can be named after. */
  predecessorsOf(question: Question): readonly string[];
  /** Those of a store's settings that have options. */
  limitsIn(varStore: VarStore): readonly Limits[];
  pairOf(setting: Setting): SignPair | undefined;
  startingVariables(): Variable[];
}

/** What the parts of a catalog know of the whole. */
export interface Declarations {
  readonly settings: readonly Setting[];
  readonly precomputed?: Precomputed;
  storesNamed(name: string): readonly VarStore[];
}
