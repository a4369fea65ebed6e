// Sticks, made by the command, booted on real firmware, and driven over the serial line.
import assert from "node:assert/strict";
import { makeFatImage, readFatImage } from "../../backends/boot/fat_image.ts";
import { runQemu } from "../../backends/boot/qemu.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { encode, fwsh, run, scratch, testNeeding, VM } from "../support.ts";
import {
  agreeTo,
  boot,
  changedIn,
  CHOICE,
  DONE,
  flashWith,
  make,
  PROMPT,
  settingsIn,
  SURE,
  TURN_OFF,
  typing,
} from "./sticks.ts";

const DEMO = ["--catalog", "demo"];
const identity = { board: "8A14, rev B", biosVersion: "F.23" };
const PROFILES =
  'if "%1" == "daily" then\n$tCL=36\nendif\nif "%1" == "bench" then\n$tCL=30 $CfgLock=Disabled\nendif\n';

testNeeding(
  VM,
  "stick: two profiles, a change by name, a revert, an update, undo and back to stock",
  async () => {
    using folder = scratch({
      "profiles.fwsh": PROFILES,
      "mem.fwsh": "$tCL=34\n",
      "old.fwsh": "$tREFI=0x1234\n",
    });
    await make(folder, "transpile", "old.fwsh", ...DEMO, "--target", "setup_var", "-o", "old.nsh");
    await make(folder, "stick", "old.nsh", "usb", ...DEMO);
    await make(folder, "stick", "profiles.fwsh", "usb", "bench", ...DEMO);
    await make(folder, "stick", "mem.fwsh", "usb", ...DEMO);

    const first = await boot(folder, [
      ...agreeTo("2"),
      ...agreeTo(""),
      [CHOICE, "f"],
      [/name: $/, "cfg lock"],
      [/number: $/, "1"],
      [/keeps it\): $/, "enabled"],
      [SURE, "y"],
      [DONE, ""],
      [CHOICE, "s"],
      [PROMPT, "old.nsh"],
      [PROMPT, "fwsh.efi $CfgLock=Disabled"],
      [PROMPT, "fwsh.efi $CfgLock=7"],
      [PROMPT, "reset -s"],
    ], { identity });
    const [atStart, afterBench, afterMem] = first.menus;
    assert.match(first.console, /starting Boot\d+ "UEFI Misc Device"/, "the stick's own shell starts");
    assert.match(
      atStart,
      /1 {2}mem\.nsh +not applied\n.*2 {2}profiles\.nsh bench +not applied\n.*3 {2}old\.nsh +not applied\n/,
    );
    assert.match(
      atStart,
      /Its changes:\n {2}tCL: \w+ -> 30\n {2}CFG Lock: Enabled -> Disabled\nType y[^]*Finished\./,
    );
    assert.match(afterBench, /profiles\.nsh bench +applied\n[^]*tCL: 30 -> 34\n[^]*Finished\./);
    assert.match(afterMem, /mem\.nsh +applied\n.*bench +not applied\n[^]*CFG Lock: Disabled -> Enabled\n/);
    assert.match(
      first.console,
      /^CFG Lock: Disabled \(was Enabled\)\n[^]*none of its values; CFG Lock takes Disabled \(0\)/m,
    );
    const [refresh] = first.changed.filter((byte) => byte.endsWith("=34"));
    assert.deepEqual(first.changed.filter((byte) => !/=(34|12)$/.test(byte)), [
      "CpuSetup:43=0",
      "SaSetup:8=22",
    ]);
    assert.ok(refresh, "old.nsh ran");

    // The firmware gives up on the memory timing, and its owner tries another, with one more setting.
    const saSetup = settingsIn(first.flash).find(({ name }) => name === "SaSetup");
    const reverted = flashWith([{ ...saSetup, data: saSetup.data.with(8, 0) }], first.flash);
    const second = await boot(folder, [
      [CHOICE, "u"],
      [/number: $/, "3"],
      [SURE, "y"],
      [DONE, ""],
      ...agreeTo("3"),
      TURN_OFF,
    ], { identity, flash: reverted });
    assert.match(
      second.menus[0],
      /mem\.nsh +reverted by the firmware\n.*bench +not applied\n.*old\.nsh +applied\n/,
    );
    assert.match(second.menus[1], /old\.nsh +not applied\n[^]*tREFI: \w+ -> 4660\n[^]*Finished\./);
    folder.write("mem.fwsh", "$tCL=38 SaSetup:0x06=0x30\n");
    await make(folder, "stick", "mem.fwsh", "usb", ...DEMO);
    const third = await boot(folder, [
      ...agreeTo("1"),
      [CHOICE, "s"],
      [PROMPT, "fwsh.efi --value SaSetup:8 SaSetup:6"],
      [PROMPT, "mem-undo.nsh"],
      [PROMPT, "fwsh.efi --value SaSetup:8 SaSetup:6"],
      [PROMPT, "startup.nsh"],
      ...agreeTo("b"),
      TURN_OFF,
    ], { identity, flash: second.flash });
    assert.match(
      third.console,
      /^0x26\n0x30\n[^]*old values are stored[^]*^0x1E\n0x00\n/m,
      "as before mem.nsh first ran",
    );
    assert.match(third.menus.at(-2), /This puts back:\n[^]*tREFI: 4660 -> /);
    assert.doesNotMatch(third.menus.at(-1), /reverted| {2}applied/);
    assert.deepEqual(third.changed, []);
  },
);

