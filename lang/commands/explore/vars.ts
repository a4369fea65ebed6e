import { formatVariable } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { Attribute, keyOf, type Variable, type VariableId } from "../../../backends/variables/store.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";

const ATTRIBUTE_NAMES = [
  [Attribute.NonVolatile, "NV"],
  [Attribute.BootService, "BS"],
  [Attribute.Runtime, "RT"],
  [Attribute.Authenticated | Attribute.TimeAuthenticated | Attribute.EnhancedAuthenticated, "AT"],
] as const;

export function vars(shell: Shell, { all }: Arguments): number | void {
  const { stage, catalog } = shell;
  const wanted = all.join(" ").replaceAll("*", "").toLowerCase();
  const order = (id: VariableId) => `${id.name.toLowerCase()}\0${id.guid}`;
  const ids = stage.list().filter((id) =>
    keyOf(id).toLowerCase().includes(wanted) && (wanted.length > 7 || id.name.toLowerCase().includes(wanted))
  )
    .sort((a, b) => order(a) < order(b) ? -1 : 1);
  if (ids.length === 0) {
    shell.note(wanted ? `No variable's name holds ${oneLine(wanted)}.` : "There are no variables.");
    return wanted ? Status.NotFound : Status.Success;
  }
  const staged = new Set(stage.changes().map(({ id }) => keyOf(id)));
  const names = ids.map(({ name }) => oneLine(formatVariable({ name })));
  const width = Math.min(32, names.reduce((widest, name) => Math.max(widest, name.length), 0));
  ids.forEach((id, index) => {
    const variable = readIfAllowed(shell, id);
    const varStore = catalog.storeOf(id);
    const settings = varStore ? catalog.settingsIn(varStore).length : 0;
    const size = variable?.data.length;
    const attributes = ATTRIBUTE_NAMES.flatMap(([bits, name]) =>
      (variable?.attributes ?? 0) & bits ? name : []
    );
    const remarks = [
      !variable && "cannot be read",
      settings > 0 && count(settings, "setting"),
      variable && varStore?.size && varStore.size !== size && `the catalog says ${hex(varStore.size)} bytes`,
      staged.has(keyOf(id)) && "staged",
    ].filter(Boolean);
    const columns = [
      names[index].padEnd(width),
      id.guid,
      (size === undefined ? "" : hex(size)).padStart(6),
      attributes.join("+").padEnd(8),
      remarks.join(", "),
    ];
    shell.emit({
      kind: "variable",
      text: columns.join("  ").trimEnd(),
      variable: id.name,
      guid: id.guid,
      size: size ?? null,
      attributes: variable?.attributes ?? null,
      settings,
      staged: staged.has(keyOf(id)),
    });
  });
}

/** One unreadable variable must not end the list. */
function readIfAllowed(shell: Shell, id: VariableId): Variable | undefined {
  try {
    return shell.stage.read(id);
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
}
