import assert from "node:assert/strict";
import { run, scratch, testNeeding } from "../support.ts";
import { AAVMF_VARS, contentsOf, GUID, open, OVMF_VARS } from "../variables/machines.ts";
import { batch } from "../variables/sessions.ts";
import { GLOBAL } from "./machines.ts";

async function qemuImg(folder, line) {
  const { code, stdout, stderr } = await run(["qemu-img", ...line.split(" ")], { cwd: folder.path });
  assert.equal(code, 0, stderr);
  return stdout;
}

const timeoutIn = async (folder, spec) =>
  (await batch(await open(folder, spec.replace(":", `:${folder.path}/`)), "$Timeout")).events[0].value;

/** Runs `work` while a program that has printed its first line is still running. */
async function whileRunning([program, ...args], work) {
  const child = new Deno.Command(program, { args, stdin: "piped", stdout: "piped" }).spawn();
  const reader = child.stdout.getReader();
  try {
    await reader.read();
    await work();
  } finally {
    await child.stdin.close();
    while (!(await reader.read()).done);
    await child.status;
  }
}

testNeeding(
  ["qemu-img", AAVMF_VARS],
  "qcow2: a write keeps the snapshots, the size and the rest of the disk",
  async () => {
    using folder = scratch({ "raw.fd": Deno.readFileSync(AAVMF_VARS).fill(7, -5) });
    await batch(await open(folder, `ovmf:${folder.at("raw.fd")}`), "boot timeout 1");
    await qemuImg(folder, "convert -O qcow2 raw.fd v,1.qcow2");
    await qemuImg(folder, "snapshot -c before v,1.qcow2");
    for (const name of ["v,1.qcow2", "raw.fd"]) {
      assert.equal(
        (await batch(await open(folder, `ovmf:${folder.at(name)}`), "boot timeout 9\nboot add A \\a.efi"))
          .exitCode,
        0,
      );
    }
    await qemuImg(folder, "check v,1.qcow2");
    await qemuImg(folder, "compare raw.fd v,1.qcow2");
    assert.equal(await timeoutIn(folder, "sim:v,1.qcow2"), 9n);
    await qemuImg(folder, "snapshot -a before v,1.qcow2");
    assert.equal(await timeoutIn(folder, "ovmf:v,1.qcow2"), 1n);
  },
);

testNeeding(
  ["qemu-img", OVMF_VARS],
  "qcow2: a backing file is read and never written, and must be a file",
  async () => {
    using folder = scratch({ "base.fd": Deno.readFileSync(OVMF_VARS) });
    await qemuImg(folder, "create -f qcow2 -F raw -b base.fd top.qcow2");
    await batch(await open(folder, `ovmf:${folder.at("top.qcow2")}`), "boot timeout 9");
    assert.equal(await timeoutIn(folder, "ovmf:top.qcow2"), 9n);
    assert.deepEqual(folder.bytes("base.fd"), Deno.readFileSync(OVMF_VARS));
    assert.match(await qemuImg(folder, "info top.qcow2"), /backing file: base.fd/);
    await qemuImg(folder, "rebase -u -F raw -b null-co:// top.qcow2");
    await assert.rejects(
      open(folder, `ovmf:${folder.at("top.qcow2")}`),
      /backing file null-co:\/\/ is no file here/,
    );
  },
);

