// What a called script, an undone block or a left-out line leaves for the later lines.
// `want` gives bytes 6 to 9 of Cpu, which start as a6 a7 a8 a9.
import assert from "node:assert/strict";
import { fwsh, scratch } from "../support.ts";
import { assertSameEnd, project } from "./ways.ts";

const lines = (text) => text.split("; ").join("\n");
const BOARDS = { "set.fwsh": "Cpu:6=1", "b/set.fwsh": "Cpu:7=2", "b/c/set.fwsh": "Cpu:8=3" };

/** `refused` gives, for a way, the line that it must name. Every other way must work. */
const CASES = {
  "cd chooses the script": { source: "cd b; run set.fwsh; cd c; set.fwsh; cd \\; run set", want: "010203a9" },
  "a cd that fails chooses none": { source: "cd nowhere; run set.fwsh", want: "01a7a8a9" },
  "a called script's cd lasts": {
    source: "go.nsh; run set.fwsh",
    files: { "go.nsh": "@echo -off; cd b" },
    want: "a602a8a9",
  },
  "cd inside a block": {
    source: "if %1 == 1 then; cd b; run set.fwsh; cd ..; endif; run set.fwsh",
    want: "0102a8a9",
  },
  "%path% chooses the script": {
    source: "set -v path FS0:\\b; cd b\\c; only",
    files: { "b/only.fwsh": "Cpu:9=4" },
    want: "a6a7a804",
  },
  "a folder that depends on the arguments": {
    source: "if %1 == 1 then; cd b; endif; run set.fwsh",
    want: "a602a8a9",
    refused: { transpiled: 4, recorded: 4 },
  },
  "a script that a line writes": {
    source: "cp -q b\\set.fwsh set.fwsh > NUL; run set.fwsh",
    want: "a602a8a9",
    refused: { transpiled: 2 },
  },
  "a variable that a called script sets": {
    source: "set -v n 10; run conf.fwsh; Cpu:6=%n%",
    files: { "conf.fwsh": "set -v n 48" },
    want: "30a7a8a9",
  },
  "an alias that a called script defines, and one that it deletes": {
    source: "alias -v old Cpu:6=1; run conf.fwsh; poke; old; if %lasterror% ne 0 then; Cpu:8=3; endif",
    files: { "conf.fwsh": 'alias -v poke "run b\\set.fwsh"; alias -d old' },
    want: "a60203a9",
  },
  "quit in a called script ends its caller": {
    source: "Cpu:6=1; run end.fwsh; Cpu:7=2",
    files: { "end.fwsh": "quit" },
    want: "01a7a8a9",
  },
  "a definition after a called script's early exit": {
    source: "P:=Cpu:6; run def.fwsh %1; $P=5",
    files: { "def.fwsh": "if %1 == 1 then; exit /b; endif; P:=Cpu:7" },
    want: "05a7a8a9",
  },
  "a name that a called script defines anew in a loop": {
    source: "P:=Cpu:6; for %i in 1 2; $P=%i; run def.fwsh; endfor",
    files: { "def.fwsh": "P:=Cpu:7" },
    want: "0102a8a9",
    refused: { transpiled: 1 },
  },
  "an undone block's shift, variable, alias and folder": {
    source:
      'if 1 == 1 then; shift; set -v n 7; alias -v poke "Cpu:9=4"; cd b; Cpu:6=1; endif; undo; Cpu:8=%1; Cpu:6=%n%; poke; run set.fwsh',
    want: "07020204",
    refused: { transpiled: 8 },
  },
  "a test of a value that was then undone": {
    source: "set -v n 1; Cpu:6=5; if Cpu:6 == 5 then; set -v n 2; endif; undo; Cpu:7=%n%",
    want: "a602a8a9",
    refused: { transpiled: 6 },
  },
  "an undone block that depends on the arguments": {
    source: "Cpu:6=1; if %1 == 1 then; Cpu:7=2; endif; undo",
    want: "01a7a8a9",
    refused: { transpiled: 5, recorded: 2 },
  },
  "a commit before a line that other arguments make fail": {
    source: "Cpu:6=1; commit; Cpu:7=%2",
    want: "0102a8a9",
    refused: { transpiled: 2, recorded: 2 },
  },
  "the status of find": {
    source: "find nothingqq; if %lasterror% ne 0 then; Cpu:6=1; else; Cpu:7=2; endif",
    want: "01a7a8a9",
    refused: { transpiled: 1 },
  },
  "the status of find, read by the caller": {
    source: "run look.fwsh; Cpu:6=%lasterror%",
    files: { "look.fwsh": "vars; find nothingqq" },
    want: "0ea7a8a9",
    refused: { transpiled: 2 },
  },
  "a late size near the variable's end": { source: "Cpu:6(%2)=0x1234; Cpu:14(%2)=1", want: "3412a8a9" },
  "a size that is an argument": { source: "Cpu:6(%2)=0x1234", want: "3412a8a9" },
};

