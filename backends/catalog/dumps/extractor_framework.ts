// IFRExtractor-RS's output for Framework forms.
import { parseGuid } from "../../common/guid.ts";
import { FrameworkForms } from "../ifr/framework.ts";
import type { CatalogPart, SettingKind } from "../model.ts";
import {
  ANY_FIELDS,
  gapsIn,
  GUID,
  NUMBER,
  numbersIn,
  quotedBefore,
  readRecords,
  record,
  type RecordKind,
  REST,
} from "./extractor_records.ts";
import { GuardedBuilder, mayHideFormSet } from "./guarded_builder.ts";
import type { Losses } from "./losses.ts";

const STATEMENTS =
  "Subtitle Text Graphic Hidden Date Time Label SaveDefaults RestoreDefaults Banner Inventory " +
  "OemDefined Oem NvAccessCommand Unknown";

export function readFrameworkDump(text: string, losses: Losses): CatalogPart {
  const builder = new GuardedBuilder();
  const forms = new FrameworkForms(builder);
  const kinds = new Map<string, RecordKind>([
    ...questionKinds(forms),
    ...structureKinds(forms),
    ...termKinds(forms),
    ...STATEMENTS.split(" ").map((
      name,
    ): [string, RecordKind] => [name, [ANY_FIELDS, () => forms.statement()]]),
  ]);
  const gaps = gapsIn(text, 0xFF).filter(({ next }) => next !== "FormSet").reverse();
  return builder.finish(readRecords(text, losses, {
    kinds,
    at(_depth, opcode, position) {
      if (!forms.isOpen && opcode !== "FormSet") builder.doubt();
      for (let gap; (gap = gaps.at(-1)) && gap.position < position; gaps.pop()) {
        forms.skip(gap.bytes);
        if (mayHideFormSet(gap.bytes, builder.hasForm, false)) builder.doubt();
      }
    },
    end: () => forms.endList(),
    skip: () => forms.skip(),
    cutAfter: () => forms.isOpen ? builder.lastPrompt : undefined,
  }));
}

function questionKinds(forms: FrameworkForms): [string, RecordKind][] {
  const question = `Prompt: ${quotedBefore(", Help: ")}${quotedBefore(", QuestionId: ")}${NUMBER}, ` +
    `(?:Width|MaxEntries): (0x[0-9A-Fa-f]{1,2}|\\d{1,3})\\b`;
  const of = (kind: SettingKind, [, prompt, help, offset, size]: string[]) => ({
    kind,
    prompt,
    help,
    offset: +offset,
    size: +size,
  });
  const plain = (
    kind: SettingKind,
  ): RecordKind => [record(question + REST), (fields) => forms.question(of(kind, fields))];
  return [
    ["OneOf", plain("one-of")],
    ["String", plain("string")],
    ["Password", plain("password")],
    ["OrderedList", plain("ordered-list")],
    ["CheckBox", [
      record(`${question}, Flags: ${NUMBER}${REST}`),
      (fields) => forms.checkbox(of("checkbox", fields), +fields[5]),
    ]],
    ["Numeric", [
      record(
        `${question}, Flags: \\w+, Key: \\w+, Min: ${NUMBER}, Max: ${NUMBER}, Step: ${NUMBER}, Default: ${NUMBER}`,
      ),
      (fields) => forms.number(of("numeric", fields), fields.slice(5, 9).map(BigInt)),
    ]],
    ["OneOfOption", [
      record(`Option: ${quotedBefore(", Value: ")}${NUMBER}, Flags: ${NUMBER}${REST}`),
      ([, label, value, flags]) => forms.option(label, BigInt(value), +flags),
    ]],
  ];
}

