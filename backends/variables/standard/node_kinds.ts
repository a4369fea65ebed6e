// Each kind of device path node and its short text, as EDK2 prints it (UEFI 2.10, 10.6; DevicePathToText.c).
import { fromHexPairs, hex, readUnsigned, toHexPairs, unsignedBytes } from "../../common/bytes.ts";
import { guidBytes, parseGuid, readGuid } from "../../common/guid.ts";
import { decodeLatin1, decodeUtf16, encodeLatin1 } from "../../common/text.ts";

/** One argument of a node's text, and its place in the node's body. Without a size it runs to the end. */
export interface Field {
  readonly at: number;
  readonly size?: number;
  /** Undefined leaves the argument out. */
  show(bytes: Uint8Array): string | undefined;
  /** Undefined if the text is not such an argument. A node with a field that lacks this cannot be built. */
  parse?(text: string): Uint8Array | undefined;
}

/** `size` is the least that the body has. `marks` tells apart the kinds that share a type and subtype. */
export type NodeKind = [
  name: string | ((body: Uint8Array) => string),
  type: number,
  subtype: number,
  size: number,
  fields: Field[],
  marks?: [at: number, bytes: ArrayLike<number>],
];

export function parseNodeNumber(text: string): bigint | undefined {
  return /^(0x[0-9a-f]{1,16}|\d{1,20})$/i.test(text) ? BigInt(text) : undefined;
}

function integer(
  at: number,
  size: number,
  show = (value: bigint) => hex(value, 1),
  names: readonly string[] = [],
): Field {
  return {
    at,
    size,
    show: (bytes) => names[Number(readUnsigned(bytes, 0, size))] || show(readUnsigned(bytes, 0, size)),
    parse(text) {
      const value = text && names.includes(text) ? BigInt(names.indexOf(text)) : parseNodeNumber(text || "0");
      return value === undefined || value >> BigInt(8 * size) ? undefined : unsignedBytes(value, size);
    },
  };
}

const guid = (at: number): Field => ({
  at,
  size: 16,
  show: (bytes) => readGuid(bytes).toUpperCase(),
  parse: (text) => parseGuid(text) ? guidBytes(text) : undefined,
});
const pairs = (at: number, size?: number): Field => (
  { at, size, show: (bytes) => toHexPairs(bytes) || undefined, parse: fromHexPairs }
);
const asciiOf = (bytes: Uint8Array) => decodeLatin1(bytes).split("\0", 1)[0];
const ascii = (at: number, terminator = ""): Field => (
  { at, show: asciiOf, parse: (text) => encodeLatin1(text + terminator) }
);
const literal = (word: string): Field => (
  { at: 0, size: 0, show: () => word, parse: (text) => text === word ? new Uint8Array() : undefined }
);
/** The shell's short form of a node leaves some arguments out. */
const unshown = (field: Field): Field => ({ ...field, show: () => undefined });
const shown = (at: number, size: number | undefined, show: Field["show"]): Field => ({ at, size, show });
const bigEndian = (at: number) => shown(at, 8, (bytes) => `0x${toHexPairs(bytes)}`);
const u16 = (bytes: Uint8Array) => bytes[0] | bytes[1] << 8;
const padded = (value: bigint) => hex(value, 8);

const EUI64: Field = {
  at: 4,
  size: 8,
  show: (bytes) => toHexPairs(bytes.toReversed(), "-"),
  parse: (text) => fromHexPairs(text.replaceAll("-", ""))?.reverse(),
};
const IPV4: Field = {
  at: 4,
  size: 4,
  show: (bytes) => bytes.join("."),
  parse: (text) => /^\d+(\.\d+){3}$/.test(text) ? Uint8Array.from(text.split("."), Number) : undefined,
};
const IPV6: Field = {
  at: 16,
  size: 16,
  show: (bytes) => toHexPairs(bytes).replace(/.{4}(?!$)/g, "$&:"),
  parse: (text) => text.length === 39 ? fromHexPairs(text.replaceAll(":", "")) : undefined,
};
const STATEFUL_ORIGIN: Field = {
  at: 38,
  size: 1,
  show: () => undefined,
  parse: (text) => text ? undefined : Uint8Array.of(2),
};
const PNP_ID: Field = {
  at: 2,
  size: 2,
  show: (bytes) => `PNP${toHexPairs(bytes.toReversed())}`,
  parse: (text) => /^PNP.{4}$/.test(text) ? fromHexPairs(text.slice(3))?.reverse() : undefined,
};

