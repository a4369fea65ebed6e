import { type AmisceChange, encodeAmisceScript } from "../../../backends/catalog/amisce_script.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { holdsNumber, isAllowed, listed, valueIn } from "../../../backends/catalog/values.ts";
import { formatAddress } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { isAttribute } from "../../../backends/variables/store.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { writeOutputs } from "../../runtime/output_files.ts";
import type { Shell } from "../../runtime/shell.ts";

export function amisce(shell: Shell, { all }: Arguments): void {
  if (all.length !== 1) {
    throw new FwshError("amisce needs one file's name", { hint: "Try: amisce changes.txt" });
  }
  const [path] = all, undoPath = path.replace(/(?<=[^\\/.])(\.[^\\/.]*)?$/, "-undo$&");
  const changes = stagedChanges(shell);
  const undone = changes.flatMap(({ setting, old }) => old === undefined ? [] : [{ setting, value: old }]);
  // The script goes last, so that it is never there without its way back.
  const files = new Map([
    [undoPath, encodeAmisceScript(undoPath, undone)],
    [path, encodeAmisceScript(path, changes)],
  ]);
  if (!writeOutputs(shell.userFiles, files)) return;
  const [name, undoName] = [path, undoPath].map(oneLine);
  shell.note(
    `${name} changes ${count(changes.length, "setting")}. Apply it with: SCEWIN_64 /i /s ${name}\n` +
      `${undoName} puts back the old values in the same way, which needs a machine that still boots.`,
  );
  for (const { setting } of changes.filter(({ old }) => old === undefined)) {
    const why = "since the export does not give it an old value that is one of its options";
    shell.note(`${undoName} leaves out ${oneLine(setting.prompt)}, ${why}.`, "warning");
  }
}

interface Reversible extends AmisceChange {
  /** Undefined if it is unknown, or if AMISCE could not set it. */
  readonly old: bigint | undefined;
}

function reversible(setting: AmisceChange["setting"], value: bigint, old: bigint | undefined): Reversible {
  const isSettable = old !== undefined && setting.amisce.value !== undefined &&
    (setting.kind !== "one-of" || isAllowed(setting, old));
  return { setting, value, old: isSettable ? old : undefined };
}

const isExported = (setting: Setting): setting is AmisceChange["setting"] =>
  setting.amisce !== undefined && holdsNumber(setting);

/** Throws unless a script could make every staged change, since one that made only some would mislead. */
function stagedChanges({ stage, catalog }: Shell): Reversible[] {
  const changes = new Map<Setting, Reversible>();
  const unreachable: string[] = [];
  for (const { id, before, after } of stage.changes()) {
    const token = isAttribute(id) ? catalog.attribute(id.name) : undefined;
    if (token?.text && isExported(token)) {
      const [value, old] = [after!, before!].map((content) =>
        token.text!.numberOf(token.text!.textIn(content))
      );
      changes.set(token, reversible(token, value!, old));
      continue;
    }
    const varStore = catalog.storeOf(id);
    if (
      !before || !after || before.data.length !== after.data.length || before.attributes !== after.attributes
    ) {
      unreachable.push(`${oneLine(id.name)}  # the whole variable`);
      continue;
    }
    after.data.forEach((byte, offset) => {
      if (byte === before.data[offset]) return;
      const owners = varStore ? catalog.overlapping(varStore, offset, 1) : [];
      const setting = owners.find(isExported);
      const value = setting && valueIn(after.data, setting);
      if (setting && value !== undefined) {
        return void changes.set(setting, reversible(setting, value, valueIn(before.data, setting)));
      }
      const address = formatAddress({ name: id.name, offset, size: 1 });
      unreachable.push(`${oneLine(address)}  # ${oneLine(owners[0]?.prompt ?? "no setting")}`);
    });
  }
  if (unreachable.length > 0) {
    const remedy = catalog.settings.some(({ amisce }) => amisce)
      ? "The export matches none of these for certain. Undo them, or use save for a UEFI Shell script"
      : "Export the machine's settings (SCEWIN_64 /o /s nvram.txt), and add --catalog nvram.txt";
    throw new FwshError(`AMISCE has no token for ${count(unreachable.length, "staged change")}`, {
      status: Status.NotFound,
      hint: `${remedy}:\n${listed(unreachable)}`,
    });
  }
  if (changes.size > 0) return [...changes.values()];
  throw new FwshError("Nothing is staged, so there is nothing to export", {
    status: Status.NotFound,
    hint: "Change a setting, then run amisce before commit.",
  });
}
