// What keeps a rehearsal harmless and finite, and how scripts outside *.nsh differ.
import assert from "node:assert/strict";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { encode, exists, fwsh, scratch } from "../support.ts";
import { filesBelow, openSession, rehearse } from "./rehearse.ts";

const UPDATER = `@echo -off
tools\\FLASH.EFI bios.rom /P
if %lasterror% ne 0 then
  echo failed with %lasterror%
  exit /b 1
endif
echo flashed
`;

Deno.test("--assume: both branches of an updater can be tried, with or without its program", async () => {
  using folder = scratch({ "with/tools/flash.efi": "MZ", "with/up.nsh": UPDATER, "without/up.nsh": UPDATER });
  const run = (where, ...flags) => fwsh([...flags, "run", "up.nsh"], { cwd: folder.at(where) });
  const [plain, failing, absent, unknown] = await Promise.all([
    run("with"),
    run("with", "--assume", "flash.efi=0x1A"),
    run("without", "--assume", "flash.efi=0"),
    run("without"),
  ]);
  assert.deepEqual([plain.stdout, plain.code, absent.stdout], ["flashed\n", 0, "flashed\n"]);
  assert.match(plain.stderr, /Not run.*FLASH\.EFI bios\.rom \/P[^]*1 command needed real firmware/);
  assert.deepEqual([failing.stdout, failing.code], ["failed with 0x1A\n", 1]);
  assert.match(unknown.stdout, /is not recognized.*\nfailed with 0xE\n/);
  assert.match(unknown.stderr, /--assume/);
});

Deno.test("--assume: the longest entry that a command starts with gives its status", async () => {
  const assume = new Map([["flash /P", 1n], ["flash.efi /P /B", 2n], ["mem", 3n], ["setup_var.efi", 4n]]);
  const calls = ["flash /p x", "flash.efi /P /B", "flash /PX", "flash", "dmem 0", "setup_var.efi A:0=1"];
  const lines = [
    ...calls.flatMap((call) => [call, "echo %lasterror%"]),
    "if exist flash.efi then",
    "echo is",
    "endif",
  ];
  assert.equal((await rehearse(lines, {}, { assume })).output, "0x1\n0x2\n0x0\n0x0\n0x3\n0x4\nis\n");
});

Deno.test("overlay: a script sees its own changes, in called scripts and on every drive, and the host none", async () => {
  const files = {
    "one/main.nsh":
      "@echo -off\necho new >a fs1:\\log.txt\nchild\nif not exist box then\ntype fs1:\\log.txt\nendif\n",
    "one/child.fwsh": "",
    "one/child.nsh": "rm -q box\ndmpstore -all -s fs1:\\all.dat > nul\n",
    "one/box/a.txt": "a",
    "two/log.txt": "old",
  };
  using folder = scratch(files);
  const before = filesBelow(folder.path);
  const { stdout, stderr } = await fwsh(["--fs1", "../two", "run", "main.nsh"], { cwd: folder.at("one") });
  assert.equal(stdout, "new\n\n");
  assert.match(
    stderr,
    /3 files.*\n {2}removed FS0:\\box\n {2}created FS1:\\all\.dat\n {2}changed FS1:\\log\.txt\n/,
  );
  assert.deepEqual(filesBelow(folder.path), before);
});

Deno.test("overlay: it covers a .nsh file however it is called, and not the lines around it", async () => {
  using folder = scratch({ "keep.txt": "x", "wipe.nsh": "@rm -q keep.txt\n" });
  const lines = ["wipe", "run wipe.nsh", "WIPE.NSH > said.txt", "echo x > mine.txt"];
  await fwsh(lines.flatMap((line) => ["-c", line]), { cwd: folder.path });
  assert.ok(exists(folder.at("keep.txt")) && exists(folder.at("mine.txt")));
});

