import { readField } from "../../../backends/common/field.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { ReadOnlyError } from "../../../backends/variables/attributes/attribute.ts";
import { keyOf, type Variable, type VariableId } from "../../../backends/variables/store.ts";
import type { SessionShell } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { fromRoot } from "../../runtime/script_search.ts";
import type { Shell } from "../../runtime/shell.ts";
import { type Item, itemText, listPathOf, operationsOf, planOf, refuseMisfits } from "./apply_plan.ts";
import { currentText } from "./current.ts";

/** The rest of the lines that were passed over are only counted. */
const MAX_NAMED_LINES = 12;

export function apply(shell: SessionShell, args: Arguments): void {
  const path = listPathOf(args);
  // A script finds its list where it would find another script, as it does when it is checked.
  const beside = shell.inScript ? shell.scripts.files.readFile(fromRoot(shell.volumes.cwd, path)) : undefined;
  const planned = planOf(path, beside ?? shell.readUserFile(path), shell.catalog, args);
  const present = planned.items.map((item) => onThisMachine(shell, item));
  const { writable, locked } = byLocks(shell, present);
  const items = present.map((item) => locked.get(item) ?? item), plan = { ...planned, items };
  const outcomes = items.map((item) => item.misfit ?? (isAlreadySo(shell, item) ? "already so" : "set"));
  const report = (isStaged: boolean) =>
    items.forEach((item, index) => {
      const outcome = outcomes[index] === "set" && !isStaged ? "would be set" : outcomes[index];
      const { line, name, words } = item.wish, reason = item.misfit && item.reason || undefined;
      const text = `# ${itemText(item, outcome)}`;
      shell.emit({ kind: "list-line", text, line, name, value: words.at(-1) ?? null, outcome, reason });
    });
  for (const loss of plan.losses) shell.note(`${oneLine(path)}: ${loss}.`, "warning");
  if (plan.passedOver.length > 0) {
    const { length } = plan.passedOver, more = length > MAX_NAMED_LINES ? ", …" : "";
    const numbers = plan.passedOver.slice(0, MAX_NAMED_LINES).join(", ") + more;
    shell.note(`Took ${count(length, "line")} of ${oneLine(path)} for headings or prose: ${numbers}.`);
  }
  try {
    refuseMisfits(path, plan, args, false);
    // What is already so is written too, since a saved script may meet a machine where it is not.
    shell.runOperations(operationsOf({ items: writable }).join(" "));
  } catch (error) {
    report(false);
    throw error;
  }
  report(true);
  const totals = [...Map.groupBy(outcomes, String)].map(([outcome, { length }]) => `${length} ${outcome}`);
  shell.note(
    `${oneLine(path)}: ${totals.join(", ")}.`,
    items.some(({ misfit }) => misfit) ? "warning" : "note",
  );
}

function onThisMachine(shell: Shell, item: Item): Item {
  if (item.misfit) return item;
  const { wish, setting } = item, size = shell.variableOf(setting)?.data.length;
  if (size !== undefined && (setting.text || setting.offset! + setting.size <= size)) return item;
  return { wish, setting, misfit: "absent", reason: "this machine's variables do not hold it" };
}

/** One line may unlock the setting of another, so `writable` puts it first. `locked` gives the misfits that remain. */
function byLocks(shell: Shell, items: readonly Item[]): { writable: Item[]; locked: Map<Item, Item> } {
  const writable: Item[] = [], locked = new Map<Item, Item>(), written = new Map<string, Variable>();
  const read = (id: VariableId) => written.get(keyOf(id)) ?? shell.stage.read(id);
  for (let waiting = items;; waiting = [...locked.keys()]) {
    locked.clear();
    for (const item of waiting) {
      if (item.misfit) continue;
      const { wish, setting, content, stored } = item;
      try {
        if (content && !isAlreadySo(shell, item)) {
          setting.text!.vet?.(stored, read, (id) => shell.stage.readStored(id));
          written.set(keyOf(content), content);
        }
        writable.push(item);
      } catch (error) {
        if (!(error instanceof ReadOnlyError)) throw error;
        locked.set(item, { wish, setting, misfit: "no such option", reason: error.reason });
      }
    }
    if (locked.size === 0 || locked.size === waiting.length) return { writable, locked };
  }
}

function isAlreadySo(shell: Shell, item: Item): boolean {
  if (item.misfit) return false;
  const { data } = shell.variableOf(item.setting)!;
  return item.assignments?.every(({ address, value }) => readField(data, address) === value) ??
    currentText(shell, item.setting) === item.stored;
}
