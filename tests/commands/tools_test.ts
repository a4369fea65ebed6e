// The stand-ins for setup_var.efi, uvt and GRUB's commands.
import assert from "node:assert/strict";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { CL34, fwsh, HP_DUMP, ROOT, scratch, testNeeding } from "../support.ts";
import { readCase, rehearse, rehearseIn } from "./rehearse.ts";

const GUIDS = ["7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431", "0d5e8b74-61af-4c23-b9d8-3f7e12a6c590"];
const wide = (...lines) => encodeUtf16(`\uFEFF${lines.join("\r\n")}\r\n`);

/** Files that hold just the text by which fwsh knows each real binary. */
const BINARIES = {
  "setup_var-0.2": { "setup_var.efi": "MZ Read value in  --write_on_demand" },
  "setup_var-0.3": { "setup_var.efi": "MZ --write_on_demand" },
  "uvt": { "uvt.efi": "MZ UEFI Variable Tool" },
};

for (const [tool, binary] of Object.entries(BINARIES)) {
  Deno.test(`tools: ${tool} prints, returns and stores what the real one did`, async () => {
    const { files, expected } = readCase(`${ROOT}tests/conformance/tools/${tool}`);
    using folder = scratch({ ...files, ...binary });
    const { output } = await rehearseIn(folder.path);
    assert.equal(output, expected.output.replaceAll("@ EDK II 1.00", "@ fwsh 1.00"));
  });
}

/** Runs lines on zeroed variables, given as name and size, and also gives their bytes afterwards in hex. */
async function tweak(lines, files = {}, sizes = [["Sa", 8]]) {
  const variables = sizes.map(([name, size, guid = GUIDS[0]]) => (
    { name, guid, attributes: 7, data: new Uint8Array(size) }
  ));
  const result = await rehearse(lines, files, { variables });
  const { shell: { stage }, failure } = result.session;
  const bytes = variables.map((id) => stage.read(id).data.toHex());
  return { ...result, notes: result.notes.join("\n"), bytes, isDiscarded: failure !== undefined };
}

Deno.test("tools: they are known by any path, alias or variable, and a renamed copy by its content", async () => {
  const lines = [
    ".\\setup_var.efi Sa:0=1",
    "fs0:\\efi\\tools\\setup_var.efi Sa:1=2",
    'alias -v sv "setup_var.efi --write_on_demand"',
    "sv Sa:2=3",
    "set -v tool UVT",
    "%tool% Sa:3=4",
    "poke.efi Sa:4=5",
    "setup_var.efi 0x5 0x6 -n Sa",
    "if exist setup_var.efi and available(uvt.efi) and not exist fs1:\\uvt.efi then",
    "setup_var_0.3.1.efi Sa:6=7",
    "endif",
  ];
  const { bytes, notes } = await tweak(lines, { "poke.efi": BINARIES.uvt["uvt.efi"] });
  assert.deepEqual({ bytes, notes }, { bytes: ["0102030405060700"], notes: "" });
});

// No build of 0.3.0 or later was at hand: the order and the first definition follow the source of 0.3.1.
Deno.test("setup_var.efi: an input file runs plain operations first, then named ones", async () => {
  const input = wide("$Ratio=3 # last", "Ratio:=Sa:0x1", "Ratio:=Sa:0x2", "@write_on_demand", "", "Sa:1=0");
  const { output, bytes } = await tweak(["setup_var.efi < in.txt"], { "in.txt": input });
  assert.equal(output, "Sa:0x1=0x00 # Writing skipped\nSa:0x1=0x03\n");
  assert.deepEqual(bytes, ["0003000000000000"]);
});

for (
  const [line, reason] of [
    ["setup_var.efi Sa:0=1 Sa:1=256", /cut it short and store 0/],
    ["setup_var.efi 0x0 0x10000 -s 0x2 -n Sa", /cut it short and store 0/],
    ["uvt Sa:0(2)=65536", /cut it short and store 0/],
    ["uvt Sa:0(8)=1", /wrong value in the 8 bytes/],
    ["setup_var.efi Sa:0(8)=1", /wrong value in the 8 bytes/],
    ["uvt < in.txt", /one byte holds at most 0xFF \(input line 3\)/],
    ["setup_var_cv Sa 0 1 100", /GRUB would cut it short/],
    ["setup_var_cv Sa 0x3 0x0", /The size is 0x0/],
    ["setup_var_cv Sa 8 1 1", /past the end/],
    ["setup_var_cv Sa zz", /zz is not a hex number/],
  ]
) {
  Deno.test(`tools: ${line} is refused, and says why`, async () => {
    const files = { "in.txt": wide("Sa:0=1", "Name, Sa:1", "@Name=0x1FF") };
    const { notes, bytes, status, isDiscarded } = await tweak([line], files);
    assert.match(notes, reason);
    assert.deepEqual([bytes, status, isDiscarded], [["0000000000000000"], "0x2", true]);
  });
}

