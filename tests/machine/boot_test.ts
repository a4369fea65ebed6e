import assert from "node:assert/strict";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { check, scriptOf, transpile } from "../../mod.ts";
import { fwsh, isolated, run, scratch, testNeeding, TOOLS, VM } from "../support.ts";
import { contentsOf, open, OVMF_VARS, textOf, writeFolder } from "../variables/machines.ts";
import { batch } from "../variables/sessions.ts";
import { DUAL_BOOT, entry, GLOBAL, global, numbers, PARTITION } from "./machines.ts";

const HD = `HD(1,GPT,${PARTITION.toUpperCase()},0x800,0x32000)`;
const machine = (folder, variables = DUAL_BOOT) => open(folder, writeFolder(folder, "vars", variables));
const changed = (...variables) => textOf([...DUAL_BOOT, ...variables]);

Deno.test("boot: it lists the order first, then the other entries", async () => {
  const { events } = await batch(new MemoryStore([...DUAL_BOOT, global("Boot0002", [1])]), "boot");
  assert.deepEqual(
    events.filter(({ kind }) => kind === "boot-entry").map((
      e,
    ) => [e.number, e.label, e.active, e.position, e.path]),
    [
      [1, "debian", true, 0, `${HD}/\\EFI\\debian\\shimx64.efi`],
      [0, "Windows Boot Manager", true, 1, `${HD}/\\EFI\\Microsoft\\Boot\\bootmgfw.efi`],
      [2, null, false, null, null],
      [26, "Spare", false, null, `${HD}/\\spare.efi`],
    ],
  );
});

const without = (name, contents) =>
  Object.fromEntries(Object.entries(contents).filter(([key]) => !key.startsWith(name)));
const ADDED = entry(2, "My Linux", "\\EFI\\my\\linux.efi");
const CHANGES = [
  ['boot order "windows boot manager"', changed(numbers("BootOrder", 0, 1))],
  ["boot order Spare 0", changed(numbers("BootOrder", 0x1A, 0, 1))],
  ["boot order 1a", changed(numbers("BootOrder", 0x1A, 1, 0))],
  ["boot order 26", changed(numbers("BootOrder", 0x1A, 1, 0))],
  ["boot order -only Boot0000", changed(numbers("BootOrder", 0))],
  ["boot next 0x0", changed(numbers("BootNext", 0))],
  ["boot on Spare", changed(entry(0x1A, "Spare", "\\spare.efi"))],
  ["boot off debian", changed(entry(1, "debian", "\\EFI\\debian\\shimx64.efi", { flags: 0 }))],
  [
    "boot next debian\nboot rm debian",
    without("Boot0001", changed(numbers("BootOrder", 0))),
    "boot rm debian",
  ],
  ['boot add "My Linux" /EFI/my/linux.efi', changed(ADDED, numbers("BootOrder", 2, 1, 0))],
  ['boot add "My Linux" EFI\\my\\linux.efi -like 0 -last', changed(ADDED, numbers("BootOrder", 1, 0, 2))],
  [`boot add "My Linux" ${HD}/File(\\EFI\\my\\linux.efi)`, changed(ADDED, numbers("BootOrder", 2, 1, 0))],
  ["boot add debian \\grub.efi -replace", changed(entry(1, "debian", "\\grub.efi"))],
  ["boot timeout 300", changed(numbers("Timeout", 300))],
  ["$Timeout=300", changed(numbers("Timeout", 300))],
  ["$BootNext=1", changed(numbers("BootNext", 1))],
  ["boot setup", changed(numbers("OsIndications", 1, 0, 0, 0))],
];

for (const [line, wanted, again = line] of CHANGES) {
  Deno.test(`boot: ${line.replace("\n", "; ")} needs no --force, is idempotent, and can be taken back`, async () => {
    using folder = scratch();
    const store = await machine(folder);
    assert.equal((await batch(store, line, { check: true })).exitCode, 1);
    assert.equal((await batch(store, `${again}\nundo`)).changed, false);
    const first = await batch(store, line);
    assert.deepEqual([first.exitCode, contentsOf(store)], [0, wanted], first.notes);
    assert.equal((await batch(store, again, { check: true })).exitCode, 0);
    assert.doesNotMatch((await batch(store, "history")).lines.join("\n"), /setvar|:0x/);
    assert.equal((await batch(store, "restore")).exitCode, 0);
    assert.deepEqual(contentsOf(store), changed());
  });
}

