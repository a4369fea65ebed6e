// The file that the UEFI Shell's `dmpstore -s` writes and `dmpstore -l` loads (ShellPkg, DmpStore.c).
// A record is: u32 name size, u32 data size, UTF-16 name with its NUL, GUID, u32 attributes, data, CRC-32.
import { concatBytes, hex, unsignedBytes, viewOf } from "../common/bytes.ts";
import { crc32 } from "../common/crc32.ts";
import { guidBytes, readGuid } from "../common/guid.ts";
import { decodeUtf16, encodeUtf16 } from "../common/text.ts";
import type { Change, Variable } from "./store.ts";
import { damaged } from "./stored_json.ts";

/** A record's bytes besides its name and data. */
const OVERHEAD = 32;

export function encodeDmpstore(variables: Iterable<Variable>): Uint8Array {
  const u32 = (value: number) => unsignedBytes(BigInt(value), 4);
  return concatBytes([...variables].flatMap(({ name, guid, attributes, data }) => {
    const wide = encodeUtf16(name + "\0");
    const body = concatBytes([
      u32(wide.length),
      u32(data.length),
      wide,
      guidBytes(guid),
      u32(attributes),
      data,
    ]);
    return [body, u32(crc32(body))];
  }));
}

/** The file whose loading reverses the changes. A record without data deletes what they created. */
export function encodeBackup(changes: readonly Change[]): Uint8Array {
  return encodeDmpstore(
    changes.flatMap(({ before, after }) => {
      // Firmware refuses to change a variable's attributes, so such a variable is deleted first.
      const deletion = after && after.attributes !== before?.attributes
        ? [{ ...after, data: new Uint8Array() }]
        : [];
      return before ? [...deletion, before] : deletion;
    }),
  );
}

/**
 * Every record in the file's order; one with empty data stands for a deletion.
 * Like the shell it takes all or nothing, and throws with the status `VolumeCorrupted`.
 */
export function decodeDmpstore(bytes: Uint8Array, file = "the dmpstore file"): Variable[] {
  const view = viewOf(bytes);
  const variables: Variable[] = [];
  for (let start = 0; start < bytes.length;) {
    const fault = (what: string) =>
      damaged(file, `record ${variables.length + 1}, at ${hex(start)}, ${what}`);
    if (start + OVERHEAD > bytes.length) throw fault("is cut off");
    const guidAt = start + 8 + view.getUint32(start, true);
    const crcAt = guidAt + 20 + view.getUint32(start + 4, true);
    if (crcAt + 4 > bytes.length) throw fault("is cut off");
    if (crc32(bytes.subarray(start, crcAt)) !== view.getUint32(crcAt, true)) throw fault("fails its CRC");
    variables.push({
      name: decodeUtf16(bytes.subarray(start + 8, guidAt)).split("\0", 1)[0],
      guid: readGuid(bytes, guidAt),
      attributes: view.getUint32(guidAt + 16, true),
      data: bytes.slice(guidAt + 20, crcAt),
    });
    start = crcAt + 4;
  }
  return variables;
}

/** Whether the bytes begin as such a file does. It has no signature, so this goes by the first name. */
export function looksLikeDmpstore(bytes: Uint8Array): boolean {
  if (bytes.length < 12) return false;
  const nameSize = viewOf(bytes).getUint32(0, true);
  return nameSize >= 4 && nameSize <= 2048 && nameSize % 2 === 0 && !bytes[6 + nameSize] &&
    !bytes[7 + nameSize] &&
    bytes[7] === 0 && (bytes[8] | bytes[9]) !== 0;
}
