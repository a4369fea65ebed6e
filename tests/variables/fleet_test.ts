import assert from "node:assert/strict";
import { entry, global, numbers } from "../machine/machines.ts";
import { FWSH, isolated, LAPTOP_DUMP, ROOT, run, scratch, testNeeding } from "../support.ts";
import { CPU_SETUP, SA_SETUP } from "./laptop.ts";
import { contentsOf, open, patched, textOf, writeFolder } from "./machines.ts";

const FLEET = `${ROOT}examples/fleet`;
const ENTRIES = [entry(0, "Other", "\\other.efi"), entry(1, "debian", "\\EFI\\debian\\shimx64.efi")];
const START = [CPU_SETUP, SA_SETUP, ...ENTRIES, numbers("BootOrder", 0, 1)];

testNeeding(
  ["ansible-playbook"],
  "fleet: the playbook reports drift, ends it, and then changes nothing",
  async () => {
    using folder = scratch();
    const backend = writeFolder(folder, "vars", START);
    const play = async (...flags) => {
      const vars = {
        fwsh_command: FWSH,
        fwsh_backend: backend,
        fwsh_catalog: LAPTOP_DUMP,
        ansible_become: false,
        ansible_python_interpreter: "/usr/bin/python3",
      };
      const { stdout, stderr } = await run(
        [
          "ansible-playbook",
          "-i",
          "localhost,",
          "-c",
          "local",
          "-e",
          JSON.stringify(vars),
          ...flags,
          `${FLEET}/playbook.yml`,
        ],
        {
          env: {
            ...isolated(folder.path),
            LC_ALL: "C.UTF-8",
            ANSIBLE_PIPELINING: "1",
            ANSIBLE_HOME: folder.at("ansible"),
            ANSIBLE_REMOTE_TMP: folder.at("ansible"),
          },
        },
      );
      assert.match(stdout, /failed=0/, stdout + stderr);
      return { changed: /changed=(\d+)/.exec(stdout)[1], contents: contentsOf(await open(folder, backend)) };
    };
    const wanted = textOf([
      patched(CPU_SETUP, { 0x43: 1, 0xB9: 1 }),
      patched(SA_SETUP, { 0x7D: 1 }),
      ...ENTRIES,
      numbers("BootOrder", 1, 0),
    ]);
    assert.deepEqual(await play("--check"), { changed: "1", contents: textOf(START) });
    assert.deepEqual(await play(), { changed: "1", contents: wanted });
    assert.deepEqual(await play(), { changed: "0", contents: wanted });
  },
);

Deno.test("fleet: the unit's command fails on drift and names it", async () => {
  using folder = scratch({
    ...Object.fromEntries(
      ["policy", "settings", "boot", "certificates"].map((
        name,
      ) => [`${name}.fwsh`, Deno.readFileSync(`${FLEET}/${name}.fwsh`)]),
    ),
    catalog: Deno.readFileSync(LAPTOP_DUMP),
  });
  const backend = writeFolder(folder, "vars", START);
  const [, line] = /^ExecStart=\S+ fwsh (.*)/m.exec(Deno.readTextFileSync(`${FLEET}/fwsh-check.service`));
  const start = (mode) =>
    run([...FWSH, ...line.split(" ").map((word) => ({ efivarfs: backend, "--check": mode })[word] ?? word)], {
      cwd: folder.path,
      env: isolated(folder.path),
    });
  const drifted = await start("--check");
  assert.equal(drifted.code, 1);
  assert.match(drifted.stdout + drifted.stderr, /CFG Lock: Enabled \(was Disabled\)/);
  assert.deepEqual([(await start("--write")).code, (await start("--check")).code], [0, 0]);

  writeFolder(folder, "vars", [numbers("BootOrder", 0, 1)]);
  const reordered = await start("--check");
  assert.deepEqual([reordered.code, /debian, Other \(was Other, debian\)/.test(reordered.stderr)], [1, true]);

  writeFolder(folder, "vars", [global("KEK", [1, 2, 3], 0x27)]);
  assert.equal((await start("--write")).code, 1);
  const onlyKeys = await start("--check");
  assert.deepEqual([onlyKeys.code, /KEK is damaged/.test(onlyKeys.stdout), /\(was /.test(onlyKeys.stdout)], [
    1,
    true,
    false,
  ]);

  Deno.removeSync(folder.at("boot.fwsh"));
  assert.equal((await start("--check")).code, 14);
});
