// restore takes back the bits that a commit wrote, and no others.
import assert from "node:assert/strict";
import { fwsh, isolated, ROOT, scratch } from "../support.ts";

function simulator(folder, ...options) {
  const run = async (...args) => {
    const result = await fwsh(["--backend", "sim:m.json", ...options, ...args], {
      cwd: folder.path,
      env: isolated(folder.path),
    });
    assert.equal(result.code, 0, result.stderr);
    return result;
  };
  const word = async (address) => Number((await run("--json", address)).json()[0].value);
  return { run, word };
}

const CASES = [
  ["a neighbour in the byte stays", ["Setup:0x1C.0=1", "Setup:0x1C.5=1", "restore 1"], 0x20],
  ["a field goes back whole", ["Setup:0x1C.0-1=2", "Setup:0x1C.0-1=1 Setup:0x1C.7=1", "restore 1"], 0x80],
  [
    "a field across two bytes",
    ["Setup:0x1C(2).6-9=0xF", "Setup:0x1C.0=1 Setup:0x1D.7=1", "restore 1"],
    0x8001,
  ],
  ["a byte that was written whole goes back whole", ["Setup:0x1C=1", "Setup:0x1C.5=1", "restore 1"], 0],
  ["a restore is itself in bits", ["Setup:0x1C.0=1", "restore 1", "Setup:0x1C.5=1", "restore 2"], 0x21],
];
for (const [name, lines, wanted] of CASES) {
  Deno.test(`restore: ${name}`, async () => {
    using folder = scratch();
    const { run, word } = simulator(folder);
    for (const line of lines) await run("-c", line);
    assert.equal(await word("Setup:0x1C(2)"), wanted);
  });
}

for (const fixture of ["bytes", "mask"]) {
  Deno.test(`restore: a stored entry with ${fixture} keeps the neighbouring setting`, async () => {
    using folder = scratch();
    const { run, word } = simulator(folder);
    await run("$WakeOnLan=2");
    await run("$HDAudio=0");
    const [journal] = Deno.readDirSync(folder.at("state/fwsh/backups"));
    Deno.copyFileSync(
      `${ROOT}tests/fixtures/variables/bit-commit-v1/${fixture}.json`,
      folder.at(`state/fwsh/backups/${journal.name}/0001.done.json`),
    );
    assert.doesNotMatch((await run("restore", "1")).stderr, /changed again/);
    assert.deepEqual([await word("$WakeOnLan"), await word("$HDAudio")], [0, 0]);
  });
}
