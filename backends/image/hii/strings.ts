// String packages: UEFI 2.10, 33.3.6, and their forerunner in Intel's Framework HII 0.92.
import type { StringTable } from "../../catalog/model.ts";
import { decodeLatin1, decodeUtf16 } from "../../common/text.ts";
import { uint } from "../node.ts";

/** Ids are 16 bits. */
const MAX_ID = 0xFFFF;
const Block = {
  FirstString: 0x10,
  LastString: 0x17,
  Duplicate: 0x20,
  Skip2: 0x21,
  Skip1: 0x22,
  Extended: 0x30,
};
/** The low bits of a string block's type. */
const Has = { Font: 1, Count: 2, Ucs2: 4 };

/** Whether a package's strings may begin with this byte. */
export function isBlockType(type: number): boolean {
  return (type >= Block.FirstString && type <= Block.LastString) ||
    (type >= Block.Duplicate && type <= Block.Skip1) ||
    (type >= Block.Extended && type <= Block.Extended + 2);
}

/** The strings of a UEFI package, up to any damage. */
export function readUefiStrings(bytes: Uint8Array): StringTable {
  const wide = wideText(bytes);
  const strings: StringTable = [undefined];
  for (let at = uint(bytes, 8, 4); at < bytes.length && strings.length <= MAX_ID;) {
    const type = bytes[at++];
    if (type >= Block.FirstString && type <= Block.LastString) {
      if (type & Has.Font) at++;
      let left = type & Has.Count ? uint(bytes, (at += 2) - 2, 2) : 1;
      for (; left > 0 && at < bytes.length; left--) {
        // No firmware uses more of SCSU than its Latin-1 window.
        const text = type & Has.Ucs2 ? wide(at) : narrowText(bytes, at);
        at += (text.length + 1) * (type & Has.Ucs2 ? 2 : 1);
        strings.push(visible(text));
      }
    } else if (type === Block.Duplicate) {
      strings.push(strings[uint(bytes, (at += 2) - 2, 2)]);
    } else if (type === Block.Skip1 || type === Block.Skip2) {
      const size = type === Block.Skip1 ? 1 : 2;
      for (let left = uint(bytes, (at += size) - size, size); left > 0; left--) strings.push(undefined);
    } else if (type >= Block.Extended && type <= Block.Extended + 2) {
      // Its length counts the two type bytes and itself.
      at += Math.max(uint(bytes, at + 1, 1 << type - Block.Extended), 3) - 1;
    } else {
      break;
    }
  }
  return strings;
}

/** The strings of a Framework package, which lists an offset for each. */
export function readFrameworkStrings(bytes: Uint8Array): StringTable {
  const wide = wideText(bytes);
  const strings: StringTable = [];
  // Offsets may repeat, so a damaged list could otherwise make far more text than the package has.
  for (let id = 0, room = 2 * bytes.length; id < uint(bytes, 14, 4) && id <= MAX_ID && room > 0; id++) {
    const text = wide(uint(bytes, 22 + 4 * id, 4));
    room -= text.length;
    strings.push(visible(text));
  }
  return strings;
}

export function narrowText(bytes: Uint8Array, at: number): string {
  const end = bytes.indexOf(0, at);
  return decodeLatin1(bytes.subarray(at, end < 0 ? bytes.length : end));
}

/** Decoding a package once at each alignment is much faster than decoding each string. */
function wideText(bytes: Uint8Array): (at: number) => string {
  const decoded: string[] = [];
  return (at) => {
    const text = decoded[at % 2] ??= decodeUtf16(bytes.subarray(at % 2));
    const end = text.indexOf("\0", at >> 1);
    return text.slice(at >> 1, end < 0 ? text.length : end);
  };
}

/** Drops the marks for narrow, wide and non-breaking text, and UEFI's codes for colour and font. */
function visible(text: string): string {
  return text.replace(/[\uFFF0-\uFFF2\uF620-\uF8FF]/g, "");
}
