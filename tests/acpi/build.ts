// Builds tables byte by byte, in the order of EDK2's structures and without fwsh's layouts.
import { concatBytes, unsignedBytes } from "../../backends/common/bytes.ts";
import { decodeAcpiTables, validateAcpiTables } from "../../backends/acpi/mod.ts";

const integers = (size) => (...values) =>
  concatBytes(values.map((value) => unsignedBytes(BigInt(value), size)));
export const [u8, u16, u32, u64] = [1, 2, 4, 8].map(integers);
export const zeros = (length) => new Uint8Array(length);
export const ascii = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const join = (...parts) => concatBytes(parts.flat(Infinity));

/** Sets the checksum, and unless told otherwise the length. */
export function seal(bytes, length = bytes.length) {
  bytes.set(u32(length), 4);
  bytes[9] -= bytes.subarray(0, length).reduce((sum, byte) => sum + byte, 0);
  return bytes;
}

export const table = (signature, revision, ...parts) =>
  seal(
    join(
      ascii(signature),
      u32(0),
      u8(revision, 0),
      ascii("OEMID TABLEID "),
      u32(1),
      ascii("TEST"),
      u32(1),
      parts,
    ),
  );

/** A copy with some bytes replaced, and its checksum right. */
export function patched(bytes, offset, replacement) {
  const copy = bytes.slice();
  copy.set(replacement, offset);
  return seal(copy);
}

export const appended = (bytes, ...parts) => seal(join(bytes, parts));

/** A structure that starts with a type byte and a length byte. */
export const typed = (type, ...parts) => join(u8(type, 2 + join(parts).length), parts);

export const localApic = (uid, id, flags = 1) => typed(0, u8(uid, id), u32(flags));
export const ioApic = (id = 0, address = 0xFEC00000, base = 0) => typed(1, u8(id, 0), u32(address, base));
export const x2Apic = (uid, id, flags = 1) => typed(9, u16(0), u32(id, flags, uid));
export const gicc = (uid, mpidr, flags = 1) =>
  typed(0x0B, u16(0), u32(0, uid, flags), zeros(52), u64(mpidr), zeros(4));
export const gicd = () => typed(0x0C, u16(0), u32(0), u64(0x8000000), u32(0), u8(3), zeros(3));
export const gicIts = (id) => typed(0x0F, u16(0), u32(id), u64(0x8080000), u32(0));
export const madt = (...parts) => table("APIC", 5, u32(0, 0), parts);

export const processorNode = (flags, parent, id, ...resources) =>
  typed(0, u16(0), u32(flags, parent, id, resources.length, ...resources));
export const cacheNode = (next, id, size = 0x8000, attributes = 0x0A) =>
  typed(1, u16(0), u32(0xFF, next, size, 64), u8(8, attributes), u16(64), u32(id));

export const giccAffinity = (domain, uid) => typed(3, u32(domain, uid, 1, 0));
export const memoryAffinity = (domain, base, length) =>
  typed(1, u32(domain), u16(0), u64(base, length), u32(0, 1), u64(0));
export const srat = (...parts) => table("SRAT", 3, u32(1), u64(0), parts);

export const allocation = (base, segment, first, last) =>
  join(u64(base), u16(segment), u8(first, last), u32(0));
export const mcfg = (...parts) => table("MCFG", 1, u64(0), parts);

export function iortNode(type, id, fields, ...outputs) {
  const mappings = outputs.map((output) => u32(0, 0xFFFF, 0, output, 0));
  const length = 16 + fields.length;
  return join(
    u8(type),
    u16(length + 20 * outputs.length),
    u8(1),
    u32(id, outputs.length, outputs.length ? length : 0),
    fields,
    mappings,
  );
}

export const resource = (id, type, locator, ...producers) =>
  join(
    u32(id),
    u8(0, 0, 0, type),
    locator,
    u32(producers.length),
    producers.map((producer) => u32(producer, 0)),
  );

export const INTERCONNECT_UUID = Uint8Array.fromHex("45d62bfe3b03e64994792e0b8b21d1cd");
export const interconnectTable = (...links) =>
  join(
    INTERCONNECT_UUID,
    u32(links.length),
    links.map(([source, destination, type]) => u32(source, destination, type)),
  );

export function msc({ id = 1, type = 0, base = 0x10000000, size = 0x2000, resources = [], data = [] }) {
  const rest = join(resources, data);
  return join(
    u16(72 + rest.length),
    u8(type, 0),
    u32(id),
    u64(base),
    u32(size),
    u32(40, 0x01, 0, 0),
    u32(41, 0x18, 0, 7),
    u32(50),
    ascii("ACPI0010"),
    u32(3, resources.length),
    rest,
  );
}

