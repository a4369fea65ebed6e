// --backend windows. wine_test.ts runs this on Deno's Windows build, with stand_in.c in FWSH_WINDOWS_STAND_IN.
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { demoMachine } from "../../backends/acpi/demo.ts";
import { encode, fwsh, isolated, LAPTOP_DUMP, scratch } from "../support.ts";
import { holdToContract } from "../variables/contract.ts";
import { CPU_SETUP, SA_SETUP } from "../variables/laptop.ts";
import { open, variable } from "../variables/machines.ts";
import { standInMachine } from "./stand_in.ts";

// Without the stand-in, these tests would write to the firmware of the machine that runs them.
assert.ok(Deno.env.get("FWSH_WINDOWS_STAND_IN"), "run this through wine_test.ts");
// The library keeps its machine's file open, so scratch folders go where wine_test.ts removes them afterwards.
Deno.env.set("TMP", dirname(Deno.env.get("FWSH_WINDOWS_STAND_IN")));

/** RawSMBIOSData with types 0, 1 and 2. The board's name is its structure's second string. */
const SMBIOS = {
  provider: "RSMB",
  data: [
    ...[0, 3, 0, 0, 0, 0, 0, 0],
    ...[0, 6, 0, 0, 1, 2, ...encode("Maker\0F.23 \0\0")],
    ...[1, 24, 1, 0, 0, 0, 0, 0, ...new Array(16).fill(0x11), 0, 0],
    ...[2, 6, 2, 0, 1, 2, ...encode("Maker\0Board 9\0\0")],
  ],
};

function machineIn(folder, contents, options) {
  const machine = standInMachine(folder, contents, options);
  const env = { ...isolated(folder.path), ...machine.env };
  return { ...machine, fwsh: (...args) => fwsh(["--backend", "host", ...args], { env }) };
}

Deno.test("windows: the store keeps the contract", async () => {
  const folder = scratch();
  const many = Array.from({ length: 200 }, (_, index) => variable(`Größe${index}`, [index]));
  const large = variable("Large", Array.from({ length: 8000 }, (_, index) => index % 251));
  const { env } = standInMachine(folder, [SMBIOS, large, variable("BootOnly", [1], 3), ...many]);
  Deno.env.set("FWSH_STAND_IN_MACHINE", env.FWSH_STAND_IN_MACHINE);
  const store = await open(folder, "windows");
  assert.deepEqual(store.list().map((id) => store.read(id)), [large, ...many]);
  assert.deepEqual(store.identity, { board: "Board 9", biosVersion: "F.23" });
  assert.equal(store.read({ ...large, name: "Large\0x" }), undefined);
  assert.throws(() => store.write({ ...large, data: new Uint8Array() }), /would delete it/);
  await holdToContract(store, () => open(folder, "host"));
});

Deno.test("windows: a dry run, a write with its warning and backup, and a restore", async () => {
  using folder = scratch();
  const { fwsh, writes, dataAt } = machineIn(folder, [CPU_SETUP, SMBIOS]);
  const change = ["--catalog", LAPTOP_DUMP, "$CfgLock=Enabled", "$TurboMode=Enabled"];
  assert.match((await fwsh(...change)).stderr, /dry run/);
  assert.equal(writes(), 0);

  const { code, stderr } = await fwsh("--write", ...change);
  assert.deepEqual([code, writes(), dataAt(0)[0x43], dataAt(0)[0x16]], [0, 1, 1, 1], stderr);
  assert.equal(stderr.match(/never been run on real Windows/g).length, 1);
  const [, backup] = /The backup is (.*?);/.exec(stderr);
  assert.equal(backup, `${folder.path}\\state\\fwsh\\backups\\windows\\0001.dmp`);

  assert.equal((await fwsh("--write", "restore")).code, 0);
  assert.deepEqual(dataAt(0), [...CPU_SETUP.data]);
});

const REFUSALS = [
  ["a write-protected variable", 0xC00000A2, 0x08, /locked by the firmware/],
  ["a security violation", 0xC0000022, 0x1A, /locked by the firmware/],
  ["a full store", 0xC000009A, 0x09, /store is full/],
  ["an unknown status", 0xC0000001, 0x07, /status 0xC0000001/],
  ["a write that is dropped", 1, 0x1B, /read-back differs/],
];

for (const [name, refusal, status, message] of REFUSALS) {
  Deno.test(`windows: ${name} fails the commit, and the earlier write is put back`, async () => {
    using folder = scratch();
    const { fwsh, dataAt } = machineIn(folder, [CPU_SETUP, { ...SA_SETUP, refusal }]);
    const { code, stderr } = await fwsh("--write", "CpuSetup:0x43=1", "SaSetup:6=1");
    assert.deepEqual([code, dataAt(0)[0x43], dataAt(1)[6]], [status, 0, 0], stderr);
    assert.match(stderr, message);
    assert.match(stderr, /CpuSetup: put back/);
  });
}

const UNREACHABLE = [
  ["an ordinary account", [CPU_SETUP], { isElevated: false }, 0x0F, /Run as administrator/],
  ["a legacy boot", [CPU_SETUP], { isUefi: false }, 0x03, /not booted by UEFI/],
  ["a volatile variable", [{ ...CPU_SETUP, attributes: 6 }], {}, 0x08, /only non-volatile/],
  ["a boot-only variable", [{ ...CPU_SETUP, attributes: 3 }], {}, 0x0E, /boot-only/],
];

for (const [name, contents, options, status, message] of UNREACHABLE) {
  Deno.test(`windows: ${name} is refused before any write`, async () => {
    using folder = scratch();
    const { fwsh, writes } = machineIn(folder, contents, options);
    const { code, stderr } = await fwsh("--catalog", LAPTOP_DUMP, "--write", "$CfgLock=Enabled");
    assert.deepEqual([code, writes()], [status, 0], stderr);
    assert.match(stderr, message);
  });
}

Deno.test("windows: acpiview shows the machine's tables to any account, and says which it cannot get", async () => {
  using folder = scratch();
  const tables = demoMachine().tables.filter(({ signature }) => ["FACP", "APIC", "DSDT"].includes(signature))
    .map(({ signature, bytes }) => ({ provider: "ACPI", signature, data: bytes }));
  const { fwsh } = machineIn(folder, [...tables, tables.find(({ signature }) => signature === "APIC")], {
    isElevated: false,
  });
  const { code, json, stderr } = await fwsh("acpiview", "-l", "--json");
  const shown = json().filter(({ kind }) => kind === "table").map((
    { signature, length },
  ) => [signature, length]);
  assert.equal(tables.length, 3);
  assert.deepEqual([code, shown.sort()], [
    0,
    tables.map(({ signature, data }) => [signature, data.length]).sort(),
  ]);
  assert.match(stderr, /Left out: 1 table \(APIC\)/);
});

Deno.test("windows: Wine's own libraries give SMBIOS, and no variables", async () => {
  const env = { FWSH_WINDOWS_STAND_IN: "" };
  const { code, stderr } = await fwsh(["--backend", "windows", "vars"], { env });
  assert.deepEqual([code, /not booted by UEFI/.test(stderr)], [3, true], stderr);
  assert.match((await fwsh(["--catalog", "live", "vars"], { env })).stderr, /Download .* support site/);
});
