// The LZMA decoder of the 7-Zip SDK's specification, for systems without liblzma. It is our own because LZMA is
// most of the time spent on an image, and the portable libraries are several times slower.
import { viewOf } from "../common/bytes.ts";
import { damagedStream, MAX_EXPANDED_BYTES, overExpanding } from "./damage.ts";
import { fillNatively, fillNativelyAside } from "./liblzma.ts";

const FORMAT = "LZMA";
/** A byte of properties, a 32-bit dictionary size and a 64-bit original size. */
const HEADER_BYTES = 13;
const MAX_PROPERTIES = 9 * 5 * 5 - 1;
const FIRST_MATCH_STATE = 7;
const END_MARKER = -1;

// Where each group of probabilities starts in one array.
const IS_MATCH = 0;
const IS_REPEAT = IS_MATCH + 12 * 16;
const IS_REPEAT_0 = IS_REPEAT + 12;
const IS_REPEAT_1 = IS_REPEAT_0 + 12;
const IS_REPEAT_2 = IS_REPEAT_1 + 12;
const IS_LONG_REPEAT = IS_REPEAT_2 + 12;
const DISTANCE_SLOT = IS_LONG_REPEAT + 12 * 16;
const NEAR_DISTANCE = DISTANCE_SLOT + 4 * 64;
const DISTANCE_ALIGN = NEAR_DISTANCE + 128;
const MATCH_LENGTH = DISTANCE_ALIGN + 16;
const REPEAT_LENGTH = MATCH_LENGTH + 514;
const LITERAL = REPEAT_LENGTH + 514;

/** The original size that the header states: Infinity if it states none, undefined if it is no header. */
export function lzmaSize(bytes: Uint8Array): number | undefined {
  if (bytes.length < HEADER_BYTES + 5 || bytes[0] > MAX_PROPERTIES || bytes[HEADER_BYTES] !== 0) {
    return undefined;
  }
  const size = viewOf(bytes).getBigInt64(5, true);
  return size === -1n ? Infinity : size >= 0n && size < 1n << 40n ? Number(size) : undefined;
}

/** Expands a stream with its 13-byte header (`.lzma`). Throws if damaged. */
export function lzmaDecompress(
  bytes: Uint8Array,
  limit = MAX_EXPANDED_BYTES,
  mayUseLibrary = true,
): Uint8Array {
  const size = lzmaSize(bytes);
  if (size === undefined) throw damagedStream(FORMAT, "its header is invalid");
  if (size > limit && size !== Infinity) throw overExpanding(FORMAT, limit);
  // Without a size, untouched pages of the buffer cost nothing.
  const output = new Uint8Array(size === Infinity ? limit + 1 : size);
  const [header, data] = [bytes.subarray(0, HEADER_BYTES), bytes.subarray(HEADER_BYTES)];
  // The library also refuses some valid streams, and never says what is wrong, so a failure is decoded again here.
  if (mayUseLibrary && size !== Infinity && fillNatively(header, data, output)) return output;
  const decoder = new Decoder(bytes, output);
  while (!decoder.isDone) decoder.decodeSome();
  if (decoder.written > limit) throw overExpanding(FORMAT, limit);
  if (size !== Infinity && decoder.written < size) throw damagedStream(FORMAT, "it ends early");
  return decoder.output.subarray(0, decoder.written);
}

/** Expands a stream of a known size on another thread. Undefined if it could not: `lzmaDecompress` says why. */
export async function lzmaDecompressAside(bytes: Uint8Array, size: number): Promise<Uint8Array | undefined> {
  const output = new Uint8Array(size);
  const isFilled = await fillNativelyAside(
    bytes.subarray(0, HEADER_BYTES),
    bytes.subarray(HEADER_BYTES),
    output,
  );
  return isFilled ? output : undefined;
}

/** Flipping the top bit lets signed 32-bit integers, which are fast, compare as unsigned. */
const TOP_BIT = 1 << 31;

class Decoder {
  readonly output: Uint8Array;
  written = 0;
  isDone = false;
  #input: Uint8Array;
  #read = HEADER_BYTES + 5;
  #range = -1;
  #code: number;
  #probabilities: Uint16Array;
  #contextBits: number;
  #literalMask: number;
  #positionMask: number;
  #state = 0;
  /** The last four distances less one, newest first. */
  #distances = new Int32Array(4);

  constructor(input: Uint8Array, output: Uint8Array) {
    this.#input = input;
    this.output = output;
    this.#code = viewOf(input).getInt32(HEADER_BYTES + 1);
    const literalBits = Math.floor(input[0] / 9) % 5;
    this.#contextBits = input[0] % 9;
    this.#literalMask = (1 << literalBits) - 1;
    this.#positionMask = (1 << Math.floor(input[0] / 45)) - 1;
    this.#probabilities = new Uint16Array(LITERAL + (0x300 << this.#contextBits + literalBits)).fill(1024);
  }

