import { count, oneLine } from "../../../backends/common/text.ts";
import {
  type BootMenu,
  entryName,
  globalId,
  isActive,
} from "../../../backends/variables/standard/boot_menu.ts";
import { devicePathText } from "../../../backends/variables/standard/device_path_text.ts";
import {
  argumentsOf,
  numberText,
  OptionFlag,
  parseNumbers,
} from "../../../backends/variables/standard/load_option.ts";
import { ENTER_SETUP } from "../../runtime/boot_changes.ts";
import type { Shell } from "../../runtime/shell.ts";

/** Longer labels stick out of their column. */
const LABEL_WIDTH = 32;

export function listEntries(shell: Shell, menu: BootMenu): void {
  const rows = menu.entries.map((entry) => {
    const { number, position, option } = entry;
    const state = [
      !option ? "damaged" : isActive(entry) ? "on" : "off",
      position === null && "unlisted",
      number === menu.current && "booted",
      number === menu.next && "next",
    ].filter(Boolean).join(",");
    return { entry, state, label: oneLine(option?.label ?? "") };
  });
  const [stateWidth, labelWidth] = (["state", "label"] as const)
    .map((column) =>
      Math.min(LABEL_WIDTH, rows.reduce((most, row) => Math.max(most, row[column].length), 0))
    );
  for (const { entry, entry: { number, position, option }, state, label } of rows) {
    const path = option && devicePathText(option.devicePath), args = option && argumentsOf(option);
    const data = args ?? (option ? `(${count(option.optionalData.length, "byte")} of data)` : "");
    const columns = [numberText(number), state.padEnd(stateWidth), label.padEnd(labelWidth)];
    shell.emit({
      kind: "boot-entry",
      text: [...columns, oneLine(path ?? "(no valid path)"), oneLine(data)].join("  ").trimEnd(),
      number,
      label: option?.label ?? null,
      active: isActive(entry),
      position,
      path: path ?? null,
      variable: entryName(number),
      hidden: ((option?.flags ?? 0) & OptionFlag.Hidden) !== 0,
      current: number === menu.current,
      next: number === menu.next,
      arguments: args ?? null,
      data: option?.optionalData.toHex() ?? null,
    });
  }
  const dataOf = (name: string) => shell.stage.read(globalId(name))?.data;
  const [timeout] = parseNumbers(dataOf("Timeout"));
  if (rows.length === 0) shell.note(`${shell.stage.store.label} has no boot entries.`);
  if (timeout !== undefined) {
    shell.note(
      `The firmware waits ${timeout === 0xFFFF ? "for a key" : count(timeout, "second")} before it boots.`,
    );
  }
  if ((dataOf("OsIndications")?.[0] ?? 0) & ENTER_SETUP) {
    shell.note("The next boot enters the firmware's menu.");
  }
  if (menu.order.length > 0) {
    for (const fault of menu.faults()) shell.noteOnce(fault, "warning");
  }
}
