// AMI's Utility Configuration Program: the tagged modules that follow the code of an updater. The layout is from
// platomav/BIOSUtilities.
import { concatBytes } from "../../common/bytes.ts";
import { decodeLatin1 } from "../../common/text.ts";
import { cutShort, type Finder, type ImageNode, type Part, uint } from "../node.ts";
import { compressedBy } from "./packings.ts";

/** A tag, the size with this header, a checksum and six other bytes. */
const HEADER = 16;
/** The packed and the original size, as they start EFI's compression. */
const SIZES = 8;
/** A packed stream may lack this much of the padding at its end. */
const MAX_MISSING_PADDING = 16;

export const UCP_FINDERS: readonly Finder[] = ["@UAF", "@HPU"].map((signature) => ({
  signature,
  at: 0,
  read: ucpAt,
}));

function ucpAt(area: Uint8Array, offset: number): Part | undefined {
  const size = uint(area, offset + 4, 4);
  const bytes = area.subarray(offset, offset + size);
  const body = bytes.subarray(HEADER);
  // The updater's own code has the tags too.
  if (!tagAt(body, 0) || uint(body, 4, 4) > size - HEADER) return undefined;
  const damage = cutShort(size, bytes.length);
  return { kind: "wrapper", type: "AMI UCP", offset, bytes, body, holds: "ucp", damage };
}

/** Undefined unless a module starts here. */
function tagAt(body: Uint8Array, offset: number): string | undefined {
  const tag = decodeLatin1(body.subarray(offset, offset + 4));
  return /^@\w{3}$/.test(tag) && uint(body, offset + 4, 4) >= HEADER + SIZES ? tag : undefined;
}

export function* ucpModules({ body }: ImageNode): Generator<Part> {
  for (let offset = 0, name; (name = tagAt(body, offset));) {
    const size = uint(body, offset + 4, 4);
    const bytes = body.subarray(offset, offset + size);
    const module = { kind: "entry", type: "UCP module", name, offset, bytes, holds: "anything" } as const;
    const stream = bytes.subarray(HEADER);
    const [packedSize, originalSize] = [uint(stream, 0, 4), uint(stream, 4, 4)];
    const missing = Math.min(SIZES + packedSize - stream.length, MAX_MISSING_PADDING);
    const content = packedSize === originalSize
      ? { body: stream.subarray(SIZES, SIZES + originalSize) }
      : compressedBy("EFI", missing > 0 ? concatBytes([stream, new Uint8Array(missing)]) : stream);
    yield { ...module, ...content, damage: cutShort(size, bytes.length) };
    offset += size;
  }
}
