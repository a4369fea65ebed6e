// The variable that a name means to a tool, which knows no catalog.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { chooseVariable, nameInFirmware } from "../../backends/catalog/variable_choice.ts";
import type { VariableName } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import type { StageView } from "../../backends/variables/stage.ts";
import type { VariableId } from "../../backends/variables/store.ts";
import type { EfiTool } from "./tool.ts";

/** The variables of a name, in the order of the IDs that a tool gives them. */
export function twinsFor({ twinKey }: EfiTool, stage: StageView, name: string): readonly VariableId[] {
  const twins = stage.named(name);
  return twinKey ? twins.toSorted((a, b) => twinKey(a.guid) < twinKey(b.guid) ? -1 : 1) : twins;
}

/** The variable that setup_var.efi or uvt takes. Where there is only one of the name, they accept any ID. */
export function variableFor(
  tool: EfiTool,
  stage: StageView,
  catalog: Catalog,
  wanted: VariableName,
): VariableId {
  const twins = twinsFor(tool, stage, wanted.name);
  if (twins.length === 0) throw noVariable(tool, stage, catalog, wanted);
  const id = twins.at(twins.length === 1 ? 0 : wanted.index ?? twins.length);
  if (id) return id;
  const choices = twins.map((twin, index) =>
    `  ${twin.name}(${index})  # ${twin.guid}, ${hex(stage.read(twin)!.data.length)} bytes`
  );
  throw new FwshError(`${twins.length} variables are named ${wanted.name}`, {
    hint: `Give the ID:\n${choices.join("\n")}`,
  });
}

/** The error for a name that no variable has. fwsh may know the variable by it, but no tool does. */
export function noVariable(
  tool: EfiTool,
  stage: StageView,
  catalog: Catalog,
  wanted: VariableName,
): FwshError {
  try {
    const { name } = chooseVariable(stage, catalog, { name: wanted.name }).variable;
    if (name !== wanted.name) return calledOtherwise(tool, wanted.name, name, "on this machine");
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
  return new FwshError(`There is no variable ${wanted.name} on ${stage.store.label}`, {
    status: Status.NotFound,
    hint: "List the variables with vars. Names are case-sensitive.",
  });
}

/** For when no machine can be asked: throws for a name that only the BIOS's forms use. */
export function refuseNameOfForms(tool: EfiTool, catalog: Catalog, wanted: VariableName): void {
  const guid = wanted.guid ?? catalog.storesFor(wanted)[0]?.guid ?? undefined;
  const name = nameInFirmware(catalog, { name: wanted.name, guid });
  if (name !== wanted.name) throw calledOtherwise(tool, wanted.name, name, "in this BIOS's firmware");
}

function calledOtherwise({ title }: EfiTool, written: string, real: string, where: string): FwshError {
  return new FwshError(`${written} is called ${real} ${where}`, {
    status: Status.NotFound,
    hint: `${title} knows only the firmware's own names. Write ${real} in place of ${written}.`,
  });
}
