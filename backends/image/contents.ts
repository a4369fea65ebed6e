// What a catalog needs from an image, as plain data that can be cached.
import type { StringTable } from "../catalog/model.ts";
import { FwshError, Status } from "../common/errors.ts";
import { count, oneLine } from "../common/text.ts";
import { type Bios, type BiosOptions, openBios } from "./bioses.ts";
import { diagnose } from "./diagnose.ts";
import { accessEntriesOf, type AccessEntry } from "./hii/access.ts";
import { isHumanLanguage, languageMatch, type Translations } from "./hii/languages.ts";
import { distinctModules, opcodesOf, sizeOfForms } from "./hii/modules.ts";
import type { Forms } from "./hii/pairing.ts";
import { type ImageNode, moduleOf, type StoreValues, titleOf } from "./node.ts";
import { valuesOf } from "./nvram/values.ts";

/** More problems than this are only counted; `fwsh image` lists them all. */
const MAX_NOTES = 5;

export interface ImageOptions extends BiosOptions {
  /** A tag such as `fr` or `zh-TW`; English if left out. */
  language?: string;
}

export interface FormsEntry {
  /** The title of its module. */
  module: string;
  isFramework: boolean;
  opcodes: Uint8Array;
  /** An index into `tables`; -1 if it has no strings. */
  table: number;
}

export interface ImageContents extends StoreValues {
  forms: FormsEntry[];
  tables: StringTable[];
  /** Absent unless it is an AMI BIOS with its setup data. */
  access?: AccessEntry[];
  notes: string[];
}

/** Throws if the file holds no forms, several BIOSes, or no strings in the language. */
export async function contentsOf(
  name: string,
  bytes: Uint8Array,
  options: ImageOptions,
): Promise<ImageContents> {
  const { language } = options;
  const bios = await openBios(name, bytes, options);
  const modules = distinctModules(bios.forms);
  if (modules.length === 0) throw diagnose(bios.root);
  const translations = [
    ...new Set(modules.flatMap(([, forms]) => forms.flatMap(({ strings }) => strings ?? []))),
  ];
  if (language !== undefined) checkLanguage(name, language, translations);
  return {
    forms: modules.flatMap(([module, all]) =>
      all.map((forms) => ({
        module: module.parent ? oneLine(titleOf(module)) : "",
        isFramework: forms.package.isFramework,
        opcodes: opcodesOf(forms),
        table: forms.strings ? translations.indexOf(forms.strings) : -1,
      }))
    ),
    // A missing string is null, as it is when it comes back from the cache.
    tables: translations.map((strings) => Array.from(strings.table(language), (text) => text ?? null)),
    ...valuesOf(bios.nodes),
    access: accessEntriesOf(bios.nodes),
    notes: [...problemNotes(bios), ...versionNotes(modules)],
  };
}

function checkLanguage(name: string, language: string, translations: readonly Translations[]): void {
  const tags = [...new Set(translations.flatMap(({ packages }) => packages.map((each) => each.language!)))];
  if (tags.length === 0 || tags.some((tag) => languageMatch(tag, language) > 0)) return;
  throw new FwshError(`${name} has no strings in the language ${oneLine(language)}`, {
    status: Status.NotFound,
    hint: `It has ${tags.filter(isHumanLanguage).join(", ")}.`,
  });
}

function problemNotes({ nodes }: Bios): string[] {
  const problems = new Set(
    nodes.filter(({ damage, unsupported }) => damage ?? unsupported).map((node) => {
      const problem = node.damage ?? node.unsupported;
      return oneLine(node.parent ? `${titleOf(moduleOf(node))}: ${problem}` : problem!);
    }),
  );
  const more = problems.size - MAX_NOTES;
  const notes = [...problems].slice(0, MAX_NOTES);
  if (more > 0) notes.push(`${count(more, "more problem")}; fwsh image lists them`);
  if (nodes.some(({ damage }) => damage)) notes.push("it is damaged, so settings may be missing");
  return notes;
}

/**
 * A chip with a BIOS for each processor family has two main menus, whose offsets disagree. A lesser module in two
 * versions, or a small copy of the main one for recovery, is usual.
 */
function versionNotes([[main, forms], ...others]: [ImageNode, Forms[]][]): string[] {
  const hasTwin = main.kind === "file" &&
    others.some(([{ guid }, theirs]) => guid === main.guid && 2 * sizeOfForms(theirs) > sizeOfForms(forms));
  return !hasTwin ? [] : [
    `it holds different versions of ${oneLine(titleOf(main))}, and all are listed; ` +
    "take out your machine's with fwsh image --extract, and use that as the catalog",
  ];
}
