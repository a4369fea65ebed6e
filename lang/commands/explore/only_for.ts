import type { Catalog } from "../../../backends/catalog/catalog.ts";
import { fingerprintOf } from "../../../backends/catalog/fingerprint.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { requireCatalog } from "./selection.ts";

export function onlyFor(shell: Shell, args: Arguments): void {
  if (args.all.length > 0) return refuseOtherCatalog(args, shell.catalog);
  requireCatalog(shell.catalog);
  const fingerprint = fingerprintOf(shell.catalog);
  shell.emit({ kind: "record", text: `onlyfor ${fingerprint}`, fingerprint });
}

/** Throws unless the catalog has one of the fingerprints. */
export function refuseOtherCatalog({ all }: Arguments, catalog: Catalog): void {
  const malformed = all.find((word) => !/^[\da-f]{8}$/i.test(word));
  if (malformed !== undefined) {
    throw new FwshError(`${oneLine(malformed)} is not a catalog's fingerprint`, {
      hint: "onlyfor without a word prints the open catalog's.",
    });
  }
  requireCatalog(catalog);
  if (all.length === 0 || all.some((word) => word.toLowerCase() === fingerprintOf(catalog))) return;
  throw new FwshError(
    `This script holds offsets for another BIOS than ${oneLine(catalog.sources.join(", "))}`,
    {
      status: Status.IncompatibleVersion,
      hint:
        'Open the catalog that it was made with. To port it, find the setting of each line marked "raw offset" ' +
        "in this BIOS, and only then remove this line.",
    },
  );
}
