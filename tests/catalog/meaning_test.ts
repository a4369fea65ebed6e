// Units, signs, strings and the form's own rules, on a made-up BIOS and then on real ones.
import assert from "node:assert/strict";
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { settleDefaults } from "../../backends/catalog/ifr/form_defaults.ts";
import { formatQuantity } from "../../backends/catalog/quantities.ts";
import { isRisky } from "../../backends/catalog/risk.ts";
import { pairOf } from "../../backends/catalog/signs.ts";
import { unitOf } from "../../backends/catalog/units.ts";
import { readParts } from "../../backends/image/open_catalog.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { check } from "../../lang/session/check.ts";
import { transpile } from "../../lang/session/transpile.ts";
import { scriptOf } from "../../lang/syntax/script.ts";
import { batch } from "../operations/batch.ts";
import { encode, testNeeding } from "../support.ts";
import { recordedLines } from "../transpile/ways.ts";
import { fixture, fixtureText, HP, sample, sessionOn } from "./dumps.ts";

const TUNING = await fixture("tuning.rs");
const operationsIn = (lines) => lines.map((line) => line.split("  #")[0]).join(" ");

const WRITES = {
  "$Limit=45W": "Tune:0x00(4)=0x0000AFC8",
  '$Limit="12.5 w"': "Tune:0x00(4)=0x000030D4",
  "$Limit=45": "Tune:0x00(4)=0x0000002D",
  "$CoreOffset=-80mV": "Tune:0x04(2)=0x0050 Tune:0x06=0x01",
  "$CoreOffset=-80": "Tune:0x04(2)=0x0050 Tune:0x06=0x01",
  "$CoreOffset=+0.08V": "Tune:0x04(2)=0x0050 Tune:0x06=0x00",
  "$CoreOffset=80mV": "Tune:0x04(2)=0x0050",
  "Tune:0x12(2)=-5mV": "Tune:0x12(2)=0x0005 Tune:0x15=0x01",
  "$CurveMagnitude=-20": "Tune:0x17=0x14 Tune:0x16=0x01",
  "$Curve=-30": "Tune:0x08=0xE2",
  "$Trim=-5": "Tune:0x09=0xFB",
  "$Aperture=64MB": "Tune:0x0A=0x01",
  "$Aperture=1024MB": "Tune:0x0A=0x02",
  "$Speed=3.2GHz": "Tune:0x0B=0x02",
  '$"Core 1 Offset/Offset Prefix"=-': "Tune:0x15=0x01",
  '$"Port (2 of 3)"=Enabled': "Tune:0x28=0x01",
  '$"Core * Offset"=-1': "Tune:0x10(2)=0x0001 Tune:0x14=0x01 Tune:0x12(2)=0x0001 Tune:0x15=0x01",
  '$"Extras/P*"=1': "Tune:0x27=0x01 Tune:0x28=0x01 Tune:0x29=0x01",
};
for (const [line, want] of Object.entries(WRITES)) {
  Deno.test(`meaning: ${line} is the same in run, check and transpile`, async () => {
    const { type } = await sessionOn(TUNING);
    assert.equal(operationsIn((await type(line)).lines), want);
    const { writes } = await check(scriptOf(line), { catalog: TUNING });
    assert.equal(operationsIn(writes.map(({ text }) => text)), want);
    const options = { name: "t.nsh", catalog: TUNING };
    assert.equal(
      operationsIn((await transpile(scriptOf(line), { ...options, target: "uvt" })).changes),
      want,
    );
    const lifted = await transpile(scriptOf(line), { ...options, target: "names" });
    const source = new TextDecoder().decode(lifted.files[0].content);
    assert.doesNotMatch(source, /Tune:/);
    assert.equal(operationsIn((await batch(source, { catalog: TUNING })).lines), want);
    assert.equal(
      (await type("undo", "diff")).events.filter(({ kind, old }) => kind === "value" && old === 0n).length,
      0,
    );
  });
}

