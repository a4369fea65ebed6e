// What every test file shares: running fwsh as a user does, scratch folders, and honest skips.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** Our scripts that boot firmware and Linux, and fetch from Debian. */
export const TOOLS = `${ROOT}tests/tools/`;
export const SHARED = fileURLToPath(new URL("../../shared/", import.meta.url));
export const HP_DUMP = `${SHARED}samples/ifr/hp-omen-8a14.ifr.txt`;
export const CL34 = `${SHARED}samples/tweaks/8A14_Set_CL34.uvt`;
/** A made-up BIOS, for the tests that need a catalog other than the demo's. */
export const LAPTOP_DUMP = `${ROOT}tests/fixtures/catalog/laptop.rs.txt`;
export const FWSH = [Deno.execPath(), "run", "-Aq", "-c", `${ROOT}deno.json`, `${ROOT}repl/main.ts`];

/** Multiplies the rounds of tests named `fuzz: …`. `deno task fuzz` raises it. */
export const FUZZ_SCALE = Number(Deno.env.get("FWSH_FUZZ_SCALE") ?? 1);

export const encode = (text) => new TextEncoder().encode(text);

export function exists(path) {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}

/**
 * Someone else's binary, which no package supplies and which is not ours to ship. Whoever has fetched it puts it at
 * `name` below $FWSH_OUTSIDE_TOOLS. List it among a test's needs, and read it from its `path`.
 */
export function outsideTool(name) {
  const folder = Deno.env.get("FWSH_OUTSIDE_TOOLS"), path = `${folder}/${name}`;
  return { name, path, isPresent: !!folder && exists(path) };
}

const isOutsideTool = (need) => typeof need !== "string";

function isPresent(need) {
  if (isOutsideTool(need)) return need.isPresent;
  if (need === "shared") return exists(SHARED + "samples");
  if (need === "POSIX") return Deno.build.os !== "windows";
  if (need === "root") return Deno.uid() === 0;
  // Under Wine these are the host's, which Windows programs cannot use.
  if (Deno.build.os === "windows") return false;
  if (need.startsWith("/")) return exists(need);
  return [...(Deno.env.get("PATH") ?? "").split(":"), "/usr/sbin"].some((each) => exists(`${each}/${need}`));
}

/** .ci/run knows the skips that it allows by `$FWSH_OUTSIDE_TOOLS/`. */
const describe = (need) =>
  isOutsideTool(need) ? `$FWSH_OUTSIDE_TOOLS/${need.name}` : need === "shared" ? "../shared" : need;

/** Debian 13's UEFI Shell and iasl: installed, or unpacked into $FWSH_DEBIAN_13 by tools/debian-download. */
export const DEBIAN_13 = Deno.env.get("FWSH_DEBIAN_13") ?? "";
export const DEBIAN_13_SHELL = `${DEBIAN_13}/usr/share/efi-shell-x64/shellx64.efi`;
export const DEBIAN_13_ARM_SHELL = `${DEBIAN_13}/usr/share/efi-shell-aa64/shellaa64.efi`;

/** What booting real firmware takes. */
export const VM = ["qemu-system-x86_64", "mformat", "/usr/share/OVMF/OVMF_CODE_4M.fd"];

/**
 * A test that needs `shared` (other people's files), `root`, `POSIX`, programs, absolute paths or an `outsideTool`. Without
 * them it is skipped, and its name says why. In CI it fails instead, unless only outside tools are missing.
 */
export function testNeeding(needs, name, body) {
  const missing = needs.filter((need) => !isPresent(need));
  if (missing.length === 0) return Deno.test(name, body);
  const reason = missing.map(describe).join(", ");
  Deno.test({
    name: `${name} (needs ${reason})`,
    ignore: Deno.env.get("FWSH_REQUIRE_ALL") !== "1" || missing.every(isOutsideTool),
    fn() {
      throw new Error(`Missing: ${reason}`);
    },
  });
}

/** A folder holding `files` (name to text or bytes). Declare it with `using`. */
export function scratch(files = {}) {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "fwsh-test-" }));
  const folder = {
    path,
    at: (name) => join(path, name),
    text: (name) => Deno.readTextFileSync(folder.at(name)),
    bytes: (name) => Deno.readFileSync(folder.at(name)),
    write(name, content) {
      Deno.mkdirSync(dirname(folder.at(name)), { recursive: true });
      Deno.writeFileSync(
        folder.at(name),
        typeof content === "string" ? new TextEncoder().encode(content) : content,
      );
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}

/** Runs a program to its end. */
export async function run([program, ...args], { cwd, stdin, env } = {}) {
  const child = new Deno.Command(program, {
    args,
    cwd,
    env,
    stdin: stdin === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const output = child.output();
  if (stdin !== undefined) await new Blob([stdin]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await output;
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** As `run`, and insists on exit code 0. */
export async function succeed(command, options) {
  const result = await run(command, options);
  assert.equal(result.code, 0, `${command.join(" ")}\n${result.stdout}${result.stderr}`);
  return result;
}

export const DENO_DIR = Deno.env.get("DENO_DIR") ??
  `${
    Deno.env.get("XDG_CACHE_HOME") ??
      Deno.env.get("HOME") + (Deno.build.os === "darwin" ? "/Library/Caches" : "/.cache")
  }/deno`;

/** An environment that keeps fwsh's backups, history and cache inside `folder`. */
export function isolated(folder) {
  return { XDG_STATE_HOME: `${folder}/state`, XDG_CACHE_HOME: `${folder}/cache`, DENO_DIR, NO_COLOR: "1" };
}

/** Runs fwsh as a process. Its state is thrown away unless `env` says where to keep it. */
export async function fwsh(args, options = {}) {
  using home = scratch();
  const result = await run([...FWSH, ...args], {
    cwd: home.path,
    ...options,
    env: { ...isolated(home.path), ...options.env },
  });
  return { ...result, json: () => result.stdout.split("\n").filter(Boolean).map((line) => JSON.parse(line)) };
}

/** A seeded generator of integers below a bound (mulberry32). */
export function seeded(seed) {
  return (bound) => {
    seed = seed + 0x6D2B79F5 | 0;
    let mixed = Math.imul(seed ^ seed >>> 15, 1 | seed);
    mixed = mixed + Math.imul(mixed ^ mixed >>> 7, 61 | mixed) ^ mixed;
    return Math.floor(((mixed ^ mixed >>> 14) >>> 0) / 2 ** 32 * bound);
  };
}
