// The menu, the scripts of the fwsh.efi target and their undo, on each build of the shell.
import assert from "node:assert/strict";
import { DEBIAN_13_SHELL, outsideTool, scratch, testNeeding, VM } from "../support.ts";
import { agreeTo, boot, CHOICE, DONE, make, PROMPT, SURE, TURN_OFF } from "./sticks.ts";

const OPTIONS = ["--catalog", "demo", "--bios", "Board/F.11"];
const identity = { board: "Board", biosVersion: "F.11" };

const SOURCES = {
  "short.fwsh": "$tCL=32\n",
  "long.fwsh": "$CfgLock=%1\ncd \\EFI\nif $CfgLock == Disabled then\n  \\part.fwsh 5\nendif\ncd \\\n",
  "part.fwsh": "for %i run (0x20 0x21)\n  SaSetup:%i=%1\nendfor\n",
  "fails.fwsh": "$tCL=40\nif $tCL == 40 then\n  exit /b 5\nendif\n",
  "EFI/empty.txt": "",
};

const shellNamed = (name) => outsideTool(`shells/${name}.efi`);
const SHELLS = [
  ["Debian 13's", DEBIAN_13_SHELL],
  ...["udk2014", "udk2015", "udk2017", "udk2018", "2019.03", "2019.03-min", "no-countdown"].map((
    name,
  ) => [name, shellNamed(name)]),
];

for (const [name, shell] of SHELLS) {
  testNeeding(
    [...VM, shell],
    `fwsh.efi's scripts, their undo and the menu work on the shell ${name}`,
    async () => {
      using folder = scratch(SOURCES);
      await make(folder, "stick", "long.fwsh", "usb", "Disabled", ...OPTIONS, "--shell", shell.path ?? shell);
      folder.write("usb/sub/fwsh.efi", folder.bytes("usb/fwsh.efi"));
      for (const script of ["short", "fails"]) {
        await make(
          folder,
          "transpile",
          `${script}.fwsh`,
          ...OPTIONS,
          "--target",
          "fwsh.efi",
          "-o",
          `usb/sub/${script}.nsh`,
        );
      }
      const typed = (
        line,
      ) => [[PROMPT, line], [PROMPT, "echo status %lasterror%"], [
        PROMPT,
        "fwsh.efi --value SaSetup:8 SaSetup:0x21 CpuSetup:0x43",
      ]];
      const { console, changed } = await boot(folder, [
        [CHOICE, ""],
        ...new Array(4).fill([SURE, "y"]),
        [DONE, ""],
        [CHOICE, "s"],
        ...["sub\\short", "sub\\fails.nsh", "long-undo.nsh", "fs0:\\sub\\short-undo.nsh", "long Maybe"]
          .flatMap(typed),
        [PROMPT, "fwsh.efi --menu"],
        TURN_OFF,
      ], { identity });
      assert.match(console, /SaSetup:0x21: 0x00 -> 0x05[^]*Finished\./);
      const results = [...console.matchAll(/^status (\w+)\n[^]*?^(0x..)\n(0x..)\n(0x..)$/gm)].map((match) =>
        match.slice(1).join(" ")
      );
      const wanted = [
        "0x0 0x20 0x05 0x00",
        "0x5 0x20 0x05 0x00",
        "0x0 0x20 0x00 0x01",
        "0x0 0x00 0x00 0x01",
        "0x2 0x00 0x00 0x01",
      ];
      assert.deepEqual([results, changed], [wanted, []], console);
    },
  );
}

const OLDEST = shellNamed("efi-1.10");

testNeeding([...VM, OLDEST], "on the EFI 1.10 shell the menu runs a short script by itself", async () => {
  using folder = scratch(SOURCES);
  await make(folder, "stick", "short.fwsh", "usb", ...OPTIONS);
  folder.write("usb/EFI/BOOT/BOOTX64.EFI", Deno.readFileSync(OLDEST.path));
  const { console, changed } = await boot(folder, [...agreeTo(""), TURN_OFF], { identity });
  assert.deepEqual(changed, ["SaSetup:8=20"], console);
});