  /** Short runs let the engine switch to optimised code early. */
  decodeSome(): void {
    for (let packets = 0; packets < 256 && this.written < this.output.length && !this.isDone; packets++) {
      const position = this.written & this.#positionMask;
      if (this.#bit(IS_MATCH + (this.#state << 4) + position) === 0) this.#literal();
      else if (this.#bit(IS_REPEAT + this.#state) === 0) this.#match(position);
      else this.#repeat(position);
    }
    if (this.#read > this.#input.length) throw damagedStream(FORMAT, "it ends early");
    if (this.written === this.output.length) this.isDone = true;
  }

  #literal(): void {
    const { output, written } = this;
    const state = this.#state;
    const previous = written > 0 ? output[written - 1] : 0;
    const context = ((written & this.#literalMask) << this.#contextBits) +
      (previous >> 8 - this.#contextBits);
    const base = LITERAL + 0x300 * context;
    output[written] = state < FIRST_MATCH_STATE
      ? this.#tree(base, 8)
      : this.#matchedTree(base, output[written - this.#distances[0] - 1]);
    this.written++;
    this.#state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }

  #match(position: number): void {
    const length = this.#length(MATCH_LENGTH, position);
    const distance = this.#distance(length);
    this.#state = this.#state < FIRST_MATCH_STATE ? 7 : 10;
    this.#promote(3, distance);
    if (distance === END_MARKER) this.isDone = true;
    else this.#copy(length + 2);
  }

  #repeat(position: number): void {
    const state = this.#state;
    if (this.#bit(IS_REPEAT_0 + state) === 1) {
      const rank = this.#bit(IS_REPEAT_1 + state) === 0 ? 1 : 2 + this.#bit(IS_REPEAT_2 + state);
      this.#promote(rank, this.#distances[rank]);
    } else if (this.#bit(IS_LONG_REPEAT + (state << 4) + position) === 0) {
      this.#state = state < FIRST_MATCH_STATE ? 9 : 11;
      return this.#copy(1);
    }
    this.#state = state < FIRST_MATCH_STATE ? 8 : 11;
    this.#copy(this.#length(REPEAT_LENGTH, position) + 2);
  }

  #promote(rank: number, distance: number): void {
    const distances = this.#distances;
    for (; rank > 0; rank--) distances[rank] = distances[rank - 1];
    distances[0] = distance;
  }

  #copy(length: number): void {
    const { output } = this;
    const distance = this.#distances[0];
    let to = this.written;
    if (distance < 0 || distance >= to) {
      throw damagedStream(
        FORMAT,
        this.#read > this.#input.length ? "it ends early" : "a match points before the start",
      );
    }
    let from = to - distance - 1;
    const end = this.written = Math.min(to + length, output.length);
    if (length > 32 && distance === 0) output.fill(output[from], to, end);
    else if (length > 32 && distance >= length) output.copyWithin(to, from, from + length);
    else while (to < end) output[to++] = output[from++];
  }

  /** A match's length less two. */
  #length(base: number, position: number): number {
    if (this.#bit(base) === 0) return this.#tree(base + 2 + (position << 3), 3);
    if (this.#bit(base + 1) === 0) return 8 + this.#tree(base + 130 + (position << 3), 3);
    return 16 + this.#tree(base + 258, 8);
  }

  #distance(length: number): number {
    const slot = this.#tree(DISTANCE_SLOT + (Math.min(length, 3) << 6), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const start = (2 | slot & 1) << bits;
    if (slot < 14) return start + this.#reversedTree(NEAR_DISTANCE + start - slot, bits);
    return start | this.#evenBits(bits - 4) << 4 | this.#reversedTree(DISTANCE_ALIGN, 4);
  }

  #tree(base: number, bits: number): number {
    let node = 1;
    for (let left = bits; left > 0; left--) node = node << 1 | this.#bit(base + node);
    return node - (1 << bits);
  }

  #reversedTree(base: number, bits: number): number {
    let value = 0;
    for (let index = 0, node = 1; index < bits; index++) {
      const bit = this.#bit(base + node);
      node = node << 1 | bit;
      value |= bit << index;
    }
    return value;
  }

  /** A literal after a match is predicted from the byte that would have continued it, until they differ. */
  #matchedTree(base: number, predicted: number): number {
    let node = 1;
    for (let agreeing = 0x100; node < 0x100;) {
      predicted <<= 1;
      const expected = predicted & agreeing;
      const bit = this.#bit(base + agreeing + expected + node);
      node = node << 1 | bit;
      agreeing &= expected ^ bit - 1;
    }
    return node;
  }

  /** Bits that are as likely 0 as 1. */
  #evenBits(bits: number): number {
    let value = 0;
    for (; bits > 0; bits--) {
      const half = this.#range >>> 1 | 0;
      const rest = this.#code - half | 0;
      const ifZero = rest >> 31;
      value = value << 1 | ifZero + 1;
      this.#advance(half, rest + (half & ifZero) | 0);
    }
    return value;
  }

  /** Masks stand in for branches here, since the processor cannot predict compressed bits. */
  #bit(index: number): number {
    const probability = this.#probabilities[index];
    const range = this.#range;
    const code = this.#code;
    const bound = Math.imul(range >>> 11, probability);
    const bit = +((code ^ TOP_BIT) >= (bound ^ TOP_BIT));
    const ifOne = 0 - bit | 0;
    this.#probabilities[index] = probability - (probability - (2017 & ~ifOne) >> 5);
    this.#advance(bound + (range - bound - bound & ifOne) | 0, code - (bound & ifOne) | 0);
    return bit;
  }

  #advance(range: number, code: number): void {
    if (range >>> 24 === 0) {
      range <<= 8;
      code = code << 8 | this.#input[this.#read++];
    }
    this.#range = range;
    this.#code = code;
  }
}
