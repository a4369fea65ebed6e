import assert from "node:assert/strict";
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { demoCatalog, demoVariables } from "../../backends/catalog/demo.ts";
import { evaluate } from "../../backends/catalog/expression.ts";
import { conditionInWords } from "../../backends/catalog/reasons.ts";
import { scratch } from "../support.ts";
import { catalogFrom, fixture, fixtureText, listing, sessionOn } from "./dumps.ts";

const board = async () => await sessionOn(await fixture("board.rs-verbose"));
const prompts = ({ events }) => events.filter(({ kind }) => kind === "setting").map(({ prompt }) => prompt);

const SEARCHES = {
  "find LIMIT power": ["Power Limit"],
  "find powerlimit": ["Power Limit"],
  "find volatge": ["Voltage Offset"],
  "find wol": ["Wake on LAN"],
  "find undervolt": ["Voltage Offset"],
  "find override": ["Turbo"],
  // A prompt, then a menu, then an option.
  "find network": ["Wake on LAN", "Magic Packet", "Boot Order"],
  "find logo": ["Quiet Boot"],
  "find CpuSetup:0x03": ["Power Limit"],
  "find cpusetup:0x03(2)": ["Power Limit", "Boost Window"],
  "find 0x01": ["Turbo", "Wake on LAN"],
  "find link -var Setup": ["Link Speed"],
  "find -var NicConfig": ["Wake on LAN", "Magic Packet"],
  "find -menu engin": ["Turbo", "Debug Port"],
  "find -menu Advanced/Devices boot": ["Boot Order", "Quiet Boot"],
};

for (const [line, expected] of Object.entries(SEARCHES)) {
  Deno.test(`find: ${line}`, async () => {
    const found = prompts(await (await board()).type(line));
    assert.deepEqual(line.includes("boot") ? found.sort() : found, expected);
  });
}

Deno.test("find: -changed and -hidden follow staged values", async () => {
  const { type } = await board();
  assert.deepEqual(prompts(await type("find -changed")), []);
  await type("$Turbo=Disabled $WakeOnLan=1");
  assert.deepEqual(prompts(await type("find -changed")), ["Turbo", "Wake on LAN"]);
  assert.deepEqual(prompts(await type("find -hidden")), ["", "Power Limit", "Debug Port"]);
});

Deno.test("find: says why nothing is listed", async () => {
  const { type } = await board();
  assert.equal((await type("find zebra")).notes, "No setting matches zebra.");
  assert.match((await type("find -var CpuSetop")).errors, /Did you mean CpuSetup\?/);
  assert.match((await type("find -menu Procesor")).errors, /Did you mean Processor\?/);
  const slim = await sessionOn(await fixture("board.slim"));
  assert.match((await slim.type("find -hidden")).notes, /does not say what is hidden/);
});

Deno.test("info: shows a setting whole, and why it is hidden on the current values", async () => {
  const { type } = await board();
  const rows = async () => (await type("info $PowerLimit")).lines;
  assert.deepEqual((await rows()).slice(-2), [
    "#   State     shown",
    "#   Not now   hidden when Turbo is Disabled (now Turbo is Enabled)",
  ]);
  await type("$Turbo=0 $PowerLimit=65");
  assert.deepEqual(await rows(), [
    "CpuSetup:0x02(2)  # Power Limit: 65 W   Advanced > Processor",
    "#   Name      $PowerLimit",
    "#   Help      In watts.",
    "#             0x00: ROM_NONE",
    '#             See "Thermals", page 2.',
    "#   Variable  CpuSetup, b0a2d000-0000-4000-8000-000000000002, 43 bytes",
    "#   Size      2 bytes",
    "#   Range     5 to 300 (5 W to 300 W) in steps of 5",
    "#   Unit      1 W",
    "#   Current   65 W (0x0041)",
    "#   Default   45 W (0x002D)",
    "#   Menu      Advanced > Processor",
    "#   State     hidden",
    "#   Because   hidden when Turbo is Disabled",
  ]);
});

Deno.test("info: marks options, and gives each menu its own state", async () => {
  const { text } = await (await board()).type("$Turbo=Forced", "info turbo");
  assert.match(text, /0x01 {2}Enabled {2}\(default\)\n.*0x02 {2}Forced {2}\(current\)/);
  assert.match(
    text,
    /Processor\n.*shown\n.*Engineering, as Turbo Override\n.*hidden\n.*Engineering is always hidden/,
  );
});

