// What an MPAM table's nodes point to, in it and in other tables.
import { hex } from "../../common/bytes.ts";
import { structuresOf } from "../engine/definitions.ts";
import { errorRule, fieldFault, warningRule } from "../engine/findings.ts";
import { domainsOf } from "../machine.ts";
import type { AcpiStructure, AcpiTable } from "../model.ts";
import { Hmat, MemorySideCache } from "../tables/hmat.ts";
import { Iort, Smmu, SmmuV3 } from "../tables/iort.ts";
import {
  Dependency,
  InterconnectTable,
  Link,
  Locator,
  Mpam,
  Msc,
  NUMA_LINK,
  PCC_INTERFACE,
  Resource,
} from "../tables/mpam.ts";
import { Pcct } from "../tables/pcct.ts";
import { Cache, CacheFlag, Pptt } from "../tables/pptt.ts";
import { Srat } from "../tables/srat.ts";
import { defineInspection, type Report, reportRepeats } from "./inspection.ts";
import { SRAT_DOMAIN } from "./numa.ts";

function resourcesOf(mpam: AcpiTable) {
  return structuresOf(mpam, Msc).flatMap((node) => structuresOf(node, Resource));
}

/** Reports each locator of one kind whose `field` is not among `known`. */
function resolve<Name extends string>(
  mpam: AcpiTable,
  report: Report,
  locator: { name: string; of(resource: AcpiStructure): Record<Name, number | bigint> | undefined },
  field: Name,
  known: ReadonlySet<number | undefined>,
  wanted: string,
): void {
  for (const resource of resourcesOf(mpam)) {
    const value = locator.of(resource)?.[field];
    if (value === undefined || known.has(Number(value))) continue;
    const offset = resource.offset + Locator.unknown.field.offset;
    report(resource, {
      subject: `The ${locator.name} locator's ${field}`,
      found: hex(value),
      wanted,
      offset,
    });
  }
}

const caches = defineInspection({
  rule: errorRule("mpam-pptt", "Arm DEN0065, table 13"),
  table: Mpam,
  against: Pptt,
  run(mpam, report, pptt) {
    const numbered = structuresOf(pptt, Cache).filter(({ fields }) => fields.Flags & CacheFlag.Id);
    const ids = new Set(numbered.map(({ fields }) => fields["Cache ID"]));
    resolve(mpam, report, Locator.processorCache, "Cache Reference", ids, "a valid Cache ID in the PPTT");
  },
});

const memories = defineInspection({
  rule: errorRule("mpam-srat", "Arm DEN0065, tables 14 and 16"),
  table: Mpam,
  against: Srat,
  run(mpam, report, srat) {
    const domains = domainsOf(srat);
    resolve(mpam, report, Locator.memory, "Proximity Domain", domains, SRAT_DOMAIN);
    resolve(mpam, report, Locator.memorySideCache, "Reference", domains, SRAT_DOMAIN);
  },
});

const links = defineInspection({
  rule: warningRule("mpam-link-srat"),
  table: Mpam,
  against: Srat,
  run(mpam, report, srat) {
    const domains = domainsOf(srat);
    const tables = structuresOf(mpam, Msc).flatMap((node) => structuresOf(node, InterconnectTable));
    for (const link of tables.flatMap((table) => structuresOf(table, Link))) {
      if (link.fields["Link Type"] !== NUMA_LINK) continue;
      for (const end of ["Source ID", "Destination ID"] as const) {
        if (!domains.has(link.fields[end])) report(link, fieldFault(link, end, SRAT_DOMAIN));
      }
    }
  },
});

const memorySideCaches = defineInspection({
  rule: warningRule("mpam-hmat", "Arm DEN0065, table 16"),
  table: Mpam,
  against: Hmat,
  run(mpam, report, hmat) {
    const describe = (level: number, domain: number) => `level ${level} of proximity domain ${domain}`;
    const known = new Set(
      structuresOf(hmat, MemorySideCache).map(({ fields }) =>
        describe(fields["Cache Attributes"] >> 4 & 0xF, fields["Proximity Domain for the Memory"])
      ),
    );
    for (const resource of resourcesOf(mpam)) {
      const locator = Locator.memorySideCache.of(resource);
      const found = locator && describe(locator.Level, locator.Reference);
      if (found && !known.has(found)) {
        report(resource, { subject: "The memory-side cache", found, wanted: "one that the HMAT describes" });
      }
    }
  },
});

const smmus = defineInspection({
  rule: errorRule("mpam-iort", "Arm DEN0065, table 15"),
  table: Mpam,
  against: Iort,
  run(mpam, report, iort) {
    const ids = new Set(structuresOf(iort, Smmu, SmmuV3).map(({ fields }) => fields.Identifier));
    resolve(mpam, report, Locator.smmu, "SMMU Interface", ids, "the Identifier of an SMMU node in the IORT");
  },
});

const channels = defineInspection({
  rule: errorRule("mpam-pcct"),
  table: Mpam,
  against: Pcct,
  run(mpam, report, pcct) {
    const subspaces = pcct.structures.length;
    for (const node of structuresOf(mpam, Msc)) {
      if (node.fields["Interface Type"] !== PCC_INTERFACE || node.fields["Base Address"] < subspaces) {
        continue;
      }
      report(node, fieldFault(node, "Base Address", `the ID of a PCCT subspace, below ${subspaces}`));
    }
  },
});

const uniqueIds = defineInspection({
  rule: warningRule("mpam-id-unique"),
  table: Mpam,
  run(mpam, report) {
    for (const structures of [structuresOf(mpam, Msc), resourcesOf(mpam)]) {
      reportRepeats(structures.map((structure) => ({ structure, field: "Identifier" })), report);
    }
  },
});

const producers = defineInspection({
  rule: warningRule("mpam-producer"),
  table: Mpam,
  run(mpam, report) {
    const resources = resourcesOf(mpam);
    const ids = new Set(resources.map(({ fields }) => fields.Identifier));
    for (const dependency of resources.flatMap((resource) => structuresOf(resource, Dependency))) {
      if (!ids.has(dependency.fields.Producer)) {
        report(dependency, fieldFault(dependency, "Producer", "the Identifier of a resource node"));
      }
    }
  },
});

export const MPAM_CHECKS = [caches, memories, links, memorySideCaches, smmus, channels, uniqueIds, producers];
