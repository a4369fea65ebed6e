// Sticks, made by the command and booted on real firmware.
import assert from "node:assert/strict";
import { bootFirmware } from "../../backends/boot/boot_vm.ts";
import { makeFatImage, readFatImage } from "../../backends/boot/fat_image.ts";
import { runQemu } from "../../backends/boot/qemu.ts";
import { demoVariables } from "../../backends/catalog/demo.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { allFiles } from "../../lang/deploy/companions.ts";
import { encode, fwsh, scratch, testNeeding, VM } from "../support.ts";

const PAUSE = /any other key to continue:/, PROMPT = /^(FS\d:\\|Shell)> $/;

function demoFlash() {
  const flash = Deno.readFileSync("/usr/share/OVMF/OVMF_VARS_4M.fd"), store = openNvramImage("OVMF", flash);
  for (const variable of demoVariables().filter(({ name }) => name.includes("Setup"))) store.write(variable);
  return flash;
}

const saSetup = (variables) => variables.find(({ name }) => name === "SaSetup").data;
const saSetupIn = (flash) => saSetup(openNvramImage("OVMF", flash).variables());

/** Answers each prompt in turn with its keys. */
function typing(...steps) {
  return (line) => steps[0]?.[0].test(line) ? steps.shift()[1] : undefined;
}

async function make(folder, ...args) {
  const { code, stderr } = await fwsh(["stick", ...args], { cwd: folder.path });
  assert.equal(code, 0, stderr);
}

testNeeding(VM, "stick: a folder boots, shows the changes, waits, runs, and can be undone", async () => {
  using folder = scratch({ "ratio.fwsh": "SaSetup:0x06=%1 SaSetup:0x0F(2)=0x1250\n" });
  await make(folder, "ratio.fwsh", "usb", "0x30");
  const read = "fwsh.efi SaSetup:0x06 SaSetup:0x0F(2)\r";
  const { console, flash } = await bootFirmware({
    files: allFiles(folder.at("usb")),
    flash: demoFlash(),
    emulate: true,
    answer: typing(
      [PAUSE, "q"],
      [PROMPT, read],
      [PROMPT, "startup.nsh\r"],
      [PAUSE, " "],
      [PROMPT, read],
      [PROMPT, "ratio-undo.nsh\r"],
      [PROMPT, "reset -s\r"],
    ),
  });
  assert.match(console, /starting Boot\d+ "UEFI Misc Device"/, "the stick's own shell starts");
  const [, asked, afterQuit, afterRun] = console.split(/This stick runs:|> fwsh\.efi .*\n(?=Sa)/).filter((
    _,
    part,
  ) => part !== 3);
  assert.match(asked, /ratio\.nsh 0x30\n[^]*SaSetup:0x0F\(2\)=0x1250[^]*any other key/);
  assert.match(afterQuit, /^SaSetup:0x06=0x00\n/);
  assert.match(afterRun, /^SaSetup:0x06=0x30\nSaSetup:0x0F\(2\)=0x1250\n/);
  assert.match(console, /Finished\.[^]*ratio-undo\.nsh/);
  assert.deepEqual(saSetupIn(flash), saSetup(demoVariables()));
});

const HOSTILE = `%lasterror% %1 > stolen.txt | reset ^" ^^^# -? "a" é \x1B[2J`;

testNeeding(
  VM,
  "stick: an image boots from USB past another disk, keeps text as text, and never loops",
  async () => {
    const name = "50% #1 ^é.nsh";
    using folder = scratch({
      [name]: encodeUtf16(`\uFEFFfwsh.efi SaSetup:0x06=%1 --reboot # ${HOSTILE}\n`),
      "decoy.img": await makeFatImage(new Map([["startup.nsh", encode("echo DECOY\nreset -s\n")]])),
      "vars.fd": demoFlash(),
    });
    await make(folder, "--no-pause", name, "usb.img", "7");
    const boot = (answer) =>
      runQemu("qemu-system-x86_64", [
        ...["-machine", "q35", "-m", "256"],
        ...["-drive", "if=pflash,format=raw,readonly=on,file=/usr/share/OVMF/OVMF_CODE_4M.fd"],
        ...["-drive", `if=pflash,format=raw,file=${folder.at("vars.fd")}`],
        ...["-drive", `if=none,id=decoy,format=raw,file=${folder.at("decoy.img")}`],
        ...["-drive", `if=none,id=stick,format=raw,file=${folder.at("usb.img")}`],
        ...["-device", "virtio-blk-pci,drive=decoy,bootindex=0", "-device", "qemu-xhci"],
        ...["-device", "usb-storage,drive=stick,bootindex=1"],
      ], { emulate: true, answer });

    const first = await boot(typing([PROMPT, "reset -s\r"]));
    assert.match(first.console, /FS1:[^\n]*\n[^\n]*USB/);
    assert.doesNotMatch(first.console, /DECOY|any other key to continue:/);
    assert.match(first.console, /# %lasterror% %1 > stolen\.txt \| reset \^' \^\^\^# -\? 'a' . \\x1B\[2J\n/);
    assert.equal(saSetupIn(folder.bytes("vars.fd"))[6], 7);
    assert.ok(!(await readFatImage(folder.bytes("usb.img"))).has("stolen.txt"));

    const second = await boot(typing([PAUSE, "q"], [PROMPT, "reset -s\r"]));
    assert.match(second.console, /does not run again by itself[^]*Reset with/);
    assert.doesNotMatch(second.console, /^SaSetup:0x06=0x07/m);
  },
);

testNeeding(VM, "stick: a capture changes nothing, spares an earlier one, and opens in fwsh", async () => {
  using folder = scratch({ "usb/fwsh-capture/variables.dmp": "earlier" });
  await make(folder, "--capture", "usb", "--no-pause");
  const before = demoFlash(), store = openNvramImage("OVMF", before);
  store.write({ name: "BootOnly", guid: demoVariables()[0].guid, attributes: 3, data: Uint8Array.of(0x5A) });
  const { files, flash } = await bootFirmware({
    files: allFiles(folder.at("usb")),
    flash: before,
    identity: { board: "8A14, rev B", biosVersion: "F.23" },
    emulate: true,
  });
  assert.deepEqual(files.get("fwsh-capture/variables.dmp"), encode("earlier"));
  const after = openNvramImage("OVMF", flash).variables();
  assert.deepEqual(after.slice(0, store.variables().length), store.variables());
  assert.ok(!after.some(({ name }) => name.startsWith("fwsh")));

  for (const name of ["variables.dmp", "smbios.txt"]) {
    folder.write(`taken/${name}`, files.get(`fwsh-capture-2/${name}`));
  }
  const backend = ["--backend", "sim:taken"];
  assert.match(
    (await fwsh([...backend, "BootOnly:0"], { cwd: folder.path })).stdout,
    /^BootOnly:0x00=0x5A\n/,
  );
  await fwsh([...backend, "-c", "snapshot copy.json"], { cwd: folder.path });
  assert.deepEqual(JSON.parse(folder.text("copy.json")).identity, {
    board: "8A14, rev B",
    biosVersion: "F.23",
  });
});
