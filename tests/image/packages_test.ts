import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { fwsh, run, scratch, testNeeding } from "../support.ts";
import {
  BIOS,
  bytes,
  driver,
  ENGLISH,
  fill,
  formPackage,
  packageList,
  program,
  stringPackage,
  volume,
  zip,
} from "./build.ts";
import { iflash, innoSetup, INSYDE_PASSWORD, insydePacker, rar4, rar5, ucp } from "./build_packages.ts";
import { assertHasCfgLock, catalogIn, damageIn, described, nodesIn } from "./read.ts";

const README = bytes("Read me first.\r\n");
const NSIS_SCRIPT = "OutFile out\nSection\nSetOutPath $INSTDIR\nFile readme.txt\nFile bios.bin\nSectionEnd\n";
const WIX_SOURCE = `<Wix xmlns="http://schemas.microsoft.com/wix/2006/wi">
<Product Name="B" Id="*" UpgradeCode="11111111-2222-3333-4444-555555555555" Language="1033" Version="1.0.0"
 Manufacturer="x"><Package InstallerVersion="200" Compressed="yes"/><Media Id="1" Cabinet="a.cab" EmbedCab="yes"/>
<Directory Id="TARGETDIR" Name="SourceDir"><Component Id="c" Guid="11111111-2222-3333-4444-555555555556">
<File Id="bios" Source="bios.bin"/></Component></Directory><Feature Id="f"><ComponentRef Id="c"/></Feature>
</Product></Wix>`;

/** What a shell command writes to the file `out`, given `bios.bin`. */
async function made(command, bios = BIOS) {
  using folder = scratch({
    "bios.bin": bios,
    "readme.txt": README,
    "a.nsi": NSIS_SCRIPT,
    "a.wxs": WIX_SOURCE,
  });
  const { code, stderr } = await run(["sh", "-ec", `PATH=$PATH:/usr/sbin; ${command}`], { cwd: folder.path });
  assert.equal(code, 0, stderr);
  return folder.bytes("out");
}

const sevenZip = (flags, bios) => made(`7z a -t7z ${flags} out. readme.txt bios.bin`, bios);
const typesIn = async (image) => (await nodesIn(image)).map(({ type }) => type);

async function assertOpens(image, type) {
  await assertHasCfgLock(image);
  assert.ok((await typesIn(image)).includes(type), `${type} in ${await typesIn(image)}`);
  assert.deepEqual(await damageIn(image), []);
}

// Compressed, the BIOS cannot be found by its signature alone.
const FLOPPY =
  "gzip bios.bin; mkdir cd; mformat -C -f 1440 -i cd/boot.img; mcopy -i cd/boot.img bios.bin.gz ::";
const ISO = "xorriso -as mkisofs -quiet -o out";
const nsis = (packer) => `makensis -V1 "-XSetCompressor ${packer}" a.nsi`;
const BY_TOOLS = {
  "7z": [["7z"], "7z a -t7z out. readme.txt bios.bin", "7z archive"],
  "a zip in Deflate64": [["7z"], "7z a -tzip -mm=Deflate64 out. bios.bin", "zip archive"],
  "a cabinet": [["gcab"], "gcab -cz out readme.txt bios.bin", "cabinet"],
  "xz": [["xz"], "xz <bios.bin >out", "xz file"],
  "tar in xz": [["tar", "xz"], "tar cJf out readme.txt bios.bin", "tar archive"],
  "an ISO image": [["xorriso", "gzip"], `mkdir cd; gzip <bios.bin >cd/bios.gz; ${ISO} cd`, "ISO image"],
  "an El Torito image that no folder lists": [
    ["xorriso", "mformat", "gzip"],
    `${FLOPPY}; ${ISO} -b boot.img -hide boot.img cd`,
    "ISO image",
  ],
  "MSI": [["wixl"], "wixl -o out a.wxs", "MSI installer"],
  "NSIS with zlib": [["makensis"], nsis("zlib"), "NSIS installer"],
  "NSIS with solid LZMA": [["makensis"], nsis("/SOLID lzma"), "NSIS installer"],
};

for (const [name, [needs, command, type]] of Object.entries(BY_TOOLS)) {
  testNeeding(needs, `packages: opens ${name}, and says when it is cut short`, async () => {
    const image = await made(command);
    await assertOpens(image, type);
    assert.notDeepEqual(await damageIn(image.subarray(0, type.startsWith("ISO") ? 0x9000 : -200)), []);
  });
}

