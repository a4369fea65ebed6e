// What the recordings cannot show: the places where a rehearsal is not a real machine.
import assert from "node:assert/strict";
import { devicePathText, parseDevicePath } from "../../backends/variables/standard/device_path_text.ts";
import { commands as hardware } from "../../lang/commands/hardware/index.ts";
import { FUZZ_SCALE, fwsh, scratch, seeded } from "../support.ts";
import { openSession, rehearse } from "./rehearse.ts";

const GUID = "7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431";
const GLOBAL = "8be4df61-93ca-11d2-aa0d-00e098032b8c";

const HARDWARE_LINES = [
  ...[
    "connect -r",
    "dblk blk0",
    "devices -sfo",
    "devtree -d",
    "dh -l eng -p diskio",
    "disconnect -r",
    "dmem 0 10",
  ],
  ...["drivers", "drvcfg -s 5F", "drvdiag -s", "getmtc", "http 10.0.0.1/a", "ifconfig -s eth0 static a b c"],
  ...["ifconfig6 -l", "initrd -u", "load -nc a.efi", "loadpcirom a.rom", "memmap -b", "mm 80 1 -w 1 -IO -n"],
  ...[
    "openinfo 23",
    "pci 0 1F 0 -i",
    "ping -n 1 10.0.0.1",
    "ping6 ::1",
    "reconnect -r",
    "sermode",
    "smbiosview -t 0",
  ],
  ...["tftp 10.0.0.1 a", "unload -n 5F", "err", "guid", "ipconfig", "telnetmgmt"],
];

Deno.test("hardware: each command prints nothing, says that it was not run, and is counted", async () => {
  assert.deepEqual(
    HARDWARE_LINES.map((line) => line.split(" ")[0]).sort(),
    hardware.map(({ name }) => name).sort(),
  );
  using folder = scratch({ "all.nsh": ["@echo -off", ...HARDWARE_LINES].join("\n") });
  const [text, json] = await Promise.all(
    [[], ["--json"]].map((flags) => fwsh([...flags, "run", folder.at("all.nsh")])),
  );
  assert.equal(text.stdout, "");
  for (const line of HARDWARE_LINES) assert.ok(text.stderr.includes(`: ${line} (status`), line);
  assert.equal(json.json().at(-1).notRun, HARDWARE_LINES.length);
});

Deno.test("hardware: an assumed status reaches %lasterror%, but not past a bad flag", async () => {
  const lines = ["ping 10.0.0.1", "echo %lasterror%", "connect -x", "echo %lasterror%"];
  const { output } = await rehearse(lines, {}, { assume: new Map([["ping", 0x12n], ["connect", 7n]]) });
  assert.equal(output, "0x12\nconnect: Unknown flag - '-x'\n0x2\n");
});

Deno.test("bcfg: adding an option by handle counts as not run", async () => {
  const { output, notes, session } = await rehearse(['bcfg boot addh 0 1F "Mine"']);
  assert.equal(output, "");
  assert.match(notes.join(), /Not run.*bcfg boot addh/);
  assert.deepEqual(session.shell.stage.changes(), []);
});

Deno.test("reset: it ends the script and its callers, and keeps what they wrote", async () => {
  using folder = scratch({
    "main.nsh": `@echo -off\nsetvar Fan -guid ${GUID} -nv -bs =01\nchild.nsh\necho after\n`,
    "child.nsh": "reset -s done\necho after\n",
  });
  const run = (...args) => fwsh(["--backend", "sim:machine.json", ...args], { cwd: folder.path });
  const { stdout, stderr, code } = await run("run", "main.nsh");
  assert.deepEqual({ stdout, code }, { stdout: "", code: 0 });
  assert.match(stderr, /would shut down here/);
  assert.equal((await run("Fan:0")).stdout, "Fan:0x00=0x01\n");
});

Deno.test("stall: Ctrl-C ends a long wait", async () => {
  using folder = scratch();
  const { session, heard } = openSession([folder.path]);
  await session.shell.commands.all();
  const running = session.runTyped("stall 0xFFFFFFFFFFFF\necho after");
  setTimeout(() => session.interrupt());
  await running;
  assert.equal(heard.output, "");
});

