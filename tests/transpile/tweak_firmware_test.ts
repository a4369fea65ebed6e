// A published tweak as its owner would run it: as startup.nsh on the second of two disks, with a restart.
import assert from "node:assert/strict";
import { makeFatImage, readFatImage } from "../../backends/boot/fat_image.ts";
import { runQemu } from "../../backends/boot/qemu.ts";
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { guidBytes } from "../../backends/common/guid.ts";
import { decodeLatin1, decodeText, encodeUtf16 } from "../../backends/common/text.ts";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { CL34, encode, HP_DUMP, scratch, testNeeding, VM } from "../support.ts";
import { OUTSIDE_TARGETS, realTool, toolOf } from "./firmware.ts";
import { transpiled, variable } from "./machine.ts";
import { withCl34 } from "./tweak.ts";

const PROMPT = /^(FS\d:\\|Shell)> $/;
const UUID = "11223344-5566-7788-99aa-bbccddeeff00";

/** Boots, and types each line at a prompt. */
function boot(folder, ...lines) {
  return runQemu("qemu-system-x86_64", [
    ...["-machine", "q35", "-m", "256"],
    ...["-smbios", "type=0,version=F.23", "-smbios", `type=1,serial=SN-1,uuid=${UUID}`],
    ...["-smbios", "type=2,product=8A14,serial=SN-2"],
    ...["-drive", "if=pflash,format=raw,readonly=on,file=/usr/share/OVMF/OVMF_CODE_4M.fd"],
    ...["-drive", `if=pflash,format=raw,cache=unsafe,file=${folder.at("vars.fd")}`],
    ...["other.img", "stick.img"].flatMap((
      name,
    ) => ["-drive", `if=virtio,format=raw,cache=unsafe,file=${folder.at(name)}`]),
  ], { emulate: true, answer: (line) => PROMPT.test(line) ? `${lines.shift() ?? "reset -s"}\r` : undefined });
}

/** The firmware appends a record for every SetVariable that changes something. */
function recordsOf(flash, { name, guid }) {
  return decodeLatin1(flash).split(decodeLatin1(guidBytes(guid)) + decodeLatin1(encodeUtf16(`${name}\0`)))
    .length - 1;
}

for (const target of ["fwsh.efi", ...OUTSIDE_TARGETS]) {
  testNeeding(
    [...VM, "shared", ...target === "fwsh.efi" ? [] : [realTool(target)]],
    `the CL34 tweak with ${target}: it restarts once, then changes nothing, and is undone`,
    async () => {
      const catalog = await openCatalog([HP_DUMP]);
      // No value of the tweak is set beforehand, and a smaller Setup sorts first, as on many boards.
      const start = startingVariables(catalog).filter(({ name }) => /^(Cpu|Sa|Pch)?Setup$/.test(name))
        .map((found) => ({ ...found, attributes: 7, data: found.data.map(() => 0xEE) }));
      const twin = variable("Setup", [1, 2, 3], "80e1202e-2697-4264-9cc9-80762c3e5863");
      const flash = Deno.readFileSync("/usr/share/OVMF/OVMF_VARS_4M.fd"),
        store = openNvramImage("OVMF", flash);
      for (const each of [...start, twin]) store.write(each);

      const source = `${decodeText(Deno.readFileSync(CL34))}\n@reboot\n`;
      const { files } = await transpiled({
        source,
        catalog,
        target,
        options: { name: "startup.nsh", bios: "8A14/F.23" },
      });
      using folder = scratch({
        "vars.fd": flash,
        "other.img": await makeFatImage(new Map([["readme.txt", encode("Not the stick")]])),
        "stick.img": await makeFatImage(
          new Map([...files.map(({ name, content }) => [name, content]), ...toolOf(target)]),
        ),
      });
      const held = () => {
        const all = openNvramImage("OVMF", folder.bytes("vars.fd")).variables();
        return [...start, twin].map((id) =>
          all.find(({ name, guid }) => name === id.name && guid === id.guid)
        );
      };
      const writes = () => start.map((id) => recordsOf(folder.bytes("vars.fd"), id) - 1);

      const first = await boot(folder);
      assert.doesNotMatch(first.console, /> reset -s/, "the script itself restarts the machine");
      assert.deepEqual(held(), [...withCl34(start), twin], first.console);
      if (target === "fwsh.efi") assert.deepEqual(writes(), [1, 1, 1, 1]);

      const second = await boot(
        folder,
        "echo status %lasterror%",
        "fs0:",
        "fs1:\\startup.nsh",
        "echo status %lasterror%",
        "fs1:\\startup-undo.nsh",
        "echo status %lasterror%",
      );
      assert.deepEqual(
        second.console.match(/^status \w+/gm),
        new Array(3).fill("status 0x0"),
        second.console,
      );
      assert.deepEqual(held(), [...start, twin]);
      // One write each for the tweak and for its undo, and none for the runs between.
      if (target === "fwsh.efi") assert.deepEqual(writes(), [2, 2, 2, 2]);

      assert.deepEqual([...(await readFatImage(folder.bytes("other.img"))).keys()], ["readme.txt"]);
      const stick = [...await readFatImage(folder.bytes("stick.img"))];
      const machines = stick.filter(([path]) => /\/machine(-\w+)?\.txt$/.test(path));
      assert.equal(machines.length, 1);
      assert.match(
        decodeText(machines[0][1]).replaceAll(".", ""),
        /F23[^]*SN-1[^]*SN-2[^]*(44 33 22 11 66 55|11223344-5566)/,
      );
    },
  );
}
