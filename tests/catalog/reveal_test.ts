// Prerequisites, and the names of settings that share a prompt.
import assert from "node:assert/strict";
import { transpile } from "../../lang/session/transpile.ts";
import { scriptOf } from "../../lang/syntax/script.ts";
import { renderRow } from "../../repl/terminal/browser_rows.ts";
import { completeName } from "../../repl/terminal/complete_settings.ts";
import { menuTree } from "../../repl/terminal/menu_tree.ts";
import { valuePicker } from "../../repl/terminal/value_picker.ts";
import { batch } from "../operations/batch.ts";
import { testNeeding } from "../support.ts";
import { recordedLines } from "../transpile/ways.ts";
import { catalogFrom, fixture, fixtureText, sample, sessionOn } from "./dumps.ts";

const TUNING = await fixture("tuning.rs");

const REVEALS = {
  "reveal $Either": ["Gamma"],
  "reveal Deep": ["Beta", "Alpha"],
  "reveal Extras": ["Beta"],
  "reveal $Limit": [],
  "reveal -partly $Gated": ["Alpha"],
  "reveal -any $ByHardware": [""],
};
for (const [line, prompts] of Object.entries(REVEALS)) {
  Deno.test(`reveal: ${line} stages the fewest, as one step`, async () => {
    const { type, session } = await sessionOn(TUNING);
    const { events, errors } = await type(line);
    assert.deepEqual([errors, events.filter(({ kind }) => kind === "value").map(({ prompt }) => prompt)], [
      "",
      prompts,
    ]);
    assert.ok((await recordedLines(session)).every((text) => !text.startsWith("reveal")));
    await type("undo");
    assert.deepEqual(session.shell.stage.changes(), []);
  });
}

Deno.test("reveal: where nothing ordinary can, it stages nothing and says why", async () => {
  const cases = {
    "reveal $Gated": /No variable can show Gated: the menu Secret is always hidden[^]*reveal -partly \$Gated/,
    "reveal $ByHardware": /No ordinary setting can show By Hardware: hidden when TuneVolatileData:0x00 is 0/,
    "reveal $Port": /ambiguous/,
  };
  for (const [line, reason] of Object.entries(cases)) {
    const { said, changed, exitCode } = await batch(line, { catalog: TUNING });
    assert.match(said, reason);
    assert.ok(!changed && exitCode !== 0);
  }
});

Deno.test("info and browse: inside a hidden menu, only a reason of an item's own is marked", async () => {
  const { type, session } = await sessionOn(TUNING);
  const { text } = await type("info Secret");
  assert.match(text, /State +hidden\n.*always hidden\n.*Plain: Disabled\n.*Gated: Disabled +\(hidden\)$/);
  const { items } = menuTree(TUNING);
  const row = (name, query = "") =>
    renderRow(session.shell, items.get(TUNING.resolve(name)), false, query, 80).map(({ text }) => text).join(
      "",
    );
  assert.deepEqual([row("Plain"), row("Gated"), row("Plain", "plain")].map((one) => /hidden/.test(one)), [
    false,
    true,
    true,
  ]);
});

Deno.test("browse: a number is typed with its unit and sign", async () => {
  const { session } = await sessionOn(TUNING);
  const picker = valuePicker(session.shell, TUNING.resolve("Core Offset"));
  picker.press({ name: "text", text: "-0.08V" });
  const { value, sign, label } = picker.chosen;
  assert.deepEqual([value, sign, label], [80n, "-", "-80 mV"]);
});

Deno.test("tab: settings of one prompt show what tells them apart", async () => {
  const { session } = await sessionOn(TUNING);
  const shown = (word) =>
    completeName(session.shell, word).exact.map((one) => [one.text, one.detail().split("  ")[0]]);
  assert.deepEqual(shown("$OffsetP")[1], ['$"Core 0 Offset/Offset Prefix"', "after Core 0 Offset"]);
  assert.deepEqual(shown("$Port")[2], ['$"Port (3 of 3)"', "3 of 3"]);
});

Deno.test("names: they follow a setting to another BIOS, where a raw offset is refused", async () => {
  const moved = await catalogFrom(
    fixtureText("tuning.rs").replace("VarOffset: 0x15,", "VarOffset: 0x1F,").replace(
      "VarOffset: 0x29,",
      "VarOffset: 0x1E,",
    ),
  );
  const lift = async (source) => {
    const { files } = await transpile(scriptOf(source), { name: "n.fwsh", catalog: TUNING, target: "names" });
    return new TextDecoder().decode(files[0].content);
  };
  const { lines } = await batch(await lift("Tune:0x15=1 Tune:0x29=1"), { catalog: moved });
  assert.deepEqual(lines.map((line) => line.split(" ")[0]), ["Tune:0x1F=0x01", "Tune:0x1E=0x01"]);
  const raw = await lift("Tune:0x15=1\nTune:0x1F=1");
  assert.match(raw, /^Tune:0x1F=1 {2}# raw offset$/m);
  assert.equal((await batch(raw, { catalog: TUNING })).exitCode, 0);
  const refused = await batch(raw, { catalog: moved });
  assert.deepEqual([refused.changed, refused.exitCode], [false, 0x19]);
  await assert.rejects(transpile(scriptOf(raw), { name: "t.nsh", catalog: moved }), /another BIOS/);
});

testNeeding(
  ["shared"],
  "names: every setting of a real BIOS that has a prompt has a name of its own",
  async () => {
    const { catalog } = await sample("ifr/asus-b550-f.universal");
    const named = catalog.settings.filter(({ prompt, store, offset }) =>
      /\w/.test(prompt) && store?.name && offset !== null
    );
    const nameless = named.filter((setting) =>
      /one-of|numeric|checkbox/.test(setting.kind) && !catalog.referenceTo(setting)
    );
    assert.ok(named.length > 500);
    assert.deepEqual(nameless, []);
  },
);