Deno.test("info: greyed, and unknown where only the running firmware can tell", async () => {
  const { type } = await board();
  const greyed = (await type("Setup:0x30=1", "info Boost Window")).text;
  assert.match(
    greyed,
    /State {5}greyed\n.*Because {3}greyed when Turbo is not Enabled or Setup:0x30 is 1 \(now/,
  );
  assert.match((await type("info Debug Port")).text, /Unknown {3}hidden when the user's permission$/);
  const linked = await sessionOn(await catalogFrom(fixtureText("board.rs").replace("True", "False")));
  assert.equal((await linked.type("info Debug Port")).events[0].visibility, "unknown");
});

Deno.test("info: takes loose words, but a $Name or an address must be exact", async () => {
  const { type } = await board();
  assert.deepEqual(prompts(await type("info magic")), ["Magic Packet"]);
  assert.deepEqual(prompts(await type("info Link Speed")), ["Link Speed", "Link Speed"]);
  assert.match((await type("info $Trubo")).errors, /Did you mean \$Turbo\?/);
  assert.match((await type("info CpuSetup:0x0C")).errors, /No setting is at CpuSetup:0x0C/);
});

// The operators of UEFI 2.10, 33.3.8.3. A is 6 and B cannot be read.
const [A, B] = ["A", "B"].map((prompt) => ({ op: "read", source: { prompt, options: [] } }));
const EXPRESSIONS = [
  [[A, 4n, "&", 0n, "!="], true, "(A & 4) is not 0"],
  [[A, 6n, "<", "not"], true, "A is at least 6"],
  [[A, 1n, ">>", 3n, "=="], true, "(A >> 1) is 3"],
  [[A, { op: "in", values: [1, 6] }, "not"], false, "A is none of 1, 6"],
  [[B, 1n, "==", A, 6n, "==", "or"], true, "B is 1 or A is 6"],
  [[B, 1n, "==", A, 5n, "==", "and"], false, "B is 1 and A is 5"],
  [[B, 1n, "==", A, 6n, "==", "and"], undefined, "B is 1 and A is 6"],
  [[A, 0n, "/"], undefined, "A / 0"],
  [[A, "and"], undefined, "an expression that fwsh cannot read is true"],
];

for (const [steps, value, words] of EXPRESSIONS) {
  Deno.test(`conditions: ${words}`, () => {
    const terms = steps.map((step) =>
      typeof step === "string"
        ? { op: step }
        : typeof step === "bigint"
        ? { op: "constant", value: step }
        : step
    );
    assert.equal(evaluate(terms, ({ prompt }) => prompt === "A" ? 6n : undefined), value);
    assert.equal(conditionInWords(terms), words);
  });
}

Deno.test("dump: marks settings and staged bytes", async () => {
  const { type } = await board();
  await type("$PowerLimit=300 CpuSetup:0x0B=0x41");
  assert.deepEqual((await type("dump CpuSetup 0 12")).lines, [
    "CpuSetup  b0a2d000-0000-4000-8000-000000000002  43 bytes",
    "0x0000  00 01 2C 01 FF FF FF FF 00 00 00 41              ..,........A",
    "           -- ** ** -- -- -- -- -- --    **",
    "        0x01      Turbo: Enabled",
    "        0x02(2)   Power Limit: 300 W (staged, was 45 W)",
    "        0x04(4)   Boost Window: Auto",
    "        0x08(2)   Voltage Offset: 0 mV",
  ]);
  assert.match((await type("dump CpuSetup 0x2B")).errors, /past the end[^]*0x2B bytes/);
  assert.match((await type("dump CpuSetop")).errors, /CpuSetup/);
});

Deno.test("vars: lists each variable with its size, settings and state", async () => {
  const { type } = await board();
  await type("$Turbo=0");
  const { events } = await type("vars");
  assert.deepEqual(
    events.map(({ variable, size, settings, staged }) => [variable, size, settings, staged]),
    [["CpuSetup", 0x2B, 6, true], ["NicConfig", 4, 2, false], ["Setup", 0x60, 10, false]],
  );
  assert.equal((await type("vars nic")).lines.length, 1);
});

Deno.test("defaults: stages a setting, a menu, a variable or all, as one step", async () => {
  const { type } = await board();
  const changed = async (...lines) => prompts(await type(...lines, "find -changed"));
  await type("$Turbo=0 $PowerLimit=65 $Audio=0 $Backlight=1 $WakeOnLan=1");
  assert.deepEqual(await changed("defaults $Turbo"), ["Power Limit", "Audio", "Backlight", "Wake on LAN"]);
  assert.deepEqual(await changed("defaults Devices"), ["Power Limit", "Wake on LAN"]);
  assert.deepEqual(await changed("undo", "defaults -var NicConfig"), ["Power Limit", "Audio", "Backlight"]);
  assert.deepEqual(await changed("defaults -all"), []);
  assert.match((await type("defaults Turbo")).notes, /Nothing to stage/);
  assert.match((await type("defaults Link Speed")).errors, /ambiguous/);
  assert.match((await type("defaults Proc")).errors, /No setting is called Proc/);
  assert.match((await type("defaults")).errors, /needs a setting or a menu/);
});

Deno.test("demo: the machine starts at its catalog's defaults", () => {
  assert.deepEqual(demoVariables(), startingVariables(demoCatalog()));
});

Deno.test("amisce: alone it is searchable and gives current values, and a write stages by token", async () => {
  const catalog = await fixture("board.nvram");
  assert.deepEqual(catalog.settings.map(({ amisce }) => amisce.value), [
    0n,
    65n,
    28n,
    0xFFCEn,
    0n,
    0n,
    "Rack 7",
    0x3Cn,
  ]);
  const { type } = await sessionOn(catalog);
  assert.equal(
    (await type("find voltage")).text,
    "$TokenD  # Voltage Offset: -50   (AMISCE token D, 2 bytes at 0x08 of an unknown variable)",
  );
  assert.deepEqual(prompts(await type("find -changed")), [
    "Turbo",
    "Power Limit",
    "Voltage Offset",
    "Quiet Boot",
    "Fan Curve",
  ]);
  assert.equal((await type("$Turbo=1")).text, "$TokenA=Enabled  # Turbo (was Disabled)");
  assert.equal((await type("$VoltageOffset=-60")).text, '$TokenD="-60"  # Voltage Offset (was -50)');
});

Deno.test("amisce: joins only where the match is certain", async () => {
  const unjoined = async (forms) =>
    listing(await catalogFrom(forms, fixtureText("board.nvram"))).filter((line) =>
      line.includes("AMISCE token")
    )
      .map((line) => /^# (\w+ ?\w+)/.exec(line)[1]);
  const forms = fixtureText("board.rs");
  // Link Speed numbers its options otherwise, and the forms have no Fan Curve.
  assert.deepEqual(await unjoined(forms), ["Link Speed", "Fan Curve"]);
  // Two variables now have a Turbo at offset 1.
  assert.deepEqual(await unjoined(forms.replace("Wake on LAN", "Turbo")), [
    "Turbo",
    "Link Speed",
    "Fan Curve",
  ]);
});

Deno.test("amisce: staged changes become the export's own blocks with the new values", async () => {
  using folder = scratch();
  const { type } = await sessionOn(await fixture("board.rs", "board.nvram"));
  assert.match((await type(`amisce ${folder.at("out.txt")}`)).errors, /Nothing is staged/);
  assert.match((await type("$PowerLimit")).text, /Power Limit: 65/);
  await type(
    '$Turbo=Enabled $PowerLimit=100 $BoostWindow="56 µs" $VoltageOffset=-80 $QuietBoot=1',
    `amisce ${folder.at("out.txt")}`,
  );
  const blocks = (text) => text.split("\r\n\r\n").filter((block) => block.startsWith("Setup Question"));
  const written = new TextDecoder("windows-1252").decode(folder.bytes("out.txt"));
  const expected = fixtureText("board.nvram").replace("*[00]Disabled", "[00]Disabled").replace(
    " [01]Enabled\r",
    " *[01]Enabled\r",
  )
    .replace("<65>", "<100>").replace("*[1C]", "[1C]").replace("[38]", "*[38]").replace("<-50>", "<-80>")
    .replace("Value\t=0", "Value\t=1");
  assert.deepEqual(blocks(written), blocks(expected).slice(0, 5));
  assert.match(written, /^HIICrc32= B0A2D001\r$/m);
});

Deno.test("amisce: a change that the script could not make is refused, and nothing is written", async () => {
  using folder = scratch();
  const { type } = await sessionOn(await fixture("board.rs", "board.nvram"));
  assert.match(
    (await type("$Turbo=1 $DebugPort=1", `amisce ${folder.at("out.txt")}`)).errors,
    /no token[^]*Setup:0x07 {2}# Debug Port/,
  );
  assert.match(
    (await type("undo", "$Turbo=Forced", `amisce ${folder.at("out.txt")}`)).errors,
    /no such option/,
  );
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
});
