// Puts the settings in the order of how well they match a query's words.
import type { Setting } from "../model.ts";
import { FILLER_WEIGHT, type Needle, needlesOf, Score } from "./needles.ts";
import { FILLERS, otherNamesOf } from "./other_names.ts";
import type { Entry, Prompt, SearchIndex } from "./search_index.ts";

/** `whole` has every word, `guess` has them only if one was mistyped, and `partial` lacks some. */
export type Quality = "whole" | "guess" | "partial";

export interface Match {
  readonly setting: Setting;
  readonly quality: Quality;
  /** The words that it lacks, or has only in another spelling. */
  readonly missing: readonly string[];
  /** Whether its prompt alone has every word. */
  readonly isInPrompt: boolean;
}

/** A lower tier never beats a higher one. */
const Tier = { Partial: 0, Guess: 1, Help: 2, Path: 3, Prompt: 4 } as const;
/** Added to a score of at most 100. The first makes `mem` give Memory Test before VMD Mem Bar1 Size. */
const Bonus = { PromptStart: 12, Coverage: 25, Subject: 40, OtherName: 60, WholePrompt: 200 } as const;
/** Each repeat of a prompt loses this much more, so that one port's settings do not bury all others. */
const REPEAT_COST = 6;
/** A partial match has at least this share of the words that the catalog knows, by weight. */
const LEAST_SHARE = 0.3;
const MAX_PARTIAL = 20;

interface Scored {
  readonly entry: Entry;
  readonly prompt: Prompt;
  readonly tier: number;
  score: number;
}

/** Partial matches are given only where no prompt has every word. */
export function rank(index: SearchIndex, words: readonly string[], forgivesAll: boolean): Match[] {
  const needles = needlesOf(words, index, forgivesAll), scorer = new Scorer(needles, words);
  const scored: Scored[] = [];
  const repeats = new Uint16Array(index.prompts.length);
  for (const entry of index.entries) {
    let best: Scored | undefined;
    for (const prompt of entry.prompts) {
      const own = scorer.score(entry, prompt);
      if (own && (!best || inOrder(own, best) < 0)) best = own;
    }
    if (best) scored.push(best);
  }
  const hasPrompt = scored.some(({ tier }) => tier === Tier.Prompt);
  const kept = (hasPrompt ? scored.filter(({ tier }) => tier !== Tier.Partial) : scored).sort(inOrder);
  for (const each of kept) each.score -= REPEAT_COST * Math.min(repeats[each.prompt.number]++, 4);
  const firstPartial = kept.sort(inOrder).findIndex(({ tier }) => tier === Tier.Partial);
  return kept.slice(0, firstPartial < 0 ? undefined : firstPartial + MAX_PARTIAL).map((each) => ({
    setting: each.entry.setting,
    quality: each.tier === Tier.Partial ? "partial" : each.tier === Tier.Guess ? "guess" : "whole",
    missing: each.tier > Tier.Guess ? [] : scorer.missing(each),
    isInPrompt: each.tier === Tier.Prompt,
  }));
}

function inOrder(a: Scored, b: Scored): number {
  return b.tier - a.tier || b.score - a.score;
}

class Scorer {
  readonly #needles: readonly Needle[];
  readonly #weight: number;
  readonly #knownWeight: number;
  readonly #typed: string;
  /** The bonus of a prompt that is the whole query, or another name for it. */
  readonly #wholes = new Map<string, number>();

  constructor(needles: readonly Needle[], words: readonly string[]) {
    const weightOf = (some: readonly Needle[]) => some.reduce((sum, { weight }) => sum + weight, 0);
    this.#needles = needles;
    this.#weight = weightOf(needles);
    this.#knownWeight = weightOf(needles.filter(({ inPrompts }) => inPrompts.some(Boolean)));
    this.#typed = words.join("");
    const subject = words.filter((word) => !FILLERS.has(word)).join("");
    for (const key of [subject, this.#typed].filter(Boolean)) {
      // The table lists the likeliest name first.
      otherNamesOf(key).forEach((name, place) => this.#wholes.set(name, Bonus.OtherName - place));
    }
    if (subject) this.#wholes.set(subject, Bonus.WholePrompt / 2);
    this.#wholes.set(this.#typed, Bonus.WholePrompt);
  }

  score(entry: Entry, prompt: Prompt): Scored | undefined {
    let sum = 0, weightInPrompt = 0, letters = 0, weakest: number = Score.Word, isGuess = false;
    for (const needle of this.#needles) {
      const own = needle.inPrompts[prompt.number];
      if (own === 0) continue;
      weightInPrompt += needle.weight;
      letters += needle.key.length;
    }
    const mayBePartial = weightInPrompt > FILLER_WEIGHT &&
      weightInPrompt >= LEAST_SHARE * this.#knownWeight;
    for (const needle of this.#needles) {
      const score = needle.scoreIn(prompt, entry);
      sum += score * needle.weight;
      if (needle.isFiller) continue;
      if (score === 0 && !mayBePartial) return undefined;
      isGuess ||= isTypo(score);
      weakest = Math.min(weakest, score);
    }
    const { key } = prompt;
    // Among equals the shorter prompt is nearer to what was asked, but an empty one is no use.
    const coverage = key === "" ? -1 : Math.min(1, (letters + 1) / (key.length + 1));
    const bonus = this.#wholes.get(key) ??
      (this.#wholes.has(prompt.subject)
        ? Bonus.Subject
        : key.startsWith(this.#typed)
        ? Bonus.PromptStart
        : 0);
    const score = sum / this.#weight + bonus + Bonus.Coverage * coverage;
    return { entry, prompt, tier: tierOf(weakest, isGuess), score };
  }

  missing({ entry, prompt }: Scored): string[] {
    return this.#needles.filter((needle) => {
      const score = needle.scoreIn(prompt, entry);
      return !needle.isFiller && (score === 0 || isTypo(score));
    }).map(({ key }) => key);
  }
}

const isTypo = (score: number) => score === Score.Typo || score === Score.TypoInPath;

function tierOf(weakest: number, isGuess: boolean): number {
  if (weakest === 0) return Tier.Partial;
  if (isGuess) return Tier.Guess;
  return weakest > Score.Path ? Tier.Prompt : weakest === Score.Path ? Tier.Path : Tier.Help;
}
