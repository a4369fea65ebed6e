import assert from "node:assert/strict";
import { decodeText, encodeUtf16 } from "../../backends/common/text.ts";
import { fwsh, scratch } from "../support.ts";
import { catalogFrom, sessionOn } from "./dumps.ts";

const FORMS = `Setup:0x0001  CPU: C states [0x00 - Disabled, 0x01 - Enabled]
Setup:0x0002  CPU: CFG Lock [0x00 - Off, 0x01 - On]
Setup:0x0003  CPU: Intel(R) SpeedStep(tm) [0x00 - Disable, 0x01 - Enable]
Setup:0x0004  Port 1: ASPM [0x00 - Disabled, 0x01 - L0s, 0x02 - L1]
Setup:0x0005  Port 2: ASPM [0x00 - Disabled, 0x01 - L0s, 0x02 - L1]
Setup:0x0006  Memory: Gear [0x00 - Auto, 0x01 - 2, 0x02 - 1]
Setup:0x0007  Memory: Ratio: Mode [0x00 - Auto, 0x01 - 1:1]
Setup:0x0008  Port 1: Hot Plug [0x00 - Disabled, 0x01 - Enabled]
`;

/** What a list writes, as offset and value, and what is said of each line. */
async function applied(list, flags = "", forms = FORMS) {
  using folder = scratch({ "list.txt": list });
  const { type } = await sessionOn(forms ? await catalogFrom(forms) : undefined);
  const { events, errors, text } = await type(`apply ${folder.path}/list.txt ${flags}`);
  const of = (wanted) => events.filter(({ kind }) => kind === wanted);
  const writes = of("value").map(({ offset, value }) => `${offset}=${value}`).join(" ");
  return { writes, outcomes: of("list-line").map(({ outcome }) => outcome), errors, text, type };
}

for (
  const [list, writes] of Object.entries({
    "C states [Enabled]": "1=1",
    "CFG Lock = Enabled": "2=1",
    "* c-states -> On": "1=1",
    "1. CPU > CFG Lock: enable (needed for macOS)": "2=1",
    "- **Intel SpeedStep** - `Enabled`": "3=1",
    "C states\tEnabled": "1=1",
    "C states Enabled": "1=1",
    "Enable CFG Lock": "2=1",
    "Advanced → Port 2 → ASPM → L1": "5=2",
    "## Port 2\n- ASPM: L0s\n## Port 1\n- ASPM: L1": "5=1 4=2",
    "Port 2:\n\n  ASPM [L1]": "5=2",
    "| Setting | Value |\n|---|---|\n| CFG Lock | On |": "2=1",
    "### Enable\n* CFG Lock\n* C states": "2=1 1=1",
    "Note: these are mine.\nGear = 2": "6=1",
    "Ratio: Mode: 1:1": "7=1",
  })
) {
  Deno.test(`apply: ${JSON.stringify(list)}`, async () => assert.equal((await applied(list)).writes, writes));
}

Deno.test("apply: a list means the same in any encoding and with any line ends", async () => {
  const list = "• C states [Enabled]\n\n• CFG Lock [On]\n";
  const wide = new Uint8Array([0xFF, 0xFE, ...encodeUtf16(list.replaceAll("\n", "\r\n"))]);
  const latin = Uint8Array.from(list, (character) => character === "•" ? 0x95 : character.charCodeAt(0));
  for (const form of [wide, latin, `\uFEFF${list.toUpperCase()}`, list.replaceAll("\n", "\r")]) {
    assert.equal((await applied(form)).writes, "1=1 2=1");
  }
});

const MIXED = "C states = On\nCFG Lock = Off\nErP = On\nASPM = L1\nGear = 4\n";

Deno.test("apply: any misfit stages nothing, and each line is reported", async () => {
  const { writes, outcomes, errors, type } = await applied(MIXED);
  assert.deepEqual(outcomes, ["would be set", "already so", "absent", "ambiguous", "no such option"]);
  assert.match(errors, /3 lines do not fit/);
  assert.deepEqual([writes, (await type("Setup:1")).events[0].value], ["", 0n]);
});

Deno.test("apply: -skip applies what fits, -all every namesake, and undo takes back the whole list", async () => {
  assert.equal((await applied(MIXED, "-skip")).writes, "1=1 2=0");
  const { writes, type } = await applied(MIXED, "-skip -all");
  assert.equal(writes, "1=1 2=0 4=2 5=2");
  assert.deepEqual((await type("undo", "Setup:1 Setup:5")).events.slice(-2).map(({ value }) => value), [
    0n,
    0n,
  ]);
  assert.match((await applied("ErP = On", "-skip")).errors, /Nothing of .* is applied/);
});

Deno.test("apply: never guesses at another port, a stored number or the later of two values", async () => {
  for (
    const [list, outcomes] of Object.entries({
      "Port 2 > Hot Plug: Enabled": ["absent"],
      "Port 7 > Hot Plug: Enabled": ["absent"],
      "CFG Lock = 1": ["no such option"],
      "CFG Lock = On\nCFG Lock = Off": ["ambiguous", "ambiguous"],
    })
  ) assert.deepEqual((await applied(list)).outcomes, outcomes);
});

