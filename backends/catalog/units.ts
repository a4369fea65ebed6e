// What one count of a setting is, as its prompt, help or labels state it. A unit that is only mentioned is no unit.
import type { FormQuestion, Option } from "./model.ts";
import {
  countIn,
  parseQuantity,
  type Quantity,
  sameQuantity,
  times,
  UNIT_PATTERN,
  unitNamed,
} from "./quantities.ts";
import { limitsOf } from "./values.ts";

/** The rest of a longer help is not searched. */
const MAX_HELP_LENGTH = 2000;

const raw = String.raw;
const NUMBER = raw`\d{1,9}(?:\.\d{1,6})?`;
const SCALE = raw`(?:1/[1-9]\d{0,5}|${NUMBER}|one|tens of|(?:ten|hundred|thousand|10+)ths? of(?: an| «a»)?)`;
/** A unit's word in a text that has been through `marked`. */
const UNIT = "«([^»]*)»";
const COUNTED = raw`(?:increments?|units?|multiples?|chunks|steps?)\b`;

/** Each captures a scale, which may be missing, and then a unit. */
const IN_PROMPT = [
  raw`[(\[] ?(?:in |units?: ?)?(10|0\.0*1|1/[1-9]\d{0,5})? ?${UNIT} ?[)\]]`,
  raw`(?<![\d ]) ()«(m[VWAs]|[kM]Hz|MB)»$`,
];
const STATED = [
  raw`\b(?:in|number of) \[?()${UNIT}`,
  raw`[(\[] ?()${UNIT} ?[)\]]`,
  raw`\b(?:in|of) (1/[1-9]\d{0,5}|tens of|(?:ten|hundred|thousand|10+)ths? of(?: an| «a»)?) ?${UNIT}`,
  raw`\bin (${SCALE}) ?${UNIT} ${COUNTED}`,
  raw`\b(?:in|of) ${COUNTED} of (${SCALE})? ?${UNIT}`,
  raw`\bunits? ?(?:(?:is|are)(?: in)?|[:=]) ?(${SCALE})? ?${UNIT}`,
  raw`^[^.]*\. ()${UNIT}\.?$`,
  raw`\b1 (?:count|unit|lsb) ?= ?(${SCALE}) ?${UNIT}`,
];
/** `Milli Watts/Percent` and `1/8 Watt or 1/8 Percent` state a second unit. */
const ALTERNATIVE = raw`(?: ?/ ?| or )(?:in )?(${SCALE})? ?(?:milli[- ]?(?=«percent))?${UNIT}`;
const EXAMPLE = raw`(?<![\w.])(${NUMBER}) ?${UNIT},? enter (\d{1,9})\b`;
const EQUATION = raw`(?<![\w.])(\d{1,9}) ?= ?(${NUMBER}) ?${UNIT}`;
const SPAN = raw`(?<![\w.])\d{1,9} ?(?:«[^»]*»)? ?(?:-|~|\.\.|to) ?\+?(\d{1,9})\)? ?${UNIT}`;

/** A short word is a unit only beside its subject: `Port (A)`, `Core(s)` and `in a` state none. */
const SUBJECTS: Readonly<Record<string, RegExp | undefined>> = {
  a: /current|icc|\b[te]dc\b/i,
  c: /temp|therm|tj|trip/i,
  s: /time|delay|window|interval|duration/i,
  v: /volt|vdd|vcc|vcore/i,
  w: /power|limit|tdp|ppt|\bpl\d/i,
  h: /$^/,
  min: /time|delay|interval|duration/i,
  us: /time|delay|interval|duration|latency/i,
};

// A plain read compiles only the patterns that it gets to.
const patterns = new Map<string, RegExp>();
const pattern = (source: string, flags = "gi") =>
  patterns.getOrInsertComputed(source, () => new RegExp(source, flags));

const known = new WeakMap<FormQuestion, readonly Quantity[]>();

/** What one count of a number is, or one unit of labels that are bare numbers. Undefined unless exactly one is stated. */
export function unitOf(setting: FormQuestion): Quantity | undefined {
  const [unit, other] = statedUnits(setting);
  return other ? undefined : unit;
}

/** Each different unit that a setting's texts give it. */
export function statedUnits(setting: FormQuestion): readonly Quantity[] {
  return known.getOrInsertComputed(setting, () => {
    const counts = setting.kind === "numeric" ||
      setting.kind === "one-of" && setting.options.some(isBareNumber);
    const units = counts ? unitsIn(setting) : [];
    return units.filter((unit, index) => units.findIndex((other) => sameQuantity(unit, other)) === index);
  });
}

/** Puts each unit's word between « and », so that only this pattern has to list them, which is slow to compile. */
function marked(text: string): string {
  return text.replace(/[\s«»]+/g, " ").replace(pattern(`(?<![a-z])${UNIT_PATTERN}|%`), "«$&»");
}

