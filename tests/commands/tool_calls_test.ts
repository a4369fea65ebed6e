// One table of calls to the EFI tools, held against everything that reads one: run, check, transpile and verify.
// What each tool does follows its source: setup_var.efi 0.3.1 and 0.2.3, uvt 1.0.0, and GRUB's module and its fork.
import assert from "node:assert/strict";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { callsIn } from "../../lang/deploy/tools.ts";
import { check } from "../../lang/session/check.ts";
import { newSession } from "../../lang/session/start.ts";
import { transpile } from "../../lang/session/transpile.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { asOperation } from "../../lang/tools/requests.ts";
import { encode, scratch } from "../support.ts";
import { CATALOG, variable } from "../transpile/machine.ts";

const wide = (...lines) => encodeUtf16(`\uFEFF${lines.join("\r\n")}\r\n`);

/** Each binary holds just the text by which fwsh knows the real one. */
const UVT = encode("MZ UEFI Variable Tool"), NEW = encode("MZ --write_on_demand");
const OLD = encode("MZ Read value in  --write_on_demand");

/** `writes` is missing where the tool refuses the call. `target` is missing for GRUB, which is no program. */
const CALLS = [
  { line: "setup_var.efi Setup:0x2=1", target: "setup_var", writes: ["Setup:0x02=0x01"] },
  { line: "setup_var.efi --write_on_demand 0x10 0x1", target: "setup_var-0.2", writes: ["Setup:0x10=0x01"] },
  {
    line: "setup_var.efi -name Cpu 0x6 0x102 -size 0x2",
    target: "setup_var-0.2",
    writes: ["Cpu:0x06(2)=0x0102"],
  },
  {
    line: "setup_var.efi --write Cpu:6=1 Cpu:7=2",
    target: "setup_var",
    writes: ["Cpu:0x06=0x01", "Cpu:0x07=0x02"],
  },
  { line: "setup_var.efi --force Cpu:6=1", target: "setup_var" },
  { line: "setup_var.efi 0x10 1", target: "setup_var-0.2" },
  { line: "setup_var.efi Cpu:6=256", target: "setup_var" },
  { line: "setup_var.efi Cpu:6(8)=1", target: "setup_var" },
  { line: "setup_var.efi Cpu:6.1=1", target: "setup_var" },
  { line: "setup_var.efi Setup:0x2=1", files: { "setup_var.efi": OLD }, target: "setup_var-0.2" },
  { line: "setup_var.efi 0x2 0x1", files: { "setup_var.efi": NEW }, target: "setup_var" },
  {
    line: "setup_var Setup:0x2=1",
    files: { "setup_var.efi": NEW },
    target: "setup_var",
    doubt: /with \.efi/,
  },
  {
    line: "setup_var 0x2 0x1",
    files: { "setup_var.efi": OLD },
    target: "setup_var-0.2",
    writes: ["Setup:0x02=0x01"],
  },
  { line: "setup_var-0.2.efi Cpu:6=1", target: "setup_var-0.2" },
  { line: "setup_var_v0.3.1.efi 0x6 0x1", target: "setup_var" },
  {
    line: "setup_var-0.2.efi Cpu:6=1",
    files: { "setup_var-0.2.efi": NEW },
    target: "setup_var",
    writes: ["Cpu:0x06=0x01"],
  },
  { line: "setup_var.efi < in.txt", files: { "in.txt": wide("A:=Cpu:6", "$A") }, target: "setup_var" },
  { line: "poke.efi -f Cpu:6=1", files: { "poke.efi": UVT }, target: "uvt", writes: ["Cpu:0x06=0x01"] },
  { line: "poke Cpu:6=1", files: { "poke.efi": UVT }, target: "uvt", writes: ["Cpu:0x06=0x01"] },
  { line: "setup_var.efi --write_on_demand Cpu:6=1", files: { "setup_var.efi": UVT }, target: "uvt" },
  { line: "uvt.efi Setup:0x2=1 junk", target: "uvt", writes: ["Setup:0x02=0x01"], doubt: /ignores junk/ },
  { line: "uvt -force Cpu:6=1", target: "uvt", writes: ["Cpu:0x06=0x01"] },
  { line: "uvt --reboot Cpu:6=1", target: "uvt" },
  { line: "fs0:\\uvt.efi Cpu:6=1", files: { "uvt.efi": UVT }, target: "uvt", doubt: /with a drive/ },
  {
    line: "uvt < in.uvt",
    files: { "in.uvt": wide("A, Cpu:6", "@A=1", "Cpu:6=2") },
    target: "uvt",
    writes: ["Cpu:0x06=0x02", "Cpu:0x06=0x01"],
    doubt: /plain operations first.*0x01 when uvt.*0x02 when fwsh/,
  },
  { line: "fwsh.efi Cpu:6=1 --quiet", target: "fwsh.efi", writes: ["Cpu:0x06=0x01"] },
  { line: "fwsh.efi Cpu:6=256", target: "fwsh.efi" },
  { line: "setup_var Cpu 0x6 1f", writes: ["Cpu:0x06=0x1F"] },
  { line: "setup_var 2 10", writes: ["Setup:0x02=0x10"], doubt: /names no variable.*Cpu:0x02 is Ratio/ },
  { line: "setup_var_3 Cpu 6 1" },
  { line: "setup_var_cv Cpu 6 2 102", writes: ["Cpu:0x06(2)=0x0102"] },
];

