import { firstBitOf } from "../common/field.ts";
import { accessOf } from "./access.ts";
import type { Catalog } from "./catalog.ts";
import { choicesText } from "./listing.ts";
import type { MenuLink, Setting } from "./model.ts";
import { looseKey } from "./values.ts";

/** What became of one setting between two BIOS versions. */
export type Difference =
  | { change: "moved" | "changed"; before: Setting; after: Setting; aspects: Aspect[] }
  | { change: "gone"; before: Setting }
  | { change: "new"; after: Setting }
  /** Several settings of its name could be it. */
  | { change: "ambiguous"; before: Setting; candidates: Setting[] };

export type Aspect = "address" | "options" | "default" | "access";

const placeKey = ({ store, offset, size, bits }: Setting) =>
  `${store?.name} ${offset} ${size} ${bits?.shift} ${bits?.width}`;
const menuKey = ({ path }: Setting | MenuLink) => looseKey(path.at(-1) ?? "");
const groupKey = (setting: Setting) => `${menuKey(setting)} ${setting.store?.name}`;

/** Ways to pair settings of one prompt, surest first. Each pairs only those that it makes unique on both sides. */
const PAIRINGS: readonly ((setting: Setting, ranks: Map<Setting, string>) => string)[] = [
  (setting) => looseKey(setting.path.join()),
  menuKey,
  // A menu that repeats a prompt in one variable as often as before is taken to keep their order there.
  (setting, ranks) => `${groupKey(setting)} ${ranks.get(setting)}`,
  (setting) => `${menuKey(setting)} ${placeKey(setting)}`,
  placeKey,
  () => "",
];

/** Pairs the named settings of two catalogs by prompt and menu, and lists those that differ. */
export function compareCatalogs(older: Catalog, newer: Catalog): Difference[] {
  const byPrompt = ({ settings }: Catalog) =>
    Map.groupBy(settings.filter(({ prompt }) => prompt !== ""), ({ prompt }) => looseKey(prompt) || prompt);
  const [olds, news] = [byPrompt(older), byPrompt(newer)];
  const differences: Difference[] = [];
  for (const prompt of new Set([...olds.keys(), ...news.keys()])) {
    const { pairs, befores, afters } = pair(olds.get(prompt) ?? [], news.get(prompt) ?? []);
    for (const [before, after] of pairs) {
      const aspects = aspectsOf(before, after);
      if (older.menuLinks && newer.menuLinks && accessText(before) !== accessText(after)) {
        aspects.push("access");
      }
      if (aspects.length > 0) {
        differences.push({ change: aspects[0] === "address" ? "moved" : "changed", before, after, aspects });
      }
    }
    for (const before of befores) {
      differences.push(
        afters.length > 0 ? { change: "ambiguous", before, candidates: afters } : { change: "gone", before },
      );
    }
    if (befores.length === 0) { for (const after of afters) differences.push({ change: "new", after }); }
  }
  return differences;
}

/** The access levels of a setting's questions. */
export function accessText({ questions }: Setting): string {
  return [...new Set(questions.map(accessOf))].sort().join(" and ");
}

/** The items that open menus and whose access level differs, paired by their own menu and their prompt. */
export function compareMenuLinks(older: Catalog, newer: Catalog): { before: MenuLink; after: MenuLink }[] {
  const [olds, news] = [older, newer].map(({ menuLinks = [] }) =>
    Map.groupBy(menuLinks, (link) => `${menuKey(link)} ${looseKey(link.prompt)}`)
  );
  return [...olds].filter(([key, { length }]) => news.get(key)?.length === length)
    .flatMap(([key, links]) => links.map((before, index) => ({ before, after: news.get(key)![index] })))
    .filter(({ before, after }) => accessOf(before) !== accessOf(after));
}

function pair(allBefore: Setting[], allAfter: Setting[]) {
  const pairs = new Map<Setting, Setting>();
  let [befores, afters] = [allBefore, allAfter];
  const ranks = new Map([...ranksOf(allBefore), ...ranksOf(allAfter)]);
  for (const keyOf of PAIRINGS) {
    if (befores.length === 0 || afters.length === 0) break;
    const [olds, news] = [befores, afters].map((side) =>
      Map.groupBy(side, (setting) => keyOf(setting, ranks))
    );
    for (const [key, [before, another]] of olds) {
      if (!another && news.get(key)?.length === 1) pairs.set(before, news.get(key)![0]);
    }
    const taken = new Set(pairs.values());
    befores = befores.filter((setting) => !pairs.has(setting));
    afters = afters.filter((setting) => !taken.has(setting));
  }
  return { pairs, befores, afters };
}

/** Such as `2/12`. By offset, since SlimIFR does not keep the order of the menus. */
function ranksOf(settings: Setting[]): [Setting, string][] {
  const position = (setting: Setting) => firstBitOf({ ...setting, offset: setting.offset ?? 0 });
  return [...Map.groupBy(settings, groupKey).values()].flatMap((group) =>
    group.sort((a, b) => position(a) - position(b))
      .map((setting, index): [Setting, string] => [setting, `${index}/${group.length}`])
  );
}

/** What one dump's format leaves out, such as a GUID or the defaults, is no difference. */
function aspectsOf(before: Setting, after: Setting): Aspect[] {
  const differ = <T>(a: T | null | undefined, b: T | null | undefined) => (a ?? b) !== (b ?? a);
  const choices = (setting: Setting) => choicesText(setting).toLowerCase().split(", ").sort().join();
  const isMoved = differ(before.store?.name, after.store?.name) ||
    differ(before.store?.guid, after.store?.guid) ||
    placeKey({ ...before, store: null }) !== placeKey({ ...after, store: null });
  return [
    ...isMoved ? ["address" as const] : [],
    ...choices(before) !== choices(after) ? ["options" as const] : [],
    ...differ(before.default, after.default) ? ["default" as const] : [],
  ];
}