function chunks(bytes: Uint8Array, size: number): Uint8Array[] {
  const length = Math.floor(bytes.length / size);
  return Array.from({ length }, (_, index) => bytes.subarray(index * size, (index + 1) * size));
}

const MORE_ADDRESSES: Field = {
  at: 4,
  show: (bytes) => chunks(bytes, 4).map((each) => hex(readUnsigned(each, 0, 4), 1)).join() || undefined,
  parse: (text) => text ? undefined : new Uint8Array(),
};
const DNS_SERVERS = shown(
  0,
  undefined,
  (body) =>
    chunks(body.subarray(1), 16).map((ip) => body[0] ? IPV6.show(ip) : IPV4.show(ip.subarray(0, 4))).join(),
);
const SAS_TOPOLOGY = shown(16, 2, (bytes) => {
  const [flags, bay] = bytes, detail = flags & 0x0F;
  if (flags & 0x80 || detail > 2) return `${hex(u16(bytes), 1)},0,0,0`;
  if (detail === 0) return "NoTopology,0,0,0";
  return [
    flags & 0x10 ? "SATA" : "SAS",
    flags & 0x20 ? "External" : "Internal",
    flags & 0x40 ? "Expanded" : "Direct",
    detail === 1 ? "0" : hex(bay + 1, 1),
  ].join();
});
const ISCSI_LOGIN = shown(2, 2, (bytes) => {
  const options = u16(bytes);
  const digests = [0x02, 0x08].map((bit) => options & bit ? "CRC32C" : "None");
  return [...digests, options & 0x800 ? "None" : options & 0x1000 ? "CHAP_UNI" : "CHAP_BI"].join();
});

/** An extended ACPI node has three ids, each as a number and as text. Its name depends on them too. */
function extendedAcpi(body: Uint8Array): [name: string, ...args: string[]] {
  const [hid, uid, cid] = chunks(body, 4).map((bytes) => Number(readUnsigned(bytes, 0, 4)));
  const [hidText = "", uidText = "", cidText = ""] = decodeLatin1(body.subarray(12)).split("\0");
  const eisa = (id: number) =>
    String.fromCharCode(...[10, 5, 0].map((shift) => 0x40 + (id >> shift & 0x1F))) +
    hex(id >>> 16, 4).slice(2);
  const unique = uid ? hex(uid, 1) : uidText;
  const root = [hid, cid].map((id) => id >>> 16).find((id) => id === 0x0A03 || id === 0x0A08);
  if (root) return [root === 0x0A03 ? "PciRoot" : "PcieRoot", unique];
  if (!hidText && !cidText && uidText) return ["AcpiExp", eisa(hid), cid ? eisa(cid) : "0", uidText];
  return ["AcpiEx", hid ? eisa(hid) : hidText, cid ? eisa(cid) : cidText, unique];
}

