// What a change means for a variable that others may have written since: which bits are its own.
import { hex } from "../common/bytes.ts";
import { isBootVariable } from "./rules.ts";
import { sameContent } from "./stage.ts";
import {
  type BitRange,
  type ByteRange,
  type Change,
  isAttribute,
  type Variable,
  type WrittenValue,
} from "./store.ts";

/** Whether both exist with one size and the same attributes, so that their bytes can be compared. */
export function sameShape(a: Variable | undefined, b: Variable | undefined): boolean {
  return !!a && !!b && a.attributes === b.attributes && a.data.length === b.data.length;
}

/**
 * The bits that a change within a variable owns: each written value in which something differs, and whole any
 * other byte that differs.
 */
export function ownedRanges({ id, before, after, values }: Change): Required<BitRange>[] {
  if (!before || !after || !sameShape(before, after)) return [];
  const differs = after.data.map((byte, offset) => byte ^ before.data[offset]);
  // A mix of two orders, two entries or two texts is neither.
  const isWhole = isBootVariable(id) && id.name !== "OsIndications" || isAttribute(id);
  const owned = new Uint8Array(differs.length).fill(isWhole && differs.some(Boolean) ? 0xFF : 0);
  for (let value = values; value; value = value.earlier) {
    const { offset, size, mask = new Uint8Array(size).fill(0xFF) } = value;
    if (!mask.some((bits, index) => bits & differs[offset + index])) continue;
    mask.forEach((bits, index) => owned[offset + index] |= bits);
  }
  const ranges: Required<BitRange>[] = [];
  for (let offset = 0, start = 0; offset <= owned.length; offset++) {
    if (differs[offset] & ~owned[offset]) owned[offset] = 0xFF;
    if (owned[offset]) continue;
    if (start < offset) {
      ranges.push({ offset: start, size: offset - start, mask: owned.slice(start, offset) });
    }
    start = offset + 1;
  }
  return ranges;
}

export function linkValues(ranges: readonly BitRange[]): WrittenValue | undefined {
  return ranges.reduce<WrittenValue | undefined>((earlier, range) => ({ ...range, earlier }), undefined);
}

export function reversed(change: Change): Change {
  return { ...change, before: change.after, after: change.before };
}

/** `current` with the change's own bits laid over it; the whole of `after` where shapes differ. */
export function laidOver(change: Change, current: Variable | undefined): Variable | undefined {
  const { before, after } = change;
  if (!after || !current || !sameShape(before, after) || !sameShape(current, after)) return after;
  const data = current.data.slice();
  for (const { offset, mask } of ownedRanges(change)) {
    mask.forEach((bits, index) => {
      data[offset + index] = data[offset + index] & ~bits | after.data[offset + index] & bits;
    });
  }
  return { ...current, data };
}

/** Whether `current` holds the change's own bits as they were, as they are to be, or as neither. */
export function progressOf(change: Change, current: Variable | undefined): "old" | "new" | "other" {
  if (sameContent(current, laidOver(change, current))) return "new";
  return sameContent(current, laidOver(reversed(change), current)) ? "old" : "other";
}

/** Whether `current` is the change's old or new content, or a file's write that stopped between the two. */
export function isBetween({ before, after }: Change, current: Variable | undefined): boolean {
  if (!current || !before || !after || !sameShape(before, after) || !sameShape(current, after)) {
    return sameContent(current, before) || sameContent(current, after);
  }
  return current.data.every((byte, offset) => byte === before.data[offset] || byte === after.data[offset]);
}

/** How someone else's write collides with the bytes of the change, in words; undefined if it does not. */
export function conflictOf(change: Change, current: Variable | undefined): string | undefined {
  const { before, after } = change;
  if (sameContent(current, before) || sameContent(current, after)) return undefined;
  if (!current) return "has been deleted";
  if (!before) return "has been created";
  if (isAttribute(change.id)) return "has changed";
  if (current.data.length !== before.data.length) {
    return `has gone from ${before.data.length} to ${current.data.length} bytes`;
  }
  if (current.attributes !== before.attributes) return "has other attributes";
  const holds = ({ data }: Variable, { offset, size }: ByteRange) =>
    data.subarray(offset, offset + size).every((byte, index) => byte === current.data[offset + index]);
  if (!after || !sameShape(before, after)) return "has changed";
  const moved = ownedRanges(change).find((range) => !holds(before, range) && !holds(after, range));
  return moved && `has changed at ${hex(moved.offset)}`;
}
