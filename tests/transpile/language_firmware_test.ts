// Each part of the language, transpiled and run in the real shell.
import assert from "node:assert/strict";
import { testNeeding, VM } from "../support.ts";
import { casesFor, outcomeOf, seenIn } from "./cases.ts";
import { OUTSIDE_TARGETS, realTool, runOnFirmware } from "./firmware.ts";
import { contentsOf, VARIABLES } from "./machine.ts";

function testCases(name, cases, needs = []) {
  testNeeding([...VM, ...needs], `the language on firmware: ${name}`, async (context) => {
    const results = await runOnFirmware(cases);
    for (const [index, test] of cases.entries()) {
      await context.step(`${test.target}: ${test.name}`, () => {
        const { output, undone } = results[index];
        assert.deepEqual(seenIn(results[index], test), outcomeOf(test), output);
        if (test.status !== "any") assert.doesNotMatch(output, /Script Error|not recognized|^(?!type)\w+: /m);
        if (undone) {
          assert.deepEqual([undone.status, undone.variables], [0, contentsOf(VARIABLES)], undone.output);
        }
      });
    }
  });
}

const withUndo = (test) => ({ ...test, undoes: test.want !== undefined });

// Emulated firmware is slow. The two tools share most of their lines, so each takes every other case.
testCases(
  "our own programs, and none",
  [
    ...casesFor("setup_var").filter((_, index) => index % 2 === 0),
    ...casesFor("fwsh.efi").filter(({ only }, index) => index % 2 === 1 || only),
    ...casesFor("shell").filter((_, index) => index % 3 === 0),
  ].map((test) => /twin|eight|as arguments|setvar/.test(test.name) ? withUndo(test) : test),
);

for (const target of OUTSIDE_TARGETS) {
  testCases(`the real ${target}`, casesFor(target).map(withUndo), [realTool(target)]);
}
