// Builds firmware from the layouts in the PI and UEFI specifications. UEFIExtract confirms the result in
// real_firmware_test.ts.
import { crc32, deflateRawSync, deflateSync } from "node:zlib";
import { concatBytes, unsignedBytes } from "../../backends/common/bytes.ts";
import { guidBytes } from "../../backends/common/guid.ts";
import { encodeLatin1, encodeUtf16 } from "../../backends/common/text.ts";

/** Joins bytes, arrays of bytes and ASCII text. */
export const bytes = (...parts) =>
  concatBytes(
    parts.flat(Infinity).map((part) =>
      typeof part === "number" ? Uint8Array.of(part) : typeof part === "string" ? encodeLatin1(part) : part
    ),
  );
export const [u16, u24, u32, u64] = [2, 3, 4, 8].map((size) => (value) => unsignedBytes(BigInt(value), size));
export const fill = (length, byte = 0) => new Uint8Array(length).fill(byte);
export const wide = (text) => encodeUtf16(text + "\0");
export const guid = guidBytes;
export const numbered = (number) => `${number.toString(16).padStart(8, "0")}-1111-2222-3333-444444444444`;
const padded = (data, alignment, byte) => bytes(data, fill(-data.length & alignment - 1, byte));

export const SETUP_GUID = "ec87d643-eba4-4bb5-a1e5-3f3e36b20da9";
export const FFS3 = "5473c07a-3dcb-4dca-bd6f-1e9689e7349a";
export const NVRAM_VOLUME = "fff12b8d-7696-4c8b-a985-2747075b4f50";
export const LZMA_GUID = "ee4e5898-3914-4259-9d6e-dc7bd79403cf";

export function section(type, body, { isLarge = false } = {}) {
  return isLarge
    ? bytes(u24(0xFFFFFF), type, u32(body.length + 8), body)
    : bytes(u24(body.length + 4), type, body);
}
export const sections = (...all) =>
  bytes(all.map((each, index) => index < all.length - 1 ? padded(each, 4, 0) : each));
export const guided = (id, data, { extra = [], attributes = 1 } = {}) =>
  section(0x02, bytes(guid(id), u16(24 + extra.length), u16(attributes), extra, data));
export const compressed = (type, original, data) => section(0x01, bytes(u32(original.length), type, data));

/** `sizeBytes` is 8 for an FFS3 large file, and 4 for Lenovo's. */
export function file(id, type, body, { sizeBytes = 0, state = 0xF8 } = {}) {
  const size = 24 + sizeBytes + body.length;
  const header = bytes(
    guid(id),
    0,
    0,
    type,
    sizeBytes ? 1 : 0,
    u24(sizeBytes ? 0 : size),
    0,
    u64(size).subarray(0, sizeBytes),
  );
  header[16] = -header.reduce((sum, byte) => sum + byte, 0);
  [header[17], header[23]] = [0xAA, state];
  return bytes(header, body);
}

export function volume(files, { fileSystem = "8c8ce578-8a3d-4f1c-9935-896185c32dd3" } = {}) {
  const body = bytes(files.map((each) => padded(each, 8, 0xFF)));
  const size = (0x48 + body.length + 0x140) & ~0xFF;
  const header = bytes(
    fill(16),
    guid(fileSystem),
    u64(size),
    "_FVH",
    u32(0x0800),
    u16(0x48),
    u32(0),
    0,
    2,
    u32(size >> 8),
    u32(0x100),
    u64(0),
  );
  header.set(u16(-new Uint16Array(header.buffer).reduce((sum, word) => sum + word, 0) & 0xFFFF), 0x32);
  return bytes(header, body, fill(size - 0x48 - body.length, 0xFF));
}

/** The headers of a PE image, which is all that fwsh looks at, then some data. */
export const program = (data, subsystem = 11) =>
  bytes("MZ", fill(0x3A), u32(0x40), "PE\0\0", u16(0x8664), fill(86), u16(subsystem), fill(0x62), data);
export const driver = (number, name, data, wrap = (inner) => inner, options = {}) =>
  file(
    numbered(number),
    0x07,
    wrap(sections(section(0x10, program(data)), section(0x15, wide(name)))),
    options,
  );

const op = (code, isScope, ...fields) => bytes(code, bytes(fields).length + 2 | (isScope ? 0x80 : 0), fields);
const END = op(0x29, false);

