// With a warm cache this is all that loads, so the readers of images stay behind `import()`.
import { Catalog } from "../catalog/catalog.ts";
import { FormsBuilder } from "../catalog/ifr/builder.ts";
import { feedAll, UefiDecoder } from "../catalog/ifr/decode.ts";
import { settleDefaults } from "../catalog/ifr/form_defaults.ts";
import type { CatalogPart, VarStore } from "../catalog/model.ts";
import { count } from "../common/text.ts";
import { baseNameOf } from "../host/files.ts";
import { keyOf, type Variable } from "../variables/store.ts";
import { hashOf, ImageCache } from "./cache.ts";
import type { FormsEntry, ImageContents, ImageOptions } from "./contents.ts";

/** Firmware also holds bare templates of a form set, which have no strings and need none. */
const MAX_TEMPLATE_BYTES = 128;

export interface ReadOptions extends ImageOptions {
  /** The file that the bytes came from, so that `readKnownImage` finds them next time. */
  path?: string;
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
  let contents = await cache.contents(hash, options.language);
  if (!contents) {
    contents = (await import("./contents.ts")).contentsOf(name, bytes, options);
    await cache.keepContents(hash, options.language, contents);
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
  const contents = hash === undefined ? undefined : await cache.contents(hash, options.language);
  return contents && await partsOf(baseNameOf(path), contents);
}

/** The forms of the running machine, where its firmware exports them. */
export async function readLiveCatalog(options: ImageOptions = {}): Promise<CatalogPart[]> {
  const [{ readLiveDatabase }, { contentsOf }] = await Promise.all([
    import("./live.ts"),
    import("./contents.ts"),
  ]);
  const name = "this machine's form database";
  return await partsOf("live", contentsOf(name, readLiveDatabase(), options));
}

export async function partsOf(name: string, contents: ImageContents): Promise<CatalogPart[]> {
  const parts = await decodeAll(contents);
  settleDefaults(parts, contents.defaults);
  const stores = parts.flatMap((part) => part.stores);
  const variables = [
    ...new Map([...contents.defaults, ...contents.current].map((each) => [keyOf(each), each])).values(),
  ];
  const notes = [...contents.notes, ...parts.flatMap((part) => part.notes), ...valuesNote(contents, stores)];
  return [
    ...parts.map((part) => ({ ...part, notes: [] })),
    { stores: [], questions: [], notes: notes.map((note) => `${name}: ${note}`), variables },
  ];
}

/** All UEFI forms share one builder, so that a link can lead from one form set into another. */
async function decodeAll({ forms, tables }: ImageContents): Promise<CatalogPart[]> {
  const stringsOf = ({ table }: FormsEntry) => (id: number) => tables[table]?.[id] ?? undefined;
  const located = ({ module }: FormsEntry, notes: readonly string[]) =>
    notes.map((note) => module ? `${module}: ${note}` : note);
  const builder = new FormsBuilder();
  const notes = forms.filter(({ isFramework }) => !isFramework)
    .flatMap((each) => located(each, feedAll(new UefiDecoder(builder), each.opcodes, 0x7F, stringsOf(each))));
  const unnamed = forms.filter(({ table, opcodes }) => table < 0 && opcodes.length > MAX_TEMPLATE_BYTES);
  notes.push(
    ...new Set(
      unnamed.flatMap((each) =>
        located(each, ["the strings of its forms are missing, so their settings have no names"])
      ),
    ),
  );
  const parts = [builder.finish(notes)];
  for (const each of forms.filter(({ isFramework }) => isFramework)) {
    const { decodeFrameworkForms } = await import("../catalog/ifr/framework.ts");
    const part = decodeFrameworkForms(each.opcodes, stringsOf(each));
    parts.push({ ...part, notes: located(each, part.notes) });
  }
  return parts;
}

/** Says where a simulator's first values come from. */
function valuesNote({ current, defaults }: ImageContents, stores: readonly VarStore[]): string[] {
  const declared = new Catalog({ stores });
  const describedIn = (variables: readonly Variable[]) => variables.filter((each) => declared.storeOf(each));
  const [now, stored] = [describedIn(current), describedIn(defaults)];
  if (now.length > 0) {
    return [
      `values are current, as in its NVRAM, for ${
        count(now.length, "setup variable")
      }; any others are at their defaults`,
    ];
  }
  return [
    `values are ${
      stored.length > 0 ? "the defaults stored in it" : "the forms' defaults"
    }, not a machine's current ones`,
  ];
}
