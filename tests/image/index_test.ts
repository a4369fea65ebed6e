import assert from "node:assert/strict";
import { Catalog } from "../../backends/catalog/catalog.ts";
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { IndexedCatalog } from "../../backends/catalog/index/indexed_catalog.ts";
import { INDEX_VERSION } from "../../backends/catalog/index/layout.ts";
import { indexOf } from "../../backends/catalog/index/write.ts";
import { pairOf } from "../../backends/catalog/signs.ts";
import { versionDoubt } from "../../backends/catalog/variable_choice.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { hashOf } from "../../backends/image/cache_folder.ts";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { MAX_INDEXES, openIndexed } from "../../backends/image/open_indexed.ts";
import { catalogFrom, fixturePath, fixtureText, sessionOn } from "../catalog/dumps.ts";
import {
  exists,
  FUZZ_SCALE,
  fwsh,
  HP_DUMP,
  isolated,
  ROOT,
  scratch,
  seeded,
  SHARED,
  testNeeding,
} from "../support.ts";
import {
  BIOS,
  bytes,
  ENGLISH,
  FORMS,
  nvar,
  nvarFile,
  nvarStore,
  packageList,
  stringPackage,
  volume,
} from "./build.ts";

const IMAGE = bytes(volume([nvarFile(nvarStore(nvar(0x83, [0, "Setup", 0, 1, 2, 3])))]), BIOS);
const LAPTOP = fixtureText("laptop.rs");
const OVMF = "/usr/share/OVMF/OVMF_CODE_4M.fd";
const FIXTURES = [
  ...["board.nvram", "board.rs", "board.slim", "board.universal", "board.universal-old", "framework.rs"],
  ...["framework.universal", "insyde.rs", "laptop.rs", "tuning.rs"],
].map((name) => [fixturePath(name)]).concat([["board.rs", "board.slim", "board.nvram"].map(fixturePath)]);

const indexed = (catalog) => IndexedCatalog.from(indexOf(catalog, "test"), "test");
const indexesIn = (folder) =>
  exists(folder.at("catalogs"))
    ? Array.from(Deno.readDirSync(folder.at("catalogs")), ({ name }) => folder.at(`catalogs/${name}`))
    : [];

/** Opens files twice, and gives the second catalog, which must come from an index. */
async function reopened(folder, paths, options = {}) {
  await openIndexed(paths, options, folder.path);
  const catalog = await openIndexed(paths, options, folder.path);
  assert.ok(catalog instanceof IndexedCatalog);
  return catalog;
}

/** Walks both catalogs. Where one holds the same store, menu, path, condition or question twice, so must the other. */
function assertSameGraph(actual, expected) {
  const twins = new Map(), waiting = [[{ ...actual }, { ...expected }, "catalog"]];
  // A dump's conditions read their terms through a getter.
  const keysOf = (object) =>
    [...new Set([...Object.keys(object), "terms"])].filter((key) => object[key] !== undefined).sort();
  for (let next; (next = waiting.pop());) {
    const [ours, theirs, key] = next;
    if (typeof theirs !== "object" || !theirs || theirs instanceof Uint8Array || key === "texts") {
      if (ours !== theirs) {
        assert.deepEqual(ours, key === "texts" ? JSON.parse(JSON.stringify(theirs)) : theirs, key);
      }
      continue;
    }
    if (/^(stores?|menu|from|path|condition|outer|source|questions|settings)$/.test(key)) {
      if (twins.has(theirs)) {
        assert.ok(twins.get(theirs) === ours, `${key} is no longer shared`);
        continue;
      }
      twins.set(theirs, ours);
    }
    const keys = keysOf(theirs);
    assert.equal(keysOf(ours).join(), keys.join(), key);
    for (const each of keys) waiting.push([ours[each], theirs[each], Array.isArray(theirs) ? key : each]);
  }
  assert.equal(new Set(twins.values()).size, twins.size, "two objects have become one");
}

