import assert from "node:assert/strict";
import { FwshError } from "../../backends/common/errors.ts";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { check } from "../../lang/session/check.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { parseScript } from "../../lang/syntax/tree.ts";
import { FUZZ_SCALE, ROOT, scratch, seeded } from "../support.ts";
import { filesBelow, openSession, rehearse } from "./rehearse.ts";

const latin1 = (bytes) => String.fromCharCode(...bytes);
const bytesOf = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

const SEEDS = Object.entries(filesBelow(`${ROOT}tests/conformance`))
  .filter(([name]) => name.endsWith(".nsh")).sort(([a], [b]) => a < b ? -1 : 1)
  .map(([, bytes]) => latin1(bytes).split("\n")).concat([[
    "Ratio:=SaSetup:0x06",
    '$Ratio=%1 $"CFG Lock"=Disabled PchSetup:0x10.4-5=1',
    "if $CfgLock == Enabled and SaSetup:0x0F(2) gt 1 then",
    "@reboot=auto",
    "endif",
    "setup_var_cv SaSetup 6 1 30",
    "fwsh.efi --size Setup=3 Setup:0=1 < a.txt",
  ]]);

const PIECES = [
  ...'"^%#@:|<>()=-\\/*?[]$, \t\r\n\0\xFF',
  ...[
    "%1",
    "%i",
    "%v%",
    " > ",
    " >v v",
    " < ",
    " | ",
    " then",
    " and ",
    "not ",
    "0x",
    "99999999999999999999",
  ],
  ...["-b", "-?", "..", "fs0:", "constructor", "__proto__", "\nendif\n", "\nendfor\n", "\nelse\n", "\n:a\n"],
];

/** Some lines of the recorded scripts, with a few characters, words or lines changed. */
function mutatedScripts(seed) {
  const random = seeded(seed);
  const pick = (list) => list[random(list.length)];
  const someLines = () => {
    const lines = pick(SEEDS), start = random(2) ? 0 : random(lines.length);
    return lines.slice(start, start + 1 + random(20)).join("\n");
  };
  return () => {
    let text = someLines();
    for (let edits = random(6); edits >= 0; edits--) {
      const at = random(text.length + 1);
      const added = [pick(PIECES), "", pick(someLines().split(" ")), `\n${someLines()}\n`][random(4)];
      text = text.slice(0, at) + added + text.slice(at + random(2) * random(8));
    }
    try {
      return { text, script: loadScript(pick(["main.nsh", "main.fwsh", "startup.nsh"]), bytesOf(text)) };
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      return { text, script: loadScript("main.nsh", bytesOf(text)) };
    }
  };
}

Deno.test("fuzz: the tree and check take any script, and place each finding inside it", async () => {
  const next = mutatedScripts(1);
  const demo = await openCatalog(["demo"]);
  for (let round = 0; round < 3000 * FUZZ_SCALE; round++) {
    const { text, script } = next();
    try {
      assert.equal(parseScript(script).lines.length, script.lines.length);
      const options = { catalog: round % 2 ? demo : undefined, readFile: () => bytesOf(text) };
      for (const { message, hint, span } of (await check(script, options)).findings) {
        assert.ok(message && hint, message);
        assert.ok(span.column >= 1 && span.column <= script.lines[span.line - 1].length + 1, message);
      }
    } catch (cause) {
      throw new Error(`${script.name}: ${JSON.stringify(text)}`, { cause });
    }
  }
});

Deno.test("fuzz: the interpreter takes any script, can be stopped, and changes no file of an overlay", async () => {
  const next = mutatedScripts(2);
  using folder = scratch({ "a.txt": "alpha\n", "b.txt": "beta\n", "box/c.txt": "", "child.nsh": "echo %1" });
  const before = filesBelow(folder.path);
  const variables = ["Sa", "Setup", "SaSetup"].map((name) => (
    { name, guid: "7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431", attributes: 7, data: new Uint8Array(32) }
  ));
  for (let round = 0; round < 2000 * FUZZ_SCALE; round++) {
    const { text, script } = next();
    const { session } = openSession([folder.path], { overlay: true, variables });
    const timer = setTimeout(() => session.interrupt(), 20);
    try {
      await session.runScript(script, ["one", '"two words"']);
    } catch (cause) {
      throw new Error(`${script.name}: ${JSON.stringify(text)}`, { cause });
    } finally {
      clearTimeout(timer);
    }
  }
  assert.deepEqual(filesBelow(folder.path), before);
});

Deno.test("fuzz: a line that runs again does what the same line does when it is new", async () => {
  const random = seeded(3);
  const pick = (list) => list[random(list.length)];
  const VALUES = [
    "1",
    "2",
    "010",
    "0xA",
    "-3",
    "add",
    "x",
    "not",
    "or",
    "then",
    "exist",
    '"a b"',
    "/i",
    "-v",
  ];
  const word = () =>
    pick(["%v%", "%v%", '"%v%"', "x%v%", "%w%", "%v%%w%", "%1", "2", "x", "%lasterror%", "%j"]);
  const statement = () =>
    pick([
      () =>
        `if ${pick(["", "/s ", "not "])}${word()} ${
          pick(["==", "lt", word()])
        } ${word()} then\necho y\nelse\necho n\nendif`,
      () => `if ${word()} ne 1 ${pick(["and", "or"])} isint(${word()}) then\necho y\nendif`,
      () => `set ${pick(["-v ", ""])}${pick(["w", "w", "cwd", word()])} ${word()}`,
      () => `for %j in ${word()} z\necho [%j]\nendfor`,
      () => `echo ${word()} ${word()}`,
      () => pick(["set -d w", "shift", "nosuch"]),
    ])();
  for (let round = 0; round < 400 * FUZZ_SCALE; round++) {
    const values = Array.from({ length: 4 }, () => pick(random(2) ? VALUES : VALUES.slice(0, 4)));
    const body = Array.from({ length: 3 }, statement);
    const looped = await rehearse([`for %i in ${values.join(" ")}`, 'echo "^%N%i" >v v', ...body, "endfor"]);
    const unrolled = await rehearse(
      values.flatMap((value) => [`echo "^%N${value.replaceAll('"', "")}" >v v`, ...body]),
    );
    const seen = ({ output, status }) => [output.replace(/(line number|Line:) \d+/g, ""), status];
    assert.deepEqual(seen(looped), seen(unrolled), `${values}\n${body.join("\n")}`);
  }
});
