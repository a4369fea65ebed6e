// What can be told from a generated script's text, or from a rehearsal of it.
import { Catalog } from "../../backends/catalog/catalog.ts";
import { decodeShellText } from "../../backends/common/text.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { commandTable } from "../../lang/commands/table.ts";
import { readHeader } from "../../lang/generated/header.ts";
import { transpile } from "../../lang/session/transpile.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { CL34, encode, fwsh, HP_DUMP, ROOT, scratch, testNeeding } from "../support.ts";
import { contentsOf, findingsIn, GUID, rehearsal, transpiled, VARIABLES } from "./machine.ts";
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";

const TOOLS = ["setup_var", "setup_var-0.2", "uvt", "fwsh.efi"];
const textOf = async (test) =>
  decodeShellText((await transpiled(test)).files[0].content).replaceAll("\r", "");
const bodyOf = async (test) =>
  /What the script does.*\n([^]*?)\nset -v fwsh_ended 1/.exec(await textOf(test))[1];

Deno.test("the header names the catalog, the tool's version, the usage and the way back", async () => {
  const [header] = (await textOf({ source: "$Mode=%1 Cpu:6=%2", target: "setup_var-0.2" })).split("\n\n");
  assert.match(header, /^# Catalog: test\.ifr\.txt$/m);
  assert.match(header, /^# The BIOS version is unchecked/m);
  assert.match(header, /^# Needs: .*setup_var\.efi 0\.2/m);
  assert.match(
    header,
    /^# Usage: x\.nsh ARG1 ARG2\n# +ARG1 is Mode: .*Max Power.*\n# +ARG2 .*Cpu:0x06\n# Undo: x-undo\.nsh/m,
  );
});

Deno.test("a capture's identity, or --bios, is checked and can be read back with the changes", async () => {
  const identity = { board: "8A14", biosVersion: "F.11" };
  for (const options of [{ store: new MemoryStore(VARIABLES, { identity }) }, { bios: "8A14/F.11" }]) {
    const { files: [{ content }] } = await transpiled({ source: "$Lock=Disabled", options });
    assert.doesNotMatch(decodeShellText(content), /unchecked/);
    assert.deepEqual(readHeader(loadScript("x.nsh", content)).identity, identity);
  }
});

Deno.test("neighbouring writes share a call, across remarks and definitions", async () => {
  const source = "Cpu:6=1\n# Why\nP:=Cpu:7\n$P=2 Cpu:8(2)=3\nCpu:12=4";
  const writing = async (target) =>
    (await bodyOf({ source, target })).split("\n").filter((line) => /^\w+\.efi .*(=|demand$)/.test(line));
  const operations = "Cpu:0x06=0x01 Cpu:0x07=0x02 Cpu:0x08(2)=0x0003 Cpu:0x0C=0x04";
  assert.deepEqual(await writing("setup_var"), [`setup_var.efi --write_on_demand ${operations}`]);
  assert.deepEqual(await writing("uvt"), [`uvt.efi ${operations}`]);
  assert.match(
    await textOf({ source: `${source}\necho done`, target: "fwsh.efi" }),
    new RegExp(`^fwsh.efi --store ${RegExp.escape(operations)}$`, "m"),
  );
  assert.deepEqual(await writing("setup_var-0.2"), [
    "setup_var.efi 0x06 0x00030201 -s 0x4 -n Cpu --write_on_demand",
    "setup_var.efi 0x0C 0x04 -n Cpu --write_on_demand",
  ]);
});

Deno.test("remarks stay, except those over definitions and operations that are turned off", async () => {
  const source = "# Title\n\n# Names\n\nP:=Cpu:6\n\n# Old\n#$P=2\n\n# Why\n\n$P=1";
  assert.deepEqual((await bodyOf({ source })).match(/^#.*/gm), ["# Title", "# Why", "# Cpu:0x06=0x01  # P"]);
  const short = await textOf({ source, target: "fwsh.efi" });
  assert.match(
    short,
    /--begin .*\n# Title\n# Why\nfwsh\.efi --stage Cpu:0x06=0x01 {2}# P\nfwsh\.efi --end\n/,
  );
});

Deno.test("an index seen from Linux becomes a GUID, or is refused", async () => {
  const store = new MemoryStore(VARIABLES, { runtimeOnly: true });
  const test = { source: "Setup(1):2=1", catalog: new Catalog(), options: { store } };
  assert.match(
    await textOf({ ...test, target: "fwsh.efi" }),
    new RegExp(`^fwsh.efi --stage Setup-${GUID}:0x02=`, "m"),
  );
  // In the shell a boot-only Setup sorts first, and takes every index up by one.
  const variables = [...VARIABLES, { ...VARIABLES[1], guid: "00000000-0000-4000-8000-000000000000" }];
  using stick = await rehearsal({ ...test, variables });
  assert.equal((await stick.run()).variables.Setup.slice(0, 6), "000101");
  await assert.rejects(transpiled({ ...test, source: "Setup(2):2=1" }), /Setup/);
});

for (const target of TOOLS.filter((target) => target !== "fwsh.efi")) {
  Deno.test(`${target}: a write that the firmware drops is noticed by reading back`, async () => {
    const real = await commandTable().find(target === "uvt" ? "uvt.efi" : "setup_var.efi");
    const forgetful = {
      ...real,
      run(session, args) {
        const checkpoint = session.stage.checkpoint(), status = real.run(session, args);
        session.stage.rollBack(checkpoint);
        return status;
      },
    };
    for (const source of ["Cpu:6=1", "Cpu:6=0xA6 Cpu:9=1", "Cpu:6=%1"]) {
      using stick = await rehearsal({ source, target, args: ["1"] }, { commands: [forgetful] });
      const { status, output } = await stick.run();
      assert.deepEqual([source, status, /did not store/.test(output)], [source, 7, true]);
    }
  });
}

for (const target of TOOLS) {
  Deno.test(`${target}: 600 writes are cut into lines that the shell can read, and undone`, async () => {
    const variables = [{ ...VARIABLES[0], data: new Uint8Array(1200) }];
    const source = Array.from({ length: 600 }, (_, index) => `Cpu:${2 * index}=1`).join("\n");
    using stick = await rehearsal({ source, target, variables, catalog: new Catalog() });
    assert.deepEqual((await stick.run()).variables, { Cpu: "0100".repeat(600) });
    assert.deepEqual((await stick.undo()).variables, contentsOf(variables));
    assert.deepEqual(await findingsIn(stick.files), []);
  });
}

/** The source's second line, the target, and what the message and the remedy must say. */
const REFUSALS = [
  ["Cpu:6=256", "setup_var", /at most 0xFF/, /size/],
  ["Cpu:16=1", "fwsh.efi", /past the end/, /0x0?F/],
  ["$Lock=Maybe", "uvt", /Maybe/, /Disabled/],
  ["$Nothing=1", "fwsh.efi", /Nothing/, /./],
  ["Cpu:6.1=1", "setup_var", /bits/, /--target fwsh\.efi can/],
  ["Cpu:8(8)=%1", "uvt", /8 bytes/, /--target fwsh\.efi can/],
  ['"My Var":0=1', "setup_var-0.2", /cannot name/, /--target fwsh\.efi can/],
  ["Cpu:6 >v old", "uvt", /captured/, /--target fwsh\.efi can/],
  ["Cpu:6 > old.txt", "setup_var-0.2", /no valid input/, /--target setup_var can/],
  ["Cpu:6=%1", "shell", /run time/, /--target fwsh\.efi can/],
  ["Cpu:6 | parse Cpu 1", "fwsh.efi", /pipes/, /No target can/],
  ["$%1=1", "fwsh.efi", /run time/, /for loop/],
  ["%1", "fwsh.efi", /run time/, /Spell out/],
  ['"A*":0=1', "fwsh.efi", /cannot safely name/, /No target can/],
  ["undo", "fwsh.efi", /cannot do/, /--record/],
  ["if 1 == 1 then", "fwsh.efi", /no endif/, /Add endif/],
  ["goto nowhere", "fwsh.efi", /nowhere/, /:nowhere/],
  ["run absent.fwsh", "fwsh.efi", /Cannot find/, /be there now/],
  ["set fwsh_status 0", "fwsh.efi", /belong to the generated script/, /another name/],
];

for (const [line, target, message, hint] of REFUSALS) {
  Deno.test(`${target} refuses ${line}, with the line and a remedy`, async () => {
    const test = { source: `Cpu:7=1\n${line}`, target };
    await assert.rejects(transpiled(test), (error) => {
      assert.match(error.message, message);
      assert.match(error.hint, hint);
      return error.span.line === 2;
    });
    const [, able] = /--target (\S+) can/.exec(hint.source.replaceAll("\\", "")) ?? [];
    if (able) await transpiled({ ...test, target: able });
  });
}

Deno.test("in a .nsh source a script hides fwsh's own command, and a text file is no script", async () => {
  const files = { "find.nsh": "Cpu:6=1\necho %0", "notes.txt": "Cpu:7=1" };
  const { changes, warnings } = await transpile(loadScript("a.nsh", encode("find\nnotes.txt")), {
    name: "x.nsh",
    load: (path) => path in files ? loadScript(path, encode(files[path])) : undefined,
  });
  assert.deepEqual(changes, ["Cpu:0x06=0x01"]);
  assert.match(warnings.join("\n"), /^find\.nsh:2: %0 .*\na\.nsh:2: notes\.txt is called as it stands/);
});

Deno.test("blocks nest 500 deep, and no deeper", async () => {
  const nested = (depth) => ({
    source: `${"if 1 == 1 then\n".repeat(depth)}Cpu:6=1\n${"endif\n".repeat(depth)}`,
  });
  await transpiled(nested(500));
  await assert.rejects(transpiled(nested(501)), /nested more than 500 deep/);
});

Deno.test("script format 1: its header is read, and today's undo script finds its backups", async () => {
  const folder = `${ROOT}tests/fixtures/script-v1`;
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.\w+$/.test(path));
  const frozen = new Map(paths.map((path) => [path, Deno.readFileSync(`${folder}/${path}`)]));
  const { format, identity } = readHeader(loadScript("x.nsh", frozen.get("x.nsh")));
  assert.deepEqual([format, identity], [1, { board: "8A14", biosVersion: "F.11" }]);
  const source = "$Lock=Disabled Cpu:6(2)=1 Setup:2=9";
  for (const target of ["setup_var", "fwsh.efi"]) {
    const variables = structuredClone(VARIABLES);
    variables[0].data[0] = variables[0].data[7] = variables[1].data[2] = 0x55;
    using stick = await rehearsal({ source, target, variables, found: frozen });
    assert.deepEqual((await stick.undo()).variables, contentsOf(VARIABLES));
  }
});

Deno.test("script format 1 with a list of versions: a later undo script takes back both frozen versions", async () => {
  const folder = `${ROOT}tests/fixtures/script-versions-v1`;
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.\w+$/.test(path));
  const found = new Map(paths.map((path) => [path, Deno.readFileSync(`${folder}/${path}`)]));
  // One version wrote Cpu:0, and the next Cpu:7 and Setup:2. Somebody else has changed Cpu:9 since.
  const variables = structuredClone(VARIABLES), wanted = structuredClone(VARIABLES);
  variables[0].data[0] = 0;
  variables[0].data[7] = variables[1].data[2] = 9;
  variables[0].data[9] = wanted[0].data[9] = 0x55;
  using stick = await rehearsal({ source: "Setup:5=1", variables, found });
  assert.deepEqual((await stick.undo()).variables, contentsOf(wanted));
});

Deno.test("a name that the shell would cut or expand is refused for a script and for a tool", async () => {
  for (const name of ["a%x%.nsh", "a#.nsh", "a^.nsh", "a > b.nsh", "a|b.nsh", "a\n.nsh", "a\x1B[2J.nsh"]) {
    await assert.rejects(transpiled({ source: "Cpu:6=1", options: { name } }), /cannot run a script named/);
    const tool = name.replace(".nsh", ".efi");
    await assert.rejects(transpiled({ source: "Cpu:6=1", options: { tool } }), /cannot call a tool named/);
  }
});

Deno.test("transpile: needs --catalog demo for the demo's names, and spares its source", async () => {
  using folder = scratch({ "a.fwsh": "$CfgLock=Disabled", "b.nsh": "SaSetup:6=1" });
  const cwd = folder.path;
  assert.match((await fwsh(["transpile", "a.fwsh"], { cwd })).stderr, /Nothing is named CfgLock/);
  assert.match((await fwsh(["transpile", "a.fwsh", "--catalog", "demo"], { cwd })).stdout, /^# DEMO/m);
  assert.match((await fwsh(["transpile", "b.nsh", "-o", "b.nsh"], { cwd })).stderr, /overwrite the source/);
  assert.equal(folder.text("b.nsh"), "SaSetup:6=1");
});

Deno.test("transpile: --tool chooses the target by the file's content, or else by its name", async () => {
  using folder = scratch({ "a.fwsh": "Sa:6=1", "sv.efi": "MZ Read value in " });
  const run = async (tool) =>
    (await fwsh(["transpile", "a.fwsh", "--tool", tool], { cwd: folder.path })).stdout;
  assert.match(await run("sv.efi"), /^sv\.efi 0x06 0x01 -n Sa /m);
  assert.match(await run("uvt.efi"), /^uvt\.efi Sa:0x06=0x01/m);
});

testNeeding(
  ["shared"],
  "transpile: the same tweak gives the same bytes, which name each write and pass check",
  async () => {
    const text = new TextDecoder("utf-16le").decode(Deno.readFileSync(CL34));
    using first = scratch({ "cl34.uvt": Deno.readFileSync(CL34) });
    using second = scratch({ "in/cl34.uvt": text.replaceAll("\r\n", "\n") });
    await fwsh(["transpile", "cl34.uvt", "--catalog", HP_DUMP, "-o", "x.nsh"], { cwd: first.path });
    await fwsh(["transpile", second.at("in/cl34.uvt"), "--catalog", HP_DUMP, "-o", second.at("x.nsh")]);
    for (const name of ["x.nsh", "x-undo.nsh"]) assert.equal(first.text(name), second.text(name));
    assert.equal(first.text("x.nsh").match(/^# \w+:\S+=\S+ {2}# \w/gm).length, 36);
    assert.match(first.text("x.nsh"), /^# CpuSetup:0x43=0x00 {2}# CFG Lock: Disabled\r$/m);
    const { code, stderr } = await fwsh(["check", "x.nsh", "x-undo.nsh"], { cwd: first.path });
    assert.deepEqual([code, stderr], [0, "0 errors, 0 warnings.\n"]);
  },
);