/** Reads each setting by its own name and by its prompt. The events hold both the text and the JSON. */
async function assertSameAnswers(paths) {
  const whole = await openCatalog(paths), index = indexOf(whole, "test");
  const known = IndexedCatalog.from(index, "test");
  const [ours, theirs] = [await sessionOn(known), await sessionOn(whole)];
  const names = whole.settings.flatMap((setting) => whole.referenceTo(setting) ?? []);
  const prompts = whole.settings.map(({ prompt }) => `$${prompt.replace(/\W/g, "")}`);
  // A refusal lists up to a hundred namesakes, so a tenth of the prompts takes as long as all the names.
  const lines = new Set([
    ...names,
    ...prompts.filter((_, at) => at % 10 === 0),
    "$CfgLok",
    '$"*Lock"',
    "vars",
  ]);
  assert.ok(names.length > 0);
  for (const line of [...lines].reverse()) {
    assert.deepEqual((await ours.type(line)).events, (await theirs.type(line)).events, `${paths}: ${line}`);
  }
  assertSameGraph(known, whole);
  assert.deepEqual(startingVariables(known), startingVariables(whole));
  const doubts = (catalog) =>
    catalog.stores.flatMap((varStore) =>
      [0, 1, 2, 0xFF].map((byte) =>
        versionDoubt(catalog, varStore, { name: "V", data: new Uint8Array(varStore.size ?? 99).fill(byte) })
      )
    );
  assert.deepEqual(doubts(known), doubts(whole));
  const pairs = (catalog) =>
    catalog.settings.map((setting) => pairOf(catalog, setting)).map((pair) =>
      pair &&
      [catalog.settings.indexOf(pair.magnitude), catalog.settings.indexOf(pair.sign), pair.plus, pair.minus]
    );
  assert.deepEqual(pairs(known), pairs(whole));
}

Deno.test("index: gives the same catalog and the same answers for each kind of file", async () => {
  using folder = scratch({ "bios.bin": IMAGE });
  for (const paths of [...FIXTURES, [folder.at("bios.bin")]]) await assertSameAnswers(paths);
});

testNeeding([HP_DUMP], "index: gives the same answer for every named setting of the real dumps", async () => {
  for (const folder of ["ifr", "amisce"].map((name) => `${SHARED}samples/${name}`)) {
    for (const { name } of Deno.readDirSync(folder)) await assertSameAnswers([`${folder}/${name}`]);
  }
});

testNeeding([OVMF], "index: gives the same answers for OVMF", () => assertSameAnswers([OVMF]));

testNeeding([HP_DUMP], "index: a read decodes only the settings of that name", async () => {
  const catalog = indexed(await openCatalog([HP_DUMP])), { type } = await sessionOn(catalog);
  assert.equal((await type("$CfgLock")).text, "CpuSetup:0x43=0x01  # CFG Lock: Enabled");
  const [varStore] = catalog.storesNamed("CpuSetup"), data = new Uint8Array(varStore.size).fill(0xFF);
  assert.match(versionDoubt(catalog, varStore, { name: "CpuSetup", data }), /outside their options/);
  assert.equal(catalog.decodedCount, 1);
});

Deno.test("index: the command answers alike before and after it has one", async () => {
  using folder = scratch({ "laptop.txt": LAPTOP });
  const options = { cwd: folder.path, env: isolated(folder.path) };
  const read = async () => {
    const { code, stdout, stderr } = await fwsh(["--json", "--catalog", "laptop.txt", "$CfgLock=0"], options);
    return { code, stdout, stderr };
  };
  const first = await read();
  assert.match(first.stdout, /"prompt":"CFG Lock"/);
  assert.deepEqual(await read(), first);
  assert.ok(exists(folder.at("cache/fwsh/catalogs")));
});

Deno.test("index: is never used for a file that has changed, though its size and time are put back", async () => {
  using folder = scratch({ "laptop.txt": LAPTOP });
  const path = folder.at("laptop.txt"), { atime, mtime } = Deno.statSync(path);
  assert.equal((await reopened(folder, [path])).matching("CfgLock").length, 1);
  Deno.writeTextFileSync(path, LAPTOP.replaceAll("CFG Lock", "CFG Luck"));
  Deno.utimeSync(path, atime, mtime);
  const changed = await openIndexed([path], {}, folder.path);
  assert.deepEqual(["CfgLock", "CfgLuck"].map((name) => changed.matching(name).length), [0, 1]);
  Deno.removeSync(path);
  await assert.rejects(openIndexed([path], {}, folder.path), /laptop\.txt/);
});

Deno.test("index: is not used for a changed file that is old enough to be known by its timestamps", async () => {
  using folder = scratch({ "laptop.txt": LAPTOP });
  const path = folder.at("laptop.txt"), options = { cwd: folder.path, env: isolated(folder.path) };
  const readOnceSettled = async (text) => {
    Deno.writeTextFileSync(path, text);
    Deno.utimeSync(path, 1000, 1000);
    await new Promise((resolve) => setTimeout(resolve, 2100));
    return (await fwsh(["--catalog", path, "CpuSetup:0x43"], options)).stdout;
  };
  assert.match(await readOnceSettled(LAPTOP), /CFG Lock/);
  assert.match(await readOnceSettled(LAPTOP.replaceAll("CFG Lock", "CFG Luck")), /CFG Luck/);
});

