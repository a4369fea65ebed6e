import { statIfPresent } from "../backends/host/files.ts";
import {
  type Bench,
  fastest,
  FWSH,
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

/** Each copy has variables of its own, so that there are ten times the settings too. */
function tenfold(text: string): string {
  return Array.from({ length: 10 }, (_, copy) => text.replace(/(Size: \w+, Name: "\w+)"/g, `$1${copy}"`))
    .join("");
}

const bench: Bench = ({ scratch, peer }): Row[] => {
  const [name, target] = ["fwsh catalog, 3 MB HP dump", "twice as fast as SlimIFR"];
  if (!statIfPresent(DUMP)) return [{ name, target, peer: "needs ../shared" }];
  const large = `${scratch}/tenfold.txt`;
  Deno.writeTextFileSync(large, tenfold(Deno.readTextFileSync(DUMP)));
  // Dumps are never cached, so every round reads the whole file.
  const [ours, oursLarge] = [DUMP, large].map((path): Job => ({ command: [...FWSH, "catalog", path] }));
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
  ];
};

export default bench;
