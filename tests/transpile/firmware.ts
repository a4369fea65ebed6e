// Runs generated scripts on real firmware, many to a boot.
import assert from "node:assert/strict";
import { bootFirmware } from "../../backends/boot/boot_vm.ts";
import { fwshEfi, setupVarStandIn } from "../../backends/boot/fwsh_efi.ts";
import { decodeShellText, encodeUtf16 } from "../../backends/common/text.ts";
import { decodeDmpstore, encodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { Attribute } from "../../backends/variables/store.ts";
import { encode, outsideTool, testNeeding, VM } from "../support.ts";
import { contentsOf, GUID, marks, transpiled, TWIN_GUID, variable, VARIABLES } from "./machine.ts";

const GUIDS = [GUID, TWIN_GUID];
const TOOL_NAMES = { "setup_var": "setup_var.efi", "setup_var-0.2": "setup_var.efi", "uvt": "uvt.efi" };

/** The targets that call other people's programs. */
export const OUTSIDE_TARGETS = Object.keys(TOOL_NAMES);
export const realTool = (target) => outsideTool(`${target}/${TOOL_NAMES[target]}`);

/** The files that a target's scripts call. Without the real setup_var.efi 0.3, our stand-in answers for it. */
export function toolOf(target): [string, Uint8Array][] {
  const { isPresent, path } = realTool(target);
  if (isPresent) return [[TOOL_NAMES[target], Deno.readFileSync(path)]];
  if (target === "shell") return [];
  return [target === "fwsh.efi" ? [target, fwshEfi()] : [TOOL_NAMES[target], setupVarStandIn()]];
}

/** A volume and the lines to run on it. Each `step` gets what its line left, once `boot` has run. */
export class Machine {
  files = new Map<string, Uint8Array>();
  #lines: string[] = [];
  #steps: object[] = [];
  #loads = 0;

  run(...lines: string[]) {
    this.#lines.push(...lines);
  }

  /** Puts a case's scripts and its tool in a folder. */
  async install(folder, test, tool = toolOf(test.target)) {
    const { files } = await transpiled(test);
    for (const [name, content] of [...files.map(({ name, content }) => [name, content]), ...tool]) {
      this.files.set(folder ? `${folder}/${name}` : name, content);
    }
  }

  /** Gives the machine these variables, and unless `adds` no others of ours. */
  load(variables = VARIABLES, { adds = false } = {}) {
    const name = `start/${this.#loads++}.bin`;
    this.files.set(name, encodeDmpstore(variables));
    if (!adds) this.run(...GUIDS.map((guid) => `dmpstore -guid ${guid} -d > NUL`));
    this.run(`dmpstore -all -l fs0:\\${name.replace("/", "\\")} > NUL`);
  }

  /** Runs a line. The result gets its `status`, `output` and `marks`, and the `variables` after it. */
  step(line) {
    const index = this.#steps.push({ line }) - 1;
    this.run(
      `echo BEGIN ${index}`,
      line,
      `echo END ${index} %lasterror%`,
      ...GUIDS.map((guid, nth) => `dmpstore -guid ${guid} -s fs0:\\notes\\${index}.${nth} > NUL`),
    );
    return this.#steps[index];
  }

  /** Lets the script in a folder find that a rehearsal has made its backup, which takes the shell long to copy. */
  skipBackup(folder) {
    const [name] = /fwsh-backup\\x-\w+/.exec(decodeShellText(this.files.get(`${folder}/x.nsh`))) ?? [];
    const path = `${folder}/${name?.replace("\\", "/")}/1/machine.txt`;
    if (name) this.files.set(path, encodeUtf16("\uFEFFRehearsal: 1\r\n"));
  }

  /** Boots, and fills in the steps. The files stay for the next boot. */
  async boot(options = {}) {
    const startup = ["@echo -off", "fs0:", "mkdir notes > NUL", ...this.#lines.splice(0), "reset -s", ""];
    this.files.set("EFI/BOOT/startup.nsh", encode(startup.join("\r\n")));
    const result = await bootFirmware({ files: this.files, emulate: true, seconds: 1500, ...options });
    this.files = new Map(result.files);
    for (const [index, step] of this.#steps.splice(0).entries()) {
      const [, output, status] = new RegExp(`^BEGIN ${index}\\n([^]*?)^END ${index} (\\w+)$`, "m")
        .exec(result.console) ?? assert.fail(`${step.line} never ended:\n${result.console.slice(-2000)}`);
      const dumps = GUIDS.map((_, nth) => result.files.get(`notes/${index}.${nth}`));
      const saved = dumps.filter(({ length }) => length > 0).flatMap((bytes) => decodeDmpstore(bytes));
      Object.assign(step, {
        status: Number(status),
        output,
        marks: marks(output),
        variables: contentsOf(saved),
      });
    }
    return result;
  }
}

/** Emulated flash is slow, so these runs keep their variables in memory. */
const inMemory = (original) => ({ ...original, attributes: Attribute.BootService });
export const IN_MEMORY = VARIABLES.map(inMemory);

/** Every line searches all the records of past `set`s. In a store that is nearly full, they are cleared away often. */
const BALLAST = Array.from(
  { length: 29 },
  (_, index) =>
    inMemory(variable(`Ballast${index}`, new Uint8Array(8000), "ba11a570-0000-4000-8000-000000000000")),
);

/** Runs cases in one boot, each from the same variables. Where a case `undoes`, its result has `undone` too. */
export async function runOnFirmware(tests) {
  const machine = new Machine();
  // Reading SMBIOS takes longer than most of these scripts, and has tests of its own.
  machine.run("set -v fwsh_rehearsal 1");
  machine.load(BALLAST, { adds: true });
  const results = [];
  for (const [index, test] of tests.entries()) {
    await machine.install(`t${index}`, test);
    if (!test.undoes) machine.skipBackup(`t${index}`);
    machine.load(IN_MEMORY, { adds: !/setvar/.test(tests[index - 1]?.source) });
    const result = machine.step([`t${index}\\x.nsh`, ...test.args ?? []].join(" "));
    results.push(Object.assign(result, { undone: test.undoes && machine.step(`t${index}\\x-undo.nsh`) }));
  }
  await machine.boot();
  return results;
}

/**
 * One test for the scenes that share a boot. A scene prepares its folder and steps, and returns the function that
 * judges them.
 */
export function testScenes(name, scenes, { needs = [], ...bootOptions } = {}) {
  testNeeding([...VM, ...needs], name, async (context) => {
    const machine = new Machine(), judges = [];
    for (const [title, scene] of scenes) judges.push([title, await scene(machine, `s${judges.length}`)]);
    const result = await machine.boot(bootOptions);
    for (const [title, judge] of judges) await context.step(title, () => judge(result));
  });
}
