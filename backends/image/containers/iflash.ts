// Insyde's iFlash update (`isflash.bin`): a program whose images each follow a tagged header. The layout is from
// platomav/BIOSUtilities.
import { decodeLatin1 } from "../../common/text.ts";
import { cutShort, type Finder, type Part, uint } from "../node.ts";

/** The signature, a tag of eight characters, the room after this header, and how much of it the image takes. */
const HEADER = 24;
/** Far larger than any flash chip. */
const MAX_ROOM = 0x1000_0000;

export const IFLASH_FINDER: Finder = { signature: "$_IFLASH", at: 0, read: imageAt };

function imageAt(area: Uint8Array, offset: number): Part | undefined {
  const tag = /^_(\w+?)_*$/.exec(decodeLatin1(area.subarray(offset + 8, offset + 16)))?.[1];
  const [room, size] = [uint(area, offset + 16, 4), uint(area, offset + 20, 4)];
  const bytes = area.subarray(offset, offset + HEADER + size);
  // The code that looks for an image has its tag too, with other tags or text after it.
  const isPlausible = size > 0 && size <= room && room < MAX_ROOM &&
    (offset + HEADER + room <= area.length || (tag === "BIOSIMG" && room - size < 0x1000));
  if (!tag || !isPlausible) return undefined;
  return {
    kind: "entry",
    type: "Insyde iFlash image",
    name: tag,
    offset,
    bytes,
    body: bytes.subarray(HEADER),
    holds: "anything",
    damage: cutShort(HEADER + size, bytes.length),
  };
}