Deno.test("fuzz: the index of a damaged dump gives the same catalog", async () => {
  const below = seeded(19);
  const damages = [
    () => "",
    (line) => line.slice(0, below(line.length)),
    (line) => line.replace(/\d+(?=\D*$)/, "9".repeat(400)),
    (line) => line.replace(/Size: \w+/, "Size: -1"),
    (line) => line.trim(),
  ];
  let compared = 0;
  for (let round = 0; round < 200 * FUZZ_SCALE; round++) {
    const lines = Deno.readTextFileSync(FIXTURES[round % FIXTURES.length][0]).split("\n");
    const text = lines.map((line) => below(15) === 0 ? damages[below(damages.length)](line) : line).join(
      "\n",
    );
    const catalog = await catalogFrom(text).catch((error) => assert.ok(error instanceof FwshError));
    if (!catalog) continue;
    assertSameGraph(indexed(catalog), catalog);
    compared++;
  }
  assert.ok(compared > 100);
});

Deno.test("index: tells languages, names and lists of files apart", async () => {
  const image = packageList(
    FORMS,
    stringPackage("en-US", ENGLISH),
    stringPackage("de-DE", ["Erweitert", "Sperre"]),
  );
  using folder = scratch({ "a.bin": image, "b.bin": image, "laptop.txt": LAPTOP });
  const [a, b, laptop] = ["a.bin", "b.bin", "laptop.txt"].map((name) => folder.at(name));
  for (const [paths, language] of [[[a]], [[a], "de"], [[b]], [[a, laptop]], [[laptop, a]]]) {
    assertSameGraph(await reopened(folder, paths, { language }), await openCatalog(paths, { language }));
  }
});

Deno.test("index: damage only costs time", async () => {
  using folder = scratch({ "laptop.txt": LAPTOP }), other = scratch();
  const paths = [folder.at("laptop.txt")], whole = await openCatalog(paths);
  await reopened(folder, paths);
  await reopened(other, [fixturePath("tuning.rs")]);
  const [path] = indexesIn(folder), sound = Deno.readFileSync(path);
  const flipped = (at) => sound.map((byte, index) => index === at ? byte ^ 1 : byte);
  const damaged = [
    ...[0, 20, 32, 40, sound.length >> 1, sound.length - 1].map((length) => sound.subarray(0, length)),
    ...[0, 32, 36, sound.length >> 1, sound.length - 9].map(flipped),
    bytes(Uint8Array.fromHex(await hashOf(bytes("{}"))), "{}"),
    Deno.readFileSync(indexesIn(other)[0]),
  ];
  for (const content of damaged) {
    Deno.writeFileSync(path, content);
    const catalog = await openIndexed(paths, {}, folder.path);
    assert.ok(!(catalog instanceof IndexedCatalog));
    assertSameGraph(catalog, whole);
    assertSameGraph(await reopened(folder, paths), whole);
  }
  // A file stands where the cache's folder should be.
  for (let time = 0; time < 3; time++) assertSameGraph(await openIndexed(paths, {}, paths[0]), whole);
});

Deno.test("index: the cache is private and bounded", async () => {
  using folder = scratch();
  for (let count = 0; count < MAX_INDEXES + 2; count++) {
    Deno.writeTextFileSync(folder.at("laptop.txt"), LAPTOP + "\n".repeat(count));
    await openIndexed([folder.at("laptop.txt")], {}, folder.path);
  }
  assert.equal(indexesIn(folder).length, MAX_INDEXES);
  if (Deno.build.os === "windows") return;
  for (const path of [folder.at("catalogs"), ...indexesIn(folder)]) {
    assert.equal(Deno.statSync(path).mode & 0o077, 0);
  }
});

Deno.test("index: keeps the widest integers, any text and a catalog without settings", () => {
  const store = { name: "Setup", guid: null, size: null };
  const options = [{ value: 2n ** 64n - 1n, label: "a\nb\uD800" }, { value: 2n ** 53n + 1n, label: "" }];
  const question = {
    prompt: "Größe",
    help: "",
    path: [],
    kind: "one-of",
    store,
    offset: 0,
    size: 8,
    options,
  };
  const catalog = new Catalog({ stores: [store], settings: [{ ...question, questions: [question] }] });
  assertSameGraph(indexed(catalog), catalog);
  assert.equal(indexed(catalog).resolve("größe").options[0].value, 0xFFFF_FFFF_FFFF_FFFFn);
  assert.deepEqual([indexed(new Catalog()).isEmpty, indexed(catalog).isEmpty], [true, false]);
});

Deno.test("index: the same files give the same index until its version is raised", async () => {
  using folder = scratch({ "bios.bin": IMAGE });
  const hashes = [];
  for (const paths of [...FIXTURES, [folder.at("bios.bin")]]) {
    hashes.push(await hashOf(indexOf(await openCatalog(paths), "test")));
  }
  assert.equal(
    hashes.join("\n") + "\n",
    Deno.readTextFileSync(`${ROOT}tests/fixtures/image/index.v${INDEX_VERSION}`),
    `Users' indexes are now stale. Raise INDEX_VERSION, and add a fixture of these lines:\n${
      hashes.join("\n")
    }`,
  );
});
