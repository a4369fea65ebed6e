// With an index in the cache this is all that loads, so every reader stays behind `import()`.
import type { Catalog } from "../catalog/catalog.ts";
import { IndexedCatalog } from "../catalog/index/indexed_catalog.ts";
import { INDEX_VERSION } from "../catalog/index/layout.ts";
import { VERSION } from "../common/version.ts";
import { cacheDirectory } from "../host/directories.ts";
import { pathIn } from "../host/files.ts";
import { CACHE_VERSION } from "./cache.ts";
import { CacheFolder, hashOf, identityOf } from "./cache_folder.ts";
import type { CatalogOptions } from "./open_catalog.ts";
import { sourceNameOf, splitPackagePath } from "./package_path.ts";

/** The oldest indexes past this many are removed. */
export const MAX_INDEXES = 16;
/** A catalog past either is read from its files each time. The largest real ones take a quarter of each. */
const MAX_SETTINGS = 50_000, MAX_INDEX_BYTES = 16 * 1024 * 1024;
/** A new file that is larger is not read twice more for its hash. It gets an index once its timestamps can be trusted. */
const MAX_HASHED_BYTES = 32 * 1024 * 1024;

/** As `openCatalog`, but it keeps an index of the catalog, and answers from that while the files stay the same. */
export async function openIndexed(
  paths: readonly string[],
  options: CatalogOptions = {},
  root = cacheDirectory(),
): Promise<Catalog> {
  const folder = root ? new CacheFolder(pathIn(root, "catalogs"), INDEX_VERSION, MAX_INDEXES) : undefined;
  const key = folder && await keyOf(paths, options);
  const index = key && await folder.read(key);
  const known = index && IndexedCatalog.from(index, key);
  if (known) return known;

  let wasAsked = false;
  const choose = options.choose && ((names: readonly string[]) => {
    wasAsked = true;
    return options.choose!(names);
  });
  const catalog = await (await import("./open_catalog.ts")).openCatalog(paths, { ...options, choose });
  // What was chosen by hand is asked again next time, and a file may have changed while it was read.
  if (key && !wasAsked && catalog.settings.length <= MAX_SETTINGS && key === await keyOf(paths, options)) {
    await keepIndex(folder, key, catalog);
  }
  return catalog;
}

async function keepIndex(folder: CacheFolder, key: string, catalog: Catalog): Promise<void> {
  // An index holds every variable, and a damaged file can declare gigabytes of them.
  if (catalog.stores.reduce((sum, { size }) => sum + (size ?? 0), 0) > MAX_INDEX_BYTES) return;
  const index = (await import("../catalog/index/write.ts")).indexOf(catalog, key);
  if (index.length <= MAX_INDEX_BYTES) await folder.write(key, index);
}

/** All that a catalog depends on. Undefined unless every path is a plain file. */
async function keyOf(paths: readonly string[], { language }: CatalogOptions): Promise<string | undefined> {
  const files: string[][] = [];
  for (const path of paths) {
    if (path === "demo" || path === "live") return undefined;
    const { file } = splitPackagePath(path);
    const state = identityOf(file) ?? await contentHashOf(file);
    if (!state) return undefined;
    // The same spelling twice is read once, and two spellings of one file are read twice.
    files.push([sourceNameOf(path), state, String(paths.indexOf(path))]);
  }
  return JSON.stringify([VERSION, CACHE_VERSION, language, files]);
}

async function contentHashOf(path: string): Promise<string | undefined> {
  try {
    const { isFile, size } = Deno.statSync(path);
    return isFile && size <= MAX_HASHED_BYTES ? await hashOf(Deno.readFileSync(path)) : undefined;
  } catch {
    return undefined;
  }
}
