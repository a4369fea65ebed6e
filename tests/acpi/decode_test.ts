import assert from "node:assert/strict";
import { MAX_TABLE_BYTES } from "../../backends/acpi/limits.ts";
import { decodeAcpiTables } from "../../backends/acpi/mod.ts";
import { tableText } from "../../backends/acpi/view/tables.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { encode, run, scratch, testNeeding } from "../support.ts";
import {
  armMachine,
  ascii,
  decode,
  dumpText,
  join,
  localApic,
  madt,
  table,
  typed,
  u16,
  u32,
  u64,
  u8,
  zeros,
} from "./build.ts";

const arm = armMachine();
const pick = ({ fields }, ...names) => names.map((name) => fields[name]);
const sound = (bytes) => {
  const decoded = decode(bytes);
  assert.deepEqual(decoded.findings, []);
  return decoded;
};

Deno.test("acpi decode: an MSC node, with every locator", () => {
  const [node, pcc] = sound(arm.MPAM).structures;
  assert.deepEqual(
    pick(
      node,
      "Base Address",
      "MMIO Size",
      "Overflow Interrupt",
      "Error Interrupt",
      "Error Interrupt Affinity",
      "MAX_NRDY_USEC",
      "Instance ID of Linked Device",
    ),
    [0x10000000n, 0x2000, 40, 41, 7, 50, 3],
  );
  assert.deepEqual(node.structures.slice(0, 7).map(({ fields }) => fields.Locator), [
    { "Cache Reference": 20n, "Reserved": 0 },
    { "Proximity Domain": 1n, "Reserved": 0 },
    { "SMMU Interface": 7n, "Reserved": 0 },
    { "Reserved": 0n, "Level": 1, "Reference": 1 },
    { "ACPI Hardware ID": 0x31313030484D5241n, "ACPI Unique ID": 9 },
    { "Interconnect Descriptor Table Offset": 260n, "Reserved": 0 },
    { "Descriptor1": 0x1122334455667788n, "Descriptor2": 0x99 },
  ]);
  assert.deepEqual(node.structures[6].structures.map(({ fields }) => fields.Producer), [1, 2]);
  const interconnect = node.structures[7];
  assert.equal(interconnect.fields.Signature, "fe2bd645-033b-49e6-9479-2e0b8b21d1cd");
  assert.deepEqual(
    interconnect.structures.map((link) => pick(link, "Source ID", "Destination ID", "Link Type")),
    [[0, 1, 0], [8, 9, 1]],
  );
  assert.match(node.fields["Resource-specific Data"], /^00 00 00 00 45 D6 2B FE .* 01( 00){11}$/);
  assert.deepEqual([pcc.offset, pcc.index, pcc.fields["Interface Type"]], [36 + node.length, 1, 0x0A]);
});

Deno.test("acpi text: names, offsets, flags and the breakdown", () => {
  const text = tableText(decode(arm.MPAM)).replace(/ +/g, " ");
  for (
    const line of [
      "MSC Node [0] at 0x24",
      "Resource Node [6] at 0xFC",
      "Interface Type : 0x0A (PCC)",
      "Error Interrupt Flags : 0x00000018 (Mode: Level, Type: Wired, Affinity Type: Processor container, Affinity Valid)",
      "Hardware ID of Linked Device : 0x3031303049504341 (ACPI0010)",
      "Locator Type : 0x03 (Memory-side cache)",
      "Link Type : 0x01 (PROC)",
      "Table Breakdown:\n MSC Node : 2\n Resource Node : 7\n Interconnect Descriptor Table : 1\n Functional Dependency : 2",
    ]
  ) assert.ok(text.includes(line + "\n"), line);
});

Deno.test("acpi decode: a structure's own length leads past new fields and unknown types", () => {
  const { structures, findings } = decode(
    madt(typed(0, u8(1, 1), u32(1), u64(7)), typed(0x7F, zeros(10)), localApic(2, 9)),
  );
  assert.deepEqual(
    structures.map(({ type, name, index, offset, length }) => [type, name, index, offset, length]),
    [
      [0, "Processor Local APIC", 0, 44, 16],
      [0x7F, "Unknown", 0, 60, 12],
      [0, "Processor Local APIC", 1, 72, 8],
    ],
  );
  assert.equal(structures[2].fields["APIC ID"], 9);
  assert.deepEqual(findings.map(({ rule }) => rule), ["unknown-type"]);
});