Deno.test("apply: takes units, signs and strings", async () => {
  const list = "Power Limit 1 = 35 W\nCore Voltage Offset [-80mV]\nAsset Tag: Desk 7";
  const { text } = await applied(list, "", null);
  for (
    const write of [
      "CpuSetup:0x17(4)=0x000088B8",
      "CpuSetup:0x1E0(2)=0x0050",
      "CpuSetup:0x1E2=0x01",
      "Desk 7",
    ]
  ) {
    assert.ok(text.includes(write), write);
  }
});

const question = (prompt, token, rest) =>
  `Setup Question\t= ${prompt}\r\nToken\t=${token}\r\nOffset\t=${token}\r\nWidth\t=01\r\n${rest}\r\n\r\n`;
const script = (checksum, ...questions) => `HIICrc32= ${checksum}\r\n\r\n${questions.join("")}`;

Deno.test("apply: another machine's AMISCE script goes by label, not by its token, offset or value", async () => {
  const foreign = script("AB", question("CFG Lock", "01", "Options\t=[01]Disabled\r\n         *[00]Enabled"));
  assert.equal((await applied(foreign)).writes, "2=1");
});

Deno.test("apply: check and transpile read the list too, and a recording holds its writes", async () => {
  using folder = scratch({
    "forms.txt": FORMS,
    "good.txt": "CFG Lock [Disabled]\nC states [Enabled]\n",
    "bad.txt": "ErP = On\nC states [Enabled]\n",
    "good.fwsh": "apply good.txt\n",
    "bad.fwsh": "apply bad.txt\n",
  });
  const run = (...words) => fwsh(["--catalog", "forms.txt", ...words], { cwd: folder.path });
  assert.equal((await run("check", "good.fwsh")).code, 0);
  for (const subcommand of ["check", "transpile"]) {
    const { code, stdout, stderr } = await run(subcommand, "bad.fwsh");
    assert.ok(code !== 0 && (stdout + stderr).includes("line 1: absent: ErP"), stdout + stderr);
  }
  await run("transpile", "good.fwsh", "-o", "made.nsh");
  await run("--fs0", ".", "--record", "recorded.nsh", "-c", "apply good.txt");
  for (const name of ["made.nsh", "recorded.nsh"]) {
    assert.match(decodeText(folder.bytes(name)), /Setup\S*:0x02=0x00[^]*Setup\S*:0x01=0x01/);
  }
});

const EXPORT = script(
  "CD",
  question("Fan Stop", "10", "Options\t=*[00]Off\r\n         [01]On"),
  question("Fan Stop", "11", "Options\t=[00]Off\r\n         *[01]On"),
  question("Beep", "12", "Options\t=*[00]Off\r\n         *[01]On"),
  question("Limit", "13", "Value\t=<45>"),
);

Deno.test("amisce: with only an export open, writes stage by token, and the undo holds the old values", async () => {
  using folder = scratch();
  const { type } = await sessionOn(await catalogFrom(EXPORT));
  assert.match(
    (await type("$FanStop=On")).errors,
    /\$Token10 .*: Off .*token 10, 1 byte at 0x10[^]*\$Token11 .*: On/,
  );
  const { notes } = await type("$Token11=Off $Limit=60 $Beep=On", `amisce ${folder.path}/change.txt`);
  const values = (name) =>
    folder.text(name).match(/Token\t=\w+|\*\[\w+\]|<\d+>/g).join(" ").replaceAll("Token\t=", "");
  assert.equal(values("change.txt"), "11 *[00] 13 <60> 12 *[01]");
  assert.equal(values("change-undo.txt"), "11 *[01] 13 <45>");
  assert.match(notes, /needs a machine that still boots[^]*leaves out Beep/);
  assert.match((await type("$Limit=256")).errors, /not a value of Limit/);
  // Under the export's own checksum, a token tells namesakes apart.
  const { outcomes } = await applied(folder.bytes("change.txt"), "", EXPORT);
  assert.deepEqual(outcomes, ["set", "set", "set"]);
});

Deno.test("amisce: an export's missing and double stars are named, and so is an empty export", async () => {
  assert.match((await catalogFrom(EXPORT)).notes.join(), /Beep \(line 17\) has 2 starred options/);
  await assert.rejects(catalogFrom(script("CD")), /AMISCE export with no questions/);
});

Deno.test("amisce: check holds a write by token to its options", async () => {
  using folder = scratch({ "export.txt": EXPORT, "a.fwsh": "$Token10=On\n$Token11=Loud\n" });
  const { code, stdout, stderr } = await fwsh(["--catalog", "export.txt", "check", "a.fwsh"], {
    cwd: folder.path,
  });
  assert.deepEqual([code, (stdout + stderr).match(/^a.fwsh:\d+:\d+: error [\w-]+/gm)], [2, [
    "a.fwsh:2:10: error bad-value",
  ]]);
});