const VARIABLES = [variable("Cpu", new Uint8Array(16)), variable("Setup", new Uint8Array(24))];

/** Runs a script among files, and gives its status, what it said, and the bytes that it left. */
async function run(script, files = {}, args = [], variables = VARIABLES) {
  using folder = scratch(files);
  const store = new MemoryStore(variables);
  let said = "";
  const onEvent = (event) => said += `${event.message ?? event.text ?? ""}\n`;
  const volumes = new Volumes([{ folder: folder.path, overlay: true }]);
  const session = newSession({ store, volumes, catalog: CATALOG, onEvent });
  await session.runScript(script, args);
  const { status } = await session.finish();
  return { failed: status !== 0n, bytes: variables.map((id) => store.read(id).data.toHex()), said };
}

const nsh = (...lines) => loadScript("s.nsh", encode(["@echo -off", ...lines].join("\n")));
const outcome = ({ failed, bytes }) => ({ failed, bytes });

/** The script as a target has it, run in fwsh. */
async function runTranspiled(script, target, { files = {}, args, variables, store } = {}) {
  const name = target === "names" ? "x.fwsh" : "x.nsh";
  const readFile = (path) => files[path.replace(/^.*[\\:]/, "")];
  const made = await transpile(script, { name, target, catalog: CATALOG, readFile, store });
  const beside = Object.fromEntries(made.files.map(({ name, content }) => [name, content]));
  const result = await run(loadScript(`FS0:\\${name}`, beside[name]), beside, args, variables);
  return { ...result, warnings: made.warnings.join("\n") };
}

for (const { line, files = {}, target, writes, doubt } of CALLS) {
  const among = Object.keys(files).map((name) => ` (with ${name})`).join("");
  Deno.test(`tool calls: run, check, transpile and verify agree on ${line}${among}`, async () => {
    const script = nsh(line), readFile = (path) => files[path.replace(/^.*[\\:]/, "")];
    const wanted = { failed: !writes, bytes: (await run(nsh(writes?.join(" ") ?? ""))).bytes };
    const ran = await run(script, files);
    assert.deepEqual(outcome(ran), wanted, ran.said);
    assert.match(ran.said, doubt ?? /^/);

    const { findings, writes: planned } = await check(script, { catalog: CATALOG, readFile });
    assert.equal(findings.some(({ severity }) => severity === "error"), !writes);
    assert.deepEqual(planned.map(({ text }) => text.split(" ")[0]), writes ?? []);
    assert.match(findings.map(({ message }) => message).join("\n"), doubt ?? /^/);

    for (const to of ["setup_var", "fwsh.efi", "names"]) {
      const transpiled = runTranspiled(script, to, { files });
      if (!writes) await assert.rejects(transpiled, ({ span }) => span.line === 2);
      else {
        assert.deepEqual(outcome(await transpiled), wanted, to);
        assert.match((await transpiled).warnings, doubt ?? /^/);
      }
    }

    const seen = callsIn([script], readFile).map((
      { tool, job },
    ) => [tool.program.target, job?.requests.map(asOperation)]);
    assert.deepEqual(seen, target ? [[target, writes]] : []);
  });
}

const TARGETS = ["setup_var", "setup_var-0.2", "uvt", "fwsh.efi", "names"];

/** Scripts whose meaning hangs on an argument or on the machine, and what `Cpu` starts with after each. */
const SCRIPTS = [
  [["setup_var.efi 0x6 %1 -n Cpu"], ["10"], undefined],
  [["setup_var.efi 0x6 %1 -n Cpu"], ["0X10"], "00000000000010"],
  [["setup_var.efi Cpu:1=%1"], ["7"], "0007"],
  [["setup_var.efi Cpu:1=%1"], ["Auto"], undefined],
  [["setup_var.efi -r Cpu:0=0", "setup_var.efi Cpu:1=1"], [], "0001"],
  [["setup_var.efi -r Cpu:0=0 Cpu:2=2", "setup_var.efi Cpu:1=1"], [], "000002"],
  [["setup_var.efi 0x0 0x1 -n Cpu --reboot", "setup_var.efi 0x1 0x1 -n Cpu"], [], "0100"],
  [["setup_var.efi --reboot=always Cpu:0=0", "setup_var.efi Cpu:1=1"], [], "0000"],
  [["uvt -r Cpu:0=0", "uvt Cpu:1=1"], [], "0000"],
  [["fwsh.efi --reboot=auto Cpu:0=1", "fwsh.efi Cpu:1=1"], [], "0100"],
];