Deno.test("acpi decode: older revisions end early", () => {
  const fadt = sound(table("FACP", 1, zeros(80)));
  assert.ok("Flags" in fadt.fields && !("X_DSDT" in fadt.fields));
  const rsdp = sound(join(ascii("RSD PTR "), u8(0xE0), zeros(7), u32(1)));
  assert.deepEqual([rsdp.signature, rsdp.length, rsdp.fields.RsdtAddress], ["RSDP", 20, 1]);
  assert.ok(!("Platform Timer Count" in sound(table("GTDT", 1, u64(0), u32(1), zeros(32))).fields));
});

testNeeding(["iasl"], "acpi decode: an RSDP that iasl compiled", async () => {
  using folder = scratch();
  await run(["iasl", "-T", "RSDP"], { cwd: folder.path });
  const source = folder.text("rsdp.asl").replace(/(RSDT Address : )\w+/, (_, name) => name + "000F1234")
    .replace(/(XSDT Address : )\w+/, (_, name) => name + "0000000123456780");
  folder.write("rsdp.asl", source);
  await run(["iasl", "rsdp.asl"], { cwd: folder.path });
  assert.deepEqual(
    pick(sound(folder.bytes("rsdp.aml")), "Revision", "Length", "RsdtAddress", "XsdtAddress"),
    [2, 36, 0xF1234, 0x123456780n],
  );
});

// Debian's iasl knows none of the following, so the bytes follow ACPICA's actbl headers.
Deno.test("acpi decode: RISC-V interrupt controllers", () => {
  const [hart, imsic, aplic, plic] = sound(madt(
    typed(0x18, u8(1, 0), u32(1), u64(5), u32(6, 7), u64(0x28000000), u32(0x1000)),
    typed(0x19, u8(1, 0), u32(0), u16(255, 63), u8(1, 2, 3, 24)),
    typed(0x1A, u8(1, 2), u32(0), ascii("RSCV0002"), u16(4, 96), u32(32), u64(0xD000000), u32(0x8000)),
    typed(0x1B, u8(1, 3), ascii("RSCV0001"), u16(95, 7), u32(0, 0x600000), u64(0xC000000), u32(64)),
  )).structures;
  assert.deepEqual(pick(hart, "Hart ID", "ACPI Processor UID", "IMSIC Base Address", "IMSIC Size"), [
    5n,
    6,
    0x28000000n,
    0x1000,
  ]);
  assert.deepEqual(pick(imsic, "Number of Guest Interrupt Identities", "Group Index Shift"), [63, 24]);
  assert.deepEqual(pick(aplic, "Number of IDCs", "Global System Interrupt Base", "APLIC Address"), [
    4,
    32,
    0xD000000n,
  ]);
  assert.deepEqual(pick(plic, "Max Priority", "PLIC Address", "Global System Interrupt Base"), [
    7,
    0xC000000n,
    64,
  ]);
});

Deno.test("acpi decode: AEST nodes of both revisions", () => {
  const aest = (revision, type, data, face) =>
    table(
      "AEST",
      revision,
      u8(type),
      u16(56 + data.length + face.length),
      u8(0),
      u32(44, 44 + data.length, 44 + data.length + face.length, 1),
      zeros(24),
      data,
      face,
      u8(1, 0, 0, 1),
      u32(77, 0),
    );
  const records = join(u32(1, 0), u64(0x4000), u32(2, 3));
  const [cache] =
    sound(aest(1, 0, join(u32(4, 0), u64(0), u32(0x58, 0)), join(records, u64(5, 6, 7)))).structures;
  assert.deepEqual([
    cache.fields["Node-specific Data"]["ACPI Processor ID"],
    cache.fields.Resource["Cache Reference"],
  ], [4, 0x58]);
  assert.deepEqual(pick(cache.structures[0], "Base Address", "Number of Error Records", "Addressing Mode"), [
    0x4000n,
    3,
    7n,
  ]);
  const wide = join(records.with(1, 1), u64(1, 2, 3, 4), zeros(64), u32(8, 9), u64(10, 11, 12));
  const [face, interrupt] = sound(aest(2, 1, u32(3), wide)).structures[0].structures;
  assert.deepEqual(
    pick(face, "Error Record Implemented", "Processor Affinity", "Interrupt Configuration Register Base"),
    [[1n, 2n, 3n, 4n], 9, 12n],
  );
  assert.equal(interrupt.fields["Interrupt GSIV"], 77);
});

