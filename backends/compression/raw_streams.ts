// 7-Zip's decoders can be reached only through an archive, so bare streams are given the least one that will do.
// The layout is from 7-Zip's DOC/7zFormat.txt.
import { concatBytes, unsignedBytes } from "../common/bytes.ts";
import { encodeLatin1, encodeUtf16 } from "../common/text.ts";
import type { Archive } from "./seven_zip.ts";
import { zlibCrc32 } from "./zlib.ts";

export const SEVEN_ZIP_SIGNATURE = "7z\xBC\xAF\x27\x1C";

const CODECS = { stored: [0], LZMA: [3, 1, 1], LZMA2: [0x21], deflate: [4, 1, 8], bzip2: [4, 2, 2] };
const Id = {
  End: 0x00,
  Header: 0x01,
  Streams: 0x04,
  Files: 0x05,
  PackInfo: 0x06,
  UnpackInfo: 0x07,
  Sizes: 0x09,
  Folders: 0x0B,
  UnpackSizes: 0x0C,
  Names: 0x11,
} as const;
const HAS_PROPERTIES = 0x20;

/** A compressed stream with no frame around it. */
export interface RawStream {
  readonly codec: keyof typeof CODECS;
  /** LZMA has five bytes of them, and LZMA2 one. */
  readonly properties?: Uint8Array;
  readonly data: Uint8Array;
  /** Expanded. */
  readonly size: number;
}

/** An archive whose files, named 0, 1 and on, are the expanded streams. */
export function archiveOfStreams(streams: readonly RawStream[]): Archive {
  const number = (value: number) => [0xFF, ...unsignedBytes(BigInt(value), 8)];
  const names = encodeUtf16(streams.map((_, index) => `${index}\0`).join(""));
  const folderOf = ({ codec, properties }: RawStream) => [
    1,
    CODECS[codec].length | (properties ? HAS_PROPERTIES : 0),
    ...CODECS[codec],
    ...properties ? [properties.length, ...properties] : [],
  ];
  const total = number(streams.length);
  const header = Uint8Array.from([
    [Id.Header, Id.Streams],
    [Id.PackInfo, 0, ...total, Id.Sizes, ...streams.flatMap(({ data }) => number(data.length)), Id.End],
    [Id.UnpackInfo, Id.Folders, ...total, 0, ...streams.flatMap(folderOf)],
    [Id.UnpackSizes, ...streams.flatMap(({ size }) => number(size)), Id.End, Id.End],
    [Id.Files, ...total, Id.Names, ...number(1 + names.length), 0, ...names, Id.End, Id.End],
  ].flat());
  const packed = streams.map(({ data }) => data);
  const crcOf = (bytes: Uint8Array) => unsignedBytes(BigInt(zlibCrc32(bytes)), 4);
  const start = concatBytes([
    unsignedBytes(BigInt(packed.reduce((sum, { length }) => sum + length, 0)), 8),
    unsignedBytes(BigInt(header.length), 8),
    crcOf(header),
  ]);
  const signature = encodeLatin1(`${SEVEN_ZIP_SIGNATURE}\0\x04`);
  return { format: "7z", bytes: concatBytes([signature, crcOf(start), start, ...packed, header]) };
}
