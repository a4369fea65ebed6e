// What a catalog's index holds, record by record.
import type { Variable } from "../../variables/store.ts";
import type {
  AmisceEntry,
  CatalogPart,
  Condition,
  FormQuestion,
  Limits,
  Menu,
  MenuLink,
  Objection,
  Option,
  OptionRule,
  Range,
  Setting,
  Term,
  VarStore,
} from "../model.ts";
import { type Codec, type Fields, fields, interned, list, nullable, plain, shared } from "./records.ts";

/**
 * Raise it whenever the same files would give another index. That is so after a change to this folder, and after
 * one that alters what a reader, the merging, `looseKey`, the pairing of signs, the predecessors of a question or
 * `startingVariables` gives.
 */
export const INDEX_VERSION = 3;

/** The number of the record that leads to all others. */
export const HEAD_RECORD = 0;
/** The names are spread over so many records, so that a look-up reads few of them. */
export const NAME_RECORDS = 256;

/** Which of the records of names holds a prompt's loose key. */
export function nameSlotOf(key: string): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (hash * 31 + key.charCodeAt(at)) % 65521;
  return hash % NAME_RECORDS;
}

/** An integer is a number, or its digits in a list if a number would round it. */
function scalar<Value extends bigint | string | boolean>(): Codec<Value> {
  return {
    write(value) {
      if (typeof value !== "bigint") return value;
      return Number.isSafeInteger(Number(value)) ? Number(value) : [String(value)];
    },
    read: (json) =>
      (typeof json === "number" ? BigInt(json) : Array.isArray(json) ? BigInt(json[0]) : json) as Value,
  };
}

/** JSON has no infinity, which a damaged dump can give. */
const number: Codec<number> = {
  write: (value) => Number.isFinite(value) ? value : String(value),
  read: (json) => Number(json),
};
const integer = scalar<bigint>();
const options = interned(list(fields<Option>({ value: integer, label: plain() })));
const range = fields<Range>({ min: integer, max: integer, step: integer });
const titles = list(plain<string>());
const path = shared(() => titles);
const varStore = shared(() => VAR_STORE);
const menu: Codec<Menu> = shared(() => MENU);
const condition: Codec<Condition> = shared(() => CONDITION);
const question: Codec<FormQuestion> = shared(() => QUESTION);

const VAR_STORE = fields<VarStore>({
  name: nullable(plain<string>()),
  guid: nullable(plain<string>()),
  size: nullable(number),
  attributes: number,
  isMissingFromDump: plain(),
});

const terms = list(fields<Term>({
  op: plain(),
  value: scalar(),
  id: number,
  source: question,
  values: list(number),
  name: plain(),
  operands: number,
}));

const CONDITION = fields<Condition>({ effect: plain(), terms, outer: condition, access: plain() });

const MENU = fields<Menu>({
  path,
  isRoot: plain(),
  links: list(fields<Menu["links"][number]>({ from: menu, condition })),
});

const QUESTION_FIELDS: Fields<Omit<FormQuestion, "text">> = {
  store: nullable(varStore),
  order: plain(),
  prompt: plain(),
  help: interned(plain()),
  path,
  menu,
  condition,
  kind: plain(),
  offset: nullable(number),
  size: number,
  options,
  default: integer,
  manufacturingDefault: integer,
  range,
  isSigned: plain(),
  bits: plain(),
  minLength: number,
  possibleDefaults: fields<NonNullable<Setting["possibleDefaults"]>>({
    all: list(integer),
    likeliest: integer,
  }),
  optionRules: list(fields<OptionRule>({ value: integer, condition, isDefault: plain() })),
  objections: list(fields<Objection>({ severity: plain(), text: plain(), terms })),
  amisce: fields<AmisceEntry>({
    token: plain(),
    checksum: plain(),
    value: scalar(),
    line: plain(),
    lines: plain(),
  }),
};

/** No file gives a question a `text`. */
const QUESTION = fields<Omit<FormQuestion, "text">>(QUESTION_FIELDS);

export type QuestionKey = keyof typeof QUESTION_FIELDS;
export const QUESTION_KEYS = Object.keys(QUESTION_FIELDS) as QuestionKey[];

/** A setting, with what only the whole catalog could tell of it. Settings are named by their place in the catalog. */
export interface SettingRecord {
  questions: readonly FormQuestion[];
  /** A bit for each of `QUESTION_KEYS`, set where the setting has what its first question has. */
  inherited: number;
  /** Its other fields. */
  own: Partial<FormQuestion>;
  /** A list for each question. */
  predecessors: readonly (readonly string[])[];
  pair?: { magnitude: number; sign: number; plus: bigint; minus: bigint };
}

export const SETTING = fields<SettingRecord>({
  questions: list(question),
  inherited: plain(),
  own: QUESTION,
  predecessors: plain(),
  pair: fields<NonNullable<SettingRecord["pair"]>>({
    magnitude: plain(),
    sign: plain(),
    plus: integer,
    minus: integer,
  }),
});

/** Each number but the count of settings is a record's. */
export interface Head {
  /** What the catalog was made from, in the words of whoever keeps the index. */
  origin: string;
  sources: readonly string[];
  notes: string[];
  stores: readonly VarStore[];
  settingCount: number;
  /** The first of one `SETTING` for each setting. */
  settings: number;
  /** The first of one `PLACES` for each store. */
  settingsIn: number;
  /** The first of one `LIMITS` for each store. */
  limitsIn: number;
  /** The first of the `NAMES`. */
  names: number;
  startingVariables: number;
  texts: number;
  variables?: number;
  menuLinks?: number;
}

export const HEAD = fields<Head>({
  origin: plain(),
  sources: plain(),
  notes: plain(),
  stores: list(varStore),
  settingCount: plain(),
  settings: plain(),
  settingsIn: plain(),
  limitsIn: plain(),
  names: plain(),
  startingVariables: plain(),
  texts: plain(),
  variables: plain(),
  menuLinks: plain(),
});

/** Some settings, by their places in the catalog. */
export const PLACES = plain<number[]>();
/** Loose keys of prompts, each with the places of the settings that have it. */
export const NAMES = plain<[key: string, places: number[]][]>();
export const LIMITS = list(fields<Omit<Limits, "text">>({
  kind: interned(plain()),
  offset: nullable(number),
  size: number,
  options,
  default: integer,
  range,
  isSigned: plain(),
  bits: plain(),
}));
export const TEXTS = plain<NonNullable<CatalogPart["texts"]>>();
export const MENU_LINKS = list(fields<MenuLink>({ prompt: plain(), path, condition }));
export const VARIABLES = list(fields<Variable>({
  name: plain(),
  guid: plain(),
  attributes: plain(),
  data: { write: (data) => data.toBase64(), read: (json) => Uint8Array.fromBase64(json as string) },
}));
