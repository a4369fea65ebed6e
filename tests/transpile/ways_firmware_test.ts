// Programs of several files, transpiled or recorded, must end in the real shell as they do in fwsh.
import assert from "node:assert/strict";
import { FUZZ_SCALE, testNeeding, VM } from "../support.ts";
import { IN_MEMORY, Machine, toolOf } from "./firmware.ts";
import { randomProject } from "./random_project.ts";
import { assertSameEnd, project, unlessRefused } from "./ways.ts";

const COUNT = Math.min(8 * FUZZ_SCALE, 48);

testNeeding(VM, "fuzz: programs with called scripts end on firmware as in fwsh", async () => {
  const machine = new Machine(), runs = [];
  machine.run("set -v fwsh_rehearsal 1", "mkdir a\\deep b");
  for (let seed = 1; runs.length < COUNT; seed++) {
    const program = randomProject(seed), way = seed % 2 ? "transpiled" : "recorded", folder = `t${seed}`;
    using ways = project(program);
    const made = await unlessRefused(ways[way]("fwsh.efi"), `Seed ${seed}`);
    // These would end the boot.
    if (
      !made || /^ *(reset|exit %|set -v fwsh_reboot 1)/m.test(new TextDecoder().decode(made.files[0].content))
    ) continue;
    for (const [name, content] of [...made.files.map(Object.values), ...toolOf("fwsh.efi")]) {
      machine.files.set(`${folder}/${name}`, content);
    }
    machine.skipBackup(folder);
    machine.load(IN_MEMORY, { adds: true });
    machine.run("cd \\", "alias -d poke > NUL");
    runs.push([
      machine.step([`${folder}\\x.nsh`, ...program.args].join(" ")),
      await ways.direct(),
      way,
      seed,
    ]);
  }
  await machine.boot();
  for (const [step, direct, way, seed] of runs) assertSameEnd(step, direct, way, `Seed ${seed}, ${way}`);
  assert.ok(runs.some(([{ status }]) => status === 0));
});
