// What every generated script promises, in the real shell. The scenes share one boot.
import assert from "node:assert/strict";
import { Catalog } from "../../backends/catalog/catalog.ts";
import { decodeText } from "../../backends/common/text.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { OUTSIDE_TARGETS, realTool, testScenes, toolOf } from "./firmware.ts";
import { contentsOf, GUID, options, setting, TWIN_GUID, variable, VARIABLES } from "./machine.ts";

const [CPU, SETUP, TWIN] = VARIABLES;
const NONE = new Catalog();
const START = contentsOf(VARIABLES);
const IDENTITY = { board: "8A14", biosVersion: "F.11 #2 100%  " };

/** Reading SMBIOS is slow, so only the scenes that are about it do. */
const QUICK = "set -v fwsh_rehearsal 1", REAL = "set -d fwsh_rehearsal > NUL";

/** A scene in which the script must stop before its first write. */
function refusal(test, message, { variables = VARIABLES, tool = undefined, mode = QUICK } = {}) {
  return async (machine, folder) => {
    await machine.install(folder, test, tool);
    machine.load(variables);
    machine.run(mode);
    const result = machine.step(`${folder}\\x.nsh`);
    return () => {
      assert.notEqual(result.status, 0);
      assert.deepEqual(result.variables, contentsOf(variables));
      assert.match(result.output, message);
      assert.match(result.output, /Nothing was changed\.\n$/);
    };
  };
}

/** A scene of several runs. Each is a line, and what `Cpu` must hold from offset 6 on after it. */
function runs(test, ...steps) {
  return async (machine, folder) => {
    await machine.install(folder, test);
    machine.load();
    machine.run(QUICK);
    const results = steps.map(([line]) => machine.step(line.replace(/^x/, `${folder}\\x`)));
    return () =>
      steps.forEach(([line, bytes, status = 0, message = /^/], index) => {
        const { variables, output, status: found } = results[index];
        const Cpu = START.Cpu.slice(0, 12) + bytes + START.Cpu.slice(12 + bytes.length);
        assert.deepEqual([line, variables], [line, { ...START, Cpu }], output);
        if (status === "fails") assert.notEqual(found, 0);
        else if (status !== "any") assert.equal(found, status, output);
        assert.match(output, message);
      });
  };
}

const BOTH = "Cpu:6=1 Setup:6=1";
const resized = (original, size) => variable(original.name, new Array(size).fill(9), original.guid);

/** OVMF refuses every write to this variable. */
const LOCKED = "PlatformLangCodes:0=0x41";

function scenesFor(target) {
  const raw = (source) => ({ source, target, catalog: NONE });
  return Object.entries({
    "the tool is missing": refusal({ source: BOTH, target }, /Cannot find \w+\.efi/, { tool: [] }),
    "only the wrong Setup is there": refusal({ source: BOTH, target }, /Setup-7e57/, {
      variables: [CPU, TWIN],
    }),
    "another BIOS has a longer variable": refusal({ source: BOTH, target }, /0x19/, {
      variables: [CPU, resized(SETUP, 25), TWIN],
    }),
    "without a catalog, a variable is missing": refusal(raw("Cpu:6=1\nNowhere:0=1"), /right machine/),
    "without a catalog, a name is not unique": refusal(raw(BOTH), /right machine/),
    "without a catalog, a variable is too short": refusal(raw("Cpu:6=1\nCpu:15(2)"), /right machine/),
    "an index is past the last": refusal(raw("Cpu:6=1 Setup(2):6=1"), /Setup\(2\)/),

    ...target.startsWith("setup_var") &&
      Object.fromEntries(["Cpu:6=1 Setup(0):6=1", `Setup-${GUID}:6=1`].map((source) => [
        `versions of the tool would number the variables of ${source} differently`,
        async (machine, folder) => {
          const rival = GUID.replace("-1111-", "-2200-");
          machine.run(`setvar Setup -guid ${rival} -bs =0x0000000000000000 > NUL`);
          const judge = await refusal(raw(source), /number the variables named Setup differently/)(
            machine,
            folder,
          );
          machine.run(`setvar Setup -guid ${rival} = > NUL`);
          return judge;
        },
      ])),

    "the right Setup is found among large ones": async (machine, folder) => {
      const store = { name: "Setup", guid: GUID, size: 5000 };
      const catalog = new Catalog({ sources: ["large"], stores: [store], settings: [] });
      const large = [resized(TWIN, 5000), resized(SETUP, 5000)];
      await machine.install(folder, { source: "Setup:0=1", target, catalog });
      machine.load(large);
      const result = machine.step(`${folder}\\x.nsh`);
      return () =>
        assert.deepEqual(
          [result.status, result.variables.Setup.slice(0, 4), result.variables["Setup'"].slice(0, 4)],
          [0, "0109", "0909"],
        );
    },

    "a failure halfway puts back": runs(
      raw(`Cpu:6=1 Setup(0):2=7\necho mark\nSetup(1):2=7 ${LOCKED}\nCpu:7=1`),
      ["x.nsh", "", "fails", /^mark\n[^]*Every variable is as it was before\.\n$/m],
    ),
    "undo restores the first backup, and leaves other settings alone": runs(
      { source: "Cpu:6=%1", target },
      ["x-undo.nsh", "", 0xE, /no backup/],
      ["x.nsh 1", "01"],
      ["x.nsh 2", "02"],
      [`setvar Cpu -guid ${GUID} =${START.Cpu.replace("a6a7", "0277")}`, "0277"],
      ["x-undo.nsh", "a677", 0, /old values are stored/],
    ),
  }).map(([title, scene]) => [`${target}: ${title}`, scene]);
}