/** `questions` are [prompt, help, offset, ...option labels], all but the offset as string ids. */
export function formPackage(title, questions, { store = "Setup", size = 0x20, storeGuid = SETUP_GUID } = {}) {
  const body = bytes(
    op(0x0E, true, guid(numbered(0x100 + title)), u16(title), u16(0), 1, guid(numbered(0))),
    op(0x5C, false, u16(0), u16(0)),
    op(0x24, false, guid(storeGuid), u16(1), u16(size), store, 0),
    op(0x01, true, u16(1), u16(title)),
    questions.map(([prompt, help, offset, ...labels], index) => [
      op(0x05, true, u16(prompt), u16(help), u16(index + 1), u16(1), u16(offset), 0, 0x10, 0, 1, 0),
      labels.map((label, value) => op(0x09, false, u16(label), value === 1 ? 0x10 : 0, 0, value)),
      END,
    ]),
    END,
    END,
  );
  return bytes(u24(body.length + 4), 0x02, body);
}

/** Texts become ids 2 and up; bytes are taken as ready-made blocks. */
export function stringPackage(language, texts) {
  const headerSize = 47 + language.length;
  const blocks = bytes(
    ["Language", ...texts].map((text) => typeof text === "string" ? [0x14, wide(text)] : text),
    0,
  );
  return bytes(
    u24(headerSize + blocks.length),
    0x04,
    u32(headerSize),
    u32(headerSize),
    fill(32),
    u16(1),
    language,
    0,
    blocks,
  );
}

/** As a C compiler lays out EDK2's arrays: a length, then the packages. */
export const array = (...packages) => padded(bytes(u32(bytes(packages).length + 4), packages), 16, 0);
export const packageList = (...packages) =>
  bytes(guid(numbered(9)), u32(bytes(packages).length + 24), packages, u24(4), 0xDF);

export const ENGLISH = ["Advanced", "CFG Lock", "Locks MSR 0xE2.", "Disabled", "Enabled"];
export const FORMS = formPackage(2, [[3, 4, 0x10, 5, 6]]);
export const HII = packageList(FORMS, stringPackage("en-US", ENGLISH));
export const SETUP = driver(1, "Setup", HII);
export const BIOS = volume([driver(2, "Other", fill(100, 7)), SETUP]);

export function flash(bios) {
  const region = padded(bios, 0x1000, 0xFF);
  const descriptor = fill(0x1000, 0xFF);
  descriptor.set(bytes(u32(0x0FF0A55A), 3, 0, 4, 2, 6, 2, 0x10, 0x12, 0x20, 1, 0x21, 0), 0x10);
  descriptor.set(bytes(u32(0x24900045)), 0x30);
  descriptor.set(
    bytes(u32(0), u16(2), u16(1 + region.length / 0x1000), u16(1), u16(1), Array(13).fill(u32(0x7FFF))),
    0x40,
  );
  descriptor.set(u32(0xDF), 0xEFC);
  return bytes(descriptor, fill(0x1000, 0xFF), region);
}

export const capsule = (id, body, extra = []) =>
  bytes(guid(id), u32(28 + extra.length), u32(0), u32(28 + extra.length + body.length), extra, body);

export function fmpCapsule(image) {
  const signed = bytes(
    u64(1),
    u32(24 + 100),
    u16(0x200),
    u16(0x0EF1),
    fill(116, 0x30),
    "MSS1",
    u32(16),
    u64(0),
    image,
  );
  const payload = bytes(
    u32(3),
    guid(numbered(7)),
    u32(1),
    u32(signed.length),
    u32(0),
    u64(0),
    u64(0),
    signed,
  );
  return capsule(
    "6dcbd5ed-e82d-4c44-bda1-7194199ad92a",
    bytes(u32(1), u16(0), u16(1), u64(16), payload),
    u32(0),
  );
}

export function zip(entries, { flags = 0, method = 8 } = {}) {
  const [locals, directory] = [[], []];
  for (const [name, data] of Object.entries(entries)) {
    const packed = method === 8 ? deflateRawSync(data) : data;
    const common = bytes(
      u16(20),
      u16(flags),
      u16(method),
      u32(0),
      u32(crc32(data)),
      u32(packed.length),
      u32(data.length),
      u32(name.length),
    );
    directory.push(bytes("PK\x01\x02", u16(20), common, fill(10), u32(bytes(locals).length), name));
    locals.push(bytes("PK\x03\x04", common, name, packed));
  }
  const counts = [u16(directory.length), u16(directory.length)];
  return bytes(
    locals,
    directory,
    "PK\x05\x06",
    u32(0),
    counts,
    u32(bytes(directory).length),
    u32(bytes(locals).length),
    u16(0),
  );
}

const chunksOf = (data, size) =>
  Array.from(
    { length: Math.ceil(data.length / size) },
    (_, index) => data.subarray(index * size, (index + 1) * size),
  );

