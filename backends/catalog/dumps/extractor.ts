// IFRExtractor-RS's UEFI output, of every version, verbose or not. Nesting comes from the indentation.
import { fromHexPairs, readUnsigned } from "../../common/bytes.ts";
import { parseGuid } from "../../common/guid.ts";
import { count } from "../../common/text.ts";
import { BIT_FIELD_GUID, type FormsBuilder, type QuestionHeader } from "../ifr/builder.ts";
import { PLAIN_TERMS, rangeOf, TYPE_SIZES } from "../ifr/opcodes.ts";
import type { CatalogPart, Range, SettingKind } from "../model.ts";
import { commonReader } from "./extractor_common.ts";
import {
  ANY_FIELDS,
  bigintOf,
  EFFECTS,
  type Gap,
  gapsIn,
  GUID,
  headerOf,
  mayBeTwoQuestions,
  NUMBER,
  numberField,
  numbersIn,
  QUESTION,
  quotedBefore,
  readRecords,
  record,
  type RecordKind,
  REST,
} from "./extractor_records.ts";
import { BitScopes } from "./extractor_bits.ts";
import { GuardedBuilder, mayHideFormSet } from "./guarded_builder.ts";
import { Losses } from "./losses.ts";

/** Opcodes that end any expression before them, or start one that does not decide what is shown. */
const STATEMENTS = "Subtitle Text Action ResetButton Read Write";
const IGNORED = "Image Locked Refresh RefreshId Animation VarStoreDevice Value DefaultStore ModalTag Unknown";

export function readExtractorDump(text: string, losses: Losses): CatalogPart {
  const builder = new GuardedBuilder();
  const bits = new BitScopes(text);
  let formSetDepth = 0;
  let isOpen = false;
  /** Where the last record starts that is sure to be of the open form set, and where the last one read does. */
  let [sure, last] = [0, 0];
  let nameless = 0;
  // Early versions took an option's type bits for its default flags. The fix also changed how a checkbox prints.
  const hasBadFlags = !text.includes(", MfgDefault: ") && /CheckBox Prompt: |MinMaxData: /.test(text);
  const terms = new Map(termKinds(builder));
  const skip = () => builder.closeQuestion();
  const end = (depth: number, records = "") => {
    builder.at(bits.end(depth, records));
    if (depth > formSetDepth) return;
    isOpen = false;
    if (bits.isIndented) builder.doubt();
  };
  // Looking at every offset would be slow, and a gap before a form that is sure hides no form set.
  const lookForGaps = (end: number) => {
    const lines = text.slice(text.lastIndexOf("\n", sure) + 1, end);
    const firstForm = lines.search(/Form FormId: |$/);
    const isWide = ({ bytes, position, next }: Gap) =>
      mayHideFormSet(bytes, position > firstForm, /^(?:Form|Default|VarStore|Guid)/.test(next));
    if (gapsIn(lines, 0x7F).some(isWide)) builder.doubtSinceSure();
  };
  const readTerms = (lines: string) =>
    readRecords(lines, new Losses(lines), { kinds: terms, at() {}, end() {}, skip, cutAfter() {} });
  const notes = readRecords(text, losses, {
    kinds: new Map([
      ...questionKinds(builder, bits, hasBadFlags, () => nameless++),
      ...structureKinds(builder, bits, () => sure = builder.isSure ? last : sure),
      ...terms,
      ...STATEMENTS.split(" ").map((name) => [name, [ANY_FIELDS, () => builder.endExpression()]] as const),
      ...IGNORED.split(" ").map((name) => [name, [ANY_FIELDS, () => {}]] as const),
    ]),
    shortcut: hasBadFlags || bits.exist ? undefined : commonReader(text, builder, { end, readTerms }),
    at(depth, opcode, position) {
      [isOpen, last] = [true, position];
      if (opcode === "FormSet") {
        lookForGaps(position);
        [formSetDepth, sure] = [depth, position];
      }
      builder.at(bits.at(depth, opcode, position));
    },
    end,
    skip,
    cutAfter: () => isOpen ? builder.lastPrompt : undefined,
  });
  lookForGaps(text.length);
  if (bits.isFlat) notes.push("the dump has lost its indentation, so it does not say what is hidden");
  if (nameless > 0) {
    notes.push(`the extractor lost the prompt of ${count(nameless, "question")}; the BIOS image has it`);
  }
  return builder.finish(notes);
}