const REFUSED = {
  "$Limit=45mV": /counts in mW/,
  "$Limit=-5W": /gives it no sign/,
  "$Limit=0.0001W": /nearest are 0 mW and 1 mW/,
  "$Limit=12.5": /Give the unit/,
  "$Count=5W": /state no unit/,
  "$CoreOffset=-2V": /by address: Tune:0x04\(2\)=-0x07D0/,
  "$Curve=-31": /-30 to 30/,
  "$Curve=+226": /not a value/,
  "$Trim=0": /-30 to -1/,
  "$Aperture=65MB": /not an option/,
  "$Owner=abcdef": /2 to 5/,
  "$Owner=a": /2 to 5/,
  '$"Port (2 of 4)"=1': /has 3 of that name/,
  '$"Cache * Offset"=1': /No setting is called/,
  "$Core*Offset=1": /outside quotes/,
  "Tune:0x00=0x4E2": /Tune:0x00\(4\)=0x4E2/,
};
for (const [line, reason] of Object.entries(REFUSED)) {
  Deno.test(`meaning: ${line} is refused by run, check and transpile`, async () => {
    const { said, changed, exitCode } = await batch(line, { catalog: TUNING });
    assert.match(said, reason);
    assert.doesNotMatch(said, /complement/);
    assert.ok(!changed && exitCode !== 0);
    assert.equal((await check(scriptOf(line), { catalog: TUNING })).findings[0].severity, "error");
    await assert.rejects(transpile(scriptOf(line), { name: "t.nsh", catalog: TUNING }));
  });
}

const SAID = {
  "$Limit=45": /45 means 45 mW, and is off the menu's step of 125. For 45 watts, write 45W/,
  "$Limit=125": /125 means 125 mW/,
  "$Limit=12.3W": /12.25 W or 12.375 W/,
  "$CoreOffset=-1\n$CoreOffset=80": /Core Offset is -80 mV, since its sign/,
  "$CoreOffset=-80\ndefaults Tune:0x06": /With this sign, Core Offset is \+80 mV/,
  "$Mode=Never": /does not offer Never/,
  "$Count=5": /would refuse .*"not 5"/,
  "$Count=9": /warns about Count: "9 is slow"/,
  "$Deep=Enabled": /Beta is Disabled and Alpha is Disabled. To enable it: \$Beta=Enabled \$Alpha=Enabled/,
  "$Gated=Enabled": /Alpha is Disabled/,
};
for (const [lines, words] of Object.entries(SAID)) {
  Deno.test(`meaning: what is said of ${JSON.stringify(lines)}`, async () => {
    assert.match((await batch(lines, { catalog: TUNING })).said, words);
  });
}

Deno.test("meaning: nothing is said of a write that the forms accept", async () => {
  const lines = "$Limit=45W $Plain=1 $ByHardware=1 $Deep=1 $Alpha=1 $Beta=1 $CoreOffset=80 Tune:0x06=1";
  assert.match((await batch(lines, { catalog: TUNING })).said, /^Stored[^\n]*$/);
});

Deno.test("meaning: results give the unit and sign, and JSON's value stays raw", async () => {
  const { type } = await sessionOn(TUNING);
  await type("$CoreOffset=+80mV");
  const [flipped] = (await type("$CoreOffset=-80mV")).events.filter(({ kind }) => kind === "value");
  assert.deepEqual([flipped.value, flipped.amount], [80n, "-80 mV"]);
  assert.match(flipped.text, /: -80 mV \(was \+80 mV\)$/);
  for (const line of ["$CoreOffset", "find core offset", "info $CoreOffset", "dump Tune 4 2", "diff"]) {
    assert.match((await type(line)).text, /Core Offset: -80 mV/, line);
  }
});

Deno.test("meaning: a value outside the options is flagged wherever it is shown", async () => {
  const { type } = await sessionOn(TUNING);
  for (
    const line of [
      "Tune:0x20=0x5A",
      "$Alpha",
      "find alpha",
      "info $Alpha",
      "dump Tune 0x20 1",
      "diff",
      "info Main",
    ]
  ) {
    assert.match((await type(line)).text, /Alpha: 90, not an option/, line);
  }
});

Deno.test("meaning: a string is written whole by name, and reads back as valid input", async () => {
  const store = new MemoryStore(startingVariables(TUNING));
  const { lines } = await batch('$Owner=Maria\n$Owner="é ^"#"\n$Owner', { catalog: TUNING, backend: store });
  assert.equal(store.read(TUNING.stores[0]).data.subarray(0x30, 0x3C).toHex(), "e90020002200230000000000");
  assert.equal((await batch(lines[2], { catalog: TUNING, backend: store })).changed, false);
  const { changes } = await transpile(scriptOf("$Owner=abc"), { name: "t.nsh", catalog: TUNING });
  assert.equal(operationsIn(changes), "Tune:0x30(4)=0x00620061 Tune:0x34(4)=0x00000063 Tune:0x38(2)=0x0000");
});

