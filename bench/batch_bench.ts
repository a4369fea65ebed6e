import { type Bench, type BenchOptions, type Job, type Row, scalingRow } from "./measure.ts";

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

const GUID = "22222222-0000-4000-8000-000000000001";

/** A script of `count` lines, and the arguments that run it. */
type Work = (scratch: string, count: number) => { lines: string; words?: string[]; prepare?: () => void };

const manyVariables: Work = (scratch, count) => {
  const names = Array.from({ length: count }, (_, index) => `V${index}`), path = `${scratch}/machine.json`;
  const variables = names.map((name) => ({ name, guid: GUID, attributes: 7, data: "00".repeat(16) }));
  return {
    lines: names.map((name) => `${name}:1=1`).join("\n"),
    words: ["--backend", `sim:${path}`],
    prepare: () =>
      Deno.writeTextFileSync(path, JSON.stringify({ format: "fwsh-variables", version: 1, variables })),
  };
};

const largeVariable: Work = (scratch, count) => {
  const file = new Uint8Array(4 + 4 * 1024 * 1024).fill(7, 0, 1);
  Deno.mkdirSync(`${scratch}/efivars`, { recursive: true });
  Deno.writeFileSync(`${scratch}/efivars/Big-${GUID}`, file);
  const lines = Array.from({ length: count }, (_, index) => `Big:${index}=1`).join("\n");
  return { lines, words: ["--backend", `efivarfs:${scratch}/efivars`] };
};

function rowOf(
  { fwsh, scratch }: BenchOptions,
  name: string,
  count: number,
  megabytes: number,
  work: Work,
): Row {
  const [small, large] = [count / 10, count].map((size): Job => {
    const { lines, words = [], prepare } = work(scratch, size), file = `${scratch}/batch-${size}.fwsh`;
    Deno.writeTextFileSync(file, lines);
    return { command: [...fwsh, ...words, "run", file], env: { XDG_STATE_HOME: scratch }, prepare };
  });
  const row = scalingRow(name, small, large);
  return {
    ...row,
    target: `${row.target}, under ${megabytes} MB`,
    holds: row.holds && (row.peakMegabytes ?? 0) < megabytes,
  };
}

const bench: Bench = (options) => [
  rowOf(options, "A batch of 100,000 operations", 100_000, 150, (_, count) => ({ lines: operations(count) })),
  rowOf(options, "One write to each of 8,000 variables", 8000, 200, manyVariables),
  rowOf(options, "500 writes to a variable of 4 MiB", 500, 200, largeVariable),
];
export default bench;
