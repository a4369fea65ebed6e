// With a warm cache this is all that loads, so the readers of images stay behind `import()`.
import { FormsBuilder } from "../catalog/ifr/builder.ts";
import { type AccessLevels, feedAll, UefiDecoder } from "../catalog/ifr/decode.ts";
import { settleDefaults } from "../catalog/ifr/form_defaults.ts";
import type { CatalogPart } from "../catalog/model.ts";
import { baseNameOf } from "../host/files.ts";
import { ImageCache } from "./cache.ts";
import { hashOf } from "./cache_folder.ts";
import type { FormsEntry, ImageContents, ImageOptions } from "./contents.ts";
import { heldVariables, settleStores } from "./held_values.ts";
import type { AccessEntry } from "./hii/access.ts";

/** Firmware also holds bare templates of a form set, which have no strings and need none. */
const MAX_TEMPLATE_BYTES = 128;

export interface ReadOptions extends ImageOptions {
  /** In place of the user's. */
  cacheDirectory?: string;
}

/** The settings and values in a BIOS image, a vendor's wrapper or one module. Throws if it holds no forms. */
export async function readImageCatalog(
  name: string,
  bytes: Uint8Array,
  options: ReadOptions = {},
): Promise<CatalogPart[]> {
  const cache = new ImageCache(options.cacheDirectory);
  const hash = await hashOf(bytes);
  let contents = await cache.contents(hash, options);
  if (!contents) {
    let wasAsked = false;
    const choose = (names: readonly string[]) => {
      wasAsked = true;
      return options.choose?.(names) ?? Promise.resolve(undefined);
    };
    contents = await (await import("./contents.ts")).contentsOf(name, bytes, { ...options, choose });
    // What was chosen by hand is asked again next time.
    if (!wasAsked) await cache.keepContents(hash, options, contents);
  }
  if (options.path) await cache.keepHash(options.path, hash);
  return await partsOf(name, contents);
}

/** The same for an image that was read before and has not changed, without opening it. Else undefined. */
export async function readKnownImage(
  path: string,
  options: ReadOptions = {},
): Promise<CatalogPart[] | undefined> {
  const cache = new ImageCache(options.cacheDirectory);
  const hash = await cache.hash(path);
  const contents = hash === undefined ? undefined : await cache.contents(hash, options);
  return contents && await partsOf(baseNameOf(path), contents);
}

/** The forms of the running machine, where its firmware exports them. */
export async function readLiveCatalog(options: ImageOptions = {}): Promise<CatalogPart[]> {
  const [{ readLiveDatabase }, { contentsOf }] = await Promise.all([
    import("./live.ts"),
    import("./contents.ts"),
  ]);
  const name = "this machine's form database";
  return await partsOf("live", await contentsOf(name, readLiveDatabase(), options));
}

export async function partsOf(name: string, contents: ImageContents): Promise<CatalogPart[]> {
  const parts = await decodeAll(contents);
  settleDefaults(parts, contents.defaults);
  const variables = heldVariables(contents);
  const notes = [...contents.notes, ...parts.flatMap((part) => part.notes), settleStores(parts, contents)];
  return [
    ...parts.map((part) => ({ ...part, notes: [] })),
    {
      stores: [],
      questions: [],
      notes: notes.map((note) => `${name}: ${note}`),
      variables,
      texts: contents.tables,
    },
  ];
}

/** All UEFI forms share one builder, so that a link can lead from one form set into another. */
async function decodeAll({ forms, tables, access }: ImageContents): Promise<CatalogPart[]> {
  const stringsOf = ({ table }: FormsEntry) => (id: number) => tables[table]?.[id] ?? undefined;
  const located = ({ module }: FormsEntry, notes: readonly string[]) =>
    notes.map((note) => module ? `${module}: ${note}` : note);
  const builder = new FormsBuilder();
  const levels = access && accessLevelsOf(access);
  const notes = forms.filter(({ isFramework }) => !isFramework)
    .flatMap((each) =>
      located(each, feedAll(new UefiDecoder(builder, levels), each.opcodes, 0x7F, stringsOf(each)))
    );
  const unnamed = forms.filter(({ table, opcodes }) => table < 0 && opcodes.length > MAX_TEMPLATE_BYTES);
  notes.push(
    ...new Set(
      unnamed.flatMap((each) =>
        located(each, ["the strings of its forms are missing, so their settings have no names"])
      ),
    ),
  );
  const parts: CatalogPart[] = [{ ...builder.finish(notes), menuLinks: access && builder.menuLinks }];
  for (const each of forms.filter(({ isFramework }) => isFramework)) {
    const { decodeFrameworkForms } = await import("../catalog/ifr/framework.ts");
    const part = decodeFrameworkForms(each.opcodes, stringsOf(each));
    parts.push({ ...part, notes: located(each, part.notes) });
  }
  return parts;
}

function accessLevelsOf(entries: readonly AccessEntry[]): AccessLevels | undefined {
  if (entries.length === 0) return undefined;
  const byPrompt = Map.groupBy(entries, ({ promptId }) => promptId);
  return (formSet, formId, questionId, promptId) =>
    byPrompt.get(promptId)?.find((entry) =>
      entry.formSet === formSet && entry.formId === formId && entry.questionId === questionId
    )?.access;
}
