import assert from "node:assert/strict";
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { MAX_DUMP_BYTES } from "../../backends/catalog/dumps/file.ts";
import { reasonsOf } from "../../backends/catalog/reasons.ts";
import { search } from "../../backends/catalog/search.ts";
import { addressOf } from "../../backends/catalog/values.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { FUZZ_SCALE, fwsh, scratch, seeded } from "../support.ts";
import { catalogFrom, fixture, fixtureText, listing, sessionOn } from "./dumps.ts";

const FORMS = ["rs", "rs-verbose", "universal", "universal-old"].flatMap((format) => [
  `board.${format}`,
  `framework.${format}`,
]);
const ALL = [...FORMS, "board.slim", "board.nvram"];

/** Undefined if the text is refused as a user would be told. */
const attempt = (text) =>
  catalogFrom(text).catch((error) => error instanceof FwshError ? undefined : Promise.reject(error));

const places = (catalog) =>
  catalog.settings.flatMap((setting) =>
    setting.questions.map(({ prompt }) => `${addressOf(catalog, setting) ?? ""} ${prompt}`)
  ).filter((place) => place[0] !== " ");

Deno.test("damage: a cut says where, and gives what came before", async () => {
  for (const name of ["board.rs", "board.rs-verbose", "board.universal"]) {
    const text = fixtureText(name);
    const catalog = await catalogFrom(text.slice(0, text.indexOf("Voltage Offset")));
    assert.equal(listing(catalog).length, 4);
    assert.match(catalog.notes.join(), /^dump: the dump is cut off at line \d+, after "Boost Window"/);
  }
  const nvram = fixtureText("board.nvram");
  const catalog = await catalogFrom(nvram.slice(0, nvram.indexOf("<65>") + 2));
  assert.equal(listing(catalog).length, 1);
  assert.match(catalog.notes.join(), /damaged in 1 place.*stops inside a line, after "Turbo"/);
});

Deno.test("damage: a cut anywhere gives no wrong address, and is noticed inside a form set", async () => {
  for (const name of [...FORMS, "board.slim"]) {
    const [text, whole] = [fixtureText(name), new Set(places(await fixture(name)))];
    const firstSet = [
      text.indexOf("Quick Boot") + 1 || text.indexOf("Runs faster") + 1 || text.indexOf("Turbo"),
      text.indexOf("Quiet Boot"),
    ];
    for (let length = 0; length < text.length; length += 13) {
      const catalog = await attempt(text.slice(0, length));
      if (!catalog) continue;
      // A SlimIFR line that is cut inside its prompt looks whole.
      const known = name.endsWith("slim") ? places(catalog).slice(0, -1) : places(catalog);
      assert.deepEqual(known.filter((place) => !whole.has(place)), [], `${name} cut at ${length}`);
      if (FORMS.includes(name) && length > firstSet[0] && length < firstSet[1]) {
        assert.match(catalog.notes.join(), /cut off/, `${name} cut at ${length}`);
      }
    }
  }
});

Deno.test("damage: one bad line costs only itself, and its options go to no other setting", async () => {
  for (const name of ["board.rs", "board.rs-verbose", "board.universal", "board.universal-old"]) {
    const text = fixtureText(name);
    const catalog = await catalogFrom(text.replace(/(Boost Win).*/, "$1"));
    const line = text.slice(0, text.indexOf("Boost Window")).split("\n").length;
    const kept = listing(await fixture(name)).filter((one) => !one.includes("Boost Window"));
    assert.deepEqual(listing(catalog), kept, name);
    assert.match(catalog.notes[0], new RegExp(`damaged in 1 place \\(line ${line}\\)`));
  }
});

