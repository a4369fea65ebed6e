// A vendor's named settings as a catalog. They have no variable and no offset, and each value is text.
import { FwshError } from "../common/errors.ts";
import { count, oneLine } from "../common/text.ts";
import {
  type AttributeRule,
  conditionText,
  type FirmwareAttribute,
  holds,
  isLenovo,
  MAX_VALUE_BYTES,
  obstacles,
  refuseReadOnly,
  separatorOf,
} from "../variables/attributes/attribute.ts";
import { attributeId, attributeText, textAsAttribute } from "../variables/store.ts";
import { Catalog } from "./catalog.ts";
import type { Condition, Menu, Setting, SettingKind, TextValue, VariableOf } from "./model.ts";
import { listed, looseKey, valueOfLabel, valueOfSwitch } from "./values.ts";

const KINDS: Record<FirmwareAttribute["type"], SettingKind> = {
  "enumeration": "one-of",
  "integer": "numeric",
  "string": "string",
  "ordered-list": "ordered-list",
};

export function attributeCatalog(attributes: readonly FirmwareAttribute[]): Catalog {
  const menus = new Map<string, Menu>();
  const settings = new Map(attributes.map((attribute) => {
    const menu = menus.getOrInsert(attribute.driver, { path: [], isRoot: true, links: [] });
    return [attribute.name, settingOf(attribute, menu, attributes)];
  }));
  for (const setting of settings.values()) {
    const { rules, isReadOnly } = setting.text!.attribute!;
    const always: Condition | undefined = isReadOnly
      ? { effect: "greyed", terms: [{ op: "constant", value: true }] }
      : undefined;
    const condition = rules.reduce(
      (outer, rule) => conditionOf(rule, settings.get(rule.other), outer),
      always,
    );
    Object.assign(setting, { condition, questions: [{ ...setting.questions[0], condition }] });
  }
  return new Catalog({
    settings: [...settings.values()],
    sources: [...menus.keys()],
  });
}

function settingOf(attribute: FirmwareAttribute, menu: Menu, all: readonly FirmwareAttribute[]): Setting {
  const { name, displayName, type, choices, min, max, step } = attribute;
  const prompt = displayName || name;
  const question = {
    prompt,
    help: prompt === name ? "" : `The driver calls it ${name}.`,
    path: menu.path,
    menu,
  };
  const hasRange = type === "integer" && min !== undefined && max !== undefined && min <= max;
  const setting: Setting = {
    ...question,
    kind: KINDS[type],
    store: null,
    offset: null,
    size: 0,
    options: choices.map((label, index) => ({ value: BigInt(index), label })),
    range: hasRange ? { min: BigInt(min), max: BigInt(max), step: BigInt(step ?? 0) } : undefined,
    questions: [question],
  };
  const text = new AttributeValue(attribute, setting, all);
  const usual = attribute.default === undefined ? undefined : text.numberOf(attribute.default);
  return Object.assign(setting, { text, default: usual });
}

/** A rule on a setting that is not there never holds. */
function conditionOf(
  rule: AttributeRule,
  source: Setting | undefined,
  outer?: Condition,
): Condition | undefined {
  const value = source?.text?.numberOf(rule.value);
  if (value === undefined) return outer;
  return {
    effect: rule.effect === "suppressed" ? "hidden" : "greyed",
    terms: [{ op: "read", source }, { op: "constant", value }, { op: rule.isNegated ? "!=" : "==" }],
    outer,
  };
}

class AttributeValue implements TextValue {
  readonly attribute: FirmwareAttribute;
  readonly id;
  readonly textIn = attributeText;
  readonly #setting: Setting;
  readonly #all: readonly FirmwareAttribute[];

  constructor(attribute: FirmwareAttribute, setting: Setting, all: readonly FirmwareAttribute[]) {
    this.attribute = attribute;
    this.id = attributeId(attribute.name);
    this.#setting = setting;
    this.#all = all;
  }

  numberOf(text: string): bigint | undefined {
    const { type, choices } = this.attribute;
    if (type === "integer") return /^-?\d{1,20}$/.test(text) ? BigInt(text) : undefined;
    const index = type === "enumeration"
      ? choices.findIndex((each) => each.toLowerCase() === text.toLowerCase())
      : -1;
    return index < 0 ? undefined : BigInt(index);
  }

  textOf(number: bigint): string {
    return this.attribute.type === "integer" ? String(number) : this.attribute.choices[Number(number)];
  }

