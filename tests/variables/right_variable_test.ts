// The rules that choose and guard a variable, from a batch down to a folder's bytes, on made-up dumps.
import assert from "node:assert/strict";
import { GLOBAL_GUID } from "../../backends/common/guid.ts";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { exists, fwsh, isolated, LAPTOP_DUMP, ROOT, scratch } from "../support.ts";
import { CPU_SETUP, SA_SETUP, SETUP } from "./laptop.ts";
import { contentsOf, GUID, open, patched, textOf, variable, writeFolder } from "./machines.ts";
import { batch } from "./sessions.ts";

const INSYDE_DUMP = `${ROOT}tests/fixtures/catalog/insyde.rs.txt`;
const namesake = variable("Setup", new Uint8Array(0xCBA));
const insyde = variable("Setup", new Uint8Array(0x2BC), 7, "a04a27f4-df00-4d42-b552-39511302113d");
const short = { ...CPU_SETUP, data: new Uint8Array(0x300) };
const garbled = { ...CPU_SETUP, data: new Uint8Array(0x3B8).fill(0xC7) };
const volatileData = variable("SetupVolatileData", new Uint8Array(0x6C), 7, SETUP.guid);
const bootOrder = variable("BootOrder", [1, 0, 2, 0, 3, 0], 7, GLOBAL_GUID);

// Each line writes 1 to offset 0x43. `lands` is the variable that gets it; without one, the line is refused.
const cases = [
  {
    name: "the catalog chooses between namesakes",
    has: [namesake, SETUP],
    line: "Setup:0x43=1",
    lands: SETUP,
    says: new RegExp(SETUP.guid),
  },
  {
    name: "no catalog lists both",
    dump: null,
    has: [namesake, SETUP],
    line: "Setup:0x43=1",
    says: new RegExp(`${GUID}[^]*${SETUP.guid}`),
  },
  {
    name: "a GUID chooses",
    dump: null,
    has: [namesake, SETUP],
    line: `Setup-${GUID}:0x43=1`,
    lands: namesake,
  },
  { name: "a lone namesake is not the catalog's", has: [namesake], line: "Setup:0x43=1", says: /boot-only/ },
  {
    name: "SystemConfig is Setup",
    dump: INSYDE_DUMP,
    has: [namesake, insyde],
    line: "SystemConfig:0x43=1",
    lands: insyde,
  },
  {
    name: "another size is refused",
    has: [short],
    line: "$CfgLock=Enabled",
    says: /0x300.*0x3B8[^]*--force/,
  },
  {
    name: "another size is refused by address too",
    has: [short],
    line: "CpuSetup:0x43=1",
    says: /0x300.*0x3B8/,
  },
  { name: "--force allows another size", has: [short], line: "$CfgLock=Enabled", force: true, lands: short },
  {
    name: "other variables' sizes do not count",
    has: [CPU_SETUP, bootOrder],
    line: "$CfgLock=Enabled",
    lands: CPU_SETUP,
  },
  {
    name: "stray values warn",
    has: [garbled],
    line: "$CfgLock=Enabled",
    lands: garbled,
    says: /another BIOS version/,
  },
  {
    name: "a hidden variable points to save",
    has: [SA_SETUP],
    line: "$CfgLock=Enabled",
    says: /boot-only[^]*save/,
  },
  {
    name: "authenticated is read-only",
    has: [{ ...CPU_SETUP, attributes: 0x27 }],
    line: "CpuSetup:0x43=1",
    force: true,
    says: /read-only/,
  },
  {
    name: "VolatileData warns",
    has: [volatileData],
    line: "SetupVolatileData:0x43=1",
    lands: volatileData,
    says: /will not last/,
  },
  {
    name: "creating takes --force",
    has: [SETUP],
    line: `Setup:0x43=1\nsetvar New -guid ${GUID} -nv -bs -rt =01`,
    says: /--force/,
  },
  { name: "deleting takes --force", has: [SETUP], line: "dmpstore Setup -all -d", says: /--force/ },
];

const catalogs = new Map();
for (const { name, dump = LAPTOP_DUMP, has, line, force, lands, says = /./ } of cases) {
  Deno.test(`right variable: ${name}`, async () => {
    if (dump && !catalogs.has(dump)) catalogs.set(dump, await openCatalog([dump]));
    using folder = scratch();
    const store = await open(folder, writeFolder(folder, "vars", has));
    const { notes, exitCode } = await batch(store, line, { catalog: catalogs.get(dump), force });
    assert.match(notes, says);
    assert.equal(exitCode === 0, lands !== undefined, notes);
    assert.deepEqual(
      contentsOf(store),
      textOf(has.map((each) => each === lands ? patched(each, { 0x43: 1 }) : each)),
    );
  });
}

Deno.test("batch: a dry run and --check store nothing, --write stores once, and the summary says which", async () => {
  using folder = scratch();
  const spec = writeFolder(folder, "vars", [SETUP]);
  const step = async (flag) => {
    const { code, json } = await fwsh(["--backend", spec, "--json", ...flag ? [flag] : [], "Setup:0x43=1"], {
      env: isolated(folder.path),
    });
    const { changed, written } = json().find(({ kind }) => kind === "summary");
    return [
      code,
      changed,
      written,
      (await open(folder, spec)).read(SETUP).data[0x43],
      exists(folder.at("state")),
    ];
  };
  assert.deepEqual(await step(), [0, true, false, 0, false]);
  assert.deepEqual(await step("--check"), [1, true, false, 0, false]);
  assert.deepEqual(await step("--write"), [0, true, true, 1, true]);
  assert.deepEqual(await step("--write"), [0, false, false, 1, true]);
  assert.deepEqual(await step("--check"), [0, false, false, 1, true]);
});

Deno.test("batch: a failed one says how it left each variable, and its summary is true", async () => {
  const variables = [SETUP, CPU_SETUP];
  const locked = new MemoryStore(variables, { faults: { locked: ["CpuSetup"] } });
  const refused = await batch(locked, "Setup:0=1 CpuSetup:0=1");
  assert.match(refused.notes, /Setup: put back[^]*CpuSetup: old[^]*Retrying will not help/);
  assert.deepEqual([refused.exitCode, refused.written, contentsOf(locked)], [8, false, textOf(variables)]);

  const full = await batch(
    new MemoryStore(variables, { faults: { freeBytes: 3400 } }),
    "Setup:0=1 CpuSetup:0=1",
  );
  assert.match(full.notes, /Setup: new[^]*CpuSetup: old/);
  assert.deepEqual([full.exitCode, full.changed], [9, true]);
});
