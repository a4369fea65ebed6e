import { FwshError, Status } from "../common/errors.ts";
import { MAX_EXPANDED_BYTES, overExpanding } from "../compression/damage.ts";
import { Budget } from "./budget.ts";
import { partsOfArea } from "./containers/area.ts";
import { fmpPayloads } from "./containers/capsule.ts";
import { pfsEntries } from "./containers/dell_pfs.ts";
import { flashRegions } from "./containers/descriptor.ts";
import { partitionsOf } from "./containers/disks.ts";
import { partsOfAnything } from "./containers/identify.ts";
import { sectionsOf } from "./containers/sections.ts";
import { ucpModules } from "./containers/ucp.ts";
import { filesOf } from "./containers/volume.ts";
import { zipEntries } from "./containers/zip.ts";
import {
  descendants,
  type ImageNode,
  type Layout,
  moduleOf,
  type Packing,
  type Part,
  pathOf,
  titleOf,
} from "./node.ts";

/** A zip of a Dell updater with nested volumes is about 20 deep. */
const MAX_DEPTH = 48;
/** A 32 MiB image has about 5,000. */
const MAX_PARTS = 100_000;
/** Each takes 7-Zip some milliseconds to open. A vendor's package holds a few. */
const MAX_ARCHIVES = 256;

/** A smaller stream expands sooner than another thread can take it. */
const MIN_ASIDE_BYTES = 16 * 1024;
/** All that other threads expand. Each also needs a dictionary of its stream's size. */
const MAX_ASIDE_BYTES = 64 * 1024 * 1024;

/** Smaller streams expand too fast to be worth a message. */
const PROGRESS_BYTES = 256 * 1024;

/** Is told what long work is doing, and undefined when it is over. */
export type Progress = (message: string | undefined) => void;

export interface UnpackOptions {
  progress?: Progress;
  /** The path of one file in the package. The files beside the way to it are left out. */
  member?: string;
}

/** A reader may also record damage on the node that it reads. */
const READERS: Record<Layout, (node: ImageNode) => Iterable<Part>> = {
  anything: partsOfAnything,
  area: (node) => partsOfArea(node.body),
  files: filesOf,
  sections: sectionsOf,
  zip: zipEntries,
  flash: flashRegions,
  fmp: fmpPayloads,
  pfs: pfsEntries,
  ucp: ucpModules,
  disk: partitionsOf,
};

/** The tree of everything in a file. It never throws: damage is recorded where it is found. */
export async function unpackImage(
  name: string,
  bytes: Uint8Array,
  options: UnpackOptions = {},
): Promise<ImageNode> {
  try {
    return await new Unpacker(name, options).treeOf(bytes);
  } finally {
    options.progress?.(undefined);
  }
}

class Unpacker {
  readonly #name: string;
  readonly #options: UnpackOptions;
  readonly #budget = new Budget();
  /** The work for 7-Zip and for other threads waits here, so that the thousands of other parts need no promise. */
  readonly #waiting: (() => Promise<void>)[] = [];
  #archives = 0;
  #asideBytes = 0;
  #parts = 0;

  constructor(name: string, options: UnpackOptions) {
    this.#name = name;
    this.#options = options;
  }

