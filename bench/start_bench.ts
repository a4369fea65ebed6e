// One read, by each way that fwsh is installed. All take turns with their peers in the same rounds.
import { VERSION } from "../backends/common/version.ts";
import { runProgram } from "../release/programs.ts";
import {
  type Bench,
  CHECKOUT,
  fastest,
  isInstalled,
  type Job,
  milliseconds,
  peakMegabytes,
  type Row,
} from "./measure.ts";

const READ = "SaSetup:0x05";

function launcherOfArchive(scratch: string): string {
  const platform = `linux-${Deno.build.arch === "x86_64" ? "x64" : "arm64"}`,
    name = `fwsh-${VERSION}-${platform}`;
  runProgram([Deno.execPath(), "task", "release", platform, "--out", scratch]);
  runProgram(["tar", "xzf", `${name}.tar.gz`], scratch);
  return `${scratch}/${name}/fwsh`;
}

function commandOfNpm(scratch: string): string {
  const tarball = runProgram(["npm", "pack", "--pack-destination", scratch]).trim();
  runProgram([
    "npm",
    "install",
    "-g",
    "--prefer-offline",
    "--prefix",
    `${scratch}/npm`,
    `${scratch}/${tarball}`,
  ]);
  return `${scratch}/npm/bin/fwsh`;
}

const bench: Bench = ({ scratch }) => {
  Deno.writeTextFileSync(`${scratch}/empty.js`, "");
  const env = { DENO_DIR: `${scratch}/deno`, DENO_NO_UPDATE_CHECK: "1" };
  const job = (...command: string[]): Job => ({ command, env });
  const jobs = [
    job(Deno.execPath(), "run", "-Aq", "--no-config", `${scratch}/empty.js`),
    job(...CHECKOUT, READ),
  ];
  const canInstall = ["apt-get", "npm"].every(isInstalled);
  if (canInstall) {
    jobs.push(
      job(launcherOfArchive(scratch), READ),
      job(commandOfNpm(scratch), READ),
      job("node", `${scratch}/empty.js`),
    );
  }
  const [empty, checkout, archive, npm, node] = fastest(jobs, 41);

  const besideDeno = (name: string, target: string, factor: number, time: number, timed: Job): Row => ({
    name,
    target,
    ours: `${milliseconds(time)} (${(time / empty).toFixed(2)}×)`,
    peer: milliseconds(empty),
    peakMegabytes: peakMegabytes(timed),
    holds: time <= factor * empty,
  });
  const fromCheckout = besideDeno(
    "One read, from a checkout",
    "at most 2× an empty deno run",
    2,
    checkout,
    jobs[1],
  );
  if (!canInstall) {
    return [fromCheckout, { name: "One read, installed", target: "", peer: "needs Debian and npm" }];
  }
  return [
    besideDeno(
      "One read, by the archive's launcher",
      "at most 1.5× an empty deno run; aim 1.2×",
      1.5,
      archive,
      jobs[2],
    ),
    fromCheckout,
    {
      name: "One read, by npm's command",
      target: "Node's start plus the archive's time",
      ours: milliseconds(npm),
      peer: `${milliseconds(node)} + ${milliseconds(archive)}`,
      holds: npm <= node + archive,
    },
  ];
};
export default bench;