testNeeding(
  ["qemu-img", "qemu-system-x86_64", OVMF_VARS],
  "qcow2: a running VM's image is refused",
  async () => {
    using folder = scratch();
    await qemuImg(folder, `convert -O qcow2 ${OVMF_VARS} v.qcow2`);
    const spec = `ovmf:${folder.at("v.qcow2")}`, early = await open(folder, spec);
    const drive = `if=none,format=qcow2,file=${folder.at("v.qcow2")}`;
    const vm = new Deno.Command("qemu-system-x86_64", {
      args: ["-S", "-nodefaults", "-display", "none", "-drive", drive, "-qmp", "stdio"],
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    const [reader, writer] = [vm.stdout.getReader(), vm.stdin.getWriter()];
    try {
      // QEMU answers a command only once its drives are open.
      await writer.write(new TextEncoder().encode('{"execute":"qmp_capabilities"}\n'));
      while (!new TextDecoder().decode((await reader.read()).value).includes("return"));
      await assert.rejects(open(folder, spec), /a running VM holds it/);
      assert.match((await batch(early, "boot timeout 9")).notes, /a running VM holds it/);
    } finally {
      vm.kill("SIGKILL");
      await Promise.all([vm.status, reader.cancel(), writer.close()]);
    }
  },
);

testNeeding([OVMF_VARS, AAVMF_VARS], "images: AAVMF takes smaller variables than the 4 MB OVMF", async () => {
  const outcome = async (image, bytes) => {
    using folder = scratch({ "v.fd": Deno.readFileSync(image) });
    const line = `setvar Big -guid ${GUID} -nv -bs =H${"00".repeat(bytes)}`;
    return (await batch(await open(folder, `ovmf:${folder.at("v.fd")}`), line, { force: true })).notes;
  };
  assert.match(await outcome(AAVMF_VARS, 0x2000), /the firmware's limit is 8192/);
  assert.match(await outcome(AAVMF_VARS, 0x2000 - 68), /^Stored/);
  assert.match(await outcome(OVMF_VARS, 0x2000), /^Stored/);
});

const KEY = { guid: GLOBAL, name: "PK", attr: 39, data: "00", time: "e7".repeat(16), digest: "ab" };
const STORE = {
  version: 2,
  variables: [KEY, { guid: GLOBAL.toUpperCase(), name: "Timeout", attr: 7, data: "0A00" }],
};

Deno.test("JSON stores: a write keeps the other records whole, and an empty file is a new store", async () => {
  using folder = scratch({ "v.json": JSON.stringify(STORE), "new.json": "" });
  assert.deepEqual([await timeoutIn(folder, "ovmf:v.json"), await timeoutIn(folder, "sim:v.json")], [
    10n,
    10n,
  ]);
  for (const name of ["v.json", "new.json"]) {
    await batch(await open(folder, `ovmf:${folder.at(name)}`), "boot timeout 1");
  }
  const timeout = { name: "Timeout", guid: GLOBAL, attr: 7, data: "0100" };
  assert.deepEqual(JSON.parse(folder.text("v.json")), {
    version: 2,
    variables: [KEY, { ...timeout, guid: GLOBAL.toUpperCase() }],
  });
  assert.deepEqual(JSON.parse(folder.text("new.json")), { version: 2, variables: [timeout] });
  const store = await open(folder, `ovmf:${folder.at("v.json")}`), before = contentsOf(store);
  assert.match(
    (await batch(store, "snapshot v.json", { folder })).notes,
    /would replace a VM's variable store/,
  );
  assert.deepEqual(contentsOf(store), before);
});

Deno.test("JSON stores: damage is named", async () => {
  for (
    const [text, message] of [
      [JSON.stringify(STORE).slice(0, -9), /not valid JSON/],
      [JSON.stringify({ ...STORE, version: 1 }), /version must be 2/],
      [JSON.stringify({ version: 2, variables: [{ ...KEY, data: "0" }] }), /variables\[0\].data/],
      [JSON.stringify({ version: 2, variables: [KEY, KEY] }), /the only PK/],
    ]
  ) {
    using folder = scratch({ "v.json": text });
    await assert.rejects(open(folder, `ovmf:${folder.at("v.json")}`), message);
  }
});

testNeeding(
  ["/proc/self/fd"],
  "JSON stores: one that is open for writing, as QEMU keeps it, is refused",
  async () => {
    using folder = scratch({ "v.json": JSON.stringify(STORE) });
    await whileRunning(
      ["sh", "-c", 'exec 3<>"$0"; echo open; read line', folder.at("v.json")],
      () => assert.rejects(open(folder, `ovmf:${folder.at("v.json")}`), /a running VM holds it/),
    );
  },
);
