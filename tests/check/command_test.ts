import assert from "node:assert/strict";
import { commandTable } from "../../lang/commands/table.ts";
import { callsOf } from "../../lang/runtime/call_survey.ts";
import { filesFrom } from "../../lang/runtime/script_search.ts";
import { Surroundings } from "../../lang/runtime/surroundings.ts";
import { check } from "../../lang/session/check.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { filesBelow, readCase } from "../commands/rehearse.ts";
import { CL34, encode, fwsh, HP_DUMP, ROOT, scratch, testNeeding } from "../support.ts";

const FILES = {
  "bad.nsh": "rm -q keep.txt\n\tgoto ned\n:end\n",
  "doubtful.nsh": "rd box\n",
  "keep.txt": "x",
  "tweak.nsh":
    "setup_var.efi CpuSetup:0x43=0 SaSetup:0x0F=1\nif %lasterror% == 0 then\nuvt < in.txt\nendif\n",
  "in.txt": "Ratio, SaSetup:6\n@Ratio=48\n",
};

Deno.test("check: it prints the place, the rule, a caret and the fix, and runs nothing", async () => {
  using folder = scratch(FILES);
  const before = filesBelow(folder.path);
  assert.deepEqual(
    Object.values(await fwsh(["--fs0", ".", "check", "bad.nsh"], { cwd: folder.path })).slice(0, 3),
    [
      2,
      "bad.nsh:2:7: error missing-label: There is no label ned\n   goto ned\n        ^^^\n  Did you mean end?\n",
      "1 error, 0 warnings.\n",
    ],
  );
  assert.deepEqual(filesBelow(folder.path), before);
});

Deno.test("check: warnings alone exit 0, and a missing file does not hide the others", async () => {
  using folder = scratch(FILES);
  assert.equal((await fwsh(["check", "doubtful.nsh"], { cwd: folder.path })).code, 0);
  const { code, json } = await fwsh(["check", "--json", "gone.nsh", "doubtful.nsh"], { cwd: folder.path });
  const [error, { kind, severity, rule, file, line, column, message }] = json();
  assert.deepEqual([code, error.kind], [14, "error"]);
  assert.deepEqual(
    [kind, severity, rule, file, line, column, message],
    ["finding", "warning", "legacy-command", "doubtful.nsh", 1, 1, "Only the EFI 1.10 shell has rd"],
  );
});

Deno.test("check: with a catalog it puts each write in the setting's words, those of an input file too", async () => {
  using folder = scratch(FILES);
  const events = (await fwsh(["check", "--catalog", "demo", "--json", "tweak.nsh"], { cwd: folder.path }))
    .json();
  assert.deepEqual(events.map(({ line, prompt, label, rule }) => [line, rule ?? prompt, label]), [
    [1, "CFG Lock", "Disabled"],
    [1, undefined, undefined],
    [3, "Memory Ratio", "48"],
    [1, "straddles-setting", undefined],
    [3, "disabled-setting", undefined],
  ]);
});

testNeeding(["shared"], "check: the published tweak has no error, and 36 writes", async () => {
  const args = [
    "--catalog",
    HP_DUMP,
    CL34,
  ];
  const { code, json } = await fwsh(["check", "--json", ...args]);
  const writes = json().filter(({ kind }) => kind === "change");
  assert.deepEqual([code, writes.length], [0, 36]);
  assert.ok(writes.some(({ text }) => text.includes("CpuSetup:0x43=0x00  # CFG Lock: Disabled")));
});

/** The first one's fault stands in a branch that was not taken. The second one's message went into a file. */
const STOP_NOT_SHOWN = ["if-skipped-lines-are-not-checked", "if-redirected"];

Deno.test("check: of the recorded scripts, only those that the real shell stopped have an error", async () => {
  let errors = 0;
  const wrong = [];
  for (const { name } of Deno.readDirSync(`${ROOT}tests/conformance/shell`)) {
    const { files, expected } = readCase(`${ROOT}tests/conformance/shell/${name}`);
    const { findings } = await check(loadScript("main.nsh", files["main.nsh"]));
    const error = findings.find(({ severity }) => severity === "error");
    if (!error) continue;
    errors++;
    if (!expected.output.includes("Script Error Status") && !STOP_NOT_SHOWN.includes(name)) {
      wrong.push([name, error.message]);
    }
  }
  assert.deepEqual(wrong, []);
  assert.ok(errors >= 10, `${errors}`);
});

Deno.test("check: computed gotos cost a step each, and still carry a cd to every label", async () => {
  const GOTOS = 500, blocks = Array.from({ length: GOTOS }, (_, n) => `:l${n}\ngoto %1\n`).join("");
  const script = loadScript("a.nsh", encode(`cd sub\ngoto %1\n${blocks}:last\ninner.nsh\n`));
  const files = filesFrom({
    kindOf: (path) => /sub\\?$/i.test(path) ? "folder" : /sub\\inner\.nsh$/i.test(path) ? "file" : undefined,
    load: (path) => /sub\\inner\.nsh$/i.test(path) ? loadScript("inner.nsh", encode("echo hi")) : undefined,
  });
  const { joined } = Surroundings.prototype;
  let joins = 0;
  Surroundings.prototype.joined = function (other) {
    joins++;
    return joined.call(this, other);
  };
  try {
    const calls = await callsOf(script, files, commandTable());
    assert.deepEqual(calls.map(({ found }) => found.name), ["inner.nsh"]);
  } finally {
    Surroundings.prototype.joined = joined;
  }
  assert.ok(joins < 5 * GOTOS, `${joins} joins`);
});
