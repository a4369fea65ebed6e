import assert from "node:assert/strict";
import { FwshError } from "../../backends/common/errors.ts";
import { NativeFile } from "../../backends/host/libc.ts";
import { commit } from "../../backends/variables/commit.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { Stage } from "../../backends/variables/stage.ts";
import { keyOf } from "../../backends/variables/store.ts";
import { FUZZ_SCALE, run, scratch, seeded, testNeeding } from "../support.ts";
import {
  AAVMF_VARS,
  contentsOf,
  open,
  OVMF_VARS,
  patched,
  plainImage,
  SMALL_OVMF_VARS,
  stageAll,
  textOf,
  variable,
  writeImage,
} from "./machines.ts";

const ENROLLED = "/usr/share/OVMF/OVMF_VARS_4M.ms.fd";
const FIRST_RECORD = 0x64;
const WORKING_AREA = 0x41000;
const variablesIn = (bytes) => openNvramImage("image", bytes).variables();

/** An image with records of `A`, 68 bytes apart, in these states and holding 1, 2, 3... */
function imageWithStates(states) {
  const bytes = Deno.readFileSync(OVMF_VARS);
  openNvramImage("image", bytes).write(variable("A", [0]));
  states.forEach((state, index) => {
    const start = FIRST_RECORD + 68 * index;
    bytes.copyWithin(start, FIRST_RECORD, FIRST_RECORD + 68);
    bytes[start + 2] = state;
    bytes[start + 64] = index + 1;
  });
  return bytes;
}

testNeeding([OVMF_VARS], "image: the live record is the one that the firmware takes", () => {
  const cases = [[[0x3C, 0x3F], 2], [[0x3E], 1], [[0x3E, 0x3F], 2], [[0x3F, 0x3E], 1], [[0x3E, 0x7F], 1], [[
    0x3D,
  ]], [[0x7F]]];
  for (const [states, value] of cases) {
    assert.deepEqual(
      variablesIn(imageWithStates(states)),
      value ? [variable("A", [value])] : [],
      `${states}`,
    );
  }
});

testNeeding([OVMF_VARS], "image: a copy that was being replaced never comes back to life", () => {
  const deleted = imageWithStates([0x3E, 0x3F]);
  openNvramImage("image", deleted).remove(variable("A", []));
  assert.deepEqual(variablesIn(deleted), []);

  const resized = imageWithStates([0x3E, 0x3F]);
  openNvramImage("image", resized).write(variable("A", [7, 7]));
  assert.deepEqual([0, 1, 2].map((index) => resized[FIRST_RECORD + 68 * index + 2]), [0x3C, 0x3C, 0x3F]);
});

testNeeding(
  [OVMF_VARS],
  "image: records after an unfinished header are read, and dirty free space is compacted",
  () => {
    const bytes = imageWithStates([0x3F]);
    bytes.copyWithin(FIRST_RECORD + 60, FIRST_RECORD, FIRST_RECORD + 68);
    bytes.fill(0xFF, FIRST_RECORD + 2, FIRST_RECORD + 60);
    assert.deepEqual(variablesIn(bytes), [variable("A", [1])]);

    bytes[0x30000] = 0;
    openNvramImage("image", bytes).write(variable("B", [2]));
    assert.deepEqual(variablesIn(bytes), [variable("A", [1]), variable("B", [2])]);
    assert.ok(bytes.subarray(FIRST_RECORD + 2 * 68, 0x40000).every((byte) => byte === 0xFF));
  },
);

