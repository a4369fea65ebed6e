// Holds random programs' transpiled runs against their direct ones.
import assert from "node:assert/strict";
import { testNeeding, VM } from "../support.ts";
import { runOnFirmware } from "./firmware.ts";
import { runDirectly } from "./machine.ts";
import { randomProgram } from "./random_program.ts";

export const programs = (count, first = 1) =>
  Array.from({ length: count }, (_, index) => randomProgram(first + index));

/** Each tool has its own status for an operation that fails. */
export function assertAgrees(result, direct, { seed, target, source, args }) {
  const seen = ({ variables, marks, status }) => ({
    variables,
    marks,
    status: direct.errors ? status !== 0 : status,
  });
  const message = `Seed ${seed} for ${target}, with ${
    args.join(" ")
  }:\n${source}\n${direct.errors}${result.output}`;
  assert.deepEqual(seen(result), seen(direct), message);
}

export function testOnFirmware(name, tests, needs = []) {
  testNeeding(
    [...VM, ...needs],
    `${tests.length} random programs run on firmware as in fwsh: ${name}`,
    async () => {
      const results = await runOnFirmware(tests);
      for (const [index, test] of tests.entries()) {
        assertAgrees(
          results[index],
          await runDirectly(test),
          test,
        );
      }
    },
  );
}

/** Programs for setup_var take three times as long, so most are for fwsh.efi. */
export function withOwnTools(tests) {
  return tests.map((test) => ({ ...test, target: test.seed % 10 === 0 ? "setup_var" : "fwsh.efi" }));
}
