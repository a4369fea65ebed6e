import assert from "node:assert/strict";
import { openCatalog } from "../../mod.ts";
import { HP_DUMP, testNeeding } from "../support.ts";
import { batch } from "./batch.ts";

/** The line, the status, the text under the caret, and what the message or its hint must say. */
async function assertRefused([line, status, marked, ...words], settings = {}) {
  const { error, said, written, exitCode } = await batch(`Setup:0x02=1\n${line}\necho later`, settings);
  assert.deepEqual([exitCode, written, error.span.line], [status, false, 2], `${line}: ${said}`);
  assert.equal(error.span.source.substr(error.span.column - 1, error.span.length), marked, line);
  for (const word of words) assert.match(said, word);
}

const ON_ANY_MACHINE = [
  ["CpuSetup:0x43=0xC80", 2, "0xC80", /CFG Lock is one byte wide/, /^(?![^]*0x43\(2\))/],
  ["SaSetup:0x0F=0xC80", 2, "0xC80", /Give that size: SaSetup:0x0F\(2\)=0xC80/],
  ["CpuSetup:0x43=256", 2, "256", /one byte holds at most 0xFF/, /smaller value/],
  ["$tREFI=70000", 2, "70000", /0 to 65535/, /^(?![^]*give the size)/],
  ["CpuSetup:0x3B8=1", 2, "CpuSetup:0x3B8", /CpuSetup is 0x3B8 \(952\) bytes/],
  ["CpuSetup:0x3B7(2)", 2, "CpuSetup:0x3B7(2)", /past the end/],
  ["cpusetup:0x43=0", 14, "cpusetup:0x43", /Did you mean CpuSetup\?/],
  ["$CfgLok=0", 14, "$CfgLok", /Did you mean \$CfgLock\? If not, search: find Cfg Lok/],
  ["$CFG Lock=Disabled", 2, "Lock=Disabled", /use quotes: \$"CFG Lock"=Disabled$/m],
  ["$Power Limit 1 = 45 W", 2, "Limit", /use quotes: \$"Power Limit 1"="45 W"$/m],
  ["$CFG Lock", 2, "Lock", /use quotes: \$"CFG Lock"$/m],
  ["$PowerLimit1=45 W $CfgLock=0", 2, "W", /use quotes: \$PowerLimit1="45 W"$/m],
  ["0x43=0", 2, "0x43", /CpuSetup:0x43 {2}# CFG Lock/, /PchSetup:0x43/],
  ["$CfgLock=Off", 2, "Off", /Disabled \(0\), Enabled \(1\)/],
  ["$CfgLock=2", 2, "2", /write by address: CpuSetup:0x43=0x02/],
  ["CpuSetup:0x43(16)", 2, "CpuSetup:0x43(16)", /bytes, not bits/],
  ["CpuSetup:4F=0", 2, "CpuSetup:4F", /0x4F/],
  ["CpuSetup:0x43=", 2, "=", /drop the = to read/],
  ["CpuSetup:0x43=%1", 2, "=", /argument is missing/],
  ["Setup:0x1%low%=7", 2, "%low%", /%low% is not set/],
  ["Setup:0x200=1%2", 2, "Setup:0x200=1%2", /argument is missing/],
  ["CpuSetup:0x43==0", 2, "==", /one =/],
  ["CpuSetup:0x43=0;Setup:2=1", 2, ";", /Only spaces/],
  ["CpuSetup:0x43=0, Setup:2=1", 2, ",", /Only spaces/],
  ["CpuSetup:0x43=0 // unlock", 2, "//", /remark starts with #/],
  ['$"CFG Lock=0', 2, '"', /never closed/],
  ["@reboot=always", 2, "@reboot=always", /@reboot=auto/],
  // SlimIFR's lines for strings.
  ["Setup:0x05DE(0x24)=0   Audio: 'Alpha' GUID:", 2, "Setup:0x05DE(0x24)", /A string/],
  ["Setup:0x019A(0x06-0x14)=0   Link0: Custom HID", 2, "Setup:0x019A(0x06-0x14)", /as a string's is/],
  ["Setup:0x019A(0x04)=0   Link0: Tag", 2, "Link0:", /Cannot read/],
  // As pasted from a forum.
  ["$\u201CCFG Lock\u201D=0", 2, "\u201C", /curly quote \(U\+201C\)/],
  ["CpuSetup:0x43=0\u00A0Setup:2=1", 2, "\u00A0", /no-break/],
  ["CpuSetup:0\u00D743=0", 2, "\u00D7", /letter x/],
  ["CpuSetup:0x43\u200B=0", 2, "\u200B", /invisible/],
  ["\x1B[32mCpuSetup:0x43=0\x1B[0m", 2, "\x1B", /colour code/],
  ["sim> $CfgLock=0", 2, "sim>", /Delete the prompt/],
  ["FS0:\\> setup_var.efi CpuSetup:0x43=0", 2, "FS0:\\>", /Delete the prompt/],
  ["grub> setup_var 0x43 0", 2, "grub>", /Delete the prompt/],
];

for (const mistake of ON_ANY_MACHINE) Deno.test(`mistake: ${mistake[0]}`, () => assertRefused(mistake));

testNeeding(["shared"], "mistakes: each has its message on a real BIOS too", async () => {
  const catalog = await openCatalog([HP_DUMP]);
  const ambiguous = [
    '$"I2C Address"=1',
    2,
    '$"I2C Address"',
    /84 settings/,
    /Setup:0x1E5\(2\) .* > Link0 options/,
  ];
  for (const mistake of [...ON_ANY_MACHINE, ambiguous]) await assertRefused(mistake, { catalog });
});

const WARNINGS = [
  ["SaSetup:0x10=1", /SaSetup:0x10 is half of tREFI/],
  ["SaSetup:0x10=2", /half of tREFI.*\n.*CMOS reset/],
  ["SaSetup:0x05(2)=0x3001", /spans Memory Reference Clock.*Memory Ratio/],
  ["CpuSetup:0x43=2", /0x02 is not a value of CFG Lock/],
  [
    "$MemoryProfile=Custom $MemoryRatio=48\n$MemoryVoltage=1200",
    /^A bad memory, clock or voltage value .* CMOS reset\.\nStored/,
  ],
];

for (const [script, warning] of WARNINGS) {
  Deno.test(`warning: ${script.replace("\n", " ")}`, async () => {
    const { said, written } = await batch(script);
    assert.match(said, warning);
    assert.ok(written);
  });
}

Deno.test("mistake: a setting that is typed as a guide lists it", async () => {
  for (const line of ["CFG Lock -> Disabled", "CFG Lock: Disabled", "CFG Lock [Disabled]", "CFG Lock"]) {
    const { said, written } = await batch(line);
    assert.match(said, /write \$"CFG Lock"\. To change it/, line);
    assert.equal(written, false);
  }
});
