// Settings without bytes in a snapshot, a journal and a backup. Their values are always text.
import { textOperation } from "../../common/address.ts";
import { attributeId, attributeText, type Change, textAsAttribute, type Variable } from "../store.ts";
import type { Fields, JsonReader } from "../stored_json.ts";
import type { FirmwareAttribute } from "./attribute.ts";

const ATTRIBUTE_TYPES = ["enumeration", "integer", "string", "ordered-list"] as const;
const RULE_EFFECTS = ["read-only", "suppressed", "forced"] as const;

/** The value is null if it could not be read. */
export function attributeJson(attribute: FirmwareAttribute, content: Variable | undefined): Fields {
  return { ...attribute, value: content ? attributeText(content) : null };
}

export function readAttributeJson(
  json: JsonReader,
  value: unknown,
  field: string,
): { attribute: FirmwareAttribute; content?: Variable } {
  const oneOf = <T extends string>(words: readonly T[], value: unknown, field: string) =>
    words.find((word) => word === value) ?? json.fail(field, `one of ${words.join(", ")}`);
  const fields = json.object(value, field);
  const text = (name: string) => json.text(fields[name], `${field}.${name}`);
  const number = (name: string) =>
    fields[name] === undefined || Number.isSafeInteger(fields[name])
      ? fields[name] as number | undefined
      : json.fail(`${field}.${name}`, "a whole number");
  const attribute: FirmwareAttribute = {
    name: text("name"),
    driver: text("driver"),
    displayName: text("displayName"),
    type: oneOf(ATTRIBUTE_TYPES, fields.type, `${field}.type`),
    choices: json.list(fields.choices, `${field}.choices`, (choice, at) => json.text(choice, at)),
    min: number("min"),
    max: number("max"),
    step: number("step"),
    default: json.optionalText(fields.default, `${field}.default`),
    isReadOnly: json.flag(fields.isReadOnly, `${field}.isReadOnly`),
    rules: json.list(fields.rules, `${field}.rules`, (value, at) => {
      const rule = json.object(value, at);
      return {
        effect: oneOf(RULE_EFFECTS, rule.effect, `${at}.effect`),
        other: json.text(rule.other, `${at}.other`),
        value: json.text(rule.value, `${at}.value`),
        isNegated: json.flag(rule.isNegated, `${at}.isNegated`),
        forced: json.optionalText(rule.forced, `${at}.forced`),
      };
    }),
  };
  return {
    attribute,
    content: fields.value === null ? undefined : textAsAttribute(attribute.name, text("value")),
  };
}

export function attributeChangeJson({ id, before, after }: Change): Fields {
  return { attribute: id.name, before: attributeText(before!), after: attributeText(after!) };
}

export function readAttributeChange(json: JsonReader, fields: Fields, field: string): Change {
  const [name, before, after] = ["attribute", "before", "after"].map((key) =>
    json.text(fields[key], `${field}.${key}`)
  );
  return {
    id: attributeId(name),
    before: textAsAttribute(name, before),
    after: textAsAttribute(name, after),
  };
}

/** The script that gives the changed settings their old values. */
export function attributeBackup(changes: readonly Change[]): string {
  return changes.toReversed().map(({ id, before }) => `${textOperation(id.name, attributeText(before!))}\n`)
    .join("");
}
