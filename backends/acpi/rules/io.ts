// The IORT, the MCFG and the HEST.
import { hex } from "../../common/bytes.ts";
import { type Kind, structuresOf } from "../engine/definitions.ts";
import { errorRule, fieldFault, labelOf, warningRule } from "../engine/findings.ts";
import { byOffset } from "../machine.ts";
import type { AcpiStructure, AcpiTable } from "../model.ts";
import { Hest } from "../tables/hest.ts";
import {
  IdMapping,
  Iort,
  ItsGroup,
  NamedComponent,
  Pmcg,
  ReservedMemory,
  RootComplex,
  Smmu,
  SmmuV3,
} from "../tables/iort.ts";
import { GicIts, Gicv5Frame, Gicv5Its, Madt } from "../tables/madt.ts";
import { Allocation, Mcfg } from "../tables/mcfg.ts";
import {
  defineInspection,
  demand,
  itemFault,
  itemsOf,
  overlaps,
  type Range,
  type Report,
  reportRepeats,
} from "./inspection.ts";

/** Where a node's IDs may go, by its type. Those of other nodes go to an SMMU or an ITS group. */
const OUTPUTS = new Map<number, Kind[]>([
  [Smmu.type, [ItsGroup]],
  [SmmuV3.type, [ItsGroup]],
  [Pmcg.type, [ItsGroup]],
  [ReservedMemory.type, [Smmu, SmmuV3]],
]);

const references = defineInspection({
  rule: errorRule("iort-reference", "Arm DEN0049, ID mapping format"),
  table: Iort,
  run(iort, report) {
    const nodes = byOffset(iort.structures);
    const checkLink = (structure: AcpiStructure, field: string, kinds: Kind[]) => {
      const target = nodes.get(structure.fields[field] as number);
      if (kinds.some(({ type }) => type === target?.type)) return;
      const wanted = `the offset of a node of type ${kinds.map(({ name }) => name).join(" or ")}`;
      report(
        structure,
        fieldFault(structure, field, target ? `${wanted}, not of ${labelOf(target)}` : wanted),
      );
    };
    for (const node of iort.structures) {
      const outputs = OUTPUTS.get(node.type) ?? [ItsGroup, Smmu, SmmuV3];
      for (const mapping of structuresOf(node, IdMapping)) checkLink(mapping, "Output Reference", outputs);
    }
    for (const counters of structuresOf(iort, Pmcg)) {
      checkLink(counters, "Node Reference", [SmmuV3, RootComplex, NamedComponent]);
    }
  },
});

const mappingCounts = defineInspection({
  rule: errorRule("iort-mapping-count"),
  table: Iort,
  run(iort, report) {
    for (const node of structuresOf(iort, ItsGroup, Pmcg)) {
      const most = node.type === Pmcg.type ? 1 : 0;
      if (node.fields["Number of ID Mappings"] <= most) continue;
      report(node, fieldFault(node, "Number of ID Mappings", most ? "0 or 1" : "0"));
    }
  },
});

const REMAPPING_GRANULE = 0x10000n;

const reservedRanges = defineInspection({
  rule: errorRule("iort-reserved-range"),
  table: Iort,
  run(iort, report) {
    for (const node of structuresOf(iort, ReservedMemory)) {
      demand(
        report,
        node,
        "Number of Memory Range Descriptors",
        node.fields["Number of Memory Range Descriptors"],
        "at least 1",
      );
      for (const range of node.structures) {
        for (const field of ["Physical Range Offset", "Physical Range Length"]) {
          const value = range.fields[field] as bigint | undefined;
          demand(
            report,
            range,
            field,
            value && value % REMAPPING_GRANULE === 0n,
            "a multiple of 64 KiB other than 0",
          );
        }
      }
    }
  },
});

/** Issue E.c of the specification was withdrawn. */
const withdrawnRevisions = defineInspection({
  rule: errorRule("iort-revision"),
  table: Iort,
  run(iort, report) {
    demand(report, iort, "Revision", iort.fields.Revision !== 4, "another, as revision 4 must not be used");
    for (const node of structuresOf(iort, ReservedMemory)) {
      demand(report, node, "Revision", node.fields.Revision !== 2, "another, as revision 2 must not be used");
    }
  },
});

