import assert from "node:assert/strict";
import { brotliCompressSync, crc32, deflateSync, gzipSync } from "node:zlib";
import { efiCompress } from "../../backends/compression/tiano_compress.ts";
import { extractExecutable } from "../../backends/image/extract.ts";
import { ROOT, run, scratch, seeded, testNeeding } from "../support.ts";
import {
  BIOS,
  bytes,
  capsule,
  compressed,
  dellUpdater,
  driver,
  FFS3,
  file,
  fill,
  flash,
  fmpCapsule,
  guid,
  guided,
  HII,
  lzma,
  LZMA_GUID,
  numbered,
  NVRAM_VOLUME,
  pfat,
  program,
  section,
  sections,
  SETUP,
  stringPackage,
  u16,
  u32,
  u64,
  volume,
  vssStore,
  x86Filtered,
  zip,
} from "./build.ts";
import { assertHasCfgLock, catalogIn, damageIn, nodesIn } from "./read.ts";

// The sections of SETUP, as xz and EDK2's TianoCompress pack them.
const [AS_LZMA, AS_TIANO] = ["lzma", "tiano"]
  .map((format) => Deno.readFileSync(`${ROOT}tests/fixtures/image/setup_sections.${format}`));
const wrapped = (wrap) => volume([driver(1, "Setup", HII, wrap)]);
const amdZlib = (data) => bytes(fill(0x14), u32(deflateSync(data).length), fill(0xE8), deflateSync(data));
const noise = (length, random = seeded(5)) => fill(length).map(() => random(256));

