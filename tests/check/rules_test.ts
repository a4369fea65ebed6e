import assert from "node:assert/strict";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { filesIfAny } from "../../lang/check/callees.ts";
import { examine } from "../../lang/check/check.ts";
import { RULES } from "../../lang/check/rules.ts";
import { commandTable } from "../../lang/commands/table.ts";
import { check } from "../../lang/session/check.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { fixture } from "../catalog/dumps.ts";
import { encode, ROOT } from "../support.ts";

const DEMO = await openCatalog(["demo"]);
const GUID = "7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431";
const TESTED = "\nif %lasterror% ne 0 then\nexit /b 1\nendif";
const inIf = (test) => `if ${test} then\nendif`;

/**
 * For each rule, scripts that break it, with the place between « and », and near misses that break no rule.
 * A script is `test.nsh` unless `name` says otherwise.
 */
const TUNING = await fixture("tuning.rs");

const CASES = {
  "unclosed-block": {
    bad: ["«if» a1x == a1x then\necho", "echo\n  «for» %i in a\nif %i == 1 then\nendif"],
    good: ["IF 1 == 1 THEN\n\tEndIf # done", "for %i in a\nif 1 == 1 then\nendfor\nendif"],
  },
  "stray-keyword": { bad: ["«endif»", "«else»", "«endfor»", "if 1 == 1 then\nelse\n«else»\nendif"] },
  "missing-label": {
    bad: ["goto «nowhere»", "goto «:one»\n:one", "goto «in»\nfor %i in x\n:in\nendfor", "goto «end»"],
    good: ["goto ONE\n:one # here", "goto %1", ":top\ngoto top", "for %i in x\ngoto next\n:next\nendfor"],
  },
  "bad-syntax": {
    bad: [
      "if «1» != 2 then\nendif",
      "if 1 == «1»\nendif",
      'if «"%a%"» = b then\nendif',
      "if «%1==b» then\nendif",
      "«for %i run (1 1000000)»\nendfor",
      "«for %name in x»\nendfor",
      "for %i in x\n«for %i in y»\nendfor\nendfor",
      "«goto»",
      "if 1 == 1 then\nendif «now»",
    ],
    good: ["for %i run (%1 %2)\nendfor", inIf("1 == 1 or broken"), inIf("2 equals 2"), inIf("1 %1 2")],
  },
  "bad-operation": {
    bad: ["«0x43»=0", "«Setup:0x10(9)»=1", "«setup_var.efi Setup:1F»", "«setup_var_cv CpuSetup 0x3E 0x0»"],
    good: ["Setup:%1=%2", "setup_var.efi Setup:%1", "setup_var.efi %1 -n Setup"],
  },
  "bad-value": {
    catalog: DEMO,
    bad: [
      "SaSetup:0x06=«0x100»",
      "$CfgLock=«Maybe»",
      "«setup_var.efi SaSetup:6=256»",
      "«uvt SaSetup:6(8)=1»",
      "«setup_var.efi 0x6 0x1234 -n SaSetup»",
      "«setup_var_cv SaSetup 6 1 100»",
    ],
    good: ["Setup:0x04(2)=0x100", "$CfgLock=Disabled"],
  },
  "past-the-end": {
    catalog: DEMO,
    bad: ["«AMITSESetup:0x41»=1", "«AMITSESetup:0x40(2)»", "uvt «AMITSESetup:0x41=1»"],
    good: ["AMITSESetup:0x40=1", `setup_var.efi AMITSESetup:0x41${TESTED}`],
  },
  "unknown-name": { catalog: DEMO, bad: ["«$NoSuchSetting»=1"], good: ["Mine:=SaSetup:0x7D\n$Mine=1"] },
  "loop-letter": {
    bad: [
      "for %k in 0 1\necho FS«%i»:\nendfor",
      "for %i in 0 1\nendfor\nfs«%i»:",
      "for %i in 0 1\nif exist fs%i:\\a then\ngoto b\nendif\nendfor\n:b\nfor %k in 0 1\nfs«%i»:\\b.efi\nendfor",
    ],
    good: [
      "for %i in 0 1\nif exist fs%i:\\a then\ngoto b\nendif\nendfor\n:b\nfs%i:\nfor %k in 2\ncp fs%i:a fs%k:\nendfor",
      "for %i in a\nfor %j in b\necho %i%j %j_%i\nendfor\nendfor",
      "echo 100^%i and %Hbright%N and %i% and a%20b",
    ],
  },
  "closed-letter": {
    bad: ["for %i in 0\nfs«%i%»:\nendfor"],
    good: ["for %i in 0\necho %i%i\nendfor"],
  },
  "label-with-command": {
    bad: [":Collect «cd logs»", "  :a   «b c» # remark"],
    good: [":a # remark", ":: a remark", ": a remark", ":a  "],
  },
  "duplicate-label": { bad: [":done\necho a\n«:DONE»"], good: [":a\n:b\n::\n::"] },
  "unknown-command": {
    files: { "stal.efi": "MZ" },
    bad: [
      "«ehco» hello",
      "«ste» -v a 1",
      "«rest» -w",
      "«mkdri» a",
      "«cpy» a b",
      "«fi»",
      "«sl»",
      "fs1:\n«gotoo» a",
    ],
    good: [
      "Sct -s a.seq",
      "sat -x",
      "ifu a.bin",
      "fpt -f a.rom",
      "ru",
      "stal 5",
      "ehco.efi",
      "alias -v ehco echo\nehco a",
    ],
  },
  "unknown-command in source": {
    severity: "error",
    name: "test.fwsh",
    files: { "child.fwsh": "alias -v say echo" },
    bad: ["«ehco» hi", "echo x | «mroe»", "«rem» hello", "«base»\necho %lasterror%"],
    good: [`ehco${TESTED}`, "child\nsay hi", "alias -v e echo\ne hi", "flash.efi /p", "%1 x", "fs1:\nflash"],
  },
  "missing-script": {
    files: { "child.nsh": "" },
    bad: ["«gone.nsh» 1", "for %i in 0 1\nfs%i:\n«gone.nsh»\nendfor"],
    good: [
      "child.nsh",
      "fs1:\nchild.nsh",
      "fs1:\\gone.nsh",
      "cd %1\ngone.nsh",
      "fs1:\ncd box\ngone.nsh",
      "if exist gone.nsh then\ngone.nsh\nendif",
    ],
  },
  "missing-script in source": {
    severity: "error",
    name: "test.fwsh",
    files: { "child.fwsh": "" },
    bad: ["«base.fwsh»", "run «base.txt»", "«box\\base.nsh» 1"],
    good: [
      "child.fwsh",
      `base.fwsh${TESTED}`,
      "if exist base.fwsh then\nbase.fwsh\nendif",
      "echo ls >a b.nsh\nb.nsh",
    ],
  },
  "bad-redirection": {
    bad: ["echo a > x «>» y", "echo a > x «2>» x", "«echo a |»", "echo a «>» x | more"],
    good: ["echo a > x 2> y", "echo a ^| b", 'echo "a |"'],
  },
  "bad-arguments": {
    bad: ["«cp»", "«set a b c»", "«stall soon»", "«bcfg list dump»", "«mm»"],
    good: ["cp %1", "stall 9000000000", "rm -q gone.txt", "mode 176 47", "reset -s"],
  },
  "wrong-encoding": {
    bytes: [new Uint8Array([0xFE, 0xFF, 0, 0x23]), new Uint8Array([0x23, 0]), encode("ls\rls\r")],
  },
  "needs-catalog": { bad: ["«$CfgLock»=0", "Setup:0x10=«Enabled»"], good: ["Mine, Setup:0x10\n@Mine=1"] },
  "demo-script": {
    catalog: await openCatalog([`${ROOT}examples/porting/new.ifr.txt`]),
    bad: ["@echo -off\n# Generated by fwsh\n# «DEMO»: made with the demo machine's names."],
  },
  "unknown-variable": { catalog: DEMO, bad: ["«cpusetup:0x43=0»"] },
  "no-setting": { catalog: DEMO, bad: ["«CpuSetup:0x44=0»"], good: ["CpuSetup:0x44"] },
  "straddles-setting": {
    catalog: DEMO,
    bad: ["«SaSetup:0x0F=1»", "«SaSetup:0x05(2)=1»", "«setup_var_cv» SaSetup 10 1 1"],
  },
  "outside-options": { catalog: DEMO, bad: ["«CpuSetup:0x43=2»"], good: ["CpuSetup:0x43=1"] },
  "off-step": { catalog: TUNING, bad: ["«$Limit=45»"], good: ["$Limit=45W", "$Limit=45000"] },
  "sign-kept": {
    catalog: TUNING,
    bad: ["«$CoreOffset=80»"],
    good: ["$CoreOffset=-80mV", "$CoreOffset=80\nTune:0x06=1"],
  },
  "hidden-option": { catalog: TUNING, bad: ["«$Mode=Never»"], good: ["$Mode=Off"] },
  "form-objects": { catalog: TUNING, bad: ["«$Count=5»"], good: ["$Count=6"] },
  "disabled-setting": {
    catalog: DEMO,
    bad: ["«$PowerLimit1=28W»"],
    good: ["$PowerLimit1=28W\n$PowerLimit1Override=Enabled", "reveal $PowerLimit1\n$PowerLimit1=28W"],
  },
  "unquoted-variable": {
    bad: [inIf("«%mode%» == fast"), inIf("exist «%file%»")],
    good: [inIf('/s "x%mode%" == "xfast"'), inIf("%lasterror% ne 0"), inIf("%1 == fast")],
  },
  "set-in-loop": {
    bad: ["for %i run (1 9)\n«set» n %i\nendfor", ":again\n«set» n 1\ngoto again"],
    good: ["for %i run (1 9)\nset -v n %i\nset -d n\nendfor\nset n 1"],
  },
  "unchecked-status": {
    bad: ["«setup_var.efi» Setup:1=1\nreset -s", "alias -v sv uvt.efi\n«sv» Setup:1=1\necho done"],
    good: [`setup_var.efi Setup:1=1${TESTED}`, "setup_var.efi Setup:1\nreset -s", "uvt Setup:1=1"],
  },
  "reboot-loop": {
    name: "STARTUP.NSH",
    bad: ["echo\n«reset -w»", "«setup_var.efi -r Setup:1=1»", "«setup_var.efi --reboot=auto Setup:1=1»"],
    good: ["reset -s", "if exist done then\nexit\nendif\nreset", "fwsh.efi --reboot=auto Setup:1=1"],
  },
  "mixed-syntax": {
    bad: [`setup_var.efi Setup:1=1${TESTED}\n«setup_var.efi» 0x2 0x1 -n Setup`],
    good: [`setup_var.efi 0x1 -n Setup${TESTED}\nsetup_var.efi Setup:1=1`],
  },
  "tool-words": {
    bad: ["«setup_var» Setup:1", "«SETUP_VAR.EFI» Setup:1", "«fs0:\\uvt.efi» Setup:1", "uvt «Setup» -h"],
    good: ["fs0:\\tools\\setup_var.efi Setup:1", "\\tools\\uvt Setup:1 %1", "setup_var 0x1 -n Setup"],
  },
  "input-order": {
    name: "tweak.uvt",
    bad: ["A, Setup:1\n@A=1\n«Setup:1=2»"],
    good: ["A, Setup:1\nSetup:1=2\n@A=1"],
  },
  "grub-no-variable": {
    bad: ["«setup_var» 0x43 0x0", "«setup_var2» 43", "«setup_var_3» 43 0", "«setup_var_vs» 43 2 100"],
    good: ["setup_var_cv CpuSetup 0x43 0x1 0x0"],
  },
  "legacy-command": {
    bad: ["«err»", "«guid»", "«ipconfig» -r", "«telnetmgmt»", "«rd» box", "ifconfig «-c»", "mode «80,25»"],
    good: ["ifconfig -l", "mode 80 25"],
  },
  "unknown-flag": {
    bad: ["mkdir «-p» a", 'echo «"-----"»', "cd «/efi»", "connect «-x»"],
    good: ["echo -5", "ls -ar -b", "flash.efi /P -x", "ls -?", "cp -%1 a b"],
  },
  "else-if": { bad: ["if 1 == 2 then\nelse «if» 1 == 1 then\nendif"] },
  "goto-end": { bad: ["if exist x then\ngoto «end»\nendif", "if exist x then\ngoto «:EOF»\nendif"] },
  "for-then": { bad: ["for %i in 0 1 «then»\nendfor"] },
  "name-case": { bad: ["echo status «%LastError%»", "set -v rom a\necho x «%ROM%»"] },
  "batch-habit": {
    bad: ["@echo «off»", "«echo.»", "«set a=1»", "«goto:end»", "«goto:» end", "«call» a.nsh"],
    good: ["echo off > state", "set -v a b=1"],
  },
  "not-a-remark": { bad: ["«rem» hello", "«;» hello", "«//hello»"], good: ["remove.efi"] },
  "pasted-text": { name: "test.fwsh", bad: ["ls «–»r"], good: ["echo a – b"] },
  "utf8-bom": { bytes: [encode("\uFEFF@echo -off")] },
  "long-line": { bad: [`echo ${"x".repeat(7994)}«yy»`], good: [`echo ${"x".repeat(7994)}`] },
  "hash-in-quotes": { bad: ['echo "slot «#»2"'], good: ['echo "slot ^#2"', 'echo a # "b'] },
  "unclosed-quote": { bad: ['echo 5«"» disk'], good: ['echo 5^" disk'] },
  "tab-indent": { bad: ["\t«@echo hi»", "\t«:label»"], good: ["\techo hi\n  @echo hi"] },
  "hidden-keyword": { bad: ["if 1 == 1 then\n«@else»\nendif", "«:label»\t# remark"] },
  "digit-after-variable": { bad: ["echo a«%name%0»"], good: ["echo a%name%^0"] },
  "lone-percent": { bad: ["echo 50«%» of %total%"], good: ["echo 50^% of %total%", "echo %total% is 50%"] },
  "undefined-after-quote": { bad: ['echo "%a%" «%b%»'], good: ['echo "%a%" "%b%"'] },
  "colour-code": { bad: ["echo 100«%B»ad"], good: ["echo %Hbright%N"] },
  "tenth-argument": {
    files: { "child.nsh": "", "other.nsh": "" },
    bad: ["echo «%10»", "other.nsh 1 2 3 4 5 6 7 8 9 «10»", "child 1 2 3 4 5 6 7 8 9 «10»"],
    good: ["child 1 2 3 4 5 6 7 8 9", "tool.efi 1 2 3 4 5 6 7 8 9 10"],
  },
  "echo-off-spelling": {
    bad: ["«@ECHO -OFF»", "«@ echo -off»", "«@echo -off» # quiet"],
    good: ["  @echo -off", "ECHO -OFF"],
  },
  "empty-echo": { bad: ['echo «""»', "echo «%unset%»"], good: ['echo " "', 'echo "" > marker'] },
  "error-function": { severity: "error", bad: [inIf("%lasterror% == «efierror(14)»")] },
  "hex-word": {
    bad: [inIf("%1 == «add»"), inIf("«a» == 10")],
    good: [inIf("/s %1 == add"), inIf("%1 == 0xA")],
  },
  "ignore-case": { bad: [inIf("/i On «ne» ON")], good: [inIf("/i not On == ON")] },
  "no-precedence": {
    bad: ["«if 1 == 2 and 1 == 2 or 1 == 1 then»\nendif"],
    good: [inIf("1 == 2 or 1 == 3 or 1 == 1")],
  },
  "keyword-prefix": {
    severity: "error",
    bad: [inIf("«nothing» == x"), inIf("«existing» == x")],
    good: [inIf("x == nothing")],
  },
  "dot-wildcard": { bad: ["for %f in «box\\*»\nendfor"], good: ["for %f in box\\*.txt \\*\nendfor"] },
  "empty-list": { bad: ["for %i in «%list%»\nendfor"], good: ["set -v list x\nfor %i in %list%\nendfor"] },
  "goto-out-of-for": {
    bad: [
      "for %i in x\ngoto out\nendfor\n:out\nfor «%i» in y\nendfor",
      ":top\nfor %i run (1 3)\n«goto top»\nendfor",
    ],
    good: [
      "for %i in x\nif exist a then\ngoto out\nendif\nendfor\nfor %i in y\nendfor\n:out",
      "for %i in x\ngoto out\nendfor\n:out\necho %i\nfor %j in y\nendfor",
    ],
  },
  "goto-back-in-for": { severity: "error", bad: ["for %i in x\n:again\ngoto «again»\nendfor"] },
  "silent-abort": {
    files: { "careful.nsh": "exit /b 5", "child.nsh": "" },
    bad: [`«child.nsh»${TESTED}`],
    good: [`careful.nsh${TESTED}`, "child.nsh"],
  },
  "mv-drive": { bad: ["«mv *.log old > moved.txt»"], good: ["mv *.log old"] },
  "comp-offset": { bad: ["«comp a b > report.txt»"], good: ["comp a b > nul"] },
  "comp-trailing-zeros": { bad: [`«comp a b»${TESTED}`] },
  "setvar-bad-guid": { bad: ["setvar Fan -guid «1234» =01"], good: ["setvar Fan -guid %guid% =01"] },
  "setvar-type-letter": {
    bad: ['setvar Fan «="Lab"»', 'setvar Fan «="Host"»', 'setvar Fan «="cafe"»'],
    good: ['setvar Fan =S"Lab" ="fan"'],
  },
  "dmpstore-status": {
    bad: [`«dmpstore Fan -guid ${GUID}»${TESTED}`],
    good: [`dmpstore Fan -guid ${GUID} -sfo${TESTED}`, `dmpstore Timeout${TESTED}`],
  },
  "dmpstore-load-filter": { bad: ["«dmpstore -l saved.dat»"], good: ["dmpstore -all -l saved.dat"] },
  "dmpstore-load-status": { bad: [`«dmpstore -all -l saved.dat»${TESTED}`] },
};