for (const [name, { source, files = {}, want, refused = {} }] of Object.entries(CASES)) {
  Deno.test(`later lines: ${name}`, async () => {
    const all = Object.entries({ ...BOARDS, ...files }).map(([path, text]) => [path, lines(text)]);
    using ways = project({ source: lines(source), files: Object.fromEntries(all), args: ["1", "2"] });
    const direct = await ways.direct();
    assert.equal(direct.variables.Cpu.slice(12, 20), want, direct.output);
    for (const way of ["transpiled", "recorded"]) {
      for (const target of ["setup_var", "fwsh.efi"]) {
        if (refused[way]) await assert.rejects(ways[way](target), ({ span }) => span.line === refused[way]);
        else assertSameEnd(await ways.replay(await ways[way](target)), direct, way, `${way} for ${target}`);
      }
    }
    assertSameEnd(await ways.replay(await ways.transpiled("names")), direct, "transpiled", "names");
  });
}

Deno.test("the shell target runs called scripts, and refuses a program", async () => {
  using ways = project({
    source: lines("Cpu:9=4; cd b; run set.fwsh; \\arg 8"),
    files: { ...BOARDS, "arg.fwsh": "Cpu:%1=3" },
  });
  assert.equal((await ways.replay(await ways.transpiled("shell"))).variables.Cpu.slice(12, 20), "a6020304");
  using other = project({ source: lines("Cpu:9=4; flash.efi") });
  await assert.rejects(other.transpiled("shell"), ({ span }) => span.line === 2);
});

Deno.test("a program that is absent stops the generated script, as it stops its source", async () => {
  using ways = project({ source: lines("Cpu:6=1; flash.efi; Cpu:7=2") });
  const { variables, status } = await ways.replay(await ways.transpiled("fwsh.efi"));
  assert.deepEqual([variables.Cpu.slice(12, 20), status], ["a6a7a8a9", "failed"]);
});

for (
  const [source, line] of [["Cpu:6=1; info nothingqq", 2], ["Cpu:6=1; find nothingqq", 2], [
    "Cpu:6=1; commit; exit /b 1",
    2,
  ], ["snapshot a.json; if exist a.json then; endif", 1]]
) {
  Deno.test(`a line is not left out of: ${source}`, async () => {
    using ways = project({ source: lines(source) });
    await assert.rejects(ways.transpiled("fwsh.efi"), ({ span }) => span.line === line);
  });
}

Deno.test("names: a definition takes no lifted name, and one that a called script needs stays", async () => {
  const files = { "use.fwsh": "$P=3\nRatio:=Cpu:8" };
  using ways = project({
    source: lines("Lock:=Cpu:6; Lock:=Cpu:7; Cpu:0=0; P:=Cpu:9; run use.fwsh; Cpu:2=20"),
    files,
  });
  const { variables } = await ways.replay(await ways.transpiled("names"));
  assert.equal(variables.Cpu.slice(0, 20), "00001403f401a6a7a803");
});

Deno.test("run and transpile find the same script beside the source, and stick takes the one behind a cd", async () => {
  using folder = scratch({
    "job/a.fwsh": "run lib.fwsh",
    "job/lib.fwsh": "SaSetup:0x05=1",
    "b.nsh": "@echo -off\ncd board\nset.nsh",
    "set.nsh": "echo wrong",
    "board/set.nsh": "echo right",
  });
  const run = (...args) => fwsh(args, { cwd: folder.path });
  assert.match((await run("run", "job/a.fwsh")).stdout, /^SaSetup:0x05=0x01/);
  assert.match((await run("transpile", "job/a.fwsh")).stdout, /^# SaSetup:0x05=0x01/m);
  const shell = `${import.meta.dirname}/../../efi/bin/stand-in-x64.efi`;
  assert.equal((await run("stick", "--shell", shell, "b.nsh", "out")).code, 0);
  assert.equal(folder.text("out/board/set.nsh"), "echo right");
});

Deno.test("a generated script runs from outside the volumes", async () => {
  using folder = scratch({ "t.fwsh": "$CfgLock=Disabled", "here/.keep": "" });
  await fwsh(["transpile", "t.fwsh", "--catalog", "demo", "-o", "t.nsh"], { cwd: folder.path });
  for (const options of [[], ["--fs0", "."]]) {
    const { code, stdout } = await fwsh([...options, "run", "../t.nsh"], { cwd: folder.at("here") });
    assert.deepEqual([code, stdout], [0, "CpuSetup:0x43=0x00\n"]);
  }
});

Deno.test("names: a recording holds no undo that other arguments could reach", async () => {
  using ways = project({ source: lines("Cpu:6=1; if %1 == 2 then; undo; endif"), args: ["1"] });
  await assert.rejects(ways.recorded("names"), ({ span }) => span.line === 2);
});