function structureKinds(forms: FrameworkForms): [string, RecordKind][] {
  return [
    ["FormSet", [
      record(`Title: ${quotedBefore(", Help: ")}${quotedBefore(", (?=G)")}${GUID}, .*NvDataSize: ${NUMBER}`),
      ([, title, , guid, size]) =>
        !!parseGuid(guid) && +size <= 0xFFFF && forms.formSet(guid.toLowerCase(), title, +size),
    ]],
    ["EndFormSet", [ANY_FIELDS, () => void (forms.isOpen = false)]],
    ["Form", [
      record(`Title: ${quotedBefore(", FormId: ")}${NUMBER}`),
      ([, title, id]) => forms.form(+id, title),
    ]],
    ["EndForm", [ANY_FIELDS, () => forms.endForm()]],
    ["Ref", [
      record(`Prompt: ${quotedBefore(", Help: ")}${quotedBefore(", FormId: ")}${NUMBER}${REST}`),
      ([, prompt, , id]) => forms.link(prompt, +id),
    ]],
    ["VarStore", [
      record(`Var[Ss]toreId: ${NUMBER}, ${GUID}, Name: "(.*)", Size: ${NUMBER}`),
      ([, id, guid, name, size]) =>
        !!parseGuid(guid) && +size <= 0xFFFF &&
        forms.store(+id, { name: name || null, guid: guid.toLowerCase(), size: +size }),
    ]],
    ["VarStoreSelect", [record(`Var[Ss]toreId: ${NUMBER}`), ([, id]) => forms.select(+id)]],
    ["VarStoreSelectPair", [
      record(`Var[Ss]toreId: ${NUMBER}, SecondaryVarStoreId: ${NUMBER}`),
      ([, id, second]) => forms.select(+id, +second),
    ]],
    ["SuppressIf", [ANY_FIELDS, () => forms.condition("hidden")]],
    ["GrayOutIf", [ANY_FIELDS, () => forms.condition("greyed")]],
    ["InconsistentIf", [ANY_FIELDS, () => forms.condition()]],
    ["EndIf", [ANY_FIELDS, () => forms.endCondition()]],
  ];
}

/** The extractor overlooks the width byte of two opcodes, so their second number is that byte and half a value. */
function termKinds(forms: FrameworkForms): [string, RecordKind][] {
  const second = (printed: string, bytes: string | undefined) => {
    const width = +printed & 0xFF;
    const high = bytes?.split(" ")[6];
    return { width, value: +printed >> 8 | parseInt(high ?? "0", 16) << 8, isWhole: high !== undefined };
  };
  return [
    ["EqIdVal", [record(`QuestionId: ${NUMBER}, Value: ${NUMBER}`), ([, offset, printed, bytes]) => {
      const { width, value, isWhole } = second(printed, bytes);
      if (isWhole || width === 1) forms.isIn(+offset, width, [value]);
      else forms.unknown("a comparison that only a verbose dump shows");
    }]],
    ["EqIdId", [record(`QuestionId1: ${NUMBER}, QuestionId2: ${NUMBER}`), ([, offset, printed, bytes]) => {
      const { width, value, isWhole } = second(printed, bytes);
      if (isWhole) forms.areEqual(+offset, value, width);
      else forms.unknown("a comparison that only a verbose dump shows");
    }]],
    ["EqIdList", [
      record(`QuestionId: ${NUMBER}, Width: ${NUMBER}, List: (\\{[^}\\n]*\\})`),
      ([, offset, width, list]) => forms.isIn(+offset, +width & 0xFF, numbersIn(list)),
    ]],
    ["EqVarVal", [
      record(`VariableId: ${NUMBER}, Value: ${NUMBER}`),
      ([, id, value]) => forms.variableIs(+id, +value),
    ]],
    ["And", [ANY_FIELDS, () => forms.operator("and")]],
    ["Or", [ANY_FIELDS, () => forms.operator("or")]],
    ["Not", [ANY_FIELDS, () => forms.operator("not")]],
    ["Greater", [ANY_FIELDS, () => forms.operator(">")]],
    ["GreaterEqual", [ANY_FIELDS, () => forms.operator(">=")]],
    ["True", [ANY_FIELDS, () => forms.constant(true)]],
    ["False", [ANY_FIELDS, () => forms.constant(false)]],
  ];
}
