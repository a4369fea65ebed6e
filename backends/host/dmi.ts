// What SMBIOS says of the running machine, under the names that Linux gives it in /sys/class/dmi/id.
import { readGuid } from "../common/guid.ts";
import { decodeLatin1 } from "../common/text.ts";
import { IS_WINDOWS } from "./files.ts";
import { getSmbiosTable } from "./windows_firmware.ts";

/** SMBIOS 3.7, 7.1 to 7.3: the structure's type, and the field's offset in it. */
const FIELDS = {
  bios_version: [0, 0x05],
  sys_vendor: [1, 0x04],
  product_name: [1, 0x05],
  product_uuid: [1, 0x08],
  board_name: [2, 0x05],
} as const;

export type DmiField = keyof typeof FIELDS;

/** Undefined if the firmware leaves it out, or it may not be read. `root` is the root of Linux's file system. */
export function readDmi(field: DmiField, root = "/"): string | undefined {
  try {
    const text = IS_WINDOWS
      ? smbiosField(getSmbiosTable() ?? new Uint8Array(), field)
      : Deno.readTextFileSync(`${root}sys/class/dmi/id/${field}`);
    return text?.trim() || undefined;
  } catch {
    return undefined;
  }
}

/** SMBIOS 3.7, 6.1: a structure is a type, a length and fields, then strings that two NULs end. */
function smbiosField(table: Uint8Array, field: DmiField): string | undefined {
  const [type, offset] = FIELDS[field], text = decodeLatin1(table);
  for (let at = 0; table[at + 1] >= 4;) {
    const length = table[at + 1], end = text.indexOf("\0\0", at + length);
    if (end < 0) return undefined;
    if (table[at] === type) {
      if (field === "product_uuid") return offset + 16 <= length ? uuidAt(table, at + offset) : undefined;
      return offset < length ? text.slice(at + length, end).split("\0")[table[at + offset] - 1] : undefined;
    }
    at = end + 2;
  }
}

/** All zeros or all ones means that the machine has none. */
function uuidAt(table: Uint8Array, offset: number): string | undefined {
  const uuid = readGuid(table, offset);
  return /^([0-]+|[f-]+)$/.test(uuid) ? undefined : uuid;
}
