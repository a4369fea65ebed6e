import assert from "node:assert/strict";
import { MAX_CACHE_FILES } from "../../backends/image/cache.ts";
import { hashOf } from "../../backends/image/cache_folder.ts";
import { readImageCatalog, readKnownImage } from "../../backends/image/read_catalog.ts";
import { ROOT, scratch, testNeeding } from "../support.ts";
import {
  BIOS,
  bytes,
  ENGLISH,
  FORMS,
  HII,
  nvar,
  nvarFile,
  nvarStore,
  packageList,
  stringPackage,
  volume,
} from "./build.ts";

const IMAGE = bytes(volume([nvarFile(nvarStore(nvar(0x83, [0, "Setup", 0, 1, 2, 3])))]), BIOS);
const filesIn = (folder) => Array.from(Deno.readDirSync(folder.at("images")), ({ name }) => `images/${name}`);

/** The parts, and whether the image had to be unpacked for them. */
async function read(cacheDirectory, image, language) {
  let wasUnpacked = false;
  const progress = () => wasUnpacked = true;
  return {
    parts: await readImageCatalog("bios.bin", image, { cacheDirectory, language, progress }),
    wasUnpacked,
  };
}

Deno.test("cache: gives the same catalog without unpacking, and is private", async () => {
  using folder = scratch();
  const [cold, warm] = [await read(folder.path, IMAGE), await read(folder.path, IMAGE)];
  assert.deepEqual([cold.wasUnpacked, warm.wasUnpacked], [true, false]);
  assert.deepEqual(warm.parts, cold.parts);
  if (Deno.build.os !== "windows") assert.equal(Deno.statSync(folder.at(filesIn(folder)[0])).mode & 0o077, 0);
});

Deno.test("cache: tells contents and languages apart", async () => {
  using folder = scratch();
  const image = packageList(
    FORMS,
    stringPackage("en-US", ENGLISH),
    stringPackage("de-DE", ["Erweitert", "Sperre"]),
  );
  const prompt = async (...args) => (await read(folder.path, ...args)).parts[0].questions[0].prompt;
  assert.deepEqual([await prompt(image), await prompt(image, "de"), await prompt(image)], [
    "CFG Lock",
    "Sperre",
    "CFG Lock",
  ]);
  assert.equal(
    await prompt(packageList(FORMS, stringPackage("en-US", ["Advanced", "CFG Luck"]))),
    "CFG Luck",
  );
});

Deno.test("cache: any damage is rebuilt silently", async () => {
  using folder = scratch();
  const { parts } = await read(folder.path, IMAGE);
  const [name] = filesIn(folder);
  const sound = folder.bytes(name);
  const misspelt = sound.slice();
  misspelt[new TextDecoder("latin1").decode(sound).indexOf("CFG Lock")] ^= 1;
  for (const damaged of [bytes(), sound.subarray(0, 99), misspelt, bytes("{}")]) {
    folder.write(name, damaged);
    assert.deepEqual(await read(folder.path, IMAGE), { parts, wasUnpacked: true });
    assert.deepEqual(folder.bytes(name), sound);
  }
});

// If this fails because the same image now gives other contents, raise CACHE_VERSION and freeze a new file.
Deno.test("cache: version 2 is still what is written", async () => {
  using folder = scratch();
  await read(folder.path, IMAGE);
  const [name] = filesIn(folder);
  assert.match(name, /\.v2$/);
  assert.deepEqual(folder.bytes(name), Deno.readFileSync(`${ROOT}tests/fixtures/image/cache.v2`));
});

// Version 1 has no access levels, and calls some sound images damaged.
Deno.test("cache: a file of version 1 is left as it is, and the image is read again", async () => {
  const old = Deno.readFileSync(`${ROOT}tests/fixtures/image/cache.v1`);
  const name = `images/${await hashOf(bytes(`contents ${await hashOf(IMAGE)} `))}.v1`;
  using folder = scratch({ [name]: old });
  const { parts, wasUnpacked } = await read(folder.path, IMAGE);
  assert.deepEqual([parts[0].questions[0].prompt, wasUnpacked, folder.bytes(name)], ["CFG Lock", true, old]);
});

Deno.test("cache: a place that cannot be written is no failure", async () => {
  using folder = scratch({ file: "" });
  assert.equal((await read(folder.at("file/cache"), IMAGE)).parts[0].questions.length, 1);
});

Deno.test("cache: stays bounded, and leaves other files alone", async () => {
  using folder = scratch({ "images/notes.txt": "mine" });
  for (let index = 0; index < MAX_CACHE_FILES + 3; index++) await read(folder.path, bytes(HII, index));
  assert.equal(filesIn(folder).length, MAX_CACHE_FILES + 1);
  assert.equal(folder.text("images/notes.txt"), "mine");
});

const OLD_FILE = "/usr/share/OVMF/OVMF_VARS_4M.fd";

testNeeding([OLD_FILE], "cache: knows a settled file by its identity, but never a fresh one", async () => {
  using folder = scratch({ "bios.bin": IMAGE });
  const options = { cacheDirectory: folder.path };
  assert.equal(await readKnownImage(OLD_FILE, options), undefined);
  // A test cannot age a file, so an installed one lends its identity to the bytes.
  const parts = await readImageCatalog("OVMF_VARS_4M.fd", IMAGE, { ...options, path: OLD_FILE });
  assert.deepEqual(await readKnownImage(OLD_FILE, options), parts);

  Deno.utimeSync(folder.at("bios.bin"), 1000, 1000);
  await readImageCatalog("bios.bin", IMAGE, { ...options, path: folder.at("bios.bin") });
  assert.equal(await readKnownImage(folder.at("bios.bin"), options), undefined);
});