const unusedMappings = defineInspection({
  rule: warningRule("iort-its-mappings"),
  table: Iort,
  run(iort, report) {
    for (
      const group of structuresOf(iort, ItsGroup).filter(({ fields }) => !fields["Number of ID Mappings"])
    ) {
      demand(
        report,
        group,
        "Reference to ID Array",
        !group.fields["Reference to ID Array"],
        "0 in an ITS group",
      );
    }
  },
});

const uniqueNodes = defineInspection({
  rule: warningRule("iort-id-unique", "Arm DEN0049, Node format"),
  table: Iort,
  run(iort, report) {
    // The field was reserved before revision 3.
    if (iort.fields.Revision >= 3) {
      reportRepeats(iort.structures.map((structure) => ({ structure, field: "Identifier" })), report);
    }
  },
});

function translatorsOf(madt: AcpiTable): Set<number> {
  return new Set([
    ...structuresOf(madt, GicIts, Gicv5Its).map((its) => its.fields["GIC ITS ID"]),
    ...structuresOf(madt, Gicv5Frame).map((frame) => frame.fields["Translate Frame ID"]),
  ]);
}

function reportUnknownTranslators(iort: AcpiTable, known: Set<number>, wanted: string, report: Report): void {
  for (const group of structuresOf(iort, ItsGroup)) {
    itemsOf(group, "GIC ITS Identifier Array").forEach((id, index) => {
      if (!known.has(id)) report(group, itemFault(group, "GIC ITS Identifier Array", index, wanted));
    });
  }
}

const translatorsInMadt = defineInspection({
  rule: errorRule("iort-its"),
  table: Iort,
  against: Madt,
  run(iort, report, madt) {
    const known = translatorsOf(madt);
    if (known.size > 0) reportUnknownTranslators(iort, known, "the ID of a GIC ITS in the MADT", report);
  },
});

/** With no ITS at all, as on QEMU with a GICv2, the OS sends no interrupt that way and the group lies unused. */
const unusedTranslators = defineInspection({
  rule: warningRule("iort-its-unused"),
  table: Iort,
  against: Madt,
  run(iort, report, madt) {
    const known = translatorsOf(madt);
    if (known.size === 0) {
      reportUnknownTranslators(iort, known, "no ITS group, as the MADT has no GIC ITS", report);
    }
  },
});

const BUS_BYTES = 1n << 20n;

const configurationOverlaps = defineInspection({
  rule: errorRule("mcfg-overlap"),
  table: Mcfg,
  run(mcfg, report) {
    const buses: Range[] = [], addresses: Range[] = [];
    for (const structure of structuresOf(mcfg, Allocation)) {
      const { fields } = structure;
      const [first, after] = [BigInt(fields["Start Bus Number"]), BigInt(fields["End Bus Number"] + 1)];
      const segment = BigInt(fields["PCI Segment Group Number"] * 256);
      buses.push({ structure, start: segment + first, end: segment + after });
      // The base address is that of bus 0, whichever bus comes first.
      addresses.push({
        structure,
        start: fields["Base Address"] + first * BUS_BYTES,
        end: fields["Base Address"] + after * BUS_BYTES,
      });
    }
    const reported = new Set<AcpiStructure>();
    for (const [{ structure }, other] of overlaps(buses)) {
      reported.add(structure);
      const wanted = `no overlap with ${labelOf(other.structure)}, which has that segment's buses up to ${
        hex((other.end - 1n) % 256n)
      }`;
      report(structure, fieldFault(structure, "Start Bus Number", wanted));
    }
    for (const [range, other] of overlaps(addresses)) {
      if (reported.has(range.structure)) continue;
      const span = ({ start, end }: Range) => `${hex(start)}-${hex(end - 1n)}`;
      const wanted = `no overlap with ${labelOf(other.structure)} at ${span(other)}`;
      report(range.structure, { subject: "The address range", found: span(range), wanted });
    }
  },
});

const uniqueSources = defineInspection({
  rule: errorRule("hest-id-unique"),
  table: Hest,
  run(hest, report) {
    const sources = hest.structures.filter(({ fields }) => "Source Id" in fields);
    reportRepeats(sources.map((structure) => ({ structure, field: "Source Id" })), report);
  },
});

export const IO_CHECKS = [
  references,
  mappingCounts,
  reservedRanges,
  withdrawnRevisions,
  unusedMappings,
  uniqueNodes,
  translatorsInMadt,
  unusedTranslators,
  configurationOverlaps,
  uniqueSources,
];
