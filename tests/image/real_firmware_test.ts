import assert from "node:assert/strict";
import { efiCompress } from "../../backends/compression/tiano_compress.ts";
import { formsByModule, formSetTitle } from "../../backends/image/hii/modules.ts";
import { extractExecutable } from "../../backends/image/extract.ts";
import { descendants } from "../../backends/image/node.ts";
import { unpackImage } from "../../backends/image/unpack.ts";
import { crc32 } from "../../backends/common/crc32.ts";
import { run, scratch, testNeeding } from "../support.ts";
import { bytes, capsule, compressed, driver, FFS3, flash, HII, SETUP, volume } from "./build.ts";
import { catalogIn, described } from "./read.ts";

const OVMF = "/usr/share/OVMF/OVMF_CODE_4M.fd";
const OVMF_VARS = "/usr/share/OVMF/OVMF_VARS_4M.ms.fd";
const AAVMF = "/usr/share/AAVMF/AAVMF_CODE.fd";

/** The kind, size and CRC-32 of every volume, file and section must be UEFIExtract's. */
async function assertSameTree(image) {
  using folder = scratch({ "bios.bin": image });
  await run(["UEFIExtract", "bios.bin", "report"], { cwd: folder.path });
  const theirs = folder.text("bios.bin.report.txt").split("\n").map((line) =>
    line.split("|").map((cell) => cell.trim())
  )
    .filter(([kind, type]) => /^(Volume|File|Section)$/.test(kind) && type !== "Pad")
    .map(([kind, , , size, checksum]) => [kind.toLowerCase(), parseInt(size, 16), parseInt(checksum, 16)]);
  const root = await unpackImage("bios.bin", image);
  const ours = descendants(root).filter(({ kind, type }) =>
    /^(volume|file|section)$/.test(kind) && type !== "pad file"
  );
  assert.ok(theirs.length > 0);
  assert.deepEqual(ours.map(({ kind, bytes }) => [kind, bytes.length, crc32(bytes)]), theirs);
  return root;
}

for (const path of [OVMF, AAVMF]) {
  testNeeding(
    [path, "UEFIExtract"],
    `${path}: the tree is UEFIExtract's, and each form has its own strings`,
    async () => {
      // The rest of AAVMF's 64 MiB is blank.
      const root = await assertSameTree(Deno.readFileSync(path).subarray(0, 4 << 20));
      const titles = Object.fromEntries(
        Array.from(
          formsByModule(root),
          ([{ name }, forms]) => [name, forms.map((each) => formSetTitle(each)).sort()],
        ),
      );
      // The titles in EDK2's sources. UiApp has five sets of strings, with the same low ids in each.
      assert.deepEqual(titles.UiApp, [
        "Boot Maintenance Manager",
        "Boot Manager",
        "Device Manager",
        "File Explorer",
        "Front Page",
      ]);
      assert.deepEqual(titles.RamDiskDxe, ["File Explorer", "RAM Disk Configuration"]);
      assert.deepEqual(titles.SecureBootConfigDxe, ["File Explorer", "Secure Boot Configuration"]);
    },
  );
}

testNeeding(
  ["UEFIExtract"],
  "UEFIExtract reads the tests' own images alike, and our EFI compression",
  async () => {
    const packed = driver(2, "Packed", HII, (inner) => compressed(1, inner, efiCompress(inner)));
    const large = volume([driver(3, "Large", HII, undefined, { sizeBytes: 8 })], { fileSystem: FFS3 });
    await assertSameTree(
      capsule("3b6686bd-0d76-4030-b70e-b5519e2fc5a0", flash(bytes(volume([SETUP, packed]), large))),
    );
  },
);

testNeeding([OVMF, OVMF_VARS], "OVMF: a whole flash gives its settings and its variables", async () => {
  const catalog = await catalogIn(bytes(Deno.readFileSync(OVMF_VARS), Deno.readFileSync(OVMF)));
  // SecureBootConfig.vfr and SECUREBOOT_CONFIGURATION in EDK2.
  assert.equal(
    described(catalog.resolve("Attempt Secure Boot")),
    "SECUREBOOT_CONFIGURATION:0 Attempt Secure Boot [Disabled,Enabled]",
  );
  assert.deepEqual(catalog.variables.find(({ name }) => name === "SecureBootEnable").data, bytes(1));
});

testNeeding([OVMF], "OVMF: the UEFI Shell can be lifted out", async () => {
  const shell = await extractExecutable(Deno.readFileSync(OVMF), "7C04A583-9E3E-4F1C-AD65-E05268D0B4D1");
  assert.deepEqual(shell.subarray(0, 2), bytes("MZ"));
  assert.ok(new TextDecoder("utf-16le").decode(shell).includes("startup.nsh"));
});