Deno.test("set and alias without -v outlast a run on a simulator, and never reach a real backend", async () => {
  using folder = scratch({
    "vars/.keep": "",
    "main.nsh": "@echo -off\necho [%kept%]\nset kept 1\nalias q ls\n",
  });
  const run = async (backend) =>
    (await fwsh(["--backend", backend, "--write", "--force", "run", "main.nsh"], { cwd: folder.path }))
      .stdout;
  assert.deepEqual([await run("sim:m.json"), await run("sim:m.json")], ["[]\n", "[1]\n"]);
  assert.deepEqual([await run("efivarfs:vars"), await run("efivarfs:vars")], ["[]\n", "[]\n"]);
  assert.deepEqual(Object.keys(filesBelow(folder.at("vars"))), [".keep"]);
});

for (
  const loop of [
    ":a\ngoto a",
    ":a\n@goto a",
    "for %i run (0 999999)\nfor %j run (0 999999)\nendfor\nendfor",
    ":a\nchild.nsh > nul\ngoto a",
  ]
) {
  Deno.test(`Ctrl-C stops ${JSON.stringify(loop)} and keeps the session`, async () => {
    using folder = scratch({ "loop.nsh": `@echo -off\n${loop}\necho never`, "child.nsh": "echo x" });
    const { session, heard } = openSession([folder.path]);
    await session.runTyped("set -v kept yes");
    await session.shell.commands.all();
    const running = session.runTyped("loop.nsh\necho never");
    setTimeout(() => session.interrupt(), 10);
    assert.equal(await running, false);
    await session.runTyped("echo %kept%");
    assert.deepEqual(heard, { output: "yes\n", notes: ["Interrupted"] });
  });
}

Deno.test("recursion: it works to a depth of 200, and past it ends every caller with an error", async () => {
  const down = (depth) =>
    `for %d run (%1 999)\nif %d gt %1 then\nif %d le ${depth} then\ndown.nsh %d\nendif\nexit /b\nendif\nendfor`;
  const run = (depth) => rehearse(["down.nsh 2", "echo back"], { "down.nsh": down(depth) });
  assert.equal((await run(200)).output, "back\n");
  const { output, notes, status } = await run(201);
  assert.deepEqual([output, notes, status], ["", ["Scripts call each other more than 200 deep"], "0x9"]);
  assert.match((await rehearse(["%0 | %0"])).notes.join(), /more than 200 deep/);
});

Deno.test("limits: a script that is too large is refused before it runs", () => {
  for (
    const [text, reason] of [
      ["\n".repeat(250_001), /more than 250000 lines/],
      [`\n${"x".repeat(2 ** 20 + 1)}`, /line 2 has more than 1048576 characters/],
      [`${"a ".repeat(1000)}\n`.repeat(1001), /more than 1000000 words/],
    ]
  ) {
    for (const name of ["big.nsh", "big.fwsh"]) assert.throws(() => loadScript(name, encode(text)), reason);
  }
  assert.equal(loadScript("full.fwsh", encode("\n".repeat(250_000))).lines.length, 250_001);
});

Deno.test("limits: a pipe, a value and an expansion cannot grow without end", async () => {
  const pipe = (count) => Array(count).fill("echo a").join(" | ");
  assert.equal((await rehearse([pipe(32)])).output, "a\n");
  assert.match((await rehearse([pipe(33)])).notes.join(), /more than 32 commands/);
  const doubling = [
    "set -v v x",
    "for %i run (1 21)",
    "set -v v %v%%v%",
    "endfor",
    `echo ${"%v%".repeat(17)}`,
  ];
  const { output, notes } = await rehearse(doubling);
  assert.equal(output, "set: Unable to set v\n");
  assert.match(notes.join(), /expands to more than the limit/);
});

Deno.test("pause: q ends the script, and its writes are not kept", async () => {
  const ui = { readKey: () => Promise.resolve("q") };
  const { output, session } = await rehearse(["pause -q", "echo never"], {}, { ui });
  assert.deepEqual([output, session.failure], ["q\n", "it was quit at a pause"]);
});