const HOSTILE = `%lasterror% %1 %x% > stolen.txt | reset # ^" "\r\nreset -s\n\x1B[2J é`;

async function hostileText(machine, folder, target) {
  const store = { name: "Cpu", guid: GUID, size: 16 };
  const catalog = new Catalog({
    sources: [HOSTILE],
    stores: [store],
    settings: [
      setting(store, 6, `Evil ${HOSTILE}`, {
        options: options(`a ${HOSTILE}`, "%x% > stolen.txt | reset #", "Fine"),
      }),
    ],
  });
  const isLate = target !== "shell";
  const source = `Cpu:6=0x0\nif Cpu:6 == 0x0 then\nCpu:7=1\nendif\n${isLate ? "$Evil=%1" : "Cpu:6=2"}`
    .replace("$Evil", `$"${`Evil ${HOSTILE}`.replace(/[^\wé]+/g, " ")}"`);
  await machine.install(folder, { source, sourceName: HOSTILE, catalog, target });
  machine.load();
  machine.run(QUICK, 'set -v x "echo mark"');
  const refused = isLate && machine.step(`${folder}\\x.nsh other`),
    stored = machine.step(`${folder}\\x.nsh fine`);
  return ({ files }) => {
    assert.deepEqual([stored.status, stored.variables.Cpu.slice(12, 16)], [0, "0201"], stored.output);
    if (refused) {
      assert.deepEqual([refused.status, refused.variables], [2, START]);
      assert.match(
        refused.output,
        /^Line 5: Evil _lasterror_ _1 _x_ _ stolen\.txt _ reset .* must be .*Fine/m,
      );
    }
    assert.deepEqual([...files.keys()].filter((path) => /stolen/i.test(path)), []);
    // deno-lint-ignore no-control-regex
    assert.doesNotMatch(decodeText(files.get(`${folder}/x.nsh`)).replaceAll("\r\n", ""), /[\x00-\x1F]/);
  };
}

/** The firmware refuses the old content, since the variable has come back with other attributes. */
async function lostVariable(machine, folder, name) {
  const replace = `setvar %n% -guid ${GUID}`;
  const source = `${name}:6=1\nset n Cpu\n${replace} =\n${replace} -bs =00\nexit /b 5`;
  await machine.install(folder, { source, target: "setup_var", catalog: NONE });
  machine.load();
  const result = machine.step(`${folder}\\x.nsh`);
  return () =>
    assert.match(result.output, /Could not put back Cpu.*\n.*0x5\. The first old values are in fwsh-backup/);
}

const ours = { source: "Cpu:6=1", target: "fwsh.efi" };
const forBios = (bios) => ({ ...ours, options: { bios } });
const whole = { source: "Cpu:6=1\necho mark\nCpu:7=2", target: "shell" };

