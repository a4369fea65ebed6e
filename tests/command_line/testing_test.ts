// `fwsh test`, as a user runs it.
import assert from "node:assert/strict";
import { exists, fwsh, ROOT, run, scratch, testNeeding } from "../support.ts";

const folderOf = (files) =>
  scratch(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll("; ", "\n")])),
  );

const SCRIPTS = {
  "reset.nsh": "@echo -off; set -v lost 1; echo x > flag; reset",
  "leave.nsh": "@echo -off; echo bye; exit 3",
  "abort.nsh": "@echo -off; goto nowhere",
  "helper.fwsh": "assert 1 == 2",
};

/** A test's lines, and for one that must fail, its line and what was found and wanted or else its message. */
const CASES = [
  ["$CfgLock=Disabled; echo x > flag; assert $CfgLock == Disabled and exist flag"],
  ["assert $CfgLock == Enabled and not exist flag then"],
  ["assert $CfgLock == Disabled; echo never", 1, "CpuSetup:0x43=0x01  # CFG Lock: Enabled", "Disabled"],
  ["set -v n 5; assert 1 == 1 and %n% ge 6", 2, "5", "at least 6"],
  ["assert not /s a == a", 1, /Cannot read the test/],
  ["assert /s not a == a or exist flag", 1, "a; no file flag", "anything but a, or the file flag"],
  ["assert %unset% == 1", 1, /Cannot read the test: assert == 1/],
  ["leave.nsh; assert-status 3; assert-output -exact bye; assert-output -not hello"],
  ["leave.nsh; assert-status 0", 2, "the status 0x3", "the status 0x0"],
  ["leave.nsh; assert-output hello", 2, '"bye"', 'output with "hello"'],
  ["leave.nsh; ver; assert-output bye", 3, /assertion/],
  ["leave.nsh", 1, /status 0x3, which nothing asserts/],
  ["assert-status", 1, /Cannot read this assert-status/],
  ["reset.nsh; assert exist flag and x%lost% == x and %restarts% == 1"],
  ["boots 2 reset.nsh", 4, /Reboot loop/],
  ["abort.nsh; assert 1 == 1", 2, /Cannot go to the label/],
  ['try abort.nsh; assert-output nowhere; try Setup:1=256; assert-status 2; assert-output "at most 0xFF"'],
  ["try helper.fwsh; assert 1 == 1", 1, "1", "2"],
  ["mock pci; echo got %1; exit /b 7; endmock; pci 00; assert-status 7; assert-output got 00; assert-calls 1 pci 00"],
  ["mock a.efi=leave.nsh; a.efi x; assert-calls 2 a", 3, "1 call (the mock got: a x)", "2 calls of a"],
  ["pci; assert-calls 0 pci", 2, /has no mock/],
  ["time 10:00:00; stall 3600000000; time; assert-output 11:0"],
  ["# Nothing", 1, /holds no test/],
  ["test a; test b; assert 1 == 1", 1, /no lines/],
  ["exit /b 4", 1, /exit with 0x4/],
  ["asert 1 == 1", 1, /asert is no command/],
  ["mock pci; echo x", 1, /never closed/],
  ["test a; if 1 == 1 then; test b; endif", 2, /no partner/],
];

Deno.test("test: each assertion passes or fails as it should, on a fresh machine and overlay", async (context) => {
  const name = (index) => `c${String(index).padStart(2, "0")}_test.fwsh`;
  using folder = folderOf({
    ...SCRIPTS,
    ...Object.fromEntries(CASES.map(([lines], index) => [name(index), lines])),
  });
  const { code, json } = await fwsh(["--json", "test"], { cwd: folder.path });
  const results = json().filter(({ record }) => record === "test");
  assert.deepEqual([code, results.length, exists(folder.at("flag"))], [1, CASES.length, false]);
  for (const [index, [lines, line, found, wanted]] of CASES.entries()) {
    await context.step(lines, () => {
      const { passed, failure, text } = results[index];
      assert.deepEqual([passed, failure?.line], [line === undefined, line], text);
      if (found instanceof RegExp) assert.match(failure.message, found);
      else assert.deepEqual([failure?.found, failure?.wanted], [found, wanted]);
    });
  }
});

