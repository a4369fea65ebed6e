// The one codec of a value in a variable's bytes, whole or as a bit field.
import { readUnsigned, unsignedBytes } from "./bytes.ts";

/** Where one value lies in a variable. */
export interface Field {
  readonly offset: number;
  /** In bytes, 1 to 8. */
  readonly size: number;
  /** Some bits of the little-endian value, not all. */
  readonly bits?: { readonly shift: number; readonly width: number };
}

type Extent = Pick<Field, "size" | "bits">;

/** How many bits a value has. */
export function widthOf({ size, bits }: Extent): number {
  return bits?.width ?? 8 * size;
}

export function largestIn(field: Extent): bigint {
  return (1n << BigInt(widthOf(field))) - 1n;
}

/** Counted from the variable's first bit. */
export function firstBitOf({ offset, bits }: Field): number {
  return 8 * offset + (bits?.shift ?? 0);
}

export function overlaps(a: Field, b: Field): boolean {
  return firstBitOf(a) < firstBitOf(b) + widthOf(b) && firstBitOf(b) < firstBitOf(a) + widthOf(a);
}

/** Whether two fields are the same bits, however many bytes each is spelled with. */
export function sameBits(a: Field, b: Field): boolean {
  return firstBitOf(a) === firstBitOf(b) && widthOf(a) === widthOf(b);
}

export function liesWithin({ offset, size }: Field, length: number): boolean {
  return offset + size <= length;
}

/** The caller has checked the bounds. */
export function readField(data: Uint8Array, { offset, size, bits }: Field): bigint {
  const whole = readUnsigned(data, offset, size);
  return bits ? BigInt.asUintN(bits.width, whole >> BigInt(bits.shift)) : whole;
}

/** Stores the low bits of a value in place. A bit field's neighbours are kept. */
export function putField(data: Uint8Array, field: Field, value: bigint): void {
  const { offset, size, bits } = field;
  const flipped = bits && (readField(data, field) ^ BigInt.asUintN(bits.width, value)) << BigInt(bits.shift);
  const whole = flipped === undefined ? value : readUnsigned(data, offset, size) ^ flipped;
  data.set(unsignedBytes(whole, size), offset);
}

/** A copy of the data with one value replaced. */
export function withField(data: Uint8Array, field: Field, value: bigint): Uint8Array {
  const copy = data.slice();
  putField(copy, field, value);
  return copy;
}
