// The SRAT, and the tables that use its proximity domains.
import { hex } from "../../common/bytes.ts";
import { structuresOf } from "../engine/definitions.ts";
import { errorRule, fieldFault, labelOf, warningRule } from "../engine/findings.ts";
import { affinitiesOf, domainsOf, processorsOf } from "../machine.ts";
import type { AcpiTable } from "../model.ts";
import { DomainAttributes, Hmat, Locality, MemorySideCache } from "../tables/hmat.ts";
import { GicIts, Gicv5Its, Madt } from "../tables/madt.ts";
import { Slit } from "../tables/slit.ts";
import { ItsAffinity, Srat } from "../tables/srat.ts";
import { defineInspection, demand, itemFault, itemsOf, overlaps, type Report } from "./inspection.ts";

export const SRAT_DOMAIN = "a proximity domain that the SRAT defines";

const processorsInMadt = defineInspection({
  rule: errorRule("srat-madt"),
  table: Srat,
  against: Madt,
  run(srat, report, madt) {
    const processors = processorsOf(madt);
    const known = {
      uid: new Set<unknown>(processors.map(({ uid }) => uid)),
      id: new Set<unknown>(processors.map(({ id }) => id)),
    };
    for (const { structure, processor, isEnabled } of affinitiesOf(srat)) {
      if (!isEnabled || !processor || known[processor.key].has(processor.value)) continue;
      report(structure, fieldFault(structure, processor.field, "that of a processor in the MADT"));
    }
    const translators = new Set(structuresOf(madt, GicIts, Gicv5Its).map((its) => its.fields["GIC ITS ID"]));
    for (const its of structuresOf(srat, ItsAffinity)) {
      if (!translators.has(its.fields["ITS ID"])) {
        report(its, fieldFault(its, "ITS ID", "that of a GIC ITS in the MADT"));
      }
    }
  },
});

const memoryOverlaps = defineInspection({
  rule: warningRule("srat-overlap"),
  table: Srat,
  run(srat, report) {
    const ranges = affinitiesOf(srat).flatMap(({ structure, memory, isEnabled, domain }) =>
      isEnabled && memory ? { structure, domain, start: memory[0], end: memory[1] } : []
    );
    for (const [range, other] of overlaps(ranges)) {
      const wanted = `one outside ${labelOf(other.structure)}, which ends at ${hex(other.end - 1n)}`;
      report(range.structure, fieldFault(range.structure, "Base Address", wanted));
    }
  },
});

const memoryRanges = defineInspection({
  rule: warningRule("srat-memory"),
  table: Srat,
  run(srat, report) {
    const ranges = affinitiesOf(srat).filter(({ memory, isEnabled }) => memory && isEnabled);
    for (const { structure, memory } of ranges) {
      demand(report, structure, "Range Length", memory![1] <= 1n << 64n, "a range that ends within 64 bits");
    }
    if (ranges.length > 0) return;
    report(srat, {
      subject: "The number of enabled memory ranges",
      found: "0",
      wanted: "at least 1, or Linux ignores the table",
    });
  },
});

const LOCAL_DISTANCE = 10;
const LOCALITIES = "Number of System Localities";

/** Reports each distance for which `wantedOf` wants another. */
function checkDistances(
  slit: AcpiTable,
  report: Report,
  wantedOf: (distance: number, from: number, to: number, back: number) => string | false,
): void {
  const rows = slit.fields.Entry as number[][];
  rows.forEach((row, from) =>
    row.forEach((distance, to) => {
      const wanted = wantedOf(distance, from, to, rows[to][from]);
      const offset = Slit.size + from * rows.length + to;
      if (wanted) report(slit, { subject: `Entry [${from}][${to}]`, found: `${distance}`, wanted, offset });
    })
  );
}

const distances = defineInspection({
  rule: errorRule("slit-distance"),
  table: Slit,
  run: (slit, report) =>
    checkDistances(
      slit,
      report,
      (distance, from, to) =>
        from === to
          ? distance !== LOCAL_DISTANCE && "10 from a locality to itself"
          : distance < LOCAL_DISTANCE && "at least 10",
    ),
});

/** ACPI allows both, but Linux drops a table with the first, and EDK2 complains of the second. */
const remoteDistances = defineInspection({
  rule: warningRule("slit-remote"),
  table: Slit,
  run: (slit, report) =>
    checkDistances(
      slit,
      report,
      (distance, from, to, back) =>
        from !== to && distance === LOCAL_DISTANCE
          ? "more than 10, or Linux ignores the table"
          : from < to && Math.min(distance, back) > LOCAL_DISTANCE && distance !== back &&
            `${back}, as on the way back`,
    ),
});

const highest = (domains: Iterable<number>) => Iterator.from(domains).reduce((a, b) => Math.max(a, b), -1);

const slitCoversSrat = defineInspection({
  rule: errorRule("slit-srat"),
  table: Slit,
  against: Srat,
  run(slit, report, srat) {
    const last = highest(domainsOf(srat));
    if (slit.fields[LOCALITIES] > last) return;
    report(
      slit,
      fieldFault(slit, LOCALITIES, `at least ${last + 1}, as the SRAT has proximity domain ${last}`),
    );
  },
});

const slitHasNoMore = defineInspection({
  rule: warningRule("slit-srat-unused"),
  table: Slit,
  against: Srat,
  run(slit, report, srat) {
    const used = highest(affinitiesOf(srat).map(({ domain }) => domain)) + 1;
    if (slit.fields[LOCALITIES] <= used) return;
    report(slit, fieldFault(slit, LOCALITIES, `${used}, as the SRAT has no higher proximity domain`));
  },
});

const hmatDomains = defineInspection({
  rule: errorRule("hmat-srat"),
  table: Hmat,
  against: Srat,
  run(hmat, report, srat) {
    const domains = domainsOf(srat);
    const [MEMORY, INITIATOR] = [
      "Proximity Domain for the Memory",
      "Proximity Domain for the Attached Initiator",
    ] as const;
    for (const attributes of structuresOf(hmat, DomainAttributes)) {
      const { fields } = attributes;
      const hasMemory = hmat.fields.Revision >= 2 || fields.Flags & 2;
      if (hasMemory && !domains.has(fields[MEMORY])) {
        report(attributes, fieldFault(attributes, MEMORY, SRAT_DOMAIN));
      }
      if (fields.Flags & 1 && !domains.has(fields[INITIATOR])) {
        report(attributes, fieldFault(attributes, INITIATOR, SRAT_DOMAIN));
      }
    }
    for (const cache of structuresOf(hmat, MemorySideCache)) {
      if (!domains.has(cache.fields[MEMORY])) report(cache, fieldFault(cache, MEMORY, SRAT_DOMAIN));
    }
    for (const locality of structuresOf(hmat, Locality)) {
      for (const list of ["Initiator Proximity Domain List", "Target Proximity Domain List"]) {
        itemsOf(locality, list).forEach((domain, index) => {
          if (!domains.has(domain)) report(locality, itemFault(locality, list, index, SRAT_DOMAIN));
        });
      }
    }
  },
});

export const NUMA_CHECKS = [
  processorsInMadt,
  memoryOverlaps,
  memoryRanges,
  distances,
  remoteDistances,
  slitCoversSrat,
  slitHasNoMore,
  hmatDomains,
];
