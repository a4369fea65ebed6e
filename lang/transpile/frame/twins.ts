// The outside tools know no GUIDs, and take one of several variables of a name by its number.
import { each, get, scratch, set, tame, when } from "../nsh.ts";
import type { UsedVariable } from "../program.ts";
import { giveUp, selectorOf } from "./shell_words.ts";

/** The highest index that the script can count to. */
const MAX_INDEX = 9;

/** How many characters of a printed GUID hold its first group, and its first three. Each ends in a dash. */
const FIRST_GROUP = 9, THREE_GROUPS = 19;

const RIVAL_FOUND = set("rivals", 1);

/**
 * Leaves `Variable NV+BS 'GUID:Name' DataSize = 0x18` in `%fwsh_got%` for each variable of the name.
 * `-sfo` will not do: it cuts the row of a large variable with its line end, and so hides the next row.
 */
export function listTwins(variable: UsedVariable, only = ""): string[] {
  const save = `dmpstore ${selectorOf({ ...variable, guid: undefined })} -s ${scratch("check")}`;
  return [set("got", "none"), `${save} | parse Variable 1 -s 0${only} >v fwsh_got`];
}

/**
 * Counts the variables of the name whose GUIDs come before this one's. Versions of setup_var.efi agree on that
 * unless another GUID shares the first group, but not the next two. With `hasRivalOrders` the script stops there.
 */
export function countTwins(variable: UsedVariable, hasRivalOrders: boolean): string[] {
  const { key, name } = variable, guid = variable.guid!.toUpperCase();
  // The shell cannot add, but it can find the least number above another.
  const increment = [
    set("count", get(key)),
    ...each("J", `run (${MAX_INDEX} 1)`, ...when(`%J gt ${get("count")}`, set(key, "%J"))),
  ];
  const [first, three] = [FIRST_GROUP, THREE_GROUPS].map((length) => `x'${guid.slice(0, length)}`);
  const findRival = when(
    `/s "x%I" gt "${first}" and "x%I" lt "${first}~"`,
    ...when(`/s "x%I" lt "${three}" or "x%I" gt "${three}~"`, RIVAL_FOUND),
  );
  const count = when(`/s "x%I" lt "x'${guid}"`, ...increment);
  const search = each("I", `in ${get("got")}`, ...count, ...hasRivalOrders ? findRival : []);
  return [
    `${set(key, 0)} # Counts the variables named ${name} that come before this one`,
    ...listTwins(variable),
    ...hasRivalOrders ? stoppingAtRivals(name, search) : search,
  ];
}

/** The same stop where only an index is known. It finds how far each pair of GUIDs agrees, a character at a time. */
export function refuseRivalOrders(variable: UsedVariable): string[] {
  const shared = get("shared");
  const extend = when(
    `/s "x%I" gt "x${shared}%D" and "x%J" lt "x${shared}%D~"`,
    set("longer", `${shared}%D`),
    set("length", "%K"),
  );
  const measure = each(
    "K",
    `run (1 ${THREE_GROUPS})`,
    ...when(
      `/s "x${shared}" ne "x${get("longer")}"`,
      set("shared", get("longer")),
      ...each("D", `in ${[..."0123456789ABCDEF-"].join(" ")}`, ...extend),
    ),
  );
  const pair = when(
    `/s "x%I" lt "x%J" and "x%J" lt "x'~"`,
    set("shared", "none"),
    set("longer", "'"),
    set("length", 0),
    ...measure,
    ...when(
      `${get("length")} ge ${FIRST_GROUP} and ${get("length")} lt ${THREE_GROUPS}`,
      RIVAL_FOUND,
    ),
  );
  const search = each("I", `in ${get("got")}`, ...each("J", `in ${get("got")}`, ...pair));
  return [...listTwins(variable), ...stoppingAtRivals(variable.name, search)];
}

/** The script stops only after the search, since a goto out of a loop spoils its letter. */
function stoppingAtRivals(name: string, search: readonly string[]): string[] {
  const message = `Versions of setup_var.efi number the variables named ${tame(name)} differently here. ` +
    "Name the variable by its GUID, and make this script again with --target fwsh.efi.";
  return [set("rivals", 0), ...search, ...when(`${get("rivals")} == 1`, ...giveUp(message))];
}
