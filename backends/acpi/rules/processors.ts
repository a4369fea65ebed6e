// The MADT and the PPTT.
import { isA, structuresOf } from "../engine/definitions.ts";
import { errorRule, fieldFault, labelOf, warningRule } from "../engine/findings.ts";
import { architectureOf, byOffset, leavesOf, processorsOf } from "../machine.ts";
import type { AcpiStructure } from "../model.ts";
import { Fadt, HW_REDUCED_ACPI } from "../tables/fadt.ts";
import { Gicd, GicIts, Madt } from "../tables/madt.ts";
import { Cache, CacheFlag, NodeFlag, Pptt, ProcessorNode } from "../tables/pptt.ts";
import { defineInspection, itemFault, itemsOf, type Report, reportRepeats } from "./inspection.ts";

const uniqueUids = defineInspection({
  rule: errorRule("madt-uid-unique"),
  table: Madt,
  run(madt, report) {
    const usable = processorsOf(madt).filter(({ isUsable }) => isUsable);
    reportRepeats(usable.map(({ structure, uidField }) => ({ structure, field: uidField })), report);
  },
});

const uniqueIds = defineInspection({
  rule: errorRule("madt-id-unique"),
  table: Madt,
  run(madt, report) {
    const enabled = processorsOf(madt).filter(({ isEnabled, id }) => isEnabled && id !== undefined);
    reportRepeats(
      enabled.map(({ structure, idField, id }) => ({ structure, field: idField, value: id })),
      report,
    );
    reportRepeats(
      structuresOf(madt, GicIts).map((structure) => ({ structure, field: "GIC ITS ID" })),
      report,
    );
  },
});

const oneDistributor = defineInspection({
  rule: errorRule("madt-one-gicd"),
  table: Madt,
  run(madt, report) {
    const distributors = structuresOf(madt, Gicd);
    if (distributors.length < 2) return;
    report(distributors[1], {
      subject: "The number of GICD structures",
      found: `${distributors.length}`,
      wanted: "1",
    });
  },
});

const reducedHardware = defineInspection({
  rule: errorRule("fadt-hardware-reduced"),
  table: Fadt,
  against: Madt,
  run(fadt, report, madt) {
    if (architectureOf(madt) !== "arm" || fadt.fields.Flags & HW_REDUCED_ACPI) return;
    report(fadt, fieldFault(fadt, "Flags", "HW_REDUCED_ACPI set, as on every Arm machine"));
  },
});

const references = defineInspection({
  rule: errorRule("pptt-reference"),
  table: Pptt,
  run(pptt, report) {
    const targets = byOffset(pptt.structures);
    const checkLink = (structure: AcpiStructure, field: string) => {
      const offset = structure.fields[field] as number;
      if (offset === 0 || targets.get(offset)?.type === structure.type) return;
      report(structure, fieldFault(structure, field, `0 or the offset of a ${structure.name} structure`));
    };
    for (const cache of structuresOf(pptt, Cache)) checkLink(cache, "Next Level of Cache");
    for (const node of structuresOf(pptt, ProcessorNode)) {
      checkLink(node, "Parent");
      itemsOf(node, "Private Resources").forEach((offset, index) => {
        const target = targets.get(offset);
        if (target && !isA(target, ProcessorNode)) return;
        report(node, itemFault(node, "Private Resources", index, "the offset of a cache or ID structure"));
      });
    }
  },
});

/** Follows `field` from each structure, visiting each once. */
function reportCycles(structures: AcpiStructure[], field: string, report: Report): void {
  const targets = byOffset(structures);
  const reachedFrom = new Map<AcpiStructure, AcpiStructure>();
  for (const start of structures) {
    for (let current: AcpiStructure | undefined = start; current && !reachedFrom.has(current);) {
      reachedFrom.set(current, start);
      const next = targets.get(current.fields[field] as number);
      if (next && reachedFrom.get(next) === start) {
        report(
          current,
          fieldFault(current, field, `a chain that ends, but this closes a cycle through ${labelOf(next)}`),
        );
      }
      current = next;
    }
  }
}

const cycles = defineInspection({
  rule: errorRule("pptt-cycle"),
  table: Pptt,
  run(pptt, report) {
    reportCycles(structuresOf(pptt, ProcessorNode), "Parent", report);
    reportCycles(structuresOf(pptt, Cache), "Next Level of Cache", report);
  },
});

/** A childless node that claims to be neither a leaf nor a numbered processor is an empty container. */
const isProcessor = ({ fields }: AcpiStructure) =>
  ((fields.Flags as number) & (NodeFlag.Leaf | NodeFlag.IdValid)) !== 0;

const uniqueLeaves = defineInspection({
  rule: errorRule("pptt-id-unique"),
  table: Pptt,
  run(pptt, report) {
    const leaves = leavesOf(pptt).filter(({ fields }) => fields.Flags & NodeFlag.IdValid);
    reportRepeats(leaves.map((structure) => ({ structure, field: "ACPI Processor ID" })), report);
    const caches = structuresOf(pptt, Cache).filter(({ fields }) =>
      fields.Flags & CacheFlag.Id && "Cache ID" in fields
    );
    reportRepeats(caches.map((structure) => ({ structure, field: "Cache ID" })), report);
  },
});

const leafFlags = defineInspection({
  rule: warningRule("pptt-leaf-flags"),
  table: Pptt,
  run(pptt, report) {
    const parents = new Set(structuresOf(pptt, ProcessorNode).map((node) => node.fields.Parent));
    for (const leaf of leavesOf(pptt).filter(isProcessor)) {
      const flags = leaf.fields.Flags;
      const want = (wanted: string) => report(leaf, fieldFault(leaf, "Flags", wanted));
      if (parents.has(leaf.offset)) want("Node is a Leaf clear, as it has children");
      else if (!(flags & NodeFlag.IdValid)) want("ACPI Processor ID Valid set on a leaf");
      else if (!(flags & NodeFlag.Leaf) && pptt.fields.Revision >= 2) {
        want("Node is a Leaf set, as it has no children");
      }
    }
  },
});

const leavesMatchMadt = defineInspection({
  rule: errorRule("pptt-madt", "ACPI 6.5, 5.2.30.1"),
  table: Pptt,
  against: Madt,
  run(pptt, report, madt) {
    const processors = processorsOf(madt);
    const uids = new Set(processors.map(({ uid }) => uid));
    const leaves = leavesOf(pptt);
    for (const leaf of leaves) {
      if (!isProcessor(leaf) || uids.has(leaf.fields["ACPI Processor ID"])) continue;
      report(leaf, fieldFault(leaf, "ACPI Processor ID", "the UID of a processor in the MADT"));
    }
    const described = new Set(leaves.map((leaf) => leaf.fields["ACPI Processor ID"]));
    for (const { structure, uid, uidField, isUsable } of processors) {
      if (isUsable && !described.has(uid)) {
        report(structure, fieldFault(structure, uidField, "the ID of a leaf in the PPTT"), madt);
      }
    }
  },
});

export const PROCESSOR_CHECKS = [
  uniqueUids,
  uniqueIds,
  oneDistributor,
  reducedHardware,
  references,
  cycles,
  uniqueLeaves,
  leafFlags,
  leavesMatchMadt,
];
