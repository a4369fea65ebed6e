// `fwsh verify` on real firmware.
import assert from "node:assert/strict";
import { allFiles } from "../../lang/deploy/companions.ts";
import {
  CL34,
  DEBIAN_13_ARM_SHELL,
  fwsh,
  HP_DUMP,
  LAPTOP_DUMP,
  outsideTool,
  scratch,
  testNeeding,
  VM,
} from "../support.ts";

const LAPTOP = ["--catalog", LAPTOP_DUMP];

/** Verifies in a folder, and insists that it is left as it was and that no temporary file stays. */
async function verify(folder, ...args) {
  using temporary = scratch();
  const before = allFiles(folder.path);
  const env = { FWSH_EMULATE: "1", TMPDIR: temporary.path };
  const result = await fwsh(["verify", ...args], { cwd: folder.path, env });
  assert.deepEqual(allFiles(folder.path), before);
  assert.deepEqual([...allFiles(temporary.path).keys()], []);
  return result;
}

testNeeding(
  [...VM, "shared"],
  "verify: the CL34 tweak and its undo agree, on the named board only",
  async () => {
    using folder = scratch();
    const machine = ["--catalog", HP_DUMP, "--backend", "sim:m.json"];
    await fwsh([...machine, "SaSetup:0x06=0x10"], { cwd: folder.path });
    const { code, stdout, stderr } = await verify(folder, CL34, ...machine, "--bios", "8A14/F.23");
    assert.equal(code, 0, stdout + stderr);
    assert.match(
      stdout,
      /^8A14_Set_CL34\.nsh agrees: status 0x0, \d variables compared, 4 changed .*\n.*-undo\.nsh agrees: .* 4 put back/,
    );
    assert.match(stderr, /proves the fwsh\.efi target/);
  },
);

testNeeding(VM, "verify: a saved session that calls setup_var.efi and restarts needs no --tool", async () => {
  using folder = scratch({ "unlock.fwsh": "$CfgLock=Disabled SaSetup:0x0F(2)=%1\n@reboot\n" });
  await fwsh(["transpile", "unlock.fwsh", "-o", "unlock.nsh", ...LAPTOP, "--bios", "8A14/F.23"], {
    cwd: folder.path,
  });
  const { code, stdout, stderr } = await verify(folder, "unlock.nsh", "0x1250", ...LAPTOP);
  assert.equal(code, 0, stdout + stderr);
  assert.match(
    stdout,
    /^unlock\.nsh agrees: it reset the machine, .* 2 changed[^]*^unlock-undo\.nsh agrees: .* 2 put back/m,
  );
  assert.match(stderr, /stands in/);
});

testNeeding(
  VM,
  "verify: shows where the firmware disagrees, and an undo script that undoes nothing",
  async () => {
    using folder = scratch({
      // fwsh takes a hardware command for a success, but this machine has no such driver.
      "a.nsh": [
        "pause",
        "load missing.efi",
        "if %lasterror% == 0 then",
        "  fwsh.efi SaSetup:0x06=0x30",
        "  exit /b 0",
        "endif",
        "fwsh.efi SaSetup:0x06=0x20 Setup:0x0CA9=2",
        "setvar Stray -guid 11111111-2222-3333-4444-555555555555 -nv -bs =01",
        "exit /b 5",
      ].join("\n"),
      "a-undo.nsh": "fwsh.efi Setup:0x0CA9\n",
    });
    const { code, stdout } = await verify(folder, "a.nsh");
    assert.equal(code, 1);
    assert.match(stdout, /^FS0:\\> load missing\.efi\n.*not found/m, "the console is shown");
    const [, script, undo] = stdout.split(/^\S+ DIFFERS.*\n/m);
    assert.match(script, /status 0x0, but there: status 0x5/);
    assert.match(script, /SaSetup:0x06=0x20 .*was 48/);
    assert.match(script, /Stray-1{8}\S+ created/);
    assert.match(undo, /SaSetup:0x06=0x20 .*was Auto/);
  },
);

