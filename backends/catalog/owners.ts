import { GUID_PATTERN } from "../common/guid.ts";
import type { Catalog } from "./catalog.ts";
import type { Setting } from "./model.ts";
import { looseKey } from "./values.ts";

const ADDRESS = new RegExp(
  String.raw`^(?:"?([^\s:]+?|[^:]+(?="))"?(?:-(${GUID_PATTERN})|\(\d+\))?:|(?=0x))` +
    String.raw`(?:(0x[0-9a-f]+|\d+)(?:[(\[](0x[0-9a-f]+|\d+)[)\]])?(?:\.(\d+)(?:-(\d+))?)?(?:=\S*)?)?$`,
  "i",
);

/** The owners of `Var:0x10`, of a bare `0x10` in any variable, or of all `Var:`. Undefined for other text. */
export function settingsAt(catalog: Catalog, text: string): Setting[] | undefined {
  const [, name, guid, start, length = "1", firstBit, lastBit = firstBit] = ADDRESS.exec(text) ?? [];
  if (name === undefined && start === undefined) return undefined;
  const exact = name === undefined ? catalog.stores : catalog.storesNamed(name);
  const stores = exact.length > 0
    ? exact
    : catalog.stores.filter((varStore) => looseKey(varStore.name ?? "") === looseKey(name ?? ""));
  const chosen = stores.filter((varStore) => !guid || varStore.guid === guid.toLowerCase());
  if (start === undefined) {
    return stores.length > 0 ? chosen.flatMap((varStore) => catalog.settingsIn(varStore)) : undefined;
  }
  const [offset, size] = [Number(start), Number(length)];
  const owners = chosen.flatMap((varStore) => catalog.overlapping(varStore, offset, size));
  if (name === undefined) {
    return [
      ...owners,
      ...catalog.settings.filter((other) => !other.store && other.offset === offset),
    ];
  }
  return owners.filter((owner) => {
    if (firstBit === undefined || !owner.bits) return true;
    const lowest = 8 * (owner.offset! - offset) + owner.bits.shift;
    return lowest <= Number(lastBit) && Number(firstBit) < lowest + owner.bits.width;
  });
}
