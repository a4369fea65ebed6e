// Real firmware and a real kernel, with the one-file bundle that a rescue system would use.
import assert from "node:assert/strict";
import { decodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { readSource } from "../../backends/variables/sources.ts";
import { fwsh, isolated, ROOT, run, scratch, testNeeding, TOOLS, VM } from "../support.ts";
import {
  AAVMF_VARS,
  contentsOf,
  GUID,
  open,
  OVMF_VARS,
  patched,
  plainImage,
  textOf,
  variable,
  writeImage,
} from "./machines.ts";

const LINUX = [...VM, OVMF_VARS, "apt-get", "busybox", "debugfs", "strace", "lsattr"];
const SLOW = { OVMF_SECONDS: "400", LINUX_SECONDS: "600", LINUX_TOOLS: "strace lsattr" };
const counting = (length) => Array.from({ length }, (_, index) => index);
const SETUP = variable("Setup", counting(0xCBA));
const SA_SETUP = variable("SaSetup", counting(0x41));
const SECOND = variable("Second", counting(3));
const BOOT_ONLY = variable("BootOnly", counting(5), 3);
const ours = (variables) => textOf(variables.filter(({ guid }) => guid === GUID));

async function boot(tool, folder, name) {
  const result = await run([TOOLS + tool, folder.at(name), folder.at("vars.fd")], { env: SLOW });
  assert.equal(result.code, 0, result.stdout + result.stderr);
  return result.stdout;
}

/** Runs lines in the real shell, and returns a reader of the dumps that they save. */
async function inShell(folder, name, lines) {
  folder.write(`${name}/startup.nsh`, ["fs0:", ...lines, "reset -s", ""].join("\r\n"));
  await boot("ovmf-run", folder, name);
  return (file) => decodeDmpstore(folder.bytes(`${name}/${file}`));
}

async function bundle(entry, output) {
  const { code, stderr } = await run([Deno.execPath(), "bundle", "-q", "-o", output, entry], { cwd: ROOT });
  assert.equal(code, 0, stderr);
}

testNeeding(
  LINUX,
  "firmware: values travel between an image, the real shell and Linux, and no other byte moves",
  async (test) => {
    using folder = scratch();
    const spec = await writeImage(folder, "vars.fd", [SETUP, SA_SETUP, SECOND, BOOT_ONLY]);
    const stored = () => readSource(folder.at("vars.fd")).variables;
    const edit = await fwsh(["--backend", spec, "--write", "BootOnly:0x04=0xC4"], {
      env: isolated(folder.path),
    });
    assert.equal(edit.code, 0, edit.stderr);
    const start = [
      SETUP,
      SA_SETUP,
      SECOND,
      patched(BOOT_ONLY, { 4: 0xC4 }),
      variable("FromShell", [0x5A, 0xA5]),
    ];

    await test.step("image to shell, and shell to image", async () => {
      const dump = await inShell(folder, "first", [
        `setvar FromShell -guid ${GUID} -nv -bs -rt =H5AA5`,
        "dmpstore -all -s all.dmp",
      ]);
      assert.deepEqual(ours(dump("all.dmp")), textOf(start));
      assert.deepEqual(textOf(stored()), textOf(dump("all.dmp").filter(({ attributes }) => attributes & 1)));
    });

    await bundle("repl/main.ts", folder.at("linux/fwsh.js"));
    folder.write("linux/run.sh", Deno.readFileSync(`${ROOT}tests/variables/guest.sh`));
    const output = await boot("linux-run", folder, "linux");
    const steps = Object.fromEntries(output.split(/^== /m).map((part) => [part.split("\n")[0], part]));
    const expectations = {
      "dry": [0, /dry run/],
      "write": [0, /Stored 1 variable \(Setup\)[^]*\/mnt\/state\/fwsh\/backups\/efivarfs\/0001.dmp/],
      "locked": [8, /WRITE_PROTECTED[^]*SaSetup: put back[^]*VarErrorFlag: old[^]*Retrying will not help/],
      "killed": [137, /./],
      "recover": [0, /SaSetup: new[^]*Second: old[^]*# Commit 3, .*: SaSetup, Second\n/],
      "flags": [0, /(-i-.*\n.*){2}-i-/],
      "user": [15, /only root[^]*sudo/],
      "read-only": [6, /mounted read-only[^]*remount,rw/],
      "unmounted": [12, /not mounted[^]*mount -t efivarfs/],
      "legacy": [3, /not booted by UEFI/],
    };
    for (const [name, [code, message]] of Object.entries(expectations)) {
      await test.step(`in Linux: ${name}`, () => {
        assert.match(steps[name], message);
        assert.match(steps[name], new RegExp(`^code ${code}$`, "m"));
      });
    }

    await test.step("the flag is lifted for one open, and one write follows", () => {
      const calls = folder.text("linux/trace.txt").split("\n").filter((line) =>
        /SETFLAGS|O_WRONLY|O_RDWR|write\(/.test(line)
      );
      assert.equal(calls.length, 4, calls.join("\n"));
      [/SETFLAGS, \[0\]/, /, O_WRONLY\|O_CLOEXEC\)/, /SETFLAGS, \[FS_IMMUTABLE_FL\]/, /= 3262$/].forEach((
        call,
        n,
      ) => assert.match(calls[n], call));
    });

    await test.step("a snapshot knows the machine, and what Linux hides", async () => {
      const copy = await open(folder, `sim:${folder.at("linux/linux.json")}`);
      assert.deepEqual([copy.runtimeOnly, copy.identity.biosVersion, copy.read(BOOT_ONLY)], [
        true,
        "0.0.0",
        undefined,
      ]);
    });

    await test.step("Linux to shell, and the backup loads there", async () => {
      const before = textOf(
        decodeDmpstore(folder.bytes("first/all.dmp")).filter(({ attributes }) => attributes & 1),
      );
      const forced = await fwsh([
        "--backend",
        spec,
        "--write",
        "--force",
        "-c",
        `setvar Made -guid ${GUID} -nv -bs =H01`,
        "-c",
        "commit",
        "-c",
        "backup made.dmp",
      ], {
        cwd: folder.path,
        env: isolated(folder.path),
      });
      assert.equal(forced.code, 0, forced.stderr);
      for (const name of ["made.dmp", "linux/undo.dmp"]) {
        folder.write(
          `last/${name.replace("linux/", "")}`,
          folder.bytes(name),
        );
      }
      const dump = await inShell(folder, "last", [
        "dmpstore -all -s a.dmp",
        "dmpstore -all -l undo.dmp",
        "dmpstore -all -l made.dmp",
        "dmpstore -all -s b.dmp",
      ]);
      const recovered = [patched(SA_SETUP, { 2: 0xB2 }), patched(SECOND, { 0: 0xB0 })];
      assert.deepEqual(
        ours(dump("a.dmp")),
        textOf([
          ...start,
          ...recovered,
          patched(SETUP, { 1: 0xA1, 2: 0xA2, 3: 0xA3 }),
          variable("Made", [1], 3),
        ]),
      );
      // Each boot moves its counter, and may rebuild its boot options.
      const lasting = (texts) =>
        Object.entries(texts).filter(([key]) => !/^(MTC|Boot(\d+|Order)|MemoryTypeInformation)-/.test(key))
          .sort();
      assert.deepEqual(
        lasting(textOf(dump("b.dmp").filter(({ attributes }) => attributes & 1))),
        lasting({ ...before, ...textOf(recovered) }),
      );
    });
  },
);

testNeeding(
  LINUX,
  "firmware: real efivarfs holds to the contract, and its refusals are told apart",
  async () => {
    using folder = scratch({ "linux/run.sh": "deno run -A guest.js in-a-guest\n" });
    await writeImage(folder, "vars.fd", [BOOT_ONLY]);
    await bundle("tests/variables/guest.ts", folder.at("linux/guest.js"));
    assert.match(await boot("linux-run", folder, "linux"), /all held/);
    assert.deepEqual((await open(folder, `ovmf:${folder.at("vars.fd")}`)).read(BOOT_ONLY), BOOT_ONLY);
  },
);

/** Adds, resizes and deletes until the store has been compacted. Returns what should be left. */
function churn(bytes) {
  const store = openNvramImage("image", bytes);
  for (const each of [SETUP, SECOND, BOOT_ONLY]) store.write(each);
  for (let round = 0; round < 45; round++) store.write(variable("Churn", new Uint8Array(7000 + round)));
  store.write(variable("Churn", [1]));
  store.remove(SECOND);
  return textOf([SETUP, BOOT_ONLY, variable("Churn", [1])]);
}

testNeeding([...VM, OVMF_VARS], "firmware: OVMF boots a compacted store of plain records", async () => {
  const bytes = plainImage();
  const expected = churn(bytes);
  using folder = scratch({ "vars.fd": bytes });
  const dump = await inShell(folder, "shell", ["dmpstore -all -s all.dmp"]);
  assert.deepEqual(ours(dump("all.dmp")), expected);
  assert.deepEqual(
    contentsOf(await open(folder, `ovmf:${folder.at("vars.fd")}`)),
    textOf(dump("all.dmp").filter(({ attributes }) => attributes & 1)),
  );
});

testNeeding(
  [AAVMF_VARS, "qemu-system-aarch64", "mformat"],
  "firmware: AAVMF boots a compacted store",
  async () => {
    const bytes = Deno.readFileSync(AAVMF_VARS);
    // Debian's only formatted image has Secure Boot keys, under which the shell would not start.
    const template = openNvramImage("image", bytes);
    for (const each of template.variables()) template.remove(each);
    const expected = churn(bytes);
    using folder = scratch({
      "vars.fd": bytes,
      "startup.nsh": "fs0:\r\ndmpstore -all -s all.dmp\r\nreset -s\r\n",
    });
    const commands = [
      "mformat -i disk.img -C -T 16384 -h 16 -s 32 ::",
      "mcopy -i disk.img startup.nsh ::",
      "timeout 400 qemu-system-aarch64 -machine virt -cpu cortex-a57 -m 256 -nodefaults -nic none -display none -no-reboot " +
      "-serial null -drive if=pflash,format=raw,readonly=on,file=/usr/share/AAVMF/AAVMF_CODE.fd " +
      "-drive if=pflash,format=raw,file=vars.fd -drive if=virtio,format=raw,file=disk.img",
      "mcopy -i disk.img ::all.dmp .",
    ];
    for (const command of commands) {
      assert.equal(
        (await run(command.split(" "), { cwd: folder.path })).code,
        0,
        command,
      );
    }
    const dump = decodeDmpstore(folder.bytes("all.dmp"));
    assert.deepEqual(ours(dump), expected);
    assert.deepEqual(
      contentsOf(await open(folder, `ovmf:${folder.at("vars.fd")}`)),
      textOf(dump.filter(({ attributes }) => attributes & 1)),
    );
  },
);
