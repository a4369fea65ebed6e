// Whatever lines of a dump are lost, cut, wrapped or unindented, each listed address is the true one or absent.
import assert from "node:assert/strict";
import { addressOf } from "../../backends/catalog/values.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { FUZZ_SCALE, run, seeded, SHARED, testNeeding } from "../support.ts";
import { catalogFrom, fixtureText, HP, sample } from "./dumps.ts";

const places = (catalog) =>
  catalog.settings.flatMap((setting) => {
    const address = addressOf(catalog, setting);
    // A break at a space takes the space with it.
    return address ? setting.questions.map(({ prompt }) => `${address} ${prompt.replace(/\s/g, "")}`) : [];
  });

const placesIn = (lines) =>
  catalogFrom(lines.join("\n")).then(
    places,
    (error) => error instanceof FwshError ? [] : Promise.reject(error),
  );

const GUID = "11111111-2222-3333-4444-555555555555";
const unindent = (line) => line.replace(/^(0x\w+:? )?[\t ]+/, "$1");
const wrap = (lines, width) => lines.flatMap((line) => line.match(new RegExp(`.{1,${width}}`, "g")) ?? "");
const wrapWords = (lines, width) =>
  lines.flatMap((line) => line.match(new RegExp(`.{1,${width}}$|.{1,${width}} |.{${width}}`, "g")) ?? "");

const DAMAGES = {
  "one line lost": (lines, random) => lines.toSpliced(random(lines.length), 1),
  "a few lines lost": (lines, random) => lines.toSpliced(random(lines.length), 2 + random(7)),
  "a tenth of the lines lost": (lines, random) => lines.filter(() => random(10)),
  "a line cut": (lines, random) => {
    const at = random(lines.length);
    return lines.with(at, lines[at].slice(0, random(lines[at].length)));
  },
  "some lines unindented": (lines, random) => lines.map((line) => random(5) ? line : unindent(line)),
  "wrapped": (lines, random) => wrap(lines, 60 + random(80)),
  "wrapped at words": (lines, random) => wrapWords(lines, 60 + random(80)),
  "wrapped, and a line lost": (lines, random) => DAMAGES["one line lost"](wrap(lines, 80), random),
};

const BOARD = ["rs", "rs-verbose", "universal", "universal-old"].map((format) => `board.${format}`);
// A plain dump of Framework forms shows no trace of a lost VarStoreSelect: docs/catalogs.md says so.
const FRAMEWORK = ["rs-verbose", "universal", "universal-old"].map((format) => `framework.${format}`);

async function assertNoWrongAddress(lines, rounds) {
  const whole = new Set(await placesIn(lines));
  for (const [name, damage] of Object.entries(DAMAGES)) {
    let kept = 0;
    for (let round = 0; round < rounds; round++) {
      const found = await placesIn(damage(lines, seeded(round)));
      assert.deepEqual(found.filter((place) => !whole.has(place)), [], `${name}, seed ${round}`);
      kept += found.length;
    }
    assert.ok(kept > 0 || name.includes("tenth"), name);
  }
}

for (const name of [...BOARD, ...FRAMEWORK]) {
  const lines = fixtureText(name).split(/\r?\n/);
  Deno.test(`fuzz: a damaged ${name} lists no wrong address`, () =>
    assertNoWrongAddress(lines, 40 * FUZZ_SCALE));

  Deno.test(`damage: ${name} is read whole when wrapped or without indentation`, async () => {
    const whole = await placesIn(lines);
    for (const changed of [lines.map(unindent), wrap(lines, 80), wrap(lines, 120)]) {
      assert.deepEqual(await placesIn(changed), whole);
    }
  });
}

testNeeding(["shared"], "fuzz: a real dump, damaged, lists no wrong address", async () => {
  await assertNoWrongAddress((await sample(HP)).text.split(/\r?\n/), FUZZ_SCALE);
});

testNeeding(["shared", "fold"], "damage: a real dump that fold has wrapped lists every address", async () => {
  const addresses = (found) => new Set(found.map((place) => place.split(" ")[0]));
  const { stdout } = await run(["fold", "-w", "120", `${SHARED}samples/${HP}.txt`]);
  assert.deepEqual(addresses(await placesIn([stdout])), addresses(places((await sample(HP)).catalog)));
});

for (
  const [opcode, length, more] of [["CheckBox", 14, ""], [
    "OneOf",
    17,
    ", Size: 8, Min: 0x0, Max: 0x1, Step: 0x0",
  ]]
) {
  Deno.test(`damage: a ${opcode} whose help runs into a later one's gets no address`, async () => {
    const question = (name, index) => {
      const at = 0x100 + index * (length + 2), id = `0x${index + 1}`;
      const bytes = `06 ${(0x80 + length).toString(16)} ${"00 ".repeat(length - 2)}`;
      return [
        `0x${at.toString(16)}: \t\t${opcode} Prompt: "${name}", Help: "One line,`,
        `and another.", QuestionFlags: 0x10, QuestionId: ${id}, VarStoreId: 0x1, VarOffset: ${id}, Flags: 0x10${more} { ${bytes}}`,
        `0x${(at + length).toString(16)}: \t\tEnd  { 29 02 }`,
      ];
    };
    const head = [
      `0xC7: FormSet Guid: ${GUID}, Title: "T", Help: "" { 0E 97 00 }`,
      `0xDE: \tVarStore Guid: ${GUID}, VarStoreId: 0x1, Size: 0x10, Name: "Setup" { 24 1C 00 }`,
      `0xFA: \tForm FormId: 0x1, Title: "F" { 01 86 01 00 00 00 }`,
    ];
    const lines = ["A", "B", "C"].flatMap(question);
    assert.deepEqual(await placesIn([...head, ...lines]), ["Setup:0x01 A", "Setup:0x02 B", "Setup:0x03 C"]);
    assert.deepEqual(await placesIn([...head, ...lines.toSpliced(1, 3)]), ["Setup:0x03 C"]);
  });
}
