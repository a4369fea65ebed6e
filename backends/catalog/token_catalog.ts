// An AMISCE export that is open alone names no variable. A simulator then keeps each value as text, by its token.
import { hex } from "../common/bytes.ts";
import { FwshError } from "../common/errors.ts";
import { largestIn, widthOf } from "../common/field.ts";
import { attributeId, attributeText, textAsAttribute, type Variable } from "../variables/store.ts";
import { Catalog } from "./catalog.ts";
import type { Setting, TextValue } from "./model.ts";
import { choicesOf, nameOf } from "./value_text.ts";
import { holdsNumber, isAllowed, isSigned, signedValue, valueOfLabel } from "./values.ts";

/** For a question whose export stars no option, or several. */
const UNKNOWN = "unknown";

/** The catalog with a name such as `$Token1A` for each number, and the values that the export gave. */
export function byTokens(exported: Catalog): { catalog: Catalog; values: Variable[] } {
  if (new Set(exported.settings.map(({ amisce }) => amisce!.checksum)).size > 1) {
    return { catalog: exported, values: [] };
  }
  const settings = exported.settings.map((setting) =>
    holdsNumber(setting) ? { ...setting, text: tokenValue(setting) } : setting
  );
  const values = settings.flatMap(({ text, amisce }) =>
    text
      ? textAsAttribute(
        text.id.name,
        typeof amisce!.value === "bigint" ? text.textOf(amisce!.value) : UNKNOWN,
      )
      : []
  );
  return { catalog: new Catalog({ ...exported, settings }), values };
}

function tokenValue(setting: Setting): TextValue {
  const id = attributeId(`Token${setting.amisce!.token.toUpperCase()}`), { options } = setting;
  const textOf = (number: bigint): string => {
    const label = options.find(({ value }) => value === number)?.label ?? "";
    const isPlain = /^\P{N}/u.test(label) && label !== UNKNOWN && !/^[-+]?\d+$/.test(label) &&
      options.every((other) => other.label !== label || other.value === number);
    if (isPlain) return label;
    return options.length > 0 ? hex(number, 1) : String(signedValue(setting, number));
  };
  const numberOf = (text: string): bigint | undefined => {
    if (!/^(-?\d{1,20}|0x[\da-f]{1,16})$/i.test(text)) {
      return options.find(({ label }) => label === text)?.value;
    }
    return text[0] === "-" && isSigned(setting)
      ? BigInt.asUintN(widthOf(setting), BigInt(text))
      : BigInt(text);
  };
  return {
    id,
    textIn: attributeText,
    textOf,
    numberOf,
    contentFor(word) {
      const number = numberOf(word) ?? valueOfLabel(setting, word);
      if (number >= 0n && number <= largestIn(setting) && isAllowed(setting, number)) {
        return textAsAttribute(id.name, textOf(number));
      }
      throw new FwshError(`${word} is not a value of ${nameOf(setting)}`, {
        hint: `It takes ${choicesOf(setting)}.`,
      });
    },
  };
}