/** The capture of a one-of or number that the extractor could not parse. */
const RAW_DATA = 11;
/** Flags of one digit at the end of a line may have lost the digit that gives the size. */
const NOT_CUT = String.raw`(?<!: (?:0x)?\w(?=[\t\r ]*\n))`;

function questionKinds(
  builder: GuardedBuilder,
  bits: BitScopes,
  hasBadFlags: boolean,
  onNameless: () => void,
): [string, RecordKind][] {
  let lastSize = 0;
  const add = (kind: SettingKind, fields: RegExpExecArray, size: number, more?: Partial<QuestionHeader>) => {
    builder.question({ ...headerOf(fields, 1, kind, lastSize = size), ...more });
    if (mayBeTwoQuestions(fields, 1)) builder.withholdLast();
  };
  const vet = (storeId: number, offset: number, flags?: number, max = "0") => {
    const { inBitFields } = builder;
    // The extractor would print the second byte of a 16-bit field's minimum as its maximum.
    const fitsOther = inBitFields ? flags === 0x10 && +max !== 0 : builder.isPastEnd(storeId, offset);
    if (bits.isInDoubt(inBitFields, flags, fitsOther)) builder.withholdLast();
  };
  const defaultFlagsOf = ([, , , , standard, manufacturing, bytes]: string[]) => {
    if (hasBadFlags && bytes) return parseInt(bytes.split(" ")[4], 16) >> 4;
    return hasBadFlags && lastSize > 1 ? 0 : (standard ? 1 : 0) | (manufacturing ? 2 : 0);
  };
  // The flags give the size in every version; the printed one is missing in early ones.
  const sizeOf = (flags: string) => builder.inBitFields ? +flags & 0x3F : 1 << (+flags & 3);
  const number = record(
    `(?:${QUESTION}, Flags: ${NUMBER}(?:, Size: \\d+, Min: ${NUMBER}, Max: ${NUMBER}, Step: ${NUMBER}|${NOT_CUT}${REST})` +
      `|RawData: \\[([0-9A-Fa-f, ]*)\\])`,
  );
  // The extractor gives up on a bit field whose width it takes for eight bytes, and prints only its bytes.
  const addRaw = (kind: SettingKind, printed: string) => {
    const data = fromHexPairs(printed.replace(/[, ]/g, ""));
    if (!data || data.length < 12) return false;
    const [id, storeId, offset] = [4, 6, 8].map((start) => Number(readUnsigned(data, start, 2)));
    const size = sizeOf(`${data[11]}`);
    const range = kind === "numeric" ? rangeOf(data.subarray(12), builder.inBitFields ? 4 : size) : undefined;
    builder.question({ kind, prompt: "", help: "", id, storeId: storeId || undefined, offset, size, range });
    vet(storeId, offset, data[11]);
    onNameless();
  };
  const numericRange = ([, , , , , , flags, min, max, step, rest, , bytes]: string[], size: number) => {
    if (builder.inBitFields) return bitFieldRange(size, +flags & 3, [min, max, step], bytes);
    if (min !== undefined) return { min: bigintOf(min), max: bigintOf(max), step: bigintOf(step) };
    return rangeOf(Uint8Array.from(numbersIn(/MinMaxData: (.*)/.exec(rest)?.[1] ?? "")), size);
  };
  const other = record(QUESTION + REST);
  const sized = (kind: SettingKind, field: string, unit: number): RecordKind => [other, (fields) => {
    // Without the flags that follow it, the size may have lost digits. A password has no flags.
    const size = numberField(kind === "password" ? fields[6] : fields[6].replace(/[^,]*$/, ""), field);
    return size !== undefined && size <= 0xFFFF &&
      add(kind, fields, unit * size, { minLength: numberField(fields[6], "MinSize") });
  }];
  const clock = (kind: SettingKind, size: number): RecordKind => [
    other,
    (fields) => {
      if (!fields[6].startsWith(",")) return false;
      const header = headerOf(fields, 1, kind, size);
      const isInClock = (numberField(fields[6], "Flags") ?? 0) & 0x30;
      builder.question(isInClock ? { ...header, storeId: undefined } : header);
    },
  ];
  const value = String.raw`(?:Value: (0x[0-9A-Fa-f]+|\d+|true|false)(?=[,\s]|$)|([A-Z].*?))`;
  return [
    ["OneOf", [number, (fields) => {
      if (fields[RAW_DATA] !== undefined) return addRaw("one-of", fields[RAW_DATA]);
      add("one-of", fields, sizeOf(fields[6]));
      vet(+fields[4], +fields[5], +fields[6], fields[8]);
    }]],
    ["Numeric", [number, (fields) => {
      if (fields[RAW_DATA] !== undefined) return addRaw("numeric", fields[RAW_DATA]);
      const size = sizeOf(fields[6]);
      add("numeric", fields, size, { range: numericRange(fields, size), flags: +fields[6] });
      vet(+fields[4], +fields[5], +fields[6], fields[8]);
    }]],
    ["CheckBox", [record(`${QUESTION}, Flags: ${NUMBER}${REST}`), (fields) => {
      add("checkbox", fields, 1);
      builder.checkboxDefaults(+fields[6]);
      vet(+fields[4], +fields[5]);
    }]],
    ["String", sized("string", "MaxSize", 2)],
    ["Password", sized("password", "MaxSize", 2)],
    ["OrderedList", sized("ordered-list", "MaxContainers", 1)],
    ["Date", clock("date", 4)],
    ["Time", clock("time", 3)],
    ["Ref", [other, (fields) => {
      const formId = numberField(fields[6], "FormId");
      if (formId === undefined) return builder.endExpression();
      builder.link(fields[1], formId, /FormSetGuid: ([-\w]{36})/i.exec(fields[6])?.[1].toLowerCase());
    }]],
    ["OneOfOption", [
      record(
        `Option: ${quotedBefore(",? (?=Value: |String: |Action: )")}${value}(, Default)?(, MfgDefault)?`,
      ),
      (fields) => {
        if (fields[2] === undefined) return;
        const number = bigintOf(fields[2]);
        builder.option(fields[1], number, builder.inOrderedList ? elementSize(fields[6]) : 1);
        builder.flaggedDefaults(defaultFlagsOf(fields), number);
      },
    ]],
    ["Default", [record(`DefaultId: ${NUMBER},? ${value}`), (fields) => {
      if (fields[2] !== undefined) builder.default(+fields[1], bigintOf(fields[2]));
      else if (fields[3] === "Value: Other") builder.default(+fields[1], undefined);
    }]],
  ];
}

