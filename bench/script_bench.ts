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
} from "./measure.ts";

const PASSES = 100_000;

const LOOP = `@echo -off
for %i run (1 ${PASSES})
  set -v last %i
  if %last% == ${PASSES / 2} then
    echo half
  endif
endfor
echo %last%
`;

const BASH_LOOP = `for ((i = 1; i <= ${PASSES}; i++)); do
  last=$i
  if [ "$last" -eq ${PASSES / 2} ]; then
    echo half
  fi
done
echo "$last"
`;

function loopRow({ fwsh, scratch }: BenchOptions): Row {
  const row = { name: "A loop of 100,000 passes with set and if", target: "at least 2× as fast as bash" };
  if (!isInstalled("bash")) return { ...row, peer: "needs bash" };
  Deno.writeTextFileSync(`${scratch}/loop.nsh`, LOOP);
  Deno.writeTextFileSync(`${scratch}/loop.sh`, BASH_LOOP);
  const jobs: Job[] = [[...fwsh, "run", "loop.nsh"], ["bash", "loop.sh"]]
    .map((command) => ({ command, cwd: scratch }));
  const [ours, bash] = fastest(jobs);
  return {
    ...row,
    ours: `${milliseconds(ours)} (${(bash / ours).toFixed(1)}×)`,
    peer: `bash ${milliseconds(bash)}`,
    peakMegabytes: peakMegabytes(jobs[0]),
    holds: 2 * ours <= bash,
  };
}

/** Ten lines with blocks, a jump, writes and a warning, so that most rules have work to do. */
export function tenLines(number: number): string {
  return `for %d in fs0 fs1
  if exist %d:\\tools and %mode% == fast then
    set -v found${number} %d
  endif
endfor
setup_var.efi SaSetup:0x06=${number % 100} CpuSetup:0x43=0
if %lasterror% ne 0 then
  goto next${number}
endif
:next${number}
`;
}

function checkRow({ fwsh, scratch }: BenchOptions): Row {
  const [small, large] = [100, 1000].map((length): Job => {
    const file = `${scratch}/check-${length}.nsh`;
    Deno.writeTextFileSync(file, Array.from({ length }, (_, number) => tenLines(number)).join(""));
    return { command: [...fwsh, "check", "--catalog", "demo", file] };
  });
  return scalingRow("check: 10,000 lines", small, large);
}

const bench: Bench = (options) => [loopRow(options), checkRow(options)];
export default bench;
