// Packages, cores, caches and NUMA nodes as a tree.
import { hex } from "../../common/bytes.ts";
import { count } from "../../common/text.ts";
import { structuresOf, type Typed } from "../engine/definitions.ts";
import { MAX_STRUCTURES, MAX_TOPOLOGY_DEPTH } from "../limits.ts";
import { affinitiesOf, byOffset, leavesOf, type Processor, processorsOf } from "../machine.ts";
import type { AcpiTable } from "../model.ts";
import { itemsOf } from "../rules/inspection.ts";
import { Cache, CacheFlag, NodeFlag, ProcessorNode } from "../tables/pptt.ts";

export interface TopologyNode {
  readonly type:
    | "machine"
    | "group"
    | "package"
    | "cluster"
    | "core"
    | "thread"
    | "processor"
    | "cache"
    | "numa"
    | "detail";
  readonly label: string;
  readonly children: TopologyNode[];
}

type Node = Typed<typeof ProcessorNode>;
type CacheStructure = Typed<typeof Cache>;

const leaf = (type: TopologyNode["type"], label: string): TopologyNode => ({ type, label, children: [] });

function sizeText(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(2))} ${units[power]}`;
}

/** `0-3, 8`. */
function rangesText(numbers: number[]): string {
  const runs: number[][] = [];
  for (const number of [...new Set(numbers)].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last?.at(-1) === number - 1) last[1] = number;
    else runs.push([number]);
  }
  return runs.map((run) => run.join("-")).join(", ");
}

function cacheLabel({ fields }: CacheStructure, level: number): string {
  const ifValid = (flag: number, text: string) => fields.Flags & flag ? text : "";
  const details = [
    ifValid(CacheFlag.Size, sizeText(fields.Size)),
    ifValid(CacheFlag.Associativity, `${fields.Associativity}-way`),
    ifValid(CacheFlag.LineSize, `${fields["Line Size"]} B lines`),
    "Cache ID" in fields ? ifValid(CacheFlag.Id, `ID ${fields["Cache ID"]}`) : "",
  ].filter(Boolean).join(", ");
  return `L${level}${ifValid(CacheFlag.Type, ["d", "i", "", ""][fields.Attributes >> 2 & 3])} cache${
    details && ": "
  }${details}`;
}

/** The PPTT's tree. A node whose parent is missing is drawn as a root, and a cycle is left out. */
class Hierarchy {
  readonly #caches: Map<number, CacheStructure>;
  readonly #children: Map<number, Node[]>;
  readonly #leaves: Set<Node>;
  readonly #describe: (uid: number) => string;
  readonly #numbers = new Map<string, number>();
  #cachesLeft = MAX_STRUCTURES;

  constructor(pptt: AcpiTable, describeProcessor: (uid: number) => string) {
    const nodes = byOffset(structuresOf(pptt, ProcessorNode));
    this.#caches = byOffset(structuresOf(pptt, Cache));
    this.#children = Map.groupBy(
      nodes.values(),
      ({ fields }) => nodes.has(fields.Parent) ? fields.Parent : 0,
    );
    this.#leaves = new Set(leavesOf(pptt));
    this.#describe = describeProcessor;
  }

  roots(): TopologyNode[] {
    return (this.#children.get(0) ?? []).map((node) => this.#draw(node, []).tree);
  }

  /** `above` holds the caches of each ancestor. Also gives the highest cache level that was drawn. */
  #draw(node: Node, above: Set<number>[]): { tree: TopologyNode; level: number } {
    const children = this.#children.get(node.offset) ?? [];
    const type = this.#typeOf(node, children);
    const number = this.#numbers.get(type) ?? 0;
    this.#numbers.set(type, number + 1);
    const processor = this.#leaves.has(node) && type !== "cluster"
      ? `: ${this.#describe(node.fields["ACPI Processor ID"])}`
      : "";
    const tree = leaf(type, `${type[0].toUpperCase()}${type.slice(1)} ${number}${processor}`);
    if (above.length === MAX_TOPOLOGY_DEPTH) {
      return { tree: { ...tree, children: [leaf("detail", "…")] }, level: 0 };
    }

    const own = new Set(itemsOf(node, "Private Resources"));
    const drawn = children.map((child) => this.#draw(child, [...above, own]));
    const below = drawn.reduce((highest, { level }) => Math.max(highest, level), 0);
    const levels = this.#cacheLevels(own, above, below + 1);
    const caches = [...levels].sort((a, b) => a[1] - b[1]).map(([cache, level]) =>
      leaf("cache", cacheLabel(cache, level))
    );
    return {
      tree: { ...tree, children: caches.concat(drawn.map(({ tree }) => tree)) },
      level: Math.max(below, ...levels.values()),
    };
  }

  /** A node's caches and those that they lead to, up to one that an ancestor owns. */
  #cacheLevels(own: Set<number>, above: Set<number>[], first: number): Map<CacheStructure, number> {
    const levels = new Map<CacheStructure, number>();
    for (const offset of own) {
      let cache = this.#caches.get(offset);
      for (let level = first; cache && level <= MAX_TOPOLOGY_DEPTH && this.#cachesLeft-- > 0; level++) {
        levels.set(cache, Math.max(level, levels.get(cache) ?? 0));
        const next: number = cache.fields["Next Level of Cache"];
        cache = above.some((owned) => owned.has(next)) ? undefined : this.#caches.get(next);
      }
    }
    return levels;
  }

  #typeOf({ fields: { Flags: flags, Parent: parent } }: Node, children: Node[]): TopologyNode["type"] {
    if (flags & NodeFlag.Package) return "package";
    if (children.length === 0) {
      return flags & NodeFlag.Thread
        ? "thread"
        : flags & (NodeFlag.Leaf | NodeFlag.IdValid)
        ? "core"
        : "cluster";
    }
    if (children.some(({ fields }) => fields.Flags & NodeFlag.Thread)) return "core";
    return parent === 0 || children.some(({ fields }) => fields.Flags & NodeFlag.Package)
      ? "group"
      : "cluster";
  }
}

