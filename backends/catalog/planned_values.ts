import { type Advice, adviceOn, type Form, type Written } from "./advice.ts";
import type { Catalog } from "./catalog.ts";
import type { Setting } from "./model.ts";
import { isOrdinary, settingOfSource } from "./prerequisites.ts";
import { partnerOf } from "./signs.ts";
import type { ValueOf } from "./visibility.ts";

/** For a script that is not run: the values that it has written so far, over those that it is taken to start from. */
export class PlannedValues<Place> {
  readonly #catalog: Catalog;
  readonly #start: ValueOf;
  readonly #values = new Map<Setting, bigint | undefined>();
  readonly #writes: { written: Written; place: Place }[] = [];

  /** Without `start`, ordinary settings start at their defaults. */
  constructor(catalog: Catalog, start?: ValueOf) {
    this.#catalog = catalog;
    this.#start = start ?? ((setting) => isOrdinary(setting) ? setting.default : undefined);
  }

  /** `value` is undefined if it is known only at run time. */
  write(setting: Setting, value: bigint | undefined, form: Form | undefined, place: Place): void {
    this.#values.set(setting, value);
    if (value !== undefined) this.#writes.push({ written: { setting, value, form }, place });
  }

  /** The advice on each write, by the values at the script's end: the order of its lines does not count. */
  advice(): { advice: Advice; place: Place }[] {
    const said = new Set<string>(), seen = new Set<string>(), ids = new Map<Setting, number>();
    return this.#writes.flatMap(({ written, place }) => {
      const key = `${ids.getOrInsert(written.setting, ids.size)} ${written.value} ${written.form}`;
      if (seen.has(key)) return [];
      seen.add(key);
      const valueOf: ValueOf = (source) => {
        const setting = settingOfSource(this.#catalog, source) ?? source;
        if (setting === written.setting) return written.value;
        return this.#values.has(setting) ? this.#values.get(setting) : this.#start(setting);
      };
      return adviceOn(this.#catalog, written, valueOf).filter(({ kind, message }) => {
        const isSettled = kind === "sign-kept" &&
          this.#values.has(partnerOf(this.#catalog, written.setting)!);
        return !isSettled && !said.has(message) && said.add(message);
      }).map((advice) => ({ advice, place }));
    });
  }
}