Deno.test("without a terminal, pause goes on and a question is cancelled", async () => {
  const { output, notes, files } = await rehearse(["pause -q", "echo on", "rm box", "echo never"], {
    "box/a": "a",
  });
  assert.equal(
    output,
    "\non\nRemove Subtree 'FS0:\\box' [y/n]?\nScript Error Status: Aborted (line number 4)\n",
  );
  assert.equal(notes.filter((note) => note.includes("waits for a key")).length, 2);
  assert.ok(files["box/a"]);
});

Deno.test("date and time: only the session's clock changes", async () => {
  using folder = scratch();
  const { session, heard } = openSession([folder.path]);
  await session.runTyped("time 12:00\ndate 6/18/01\ntimezone -s 1:00\ntime -d\necho x > new.txt");
  assert.match(heard.output, /^12:\d\d:\d\d \(UTC\+01:00\) DST: Not Affected\n$/);
  assert.equal(session.shell.volumes.stat("new.txt").modified.getFullYear(), 2001);
  assert.ok(Deno.statSync(folder.at("new.txt")).mtime.getFullYear() > 2001);
});

Deno.test("map and vol: they show the host's folders and space", async () => {
  using folder = scratch();
  const { session, heard } = openSession([folder.path]);
  await session.runTyped("map work fs0:\nvol");
  assert.ok(heard.output.startsWith(`Mapping table\n      FS0: Alias(s):work:\n          ${folder.path}\n`));
  assert.match(heard.output, /Volume {2}\(rw\)\n[1-9]\d+ bytes total disk space\n/);
});

Deno.test("setvar: a malformed GUID writes nothing", async () => {
  assert.deepEqual((await rehearse(["setvar Fan -guid 12 -bs =01"])).session.shell.stage.changes(), []);
});

Deno.test("setvar: on a real store, creating needs --force and stops the script without it", async () => {
  using folder = scratch({
    "vars/.keep": "",
    "main.nsh": `@echo -off\nsetvar Fan -guid ${GUID} -nv -rt =01\necho after\n`,
  });
  const run = (...flags) =>
    fwsh(["--backend", "efivarfs:vars", "--write", ...flags, "run", "main.nsh"], { cwd: folder.path });
  const refused = await run();
  assert.deepEqual({ stdout: refused.stdout, code: refused.code }, { stdout: "", code: 0xF });
  assert.equal((await run("--force")).stdout, "after\n");
  assert.deepEqual(folder.bytes(`vars/Fan-${GUID}`), Uint8Array.of(7, 0, 0, 0, 1));
});

Deno.test("dmpstore: deleting everything spares signed and read-only variables", async () => {
  const variables = [["PK", 0x27], ["SecureBoot", 6], ["Timeout", 7]]
    .map(([name, attributes]) => ({ name, guid: GLOBAL, attributes, data: Uint8Array.of(1, 0) }));
  const { output } = await rehearse(["dmpstore -d -all"], {}, { variables });
  assert.deepEqual(output.match(/\w+': .*/g), [
    "Timeout': Success",
    "PK': Security Violation",
    "SecureBoot': Write Protected",
  ]);
});

Deno.test("device paths: a node that fwsh cannot build is refused, not guessed", () => {
  assert.throws(
    () => parseDevicePath("PciRoot(0)/Uart(115200,8,N,1)"),
    /Cannot build the device path node Uart/,
  );
});

Deno.test("fuzz: any bytes show as a device path or as none", () => {
  const random = seeded(5);
  for (let round = 0; round < 2000 * FUZZ_SCALE; round++) {
    const body = Array.from({ length: random(64) }, () => random(3) ? random(3) : random(256));
    const path = Uint8Array.of(random(7), random(32), body.length + 4, 0, ...body, 0x7F, 0xFF, 4, 0);
    assert.equal(typeof devicePathText(path), "string");
    assert.equal(devicePathText(path.subarray(0, random(path.length))), undefined);
  }
});
