import { count, printable } from "../common/text.ts";
import { Catalog } from "./catalog.ts";
import { alwaysHides } from "./ifr/menus.ts";
import { joinAmisce } from "./join_amisce.ts";
import type { CatalogPart, FormQuestion, Option, Range, Setting, VarStore } from "./model.ts";
import { withoutPlaceholders } from "./placeholders.ts";
import { isSigned, looseKey } from "./values.ts";

/** Makes one catalog of what readers found. Questions at one address become one setting. */
export function catalogOf(found: readonly CatalogPart[], sources: readonly string[] = []): Catalog {
  const parts = found.map(withoutPlaceholders);
  const notes = parts.flatMap((part) => part.notes);
  const storeFor = mergeStores(parts.flatMap((part) => part.stores), notes);
  const places: FormQuestion[][] = [];
  const byStore = new Map<VarStore, Map<number, FormQuestion[]>>();
  const partOf = new Map<FormQuestion, CatalogPart>();
  // An image gives its notes and values as a part without questions.
  const mayRepeat = parts.filter(({ questions }) => questions.length > 0).length > 1;
  for (const part of parts) {
    for (const question of part.questions) {
      if (mayRepeat) partOf.set(question, part);
      const { store, offset, size, bits } = question;
      if (!store?.name || offset === null) {
        places.push([question]);
        continue;
      }
      const byPlace = byStore.getOrInsertComputed(storeFor.get(store)!, () => new Map());
      // Small for the common case, since small integers are the fastest keys.
      const key = offset + 0x10000 * (size + (bits ? 0x20000 * (bits.shift + 8 * bits.width) : 0));
      const place = byPlace.get(key);
      if (place) place.push(question);
      else byPlace.set(key, places[places.push([question]) - 1]);
    }
  }
  const settings = places.map((questions) =>
    settingOf(
      questions.length > 1 && mayRepeat ? withoutRepeats(questions, partOf) : questions,
      storeFor,
    )
  );
  const variables = parts.flatMap((part) => part.variables ?? []);
  return new Catalog({
    settings: joinAmisce(settings, notes),
    stores: [...new Set(storeFor.values())],
    sources,
    notes,
    variables: variables.length > 0 ? variables : undefined,
    texts: parts.flatMap((part) => part.texts ?? []),
    menuLinks: parts.find((part) => part.menuLinks)?.menuLinks,
  });
}

/** Maps each declaration to the one store of its name and GUID. */
function mergeStores(declared: readonly VarStore[], notes: string[]): Map<VarStore, VarStore> {
  const storeFor = new Map<VarStore, VarStore>();
  const disputed: string[] = [];
  for (const [name, named] of Map.groupBy(declared, ({ name }) => name && printableName(name))) {
    const guids = new Set(named.flatMap(({ guid }) => guid ?? []));
    // A store without a GUID is the one of its name, if there is only one.
    const onlyGuid = guids.size === 1 ? [...guids][0] : null;
    for (const [guid, stores] of Map.groupBy(named, (varStore) => varStore.guid ?? onlyGuid)) {
      const sizes = [...new Set(stores.flatMap(({ size }) => size ?? []))].sort((a, b) => a - b);
      const attributes = stores.find((varStore) => varStore.attributes !== undefined)?.attributes;
      const merged = {
        name,
        guid,
        size: sizes.at(-1) ?? null,
        ...attributes !== undefined && { attributes },
        ...stores.some((varStore) => varStore.isMissingFromDump) && { isMissingFromDump: true },
      };
      if (sizes.length > 1) disputed.push(`${name} (${sizes.join(" and ")} bytes)`);
      for (const varStore of stores) storeFor.set(varStore, merged);
    }
  }
  if (disputed.length > 0) {
    notes.push(
      `the forms disagree on the size of ${count(disputed.length, "variable")}, and the largest is used; ` +
        `check that they are of one BIOS version: ${disputed.slice(0, 5).join(", ")}`,
    );
  }
  return storeFor;
}

/** No real name holds a control character, and an address has to be printable. */
function printableName(name: string): string {
  return printable(name.replace(/[\t\n]/g, " "));
}

function settingOf(all: FormQuestion[], storeFor: Map<VarStore, VarStore>): Setting {
  const questions = all.length === 1 ? all : all.toSorted((a, b) => meritOf(b) - meritOf(a));
  const best = questions[0];
  // Forms declare unnamed, unbounded questions just to test them in conditions; those widen nothing.
  const named = all.length === 1 || best.prompt === "" ? questions : questions.filter(({ prompt }) => prompt);
  const defaulted = questions.find((question) => question.default !== undefined || question.possibleDefaults);
  return {
    prompt: best.prompt,
    help: best.help,
    path: best.path,
    menu: best.menu,
    condition: best.condition,
    kind: best.kind,
    store: best.store && storeFor.get(best.store)!,
    offset: best.offset,
    size: best.size,
    bits: best.bits,
    options: all.length === 1 ? best.options : optionsOf(named),
    range: all.length === 1 ? best.range : widestRange(named),
    isSigned: named.find(({ range }) => range)?.isSigned,
    minLength: best.minLength,
    default: defaulted?.default,
    possibleDefaults: defaulted?.possibleDefaults,
    manufacturingDefault: best.manufacturingDefault,
    amisce: best.amisce,
    questions,
  };
}

/** Drops the questions that an earlier dump already gave, and those that a dump with menus gives better. */
function withoutRepeats(questions: FormQuestion[], partOf: Map<FormQuestion, CatalogPart>): FormQuestion[] {
  const firstOf = new Map<string, FormQuestion>();
  return questions.toSorted((a, b) => Number(!a.menu) - Number(!b.menu)).filter((question) => {
    const { prompt, path, menu } = question;
    const first = firstOf.getOrInsert(looseKey(prompt + (path.at(-1) ?? "")), question);
    return partOf.get(first) === partOf.get(question) || (menu && first.path.join() !== path.join());
  });
}

function meritOf({ prompt, menu, condition, options }: FormQuestion): number {
  return (prompt === "" ? 0 : 8) + (menu ? 4 : 0) + (alwaysHides(condition) ? 0 : 2) +
    (options.length > 0 ? 1 : 0);
}

/** A greyed twin may call every value Disabled, so it names only the values that no other question does. */
function optionsOf(questions: readonly FormQuestion[]): Option[] {
  const options = new Map<string, Option>();
  const isClear = ({ options }: FormQuestion) =>
    new Set(options.map(({ label }) => label)).size === options.length;
  const clear = questions.filter(isClear).flatMap((question) => question.options);
  const named = new Set(clear.map(({ value }) => value));
  const others = questions.flatMap((question) => question.options).filter(({ value }) => !named.has(value));
  for (const option of [...clear, ...others]) options.getOrInsert(`${option.value} ${option.label}`, option);
  return [...options.values()];
}

function widestRange(questions: readonly FormQuestion[]): Range | undefined {
  const ranges = questions.flatMap(({ range }) => range ?? []);
  if (
    ranges.length < 2 ||
    questions.some((question) =>
      isSigned(question) || question.range && question.range.min > question.range.max
    )
  ) return ranges[0];
  return ranges.reduce((a, b) => ({
    ...a,
    min: a.min < b.min ? a.min : b.min,
    max: a.max > b.max ? a.max : b.max,
  }));
}
