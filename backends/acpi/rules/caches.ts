// The PPTT's caches. A property whose flag is clear means nothing, so it may hold anything.
import { hex } from "../../common/bytes.ts";
import { structuresOf } from "../engine/definitions.ts";
import { errorRule, warningRule } from "../engine/findings.ts";
import { Cache, CacheFlag, Pptt } from "../tables/pptt.ts";
import { defineInspection, demand } from "./inspection.ts";

const isPowerOfTwo = (value: number) => value > 0 && (value & value - 1) === 0;

const properties = defineInspection({
  rule: errorRule("pptt-cache"),
  table: Pptt,
  run(pptt, report) {
    for (const cache of structuresOf(pptt, Cache)) {
      const { fields, fields: { Flags: flags } } = cache;
      if (flags & CacheFlag.Sets) {
        demand(report, cache, "Number of Sets", fields["Number of Sets"], "at least 1");
      }
      if (flags & CacheFlag.Associativity) {
        demand(report, cache, "Associativity", fields.Associativity, "at least 1");
      }
      if (flags & CacheFlag.LineSize) {
        demand(report, cache, "Line Size", isPowerOfTwo(fields["Line Size"]), "a power of 2");
      }
      if (flags & CacheFlag.Id && pptt.fields.Revision >= 3) {
        demand(report, cache, "Cache ID", fields["Cache ID"], "an ID other than 0");
      }
    }
  },
});

const armLimits = defineInspection({
  rule: errorRule("pptt-arm-limits"),
  table: Pptt,
  on: "arm",
  run(pptt, report) {
    for (const cache of structuresOf(pptt, Cache)) {
      const { Flags: flags, "Number of Sets": sets, "Line Size": line } = cache.fields;
      if (flags & CacheFlag.Sets) {
        demand(report, cache, "Number of Sets", sets <= 2 ** 24, "at most 2^24 on Arm");
      }
      if (flags & CacheFlag.LineSize && isPowerOfTwo(line)) {
        demand(report, cache, "Line Size", line >= 16 && line <= 2048, "16 to 2048 on Arm");
      }
    }
  },
});

const armProperties = defineInspection({
  rule: warningRule("pptt-arm-cache"),
  table: Pptt,
  on: "arm",
  run(pptt, report) {
    const all = pptt.fields.Revision >= 3 ? 0xFF : 0x7F;
    for (const cache of structuresOf(pptt, Cache)) {
      const { Flags: flags, "Number of Sets": sets } = cache.fields;
      demand(report, cache, "Flags", (flags & all) === all, `${hex(all)}, as Arm wants every property given`);
      const needsWideIndex = flags & CacheFlag.Sets && sets > 2 ** 15 && sets <= 2 ** 24;
      demand(
        report,
        cache,
        "Number of Sets",
        !needsWideIndex,
        "at most 2^15, unless the processor has FEAT_CCIDX",
      );
    }
  },
});

export const CACHE_CHECKS = [properties, armLimits, armProperties];