/** An ordered list's element size shows only in an option's type byte. */
function elementSize(bytes: string | undefined): number {
  return TYPE_SIZES[parseInt(bytes?.split(" ")[5] ?? "0", 16)] ?? 1;
}

/** A bit field's limits are three 32-bit numbers, which the extractor cuts up by what it takes for a size. */
function bitFieldRange(width: number, sizeCode: number, printed: string[], bytes?: string): Range {
  const op = fromHexPairs(bytes?.replaceAll(" ", "") ?? "");
  const exact = op && rangeOf(op.subarray(14), 4);
  if (exact) return exact;
  const whole = { min: 0n, max: (1n << BigInt(width)) - 1n, step: 0n };
  if (printed[0] === undefined) return whole;
  const [first, second, third] = printed.map(BigInt);
  if (sizeCode === 2) return { min: first, max: second, step: third };
  if (sizeCode === 1) return { ...whole, min: first | second << 16n, max: width <= 16 ? third : whole.max };
  return { ...whole, min: readUnsigned(Uint8Array.from(printed, Number), 0, 3) };
}

function structureKinds(builder: FormsBuilder, bits: BitScopes, onForm: () => void): [string, RecordKind][] {
  const store = record(`${GUID}, VarStoreId: ${NUMBER}((?:, \\w+: \\w+)*)(?:, Name: "([^\\n]*)")?`);
  const declare = (needsName: boolean): RecordKind => [store, ([, text, id, rest, name]) => {
    const [guid, size, attributes] = [
      parseGuid(text),
      numberField(rest, "Size"),
      numberField(rest, "Attributes"),
    ];
    if (!guid || (size ?? 0) > 0xFFFF || (needsName && name === undefined)) return false;
    builder.store(+id, {
      name: name || null,
      guid,
      size: size ?? null,
      ...attributes !== undefined && { attributes },
    });
  }];
  const bare = record("");
  return [
    ["FormSet", [
      record(
        `${GUID}, Title: ${quotedBefore(", Help: ")}${quotedBefore("(?=, Flags: |[\\t ]*[{\\r\\n])")}${REST}`,
      ),
      ([, guid, title]) => builder.formSet(guid.toLowerCase(), title),
    ]],
    ["Form", [
      record(`FormId: ${NUMBER}, Title: ${quotedBefore("(?=[\\t ]*(?:\\{ 01 |[\\r\\n]))")}`),
      ([, id, title]) => {
        builder.form(+id, title);
        onForm();
      },
    ]],
    ["FormMap", [ANY_FIELDS, ([fields]) => builder.form(numberField(fields, "FormId") ?? -1, "")]],
    ["VarStore", declare(true)],
    ["VarStoreEfi", declare(false)],
    ["VarStoreNameValue", declare(false)],
    ["Guid", [ANY_FIELDS, ([fields]) => {
      if (fields.slice(6, 42).toLowerCase() !== BIT_FIELD_GUID) return;
      builder.bitFields();
      bits.begin();
    }]],
    ...Object.entries(EFFECTS).map((
      [name, effect],
    ): [string, RecordKind] => [name, [bare, () => builder.condition(effect)]]),
    ...["InconsistentIf", "NoSubmitIf", "WarningIf"].map((name): [string, RecordKind] => [name, [
      ANY_FIELDS,
      ([fields]) =>
        builder.objection(name === "WarningIf" ? "warning" : "error", /"([^]*)"/.exec(fields)?.[1] ?? ""),
    ]]),
    ["Rule", [record(`RuleId: ${NUMBER}`), ([, id]) => builder.rule(+id)]],
  ];
}

