import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));
export const SHARED: string = fileURLToPath(new URL("../../shared/", import.meta.url));
export const CHECKOUT: string[] = [
  Deno.execPath(),
  "run",
  "-Aq",
  "-c",
  `${ROOT}deno.json`,
  `${ROOT}repl/main.ts`,
];

/** One line of the table: a target, fwsh's figure and its peer's from the same run. */
export interface Row {
  name: string;
  target: string;
  ours?: string;
  peer?: string;
  peakMegabytes?: number;
  /** Undefined if it could not be measured; `peer` then says why. */
  holds?: boolean;
}

export interface BenchOptions {
  /** The command that is timed: the archive's launcher, or with `--checkout` the source. */
  fwsh: string[];
  /** A folder that is removed afterwards. */
  scratch: string;
  /** `--peer`: a copy of SlimIFR outside the project. */
  peer?: string;
  /** `--image`: more firmware images to time. */
  images: string[];
}

/** Each `bench/*_bench.ts` exports one of these as its default. */
export type Bench = (options: BenchOptions) => Promise<Row[]> | Row[];

export interface Job {
  command: string[];
  cwd?: string;
  env?: Record<string, string>;
  /** Runs before each round, untimed. */
  prepare?(): void;
  /** The exit code of a correct run; 0 if left out. */
  code?: number;
}

/** The fastest wall time of each job in milliseconds. Rounds are interleaved, so load hits all jobs alike. */
export function fastest(jobs: Job[], rounds = 11): number[] {
  const best = jobs.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    jobs.forEach((job, index) => {
      job.prepare?.();
      const start = performance.now();
      runJob(job, job.command);
      best[index] = Math.min(best[index], performance.now() - start);
    });
  }
  return best;
}

/** A job's peak resident memory by GNU time, or undefined without it. */
export function peakMegabytes(job: Job): number | undefined {
  if (!isInstalled("/usr/bin/time")) return undefined;
  job.prepare?.();
  const kilobytes = /(\d+)\s*$/.exec(runJob(job, ["/usr/bin/time", "-f", "%M", ...job.command]));
  return kilobytes ? Math.round(Number(kilobytes[1]) / 1024) : undefined;
}

/** The row for "ten times the input costs at most 12× the time". */
export function scalingRow(name: string, small: Job, large: Job): Row {
  const [smallTime, largeTime] = fastest([small, large], 5);
  return {
    name,
    target: "at most 12× the time of a tenth",
    ours: `${milliseconds(largeTime)} (${(largeTime / smallTime).toFixed(1)}×)`,
    peer: milliseconds(smallTime),
    peakMegabytes: peakMegabytes(large),
    holds: largeTime <= 12 * smallTime,
  };
}

/** Keeps fwsh's cache in the scratch folder, and Deno's where it is. */
export function environmentIn(scratch: string): Record<string, string> {
  const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync();
  return {
    XDG_CACHE_HOME: `${scratch}/cache`,
    DENO_DIR: JSON.parse(new TextDecoder().decode(info.stdout)).denoDir,
  };
}

export function isInstalled(program: string): boolean {
  return new Deno.Command("sh", { args: ["-c", 'command -v "$0"', program] }).outputSync().success;
}

export function milliseconds(time: number): string {
  return `${time < 20 ? time.toFixed(1) : Math.round(time)} ms`;
}

function runJob({ cwd, env, code = 0 }: Job, [program, ...args]: string[]): string {
  const result = new Deno.Command(program, { args, cwd, env, stdin: "null", stdout: "null" }).outputSync();
  const errors = new TextDecoder().decode(result.stderr);
  if (result.code !== code) throw new Error(`${program} ${args.join(" ")} exited ${result.code}: ${errors}`);
  return errors;
}
