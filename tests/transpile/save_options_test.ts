// `save -net`, `-plain` and to a `.fwsh` file.
import assert from "node:assert/strict";
import { exists, fwsh, LAPTOP_DUMP, scratch } from "../support.ts";

async function saved(folder, lines, ...options) {
  const result = await fwsh([...options, ...lines.flatMap((line) => ["-c", line])], { cwd: folder.path });
  assert.equal(result.code, 0, result.stderr);
  return result;
}

const linesOf = (text) => text.trimEnd().split(/\r?\n/);
const codeOf = (text) => linesOf(text).filter((line) => !/^\s*[#@]/.test(line));

Deno.test("save -net keeps the difference, also past a commit, and nothing of an abandoned experiment", async () => {
  using folder = scratch();
  const session = ["$tCL=30", "$FastBoot=1", "commit", "echo hi", "$tCL=0", "$tREFI=9", "$tREFI=5"];
  const { stderr } = await saved(folder, [...session, "save a.fwsh -net", "save a.nsh -net"]);
  assert.deepEqual(codeOf(folder.text("a.fwsh")).sort(), ["$FastBoot=Enabled", "$tREFI=5"]);
  assert.doesNotMatch(folder.text("a.nsh"), /tCL|echo hi|=0x0009/);
  assert.match(folder.text("a.nsh"), /# tREFI: 5/);
  assert.deepEqual([exists(folder.at("a-undo.nsh")), exists(folder.at("a.fwsh-undo.nsh"))], [true, false]);
  assert.doesNotMatch(stderr, /holds no write|on any machine/);
});

Deno.test("save -net writes a bit field as bits and a wide value whole, without a catalog too", async () => {
  const variable = {
    name: "V",
    guid: "11111111-2222-3333-4444-555555555555",
    attributes: 7,
    data: "80000000",
  };
  using folder = scratch({
    "m.json": JSON.stringify({ format: "fwsh-variables", version: 1, variables: [variable] }),
  });
  await saved(folder, ["V:0.1=1 V:2(2)=5 V:1=7", "V:1=0", "save a.fwsh -net"], "--backend", "sim:m.json");
  assert.deepEqual(codeOf(folder.text("a.fwsh")), ["V:0x00.1=0x01", "V:0x02(2)=0x0005"]);
});

for (
  const [target, call] of [
    ["setup_var", /^setup_var\.efi CpuSetup:0x\w+=0x00$/],
    ["setup_var-0.2", /^setup_var\.efi 0x\w+ 0x00 -n CpuSetup$/],
    ["uvt", /^uvt\.efi CpuSetup:0x\w+=0x00$/],
    ["fwsh.efi", /^fwsh\.efi CpuSetup:0x\w+=0x00$/],
  ]
) {
  Deno.test(`${target}: a plain script is the call and its name, and says what it lacks`, async () => {
    using folder = scratch({ "a.fwsh": "$CfgLock=Disabled" });
    await fwsh([
      "transpile",
      "a.fwsh",
      "--plain",
      "--target",
      target,
      "--catalog",
      LAPTOP_DUMP,
      "-o",
      "a.nsh",
    ], { cwd: folder.path });
    const text = folder.text("a.nsh");
    assert.equal(codeOf(text).length, 1, text);
    assert.match(codeOf(text)[0], call);
    assert.match(text, /no guard and no undo[^]*# CFG Lock: Disabled/);
    assert.ok(!exists(folder.at("a-undo.nsh")));

    await saved(folder, ["$FastBoot=1", `save demo.nsh -plain -target ${target}`]);
    assert.ok(linesOf(folder.text("demo.nsh")).length <= 8);
    folder.write(
      "real.json",
      JSON.stringify({
        format: "fwsh-variables",
        version: 1,
        variables: [
          { name: "Setup", guid: "11111111-2222-3333-4444-555555555555", attributes: 7, data: "00000000" },
        ],
      }),
    );
    const before = folder.text("real.json");
    const { code } = await fwsh(["--backend", "sim:real.json", "run", "demo.nsh"], { cwd: folder.path });
    assert.deepEqual(
      [code !== 0, folder.text("real.json")],
      [true, before],
      "the demo's offsets reach no other machine",
    );
  });
}

for (const source of ["Setup:2=%1", "if Setup:2 == 0 then\nSetup:3=1\nendif", "!simulate\nSetup:2=1"]) {
  Deno.test(`a plain script is refused for ${JSON.stringify(source)}`, async () => {
    using folder = scratch({ "a.fwsh": source });
    const { code, stderr } = await fwsh(["transpile", "a.fwsh", "--plain"], { cwd: folder.path });
    assert.deepEqual([code, /holds only fixed calls/.test(stderr)], [3, true], stderr);
  });
}

Deno.test("save in a batch writes to the very name that it is given", async () => {
  using folder = scratch();
  await saved(folder, ["$CfgLock=0", "save cool"]);
  assert.deepEqual([exists(folder.at("cool")), exists(folder.at("cool.nsh"))], [true, false]);
});