async function findingsOf(bytes, { name = "test.nsh", catalog, files = {} } = {}) {
  const readFile = (path) => path in files ? encode(files[path]) : undefined;
  return (await examine(loadScript(name, bytes), commandTable(), {
    catalog,
    files: filesIfAny({ readFile }),
  })).findings;
}

for (const [title, { bad = [], good = [], bytes = [], severity, ...options }] of Object.entries(CASES)) {
  const [rule] = title.split(" ");
  Deno.test(`check: ${title}`, async () => {
    for (const marked of bad) {
      const findings = await findingsOf(encode(marked.replace(/[«»]/g, "")), options);
      const found = findings.map((
        { rule, severity, span },
      ) => [rule, severity, span.line, span.column, span.length]);
      const lines = marked.split("«")[0].split("\n");
      const place = [lines.length, lines.at(-1).length + 1, /«(.*)»/.exec(marked)[1].length];
      assert.deepEqual(
        found,
        [[rule, severity ?? RULES[rule].severity, ...place]],
        `${marked}\n${JSON.stringify(found)}`,
      );
      assert.ok(findings[0].message && findings[0].hint);
    }
    for (const file of bytes) assert.deepEqual((await findingsOf(file)).map(({ rule }) => rule), [rule]);
    for (const text of good) assert.deepEqual(await findingsOf(encode(text), options), [], text);
  });
}