const BRANCH = {
  "a.nsh": '@echo -off; if "%1" == "x" then; echo x; else; echo other; endif; :end',
  "tests/a_test.fwsh":
    'test "one <&> \x07"; a.nsh x; assert-output x; if 1 == 2 then; assert 1 == 1; endif; test two; assert $CfgLock == 0',
};

Deno.test("test: it shows a failure's line, and the lines that never ran", async () => {
  using folder = folderOf(BRANCH);
  const { code, stdout } = await fwsh(["test", "tests"], { cwd: folder.path });
  assert.match(
    stdout,
    /^FAIL tests\/a_test\.fwsh: two\n +tests\/a_test\.fwsh:8:1: error[^]*Found: .*Enabled\n +Wanted: 0\n/m,
  );
  assert.match(stdout, /^a\.nsh: 1 of 4 lines never ran:\n {2}a\.nsh:5: echo other\n/m);
  assert.match(stdout, /^ {2}tests\/a_test\.fwsh:5: assert 1 == 1\n1 passed, 1 failed\.\n$/m);
  assert.deepEqual([code, (await fwsh(["test", "--filter", "ONE"], { cwd: folder.path })).code], [1, 0]);
});

testNeeding(["python3"], "test: Python reads the JUnit XML", async () => {
  using folder = folderOf(BRANCH);
  await fwsh(["test", "--junit", "out.xml"], { cwd: folder.path });
  const program = "import json, xml.etree.ElementTree as x; r = x.parse('out.xml').getroot(); " +
    "print(json.dumps([r.get('tests'), r.get('failures'), [[c.get('name'), len(c.findall('failure'))] for c in r.iter('testcase')]]))";
  const { stdout } = await run(["python3", "-c", program], { cwd: folder.path });
  assert.deepEqual(JSON.parse(stdout), ["2", "1", [["one <&> \uFFFD", 0], ["two", 1]]]);
});

Deno.test("test: no test, a missing path and an endless loop all exit 1", async () => {
  using folder = folderOf({ "empty/.keep": "", "loop_test.fwsh": ":a; try goto a" });
  for (
    const [args, message] of [[["empty"], /Found no test/], [["absent"], /Cannot read absent/], [[
      "--timeout",
      "0.2",
    ], /Timed out/]]
  ) {
    const { code, stdout, stderr } = await fwsh(["test", ...args], { cwd: folder.path });
    assert.deepEqual([code, message.test(stdout + stderr)], [1, true], stdout + stderr);
  }
});

Deno.test("test: a simulator's file is only copied", async () => {
  using folder = folderOf({ "a_test.fwsh": "assert $tCL == 9; $tCL=10; commit" });
  const options = { cwd: folder.path };
  await fwsh(["--backend", "sim:m.json", "$tCL=9"], options);
  const before = folder.text("m.json");
  assert.equal((await fwsh(["test", "--backend", "sim:m.json"], options)).code, 0);
  assert.equal(folder.text("m.json"), before);
});

Deno.test("test: the flash example passes, and fails once the script forgets its marker", async () => {
  const read = (name) => [name, Deno.readTextFileSync(`${ROOT}examples/flash/${name}`)];
  using folder = scratch(
    Object.fromEntries(["flash.nsh", "fake_flash.nsh", "flash_test.fwsh", "bios.rom"].map(read)),
  );
  assert.match(
    (await fwsh(["test", "--strict", folder.path])).stdout,
    /every line ran\.\n4 passed, 0 failed/,
  );
  folder.write("flash.nsh", folder.text("flash.nsh").replace("echo done > flashed.txt", ""));
  assert.match((await fwsh(["test", folder.path])).stdout, /flash\.nsh:22:1: error: Reboot loop/);
});
