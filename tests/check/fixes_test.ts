import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { examine } from "../../lang/check/check.ts";
import { fixFile } from "../../lang/check/fixes.ts";
import { commandTable } from "../../lang/commands/table.ts";
import { readCase } from "../commands/rehearse.ts";
import { encode, ROOT } from "../support.ts";

const TABLE = commandTable();
const findingsOf = async (script) => (await examine(script, TABLE, {})).findings;
const fixed = async (name, bytes) => new Uint8Array((await fixFile(name, bytes, findingsOf)).content);

const MENDED = [
  ["for %i in a b then # all\nendfor", "for %i in a b # all\nendfor"],
  ["for %i in 0\nfs%i%:\nendfor", "for %i in 0\nfs%i:\nendfor"],
  ["if not %LastError% == 0\nendif", "if not %lasterror% == 0 then\nendif"],
  ["if %1 != x then\nendif", "if %1 ne x then\nendif"],
  ["@ECHO OFF", "@echo -off"],
  ["  @echo -off # quiet\n", "  @echo -off\n  # quiet\n"],
  ['echo ""\necho.\necho "slot #2 #3"', 'echo " "\necho " "\necho "slot ^#2 ^#3"'],
  ["REM one\n@rem two\n;three\n// four", "# one\n# two\n#three\n# four"],
  ["goto :a\n\t:a\t# here\nmode 80,25", "goto a\n    :a # here\nmode 80 25"],
  ["@if 1 == 1 then\n@else\nendif# done", "if 1 == 1 then\nelse\nendif # done"],
];

const LEFT_ALONE = [
  "ehco hi",
  ":Clean rm -q *.log",
  "for %k in 0\necho FS%i:\nendfor",
  'rm -q "log #2"',
  "echo off",
  "goto flsh\n:flash",
  "for %i in 0\nset count %i\nendfor",
  "set -v LastError 1\necho a %LastError%",
  "@echo off # fwsh: disable=batch-habit",
];

Deno.test("fix: it mends what can mean only one thing, and leaves guesses alone", async () => {
  for (const [before, after] of [...MENDED, ...LEFT_ALONE.map((text) => [text, text])]) {
    assert.equal(new TextDecoder().decode(await fixed("a.nsh", encode(before))), after);
  }
});

const utf16 = (text) => Buffer.from(text, "utf16le");
const ENCODINGS = [
  ["a.nsh", "Latin-1", (text) => Buffer.from(text, "latin1")],
  ["a.nsh", "UTF-8", encode],
  ["a.nsh", "UTF-8 with a mark", (text) => encode(`\uFEFF${text}`)],
  ["a.nsh", "UTF-16LE", (text) => utf16(`\uFEFF${text}`)],
  ["a.fwsh", "Latin-1", (text) => Buffer.from(text, "latin1")],
  ["a.fwsh", "UTF-8 with a mark", (text) => encode(`\uFEFF${text}`)],
  ["a.fwsh", "UTF-16LE without a mark", utf16],
  ["a.fwsh", "UTF-16BE", (text) => utf16(`\uFEFF${text}`).swap16()],
];

for (const [name, encoding, bytesOf] of ENCODINGS) {
  Deno.test(`fix: ${name} stays ${encoding}, with each line's own end`, async () => {
    const text = (then) => `# Größe\r\nfor %i in é${then} # ½\nendfor\r\n\r\nfor %j in ü${then}\r\nendfor`;
    assert.deepEqual(await fixed(name, bytesOf(text(" then"))), new Uint8Array(bytesOf(text(""))));
  });
}

Deno.test("fix: a new line ends as its neighbour does, and a file that cannot be written back is left", async () => {
  assert.deepEqual(
    await fixed("a.nsh", encode("@echo -off # a\r\nls\r\n")),
    encode("@echo -off\r\n# a\r\nls\r\n"),
  );
  const oddLength = new Uint8Array([...utf16("\uFEFF@echo off\n"), 0x41]);
  assert.deepEqual(await fixed("a.nsh", oddLength), oddLength);
});

Deno.test("fix: a second run changes none of the scripts recorded on the real shell", async () => {
  let changed = 0;
  for (const { name } of Deno.readDirSync(`${ROOT}tests/conformance/shell`)) {
    const original = readCase(`${ROOT}tests/conformance/shell/${name}`).files["main.nsh"];
    const once = await fixFile("main.nsh", original, findingsOf);
    if (once.fixed.length === 0) continue;
    changed++;
    assert.deepEqual((await fixFile("main.nsh", once.content, findingsOf)).fixed, [], name);
  }
  assert.ok(changed >= 10, `${changed}`);
});
