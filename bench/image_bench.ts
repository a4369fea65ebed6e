import { gzipSync } from "node:zlib";
import { concatBytes } from "../backends/common/bytes.ts";
import { Status } from "../backends/common/errors.ts";
import { baseNameOf, statIfPresent } from "../backends/host/files.ts";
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
} from "./measure.ts";

const OVMF = "/usr/share/OVMF/OVMF_CODE_4M.fd";
const AAVMF = "/usr/share/AAVMF/AAVMF_CODE.fd";
const FLASH_BYTES = 32 * 1024 * 1024;
/** fwsh trusts the timestamps of a file only once they are this old. */
const SETTLING_MILLISECONDS = 2500;

/** Nine copies of OVMF expand to about 120 MiB, which is twice what a vendor's image of this size does. */
function largeFlash(): Uint8Array {
  const [flash, ovmf] = [new Uint8Array(FLASH_BYTES).fill(0xFF), Deno.readFileSync(OVMF)];
  for (let at = 0; at + ovmf.length <= flash.length; at += ovmf.length) flash.set(ovmf, at);
  return flash;
}

function remove(path: string): void {
  if (statIfPresent(path)) Deno.removeSync(path, { recursive: true });
}

async function rowsOf(fwsh: string[], path: string, env: Record<string, string>): Promise<Row[]> {
  const name = `image: ${baseNameOf(path)}`;
  const uncached: Job = {
    command: [...fwsh, "catalog", path],
    env,
    prepare: () => remove(env.XDG_CACHE_HOME),
  };
  const unpack: Job = {
    command: ["UEFIExtract", path, "all"],
    prepare: () => remove(`${path}.dump`),
  };
  const [time, peer] = fastest([uncached, unpack], 5);
  const peak = peakMegabytes(uncached);
  return [{
    name: `${name}, uncached`,
    target: "twice as fast as UEFIExtract all, under 500 MB",
    ours: `${milliseconds(time)} (${(peer / time).toFixed(1)}×)`,
    peer: milliseconds(peer),
    peakMegabytes: peak,
    holds: 2 * time <= peer && (peak ?? 0) < 500,
  }, await knownCatalogRow(fwsh, name, path, env)];
}

/** A megabyte of gzip that would expand to a gigabyte. */
function overExpandingRow(fwsh: string[], scratch: string, env: Record<string, string>): Row {
  const path = `${scratch}/blank.gz`;
  Deno.writeFileSync(path, concatBytes(Array(32).fill(gzipSync(new Uint8Array(FLASH_BYTES)))));
  const peak = peakMegabytes({ command: [...fwsh, "catalog", path], env, code: Status.VolumeCorrupted });
  return {
    name: "image: an over-expanding archive",
    target: "refused under 400 MB",
    peer: peak === undefined ? "needs GNU time" : undefined,
    peakMegabytes: peak,
    holds: peak === undefined ? undefined : peak < 400,
  };
}

const bench: Bench = async ({ fwsh, scratch, images }) => {
  if (!isInstalled("UEFIExtract") || !statIfPresent(OVMF)) {
    return [{
      name: "image",
      target: "twice as fast as UEFIExtract all",
      peer: "needs UEFIExtract and OVMF",
    }];
  }
  // UEFIExtract writes beside its input, so both work on copies.
  const copies = [OVMF, ...statIfPresent(AAVMF) ? [AAVMF] : [], ...images].map((source) => {
    Deno.copyFileSync(source, `${scratch}/${baseNameOf(source)}`);
    return `${scratch}/${baseNameOf(source)}`;
  });
  const large = `${scratch}/32MiB.bin`;
  Deno.writeFileSync(large, largeFlash());
  await new Promise((resolve) => setTimeout(resolve, SETTLING_MILLISECONDS));
  const env = environmentIn(scratch);
  const rows: Row[] = [];
  for (const path of [...copies, large]) rows.push(...await rowsOf(fwsh, path, env));
  return [...rows, overExpandingRow(fwsh, scratch, env)];
};
export default bench;
