// The binary form of a device path (UEFI 2.10, 10.3).
import { concatBytes, unsignedBytes, viewOf } from "../../common/bytes.ts";
import { decodeUtf16, encodeUtf16 } from "../../common/text.ts";

/** One node of a device path. */
export interface PathNode {
  readonly type: number;
  readonly subtype: number;
  readonly body: Uint8Array;
}

const HEADER_BYTES = 4;
const END: PathNode = { type: 0x7F, subtype: 0xFF, body: new Uint8Array() };

/** The nodes before the first end node; undefined if there is none, or a length is wrong. */
export function splitNodes(path: Uint8Array): PathNode[] | undefined {
  const nodes: PathNode[] = [];
  for (let start = 0; start + HEADER_BYTES <= path.length;) {
    const [type, subtype] = path.subarray(start);
    const length = viewOf(path).getUint16(start + 2, true);
    if (type === END.type && subtype === END.subtype) return length === HEADER_BYTES ? nodes : undefined;
    if (length < HEADER_BYTES) return undefined;
    nodes.push({ type, subtype, body: path.subarray(start + HEADER_BYTES, start += length) });
  }
}

/** The bytes of a path, with its end node. */
export function joinNodes(nodes: readonly PathNode[]): Uint8Array {
  return concatBytes([...nodes, END].flatMap(({ type, subtype, body }) => [
    Uint8Array.of(type, subtype),
    unsignedBytes(BigInt(HEADER_BYTES + body.length), 2),
    body,
  ]));
}

export function fileNode(path: string): PathNode {
  return { type: 4, subtype: 4, body: encodeUtf16(`${path}\0`) };
}

/** The path in a file node; undefined for any other node. */
export function fileOf({ type, subtype, body }: PathNode): string | undefined {
  return type === 4 && subtype === 4 ? decodeUtf16(body).split("\0", 1)[0] : undefined;
}

export function isPartitionNode({ type, subtype }: PathNode): boolean {
  return type === 4 && subtype === 1;
}
