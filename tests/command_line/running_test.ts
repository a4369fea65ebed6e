// The flags of `fwsh run` that gate, trace and rehearse a script.
import assert from "node:assert/strict";
import { fwsh, scratch } from "../support.ts";

/** Runs fwsh among files whose lines are joined by "; ". Each `*.nsh` file gets `@echo -off` as its line 1. */
async function run(files, ...args) {
  const texts = Object.entries(files).map((
    [name, text],
  ) => [name, `${name.endsWith(".nsh") ? "@echo -off\n" : ""}${text.replaceAll("; ", "\n")}\n`]);
  using folder = scratch(Object.fromEntries(texts));
  const result = await fwsh(args, { cwd: folder.path });
  return { ...result, files: Array.from(Deno.readDirSync(folder.path), ({ name }) => name).sort() };
}

const ABORT = { "a.nsh": "sub; echo after", "sub.nsh": "if %mode% == fast then; echo x; endif; echo never" };

Deno.test("an abort gives an error and marks the summary, but keeps the real shell's output and status", async () => {
  const { code, json } = await run(ABORT, "--json", "run", "a.nsh");
  const { file, line, calls, hint } = json().find(({ kind }) => kind === "error");
  assert.deepEqual([code, file, line, calls], [0, "FS0:\\sub.nsh", 2, [{ file: "a.nsh", line: 2 }]]);
  assert.match(hint, /expands to: if +== fast then/);
  assert.deepEqual([json().at(-1).aborted, json().at(-2).text], [true, "after\n"]);
  assert.equal((await run({ "a.nsh": "echo x" }, "--json", "run", "a.nsh")).json().at(-1).aborted, undefined);
});

const STRICT = [
  ["an unknown command", "ehco x", /sub\.nsh:2:1: error: ehco is no command[^]*called from a\.nsh:2\n.*echo/],
  ["an abort", "goto nowhere", /sub\.nsh:2:1: error: Cannot go to the label nowhere[^]*called from a\.nsh:2/],
  ["a drive that is not there", "fs7:", /sub\.nsh:2:1: error: fs7: is no drive/],
  ["an undefined variable", "set -v mode 1; echo x%mdoe%", /sub\.nsh:3:7: error: %mdoe% is not set[^]*mode/],
  [
    "a variable that is undefined on a later pass",
    "set -v n 1; for %i in 1 2; echo %n%; set -d n; endfor",
    /sub\.nsh:4:6/,
  ],
];

for (const [name, lines, message] of STRICT) {
  Deno.test(`--strict stops every script at ${name}, and stores nothing`, async () => {
    const files = { "a.nsh": "sub.nsh; echo after; setup_var.efi CpuSetup:0x43=0", "sub.nsh": lines };
    const { code, stdout, stderr } = await run(files, "run", "--strict", "a.nsh");
    assert.match(stderr, message);
    assert.deepEqual([code !== 0, /after|Stored/.test(stdout + stderr)], [true, false]);
  });
}

Deno.test("--strict lets a script ask whether a variable is set, and passes a generated script", async () => {
  const asks = {
    "a.nsh": 'if "%x%" == "" then; echo 1; endif; if x%y% ne x then; echo 2; endif; echo 100^%',
  };
  const { code, stdout } = await run(asks, "--strict", "run", "a.nsh");
  assert.deepEqual([code, stdout], [0, "1\n100%\n"]);
  using folder = scratch({ "s.fwsh": "SaSetup:6=%1\nif Setup:1 == 0 then\nSetup:2=1\nendif" });
  await fwsh(["transpile", "s.fwsh", "-o", "s.nsh"], { cwd: folder.path });
  const generated = await fwsh(["run", "--strict", "s.nsh", "5"], { cwd: folder.path });
  assert.equal(generated.code, 0, generated.stderr);
});

Deno.test("--trace shows each line as expanded, with its place and status, and changes no output", async () => {
  const files = {
    "a.nsh": "set -v n 7; for %i in x; sub.nsh %i %n%; endfor",
    "sub.nsh": ":top; echo %2; exit /b 3",
  };
  const { stdout, stderr, code } = await run(files, "run", "--trace", "a.nsh");
  assert.deepEqual([stdout, code], ["7\n", 3]);
  assert.deepEqual(stderr.trim().split("\n"), [
    "+ a.nsh:1: echo -off  # 0x0",
    "+ a.nsh:2: set -v n 7  # 0x0",
    "+ a.nsh:3: for %i in x  # 0x0",
    "+ a.nsh:4: sub.nsh x 7",
    "++ FS0:\\sub.nsh:1: echo -off  # 0x0",
    "++ FS0:\\sub.nsh:3: echo 7  # 0x0",
    "++ FS0:\\sub.nsh:4: exit /b 3  # 0x3",
    "+ a.nsh:4: sub.nsh x 7  # 0x3",
    "+ a.nsh:5: endfor  # 0x3",
    "+ a.nsh:3: for %i in x  # 0x3",
  ]);
});

