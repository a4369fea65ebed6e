// How a machine is started and stopped, with a shell script in QEMU's place.
import assert from "node:assert/strict";
import { runQemu } from "../../backends/boot/qemu.ts";
import { fwsh, scratch, testNeeding } from "../support.ts";

function fakeQemu(body) {
  const folder = scratch({ "qemu-system-x86_64": `#!/bin/sh\n${body}\n` });
  Deno.chmodSync(folder.at("qemu-system-x86_64"), 0o755);
  return { ...folder, run: (options) => runQemu(folder.at("qemu-system-x86_64"), [], options) };
}

const SHELL = String
  .raw`printf 'Press ESC in 5 \033[1mseconds to skip'; head -c 1 > /dev/null; printf '\r\n'`;
const test = (name, body) => testNeeding(["sh"], name, body);

test("qemu: a KVM that opens and then fails gives way to emulation, and there is no network", async () => {
  using qemu = fakeQemu(`
    case "$*" in *"-accel kvm"*) echo "KVM internal error. Suberror: 1" >&2; exec sleep 1000;; esac
    ${SHELL}; echo "$*"`);
  const started = [];
  const { ending, console } = await qemu.run({ onStart: (accelerator) => started.push(accelerator) });
  assert.deepEqual([ending, started.at(-1)], ["reset", "emulation"]);
  assert.match(console, /^Press ESC in 5 seconds to skip\n-accel tcg .*-nodefaults -nic none/);
});

test("qemu: the time limit stops a machine", async () => {
  using qemu = fakeQemu("exec sleep 1000");
  assert.equal((await qemu.run({ emulate: true, seconds: 0.05 })).ending, "timeout");
});

test("qemu: an interruption stops a machine", async () => {
  using qemu = fakeQemu(`${SHELL}; exec sleep 1000`);
  const controller = new AbortController();
  await assert.rejects(
    qemu.run({ emulate: true, signal: controller.signal, onLine: () => controller.abort() }),
    {
      status: 0x15,
    },
  );
});

test("qemu: its own complaint is passed on", async () => {
  using qemu = fakeQemu("echo 'unsupported machine type' >&2; exit 1");
  await assert.rejects(qemu.run({ emulate: true }), /did not start the firmware: unsupported machine type/);
});

test("verify: without QEMU or OVMF it gives the install command", async () => {
  using qemu = fakeQemu("exit 1");
  qemu.write("a.nsh", "echo hello\n");
  for (
    const [PATH, missing] of [[qemu.at("empty"), /qemu-system-x86_64 is not/], [
      qemu.path,
      /OVMF firmware was not/,
    ]]
  ) {
    const { code, stderr } = await fwsh(["verify", "a.nsh"], {
      cwd: qemu.path,
      env: { PATH, FWSH_OVMF: qemu.path },
    });
    assert.equal(code, 14);
    assert.match(stderr, missing);
    assert.match(stderr, /Install QEMU and OVMF: .*qemu/);
  }
});
