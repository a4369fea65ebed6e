let madeTable: Uint32Array | undefined;

function entryFor(value: number): number {
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xEDB88320 ^ (value >>> 1) : value >>> 1;
  return value;
}

/** zlib's CRC-32. (`node:zlib` has one, but loading it costs more than most uses here take.) */
export function crc32(bytes: Uint8Array): number {
  const table = madeTable ??= Uint32Array.from({ length: 256 }, (_, value) => entryFor(value));
  let crc = 0xFFFFFFFF;
  for (let index = 0; index < bytes.length; index++) crc = table[(crc ^ bytes[index]) & 0xFF] ^ (crc >>> 8);
  return ~crc >>> 0;
}