  contentFor(word: string, read: VariableOf) {
    const { name, type } = this.attribute;
    const text = type === "enumeration"
      ? this.#choice(word)
      : type === "integer"
      ? this.#integer(word)
      : type === "string"
      ? this.#string(word.trim() === "" ? "" : word)
      : this.#list(word, textsBy(read)(name) ?? "");
    return textAsAttribute(name, text);
  }

  vet(text: string, read: VariableOf, readStored: VariableOf): void {
    if (text !== textsBy(readStored)(this.id.name)) {
      refuseReadOnly(this.attribute, textsBy(read), textsBy(readStored));
    }
  }

  warnings(read: VariableOf, readStored: VariableOf): string[] {
    const [now, stored] = [read, readStored].map(textsBy), { name } = this.attribute;
    const ruled = obstacles(this.attribute, now(name)!, now).filter((rule) => holds(rule, stored)).map((
      rule,
    ) =>
      `${name} ${rule.forced === undefined ? "has no effect" : `is held at ${rule.forced}`} while ${
        conditionText(rule)
      }.`
    );
    const forced = this.#all.flatMap((other) =>
      obstacles(other, now(other.name) ?? "", now).filter((rule) =>
        rule.other === name && rule.forced !== undefined
      )
        .map((rule) => `The firmware will set ${other.name} to ${rule.forced}, since ${conditionText(rule)}.`)
    );
    const dropsSecureBoot = looseKey(name) === "secureboot" && /^enable/i.test(stored(name) ?? "");
    return [
      ...ruled,
      ...forced,
      ...dropsSecureBoot
        ? ["Most firmware lets only its own menu turn Secure Boot off, and may refuse this."]
        : [],
    ].map(oneLine);
  }

  /** One policy should serve every vendor, whichever word it has for Enabled. */
  #choice(word: string): string {
    try {
      return this.textOf(valueOfSwitch(this.#setting, word) ?? valueOfLabel(this.#setting, word));
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      throw this.#notAmong(word, this.attribute.name);
    }
  }

  #notAmong(word: string, name: string): FwshError {
    const choices = this.attribute.choices.map(oneLine);
    return new FwshError(`${oneLine(word) || '""'} is not an option of ${oneLine(name)}`, {
      hint: choices.length > 8 ? `It takes:\n${listed(choices, 64)}` : `It takes ${choices.join(", ")}.`,
    });
  }

  #integer(word: string): string {
    const { name, min = -(2 ** 31), max = 2 ** 31 - 1, step } = this.attribute;
    const value = /^([-+]?\d{1,15}|0x[\da-f]{1,12})$/i.test(word) ? Number(word) : NaN;
    const stride = step && step > 1 ? step : 1;
    if (value >= min && value <= max && (value - min) % stride === 0) return String(value);
    throw new FwshError(`${oneLine(word)} is not a value of ${oneLine(name)}`, {
      hint: `It takes a whole number from ${min} to ${max}${stride > 1 ? ` in steps of ${stride}` : ""}.`,
    });
  }

  #string(text: string): string {
    const { name, min = 0, max = MAX_VALUE_BYTES } = this.attribute;
    const refuse = (hint: string) =>
      new FwshError(`${oneLine(text) || '""'} is not a value of ${oneLine(name)}`, { hint });
    const { length } = new TextEncoder().encode(text), most = Math.min(max, MAX_VALUE_BYTES);
    if (/\p{Cc}/u.test(text)) throw refuse("It takes no control characters.");
    // Lenovo's driver hands the firmware "name,value;".
    if (isLenovo(this.attribute) && /[,;]/.test(text)) {
      throw refuse("Lenovo's firmware takes no comma or semicolon.");
    }
    // What is empty now must be able to become so again.
    if (length > most || length < min && length > 0) {
      throw refuse(`It takes ${min} to ${count(most, "character")}.`);
    }
    return text;
  }

  /** As `boot order`: the items that are named come first, and the rest keep their order. */
  #list(word: string, current: string): string {
    const { name, choices } = this.attribute, separator = separatorOf(this.attribute);
    const itemsOf = (text: string) =>
      text.split(isLenovo(this.attribute) ? /[:;,]/ : /[;,]/).filter((item) => item.trim());
    const known = [...new Set([...itemsOf(current), ...choices])];
    const first = itemsOf(word).map((item) => {
      const found = known.find((each) => each.trim().toLowerCase() === item.trim().toLowerCase());
      if (found === undefined) throw this.#notAmong(item, name);
      return found;
    });
    return [...new Set([...first, ...itemsOf(current)])].join(separator);
  }
}

function textsBy(read: VariableOf): (name: string) => string | undefined {
  return (name) => {
    const content = read(attributeId(name));
    return content && attributeText(content);
  };
}
