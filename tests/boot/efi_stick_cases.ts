// What fwsh.efi does with a stick's files, in the host build. efi_host_test.ts runs these, so that it is built once.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { Catalog } from "../../backends/catalog/catalog.ts";
import { decodeText, encodeUtf16 } from "../../backends/common/text.ts";
import { decodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { menuFiles } from "../../lang/deploy/menu.ts";
import { newSession } from "../../lang/session/start.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { encodeNames } from "../../lang/tools/efi_names.ts";
import { rowText } from "../../lang/tools/rows.ts";
import { encode, FUZZ_SCALE, ROOT, scratch, seeded } from "../support.ts";
import { CATALOG, GUID, options, setting, transpiled, VARIABLES as MACHINE } from "../transpile/machine.ts";
import { call, scene, scenes, smbiosOf, test } from "./efi_host.ts";

const VARIABLES = MACHINE.map((variable) => ({ ...variable, attributes: 3 }));
const START = VARIABLES.map(({ data }) => data.toHex());
const [CPU] = CATALOG.stores;
const NAMES = new Catalog({
  sources: ["test"],
  stores: CATALOG.stores,
  settings: [
    ...CATALOG.settings,
    setting(CPU, 6, "Offset", { range: { min: 0xCEn, max: 50n, step: 1n } }),
    setting(CPU, 7, "Speed", { bits: { shift: 4, width: 2 }, options: options("Auto", "2", "1") }),
    ...["A", "B"].map((menu, index) => {
      const question = { prompt: "Port", help: "", path: [menu] };
      return setting(CPU, 8 + index, "Port", { path: [menu], questions: [question] });
    }),
  ],
});
const WITH_NAMES = { "fwsh-menu/names.txt": encodeNames(NAMES, {}) };

/** A stick as `fwsh stick` leaves it after each script in turn. Each is a name, a source, and maybe more options. */
async function stickOf(...scripts) {
  const files = new Map();
  for (const [name, source, { target = "fwsh.efi", args = [], start = "menu", ...more } = {}] of scripts) {
    const made = await transpiled({ source, target, options: { name, ...more } });
    for (const file of made.files) files.set(file.name, file.content);
    const menu = await menuFiles({
      files,
      launch: { script: name, args },
      start,
      hasShell: true,
      catalog: NAMES,
    });
    for (const [path, content] of menu.files) files.set(path, content);
  }
  return files;
}

function fixture(name) {
  const folder = `${ROOT}tests/fixtures/${name}/`;
  return Object.fromEntries(
    readdirSync(folder, { recursive: true }).filter((path) => Deno.statSync(folder + path).isFile)
      .map((path) => [path.replaceAll("\\", "/"), Deno.readFileSync(folder + path)]),
  );
}

const run = (name, operations) => [`--begin ${name}`, `--stage ${operations}`, "--end"];
const first = (
  request,
  [line, ...rest],
) => [{ variables: VARIABLES, ...request, args: line }, ...rest.map((args) => ({ args }))];
const cpuOf = ({ data }) => data[0];
const withBytes = (offset, hex) =>
  START[0].slice(0, 2 * offset) + hex + START[0].slice(2 * offset + hex.length);

/** Each is a list of calls, with the status of the last and what `Cpu` then holds. */
const SEQUENCES = [
  [["$Lock=Disabled"], 0, withBytes(0, "00"), "Lock: Disabled (was Enabled)\n"],
  [
    ['$lock=enabled $Mode=maxpower $"Fast Boot"'],
    0,
    withBytes(1, "01"),
    "Lock: Enabled (unchanged)\nMode: Max Power (was Auto)\nFast Boot: On\n",
  ],
  [['$Mode="80%" $Ratio=40 $Limit=0x3E8'], 0, withBytes(1, "022803e803")],
  [["$Mode=7"], 0, withBytes(1, "03"), "Mode: 7 (was Auto)\n"],
  [["$Offset=-50"], 0, withBytes(6, "ce"), "Offset: -50 (was -90)\n"],
  [['$Speed="2" $"B/Port"=1'], 0, withBytes(7, "97a801")],
  [["$Speed=0x2"], 0, withBytes(7, "a7")],
  ...["$Speed=2", "$Ratio=41", "$Ratio=1", "$Lock=2", "$Lock=Maybe", "$Offset=-51", "$Limit=-1", "$Port=1"]
    .map((line) => [[`Cpu:9=1 ${line}`], 2]),
  [["$Nothing=1"], 0xE],
  [["$Ratio=9", "$Ratio=10", "--undo by-name"], 0],
  [run("a", "Cpu:6=1 Cpu:7.0-3=0"), 0, withBytes(6, "01a0")],
  [["--begin a", "--stage Cpu:6=1"], 0],
  [["--begin a", "--stage Cpu:6=1", "--stage Cpu:7=256", "--stage Cpu:8=1", "--end"], 2],
  [["--begin a --size Cpu=17", "--stage Cpu:6=1", "--end"], 4],
  [["--begin a --bios 2.0", "--stage Cpu:6=1", "--end"], 0x19],
  [["--begin a --board Other", "--store Cpu:6=1", "--abort"], 0x19],
  [["--begin a", "--store Cpu:6=1", "--store Cpu:7=1", "--abort"], 0],
  [["--stage Cpu:6=1"], 0x13],
  [["--undo a"], 0xE],
  [[...run("a", "Cpu:6=1"), ...run("A", "Cpu:6(2)=2 Cpu:9=3"), "--undo a"], 0],
  [[...run("a", "Cpu:6=1"), ...run("b", "Cpu:6=2 Cpu:7=2"), "--undo b"], 0, withBytes(6, "01")],
  [[...run("a", "Cpu:6=1"), "Cpu:7=2", "--undo a"], 0, withBytes(7, "02")],
  [[
    ...run("a", "Cpu:6=1"),
    ...run("b", "Cpu:6(2)=2"),
    "--undo a",
    "$Lock=0",
    ...run("b", "Cpu:7.1=0"),
    "--stock",
  ], 0],
  [[`--begin a --keep Cpu-${GUID}`, "Cpu:7=2", "--store Cpu:6=1", "--end", "--undo a"], 0],
];

async function inFwsh(lines) {
  using folder = scratch(WITH_NAMES);
  const store = new MemoryStore(VARIABLES, { identity: { board: "Board", biosVersion: "1.0" } });
  let text = "";
  const onEvent = (event) =>
    text += event.kind === "value" ? `${event.text}\n` : event.kind === "output" ? event.text : "";
  const session = newSession({
    store,
    volumes: new Volumes([{ folder: folder.path, overlay: true }]),
    onEvent,
  });
  await session.runScript(
    loadScript("a.nsh", encode(lines.map((line) => `@fwsh.efi ${line.replaceAll("%", "^%")}`).join("\n"))),
  );
  const { stage, environment, volumes } = session.shell, [backup] = volumes.glob("fwsh-backup\\*.txt");
  return {
    status: Number(environment.lastError),
    cpu: stage.read(VARIABLES[0]).data.toHex(),
    text,
    backup: backup && volumes.read(backup.path),
  };
}

const rowsAfterFirst = (bytes) => bytes && decodeText(bytes).split("\r\n").slice(1);

test("fwsh.efi: names, runs and undo do the same in the program and in fwsh, and leave the same backup", async () => {
  const results = await scenes(SEQUENCES.map(([lines]) => first({ files: WITH_NAMES }, lines)));
  for (const [index, [lines, status, cpu = START[0], text]] of SEQUENCES.entries()) {
    const last = results[index].at(-1), model = await inFwsh(lines);
    assert.deepEqual([lines, last.status, cpuOf(last)], [lines, status, cpu], `${lines}: ${last.text}`);
    assert.deepEqual([lines, model.status, model.cpu], [lines, status, cpu]);
    if (text) assert.deepEqual([last.text, model.text], [text, text]);
    const backup = results[index].flatMap(({ written }) => Object.values(written)).at(-1);
    assert.deepEqual([lines, rowsAfterFirst(backup)], [lines, rowsAfterFirst(model.backup)]);
  }
});

test("fwsh.efi: undo refuses after a BIOS update, on another machine, and where the version cannot be read", async () => {
  for (
    const [before, after, status] of [
      [{}, { biosVersion: "1.1" }, 0xE],
      [{}, { serial: "S2" }, 0xE],
      [{}, { uuid: 1 }, 0xE],
      [{ biosVersion: "" }, { biosVersion: "" }, 0x19],
    ]
  ) {
    const results = await scene(...first({ smbios: smbiosOf(before) }, run("a", "Cpu:6=1")), {
      args: "--undo a",
      smbios: smbiosOf(after),
    }, { args: "--stock" });
    assert.deepEqual(
      results.slice(3).map((result) => [result.status, cpuOf(result)]),
      new Array(2).fill([status, withBytes(6, "01")]),
    );
  }
});

test("fwsh.efi: a run that cannot put one variable back says so, and still puts back the others", async () => {
  const lines = ["--begin a", `--store Cpu:6=1 Setup-${GUID}:6=1`, "--abort"];
  const { text, data } = (await scene(...first({ faults: { Cpu: "o" } }, lines))).at(-1);
  assert.match(text, /Could not put back Cpu\.\nThe script stopped\. Its undo script/);
  assert.deepEqual(data, START.with(0, withBytes(6, "01")));
});

test("fwsh.efi: without room for the backup nothing is stored, but an undo still works", async () => {
  for (const [writes, cause] of [[0xB, /stick is full/], [0x8, /stick is read-only/]]) {
    const refused = (await scene(...first({ writes }, run("a", "Cpu:6=1")))).at(-1);
    assert.deepEqual([refused.status, refused.sets], [writes, []]);
    assert.match(refused.text, cause);
    const undone = (await scene(...first({}, run("a", "Cpu:6=1")), { args: "--undo a", writes })).at(-1);
    assert.deepEqual([undone.status, undone.data], [0, START]);
  }
});

test("fwsh.efi: a backup that was cut off is used, and one with a changed digit is not", async () => {
  const [[path, bytes]] = Object.entries((await scene(...first({}, run("a", "Cpu:6=1")))).at(-1).written);
  const variables = [{ ...VARIABLES[0], data: Uint8Array.fromHex(withBytes(6, "01")) }];
  const undo = (content) => call({ variables, files: { [path]: content }, args: "--undo a" });
  assert.equal(cpuOf(await undo(Uint8Array.of(...bytes, ...encodeUtf16("value\tCpu")))), START[0]);
  const edited = await undo(encodeUtf16(`\uFEFF${decodeText(bytes).replace("0xA6", "0xA7")}`));
  assert.deepEqual([edited.status, edited.sets], [0xA, []]);
});

/** efi-script-v1 is what a script of the first release left on OVMF, whose SMBIOS this is. */
const OVMF = smbiosOf({ biosVersion: "0.0.0", serial: "", uuid: 0 });
const AFTER_FORMAT_1 = [["Cpu", "0000050000000000"], ["Setup", "01".padStart(34, "0").padEnd(64, "0")]]
  .map(([name, hex]) => ({
    name,
    guid: "11111111-1111-1111-1111-111111111111",
    data: Uint8Array.fromHex(hex),
  }));

test("fwsh.efi: undo goes back through a backup of script format 1, but only on its own machine", async () => {
  const play = async (smbios) =>
    (await scene(
      ...first({ variables: AFTER_FORMAT_1, files: fixture("efi-script-v1"), smbios }, [
        ...run("a", "Cpu:2=9 Cpu:5=1"),
        "--undo a",
      ]),
    )).at(-1).data;
  assert.deepEqual(await play(OVMF), ["".padEnd(16, "0"), "".padEnd(64, "0")]);
  assert.deepEqual(
    await play(smbiosOf({ biosVersion: "0.0.1", serial: "", uuid: 0 })),
    AFTER_FORMAT_1.map(({ data }) => data.toHex()),
  );
});

const booted = (files, keys, more) => ({
  variables: VARIABLES,
  files,
  keys,
  line: new Uint8Array(),
  hasShell: false,
  path: "\\EFI\\BOOT\\BOOTX64.EFI",
  ...more,
});

test("menu: the stick in the fixtures is listed, applied, and put back", async () => {
  const { text, data } = await call(booted(fixture("menu-v1"), "1\ry\r\rb\ry\r\r"));
  assert.match(
    text,
    /1 {2}mem\.nsh +reverted by the firmware\n[^]*Ratio: 8 -> 30\n[^]*Finished[^]*Ratio: 30 -> 8\n/,
  );
  assert.deepEqual(data, START);
});

test("menu: on another machine it says so in plain words, and writes nothing", async () => {
  const [cpu, ...others] = VARIABLES, longer = { ...cpu, data: Uint8Array.of(...cpu.data, 0) };
  const files = await stickOf(["mem.nsh", "$Ratio=32", { bios: "Board/1.0" }]);
  const long = await stickOf(["long.nsh", "echo hi\n$Ratio=32"]);
  const foreign = await stickOf(["old.nsh", "$Ratio=32", { target: "setup_var" }]);
  const sizes = `Its variable Cpu has ${longer.data.length} bytes, not ${cpu.data.length}.`;
  for (
    const [request, reason] of [
      [booted(files, "1\r\r", { variables: [longer, ...others] }), sizes],
      [booted(files, "1\r\r", { variables: others }), "It has no variable Cpu."],
      [booted(files, "1\r\r", { smbios: smbiosOf({ board: "Other" }) }), "this machine has another: Other"],
      [booted(files, "f\rratio\r1\r9\r\r", { variables: [longer, ...others] }), sizes],
      [{ variables: [longer, ...others], files: long, args: "--start", keys: "1\r\r" }, sizes],
      [{ variables: others, files: foreign, args: "--start", keys: "1\r\r" }, "It has no variable Cpu."],
    ]
  ) {
    const { text, sets, written } = await call(request);
    const [, said] = /^This is not the machine.* made for\.\n(.*)\nNothing was written\./m.exec(text) ?? [];
    assert.ok(said?.endsWith(reason), text);
    assert.doesNotMatch(text, /Error in/);
    assert.deepEqual([sets, written], [[], {}]);
  }
});

test("menu: the screen shows what an edited script writes, and only with the chosen arguments", async () => {
  const files = await stickOf(
    ["pick.nsh", 'if "%1" == "daily" then\n$Ratio=36\nendif\nif "%1" == "bench" then\n$Ratio=30\nendif', {
      args: ["daily"],
    }],
    ["maybe.nsh", "$Lock=0\nif $Ratio == 8 then\n$Ratio=9\nendif", { target: "setup_var" }],
    ["mem.nsh", "$Ratio=32"],
  );
  const edit = (name, from, to) => files.set(name, encode(decodeText(files.get(name)).replace(from, to)));
  edit("mem.nsh", "0x02=0x20", "0x02=0x05");
  const shown = async () =>
    (await call({ variables: VARIABLES, files, args: "--start", keys: "1\rn\r\r2\rn\r\r3\rn\r\r" })).text
      .split("This stick runs: ").slice(1).map((part) => part.split("Type y")[0]);
  const [mem, maybe, pick] = await shown();
  assert.equal(mem, "mem.nsh\nIts changes:\n  Ratio: 8 -> 5\n");
  assert.match(
    maybe,
    /Lock: Enabled -> Disabled\nWhat else it writes is unknown: line \d+ of maybe\.nsh depends/,
  );
  assert.equal(pick, "pick.nsh daily\nIts changes:\n  Ratio: 8 -> 36\n");
  edit("pick.nsh", "0x02=0x24", "0x02=0x05");
  edit("mem.nsh", "fwsh.efi --begin", "setvar Cpu =00\r\nfwsh.efi --begin");
  const [changedMem, , changedPick] = await shown();
  for (const text of [changedMem, changedPick]) {
    assert.match(text, /^.*\nWhat it writes is unknown: \w+\.nsh has changed/);
  }
});

test("menu: a short script runs without a shell however an editor saved it", async () => {
  const files = await stickOf(["mem.nsh", "$Ratio=32", { start: "run" }]),
    text = decodeText(files.get("mem.nsh"));
  const saved = [
    encodeUtf16(`\uFEFF${text}`),
    encode(`\uFEFF${text}`),
    encode(text.replaceAll("\r", "").trimEnd()),
    encode(text.replaceAll("\r\n", " \t\r\n\r\n")),
    encode(text.replace("fwsh.efi --stage", "# Mine\r\n  FWSH.EFI  --stage")),
  ];
  const results = await scenes(saved.map((script) => [booted(new Map([...files, ["mem.nsh", script]]), "")]));
  for (const [result] of results) assert.equal(cpuOf(result), withBytes(2, "20"), result.text);
});

test("menu: a long list of changes comes in pages that fit, and one that is skipped is not stored", async () => {
  const long = `Long ${"word ".repeat(30)}`,
    files = await stickOf([
      "many.nsh",
      Array.from({ length: 24 }, (_, index) => `Setup:${index}=0x77`).join("\n"),
    ]);
  files.set(
    "fwsh-menu/names.txt",
    encodeNames(
      new Catalog({ sources: [], stores: CATALOG.stores, settings: [setting(CATALOG.stores[1], 0, long)] }),
      {},
    ),
  );
  const skipped = await call(booted(files, "\rq\r"));
  assert.deepEqual(skipped.sets, []);
  const { text, sets } = await call(booted(files, "\r\ry\r\r"));
  assert.deepEqual([sets, text.match(/ -> /g).length], [["Setup"], 24]);
  for (const line of text.split("\n")) assert.ok(line.length < 80, line);
  for (const page of text.split(/^(?:-- More|Choice|Type y|Press Enter).*\n/m)) {
    assert.ok(page.split("\n").length <= 24, page);
  }
});

test("menu: success is said only when the values are read back", async () => {
  const files = await stickOf(["old.nsh", "$Ratio=9", { target: "setup_var", start: "run" }]);
  const resumed = async (...between) =>
    (await scene({ variables: VARIABLES, files, args: "--start" }, ...between, { args: "--resume 0x0" })).at(
      -1,
    );
  const silent = await resumed(), stored = await resumed({ args: "Cpu:2=9" });
  assert.match(silent.text, /not stored\.\nFAILED .* Nothing was changed\./);
  assert.match(stored.text, /^Finished\./);
  assert.deepEqual([silent.status, stored.status], [0x15, 0]);
  const alone = await call(booted(files, ""));
  assert.match(alone.text, /needs a UEFI Shell[^]*FAILED/);
});

test("menu: a script whose writes are unknown asks before each store", async () => {
  const files = await stickOf(["maybe.nsh", "if $Ratio == 8 then\n$Ratio=9\nendif"]);
  const [, , declined] = await scene({ variables: VARIABLES, files, args: "--start", keys: "\ry\r" }, {
    args: "--begin maybe",
  }, { args: "--store Cpu:2=9", keys: "n\r" });
  assert.match(declined.text, /about to change:\n {2}Ratio: 8 -> 9\n/);
  assert.deepEqual([declined.status, declined.sets], [0x15, []]);
});

test("menu: the test of a lock writes only after a yes, and a capture holds every variable and the version", async () => {
  const { text, sets, data, written } = await call(
    booted(WITH_NAMES, "l\rCpu\r\r\rl\rCpu\ry\r\rc\r\r", { faults: { Cpu: "p" } }),
  );
  assert.match(text, /Nothing was written[^]*WRITE_PROTECTED[^]*Cpu is locked/);
  assert.deepEqual([sets, data], [["Cpu"], START]);
  assert.deepEqual(
    new Set(decodeDmpstore(written["fwsh-capture/variables.dmp"]).map(({ data }) => data.toHex())),
    new Set(START),
  );
  assert.match(decodeText(written["fwsh-capture/smbios.txt"]), /^BiosVersion: 1\.0\r$/m);
});

test("menu: want of memory at any moment stores all of a script or nothing", async () => {
  const files = await stickOf(["mem.nsh", "$Ratio=32 $FastBoot=Off", { start: "run" }]);
  const results =
    (await scenes(Array.from({ length: 160 }, (_, allocations) => [booted(files, "", { allocations })])))
      .flat();
  for (const { sets, written } of results) {
    assert.ok(sets.length === 0 || sets.length === 2 && Object.keys(written).length === 1);
  }
  assert.deepEqual([results[0].sets, results.at(-1).sets], [[], ["Cpu", "Setup"]]);
});

test("fuzz: fwsh.efi survives any damage to any file on the stick, and to SMBIOS", async () => {
  const random = seeded(13),
    pieces = [...'\t\t\n"^:=-(.)0x9Ff#%\0é', "0xFFFFFFFF", "18446744073709551615", "64", "--stage "];
  const stick = await stickOf(["pick.nsh", "$Ratio=%1", { args: ["9"] }], ["a.nsh", "$Ratio=32 Cpu:7.1=0"]);
  const lines = [`--begin a --keep Setup-${GUID}`, "--store Cpu:6=1 Cpu:7.1-2=0", "--abort", "$Lock=0"];
  const { written } = (await scene(...first({ files: stick, smbios: OVMF }, lines))).at(-1);
  const files = { ...fixture("efi-script-v1"), ...Object.fromEntries(stick), ...written };
  const paths = Object.keys(files).filter((path) => !/startup|undo/.test(path));
  const garbled = (bytes) =>
    bytes.slice(0, random(8) ? undefined : random(bytes.length)).map((byte) =>
      random(bytes.length) > 2 ? byte : random(256)
    );
  const edited = (text) => {
    const at = random(text.length + 1);
    return text.slice(0, at) + pieces[random(pieces.length)].repeat(random(3)) + text.slice(at + random(4));
  };
  const damaged = (path) => {
    if (path.endsWith(".bin") || random(4) === 0) return garbled(files[path]);
    const rows = decodeText(files[path]).split("\r\n"), index = random(rows.length);
    // A row gets its right CRC again, so that the damage reaches the code behind that check.
    const [, body] = /^(.*)\t0x\w{8}$/s.exec(rows[index]) ?? [];
    rows[index] = body === undefined ? edited(rows[index]) : rowText(edited(body).split("\t")).trimEnd();
    return files[path][0] === 0xFF ? encodeUtf16(`\uFEFF${rows.join("\r\n")}`) : encode(rows.join("\r\n"));
  };
  const variables = [...VARIABLES, AFTER_FORMAT_1[0]].map((variable, index) =>
    index < 3 ? variable : { ...variable, name: "Other" }
  );
  const keys = "1\ry\r\r2\ry\r";
  for (let round = 0; round < FUZZ_SCALE; round++) {
    const results = await scenes(Array.from({ length: 300 }, () => {
      const path = paths[random(paths.length)], isOld = path.startsWith("fwsh-backup/a-");
      const kept = Object.entries(files).filter(([other]) => isOld || !other.startsWith("fwsh-backup/a-"));
      return [
        {
          variables: isOld ? AFTER_FORMAT_1 : variables,
          files: { ...Object.fromEntries(kept), [path]: damaged(path) },
          smbios: random(8) ? OVMF : garbled(OVMF),
          args: "--start",
          keys,
        },
        { args: "--resume 0" },
        { args: "--menu", keys: "f\ro\r1\r1\ry\r\ru\r1\ry\r\rb\ry\r" },
        { args: "$Speed=Auto $Offset=-1" },
        { args: "--stock" },
      ];
    }));
    assert.ok(results.filter((calls) => calls.at(-1).status === 0).length > 100);
    assert.ok(results.some((calls) => /damaged/.test(calls[0].text)));
  }
});
