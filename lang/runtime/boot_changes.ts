// Changes to the boot manager's variables in words. Each is a `boot` line where one says it, and else a remark.
import { quoted } from "../../backends/common/address.ts";
import { equalBytes } from "../../backends/common/bytes.ts";
import { count, oneLine } from "../../backends/common/text.ts";
import { BootMenu, entryNumberOf, type VariableReader } from "../../backends/variables/standard/boot_menu.ts";
import { devicePathText } from "../../backends/variables/standard/device_path_text.ts";
import {
  argumentsOf,
  type LoadOption,
  numberText,
  OptionFlag,
  parseLoadOption,
  parseNumbers,
} from "../../backends/variables/standard/load_option.ts";
import { type Change, keyOf } from "../../backends/variables/store.ts";
import type { RecordEvent } from "./events.ts";
import { changeEvent } from "./values.ts";

/** The bit of `OsIndications` that asks for the firmware's menu (UEFI 2.10, 8.5.4). */
export const ENTER_SETUP = 0x01;

/** `all` is the change with its fellows. `machine` gives the labels of the entries that none of them touches. */
export function describeBootChange(
  change: Change,
  all: readonly Change[],
  machine: VariableReader,
): RecordEvent {
  const [old, now] = (["before", "after"] as const).map((side) => {
    const changed = new Map(all.map((each) => [keyOf(each.id), each]));
    return () =>
      new BootMenu({
        list: () => [...machine.list().filter((id) => !changed.has(keyOf(id))), ...all.map(({ id }) => id)],
        read: (id) => changed.has(keyOf(id)) ? changed.get(keyOf(id))![side] : machine.read(id),
      });
  });
  const { id, before, after } = change;
  const number = entryNumberOf(id);
  if (number !== undefined) {
    const [was, is] = [before, after].map((variable) => variable && parseLoadOption(variable.data));
    return {
      ...changeEvent(change, entryLine(change, number, was, is)),
      number,
      label: (is ?? was)?.label ?? null,
    };
  }
  const [was, is] = [before, after].map((variable) => parseNumbers(variable?.data));
  if (id.name === "Timeout") {
    const history = `was ${was[0] ?? "not set"}`;
    return changeEvent(
      change,
      is.length > 0 ? `boot timeout ${is[0]}  # ${history}` : `# No boot timeout (${history})`,
    );
  }
  if (id.name === "OsIndications") {
    const line = is[0] & ENTER_SETUP
      ? "boot setup  # The next boot enters the firmware's menu"
      : "boot setup -clear  # The next boot is as usual";
    return changeEvent(change, line);
  }
  const labels = (menu: BootMenu, numbers: number[]) =>
    numbers.map((each) => menu.labelOf(each)).join(", ") || "none";
  const menu = now(), remark = `${labels(menu, is)} (was ${labels(old(), was)})`;
  const isSayable = is.every((each) => menu.entry(each)) && new Set(is).size === is.length;
  const words = is.map((each) => menu.numberWordFor(each)).join(" ");
  const line = id.name === "BootNext"
    ? isSayable ? `boot next ${words || "-clear"}  # ${remark}` : `# Next boot: ${remark}`
    : isSayable && words
    ? `boot order ${was.every((each) => is.includes(each)) ? "" : "-only "}${words}  # ${remark}`
    : `# Boot order: ${remark}`;
  return changeEvent(change, line);
}

function entryLine({ id, before, after }: Change, number: number, was?: LoadOption, is?: LoadOption): string {
  const labelOf = (option?: LoadOption) => option ? oneLine(option.label) : "a damaged entry";
  const word = numberText(number);
  if (!after) return `boot rm ${word}  # ${labelOf(was)}`;
  if (!is) return `# ${id.name}: damaged${before ? ` (was ${labelOf(was)})` : ""}`;
  const path = ({ devicePath }: LoadOption) => devicePathText(devicePath) ?? "not valid";
  const args = (option: LoadOption) => {
    const text = argumentsOf(option);
    return text === undefined
      ? `of ${count(option.optionalData.length, "byte")}`
      : text
      ? quoted(text)
      : "none";
  };
  const state = ({ flags }: LoadOption) => flags & OptionFlag.Active ? "on" : "off";
  if (!was) {
    const details = [
      path(is),
      is.optionalData.length > 0 && `arguments ${args(is)}`,
      state(is) === "off" && "off",
    ];
    return oneLine(`# ${id.name}: new entry ${labelOf(is)}, ${details.filter(Boolean).join(", ")}`);
  }
  const differences = [
    is.label !== was.label && `was called ${labelOf(was)}`,
    !equalBytes(is.devicePath, was.devicePath) && `path ${path(is)} (was ${path(was)})`,
    !equalBytes(is.optionalData, was.optionalData) && `arguments ${args(is)} (were ${args(was)})`,
    (is.flags ^ was.flags) & ~OptionFlag.Active &&
    `flags 0x${is.flags.toString(16)} (were 0x${was.flags.toString(16)})`,
    before!.attributes !== after.attributes && "other attributes",
  ].filter(Boolean);
  if (differences.length === 0) return `boot ${state(is)} ${word}  # ${labelOf(is)} (was ${state(was)})`;
  if (state(is) !== state(was)) differences.push(`now ${state(is)}`);
  return oneLine(`# ${id.name}: ${labelOf(is)}, ${differences.join(", ")}`);
}
