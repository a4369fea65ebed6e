// Builds the packages whose makers' tools are not free: RAR from unrar's arcread.cpp, Inno Setup 5.5 from
// Shared.Struct.pas, and the vendors' formats from platomav/BIOSUtilities.
import { createHash } from "node:crypto";
import { crc32, deflateSync } from "node:zlib";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { efiCompress } from "../../backends/compression/tiano_compress.ts";
import { bytes, fill, program, u16, u32, u64 } from "./build.ts";

export function rar4(name, data, { flags = 0 } = {}) {
  const block = (type, flags, ...fields) => {
    const header = bytes(type, u16(flags), u16(7 + bytes(fields).length), fields);
    return bytes(u16(crc32(header) & 0xFFFF), header);
  };
  const sizes = [u32(data.length), u32(data.length)];
  return bytes(
    "Rar!\x1A\x07\0",
    block(0x73, 0, fill(6)),
    block(
      0x74,
      0x8000 | flags,
      sizes,
      2,
      u32(crc32(data)),
      u32(0),
      20,
      0x30,
      u16(name.length),
      u32(0x20),
      name,
    ),
    data,
    block(0x7B, 0x4000),
  );
}

export function rar5(name, data) {
  const number = (value) => value < 0x80 ? [value] : [value & 0x7F | 0x80, ...number(value >> 7)];
  const block = (...fields) => {
    const header = bytes(number(bytes(fields).length), fields);
    return bytes(u32(crc32(header)), header);
  };
  const size = number(data.length);
  return bytes(
    "Rar!\x1A\x07\x01\0",
    block(1, 0, 0),
    block(2, 2, size, 4, size, 0x20, u32(crc32(data)), 0, 0, name.length, name),
    data,
    block(5, 0, 0),
  );
}

/** The files share one zlib chunk. The script holds only their entries. */
export function innoSetup(files) {
  const contents = Object.values(files);
  const stream = deflateSync(bytes(contents));
  const text = (value) => [u32(2 * value.length), encodeUtf16(value)];
  const script = Object.keys(files).map((name, index) => [
    [text(""), text(`{app}\\${name}`), Array(8).fill(text(""))],
    [u16(0), 0, 5, fill(16), u32(index), fill(19)],
  ]);
  const locations = contents.map((data, index) => [
    [fill(12), u64(bytes(contents.slice(0, index)).length), u64(data.length), u64(stream.length)],
    [createHash("sha1").update(data).digest(), fill(16), u16(0x80)],
  ]);
  const checked = (data) => bytes(u32(crc32(data)), data);
  const block = (data) => [checked(bytes(u32(4 + data.length), 0)), checked(data)];
  const setup = bytes(
    "Inno Setup Setup Data (5.5.7) (u)".padEnd(64, "\0"),
    block(bytes(script)),
    block(bytes(locations)),
  );
  const loader = program([], 2).with(2, 0x50);
  const [chunk, dataAt] = [bytes("zlb\x1A", stream), loader.length + 44];
  const scriptAt = dataAt + chunk.length;
  const table = bytes(
    "rDlPtS\xCD\xE6\xD7\x7B\x0B\x2A",
    u32(1),
    u32(scriptAt + setup.length),
    fill(12),
    u32(scriptAt),
    u32(dataAt),
  );
  return bytes(loader, table, u32(crc32(table)), chunk, setup);
}

export function iflash(image) {
  const tagged = (tag, data) => ["$_IFLASH", tag, u32(data.length + 8), u32(data.length), data, fill(8)];
  return program(
    bytes(
      "$_IFLASH_BIOSIMG\0\0\0\0$_IFLASH_INI_IMG\0\0\0\0\0\0\0\0",
      tagged("_BIOSIMG", image),
      tagged("_INI_IMG", bytes("[UI]\r\n")),
    ),
    10,
  );
}

export const INSYDE_PASSWORD = "Y`t~i!L@i#t$U%h^s7A*l(f)E-d=y+S_n?i";

export function insydePacker(sevenZip, { isObfuscated }) {
  const archive = isObfuscated ? sevenZip.map((byte) => byte << 1 | byte >> 7) : sevenZip;
  return program(bytes(';!@Install@!UTF-8!\r\nRunProgram="H2OFFT-W.exe"\r\n;!@InstallEnd@!\r\n', archive), 2);
}

export function ucp(image) {
  const module = (tag, body) => {
    const whole = bytes(tag, u32(16 + body.length + body.length % 2), fill(8), body, fill(body.length % 2));
    whole.set(u16(-new Uint16Array(whole.buffer).reduce((sum, word) => sum + word, 0) & 0xFFFF), 8);
    return whole;
  };
  const command = bytes("/P /B /N".padEnd(0x400));
  const stored = bytes(u32(command.length), u32(command.length), command);
  return program(
    bytes(
      "@UAF\0\0\0\0@ROM\0\0\0\0\0\0\0\0",
      module("@UAF", bytes(module("@CMD", stored), module("@ROM", efiCompress(image)))),
    ),
    2,
  );
}
