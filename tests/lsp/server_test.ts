import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { FWSH, scratch } from "../support.ts";
import { startServer } from "./client.ts";

const FILES = {
  "demo/.fwsh.json": '{"catalog": "demo", "rules": {"for-then": "off"}}',
  "demo/names.fwsh": "# Shared names\nRatio:=SaSetup:0x06\n",
  "demo/Child.nsh": "",
  "broken/.fwsh.json": '{"rules": {"nope": "off"}}',
};

Deno.test({ name: "lsp", sanitizeOps: false, sanitizeResources: false }, async (test) => {
  using folder = scratch(FILES);
  await using server = await startServer([...FWSH, "lsp", "--stdio"], folder.path);
  const uriOf = (name) => pathToFileURL(folder.at(name)).href;
  /** Asks at the place that ‸ marks. */
  const ask = async (method, name, marked) => {
    const lines = marked.split("‸")[0].split("\n");
    await server.open(uriOf(name), marked.replace("‸", ""));
    return await server.ask(method, uriOf(name), {
      position: { line: lines.length - 1, character: lines.at(-1).length },
    });
  };

  await test.step("findings follow the dialect, the settings and the editor's columns", async () => {
    const codes = async (...document) =>
      (await server.open(...document)).map(({ code, severity }) => `${code} ${severity}`);
    const loop = "for %i in a then\nendfor\nehco";
    assert.deepEqual(await codes(uriOf("a.nsh"), loop), ["for-then 4", "unknown-command 2"]);
    assert.deepEqual(await codes(uriOf("demo/a.uvt"), loop), ["unknown-command 1"]);
    assert.deepEqual(await codes("untitled:Untitled-1", "ehco", "nsh"), ["unknown-command 2"]);
    const [{ range }] = await server.open(uriOf("a.nsh"), "#\r\necho 😀é %i\r\n");
    assert.deepEqual(range, { start: { line: 1, character: 9 }, end: { line: 1, character: 11 } });
  });

  await test.step("what keeps a script from being checked stands on its first line", async () => {
    assert.match((await server.open(uriOf("broken/a.nsh"), "echo"))[0].message, /there is no rule nope/);
    assert.match((await server.open(uriOf("a.fwsh"), "a\0\0b\nc"))[0].message, /holds binary data/);
    assert.equal(
      await server.ask("hover", uriOf("never-opened.nsh"), { position: { line: 0, character: 0 } }),
      null,
    );
  });

  await test.step("completion offers commands, flags, labels, settings, options and names", async () => {
    const cases = [
      ["a.nsh", "@ech‸", ["echo"]],
      ["a.fwsh", "sna‸", ["snapshot"]],
      ["a.nsh", "sna‸", []],
      ["a.nsh", "reset -f‸", ["-fwui"]],
      ["a.nsh", ":Flash\n:done\n  goto f‸", ["Flash"]],
      ["a.nsh", "set -v board x\necho %boa‸", ["%board%"]],
      ["demo/a.fwsh", "$CfgL‸", ["$CfgLock"]],
      ["demo/a.fwsh", "$CfgLock=‸", ["Disabled", "Enabled"]],
      ["demo/a.fwsh", "CpuSetup:0x43‸", ["CpuSetup:0x43"]],
      ["demo/a.nsh", "setup_var.efi -r CpuSetup:0x43‸", ["CpuSetup:0x43"]],
      ["demo/a.fwsh", "names.fwsh\n$Rati‸", ["$Ratio"]],
      ["a.nsh", "# ech‸", []],
    ];
    for (const [name, marked, wanted] of cases) {
      const { items } = await ask("completion", name, marked);
      assert.deepEqual(items.map(({ textEdit }) => textEdit.newText), wanted, marked);
    }
  });

  await test.step("hover puts an address in the setting's words, and explains a command", async () => {
    const cases = [
      [
        "demo/a.fwsh",
        "CpuSe‸tup:0x43=0",
        /^CpuSetup:0x43=0x00 {2}# CFG Lock: Disabled \(default Enabled\)\n[^]*It takes/,
      ],
      [
        "demo/a.nsh",
        "setup_var.efi SaSetup:6=1 CpuSetup:0x43=‸0",
        /^CpuSetup:0x43=0x00 {2}# CFG Lock: Disabled.*\n\n/,
      ],
      ["demo/a.nsh", "setup_var.efi 0x4‸3 0x0 -n CpuSetup", /CFG Lock: Disabled/],
      ["demo/a.fwsh", "if $Cfg‸Lock == 1 then\nendif", /^CpuSetup:0x43 {2}# CFG Lock\n/],
      ["a.fwsh", "CpuSe‸tup:0x43=0", /^CpuSetup:0x43=0x00\n\nTo see the setting's words/],
      ["a.nsh", "co‸py a b", /^Copies files/],
      ["a.nsh", "reset -‸s", /^-s: Shuts down\.$/],
    ];
    for (const [name, marked, wanted] of cases) {
      assert.match((await ask("hover", name, marked)).contents.value, wanted);
    }
  });

  await test.step("definition finds labels, names, variables, letters and called scripts", async () => {
    const cases = [
      ["demo/a.nsh", ":a\ngoto ‸A\n:a", "demo/a.nsh", 2],
      ["demo/a.nsh", "#\nset -v rom x\necho a%r‸om%", "demo/a.nsh", 1],
      ["demo/a.nsh", "#\nfor %i in 0\nfs%‸i:\nendfor", "demo/a.nsh", 1],
      ["demo/a.nsh", "fs1:\nchi‸ld", "demo/Child.nsh", 0],
      ["demo/a.fwsh", "#\nR:=Setup:1\n$‸R=1\nR:=Setup:2", "demo/a.fwsh", 1],
      ["demo/a.fwsh", "run names.fwsh\n$Ra‸tio=1", "demo/names.fwsh", 1],
      ["demo/a.fwsh", "run na‸mes.fwsh", "demo/names.fwsh", 0],
    ];
    for (const [name, marked, file, line] of cases) {
      const found = await ask("definition", name, marked);
      assert.deepEqual([found?.uri, found?.range.start.line], [uriOf(file), line], marked);
    }
  });

  await test.step("the outline nests names under their labels", async () => {
    const outline = await ask("documentSymbol", "a.fwsh", "‸R:=Setup:1\n:one\nset -v a 1\n\n:two\n");
    assert.deepEqual(
      outline.map(({ name, range, children }) => [name, range.end.line, children?.map(({ name }) => name)]),
      [["R", 0, undefined], ["one", 3, ["a"]], ["two", 5, []]],
    );
  });

  await test.step("no request fails at any place of a faulty script", async () => {
    const lines = [
      'if "a',
      "goto",
      ":",
      "for",
      "$=",
      "a:=",
      "%",
      "| > <",
      "alias",
      "\t@",
      "run",
      "set -v",
      "x.nsh %1%",
    ];
    for (const name of ["demo/b.nsh", "demo/b.fwsh"]) {
      await server.open(uriOf(name), lines.join("\n"));
      const places = [...lines, ""].flatMap((text, line) =>
        [0, 2, text.length, 99].map((character) => ({ line, character }))
      );
      const answers = await Promise.allSettled(
        places.flatMap((position) =>
          ["completion", "hover", "definition"].map((method) => server.ask(method, uriOf(name), { position }))
        ),
      );
      assert.deepEqual(answers.filter(({ status }) => status === "rejected"), []);
    }
  });
});
