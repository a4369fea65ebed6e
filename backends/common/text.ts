/** One character a byte. (`TextDecoder`'s "latin1" is Windows-1252, which differs in 0x80 to 0x9F.) */
export function decodeLatin1(bytes: Uint8Array): string {
  return fromCodeUnits(bytes);
}

/** UTF-16LE code units as they are, lone surrogates included. An odd last byte is dropped. */
export function decodeUtf16(bytes: Uint8Array): string {
  return fromCodeUnits(new Uint16Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 1));
}

function fromCodeUnits(units: Uint8Array | Uint16Array): string {
  let text = "";
  for (let start = 0; start < units.length; start += 8192) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(start, start + 8192));
  }
  return text;
}

/** The low byte of each code unit, as the UEFI Shell narrows text. */
export function encodeLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** UTF-16LE, without a byte order mark or a terminator. */
export function encodeUtf16(text: string): Uint8Array {
  const units = new Uint16Array(text.length);
  for (let index = 0; index < text.length; index++) units[index] = text.charCodeAt(index);
  return new Uint8Array(units.buffer);
}

/** Decodes as the UEFI Shell does: UTF-16LE after `FF FE`, else one character a byte. */
export function decodeShellText(bytes: Uint8Array): string {
  return bytes[0] === 0xFF && bytes[1] === 0xFE ? decodeUtf16(bytes.subarray(2)) : decodeLatin1(bytes);
}

/** Decodes UTF-8, UTF-16 of either order or Windows-1252, with or without a byte order mark. */
export function decodeText(bytes: Uint8Array): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const hasMark = bytes[0] === 0xEF && bytes[1] === 0xBB && bytes[2] === 0xBF;
    return new TextDecoder(hasMark ? "utf-8" : "windows-1252").decode(bytes);
  }
}

/** The byte order of text that is UTF-16, with or without a mark. */
export function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xFF && bytes[1] === 0xFE) return "utf-16le";
  if (bytes[0] === 0xFE && bytes[1] === 0xFF) return "utf-16be";
  // Without a mark, mostly-ASCII UTF-16 has zeros on one side of its byte pairs.
  const pairs = Math.min(bytes.length, 4096) >> 1;
  let evenZeros = 0, oddZeros = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair] === 0) evenZeros++;
    if (bytes[2 * pair + 1] === 0) oddZeros++;
  }
  if (oddZeros > pairs / 3 && evenZeros < oddZeros / 4) return "utf-16le";
  if (evenZeros > pairs / 3 && oddZeros < evenZeros / 4) return "utf-16be";
}

// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\x00-\x08\x0B-\x1F\x7F-\x9F\u2028-\u202E\u2066-\u2069]/g;

/** Spells out control and direction characters, so outside text cannot drive a terminal. Keeps tab and LF. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16).toUpperCase();
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

/** Outside text made fit for a remark or a table cell: printable, on one line, with single spaces. */
export function oneLine(text: string): string {
  return /[^ -~]|^ | $| {2}/.test(text) ? printable(text.replace(/\s+/g, " ").trim()) : text;
}

/** `1 variable`, `4 variables`. */
export function count(number: number, noun: string, plural = noun + "s"): string {
  return `${number} ${number === 1 ? noun : plural}`;
}

/** One UTF-16 code unit as JSON and JavaScript escape it. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
