import { FwshError, Status } from "../../../backends/common/errors.ts";
import { GLOBAL_GUID } from "../../../backends/common/guid.ts";
import {
  encodeLoadOption,
  encodeNumbers,
  type LoadOption,
  OptionFlag,
  parseLoadOption,
  parseNumbers,
} from "../../../backends/variables/standard/load_option.ts";
import { USUAL_ATTRIBUTES } from "../../../backends/variables/store.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  complain,
  complainOfCount,
  hexDigits,
  invalidArgument,
  missingValue,
  say,
} from "../../runtime/shell_messages.ts";
import { printHexDump } from "./hex_dump.ts";
import { setVariable } from "./set_variable.ts";

/** How many words follow each action. */
const ACTIONS = new Map(
  Object.entries({ dump: 0, rm: 1, mv: 2, add: 3, addp: 3, addh: 3, mod: 2, modf: 2, modp: 2, modh: 2 }),
);

/** `BootOrder` or `DriverOrder`, and the options that it lists. */
interface OptionList {
  readonly shell: Shell;
  readonly prefix: "Boot" | "Driver";
  readonly order: number[];
}

export const bcfg = defineCommand({
  name: "bcfg",
  group: "variables",
  usage: [
    "bcfg boot|driver dump [-v]",
    "bcfg boot|driver mv POSITION NEW-POSITION",
    "bcfg boot|driver rm POSITION",
    "bcfg boot|driver add|addp|addh POSITION FILE|HANDLE DESCRIPTION",
    "bcfg boot|driver mod|modf|modp|modh POSITION VALUE",
    "bcfg boot|driver -opt POSITION [DATA...]",
  ].join("\n"),
  summary: "Shows, adds, changes, reorders or removes boot and driver options.",
  help:
    "Positions are hexadecimal and count from 0. addh, modh and -opt need real firmware, and count as not run. " +
    "A file's path names its partition only if the drive is a mounted FAT partition of this machine.\n\n" +
    "The boot command does the same by label, and can be run twice.",
  flags: {
    "-v": { summary: "Dumps each option's optional data too." },
    "-opt": { summary: "Sets an option's optional data or hot key.", value: "DATA", maxValues: Infinity },
  },
  keepsStatus: true,
  complete: (_shell, words) => [["boot", "driver"], [...ACTIONS.keys()]][words.length] ?? "files",
  transpile: "keep",
  async run(shell, args) {
    const status = await runBcfg(shell, args);
    // bcfg leaves no status, so no script can test for a change that it did not make.
    const isDump = args.words[1]?.toLowerCase() === "dump";
    const matters = () => shell.stage.store.isReal || shell.userFiles.onlyCompares;
    if (!status || isDump || !matters()) return status;
    throw new FwshError("bcfg did not make its change", {
      status: Number(status),
      hint: "Its own message says why. A file must be on the drives: --fs0 DIR puts a folder behind FS0:.",
    });
  },
});

function runBcfg(shell: Shell, args: Arguments): number | bigint | Promise<number> {
  const setsData = args.has("-opt");
  if (setsData && args.value("-opt") === undefined) return missingValue(shell, "bcfg", "-opt");
  if (complainOfCount(shell, "bcfg", args, { least: setsData ? 1 : 2 })) return Status.InvalidParameter;
  const prefix = (["Boot", "Driver"] as const).find((name) =>
    name.toLowerCase() === args.words[0].toLowerCase()
  );
  if (!prefix) return complain(shell, "bcfg: Driver or Boot must be selected.");
  if (args.words.length === 1) return shell.notRun("bcfg", args.all);
  return act({ shell, prefix, order: parseNumbers(read(shell, `${prefix}Order`)) }, args);
}

