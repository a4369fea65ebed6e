import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { FWSH, isolated, ROOT, run, scratch, testNeeding } from "../support.ts";

testNeeding(
  ["nvim"],
  "lsp: Neovim, set up as the docs say, edits a UTF-16 script with the server's help",
  async () => {
    using folder = scratch({
      ".fwsh.json": '{"catalog": "demo"}',
      "main.nsh": Buffer.from(
        "\uFEFF@echo -off\r\ngoto flsh\r\n:flash\r\nCpuSetup:0x43=0\r\nchild.nsh\r\n",
        "utf16le",
      ),
      "child.nsh": "echo hi\n",
    });
    const { code, stderr } = await run([
      ...["nvim", "--headless", "--clean", "-n"],
      ...["--cmd", `let g:fwsh_command = ${JSON.stringify([...FWSH, "lsp"])}`],
      ...["-S", `${ROOT}editors/fwsh.lua`, "-S", `${ROOT}tests/lsp/neovim.lua`],
    ], { cwd: folder.path, env: isolated(folder.path) });
    assert.equal(code, 0, stderr);
    const { hover, ...seen } = JSON.parse(folder.text("seen.json"));
    assert.deepEqual(seen, {
      filetype: "nsh",
      opened: [[2, "missing-label"]],
      typed: [[2, "unknown-command"], [3, "missing-label"]],
      fixed: ["echo é", "goto flash"],
      options: ["Disabled", "Enabled"],
      outline: ["[Function] flash"],
      labelLine: 4,
      calledFile: "child.nsh",
    });
    assert.match(hover.join("\n"), /CpuSetup:0x43=0x00 {2}# CFG Lock: Disabled/);
  },
);