Deno.test("check: every rule has a test, and a row under its severity in the docs", () => {
  assert.deepEqual(
    Object.keys(CASES).filter((title) => !title.includes(" ")).sort(),
    Object.keys(RULES).sort(),
  );
  const page = Deno.readTextFileSync(`${ROOT}docs/check.md`);
  const listed = page.slice(page.indexOf("## Errors")).split(/^## /m).flatMap((section) =>
    Array.from(
      section.matchAll(/^\| `([a-z0-9-]+)` /gm),
      ([, rule]) => [rule, /^Errors|^Style/.exec(section)?.[0] ?? "Warnings"],
    )
  );
  const rules = Object.entries(RULES).map((
    [rule, { severity }],
  ) => [rule, { error: "Errors", warning: "Warnings", style: "Style" }[severity]]);
  assert.deepEqual(listed.sort(), rules.sort());
});

Deno.test("check: a fault on a line that no run reaches is only a warning", async () => {
  const findings = await findingsOf(encode("goto out\ngoto nowhere\n:out\nexit /b\nendfor"));
  assert.deepEqual(findings.map(({ severity }) => severity), ["warning", "warning"]);
});

Deno.test("check: a variable that is set above, and a set that a loop seldom reaches, are only style", async () => {
  const text = `set -v a 1\n${inIf("%a% == 1")}\nfor %i in 0\nif exist a then\nset b %i\nendif\nendfor`;
  assert.deepEqual(
    (await findingsOf(encode(text))).map(({ rule, severity }) => `${severity} ${rule}`),
    ["style unquoted-variable", "style set-in-loop"],
  );
  assert.deepEqual((await check(loadScript("a.nsh", encode(text)))).findings, []);
});

