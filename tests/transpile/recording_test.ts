// `save` and `--record`: what a recording keeps, what it drops, and that it replays.
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { defineCommand } from "../../lang/runtime/command.ts";
import { newSession } from "../../lang/session/start.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { CL34, exists, fwsh, HP_DUMP, LAPTOP_DUMP, scratch, testNeeding } from "../support.ts";
import { CATALOG, contentsOf, GUID, VARIABLES } from "./machine.ts";
import { withCl34 } from "./tweak.ts";
import { recordedLines } from "./ways.ts";
import assert from "node:assert/strict";

function openSession(folder, more = {}) {
  const volumes = new Volumes([{ folder: folder.path }]);
  return newSession({ store: new MemoryStore(VARIABLES), catalog: CATALOG, volumes, onEvent() {}, ...more });
}

const heldBy = ({ shell: { stage } }) => contentsOf(VARIABLES.map((id) => stage.read(id)));

const LOOP = "for %i run (6 8)\nCpu:%i=%i\nendfor";

/** What is typed, and the lines that the recording must be. */
const SITTINGS = {
  "lines that only explore are dropped": [
    [
      "find lock",
      "$Lock",
      "info Lock",
      "Cpu:6=1",
      "diff",
      "vars",
      "ls",
      "dir",
      "help",
      "ver",
      "map",
      "set",
      "date",
    ],
    ["Cpu:6=1"],
  ],
  "a command is kept where it changes something": [
    [
      `dmpstore Cpu -guid ${GUID} -sfo`,
      `setvar Cpu -guid ${GUID}`,
      "map -r",
      "set n 7",
      "set n",
      "Cpu:6=%n%",
      "ls > list.txt",
    ],
    ["map -r", "set n 7", "Cpu:6=%n%", "ls > list.txt"],
  ],
  "lines that failed are dropped": [
    ["Cpu:6=1 Cpu:7=256", "nonsense", "rm nothing.txt", "$Nothing=1", "if then", "Cpu:8=1"],
    ["Cpu:8=1"],
  ],
  "a block that fails halfway is dropped whole": [["for %i in 1 256\nCpu:6=%i\nendfor", "Cpu:8=1"], [
    "Cpu:8=1",
  ]],
  "undone lines are dropped, but their definitions stay": [
    ["P:=Cpu:7 Cpu:6=1", LOOP, "undo", "undo", "$P=2"],
    ["P:=Cpu:0x07", "$P=2"],
  ],
  "blocks, names and directives stay as typed": [
    [LOOP, "if $Lock == Enabled then\n$Lock=Disabled\nendif", "@reboot"],
    [...LOOP.split("\n"), "if $Lock == Enabled then", "$Lock=Disabled", "endif", "@reboot"],
  ],
  "a restart that the person went on after waits for the end": [
    ["if 1 == 1 then\nsetup_var.efi -r Cpu:6=1\nendif", "reset", "Cpu:7=2"],
    ["@reboot", "Cpu:0x06=0x01", "Cpu:7=2"],
  ],
  "committed lines stay": [["Cpu:6=1", "commit", "Cpu:7=1", "undo", "undo"], ["Cpu:6=1"]],
  "a tool's call and a called script leave their writes": [
    ["setup_var.efi Cpu:6=1", "sub.fwsh 7"],
    ["Cpu:0x06=0x01", "Cpu:0x07=0x07"],
  ],
};

for (const [name, [typed, recorded]] of Object.entries(SITTINGS)) {
  Deno.test(`recording: ${name}`, async () => {
    using folder = scratch({ "sub.fwsh": "Cpu:%1=%1" });
    const session = openSession(folder);
    for (const line of typed) await session.runTyped(line);
    assert.deepEqual(recordedLines(session), recorded);

    assert.ok(await session.runTyped(`save ${folder.at("x.nsh")}`));
    const replay = openSession(folder, { catalog: undefined });
    await replay.runScript(loadScript("FS0:\\x.nsh", folder.bytes("x.nsh")));
    assert.deepEqual(heldBy(replay), heldBy(session));
  });
}

Deno.test("recording: a library's own command is transpiled as it says", async () => {
  using folder = scratch();
  const unlock = defineCommand({
    ...{ name: "unlock", usage: "unlock", summary: "Unlocks." },
    run: (shell) => shell.runOperations("Cpu:0=0"),
    transpile: () => ["Cpu:0=0"],
  });
  const session = openSession(folder, { commands: [unlock] });
  await session.runTyped("unlock");
  assert.ok(await session.runTyped(`save ${folder.at("x.nsh")} -target uvt`));
  assert.match(folder.text("x.nsh"), /^uvt\.efi Cpu:0x00=0x00\r$/m);
});

Deno.test("--record keeps arguments and the branch that was not taken", async () => {
  using folder = scratch({ "a.fwsh": "SaSetup:0x06=%1\nif %2 == 1 then\nSaSetup:0x05=1\nendif\n" });
  const cwd = folder.path, machine = ["--backend", "sim:m.json"];
  assert.equal((await fwsh(["--record", "a.nsh", "run", "a.fwsh", "5", "0"], { cwd })).code, 0);
  assert.equal((await fwsh([...machine, "run", "a.nsh", "0x30", "1"], { cwd })).code, 0);
  const { stdout } = await fwsh([...machine, "SaSetup:0x05(2)"], { cwd });
  assert.match(stdout, /^SaSetup:0x05\(2\)=0x3001/);
  assert.ok(!exists(folder.at("fwsh-backup")), "a rehearsal leaves no backup");
});

