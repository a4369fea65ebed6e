import assert from "node:assert/strict";
import { exists, fwsh, scratch } from "../support.ts";

const GLOBAL = "8be4df61-93ca-11d2-aa0d-00e098032b8c";
const TIMEOUT = `efivars/Timeout-${GLOBAL}`;
const MACHINE = { [TIMEOUT]: new Uint8Array([7, 0, 0, 0, 5, 0]) };

/** Runs a script on a folder of efivarfs files, and gives the exit code, the error and the stored Timeout. */
async function runOnMachine(name, files, ...options) {
  using folder = scratch({ ...MACHINE, ...files });
  const args = ["--json", "--backend", "efivarfs:efivars", ...options, "run", name];
  const { code, json } = await fwsh(args, { cwd: folder.path });
  const error = json().find(({ kind }) => kind === "error");
  return [code, error && `${error.line}: ${error.message}`, folder.bytes(TIMEOUT)[4]];
}

const CASES = [
  ["a missing script stops fwsh source", "a.fwsh", "Timeout:0=1\nbase.fwsh\nTimeout:1=1", ["--write"], [
    14,
    "2: Cannot find the script base.fwsh",
    5,
  ]],
  ["it is no drift under --check", "a.fwsh", "base\nTimeout:0=5", ["--check"], [
    14,
    "1: base is no command, script or program",
    5,
  ]],
  ["it stops the callers too", "a.nsh", "Timeout:0=1\ntypo.fwsh\necho on", ["--write"], [
    14,
    "1: ehco is no command, script or program",
    5,
  ]],
  [
    "a test of the status lets it go on",
    "a.fwsh",
    "base.fwsh\n\n# optional\nif %lasterror% == 0xE then\nTimeout:0=1\nendif",
    ["--write"],
    [0, undefined, 1],
  ],
  [
    "no test excuses the wrapped end of a number",
    "a.fwsh",
    "Timeout:0(2)=46\r\n88\r\nif %lasterror% == 0 then\nendif",
    ["--write"],
    [2, "2: The number 88 stands where a command should", 5],
  ],
  ["a *.nsh file goes on, as in the real shell", "a.nsh", "ehco\nTimeout:0=1", ["--write"], [
    0,
    undefined,
    1,
  ]],
  ...[["a.fwsh", "--write"], ["a.nsh", "--write"], ["a.fwsh", "--check"]].map(([name, option]) => [
    `a command that was not run fails ${name} under ${option}`,
    name,
    "connect -r\nTimeout:0=1",
    [option],
    [3, "1: Not run, since it needs the UEFI Shell itself: connect -r", 5],
  ]),
  ["--assume lets it go on", "a.fwsh", "connect -r\nTimeout:0=1", ["--write", "--assume", "connect=0"], [
    0,
    undefined,
    1,
  ]],
  ["a dry run passes over it", "a.fwsh", "connect -r\nTimeout:0=1", [], [0, undefined, 5]],
];

for (const [title, name, text, options, wanted] of CASES) {
  Deno.test(`no false success: ${title}`, async () => {
    assert.deepEqual(await runOnMachine(name, { [name]: text, "typo.fwsh": "ehco" }, ...options), wanted);
  });
}

Deno.test("no false success: check gives run's error, and the hint is a line that works", async () => {
  const lines = ['"CFG Lock"=Disabled', '"$CFG Lock"=0', "Wake on LAN = From power off", "CpuSetup;0x43=0"];
  for (const line of lines) {
    using folder = scratch({ "s.fwsh": line });
    const [found, refused] = await Promise.all(
      [["check", "--catalog", "demo"], ["run"]].map(async (words) =>
        (await fwsh(["--json", ...words, "s.fwsh"], { cwd: folder.path })).json()[0]
      ),
    );
    assert.deepEqual([found.severity, found.message, found.hint], ["error", refused.message, refused.hint]);
    const [mended] = /\$"[^"]+"=("[^"]+"|\w+)|\w+:0x43=0/.exec(found.hint);
    assert.equal((await fwsh(["-c", mended])).code, 0, mended);
  }
});

Deno.test("no false success: transpile ships no line that run refuses, silenced or in a called script", async () => {
  using folder = scratch({
    "a.fwsh": "Setup:0x02=1\nb.fwsh",
    "b.fwsh": "# fwsh: disable-file=unknown-command\nehco done",
  });
  const { code, stderr } = await fwsh(["transpile", "a.fwsh", "-o", "a.nsh"], { cwd: folder.path });
  assert.deepEqual([code, exists(folder.at("a.nsh"))], [14, false]);
  assert.match(stderr, /b\.fwsh:2:1: error: ehco is no command.*Did you mean echo\?/s);
});