Deno.test("boot: what could mean two things, or nothing, is refused", async () => {
  const elsewhere = entry(0x0A, "debian", "\\b.efi", { partition: GLOBAL });
  const variables = [
    ...DUAL_BOOT,
    elsewhere,
    entry(0x10, "1A", "\\c.efi"),
    global("OsIndicationsSupported", [2], 6),
  ];
  for (
    const [line, message] of [
      ["boot rm debian", /could mean 2 boot entries[^]*Boot0001[^]*Boot000A/],
      ["boot next 10", /could mean 2/],
      ["boot off 1A", /could mean 2/],
      ["boot order spar", /No boot entry is called spar\nDid you mean Spare/],
      ["boot next 77", /No boot entry/],
      ["boot add Spare \\other.efi -like 0", /exists, with another path/],
      ["boot add New \\new.efi", /on 2 partitions[^]*-like Boot0001|-like 0001/],
      ["boot add New /boot/efi/EFI/new.efi", /path of Linux[^]*\\EFI\\new.efi/],
      ["boot add New \\new.efi -disk nothing.img", /nothing.img/],
      ["boot setup", /does not enter its menu/],
    ]
  ) {
    const { exitCode, notes, changed } = await batch(new MemoryStore(variables), line);
    assert.match(notes, message, line);
    assert.ok(exitCode && !changed, line);
  }
});

Deno.test("boot: check reports the lines that no machine takes", async () => {
  const lines = [
    "boot odrer A",
    "boot timeout 65536",
    "boot next",
    "boot add A",
    "boot add A b -x",
    "secureboot off",
  ];
  const { findings } = await check(
    scriptOf([...lines, "boot order A", "$Timeout=1", "$PlatformLang=de"].join("\n")),
  );
  assert.deepEqual(findings.filter((f) => f.severity === "error").map(({ span }) => span.line), [
    1,
    2,
    3,
    4,
    5,
    6,
  ]);
});

Deno.test("boot: an order that is left unbootable or dangling warns, however it was written", async () => {
  const [MISSING, NONE] = [/names Boot0077, which does not exist/, /No entry that can boot/];
  for (
    const [line, ...warnings] of [
      ["BootOrder:0(2)=0x77", MISSING],
      ["setvar BootOrder =7700", MISSING, NONE],
      ["setup_var.efi BootOrder:0(4)=0x1A0077", MISSING, NONE],
      ["dmpstore -d Boot000?", /Boot0001, which/, /Boot0000, which/, NONE],
      ["boot off 0 1", NONE],
      ["Boot0000:0=0 Boot0001:1=1", NONE],
      ["bcfg boot rm 0\nbcfg boot rm 0", NONE],
      ["$BootNext=0x77", /next boot is to take Boot0077/],
      ["BootOrder:0(2)=0x77\nBootOrder:0(2)=0x1A"],
      ["bcfg boot rm 0"],
    ]
  ) {
    const { events } = await batch(new MemoryStore(DUAL_BOOT), line);
    const said = events.filter(({ severity }) => severity === "warning").map(({ message }) => message);
    assert.equal(said.length, warnings.length, `${line}: ${said}`);
    warnings.forEach((warning, index) => assert.match(said[index], warning));
  }
});

Deno.test("boot: diff speaks of entries, in lines that make the same change", async () => {
  const first = new MemoryStore(DUAL_BOOT), second = new MemoryStore(DUAL_BOOT);
  const { lines } = await batch(first, "BootOrder:0(4)=0x1A0000 Boot001A:0=1 Timeout:0=9 > nul\ndiff");
  assert.deepEqual(lines, [
    "boot order -only 0000 001A  # Windows Boot Manager, Spare (was debian, Windows Boot Manager)",
    "boot on 001A  # Spare (was off)",
    "boot timeout 9  # was 3",
  ]);
  await batch(second, lines.join("\n"));
  assert.deepEqual(contentsOf(second), contentsOf(first));
});

Deno.test("boot: restore never mixes two orders", async () => {
  using folder = scratch();
  const store = await machine(folder, [...DUAL_BOOT, numbers("BootOrder", 1, 0, 0x1A)]);
  for (const line of ["boot order 0", "boot order Spare", "restore 1"]) await batch(store, line);
  assert.deepEqual(contentsOf(store), changed(numbers("BootOrder", 1, 0, 0x1A)));
});

Deno.test("boot: the timeout transpiles, and what rests on the machine is refused with its line", async () => {
  const script = (line) => transpile(scriptOf(`boot\n${line}`), { name: "x.nsh" });
  assert.deepEqual((await script("boot timeout 5")).changes, ["Timeout is replaced whole"]);
  for (
    const line of ["boot order A", "boot next 1", "boot add A \\a.efi", "boot setup", "secureboot check"]
  ) {
    await assert.rejects(script(line), (error) => error.status === 3 && error.span.line === 2);
  }
});

Deno.test("bcfg: on a real backend an entry is added, or the batch fails", async () => {
  using folder = scratch({ "EFI/my/linux.efi": "MZ" });
  const store = await machine(folder);
  assert.notEqual((await batch(store, "bcfg boot add 0 fs0:\\missing.efi Missing", { folder })).exitCode, 0);
  assert.equal((await batch(store, "bcfg boot add 1 fs0:\\efi\\my\\linux.efi Mine", { folder })).exitCode, 0);
  assert.match((await batch(store, "boot")).lines[1], /^0002 +on +Mine +\\EFI\\my\\linux.efi$/);
});

