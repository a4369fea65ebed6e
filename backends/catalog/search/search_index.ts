// A catalog's text, in the form that a search reads.
import type { Catalog } from "../catalog.ts";
import type { Setting } from "../model.ts";
import { FILLERS } from "./other_names.ts";

/** A text that many settings may share. A search keeps what it found in it under its number. */
export interface Text {
  readonly number: number;
  /** In lower case, each between single spaces. */
  readonly words: string;
}

export interface Prompt extends Text {
  /** Without the spaces. */
  readonly key: string;
  /** The key without words such as Enable and Support. */
  readonly subject: string;
  /** The first letter of each word, and the whole of each number. */
  readonly initials: string;
}

export interface Entry {
  readonly setting: Setting;
  readonly prompts: readonly Prompt[];
  /** Its variable and menus. */
  readonly place: Text;
  readonly labels: Text;
  /** As written. Splitting every help into words would cost more than searching it. */
  readonly help: Text;
}

export interface SearchIndex {
  readonly entries: readonly Entry[];
  readonly prompts: readonly Prompt[];
  /** How many texts there are besides the prompts. */
  readonly textCount: number;
  /** Every prompt's key. */
  readonly keys: string;
  /** Each word and whole key of a prompt, with a bit for each of its letters. */
  readonly vocabulary: ReadonlyMap<string, number>;
}

const indexes = new WeakMap<Catalog, SearchIndex>();

export function searchIndexOf(catalog: Catalog): SearchIndex {
  return indexes.getOrInsertComputed(catalog, build);
}

function build(catalog: Catalog): SearchIndex {
  const vocabulary = new Map<string, number>(), prompts = new Map<string, Prompt>();
  const learn = (prompt: string): Prompt => {
    const words = wordsOf(prompt), list = words.split(" "), key = list.join("");
    for (const word of [...list, key]) vocabulary.getOrInsertComputed(word, lettersOf);
    const initials = list.map((word) => /^\d/.test(word) ? word : word.slice(0, 1)).join("");
    const subject = list.filter((word) => !FILLERS.has(word)).join("");
    return { number: prompts.size, words, key, subject, initials };
  };
  const [places, labels, helps] = [0, 1, 2].map(() => new Map<string, Text>());
  let textCount = 0;
  const whole = (words: string): Text => ({ number: textCount++, words });
  const split = (text: string) => whole(wordsOf(text));
  const entries = catalog.settings.map((setting) => {
    let place = setting.store?.name ?? "", help = "";
    for (const question of setting.questions) {
      place += ` ${question.path.join(" ")}`;
      help += help === "" ? question.help : `\n${question.help}`;
    }
    return {
      setting,
      prompts: setting.questions.map(({ prompt }) => prompts.getOrInsertComputed(prompt, learn)),
      place: places.getOrInsertComputed(place, split),
      labels: labels.getOrInsertComputed(setting.options.map(({ label }) => label).join(" "), split),
      help: helps.getOrInsertComputed(help, whole),
    };
  });
  const all = [...prompts.values()], keys = all.map(({ key }) => key).join(" ");
  return { entries, prompts: all, textCount, keys, vocabulary };
}

export function lettersOf(word: string): number {
  let letters = 0;
  for (let index = 0; index < word.length; index++) letters |= 1 << word.charCodeAt(index);
  return letters;
}

/** ` pch usb 3 port ` for `PchUsb3 Port`. */
export function wordsOf(text: string): string {
  const split = text.replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)/g, " ").toLowerCase();
  return ` ${split} `.replace(/[^ -~]/.test(text) ? /[^\p{L}\p{N}]+/gu : /[^a-z0-9]+/g, " ");
}
