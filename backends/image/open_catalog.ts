import type { Catalog } from "../catalog/catalog.ts";
import { isBinary, readDumpFile, SAMPLE_BYTES } from "../catalog/dumps/file.ts";
import { catalogOf } from "../catalog/merge.ts";
import type { CatalogPart } from "../catalog/model.ts";
import { FwshError } from "../common/errors.ts";
import { baseNameOf, readHostFile } from "../host/files.ts";
import { sourceNameOf, splitPackagePath } from "./package_path.ts";

/** How to read a catalog. */
export interface CatalogOptions {
  /** The language of an image's strings, such as `en-US`. */
  language?: string;
  /** Told what long work is doing. */
  progress?: (message: string | undefined) => void;
  /** Asked which of a package's several BIOSes to open. It gives an index, or undefined for none. */
  choose?: (names: readonly string[]) => Promise<number | undefined>;
}

/** Opens dumps, Setup modules and BIOS images as one catalog. `demo` and `live` are not files. */
export async function openCatalog(paths: readonly string[], options: CatalogOptions = {}): Promise<Catalog> {
  if (paths.includes("demo")) {
    if (paths.every((path) => path === "demo")) return (await import("../catalog/demo.ts")).demoCatalog();
    throw new FwshError("The demo's offsets are invented, so it cannot join another catalog", {
      hint: "Leave out demo. For a file of that name, write ./demo.",
    });
  }
  const parts: CatalogPart[] = [];
  for (const path of new Set(paths)) {
    parts.push(
      ...path === "live" ? await (await images()).readLiveCatalog(options) : await readFile(path, options),
    );
  }
  return catalogOf(parts, paths.map(sourceNameOf));
}

/** An image that is in the cache and has not changed is not read again. */
async function readFile(path: string, options: CatalogOptions): Promise<CatalogPart[]> {
  const { file, member } = splitPackagePath(path);
  const wanted = { ...options, member };
  const known = isBinary(startOf(file)) ? await (await images()).readKnownImage(file, wanted) : undefined;
  return known ?? await readParts(file, readHostFile(file), wanted);
}

/** The first bytes of a plain file. Empty for a pipe, which can be read only once, and for any failure. */
function startOf(path: string): Uint8Array {
  const start = new Uint8Array(SAMPLE_BYTES);
  try {
    if (!Deno.statSync(path).isFile) return start.subarray(0, 0);
    using file = Deno.openSync(path);
    return start.subarray(0, file.readSync(start) ?? 0);
  } catch {
    return start.subarray(0, 0);
  }
}

function images(): Promise<typeof import("./read_catalog.ts")> {
  return import("./read_catalog.ts");
}

/** Reads one file's content, whatever its format. Throws if it holds no settings. */
export async function readParts(
  path: string,
  bytes: Uint8Array,
  options: CatalogOptions & { member?: string } = {},
): Promise<CatalogPart[]> {
  const name = baseNameOf(path);
  if (isBinary(bytes) || options.member) {
    return await (await images()).readImageCatalog(name, bytes, { ...options, path });
  }
  return [await readDumpFile(path, bytes)];
}
