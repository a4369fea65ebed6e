import assert from "node:assert/strict";
import { FWSH, fwsh, isolated, run, scratch, testNeeding } from "../support.ts";

const MACHINE = ["--backend", "sim:m.json"];

/** Runs a line of `sh` in which `"$@"` is fwsh on a kept simulator. */
const inShell = (folder, line, env = {}) =>
  run(["sh", "-c", line, "sh", ...FWSH, ...MACHINE], {
    cwd: folder.path,
    env: { ...isolated(folder.path), ...env },
  });

const ratioIn = async (folder) =>
  (await fwsh([...MACHINE, "--json", "SaSetup:6"], { cwd: folder.path })).json()[0].value;

Deno.test("a closed pipe: the batch still ends and stores, and an endless one stops", async () => {
  using folder = scratch({ "long.fwsh": "for %i run (1 30000)\nSetup:2\nendfor\nSaSetup:6=48" });
  const { stderr } = await inShell(folder, '"$@" run long.fwsh | head -1');
  assert.doesNotMatch(stderr, /error/i);
  assert.equal(await ratioIn(folder), 48);

  folder.write("endless.fwsh", "SaSetup:6=7\n:again\necho y\ngoto again");
  assert.match((await inShell(folder, '"$@" run endless.fwsh | head -2')).stdout, /\ny\n$/);
  assert.equal(await ratioIn(folder), 48);
});

testNeeding(["/dev/full"], "a full disk behind standard output is an error", async () => {
  using folder = scratch();
  const { code, stderr } = await inShell(folder, '"$@" SaSetup:6 > /dev/full');
  assert.equal(code, 0x0B);
  assert.match(stderr, /standard output: the disk is full/);
});

testNeeding(["strace"], "a full disk: the simulator and a saved script stay as they were", async () => {
  using folder = scratch();
  await inShell(folder, '"$@" --record old.nsh SaSetup:6=48');
  const files = () =>
    [...Deno.readDirSync(folder.path)].filter(({ isFile }) => isFile).map((
      { name },
    ) => [name, folder.text(name)]).sort();
  const before = files();
  for (const option of ["", "--record old.nsh"]) {
    const full = "strace -f -qq -o /dev/null --seccomp-bpf -e trace=fsync -e inject=fsync:error=ENOSPC";
    const { code, stderr } = await inShell(folder, `${full} "$@" ${option} SaSetup:6=7`);
    assert.equal(code, 0x0B, stderr);
    assert.deepEqual(files(), before);
  }
});

Deno.test("a home that cannot be written: simulators work, and a real backend is left alone", async () => {
  const name = "vars/A-11111111-2222-3333-4444-555555555555";
  using folder = scratch({
    "home/.local": "a file, since root may write in any folder",
    [name]: Uint8Array.of(7, 0, 0, 0, 0),
  });
  const env = { HOME: folder.at("home"), XDG_STATE_HOME: "", XDG_CACHE_HOME: "" };
  assert.equal((await inShell(folder, '"$@" SaSetup:6=48', env)).code, 0);
  assert.equal(await ratioIn(folder), 48);
  const real = await inShell(folder, '"$@" --backend efivarfs:vars --write A:0=1', env);
  assert.match(real.stderr, /Nothing was written, since the backup could not be saved/);
  assert.deepEqual(folder.bytes(name), Uint8Array.of(7, 0, 0, 0, 0));
});

Deno.test("Ctrl-C at any moment leaves the simulator wholly old or wholly new", async () => {
  using folder = scratch({
    "both.fwsh": "SaSetup:6=%1\nfor %i run (1 3000)\nset -v x %i\nendfor\nSetup:0x200=%1",
  });
  const start = (value) =>
    new Deno.Command(FWSH[0], {
      args: [...FWSH.slice(1), ...MACHINE, "run", "both.fwsh", `${value}`],
      cwd: folder.path,
      env: isolated(folder.path),
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  const began = performance.now();
  await start(0).output();
  const whole = performance.now() - began;
  let last = 0;
  for (let moment = 1; moment <= 12; moment++) {
    const child = start(moment);
    const timer = setTimeout(() => {
      try {
        child.kill("SIGINT");
      } catch {
        // It has ended, and its output is still being read.
      }
    }, whole * moment / 11);
    const { success, stderr } = await child.output();
    clearTimeout(timer);
    assert.doesNotMatch(new TextDecoder().decode(stderr), /\n +at |Internal/);
    const [first, second] =
      (await fwsh([...MACHINE, "--json", "SaSetup:6", "Setup:0x200"], { cwd: folder.path })).json();
    assert.equal(first.value, second.value);
    assert.ok(first.value === moment || !success && first.value === last);
    last = first.value;
  }
});

Deno.test("a hostile file name stays text, in the terminal and in JSON", async () => {
  const name = "a\x1b[2J\x9b%x% > b | #^\n.fwsh";
  using folder = scratch({ [name]: "Nope:0" });
  const { stderr } = await fwsh(["run", name], { cwd: folder.path });
  assert.match(stderr, /^a\\x1B\[2J\\x9B%x% > b \| #\^ \.fwsh:1:1: error/);
  const { stdout, json } = await fwsh(["--json", "run", name], { cwd: folder.path });
  assert.match(stdout, /^[ -~\n]+$/);
  assert.equal(json()[0].file, name);
});

testNeeding(["/dev/zero"], "endless input is refused at the stated limit", async () => {
  const { code, stderr } = await fwsh(["run", "/dev/zero"]);
  assert.equal(code, 4);
  assert.match(stderr, /larger than the limit of 64 MiB/);
});
