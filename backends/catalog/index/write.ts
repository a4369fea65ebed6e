import type { Catalog } from "../catalog.ts";
import { startingVariables } from "../defaults.ts";
import type { FormQuestion, Question, Setting } from "../model.ts";
import { predecessorsIn } from "../predecessors.ts";
import { appearancesByPrompt } from "../references.ts";
import { pairOf } from "../signs.ts";
import * as layout from "./layout.ts";
import { type Codec, RecordWriter } from "./records.ts";

/** The bytes from which `IndexedCatalog` gives the same catalog again. It must have been read from files. */
export function indexOf(catalog: Catalog, origin: string): Uint8Array {
  const records = new RecordWriter(), head = records.reserve();
  const add = <Value>(value: Value, codec: Codec<Value>) => records.put(records.reserve(), value, codec);
  /** Gives the number of the first. Codecs reserve records too, so a run takes its own beforehand. */
  const addRun = <Value>(values: readonly Value[], codec: Codec<Value>) =>
    values.map(() => records.reserve()).map((number, at) => records.put(number, values[at], codec))[0] ?? 0;

  const { sources, notes, stores, settings, variables, menuLinks } = catalog;
  const places = new Map<Setting, number>();
  for (const setting of settings) places.set(setting, places.size);
  const placeOf = (setting: Setting) => places.get(setting)!;

  const names = Array.from({ length: layout.NAME_RECORDS }, (): [string, number[]][] => []);
  for (const [key, appearances] of appearancesByPrompt(settings)) {
    names[layout.nameSlotOf(key)].push([key, appearances.map(({ setting }) => placeOf(setting))]);
  }
  const predecessors = predecessorsIn(catalog);
  const recordOf = (setting: Setting): layout.SettingRecord => {
    const pair = pairOf(catalog, setting), { inherited, own } = splitFields(setting);
    return {
      questions: setting.questions as FormQuestion[],
      inherited,
      own,
      predecessors: setting.questions.map((question) => predecessors.get(question) ?? []),
      pair: pair && { ...pair, magnitude: placeOf(pair.magnitude), sign: placeOf(pair.sign) },
    };
  };
  records.put(head, {
    origin,
    sources,
    notes,
    stores,
    settingCount: settings.length,
    settings: addRun(settings.map(recordOf), layout.SETTING),
    settingsIn: addRun(stores.map((varStore) => catalog.settingsIn(varStore).map(placeOf)), layout.PLACES),
    limitsIn: addRun(
      stores.map((varStore) => catalog.settingsIn(varStore).filter(({ options }) => options.length > 0)),
      layout.LIMITS,
    ),
    names: addRun(names, layout.NAMES),
    startingVariables: add(startingVariables(catalog), layout.VARIABLES),
    texts: add(catalog.texts, layout.TEXTS),
    variables: variables && add(variables, layout.VARIABLES),
    menuLinks: menuLinks && add(menuLinks, layout.MENU_LINKS),
  }, layout.HEAD);
  return records.finish();
}

/** Most of a setting is its first question's, which need not be written twice. */
function splitFields(setting: Setting): Pick<layout.SettingRecord, "inherited" | "own"> {
  const first: Question & Partial<FormQuestion> = setting.questions[0];
  const own: Record<string, unknown> = {};
  let inherited = 0;
  layout.QUESTION_KEYS.forEach((key, bit) => {
    const value = setting[key];
    if (value === undefined) return;
    if (value === first[key]) inherited |= 1 << bit;
    else own[key] = value;
  });
  return { inherited, own };
}
