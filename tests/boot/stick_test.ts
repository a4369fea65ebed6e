// What `fwsh stick` lays out, and what it refuses. Any EFI application serves as the shell here.
import assert from "node:assert/strict";
import { makeFatImage, readFatImage } from "../../backends/boot/fat_image.ts";
import { fwshEfi, setupVarStandIn } from "../../backends/boot/fwsh_efi.ts";
import { openMedium } from "../../backends/boot/medium.ts";
import { concatBytes } from "../../backends/common/bytes.ts";
import { allFiles } from "../../lang/deploy/companions.ts";
import { encode, exists, fwsh, run, scratch, testNeeding } from "../support.ts";

const STARTUP = ["EFI/BOOT/BOOTX64.EFI", "EFI/BOOT/startup.nsh", "startup.nsh", "fwsh.efi"];
const WRITE = "SaSetup:0x06=0x30\n";

/** A program with the text by which uvt is known. */
const UVT = concatBytes([setupVarStandIn(), encode("UEFI Variable Tool")]);

const isListed = (path) => !/\/$|^fwsh-menu/.test(path);

function workshop(files) {
  const folder = scratch({ "shell.efi": fwshEfi(), ...files });
  return {
    ...folder,
    stick: (...args) => fwsh(["stick", "--shell", "shell.efi", ...args], { cwd: folder.path }),
    listing: (name) => [...allFiles(folder.at(name)).keys()].filter(isListed).sort(),
  };
}

Deno.test("stick: holds the script, its undo, the tool and the shell, and mentions Secure Boot", async () => {
  using folder = workshop({ "my tweak%1.fwsh": WRITE });
  const { code, stdout, stderr } = await folder.stick("my tweak%1.fwsh", "new/usb");
  const wanted = [...STARTUP, "my_tweak_1-undo.nsh", "my_tweak_1.nsh"].sort();
  assert.deepEqual([code, folder.listing("new/usb"), stdout.trim().split("\n").filter(isListed).sort()], [
    0,
    wanted,
    wanted,
  ]);
  assert.deepEqual(folder.bytes("new/usb/fwsh.efi"), fwshEfi());
  assert.match(stderr, /Secure Boot/);
  assert.equal(
    (await folder.stick("my tweak%1.fwsh", "new/usb")).code,
    0,
    "the same files are not in the way",
  );
  const check = await fwsh(["check", "startup.nsh", "EFI/BOOT/startup.nsh"], { cwd: folder.at("new/usb") });
  assert.equal(check.code, 0);
  assert.doesNotMatch(check.stdout + check.stderr, /warning:|error:/);
});

Deno.test("stick: a .nsh file travels as it is with the files that it names, but no backup or output", async () => {
  const script =
    "fwsh.efi < values.txt\nsub\\more\necho secret.txt > log.txt\ntype log.txt fwsh-backup\\old.bin *\n";
  using folder = workshop({
    "in/startup.nsh": script,
    "in/startup-undo.nsh": "echo undo\n",
    "in/Values.TXT": WRITE,
    "in/sub/more.nsh": "dmpstore -all -l fs0:\\data.bin\n",
    ...Object.fromEntries(
      ["data.bin", "secret.txt", "log.txt", "fwsh-backup/old.bin"].map((name) => [`in/${name}`, "x"]),
    ),
  });
  assert.equal((await folder.stick("in/startup.nsh", "usb")).code, 0);
  const own = ["Values.TXT", "data.bin", "main-undo.nsh", "main.nsh", "sub/more.nsh"];
  assert.deepEqual(folder.listing("usb"), [...STARTUP, ...own].sort());
  assert.equal(folder.text("usb/main.nsh"), script);
});

Deno.test("stick: the tool chooses the target, and goes under the name that the script calls", async () => {
  using folder = workshop({ "a.fwsh": WRITE, "download (1).efi": UVT });
  assert.equal((await folder.stick("a.fwsh", "usb", "--tool", "download (1).efi")).code, 0);
  assert.deepEqual(folder.listing("usb"), [...STARTUP, "a-undo.nsh", "a.nsh", "uvt.efi"].sort());
  assert.deepEqual(folder.bytes("usb/uvt.efi"), UVT);
});

Deno.test("stick: setup_var.efi 0.3 is known by its content, and a called script is taken in", async () => {
  const tool = concatBytes([setupVarStandIn(), encode("--write_on_demand")]);
  using folder = workshop({ "a.fwsh": "run b.fwsh\n", "b.fwsh": WRITE, "sv.efi": tool });
  assert.equal((await folder.stick("a.fwsh", "usb", "--tool", "sv.efi")).code, 0);
  assert.match(folder.text("usb/a.nsh"), /^setup_var\.efi --write_on_demand SaSetup:0x06=0x30/m);
  assert.deepEqual(folder.bytes("usb/setup_var.efi"), tool);
});

