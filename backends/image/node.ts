import type { Variable } from "../variables/store.ts";

/** What a part of an image is. A `file` is a firmware file (a module); an `entry` is a file in a wrapper. */
export type NodeKind =
  | "image"
  | "wrapper"
  | "entry"
  | "region"
  | "volume"
  | "file"
  | "section"
  | "store"
  | "data";

/** How to read a body: as a whole file of any kind, by searching it for signatures, or by one layout. */
export type Layout =
  | "anything"
  | "area"
  | "files"
  | "sections"
  | "zip"
  | "flash"
  | "fmp"
  | "pfs"
  | "ucp"
  | "disk";

/** How a compressed or scattered body is put together. */
export interface Packing {
  /** What it says that it expands to; absent if it does not say. */
  readonly size?: number;
  /** Throws a `FwshError` if it is damaged or passes `limit` bytes. */
  expand(limit: number): Uint8Array;
  /** The same on another thread, where the size is known. Undefined if `expand` must do it after all. */
  expandAside?(): Promise<Uint8Array | undefined>;
}

/** What a variable store holds. */
export interface StoreValues {
  /** What the machine last stored. */
  readonly current: readonly Variable[];
  /** What "Load defaults" restores. */
  readonly defaults: readonly Variable[];
}

/** One part of an image, as the reader of its parent finds it. */
export interface Part {
  readonly kind: NodeKind;
  /** Its format, such as `FFS2 volume` or `DXE driver`. */
  type: string;
  name?: string;
  readonly guid?: string;
  /** From the start of its parent's body. */
  readonly offset: number;
  /** As stored, with its header. */
  readonly bytes: Uint8Array;
  /** Without its header; expanded once `packing` has run. */
  body: Uint8Array;
  readonly packing?: Packing;
  /** Absent if the body has no parts. */
  readonly holds?: Layout;
  /** In place of `holds`: takes out the files of an archive, at most `limit` bytes of them. */
  readonly open?: (limit: number, part: Part) => Promise<Part[]>;
  /** Its parts are files that someone packed, and need not belong together. */
  readonly isArchive?: boolean;
  readonly values?: StoreValues;
  /** What is wrong with it. Whatever could still be read is among its children. */
  damage?: string;
  /** Its damage is that it expands too far. */
  isPastLimit?: boolean;
  /** Why it is not opened, though it may be sound. */
  unsupported?: string;
}

/** A part in its place in the tree. */
export interface ImageNode extends Part {
  /** Its position in a walk of the whole tree, from 0. */
  id: number;
  readonly parent: ImageNode | undefined;
  readonly children: ImageNode[];
}

/** A node and everything in it, in the order of the image. */
export function descendants(node: ImageNode, into: ImageNode[] = []): ImageNode[] {
  into.push(node);
  for (const child of node.children) descendants(child, into);
  return into;
}

/** The node that a person would name for this one: a section's firmware file, else the node itself. */
export function moduleOf(node: ImageNode): ImageNode {
  const isFragment = node.kind === "section" || node.kind === "data";
  return isFragment && node.parent ? moduleOf(node.parent) : node;
}

/** The way to a part through the files around it, as in `setup.exe/BIOS/bios.rom`. Empty outside any file. */
export function pathOf({ kind, name, parent }: ImageNode): string {
  const outer = parent ? pathOf(parent) : "";
  return kind === "entry" && name ? (outer && `${outer}/`) + name : outer;
}

export function titleOf(node: ImageNode): string {
  return node.name ?? node.guid ?? node.type;
}

/** A little-endian number of up to six bytes. Bytes past the end count as 0, so sizes read there never fit. */
export function uint(bytes: Uint8Array, offset: number, size: number): number {
  let value = 0;
  for (let index = offset + size - 1; index >= offset; index--) value = value * 256 + (bytes[index] ?? 0);
  return value;
}

/** Whether the bytes at `offset` are those of `text`, one character a byte. */
export function hasText(bytes: Uint8Array, offset: number, text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    if (bytes[offset + index] !== text.charCodeAt(index)) return false;
  }
  return true;
}

export function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** The length without the erased or zeroed bytes at the end. */
export function usedLength(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = bytes.length;
  for (; end >= 4; end -= 4) {
    const word = view.getInt32(end - 4, true);
    if (word !== 0 && word !== -1) break;
  }
  while (end > 0 && (bytes[end - 1] === 0x00 || bytes[end - 1] === 0xFF)) end--;
  return end;
}

/** The message for a part that says it has `size` bytes, if fewer are there. */
export function cutShort(size: number, available: number): string | undefined {
  return size > available ? `it is cut short: ${available} of ${size} bytes are there` : undefined;
}

/** Something that is known by a signature, wherever it lies. */
export interface Finder {
  readonly signature: string;
  /** How far into the thing its signature lies. */
  readonly at: number;
  /** Undefined if the signature was a coincidence. */
  read(area: Uint8Array, offset: number): Part | undefined;
}
