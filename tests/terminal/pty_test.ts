// What only a real terminal can show: raw mode, signals, job control and other programs.
import assert from "node:assert/strict";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { LAPTOP_DUMP, scratch, testNeeding } from "../support.ts";
import { DELL, driverFiles } from "../machine/machines.ts";
import { openPane } from "./tmux.ts";

const QUESTION = /\n?.*\[y\/N\]$/;
const GUID = "ec87d643-eba4-4bb5-a1e5-3f3e36b20da9";

/** Checks that the shell has its terminal back as `stty -g` once showed it. */
async function assertRestored(pane, settings) {
  assert.equal(await pane.enter("stty -g"), settings);
  assert.deepEqual([await pane.ask("alternate_on"), await pane.ask("cursor_flag")], ["0", "1"]);
  // The shell would show the marks of a bracketed paste.
  await pane.tmux("set-buffer", "echo pasted");
  await pane.tmux("paste-buffer", "-p");
  await pane.waitFor(/pasted.*$/);
  assert.equal(await pane.enter(""), "pasted");
}

testNeeding(["tmux"], "pty: one sitting on a dump, up to save", async () => {
  await using pane = await openPane({ columns: 160 });
  const fwsh = `fwsh --catalog ${LAPTOP_DUMP}`;
  assert.match(await pane.enter(fwsh), /simulator/);
  assert.match(await pane.enter("find cfg lock"), /^CpuSetup:0x43 {2}# CFG Lock: Enabled {3}.*CPU Lock/);
  const unlock = "CpuSetup:0x43=0x00  # CFG Lock: Disabled (was Enabled)";
  assert.equal(await pane.enter("$CfgLock=Disabled"), unlock);
  assert.match(
    await pane.enter("SaSetup:0x06=0x30 SaSetup:0x0F(2)=0x1250"),
    /^SaSetup:0x06=0x30 {2}# Memory Ratio: 48 .*\nSaSetup:0x0F\(2\)=0x1250 {2}# tREFI: 4688 \(was 0\)$/m,
  );
  assert.match(await pane.text(), /\[3 staged\] sim>$/);
  await pane.enter("undo");
  assert.equal(await pane.enter("diff"), unlock);
  assert.match(await pane.enter("save unlock.nsh"), /Saved unlock\.nsh/);
  assert.match(await pane.enter("exit"), /saved in unlock\.nsh/);
  await pane.enter(`${fwsh} --backend sim:m.json run unlock.nsh > /dev/null`);
  const stored = await pane.enter(`${fwsh} --backend sim:m.json CpuSetup:0x43 SaSetup:0x06`);
  assert.match(stored, /CpuSetup:0x43=0x00.*\nSaSetup:0x06=0x00/);
});

testNeeding(
  ["tmux"],
  "pty: catalog and save take host paths, and a hostile dump cannot drive the terminal",
  async () => {
    await using pane = await openPane();
    const evil = "\x1B]2;owned\x07\x1B[2J %path% > out | ^ #";
    pane.home.write(
      "bios/dump.txt",
      `Setup:0x0001  Menu${evil}: Turbo${evil} [0x00 - Off, 0x01 - On${evil}]\n`,
    );
    const title = await pane.ask("pane_title");
    await pane.enter("fwsh");
    assert.match(await pane.enter("catalog ~/bios/dump.txt"), /1 setting in 1 variable/);
    assert.match(await pane.enter("info turbo"), /# Turbo\\x1B\]2;owned/);
    await pane.type("browse turbo\r\ron\r");
    await pane.waitFor(/Staged Turbo/);
    await pane.press("C-q");
    await pane.waitFor(/\[1 staged\] sim>$/);
    assert.match(await pane.enter("save ../bios/turbo.nsh"), /Saved/);
    assert.match(pane.home.text("bios/turbo.nsh").replaceAll("\0", ""), /Setup.*0x01/);
    assert.equal(await pane.ask("pane_title"), title);
    assert.deepEqual([...Deno.readDirSync(pane.home.at("work"))], []);
  },
);

testNeeding(["tmux"], "pty: Ctrl-C, paste, resize, a stop, history and --record", async () => {
  await using pane = await openPane({
    columns: 60,
    files: { "loop.nsh": "@echo -off\necho looping\n:a\ngoto a\n" },
  });
  const settings = await pane.enter("stty -g");
  assert.match(await pane.enter("fwsh --record kept.nsh"), /simulator[^]*offsets are invented/);
  await pane.enter("$CfgLock=0");

  for (const stop of [() => pane.press("C-c"), () => pane.signal("SIGINT")]) {
    await pane.enter("loop.nsh", /looping$/);
    await stop();
    await pane.waitFor(/Interrupted\n.*\n.*\n\[1 staged\] sim>$/);
  }

  await pane.tmux("set-buffer", "echo one\necho two\n");
  await pane.tmux("paste-buffer", "-p");
  await pane.waitFor(/echo two\n *\.\.\.$/);
  await pane.type("\recho three\recho four\r");
  await pane.waitFor(/\none\ntwo\n.*echo three\nthree\n.*echo four\nfour\n.*sim>$/);

  const long = `# 設定 ${"0123456789".repeat(7)}`;
  await pane.type(long);
  for (const [columns, mark] of [[35, "a"], [120, "b"]]) {
    await pane.waitFor(/789a?$/);
    await pane.tmux("resize-window", "-x", `${columns}`);
    // Only once the pty has its new size is the line drawn for it.
    await pane.waitForWidth(columns);
    await pane.type(mark);
    await pane.waitFor(new RegExp(`\nfour\n\\[1 staged\\] sim> ${long}a?${mark}$`));
  }

  pane.signal("SIGTSTP");
  await pane.waitFor(/\$$/);
  await assertRestored(pane, settings);
  await pane.enter("fg", /789ab$/);
  await pane.press("C-c", "C-d");
  await pane.waitFor(QUESTION);
  await pane.enter("y");
  assert.equal(await pane.enter("echo $?"), "0");
  await assertRestored(pane, settings);
  assert.match(pane.home.text("work/kept.nsh").replaceAll("\0", ""), /CpuSetup.*0x43/);

  await pane.enter("fwsh");
  await pane.type("\x12three\r\r");
  await pane.waitFor(/\nsim> echo three\nthree\nsim>$/);
});

testNeeding(
  ["tmux"],
  "pty: a signal in a full screen restores the terminal and keeps the recording",
  async () => {
    await using pane = await openPane();
    const settings = await pane.enter("stty -g");
    for (const [signal, code] of [["SIGTERM", "143"], ["SIGHUP", "129"], ["SIGQUIT", "131"]]) {
      await pane.enter(`fwsh --record ${signal}.nsh`);
      await pane.type("$CfgLock=0\rbrowse\r");
      await pane.waitFor(/Search:/);
      pane.signal(signal);
      await pane.waitFor(/Discarded 1 staged change\.\n\$$/);
      assert.equal(await pane.enter("echo $?"), code);
      await assertRestored(pane, settings);
      assert.match(pane.home.text(`work/${signal}.nsh`).replaceAll("\0", ""), /CpuSetup.*0x43/);
    }
    await pane.type("fwsh -c browse\r");
    await pane.waitFor(/Search:/);
    pane.signal("SIGTERM");
    await pane.waitFor(/\n\$$/);
    await assertRestored(pane, settings);
  },
);

testNeeding(
  ["tmux"],
  "pty: edit lends the keyboard to $EDITOR; -b pages; commit asks; pause reads a key",
  async () => {
    await using pane = await openPane({
      rows: 12,
      env: { EDITOR: "sh add.sh", XDG_STATE_HOME: "state" },
      files: {
        "add.sh": 'printf "Add: "; read line; echo "$line" >> "$1"',
        "wide.txt": encodeUtf16("\uFEFFcafé\r\n"),
        "slow.fwsh": "stall 400000\nedit wide.txt\n",
        "long.txt": Array.from({ length: 40 }, (_, index) => `row ${index}\r\n`).join(""),
        "pause.nsh": "@echo -off\npause\necho after\n",
        [`vars/Setup-${GUID}`]: Uint8Array.of(7, 0, 0, 0, 1, 2),
      },
    });
    assert.match(await pane.enter("fwsh --backend efivarfs:vars"), /real variables/);
    await pane.enter("slow.fwsh", /Add:$/);
    assert.match(await pane.enter("設定"), /Saved/);
    assert.deepEqual(pane.home.bytes("work/wide.txt"), encodeUtf16("\uFEFFcafé\r\n設定\n"));

    assert.match(await pane.enter("type -b long.txt", /\n.*to stop$/), /row 10$/);
    await pane.press("q");
    await pane.waitFor(/row 10\nefivarfs>$/);

    await pane.enter("Setup:0x01=9");
    for (const [answer, byte] of [["", 2], ["y", 9]]) {
      assert.match(await pane.enter("commit", QUESTION), /Setup:0x01=0x09/);
      await pane.enter(answer);
      assert.equal(pane.home.bytes(`work/vars/Setup-${GUID}`)[5], byte);
    }
    await pane.enter("exit");
    await pane.enter("fwsh run pause.nsh", /continue:$/);
    await pane.press("x");
    await pane.waitFor(/after\n\$$/);
  },
);

testNeeding(
  ["tmux"],
  "pty: NO_COLOR draws no colour, a dumb terminal gets no escape, and no home is needed",
  async () => {
    await using pane = await openPane({ files: { "file": "" } });
    await pane.enter("NO_COLOR=1 XDG_STATE_HOME=file/state fwsh");
    await pane.enter("$CfgLok=0");
    await pane.type("$CfgLock=0\r$\t");
    await pane.waitFor(/setting:/);
    assert.ok(!(await pane.tmux("capture-pane", "-pe")).includes("\x1B"));
    await pane.type("\x03\x03undo\rexit\r");
    await pane.waitFor(/\n\$$/);

    await pane.tmux("pipe-pane", `cat > '${pane.home.at("raw")}'`);
    await pane.enter("TERM=dumb fwsh");
    await pane.enter("if 1 == 1 then", /\.\.\.$/);
    await pane.enter("$CfgLock=0", /\.\.\.$/);
    assert.match(await pane.enter("endif"), /CFG Lock: Disabled/);
    assert.match(await pane.enter("browse"), /cannot move its cursor/);
    await pane.press("C-c");
    await pane.waitFor(/\^C\n\[1 staged\] sim>$/);
    await pane.press("C-d");
    await pane.waitFor(QUESTION);
    await pane.enter("y");
    await pane.waitFor(() => pane.home.text("raw").includes("[y/N]"));
    assert.ok(!pane.home.text("raw").includes("\x1B"));
  },
);

testNeeding(["tmux"], "pty: quit after stick asks nothing, and a drive letter is refused", async () => {
  await using pane = await openPane({ columns: 160 });
  await pane.enter("fwsh");
  await pane.enter("$CfgLock=Disabled");
  for (const line of ["stick E:", "save E:\\cool"]) {
    assert.match(await pane.enter(line), /only Windows has drives such as E:/);
  }
  assert.match(await pane.enter("stick usb -no-shell"), /Made usb/);
  assert.match(await pane.enter("quit"), /saved in usb/);
  assert.equal(await pane.enter("echo $?; ls -d E* 2> /dev/null"), "0");
});

testNeeding(["tmux"], "pty: browse edits a vendor's string and list", async () => {
  const Order = { type: "ordered-list", current_value: "Disk;Net", elements: "Disk;Net" };
  using folder = scratch(driverFiles("fw/hp-bioscfg", { Asset: DELL.Asset, Order }));
  await using pane = await openPane({ columns: 160 });
  const prompt = /attributes>$/;
  await pane.enter(`fwsh --backend firmware-attributes:${folder.at("fw")}`, prompt);
  for (const [name, title, text] of [["asset", /Text:/, "[1/2]"], ["order", /Items.*Disk;Net/, "net"]]) {
    await pane.type(`browse ${name}\r`);
    await pane.waitFor(/Search:/);
    await pane.press("Enter");
    await pane.waitFor(title);
    await pane.press("C-u", text, "Enter");
    await pane.waitFor(/Staged/);
    await pane.press("C-q");
    await pane.waitFor(prompt);
  }
  assert.match(await pane.enter("diff", prompt), /\$Asset="\[1\/2\]"[^]*\$Order="Net;Disk"/);
});
