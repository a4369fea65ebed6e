// The second half of the random programs on real firmware, and a sample for each outside tool.
import { programs, testOnFirmware, withOwnTools } from "./agreement.ts";
import { OUTSIDE_TARGETS, realTool } from "./firmware.ts";

testOnFirmware("seeds from 101", withOwnTools(programs(100, 101)));

for (const [index, target] of OUTSIDE_TARGETS.entries()) {
  testOnFirmware(
    `the real ${target}`,
    programs(20, 1 + 20 * index).map((program) => ({ ...program, target })),
    [realTool(target)],
  );
}
