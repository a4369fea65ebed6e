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
