// The design's language table, on the demo machine. tests/boot/table_test.ts has the forms that need no catalog.
import assert from "node:assert/strict";
import { batch } from "./batch.ts";

const UNLOCKED = "CpuSetup:0x43=0x00  # CFG Lock: Disabled (was Enabled)";
const LOCKED = "CpuSetup:0x43=0x01  # CFG Lock: Enabled";

const CASES = [
  ["a prompt", "$CfgLock=Disabled", [UNLOCKED]],
  ["a prompt in quotes, and a number", '$"CFG Lock"=0', [UNLOCKED]],
  ["case, spaces and punctuation do not count", "$cfg_lock=DISABLED", [UNLOCKED]],
  ["uvt's sign", "@CfgLock=0", [UNLOCKED]],
  ["a label at an address", "CpuSetup:0x43=Disabled", [UNLOCKED]],
  ["no =, no write", "$CfgLock", [LOCKED]],
  ["a menu narrows a prompt", '$"Memory/tREFI"', ["SaSetup:0x0F(2)=0x0000  # tREFI: 0"]],
  ["a label with a space", '$MemoryProfile="XMP 2"', [
    "SaSetup:0x18D=0x03  # Memory Profile: XMP 2 (was Default)",
  ]],
  ["a read sees a staged write", "$CfgLock=0 CpuSetup:67", [
    UNLOCKED,
    "CpuSetup:0x43=0x00  # CFG Lock: Disabled",
  ]],
  ["a bit field keeps its neighbours", "$WakeOnLan=2\nPchSetup:0x10", [
    /^PchSetup:0x10\.4-5=0x02/,
    /^PchSetup:0x10=0x23/,
  ]],
  ...["L:=CpuSetup:0x43", "L, CpuSetup:0x43", "$L=CpuSetup:0x43", "@L=CpuSetup:0x43"].map((definition) => [
    `defined by ${definition}`,
    `${definition}\n$L\n@L\n@L=0`,
    [LOCKED, LOCKED, UNLOCKED],
  ]),
  ["a definition hides a prompt", "CfgLock:=Setup:0x02\n$CfgLock", [
    "Setup:0x02=0x00  # Fast Boot: Disabled",
  ]],
  ["before a command, @ hides the echo", "echo -on\n@echo quiet", ["quiet"]],
  ["a label in a condition", "if $CfgLock == Enabled then\necho yes\nelse\necho no\nendif", ["yes"]],
  ["an order in a condition", "SaSetup:6=0x31\nif SaSetup:0x06 gt 0x30 then\necho fast\nendif", [
    /=0x31/,
    "fast",
  ]],
  ["a loop letter as an offset", "for %i run (0x200 0x201)\nSetup:%i=7\nendfor", [
    /^Setup:0x200=0x07/,
    /^Setup:0x201=0x07/,
  ]],
  ["directives change no value", "@reboot=auto\n@write_on_demand\n!force\n!restart\n$CfgLock=0", [UNLOCKED]],
  ["a number in parts", "set -v high 2\nfor %i in 0\nSetup:0x%high%%i%i=7\nendfor", [/^Setup:0x200=0x07/]],
  ["undo takes back one line", "$CfgLock=0\nSetup:2=1 SaSetup:6=9\nundo\ndiff", [
    UNLOCKED,
    /./,
    /./,
    UNLOCKED,
  ]],
];

for (const [name, script, wanted] of CASES) {
  Deno.test(`language: ${name}`, async () => {
    const { lines, exitCode, said } = await batch(script);
    assert.equal(exitCode, 0, said);
    assert.deepEqual(lines.map((line, index) => wanted[index]?.test?.(line) ? wanted[index] : line), wanted);
  });
}

Deno.test("language: arguments expand inside operations, and shift reaches every one", async () => {
  const script = ":next\nif x%1 == x then\nexit /b 0\nendif\nSetup:%1=%2\nshift\nshift\ngoto next";
  const args = Array.from({ length: 6 }, (_, pair) => [`${0x200 + pair}`, `${pair + 1}`]).flat();
  const { lines } = await batch(script, { args });
  assert.equal(lines.length, 6);
  assert.match(lines[5], /^Setup:0x205=0x06/);
});

const ENDINGS = [
  ["its end", "", { written: true, exitCode: 0 }],
  ["exit with 0", "exit /b 0", { written: true, exitCode: 0 }],
  ["an unknown command", "nosuch\n$CfgLock", { written: false, exitCode: 14 }],
  ["a failed operation", "Nope:0=1", { written: false, exitCode: 14 }],
  ["a failed write of a tool", "setup_var.efi Nope:0=1\necho on we go", { written: false, exitCode: 0x15 }],
  ["an abort", "goto nowhere", { written: false, exitCode: 2 }],
  ["an unclosed block", "for %i in 1", { written: false, exitCode: 2 }],
  ["exit with a code", "exit /b 7", { written: false, exitCode: 7 }],
  ["exit with a code whose low byte is 0", "exit /b 256", { written: false, exitCode: 1 }],
  ["!simulate", "!simulate", { written: false, exitCode: 0 }],
];

for (const [name, last, wanted] of ENDINGS) {
  Deno.test(`a batch that meets ${name}`, async () => {
    const { written, exitCode } = await batch(`$CfgLock=0\n${last}`);
    assert.deepEqual({ written, exitCode }, wanted);
  });
}