Deno.test("acpi decode: APMT, RAS2 and SPCR revision 4", () => {
  const [pmu] =
    sound(table("APMT", 0, u16(56), u8(1, 2), u32(3), u64(4), u32(5), u64(6, 7), u32(8, 0, 1, 9, 10)))
      .structures;
  assert.deepEqual([
    pmu.type,
    pmu.name,
    ...pick(pmu, "Base Address 1", "Overflow Interrupt", "Implementation ID"),
  ], [2, "PCIe Root Complex PMU", 7n, 8, 10]);
  const { structures } = sound(
    table("RAS2", 1, u16(0, 2), u8(4, 0, 0, 0), u32(1), u8(5, 0, 0, 0x80), u32(2)),
  );
  assert.deepEqual(structures.map((each) => pick(each, "PCC Identifier", "Feature Type", "Instance")), [[
    4,
    0,
    1,
  ], [5, 0x80, 2]]);
  const spcr = sound(table("SPCR", 4, zeros(24), u8(1), zeros(19), u32(1500000), u16(2, 88), ascii(".\0")));
  assert.deepEqual(pick(spcr, "Precise Baud Rate", "NamespaceString"), [1500000, "."]);
});

Deno.test("acpi decode: any other table gets its header and checksum", () => {
  const other = table("OEM!", 32, u32(1));
  assert.deepEqual(pick(sound(other), "Signature", "Revision", "OEMID"), ["OEM!", 32, "OEMID "]);
  assert.deepEqual(decode(other.with(36, 2)).findings.map(({ rule }) => rule), ["checksum"]);
});

Deno.test("acpi text: an OEM ID cannot hold a line break or an escape", () => {
  const bytes = table("SSDT", 2);
  bytes.set(ascii("\x1b[2J\n\x9b"), 10);
  assert.match(tableText(decode(bytes)), /OEMID +: "\\x1B\[2J\\x0A\\x9B"\n/);
});

const tables = [...Object.values(arm), table("SSDT", 2, ascii("AB CD ".repeat(11000) + "EF 01 2"))];
const text = dumpText(tables);
const inputs = {
  "acpidump text": encode(text),
  "CRLF and a byte order mark": encode("\uFEFF" + text.replaceAll("\n", "\r\n")),
  "UTF-16, as PowerShell redirects": join(u16(0xFEFF), encodeUtf16(text)),
  "lower case and no indent": encode(text.toLowerCase().replace(/^ +/gm, "")),
  "warnings and blank lines": encode(
    "Firmware Warning (ACPI): Incorrect checksum\n" + text.replaceAll("\n", "\n\n").trimEnd(),
  ),
  "binary tables joined end to end": join(tables),
};
for (const [name, bytes] of Object.entries(inputs)) {
  Deno.test(`acpi input: ${name}`, () => {
    const decoded = decodeAcpiTables(bytes);
    assert.deepEqual(decoded.map((table) => table.bytes), tables);
    assert.deepEqual(decoded.flatMap(({ findings }) => findings), []);
  });
}

Deno.test("acpi input: a lost line of a dump cuts its table short, and no other", () => {
  const [fadt, ...others] = decodeAcpiTables(encode(text.replace(/ +0080: .*\n/, "")));
  assert.deepEqual(fadt.findings.map(({ message }) => message), [
    "Length is 276; wanted 128, the size of the input (it is cut short)",
  ]);
  assert.deepEqual(others.flatMap(({ findings }) => findings), []);
});

Deno.test("acpi input: other files are refused", () => {
  assert.throws(() => decodeAcpiTables(zeros(0), "a"), /Cannot decode a: it is empty/);
  for (
    const bytes of [
      encode("APIC tables of my laptop\n"),
      zeros(100),
      ascii("\x7fELF\x02\x01\x01" + "\0".repeat(60)),
    ]
  ) {
    assert.throws(() => decodeAcpiTables(bytes), /neither an ACPI table nor acpidump text/);
  }
  assert.throws(
    () => decodeAcpiTables(join(ascii("DSDT"), u32(2 ** 31), zeros(MAX_TABLE_BYTES))),
    /limit of 16 MiB/,
  );
  assert.throws(() => decodeAcpiTables(join(Array(5000).fill(table("SSDT", 2)))), /limit of 4096 tables/);
});