function guardBlock(data, offset, isSigned) {
  const script = bytes(u64(1), u32(0x51), u32(offset), u64(0xFF));
  return bytes(
    u16(2),
    u16(0),
    padded(bytes("DELL"), 16, 0),
    u32(+isSigned),
    u32(2),
    u32(script.length),
    u32(data.length),
    fill(12),
    script,
    data,
  );
}

export function pfat(image, keyBytes = 256) {
  const chunks = chunksOf(image, 0x100);
  const text = `AMI_BIOS_GUARD_FLASH_CONFIGURATIONSII00010000\r\n1 /P 2 ;FV_MAIN\r\n1 /B ${
    chunks.length - 2
  } ;FV_BB\r\n`;
  const signature = bytes(u32(keyBytes === 256 ? 1 : 2), u32(1), fill(2 * keyBytes + 4, 0x5C));
  return bytes(
    u32(17 + text.length),
    u32(0),
    "_AMIPFAT",
    0x63,
    text,
    chunks.map((each, index) => [guardBlock(each, index << 8, true), signature]),
  );
}

const pfsEntry = (id, data) =>
  bytes(id, u32(1), fill(20), u32(data.length), u32(16), u64(0), fill(16), data, fill(16, 0x77));
function pfs(...entries) {
  const payload = bytes(entries);
  return bytes(
    "PFS.HDR.",
    u32(1),
    u32(payload.length),
    payload,
    u32(payload.length),
    u32(~crc32(payload) >>> 0),
    "PFS.FTR.",
  );
}

/** A Windows program with a zlib section, whose BIOS is in BIOS Guard blocks that are out of order. */
export function dellUpdater(image) {
  const blocks = chunksOf(image, 0x100).map((each, index) =>
    pfsEntry(guid(numbered(5)), guardBlock(each, index << 8, false))
  );
  const names = bytes(u32(1), guid(numbered(4)), fill(12), u16(11), wide("System BIOS"));
  const nameList = Uint8Array.fromHex("E0717CE3A9BB25824B9F0DC8FD041960").reverse();
  const stream = deflateSync(
    pfs(pfsEntry(guid(numbered(4)), pfs(blocks.reverse())), pfsEntry(nameList, names)),
  );
  const framed = (tag) => {
    const frame = bytes(u32(stream.length), Uint8Array.fromHex(tag));
    return bytes(frame, frame.reduce((xor, byte) => xor ^ byte));
  };
  return program(bytes(framed("AAEEAA761BECBB20F1E651"), stream, framed("EEAAEE8F491BE8AE143790")), 2);
}

export const nvar = (flags, body, next = 0xFFFFFF) =>
  bytes("NVAR", u16(10 + bytes(body).length), u24(next), flags, body);
export const nvarStore = (...entries) => bytes(entries, fill(40, 0xFF), guid(SETUP_GUID));
export const nvarFile = (store, id = "cef5b9a3-476d-497f-9fdc-e98143e0422c") => file(id, 0x01, store);

export function vssRecord(name, data, { state = 0x3F, isAuthenticated = false, attributes = 7 } = {}) {
  const [counters, checksum] = [
    fill(isAuthenticated ? 28 : 0),
    attributes >>> 31 ? u32(crc32(bytes(data))) : [],
  ];
  return bytes(
    u16(0x55AA),
    state,
    0,
    u32(attributes),
    counters,
    u32(wide(name).length),
    u32(data.length),
    guid(SETUP_GUID),
    checksum,
    wide(name),
    data,
  );
}

export function vssStore(records, signature = bytes("$VSS")) {
  const body = bytes(
    records.map((each) => signature.length > 4 ? padded(each, 4, 0xFF) : each),
    fill(64, 0xFF),
  );
  return padded(
    bytes(signature, u32(signature.length + 12 + body.length), 0x5A, 0xFE, fill(6), body),
    4,
    0xFF,
  );
}

/** Runs a program as a filter. */
export async function filtered(data, program, ...args) {
  const child = new Deno.Command(program, { args, stdin: "piped", stdout: "piped" }).spawn();
  const [{ stdout }] = await Promise.all([child.output(), new Blob([data]).stream().pipeTo(child.stdin)]);
  return stdout;
}

/** xz's encoding, with the size in the header as firmware has it. */
export async function lzma(data, options = "preset=1") {
  const packed = await filtered(data, "xz", "--format=lzma", `--lzma1=${options}`);
  packed.set(u64(data.length), 5);
  return packed;
}

export async function x86Filtered(data) {
  const packed = await filtered(data, "xz", "--format=raw", "--x86", "--lzma2=preset=0");
  return await filtered(packed, "xz", "-d", "--format=raw", "--lzma2=preset=0");
}