  async treeOf(bytes: Uint8Array): Promise<ImageNode> {
    const file = { kind: "image", type: "file", offset: 0, bytes, body: bytes, holds: "anything" } as const;
    const root = this.#add({ ...file, name: this.#name }, undefined, 0);
    // The loop also does the work that it finds.
    for (const work of this.#waiting) await work();
    for (const [id, node] of descendants(root).entries()) {
      node.id = id;
      if (isExcerpt(node)) { for (const each of descendants(node)) each.damage = undefined; }
    }
    return root;
  }

  #add(part: Part, parent: ImageNode | undefined, depth: number): ImageNode {
    const node: ImageNode = Object.assign(part, { id: this.#parts++, parent, children: [] });
    if (depth >= MAX_DEPTH && (node.holds || node.open)) {
      node.damage = `it is nested past the limit of ${MAX_DEPTH} levels`;
    } else if (node.open && this.#archives++ >= MAX_ARCHIVES) {
      root(node).damage = `it holds more archives than the limit of ${MAX_ARCHIVES}`;
    } else if (node.open) {
      this.#waiting.push(async () => this.#addAll(await this.#open(node), node, depth));
    } else if (
      !node.packing || (!this.#expandAside(node, node.packing, depth) && this.#expand(node, node.packing))
    ) {
      this.#read(node, depth);
    }
    return node;
  }

  #read(node: ImageNode, depth: number): void {
    if (node.holds) this.#addAll(READERS[node.holds](node), node, depth);
  }

  /** Whether another thread has taken the stream, so that the rest of the file is read meanwhile. */
  #expandAside(node: ImageNode, packing: Packing, depth: number): boolean {
    const [packed, size] = [node.body.length, packing.size ?? 0];
    const room = Math.min(MAX_ASIDE_BYTES - this.#asideBytes, this.#budget.limitFor(packed));
    if (!packing.expandAside || size < MIN_ASIDE_BYTES || size > room) return false;
    this.#asideBytes += size;
    this.#budget.spend(packed, size);
    const expanding = packing.expandAside();
    this.#waiting.push(async () => {
      this.#tell(node);
      const body = await expanding;
      if (body) node.body = body;
      if (body || this.#expand(node, packing)) this.#read(node, depth);
    });
    return true;
  }

  #addAll(parts: Iterable<Part>, node: ImageNode, depth: number): void {
    for (const child of node.isArchive ? this.#wanted([...parts], node) : parts) {
      if (this.#parts >= MAX_PARTS) {
        root(node).damage = `it has more parts than the limit of ${MAX_PARTS}`;
        break;
      }
      node.children.push(this.#add(child, node, depth + 1));
    }
  }

  /** The files of an archive that are to be read: none, if by their own account they are too many. */
  #wanted(files: Part[], archive: ImageNode): Part[] {
    const way = `${this.#options.member?.toLowerCase()}/`;
    const folder = pathOf(archive) && `${pathOf(archive)}/`;
    const onTheWay = files.filter(({ name }) => name && way.startsWith(`${folder}${name}/`.toLowerCase()));
    const wanted = this.#options.member && onTheWay.length > 0 ? onTheWay : files;
    const limit = this.#budget.limitFor(archive.bytes.length);
    // One that is too large alone costs only itself.
    const sizes = wanted.map(({ packing }) => packing?.size ?? 0).filter((size) => size <= limit);
    if (sizes.reduce((sum, size) => sum + size, 0) <= limit) return wanted;
    recordFailure(archive, overExpanding(archive.type, limit));
    return [];
  }

  #expand(node: ImageNode, packing: Packing): boolean {
    const packed = node.body.length;
    const limit = Math.min(this.#budget.limitFor(packed), MAX_EXPANDED_BYTES);
    this.#tell(node);
    try {
      node.body = packing.expand(limit);
      this.#budget.spend(packed, node.body.length);
      return true;
    } catch (error) {
      const { status } = recordFailure(node, error);
      // A failure may take as long as a success. Counting a quarter leaves room for the rest after a few bad
      // headers. A stream that states no size is known to be too large only once it has filled its limit.
      const isFilled = status === Status.BadBufferSize && packing.size === undefined;
      if (isFilled) this.#budget.spend(0, limit);
      else if (status !== Status.BadBufferSize) this.#budget.spend(packed, (packing.size ?? limit) / 4);
      return false;
    }
  }

  async #open(node: ImageNode): Promise<Iterable<Part>> {
    const packed = node.body.length;
    const limit = this.#budget.limitFor(packed);
    this.#tell(node);
    try {
      const files = await node.open!(limit, node);
      this.#budget.spend(packed, files.reduce((sum, { body }) => sum + body.length, 0));
      // What is stored as it is can still be found in an archive that does not open.
      return files.length === 0 && node.damage ? partsOfArea(node.body) : files;
    } catch (error) {
      recordFailure(node, error);
      this.#budget.spend(0, limit);
      return [];
    }
  }

  #tell(node: ImageNode): void {
    if (node.body.length <= PROGRESS_BYTES) return;
    this.#options.progress?.(`Unpacking ${this.#name}: ${titleOf(moduleOf(node))}`);
  }
}

function recordFailure(node: ImageNode, error: unknown): FwshError {
  if (!(error instanceof FwshError)) throw error;
  node.damage ??= error.message.replace(/^Cannot/, "cannot");
  node.isPastLimit = error.status === Status.BadBufferSize;
  node.body = node.body.subarray(0, 0);
  return error;
}

/** Some modules keep a copy of a volume's start. Where the module is whole, nothing of that volume was lost. */
function isExcerpt({ kind, damage, parent }: ImageNode): boolean {
  if (kind !== "volume" || !damage || !parent || parent.type === "volume section") return false;
  const module = moduleOf(parent);
  return module.kind === "file" && !module.damage && !parent.damage;
}

function root(node: ImageNode): ImageNode {
  return node.parent ? root(node.parent) : node;
}
