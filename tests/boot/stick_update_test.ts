// `fwsh stick` on a stick that is in use, and what it takes along.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { makeFatImage, readFatImage } from "../../backends/boot/fat_image.ts";
import { fwshEfi, setupVarStandIn } from "../../backends/boot/fwsh_efi.ts";
import { concatBytes } from "../../backends/common/bytes.ts";
import { decodeText, encodeUtf16 } from "../../backends/common/text.ts";
import { allFiles } from "../../lang/deploy/companions.ts";
import { encode, exists, fwsh, ROOT, scratch, testNeeding } from "../support.ts";

/** An EFI application that is no build of fwsh.efi, with or without the text by which a shell is known. */
function program(text) {
  const header = new Uint8Array(0x200), view = new DataView(header.buffer);
  [[0, 0x5A4D], [0x3C, 0x40], [0x40, 0x4550], [0x44, 0x8664], [0x9C, 10]].forEach(([at, word]) =>
    view.setUint16(at, word, true)
  );
  return concatBytes([header, encodeUtf16(text)]);
}
const SHELL = program("startup.nsh homefilesystem");

const THEIRS = {
  "fwsh-backup/mem-00000000/1/machine.txt": "backup",
  "fwsh-capture/variables.dmp": "capture",
  "holiday/beach.jpg": "photo",
};

function workshop(files) {
  const folder = scratch({ "shell.efi": SHELL, ...files });
  const run = (...args) => fwsh(args, { cwd: folder.path });
  async function stick(...args) {
    const result = await run("stick", "--json", ...args);
    assert.equal(result.code, 0, result.stdout + result.stderr);
    return Object.fromEntries(result.json().map(({ path, state }) => [path, state]));
  }
  return { ...folder, run, stick };
}

Deno.test("stick: an edited script replaces its old version, a second is added, and all else stays", async () => {
  using folder = workshop({ "mem.fwsh": "SaSetup:8=0x24", "fan.fwsh": "Setup:2=1" });
  await folder.stick("mem.fwsh", "usb", "--shell", "shell.efi");
  for (const [name, content] of Object.entries(THEIRS)) folder.write(`usb/${name}`, content);
  folder.write("mem.fwsh", "SaSetup:8=0x22");
  const states = await folder.stick("mem.fwsh", "usb");
  assert.deepEqual([states["mem.nsh"], states["EFI/BOOT/BOOTX64.EFI"]], ["updated", "unchanged"]);
  assert.equal((await folder.stick("fan.fwsh", "usb"))["fan.nsh"], "new");
  assert.match(folder.text("usb/mem.nsh"), /SaSetup:0x08=0x22/);
  for (const [name, content] of Object.entries(THEIRS)) assert.equal(folder.text(`usb/${name}`), content);
  assert.deepEqual([...allFiles(folder.at("usb")).keys()].filter((path) => /\.(bak|tmp)/.test(path)), []);
});

Deno.test("stick: an image is updated in place, and one that fwsh did not make is refused", async () => {
  using folder = workshop({
    "mem.fwsh": "SaSetup:8=0x24",
    "theirs.img": await makeFatImage(new Map([["a", encode("a")]])),
  });
  await folder.stick("mem.fwsh", "usb.img", "--shell", "shell.efi");
  const used = new Map(await readFatImage(folder.bytes("usb.img")));
  for (const [name, content] of Object.entries(THEIRS)) used.set(name, encode(content));
  folder.write("usb.img", await makeFatImage(used));
  folder.write("mem.fwsh", "SaSetup:8=0x22");
  await folder.stick("mem.fwsh", "usb.img");
  const files = await readFatImage(folder.bytes("usb.img"));
  assert.match(decodeText(files.get("mem.nsh")), /SaSetup:0x08=0x22/);
  for (const [name, content] of Object.entries(THEIRS)) assert.deepEqual(files.get(name), encode(content));
  assert.equal((await folder.run("stick", "mem.fwsh", "theirs.img", "--shell", "shell.efi")).code, 15);
});

