import { type AmisceChange, encodeAmisceScript } from "../../../backends/catalog/amisce_script.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { holdsNumber, listed, valueIn } from "../../../backends/catalog/values.ts";
import { formatAddress } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { writeOutputs } from "../../runtime/output_files.ts";
import type { Shell } from "../../runtime/shell.ts";

export function amisce(shell: Shell, { all }: Arguments): void {
  if (all.length !== 1) {
    throw new FwshError("amisce needs one file's name", { hint: "Try: amisce changes.txt" });
  }
  const changes = stagedChanges(shell);
  if (!writeOutputs(shell.userFiles, new Map([[all[0], encodeAmisceScript(all[0], changes)]]))) return;
  const name = oneLine(all[0]);
  shell.note(`${name} changes ${count(changes.length, "setting")}. Apply it with: SCEWIN_64 /i /s ${name}`);
}

const isExported = (setting: Setting): setting is AmisceChange["setting"] =>
  setting.amisce !== undefined && holdsNumber(setting);

/** Throws unless a script could make every staged change, since one that made only some would mislead. */
function stagedChanges({ stage, catalog }: Shell): AmisceChange[] {
  const changes = new Map<Setting, AmisceChange>();
  const unreachable: string[] = [];
  for (const { id, before, after } of stage.changes()) {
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
      if (setting && value !== undefined) return void changes.set(setting, { setting, value });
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
