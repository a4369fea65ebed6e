import { readUnsigned, unsignedBytes } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import { BootMenu, entryName, globalId, isActive } from "../../../backends/variables/standard/boot_menu.ts";
import {
  encodeLoadOption,
  encodeNumbers,
  OptionFlag,
} from "../../../backends/variables/standard/load_option.ts";
import { USUAL_ATTRIBUTES } from "../../../backends/variables/store.ts";
import { describeBootChange, ENTER_SETUP } from "../../runtime/boot_changes.ts";
import type { Shell } from "../../runtime/shell.ts";
import { addEntry, type Writes } from "./add.ts";
import { listEntries } from "./list.ts";
import type { BootRequest } from "./request.ts";
import { refuseWithoutVariables } from "./variables_only.ts";

export function boot(shell: Shell, request: BootRequest, line: string): void {
  refuseWithoutVariables(shell, "boot entries");
  const menu = new BootMenu(shell.stage);
  if (request.action === "list") return listEntries(shell, menu);
  const changes = writesFor(shell, menu, request).map(([name, data]) => {
    const id = globalId(name), before = shell.stage.read(id);
    const attributes = before?.attributes ?? USUAL_ATTRIBUTES;
    return { id, before, after: data?.length ? { ...id, attributes, data } : undefined };
  }).filter(({ before, after }) => !sameContent(before, after));
  if (changes.length === 0) return shell.note(`boot ${request.action} changes nothing: it is so already.`);
  shell.setVariables(changes, { reshapesBoot: true, line });
  for (const change of changes) shell.emit(describeBootChange(change, changes, shell.stage));
}

/** In the order of storing. An order never names an entry that is not there, even if the power fails. */
function writesFor(shell: Shell, menu: BootMenu, request: Exclude<BootRequest, { action: "list" }>): Writes {
  switch (request.action) {
    case "order": {
      const first = new Set(request.entries.map((word) => menu.find(word).number));
      const rest = request.dropsRest ? [] : menu.order.filter((number) => !first.has(number));
      return [["BootOrder", encodeNumbers([...first, ...rest])]];
    }
    case "next":
      return [[
        "BootNext",
        encodeNumbers(request.entry === undefined ? [] : [menu.find(request.entry).number]),
      ]];
    case "on":
    case "off":
      return [...new Set(request.entries.map((word) => menu.find(word)))].flatMap((entry): Writes => {
        const { number, option } = entry;
        if (!option) {
          throw new FwshError(`Cannot change ${entryName(number)}: it is damaged`, {
            status: Status.VolumeCorrupted,
            hint: `Remove it with boot rm ${entryName(number)}, and add it again.`,
          });
        }
        const flags = option.flags ^ OptionFlag.Active;
        const isSo = isActive(entry) === (request.action === "on");
        return isSo ? [] : [[entryName(number), encodeLoadOption({ ...option, flags })]];
      });
    case "rm":
      return removal(shell, menu, request.entries);
    case "add":
      return addEntry(shell, menu, request);
    case "timeout":
      return [["Timeout", encodeNumbers([request.seconds])]];
    case "setup":
      return setupRequest(shell, request.isWanted);
  }
}

function removal(shell: Shell, menu: BootMenu, words: readonly string[]): Writes {
  const referred = [...menu.order, ...menu.next === undefined ? [] : [menu.next]];
  const numbers = new Set(words.flatMap((word) => {
    const number = menu.lookUp(word, referred);
    if (number === undefined) {
      shell.note(`No boot entry is called ${oneLine(word)}. ${menu.nearLabels(word) ?? ""}`.trim());
    }
    return number ?? [];
  }));
  const order = menu.order.filter((number) => !numbers.has(number));
  const writes: Writes = [];
  if (order.length < menu.order.length) writes.push(["BootOrder", encodeNumbers(order)]);
  if (numbers.has(menu.next!)) writes.push(["BootNext"]);
  for (const number of numbers) writes.push([entryName(number)]);
  return writes;
}

function setupRequest(shell: Shell, isWanted: boolean): Writes {
  const [supported, asked] = ["OsIndicationsSupported", "OsIndications"]
    .map((name) => shell.stage.read(globalId(name))?.data);
  // The first is volatile, so a VM that is off does not have it.
  if (isWanted && supported && !(supported[0] & ENTER_SETUP)) {
    throw new FwshError("This firmware does not enter its menu on request", {
      status: Status.Unsupported,
      hint: "Press its setup key while the machine starts.",
    });
  }
  if (!asked && !isWanted) return [];
  const size = asked?.length ?? 8,
    others = (asked ? readUnsigned(asked, 0, size) : 0n) & ~BigInt(ENTER_SETUP);
  return [["OsIndications", unsignedBytes(isWanted ? others | BigInt(ENTER_SETUP) : others, size)]];
}
