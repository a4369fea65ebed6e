// Units, signs and strings in a generated script. The machine holds Offset -8 mV and Curve -88.
import assert from "node:assert/strict";
import { Catalog } from "../../backends/catalog/catalog.ts";
import { testNeeding, VM } from "../support.ts";
import { outcomeOf, seenIn } from "./cases.ts";
import { runOnFirmware } from "./firmware.ts";
import { GUID, rehearsal, runDirectly, setting } from "./machine.ts";

const CPU = { name: "Cpu", guid: GUID, size: 16 };
const catalog = new Catalog({
  sources: ["test.ifr.txt"],
  stores: [CPU],
  settings: [
    setting(CPU, 2, "Offset (mV)", { range: { min: 0n, max: 200n, step: 1n } }),
    setting(CPU, 3, "Offset Prefix", { options: [{ label: "+", value: 0n }, { label: "-", value: 3n }] }),
    setting(CPU, 8, "Curve", { range: { min: 0x9Cn, max: 100n, step: 1n }, isSigned: true }),
    setting(CPU, 10, "Tag", { kind: "string", size: 6 }),
  ],
});

const COMPARE = { "==": (a, b) => a === b, lt: (a, b) => a < b, ge: (a, b) => a >= b };

/** Tests of one setting against numbers on both sides of it and of zero, each of which marks if it holds. */
function comparisons(name, value, numbers, unit = "") {
  const tests = numbers.flatMap((number, index) =>
    Object.entries(COMPARE).map(([operator, holds]) => {
      const word = `${number < 0 ? "" : "+"}${number}${unit}`;
      return index % 2
        ? [`${word} ${operator} ${name}`, holds(number, value)]
        : [`${name} ${operator} ${word}`, holds(value, number)];
    })
  );
  return {
    source: tests.map(([test], index) => `if ${test} then\necho mark${index}\nendif`).join("\n"),
    marks: tests.flatMap(([, holds], index) => holds ? `mark${index}` : []),
  };
}

const after = (write, { source, marks }, want) => ({ source: `${write}\n${source}`, marks, want });
const CASES = [
  comparisons("$OffsetMv", -8, [-9, -8, -7, 8], "mV"),
  comparisons("$Curve", -88, [-89, -88, -87, 5]),
  after("$OffsetMv=+0.02V", comparisons("$OffsetMv", 20, [-20, 20, 21], "mV"), { Cpu: { 2: "1400" } }),
  after("$Curve=5", comparisons("$Curve", 5, [-5, 5, 6]), { Cpu: { 8: "05" } }),
  {
    source: "for %v in +5mV -7mV\n$OffsetMv=%v\nendfor\n$Tag=Hi",
    want: { Cpu: { 2: "07", 10: "480069000000" } },
  },
].map((test) => ({ ...test, catalog }));

Deno.test("amounts: a script and each target's rehearsal do what arithmetic says", async () => {
  for (const test of CASES) {
    const direct = await runDirectly(test);
    assert.deepEqual(seenIn(direct, test), outcomeOf(test), direct.errors);
    for (const target of ["setup_var", "setup_var-0.2", "uvt", "fwsh.efi", "shell"]) {
      using stick = await rehearsal({ ...test, target });
      assert.deepEqual(seenIn(await stick.run(), test), outcomeOf(test), `${target}: ${test.source}`);
    }
  }
});

testNeeding(VM, "amounts: the real shell agrees", async () => {
  const tests = [CASES[0], CASES[1], CASES[4]].map((test) => ({ ...test, target: "fwsh.efi" }));
  for (const [index, result] of (await runOnFirmware(tests)).entries()) {
    assert.deepEqual(seenIn(result, tests[index]), outcomeOf(tests[index]), result.output);
  }
});
