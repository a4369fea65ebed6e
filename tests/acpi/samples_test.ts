// Real tables, and iasl's own templates, against what iasl reads in them.
import assert from "node:assert/strict";
import { demoMachine } from "../../backends/acpi/demo.ts";
import { hostFiles, loadMachines } from "../../backends/acpi/load.ts";
import { validateAcpiTables } from "../../backends/acpi/mod.ts";
import { run, scratch, SHARED, testNeeding } from "../support.ts";
import { decode } from "./build.ts";
import { compare, disassemble } from "./iasl.ts";

const samples = () => loadMachines([`${SHARED}samples/acpi`], hostFiles).machines;
const sample = (path) => decode(Deno.readFileSync(`${SHARED}samples/acpi/${path}`));

/** The fields that rules and users lean on most. Offsets alone would not show two of their names swapped. */
const IASL_NAMES = {
  "APIC ID": /^(Local )?Apic ID$/,
  "X2APIC ID": /x2Apic ID|^Apic ID/,
  "ACPI Processor UID": /Processor U?ID/,
  "MPIDR": /MPIDR/,
  "Parent": /Parent/,
  "Next Level of Cache": /Next Level/,
  "Proximity Domain": /Proximity Domain/,
  "Proximity Domain for the Memory": /Memory Proximity/,
  "Output Reference": /Output Reference/,
  "Start Bus Number": /Start Bus|PCI Bus/,
  "X_DSDT": /DSDT/,
  "Address": /Address/,
};

/** Returns how many values agree. */
async function holdAgainstIasl(table) {
  let rows = await disassemble(table.bytes);
  // iasl reads on past a table's count of structures.
  const counted = table.fields["Platform Timer Count"] ?? table.fields["Error Source Count"];
  const last = table.structures.at(-1);
  if (counted !== undefined) {
    rows = rows.filter(({ offset }) => offset < (last ? last.offset + last.length : 96));
  }
  const { alike, wrong, lacking } = compare(table, rows);
  // Padding is no field, and opaque bytes are text here.
  const missed = [...wrong, ...lacking].filter(({ name }) =>
    !/Padding|OEM Data|Method Parameters/.test(name)
  );
  assert.deepEqual(missed, [], table.source);
  for (const { name, ours } of alike) {
    assert.match(name, IASL_NAMES[ours.name] ?? /./, `${table.source}: ${ours.name}`);
  }

  const starts = new Set(table.structures.map(({ offset }) => offset));
  for (const { offset } of rows.filter(({ name }) => /^(Subtable Type|Structure Type|Type)$/.test(name))) {
    assert.ok(starts.has(offset), `${table.source}: a structure at ${offset}`);
  }
  return alike.length;
}

testNeeding(["shared", "iasl"], "acpi samples: every value that iasl prints is ours", async () => {
  const tables = samples().flatMap(({ tables }) => tables).filter(({ signature }) => signature !== "MPAM");
  assert.equal(tables.length, 57);
  let values = 0;
  for (const table of tables) values += await holdAgainstIasl(table);
  assert.ok(values > 8000, `${values} values`);
});

testNeeding(
  ["iasl"],
  "acpi: iasl's templates of the tables and structures that the samples lack",
  async () => {
    using folder = scratch();
    for (
      const name of "APIC BGRT DMAR EINJ ERST FACS GTDT HEST IORT PCCT RSDT SRAT TPM2 WSMT XSDT".split(
        " ",
      )
    ) {
      const file = name.toLowerCase();
      await run(["iasl", "-T", name], { cwd: folder.path });
      await run(["iasl", `${file}.asl`], { cwd: folder.path });
      assert.ok(await holdAgainstIasl({ ...decode(folder.bytes(`${file}.aml`)), source: name }) >= 9, name);
    }
  },
);

testNeeding(["iasl"], "acpi: the demo machine is valid, and iasl reads it alike", async () => {
  const { tables } = demoMachine();
  assert.deepEqual(validateAcpiTables(tables), { findings: [], notRun: [] });
  // iasl takes no binary RSDP, and prints a DSDT as source.
  for (const table of tables.filter(({ signature }) => signature !== "DSDT" && signature !== "RSDP")) {
    assert.ok(await holdAgainstIasl(table) >= 9, table.signature);
  }
});

testNeeding(["shared"], "acpi samples: the facts of their README", () => {
  const counts = (path, ...types) =>
    types.map((type) => sample(path).structures.filter((each) => each.type === type).length);
  assert.deepEqual(counts("qemu-x86-q35/APIC.xapic", 0, 9), [255, 33]);
  assert.deepEqual(counts("qemu-arm-virt/SRAT.acpihmatvirt", 3, 1), [4, 3]);
  assert.deepEqual(counts("dell-latitude-7455/pptt.dat", 0, 1, 2), [16, 3, 1]);
  assert.deepEqual(counts("dell-poweredge-r820/apic.dat", 0, 1), [96, 5]);
  assert.equal(sample("lenovo-thinkpad-x13s/iort.dat").structures.length, 23);
  assert.equal(sample("qemu-x86-q35/MCFG").structures[0].fields["Base Address"], 0xB0000000n);
  assert.deepEqual(sample("qemu-x86-q35/SLIT.memhp").fields.Entry, [[10, 21], [21, 10]]);
  assert.equal(sample("qemu-arm-virt/SPCR").fields["Base Address"].Address, 0x9000000n);
});

testNeeding(["shared"], "acpi samples: only the malformed MPAM has errors", () => {
  const found = samples().flatMap(({ tables }) => validateAcpiTables(tables).findings)
    .map(({ source, severity, rule }) =>
      `${source.slice(`${SHARED}samples/acpi/`.length)} ${severity} ${rule}`
    );
  // QEMU's test tables have their pointers zeroed, and Qualcomm's are of ACPI 5.0 and leave cache properties out.
  assert.deepEqual(
    [...new Set(found)].filter((line) => !/ warning (fadt-(pointer|arm)|pptt-arm-cache)/.test(line)),
    [
      // Qualcomm's firmware gives an access size of 32, where the specification wants the code 3.
      "dell-latitude-7455/dbg2.dat warning reserved-value",
      "dell-latitude-7455/spcr.dat warning reserved-value",
      "fwts-mpam/mpam.dat error table-length",
      "fwts-mpam/mpam.dat error checksum",
      "fwts-mpam/mpam.dat error structure-length",
      "lenovo-thinkpad-x13s/dbg2.dat warning reserved-value",
      "lenovo-thinkpad-x13s/spcr.dat warning reserved-value",
      // This machine has a GICv2 and no ITS.
      "qemu-arm-virt/IORT warning iort-its-unused",
    ],
  );
});