export const mpam = (...nodes) => table("MPAM", 2, nodes);

export const subspace = (memoryLength = 0x1000, doorbellSpace = 0) =>
  typed(0, zeros(14), u64(memoryLength), u8(doorbellSpace), zeros(37));

/** Where things lie in `armMachine`'s tables. */
export const AT = {
  l2: 36,
  l1: 64,
  package: 92,
  core0: 116,
  core1: 140,
  its: 48,
  smmu: 72,
  root: 160,
  msc: 36,
  resource: (index) => 108 + 24 * index,
};

/** A sound two-core, two-node Arm server with a resource for every MPAM locator. */
export function armMachine() {
  return {
    FACP: table("FACP", 6, u32(0, 0x7F000000), zeros(68), u32(1 << 20), zeros(160)),
    APIC: madt(gicc(0, 0), gicc(1, 0x100), gicd(), gicIts(5)),
    PPTT: table(
      "PPTT",
      3,
      cacheNode(0, 20, 0x100000),
      cacheNode(AT.l2, 10, 0x8000, 0x02),
      processorNode(1, 0, 0, AT.l2),
      processorNode(0x0A, AT.package, 0, AT.l1),
      processorNode(0x0A, AT.package, 1, AT.l1),
    ),
    SRAT: srat(
      giccAffinity(0, 0),
      giccAffinity(1, 1),
      memoryAffinity(0, 0x40000000, 0x40000000),
      memoryAffinity(1, 0x80000000, 0x80000000),
    ),
    SLIT: table("SLIT", 1, u64(2), u8(10, 21, 21, 10)),
    HMAT: table(
      "HMAT",
      2,
      u32(0),
      u16(0, 0),
      u32(40),
      u16(1, 0),
      u32(0, 1),
      zeros(20),
      u16(1, 0),
      u32(48),
      u8(0, 0, 0, 0),
      u32(1, 2, 0),
      u64(1000),
      u32(0, 0, 1),
      u16(5, 9),
      u16(2, 0),
      u32(32, 1, 0),
      u64(0x100000),
      u32(0x00401111),
      u16(0, 0),
    ),
    IORT: table(
      "IORT",
      5,
      u32(3, AT.its, 0),
      iortNode(0, 0, u32(1, 5)),
      iortNode(4, 7, join(u64(0x9050000), zeros(44)), AT.its),
      iortNode(2, 8, join(u32(1), u8(0, 0, 0, 3), u32(0, 0), u8(48), zeros(7)), AT.smmu),
    ),
    MCFG: mcfg(allocation(0xE0000000, 0, 0, 0x7F), allocation(0xE0000000, 0, 0x80, 0xFF)),
    PCCT: table("PCCT", 2, u32(0), u64(0), subspace(), subspace()),
    MPAM: mpam(
      msc({
        resources: [
          resource(1, 0, join(u64(20), u32(0))),
          resource(2, 1, join(u64(1), u32(0))),
          resource(3, 2, join(u64(7), u32(0))),
          resource(4, 3, join(zeros(7), u8(1), u32(1))),
          resource(5, 4, join(ascii("ARMH0011"), u32(9))),
          resource(6, 5, join(u64(72 + 7 * 24 + 16 + 4), u32(0))),
          resource(7, 0xFF, join(u64(0x1122334455667788n), u32(0x99)), 1, 2),
        ],
        data: [zeros(4), interconnectTable([0, 1, 0], [8, 9, 1]), zeros(8)],
      }),
      msc({ id: 2, type: 0x0A, base: 1, size: 0 }),
    ),
  };
}

export const decode = (bytes) => decodeAcpiTables(bytes)[0];

/** Validates tables given by file name. */
export const validate = (files, options) =>
  validateAcpiTables(
    Object.entries(files).flatMap(([name, bytes]) => decodeAcpiTables(bytes, name)),
    options,
  );

/** As acpidump prints them. */
export function dumpText(tables) {
  const pair = (byte) => byte.toString(16).toUpperCase().padStart(2, "0");
  return tables.map((bytes) => {
    const lines = [`${String.fromCharCode(...bytes.subarray(0, 4))} @ 0x000000007FF00000`];
    for (let offset = 0; offset < bytes.length; offset += 16) {
      const row = [...bytes.subarray(offset, offset + 16)];
      const characters = row.map((byte) => byte >= 0x20 && byte < 0x7F ? String.fromCharCode(byte) : ".")
        .join("");
      lines.push(
        `    ${offset.toString(16).toUpperCase().padStart(4, "0")}: ${
          row.map(pair).join(" ").padEnd(47)
        }  ${characters}`,
      );
    }
    return lines.join("\n") + "\n\n";
  }).join("");
}