Deno.test("--mock: a script gets the arguments, prints, leaves files and gives a status", async () => {
  const files = {
    "a.nsh": 'if exist fs0:\\tools\\FLASH.EFI then; tools\\flash.efi "new bios.rom" all >v said; endif; ' +
      "echo %lasterror% %said% %cwd%; type flash.log; pci -i; echo %lasterror%; flash /V",
    "flash.fwsh": "echo got %1 %2; echo logged >a flash.log; mkdir x; cd x; exit 0x1A",
    "verify.nsh": "echo verified",
  };
  const mocks = ["flash.efi=flash.fwsh", "flash /v=verify.nsh", "pci=verify.nsh"].flatMap((
    one,
  ) => ["--mock", one]);
  const result = await run(files, "run", ...mocks, "a.nsh");
  assert.deepEqual(result.stdout.split("\n").filter(Boolean), [
    "0x1A got new bios.rom all FS0:",
    "logged",
    "verified",
    "0x0",
    "verified",
  ]);
  assert.doesNotMatch(result.stderr, /Not run/);
  assert.deepEqual(result.files, Object.keys(files).sort());
});

const TWO_BOOTS = {
  "a.nsh":
    "if exist flag then; echo second [%kept%] [%lost%] %cwd%; setvar Kept -guid 7e577e57-1111-4222-8333-444455556666; setvar Lost -guid 7e577e57-1111-4222-8333-444455556666; exit /b 0; endif; " +
    "set kept 1; set -v lost 1; setvar Kept -guid 7e577e57-1111-4222-8333-444455556666 -nv -bs =01; setvar Lost -guid 7e577e57-1111-4222-8333-444455556666 -bs =02; echo x > flag; mkdir d; cd d; reset; echo never",
};

Deno.test("--boots keeps files and non-volatile variables, and loses the rest", async () => {
  const { code, stdout, stderr, files } = await run(TWO_BOOTS, "run", "--boots", "2", "a.nsh");
  assert.match(stdout, /^second \[1\] \[\] FS0:\n.*Kept - 0001 Bytes\n01 *\n.*Unable to get.*Lost/);
  assert.match(stderr, /restarts at a\.nsh:15\. This is boot 2/);
  assert.deepEqual([code, files], [0, ["a.nsh"]]);
  assert.equal((await run(TWO_BOOTS, "run", "a.nsh")).stdout, "");
});

Deno.test("--boots names a reboot loop, follows a tool's restart, and ends at a shutdown", async () => {
  const loop = await run({ "a.nsh": "echo boot; set -v done 1; reset -w" }, "run", "--boots", "3", "a.nsh");
  assert.deepEqual([loop.code, loop.stdout], [0x15, "boot\n".repeat(4)]);
  assert.match(loop.stderr, /a\.nsh:4:1: error: Reboot loop/);
  const tool = await run(
    { "a.nsh": "setup_var.efi --reboot=auto CpuSetup:0x43=0; echo on; reset -s; echo never" },
    "run",
    "--boots",
    "5",
    "a.nsh",
  );
  assert.deepEqual([tool.code, tool.stderr.match(/This is boot/g).length, tool.stdout.endsWith("\non\n")], [
    0,
    1,
    true,
  ]);
});

for (
  const [line, number] of [[":again; goto again", "[23]"], ["echo x; stall 3600000000; echo never", "3"]]
) {
  Deno.test(`--timeout ends ${line} at its line`, async () => {
    const files = { "a.fwsh": "Setup:1=1; sub.nsh", "sub.nsh": line };
    const { code, stderr } = await run(files, "run", "--timeout", "2", "a.fwsh");
    assert.match(
      stderr,
      new RegExp(`sub\\.nsh:${number}:1: error: Timed out[^]*called from a.fwsh:2[^]*because it timed out`),
    );
    assert.equal(code, 0x12);
  });
}

Deno.test("--no-wait moves the clock", async () => {
  const { stdout } = await run(
    { "a.nsh": "time 10:00:00; stall 7200000000; time" },
    "run",
    "--no-wait",
    "a.nsh",
  );
  assert.match(stdout, /^12:0\d:/);
});

Deno.test("a run warns of words after a label, which stay without effect", async () => {
  const { stdout, stderr } = await run(
    { "a.nsh": "mkdir logs; :Collect cd logs; :: a remark; echo %cwd%" },
    "run",
    "a.nsh",
  );
  assert.equal(stdout, "FS0:\n");
  assert.deepEqual(stderr.match(/.*warning.*/g), [
    "a.nsh:3:1: warning: The words after a label are never run: :Collect cd logs",
  ]);
});

const MISTAKES = [
  [["--boots", "x"], /whole number/],
  [["--timeout", "0"], /seconds above 0/],
  [["--mock", "flash.efi"], /Cannot read --mock/],
  [["--mock", "flash.efi=absent.nsh"], /Cannot read absent\.nsh/],
  [["--mock", "if=a.nsh"], /Cannot mock if/],
  [["--break", "a.nsh"], /file and a line/],
  [["--break", "a.nsh:9"], /no command at line 9/],
  [["--break", "a.nsh:2"], /needs a terminal/],
];

Deno.test("a mistake in one of these flags runs nothing", async () => {
  for (const [flags, message] of MISTAKES) {
    const { code, stdout, stderr } = await run({ "a.nsh": "echo ran" }, "run", ...flags, "a.nsh");
    assert.match(stderr, message);
    assert.deepEqual([code !== 0, stdout], [true, ""]);
  }
});