Deno.test("stick: warns of a .nsh file that only fwsh can run, and of options that do nothing to it", async () => {
  using folder = workshop({ "a.nsh": WRITE });
  const { stderr } = await folder.stick("a.nsh", "usb", "--bios", "F.11");
  assert.match(stderr, /--bios do nothing[^]*cannot run its operations/);
});

Deno.test("stick: says when the tool is not the version that a .nsh file calls", async () => {
  const old = concatBytes([setupVarStandIn(), encode("Read value in ")]);
  using folder = workshop({ "a.nsh": `setup_var.efi ${WRITE}`, "old/setup_var.efi": old });
  const { stderr } = await folder.stick("a.nsh", "usb", "--tool", "old/setup_var.efi");
  assert.match(stderr, /for the target setup_var, but setup_var\.efi is that of setup_var-0\.2/);
});

Deno.test("stick: an AArch64 shell gets the AArch64 tool", async () => {
  using folder = workshop({ "a.fwsh": WRITE, "shell.efi": fwshEfi("aa64") });
  assert.equal((await folder.stick("a.fwsh", "usb")).code, 0);
  assert.ok(exists(folder.at("usb/EFI/BOOT/BOOTAA64.EFI")));
  assert.deepEqual(folder.bytes("usb/fwsh.efi"), fwshEfi("aa64"));
});

Deno.test("stick: --check writes nothing", async () => {
  using folder = workshop({ "a.fwsh": WRITE });
  assert.equal((await folder.stick("--check", "a.fwsh", "usb")).code, 0);
  assert.ok(!exists(folder.at("usb")));
});

const REFUSALS = [
  [
    "another system's loader, in any case",
    ["a.fwsh", "windows"],
    15,
    /overwrite windows\/efi\/boot\/bootx64\.efi/,
  ],
  ["an image that exists", ["a.fwsh", "old.img"], 15, /overwrite old\.img/],
  ["a file for a folder", ["a.fwsh", "page.efi"], 2, /not a folder/],
  ["a missing script", ["none.fwsh", "usb"], 14, /none\.fwsh/],
  ["no folder", ["a.fwsh"], 2, /Usage/],
  ["a script with --capture", ["--capture", "a.fwsh", "usb"], 2, /no script/],
  ["a shell that is no program", ["a.fwsh", "usb", "--shell", "page.efi"], 2, /not an EFI application/],
  ["a target without its tool", ["a.fwsh", "usb", "--target", "uvt"], 2, /--tool/],
  [
    "another target's tool",
    ["a.fwsh", "usb", "--target", "setup_var", "--tool", "tools/u.efi"],
    2,
    /target uvt/,
  ],
  ["a tool for another processor", ["a.fwsh", "usb", "--tool", "tools/arm.efi"], 3, /aa64/],
  ["a .nsh file without its tool", ["uvt.nsh", "usb"], 14, /uvt\.efi[^]*--tool/],
  ["a .nsh file for setup_var.efi 0.2 without it", ["old.nsh", "usb"], 14, /setup_var-0\.2/],
  ["an argument that would redirect", ["a.fwsh", "usb", "a > b"], 2, /as text/],
];

for (const [name, args, status, message] of REFUSALS) {
  Deno.test(`stick: refuses ${name}, and writes nothing`, async () => {
    using folder = workshop({
      "a.fwsh": WRITE,
      "uvt.nsh": `uvt ${WRITE}`,
      "old.nsh": "setup_var.efi 0x6 0x30 -n SaSetup\n",
      "windows/efi/boot/bootx64.efi": "theirs",
      "old.img": "theirs",
      "page.efi": "<html>",
      "tools/u.efi": UVT,
      "tools/arm.efi": fwshEfi("aa64"),
    });
    const before = allFiles(folder.path);
    const { code, stderr } = await folder.stick(...args);
    assert.match(stderr, message);
    assert.equal(code, status);
    assert.deepEqual(allFiles(folder.path), before);
  });
}

