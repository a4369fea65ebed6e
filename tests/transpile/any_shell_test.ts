// The scripts for the outside tools and for the shell alone, on several builds of the UEFI Shell.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { bootFirmware } from "../../backends/boot/boot_vm.ts";
import { DEBIAN_13_SHELL, fwsh, isolated, outsideTool, ROOT, scratch, testNeeding, VM } from "../support.ts";
import { Machine } from "./firmware.ts";
import { contentsOf, transpiled, VARIABLES } from "./machine.ts";

const START = contentsOf(VARIABLES);
const IDENTITY = { board: "8A14", biosVersion: "F.11 #2 (100%)" };
const target = "setup_var";

const cpu = ({ variables }) => variables.Cpu.slice(12, 18);

/** Boots the shell inside OVMF, or the one at `path`. */
function boot(machine, path, options = {}) {
  if (path) machine.files.set("EFI/BOOT/BOOTX64.EFI", Deno.readFileSync(path));
  else machine.files.delete("EFI/BOOT/BOOTX64.EFI");
  return machine.boot({ identity: IDENTITY, ...options });
}

/** Puts a script at hand under another name, to replace `s\x.nsh` later. */
async function replaceLater(machine, test) {
  for (const { name, content } of (await transpiled(test)).files) machine.files.set(`next/${name}`, content);
  machine.run("cp -q next\\*.nsh s > NUL");
}

/** One shell makes the first backup, and the other a second one, for an edited script; and undoes both. */
async function guardsHold(first, second) {
  const machine = new Machine(), options = { bios: `${IDENTITY.board}/${IDENTITY.biosVersion}` };
  await machine.install("s", { source: "Cpu:6=1 Cpu:7=1", target, options });
  await machine.install("other", { source: "Cpu:8=9", target, options: { bios: "F.11" } });
  machine.load();
  const ran = machine.step("s\\x.nsh"), refused = machine.step("other\\x.nsh");
  let { flash } = await boot(machine, first);
  assert.deepEqual([ran.status, cpu(ran)], [0, "0101a8"], ran.output);
  assert.deepEqual([refused.status, cpu(refused)], [0x19, "0101a8"], refused.output);

  await replaceLater(machine, { source: "Cpu:7=2 Cpu:8=2", target });
  const edited = machine.step("s\\x.nsh"), undone = machine.step("s\\x-undo.nsh");
  machine.step("s\\x.nsh");
  ({ flash } = await boot(machine, second, { flash }));
  assert.deepEqual([edited.status, cpu(edited)], [0, "010202"], edited.output);
  assert.deepEqual([undone.status, undone.variables], [0, START], undone.output);

  const late = machine.step("s\\x-undo.nsh");
  await boot(machine, first, { flash, identity: { ...IDENTITY, biosVersion: "F.12" } });
  assert.deepEqual([late.status, cpu(late)], [0xE, "a60202"], late.output);
}

testNeeding(
  [...VM, DEBIAN_13_SHELL],
  "Debian 13's shell makes the checks and sees a BIOS update, and Debian 12's finds its backup",
  () => guardsHold(DEBIAN_13_SHELL, undefined),
);

const SHELL_2019 = outsideTool("shells/2019.03.efi");
testNeeding(
  [...VM, SHELL_2019],
  "the shell of 2019.03 makes the checks",
  () => guardsHold(SHELL_2019.path, SHELL_2019.path),
);

testNeeding(VM, "without a BIOS version undo refuses, and a full volume stops a script", async () => {
  const machine = new Machine();
  await machine.install("s", { source: "Cpu:6=1", target });
  machine.load();
  const ran = machine.step("s\\x.nsh"), undone = machine.step("s\\x-undo.nsh");
  machine.load();
  machine.run(
    ...[25, 24, 23, 22, 21, 20, 19, 18, 17].map((bits) => `setsize ${2 ** bits} fill${bits} > NUL`),
  );
  const full = machine.step("s\\x.nsh");
  await boot(machine, undefined, { identity: { biosVersion: " " } });
  assert.match(ran.output, /BIOS version cannot be read, so x-undo\.nsh will refuse/);
  assert.deepEqual([undone.status, cpu(undone)], [3, "01a7a8"], undone.output);
  assert.match(undone.output, /Cannot read the BIOS version/);
  assert.notEqual(full.status, 0);
  assert.deepEqual(full.variables, START);
  assert.match(full.output, /read-only or full\? Nothing was changed/);
});

const STOPS = [
  ["udk2014", /too old/],
  ["udk2015", /too old/],
  ["udk2017", /too old/],
  ["udk2018", /too old/],
  ["2019.03-min", /minimal one/],
  ["efi-1.10", /EFI Shell 1\.10/],
];
for (const [name, cause] of STOPS) {
  const shell = outsideTool(`shells/${name}.efi`);
  testNeeding([...VM, shell], `the shell ${name} stops a script and its undo with the cause`, async () => {
    const machine = new Machine();
    await machine.install("", { source: "Cpu:6=1", target });
    const lines = [
      "fs0:",
      "x.nsh",
      "echo ended %lasterror%",
      "x-undo.nsh",
      "echo ended %lasterror%",
      "reset -s",
      "",
    ];
    const startup = new TextEncoder().encode(["@echo -off", ...lines].join("\r\n"));
    machine.files.set("startup.nsh", startup).set("EFI/BOOT/BOOTX64.EFI", Deno.readFileSync(shell.path));
    const { console } = await bootFirmware({
      files: machine.files,
      emulate: true,
      seconds: 200,
      answer: (line) => /^fs0:\\> $/.test(line) ? "reset -s\r" : undefined,
    });
    assert.match(console, cause);
    // There a script cannot return a status, so it ends its callers.
    if (name === "efi-1.10") assert.doesNotMatch(console, /^ended/m);
    else assert.equal(console.match(/^ended 0x3$/gm)?.length, 2, console);
  });
}

Deno.test("undo goes back before every version: other places, another tool, no write, or the first release's", async () => {
  using folder = scratch();
  cpSync(`${ROOT}tests/fixtures/recording-v1`, folder.path, { recursive: true });
  const run = async (...args) => {
    const result = await fwsh(["--backend", "sim:machine.json", "--fs0", ".", ...args], {
      cwd: folder.path,
      env: isolated(folder.path),
    });
    assert.equal(result.code, 0, result.stdout + result.stderr);
    return result;
  };
  const use = async (name, source, target) => {
    folder.write("source.fwsh", source);
    await run("transpile", "source.fwsh", "--catalog", "demo", "--target", target, "-o", `${name}.nsh`);
    await run("run", `${name}.nsh`);
  };
  const values = async () =>
    (await run("--json", "$CfgLock $MemoryRatio $tCL $tREFI Setup:2 Setup:4")).json().slice(0, 6).map((
      { value },
    ) => value);
  await use("tweak", "$MemoryRatio=40 $tCL=36", "uvt");
  await use("tweak", "$tCL=34 $tREFI=65535", "setup_var-0.2");
  await use("tweak", "$tREFI=7 Setup:4=0", "fwsh.efi");
  await use("tweak", "$tREFI=65535", "setup_var");
  await use("tweak", "echo nothing", "setup_var");
  await use("\u7535", "Setup:2=1", "setup_var");
  await use("\u5185", "Setup:3=1", "setup_var");
  assert.deepEqual(await values(), [0, 40, 34, 65535, 1, 0]);
  await run("run", "tweak-undo.nsh");
  await run("run", "\u5185-undo.nsh");
  assert.deepEqual(await values(), [1, 0, 0, 0, 1, 1]);
});