const PNP = [0xD0, 0x41];
const ACPI_DEVICES = {
  PciRoot: 0x0A03,
  PcieRoot: 0x0A08,
  Floppy: 0x0604,
  Keyboard: 0x0301,
  Serial: 0x0501,
  ParallelPort: 0x0401,
};
/** The class, and for the last three the subclass too. */
const USB_CLASSES = {
  UsbAudio: [0x01],
  UsbCDCControl: [0x02],
  UsbHID: [0x03],
  UsbImage: [0x06],
  UsbPrinter: [0x07],
  UsbMassStorage: [0x08],
  UsbHub: [0x09],
  UsbCDCData: [0x0A],
  UsbSmartCard: [0x0B],
  UsbVideo: [0x0E],
  UsbDiagnostic: [0xDC],
  UsbWireless: [0xE0],
  UsbDeviceFirmwareUpdate: [0xFE, 1],
  UsbIrdaBridge: [0xFE, 2],
  UsbTestAndMeasurement: [0xFE, 3],
};
const RAM_DISKS = {
  VirtualDisk: "77ab535a-45fc-624b-5560-f7b281d1f96e",
  VirtualCD: "3d5abd30-4175-87ce-6d64-d2ade523c4bb",
  PersistentVirtualDisk: "5cea02c9-4d07-69d3-269f-4496fbe096f9",
  PersistentVirtualCD: "08018188-42cd-bb48-100f-5387d53ded3d",
};
const BBS_DEVICES = ["", "Floppy", "HD", "CDROM", "PCMCIA", "USB", "Network"];
const PARTITION = integer(0, 4, String);
const EXTENT = [integer(4, 8), integer(12, 8)];
const USB_FIELDS = [integer(0, 2), integer(2, 2), integer(4, 1), integer(5, 1), integer(6, 1)];
const RAM_DISK_FIELDS = [integer(0, 8), integer(8, 8), integer(32, 2, String)];

