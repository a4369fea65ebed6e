// Pairs a magnitude with the setting that holds its sign. A wrong pair would turn an undervolt into an overvolt,
// so a sign that could belong to either neighbour belongs to none.
import type { Declarations, Setting, SignPair } from "./model.ts";
import { type Appearance, keepsMenuOrder, pagesOf } from "./pages.ts";
import { isSigned } from "./values.ts";

const PLUS = /^(?:\+|\+ve|plus|pos|positive)$|^(?:plus|positive) ?\(\+\)$/i;
const MINUS = /^(?:[-−–]|-ve|minus|neg|negative)$|^(?:minus|negative) ?\(-\)$/i;
/** These say that a setting is a sign, and not whose. */
const SIGN_WORDS = new Set("sign prefix mode control direction polarity offset for of the".split(" "));

const known = new WeakMap<Declarations, Map<Setting, SignPair>>();

/** The pair that a setting is the magnitude or the sign of. */
export function pairOf(catalog: Declarations, setting: Setting): SignPair | undefined {
  if (setting.kind !== "numeric" && !signValuesOf(setting)) return undefined;
  if (catalog.precomputed) return catalog.precomputed.pairOf(setting);
  return known.getOrInsertComputed(catalog, pairsIn).get(setting);
}

/** A magnitude's sign, or a sign's magnitude. */
export function partnerOf(catalog: Declarations, setting: Setting): Setting | undefined {
  const pair = pairOf(catalog, setting);
  return pair && (pair.sign === setting ? pair.magnitude : pair.sign);
}

/** The pair that a setting is the magnitude of. */
export function signFor(catalog: Declarations, setting: Setting | undefined): SignPair | undefined {
  return setting?.kind === "numeric" ? pairOf(catalog, setting) : undefined;
}

/** Undefined for a magnitude without a sign, and where the sign is neither or cannot be read. */
export function signNow(
  catalog: Declarations,
  setting: Setting | undefined,
  valueOf: (setting: Setting) => bigint | undefined,
): "+" | "-" | undefined {
  const pair = signFor(catalog, setting);
  const value = pair && valueOf(pair.sign);
  return !pair ? undefined : value === pair.minus ? "-" : value === pair.plus ? "+" : undefined;
}

function signValuesOf({ kind, options }: Setting): { plus: bigint; minus: bigint } | undefined {
  if (kind !== "one-of" || options.length < 2 || options.length > 4) return undefined;
  const minus = options.filter(({ label }) => MINUS.test(label));
  const plus = minus.length === 1 ? options.filter(({ label }) => PLUS.test(label)) : [];
  return plus.length === 1 && plus[0].value !== minus[0].value
    ? { plus: plus[0].value, minus: minus[0].value }
    : undefined;
}

function pairsIn(catalog: Declarations): Map<Setting, SignPair> {
  const pairs = new Map<Setting, SignPair>(), disputed = new Set<Setting>();
  const signs = new Set(catalog.settings.filter(signValuesOf));
  for (const page of signs.size > 0 ? pagesOf(catalog) : []) {
    if (!page.some(({ setting }) => signs.has(setting))) continue;
    for (const [sign, magnitude] of pairsOnPage(page, signs)) {
      const pair = { magnitude, sign, ...signValuesOf(sign)! };
      for (const setting of [sign, magnitude]) {
        const other = pairs.getOrInsert(setting, pair);
        if (other.sign === sign && other.magnitude === magnitude) continue;
        for (const each of [sign, magnitude, other.sign, other.magnitude]) disputed.add(each);
      }
    }
  }
  for (const setting of disputed) pairs.delete(setting);
  return pairs;
}

function pairsOnPage(whole: readonly Appearance[], signs: ReadonlySet<Setting>): [Setting, Setting][] {
  const page = whole.filter(({ setting, question }) => question.prompt !== "" || signs.has(setting));
  const open = page.flatMap((sign, index) =>
    signs.has(sign.setting) ? { sign: sign.setting, magnitudes: magnitudesFor(page, index, signs) } : []
  );
  // In a run of signs and numbers, the sign at either end has one neighbour, which settles the next.
  const taken = new Set<Setting>();
  for (const { magnitudes } of open) if (magnitudes.length === 1) taken.add(magnitudes[0]);
  for (const entry of [...open, ...open.toReversed()]) {
    if (entry.magnitudes.length < 2) continue;
    entry.magnitudes = entry.magnitudes.filter((magnitude) => !taken.has(magnitude));
    if (entry.magnitudes.length === 1) taken.add(entry.magnitudes[0]);
  }
  return open.flatMap(({ sign, magnitudes }) => magnitudes.length === 1 ? [[sign, magnitudes[0]]] : []);
}

/** The numbers that a sign could belong to. */
function magnitudesFor(page: readonly Appearance[], index: number, signs: ReadonlySet<Setting>): Setting[] {
  const { setting: sign, question } = page[index];
  const words = wordsOf(question.prompt), stem = words.filter((word) => !SIGN_WORDS.has(word));
  const fits = (other: Appearance | undefined): other is Appearance =>
    other !== undefined && other.setting.kind === "numeric" && !isSigned(other.setting) &&
    other.setting.store === sign.store && stem.every((word) => wordsOf(other.question.prompt).includes(word));
  const [before, after] = [page[index - 1], page[index + 1]];
  if (!keepsMenuOrder(page[index])) {
    const named = stem.length > 0 ? page.filter((other) => isNamedAlike(other, words) && fits(other)) : [];
    if (named.length === 1) return [named[0].setting];
    // An array of signs follows an array of magnitudes, and its first is not the last magnitude's.
    const startsArray = after && signs.has(after.setting) && touches(sign, after.setting);
    return fits(before) && touches(before.setting, sign) && !startsArray ? [before.setting] : [];
  }
  // A sign that names no number is not taken to lead one, unless their bytes touch or it has nothing else to follow.
  const mayLead = stem.length > 0 || words.includes("sign") ||
    after && (touches(sign, after.setting) || touches(after.setting, sign));
  const both = [before, mayLead ? after : undefined].filter(fits);
  const offsets = both.filter((other) =>
    words.includes("offset") && wordsOf(other.question.prompt).includes("offset")
  );
  const likely = offsets.length > 0 ? offsets : both;
  // Intel's "Prefix" follows its number.
  const follows = likely.length === 2 && (words.includes("prefix") || words.length === 0);
  return (follows ? [before] : likely).map(({ setting }) => setting);
}

function isNamedAlike({ question }: Appearance, signWords: readonly string[]): boolean {
  const own = wordsOf(question.prompt).filter((word) => word !== "magnitude");
  return own.join() === signWords.filter((word) => word !== "sign" && word !== "prefix").join();
}

function touches(first: Setting, second: Setting): boolean {
  return first.offset !== null && first.offset + first.size === second.offset;
}

function wordsOf(prompt: string): string[] {
  return prompt.toLowerCase().split(/[^a-z0-9\u00C0-\uFFFF]+/).filter(Boolean);
}