const BUILT = {
  "RAR 4": [rar4("bios.bin", BIOS), "RAR archive"],
  "RAR 5": [rar5("bios.bin", BIOS), "RAR archive"],
  "a RAR self-extractor": [program(rar5("bios.bin", BIOS), 2), "RAR archive"],
  "Inno Setup": [innoSetup({ "readme.txt": README, "bios.bin": BIOS }), "Inno Setup installer"],
  "Insyde iFlash": [iflash(BIOS), "Insyde iFlash image"],
  "AMI UCP": [ucp(BIOS), "AMI UCP"],
};

for (const [name, [image, type]] of Object.entries(BUILT)) {
  Deno.test(`packages: opens ${name}`, () => assertOpens(image, type));
}

testNeeding(["7z"], "packages: opens Insyde's packer, obfuscated or with its password", async () => {
  await assertHasCfgLock(insydePacker(await sevenZip("", iflash(BIOS)), { isObfuscated: true }));
  const locked = await sevenZip(`'-p${INSYDE_PASSWORD}'`, iflash(BIOS));
  await assertHasCfgLock(insydePacker(locked, { isObfuscated: false }));
});

testNeeding(["7z", "gcab"], "packages: opens wrappers inside one another", async () => {
  const cabinet = await made("gcab -cz out bios.bin", innoSetup({ "flash.exe": ucp(BIOS) }));
  await assertOpens(zip({ "a.rar": rar4("setup.exe", program(await sevenZip("", cabinet), 2)) }), "AMI UCP");
});

testNeeding(["7z"], "packages: an encrypted archive is called that, not damaged", async () => {
  for (const image of [await sevenZip("-psecret"), await sevenZip("-psecret -mhe")]) {
    await assert.rejects(catalogIn(image), /encrypted/);
    assert.deepEqual(await damageIn(image), []);
  }
});

Deno.test("packages: a file that fails its checksum gives no settings", async () => {
  const image = rar5("bios.bin", BIOS);
  image[image.length - 20] ^= 1;
  await assert.rejects(catalogIn(image), /damaged|checksum/);
});

testNeeding(["xz", "7z"], "packages: what expands without measure is refused", async () => {
  const blank = fill(64 << 20);
  const gzip = gzipSync(blank);
  const xz = await made("xz -0 <bios.bin >a; cat a a a a >out", blank);
  for (const bomb of [xz, zip({ a: gzip, b: gzip, c: gzip, d: gzip })]) {
    await assert.rejects(catalogIn(bomb), /expands/);
  }
  // A nearly blank chip shrinks as much, and is no bomb.
  await assertHasCfgLock(await sevenZip("-mx1", bytes(fill(32 << 20, 0xFF), BIOS)));
});

const NEWER = volume([
  driver(1, "Setup", packageList(formPackage(2, [[3, 4, 0x14, 5, 6]]), stringPackage("en-US", ENGLISH))),
]);
const TWO = zip({ "old/A.rom": BIOS, "readme.txt": README, "new/B.rom": NEWER, "copy/A.cap": BIOS });

Deno.test("packages: several BIOSes are listed and never merged, and the path chooses one", async () => {
  using folder = scratch({ "update.zip": TWO });
  const catalog = (path) =>
    fwsh(["catalog", path], { cwd: folder.path, env: { XDG_CACHE_HOME: folder.at("cache") } });
  const [second, first] = [await catalog("update.zip/2"), await catalog("update.zip/a.ROM")];
  assert.match(second.stdout, /^Setup:0x14 /);
  assert.match(first.stdout, /^Setup:0x10 /);
  const whole = await catalog("update.zip");
  assert.notEqual(whole.code, 0);
  assert.match(whole.stderr, /2 different BIOSes[^]*update.zip\/1:\s+1 +old\/A.rom\s+2 +new\/B.rom/);
  assert.equal((await catalog("update.zip/3")).code, 14);
});

Deno.test("packages: the user's choice opens that BIOS, and copies of one BIOS need no choice", async () => {
  const choose = (names) => Promise.resolve(names.indexOf("new/B.rom"));
  assert.deepEqual((await catalogIn(TWO, { choose })).settings.map(described), [
    "Setup:20 CFG Lock [Disabled,Enabled]",
  ]);
  const { notes } = await assertHasCfgLock(zip({ "dos/A.rom": BIOS, "win/A.cap": bytes(fill(0x800), BIOS) }));
  assert.doesNotMatch(notes.join(), /version|damage/);
});