for (
  const [line, warning] of [
    ["setup_var Sa:0=1", /0\.3 fails unless it is called with \.efi/],
    ["SETUP_VAR.EFI Sa:0=1", /0\.3 fails unless it is called with \.efi/],
    ["fs0:\\uvt.efi Sa:0=1", /uvt fails when it is called with a drive/],
    ["uvt stray Sa:0=1", /uvt ignores stray/],
    ["uvt < narrow.txt", /needs < and a UTF-16LE file/],
    ["uvt <a narrow.txt", /needs < and a UTF-16LE file/],
    ["echo Sa:0=1 | setup_var.efi", /needs < and a UTF-16LE file/],
  ]
) {
  Deno.test(`tools: ${line} is understood, with a warning that the real tool differs`, async () => {
    const { notes, bytes } = await tweak([line], { "narrow.txt": "Sa:0=1\n" });
    assert.match(notes, warning);
    assert.deepEqual(bytes, ["0100000000000000"]);
  });
}

Deno.test("tools: a restart ends the script, and --reboot=auto only after a change", async () => {
  const lines = ["setup_var.efi --reboot=auto Sa:0=0", "setup_var.efi --reboot=auto Sa:1=1", "echo never"];
  const auto = await tweak(lines);
  assert.equal(auto.output, "Sa:0x0=0x00 # Writing skipped\nSa:0x1=0x01\n");
  assert.match(auto.notes, /would restart/);
  assert.doesNotMatch((await tweak(["uvt -r Sa:0", "echo never"])).output, /never/);
  assert.match((await tweak(["uvt -r No:0", "echo goes on"])).output, /goes on/);
});

Deno.test("tools: after a failed write the script goes on, but the batch stores nothing", async () => {
  using folder = scratch({
    "write.nsh": "@echo -off\nsetup_var.efi SaSetup:6=1 Nowhere:0=1\necho %lasterror%\ncd \\\n",
    "read.nsh": "@echo -off\nsetup_var.efi Nowhere:0\nsetup_var.efi SaSetup:6=2\n",
  });
  const run = (...args) => fwsh(["--backend", "sim:m.json", ...args], { cwd: folder.path });
  const { stdout, code } = await run("run", "write.nsh");
  assert.match(stdout, /\n0x15\n$/);
  assert.equal(code, 0x15);
  assert.match((await run("SaSetup:6")).stdout, /^SaSetup:0x06=0x00/);
  await run("run", "read.nsh");
  assert.match((await run("SaSetup:6")).stdout, /^SaSetup:0x06=0x02/);
});

Deno.test("GRUB: every number is hex, and each command takes its own variable", async () => {
  const lines = [
    "setup_var 0x0 10",
    "setup_var_3 1 0xA",
    "setup_var_vs 2 2 1234",
    "setup_var2 1 ff",
    "setup_var_cv Sa 0x1 0x4 aabbccdd",
    "setup_var_cv Sa 1 2",
  ];
  const { output, bytes, notes } = await tweak(lines, {}, [["Setup", 0x10], ["Custom", 2], ["Sa", 5]]);
  assert.deepEqual(bytes, ["100a3412".padEnd(32, "0"), "00ff", "00ddccbbaa"]);
  assert.match(output, /\nSa:0x01\(2\)=0xCCDD\n$/);
  assert.match(notes, /setup_var2 takes the same offset of Setup too/);
});

Deno.test("GRUB: of two variables named Setup it picks none by luck, but setup_var_3 passes a dummy", async () => {
  const sizes = [["Setup", 0x10], ["Setup", 9, GUIDS[1]]];
  const refused = await tweak(["setup_var 1 1", "echo never"], {}, sizes);
  assert.match(refused.notes, /2 variables are named Setup, and setup_var would pick by luck/);
  assert.deepEqual([refused.output, refused.isDiscarded], ["", true]);
  const { bytes } = await tweak(["setup_var_3 1 1"], {}, sizes);
  assert.deepEqual(bytes, ["0001".padEnd(32, "0"), "".padEnd(18, "0")]);
});

testNeeding(["shared"], "uvt: the published tweak is fed to it as on the machine", async () => {
  using folder = scratch({
    "tweak.uvt": Deno.readFileSync(CL34),
    "main.nsh": "@echo -off\nuvt < tweak.uvt\n",
  });
  const args = ["--catalog", HP_DUMP, "--json", "run", "main.nsh"];
  const events = (await fwsh(args, { cwd: folder.path })).json();
  const writes = events.filter(({ old }) => old !== undefined);
  assert.equal(writes.length, 36);
  assert.equal(writes.find(({ variable, offset }) => variable === "CpuSetup" && offset === 0x43).value, 0);
  assert.deepEqual([events.at(-1).status, events.at(-1).variables.length], [0, 4]);
});
