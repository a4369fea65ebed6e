import type { Catalog } from "./catalog.ts";
import type { Setting } from "./model.ts";
import { settingsAt } from "./owners.ts";
import { type Match, rank } from "./search/rank.ts";
import { searchIndexOf, wordsOf } from "./search/search_index.ts";
import { looseKey } from "./values.ts";

/** The rest of a longer query is ignored. */
const MAX_QUERY_LENGTH = 256;
const MAX_QUERY_WORDS = 12;
/** A longer text is some help, not a name. */
const MAX_NAME_LENGTH = 60;

/**
 * The settings that match a query, best first: by prompt, by menu or variable, by option or help, by a guess at a
 * typo, and last those that have only some of the words. An address gives the settings that own it.
 */
export function matchesOf(catalog: Catalog, query: string): Match[] {
  const text = query.trim().slice(0, MAX_QUERY_LENGTH), words = wordsIn(text);
  const exact = settingsAt(catalog, text) ?? (text === "" ? catalog.settings : undefined);
  if (exact) return exact.map((setting) => ({ setting, quality: "whole", missing: [], isInPrompt: true }));
  if (words.length === 0) return [];
  const index = searchIndexOf(catalog), found = rank(index, words, false);
  // The second try takes `aes-ni` for two words, and any word for a slip.
  return found.length > 0 ? found : rank(index, wordsIn(text.replaceAll("-", " ")), true);
}

/** The settings that have every word of a query, typos forgiven, best first. */
export function search(catalog: Catalog, query: string): Setting[] {
  return matchesOf(catalog, query).filter(({ quality }) => quality !== "partial").map(({ setting }) =>
    setting
  );
}

/** `guess for volatge`, or `partial match, without decoding`. */
export function doubtOf({ quality, missing }: Match): string {
  return `${quality === "guess" ? "guess for" : "partial match, without"} ${missing.join(" ")}`;
}

/** The BIOS's own short texts that have every word of a query, but that no setting or menu shows. */
export function unusedTexts(catalog: Catalog, query: string): string[] {
  const words = wordsIn(query.slice(0, MAX_QUERY_LENGTH));
  const patterns = words.map((word) => new RegExp(` ${[...word].join(" ?")} `));
  const candidates = (words.length === 0 ? [] : catalog.texts.flat()).filter((text): text is string =>
    !!text && text.length <= MAX_NAME_LENGTH && looseKey(text).includes(words[0]) &&
    patterns.every((pattern) => pattern.test(wordsOf(text)))
  );
  if (candidates.length === 0) return [];
  const used = new Set(catalog.settings.flatMap(({ questions, options }) => [
    ...questions.flatMap(({ prompt, help, path }) => [prompt, help.trim(), ...path]),
    ...options.map(({ label }) => label.trim()),
  ]));
  return [...new Set(candidates.map((text) => text.trim()))].filter((text) => !used.has(text))
    .sort((a, b) => a.length - b.length);
}

function wordsIn(query: string): string[] {
  return query.replace(/\((?:r|tm)\)/gi, " ").split(/[\s/()]+/).map(looseKey).filter(Boolean)
    .slice(0, MAX_QUERY_WORDS);
}