Deno.test("-b pages at a terminal, unless the output is redirected", async () => {
  const paged = [];
  const ui = { page: (text) => Promise.resolve(paged.push(text)) };
  const lines = ["for %i in 1 2", "type -b a.txt", "endfor", "type -b a.txt >v text", "echo %text%"];
  const { output } = await rehearse(lines, { "a.txt": "alpha" }, { ui });
  assert.deepEqual([paged, output], [["alpha\n", "alpha\n"], "alpha\n"]);
});

Deno.test("-? and help explain every command, and run none", async () => {
  using folder = scratch();
  const { session, heard } = openSession([folder.path]);
  for (const { name, summary, flags = {} } of await session.shell.commands.all()) {
    heard.output = "";
    await session.runTyped(`${name} -?`);
    for (const text of [summary, ...Object.keys(flags)]) {
      assert.ok(heard.output.includes(text), `${name}: ${text}`);
    }
  }
  assert.deepEqual(heard.notes, []);
});

Deno.test("input: outside *.nsh files every encoding and line end gives the same lines", () => {
  const lines = ['echo "é #"', "", "Setup:0x10=1"];
  const swapped = (bytes) => bytes.map((_, index) => bytes[index ^ 1]);
  for (const ending of ["\n", "\r\n", "\r", "\r\r\n"]) {
    for (const text of [lines.join(ending), `\uFEFF${lines.join(ending)}`]) {
      for (const bytes of [encode(text), encodeUtf16(text), swapped(encodeUtf16(text))]) {
        assert.deepEqual(loadScript("a.fwsh", bytes).lines, lines);
      }
    }
  }
});

Deno.test("input: outside *.nsh files echo starts off, and shift reaches every argument", async () => {
  using folder = scratch({
    "all.fwsh": ':top\n\t@if "%1" ne "" then\n\techo "#%1"\n\tshift\n\tgoto top\n@endif',
  });
  const words = [..."abcdefghijk"];
  const { stdout } = await fwsh(["run", "all.fwsh", ...words], { cwd: folder.path });
  assert.equal(stdout, words.map((word) => `#${word}\n`).join(""));
});

for (
  const [line, remedy] of [
    ["CpuSetup 0x43=0", "CpuSetup:0x43=0"],
    ["Cpu Setup:0x43=0", "Start the line with the operation"],
    ["- CpuSetup:0x43=0", "Start the line with the operation"],
    ["1. $CfgLock=0", "Start the line with the operation"],
    ["CpuSetup;0x43=0", "Put a colon before the offset: CpuSetup:0x43=0"],
    ['"CpuSetup:0x43=0"', "Drop the quotes: CpuSetup:0x43=0"],
    ["CFG Lock=0", 'Write $"CFG Lock"=0'],
  ]
) {
  Deno.test(`a mistyped write stops the batch, so that half a tweak is not stored: ${line}`, async () => {
    const { code, json } = await fwsh(["--json"], { stdin: `SaSetup:0x06=1\n${line}\nSaSetup:0x05=1\n` });
    const [, error, summary] = json();
    assert.ok(error.hint.includes(remedy), error.hint);
    assert.deepEqual([error.line, code, summary.written], [2, 2, false]);
  });
}

Deno.test("a setting's bare name suggests its $ form", async () => {
  assert.match((await fwsh(["-c", "CfgLock"])).stderr, /write \$CfgLock/);
});

Deno.test("a script that stops at a name lists its other lines that do not fit the catalog", async () => {
  using folder = scratch({
    "old.fwsh": "$CfgLock=0\n$Gone=1\n$tREFI=1\n$TurboMode=Sometimes\n$AlsoGone=1\n",
  });
  const { stderr, code } = await fwsh(["run", "old.fwsh"], { cwd: folder.path });
  assert.match(
    stderr,
    /old\.fwsh:2:1: error[^]*2 more do not fit this catalog:\n.*:4: .*Sometimes.*\n.*:5: .*AlsoGone/,
  );
  assert.notEqual(code, 0);
});