testNeeding(
  [ENROLLED],
  "image: a change of one byte changes one byte of the file, and keeps its mode, owner and link",
  async () => {
    const original = Deno.readFileSync(ENROLLED);
    using folder = scratch({ "vars.fd": original });
    Deno.chmodSync(folder.at("vars.fd"), 0o640);
    if (Deno.uid() === 0) Deno.chownSync(folder.at("vars.fd"), 107, 108);
    Deno.symlinkSync("vars.fd", folder.at("link.fd"));
    const ownership = () => ["mode", "uid", "gid"].map((field) => Deno.statSync(folder.at("vars.fd"))[field]);
    const before = ownership();

    const stage = new Stage(await open(folder, `ovmf:${folder.at("link.fd")}`));
    assert.equal(stage.list().length, 31);
    stage.write(patched(stage.read(stage.named("Timeout")[0]), { 0: 0x42 }));
    await commit(stage);
    assert.deepEqual([...folder.bytes("vars.fd").filter((byte, offset) => byte !== original[offset])], [
      0x42,
    ]);
    assert.deepEqual(ownership(), before);
    assert.ok(Deno.lstatSync(folder.at("link.fd")).isSymlink);
    assert.deepEqual([...Deno.readDirSync(folder.path)].map(({ name }) => name).sort(), [
      "link.fd",
      "state",
      "vars.fd",
    ]);
  },
);