Deno.test("--record writes nothing for a failed batch, under --check, or over its source", async () => {
  const source = "SaSetup:0x06=1\n";
  using folder = scratch({ "a.fwsh": source });
  const cwd = folder.path;
  assert.equal((await fwsh(["--record", "a.nsh", "SaSetup:0x06=256"], { cwd })).code, 2);
  await fwsh(["--record", "a.nsh", "--check", "SaSetup:0x06=1"], { cwd });
  const { code, stderr } = await fwsh(["--record", "./a.fwsh", "run", "a.fwsh"], { cwd });
  assert.deepEqual([code, /overwrite the source/.test(stderr)], [2, true]);
  assert.deepEqual([...Deno.readDirSync(cwd)].map(({ name }) => name), ["a.fwsh"]);
  assert.equal(folder.text("a.fwsh"), source);
});

Deno.test(
  "a recording of the demo's names says so, and writes to no other machine",
  async () => {
    using folder = scratch();
    const cwd = folder.path, laptop = ["--catalog", LAPTOP_DUMP, "--backend", "sim:m.json"];
    const { stderr } = await fwsh(["--record", "named.nsh", "$CfgLock=Disabled"], { cwd });
    assert.match(stderr, /demo machine's names/);
    assert.match(folder.text("named.nsh"), /^# DEMO/m);
    assert.equal((await fwsh(["run", "named.nsh"], { cwd })).code, 0);
    const refused = await fwsh([...laptop, "run", "named.nsh"], { cwd });
    assert.deepEqual([refused.code, /for the demo machine only/.test(refused.stdout)], [0xE, true]);
    assert.match((await fwsh([...laptop, "CpuSetup:0x43"], { cwd })).stdout, /=0x01/);

    // Plain addresses are the user's own, and owe nothing to the demo's catalog.
    await fwsh(["--record", "plain.nsh", "CpuSetup:0x43=0"], { cwd });
    assert.doesNotMatch(folder.text("plain.nsh"), /demo|de30|CFG Lock/i);
    assert.equal((await fwsh([...laptop, "run", "plain.nsh"], { cwd })).code, 0);
    assert.match((await fwsh([...laptop, "CpuSetup:0x43"], { cwd })).stdout, /=0x00/);
  },
);

testNeeding(["shared"], "the CL34 tweak, transpiled and run by fwsh, leaves the tweak's bytes", async () => {
  const start = startingVariables(await openCatalog([HP_DUMP]));
  for (const target of ["setup_var", "setup_var-0.2", "uvt", "fwsh.efi"]) {
    using folder = scratch();
    await fwsh(["transpile", CL34, "--catalog", HP_DUMP, "--target", target, "-o", folder.at("x.nsh")]);
    const session = openSession(folder, { store: new MemoryStore(start), catalog: undefined });
    await session.runScript(loadScript("FS0:\\x.nsh", folder.bytes("x.nsh")));
    const { status, variables } = await session.finish();
    assert.deepEqual([status, variables.sort()], [0n, ["CpuSetup", "PchSetup", "SaSetup", "Setup"]], target);
    assert.deepEqual(start.map((id) => session.shell.stage.read(id)), withCl34(start), target);
  }
});

Deno.test("save: a recording that would do otherwise is shown and not written, and the session goes on", async () => {
  using folder = scratch();
  const errors = [];
  const liar = defineCommand({
    ...{ name: "liar", usage: "liar", summary: "Says that it writes elsewhere." },
    run: (shell) => shell.runOperations("Cpu:7=2"),
    transpile: () => ["Cpu:6=1"],
  });
  const onEvent = (event) => event.kind === "error" && errors.push(event);
  const session = openSession(folder, { commands: [liar], onEvent });
  for (const line of ["Cpu:6=1", "liar"]) await session.runTyped(line);
  assert.ok(!await session.runTyped(`save ${folder.at("x.nsh")}`));
  assert.match(errors[0].hint, /the session has Cpu:0x07=0x02, the recording Cpu:0x07=0xA7/);
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
  assert.equal(heldBy(session).Cpu.slice(12, 16), "0102");
  await session.runTyped("undo");
  assert.ok(await session.runTyped(`save ${folder.at("x.nsh")}`));
});

Deno.test("save: the rehearsal starts from the variables and files that the session began with", async () => {
  using folder = scratch({ "old.txt": "x" });
  const session = openSession(folder);
  const typed = [
    "if Cpu:6 == 0xA6 and not exist done.txt and exist old.txt then\nCpu:6=1 Cpu:7=2\nendif",
    "echo x > done.txt",
    "rm -q old.txt",
    "commit",
    `save ${folder.at("x.nsh")}`,
  ];
  for (const line of typed) assert.ok(await session.runTyped(line), line);
  assert.ok(!exists(folder.at("old.txt")) && exists(folder.at("done.txt")), "the rehearsal changes no file");
});

Deno.test("save: a script that was edited between two calls counts as it was each time", async () => {
  using folder = scratch({ "sub.fwsh": "if 1 == 1 then\nCpu:6=1\nendif" });
  const session = openSession(folder);
  await session.runTyped("sub.fwsh");
  folder.write("sub.fwsh", "if 1 == 1 then\nCpu:7=2\nendif");
  await session.runTyped(`run ${folder.at("sub.fwsh")}`);
  assert.ok(await session.runTyped(`save ${folder.at("x.nsh")}`));
  assert.deepEqual(folder.text("x.nsh").match(/^ *# Cpu:.*=\w+/gm).map((line) => line.trim()), [
    "# Cpu:0x06=0x01",
    "# Cpu:0x07=0x02",
  ]);
});
