// `check` and `run` are asked about the same generated lines, and must agree on which are refused.
import assert from "node:assert/strict";
import { openCatalog } from "../../backends/image/open_catalog.ts";
import { commandTable } from "../../lang/commands/table.ts";
import { check, loadScript, openSession, transpile } from "../../mod.ts";
import { encode, FUZZ_SCALE, scratch, seeded } from "../support.ts";

const DEMO = await openCatalog(["demo"]);
const FILES = { "child.fwsh": "Setup:0x02=1\n", "a.txt": "echo x", "box/b.txt": "y" };
/** These wait, or change which machine and catalog the later lines see. */
const LEFT_OUT = /^(stall|catalog|browse|edit|hexedit|if|else|endif|for|endfor|goto)$/;
const COMMANDS = (await commandTable().all()).filter(({ name, group }) =>
  !LEFT_OUT.test(name) && group !== "tools"
);

const split = (text) => text.split(" ").map((word) => word.replaceAll("_", " "));
const SUBJECTS = split(
  'Setup:0x02 Setup:2 SaSetup:0x0F(2) PchSetup:0x10.4-5 $CfgLock $"CFG_Lock" "CFG_Lock" CFG_Lock CfgLock $Nope ' +
    'Setup:0x02(9) Setup:1F Setup:0xFFFFF Setup;0x02 Setup_0x02 0x43 Setup:0x02.9 "Setup:0x02" Setup: $ Setup:""2 @Mine',
);
const VALUES = split('0 1 1 0x1 0x100 256 Enabled Disabled Maybe -1 1h "" =1 1; 0x "1 “1”');
const WORDS = split('a.txt box b 1 0 99 0x10 zz Setup boot dump "" "a_b" -z --help /q 1:2 $CfgLock $Nope');
const STRAYS = split(
  "ehco 88 0x88 base.fwsh base.nsh child child.fwsh tools\\x.fwsh rem // !forse echo. check Shell>_ls run_gone.fwsh run_child.fwsh",
);
const TAILS = split(
  '>_o.txt >_o.txt_>_p.txt >_o.txt_2>_o.txt >_o.txt_>>_p.txt | |_echo_x |_ehco |_|_echo >v_kept "',
);
const OPERANDS = split('1 2 a $CfgLock Enabled Maybe $Nope Setup:0x02 Setup:0x02(9) nothing efierror(1) "b');

function generators(random) {
  const pick = (list) => list[random(list.length)];
  const some = (most, make) => Array.from({ length: random(most + 1) }, make);
  const operation = () => pick(SUBJECTS) + (random(4) ? pick(["=", "=", "=", " = "]) + pick(VALUES) : "");
  return {
    operations: () => [operation(), ...random(4) ? [] : [operation()]].join(" "),
    commands() {
      const { name, flags = {} } = pick(COMMANDS);
      const word = () =>
        random(3) || Object.keys(flags).length === 0 ? pick(WORDS) : pick(Object.keys(flags));
      return [name, ...some(3, word)].join(" ");
    },
    "unknown words": () =>
      [pick(STRAYS), ...some(1, () => pick(WORDS))].join(" ") +
      pick(["", "", "\nif %lasterror% ne 0 then\nendif"]),
    streams: () => `${pick(["echo x", "Setup:0x02", "ver", "child", "ehco"])} ${pick(TAILS)}`,
    blocks() {
      const test = () =>
        `${pick(OPERANDS)} ${pick(["==", "==", "ne", "!=", "="])} ${pick(OPERANDS)}${
          pick([" then", " then", ""])
        }`;
      const loop = () =>
        `${pick(["%i", "%i", "i", "%ab"])} ${
          pick(["in a b", "run (1 2)", "run (1", "run 1 2", "on a", "in"])
        }`;
      return pick([
        () => `if ${test()}\n${pick(["endif", "endif", "endif", "endfor", ""])}`,
        () =>
          `if 1 == 1 then\n${
            pick([
              "else",
              "else if 1 == 1 then",
              "else x",
              "endif x\nif 1 == 1 then",
              "goto end",
              "goto",
              "goto a b",
            ])
          }\nendif`,
        () => `for ${loop()}\n${pick(["endfor", "endfor", "endfor x", "endif", ""])}`,
        () => pick(["else", "endif", "endfor", "goto x\n:x", "goto -z", "goto x\n:y", 'goto "x\n:x']),
      ])();
    },
  };
}

/** How a run ends on machines that differ in their values, files and arguments. */
async function runsOf(text) {
  const runs = [];
  for (
    const [before, files] of [["", FILES], ["$CfgLock=Disabled Setup:0x02=1\ncommit", { ...FILES, "b": "z" }]]
  ) {
    using folder = scratch(files);
    const errors = [];
    const onEvent = (event) => event.kind === "error" && errors.push(event);
    const batch = await openSession({ catalog: DEMO, folders: [folder.path], onEvent });
    await batch.run(before);
    await batch.run(loadScript("main.fwsh", encode(text)), before ? ["x", "y"] : []);
    runs.push({ error: errors[0], exitCode: (await batch.finish()).exitCode });
  }
  return runs;
}

/** Refusals that another machine, with other variables, files or history, would not give. */
const HANGS_ON_THE_MACHINE =
  /^(No variable|There is no variable|No commit|Cannot (find|open|read|run|write|use) |Nothing is staged|The script was aborted|AMISCE has no|.* is no program$)|past the end of/;

for (const [seed, kind] of Object.keys(generators()).entries()) {
  Deno.test(`fuzz: check and run refuse the same ${kind}, and transpile ships none of them`, async () => {
    const generate = generators(seeded(seed + 1))[kind];
    const rounds = FUZZ_SCALE * (kind === "commands" ? 500 : 150);
    const readFile = (path) => Object.hasOwn(FILES, path) ? encode(FILES[path]) : undefined;
    const load = (path) => readFile(path) && loadScript(path, readFile(path));
    const disagreements = [], verdicts = new Set();
    for (const text of new Set(Array.from({ length: rounds }, generate))) {
      const script = loadScript("main.fwsh", encode(text));
      const runs = await runsOf(text);
      const { findings } = await check(script, { catalog: DEMO, readFile });
      const fault = findings.find(({ severity }) => severity === "error");
      const isRefused = runs.every(({ error }) => error) &&
        (kind !== "commands" || !HANGS_ON_THE_MACHINE.test(runs[0].error.message));
      verdicts.add(isRefused);
      if (isRefused && !fault) disagreements.push(`check passes ${text}: ${runs[0].error.message}`);
      if (!fault) continue;
      if (runs.some(({ exitCode }) => exitCode === 0)) {
        disagreements.push(`run passes ${text}: ${fault.message}`);
      }
      const options = { name: "main.nsh", catalog: DEMO, load, target: "fwsh.efi" };
      const shipped = await transpile(script, options).catch(() => undefined);
      // Plain addresses are transpiled for any machine, so the demo's catalog has no say in them.
      const holdsAnywhere = (await check(script, { readFile })).findings.some(({ severity }) =>
        severity === "error"
      );
      if (shipped && holdsAnywhere) disagreements.push(`transpile ships ${text}`);
    }
    assert.deepEqual(disagreements, []);
    assert.equal(verdicts.size, 2);
  });
}
