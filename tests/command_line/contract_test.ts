// What programs rely on: streams, exit codes and JSON.
import assert from "node:assert/strict";
import { SUBCOMMANDS } from "../../repl/subcommands/table.ts";
import { fwsh, ROOT, scratch } from "../support.ts";

const picked = (object, wanted) => Object.fromEntries(Object.keys(wanted).map((key) => [key, object[key]]));
const assertHas = (object, wanted) => assert.deepEqual(picked(object, wanted), wanted);

Deno.test("json: values, with numbers past 2^53 as hex, and the summary", async () => {
  const [write, wide, read, summary] =
    (await fwsh(["--json", "SaSetup:0x0F(2)=0x1250", "Setup:0x200(8)=0xFEDCBA9876543210", "$CfgLock"]))
      .json();
  assertHas(write, { kind: "value", variable: "SaSetup", offset: 15, size: 2, value: 4688, old: 0 });
  assert.match(write.guid, /^[\da-f-]{36}$/);
  assertHas(wide, { value: "0xFEDCBA9876543210", old: 0 });
  assertHas(read, { value: 1, old: undefined });
  assertHas(summary, { kind: "summary", changed: true, written: true, status: 0 });
});

Deno.test("json: a setting, with the option before or after the subcommand", async () => {
  for (
    const args of [["--json", "catalog", "demo"], ["catalog", "demo", "--json"], ["find", "cfg", "--json"]]
  ) {
    const setting = (await fwsh(args)).json().find(({ prompt }) => prompt === "CFG Lock");
    assertHas(setting, { kind: "setting", variable: "CpuSetup", offset: 0x43, size: 1, default: 1 });
    assert.deepEqual(setting.options, [{ value: 0, label: "Disabled" }, { value: 1, label: "Enabled" }]);
  }
});

Deno.test("json: an error has its status and place, even before a session starts", async () => {
  const failed = await fwsh(["--json"], { stdin: "Setup:2=1\n  Setup:2=256" });
  assertHas(failed.json()[1], { kind: "error", status: 2, line: 2, column: 11 });
  assertHas(failed.json()[2], { kind: "summary", written: false, status: 2 });
  assertHas((await fwsh(["--json", "--nosuch"])).json()[0], { kind: "error", status: 2 });
});

Deno.test("errors: the line, a caret and the remedy go to standard error", async () => {
  using folder = scratch({ "t.fwsh": "Setup:2=1\n$CfgLock=Off" });
  const { code, stderr } = await fwsh(["--backend", "sim:m.json", "run", "t.fwsh"], { cwd: folder.path });
  assert.equal(code, 2);
  assert.match(stderr, /^t\.fwsh:2:10: error: .*\n {2}\$CfgLock=Off\n {11}\^\^\^\n {2}It takes Disabled/);
  assert.throws(() => folder.text("m.json"), Deno.errors.NotFound);
});

const REFUSED = [
  [["--bakend", "sim"], 2, /Did you mean --backend/],
  [["--backend", "efivar", "A:0"], 2, /Did you mean efivarfs/],
  [["--catalog"], 2, /needs a value/],
  [["--catalog", "absent.bin", "A:0"], 14, /absent\.bin: no such file/],
  [["--catalog", `${ROOT}LICENSE`, "A:0"], 2, /is not a catalog/],
  [["--fs0", "absent", "ls"], 14, /needs a folder/],
  [["--assume", "flash.efi", "ls"], 2, /flash\.efi=0x1A/],
  [["run"], 2, /needs a script/],
  [["run", "absent.nsh"], 14, /no such file/],
  [["run", `${ROOT}efi/bin/fwsh-x64.efi`], 2, /binary data/],
  [["transpil", "x.fwsh"], 14, /Did you mean transpile/],
  [[`${ROOT}LICENSE`], 2, /LICENSE is not a catalog/],
  [["--backend", "efivarfs:.", "--catalog", "demo", "$CfgLock"], 2, /offsets are invented/],
];

for (const [args, status, message] of REFUSED) {
  Deno.test(`errors: fwsh ${args.join(" ").replaceAll(ROOT, "")}`, async () => {
    const { code, stdout, stderr } = await fwsh(args);
    assert.deepEqual([code, stdout], [status, ""], stderr);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n +at /);
  });
}

Deno.test("--check: it exits 1 on a change, and writes nothing", async () => {
  using folder = scratch();
  const check = (line) =>
    fwsh(["--check", "--backend", "sim:m.json", "-c", "echo x > x.txt", "-c", line], { cwd: folder.path });
  assert.deepEqual([(await check("$CfgLock=0")).code, (await check("$CfgLock=1")).code], [1, 0]);
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
});

Deno.test("--help: every subcommand has its own", async () => {
  const overview = (await fwsh(["--help"])).stdout;
  for (const name of Object.keys(SUBCOMMANDS)) {
    const { code, stdout } = await fwsh([name, "--help"]);
    assert.equal(code, 0);
    assert.match(stdout, new RegExp(`^Usage\n {2}fwsh ${name}`, "m"));
    assert.match(overview, new RegExp(`^ {2}${name} `, "m"));
  }
});

Deno.test("--version: it is the version of both manifests", async () => {
  const { stdout } = await fwsh(["--version"]);
  for (const manifest of ["deno.json", "package.json"]) {
    assert.equal(stdout, `fwsh ${JSON.parse(Deno.readTextFileSync(ROOT + manifest)).version}\n`);
  }
});
