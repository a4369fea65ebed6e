// What a script checks before its first write.
import { hex } from "../../../backends/common/bytes.ts";
import { forAll, get, set, tame, when } from "../nsh.ts";
import type { UsedVariable } from "../program.ts";
import type { Tool } from "../targets/tool.ts";
import { giveUp, selectorOf, titleOf } from "./shell_words.ts";
import { countTwins, listTwins, refuseRivalOrders } from "./twins.ts";

export function toolGuard({ file, needs }: Tool): string[] {
  return when(
    `not available(${file})`,
    ...giveUp(`Cannot find ${file}. Put it beside this script: ${tame(needs)}.`),
  );
}

/** Each variable exists, is the right one, and is long enough. `advice` ends the message if one is not. */
export function variableGuards(variables: readonly UsedVariable[], tool: Tool, advice: string): string[] {
  const known = variables.filter(({ isDynamic, reach }) => !isDynamic && reach > 0);
  const present = known.filter(({ isReshaped }) => !isReshaped);
  const probes = tool.probe(present);
  const orders = present.filter(({ index, hasRivalIndex }) =>
    index !== undefined && (hasRivalIndex || tool.hasRivalOrders)
  )
    .flatMap(refuseRivalOrders);
  const refusal = `Either this is not ${
    tame(tool.needs.replace(/ \(.*/, ""))
  }, or a variable is not as expected.`;
  const probe = (words: string) => [
    `${tool.file} ${words} > NUL`,
    ...when(
      "%lasterror% ne 0",
      `${tool.file} ${words} # Again, for its message`,
      ...giveUp(`${refusal} ${advice}`),
    ),
  ];
  return [
    ...present.flatMap((variable) => presenceGuard(variable, advice)),
    ...known.filter(({ mayHaveTwins }) => mayHaveTwins).flatMap((variable) =>
      countTwins(variable, tool.hasRivalOrders)
    ),
    ...orders,
    // One loop only, since a goto out of it spoils its letter.
    ...forAll("G", probes, probe, Infinity),
  ];
}

/** What the tool cannot see to: the GUID, the size, and that an index exists. */
function presenceGuard(variable: UsedVariable, advice: string): string[] {
  const { guid, index, size, isWritten } = variable;
  const got = get("got");
  if (guid && isWritten && size) {
    const message = `Wanted ${titleOf(variable)} with ${hex(size, 1)} bytes, but found ${got}. ${advice}`;
    return [...column(variable, 5), ...when(`${got} ne ${hex(size, 1)}`, ...giveUp(message))];
  }
  if (!guid && !index) return [];
  // The tools crash on an index past the last, and take any index where there is only one variable.
  const search = guid ? column(variable, 5) : listTwins(variable, ` -i ${index! + 1}`);
  return [
    ...search,
    ...when(`/s ${got} == none`, ...giveUp(`There is no variable ${titleOf(variable)}. ${advice}`)),
  ];
}

/** Leaves a column of `dmpstore -sfo` in `%fwsh_got%`. The row's start holds the name to its exact case. */
export function column(variable: UsedVariable, number: number): string[] {
  const row = /^[\w.+-]+$/.test(variable.name) ? `VariableInfo,^"${variable.name}^"` : "VariableInfo";
  return [set("got", "none"), `dmpstore ${selectorOf(variable)} -sfo | parse ${row} ${number} >v fwsh_got`];
}
