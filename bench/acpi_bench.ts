import { concatBytes, unsignedBytes } from "../backends/common/bytes.ts";
import { statIfPresent } from "../backends/host/files.ts";
import {
  type Bench,
  type BenchOptions,
  fastest,
  isInstalled,
  type Job,
  milliseconds,
  peakMegabytes,
  type Row,
  scalingRow,
  SHARED,
} from "./measure.ts";

function folderRow({ fwsh, scratch }: BenchOptions): Row {
  const row = { name: "acpiview: a folder of tables", target: "beats one iasl -d a table" };
  const samples = `${SHARED}samples/acpi`;
  if (!statIfPresent(samples) || !isInstalled("iasl")) return { ...row, peer: "needs ../shared and iasl" };
  // The folder holds a malformed table, hence the code.
  const ours: Job = { command: [...fwsh, "acpiview", samples], code: 1 };
  const loop = 'for table in "$0"/*/*; do iasl -p "$1/table" -d "$table"; done; true';
  const [time, peer] = fastest([ours, { command: ["sh", "-c", loop, samples, scratch] }]);
  return {
    ...row,
    ours: milliseconds(time),
    peer: milliseconds(peer),
    peakMegabytes: peakMegabytes(ours),
    holds: time < peer,
  };
}

/** `length` bytes that hold 32-bit numbers at some offsets. */
function structure(length: number, numbers: Record<number, number>): Uint8Array {
  const bytes = new Uint8Array(length);
  for (const [offset, value] of Object.entries(numbers)) {
    bytes.set(unsignedBytes(BigInt(value), 4), Number(offset));
  }
  return bytes;
}

function table(signature: string, parts: Uint8Array[]): Uint8Array {
  const bytes = concatBytes([structure(36, { 8: 3 }), ...parts]);
  bytes.set(new TextEncoder().encode(signature));
  bytes.set(unsignedBytes(BigInt(bytes.length), 4), 4);
  bytes[9] = -bytes.reduce((sum, byte) => sum + byte, 0);
  return bytes;
}

/** An MADT, a PPTT and an SRAT that agree, so that the cross-table rules do all their work. */
function machineOf(processors: number): Uint8Array {
  const uids = Array.from({ length: processors }, (_, uid) => uid);
  return concatBytes([
    table("APIC", [
      structure(8, {}),
      ...uids.map((uid) => structure(80, { 0: 0x500B, 8: uid, 12: 1, 68: uid })),
    ]),
    table("PPTT", [
      structure(20, { 0: 0x1400, 4: 1 }),
      ...uids.map((uid) => structure(20, { 0: 0x1400, 4: 0x0A, 8: 36, 12: uid })),
    ]),
    table("SRAT", [
      structure(12, { 0: 1 }),
      ...uids.map((uid) => structure(18, { 0: 0x1203, 6: uid, 10: 1 })),
    ]),
  ]);
}

function structuresRow({ fwsh, scratch }: BenchOptions): Row {
  const [small, large] = [5_000, 50_000].map((processors): Job => {
    const file = `${scratch}/acpi-${processors}.dat`;
    Deno.writeFileSync(file, machineOf(processors));
    return { command: [...fwsh, "acpiview", file] };
  });
  return scalingRow("acpiview: 150,000 structures", small, large);
}

const bench: Bench = (options) => [folderRow(options), structuresRow(options)];
export default bench;
