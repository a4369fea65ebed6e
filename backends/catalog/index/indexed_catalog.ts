import type { Variable } from "../../variables/store.ts";
import { Catalog } from "../catalog.ts";
import type { Limits, Precomputed, Question, Setting, SignPair, VarStore } from "../model.ts";
import * as layout from "./layout.ts";
import { type Codec, RecordReader } from "./records.ts";

/** A catalog that is read in place from what `indexOf` wrote. A setting is decoded when something first needs it. */
export class IndexedCatalog extends Catalog implements Precomputed {
  readonly #records: RecordReader;
  readonly #head: layout.Head;
  readonly #settings = new Map<number, Setting>();
  readonly #pairs = new Map<Setting, layout.SettingRecord["pair"]>();
  readonly #predecessors = new Map<Question, readonly string[]>();
  readonly #settingsByStore = new Map<VarStore, Setting[]>();

  /** Undefined unless the bytes are an index of that origin. Check their digest first: only the head is read here. */
  static from(bytes: Uint8Array, origin: string): IndexedCatalog | undefined {
    try {
      const records = new RecordReader(bytes), head = records.get(layout.HEAD_RECORD, layout.HEAD);
      return head.origin === origin ? new IndexedCatalog(records, head) : undefined;
    } catch {
      return undefined;
    }
  }

  private constructor(records: RecordReader, head: layout.Head) {
    super({ sources: head.sources, notes: head.notes, stores: head.stores });
    this.#records = records;
    this.#head = head;
    const optional = <Value>(number: number | undefined, codec: Codec<Value>) =>
      number === undefined ? undefined : records.get(number, codec);
    this.#defer("settings", () => Array.from({ length: head.settingCount }, (_, at) => this.#settingAt(at)));
    this.#defer("variables", () => optional(head.variables, layout.VARIABLES)?.slice());
    this.#defer("menuLinks", () => optional(head.menuLinks, layout.MENU_LINKS));
    this.#defer("texts", () => records.get(head.texts, layout.TEXTS));
  }

  get precomputed(): Precomputed {
    return this;
  }

  /** How many settings have been needed so far. */
  get decodedCount(): number {
    return this.#settings.size;
  }

  override get isEmpty(): boolean {
    return this.#head.settingCount === 0;
  }

  override settingsIn(varStore: VarStore): readonly Setting[] {
    return this.#settingsByStore.getOrInsertComputed(varStore, () => {
      const at = this.stores.indexOf(varStore);
      const places = at < 0 ? [] : this.#records.get(this.#head.settingsIn + at, layout.PLACES);
      return places.map((place) => this.#settingAt(place));
    });
  }

  limitsIn(varStore: VarStore): readonly Limits[] {
    const at = this.stores.indexOf(varStore);
    return at < 0 ? [] : this.#records.get(this.#head.limitsIn + at, layout.LIMITS);
  }

  settingsPrompted(key: string): Setting[] {
    const names = this.#records.get(this.#head.names + layout.nameSlotOf(key), layout.NAMES);
    const places = names.find(([name]) => name === key)?.[1];
    return [...new Set(places)].map((place) => this.#settingAt(place));
  }

  predecessorsOf(question: Question): readonly string[] {
    return this.#predecessors.get(question) ?? [];
  }

  pairOf(setting: Setting): SignPair | undefined {
    const pair = this.#pairs.get(setting);
    return pair && { ...pair, magnitude: this.#settingAt(pair.magnitude), sign: this.#settingAt(pair.sign) };
  }

  startingVariables(): Variable[] {
    return this.#records.get(this.#head.startingVariables, layout.VARIABLES).slice();
  }

  #settingAt(place: number): Setting {
    const known = this.#settings.get(place);
    if (known) return known;
    const record = this.#records.get(this.#head.settings + place, layout.SETTING);
    const { questions, inherited, predecessors } = record, own: Record<string, unknown> = record.own;
    layout.QUESTION_KEYS.forEach((key, bit) => {
      if (inherited & 1 << bit) own[key] = questions[0][key];
    });
    own.questions = questions;
    const setting = record.own as Setting;
    this.#settings.set(place, setting);
    if (record.pair) this.#pairs.set(setting, record.pair);
    questions.forEach((question, at) => this.#predecessors.set(question, predecessors[at]));
    return setting;
  }

  /** The member stays the object's own, so that spreading a catalog still copies it. */
  #defer<Key extends keyof Catalog>(key: Key, read: () => Catalog[Key]): void {
    let value: Catalog[Key] | undefined;
    Object.defineProperty(this, key, { enumerable: true, get: () => value ??= read() });
  }
}