const SOUND = {
  "a volume": [BIOS, "FFS2 volume"],
  "a volume at an odd place in an updater": [
    program(bytes("$_IFLASH_BIOSIMG_FVH", noise(333), BIOS, noise(99)), 2),
    "FFS2 volume",
  ],
  "a vendor's file system": [volume([SETUP], { fileSystem: numbered(3) }), "vendor volume"],
  "an Intel flash image": [flash(BIOS), "region"],
  "a UEFI capsule": [capsule("3b6686bd-0d76-4030-b70e-b5519e2fc5a0", flash(BIOS)), "region"],
  "a capsule with a machine's own GUID": [capsule(numbered(8), BIOS), "UEFI capsule"],
  "an Aptio capsule": [
    capsule("4a3ca68b-7723-48fb-803d-578cc1fec44d", flash(BIOS), bytes(u16(0x800), fill(0x800 - 30))),
    "region",
  ],
  "an FMP capsule": [fmpCapsule(flash(BIOS)), "region"],
  "a zip": [zip({ "readme.txt": bytes("Hello"), "folder/": fill(0), "folder/bios.rom": BIOS }), "zip entry"],
  "a stored zip in a zip": [zip({ "inner.zip": zip({ "bios.rom": BIOS }, { method: 0 }) }), "zip entry"],
  "a self-extracting zip": [
    bytes(program(noise(500), 2), zip({ "bios.rom": BIOS }), noise(900)),
    "zip entry",
  ],
  "a gzip file": [gzipSync(BIOS), "gzip file"],
  "PFAT with 2048-bit keys": [bytes(noise(77), pfat(BIOS)), "AMI PFAT"],
  "PFAT with 3072-bit keys in a volume's file": [
    volume([file(numbered(6), 0x01, pfat(BIOS, 384))]),
    "AMI PFAT",
  ],
  "a Dell updater": [dellUpdater(BIOS), "Dell PFS of BIOS Guard blocks"],
  "an FFS3 large file": [
    volume([driver(1, "Setup", HII, undefined, { sizeBytes: 8 })], { fileSystem: FFS3 }),
    "FFS3 volume",
  ],
  "a Lenovo large file": [volume([driver(1, "Setup", HII, undefined, { sizeBytes: 4 })]), "PE32 image"],
  "a large section": [wrapped((inner) => section(0x03, inner, { isLarge: true })), "PE32 image"],
  "a nested volume": [volume([file(numbered(6), 0x0B, section(0x17, BIOS))]), "volume section"],
  "a volume in a pad file": [volume([file(numbered(6), 0xF0, BIOS)]), "pad file"],
  "a volume in another's free space": [bytes(volume([fill(0x200, 0xFF), BIOS])), "PE32 image"],
  "no compression": [wrapped((inner) => compressed(0, inner, inner)), "uncompressed section"],
  "EFI 1.1": [wrapped((inner) => compressed(1, inner, efiCompress(inner))), "Tiano section"],
  "Tiano": [wrapped((inner) => compressed(1, inner, AS_TIANO)), "Tiano section"],
  "Tiano by GUID": [wrapped(() => guided("a31280ad-481e-41b6-95e8-127f4c984779", AS_TIANO)), "Tiano section"],
  "LZMA by type": [wrapped((inner) => compressed(2, inner, AS_LZMA)), "LZMA section"],
  "Intel's old LZMA": [
    wrapped((inner) => compressed(2, inner, bytes(u32(0xFFFFFF), AS_LZMA))),
    "LZMA section",
  ],
  "LZMA by GUID": [wrapped(() => guided(LZMA_GUID, AS_LZMA)), "LZMA section"],
  "LZMA under a vendor's GUID": [wrapped(() => guided(numbered(3), AS_LZMA)), "LZMA section"],
  "Brotli": [
    wrapped((inner) =>
      guided(
        "3d532050-5cda-4fd0-879e-0f7f630d5afb",
        bytes(u64(inner.length), u64(0), brotliCompressSync(inner)),
      )
    ),
    "Brotli section",
  ],
  "gzip": [
    wrapped((inner) => guided("1d301fe9-be79-4353-91c2-d23bc959ae0c", gzipSync(inner))),
    "gzip section",
  ],
  "AMD's zlib": [
    wrapped((inner) => guided("ce3233f5-2cd6-4d87-9152-4a238bb6d1c4", amdZlib(inner))),
    "AMD zlib section",
  ],
  "AMD's compressed file": [
    volume([file("20bc8ac9-94d1-4208-ab28-5d673fd73487", 0x01, amdZlib(BIOS))]),
    "zlib file",
  ],
  "a CRC-32 section": [
    wrapped((inner) =>
      guided("fc1bcdb0-7d31-49aa-936a-a4600d9dd083", inner, { extra: u32(crc32(inner)), attributes: 2 })
    ),
    "CRC-32 section",
  ],
  "a signature in the data": [
    wrapped((inner) => guided("a7717414-c616-4977-9420-844712a735bf", bytes(noise(528), inner))),
    "PE32 image",
  ],
  "a signature in the header": [
    wrapped((inner) => guided("a7717414-c616-4977-9420-844712a735bf", inner, { extra: noise(528) })),
    "PE32 image",
  ],
  "a lone .ffs": [driver(1, "Setup", HII, () => guided(LZMA_GUID, AS_LZMA)), "DXE driver"],
  "a lone .sct": [section(0x10, program(HII)), "PE32 image"],
  "a lone compressed .sct": [guided(LZMA_GUID, AS_LZMA), "PE32 image"],
  "a lone .efi": [program(HII), "file"],
  "an image with a copy of a volume's start": [
    volume([file(numbered(6), 0x02, section(0x19, BIOS.subarray(0, 128))), SETUP]),
    "raw section",
  ],
  "an image with a backup copy": [bytes(BIOS, BIOS), "FFS2 volume"],
};

for (const [name, [image, type]] of Object.entries(SOUND)) {
  Deno.test(`containers: reads ${name}`, async () => {
    const catalog = await assertHasCfgLock(image);
    assert.ok((await nodesIn(image)).some((node) => node.type === type), `no ${type}`);
    assert.deepEqual(await damageIn(image), []);
    assert.equal(catalog.settings[0].questions.length, 1);
  });
}