testNeeding(
  VM,
  "stick: with no shell it runs by itself, but not read-only or on the wrong machine",
  async () => {
    using folder = scratch({ "mem.fwsh": "$tCL=34\n" });
    await make(folder, "stick", "mem.fwsh", "usb", ...DEMO, "--no-shell", "--no-pause", "--bios", "F.23");
    const readOnly = await boot(folder, [[DONE, ""], TURN_OFF], { identity, readOnly: true });
    assert.match(readOnly.console, /read-only[^]*FAILED with WRITE_PROTECTED.* Nothing was changed\./);
    const applied = await boot(folder, [[DONE, ""], TURN_OFF], { identity });
    assert.match(applied.console, /This stick runs: mem\.nsh\nIts changes:\n {2}tCL: \w+ -> 34\nFinished\./);
    assert.doesNotMatch(applied.console, /UEFI Interactive Shell/);
    const updated = await boot(folder, [[DONE, ""], [CHOICE, "b"], [DONE, ""], TURN_OFF], {
      identity: { ...identity, biosVersion: "F.24" },
      flash: applied.flash,
    });
    assert.match(
      updated.console,
      /for the BIOS version F\.23, and this machine has another: F\.24\n[^]*FAILED/,
    );
    assert.match(
      updated.menus[0],
      /mem\.nsh +cannot run here\n[^]*no backup of this machine and BIOS version/,
    );
    assert.deepEqual([readOnly.changed, applied.changed, updated.changed], [[], ["SaSetup:8=22"], [
      "SaSetup:8=22",
    ]]);
  },
);

/** Boots `usb.img` as a USB stick, behind the disks that `more` adds. */
function bootImage(folder, steps, more = []) {
  return runQemu("qemu-system-x86_64", [
    ...["-machine", "q35", "-m", "256"],
    ...["-drive", "if=pflash,format=raw,readonly=on,file=/usr/share/OVMF/OVMF_CODE_4M.fd"],
    ...["-drive", `if=pflash,format=raw,file=${folder.at("vars.fd")}`],
    ...["-drive", `if=none,id=stick,format=raw,file=${folder.at("usb.img")}`],
    ...more,
    ...["-device", "qemu-xhci", "-device", "usb-storage,drive=stick,bootindex=1"],
  ], { emulate: true, seconds: 400, answer: typing(...steps) });
}