Deno.test("stick: a script edited on the stick is kept, and somebody else's file or loader is in the way", async () => {
  using folder = workshop({ "mem.fwsh": "SaSetup:8=0x24", "theirs.nsh": "echo mine" });
  await folder.stick("mem.fwsh", "usb", "--shell", "shell.efi");
  const edited = folder.text("usb/mem.nsh").replaceAll("0x24", "0x20");
  folder.write("usb/mem.nsh", edited);
  await folder.stick("mem.fwsh", "usb");
  assert.equal(folder.text("usb/mem.nsh.bak"), edited);

  folder.write("usb/theirs.nsh", "echo theirs");
  assert.match((await folder.run("stick", "theirs.nsh", "usb")).stderr, /would overwrite usb.theirs\.nsh/);
  folder.write("usb/EFI/BOOT/BOOTX64.EFI", program("another system"));
  const before = allFiles(folder.at("usb"));
  assert.equal((await folder.run("stick", "mem.fwsh", "usb", "--shell", "shell.efi")).code, 15);
  assert.deepEqual(allFiles(folder.at("usb")), before);
});

Deno.test("stick: the user's own setup_var.efi is not replaced by the stand-in, or by another version", async () => {
  const real = program("--write_on_demand"), old = program("--write_on_demand Read value in ");
  using folder = workshop({
    "a.fwsh": "Setup:2=1",
    "b.nsh": "setup_var.efi Setup:0x3=1",
    "real.efi": real,
    "old.efi": old,
  });
  await folder.stick("a.fwsh", "usb", "--shell", "shell.efi", "--tool", "real.efi");
  await folder.stick("b.nsh", "usb");
  assert.equal((await folder.run("stick", "a.fwsh", "usb", "--tool", "old.efi")).code, 15);
  assert.deepEqual(folder.bytes("usb/setup_var.efi"), real);
});

for (const version of ["stick-v1", "stick-inventory-v1"]) {
  Deno.test(`stick: the frozen ${version} is updated`, async () => {
    using folder = workshop({ "mem.nsh": "setup_var.efi < values.txt", "values.txt": "SaSetup:0x8=0x22" });
    cpSync(`${ROOT}tests/fixtures/${version}`, folder.at("usb"), { recursive: true });
    folder.write("usb/EFI/BOOT/BOOTX64.EFI", SHELL);
    folder.write("usb/setup_var.efi", setupVarStandIn());
    folder.write("usb/fwsh-running.txt", "");
    const states = await folder.stick("mem.nsh", "usb");
    assert.deepEqual([states["mem.nsh"], states["values.txt"]], ["updated", "updated"]);
    assert.equal(folder.text("usb/values.txt"), "SaSetup:0x8=0x22");
    // The first release did not note what it wrote, so the old file may have been edited.
    assert.equal(exists(folder.at("usb/values.txt.bak")), version === "stick-v1");
    assert.ok(!exists(folder.at("usb/fwsh-running.txt")));
  });
}

Deno.test("stick: no startup.nsh lies beside a shell so old that it would quit", async () => {
  using folder = workshop({ "a.fwsh": "Setup:2=1", "old.efi": program("startup.nsh") });
  const starters = () =>
    ["startup.nsh", "EFI/BOOT/startup.nsh"].map((path) => exists(folder.at(`usb/${path}`)));
  await folder.stick("a.fwsh", "usb", "--shell", "shell.efi");
  assert.deepEqual(starters(), [true, true]);
  await folder.stick("a.fwsh", "usb", "--shell", "old.efi");
  assert.deepEqual(starters(), [true, false]);
});

