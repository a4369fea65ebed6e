import { equalBytes } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import { oneLine } from "../common/text.ts";
import { EXECUTABLE_TYPES } from "./containers/sections.ts";
import { descendants, type ImageNode, moduleOf, type NodeKind, titleOf } from "./node.ts";
import { unpackImage } from "./unpack.ts";

const MAX_CANDIDATES = 20;
const EXTENSIONS: Partial<Record<NodeKind, string>> = {
  file: ".ffs",
  section: ".sct",
  volume: ".fv",
  store: ".bin",
};

/** A module's PE32 or TE image, decompressed. */
export function executableOf(module: ImageNode): Uint8Array | undefined {
  const isOwn = (node: ImageNode) => moduleOf(node) === moduleOf(module);
  return descendants(module).find((node) => EXECUTABLE_TYPES.includes(node.type) && isOwn(node))?.body;
}

/** The program in the firmware file with one of these GUIDs; undefined if the image has none. */
export async function extractExecutable(
  image: Uint8Array,
  ...fileGuids: string[]
): Promise<Uint8Array | undefined> {
  const files = descendants(await unpackImage("firmware", image))
    .filter(({ kind, guid }) => kind === "file" && fileGuids.some((one) => guid === one.toLowerCase()));
  return files.map(executableOf).find(Boolean)?.slice();
}

/** The part that a name, a GUID or a number from the listing means. Throws if none or several differing do. */
export function findPart(root: ImageNode, reference: string): ImageNode {
  const nodes = descendants(root);
  const wanted = reference.toLowerCase();
  const named = nodes.filter(({ kind }) => kind !== "section" && kind !== "image");
  const [first, ...others] = /^\d+$/.test(wanted)
    ? nodes.filter(({ id }) => id === Number(wanted))
    : named.filter(({ name, guid }) =>
      guid === wanted || [wanted, `${wanted}.efi`].includes(name?.toLowerCase()!) ||
      name?.toLowerCase().endsWith(`/${wanted}`)
    );
  if (!first) {
    throw new FwshError(`${root.name} has no module ${oneLine(reference)}`, {
      status: Status.NotFound,
      hint: didYouMean(reference, named.flatMap(({ name }) => name ? oneLine(name) : [])) ??
        "Give a name, a GUID or a number from the listing of fwsh image.",
    });
  }
  if (others.every(({ bytes }) => equalBytes(bytes, first.bytes))) return first;
  const candidates = [first, ...others].slice(0, MAX_CANDIDATES)
    .map((node) => `  ${node.id}  ${oneLine(titleOf(node))} (${node.type}), ${node.bytes.length} bytes`);
  throw new FwshError(`${root.name} has ${others.length + 1} different parts called ${oneLine(reference)}`, {
    hint: ["Give one of their numbers:", ...candidates].join("\n"),
  });
}

/** A part as a file of its own, and that file's usual extension. Firmware structures keep their headers. */
export function standaloneOf(node: ImageNode): { bytes: Uint8Array; extension: string } {
  const extension = EXTENSIONS[node.kind];
  if (extension) return { bytes: node.bytes, extension };
  return { bytes: node.body, extension: node.parent?.isArchive && node.name ? "" : ".bin" };
}