const SHARED_SCENES = Object.entries({
  "another BIOS version is refused": refusal(forBios("8A14/F.11"), /BIOS version F\.11, and/, { mode: REAL }),
  "another board is refused": refusal(forBios("8A1/"), /board 8A1, and/, { mode: REAL }),
  "the right board and version run, but a rehearsal's backup is not theirs": runs(
    { ...forBios(`${IDENTITY.board}/${IDENTITY.biosVersion}`), target: "setup_var" },
    ["x.nsh", "01"],
    [REAL, "01"],
    ["x-undo.nsh", "01", 0xE, /no backup of this machine/],
    [`setvar Cpu -guid ${GUID} =${START.Cpu.replace("a6", "55")}`, "55", "any"],
    ["x.nsh", "01"],
    ["x-undo.nsh", "55"],
  ),
  "fwsh.efi: the right board and version run": runs(
    forBios(`${IDENTITY.board}/${IDENTITY.biosVersion}`),
    ["x.nsh", "01"],
    ["x-undo.nsh", ""],
  ),
  "it runs from a folder with a space, and leaves the path and NVRAM clean": async (machine, folder) => {
    await machine.install(`${folder}/my tweaks`, {
      source: "set n 7\nalias hi echo\nCpu:6=%n%",
      target: "setup_var",
    });
    machine.load();
    machine.run(QUICK, "cd notes");
    const before = machine.step("echo %path%");
    const result = machine.step(`"..\\${folder}\\my tweaks\\x"`), after = machine.step("echo %path%");
    machine.run("cd \\");
    return ({ flash }) => {
      assert.deepEqual([result.status, result.variables.Cpu.slice(12, 14)], [0, "07"], result.output);
      assert.equal(after.output, before.output);
      const names = openNvramImage("OVMF", flash).variables().map(({ name }) => name);
      assert.deepEqual(names.filter((name) => /^(fwsh|n$|hi$|path$)/.test(name)), []);
    };
  },
  "it does not restart unless something changed": runs(
    { source: "Cpu:6=0xA6\n@reboot", target: "setup_var" },
    ["x.nsh", ""],
  ),
  "it stops if it cannot save the old values": (machine, folder) => {
    machine.files.set(`${folder}/fwsh-backup`, Uint8Array.of(1));
    return refusal(ours, /Without a backup of the old values/)(machine, folder);
  },
  "it says if a variable cannot be put back": (machine, folder) => lostVariable(machine, folder, "Cpu"),
  "it says so of one chosen by index": (machine, folder) => lostVariable(machine, folder, "Cpu(0)"),
  "hostile text stays text": (machine, folder) => hostileText(machine, folder, "setup_var"),
  "shell: hostile text stays text": (machine, folder) => hostileText(machine, folder, "shell"),
  "shell: a variable that left the snapshot is refused": refusal(whole, /not as in the snapshot/, {
    variables: [variable("Cpu", [...CPU.data.subarray(0, 15), 0]), SETUP, TWIN],
  }),
  "shell: a second run changes nothing, and undo": runs(
    whole,
    ["x.nsh", "0102", 0, /^mark$/m],
    ["x.nsh", "0102", 0, /already set/],
    ["x-undo.nsh", ""],
  ),
  "shell: a variable too large for a line": async (machine, folder) => {
    const variables = [variable("Large", new Array(5000).fill(9), TWIN_GUID)];
    await machine.install(folder, { source: "Large:4999=1", target: "shell", variables });
    machine.load(variables);
    const result = machine.step(`${folder}\\x.nsh`);
    return () => assert.deepEqual([result.status, result.variables["Large'"]], [0, "09".repeat(4999) + "01"]);
  },
});

const wrongVersion = (target, other) => [
  `${target}: the other version of the tool is refused`,
  refusal({ source: BOTH, target }, /this is not setup_var\.efi 0\.\d/, { tool: toolOf(other) }),
];

testScenes(
  "generated scripts on firmware",
  [
    ...["fwsh.efi", "setup_var"].flatMap(scenesFor),
    wrongVersion("setup_var-0.2", "setup_var"),
    ...SHARED_SCENES,
  ],
  { identity: IDENTITY },
);

for (const target of OUTSIDE_TARGETS) {
  testScenes(
    `generated scripts on firmware, with the real ${target}`,
    [...scenesFor(target), ...target === "setup_var-0.2" ? [wrongVersion("setup_var", target)] : []],
    { identity: IDENTITY, needs: [realTool(target)] },
  );
}
