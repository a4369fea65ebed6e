import assert from "node:assert/strict";
import { FwshError } from "../../backends/common/errors.ts";
import { GLOBAL_GUID } from "../../backends/common/guid.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { commit } from "../../backends/variables/commit.ts";
import { decodeDmpstore, encodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { openStore } from "../../backends/variables/open.ts";
import { decodeSource } from "../../backends/variables/sources.ts";
import { Stage } from "../../backends/variables/stage.ts";
import { exists, FUZZ_SCALE, scratch, seeded } from "../support.ts";
import { contentsOf, FIXTURES, open, patched, stageAll, textOf, variable, writeFolder } from "./machines.ts";

const SNAPSHOT = Deno.readTextFileSync(`${FIXTURES}snapshot-v1.json`);
/** Saved by `dmpstore -all -s` in OVMF's shell. */
const DUMP = Deno.readFileSync(`${FIXTURES}fwsh-capture/variables.dmp`);
const SETUP = variable("Setup", [1, 2, 0xAB]);
const IDENTITY = { board: "8A14", biosVersion: "F.23" };
const write = (store, after) => commit(stageAll(new Stage(store), [{ id: after, after }]));

Deno.test("sim:FILE: version 1 opens in any encoding, and keeps what it knows through a commit", async () => {
  for (
    const content of [
      SNAPSHOT,
      "\uFEFF\n" + SNAPSHOT.replaceAll("\n", "\r\n"),
      encodeUtf16("\uFEFF" + SNAPSHOT),
    ]
  ) {
    using folder = scratch({ "m.json": content });
    await write(await open(folder, `sim:${folder.at("m.json")}`), patched(SETUP, { 0: 7 }));
    const store = await open(folder, `sim:${folder.at("m.json")}`);
    assert.deepEqual(contentsOf(store), textOf([patched(SETUP, { 0: 7 }), variable("Café", [9], 3)]));
    assert.deepEqual([store.isDemo, store.runtimeOnly, store.identity], [true, true, IDENTITY]);
    await assert.rejects(write(store, variable("Café", [8], 3)), { status: 8 });
  }
});

Deno.test("sim:FILE: a missing file is made at the first commit, and two openers keep each other's writes", async () => {
  using folder = scratch();
  const spec = `sim:${folder.at("m.json")}`;
  const segments = [
    new Stage(await open(folder, spec, [SETUP])),
    new Stage(await open(folder, spec, [SETUP])),
  ];
  segments.forEach((stage, offset) => stage.write(patched(stage.read(SETUP), { [offset]: 0xFF })));
  assert.ok(!exists(folder.at("m.json")));
  for (const stage of segments) await commit(stage);
  assert.deepEqual(contentsOf(await open(folder, spec)), textOf([variable("Setup", [0xFF, 0xFF, 0xAB])]));
});

const edited = (fields) => JSON.stringify({ ...JSON.parse(SNAPSHOT), ...fields });
const [stored] = JSON.parse(SNAPSHOT).variables;
const damagedFiles = [
  ["", /it is empty/],
  ["Setup:0x00=0x01\n", /holds no variables/],
  [SNAPSHOT.slice(0, 200), /not valid JSON/],
  ['{ "name": "a package" }', /format must be "fwsh-variables"/],
  [edited({ version: 2 }), /version 2, and this fwsh reads up to 1/],
  [edited({ variables: {} }), /variables must be a list/],
  [edited({ variables: [{ ...stored, data: "123" }] }), /variables\[0\].data must be/],
  [edited({ variables: [{ ...stored, guid: "x" }] }), /variables\[0\].guid must be a GUID/],
  [edited({ variables: [stored, stored] }), /variables\[1\] must be the only Setup/],
  [edited({ faults: { lock: ["Setup"] } }), /faults.lock must be one of locked/],
  [DUMP.slice(0, -1), /record 62, at 0x\w+, is cut off/],
  [DUMP.with(50, 0xEE), /record 1, at 0x00, fails its CRC/],
  [
    encodeUtf16("\uFEFFVariable NV+RT+BS 'EFIGlobalVariable:Lang' DataSize = 0x04\r\n"),
    /what dmpstore displays/,
  ],
];
for (const [content, message] of damagedFiles) {
  Deno.test(`sim:FILE: refuses with ${message}`, async () => {
    using folder = scratch({ file: content });
    const before = folder.bytes("file");
    await assert.rejects(open(folder, `sim:${folder.at("file")}`), { name: "FwshError", message, hint: /./ });
    assert.deepEqual(folder.bytes("file"), before);
  });
}

Deno.test("dmpstore: the real shell's file decodes, and encodes to the same bytes", () => {
  const variables = decodeDmpstore(DUMP);
  assert.deepEqual(
    variables.find(({ name }) => name === "Lang"),
    variable("Lang", [0x65, 0x6E, 0x67, 0], 7, GLOBAL_GUID),
  );
  assert.deepEqual(encodeDmpstore(variables), DUMP);
});

Deno.test("sim:FILE: a capture opens by its stick, its folder or its dump", async () => {
  using folder = scratch();
  for (
    const [path, identity] of [["", IDENTITY], ["fwsh-capture", IDENTITY], ["fwsh-capture/variables.dmp"]]
  ) {
    const store = await open(folder, `sim:${FIXTURES}${path}`);
    assert.deepEqual([store.list().length, store.identity, store.runtimeOnly], [62, identity, false]);
  }
  for (const name of ["fwsh-capture", "fwsh-capture-2"]) folder.write(`${name}/variables.dmp`, DUMP);
  await assert.rejects(open(folder, `sim:${folder.path}`), /Cannot choose among the captures/);
});

Deno.test("sim:FILE: a source that is not fwsh's own is never overwritten", async () => {
  using folder = scratch({ "vars.dmp": encodeDmpstore([SETUP]) });
  writeFolder(folder, "vars", [SETUP]);
  for (const name of ["vars.dmp", "vars"]) {
    const spec = `sim:${folder.at(name)}`;
    await assert.rejects(write(await open(folder, spec), patched(SETUP, { 0: 7 })), {
      status: 8,
      hint: /snapshot copy.json/,
    });
    assert.deepEqual(contentsOf(await open(folder, spec)), textOf([SETUP]));
  }
});

Deno.test("backend: a wrong name or path is explained", async () => {
  using folder = scratch({ file: "x" });
  const cases = [
    ["efivars", { message: /Unknown backend/, hint: /Did you mean efivarfs\?/ }],
    ["ovmf", { message: /needs a path/ }],
    ["sim:", { message: /needs a path/ }],
    [`sim:${folder.at("no/m.json")}`, { status: 14 }],
    [`sim:${folder.path}`, { status: 14, message: /holds no variables/ }],
    [`ovmf:${folder.at("no.fd")}`, { status: 14 }],
    [`ovmf:${folder.path}`, { message: /it is a folder/ }],
    [`efivarfs:${folder.at("no")}`, { status: 14 }],
    [`efivarfs:${folder.at("file")}`, { message: /not a folder/ }],
  ];
  for (const [spec, error] of cases) {
    await assert.rejects(openStore(spec, { variables: () => [] }), error, spec);
  }
});

Deno.test("fuzz: a mutated snapshot or dump is read or refused, and never crashes", () => {
  const random = seeded(7);
  for (let round = 0; round < 600 * FUZZ_SCALE; round++) {
    const original = round % 2 ? DUMP.subarray(0, 1000) : new TextEncoder().encode(SNAPSHOT);
    const bytes = original.slice(0, random(3) ? original.length : random(original.length));
    for (let n = random(3); n >= 0; n--) bytes[random(bytes.length)] = original[random(original.length)];
    try {
      for (const { name, data } of decodeSource("file", bytes).variables) assert.ok(name && data.length > 0);
    } catch (error) {
      assert.ok(error instanceof FwshError, error);
    }
  }
});