testNeeding(VM, "verify: a script that leaves the shell is still compared, in JSON too", async () => {
  using folder = scratch({
    "in/data/values.txt": "SaSetup:0x06=0x30",
    "in/a.nsh": "cd data\nfwsh.efi <a values.txt\nexit\n",
  });
  const { code, json } = await verify(folder, "--json", "in/a.nsh", "--fs0", "in");
  const { agrees, ending, changed } = json().find(({ record }) => record === "verification");
  assert.deepEqual([code, agrees, ending, changed], [0, true, "left-shell", ["SaSetup"]]);
});

testNeeding(VM, "verify: a script that never ends meets the time limit", async () => {
  using folder = scratch({ "a.nsh": "@echo -off\n:again\ngoto again\n" });
  const { code, stderr } = await verify(folder, "a.nsh", "--timeout", "0.2");
  assert.equal(code, 0x12);
  assert.match(stderr, /still running[^]*--timeout/);
});

testNeeding(
  [...VM, "qemu-system-aarch64", "/usr/share/AAVMF/AAVMF_CODE.fd", DEBIAN_13_ARM_SHELL],
  "verify: the session so far runs on AArch64 with such a shell, and the invented variables are named",
  async () => {
    const lines = ["$CfgLock=Disabled", `verify -shell "${DEBIAN_13_ARM_SHELL}" -bios 8A14/F.23`];
    const { code, stdout, stderr, json } = await fwsh([
      ...LAPTOP,
      "--json",
      ...lines.flatMap((line) => ["-c", line]),
    ]);
    assert.equal(code, 0, stdout + stderr);
    assert.match(stderr, /on AAVMF[^]*invented CpuSetup.* a machine may not have/);
    assert.deepEqual(
      json().filter(({ record }) => record === "verification").map((
        { step, agrees, changed, invented },
      ) => [step, agrees, changed, invented]),
      ["script", "undo"].map((step) => [step, true, ["CpuSetup"], ["CpuSetup"]]),
    );
  },
);

for (const shell of ["udk2014", "no-countdown"].map((name) => outsideTool(`shells/${name}.efi`))) {
  testNeeding([...VM, shell], `verify: a script and its undo agree with ${shell.name}`, async () => {
    using folder = scratch({ "a.fwsh": "$CfgLock=Disabled" });
    const { code, stdout, stderr } = await verify(folder, "a.fwsh", ...LAPTOP, "--shell", shell.path);
    assert.equal(code, 0, stdout + stderr);
    assert.match(stdout, /1 changed[^]*1 put back/);
  });
}

testNeeding(
  VM,
  "verify: a real BIOS's script is not verified on the demo machine, and its undo is not tried",
  async () => {
    using folder = scratch({ "a.fwsh": "$CfgLock=Disabled\n" });
    await fwsh(["transpile", "a.fwsh", "-o", "a.nsh", ...LAPTOP], { cwd: folder.path });
    const { code, json } = await verify(folder, "--json", "a.nsh");
    const [{ agrees, stoppedEarly, text }, undo] = json().filter(({ record }) => record === "verification");
    assert.deepEqual([code, agrees, stoppedEarly, undo], [1, false, true, undefined]);
    assert.match(
      text,
      /^a\.nsh is NOT VERIFIED: it was made for a real BIOS[^]*demo machine[^]*--catalog/,
    );
  },
);

testNeeding(VM, "verify: any other script that fails alike in both runs agrees, with a warning", async () => {
  using folder = scratch({
    "a.nsh": "if not exist key then\nexit /b 5\nendif\nfwsh.efi SaSetup:0x06=0x30\n",
  });
  const { code, stdout, stderr } = await verify(folder, "a.nsh");
  assert.equal(code, 0, stdout + stderr);
  assert.match(stdout, /agrees: status 0x5, .* 0 changed/);
  assert.match(stderr, /fails and changes nothing/);
});
