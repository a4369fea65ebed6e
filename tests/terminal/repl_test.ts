import { recordedLines } from "../transpile/ways.ts";
import assert from "node:assert/strict";
import { FwshError } from "../../backends/common/errors.ts";
import { fwsh, scratch } from "../support.ts";
import { demoRepl } from "./demo_repl.ts";
import { ctrl, KEY, paste } from "./virtual_terminal.ts";

const lastRow = (terminal) => terminal.rows.at(-1);

Deno.test("repl: the prompt counts staged changes and shows a folder", async () => {
  using folder = scratch({ "EFI/a": "" });
  const terminal = await demoRepl({ folder: folder.path });
  await terminal.type("$tREFI=0x1250 $CfgLock=0\r");
  assert.equal(lastRow(terminal), "[2 staged] sim>");
  await terminal.type("undo\rcd efi\r");
  assert.match(lastRow(terminal), /^sim FS0:\\EFI>$/i);
});

Deno.test("repl: a paste runs line by line, so undo takes back one, and a failure is counted", async () => {
  const terminal = await demoRepl();
  await terminal.type(paste("$tCL=1\r\n$Nope=1\r\n\r\nfor %i in 2 3\r\n\t$tRAS=%i\r\nendfor\r\n"));
  assert.equal(terminal.session.shell.stage.changes().length, 0);
  await terminal.type("\r");
  assert.match(
    terminal.text,
    /\.\.\. endfor\n[^]*\nSaSetup:0x08=0x01[^]*tRAS: 3[^]*1 of these 3 lines failed.*\n\[2 staged\] sim>$/,
  );
  await terminal.type("undo\rdiff\r");
  assert.match(terminal.text, /diff\nSaSetup:0x08=0x01.*\n\[1 staged\] sim>$/);
});

Deno.test("repl: an indented block typed ahead as plain keys runs whole", async () => {
  const terminal = await demoRepl();
  await terminal.type("if 1 == 1 then\r\techo inside\rendif\r\techo after\r");
  assert.deepEqual(terminal.rows.filter((row) => /^\w+$/.test(row)), ["inside", "after"]);
});

Deno.test("repl: not even a bug in a command ends the session", async () => {
  const broken = {
    name: "broken",
    group: "system",
    usage: "",
    summary: "",
    transpile: "drop",
    complete: () => null.x,
    run: () => null.x,
  };
  const terminal = await demoRepl({ commands: [broken] });
  await terminal.type("$CfgLock=0\rbroken \t\recho alive\r");
  assert.match(terminal.text, /Internal error[^]*\nalive\n\[1 staged\] sim>$/);
});

for (const leave of ["exit\r", "quit\r", ctrl("d")]) {
  Deno.test(`repl: ${JSON.stringify(leave)} asks before it discards`, async () => {
    const terminal = await demoRepl();
    await terminal.type("$CfgLock=0\r", leave);
    assert.equal(lastRow(terminal), "Discard 1 staged change and leave? [y/N]");
    await terminal.type("\r", "\r");
    assert.equal(lastRow(terminal), "[1 staged] sim>");
    await terminal.type(leave, "y\r");
    assert.equal(await terminal.result, 0);
  });
}

Deno.test("repl: exit gives its code, and a lost terminal with staged changes is a failure", async () => {
  const terminal = await demoRepl();
  await terminal.type("exit 3\r");
  assert.equal(await terminal.result, 3);
  const lost = await demoRepl();
  await lost.type("$CfgLock=0\r", undefined);
  assert.equal(await lost.result, 1);
});

Deno.test("repl: a recording that cannot be saved lets the user stay", async () => {
  const terminal = await demoRepl({
    beforeLeaving: () => Promise.reject(new FwshError("Disk full", { status: 11 })),
  });
  await terminal.type("exit\r");
  assert.deepEqual(terminal.rows.slice(-2), ["Disk full", "Leave without the recording? [y/N]"]);
  await terminal.type("n\r", "exit\r", "y\r");
  assert.equal(await terminal.result, 11);
});

