import assert from "node:assert/strict";
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { efiCompress } from "../../backends/compression/tiano_compress.ts";
import { formsByModule } from "../../backends/image/hii/modules.ts";
import { listImage } from "../../backends/image/listing.ts";
import { unpackImage } from "../../backends/image/unpack.ts";
import { FUZZ_SCALE, ROOT, seeded } from "../support.ts";
import {
  array,
  BIOS,
  bytes,
  compressed,
  dellUpdater,
  driver,
  ENGLISH,
  fill,
  flash,
  fmpCapsule,
  FORMS,
  guid,
  guided,
  HII,
  LZMA_GUID,
  nvar,
  nvarFile,
  nvarStore,
  NVRAM_VOLUME,
  pfat,
  program,
  stringPackage,
  volume,
  vssRecord,
  vssStore,
  zip,
} from "./build.ts";
import { iflash, innoSetup, rar4, ucp } from "./build_packages.ts";
import { catalogIn, nodesIn } from "./read.ts";

const AS_LZMA = Deno.readFileSync(`${ROOT}tests/fixtures/image/setup_sections.lzma`);
const records = [vssRecord("Setup", fill(0x20, 1)), vssRecord("Lang", [1, 2, 3])];
const strings = array(stringPackage("en-US", ENGLISH), stringPackage("fr", ENGLISH));

const SEEDS = {
  volumes: volume([
    driver(1, "Setup", HII, () => guided(LZMA_GUID, AS_LZMA)),
    driver(2, "Other", HII, (inner) => compressed(1, inner, efiCompress(inner))),
  ]),
  arrays: program(bytes(strings, array(FORMS), strings)),
  capsule: fmpCapsule(BIOS),
  flash: flash(BIOS),
  zip: zip({ "a.bin": HII, "b.bin": bytes("text") }, { method: 0 }),
  pfat: pfat(BIOS),
  rar: rar4("a.bin", HII),
  inno: innoSetup({ "a.bin": HII }),
  iflash: iflash(BIOS),
  ucp: ucp(BIOS),
  dell: dellUpdater(BIOS),
  pfs: (await nodesIn(dellUpdater(BIOS))).find(({ type }) => type === "Dell PFS").bytes,
  stores: bytes(
    volume([nvarFile(nvarStore(nvar(0x83, [0, "Setup", 0, 1], 18), nvar(0x98, [2, 1, 3, 0])))]),
    volume([vssStore(records), vssStore(records, guid("ddcf3617-3275-4164-98b6-fe85707ffe7d"))], {
      fileSystem: NVRAM_VOLUME,
    }),
    HII,
  ),
};

function mutated(seed, random) {
  const data = seed.slice(0, random(6) === 0 ? random(seed.length) : undefined);
  // Headers matter most, and they are not blank.
  const places = [...data.keys()].filter((at) =>
    data[at] !== 0xFF && (data[at] || data[at - 1] || data[at - 2])
  );
  for (let edits = 1 + random(4); edits > 0 && places.length > 0; edits--) {
    const at = places[random(places.length)];
    data.fill(
      [0, 0xFF, 1, random(256), data[at] ^ 1 << random(8)][random(5)],
      at,
      at + 1 + random(2) * random(4),
    );
  }
  return data;
}

for (const [name, seed] of Object.entries(SEEDS)) {
  Deno.test(`fuzz: damaged ${name} give a catalog or a user's error`, async () => {
    const random = seeded(seed.length);
    let survivors = 0;
    // 7-Zip starts anew for each archive.
    const rounds = name === "rar" || name === "inno" ? 30 : 120;
    for (let round = 0; round < rounds * FUZZ_SCALE; round++) {
      const image = mutated(seed, random);
      const before = image.slice();
      const root = await unpackImage("bios.bin", image);
      for (const { text } of listImage(root, formsByModule(root), "all")) {
        assert.doesNotMatch(text, /\p{Cc}/u);
      }
      try {
        startingVariables(await catalogIn(image, { language: round % 2 ? "en" : undefined }));
        survivors++;
      } catch (error) {
        if (!(error instanceof FwshError)) throw new Error(`round ${round}`, { cause: error });
      }
      assert.deepEqual(image, before);
    }
    // Checksums cover nearly all of these two.
    assert.ok(survivors > 0 || name === "dell" || name === "inno");
  });
}
