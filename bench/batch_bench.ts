import { type Bench, FWSH, type Job, type Row, scalingRow } from "./measure.ts";

/** Reads and writes in turn, a line each, by address and by name. */
function operations(count: number): string {
  const line = (index: number) =>
    [
      `Setup:${0x200 + index % 0x800}=${index % 251}`,
      `$tREFI=${index % 65536}`,
      `SaSetup:0x0F(2)`,
      `$CfgLock=${index % 8 < 4 ? "Disabled" : "Enabled"}`,
    ][index % 4];
  return Array.from({ length: count }, (_, index) => line(index)).join("\n");
}

function batchRow(scratch: string): Row {
  const [small, large] = [10_000, 100_000].map((count): Job => {
    const file = `${scratch}/operations-${count}.fwsh`;
    Deno.writeTextFileSync(file, operations(count));
    return { command: [...FWSH, "run", file] };
  });
  return scalingRow("A batch of 100,000 operations", small, large);
}

const bench: Bench = ({ scratch }) => [batchRow(scratch)];
export default bench;
