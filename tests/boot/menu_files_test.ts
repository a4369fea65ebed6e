// What the host works out for the stick's screen, and which scripts run without a shell.
import assert from "node:assert/strict";
import { decodeText, encodeUtf16 } from "../../backends/common/text.ts";
import { foresee } from "../../lang/deploy/foresight.ts";
import { menuFiles, whyNeedsShell } from "../../lang/deploy/menu.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { openCatalog } from "../../mod.ts";
import { encode } from "../support.ts";
import { GUID, transpiled } from "../transpile/machine.ts";

const filesOf = async (test) =>
  new Map((await transpiled(test)).files.map(({ name, content }) => [name, content]));

const PROFILES =
  'if "%1" == "a" then\n$Ratio=%2\nelse\nfor %i in 6 7\nCpu:%i=1\nendfor\nendif\n$FastBoot=Off';

for (const target of ["fwsh.efi", "setup_var", "uvt"]) {
  Deno.test(`foresight: a ${target} script writes what its arguments choose`, async () => {
    const files = await filesOf({ source: PROFILES, target });
    const seen = async (...args) => {
      const { writes, unknown } = await foresee("x.nsh", args, files);
      assert.equal(
        writes.at(-1)?.address.guid,
        unknown ? undefined : GUID,
        "of the two Setups, the catalog's",
      );
      return unknown ??
        [...new Set(writes.map(({ address, value }) => `${address.name}:${address.offset}=${value}`))];
    };
    assert.deepEqual(await seen("a", "36"), ["Cpu:2=36", "Setup:1=0"]);
    assert.deepEqual(await seen("b"), ["Cpu:6=1", "Cpu:7=1", "Setup:1=0"]);
    assert.match(await seen("a", "99"), /stops with a failure: .*Ratio must be/);
  });
}

Deno.test("foresight: no target's script is said to write what hangs on a value of the machine", async () => {
  for (const target of ["fwsh.efi", "setup_var", "setup_var-0.2", "uvt"]) {
    const files = await filesOf({
      source: "Cpu:6=1\nif $Lock == Enabled then\nexit /b 0\nendif\nCpu:7=1",
      target,
    });
    const { writes, unknown } = await foresee("x.nsh", [], files);
    assert.deepEqual([target, writes.map(({ address }) => address.offset)], [target, [6]]);
    assert.match(unknown, /depends on what it finds/);
  }
});

const WRITE = "setup_var.efi Cpu:6=1", LATER = "setup_var.efi Cpu:7=2";

for (
  const [between, unknown] of [
    ["if %lasterror% ne 0 then\ngoto failed\nendif"],
    ["setup_var.efi Cpu:0\nif %lasterror% ne 0 then\necho no\nexit /b 1\nendif"],
    ["connect -r\npause\nstall 90000000\nset -v a 1\nif %a% == 2 then\nsetup_var.efi Cpu:8=1\nendif"],
    [
      "setup_var.efi Cpu:0\nif %lasterror% ne 0 then\nsetup_var.efi Cpu:8=1\nendif",
      /line 3 of a\.nsh depends/,
    ],
    ["setup_var.efi Cpu:0 >v got\nset -v copy %got%\nsetup_var.efi %copy%", /line 4 .* depends/],
    ['if "%profile%" == "" then\nexit /b 0\nendif', /depends/],
    ["if exist fs1:\\done then\ngoto failed\nendif", /depends/],
    ["flash.efi bios.rom", /runs flash\.efi bios\.rom/],
    ["setvar Timeout =0x0001", /runs setvar/],
    ["uvt Cpu:6 > in.txt\nuvt < in.txt", /runs uvt/],
    ["setup_var.efi -r Cpu:6=1", /may restart/],
  ]
) {
  Deno.test(`foresight: ${unknown ? "ends at" : "sees past"} ${between.replaceAll("\n", "; ")}`, async () => {
    const files = new Map([
      ["a.nsh", encode([WRITE, between, "part", ":failed"].join("\n"))],
      ["part.nsh", encode("uvt < in.txt")],
      ["in.txt", encodeUtf16(`\uFEFF${LATER.split(" ")[1]}`)],
    ]);
    const seen = await foresee("a.nsh", [], files);
    assert.deepEqual([...new Set(seen.writes.map(({ address }) => address.offset))], unknown ? [6] : [6, 7]);
    assert.match(seen.unknown ?? "", unknown ?? /^$/);
    assert.deepEqual(seen.paths.toSorted(), [...files.keys()].sort());
  });
}

Deno.test("menu files: a script keeps its earlier arguments, worked out for its new version", async () => {
  const files = new Map();
  for (const [offset, argument] of [[6, "1"], [7, "2"]]) {
    files.set("a.nsh", encode(`setup_var.efi Cpu:${offset}=%1`));
    const made = await menuFiles({
      files,
      launch: { script: "a.nsh", args: [argument] },
      start: "menu",
      hasShell: false,
    });
    for (const [path, content] of made.files) files.set(path, content);
  }
  assert.deepEqual(decodeText(files.get("fwsh-menu/menu.txt")).match(/Cpu:\S+/g), [
    "Cpu:0x07=0x02",
    "Cpu:0x07=0x01",
  ]);
});

Deno.test("a script of one write for fwsh.efi has at most 30 lines, and needs no shell even after an edit", async () => {
  const files = await filesOf({
    source: "$Lock=Disabled\n@reboot",
    target: "fwsh.efi",
    options: { bios: "8A14/F.11 #2" },
  });
  const text = decodeText(files.get("x.nsh")),
    why = (changed) => whyNeedsShell(loadScript("x.nsh", encode(changed)));
  assert.ok(text.trimEnd().split("\n").length <= 30, text);
  assert.equal(why(text.replace("Cpu:0x00=0x00", "Cpu:0x00=1 Cpu:6=2").replaceAll("\r", "")), undefined);
  assert.match(
    why(text.replace("fwsh.efi --end", "echo done\r\n$&")),
    /line \d+ is for the shell: echo done/,
  );
  assert.match(why(text.replace("Cpu:0x00=0x00", "Cpu:0x00=%1")), /is for the shell/);
  assert.ok(why(`${text}reset\r\n`));
});

Deno.test("menu files: a magnitude is announced with the sign that the script gives it", async () => {
  const catalog = await openCatalog(["demo"]);
  for (
    const [sign, amount] of [["CpuSetup:0x1E2=1", "-80 mV"], ["CpuSetup:0x1E2=0", "+80 mV"], ["", "80 mV"]]
  ) {
    const { changes } = await menuFiles({
      files: new Map([["a.nsh", encode(`setup_var.efi CpuSetup:0x1E0(2)=80 ${sign}`)]]),
      launch: { script: "a.nsh", args: [] },
      start: "menu",
      hasShell: false,
      catalog,
    });
    assert.equal(changes[0], `CpuSetup:0x1E0(2)=0x0050  # Core Voltage Offset: ${amount}`);
  }
});