/** Any of the tables may be absent. */
export function topologyOf(
  name: string,
  { madt, pptt, srat, slit }: Partial<Record<"madt" | "pptt" | "srat" | "slit", AcpiTable>>,
): TopologyNode {
  const listed = madt ? processorsOf(madt) : [];
  // Where a disabled entry repeats a number, the usable one wins.
  const processors = [
    ...listed.filter(({ isUsable }) => !isUsable),
    ...listed.filter(({ isUsable }) => isUsable),
  ];
  const byUid = new Map(processors.map((processor) => [processor.uid, processor]));
  const byId = new Map<unknown, Processor>(processors.map((processor) => [processor.id, processor]));
  const affinities = (srat ? affinitiesOf(srat) : []).filter(({ isEnabled }) => isEnabled).map((affinity) => {
    const { key, value } = affinity.processor ?? {};
    return { ...affinity, uid: key === "uid" ? Number(value) : key && byId.get(value)?.uid };
  });
  const domainOfUid = new Map(affinities.map(({ uid, domain }) => [uid, domain]));

  const describe = (uid: number) => {
    const processor = byUid.get(uid);
    return [
      `UID ${uid}`,
      processor?.id !== undefined && `${processor.idField} ${hex(processor.id)}`,
      domainOfUid.has(uid) && `NUMA node ${domainOfUid.get(uid)}`,
      madt && (!processor ? "not in the MADT" : !processor.isEnabled && "disabled"),
    ].filter(Boolean).join(", ");
  };
  const hierarchy = pptt
    ? new Hierarchy(pptt, describe).roots()
    : listed.filter(({ isUsable }) => isUsable).map(({ uid }) =>
      leaf("processor", `Processor: ${describe(uid)}`)
    );

  const numa = [...Map.groupBy(affinities, ({ domain }) => domain)].sort((a, b) => a[0] - b[0]).map(
    ([domain, members]): TopologyNode => {
      const uids = members.flatMap(({ uid }) => uid ?? []);
      const unmatched = members.flatMap(({ uid, processor }) =>
        processor && uid === undefined ? Number(processor.value) : []
      );
      const distances = (slit?.fields.Entry as number[][] | undefined)?.[domain];
      const details = [
        uids.length > 0 && `Processors: UID ${rangesText(uids)}`,
        unmatched.length > 0 && `Processors: APIC ID ${rangesText(unmatched)}`,
        ...members.map(({ memory, processor, structure }) =>
          memory
            ? memory[1] > memory[0] &&
              `Memory: ${hex(memory[0])}-${hex(memory[1] - 1n)}, ${sizeText(Number(memory[1] - memory[0]))}` +
                ((structure.fields.Flags as number) & 2 ? ", hot-pluggable" : "")
            : !processor && `${structure.name.replace(" Affinity", "")} [${structure.index}]`
        ),
        distances && `Distances: ${distances.join(" ")}`,
      ];
      return {
        type: "numa",
        label: `NUMA node ${domain}`,
        children: details.flatMap((detail) => detail ? leaf("detail", detail) : []),
      };
    },
  );

  const enabled = madt ? `: ${count(listed.filter(({ isEnabled }) => isEnabled).length, "processor")}` : "";
  const remark = pptt ? "" : " (no PPTT, so no packages or caches)";
  return { type: "machine", label: name + enabled + remark, children: hierarchy.concat(numa) };
}

export function topologyText(root: TopologyNode): string {
  const lines = [root.label];
  const addChildren = ({ children }: TopologyNode, indent: string) =>
    children.forEach((child, index) => {
      const isLast = index === children.length - 1;
      lines.push(`${indent}${isLast ? "└─" : "├─"} ${child.label}`);
      addChildren(child, indent + (isLast ? "   " : "│  "));
    });
  addChildren(root, "");
  return lines.join("\n");
}
