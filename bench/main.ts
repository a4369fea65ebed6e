// Prints every speed and memory target beside its peer: deno task bench [NAME...] [--peer PATH] [--image FILE]...
// fwsh runs as a release archive runs it, or with --checkout from the source.
import { parseArgs } from "node:util";
import { bundleProgram } from "../release/bundle.ts";
import { type Bench, CHECKOUT, ROOT, type Row } from "./measure.ts";

/** The parts of an archive that a run uses, with this Deno in place of a downloaded one. */
function launcherIn(folder: string): string[] {
  bundleProgram(`${folder}/lib/fwsh`);
  Deno.symlinkSync(Deno.execPath(), `${folder}/lib/deno`);
  Deno.copyFileSync(`${ROOT}release/fwsh`, `${folder}/fwsh`);
  return [`${folder}/fwsh`];
}

const { values, positionals } = parseArgs({
  options: {
    peer: { type: "string" },
    image: { type: "string", multiple: true },
    checkout: { type: "boolean" },
  },
  allowPositionals: true,
});
const names = [...Deno.readDirSync(import.meta.dirname!)]
  .flatMap(({ name }) => /^(.+)_bench\.ts$/.exec(name)?.[1] ?? []).sort();
const unknown = positionals.find((name) => !names.includes(name));
if (unknown) {
  console.error(`There is no benchmark ${unknown}. Give some of ${names.join(", ")}.`);
  Deno.exit(2);
}

const rows: Row[] = [];
const scratch = Deno.makeTempDirSync({ prefix: "fwsh-bench-" });
try {
  const fwsh = values.checkout ? CHECKOUT : launcherIn(`${scratch}/launcher`);
  for (const name of positionals.length > 0 ? positionals : names) {
    console.error(`Timing ${name}…`);
    const bench: Bench = (await import(`./${name}_bench.ts`)).default;
    rows.push(...await bench({ fwsh, scratch, peer: values.peer, images: values.image ?? [] }));
  }
} finally {
  Deno.removeSync(scratch, { recursive: true });
}

const cells = [
  ["What", "Target", "fwsh", "Peer", "Peak memory", "Holds"],
  ...rows.map(({ name, target, ours = "", peer = "", peakMegabytes, holds }) => [
    name,
    target,
    ours,
    peer,
    peakMegabytes === undefined ? "" : `${peakMegabytes} MB`,
    holds === undefined ? "not measured" : holds ? "yes" : "NO",
  ]),
];
const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
cells.splice(1, 0, widths.map((width) => "-".repeat(width)));
for (const row of cells) {
  console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`);
}