function unitsIn(setting: FormQuestion): Quantity[] {
  const prompt = marked(setting.prompt);
  const text = `${prompt}. ${marked(setting.help.slice(0, MAX_HELP_LENGTH))}`;
  if (!text.includes("«")) return [];
  // The value is then only a factor, or an index into a range that the help gives in other numbers.
  if (/multipl(?:ying|ied)|\] ?= ?\[/i.test(text)) return [];
  const stated = [
    ...IN_PROMPT.flatMap((source) => statements(source, prompt, prompt)),
    ...STATED.flatMap((source) => statements(source, text, text)),
  ].filter((unit) => !isOnlyTheStep(setting, unit));
  const examples = [...text.matchAll(pattern(EXAMPLE))].flatMap(([, amount, unit, count]) =>
    per(amount, unit, count)
  );
  const units = stated.length + examples.length > 0 ? [...stated, ...examples] : spannedUnits(setting, text);
  if (units.length === 0) return prompt.endsWith(" «%»") ? [unitNamed("%")!] : [];
  if (units.some((unit) => isAbsurd(setting, unit))) return [];
  // `400 = 100A` can contradict a statement, but alone it may be one entry of a table.
  const equations = [...text.matchAll(pattern(EQUATION))].flatMap(([, count, amount, unit]) =>
    per(amount, unit, count)
  );
  return [...units, ...equations];
}

/** Some forms label a base clock MHz and store hundredths, and some label a ratio by its threshold's unit. */
function isAbsurd(setting: FormQuestion, unit: Quantity): boolean {
  if (setting.kind === "one-of") return /\bratio\b/i.test(setting.prompt) && unit.base !== "Hz";
  const isBaseClock = unit.base === "Hz" && /\b(base|bus|ref\w*) ?cl|bclk/i.test(setting.prompt);
  return isBaseClock && countIn(times(setting.default ?? 0n, unit), unitNamed("GHz")!).count > 0n;
}

function statements(source: string, text: string, subject: string): Quantity[] {
  return [...text.matchAll(pattern(source))].flatMap(({ 0: whole, 1: scale, 2: word, index }) => {
    const isArticle = word === "a" || !scale && word === "A" && !/[)\]]$/.test(whole);
    if (isArticle || !scale && SUBJECTS[word.toLowerCase()]?.test(subject) === false) return [];
    const alternative = pattern(ALTERNATIVE, "iy");
    alternative.lastIndex = index + whole.length;
    const [, otherScale, other] = alternative.exec(text) ?? [];
    return [scaled(scale, word), ...other && other !== "a" ? [scaled(otherScale, other)] : []];
  }).filter(({ numerator }) => numerator > 0n);
}

function scaled(scale: string | undefined, word: string): Quantity {
  const [, part] = /^(ten|hundred|thousand|10+)th/i.exec(scale ?? "") ?? [];
  const parts = { ten: 10, hundred: 100, thousand: 1000 }[part?.toLowerCase()] ?? part;
  const factor = part
    ? `1/${parts}`
    : /^tens/i.test(scale ?? "")
    ? "10"
    : /^\d/.test(scale ?? "")
    ? scale!
    : "1";
  return times(factor, unitNamed(word)!);
}

/** `In steps of 125 mW`, where the form's own step is 125, does not say that a count is 125 mW. */
function isOnlyTheStep({ range }: FormQuestion, unit: Quantity): boolean {
  return range !== undefined && range.step > 1n &&
    sameQuantity(unit, times(range.step, unitNamed(unit.symbol)!));
}

function per(amount: string, word: string, count: string): Quantity[] {
  return Number(amount) > 0 && Number(count) > 0 ? [times(`${amount}/${count}`, unitNamed(word)!)] : [];
}

/** `Range 0-2000 mV` states the unit only if those are the form's own numbers. */
function spannedUnits(setting: FormQuestion, text: string): Quantity[] {
  if (!setting.range) return [];
  const [, max] = limitsOf(setting);
  return [...text.matchAll(pattern(SPAN))].flatMap(([, top, word]) =>
    BigInt(top) === max && word !== "a" && SUBJECTS[word.toLowerCase()]?.test(text) !== false
      ? unitNamed(word)!
      : []
  );
}

function isBareNumber({ label }: Option): boolean {
  return /^\d{1,9}(?:\.\d{1,6})?$/.test(label);
}

/** What an option's label amounts to: `64M`, `DDR4-3200MHz`, or a bare `3200` where the unit is stated. */
export function quantityOfLabel(setting: FormQuestion, option: Option): Quantity | undefined {
  const { label } = option;
  if (isBareNumber(option)) {
    const unit = unitOf(setting);
    return unit && sameQuantity(unit, unitNamed(unit.symbol)!) ? times(label, unit) : undefined;
  }
  const whole = parseQuantity(label.replace(/^(\d+(?:\.\d+)? ?)([KMG])$/, "$1$2B"));
  if (whole) return whole;
  // A label that compares, or gives a range or two amounts, is no one amount.
  if (/[<>~/=]|\d,\d|\d ?(?:-|to|x) ?\d/.test(label.replace(/^(?:LP)?DDR\d\w?-/i, ""))) return undefined;
  const [found, another] = marked(label).matchAll(
    pattern(raw`(?<![\w.])((?:(?<!\w)[-+])?${NUMBER}) ?${UNIT}`),
  );
  return found && !another && !label.includes(" - ") ? times(found[1], unitNamed(found[2])!) : undefined;
}