Deno.test("stick: without any shell it starts fwsh.efi, and a script that needs one says how to get it", async () => {
  using folder = scratch({ "a.nsh": "memmap\n" });
  const stick = (...args) => fwsh(["stick", ...args], { cwd: folder.path, env: { FWSH_OVMF: folder.path } });
  const { code, stderr } = await stick("a.nsh", "usb");
  // A distribution's package of the shell cannot be hidden.
  if (code === 0) return assert.match(stderr, /Shell from \/usr\/share\/\S+\.efi/);
  assert.match(stderr, /needs the UEFI Shell[^]*--shell Shell\.efi, or install OVMF/);
  assert.equal((await stick("--capture", "usb")).code, 0);
  assert.deepEqual(folder.bytes("usb/EFI/BOOT/BOOTX64.EFI"), fwshEfi());
});

Deno.test("stick: a failure halfway leaves nothing", async () => {
  using folder = scratch({ "usb/EFI": "a file" });
  const files = new Map([
    ["a.nsh", encode("a")],
    ["sub/b.nsh", encode("b")],
    ["EFI/BOOT/c.efi", encode("c")],
  ]);
  const medium = await openMedium(folder.at("usb"));
  assert.throws(() => medium.update(files, []), /Cannot write .*c\.efi/);
  assert.deepEqual([...allFiles(folder.at("usb")).keys()], ["EFI"]);
});

testNeeding(["fsck.vfat", "mtype"], "a FAT image satisfies fsck and mtools, and reads back", async () => {
  const large = Uint8Array.from({ length: 3_000_001 }, (_, index) => index % 251);
  const files = new Map([["a/", encode("")], ["a/A long näme.nsh", encode("text")], ["empty", encode("")], [
    "large.bin",
    large,
  ]]);
  const image = await makeFatImage(files);
  assert.deepEqual(await readFatImage(image), files);
  const start = new DataView(image.buffer).getUint32(0x1C6, true) * 512;
  using folder = scratch({ "volume.img": image.subarray(start) });
  const env = { PATH: `${Deno.env.get("PATH")}:/usr/sbin`, LC_ALL: "C.UTF-8" };
  const fsck = await run(["fsck.vfat", "-nv", folder.at("volume.img")], { env });
  assert.equal(fsck.code, 0, fsck.stdout);
  assert.match(fsck.stdout, /32 bit entries/);
  assert.equal(
    (await run(["mtype", "-i", folder.at("volume.img"), "::a/A long näme.nsh"], { env })).stdout,
    "text",
  );
  await assert.rejects(makeFatImage(new Map([["a?b", encode("")]])), /FAT cannot hold that name/);
});

Deno.test("stick: lists only the last of several writes to a setting", async () => {
  using folder = workshop({ "a.fwsh": "$tCL=30\n$CfgLock=0\n$tCL=32\n" });
  const { stderr } = await folder.stick("a.fwsh", "usb", "--catalog", "demo");
  assert.deepEqual(stderr.match(/(?<=^ {2}\S+ +# ).*/gm), ["CFG Lock: Disabled", "tCL: 32"]);
});

testNeeding(["POSIX"], "stick: a drive letter makes no folder", async () => {
  using folder = workshop({ "a.fwsh": WRITE });
  for (const drive of ["E:", "e:\\", "E:/usb.img"]) {
    const { code, stderr } = await folder.stick("a.fwsh", drive);
    assert.deepEqual([code, /only Windows has drives[^]*mounted/.test(stderr)], [2, true], stderr);
  }
  assert.deepEqual(folder.listing("."), ["a.fwsh", "shell.efi"]);
  assert.equal((await folder.stick("a.fwsh", "./E:")).code, 0);
});

Deno.test("stick: a board and a version given as two words are explained", async () => {
  using folder = workshop({ "a.fwsh": WRITE, "usb/x": "", "old.img": "" });
  for (const place of ["usb", "new", "old.img"]) {
    const lines = ["-c", WRITE, "-c", `stick ${place} -bios B250M F.23`];
    const { code, stderr } = await fwsh(lines, { cwd: folder.path });
    assert.notEqual(code, 0);
    assert.match(stderr, /for the script and F\.23 for the stick[^]*-bios takes one word/);
  }
  const { stderr } = await folder.stick("a.fwsh", "usb", "--bios", "B250M", "F.23");
  assert.match(stderr, /warning: a\.nsh takes no argument, but is given F\.23/);
});

Deno.test("stick: a script that shifts takes any number of arguments, without a warning", async () => {
  using folder = workshop({ "a.fwsh": ':a\nif "%1" == "" then\nexit /b 0\nendif\n$tCL=%1\nshift\ngoto a\n' });
  const { code, stderr } = await folder.stick("a.fwsh", "usb", "--catalog", "demo", "30", "31");
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stderr, /takes no argument|takes more/);
});
