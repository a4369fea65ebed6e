// `fwsh run --break`, at a real terminal.
import assert from "node:assert/strict";
import { scratch, testNeeding } from "../support.ts";
import { openPane } from "./tmux.ts";

const PROMPT = /\n?break>$/;

testNeeding(
  ["tmux"],
  "pty: --break stops with the script's variables; step, next and continue go on",
  async () => {
    using folder = scratch({
      "a.nsh":
        "@echo -off\nset -v n 1\nfor %i in p q\n  # A remark\n  sub.nsh %i\n  sub.nsh again\nendfor\necho end %n% %lasterror%",
      "sub.nsh": "echo in %1\nexit /b 5",
    });
    await using pane = await openPane({ columns: 160 });
    const enter = (line) => pane.enter(line, PROMPT);
    await pane.enter(`cd ${folder.path}`);
    assert.match(
      await enter("fwsh run --break a.nsh:4 a.nsh first"),
      /^Stopped before a\.nsh:5: sub\.nsh %i/,
    );
    assert.equal(await enter("echo %1 %i %n%"), "first p 1");
    assert.match(await enter("Setup:1=256"), /error/);
    assert.match(await enter("step"), /^Stopped before FS0:\\sub\.nsh:1: echo in %1/);
    assert.match(await enter("where"), /sub\.nsh:1.*\na\.nsh:5/);
    assert.match(await enter("next"), /^in p\nStopped before FS0:\\sub\.nsh:2/);
    assert.match(await enter("next"), /^Stopped before a\.nsh:6.*\n%lasterror% is 0x5/);
    assert.match(await enter("next"), /^in again\nStopped before a\.nsh:7/);
    assert.match(await enter("continue"), /^Stopped before a\.nsh:5/);
    await enter("set -v n 2");
    assert.equal(await pane.enter("continue"), "in q\nin again\nend 2 0x5");

    await enter("fwsh run --break sub.nsh:2 a.nsh");
    assert.match(await pane.enter("quit"), /Interrupted/);
    assert.equal(await pane.enter("echo $?"), "21");
    folder.write("ask.nsh", "@echo -off\npause");
    assert.match(await pane.enter("fwsh run --timeout 1 ask.nsh"), /ask\.nsh:2:1: error: Timed out/);
  },
);
