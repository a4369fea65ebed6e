// The contents of `Boot####` and `BootOrder`, and of their counterparts for drivers (UEFI 2.10, 3.1.3).
import { concatBytes, unsignedBytes, viewOf } from "../../common/bytes.ts";
import { decodeUtf16, encodeUtf16 } from "../../common/text.ts";

/** One entry of the boot manager. */
export interface LoadOption {
  readonly flags: number;
  readonly label: string;
  readonly devicePath: Uint8Array;
  /** What the loader is given, mostly UTF-16 text. */
  readonly optionalData: Uint8Array;
}

/** Any category but 0 marks an application, such as the firmware's menu, that a normal boot passes over. */
export const OptionFlag = { Active: 0x01, Hidden: 0x08, Category: 0x1F00 } as const;

const HEADER_BYTES = 6;

/** Undefined if the parts do not fit the data. */
export function parseLoadOption(data: Uint8Array): LoadOption | undefined {
  const text = decodeUtf16(data.subarray(HEADER_BYTES));
  const length = text.indexOf("\0");
  if (length < 0) return undefined;
  const pathStart = HEADER_BYTES + 2 * (length + 1);
  const pathEnd = pathStart + viewOf(data).getUint16(4, true);
  if (pathEnd > data.length) return undefined;
  return {
    flags: viewOf(data).getUint32(0, true),
    label: text.slice(0, length),
    devicePath: data.subarray(pathStart, pathEnd),
    optionalData: data.subarray(pathEnd),
  };
}

export function encodeLoadOption({ flags, label, devicePath, optionalData }: LoadOption): Uint8Array {
  return concatBytes([
    unsignedBytes(BigInt(flags >>> 0), 4),
    unsignedBytes(BigInt(devicePath.length), 2),
    encodeUtf16(`${label}\0`),
    devicePath,
    optionalData,
  ]);
}

/** The optional data as text; undefined if it is binary. */
export function argumentsOf({ optionalData }: LoadOption): string | undefined {
  const text = decodeUtf16(optionalData).replace(/\0$/, "");
  return optionalData.length % 2 === 0 && /^[ -~\xA0-\u04FF]*$/.test(text) ? text : undefined;
}

export function encodeArguments(text: string): Uint8Array {
  return encodeUtf16(text && `${text}\0`);
}

/** The entries' numbers in an order, or the one in `BootNext`. An odd last byte is ignored. */
export function parseNumbers(data: Uint8Array = new Uint8Array()): number[] {
  return Array.from({ length: data.length >> 1 }, (_, index) => viewOf(data).getUint16(2 * index, true));
}

export function encodeNumbers(numbers: readonly number[]): Uint8Array {
  return Uint8Array.from(numbers.flatMap((number) => [number & 0xFF, number >> 8]));
}

/** `000A`, as the variable's name and efibootmgr spell an entry's number. */
export function numberText(number: number): string {
  return number.toString(16).toUpperCase().padStart(4, "0");
}
