import { statIfPresent } from "../backends/host/files.ts";
import { knownCatalogRow } from "./known_catalog.ts";
import {
  type Bench,
  environmentIn,
  fastest,
  isInstalled,
  type Job,
  milliseconds,
  peakMegabytes,
  type Row,
  scalingRow,
  SHARED,
} from "./measure.ts";

const DUMP = `${SHARED}samples/ifr/hp-omen-8a14.ifr.txt`;
const MAX_MEGABYTES = 150;

/** `--peer` is SlimIFR.js, or the folder that holds it. */
function peerJob(peer: string | undefined, scratch: string): Job | undefined {
  if (!peer || !isInstalled("node")) return undefined;
  const script = statIfPresent(peer)?.isDirectory ? `${peer}/SlimIFR.js` : peer;
  return { command: ["node", script, DUMP, `${scratch}/slim.txt`] };
}

/** Each copy has variables of its own, so that the settings multiply too, and a prompt of its own to read by. */
function repeated(text: string, times: number): string {
  return Array.from(
    { length: times },
    (_, copy) => text.replace(/(Size: \w+, Name: "\w+|Prompt: "CFG Lock)"/g, `$1${copy}"`),
  )
    .join("");
}

const bench: Bench = async ({ fwsh, scratch, peer }): Promise<Row[]> => {
  const [name, target] = ["fwsh catalog, 3 MB HP dump", "twice as fast as SlimIFR"];
  if (!statIfPresent(DUMP)) return [{ name, target, peer: "needs ../shared" }];
  const large = `${scratch}/tenfold.txt`;
  const threefold = `${scratch}/threefold.txt`, env = environmentIn(scratch);
  Deno.writeTextFileSync(threefold, repeated(Deno.readTextFileSync(DUMP), 3));
  Deno.writeTextFileSync(large, repeated(Deno.readTextFileSync(DUMP), 10));
  // `fwsh catalog` uses no index, so every round reads the whole file.
  const [ours, oursLarge] = [DUMP, large].map((path): Job => ({ command: [...fwsh, "catalog", path] }));
  const slim = peerJob(peer, scratch);
  const [time, slimTime] = fastest(slim ? [ours, slim] : [ours], 21);
  const megabytes = peakMegabytes(ours);
  return [
    {
      name,
      target,
      ours: milliseconds(time),
      peer: slim ? `${milliseconds(slimTime)} (${(slimTime / time).toFixed(2)}×)` : "needs --peer and node",
      holds: slim && 2 * time <= slimTime,
    },
    {
      name: "Memory of the same",
      target: `under ${MAX_MEGABYTES} MB`,
      peer: megabytes === undefined ? "needs GNU time" : slim && `${peakMegabytes(slim)} MB`,
      peakMegabytes: megabytes,
      holds: megabytes === undefined ? undefined : megabytes < MAX_MEGABYTES,
    },
    scalingRow("fwsh catalog, ten times that dump", ours, oursLarge),
    await knownCatalogRow(fwsh, "HP dump", DUMP, env),
    await knownCatalogRow(fwsh, "Three times that dump", threefold, env),
  ];
};

export default bench;
