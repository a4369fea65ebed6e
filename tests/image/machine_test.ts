import assert from "node:assert/strict";
import { decodeH2ouve } from "../../backends/variables/h2ouve.ts";
import { fwsh, scratch } from "../support.ts";
import { BIOS, bytes, fill, nvar, nvarFile, nvarStore, SETUP_GUID, volume, zip } from "./build.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";

/** The variable Setup with CFG Lock at a value. */
const setup = (value) => bytes(fill(0x10), value, fill(0x0F));
const dump = (value) => bytes(volume([nvarFile(nvarStore(nvar(0x83, [0, "Setup", 0, setup(value)])))]), BIOS);

// As H2OUVE 100.00.16.08 writes it.
const H2OUVE = `#*********************************************
Insyde H2OUVE (UEFI Variable Editor) Version 100.00.16.08
#   [Index] Variable Name
#          GUID: XXXXXXXX-XXXX-XXXX-XXXX-XXXXXXXXXXXX

[001] "Setup"
       GUID: ${SETUP_GUID.toUpperCase()}
       Attributes: 0x7
       DataSize: 0x20
       Data:
         00000000: 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
         00000010: 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
`;

const FILES = {
  "off.bin": dump(0),
  "on.bin": dump(1),
  "on.zip": zip({ "on.bin": dump(1) }),
  "on.txt": H2OUVE,
};

Deno.test("a flash dump, a packed one and H2OUVE's text are machines for sim: and diff", async () => {
  using folder = scratch(FILES);
  for (const name of ["on.bin", "on.zip", "on.txt"]) {
    const read = await fwsh(["--backend", `sim:${name}`, "-c", "Setup:0x10"], { cwd: folder.path });
    assert.match(read.stdout, /^Setup:0x10=0x01/, read.stderr);
    const diff = await fwsh(["diff", "--catalog", "off.bin", "off.bin", name], { cwd: folder.path });
    assert.match(diff.stdout, /Setup:0x10=0x01 .*CFG Lock/, diff.stderr);
  }
});

Deno.test("a snapshot is taken of a flash dump, and nothing is ever written into one", async () => {
  using folder = scratch(FILES);
  const inFolder = (...args) => fwsh(args, { cwd: folder.path });
  assert.equal((await inFolder("--backend", "sim:on.bin", "snapshot", "on.json")).code, 0);
  assert.match((await inFolder("--backend", "sim:on.json", "-c", "Setup:0x10")).stdout, /=0x01/);
  for (const name of ["on.bin", "on.txt"]) {
    await inFolder("--backend", `sim:${name}`, "--write", "-c", "Setup:0x10=0", "-c", "commit");
    assert.notEqual((await inFolder("--backend", "sim:off.bin", "snapshot", name)).code, 0);
    assert.deepEqual(folder.bytes(name), bytes(FILES[name]));
  }
});

Deno.test("H2OUVE's text reads the same in any encoding and with any line ends", async () => {
  const expected = [{ name: "Setup", guid: SETUP_GUID, attributes: 7, data: setup(1) }];
  for (const end of ["\n", "\r\n", "\r", "\r\r\n", " \n\n"]) {
    assert.deepEqual(decodeH2ouve("a.txt", H2OUVE.replaceAll("\n", end)), expected);
  }
  using folder = scratch({ "a.txt": encodeUtf16(`\uFEFF${H2OUVE}`) });
  assert.match((await fwsh(["--backend", `sim:${folder.at("a.txt")}`, "-c", "Setup:0x10"])).stdout, /=0x01/);
});

Deno.test("H2OUVE's text is refused where a row or a field is lost", () => {
  const without = (pattern) => () => decodeH2ouve("a.txt", H2OUVE.replace(pattern, ""));
  assert.throws(without(/ +00000000:.*\n/), /line 11 .*the row at 0x00? was expected/);
  assert.throws(without(/ +00000010:.*\n/), /line 6 .*16 bytes, and its DataSize says 32/);
  assert.throws(without(/ +Attributes.*\n/), /lacks its GUID, Attributes or DataSize/);
});
