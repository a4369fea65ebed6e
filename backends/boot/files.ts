/** The content of a volume, by path from its root with `/` between folders. A folder's path ends in `/`. */
export type Files = ReadonlyMap<string, Uint8Array>;

/** Later files replace earlier ones of that name, whatever its case, as on FAT. */
export function merged(...layers: Files[]): Files {
  const entries = layers.flatMap((files) => [...files]);
  return new Map(new Map(entries.map((entry) => [entry[0].toUpperCase(), entry])).values());
}