testNeeding(["xz"], "containers: reads LZMA with the x86 filter", async () => {
  const inner = section(0x10, program(bytes(0xE8, u32(0x20), HII)));
  const image = wrapped(() => inner);
  const packed = await lzma(await x86Filtered(inner));
  const filtered = wrapped(() => guided("d42ae6bd-1352-4bfb-909a-ca72a6eae889", packed));
  assert.deepEqual(
    await extractExecutable(filtered, numbered(1)),
    await extractExecutable(image, numbered(1)),
  );
  await assertHasCfgLock(filtered);
});

testNeeding(["zip"], "containers: reads Info-ZIP's plain, streamed and Zip64 archives", async () => {
  using folder = scratch({ "bios.rom": BIOS });
  await run(["sh", "-c", "zip -q a.zip bios.rom; zip -q -fd b.zip bios.rom; zip -q -fz c.zip bios.rom"], {
    cwd: folder.path,
  });
  for (const name of ["a.zip", "b.zip", "c.zip"]) await assertHasCfgLock(folder.bytes(name));
});

Deno.test("containers: names Dell's entries, and leaves out deleted files", async () => {
  assert.ok((await nodesIn(dellUpdater(BIOS))).some(({ name }) => name === "System BIOS"));
  await assert.rejects(
    catalogIn(volume([driver(1, "Setup", HII, undefined, { state: 0xE8 })])),
    /none holds any/,
  );
});

function patched(data, offset, ...replacement) {
  const copy = data.slice();
  copy.set(bytes(replacement), offset);
  return copy;
}

const OTHER = driver(2, "Other", fill(100, 7));
const hugeLzma = (number, size) =>
  file(numbered(number), 0x07, guided(LZMA_GUID, bytes(0x5D, u32(0x1000), u64(size), fill(40))));

const PARTLY_DAMAGED = {
  "a damaged stream": [
    volume([driver(2, "Other", HII, () => guided(LZMA_GUID, AS_LZMA.subarray(0, 99))), SETUP]),
    /cannot decompress LZMA/,
  ],
  "a stream that claims a terabyte": [volume([hugeLzma(2, 2 ** 39), SETUP]), /limit of 160 MiB/],
  "a file of size 0": [volume([patched(OTHER, 20, 0, 0, 0), SETUP]), /file header at 0x00/],
  "a file larger than its volume": [
    volume([patched(OTHER, 20, 0xF0, 0xFF, 0x0F), SETUP]),
    /file header at 0x00/,
  ],
  "a section of size 0": [volume([patched(OTHER, 24, 0, 0, 0), SETUP]), /section header/],
  "a wrong CRC-32": [
    wrapped((inner) => guided("fc1bcdb0-7d31-49aa-936a-a4600d9dd083", inner, { extra: u32(1) })),
    /CRC-32 is wrong/,
  ],
  "a volume that is cut short": [volume([SETUP, OTHER]).subarray(0, 0x48 + SETUP.length + 60), /cut short/],
  "a stored zip without its end": [
    zip({ "bios.rom": BIOS }, { method: 0 }).subarray(0, -30),
    /directory is missing/,
  ],
};

for (const [name, [image, problem]] of Object.entries(PARTLY_DAMAGED)) {
  Deno.test(`damage: ${name} is reported, and the rest is read`, async () => {
    const { notes } = await assertHasCfgLock(image);
    assert.match(notes[0], problem);
    assert.ok(notes.some((note) => note.includes("settings may be missing")));
  });
}

Deno.test("damage: a stale file checksum is no damage", async () => {
  const image = volume([patched(SETUP, 16, 0x55), OTHER]);
  await assertHasCfgLock(image);
  assert.deepEqual(await damageIn(image), []);
});