testNeeding(VM, "stick: a full one says that it failed, and changes nothing", async () => {
  using folder = scratch({ "mem.fwsh": "$tCL=34\n", "vars.fd": flashWith() });
  await make(folder, "stick", "mem.fwsh", "usb.img", ...DEMO, "--no-pause");
  const firstSector = new DataView(folder.bytes("usb.img").buffer).getUint32(454, true);
  const image = ["-i", `${folder.at("usb.img")}@@${512 * firstSector}`], env = { MTOOLS_SKIP_CHECK: "1" };
  const [, free] = /([\d ]+) bytes free/.exec((await run(["mdir", ...image, "::"], { env })).stdout);
  folder.write("filler", new Uint8Array(Number(free.replaceAll(" ", "")) - 2048));
  assert.equal((await run(["mcopy", ...image, folder.at("filler"), "::"], { env })).code, 0);
  const { console } = await bootImage(folder, [[PROMPT, "reset -s"]]);
  assert.match(console, /stick is full[^]*FAILED with VOLUME_FULL.* Nothing was changed\./);
  assert.doesNotMatch(console, /Finished/);
  assert.deepEqual(changedIn(folder.bytes("vars.fd")), []);
});

testNeeding(
  VM,
  "stick: an image boots from USB past another disk, keeps text as text, and never loops",
  async () => {
    const name = "50% #1 ^é.nsh";
    using folder = scratch({
      [name]: encodeUtf16("\uFEFFfwsh.efi SaSetup:0x06=%1 --reboot # %lasterror% > stolen.txt | reset\n"),
      "decoy.img": await makeFatImage(new Map([["startup.nsh", encode("echo DECOY\nreset -s\n")]])),
      "vars.fd": flashWith(),
    });
    await make(folder, "stick", "--no-pause", name, "usb.img", "7");
    const decoy = [
      ...["-drive", `if=none,id=decoy,format=raw,file=${folder.at("decoy.img")}`],
      ...["-device", "virtio-blk-pci,drive=decoy,bootindex=0"],
    ];
    const first = await bootImage(folder, [[PROMPT, "reset -s"]], decoy);
    assert.match(first.console, /FS1:[^\n]*\n[^\n]*USB/);
    assert.match(first.console, /SaSetup:0x06: 0x00 -> 0x07\nThen it restarts/);
    assert.doesNotMatch(first.console, /DECOY|Type y/);
    assert.deepEqual(changedIn(folder.bytes("vars.fd")), ["SaSetup:6=7"]);
    assert.ok(!(await readFatImage(folder.bytes("usb.img"))).has("stolen.txt"));

    const second = await bootImage(folder, [TURN_OFF], decoy);
    assert.match(second.console, /does not run again by itself[^]*50% #1 \^.\.nsh 7 +applied/);
    assert.doesNotMatch(second.console, /^SaSetup:0x06=0x07/m);
  },
);

testNeeding(VM, "stick: a capture changes nothing, spares an earlier one, and opens in fwsh", async () => {
  using folder = scratch({ "usb/fwsh-capture/variables.dmp": "earlier" });
  await make(folder, "stick", "--capture", "usb", "--no-pause");
  const bootOnly = {
    name: "BootOnly",
    guid: "7e577e57-1111-4222-8333-444455556666",
    attributes: 3,
    data: Uint8Array.of(0x5A),
  };
  const before = flashWith([bootOnly], flashWith()), variables = openNvramImage("OVMF", before).variables();
  const { flash } = await boot(folder, [], { flash: before, identity });
  assert.equal(folder.text("usb/fwsh-capture/variables.dmp"), "earlier");
  const after = openNvramImage("OVMF", flash).variables();
  assert.deepEqual(after.slice(0, variables.length), variables);
  assert.ok(!after.some(({ name }) => name.startsWith("fwsh")));

  const backend = ["--backend", "sim:usb/fwsh-capture-2"];
  assert.match(
    (await fwsh([...backend, "BootOnly:0"], { cwd: folder.path })).stdout,
    /^BootOnly:0x00=0x5A\n/,
  );
  await fwsh([...backend, "-c", "snapshot copy.json"], { cwd: folder.path });
  assert.deepEqual(JSON.parse(folder.text("copy.json")).identity, identity);
});