function termKinds(builder: FormsBuilder): [string, RecordKind][] {
  const constant: RecordKind = [
    record(`Value: ${NUMBER}`),
    (fields) => builder.term({ op: "constant", value: BigInt(fields[1]) }),
  ];
  const isIn: RecordKind = [
    record(`QuestionId: ${NUMBER}, (?:Value: ${NUMBER}|Values: (\\[.*\\]))`),
    (fields) => {
      builder.questionTerm(+fields[1]);
      builder.term({ op: "in", values: fields[2] === undefined ? numbersIn(fields[3]) : [+fields[2]] });
    },
  ];
  return [
    ...PLAIN_TERMS.map((
      [, name, term],
    ): [string, RecordKind] => [name, [ANY_FIELDS, () => builder.term(term)]]),
    ...[8, 16, 32, 64].map((bits): [string, RecordKind] => [`Uint${bits}`, constant]),
    ["EqIdVal", isIn],
    ["EqIdValList", isIn],
    ["EqIdId", [record(`QuestionId: ${NUMBER}, OtherQuestionId: ${NUMBER}`), ([, first, second]) => {
      builder.questionTerm(+first);
      builder.questionTerm(+second);
      builder.term({ op: "==" });
    }]],
    ["QuestionRef1", [record(`QuestionId: ${NUMBER}`), (fields) => builder.questionTerm(+fields[1])]],
    ["RuleRef", [record(`RuleId: ${NUMBER}`), ([, id]) => builder.ruleTerm(+id)]],
    ["Get", [
      record(`VarStoreId: ${NUMBER}, VarStoreInfo: ${NUMBER}, VarStoreType: ${NUMBER}`),
      ([, store, offset, type]) => builder.storeTerm(+store, +offset, TYPE_SIZES[+type] ?? 0),
    ]],
    ["StringRef1", [
      ANY_FIELDS,
      ([fields]) => builder.term({ op: "constant", value: /"([^]*)"/.exec(fields)?.[1] ?? "" }),
    ]],
  ];
}
