// A package may hold one BIOS several times over, in pieces, or beside another machine's. Offsets fit only one
// BIOS, so different ones are never merged.
import { listed } from "../catalog/values.ts";
import { equalBytes } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { readGuid } from "../common/guid.ts";
import { oneLine } from "../common/text.ts";
import { keyOf, type Variable } from "../variables/store.ts";
import { accessEntriesOf } from "./hii/access.ts";
import { formsByModule, opcodesOf, sizeOfForms } from "./hii/modules.ts";
import type { Forms } from "./hii/pairing.ts";
import { descendants, type ImageNode, pathOf, titleOf } from "./node.ts";
import { valuesOf } from "./nvram/values.ts";
import { unpackImage, type UnpackOptions } from "./unpack.ts";

const MAX_LISTED = 64;

/** One BIOS in a file. */
export interface Bios {
  /** The file, or the part of it, that holds its main menu. */
  readonly root: ImageNode;
  readonly nodes: readonly ImageNode[];
  readonly forms: ReadonlyMap<ImageNode, Forms[]>;
}

export interface BiosOptions extends UnpackOptions {
  /** The file that the bytes came from. */
  path?: string;
  /** Asked which of several BIOSes to open. */
  choose?: (names: readonly string[]) => Promise<number | undefined>;
}

/** The BIOS that a file holds, or that `member` names in it. It may have no forms. Throws if there are several. */
export async function openBios(name: string, bytes: Uint8Array, options: BiosOptions): Promise<Bios> {
  const { member, path = name, choose } = options;
  const whole = await unpackImage(name, bytes, options);
  const bioses = biosesIn(member ? memberOf(whole, member) : whole);
  const chosen = bioses.length === 1 ? 0 : await choose?.(bioses.map(nameOf));
  if (chosen !== undefined) return bioses[chosen];
  throw new FwshError(`${name} holds ${bioses.length} different BIOSes`, {
    hint: choiceHint(path, member ? biosesIn(whole) : bioses),
  });
}

export function choiceHint(path: string, bioses: readonly Bios[]): string {
  const lines = bioses.map((bios, index) => `${index + 1}  ${nameOf(bios)}`);
  return `Add the number or the name of your machine's to the path, as in ${oneLine(path)}/1:\n` +
    listed(lines, MAX_LISTED);
}

function nameOf({ root }: Bios): string {
  return oneLine(pathOf(root) || titleOf(root));
}

/** The file with this path in a package, or with this name, or else the BIOS with this number. */
export function memberOf(root: ImageNode, member: string): ImageNode {
  const wanted = member.toLowerCase();
  const files = descendants(root).filter(({ kind, name }) => kind === "entry" && name);
  const endingIn = (end: string) => files.filter((file) => `\n/${pathOf(file).toLowerCase()}`.endsWith(end));
  const found = [`\n/${wanted}`, `/${wanted}`].map(endingIn).find(({ length }) => length > 0);
  if (found?.length === 1) return found[0];
  const bioses = biosesIn(root);
  const numbered = /^\d+$/.test(member) ? bioses[Number(member) - 1] : undefined;
  if (numbered) return numbered.root;
  throw new FwshError(`${root.name} has ${found ? "several files called" : "no file"} ${oneLine(member)}`, {
    status: found ? Status.InvalidParameter : Status.NotFound,
    hint: bioses.length > 1 ? choiceHint(root.name!, bioses) : "Give the path of the package alone.",
  });
}

/** The forms and other parts of one file in a package, without those of the files inside it. */
interface Piece {
  readonly file: ImageNode;
  readonly nodes: ImageNode[];
  readonly forms: Forms[];
}

/** At least one, in the order of the package. */
export function biosesIn(root: ImageNode, forms = formsByModule(root)): Bios[] {
  const all = descendants(root);
  const fileOf = (node: ImageNode): ImageNode =>
    node.kind === "entry" || node === root ? node : fileOf(node.parent!);
  const pieces = Array.from(
    Map.groupBy(all, fileOf),
    ([file, nodes]): Piece => ({ file, nodes, forms: nodes.flatMap((node) => forms.get(node) ?? []) }),
  ).filter((piece) => piece.forms.length > 0);
  // A lone module beside a whole BIOS is a tool, or was taken out of it.
  const wholes = pieces.filter(hasVolume);
  const candidates = pieces.filter((piece) =>
    wholes.length === 0 || hasVolume(piece) || !piece.file.parent?.isArchive
  );
  const groups: Piece[][] = [];
  for (const piece of candidates.sort((a, b) => sizeOfForms(b.forms) - sizeOfForms(a.forms))) {
    const own = groups.find((group) => group.every((other) => belongTogether(piece, other)));
    if (own) own.push(piece);
    else groups.push([piece]);
  }
  if (groups.length === 0) return [{ root, nodes: all, forms }];
  return groups.sort(([a], [b]) => a.file.id - b.file.id).map((group) => {
    // Where there is no choice, the files without forms count too: OVMF keeps its variables in one.
    const others = new Set(pieces.filter((piece) => !group.includes(piece)).flatMap(({ nodes }) => nodes));
    const nodes = groups.length === 1
      ? all.filter((node) => !others.has(node))
      : group.flatMap((piece) => piece.nodes);
    return {
      root: group[0].file,
      nodes,
      forms: new Map(forms.entries().filter(([node]) => !others.has(node))),
    };
  });
}

const hasVolume = ({ nodes }: Piece) => nodes.some(({ kind }) => kind === "volume");

/** The nearest file of an archive around it. Unlike those, the pieces in a vendor's wrapper make one update. */
function packedFileOf(node: ImageNode): ImageNode {
  return !node.parent || node.parent.isArchive ? node : packedFileOf(node.parent);
}

function belongTogether(smaller: Piece, larger: Piece): boolean {
  const own = smaller.forms.filter(({ package: { bytes } }) =>
    !larger.forms.some((other) => equalBytes(other.package.bytes, bytes))
  );
  if (own.length === 0) return haveSameValues(smaller, larger);
  if (hasVolume(smaller) && packedFileOf(smaller.file) !== packedFileOf(larger.file)) return false;
  const formSetOf = (forms: Forms) => readGuid(opcodesOf(forms), 2);
  const formSets = new Set(larger.forms.map(formSetOf));
  return !own.some((forms) => formSets.has(formSetOf(forms)));
}

/** A modified BIOS, or another machine's dump, may have the same forms. What only one of them holds is no difference. */
function haveSameValues(...pieces: [Piece, Piece]): boolean {
  const agree = (ours: readonly Variable[], theirs: readonly Variable[]) => {
    const data = new Map(theirs.map((variable) => [keyOf(variable), variable.data]));
    return ours.every((variable) => equalBytes(variable.data, data.get(keyOf(variable)) ?? variable.data));
  };
  const [a, b] = pieces.map(({ nodes }) => ({
    ...valuesOf(nodes),
    access: JSON.stringify(accessEntriesOf(nodes)),
  }));
  return agree(a.current, b.current) && agree(a.defaults, b.defaults) &&
    (a.access ?? b.access) === (b.access ?? a.access);
}
