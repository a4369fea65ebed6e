// The subcommand and the command, as a user runs them.
import assert from "node:assert/strict";
import { hostFiles, loadMachines } from "../../backends/acpi/load.ts";
import { diffTables } from "../../backends/acpi/view/diff.ts";
import { decodeShellText, encodeUtf16 } from "../../backends/common/text.ts";
import { exists, fwsh, ROOT, scratch } from "../support.ts";
import {
  appended,
  armMachine,
  ascii,
  AT,
  decode,
  dumpText,
  gicc,
  localApic,
  madt,
  patched,
  table,
  u32,
  u8,
} from "./build.ts";

const arm = armMachine();
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${folder}/${name}`, bytes]));
const broken = { ...arm, APIC: appended(arm.APIC, gicc(7, 7)) };
const machines = () =>
  scratch({ ...inFolder("good", arm), ...inFolder("bad", broken), "dump.txt": dumpText(Object.values(arm)) });

Deno.test("acpiview: with no path it shows the demo machine, and says so", async () => {
  const { code, stdout, stderr } = await fwsh(["acpiview"]);
  assert.equal(code, 0);
  assert.match(stderr, /demo machine/);
  assert.match(stdout, /^ {2}Processor Local APIC \[3\] at 0x44$/m);
  assert.match(stdout, /\nTable Statistics: 0 Error\(s\), 0 Warning\(s\)\n$/);
});

Deno.test("acpiview: errors fail the run, and --json has the fixed fields", async () => {
  using folder = machines();
  const result = await fwsh(["acpiview", "--json", "-s", "madt", "bad"], { cwd: folder.path });
  assert.equal(result.code, 1);
  const [table, finding] = result.json();
  assert.deepEqual([table.kind, table.signature, table.length, table.fields.Revision], [
    "table",
    "APIC",
    328,
    5,
  ]);
  const { type, name, offset, length, fields, meanings } = table.structures[1];
  assert.deepEqual([type, name, offset, length, fields.MPIDR, meanings.Flags], [
    0x0B,
    "GICC",
    124,
    80,
    0x100,
    "Enabled",
  ]);
  assert.deepEqual([
    finding.kind,
    finding.severity,
    finding.rule,
    finding.table,
    finding.offset,
    finding.found,
  ], ["finding", "error", "pptt-madt", "APIC", 256, "0x00000007"]);
});

Deno.test("acpiview: a number past 2^53 is a hex string, and a rule that did not run is said", async () => {
  const records = (await fwsh(["acpiview", "--json", "-"], { stdin: dumpText([arm.MPAM]) })).json();
  assert.deepEqual(records[0].structures[0].structures[6].fields.Locator, {
    Descriptor1: "0x1122334455667788",
    Descriptor2: 0x99,
  });
  assert.deepEqual([records[1].record, records[1].rule, records[1].reason], [
    "not-run",
    "mpam-pptt",
    "there is no PPTT table",
  ]);
});

// The words, the exit code, and what the two streams hold together.
const runs = [
  ["good", 0, /0 Error\(s\), 0 Warning/],
  ["-s PPTT bad", 1, /^ERROR: bad\/APIC: APIC\+0x100 GICC \[2\]: .* \[pptt-madt; ACPI 6.5, 5.2.30.1\]$/m],
  ["-s MCFG bad", 0, /^-+ MCFG Table(?![^]* Table -)/],
  ["-q bad", 0, /^(?![^]*(ERROR|Statistics))/],
  ["-l dump.txt", 0, /^Installed Table\(s\):\n +1\. FACP +276 bytes {2}dump.txt\n +2\. APIC/],
  ["-l -r 2 good", 1, /GTDT table is missing[^]* 5 Error/],
  ["--arch AArch64 good", 0, /0 Error/],
  ["--arch riscv good/APIC", 1, /4 Error/],
  ["--diff good dump.txt", 0, /^No differences/],
  ["--diff good bad", 1, /^~ APIC > Length: 248 -> 328\n.*Checksum.*\n\+ APIC > GICC \[2\] at 0xF8\n/],
  ["--diff good", 2, /takes 2 paths, not 1/],
  ["-s HPET good", 14, /not found: HPET\n.*APIC, FACP/],
  ["-d good", 2, /Missing option '-s'/],
  ["-l -s APIC good", 2, /-l does not go with -s/],
  ["-r sbr good", 2, /^error: Unknown validator: sbr\n.*Did you mean sbbr or bbr\?/],
  ["--arch mips good", 2, /Unknown architecture/],
  ["--topology good/MCFG", 14, /no PPTT, APIC or SRAT/],
  ["absent", 14, /Cannot read absent: no such file/],
  ["--backend ovmf:vars.fd", 14, /holds no ACPI tables/],
];
for (const [words, code, pattern] of runs) {
  Deno.test(`acpiview ${words}`, async () => {
    using folder = machines();
    const result = await fwsh(["acpiview", ...words.split(" ")], { cwd: folder.path });
    assert.match(result.stdout + result.stderr, pattern);
    assert.equal(result.code, code);
  });
}

Deno.test("acpiview -h: colours headings and findings", async () => {
  using folder = machines();
  const { stdout } = await fwsh(["acpiview", "-h", "-s", "APIC", "bad"], {
    cwd: folder.path,
    env: { NO_COLOR: "" },
  });
  assert.ok(stdout.startsWith("\x1b[1;36m---") && stdout.includes("\x1b[1;31mERROR"));
});

Deno.test("acpiview -d: writes EDK2's file names, but nothing under --check", async () => {
  const ssdts = [table("SSDT", 2, u8(1)), table("SSDT", 2, u8(2))];
  using folder = scratch({ "dump.txt": dumpText([...ssdts, table("../A", 1)]) });
  await fwsh(["acpiview", "--check", "-s", "ssdt", "-d", "dump.txt"], { cwd: folder.path });
  assert.ok(!exists(folder.at("SSDT0000.bin")));
  await fwsh(["acpiview", "-s", "ssdt", "-d", "dump.txt"], { cwd: folder.path });
  assert.deepEqual([folder.bytes("SSDT0000.bin"), folder.bytes("SSDT0001.bin")], ssdts);
  await fwsh(["acpiview", "-s", "../A", "-d", "dump.txt"], { cwd: folder.path });
  assert.ok(exists(folder.at("___A0000.bin")));
});

Deno.test("acpiview --topology: a shared cache is drawn once, at its owner", async () => {
  using folder = machines();
  assert.equal(
    (await fwsh(["acpiview", "--topology", "good"], { cwd: folder.path })).stdout,
    `good: 2 processors
