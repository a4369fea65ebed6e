import { addressOf } from "../backends/catalog/values.ts";
import { openCatalog } from "../backends/image/open_catalog.ts";
import { fastest, milliseconds, type Row } from "./measure.ts";

const FACTOR = 1.5;

/** The row for one read by name from a catalog that was opened before, beside a read with no catalog. */
export async function knownCatalogRow(
  fwsh: string[],
  name: string,
  path: string,
  env: Record<string, string>,
): Promise<Row> {
  const catalog = await openCatalog([path]);
  const reference = catalog.settings.values().filter((setting) => addressOf(catalog, setting))
    .map((setting) => catalog.referenceTo(setting)).find((text) => /^\$\w+$/.test(text ?? ""));
  const row = {
    name: `${name}, opened before: one read by name of ${catalog.settings.length} settings`,
    target: `at most ${FACTOR}× a start with no catalog`,
  };
  if (!reference) return { ...row, peer: "it has no setting to read" };
  // The first round writes the index.
  const [known, bare] = fastest([
    { command: [...fwsh, "--catalog", path, reference], env },
    { command: [...fwsh, "SaSetup:0x05"], env },
  ], 21);
  return {
    ...row,
    ours: `${milliseconds(known)} (${(known / bare).toFixed(2)}×)`,
    peer: milliseconds(bare),
    holds: known <= FACTOR * bare,
  };
}
