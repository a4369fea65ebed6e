// The words of a query, and how well each is found in a setting's text.
import { editDistance } from "../../common/suggest.ts";
import { FILLERS, otherNamesOf } from "./other_names.ts";
import { type Entry, lettersOf, type Prompt, type SearchIndex, type Text } from "./search_index.ts";

/** What a word scores, by how and where it is found. Those above `Path` are in the prompt. */
export const Score = {
  Word: 100,
  OtherName: 90,
  WordStart: 78,
  Initials: 70,
  Shortened: 60,
  Inside: 50,
  Typo: 45,
  Path: 20,
  Label: 10,
  Help: 8,
  TypoInPath: 5,
} as const;

export const FILLER_WEIGHT = 0.5;
/** No feature's name has more words. */
const MAX_PHRASE_WORDS = 6;
const MAX_TYPOS = 64;

/** Spaces are optional, so that `cfglock` and `vtd` match `CFG Lock` and `VT-d`. */
const spaced = (key: string) => [...key].join(" ?");

/** Whole words of a prompt that stand for a word of the query. */
class Names {
  readonly #pattern: RegExp | undefined;

  constructor(keys: readonly string[]) {
    if (keys.length > 0) this.#pattern = new RegExp(` (?:${keys.map(spaced).join("|")}) `);
  }

  areIn({ words }: Text): boolean {
    return this.#pattern?.test(words) ?? false;
  }
}

/** What may stand for a word, besides itself. */
interface StandIns {
  readonly otherNames: readonly string[];
  /** Initials of the phrase that it is part of. */
  readonly initials: readonly string[];
  readonly typos: readonly string[];
}

export class Needle {
  /** By the prompt's number. */
  readonly inPrompts: Uint8Array;
  /** Higher for a word that few prompts have. */
  readonly weight: number;
  readonly #start: RegExp;
  readonly #inHelp: RegExp;
  readonly #otherNames: Names;
  readonly #typos: Names;
  /** By the text's number: 0 until it is looked at, and then one more than its score. */
  readonly #seen: Uint8Array;

