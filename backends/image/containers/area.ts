import { type Finder, hasText, type Part, usedLength } from "../node.ts";
import { nvarStore } from "../nvram/nvar.ts";
import { STORE_FINDERS } from "../nvram/vss.ts";
import { SignatureSet } from "../signatures.ts";
import { biosGuardAt } from "./bios_guard.ts";
import { dellSectionAt, pfsAt } from "./dell_pfs.ts";
import { volumeAt } from "./volume.ts";

export const FIRMWARE_FINDERS: readonly Finder[] = [
  { signature: "_FVH", at: 0x28, read: volumeAt },
  { signature: "_AMIPFAT", at: 8, read: biosGuardAt },
  { signature: "\xEE\xAA\x76\x1B\xEC\xBB\x20\xF1\xE6\x51", at: 5, read: dellSectionAt },
  { signature: "PFS.HDR.", at: 0, read: pfsAt },
  ...STORE_FINDERS,
];
const FIRMWARE = new SignatureSet(FIRMWARE_FINDERS);

/** The volumes, wrappers and stores in bytes of no known layout, and what lies between. Empty if none. */
export function* partsOfArea(area: Uint8Array, finders = FIRMWARE): Generator<Part> {
  const store = hasText(area, 0, "NVAR") && nvarStore(area);
  if (store) return yield store;
  const used = usedLength(area);
  let covered = 0;
  for (let found = finders.next(area, 0, used); found;) {
    const offset = found.offset - found.entry.at;
    const part = offset >= covered ? found.entry.read(area, offset) : undefined;
    if (part) {
      yield* dataBetween(area, covered, offset);
      yield part;
      covered = offset + part.bytes.length;
    }
    found = finders.next(area, Math.max(covered, found.offset + 1), used);
  }
  if (covered > 0 && covered < used) yield* dataBetween(area, covered, area.length);
}

function* dataBetween(area: Uint8Array, start: number, end: number): Generator<Part> {
  const bytes = area.subarray(start, end);
  if (usedLength(bytes) > 0) yield { kind: "data", type: "data", offset: start, bytes, body: bytes };
}