Deno.test("damage: a line that lost its bytes does not lend its prompt to the next address", async () => {
  const text = fixtureText("framework.universal");
  const [line] = /.*Quiet Boot.*\n/.exec(text);
  const next = line.replace(/^\w+/, (offset) => `0x${(Number(offset) + 12).toString(16)}`)
    .replace("Quiet Boot", "Beep").replace("{06 0C 06", "{06 0C 07");
  const lines = listing(await catalogFrom(text.replace(line, line.replace(/\{.*/, "") + next)));
  assert.deepEqual(lines.filter((one) => /Quiet Boot/.test(one)), []);
  assert.match(lines.at(-1), /# Beep/);
});

Deno.test("damage: a lost declaration leaves its questions without an address", async () => {
  const catalog = await catalogFrom(fixtureText("board.rs").replace(/.*"NicConfig"\n/, ""));
  assert.match(listing(catalog).at(-1), /^# Magic Packet/);
  assert.match(catalog.notes.join(), /the variable of 2 questions is not declared/);
});

// Each of these would take minutes or years if a pattern tried every way to match it.
const verbose = (lines) =>
  ['FormSet Guid: B0A2D000-0000-4000-8000-000000000008, Title: "A", Help: "A"', ...lines]
    .map((line) => `0x100: ${line} { 01 02 }\n`).join("");
const repeated = (times, line) => Array(times).fill(line);
const COSTLY = {
  "a long condition before a plain statement": verbose([
    "\tSuppressIf ",
    ...repeated(200, "\t\tEqIdVal QuestionId: 0x1, Value: 0x1"),
    '\t\tForm FormId: 0x1, Title: "B"',
  ]),
  "strings that never end": verbose([]) + '\tAnd "x\n'.repeat(20_000),
  "a megabyte of spaces": fixtureText("board.rs").replace("In watts.", `a${" ".repeat(1 << 20)}b`),
  "a megabyte in a name": fixtureText("board.universal").replace("Turbo", ", Value".repeat(150_000)),
  "a megabyte in a SlimIFR line": fixtureText("board.slim").replace("Devices", " ".repeat(1 << 20) + "x"),
  "a megabyte in an AMISCE line": fixtureText("board.nvram").replace("[38]", " ".repeat(1 << 20) + "x"),
  "conditions nested 5000 deep": verbose(
    Array.from({ length: 5000 }, (_, depth) => `${"\t".repeat(depth + 1)}SuppressIf `),
  ),
};

for (const [name, text] of Object.entries(COSTLY)) {
  Deno.test(`damage: ${name} is read to the end`, async () => {
    assert.ok(listing(await catalogFrom(text + "\n")).length < 30);
  });
}

Deno.test("limits: past each one, the dump is refused or the loss is bounded", async () => {
  await assert.rejects(catalogFrom(new Uint8Array(MAX_DUMP_BYTES + 1).fill(0x20)), /at most 128 MiB/);
  const nested = await catalogFrom(COSTLY["conditions nested 5000 deep"]);
  assert.match(nested.notes.join(), /4936 conditions nested past 64 left out/);
  const help = (lines) =>
    catalogFrom(fixtureText("board.rs").replace("Shows the logo.", "a\n".repeat(lines)));
  assert.deepEqual([
    (await help(256)).matching("Quiet Boot").length,
    (await help(257)).matching("Quiet Boot").length,
  ], [1, 0]);
  const question = 'Help: "", QuestionFlags: 0x0, QuestionId: 0x1, VarStoreId: 0x0, VarOffset: 0x0';
  const menus = Array.from({ length: 40 }, (_, id) => [
    `\tForm FormId: ${id}, Title: "Menu ${id}"`,
    `\t\tRef Prompt: "", ${question}, FormId: ${id + 1}`,
  ]);
  const deep = await catalogFrom(
    verbose([...menus.flat(), `\t\tCheckBox Prompt: "A", ${question}, Flags: 0x0`]),
  );
  assert.deepEqual([deep.settings[0].path.length, deep.settings[0].path.at(-1)], [32, "Menu 39"]);
});

Deno.test("hostile: prompts, labels, titles and names stay text wherever they are shown", async () => {
  const EVIL = "\x1B]0;owned\x07\x9B2J\u202E\r\necho pwned %path% > out | ^ # ";
  const text = fixtureText("board.rs").replace(
    /"(Turbo|Enabled|Processor|Runs faster while cool\.)"/g,
    `"$1${EVIL}"`,
  )
    .replace('"NicConfig"', '"Nic %x% > y | ^ #"');
  using folder = scratch({
    "evil.txt": text,
    "good.txt": fixtureText("board.rs"),
    "in.fwsh": "CpuSetup:0x01=1\n",
  });
  const run = (args, stdin) => fwsh(args, { cwd: folder.path, stdin });
  const lines = [
    "find turbo",
    "find wake",
    "info CpuSetup:0x01",
    "info Power Limit",
    "CpuSetup:0x01=0",
    "defaults -all",
  ];
  const outputs = [
    await run(["catalog", "evil.txt"]),
    await run(["--catalog", "evil.txt", ...lines.flatMap((line) => ["-c", line])]),
    await run(["catalog", "--diff", "good.txt", "evil.txt"]),
    await run(["--catalog", "evil.txt", "transpile", "--target", "names", "in.fwsh"]),
  ];
  for (const { code, stdout, stderr } of outputs) {
    assert.equal(code, 0, stderr);
    // deno-lint-ignore no-control-regex
    assert.doesNotMatch(stdout + stderr, /[\x1B\x07\x9B\u202E\r]|^echo/m);
    const again = await run(["--catalog", "evil.txt", "--json"], stdout);
    assert.equal(again.code, 0, again.stdout);
    assert.deepEqual(new Set(again.json().map(({ kind }) => kind)), new Set(["value", "summary"]));
  }
  assert.deepEqual([...Deno.readDirSync(folder.path)].length, 3);
  const { type } = await sessionOn(await catalogFrom(text));
  assert.equal((await type("dump CpuSetup")).lines.filter((line) => line.startsWith("echo")).length, 0);
});

const PIECES = [
  '"',
  "\n",
  "\r",
  "\t",
  "\0",
  "{",
  "}",
  ", ",
  "0x",
  "0xFFFFFFFFFFFFFFFFF",
  "9".repeat(30),
  "-1",
  "[",
  "<",
  "End",
];

function mutated(text, random) {
  for (let edits = 1 + random(4); edits > 0; edits--) {
    const [at, from] = [random(text.length), random(text.length)];
    const digit = at + Math.max(0, text.slice(at).search(/[0-9A-F]/));
    text = [
      () => text.slice(0, at) + text.slice(at + 1 + random(80)),
      () => text.slice(0, at) + PIECES[random(PIECES.length)] + text.slice(at),
      () => text.slice(0, at) + text.slice(from, from + random(400)) + text.slice(at),
      () => text.slice(0, digit) + "0123456789ABCDEF"[random(16)] + text.slice(digit + 1),
      () => text.slice(0, digit) + "FFFF" + text.slice(digit),
    ][random(5)]();
  }
  return text;
}

for (const [seed, name] of ALL.entries()) {
  Deno.test(`fuzz: a mutated ${name} is refused or can be explored`, async () => {
    const [random, original] = [seeded(seed), fixtureText(name)];
    let readable = 0;
    for (let round = 0; round < 300 * FUZZ_SCALE; round++) {
      const text = mutated(original, random);
      const catalog = await attempt(text);
      if (!catalog) continue;
      readable++;
      for (const line of listing(catalog)) {
        assert.doesNotMatch(line, /[\0\r\n]|NaN/, `round ${round}`);
      }
      for (const setting of catalog.settings) {
        reasonsOf(setting, () => 1n);
        catalog.referenceTo(setting);
      }
      for (const { data } of startingVariables(catalog)) assert.ok(data.length <= 0x30000, `round ${round}`);
      search(catalog, "trubo boot");
    }
    assert.ok(readable > 250 * FUZZ_SCALE);
  });
}
