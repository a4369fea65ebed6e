// From one version of a BIOS to the next.
import assert from "node:assert/strict";
import { compareCatalogs } from "../../backends/catalog/compare.ts";
import { transpile } from "../../lang/session/transpile.ts";
import { scriptOf } from "../../lang/syntax/script.ts";
import { CL34, fwsh, HP_DUMP, scratch, testNeeding } from "../support.ts";
import { catalogFrom, fixture, fixtureText } from "./dumps.ts";

const OLD = fixtureText("board.rs");
const NEW = OLD.replace("Size: 0x2B", "Size: 0x30")
  .replace("VarStoreId: 0x2, VarOffset: 0x2,", "VarStoreId: 0x2, VarOffset: 0x2C,")
  .replace('"56 µs" Value: 56', '"56 µs" Value: 57')
  .replace('"Quiet Boot"', '"Boot Logo"')
  .replace("0x0 Value: 42", "0x0 Value: 40");

async function lift(source) {
  const options = { target: "names", name: "out.fwsh", catalog: await fixture("board.rs") };
  const { files, warnings } = await transpile(scriptOf(source), options);
  return { text: new TextDecoder().decode(files[0].content).replace(/^#.*\n/, "").trimEnd(), warnings };
}

const LIFTED = {
  "CpuSetup:0x01=0 CpuSetup:0x02(2)=0x41  # why": "$Turbo=Disabled $PowerLimit=65  # why",
  "CpuSetup:0x04(4)=56 CpuSetup:0x18": '$BoostWindow="56 µs" $"Processor/Link Speed"',
  "Setup:0x05(2)=0x0200": '$QuietBoot=Disabled $"Devices/Link Speed"=Gen2',
  "Setup:0x10.4=0": "$Camera=Disabled",
  "CpuSetup:0x02(2)=%1": "$PowerLimit=%1",
  "Limit:=CpuSetup:0x02(2)\n$Limit=50": "# Limit:=CpuSetup:0x02(2)\n$PowerLimit=50",
  "if CpuSetup:0x01 == 1 then\n  echo on\nendif": "if $Turbo == Enabled then\n  echo on\nendif",
  "setup_var.efi CpuSetup:0x01=0x00": "$Turbo=Disabled",
  "Setup:0x0005=0   Devices: Quiet Boot [0x00 / 0x01]":
    "$QuietBoot=Disabled  # Devices: Quiet Boot [0x00 / 0x01]",
};

for (const [source, text] of Object.entries(LIFTED)) {
  Deno.test(`names: ${JSON.stringify(source)}`, async () => {
    assert.deepEqual(await lift(source), { text, warnings: [] });
  });
}

Deno.test("names: what has no name keeps its offset, with a warning", async () => {
  const cases = {
    "CpuSetup:0x03=1": /no setting is exactly there/,
    "CpuSetup:0x01=7": /0x07 is not among/,
    "Setup:0x30=1": /no name of its own/,
    "CpuSetup:%1=1": /only at run time/,
  };
  for (const [source, warning] of Object.entries(cases)) {
    const { text, warnings } = await lift(source);
    assert.match(text, /^onlyfor [\da-f]{8} /);
    assert.equal(text.split("\n")[1], `${source}  # raw offset`);
    assert.match(warnings.join(), warning);
  }
});

Deno.test("names: on the next version a script lands on the new offsets and values, or says what is wrong", async () => {
  using folder = scratch({
    "old.txt": OLD,
    "new.txt": NEW,
    "raw.fwsh": "CpuSetup:0x02(2)=65 CpuSetup:0x04(4)=56\n",
    "stale.fwsh": "$PowerLimit=65\n$QuietBoot=0\n$LinkSpeed=Auto\n$Turbo=Sometimes\n",
  });
  const run = (...args) => fwsh(args, { cwd: folder.path });
  await run("transpile", "--target", "names", "--catalog", "old.txt", "raw.fwsh", "-o", "named.fwsh");
  const { stdout } = await run("--catalog", "new.txt", "run", "named.fwsh");
  assert.deepEqual(stdout.match(/^\S+/gm), ["CpuSetup:0x2C(2)=0x0041", "CpuSetup:0x04(4)=0x00000039"]);

  const checked = await run("--catalog", "new.txt", "check", "stale.fwsh");
  assert.match(
    checked.stdout + checked.stderr,
    /No setting is called QuietBoot[^]*ambiguous[^]*not an option of Turbo/,
  );
  const ran = await run("--catalog", "new.txt", "--json", "run", "stale.fwsh");
  assert.match(ran.stdout, /No setting is called QuietBoot.*ambiguous.*not an option of Turbo/);
  assert.deepEqual([ran.code, ran.json().at(-1).written], [14, false]);
});

testNeeding(["shared"], "names: a published tweak, lifted, stores the same bytes", async () => {
  using folder = scratch();
  const run = (...args) => fwsh(["--catalog", HP_DUMP, ...args], { cwd: folder.path });
  await run("transpile", "--target", "names", CL34, "-o", "named.fwsh");
  assert.equal(folder.text("named.fwsh").match(/^\$/gm).length, 35);
  const written = async (script) =>
    (await run("--json", "run", script)).json().filter(({ kind }) => kind === "value")
      .map(({ variable, offset, size, value }) => [variable, offset, size, value]);
  const expected = await written(CL34);
  assert.equal(expected.length, 36);
  assert.deepEqual(await written("named.fwsh"), expected);
});

Deno.test("catalog --diff: shows what was resized, moved, changed, went and came", async () => {
  using folder = scratch({ "old.txt": OLD, "new.txt": NEW });
  const { stdout, stderr } = await fwsh(["catalog", "--diff", "old.txt", "new.txt"], { cwd: folder.path });
  assert.deepEqual(stdout.replace(/ {3}Advanced.*/g, "").trimEnd().split("\n"), [
    "# resized: CpuSetup from 0x2B to 0x30 bytes",
    "CpuSetup:0x2C(2)  # moved: Power Limit, was CpuSetup:0x02(2)",
    "CpuSetup:0x04(4)  # changed: Boost Window; takes [0xFFFFFFFF: Auto, 0x1C: 28 µs, 0x39: 56 µs], " +
    "took [0xFFFFFFFF: Auto, 0x1C: 28 µs, 0x38: 56 µs]",
    "# gone: Quiet Boot, was Setup:0x05",
    "Setup:0x10(2).6-11  # changed: Backlight; default 40, was 42",
    "Setup:0x05  # new: Boot Logo",
  ]);
  assert.match(stderr, /1 resized, 1 moved, 2 changed, 1 gone, 1 new\./);
});

Deno.test("catalog --diff: a repeated prompt is paired by its order, or else called ambiguous", async () => {
  const ports = (...offsets) =>
    catalogFrom(offsets.map((offset) => `Setup:0x00${offset}  Ports: Hot Plug [0x00 / 0x01]\n`).join(""));
  const changes = async (before, after) =>
    compareCatalogs(await before, await after).map((
      { change, before, after },
    ) => [change, before?.offset, after?.offset]);
  assert.deepEqual(await changes(ports(11, 10), ports(10, 11)), []);
  assert.deepEqual(await changes(ports(10, 11), ports(11, 12)), [["moved", 0x10, 0x11], [
    "moved",
    0x11,
    0x12,
  ]]);
  assert.deepEqual(await changes(ports(10), ports(11, 12)), [["ambiguous", 0x10, undefined]]);
});