testNeeding(
  [SMALL_OVMF_VARS],
  "image: a commit that does not fit changes nothing; one that frees room first fits",
  async () => {
    using folder = scratch();
    const large = (name) => variable(name, new Array(8000).fill(1));
    const spec = await writeImage(
      folder,
      "v.fd",
      [..."ABCDEFG"].map(large),
      Deno.readFileSync(SMALL_OVMF_VARS),
    );
    const before = folder.bytes("v.fd");
    const stage = new Stage(await open(folder, spec));
    stage.write(patched(large("A"), { 0: 2 }));
    stage.write(large("H"));
    await assert.rejects(commit(stage), { status: 9, message: /store is full.*\n {2}A: old.*\n {2}H: old/ });
    assert.deepEqual(folder.bytes("v.fd"), before);

    stage.remove(large("G"));
    await commit(stage);
    assert.equal(stage.list().map(({ name }) => name).join(""), "ABCDEFH");
    stage.write(variable("Huge", new Array(8200).fill(1)));
    await assert.rejects(commit(stage), /the firmware's limit is 8192/);
    stage.reset();
    stage.write(variable("Volatile", [1], 6));
    await assert.rejects(commit(stage), /only non-volatile/);
  },
);

testNeeding([ENROLLED], "image: what is unsafe to use is refused with its remedy", async () => {
  const edited = (edit) => {
    const bytes = Deno.readFileSync(ENROLLED);
    edit(bytes);
    return bytes;
  };
  const pend = (bytes) => bytes.fill(0, WORKING_AREA + 33, WORKING_AREA + 72).set([0xFC], WORKING_AREA + 32);
  const cases = [
    [edited(pend), 6, /pending fault-tolerant write/, /Boot it once/],
    [edited((bytes) => pend(bytes.fill(0xFF, 0, 0x40000))), 6, /pending fault-tolerant write/],
    [
      edited((bytes) => bytes.copyWithin(0x83000, WORKING_AREA, 0x42000).fill(0xFF, WORKING_AREA, 0x42000)),
      6,
      /pending/,
    ],
    [Uint8Array.of(0x51, 0x46, 0x49, 0xFB, 0, 0, 0, 3), 10, /qcow2 header is cut off/],
    [edited((bytes) => bytes[0x32] ^= 1), 10, /checksum/],
    [edited((bytes) => bytes[0x5C] = 0), 10, /no formatted/],
    [edited((bytes) => bytes[FIRST_RECORD + 43] = 1), 10, /runs past its end/],
    [Deno.readFileSync(ENROLLED).slice(0, 0x20000), 10, /0x84000 bytes, and the file has 0x20000/],
    [new Uint8Array(0x84000), 3, /blank/, /Boot the VM once/],
    [new Uint8Array(), 3, /not an EDK2 NVRAM image/],
  ];
  for (const [bytes, status, message, hint = /./] of cases) {
    using folder = scratch({ "v.fd": bytes });
    await assert.rejects(open(folder, `ovmf:${folder.at("v.fd")}`), { status, message, hint });
  }
  assert.equal(variablesIn(edited((bytes) => bytes.fill(0, 0x40000))).length, 31, "zeroed areas do no harm");
});

testNeeding(
  [OVMF_VARS, "qemu-system-x86_64"],
  "image: one that QEMU holds is refused, at the start and at the commit",
  async () => {
    using folder = scratch();
    const spec = await writeImage(folder, "v.fd", [variable("A", [1])]);
    const stage = new Stage(await open(folder, spec));
    stage.write(variable("A", [2]));
    const qemu = new Deno.Command("qemu-system-x86_64", {
      args: [
        "-machine",
        "none",
        "-display",
        "none",
        "-nodefaults",
        "-qmp",
        "stdio",
        "-drive",
        `if=none,format=raw,file=${folder.at("v.fd")}`,
      ],
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    try {
      // QEMU answers a command only once it has opened its drives.
      await qemu.stdin.getWriter().write(new TextEncoder().encode('{"execute":"qmp_capabilities"}\n'));
      for await (
        const text of qemu.stdout.pipeThrough(new TextDecoderStream())
      ) if (text.includes('"return"')) break;
      await assert.rejects(open(folder, spec), { status: 0x14, message: /a running VM holds it/ });
      await assert.rejects(commit(stage), { status: 0x14, message: /A: old/ });
      assert.deepEqual(
        contentsOf(await open(folder, `sim:${folder.at("v.fd")}`)),
        textOf([variable("A", [1])]),
      );
    } finally {
      qemu.kill("SIGKILL");
      await qemu.status;
    }
    assert.equal((await commit(stage)).written.length, 1);
  },
);

/** The queue entry that OVMF left after it compacted a store, with its one write. */
const FINISHED_WRITE = Uint8Array.fromHex(
  "f8ffffff76ea5cfe724fe849986f2cd899dffe5dffffffff01000000000000000000000000000000" +
    "f9ffffffffffffff00000000000000004800000000000000b8ff03000000000000e0fbffffffffff",
);

testNeeding(
  [ENROLLED],
  "image: finished fault-tolerant writes are passed over, to find one that is not",
  () => {
    const bytes = Deno.readFileSync(ENROLLED);
    for (const offset of [32, 112]) bytes.set(FINISHED_WRITE, WORKING_AREA + offset);
    assert.equal(variablesIn(bytes).length, 31);
    bytes[WORKING_AREA + 112] = 0xFC;
    assert.throws(() => variablesIn(bytes), /pending fault-tolerant write/);
  },
);

testNeeding([OVMF_VARS], "image: another fwsh's commit is not taken for a running VM", async () => {
  using folder = scratch();
  const spec = await writeImage(folder, "v.fd", [variable("A", [1])]);
  using held = new NativeFile(folder.at("v.fd"), "write");
  assert.ok(held.tryLock());
  assert.equal((await open(folder, spec)).list().length, 1);
});

/** Each live variable's data as UEFIExtract sees it. */
async function extracted(folder, name) {
  assert.equal((await run(["UEFIExtract", folder.at(name), "all"])).code, 0);
  const found = {};
  const walk = (path) => {
    const entries = [...Deno.readDirSync(path)];
    for (const { name, isDirectory } of entries) if (isDirectory) walk(`${path}/${name}`);
    const info = entries.some(({ name }) => name === "info.txt")
      ? Deno.readTextFileSync(`${path}/info.txt`)
      : "";
    if (!/^Type: VSS entry/m.test(info) || /^Subtype: Invalid/m.test(info)) return;
    const field = (label) => new RegExp(`^${label}: (.*)`, "m").exec(info)[1];
    const key = keyOf({ name: field("Text"), guid: field("Variable GUID").toLowerCase() });
    assert.ok(!(key in found), `${key} is live twice`);
    found[key] = `${parseInt(field("Attributes"), 16)} ${Deno.readFileSync(`${path}/body.bin`).toHex()}`;
  };
  walk(folder.at(`${name}.dump`));
  return found;
}

const images = [
  ["OVMF 4 MB", ENROLLED],
  ["OVMF 2 MB", "/usr/share/OVMF/OVMF_VARS.ms.fd"],
  // UEFIExtract A62 finds a plain store only under the vendors' signature, which differs in one bit.
  ["plain records", OVMF_VARS, () => plainImage().fill(0x17, 0x48, 0x49)],
  ["AAVMF", AAVMF_VARS],
];
for (const [kind, path, bytesOf = () => Deno.readFileSync(path)] of images) {
  testNeeding(
    [path, "UEFIExtract"],
    `image: UEFIExtract reads what was changed, added, deleted and compacted (${kind})`,
    async () => {
      const bytes = bytesOf();
      const store = openNvramImage("image", bytes);
      const originals = store.variables();
      const tail = bytes.slice(0x48 + store.size, 0x100000);
      // Enough to fill the largest store twice.
      for (let round = 0; round < 90; round++) {
        store.write(variable("Churn", new Array(6000 + round).fill(round)));
      }
      store.write(variable("Gone", [1]));
      store.write(variable("Odd size", [1, 2, 3]));
      using folder = scratch({ "v.fd": bytes });
      const kept = [variable("Odd size", [4, 5, 6]), variable("Churn", [1]), variable("New", [2], 3)];
      const changes = [{ id: variable("Gone", []) }, ...kept.map((after) => ({ id: after, after }))];
      await commit(stageAll(new Stage(await open(folder, `ovmf:${folder.at("v.fd")}`)), changes));

      const written = folder.bytes("v.fd");
      assert.equal(written.length, bytes.length);
      assert.deepEqual(written.slice(0x48 + store.size, 0x100000), tail);
      // AAVMF's image is nearly all padding, which UEFIExtract would copy several times over.
      folder.write("head.fd", written.subarray(0, 0x100000));
      assert.deepEqual(await extracted(folder, "head.fd"), textOf([...originals, ...kept]));
    },
  );
}

testNeeding([SMALL_OVMF_VARS], "fuzz: an image holds what a map would, through many compactions", () => {
  const random = seeded(5);
  const bytes = Deno.readFileSync(SMALL_OVMF_VARS);
  const store = openNvramImage("image", bytes);
  const model = new Map();
  let refusals = 0;
  for (let round = 0; round < 600 * FUZZ_SCALE; round++) {
    const next = variable(`V${random(30)}`, new Uint8Array(1 + random(4) * 1501).fill(random(256)));
    try {
      if (random(6) === 0) store.remove(next), model.delete(next.name);
      else store.write(next), model.set(next.name, next);
    } catch (error) {
      assert.equal(error.status, 9);
      refusals++;
    }
    if (round % 10 === 0) assert.deepEqual(textOf(variablesIn(bytes)), textOf([...model.values()]));
  }
  assert.ok(refusals > 0);
});

testNeeding([ENROLLED], "fuzz: a damaged image is refused, or keeps its variables through a write", () => {
  const random = seeded(6);
  const original = Deno.readFileSync(ENROLLED);
  for (let round = 0; round < 200 * FUZZ_SCALE; round++) {
    const bytes = original.slice();
    for (let n = 0; n < 6; n++) {
      bytes[random(4) ? random(0x3000) : WORKING_AREA + random(120)] = random(3) ? random(256) : 0xFF;
    }
    let store;
    try {
      store = openNvramImage("image", bytes);
    } catch (error) {
      assert.ok(error instanceof FwshError, error);
      continue;
    }
    const expected = textOf([...store.variables(), variable("New", [1])]);
    store.write(variable("New", [1]));
    assert.deepEqual(textOf(variablesIn(bytes)), expected);
  }
});
