import assert from "node:assert/strict";
import { languageOf } from "../../repl/terminal/language.ts";
import { catalogFrom, sessionOn } from "../catalog/dumps.ts";
import { FUZZ_SCALE, scratch, seeded } from "../support.ts";
import { demoRepl } from "./demo_repl.ts";
import { ctrl } from "./virtual_terminal.ts";

const FILES = { "unlock.nsh": "", "my tools/a 100%.txt": "", "EFI/Boot/bootx64.efi": "", "-x.txt": "" };

Deno.test("tab: completes what fits the place", async (t) => {
  using folder = scratch(FILES);
  const terminal = await demoRepl({ folder: folder.path, hasColor: false, columns: 200 });
  await terminal.type("Mine:=SaSetup:0x08\r", "set -v colour blue\r");
  const cases = [
    ["brow\t", "browse"],
    ["help hexe\t", "help hexedit"],
    ["echo a | pars\t", "echo a | parse"],
    ["dmpstore -gu\t", "dmpstore -guid"],
    ["dump SaS\t", "dump SaSetup"],
    ["SaS\t", "SaSetup:"],
    ["SaSetup:0x0f\t", "SaSetup:0x0F(2)"],
    ["SaSetup:trefi\t", "SaSetup:0x0F(2)"],
    ["$cfg\t=d\t", "$CfgLock=Disabled"],
    ["$CfgLok\t", "$CfgLock"],
    ['$"cfg l\t', "$CfgLock"],
    ["$Mi\t=1 @Mi\t", "$Mine=1 @Mine"],
    ["$tCL=1 CpuSetup:0x43=E\t", "$tCL=1 CpuSetup:0x43=Enabled"],
    ["$MemoryProfile=xmp2\t", '$MemoryProfile="XMP 2"'],
    ["$MemoryProfile=2\t", "$MemoryProfile=2"],
    ["if $Cfg\t == e\tth\t", "if $CfgLock == Enabled then"],
    ["info rebar\t", "info $ReSizeBarSupport"],
    ["find -menu onb\t", "find -menu OnboardDevices"],
    ["echo a%col\t", "echo a%colour%"],
    ["@write\t", "@write_on_demand"],
    ["unloc\t", "unlock.nsh"],
    ["cd e\t\t", "cd EFI\\Boot\\"],
    ["type fs0:\\efi\\boot\\b\t", "type fs0:\\efi\\boot\\bootx64.efi"],
    ["cat my\t\t", 'cat "my tools\\a 100^%.txt"'],
    ["echo a > unl\t", "echo a > unlock.nsh"],
    ["type .\\-\t", "type .\\-x.txt"],
    [`run ${folder.path}/unl\t`, `run ${folder.path}/unlock.nsh`],
    ["echo # brow\t", "echo # brow"],
  ];
  for (const [keys, want] of cases) {
    await t.step(JSON.stringify(keys.replace(folder.path, "")), async () => {
      await terminal.type(ctrl("g"), ctrl("u"), keys);
      assert.equal(terminal.rows.findLast((row) => row.startsWith("sim>")), `sim> ${want}`);
    });
  }
});

Deno.test("tab: every setting and option that it offers is the one that gets written", async () => {
  const { session } = await demoRepl();
  const language = await languageOf(session.shell);
  const offered = language.complete("$").find("");
  assert.equal(offered.length, session.shell.catalog.settings.length);
  for (const { text: name, setting } of offered) {
    for (const [index, { text }] of language.complete(`${name}=`).exact.entries()) {
      session.shell.runOperations(`${name}=${text}`);
      assert.equal(session.shell.valueOf(setting), setting.options[index].value, `${name}=${text}`);
    }
  }
});

Deno.test("line: says what the setting at the cursor holds and takes", async () => {
  const terminal = await demoRepl();
  await terminal.type("$CfgLock=");
  assert.equal(
    terminal.rows[1],
    "  CFG Lock (CpuSetup:0x43) is Enabled. It takes Disabled (0), Enabled (1).",
  );
  await terminal.type(ctrl("c"));
  assert.deepEqual(terminal.rows, ["sim> $CfgLock=^C", "sim>"]);
});

Deno.test("colour: follows the parser, and is red for what would fail", async () => {
  const language = await languageOf((await demoRepl()).session.shell);
  const cases = {
    'ls -r "a b" > %out% # all':
      'command(ls) flag(-r) string("a b") operator(>) variable(%out%) faint(# all)',
    "lss": "error(lss)",
    'echo "a # b': 'command(echo) error(") string(a) faint(# b)',
    "$CfgLock=Disabled $CfgLok=0": "name($CfgLock) value(Disabled) error($CfgLok) value(0)",
    "$CfgLock=Off $CfgLock=2": "name($CfgLock) error(Off) name($CfgLock) error(2)",
    "CpuSetup:0x43=256 cpusetup:0x43": "name(CpuSetup:0x43) error(256) error(cpusetup:0x43)",
    "if not $tCL gt %1 then": "keyword(if) keyword(not) name($tCL) keyword(gt) variable(%1) keyword(then)",
  };
  for (const [line, want] of Object.entries(cases)) {
    const pieces = language.highlight(line).filter(({ style }) => style);
    assert.equal(pieces.map(({ style, text }) => `${style}(${text.trim()})`).join(" "), want);
  }
});

Deno.test("fuzz: colour keeps the text, and Tab and the remark never throw", async () => {
  using folder = scratch(FILES);
  const language = await languageOf((await demoRepl({ folder: folder.path })).session.shell);
  const parts = [
    ...' \t"^%#|>$@!:=,()[].\\/*?-設',
    " ",
    " ",
    "if ",
    "ls ",
    "save ",
    "SaSetup",
    "0x0F",
    "CfgLock",
    "fs0",
    "1",
    "constructor",
  ];
  const random = seeded(3);
  for (let round = 0; round < 1500 * FUZZ_SCALE; round++) {
    const line = Array.from({ length: random(9) }, () => parts[random(parts.length)]).join("");
    assert.equal(language.highlight(line).map(({ text }) => text).join(""), line);
    const completions = language.complete(line);
    assert.ok(!completions || completions.start <= line.length && completions.find(completions.query), line);
    language.explain(line);
  }
});

Deno.test("colours: a token takes an amount, as it does when the line runs", async () => {
  const exported = "HIICrc32= CD\r\n\r\nSetup Question\t= Limit\r\nHelp String\t= Power limit in Watts\r\n" +
    "Token\t=13\r\nOffset\t=13\r\nWidth\t=01\r\nValue\t=<45>\r\n\r\n";
  const { session, type } = await sessionOn(await catalogFrom(exported));
  assert.equal((await type("$Limit=60W")).errors, "");
  const language = await languageOf(session.shell);
  const styleOf = (word) => language.highlight(`$Limit=${word}`).at(-1).style;
  assert.deepEqual([styleOf("60W"), styleOf("600W")], ["value", "error"]);
});