for (const [lines, args, start] of SCRIPTS) {
  Deno.test(`tool calls: every target keeps the meaning of ${[lines.join("; "), ...args].join(" with ")}`, async () => {
    const wanted = { failed: !start, bytes: [(start ?? "").padEnd(32, "0"), "".padEnd(48, "0")] };
    assert.deepEqual(outcome(await run(nsh(...lines), {}, args)), wanted);
    for (const target of TARGETS) {
      assert.deepEqual(outcome(await runTranspiled(nsh(...lines), target, { args })), wanted, target);
    }
  });
}

/** Printed, the first sorts first. With its second group read low byte first, it sorts last. */
const RIVALS = ["11111111-0001-0000-0000-000000000000", "11111111-0100-0000-0000-000000000000"];
const AGREED = ["11111111-0001-0000-0000-000000000000", "11111111-0001-0000-0000-000000000001"];
const twins = (guids) => guids.map((guid) => variable("Tw", [0, 0], guid));

Deno.test("twins: setup_var.efi numbers them as its releases do, and uvt as they are printed", async () => {
  const bytesAfter = async (line) => (await run(nsh(line), {}, [], twins(RIVALS))).bytes;
  assert.deepEqual(await bytesAfter("setup_var.efi Tw(0):1=9"), ["0000", "0009"]);
  assert.deepEqual(await bytesAfter("setup_var.efi 0x1 0x9 -n Tw -i 0x0"), ["0000", "0009"]);
  assert.deepEqual(await bytesAfter("uvt Tw(0):1=9"), ["0009", "0000"]);
});

Deno.test("twins: a script writes the variable that was meant, or stops where the versions disagree", async () => {
  const first = ["0009", "0000"], second = ["0000", "0009"];
  for (
    const [line, target, guids, knowsMachine, bytes] of [
      [`Tw-${RIVALS[0]}:1=9`, "setup_var", RIVALS, true],
      [`Tw-${RIVALS[1]}:1=9`, "setup_var-0.2", RIVALS, false],
      [`Tw-${RIVALS[0]}:1=9`, "uvt", RIVALS, false, first],
      [`Tw-${AGREED[1]}:1=9`, "setup_var", AGREED, false, second],
      ["Tw(0):1=9", "setup_var", RIVALS, false],
      ["Tw(1):1=9", "setup_var", AGREED, false, second],
      ["setup_var.efi Tw(0):1=9", "uvt", RIVALS, false],
      ["setup_var.efi Tw(0):1=9", "fwsh.efi", RIVALS, false],
      ["setup_var.efi Tw(0):1=9", "fwsh.efi", RIVALS, true, second],
      ["setup_var.efi Tw(0):1=9", "names", RIVALS, false, second],
      ["setup_var.efi Tw(0):1=9", "names", RIVALS, true, second],
    ]
  ) {
    const variables = twins(guids), store = knowsMachine ? new MemoryStore(variables) : undefined;
    const result = await runTranspiled(nsh(line), target, { variables, store });
    assert.deepEqual(
      outcome(result),
      { failed: !bytes, bytes: bytes ?? ["0000", "0000"] },
      `${line} ${target}`,
    );
    if (!bytes) assert.match(result.said, /number the variables named Tw differently/);
  }
});

Deno.test("tool calls: an input file that the script makes itself is not taken for today's", async () => {
  const script = nsh("echo Cpu:6=1 > in.uvt", "uvt < in.uvt"), files = { "in.uvt": wide("Cpu:6=2") };
  await assert.rejects(runTranspiled(script, "uvt", { files }), /itself changes the tool's input/);
});

Deno.test("tool calls: a tweak file that a tool would run in another order is run and checked with a warning", async () => {
  for (const text of ["A, Cpu:6\n@A=1\nCpu:6=2", "A:=Cpu:6\nA:=Cpu:7\n$A=1"]) {
    const script = loadScript("x.txt", encode(text));
    assert.match((await run(script)).said, /plain operations first/);
    assert.deepEqual((await check(script)).findings.map(({ rule }) => rule), ["input-order"]);
    assert.match((await runTranspiled(script, "uvt")).warnings, /x\.txt:3: .*plain operations first/);
  }
  assert.doesNotMatch((await run(loadScript("x.uvt", encode("A, Cpu:6\n@A=1\nCpu:7=2")))).said, /plain/);
});

Deno.test("tool calls: a script that finds out its tool's version may hold calls for both", async () => {
  const script = nsh(
    "setup_var.efi Cpu:0",
    "if %lasterror% == 0 then",
    "setup_var.efi Cpu:6=1",
    "else",
    "setup_var.efi 0x6 0x1 -n Cpu",
    "endif",
  );
  for (const binary of [OLD, NEW]) {
    const { findings } = await check(script, {
      readFile: (path) => path.endsWith("setup_var.efi") ? binary : undefined,
    });
    assert.deepEqual(findings.filter(({ severity }) => severity === "error"), []);
  }
});
