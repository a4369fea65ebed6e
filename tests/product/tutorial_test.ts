// The tutorial's ways to a stick. docs_test.ts leaves them out, since they name a BIOS download and a mounted drive.
import assert from "node:assert/strict";
import { decodeText } from "../../backends/common/text.ts";
import { exists, fwsh, LAPTOP_DUMP, scratch, testNeeding, VM } from "../support.ts";

const WRITES = /The script writes:\n {2}CpuSetup:0x43=0x00 +# CFG Lock: Disabled\n/;

/** Runs fwsh on a BIOS, insists that it succeeds, and gives its notes. */
async function onBios(folder, ...args) {
  const { code, stdout, stderr } = await fwsh(["--catalog", LAPTOP_DUMP, ...args], { cwd: folder.path });
  assert.equal(code, 0, stdout + stderr);
  return stderr;
}

const typed = (...lines) => lines.flatMap((line) => ["-c", line]);

// The UEFI Shell comes from the installed OVMF.
testNeeding(VM, "tutorial: the session goes on a stick, and a saved script is added to it", async () => {
  using folder = scratch({ "usb/photo.jpg": "mine" });
  const made = await onBios(folder, ...typed("$CfgLock=Disabled", "$FastBoot=Enabled", "undo", "stick usb"));
  assert.match(made, new RegExp(`${WRITES.source}Made .*usb, with the UEFI Shell from `));

  await onBios(folder, ...typed("$CfgLock=Disabled", 'stick usb -bios "B250M Pro/F.23"', "save unlock.nsh"));
  assert.match(decodeText(folder.bytes("usb/session.nsh")), /--begin.*B250M Pro.*F\.23/);

  const added = await onBios(folder, "stick", "unlock.nsh", "usb");
  assert.match(added, new RegExp(`${WRITES.source}Updated usb`));
  const files = ["session.nsh", "session-undo.nsh", "unlock.nsh", "unlock-undo.nsh", "EFI/BOOT/BOOTX64.EFI"];
  assert.deepEqual(files.filter((name) => !exists(folder.at(`usb/${name}`))), []);
  assert.equal(folder.text("usb/photo.jpg"), "mine");
});
