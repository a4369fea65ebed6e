// What the forms have to say about a write that is allowed. Running, checking and transpiling share it.
import { formatValue } from "../common/address.ts";
import { oneLine } from "../common/text.ts";
import type { Catalog } from "./catalog.ts";
import { evaluate, truthOf } from "./expression.ts";
import type { FormQuestion, Objection, Setting } from "./model.ts";
import { optionHiddenBy } from "./option_rules.ts";
import { blockersOf, type Change, settingsReadBy } from "./prerequisites.ts";
import { countIn, parseQuantity } from "./quantities.ts";
import { conditionInWords } from "./reasons.ts";
import { pairOf, partnerOf, signFor, signNow } from "./signs.ts";
import { unitOf } from "./units.ts";
import { amountOf, inWords, nameOf } from "./value_text.ts";
import { addressOf, isAllowed, labelOf, limitsOf, signedValue } from "./values.ts";
import { readSource, type ValueOf } from "./visibility.ts";

/** A value that was written to a setting. */
export interface Written extends Change {
  readonly form?: Form;
}

/** How a value was given: as a number with no unit and no sign, or in words that say what is meant. */
export type Form = "decimal" | "hex" | "unsigned amount" | "words";

export interface Advice {
  readonly kind: "off-step" | "hidden-option" | "form-objects" | "disabled-setting" | "sign-kept";
  readonly message: string;
  readonly hint?: string;
}

/** `valueOf` gives the values once all the writes that belong together are made. */
export function adviceOn(
  catalog: Catalog,
  written: Written,
  valueOf: ValueOf,
  knownDisabled?: Set<Setting>,
): Advice[] {
  const read = (source: FormQuestion) => readSource(source, valueOf);
  const blocked = knownDisabled?.has(written.setting) ? undefined : disabled(catalog, written, valueOf);
  if (blocked) knownDisabled?.add(written.setting);
  return [
    offStep(written),
    keptSign(catalog, written, valueOf) ?? keptMagnitude(catalog, written, valueOf),
    hiddenOption(written, read),
    ...objections(catalog, written.setting, read),
    blocked,
  ].filter((advice) => advice !== undefined);
}

/** Of one line's writes that get the same hint, only so many are named. */
const MAX_ALIKE = 3;

/** The advice on writes that were made together. It is said only once of a setting that it is disabled. */
export function adviceOnLine(
  catalog: Catalog,
  writes: readonly Written[],
  valueOf: ValueOf,
  knownDisabled: Set<Setting>,
): Advice[] {
  const settings = new Set(writes.map(({ setting }) => setting));
  const all = writes.flatMap((written) =>
    adviceOn(catalog, written, valueOf, knownDisabled)
      .filter(({ kind }) => kind !== "sign-kept" || !settings.has(partnerOf(catalog, written.setting)!))
  );
  if (all.length < 2) return all;
  const distinct = [...new Map(all.map((advice) => [advice.message, advice])).values()];
  return [
    ...Map.groupBy(
      distinct,
      ({ kind, message, hint }) => `${kind} ${kind === "disabled-setting" ? hint : message}`,
    ).values(),
  ].flatMap((alike) =>
    alike.length <= MAX_ALIKE ? alike : [alike[0], {
      kind: alike[0].kind,
      message: `The same holds for ${alike.length - 1} more settings of this line`,
    }]
  );
}

export function adviceText({ message, hint }: Advice): string {
  return `${message}${/[.!?]"?$/.test(message) ? "" : "."}${hint ? ` ${hint}` : ""}`;
}

function offStep({ setting, value, form }: Written): Advice | undefined {
  const { range } = setting;
  const isListed = value === setting.default || labelOf(setting, value) !== undefined;
  if (!range || isListed || !isAllowed(setting, value)) return undefined;
  const [min, max] = limitsOf(setting), number = signedValue(setting, value), unit = unitOf(setting);
  const isOff = range.step > 1n && (number - min) % range.step !== 0n && number !== max;
  // Nobody means a power limit of less than a watt, though 125 is on the step.
  const watts = form === "decimal" && unit?.base === "W" && number > 0n &&
    countIn(parseQuantity(`${number}W`)!, unit).count;
  const meantWatts = watts && watts >= 1000n * number && number < 1000n && watts <= max;
  if (!isOff && !meantWatts) return undefined;
  const meaning = unit ? `${number} means ${amountOf(setting, number)}` : `${number}`;
  const below = number - (number - min) % (range.step || 1n);
  const near = [below, below + range.step].filter((count) => count <= max).map((count) =>
    amountOf(setting, count)
  );
  const step = `${unit ? ", and" : ""} is off the menu's step of ${range.step}`;
  return {
    kind: "off-step",
    message: `${nameOf(setting)}: ${meaning}${isOff ? step : ""}`,
    hint: meantWatts ? `For ${number} watts, write ${number}W.` : `The menu would give ${near.join(" or ")}.`,
  };
}