Deno.test("check: bugs that only *.nsh files have are not reported in other files", async () => {
  const text = '\uFEFF@ECHO -OFF\n\t@echo "slot #2"\n@if 1 == 1 then\n@endif';
  assert.deepEqual(await findingsOf(encode(text), { name: "test.fwsh" }), []);
});

Deno.test("check: a remark silences its own line, the next line or the file, for the rules that it names", async () => {
  const linesLeft = async (text) => (await findingsOf(encode(text))).map(({ span }) => span.line);
  assert.deepEqual(await linesLeft("err # fwsh: disable=legacy-command\nerr"), [2]);
  assert.deepEqual(await linesLeft("# fwsh: disable=for-then, legacy-command\n\nerr\nerr"), [4]);
  assert.deepEqual(await linesLeft("err\nrem\n# fwsh: disable-file=legacy-command"), [2]);
  assert.deepEqual(await linesLeft("err # fwsh: disable=for-then"), [1]);
});

Deno.test("check: a renamed tool is known on every line from one reading of its binary", async () => {
  const read = [];
  const readFile = (path) => {
    read.push(path);
    return path === "poke.efi" ? encode("MZ UEFI Variable Tool") : undefined;
  };
  const script = loadScript("test.nsh", encode("poke.efi Setup:1=1\nflash.efi Setup:2=1\n".repeat(3)));
  const { writes } = await check(script, { readFile });
  assert.deepEqual(writes.map(({ span }) => span.line), [1, 3, 5]);
  assert.deepEqual(read.filter((path) => /^\w+\.efi$/.test(path)), ["poke.efi", "flash.efi"]);
});

Deno.test("check: a library user's command has its flags checked", async () => {
  const commands = [{
    name: "fan",
    group: "system",
    usage: "fan",
    summary: "",
    flags: {},
    transpile: "drop",
  }];
  const { findings } = await check(loadScript("test.fwsh", encode("fan -x")), { commands });
  assert.deepEqual(findings.map(({ rule }) => rule), ["unknown-flag"]);
});
