// Random programs of several files must end alike directly, recorded, transpiled and lifted to names.
import assert from "node:assert/strict";
import { FUZZ_SCALE } from "../support.ts";
import { randomProject } from "./random_project.ts";
import { compareWays } from "./ways.ts";

const TOOLS = ["setup_var", "fwsh.efi", "uvt", "fwsh.efi", "setup_var-0.2"];

Deno.test("fuzz: programs with called scripts end alike in every way, or are refused with a line", async () => {
  const count = 200 * FUZZ_SCALE, compared = [];
  for (let seed = 1; seed <= count; seed++) {
    compared.push(...await compareWays(randomProject(seed), TOOLS[seed % TOOLS.length]));
  }
  // Refusing everything would agree too.
  const shares = Map.groupBy(compared, (way) => way);
  assert.equal(shares.size, 7);
  for (const [way, { length }] of shares) assert.ok(length > count / 5, `${way}: only ${length} of ${count}`);
});