function act(list: OptionList, args: Arguments): number | bigint | Promise<number> {
  const { shell, order } = list;
  const [, word, ...operands] = args.words;
  const action = word.toLowerCase(), wanted = ACTIONS.get(action);
  if (action === "dump") {
    return complainOfCount(shell, "bcfg", args, { most: 2, ending: "" }) || dump(list, args.has("-v"));
  }
  if (args.has("-v")) return invalidArgument(shell, "bcfg", "-v (without dump)");
  if (wanted === undefined) return invalidArgument(shell, "bcfg", word);
  const isShort = complainOfCount(shell, "bcfg", args, { least: 2 + wanted });
  if (isShort && action.startsWith("mod")) return isShort;

  const positions: number[] = [];
  for (const operand of action === "mv" ? [operands[0], operands[1]] : [operands[0]]) {
    const digits = /^(?:0+x)?([0-9a-f]{1,16})$/i.exec(operand ?? "")?.[1];
    if (!digits) return invalidArgument(shell, "bcfg", operand);
    const position = parseInt(digits.slice(-4), 16);
    if (!action.startsWith("add") && position >= order.length || positions.includes(position)) {
      return complain(shell, `bcfg: Numbers must be under ${order.length}.`);
    }
    positions.push(position);
  }
  if (isShort) return isShort;
  if (operands.length > wanted) return invalidArgument(shell, "bcfg", operands[wanted]);
  if (action.endsWith("h") || args.has("-opt")) return shell.notRun("bcfg", args.all);
  const [from, to] = positions;
  if (action.startsWith("add")) return add(list, Math.min(from, order.length), operands[1], operands[2]);
  if (action.startsWith("mod")) return modify(list, order[from], action, operands[1]);
  const others = order.toSpliced(from, 1);
  if (action === "mv") return writeOrder(list, others.toSpliced(to, 0, order[from]));
  return write(shell, optionName(list, order[from]), new Uint8Array()) || writeOrder(list, others);
}

async function add(list: OptionList, position: number, file: string, label: string): Promise<number> {
  const { shell, order } = list;
  const devicePath = (await import("./bcfg_file.ts")).devicePathOfFile(shell, file);
  if (typeof devicePath === "number") return devicePath;
  let number = 0;
  while (order.includes(number)) number++;
  const name = optionName(list, number);
  // The real shell looks only at the order.
  if (read(shell, name)) shell.note(`bcfg replaces ${name}, which the order does not list.`, "warning");
  say(shell, `Target = ${hexDigits(number, 4)}.`);
  const option: LoadOption = { flags: OptionFlag.Active, label, devicePath, optionalData: new Uint8Array() };
  const status = write(shell, name, encodeLoadOption(option)) ||
    writeOrder(list, order.toSpliced(position, 0, number));
  if (!status) say(shell, `bcfg: Add ${name} as ${hexDigits(position, 1)}`);
  return status;
}

async function modify(list: OptionList, number: number, action: string, value: string): Promise<number> {
  const { shell } = list, name = optionName(list, number);
  const path = action === "mod" ? undefined : (await import("./bcfg_file.ts")).devicePathOfFile(shell, value);
  if (typeof path === "number") return path;
  const option = parseLoadOption(read(shell, name) ?? new Uint8Array());
  if (!option) return complain(shell, "No options found.", Status.NotFound);
  return write(
    shell,
    name,
    encodeLoadOption(path ? { ...option, devicePath: path } : { ...option, label: value }),
  );
}

async function dump(list: OptionList, verbose: boolean): Promise<number> {
  const { shell, order } = list;
  const { devicePathText } = await import("../../../backends/variables/standard/device_path_text.ts");
  let status: number = Status.Success;
  if (order.length === 0) say(shell, "No options found.");
  for (const [position, number] of order.entries()) {
    const name = optionName(list, number);
    const data = read(shell, name);
    const option = data && parseLoadOption(data);
    if (!option) {
      status = complain(
        shell,
        data ? `bcfg: Variable '${name}' corrupt.` : `bcfg: Unable to read from '${name}'`,
      );
      continue;
    }
    say(shell, `Option: ${hexDigits(position, 2)}. Variable: ${name.padEnd(11)}`);
    say(shell, `  Desc    - ${option.label}`);
    say(shell, `  DevPath - ${devicePathText(option.devicePath) ?? "<null string>"}`);
    say(shell, `  Optional- ${option.optionalData.length > 0 ? "Y" : "N"}`);
    if (verbose) printHexDump(shell, option.optionalData);
  }
  return status;
}

function optionName({ prefix }: OptionList, number: number): string {
  return prefix + hexDigits(number, 4);
}

function read(shell: Shell, name: string): Uint8Array | undefined {
  return shell.stage.read({ name, guid: GLOBAL_GUID })?.data;
}

function write(shell: Shell, name: string, data: Uint8Array): number {
  return setVariable(shell, { name, guid: GLOBAL_GUID, attributes: USUAL_ATTRIBUTES, data }, {
    reshapesBoot: true,
  }) &&
    complain(shell, `bcfg: Unable to write to '${name}'`);
}

function writeOrder({ shell, prefix }: OptionList, order: number[]): number {
  return write(shell, `${prefix}Order`, encodeNumbers(order));
}
