// Each way to install, from a copy of the checkout that is gone before fwsh runs.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { isolated, outsideTool, ROOT, run, scratch, succeed, testNeeding } from "../support.ts";

const DENO = Deno.execPath();
const OVMF = "/usr/share/OVMF/OVMF_CODE_4M.fd";
const NPM = ["npm", "--no-audit", "--no-fund", "--prefer-offline"];

/** A scratch folder with the project in `checkout`. */
function withCheckout() {
  const folder = scratch({ "work/unlock.fwsh": "$CfgLock=Disabled" });
  cpSync(ROOT, folder.at("checkout"), {
    recursive: true,
    filter: (path) => !/\/(\.git|tests|node_modules|dist)$/.test(path),
  });
  return folder;
}

const dropCheckout = (folder) => Deno.removeSync(folder.at("checkout"), { recursive: true });

/** Finds a setting, changes it, replays the recording, and makes a stick that carries fwsh.efi. */
async function assertMainJob(folder, command, env = {}) {
  const fwsh = async (...args) =>
    (await succeed([...command, ...args], {
      cwd: folder.at("work"),
      env: { ...isolated(folder.path), ...env },
    })).stdout;
  assert.match(await fwsh("find", "cfg", "lock"), /^CpuSetup:0x43 /);
  // The patterns that find a unit hold characters beyond ASCII, which the bundle escapes.
  assert.match(await fwsh("$PowerLimit1=45W"), /=0x0000AFC8 /);
  await fwsh("--record", "unlock.nsh", "run", "unlock.fwsh");
  await fwsh("--backend", "sim:m.json", "run", "unlock.nsh");
  assert.match(await fwsh("--backend", "sim:m.json", "$CfgLock"), /^CpuSetup:0x43=0x00/);
  const program = `${ROOT}efi/bin/fwsh-x64.efi`;
  const stick = ["stick", "unlock.fwsh", "--catalog", "demo", "--shell", `${ROOT}efi/bin/stand-in-x64.efi`];
  await fwsh(...stick, "stick");
  assert.deepEqual(folder.bytes("work/stick/fwsh.efi"), Deno.readFileSync(program));
  await fwsh(...stick, "stick.img");
  assert.deepEqual([...folder.bytes("work/stick.img").subarray(510, 512)], [0x55, 0xAA]);
  return fwsh;
}

async function installByNpm(folder, source) {
  await succeed([...NPM, "install", "-g", "--prefix", folder.at("npm"), source]);
  return folder.at("npm/bin/fwsh");
}

/** `npm pack` must print the tarball's name and nothing else, since the README passes that to `npm install`. */
async function packTarball(folder, ...flags) {
  const { stdout } = await succeed([...NPM, "pack", "--pack-destination", folder.path, ...flags], {
    cwd: folder.at("checkout"),
  });
  dropCheckout(folder);
  return folder.at(stdout.trim());
}

const LIBRARY_USER = `import { openSession, type SummaryEvent } from "fwsh";
const session = await openSession({ onEvent: (event) => event.kind === "value" && console.log(event.text) });
await session.run("$CfgLock=Disabled");
const summary: SummaryEvent = await session.finish();
// @ts-expect-error: a script is text, which the package's types must know.
if (!summary.changed) await session.run(1);
`;

testNeeding(["npm"], "install: from npm's tarball, as a command and as a library with types", async () => {
  using folder = withCheckout();
  const tarball = await packTarball(folder), fwsh = await installByNpm(folder, tarball);
  await assertMainJob(folder, [fwsh], { DENO_DIR: folder.at("empty") });
  assert.deepEqual([...Deno.readDirSync(folder.at("empty/npm"))], [], "no library is fetched");
  assert.equal((await run([fwsh, "Nope:0"], { env: isolated(folder.path) })).code, 14);

  folder.write("project/package.json", "{}");
  folder.write("project/main.ts", LIBRARY_USER);
  const options = { cwd: folder.at("project") };
  await succeed([...NPM, "install", "--omit=peer", tarball], options);
  assert.match(
    (await succeed([DENO, "run", "-A", "--check", "main.ts"], options)).stdout,
    /^CpuSetup:0x43=0x00/,
  );
});

