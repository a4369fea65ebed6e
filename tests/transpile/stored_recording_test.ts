// Script format 1, frozen: a recording, its undo, the backup that `tweak.nsh 48` left, and the machine afterwards.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fwsh, isolated, ROOT, scratch } from "../support.ts";

function frozen() {
  const folder = scratch();
  cpSync(`${ROOT}tests/fixtures/recording-v1`, folder.at("old"), { recursive: true });
  const run = async (...args) => {
    const result = await fwsh(args, { cwd: folder.at("old"), env: isolated(folder.path) });
    assert.equal(result.code, 0, result.stdout + result.stderr);
    return result;
  };
  return { ...folder, run };
}

Deno.test("a recording of format 1 runs, and its undo restores from its backup", async () => {
  using folder = frozen();
  const machine = ["--backend", "sim:machine.json", "--fs0", "."];
  const values = async () =>
    (await folder.run(...machine, "--json", "$CfgLock", "$MemoryRatio")).json().slice(0, 2).map(({ value }) =>
      value
    );
  assert.deepEqual(await values(), [0, 48]);
  await folder.run(...machine, "run", "tweak.nsh", "40");
  assert.deepEqual(await values(), [0, 40]);
  await folder.run(...machine, "run", "tweak-undo.nsh");
  assert.deepEqual(await values(), [1, 0]);
});

Deno.test("a recording of format 1 passes check, and goes on a stick as it is", async () => {
  using folder = frozen();
  assert.match((await folder.run("check", "tweak.nsh", "tweak-undo.nsh")).stderr, /0 errors, 0 warnings/);
  await folder.run(
    "stick",
    "--shell",
    `${ROOT}efi/bin/stand-in-x64.efi`,
    "tweak.nsh",
    folder.at("stick"),
    "48",
  );
  assert.deepEqual(folder.bytes("stick/tweak.nsh"), folder.bytes("old/tweak.nsh"));
  // Its first write stands under a test of the machine's value.
  assert.match(folder.text("stick/startup.nsh"), /unknown: line 22 of tweak\.nsh depends on/);
});
