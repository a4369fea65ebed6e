import { keyOf, type Variable } from "../../variables/store.ts";
import { isMarkedForUpdate } from "../containers/volume.ts";
import { type ImageNode, moduleOf, type StoreValues } from "../node.ts";

/** AMI's files of defaults, whose stores look like the live one. */
const DEFAULTS_FILES = [
  "9221315b-30bb-46b5-813e-1b1bf4712bd3",
  "77d3dc50-d42b-4916-ac80-8f469035d150",
  "af516361-b4c5-436e-a7e3-a149a31b1461",
];

/** A store's values, knowing where it lies. */
export function storeValues(store: ImageNode): StoreValues | undefined {
  const { values, parent } = store;
  if (!values || !parent) return values;
  return DEFAULTS_FILES.includes(moduleOf(parent).guid ?? "") || isCompressed(parent)
    ? asDefaults(values)
    : values;
}

export function asDefaults({ current, defaults }: StoreValues): StoreValues {
  return { current: [], defaults: [...defaults, ...current] };
}

/** Firmware cannot write to what is in a compressed section. */
function isCompressed({ kind, packing, parent }: ImageNode): boolean {
  return (kind === "section" && packing !== undefined) || (parent !== undefined && isCompressed(parent));
}

/** AMI compacts into the other of two stores, and marks the file of the one that it leaves. */
function isSuperseded({ parent }: ImageNode): boolean {
  return parent?.kind === "file" && isMarkedForUpdate(parent.bytes);
}

/** The values of the stores among these parts. The first store that has a variable decides. */
export function valuesOf(nodes: readonly ImageNode[]): StoreValues {
  const current = new Map<string, Variable>();
  const defaults = new Map<string, Variable>();
  const stores = nodes.filter(({ values }) => values).sort((a, b) => +isSuperseded(a) - +isSuperseded(b));
  for (const store of stores) {
    const values = storeValues(store)!;
    // A backup or spare copy may still hold variables that have since been deleted.
    const repeated = values.current.filter((each) => current.has(keyOf(each)));
    const isCopy = 2 * repeated.length > values.current.length;
    for (const each of isCopy ? [] : values.current) current.getOrInsert(keyOf(each), each);
    for (const each of values.defaults) defaults.getOrInsert(keyOf(each), each);
  }
  return { current: [...current.values()], defaults: [...defaults.values()] };
}
