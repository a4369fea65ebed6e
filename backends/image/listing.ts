// The tree of an image as rows, for people and for JSON.
import { readGuid } from "../common/guid.ts";
import { count, oneLine } from "../common/text.ts";
import { formSetTitle, opcodesOf } from "./hii/modules.ts";
import type { Forms } from "./hii/pairing.ts";
import { descendants, type ImageNode, moduleOf, type NodeKind } from "./node.ts";
import { storeValues } from "./nvram/values.ts";

/** One part of an image. */
export interface Row {
  /** One line of the tree. */
  text: string;
  /** The number that `--extract` takes. */
  id: number;
  /** The id of the nearest listed part around it. */
  parent: number | null;
  part: NodeKind;
  type: string;
  name: string | null;
  guid: string | null;
  /** From the start of the body of the part directly around it. */
  offset: number;
  size: number;
  /** Present if it is compressed. */
  expandedSize?: number;
  forms?: { title: string; guid: string; size: number; isFramework: boolean; languages: string[] }[];
  /** How many variables a store holds. */
  variables?: { current: number; defaults: number };
  damage?: string;
  unsupported?: string;
}

/** `modules` leaves out sections that hold nothing of note; `forms` all but forms, values and problems. */
export type Detail = "all" | "modules" | "forms";

export function listImage(
  root: ImageNode,
  forms: ReadonlyMap<ImageNode, Forms[]>,
  detail: Detail,
  language?: string,
): Row[] {
  const shown = new Set([root]);
  for (const node of descendants(root)) {
    const isOfNote = forms.has(node) || node.kind === "store" || node.damage || node.unsupported;
    const isModule = node.kind !== "section" && (node.kind !== "data" || moduleOf(node).kind !== "file");
    if (!isOfNote && detail !== "all" && !(detail === "modules" && isModule)) continue;
    for (let each: ImageNode | undefined = node; each && !shown.has(each); each = each.parent) {
      shown.add(each);
    }
  }
  const depths = new Map([[root.parent, -1]]);
  return descendants(root).filter((node) => shown.has(node)).map((node) => {
    depths.set(node, depths.get(node.parent)! + 1);
    const row = rowOf(node, forms.get(node), language);
    return { text: lineOf(row, depths.get(node)!), ...row };
  });
}

function rowOf(node: ImageNode, forms: Forms[] | undefined, language: string | undefined): Omit<Row, "text"> {
  const values = storeValues(node);
  return {
    id: node.id,
    parent: node.parent?.id ?? null,
    part: node.kind,
    type: node.type,
    name: node.name ?? null,
    guid: node.guid ?? null,
    offset: node.offset,
    size: node.bytes.length,
    expandedSize: node.packing && node.body.length,
    forms: forms?.map((each) => ({
      title: formSetTitle(each, language),
      guid: readGuid(opcodesOf(each), 2),
      size: each.package.bytes.length,
      isFramework: each.package.isFramework,
      languages: each.strings?.packages.map((strings) => strings.language!) ?? [],
    })),
    variables: values && { current: values.current.length, defaults: values.defaults.length },
    damage: node.damage,
    unsupported: node.unsupported,
  };
}

function lineOf(row: Omit<Row, "text">, depth: number): string {
  const { id, type, name, guid, size, expandedSize, forms, variables, damage, unsupported } = row;
  const titles = new Set(forms?.map(({ title }) => title || "untitled"));
  const fields = [
    row.part === "image" ? name : name ? `${name} (${type})` : type,
    expandedSize ? `expands to ${sizeText(expandedSize)}` : row.part === "wrapper" ? undefined : guid,
    variables && `${count(variables.current, "current variable")}, ${count(variables.defaults, "default")}`,
    forms && `* forms: ${[...titles].join(", ")}`,
    damage && `! damaged: ${damage}`,
    unsupported && `! ${unsupported}`,
  ];
  const text = fields.flatMap((field) => field ? oneLine(field) : []).join("  ");
  return `${String(id).padStart(5)} ${sizeText(size).padStart(9)}  ${"  ".repeat(depth)}${text}`;
}

export function sizeText(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 1000 * 1024 ? `${Math.round(bytes / 1024)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}