Deno.test("defaults: a hidden option is none, and one that hangs on Conditional is left alone", async () => {
  const { type, session } = await sessionOn(TUNING);
  assert.equal(TUNING.resolve("Mode").default, 1n);
  assert.equal(TUNING.resolve("Disputed").default, undefined);
  const { text, notes } = await type("$Disputed=3", "$Mode=Off", "defaults -all", "$Disputed $Mode");
  assert.match(text, /Disputed: 3\n.*Mode: On$/);
  assert.match(notes, /Left alone 1 setting/);
  assert.match((await type("$Alpha=1", "defaults $Fan")).text, /Fan: Loud \(was Quiet\)/);
  assert.match((await recordedLines(session)).at(-1), /:0x23=0x02/);
  await assert.rejects(
    transpile(scriptOf("defaults $Fan"), { name: "t.nsh", catalog: TUNING }),
    /depends on/,
  );
});

Deno.test("defaults: an image settles Conditional, unless it stores neither operand", async () => {
  for (const [stored, want] of [[7, 7n], [8, 8n], [0xF3, undefined]]) {
    const parts = await readParts("dump", encode(fixtureText("tuning.rs")));
    const data = Object.assign(new Uint8Array(0x40), { 0x0E: stored });
    settleDefaults(parts, [{ ...TUNING.stores[0], attributes: 7, data }]);
    assert.equal(parts[0].questions.find(({ prompt }) => prompt === "Disputed").default, want);
  }
});

Deno.test("units: only a statement counts, and two cancel out", () => {
  const cases = [
    ["Limit (W)", "", "1 W"],
    ["Clock", "Unit: MHz", "1 MHz"],
    ["Current", "Counted in 1/4 A increments, so 400 = 100A.", "0.25 A"],
    ["Clock", "Given in 10kHz increments. For 125.70MHz, enter 12570.", "10 kHz"],
    ["Rail", "To select 1.20V enter 120.", "0.01 V"],
    ["Rail", "Range 0-2000 mV", "1 mV"],
    ["Rail", "Range 0-500 mV", undefined],
    ["Power", "In Milli Watts/Percent.", undefined],
    ["Power", "In watts. For 12.5W, enter 100.", undefined],
    ["Rail", "Default is 1100 mV.", undefined],
    ["Core(s)", "Runs in a group.", undefined],
    ["SAR 2400 MHz Chain A", "", undefined],
  ];
  for (const [prompt, help, want] of cases) {
    const unit = unitOf({
      kind: "numeric",
      prompt,
      help,
      size: 2,
      options: [],
      range: { min: 0n, max: 2000n, step: 1n },
    });
    assert.equal(unit && formatQuantity(unit), want, `${prompt}: ${help}`);
  }
});

Deno.test("risk: AMD's terms warn, and a vendor's id does not", () => {
  const risky = [
    "Pstate0 FID",
    "Pstate1 DID",
    "SOC OVERCLOCK VID",
    "PPT Limit",
    "Curve Optimizer",
    "ProcODT",
    "Trcdrd",
  ];
  for (const prompt of risky) assert.ok(isRisky({ prompt, path: [] }), prompt);
  for (const prompt of ["USB VID", "Subsystem DID", "Trusted Boot"]) {
    assert.ok(!isRisky({ prompt, path: [] }), prompt);
  }
});

testNeeding(["shared"], "meaning: the HP laptop's offsets, limits and 18 prefixes", async () => {
  const { catalog } = await sample(HP);
  const { type } = await sessionOn(catalog);
  const line = "$PCoreVoltageOffset=-80mV CpuSetup:0x17(4)=45W $DvmtPreAllocated=64MB";
  const { lines, notes } = await type(line);
  assert.equal(
    operationsIn(lines.slice(0, 3)),
    "CpuSetup:0x1E0(2)=0x0050 CpuSetup:0x1E2=0x01 CpuSetup:0x17(4)=0x0000AFC8",
  );
  assert.match(lines[3], /64M /);
  assert.match(notes, /Power Limit 1 Override is Disabled/);
  assert.equal(catalog.matching("P-core * Voltage Offset").length, 8);
  const prefixes = catalog.matching("Offset Prefix");
  assert.equal(new Set(prefixes.map((sign) => pairOf(catalog, sign).magnitude)).size, 18);
  assert.equal(catalog.referenceTo(prefixes[0]), '$"P-core Voltage Offset/Offset Prefix"');
  assert.equal(catalog.settings.filter(({ possibleDefaults }) => possibleDefaults).length, 44);
  // SlimIFR loses the order of the menus. What it still pairs must be what the full dump pairs.
  const slim = (await sample("ifr/hp-omen-8a14.slim")).catalog;
  const pairsIn = (one) =>
    one.settings.flatMap((setting) => pairOf(one, setting) ?? [])
      .map(({ sign, magnitude }) => `${sign.store.name} ${sign.offset} ${magnitude.offset}`);
  assert.deepEqual(new Set(pairsIn(slim)).difference(new Set(pairsIn(catalog))), new Set());
});
