// The difference that a session made, as plain writes, without the way that it took.
import { formatAddress, formatValue, formatVariable } from "../../../backends/common/address.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { liesWithin, putField, readField } from "../../../backends/common/field.ts";
import { GLOBAL_GUID } from "../../../backends/common/guid.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import { type Change, keyOf } from "../../../backends/variables/store.ts";
import type { SessionShell } from "../../runtime/command.ts";
import { textChangeEvent, wholeVariableLines, withoutRemark } from "../../runtime/values.ts";
import { readAddress } from "../../syntax/operation.ts";
import type { Script } from "../../syntax/script.ts";
import { parseLine } from "../../syntax/tree.ts";
import { startingMachine } from "./rehearsal.ts";

type Address = ReturnType<typeof readAddress>;

const MENU_LINE = /^boot (order|next|on|off|rm|add) /i;

/** Each variable that is no longer as the session found it, whether or not the change was committed. */
export function netChanges(shell: SessionShell): Change[] {
  const { stage, undoLog, operations } = shell, start = startingMachine(shell);
  const touched = [...undoLog.originals.values(), ...stage.changes()];
  return [...new Map(touched.map(({ id }) => [keyOf(id), id])).values()].map((id) => ({
    id,
    before: start.read(id),
    after: operations.directives.has("simulate") ? stage.readStored(id) : stage.read(id),
  })).filter(({ before, after }) => !sameContent(before, after));
}

/**
 * Each place is written as the session wrote it, whole: a bit field spares its neighbours on another machine, and a
 * value of two bytes sets both although only one differs here.
 */
export function netScript(shell: SessionShell): Script {
  const written = Map.groupBy(writtenAddresses(shell), (address) => variableKeyOf(shell, address));
  const changes = netChanges(shell);
  // Entries have other numbers on another machine, so only the lines that name them can say what changed.
  const menuLines = changes.some(isOfMenu) ? effectsOf(shell).filter((line) => MENU_LINE.test(line)) : [];
  const lines = changes.flatMap((change) => {
    if (menuLines.length > 0 && isOfMenu(change)) return [];
    const asText = textChangeEvent(change, shell.catalog);
    if (asText) return asText.text;
    const whole = wholeVariableLines(change);
    if (whole) return whole;
    const before = change.before!, after = change.after!;
    const told = before.data.slice();
    const writes = (written.get(keyOf(change.id)) ?? []).flatMap((address) => {
      if (!liesWithin(address, told.length)) return [];
      const value = readField(after.data, address);
      if (value === readField(told, address)) return [];
      putField(told, address, value);
      return `${formatAddress(address)}=${formatValue(value, address.size)}`;
    });
    return [
      ...writes,
      ...shell.describe({ ...change, before: { ...before, data: told } }).map(withoutRemark),
    ];
  });
  return { name: "the session's changes", lines: [...lines, ...menuLines], keepsBugs: false };
}

function isOfMenu({ id }: Change): boolean {
  return id.guid === GLOBAL_GUID && /^Boot(Order|Next|[0-9A-F]{4})$/.test(id.name);
}

function effectsOf({ undoLog: { entries, firstRecorded } }: SessionShell): string[] {
  return entries.slice(firstRecorded).flatMap(({ effects }) => effects);
}

/** In the order of the last write to each. */
function writtenAddresses(shell: SessionShell): Address[] {
  const addresses = new Map<string, Address>();
  for (const effect of effectsOf(shell)) {
    for (const operation of parseLine(effect).segments[0]?.operations ?? []) {
      if (operation.kind !== "access" || operation.subject.kind === "name" || !operation.value) continue;
      const address = readAddress(operation.subject), key = formatAddress(address);
      addresses.delete(key);
      addresses.set(key, address);
    }
  }
  return [...addresses.values()];
}

/** Undefined if the variable has gone since, or has got a twin. */
function variableKeyOf(shell: SessionShell, address: Address): string | undefined {
  try {
    return keyOf(shell.resolveVariable(formatVariable(address)));
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
}
