// What fwsh writes, to a file or to standard output, costs nothing that was there and hides no failure.
import assert from "node:assert/strict";
import { readHeader, scriptHeader } from "../../lang/generated/header.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { FWSH, fwsh, isolated, ROOT, run, scratch, testNeeding } from "../support.ts";

const inFolder = (folder, ...args) => fwsh(args, { cwd: folder.path, env: isolated(folder.path) });
const fixture = (name) => Deno.readFileSync(`${ROOT}tests/fixtures/${name}`);

Deno.test("another machine's snapshot or dump is kept beside the one that replaces it", async () => {
  const files = {
    "a.json": fixture("variables/snapshot-v1.json"),
    "a.dmp": fixture("variables/fwsh-capture/variables.dmp"),
  };
  using folder = scratch(files);
  const { code } = await inFolder(
    folder,
    "-c",
    "Setup:2=1",
    "-c",
    "commit",
    "-c",
    "snapshot a.json",
    "-c",
    "backup a.dmp",
  );
  assert.equal(code, 0);
  for (const [name, content] of Object.entries(files)) {
    assert.deepEqual(folder.bytes(`${name}.bak`), content);
    assert.notDeepEqual(folder.bytes(name), content);
  }
});

Deno.test("snapshot does not store staged changes in the open simulator", async () => {
  using folder = scratch();
  await inFolder(folder, "--backend", "sim:m.json", "Setup:2=1");
  const before = folder.text("m.json");
  const { code } = await inFolder(
    folder,
    "--backend",
    "sim:m.json",
    "-c",
    "Setup:2=0",
    "-c",
    "snapshot m.json",
  );
  assert.deepEqual([code, folder.text("m.json")], [15, before]);
});

testNeeding(["/dev/full", "bash"], "a full disk is named, and a closed pipe is quiet", async () => {
  using folder = scratch({ "a.fwsh": "Setup:0x10=1" });
  const shell = (tail, args) =>
    run(["bash", "-c", `"$@" ${tail}`, "-", ...FWSH, ...args], { cwd: folder.path });
  for (const args of [["transpile", "a.fwsh"], ["catalog", "demo"], ["completions", "bash"]]) {
    const full = await shell("> /dev/full", args);
    assert.deepEqual(
      [full.code, /standard output: the disk is full/.test(full.stderr)],
      [11, true],
      full.stderr,
    );
    const closed = await shell("| true; exit ${PIPESTATUS[0]}", args);
    assert.deepEqual([closed.code, /error/.test(closed.stderr)], [0, false], closed.stderr);
  }
});

Deno.test("--check compares a variable that cannot be written", async () => {
  using folder = scratch({
    "vars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c": new Uint8Array([6, 0, 0, 0, 1]),
    "vars/Signed-11111111-2222-3333-4444-555555555555": new Uint8Array([0x27, 0, 0, 0, 1]),
  });
  const codeOf = async (...args) => (await inFolder(folder, "--backend", "efivarfs:vars", ...args)).code;
  for (const name of ["SecureBoot", "Signed"]) {
    assert.deepEqual(
      [
        await codeOf("--check", `${name}:0=1`),
        await codeOf("--check", `${name}:0=0`),
        await codeOf("--write", `${name}:0=0`),
      ],
      [0, 1, 8],
    );
  }
});

Deno.test("a header is read back, also after a person added lines to it", () => {
  const identity = { board: "8A14", biosVersion: "F.11" };
  const origin = { sourceName: "x".repeat(300), catalogNames: [], isDemo: false, identity };
  const lines = scriptHeader(origin, [], {
    name: "a.nsh",
    arguments: new Map([[2, undefined]]),
    shifts: false,
    simulates: false,
  });
  for (const text of [lines, [lines[0], "# Mine", "", ...lines.slice(1), "echo", "# Board: other"]]) {
    const header = readHeader({ lines: text });
    assert.deepEqual([header.identity, header.argumentCount, header.usage], [identity, 2, "a.nsh ARG1 ARG2"]);
  }
  assert.equal(readHeader(loadScript("t.nsh", fixture("recording-v1/tweak.nsh"))).format, 1);
  assert.equal(readHeader({ lines: ["echo", ...lines] }), undefined);
});