Deno.test("find: at the prompt, the best screenful with one row for each", async () => {
  const terminal = await demoRepl({ columns: 70, rows: 16 });
  await terminal.type("find cfg lock\r");
  assert.equal(terminal.rows.at(-2), "CpuSetup:0x43  # CFG Lock: Enabled   … > CPU Lock Configuration");
  await terminal.type("find -all cfg lock\r");
  assert.match(terminal.text, /Enabled {3}Power & Performance > /);
  await terminal.type("find -var SaSetup\r", "find\r");
  assert.match(terminal.rows.at(-2), /^26 more match/);
});

Deno.test("browse: walks the menus, marks what is hidden and says why", async () => {
  const terminal = await demoRepl();
  await terminal.type("browse\r");
  assert.match(terminal.text, /> Advanced\/\n {2}Power & Performance\/.*\n {2}Overclocking\/.*\n {2}Boot\//);
  await terminal.type(KEY.down.repeat(2), "\r", KEY.down, KEY.right, KEY.down.repeat(2));
  assert.match(terminal.rows[0], /^ Overclocking > Memory +sim$/);
  assert.match(
    terminal.text,
    /> Memory Ratio +\[Auto\] +hidden\n[^]*SaSetup:0x06[^]*Hidden when Memory Profile/,
  );
  await terminal.type(KEY.home, "\r", "cust\r");
  assert.match(terminal.text, /> Memory Profile +\*\[Custom\]\n.*\n {2}Memory Ratio +\[Auto\]\n/);
  await terminal.type(KEY.left);
  assert.match(terminal.text, /> Memory\//);
  await terminal.type("\x1B", "\x1B");
  assert.equal(lastRow(terminal), "[1 staged] sim>");
});

Deno.test("browse: each pick is a line of its own for undo and for the recording", async () => {
  const terminal = await demoRepl();
  await terminal.type(`browse cfg lock\r\r${KEY.up}\r${ctrl("u")}trefi\r70000\r`);
  assert.match(terminal.text, /70000 is not a value of tREFI/);
  await terminal.type(
    `${ctrl("u")}0x1250\r`,
    `${ctrl("u")}tcl\r34\r`,
    ctrl("z"),
    `${ctrl("u")}tras\r52\r`,
    ctrl("q"),
  );
  assert.match(
    terminal.text,
    /CpuSetup:0x43=0x00 {2}# CFG Lock: Disabled \(was Enabled\)[^]*\[3 staged\] sim>$/,
  );
  await terminal.type("undo\r");
  const recorded = recordedLines(terminal.session).join("\n").replace(/-de30[\w-]+/g, "");
  assert.equal(recorded, "CpuSetup:0x43=0x00\nSaSetup:0x0F(2)=0x1250");
});

Deno.test("browse: Enter alone changes nothing, and Ctrl-Z does not reach earlier lines", async () => {
  const terminal = await demoRepl();
  await terminal.type("$tCL=1\r", "browse turbo\r", "\r\r", ctrl("z"), ctrl("c"));
  assert.deepEqual(terminal.rows.slice(-2), ["[1 staged] sim> browse turbo", "[1 staged] sim>"]);
});

Deno.test("screens: a hostile catalog stays text, at any window size", async () => {
  const EVIL = '\x1B]0;owned\x07\x1B[31m\x9B2J\r\n%x% > a | "b" #設';
  const hostile = (question) => ({ ...question, prompt: question.prompt + EVIL, help: EVIL, path: [EVIL] });
  const terminal = await demoRepl({
    hasColor: false,
    change: (setting) => ({
      ...hostile(setting),
      options: setting.options.map(({ label, value }) => ({ label: label + EVIL, value })),
      questions: setting.questions.map(hostile),
    }),
  });
  await terminal.type("$\t", "cfg\r", "=\t", "\t", "\r", "\r");
  assert.equal(lastRow(terminal), "[1 staged] sim>");
  for (const keys of ["browse\r", "turbo", "\r", "\x1B", "\t"]) {
    await terminal.type(keys);
    for (const [columns, rows] of [[2, 1], [12, 5], [200, 60], [80, 24]]) {
      await terminal.resize(columns, rows);
    }
  }
  assert.match(terminal.text, /Turbo Mode\\x1B\]0;owned/);
  // deno-lint-ignore no-control-regex
  assert.doesNotMatch(terminal.written, /\x1B\]|\x07|\x9B|\x1B\[[\d;]*m/);
});

Deno.test("hexedit: saves to the drive, and refuses before any work what could not be saved", async () => {
  using folder = scratch({ "a.bin": "abc", "sub/x": "" });
  const terminal = await demoRepl({ folder: folder.path });
  await terminal.type("hexedit A.BIN\r", `41${ctrl("s")}`, "hexedit -f new.bin\r", `5a${ctrl("s")}`);
  assert.deepEqual([folder.text("a.bin"), folder.text("new.bin")], ["Abc", "Z"]);
  await terminal.type(
    "hexedit sub\r",
    "hexedit no\\a.bin\r",
    "attrib +r a.bin\r",
    "edit a.bin\r",
    "hexedit -m 0 2\r",
  );
  assert.match(terminal.text, /it is a folder[^]*its folder does not exist[^]*it is read-only[^]*not run/i);
});

Deno.test("screens: without a terminal they say so", async () => {
  const { code, stdout, stderr } = await fwsh([
    "-c",
    "edit a",
    "-c",
    "hexedit a",
    "-c",
    "echo %lasterror%",
    "-c",
    "browse",
  ]);
  assert.deepEqual([code, stdout, stderr.match(/\w+ needs a terminal/g).length], [3, "0x3\n", 3]);
});

Deno.test("repl: it does not ask about changes that were saved, unless they changed since", async () => {
  using folder = scratch();
  const terminal = await demoRepl({ folder: folder.path, columns: 200 });
  await terminal.type("$CfgLock=0\r", `save ${folder.at("a.nsh")}\r`);
  assert.match(terminal.text, /Saved .*\n\[1 staged\] sim>$/);
  await terminal.type("$FastBoot=1\r", "quit\r");
  assert.equal(lastRow(terminal), "Discard 2 staged changes and leave? [y/N]");
  await terminal.type("n\r", "undo\r", "quit\r");
  assert.equal(await terminal.result, 0);
  assert.match(terminal.text, /quit\nLeft 1 staged change uncommitted, and saved in .*a\.nsh\.$/);
});

Deno.test("browse: edits a string, and keeps a refused one in its field", async () => {
  const terminal = await demoRepl();
  await terminal.type("browse asset tag\r", "\r", "Desk #7 is too long\r");
  assert.match(terminal.text, /Text: Desk #7 is too long[^]*cannot hold 19 characters/);
  await terminal.type("\x7F".repeat(12), "\r", ctrl("q"));
  assert.match(terminal.text, /\$AssetTag="Desk \^#7".*\n\[\d staged\] sim>$/);
});

Deno.test("repl: save gives a name without an ending the one by which it is run", async () => {
  using folder = scratch();
  const terminal = await demoRepl({ folder: folder.path, columns: 200 });
  const lines = [
    `${folder.at("cool")}`,
    `${folder.at("mine")} -target names`,
    `${folder.at("a.txt")} -plain`,
  ];
  await terminal.type("$CfgLock=0\r", ...lines.map((line) => `save ${line}\r`));
  assert.deepEqual(
    Array.from(Deno.readDirSync(folder.path), ({ name }) => name).sort(),
    ["a.txt", "cool-undo.nsh", "cool.nsh", "mine.fwsh"],
  );
});