/** The first that fits a node is its kind. */
export const NODE_KINDS: readonly NodeKind[] = [
  ["Pci", 1, 1, 2, [integer(1, 1), integer(0, 1)]],
  ["PcCard", 1, 2, 1, [integer(0, 1)]],
  ["MemoryMapped", 1, 3, 20, [integer(0, 4), ...EXTENT]],
  ["VenHw", 1, 4, 16, [guid(0), pairs(16)]],
  ["Ctrl", 1, 5, 4, [integer(0, 4)]],
  ["BMC", 1, 6, 9, [integer(0, 1), integer(1, 8)]],

  ...Object.entries(ACPI_DEVICES).map((
    [name, id],
  ): NodeKind => [name, 2, 1, 8, [integer(4, 4)], [0, [...PNP, id & 0xFF, id >> 8]]]),
  ["Acpi", 2, 1, 8, [PNP_ID, integer(4, 4)], [0, PNP]],
  // The firmware does not read this text back as it prints it.
  ["Acpi", 2, 1, 8, [shown(0, 4, integer(0, 4, padded).show), integer(4, 4)]],
  [(body) => extendedAcpi(body)[0], 2, 2, 12, [
    shown(0, undefined, (body) => `${extendedAcpi(body).slice(1)}`),
  ]],
  ["AcpiAdr", 2, 3, 4, [integer(0, 4), MORE_ADDRESSES]],

  ["Ata", 3, 1, 4, [
    unshown(integer(0, 1, String, ["Primary", "Secondary"])),
    unshown(integer(1, 1, String, ["Master", "Slave"])),
    integer(2, 2),
  ]],
  ["Scsi", 3, 2, 4, [integer(0, 2), integer(2, 2)]],
  ["Fibre", 3, 3, 20, EXTENT],
  ["I1394", 3, 4, 12, [shown(4, 8, (bytes) => toHexPairs(bytes.toReversed()))]],
  ["USB", 3, 5, 2, [integer(0, 1), integer(1, 1)]],
  ["I2O", 3, 6, 4, [integer(0, 4)]],
  ["Infiniband", 3, 9, 44, [integer(0, 4), guid(4), integer(20, 8), integer(28, 8), integer(36, 8)]],
  ["VenMsg", 3, 10, 16, [guid(0), pairs(16)]],
  ...[0, 1].map((medium): NodeKind => ["MAC", 3, 11, 33, [pairs(0, 6), integer(32, 1)], [32, [medium]]]),
  ["MAC", 3, 11, 33, [pairs(0, 32), integer(32, 1)]],
  ["IPv4", 3, 12, 23, [IPV4]],
  ["IPv6", 3, 13, 56, [IPV6, STATEFUL_ORIGIN]],
  // Before UEFI 2.3.1 these two had no gateway.
  ["IPv4", 3, 12, 15, [IPV4]],
  ["IPv6", 3, 13, 39, [IPV6, STATEFUL_ORIGIN]],
  ["Uart", 3, 14, 15, [
    shown(4, 8, (bytes) => `${BigInt.asIntN(64, readUnsigned(bytes, 0, 8)) || "DEFAULT"}`),
    shown(12, 1, ([bits]) => `${bits || "DEFAULT"}`),
    shown(13, 1, ([parity]) => "DNEOMS"[parity] ?? "x"),
    shown(14, 1, ([stop]) => ["D", "1", "1.5", "2"][stop] ?? "x"),
  ]],
  ...Object.entries(USB_CLASSES).map((
    [name, codes],
  ): NodeKind => [name, 3, 15, 7, USB_FIELDS.toSpliced(2, codes.length), [4, codes]]),
  ["UsbClass", 3, 15, 7, USB_FIELDS],
  ["UsbWwid", 3, 16, 6, [
    integer(2, 2),
    integer(4, 2),
    integer(0, 2),
    shown(6, undefined, (bytes) => `"${decodeUtf16(bytes).split("\0", 1)[0]}"`),
  ]],
  ["Unit", 3, 17, 1, [integer(0, 1)]],
  ["Sata", 3, 18, 6, [integer(0, 2), integer(2, 2), integer(4, 2)]],
  ["iSCSI", 3, 19, 14, [
    ascii(14),
    integer(12, 2),
    bigEndian(4),
    ISCSI_LOGIN,
    shown(0, 2, (bytes) => u16(bytes) ? "reserved" : "TCP"),
  ]],
  ["Vlan", 3, 20, 2, [integer(0, 2, String)]],
  ["FibreEx", 3, 21, 20, [bigEndian(4), bigEndian(12)]],
  ["SasEx", 3, 22, 20, [bigEndian(0), bigEndian(8), integer(18, 2), SAS_TOPOLOGY]],
  ["NVMe", 3, 23, 12, [integer(0, 4), EUI64]],
  ["Uri", 3, 24, 0, [ascii(0)]],
  ["UFS", 3, 25, 2, [integer(0, 1), integer(1, 1)]],
  ["SD", 3, 26, 1, [integer(0, 1)]],
  ["Bluetooth", 3, 27, 6, [pairs(0, 6)]],
  ["Wi-Fi", 3, 28, 32, [shown(0, 32, asciiOf)]],
  ["eMMC", 3, 29, 1, [integer(0, 1)]],
  ["BluetoothLE", 3, 30, 7, [pairs(0, 6), integer(6, 1, hex)]],
  ["Dns", 3, 31, 1, [DNS_SERVERS]],

  // The signature's type decides the text. The table's type before it is set only in building.
  ...([["MBR", 1, integer(20, 4, padded)], ["GPT", 2, guid(20)]] as const).flatMap((
    [word, code, signature],
  ) =>
    [[code, code], [code]].map((
      marks,
    ): NodeKind => ["HD", 4, 1, 38, [PARTITION, literal(word), signature, ...EXTENT], [
      38 - marks.length,
      marks,
    ]])
  ),
  ["HD", 4, 1, 38, [PARTITION, shown(37, 1, ([type]) => `${type},0`), ...EXTENT]],
  ["CDROM", 4, 2, 20, [integer(0, 4), ...EXTENT.map(unshown)]],
  ["VenMedia", 4, 3, 16, [guid(0), pairs(16)]],
  ["Media", 4, 5, 16, [guid(0)]],
  ["FvFile", 4, 6, 16, [guid(0)]],
  ["Fv", 4, 7, 16, [guid(0)]],
  ["Offset", 4, 8, 20, EXTENT],
  ...Object.entries(RAM_DISKS).map((
    [name, type],
  ): NodeKind => [name, 4, 9, 34, RAM_DISK_FIELDS, [16, guidBytes(type)]]),
  ["RamDisk", 4, 9, 34, [...RAM_DISK_FIELDS, guid(16)]],

  ["BBS", 5, 1, 4, [integer(0, 2, undefined, BBS_DEVICES), ascii(4, "\0"), unshown(integer(2, 2))]],
];