Deno.test("limits: depth, parts and total size", async () => {
  let nested = section(0x10, program(HII));
  for (let depth = 0; depth < 200; depth++) nested = section(0x03, nested);
  assert.deepEqual(await damageIn(nested), ["it is nested past the limit of 48 levels"]);

  const many = new Uint8Array(new Uint32Array(200_000).fill(0x14000004).buffer);
  assert.deepEqual(await damageIn(many), ["it has more parts than the limit of 100000"]);

  const greedy = volume(Array.from({ length: 20 }, (_, index) => hugeLzma(index, 150 << 20)));
  // The first fails, which costs a quarter of its size, and leaves no room for another.
  assert.match((await damageIn(greedy)).at(-1), /limit of 122 MiB/);
});

const NO_FORMS = {
  "a damaged 7z archive": [bytes("7z\xBC\xAF\x27\x1C\0\x04", noise(99)), /7z archive: its headers/, /again/],
  "a legacy Phoenix BIOS that can boot from a disc": [
    bytes(fill(0x100, 0xFF), "\x01CD001\x01", fill(0x7EE9, 0x90), 0xEA, u16(0xE05B), u16(0xF000), fill(11)),
    /it is a legacy BIOS/,
    /before UEFI/,
  ],
  "a module with strings alone": [
    program(stringPackage("en-US", ["Advanced"])),
    /has strings \(en-US\) but no forms/,
    /whole Setup file/,
  ],
  "an installer in a zip": [
    zip({ "setup.exe": program(bytes("Inno Setup Setup Data"), 2) }),
    /setup\.exe.*Inno Setup/,
    /innoextract/,
  ],
  "an encrypted zip": [
    zip({ "bios.rom": BIOS }, { flags: 1 }),
    /bios\.rom: it is encrypted/,
    /dump the flash/,
  ],
  "an unknown section": [
    wrapped(() => guided(numbered(3), noise(500))),
    /encoding 00000003-.* is unknown/,
    /fwsh image/,
  ],
  "an encrypted capsule": [
    capsule(numbered(8), noise(90_000)),
    /a UEFI capsule whose largest part is encrypted/,
    /dump the flash/,
  ],
  "a blank chip": [fill(0x10000, 0xFF), /blank/, /not read/],
  "a legacy BIOS": [bytes(fill(999), "AMIBIOSC0800"), /legacy AMIBIOS 8/, /before UEFI/],
  "another module": [program(fill(99, 3)), /UEFI module that holds none/, /whole Setup file/],
  "part of a BIOS": [volume([OTHER]), /1 module in 1 volume/, /one chip of two/],
  "NVRAM alone": [
    volume([vssStore([], guid("aaf32c78-947b-439a-a180-2e144ec37792"))], { fileSystem: NVRAM_VOLUME }),
    /only variables/,
    /ovmf:FILE/,
  ],
  "a module cut inside its forms": [
    program(sections(HII)).subarray(0, 0x170),
    /form package at 0x114 is cut short/,
    /again/,
  ],
  "a cut Dell updater": [dellUpdater(BIOS).subarray(0, -200), /cut short/, /again/],
};

for (const [name, [image, message, hint]] of Object.entries(NO_FORMS)) {
  Deno.test(`no forms: says what ${name} is, and what to try`, async () => {
    await assert.rejects(catalogIn(image), { name: "FwshError", message, hint });
  });
}

testNeeding(
  ["xz"],
  "a stream that another thread expands keeps its place, and its damage is named",
  async () => {
    const packed = await lzma(sections(section(0x10, program(bytes(HII, fill(0x8000))))));
    const image = (stream) =>
      volume([driver(1, "Setup", HII, () => guided(LZMA_GUID, stream)), driver(2, "Last", [])]);
    await assertHasCfgLock(image(packed));
    const nodes = await nodesIn(image(packed));
    assert.deepEqual(nodes.map(({ id }) => id), [...nodes.keys()]);
    assert.match((await damageIn(image(packed.subarray(0, 60)))).join(), /cannot decompress LZMA/);
  },
);
