// What a published list, or an AMISCE script of any machine, asks of this BIOS.
import type { Catalog } from "../catalog.ts";
import { readAmisceScript } from "../dumps/amisce.ts";
import { Losses } from "../dumps/losses.ts";
import { AMISCE_QUESTION } from "../dumps/read.ts";
import type { FormQuestion, Setting } from "../model.ts";
import { signFor } from "../signs.ts";
import { labelOf, signedValue, switchMeant } from "../values.ts";
import {
  type ListLine,
  listLines,
  plainReadings,
  type Reading,
  split,
  valueText,
  valueWords,
} from "./list_lines.ts";
import { NamedSettings } from "./named_settings.ts";

/** One line's request. */
export interface Wish {
  readonly line: number;
  readonly name: string;
  /** The spellings of its value, the fullest first; none if the line gives no value. */
  readonly words: readonly string[];
  /** The settings that the name means here. */
  readonly settings: readonly Setting[];
}

export interface Wishes {
  readonly wishes: readonly Wish[];
  /** The lines that were taken for headings or prose, though they are not marked so. */
  readonly passedOver: readonly number[];
  /** What was lost of a damaged script. */
  readonly losses: readonly string[];
}

/** An unknown name or value of more words than this is a sentence. */
const MAX_WORDS = 8;
const REMARK =
  /^(notes?\s*\d*|warning|caution|tip|important|source|credits?|https?|version|bios( version)?|board)$/i;

export function wishesIn(text: string, catalog: Catalog): Wishes {
  const named = new NamedSettings(catalog);
  const found = AMISCE_QUESTION.test(text) ? ofScript(text, catalog, named) : ofList(text, named);
  const wishes = [...found.wishes];
  // Lists give a magnitude and then its sign, whose prompt a BIOS repeats many times.
  for (const [index, wish] of wishes.entries()) {
    const [before, another] = wishes[index - 1]?.settings ?? [];
    const sign = wish.settings.length > 1 && !another ? signFor(catalog, before)?.sign : undefined;
    if (sign && wish.settings.includes(sign)) wishes[index] = { ...wish, settings: [sign] };
  }
  return { ...found, wishes };
}

function ofScript(text: string, catalog: Catalog, named: NamedSettings): Wishes {
  const losses = new Losses(text), { questions } = readAmisceScript(text, losses);
  const keyOf = ({ amisce }: FormQuestion) =>
    amisce?.checksum && `${amisce.checksum} ${amisce.token}`.toUpperCase();
  const own = Map.groupBy(catalog.settings.filter(keyOf), keyOf);
  const wishes = questions.map((question) => {
    // A token means something only under the checksum of the export that is open.
    const same = own.get(keyOf(question))?.filter(({ amisce }) =>
      amisce!.lines[0] === question.amisce!.lines[0]
    );
    const settings = same?.length ? same.slice(0, 1) : named.called(question.prompt);
    return { line: question.amisce!.line!, name: question.prompt, words: wordsOf(question), settings };
  });
  return { wishes, passedOver: [], losses: losses.notes() };
}

function wordsOf(question: FormQuestion): string[] {
  const { value } = question.amisce!;
  if (typeof value !== "bigint") return value === undefined ? [] : [value];
  if (question.kind === "numeric") return [String(signedValue(question, value))];
  const label = labelOf(question, value);
  return label === undefined ? [] : [label];
}

function ofList(text: string, named: NamedSettings): Wishes {
  const wishes: Wish[] = [], passedOver: number[] = [];
  let headings: ListLine[] = [];
  for (const line of listLines(text)) {
    const above = headings.filter(({ depth }) =>
      depth < line.depth || depth === line.depth && !line.isBullet
    );
    const titles = above.flatMap(({ text }) =>
      split(text, "-").flatMap(({ menus, name }) => [...menus, name])
    );
    const reading = line.isMarked ? undefined : readingOf(line, titles.at(-1) ?? "", named);
    if (reading) {
      const { name, menus, value } = reading;
      const settings = named.within(named.called(name), name, menus, titles);
      const isText = settings.length > 0 && settings.every(({ kind }) => kind === "string");
      wishes.push({
        line: line.number,
        name: [...menus, name].join(" > "),
        words: isText ? [valueText(line, reading, settings[0].text !== undefined)] : valueWords(value),
        settings,
      });
      continue;
    }
    if (!line.isMarked && !split(line.text, "-").some(({ name }) => named.isMenu(name))) {
      passedOver.push(line.number);
    }
    headings = [...headings.filter(({ depth }) => depth < line.depth), line];
  }
  return { wishes, passedOver, losses: [] };
}

/** Undefined for a heading or a sentence. */
function readingOf(
  { text, readings, isBullet }: ListLine,
  heading: string,
  named: NamedSettings,
): Reading | undefined {
  const isKnown = ({ name }: Reading) => named.called(name).length > 0;
  const isPath = ({ value }: Reading) => named.isMenu(value) && !switchMeant(value) && !value.startsWith("[");
  const fits = ({ name, value }: Reading) =>
    named.called(name).some((setting) => valueWords(value).some((word) => mayTake(setting, word)));
  // Names match without their punctuation, so `Owner = "` would pass for one.
  const isCut = ({ name }: Reading) => /[=:：][^\p{L}\p{N}]+$/u.test(name);
  const known = readings.find(fits) ??
    readings.find((reading) => isKnown(reading) && !isPath(reading) && !isCut(reading));
  if (known) return known;
  // Some guides list bare names under the headings Disable and Enable.
  const [bare] = split(text, heading || "-");
  if (bare && isBullet && switchMeant(heading)) return bare;
  const plain = plainReadings(text).find(fits);
  if (plain) return plain;
  const lengthOf = (words: string) => words.split(/\s+/).length;
  // The last separator that is not inside a remark's brackets.
  const [unknown] = readings.filter(({ menus, name }) => !/\([^)]*$/.test([...menus, name].join()))
    .sort((a, b) => a.value.length - b.value.length);
  if (unknown) {
    const isSentence = !isBullet &&
      Math.max(lengthOf(unknown.name), lengthOf(valueWords(unknown.value).at(-1) ?? "")) > MAX_WORDS;
    return isSentence || isPath(unknown) || readings.some(({ name }) => REMARK.test(name))
      ? undefined
      : unknown;
  }
  const isBareName = bare && isBullet && !text.endsWith(":") && isKnown(bare) && !named.isMenu(bare.name);
  return isBareName ? { ...bare, value: "" } : undefined;
}

/** A first look, which only decides how a line is split. */
function mayTake({ options, kind }: Setting, word: string): boolean {
  if (kind === "numeric" && /^[-+]?\d[\w. ]{0,12}$/.test(word)) return true;
  const meant = switchMeant(word);
  return options.some(({ label }) =>
    label.trim().toLowerCase() === word.toLowerCase() || meant !== undefined && switchMeant(label) === meant
  );
}
