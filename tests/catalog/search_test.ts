import assert from "node:assert/strict";
import { matchesOf } from "../../backends/catalog/search.ts";
import { ROOT, SHARED, testNeeding } from "../support.ts";
import { catalogFrom, sample, sessionOn } from "./dumps.ts";

const PROMPTS = [
  "Above 4GB MMIO BIOS assignment",
  "Port 80h Decoding",
  "Bi-directional PROCHOT#",
  "Max TOLUD",
  "Aux Power",
  "Thermal Velocity Boost",
  "IA CEP Enable",
  "DVMT Total Gfx Mem",
  "Zebra Mode",
  "Port Mode",
  "Link Mode",
  "Fan Mode",
  "Stripe Level",
];
const dump = PROMPTS.map((prompt, at) =>
  `Setup:0x${at.toString(16).padStart(4, "0")}  Main: ${prompt} [0x00 - Disabled, 0x01 - Enabled]\n`
).join("");
const find = async (query) => (await sessionOn(await catalogFrom(dump))).type(`find ${query}`);

for (
  const [query, first] of Object.entries({
    "above 4g decoding": "Above 4GB MMIO BIOS assignment",
    "bd prochot": "Bi-directional PROCHOT#",
    "tvb": "Thermal Velocity Boost",
    "current excursion protection": "IA CEP Enable",
    "total graphics memory": "DVMT Total Gfx Mem",
    "disable zebra": "Zebra Mode",
  })
) {
  Deno.test(`find: ${query} is a whole match for ${first}`, async () => {
    const { events: [event], notes } = await find(query);
    assert.deepEqual([event.prompt, event.match, notes], [first, "whole", ""]);
  });
}

Deno.test("find: a partial match is marked, and a rare word weighs more than a common one", async () => {
  const { lines, notes } = await find("stripe mode");
  assert.equal(lines[0], "Setup:0x0C  # Stripe Level: Disabled   Main   (partial match, without mode)");
  assert.equal(notes, "No setting matches all of stripe mode. These are partial matches.");
  assert.equal((await find("zebra mode")).lines.length, 1);
});

Deno.test("find: a guess says that it is one", async () => {
  const { lines, notes } = await find("mux");
  assert.deepEqual(lines.map((line) => line.endsWith("(guess for mux)")), [true, true]);
  assert.match(notes, /guesses at a typo/);
});

testNeeding([SHARED], "find: says when an image holds a text that no setting uses", async () => {
  const module = Deno.readFileSync(`${SHARED}faults/settings/string-without-question/setup.ffs`);
  const { type } = await sessionOn(await catalogFrom(module));
  assert.match(
    (await type("find above 4g decoding")).notes,
    /holds the text "Above 4G Decoding", but no setting/,
  );
  assert.doesNotMatch((await type("find disabled")).notes, /holds the text/);
});

const SAMPLES = [
  "ifr/hp-omen-8a14.ifr",
  "ifr/dell-xps-9570.universal",
  "ifr/dell-xps-9365.universal",
  "ifr/dell-optiplex-7020.universal",
  "ifr/asus-b550-f.universal",
  "ifr/chuwi-minibook.setting",
  "ifr/lenovo-ideapad-330-15arr-setup.ifr",
  "amisce/intel-5.05.nvram",
];

testNeeding(
  [SHARED],
  "search: the right setting is in the first three for 95% of people's queries",
  async () => {
    const queries = Deno.readTextFileSync(`${ROOT}tests/fixtures/catalog/queries.tsv`).split("\n")
      .filter((line) => /^\w/.test(line)).map((line) => line.split("\t"));
    let tried = 0;
    const missed = [];
    for (const name of SAMPLES) {
      const { catalog } = await sample(name);
      for (const [, query, right] of queries) {
        const pattern = new RegExp(right, "i");
        const isRight = ({ questions }) =>
          questions.some(({ prompt }) => pattern.test(prompt.replace(/\s+/g, " ")));
        if (!catalog.settings.some(isRight)) continue;
        tried++;
        if (!matchesOf(catalog, query).slice(0, 3).some(({ setting }) => isRight(setting))) {
          missed.push(
            query,
          );
        }
      }
    }
    assert.ok(tried > 700 && missed.length < tried * 0.05, `${missed.length} of ${tried}: ${missed}`);
  },
);
