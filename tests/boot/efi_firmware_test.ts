// The committed fwsh.efi on real EDK2 firmware.
import assert from "node:assert/strict";
import { bootFirmware } from "../../backends/boot/boot_vm.ts";
import { makeFatImage } from "../../backends/boot/fat_image.ts";
import { fwshEfi, setupVarStandIn } from "../../backends/boot/fwsh_efi.ts";
import { runQemu } from "../../backends/boot/qemu.ts";
import { GLOBAL_GUID, guidBytes } from "../../backends/common/guid.ts";
import { decodeLatin1, decodeText, encodeUtf16 } from "../../backends/common/text.ts";
import { encodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { CL34, encode, scratch, testNeeding, VM } from "../support.ts";
import { COMMAND_LINES, ENCODINGS, valueLines, VARIABLES } from "./table.ts";

const RESTORE = "dmpstore -all -l table.dmp > NUL";

/** A script that runs each check's lines and then shows the status, and a function that judges its console. */
function suite(checks) {
  const lines = checks.flatMap(({ run, restore }, index) => [
    `echo BEGIN ${index}`,
    ...[run].flat(),
    "echo END %lasterror%",
    ...restore ? [RESTORE] : [],
  ]);
  return {
    files: [
      ["startup.nsh", encodeUtf16(["\uFEFF@echo -off", "fs0:", RESTORE, ...lines, ""].join("\r\n"))],
      ["table.dmp", encodeDmpstore(VARIABLES)],
    ],
    judge(console) {
      const results = [...console.matchAll(/^BEGIN \d+\n([^]*?)^END (\w+)$/gm)];
      checks.filter(({ reboots }) => !reboots).forEach(
        ({ run, status = 0, output = [], message = /^/ }, index) => {
          const [, text, found] = results[index] ?? assert.fail(`${run} never ended:\n${console}`);
          // The serial console has no letters beyond ASCII.
          const ascii = (lines) => lines.map((line) => line.replace(/[^ -~]/g, "?"));
          assert.deepEqual([run, Number(found), ascii(valueLines(text))], [run, status, ascii(output)]);
          assert.match(text, message);
        },
      );
    },
  };
}

const tableChecks = (cases) =>
  cases.map(({ input, status, output }) => ({
    run: `fwsh.efi ${input}`,
    status,
    output,
    restore: status === 0 && input.includes("="),
  }));

const INPUT = "# Größe ✓\r\nA, Sa:2\r\n@A Größe:0\nSa:0x11";
const INPUT_OUTPUT = ["Sa:0x02=0x02", "Größe:0x00=0x33", "Sa:0x11=0x11"];

const TWEAK =
  "Ratio, SaSetup:6\nLock, CpuSetup:0x43\nUnused, Setup:2\n@Ratio=48\n@Lock=0\nSaSetup:0xF(2)=0x1250\n";
const TWEAKED = ["CpuSetup", "SaSetup", "Setup", "PchSetup", "MeSetupStorage", "SetupMode"];

/** Boots with `tweak.uvt` on the disk. The result has the variables `after`, and the `writes` to each of TWEAKED. */
async function bootWithTweak(tweak, files) {
  const flash = Deno.readFileSync("/usr/share/OVMF/OVMF_VARS_4M.fd");
  const guid = VARIABLES[0].guid, store = openNvramImage("OVMF", flash);
  for (const name of TWEAKED) {
    store.write({ name, guid, attributes: 7, data: new Uint8Array(0xD00).fill(0xEE) });
  }
  const result = await bootFirmware({
    files: new Map([...files, ["tweak.uvt", tweak], ["fwsh.efi", fwshEfi()]]),
    flash,
    emulate: true,
  });
  const after = new Map(
    openNvramImage("OVMF", result.flash).variables().map(({ name, data }) => [name, data]),
  );
  // The firmware appends a record for every SetVariable that changes something.
  const header = (name) => decodeLatin1(guidBytes(guid)) + decodeLatin1(encodeUtf16(name + "\0"));
  const writes = TWEAKED.map((name) => decodeLatin1(result.flash).split(header(name)).length - 2);
  return { ...result, after, writes };
}

testNeeding(VM, "fwsh.efi on x64 firmware: the table, every kind of input, failure and reboot", async () => {
  const inputs = Object.values(ENCODINGS).map((encode, index) => [`input${index}.txt`, encode(INPUT)]);
  const { files, judge } = suite([
    ...tableChecks(COMMAND_LINES),
    ...inputs.flatMap(([name]) =>
      ["<", "<a"].map((sign) => ({ run: `fwsh.efi ${sign} ${name}`, output: INPUT_OUTPUT }))
    ),
    { run: "echo Sa:1 Sa:2(2) | fwsh.efi", output: ["Sa:0x01=0x01", "Sa:0x02(2)=0x0302"] },
    { run: "echo Sa:1 Sa:2(2) |a fwsh.efi", output: ["Sa:0x01=0x01", "Sa:0x02(2)=0x0302"] },
    { run: "type input3.txt | fwsh.efi", output: INPUT_OUTPUT },
    {
      run: ["fwsh Sa:3 > saved.txt", "fwsh --quiet Sa:3=9", "fwsh < saved.txt", "fwsh Sa:3"],
      output: ["Sa:0x03=0x03", "Sa:0x03=0x03"],
    },
    { run: ["fwsh --value Sa:3(2) >v got", "echo [%got%]"], output: ["[0x0403]"] },
    { run: ["alias -v poke fs0:\\fwsh.efi", "poke Sa:1"], output: ["Sa:0x01=0x01"] },
    { run: ['cp fwsh.efi "a b.efi" > NUL', '"a b.efi" Sa:1'], output: ["Sa:0x01=0x01"] },
    { run: "fwsh.efi --size Sa=32" },
    { run: "fwsh.efi --size Sa=33 Sa:1=9", status: 0x4 },
    { run: "fwsh.efi --quiet --check Sa:1=9", status: 0x1B },
    {
      run: `fwsh.efi Sa:1=9 PlatformLangCodes-${GLOBAL_GUID}:0=0x41`,
      status: 0x8,
      message: /PlatformLangCodes.*WRITE_PROTECTED.*\n.*lock.*\n.*Sa-.* was put back/,
    },
    { run: "fwsh.efi Sa:1", output: ["Sa:0x01=0x01"] },
    {
      run: "setup_var.efi --write_on_demand Sa:0xF(2) Sa:5=5",
      output: ["Sa:0xF(2)=0x100F", "Sa:0x5=0x05 # Writing skipped"],
    },
    { run: "setup_var.efi Nowhere:0", status: 0x15 },
    { run: "fwsh.efi --quiet < tweak.uvt" },
    { run: "fwsh.efi --quiet --reboot=auto < tweak.uvt" },
    { run: "fwsh.efi --reboot=auto Sa:1=0x42", reboots: true },
  ]);

  const result = await bootWithTweak(encode(TWEAK), [...files, ...inputs, [
    "setup_var.efi",
    setupVarStandIn(),
  ]]);
  judge(result.console);
  assert.equal(result.ending, "reset");
  assert.deepEqual([result.after.get("Sa")[1], result.after.get("SaSetup")[0x06]], [0x42, 48]);
  assert.deepEqual(result.writes, [1, 1, 0, 0, 0, 0]);
});

testNeeding(
  [...VM, "shared"],
  "fwsh.efi on x64 firmware: a published tweak writes each variable once",
  async () => {
    const tweak = Deno.readFileSync(CL34);
    assert.equal(decodeText(tweak).match(/^@\w+=/gm).length, 36);
    const { files, judge } = suite([
      { run: "fwsh.efi --quiet < tweak.uvt" },
      { run: "fwsh.efi --quiet --reboot=auto < tweak.uvt" },
      { run: "reset -s", reboots: true },
    ]);
    const { console, after, writes } = await bootWithTweak(tweak, files);
    judge(console);
    assert.equal(after.get("SaSetup")[0x06], 48);
    assert.deepEqual(writes, [1, 1, 1, 1, 0, 0]);
  },
);

const AAVMF = "/usr/share/AAVMF/AAVMF_CODE.fd";

testNeeding(["qemu-system-aarch64", AAVMF], "fwsh.efi on AArch64 firmware", async () => {
  const { files, judge } = suite([
    ...tableChecks(COMMAND_LINES.filter((_, index) => index % 6 === 0)),
    { run: "fwsh.efi <a input.txt", output: INPUT_OUTPUT },
    { run: "reset -s", reboots: true },
  ]);
  const disk = await makeFatImage(
    new Map([...files, ["input.txt", encode(INPUT)], ["fwsh.efi", fwshEfi("aa64")]]),
  );
  using folder = scratch({ "disk.img": disk });
  const { console } = await runQemu("qemu-system-aarch64", [
    ...["-machine", "virt", "-cpu", "cortex-a57", "-m", "256"],
    ...["-drive", `if=pflash,format=raw,readonly=on,file=${AAVMF}`],
    ...["-drive", `if=pflash,format=raw,snapshot=on,file=${AAVMF.replace("CODE", "VARS")}`],
    ...["-drive", `if=virtio,format=raw,file=${folder.at("disk.img")}`],
  ], { emulate: true });
  judge(console);
});
