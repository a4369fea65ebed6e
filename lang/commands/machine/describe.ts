import { formatVariable } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { concernsEntries } from "../../../backends/variables/rules.ts";
import type { VariableReader } from "../../../backends/variables/standard/boot_menu.ts";
import type { Change, Variable } from "../../../backends/variables/store.ts";
import { describeBootChange } from "../../runtime/boot_changes.ts";
import type { RecordEvent, ValueEvent } from "../../runtime/events.ts";
import type { Shell } from "../../runtime/shell.ts";
import { changeEvent, isBootChange, reshapingOf, textChangeEvent } from "../../runtime/values.ts";

/** Names a machine's bytes and boot entries. */
export interface Namer extends Pick<Shell, "describe" | "catalog"> {
  readonly stage: VariableReader;
}

/** Changes as lines that are valid input: a write for each value, and a remark for what no write can say. */
export function describeChanges(namer: Namer, changes: readonly Change[]): (ValueEvent | RecordEvent)[] {
  return changes.flatMap((change): (ValueEvent | RecordEvent)[] => {
    const asText = textChangeEvent(change, namer.catalog);
    if (asText) return [asText];
    if (isBootChange(change)) {
      const event = describeBootChange(change, changes, namer.stage);
      // For a program, the timeout and the requests stay plain values.
      const [value, other] = concernsEntries(change.id) || reshapingOf(change) ? [] : namer.describe(change);
      return [value && !other ? { ...value, text: event.text } : event];
    }
    if (!reshapingOf(change)) return namer.describe(change);
    const text = `# ${oneLine(formatVariable(change.id))}: ${reshapingInWords(change)}`;
    return [changeEvent(change, text), ...namer.describe(change)];
  });
}

function reshapingInWords({ before, after }: Change): string {
  const size = ({ data }: Variable) => count(data.length, "byte");
  if (!after) return `deleted (was ${size(before!)})`;
  if (!before) return `created (${size(after)})`;
  return [
    before.data.length !== after.data.length && `resized to ${size(after)} (was ${before.data.length})`,
    before.attributes !== after.attributes &&
    `attributes ${hex(after.attributes)} (was ${hex(before.attributes)})`,
  ].filter(Boolean).join(", ");
}