testNeeding(["efibootmgr"], "boot: efibootmgr reads what fwsh wrote, and fwsh what it wrote", async () => {
  using folder = scratch();
  const store = await machine(folder);
  const efibootmgr = async (...args) =>
    (await run(["efibootmgr", ...args], { env: { EFIVARFS_PATH: folder.at("vars/") } })).stdout;
  await batch(
    store,
    "boot add Mine \\a.efi -args -v quiet\nboot off 0\nboot next 1\nboot timeout 7\nboot rm Spare",
  );
  const said = await efibootmgr("-v");
  assert.match(
    said,
    /^BootNext: 0001\n.*Timeout: 7 seconds\nBootOrder: 0002,0001,0000\nBoot0000 {2}Windows/s,
  );
  assert.ok(said.includes(`Boot0002* Mine\tHD(1,GPT,${PARTITION},0x800,0x32000)/File(\\a.efi)`), said);
  assert.doesNotMatch(said, /Spare/);
  await efibootmgr("-o", "0,2");
  const { events } = await batch(store, "boot");
  assert.deepEqual(events.filter(({ label }) => label).map((e) => [e.number, e.position, e.arguments]), [
    [0, 0, ""],
    [2, 1, "-v quiet"],
    [1, null, ""],
  ]);
});

testNeeding(["sfdisk"], "boot: -disk takes the partition from a GPT or an MBR", async () => {
  using folder = scratch({ "gpt.img": new Uint8Array(4 << 20), "mbr.img": new Uint8Array(4 << 20) });
  const tables = {
    "gpt.img": `label: gpt\nstart=2048,size=1024\nstart=4096,size=2048,type=U,uuid=${PARTITION}\n`,
    "mbr.img": "label: dos\nlabel-id: 0x12345678\nstart=63,size=100\nstart=2048,size=256,type=ef\n",
  };
  for (const [name, stdin] of Object.entries(tables)) await run(["sfdisk", folder.at(name)], { stdin });
  const said = async (flags) => {
    const { events, notes } = await batch(new MemoryStore(), `boot add A \\a.efi ${flags}\nboot`, { folder });
    return events.find(({ path }) => path)?.path ?? notes;
  };
  assert.equal(await said("-disk gpt.img"), `HD(2,GPT,${PARTITION.toUpperCase()},0x1000,0x800)/\\a.efi`);
  assert.equal(await said("-disk mbr.img"), "HD(2,MBR,0x12345678,0x800,0x100)/\\a.efi");
  assert.equal(await said("-disk mbr.img -part 1"), "HD(1,MBR,0x12345678,0x3F,0x64)/\\a.efi");
  assert.match(await said("-disk gpt.img -part 3"), /has no partition 3\nGive -part with one of 1, 2/);
  folder.write("gpt.img", folder.bytes("gpt.img").fill(7, 1100, 1104));
  assert.match(await said("-disk gpt.img"), /partition table is damaged/);
});

testNeeding(VM, "boot: OVMF boots the entry that fwsh added, with its arguments", async () => {
  // The firmware's own shell is the loader, and its argument the script that it is to run.
  const SHELL = "Fv(7CB8BDC9-F8EB-4F34-AAEA-3EE4AF6516A1)/FvFile(7C04A583-9E3E-4F1C-AD65-E05268D0B4D1)";
  using folder = scratch({
    "vars.fd": Deno.readFileSync(OVMF_VARS),
    "disk/ours.nsh": "bcfg boot dump\r\nreset -s\r\n",
    "disk/startup.nsh": "reset -s\r\n",
  });
  const store = await open(folder, `ovmf:${folder.at("vars.fd")}`);
  assert.equal((await batch(store, `boot add Ours ${SHELL} -- -delay 0 fs0:\\ours.nsh`)).exitCode, 0);
  const { stdout } = await run([`${TOOLS}ovmf-run`, folder.at("disk"), folder.at("vars.fd")]);
  assert.match(stdout, /starting Boot0000 "Ours"[^]*Desc +- Ours/);
});

Deno.test("boot: a recording holds the line, never this machine's entry numbers", async () => {
  using folder = scratch();
  writeFolder(folder, "vars", DUAL_BOOT);
  Deno.writeTextFileSync(folder.at("menu.fwsh"), 'boot order "Windows Boot Manager"\n');
  const record = (...args) =>
    fwsh(["--backend", "efivarfs:vars", "--record", ...args, "-c", "run menu.fwsh"], {
      cwd: folder.path,
      env: isolated(folder.path),
    });
  await record("x.fwsh", "--target", "names");
  assert.match(Deno.readTextFileSync(folder.at("x.fwsh")), /^boot order "Windows Boot Manager"$/m);
  assert.match((await record("x.nsh")).stderr, /cannot do boot order/);
  await batch(new MemoryStore(DUAL_BOOT), "boot off Debian\nboot timeout 9\nsave net.fwsh -net", { folder });
  assert.match(folder.text("net.fwsh"), /^boot off Debian$/m);
  assert.doesNotMatch(folder.text("net.fwsh"), /Boot0001/);
});

Deno.test("a standard variable that the machine lacks is not taken for a mistyped name", async () => {
  const { code, stderr } = await fwsh(["$SetupMode"]);
  assert.equal(code, 14);
  assert.match(stderr, /UEFI defines this variable, but this machine does not have it\.\n$/);
});