const CURRENT_NODE = outsideTool("node/bin/node");

testNeeding(["npm", CURRENT_NODE], "install: a current Node hands its process over to Deno", async () => {
  using folder = withCheckout();
  const command = [CURRENT_NODE.path, await installByNpm(folder, await packTarball(folder))];
  await assertMainJob(folder, command);
  const env = isolated(folder.path);
  const { code, stderr } = await run(command, { env, stdin: "Nope:0" });
  assert.deepEqual([code, /^<stdin>:1:1: error: There is no variable Nope/.test(stderr)], [14, true], stderr);

  const args = [command[1], "-c", "echo up", "-c", "stall 60000000"];
  const child = new Deno.Command(command[0], { args, env, stdout: "piped", stderr: "null" }).spawn();
  const output = child.stdout.getReader();
  await output.read();
  const program = Deno.readLinkSync(`/proc/${child.pid}/exe`);
  child.kill("SIGKILL");
  await Promise.all([output.cancel(), child.status]);
  assert.match(program, /\/deno$/);
});

testNeeding(["npm", "git"], "install: from a git URL", async () => {
  using folder = withCheckout();
  const git = [
    "git",
    "-C",
    folder.at("checkout"),
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.org",
  ];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Test"]]) await succeed([...git, ...args]);
  const fwsh = await installByNpm(folder, `git+file://${folder.at("checkout")}`);
  dropCheckout(folder);
  await assertMainJob(folder, [fwsh]);
});

Deno.test("install: by deno install, which points into the checkout", async () => {
  using folder = withCheckout();
  await succeed([
    DENO,
    "install",
    "-g",
    "--root",
    folder.at("deno"),
    "-Aq",
    "-n",
    "fwsh",
    "-c",
    "deno.json",
    "repl/main.ts",
  ], {
    cwd: folder.at("checkout"),
  });
  await assertMainJob(folder, [folder.at("deno/bin/fwsh")]);
});

testNeeding([OVMF], "install: the bundle is one file that needs no cache and no registry", async () => {
  using folder = withCheckout();
  await succeed([DENO, "task", "bundle"], { cwd: folder.at("checkout") });
  Deno.renameSync(folder.at("checkout/fwsh.js"), folder.at("fwsh.js"));
  dropCheckout(folder);
  const command = [DENO, "run", "-A", "--cached-only", folder.at("fwsh.js")];
  const fwsh = await assertMainJob(folder, command, { DENO_DIR: folder.at("empty") });
  assert.match(await fwsh("catalog", OVMF), /Secure Boot|Resolution/);
  assert.match(await fwsh("-c", "acpiview -l"), /FACP/);
});

testNeeding(
  ["npm", "sudo", "root"],
  "install: under sudo a commit is backed up, and history finds it",
  async () => {
    using folder = withCheckout();
    const variable = "vars/A-11111111-2222-3333-4444-555555555555";
    folder.write(variable, Uint8Array.of(7, 0, 0, 0, 0));
    Deno.mkdirSync(folder.at("root"));
    // sudo drops the environment. Only root's home is moved, to leave the real one alone.
    const home = [`HOME=${folder.at("root")}`, `PATH=${Deno.env.get("PATH")}`];
    const command = await installByNpm(folder, await packTarball(folder, "--ignore-scripts"));
    const fwsh = ["sudo", "-n", "env", ...home, command, "--backend", "efivarfs:vars"];
    const { stderr } = await succeed([...fwsh, "--write", "A:0=1"], { cwd: folder.path });
    const [, backup] = /The backup is (\S+);/.exec(stderr);
    assert.ok(
      backup.startsWith(folder.at("root/.local/state/fwsh/backups/")) && Deno.statSync(backup).size > 0,
    );
    assert.match((await succeed([...fwsh, "history"], { cwd: folder.path })).stdout, /A:0x00=0x01/);
    await succeed([...fwsh, "--write", "restore"], { cwd: folder.path });
    assert.equal(folder.bytes(variable)[4], 0);
  },
);
