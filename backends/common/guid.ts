/** A GUID is kept everywhere as lower-case text: `8be4df61-93ca-11d2-aa0d-00e098032b8c`. */
export const GLOBAL_GUID = "8be4df61-93ca-11d2-aa0d-00e098032b8c";

/** For use inside a case-insensitive regular expression. */
export const GUID_PATTERN = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}";

const WHOLE_GUID = new RegExp(`^${GUID_PATTERN}$`, "i");

/** EFI stores the first three groups little-endian. */
const STORED_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];

/** An image holds thousands of GUIDs, and one buffer serves to read them all. */
const printed = new Uint8Array(16);

export function parseGuid(text: string): string | undefined {
  return WHOLE_GUID.test(text) ? text.toLowerCase() : undefined;
}

/** The caller has checked that 16 bytes follow `offset`. */
export function readGuid(bytes: Uint8Array, offset = 0): string {
  for (let index = 0; index < printed.length; index++) printed[index] = bytes[offset + STORED_ORDER[index]];
  const hex = printed.toHex();
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

export function guidBytes(guid: string): Uint8Array {
  const bytes = Uint8Array.fromHex(guid.replaceAll("-", ""));
  return Uint8Array.from(STORED_ORDER, (index) => bytes[index]);
}