  constructor(readonly key: string, readonly isFiller: boolean, standIns: StandIns, index: SearchIndex) {
    this.#start = new RegExp(` ${spaced(key)}`);
    this.#inHelp = new RegExp(`\\b${[...key].join("[-_]?")}`, "i");
    this.#seen = new Uint8Array(index.textCount);
    const [otherNames, initials, typos, shortened] = [
      standIns.otherNames,
      standIns.initials,
      standIns.typos,
      shortenings(key).filter((word) => index.vocabulary.has(word)),
    ].map((keys) => new Names(keys));
    [this.#otherNames, this.#typos] = [otherNames, typos];
    const word = new RegExp(` ${spaced(key)} `), stem = stemOf(key);
    const scoreOf = (prompt: Prompt): number => {
      const isInside = prompt.key.includes(key);
      if (isInside && word.test(prompt.words)) return Score.Word;
      if (otherNames.areIn(prompt)) return Score.OtherName;
      if (isInside && this.#start.test(prompt.words)) return Score.WordStart;
      if (initials.areIn(prompt) || key.length > 2 && prompt.initials === key) return Score.Initials;
      if (shortened.areIn(prompt) || stem && prompt.words.includes(stem)) return Score.Shortened;
      if (isInside && prompt.words.includes(key)) return Score.Inside;
      if (key.length > 2 && prompt.initials.includes(key)) return Score.Inside - 1;
      return typos.areIn(prompt) ? Score.Typo : 0;
    };
    this.inPrompts = new Uint8Array(index.prompts.length);
    let found = 0;
    for (const prompt of index.prompts) {
      if ((this.inPrompts[prompt.number] = scoreOf(prompt)) >= Score.Shortened) found++;
    }
    this.weight = isFiller ? FILLER_WEIGHT : Math.log(2 + index.prompts.length / (found + 2));
  }

  scoreIn(prompt: Prompt, entry: Entry): number {
    const own = this.inPrompts[prompt.number];
    if (own > Score.Typo) return own;
    // A word that stands in the menu or the help as typed is no guess.
    const other = this.#elsewhere(entry);
    return other > Score.TypoInPath ? other : own || other;
  }

  #elsewhere({ place, labels, help }: Entry): number {
    const seen = this.#seen;
    const inPlace = (seen[place.number] ||= 1 + this.#inPlace(place)) - 1;
    if (inPlace === Score.Path) return inPlace;
    if ((seen[labels.number] ||= this.#start.test(labels.words) ? 2 : 1) === 2) return Score.Label;
    return (seen[help.number] ||= this.#inHelp.test(help.words) ? 2 : 1) === 2 ? Score.Help : inPlace;
  }

  #inPlace(place: Text): number {
    if (this.#start.test(place.words) || this.#otherNames.areIn(place)) return Score.Path;
    return this.#typos.areIn(place) ? Score.TypoInPath : 0;
  }
}

/** `mem` and `memo` for `memory`. */
function shortenings(key: string): string[] {
  if (!/^[a-z]+$/.test(key)) return [];
  const longest = Math.min(key.length - 3, 6);
  return Array.from({ length: Math.max(0, longest - 2) }, (_, index) => key.slice(0, index + 3));
}

/** ` decod` for `decoding`, which starts `Decode` too. */
function stemOf(key: string): string | undefined {
  const stem = /^([a-z]{4,}?)(?:ation|ion|ing|ed|es|s|e)$/.exec(key)?.[1];
  return stem && ` ${stem}`;
}

/** With `forgivesAll`, even a word that some prompt has may be a slip for another. */
export function needlesOf(words: readonly string[], index: SearchIndex, forgivesAll: boolean): Needle[] {
  const standIns = words.map(() => ({ otherNames: [] as string[], initials: [] as string[] }));
  const isInName = words.map(() => false);
  for (let start = 0; start < words.length; start++) {
    for (let end = start + 1; end <= Math.min(words.length, start + MAX_PHRASE_WORDS); end++) {
      const phrase = words.slice(start, end), initials = phrase.map((word) => word[0]).join("");
      const names = otherNamesOf(phrase.join(""));
      if (names.length > 0) isInName.fill(true, start, end);
      for (const each of standIns.slice(start, end)) {
        each.otherNames.push(...names.filter((name) => index.keys.includes(name)));
        if (phrase.length > 2 && index.vocabulary.has(initials)) each.initials.push(initials);
      }
    }
  }
  const hasSubject = words.some((word) => !FILLERS.has(word));
  return words.map((key, at) => {
    const isKnown = standIns[at].otherNames.length > 0 || index.keys.includes(key) ||
      isInName[at] && key.length > 3;
    const typos = isKnown && !forgivesAll ? [] : nearWords(key, index);
    return new Needle(key, hasSubject && FILLERS.has(key), { ...standIns[at], typos }, index);
  });
}

/** The prompts' words that are, or start with, a slip of the finger away from this one. */
function nearWords(typed: string, { vocabulary }: SearchIndex): string[] {
  const allowed = typed.length < 3 ? 0 : typed.length < 8 ? 1 : 2;
  const letters = lettersOf(typed);
  const near: string[] = [];
  for (const [word, own] of allowed === 0 ? [] : vocabulary) {
    let missing = letters & ~own;
    for (let slips = 0; slips < allowed; slips++) missing &= missing - 1;
    if (missing !== 0 || word.length < typed.length - allowed) continue;
    if (word[0] !== typed[0] && word[1] !== typed[1] && word[0] !== typed[1] && word[1] !== typed[0]) {
      continue;
    }
    const forms = typed.length < 6
      ? [word]
      : [word.slice(0, typed.length), word.slice(0, typed.length + 1), word];
    const isNear = (form: string) =>
      form.length <= typed.length + allowed && editDistance(typed, form) <= allowed;
    if (forms.some(isNear) && near.push(word) === MAX_TYPOS) break;
  }
  return near;
}