function keptSign(
  catalog: Catalog,
  { setting, value, form }: Written,
  valueOf: ValueOf,
): Advice | undefined {
  const pair = form !== "words" && value !== 0n ? signFor(catalog, setting) : undefined;
  if (!pair) return undefined;
  const now = valueOf(pair.sign), amount = amountOf(setting, value), word = amount.replace(" ", "");
  const sign = now === pair.minus ? "minus" : now === pair.plus ? "plus" : undefined;
  const state = sign
    ? `is ${sign === "minus" ? "-" : "+"}${amount}, since its sign, ${nameOf(pair.sign)}, is ${sign}`
    : `takes its sign from ${nameOf(pair.sign)}${
      now === undefined ? "" : `, which is ${inWords(pair.sign, now)}`
    }`;
  return {
    kind: "sign-kept",
    message: `${nameOf(setting)} ${state}`,
    hint: `To set the sign too, write -${word} or +${word}.`,
  };
}

/** A sign that is written alone can turn an undervolt into an overvolt. */
function keptMagnitude(catalog: Catalog, { setting }: Written, valueOf: ValueOf): Advice | undefined {
  const pair = pairOf(catalog, setting);
  const value = pair?.sign === setting ? valueOf(pair.magnitude) : undefined;
  if (!pair || !value) return undefined;
  const amount = inWords(pair.magnitude, value, signNow(catalog, pair.magnitude, valueOf));
  return { kind: "sign-kept", message: `With this sign, ${nameOf(pair.magnitude)} is ${amount}` };
}

type Read = (source: FormQuestion) => bigint | undefined;

function hiddenOption({ setting, value }: Written, read: Read): Advice | undefined {
  const condition = optionHiddenBy(setting.questions, value, read);
  if (!condition) return undefined;
  const isConstant = condition.terms.every(({ op }) => op !== "read");
  const when = isConstant ? "it is always hidden" : `it is hidden when ${conditionInWords(condition.terms)}`;
  const message = `The menu does not offer ${inWords(setting, value)} for ${nameOf(setting)}: ${when}`;
  return { kind: "hidden-option", message };
}

const objectionsByReader = new WeakMap<Catalog, Map<Setting, Map<Objection, Setting>>>();

/** A setting's own objections, and those of others that read it. */
function objections(catalog: Catalog, setting: Setting, read: Read): Advice[] {
  const all = objectionsByReader.getOrInsertComputed(catalog, indexObjections).get(setting) ?? [];
  return [...all].filter(([{ terms }]) => truthOf(evaluate(terms, read))).map(([objection, owner]) => {
    const verb = objection.severity === "error" ? "would refuse this value of" : "warns about";
    const words = objection.text ? `"${oneLine(objection.text)}"` : conditionInWords(objection.terms);
    return { kind: "form-objects", message: `The BIOS's own menu ${verb} ${nameOf(owner)}: ${words}` };
  });
}

function indexObjections(catalog: Catalog): Map<Setting, Map<Objection, Setting>> {
  const index = new Map<Setting, Map<Objection, Setting>>();
  for (const owner of catalog.settings) {
    for (const objection of owner.questions.flatMap(({ objections }) => objections ?? [])) {
      // A menu shows a warning only when its own question changes, but tests every error before it saves.
      const others = objection.severity === "error" ? settingsReadBy(catalog, objection) : [];
      for (const setting of [owner, ...others]) {
        index.getOrInsertComputed(setting, () => new Map()).set(objection, owner);
      }
    }
  }
  return index;
}

function disabled(catalog: Catalog, { setting, value, form }: Written, valueOf: ValueOf): Advice | undefined {
  // Putting a default back needs nothing enabled. An amount that happens to be the default is meant to count.
  const isReset = value === setting.default && (form === "hex" || value === 0n || !setting.range);
  if (setting.prompt === "" || isReset) return undefined;
  const blockers = blockersOf(catalog, setting, valueOf);
  const changes = [
    ...new Map(blockers.flatMap(({ changes }) => changes).map((one) => [one.setting, one])).values(),
  ];
  if (changes.length === 0) return undefined;
  const isGreyed = blockers.every(({ gate }) => gate.condition!.effect === "greyed");
  const causes = changes.map(({ setting }) => `${nameOf(setting)} is ${inWords(setting, valueOf(setting)!)}`);
  // A magnitude and its sign are one value, and get one warning.
  const subject = nameOf(pairOf(catalog, setting)?.magnitude ?? setting);
  return {
    kind: "disabled-setting",
    message: `${subject} may have no effect: it is ${isGreyed ? "greyed" : "hidden"} while ${
      causes.join(" and ")
    }`,
    hint: `To enable it: ${changes.map((change) => operationByName(catalog, change)).join(" ")}`,
  };
}

function operationByName(catalog: Catalog, { setting, value }: Change): string {
  const label = labelOf(setting, value) ?? "";
  const isPlain = /^[A-Za-z]\w*$/.test(label) &&
    setting.options.every((option) =>
      option.value === value || option.label.toLowerCase() !== label.toLowerCase()
    );
  return `${catalog.referenceTo(setting) ?? addressOf(catalog, setting)}=${
    isPlain ? label : formatValue(value, setting.size)
  }`;
}