Deno.test("stick: --no-shell starts fwsh.efi, and refuses a script that needs the shell", async () => {
  using folder = workshop({ "a.nsh": "memmap" });
  await folder.stick("--capture", "usb", "--no-shell");
  assert.deepEqual(folder.bytes("usb/EFI/BOOT/BOOTX64.EFI"), fwshEfi());
  const { code, stderr } = await folder.run("stick", "a.nsh", "usb", "--no-shell");
  assert.deepEqual([code, /a\.nsh needs the UEFI Shell, since /.test(stderr)], [3, true], stderr);
});

const FILES = ["dump.bin", "bios.rom", "a.cfg", "b.cfg", "Setup", "values.txt", "flash.efi", "called.fwsh"];
const TAKEN = [
  ["a.fwsh", "Setup:2=1 Setup:3=%1\nrun called.fwsh", ["--tool", "tool.efi", "1"], []],
  ["a.nsh", "rm dump.bin\nls *.bin\nset -v f bios.rom\ndmpstore Setup -all\ncp x dump.bin", [], []],
  ["a.nsh", "if exist *.bin then\nendif\ntype %other%\\*.bin", [], []],
  ["a.nsh", "set -v f bios.rom\nflash.efi %f%", [], ["bios.rom", "flash.efi"]],
  ["a.nsh", "for %f in *.cfg\ncat %f\nendfor", [], ["a.cfg", "b.cfg"]],
  ["a.nsh", "dmpstore -all -l %1", ["dump.bin"], ["dump.bin"]],
];
for (const [name, script, args, wanted] of TAKEN) {
  Deno.test(`stick: takes [${wanted}] along for ${JSON.stringify(script)}`, async () => {
    const files = Object.fromEntries(FILES.map((file) => [file, "Setup:4=1"]));
    using folder = workshop({ ...files, [name]: script, "tool.efi": program("--write_on_demand") });
    const listed = await folder.stick(name, "usb", "--shell", "shell.efi", "--force", ...args);
    assert.deepEqual(FILES.filter((file) => file in listed).sort(), wanted);
    assert.deepEqual(FILES.filter((file) => exists(folder.at(`usb/${file}`))).sort(), wanted);
  });
}

const OVMF = "/usr/share/OVMF/OVMF_CODE_4M.fd", OVMF_VARS = "/usr/share/OVMF/OVMF_VARS_4M.fd";
testNeeding([OVMF], "stick: --shell takes a firmware image that holds a shell", async () => {
  using folder = workshop({});
  await folder.stick("--capture", "usb", "--shell", OVMF);
  assert.ok(decodeText(folder.bytes("usb/EFI/BOOT/BOOTX64.EFI").subarray(0, 2)) === "MZ");
  assert.match((await folder.run("stick", "--capture", "two", "--shell", OVMF_VARS)).stderr, /holds a shell/);
});

Deno.test("check and stick work at the prompt, on the session so far and on a file", async () => {
  using folder = workshop({
    "bad.fwsh": "$tCL=99999",
    "good.fwsh": "$tREFI=7",
    "caller.fwsh": "check 5",
    "check.nsh": "echo mine %1",
  });
  const lines = (...texts) => folder.run(...texts.flatMap((text) => ["-c", text]));
  const made = await lines(
    "$tCL=30",
    "$tCL=31",
    "undo",
    "check",
    "stick usb -shell shell.efi",
    "stick good.fwsh usb",
  );
  assert.equal(made.code, 0, made.stderr);
  assert.match(made.stdout, /^<session>:1:1: SaSetup:0x08=0x1E/m);
  assert.match(folder.text("usb/session.nsh"), /:0x08=0x1E/);
  assert.doesNotMatch(folder.text("usb/session.nsh"), /0x1F|stick usb/);
  assert.match(folder.text("usb/good.nsh"), /:0x0F\(2\)=0x0007/);

  const refused = await lines("check bad.fwsh", "stick never");
  assert.deepEqual([refused.code, exists(folder.at("never"))], [2, false]);
  assert.match((await lines("stick")).stderr, /needs the stick's drive or folder[^]*stick E:/);
  assert.match((await folder.run("run", "caller.fwsh")).stdout, /^mine 5$/m);
});
