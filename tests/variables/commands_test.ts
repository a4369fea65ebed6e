import assert from "node:assert/strict";
import { demoCatalog, demoVariables } from "../../backends/catalog/demo.ts";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { decodeDmpstore, encodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { journalOf } from "../../backends/variables/open_journal.ts";
import { fwsh, isolated, LAPTOP_DUMP, scratch, testNeeding } from "../support.ts";
import { CPU_SETUP, SA_SETUP } from "./laptop.ts";
import {
  contentsOf,
  FIXTURES,
  GUID,
  open,
  OTHER_GUID,
  OVMF_VARS,
  patched,
  textOf,
  variable,
  writeFolder,
  writeImage,
} from "./machines.ts";
import { batch } from "./sessions.ts";

const [A, B] = [..."AB"].map((name) => variable(name, [0, 0x12, 0, 0]));

testNeeding(
  [OVMF_VARS],
  "diff: every kind of copy compares by setting, with unnamed bytes too",
  async () => {
    using folder = scratch({ "old.dmp": encodeDmpstore([CPU_SETUP, SA_SETUP]) });
    const catalog = await openCatalog([LAPTOP_DUMP]);
    const changed = [patched(CPU_SETUP, { 0x43: 1 }), patched(SA_SETUP, { 0x10: 0x12, 0x00: 9 })];
    const store = await open(folder, writeFolder(folder, "vars", changed));
    await writeImage(folder, "vars.fd", changed);
    folder.write("stick/fwsh-capture/variables.dmp", encodeDmpstore(changed));
    await batch(store, "snapshot new.json", { folder });
    for (const other of ["", "new.json", "vars", "vars.fd", "ovmf:vars.fd", "stick"]) {
      assert.deepEqual((await batch(store, `diff old.dmp ${other}`, { folder, catalog })).lines, [
        "CpuSetup:0x43=0x01  # CFG Lock: Enabled (was Disabled)",
        "SaSetup:0x00=0x09  # was 0x00",
        "SaSetup:0x0F(2)=0x1200  # tREFI: 4608 (was 0)",
      ], other);
    }
    const back = await batch(store, "diff new.json old.dmp", { folder, catalog });
    await batch(store, back.lines.join("\n"));
    assert.deepEqual(contentsOf(store), textOf([CPU_SETUP, SA_SETUP]), "its output is valid input");
  },
);

Deno.test("diff: whole variables, namesakes, and what says nothing of the settings", async () => {
  const shellPath = variable("path", [1], 2, "158def5a-f656-419c-b027-7a3192c079d2");
  const twin = variable("A", [1], 7, OTHER_GUID);
  using folder = scratch({
    "old.dmp": encodeDmpstore([A, B, twin, shellPath, variable("Boot", [1], 3), variable("Gone", [1])]),
  });
  const now = [patched(A, { 0: 1 }), variable("B", [5]), twin, variable("New\x1b\nx", [1, 2])];
  const store = new MemoryStore(now, { runtimeOnly: true });
  const { lines, notes } = await batch(store, "diff old.dmp", { folder });
  assert.deepEqual(lines, [
    `A-${GUID}:0x00=0x01  # was 0x00`,
    `# B-${GUID}: resized to 1 byte (was 4)`,
    "B:0x00=0x05  # was 0x00",
    `# Gone-${GUID}: deleted (was 1 byte)`,
    `# "New\\x1B x"-${GUID}: created (2 bytes)`,
  ]);
  assert.match(notes, /Left out: 2 variables/);
  assert.equal((await batch(store, "diff -all old.dmp", { folder })).lines.length, 7);
});

Deno.test("diff: the demo's invented names are never given to another machine", async () => {
  const [before] = demoVariables().filter(({ name }) => name === "SaSetup");
  using folder = scratch({ a: encodeDmpstore([before]), b: encodeDmpstore([patched(before, { 6: 0x30 })]) });
  const demo = new MemoryStore(demoVariables(), { isDemo: true });
  const options = { folder, catalog: demoCatalog() };
  assert.match((await batch(demo, "diff a b", options)).lines.join(), /^SaSetup:0x06=0x30 {2}# was 0x\w+$/);
  const { lines } = await batch(demo, "snapshot s\nSaSetup:0x06=0x30\ndiff\ndiff s", options);
  assert.match(lines[0], /# Memory Ratio: 48/);
  assert.deepEqual(lines, [lines[0], lines[0], lines[0]]);
});

Deno.test("snapshot: it keeps the machine's identity, and replaces no dump", async () => {
  using folder = scratch({ "only.dmp": encodeDmpstore([A]) });
  const capture = await open(folder, `sim:${FIXTURES}fwsh-capture`);
  await batch(capture, "snapshot m.json", { folder });
  const copy = await open(folder, `sim:${folder.at("m.json")}`);
  assert.deepEqual([contentsOf(copy), copy.identity], [contentsOf(capture), capture.identity]);
  assert.match(
    (await batch(capture, "snapshot only.dmp", { folder })).notes,
    /would replace a dmpstore file/,
  );
  assert.deepEqual(folder.bytes("only.dmp"), encodeDmpstore([A]));
});

Deno.test("restore: it reverses one commit's own values and leaves later ones", async () => {
  using folder = scratch();
  for (const spec of ["sim", `sim:${folder.at("m.json")}`, writeFolder(folder, "vars", [A, B])]) {
    const store = await open(folder, spec, [A, B]);
    for (const line of ["A:0(2)=0x1250 B:0=1", "A:3=3", "A:1=0x34"]) await batch(store, `${line}\ncommit`);
    const { lines } = await batch(store, "history");
    assert.match(lines[0], /^# Commit 1, \d{4}-\d\d-\d\d [\d:]+ UTC: A, B$/);
    assert.deepEqual(lines.slice(1, 3), ["A:0x00=0x50  # was 0x00", "B:0x00=0x01  # was 0x00"]);
    assert.match((await batch(store, "restore 1\ncommit")).notes, /A has changed again since commit 1/);
    assert.deepEqual(contentsOf(store), textOf([patched(A, { 3: 3 }), B]));
    assert.equal((await batch(store, "restore 1")).changed, false);
    await batch(store, "restore");
    assert.deepEqual(contentsOf(store), textOf([variable("A", [0x50, 0x34, 0, 3]), patched(B, { 0: 1 })]));
  }
});

Deno.test("restore: one backend's commits are not another's, and a resized variable is refused", async () => {
  using folder = scratch();
  const [one, two] = await Promise.all(
    ["1/vars", "2/vars"].map((name) => open(folder, writeFolder(folder, name, [A]))),
  );
  await batch(one, "A:0=1");
  assert.equal((await batch(two, "restore")).exitCode, 14);
  one.write(variable("A", [1, 2]));
  assert.match((await batch(one, "restore")).notes, /A has another size/);
  assert.deepEqual(one.read(A), variable("A", [1, 2]));
});

Deno.test("history: a version 1 entry lists and restores, but only on its machine and BIOS", async () => {
  const start = [variable("Setup", [0x50, 0x12, 7, 0]), variable("New", [5])];
  const machine = { machineId: "1c291ca3", identity: { board: "8A14", biosVersion: "F.23" } };
  const cases = [
    [{}, "restore", /Staged the reverse/, true],
    [{ machineId: "other" }, "restore", /No commit/],
    [{ machineId: "other" }, "restore 1", /another machine/],
    [{ identity: { biosVersion: "F.24" } }, "restore", /under BIOS F.23, and this is F.24/],
    [{ identity: { biosVersion: "F.24" } }, "restore -f", /Staged the reverse/, true],
  ];
  for (const [difference, line, message, restores] of cases) {
    using folder = scratch();
    for (const name of ["0001.dmp", "0001.done.json"]) {
      folder.write(`state/fwsh/backups/efivarfs/${name}`, Deno.readFileSync(`${FIXTURES}commit-v1/${name}`));
    }
    const store = Object.assign(
      await open(folder, writeFolder(folder, "vars", start)),
      { place: "efivarfs" },
      machine,
      difference,
    );
    const { lines, notes } = await batch(store, `history\n${line}`, { force: true });
    assert.equal(lines[1], "Setup:0x00(2)=0x1250  # tREFI: 4688 (was 4608)");
    assert.match(notes, message);
    assert.deepEqual(contentsOf(store), textOf(restores ? [variable("Setup", [0, 0x12, 7, 0])] : start));
  }
});

Deno.test("history: a damaged entry is named, and hides no other", async () => {
  using folder = scratch();
  const store = await open(folder, writeFolder(folder, "vars", [A]));
  for (const line of ["A:0=1", "A:0=2"]) await batch(store, line);
  Deno.writeTextFileSync(`${(await journalOf(store)).folder}/0002.done.json`, "{");
  const { lines, notes } = await batch(store, "history");
  assert.match(lines[0], /^# Commit 1/);
  assert.match(notes, /0002.done.json: it is not valid JSON/);
  assert.equal((await batch(store, "restore")).exitCode, 10, "the one before it is not taken instead");
});

Deno.test("backup: it exports the variables as they were before a commit", async () => {
  using folder = scratch();
  const store = await open(folder, writeFolder(folder, "vars", [A, B]));
  for (const line of ["A:0=1 B:0=1", "A:0=2"]) await batch(store, line);
  assert.match(
    (await batch(store, "backup last.dmp\nbackup first.dmp 1", { folder })).notes,
    /dmpstore -all -l last.dmp/,
  );
  assert.deepEqual(decodeDmpstore(folder.bytes("first.dmp")), [A, B]);
  assert.deepEqual(decodeDmpstore(folder.bytes("last.dmp")), [patched(A, { 0: 1 })]);
});

/** A folder on which a commit of A and B stopped after A. */
async function interrupted(folder) {
  const store = await open(folder, writeFolder(folder, "vars", [A, B]));
  const changes = [A, B].map((before) => ({ id: before, before, after: patched(before, { 0: 1 }) }));
  (await journalOf(store)).add(changes, [], "pending");
  store.write(changes[0].after);
  return store;
}

const answering = (answer) => ({ ui: { readLine: () => Promise.resolve(answer) }, write: false });
const recoveries = [
  { name: "a start only reports", line: "A:0", values: [1, 0], state: "pending" },
  {
    name: "a dry run stores nothing",
    line: "recover finish",
    options: { write: false },
    values: [1, 0],
    state: "pending",
  },
  { name: "finish", line: "recover finish", values: [1, 1], state: "done" },
  { name: "undo", line: "recover undo", values: [0, 0], state: "undone" },
  { name: "keep", line: "recover keep", values: [1, 0], state: "partial" },
  { name: "running the script again finishes", line: "A:0=1 B:0=1", values: [1, 1], state: "done" },
  { name: "f at the terminal", line: "", options: answering("f"), values: [1, 1], state: "done" },
  { name: "Undo at the terminal", line: "", options: answering("Undo"), values: [0, 0], state: "undone" },
  { name: "Enter at the terminal", line: "", options: answering(""), values: [1, 0], state: "pending" },
];
for (const { name, line, options, values, state } of recoveries) {
  Deno.test(`recover: ${name}`, async () => {
    using folder = scratch();
    const store = await interrupted(folder);
    assert.match(
      (await batch(store, line, options)).notes,
      /was interrupted:\n {2}A: new \(written\)\n {2}B: old \(not written\)/,
    );
    assert.deepEqual([A, B].map((id) => store.read(id).data[0]), values);
    const journal = await journalOf(store);
    assert.deepEqual(journal.numbers().map((number) => journal.read(number).state), [state]);
  });
}

Deno.test("commands: a mistake is explained", async () => {
  using folder = scratch();
  const cases = [
    ["snapshot", 2, /too few arguments\nUsage: snapshot FILE/],
    ["diff a b c", 2, /too many/],
    ["diff -x a", 2, /no flag -x/],
    ["diff missing", 14, /missing/],
    ["restore last", 2, /not the number of a commit/],
    ["restore 3", 14, /No commit 3/],
    ["backup 1 old.dmp", 2, /Usage: backup old.dmp 1/],
    ["recover now", 2, /finish, undo or keep/],
  ];
  for (const [line, code, message] of cases) {
    const { exitCode, notes } = await batch(new MemoryStore([A]), line, { folder });
    assert.equal(exitCode, code, line);
    assert.match(notes, message);
  }
});

testNeeding([OVMF_VARS], "processes: none loses another's write, and each has its own commit", async () => {
  using folder = scratch();
  await batch(new MemoryStore([A, B]), "snapshot m.json", { folder });
  const env = isolated(folder.path);
  const image = await writeImage(folder, "vars.fd", [A, B]);
  for (const spec of [`sim:${folder.at("m.json")}`, writeFolder(folder, "vars", [A, B]), image]) {
    const results = await Promise.all(
      [0, 1, 2, 3].map((n) => fwsh(["--backend", spec, "--write", `A:${n}=7`, `B:${n}=8`], { env })),
    );
    assert.deepEqual(results.map(({ code }) => code), [0, 0, 0, 0]);
    assert.deepEqual(
      contentsOf(await open(folder, spec)),
      textOf([variable("A", [7, 7, 7, 7]), variable("B", [8, 8, 8, 8])]),
    );
    assert.doesNotMatch(results.map(({ stderr }) => stderr).join(), /warning/);
    const commits = (await fwsh(["--backend", spec, "--json", "-c", "history"], { env })).json().filter((
      { kind },
    ) => kind === "commit");
    assert.deepEqual(commits.map(({ number }) => number), [1, 2, 3, 4]);
  }
});

Deno.test("processes: a start says which variables an interrupted commit wrote", async () => {
  using folder = scratch();
  const { label } = await interrupted(folder);
  const { stderr } = await fwsh(["--backend", label, "A:0"], { env: isolated(folder.path) });
  assert.match(stderr, /A: new[^]*B: old[^]*recover finish/);
});
