import assert from "node:assert/strict";
import { GLOBAL_GUID } from "../../backends/common/guid.ts";
import { commit } from "../../backends/variables/commit.ts";
import { decodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { journalOf } from "../../backends/variables/open_journal.ts";
import { vetChange } from "../../backends/variables/rules.ts";
import { Stage } from "../../backends/variables/stage.ts";
import { keyOf } from "../../backends/variables/store.ts";
import { scratch, testNeeding } from "../support.ts";
import {
  contentsOf,
  fileOf,
  GUID,
  open,
  patched,
  stageAll,
  textOf,
  variable,
  writeFolder,
} from "./machines.ts";

const [A, B, C] = [..."ABC"].map((name) => variable(name, [0, 0x12, 0, 0]));
const ALL = [A, B, C].map((id) => ({ id, after: patched(id, { 0: 1 }) }));
const statesOf = (error) => error.variables.map(({ state }) => state).join();

const faults = [
  [{ locked: ["C"] }, 8, /C: it is locked by the firmware \(WRITE_PROTECTED\)/, "put back,put back,old"],
  [{ locked: [`A-${GUID}`] }, 8, /Cannot write A/, "old,old,old"],
  [{ failOnWrite: 2 }, 7, /DEVICE_ERROR/, "put back,old,old"],
  [{ dropWrite: 2 }, 0x1B, /read-back differs/, "put back,old,old"],
  [{ freeBytes: 140 }, 9, /store is full/, "new,new,old"],
];
for (const [fault, status, message, states] of faults) {
  Deno.test(`commit: ${JSON.stringify(fault)} leaves ${states}`, async () => {
    const stage = stageAll(new Stage(new MemoryStore([A, B, C], { faults: fault })), ALL);
    await assert.rejects(commit(stage), (error) => {
      assert.deepEqual([error.status, statesOf(error)], [status, states]);
      assert.match(error.message, message);
      for (const { name, state } of error.variables) {
        assert.ok(error.message.includes(`\n  ${name}: ${state} (`));
      }
      return true;
    });
    const expected = states.split(",").map((state, index) =>
      state === "new" ? ALL[index].after : ALL[index].id
    );
    assert.deepEqual(contentsOf(stage.store), textOf(expected));
    assert.equal(stage.changes().length, 3, "the changes stay staged");
  });
}

const races = [
  { name: "a neighbouring byte is kept", theirs: { 2: 9 }, want: [0x50, 0x12, 9, 0] },
  { name: "the same value is no conflict", theirs: { 0: 0x50 }, want: [0x50, 0x12, 0, 0] },
  { name: "the changed byte is refused", theirs: { 0: 9 } },
  { name: "the other half of the value is refused", theirs: { 1: 0x34 } },
];
for (const { name, theirs, want } of races) {
  Deno.test(`commit: after another process wrote, ${name}`, async () => {
    const stage = new Stage(new MemoryStore([A]));
    stage.write(patched(A, { 0: 0x50, 1: 0x12 }), { offset: 0, size: 2 });
    stage.store.write(patched(A, theirs));
    if (want) await commit(stage);
    else {await assert.rejects(commit(stage), {
        status: 0x0D,
        message: /A has changed at 0x00 since it was read/,
      });}
    assert.deepEqual(stage.store.read(A), want ? variable("A", want) : patched(A, theirs));
  });
}

Deno.test("commit: a variable that was deleted, resized or created meanwhile is refused", async () => {
  const cases = [
    [[A], (store) => store.remove(A), /has been deleted/],
    [[A], (store) => store.write(variable("A", [0])), /from 4 to 1 bytes/],
    [[A], (store) => store.write({ ...A, attributes: 3 }), /other attributes/],
    [[], (store) => store.write(A), /has been created/],
  ];
  for (const [variables, meddle, message] of cases) {
    const stage = stageAll(new Stage(new MemoryStore(variables)), [ALL[0]]);
    meddle(stage.store);
    const theirs = contentsOf(stage.store);
    await assert.rejects(commit(stage), { status: 0x0D, message });
    assert.deepEqual(contentsOf(stage.store), theirs);
  }
});

Deno.test("commit: the backup and the journal entry are on the disk before the first write", async () => {
  using folder = scratch();
  const store = await open(folder, writeFolder(folder, "vars", [A, B, C]));
  const journal = await journalOf(store);
  const write = store.write.bind(store);
  let writes = 0;
  store.write = (each) => {
    assert.deepEqual(decodeDmpstore(Deno.readFileSync(journal.pending()[0].backup)), [A, B, C]);
    writes++;
    write(each);
  };
  const { backup } = await commit(stageAll(new Stage(store), ALL), { description: ["A:0x00=0x01"] });
  assert.equal(writes, 3);
  assert.deepEqual(journal.pending(), []);
  assert.deepEqual([journal.read(1).state, journal.read(1).description], ["done", ["A:0x00=0x01"]]);
  assert.ok(backup.startsWith(folder.at("state/fwsh/backups/efivarfs-vars-")));
  if (Deno.build.os !== "windows") {
    assert.equal(Deno.statSync(journal.folder).mode & 0o077, 0, "backups are private");
  }
});

Deno.test("commit: if the backup cannot be written, nothing is", async () => {
  using folder = scratch({ state: "a file where the folder should be" });
  const store = await open(folder, writeFolder(folder, "vars", [A, B, C]));
  await assert.rejects(commit(stageAll(new Stage(store), ALL)), {
    status: 0x15,
    message: /backup could not be saved/,
    hint: /XDG_STATE_HOME/,
  });
  assert.deepEqual(contentsOf(store), textOf([A, B, C]));

  const simulator = await open(folder, `sim:${folder.at("m.json")}`, [A, B, C]);
  assert.equal(
    (await commit(stageAll(new Stage(simulator), ALL))).written.length,
    3,
    "a simulator needs none",
  );
});

testNeeding(["root"], "commit: what root saves in a user's state folder belongs to that user", async () => {
  using folder = scratch();
  Deno.chownSync(folder.path, 1234, 1234);
  const store = await open(folder, writeFolder(folder, "vars", [A, B, C]));
  const { backup } = await commit(stageAll(new Stage(store), ALL));
  for (const path of [folder.at("state"), folder.at("state/fwsh"), backup]) {
    assert.equal(Deno.statSync(path).uid, 1234);
  }
});

Deno.test("folder: files are read as efivarfs names them, and no name leaves the folder", async () => {
  const guid = GLOBAL_GUID;
  using folder = scratch({
    [`vars/Upper-${guid.toUpperCase()}`]: fileOf(A),
    [`vars/Café 中-x-${guid}`]: fileOf(A),
    [`vars/Empty-${guid}`]: "",
    [`vars/Bare-${guid}`]: Uint8Array.of(7, 0, 0, 0),
    [`vars/Folder-${guid}/data`]: "x",
    "vars/README": "text",
    [`Outside-${guid}`]: fileOf(A),
  });
  const store = await open(folder, `efivarfs:${folder.at("vars")}`);
  assert.deepEqual(store.list().map(keyOf), [`Café 中-x-${guid}`, `Upper-${guid}`]);
  store.write(variable("Upper", [5], 7, guid));
  assert.deepEqual([...folder.bytes(`vars/Upper-${guid.toUpperCase()}`)], [7, 0, 0, 0, 5]);
  assert.equal(store.read({ name: "../Outside", guid }), undefined);
  for (const name of ["../Outside", "Néw"]) {
    assert.throws(() => store.write(variable(name, [1], 7, guid)), /plain ASCII/);
  }
  for (const bad of [variable("A", [1], 0), variable("A", [])]) {
    assert.throws(() => store.write(bad), /would delete it/);
  }
});

const real = { isReal: true, label: "efivarfs" };
const key = variable("db", [1], 7, "d719b2cb-3d3a-4596-a3bc-dad00e67656f");
const rules = [
  { name: "a value", before: A, after: patched(A, { 0: 1 }) },
  { name: "creating", after: A, needsForce: /create A/ },
  { name: "deleting", before: A, needsForce: /delete A/ },
  { name: "resizing", before: A, after: variable("A", [1]), needsForce: /from 4 to 1 bytes/ },
  { name: "new attributes", before: A, after: { ...A, attributes: 3 }, needsForce: /attributes/ },
  { name: "an authenticated variable", before: { ...A, attributes: 0x27 }, never: /authenticated/ },
  { name: "a key without its attribute", before: key, after: key, never: /Secure Boot/ },
  { name: "a new platform key", after: variable("PK", [1], 7, GLOBAL_GUID), never: /Secure Boot/ },
  { name: "another vendor's PK", before: variable("PK", [1]), after: variable("PK", [2]) },
  { name: "a volatile variable", before: variable("V", [1], 6), after: variable("V", [2], 6), warns: true },
  {
    name: "VolatileData",
    before: variable("SetupVolatileData", [1]),
    after: variable("SetupVolatileData", [2]),
    warns: true,
  },
];
for (const { name, before, after, needsForce, never, warns } of rules) {
  Deno.test(`rules: ${name}`, () => {
    for (const [store, force] of [[real, false], [real, true], [new MemoryStore(), false]]) {
      const check = () => vetChange(store, { id: before ?? after, before, after }, { force });
      if (never) assert.throws(check, { status: 8, message: never });
      else if (needsForce && store.isReal && !force) {
        assert.throws(check, { message: needsForce, hint: /--force/ });
      } else assert.match(check().join(), warns ? /will not last/ : /^$/);
    }
  });
}
