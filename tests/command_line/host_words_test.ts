// Paths on the command line. tests/windows/paths.ts has the forms that only Windows knows.
import assert from "node:assert/strict";
import { fwsh, LAPTOP_DUMP, ROOT, scratch } from "../support.ts";

const DUMP = Deno.readFileSync(LAPTOP_DUMP);

Deno.test("fwsh FILE opens it, before a command, an operation or standard input", async () => {
  using folder = scratch({ "my bios.txt": DUMP, "BIOS-1": DUMP, "vars": "not a dump" });
  const run = (args, stdin) => fwsh(args, { cwd: folder.path, stdin });
  assert.match((await run(["my bios.txt", "find", "dock"])).stdout, /Dock Present/);
  assert.match((await run([folder.at("BIOS-1"), "$DockPresent"])).stdout, /Dock Present/);
  const both = await run(
    ["BIOS-1", `${ROOT}tests/fixtures/catalog/insyde.rs.txt`],
    "$DockPresent\n$WakeOnLid",
  );
  assert.match(both.stdout, /Dock Present[^]*Wake on Lid/);
  assert.match((await run(["vars"])).stdout, /CpuSetup/, "a command comes before a file of its name");
});

Deno.test("fwsh FILE does not run a script that is named by its path", async () => {
  using folder = scratch({ "my tweaks/a.nsh": "echo ran" });
  const { code, stdout, stderr } = await fwsh([folder.at("my tweaks/a.nsh")]);
  assert.deepEqual([code, stdout], [2, ""]);
  assert.match(stderr, /fwsh run ['"].*my tweaks.a\.nsh['"]/);
});

Deno.test("~ is the home folder where the host's shell leaves it alone", async () => {
  using home = scratch({ "dump.txt": DUMP });
  const env = { HOME: home.path, USERPROFILE: home.path };
  const { code, stderr } = await fwsh(
    ["--catalog=~/dump.txt", "--backend", "sim:~/m.json", "$DockPresent=1"],
    { env },
  );
  assert.equal(code, 0, stderr);
  assert.match(home.text("m.json"), /SetupVolatileData/);
});

Deno.test("a script that goes to the null device takes its undo script with it", async () => {
  using folder = scratch({ "a.fwsh": "Setup:2=1" });
  const device = Deno.build.os === "windows" ? "NUL" : "/dev/null";
  const { json } = await fwsh(["--json", "transpile", "a.fwsh", "-o", device], { cwd: folder.path });
  assert.deepEqual(json().find(({ files }) => files).files, [device, device]);
});
