import type { StringTable } from "../../catalog/model.ts";
import type { Package } from "./packages.ts";
import { readFrameworkStrings, readUefiStrings } from "./strings.ts";

/** Tags such as `x-UEFI-AMI` hold keywords for programs, not text for people. */
export function isHumanLanguage(tag: string): boolean {
  return !/^(x-|uqi)/i.test(tag);
}

/** How well a package's tag serves a wanted one: 2 if it is the same, 1 if the language is, else 0. */
export function languageMatch(tag: string, wanted: string): number {
  const tags = tag.toLowerCase().split(";");
  const asked = wanted.toLowerCase().replaceAll("_", "-");
  if (tags.includes(asked)) return 2;
  return tags.some((each) => primaryOf(each) === primaryOf(asked) && isHumanLanguage(each)) ? 1 : 0;
}

/** `fr` for `fr-FR`, and for Framework's `fra`. */
function primaryOf(tag: string): string {
  const [primary] = tag.split("-");
  if (primary === "eng") return "en";
  return /^[a-z]{3}$/.test(primary) ? new Intl.Locale(primary).language : primary;
}

/** One set of strings in each of its languages. */
export class Translations {
  readonly packages: Package[] = [];
  #tables = new Map<string | undefined, StringTable>();

  /** The strings in a language. English, or else the first language, fills what a translation lacks. */
  table(language?: string): StringTable {
    return this.#tables.getOrInsertComputed(language, () => {
      const english = this.#best("en-US") ?? this.packages.find((each) => isHumanLanguage(each.language!)) ??
        this.packages[0];
      const chosen = language === undefined ? english : this.#best(language);
      if (language !== undefined && (!chosen || chosen === english)) return this.table();
      const own = (chosen!.isFramework ? readFrameworkStrings : readUefiStrings)(chosen!.bytes);
      if (language === undefined) return own;
      const fallback = this.table();
      return Array.from(
        { length: Math.max(own.length, fallback.length) },
        (_, id) => own[id] || fallback[id],
      );
    });
  }

  #best(wanted: string): Package | undefined {
    const at = (quality: number) =>
      this.packages.find((each) => languageMatch(each.language!, wanted) === quality);
    return at(2) ?? at(1);
  }
}