├─ Package 0
│  ├─ L2 cache: 1 MiB, 8-way, 64 B lines, ID 20
│  ├─ Core 0: UID 0, MPIDR 0x00, NUMA node 0
│  │  └─ L1d cache: 32 KiB, 8-way, 64 B lines, ID 10
│  └─ Core 1: UID 1, MPIDR 0x100, NUMA node 1
│     └─ L1d cache: 32 KiB, 8-way, 64 B lines, ID 10
├─ NUMA node 0
│  ├─ Processors: UID 0
│  ├─ Memory: 0x40000000-0x7FFFFFFF, 1 GiB
│  └─ Distances: 10 21
└─ NUMA node 1
   ├─ Processors: UID 1
   ├─ Memory: 0x80000000-0xFFFFFFFF, 2 GiB
   └─ Distances: 21 10
`,
  );
});

Deno.test("acpiview in a script: redirection, %lasterror%, and paths within the volumes", async () => {
  using folder = scratch({
    ...inFolder("fs/good", arm),
    ...inFolder("fs/bad", broken),
    "outside.dat": arm.APIC,
  });
  const lines = [
    "acpiview GOOD > good.txt",
    "acpiview -s APIC fs0:\\bad\\* >a bad.txt",
    "acpiview ..\\outside.dat",
    "acpiview -s",
    "acpiview -s DSDT -d",
  ];
  const stdin = lines.map((line) => `${line}\necho %lasterror%\n`).join("");
  const { stdout } = await fwsh(["--fs0", folder.at("fs")], { stdin });
  assert.deepEqual(stdout.trimEnd().split("\n"), [
    "0x0",
    "0x1",
    "acpiview: File not found - '..\\outside.dat'",
    "0xE",
    "acpiview: Missing argument for flag - '-s'",
    "0x2",
    "Dumping ACPI table to : DSDT0000.bin ... DONE.",
    "0x0",
  ]);
  assert.match(
    decodeShellText(folder.bytes("fs/good.txt")),
    /MSC Node \[1\][^]*0 Error\(s\), 0 Warning\(s\)\r\n$/,
  );
  assert.match(folder.text("fs/bad.txt"), /ERROR: .*pptt-madt/);
  assert.equal(decode(folder.bytes("fs/DSDT0000.bin")).signature, "DSDT");
});

function grouping(folder, ...paths) {
  const { machines, skipped } = loadMachines(paths.map(folder.at), hostFiles);
  return [machines.map(({ tables }) => tables.map(({ signature }) => signature).join(" ")), skipped.length];
}

Deno.test("acpi folders: each subfolder and dump is a machine, and other files are skipped", () => {
  using folder = scratch({
    "all/one": arm.APIC,
    "all/two.bin": arm.PPTT,
    "all/APIC.dsl": "/* APIC */",
    "all/logo.png": ascii("\x89PNG\r\n\x1a\n\0\0"),
    "all/empty": "",
    "all/old.txt": dumpText([arm.APIC, arm.SRAT]),
    "all/sub/APIC": broken.APIC,
    "none/notes.txt": "nothing",
  });
  Deno.symlinkSync("..", folder.at("all/sub/loop"));
  Deno.symlinkSync("nowhere", folder.at("all/dangling"));
  assert.deepEqual(grouping(folder, "all"), [["APIC PPTT", "APIC SRAT", "APIC"], 3]);
  assert.throws(() => grouping(folder, "none"), /Cannot find an ACPI table in/);
});

Deno.test("acpi folders: paths are one machine unless they hold the same tables", () => {
  using folder = machines();
  assert.deepEqual(grouping(folder, "good/APIC", "bad/PPTT"), [["APIC PPTT"], 0]);
  assert.deepEqual(grouping(folder, "good/APIC", "good/PPTT", "bad/APIC", "bad/PPTT"), [[
    "APIC PPTT",
    "APIC PPTT",
  ], 0]);
  assert.equal(grouping(folder, "good", "bad", "dump.txt")[0].length, 3);
});

Deno.test("acpi folders: Linux's layout is one machine", () => {
  using folder = scratch({
    "tables/APIC": arm.APIC,
    "tables/dynamic/SSDT3": table("SSDT", 2),
    "tables/data/BERT": u32(1, 2),
  });
  assert.deepEqual(grouping(folder, "tables"), [["APIC SSDT"], 0]);
  assert.ok(loadMachines([folder.at("tables")], hostFiles).machines[0].hidesRootTables);
});

const differences = (old, now) =>
  diffTables(old.map(decode), now.map(decode)).filter(({ field }) =>
    field !== "Checksum" && field !== "Length"
  ).map(({ text }) => text);
const ssdt = (name, byte) => patched(table("SSDT", 2, u8(byte)), 16, ascii(name));

const diffs = [
  ["a nested field", [arm.MPAM], [patched(arm.MPAM, AT.resource(1) + 8, u8(2))], [
    "~ MPAM > MSC Node [0] > Resource Node [1] > Locator.Proximity Domain: 0x0000000000000001 -> 0x0000000000000002",
  ]],
  ["flags by name", [madt(localApic(1, 1))], [madt(localApic(1, 1, 2))], [
    "~ APIC > Processor Local APIC [0] > Flags: 0x00000001 (Enabled) -> 0x00000002 (Online Capable)",
  ]],
  ["a row of a matrix", [arm.SLIT], [patched(arm.SLIT, 46, u8(30))], ["~ SLIT > Entry [1]: 21 10 -> 30 10"]],
  ["a structure put first", [madt(localApic(1, 1), localApic(2, 2))], [
    madt(localApic(0, 0), localApic(1, 1), localApic(2, 2)),
  ], ["+ APIC > Processor Local APIC [0] at 0x2C"]],
  ["tables that come and go", [arm.SLIT, arm.MCFG], [arm.MCFG, arm.FACP], [
    "- SLIT (48 bytes)",
    "+ FACP (276 bytes)",
  ]],
  // The sums are zlib's, of one byte 2 and one byte 3.
  ["AML, in SSDTs paired by name", [ssdt("CpuSsdt ", 1), ssdt("SaSsdt  ", 2)], [
    ssdt("SaSsdt  ", 3),
    ssdt("CpuSsdt ", 1),
  ], ['~ SSDT "SaSsdt  " > Undecoded bytes: 1 byte, CRC-32 0x3C0C8EA1 -> 1 byte, CRC-32 0x4B0BBE37']],
];
for (const [name, old, now, wanted] of diffs) {
  Deno.test(`acpiview --diff: ${name}`, () => assert.deepEqual(differences(old, now), wanted));
}

Deno.test("acpiview --summary: a line for each table, and then the findings", async () => {
  using folder = machines();
  const { code, stdout } = await fwsh(["acpiview", "--summary", "bad"], { cwd: folder.path });
  const lines = stdout.trimEnd().split("\n");
  assert.equal(code, 1);
  assert.equal(lines.length, Object.keys(arm).length + 2);
  assert.match(
    lines[0],
    /^APIC +rev 5 +328 bytes +OEMID TABLEID +Multiple APIC Description Table, 5 structures$/,
  );
  assert.match(lines.at(-2), /^ERROR: .*\[pptt-madt;/);
});

Deno.test("acpiview --accept: a build fails only on findings that the file lacks", async () => {
  using folder = machines();
  const view = (...words) => fwsh(["acpiview", ...words, "bad"], { cwd: folder.path });
  const frozen = `${ROOT}tests/fixtures/acpi/accepted-1.txt`;
  assert.equal((await view("--baseline")).stdout, Deno.readTextFileSync(frozen));
  const known = await view("--summary", "--accept", frozen);
  assert.deepEqual([known.code, known.stdout.split("\n").at(-2)], [
    0,
    "Table Statistics: 0 Error(s), 0 Warning(s), 1 Accepted",
  ]);

  folder.write("bad/APIC", appended(broken.APIC, gicc(8, 8)));
  const worse = await view("--summary", "--accept", frozen);
  assert.deepEqual([worse.code, worse.stdout.match(/GICC \[\d\]/g)], [1, ["GICC [3]"]]);

  folder.write("wide.txt", encodeUtf16("\uFEFF\r\n  PPTT-MADT apic\r\nchecksum\r\n"));
  const wide = await view("--summary", "--accept", "wide.txt");
  assert.deepEqual([wide.code, wide.stderr], [0, "These lines of wide.txt match no finding: 3.\n"]);

  folder.write("typo.txt", "pptt-mdat\n");
  const typo = await view("--accept", "typo.txt");
  assert.deepEqual([typo.code, typo.stdout], [2, ""]);
  assert.match(typo.stderr, /typo.txt:1: this line names no rule\n +Did you mean pptt-madt\?/);
});
