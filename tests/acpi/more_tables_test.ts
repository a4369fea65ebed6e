// The tables of laptops, servers and virtual machines beyond the core set.
import assert from "node:assert/strict";
import { tableText } from "../../backends/acpi/view/tables.ts";
import { fwsh, run, scratch, testNeeding } from "../support.ts";
import { ascii, decode, join, patched, table, typed, u16, u32, u64, u8, zeros } from "./build.ts";
import { compare, CURRENT_IASL, disassemble } from "./iasl.ts";

// SDEV is missing because iasl prints the offsets of its subtables from their own start.
const TEMPLATES =
  "AGDI ASF! BERT BOOT CEDT DBGP ECDT FPDT IVRS LPIT MSCT NFIT PHAT RIMT SBST SPMI TCPA UEFI VIOT WAET WDAT WDDT WDRT WPBT";

testNeeding([CURRENT_IASL.at(-1)], "acpi: a current iasl reads its templates as we do", async () => {
  using folder = scratch();
  for (const name of TEMPLATES.split(" ")) {
    const file = name.toLowerCase();
    await run([...CURRENT_IASL, "-T", name], { cwd: folder.path });
    await run([...CURRENT_IASL, `${file}.asl`], { cwd: folder.path });
    const bytes = folder.bytes(`${file}.aml`), decoded = decode(bytes);
    const { alike, recut, wrong } = compare(decoded, await disassemble(bytes, CURRENT_IASL));
    assert.deepEqual(wrong, [], name);
    assert.ok(decoded.layout.length + decoded.structures.length > 9 && alike.length + recut.length > 9, name);
  }
});

/** Decodes a table that must have no finding. */
function sound(bytes) {
  const decoded = decode(bytes);
  assert.deepEqual(decoded.findings, []);
  return decoded;
}

Deno.test("acpi decode: an NHLT endpoint with a vendor's microphone array, two formats and a device", () => {
  const microphone = join(u8(2, 4), u16(0, 0xFFDF, 0), zeros(14));
  const format = (rate, blob) =>
    join(u16(0xFFFE, 2), u32(rate, 4 * rate), u16(4, 16, 22, 16), u32(3), zeros(16), u32(blob), zeros(blob));
  const rest = join(
    u8(2, 0),
    u16(0x8086, 0xAE20, 1),
    u32(1),
    u8(0, 1, 0),
    u32(26),
    u8(0, 1, 0xF, 1),
    microphone,
    u8(2),
    format(48000, 12),
    format(16000, 0),
    u8(1),
    ascii("INT34C2".padEnd(16, "\0")),
    u8(0, 1),
  );
  const [endpoint] = sound(table("NHLT", 0, u8(1), u32(4 + rest.length), rest, u32(0))).structures;
  const [device, first, second, information] = endpoint.structures;
  assert.equal(device.structures[0].fields["Horizontal Offset"], -33);
  assert.deepEqual([first, second].map(({ fields }) => fields["Samples Per Second"]), [48000, 16000]);
  assert.equal(information.fields["Device ID"], "INT34C2");
});

Deno.test("acpi decode: AMD's CRAT, CDIT and VFCT, in the order of the kernel's structures", () => {
  const cache = typed(
    2,
    u16(0),
    u32(0xB, 4),
    zeros(32),
    u32(32),
    u8(1, 1),
    u16(64),
    u8(8, 0),
    u16(1),
    zeros(8),
  );
  const { fields } = sound(table("CRAT", 1, u32(1), u16(1), zeros(6), cache)).structures[0];
  assert.deepEqual([fields["Cache Size"], fields["Cache Line Size"], fields.Associativity], [32, 64, 8]);
  assert.deepEqual(sound(table("CDIT", 1, u32(2), u8(10, 16, 16, 10))).fields.Entry, [[10, 16], [16, 10]]);
  const image = (bus) => join(u32(bus, 0, 0), u16(0x1002, 0x15D8, 0, 0), u32(0, 8), zeros(8));
  const images =
    sound(table("VFCT", 1, zeros(16), u32(76, 0), zeros(16), image(3), image(4), zeros(40))).structures;
  assert.deepEqual(images.map(({ fields }) => fields["PCI Bus"]), [3, 4]);
});

Deno.test("acpi decode: an RHCT's nodes", () => {
  const isa = join(u16(0, 16, 1, 7), ascii("rv64gc\0\0")), hart = join(u16(0xFFFF, 16, 1, 1), u32(5, 56));
  const { structures } = sound(table("RHCT", 1, u32(0), u64(10_000_000), u32(2, 56), isa, hart));
  assert.deepEqual([structures[0].fields["ISA String"], structures[1].fields.Offsets], ["rv64gc", [56]]);
});

Deno.test("acpi decode: a SLIC of another shape is no fault", () => {
  assert.deepEqual(sound(table("SLIC", 1, zeros(338))).structures, []);
  const licence = table(
    "SLIC",
    1,
    u32(0, 156),
    zeros(148),
    u32(1, 182, 0x20000),
    ascii("ACME  BOARD   WINDOWS "),
    zeros(148),
  );
  assert.equal(sound(licence).structures[1].fields["Windows Flag"], "WINDOWS ");
});

Deno.test("acpiview: an MSDM's key is shown only when asked for", async () => {
  const KEY = "ABCDE-FGHIJ-KLMNO-PQRST-UVWXY";
  const msdm = table("MSDM", 3, u32(1, 0, 1, 0, KEY.length), ascii(KEY));
  assert.doesNotMatch(tableText(sound(msdm)), /ABCDE|UVWXY/);
  using folder = scratch({ "a.dat": msdm, "b.dat": patched(msdm, 56, ascii("ZZZZZ")) });
  const show = async (...words) => (await fwsh(["acpiview", ...words], { cwd: folder.path })).stdout;
  assert.doesNotMatch(await show("--json", "a.dat") + await show("--diff", "a.dat", "b.dat"), /FGHIJ|ZZZZZ/);
  assert.ok((await show("--show-key", "a.dat")).includes(KEY));
});
