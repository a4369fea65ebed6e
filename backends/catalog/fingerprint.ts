import { formatAddress } from "../common/address.ts";
import { crc32 } from "../common/crc32.ts";
import { encodeUtf16 } from "../common/text.ts";
import type { Catalog } from "./catalog.ts";
import { fieldOf, looseKey } from "./values.ts";

/** Eight hex digits that change when a variable changes its size, or a setting its place or its prompt. */
export function fingerprintOf({ stores, settings }: Catalog): string {
  const facts = [
    ...stores.flatMap(({ name, size }) => name ? `${name} ${size}` : []),
    ...settings.flatMap((setting) =>
      setting.store?.name && setting.offset !== null
        ? `${formatAddress({ name: setting.store.name, ...fieldOf(setting) })} ${looseKey(setting.prompt)}`
        : []
    ),
  ];
  return crc32(encodeUtf16(facts.sort().join("\n"))).toString(16).padStart(8, "0");
}
