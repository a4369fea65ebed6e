// The stores that descend from EDK's: $VSS, VSS2 and Insyde's factory copy. Phoenix's EVSA is only recognised.
import { guidBytes, readGuid } from "../../common/guid.ts";
import { decodeLatin1, decodeUtf16 } from "../../common/text.ts";
import { Edk2Store, isEdk2Store } from "../../variables/edk2_store.ts";
import { keyOf, type Variable } from "../../variables/store.ts";
import { type Finder, hasText, type Part, type StoreValues, uint } from "../node.ts";
import { asDefaults } from "./values.ts";

const FORMATTED = 0x5A;
const START_ID = 0x55AA;
const State = { Live: 0x3F, BeingReplaced: 0x3E, IntelLive: 0xFC, IntelDead: 0xF8 } as const;
/** EDK II clears this bit of the state once a record is whole. The first EDK never clears it. */
const UNFINISHED = 0x40;
/** Insyde leaves a store's size erased. */
const NO_SIZE = 0xFFFF_FFFF;
const APPLE_CHECKSUM = 0x8000_0000;
const MAX_NAME_BYTES = 1024;
/** After its own eight bytes comes a volume's header. */
const FACTORY_STORE_AT = 0x50;

const EDK2_GUIDS = [
  "aaf32c78-947b-439a-a180-2e144ec37792",
  "ddcf3616-3275-4164-98b6-fe85707ffe7d",
  "ddcf3617-3275-4164-98b6-fe85707ffe7d",
];

export const STORE_FINDERS: readonly Finder[] = [
  ...["$VSS", "$SVS", "$NSS"].map((signature) => ({ signature, at: 0, read: vssAt })),
  ...EDK2_GUIDS.map((guid) => ({ signature: decodeLatin1(guidBytes(guid)), at: 0, read: edk2At })),
  { signature: "_FDC", at: 0, read: factoryCopyAt },
  { signature: "EVSA", at: 4, read: evsaAt },
];

function store(type: string, offset: number, bytes: Uint8Array, values?: StoreValues): Part {
  return { kind: "store", type, offset, bytes, body: bytes.subarray(0, 0), values };
}

/** Firmware appends to its live store, so one that is built to fit its records can only hold defaults. */
function valuesIn(variables: Variable[], freeBytes: number): StoreValues {
  return freeBytes < 4 ? { current: [], defaults: variables } : { current: variables, defaults: [] };
}

function vssAt(area: Uint8Array, offset: number): Part | undefined {
  const size = uint(area, offset + 4, 4);
  // The code that looks for a store has its signature too.
  const opensWell = [START_ID, 0xFFFF].includes(uint(area, offset + 16, 2));
  if (area[offset + 8] !== FORMATTED || size < 16 || !opensWell) return undefined;
  const bytes = area.subarray(offset, offset + size);
  const { variables, end } = readRecords(bytes, 16);
  return store("VSS store", offset, extentOf(bytes, size, end), valuesIn(variables, size - end));
}

function edk2At(area: Uint8Array, offset: number): Part | undefined {
  const size = uint(area, offset + 16, 4);
  if (!isEdk2Store(area, offset) || size < 28) return undefined;
  const bytes = area.subarray(offset, offset + size);
  // Some vendors' records are not of the kind that their store's GUID names.
  const [strict, guessed] = [new Edk2Store(area, offset).variables(), readRecords(bytes, 28)];
  const variables = guessed.variables.length > strict.length ? guessed.variables : strict;
  return store(
    "VSS2 store",
    offset,
    extentOf(bytes, size, guessed.end),
    valuesIn(variables, size - guessed.end),
  );
}

/** A store that states no size ends where its erased space does. Other stores may follow. */
function extentOf(bytes: Uint8Array, size: number, end: number): Uint8Array {
  if (size !== NO_SIZE) return bytes;
  while (bytes[end] === 0xFF) end++;
  return bytes.subarray(0, end);
}

function factoryCopyAt(area: Uint8Array, offset: number): Part | undefined {
  const bytes = area.subarray(offset, offset + uint(area, offset + 4, 4));
  const inner = hasText(bytes, FACTORY_STORE_AT, "$VSS") ? vssAt : edk2At;
  const values = inner(bytes, FACTORY_STORE_AT)?.values;
  return values && store("factory store", offset, bytes, asDefaults(values));
}

function evsaAt(area: Uint8Array, offset: number): Part | undefined {
  const size = uint(area, offset + 12, 4);
  if (area[offset] !== 0xEC || uint(area, offset + 2, 2) !== 20 || size < 20) return undefined;
  const part = store("EVSA store", offset, area.subarray(offset, offset + size));
  return { ...part, unsupported: "Phoenix's EVSA values are not read" };
}

/** The live variables, and where the last record ends. */
function readRecords(bytes: Uint8Array, end: number): { variables: Variable[]; end: number } {
  const records: { state: number; variable: Variable }[] = [];
  for (let offset = end; uint(bytes, offset, 2) === START_ID;) {
    const record = bytes.subarray(offset);
    const layout = layoutOf(record);
    if (!layout) break;
    const variable = {
      name: decodeUtf16(record.subarray(layout.nameAt, layout.dataAt)).split("\0", 1)[0],
      guid: readGuid(record, layout.guidAt),
      attributes: record[4],
      data: record.subarray(layout.dataAt, layout.end),
    };
    records.push({ state: record[2] === State.IntelLive ? State.Live : record[2], variable });
    // Whether records are aligned depends on the build.
    end = offset += layout.end;
    for (let padding = 0; padding < 7 && bytes[offset] !== 0xAA; padding++) offset++;
  }
  const unusedBit = records.every(({ state }) => state & UNFINISHED) ? UNFINISHED : 0;
  const live = new Map<string, Variable>();
  for (const wanted of [State.Live, State.BeingReplaced]) {
    for (const { state, variable } of records) {
      if (state === (wanted | unusedBit) && variable.data.length > 0) {
        live.getOrInsert(keyOf(variable), variable);
      }
    }
  }
  return { variables: [...live.values()], end };
}

interface RecordLayout {
  guidAt: number;
  nameAt: number;
  dataAt: number;
  end: number;
}

/** Nothing says which header a record has, so this takes the one under which it has a name. */
function layoutOf(record: Uint8Array): RecordLayout | undefined {
  const sized = (sizesAt: number, nameAt: number) => {
    const dataAt = nameAt + uint(record, sizesAt, 4);
    return { guidAt: sizesAt + 8, nameAt, dataAt, end: dataAt + uint(record, sizesAt + 4, 4) };
  };
  const [plain, authenticated] = [sized(8, uint(record, 4, 4) >= APPLE_CHECKSUM ? 36 : 32), sized(36, 60)];
  const layouts = record[4] & 0x70 ? [authenticated, plain] : [plain, authenticated];
  // Early Insyde BIOSes put a 16-bit checksum after the GUID.
  layouts.push(sized(8, 34));
  if (record[2] === State.IntelLive || record[2] === State.IntelDead) {
    let dataAt = 30;
    while (dataAt < MAX_NAME_BYTES && uint(record, dataAt - 2, 2) !== 0) dataAt += 2;
    layouts.unshift({ guidAt: 12, nameAt: 28, dataAt, end: uint(record, 8, 4) });
  }
  return layouts.find(({ nameAt, dataAt, end }) =>
    dataAt >= nameAt + 4 && dataAt - nameAt <= MAX_NAME_BYTES && end >= dataAt && end <= record.length &&
    uint(record, nameAt, 2) !== 0 && uint(record, dataAt - 2, 2) === 0
  );
}
