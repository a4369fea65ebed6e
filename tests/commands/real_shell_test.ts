import assert from "node:assert/strict";
import { bootFirmware } from "../../backends/boot/boot_vm.ts";
import { makeFatImage } from "../../backends/boot/fat_image.ts";
import { encode, scratch, seeded, testNeeding, VM } from "../support.ts";
import { rehearse, tidy } from "./rehearse.ts";
import { FIRST_DRIVE, SHOW_STATUS, TYPED, typedLines } from "./typed_lines.ts";

const PROMPT = /(?:Shell|FS\d:\S*\\)> $/;
const QUESTION = /(?:Cancel |\[y\/n\]\?)[xz]?$|to continue:\n$/;

/** Boots OVMF with two disks, and gives its console to a caller that types. */
async function bootWithKeyboard(folder) {
  const files = Object.entries(FIRST_DRIVE).map(([name, text]) => [name, encode(text)]);
  folder.write("fs0.img", await makeFatImage(new Map(files)));
  folder.write("fs1.img", await makeFatImage(new Map()));
  Deno.copyFileSync("/usr/share/OVMF/OVMF_VARS_4M.fd", folder.at("variables.fd"));
  const child = new Deno.Command("qemu-system-x86_64", {
    args: [
      ..."-machine q35,accel=tcg -m 256 -nodefaults -nic none -display none -no-reboot -serial stdio".split(
        " ",
      ),
      ...["-drive", "if=pflash,format=raw,readonly=on,file=/usr/share/OVMF/OVMF_CODE_4M.fd"],
      ...["-drive", "if=pflash,format=raw,file=variables.fd"],
      ...["fs0", "fs1"].flatMap((disk) => ["-drive", `if=virtio,format=raw,file=${disk}.img`]),
    ],
    cwd: folder.path,
    stdin: "piped",
    stdout: "piped",
    signal: AbortSignal.timeout(240_000),
  }).spawn();
  const keyboard = child.stdin.getWriter();
  const screen = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  return {
    /** Types, and returns what is printed from then until a pattern matches. */
    async type(keys, until) {
      await keyboard.write(encode(keys));
      for (let raw = "";;) {
        const { value, done } = await screen.read();
        raw += value ?? "";
        // deno-lint-ignore no-control-regex
        const text = raw.replace(/\x1B\[[0-9;=?]*[A-Za-z]|\r/g, "");
        assert.ok(!done, `The console ended after:\n${text}`);
        if (until.test(text)) return text;
      }
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await Promise.allSettled([child.status, keyboard.close(), screen.cancel()]);
    },
  };
}

testNeeding(VM, "real shell: the typed lines and their answers print what is recorded", async () => {
  using folder = scratch();
  await using machine = await bootWithKeyboard(folder);
  const waits = `(?:${PROMPT.source}|${QUESTION.source})`;
  const afterLineBreak = new RegExp(`\\n[^]*${waits}`);
  const enter = async (line, keys = []) => {
    let text = (await machine.type(`${line}\r`, afterLineBreak)).replace(/.*\n/, "");
    while (!PROMPT.test(text)) {
      assert.ok(keys.length > 0, `${line} still waits for a key:\n${text}`);
      // Only `pause` takes any key; the other questions echo a wrong one and go on waiting.
      const key = keys.shift();
      text += await machine.type(key, key === "x" && !text.endsWith("\n") ? /x/ : afterLineBreak);
    }
    return text.replace(PROMPT, "");
  };
  await machine.type("", /seconds to skip/);
  await machine.type("\r", PROMPT);
  await enter("fs0:");
  let transcript = "";
  for (const { line, keys } of typedLines()) {
    transcript += `> ${line}\n${await enter(line, keys)}${await enter(SHOW_STATUS)}`;
  }
  if (Deno.env.get("FWSH_RECORD") === "1") Deno.writeTextFileSync(`${TYPED}/expected.txt`, tidy(transcript));
  assert.equal(tidy(transcript), Deno.readTextFileSync(`${TYPED}/expected.txt`));
});

testNeeding(VM, "real shell: compressed files and variable files open on both sides", async () => {
  const random = seeded(3);
  const samples = {
    one: encode("x"),
    text: encode(Array.from({ length: 4000 }, () => ["set", "echo", "0x1F", "\r\n"][random(4)]).join(" ")),
    noise: Uint8Array.from({ length: 40_000 }, () => random(256)),
    zeros: new Uint8Array(100_000),
  };
  const names = Object.keys(samples);
  const guid = "-guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431";
  const ours = await rehearse([
    ...names.map((name) => `eficompress ${name} ${name}.ours`),
    `setvar Fan ${guid} -nv -rt =0x1234 =Lwide`,
    `dmpstore ${guid} -s ours.dat`,
  ], samples);
  const startup = [
    "fs0:",
    ...names.flatMap((
      name,
    ) => [`efidecompress ${name}.ours ${name}.opened`, `eficompress ${name} ${name}.theirs`]),
    `dmpstore ${guid} -l ours.dat`,
    `dmpstore ${guid} -s theirs.dat`,
    "reset -s",
  ];
  const { files } = await bootFirmware({
    files: new Map(Object.entries({ ...ours.files, "startup.nsh": encode(startup.join("\r\n")) })),
  });
  const back = await rehearse(
    names.map((name) => `efidecompress ${name}.theirs ${name}.back`),
    Object.fromEntries(files),
  );
  for (const name of names) {
    assert.deepEqual(back.files[`${name}.opened`], samples[name], `the real shell opens our ${name}`);
    assert.deepEqual(back.files[`${name}.back`], samples[name], `we open the real shell's ${name}`);
  }
  assert.deepEqual(back.files["theirs.dat"], ours.files["ours.dat"]);
});
