import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { VarStore } from "../../backends/catalog/model.ts";
import { holdsNumber, isAllowed } from "../../backends/catalog/values.ts";
import { type Address, formatVariable } from "../../backends/common/address.ts";
import { hex, readUnsigned } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import type { StageView } from "../../backends/variables/stage.ts";
import type { Variable, VariableId } from "../../backends/variables/store.ts";
import { otherNameOf, storesFor } from "./places.ts";

/** How an operation names a variable. */
export type VariableName = Pick<Address, "name" | "guid" | "index">;

/** The variable that a name means. */
export interface Choice {
  readonly variable: Variable;
  /** What the catalog declares for it. */
  readonly varStore: VarStore | undefined;
  /** Why it was this one, if there was room for doubt. */
  readonly remark?: string;
}

/** Finds the one variable that a name means, and never guesses. */
export function chooseVariable(stage: StageView, catalog: Catalog, wanted: VariableName): Choice {
  const candidates = stage.named(wanted.name);
  const choice = (id: VariableId, remark?: string): Choice => {
    const variable = stage.read(id);
    if (!variable) throw missing(stage, catalog, wanted);
    return { variable, varStore: storesFor(catalog, id)[0], remark };
  };
  if (wanted.index !== undefined) {
    const id = candidates[wanted.index];
    if (!id) throw missing(stage, catalog, wanted);
    const caveat = stage.store.runtimeOnly
      ? " Linux sees only runtime variables, so the shell may count otherwise."
      : "";
    return choice(
      id,
      caveat ? `${formatVariable(wanted)} is ${formatVariable(id)} here.${caveat}` : undefined,
    );
  }
  const fitting = wanted.guid ? candidates.filter(({ guid }) => guid === wanted.guid) : candidates;
  if (fitting.length === 0) {
    const twin = insydeTwin(stage, catalog, wanted);
    if (!twin) throw missing(stage, catalog, wanted);
    return choice(twin, `${wanted.name} is the variable ${formatVariable(twin)}: they have one GUID.`);
  }
  const id = fitting.length === 1 ? fitting[0] : declaredOne(stage, catalog, fitting);
  if (id) {
    const remark = `Of ${candidates.length} variables named ${id.name}, this is ${
      formatVariable(id)
    }, as the catalog declares.`;
    return choice(id, candidates.length > 1 && storesFor(catalog, id).length > 0 ? remark : undefined);
  }
  const remedy = catalog.stores.length === 0 ? ", or give --catalog so that it can choose" : "";
  throw new FwshError(`${fitting.length} variables are named ${wanted.name}`, {
    hint: `Name one by its GUID${remedy}:\n${listing(stage, fitting)}`,
  });
}

function insydeTwin(stage: StageView, catalog: Catalog, wanted: VariableName): VariableId | undefined {
  const name = otherNameOf(wanted.name);
  const guids = wanted.guid ? [wanted.guid] : storesFor(catalog, wanted).map(({ guid }) => guid);
  const twins = name && storesFor(catalog, wanted).length > 0
    ? stage.named(name).filter(({ guid }) => guids.includes(guid))
    : [];
  return twins.length === 1 ? twins[0] : undefined;
}

/** The only candidate that the catalog declares: by GUID, and among several by size. */
function declaredOne(
  stage: StageView,
  catalog: Catalog,
  candidates: readonly VariableId[],
): VariableId | undefined {
  const declared = candidates.filter((id) => storesFor(catalog, id).length > 0);
  const sized = declared.filter((id) =>
    storesFor(catalog, id).some(({ size }) => size === stage.read(id)?.data.length)
  );
  return declared.length === 1 ? declared[0] : sized.length === 1 ? sized[0] : undefined;
}

function listing(stage: StageView, ids: readonly VariableId[]): string {
  return ids.map((id) => `  ${formatVariable(id)}  # ${hex(stage.read(id)?.data.length ?? 0)} bytes`).join(
    "\n",
  );
}

const BOOT_ONLY =
  "It is probably boot-only, which Linux cannot see. Make the change on a simulator (--backend sim), " +
  "write it out with save FILE.nsh, and run that in the UEFI Shell.";

function missing(stage: StageView, catalog: Catalog, wanted: VariableName): FwshError {
  const others = stage.named(wanted.name);
  const isDeclared = wanted.index === undefined && storesFor(catalog, wanted).length > 0;
  const hints = [
    others.length > 0 ? `These have that name:\n${listing(stage, others)}` : undefined,
    isDeclared
      ? stage.store.runtimeOnly ? BOOT_ONLY : "The catalog declares it: check that it is this machine's."
      : undefined,
  ].filter(Boolean);
  const near = () => didYouMean(wanted.name, stage.list().map(({ name }) => name));
  return new FwshError(`There is no variable ${formatVariable(wanted)} on ${stage.store.label}`, {
    status: Status.NotFound,
    hint: hints.join("\n") || (near() ?? "List the variables with vars. Names are case-sensitive."),
  });
}

/** Throws unless the variable to be written is the one that the catalog describes. */
export function refuseMismatch(
  stage: StageView,
  catalog: Catalog,
  wanted: VariableName,
  { variable, varStore }: Choice,
): void {
  const { length } = variable.data;
  if (varStore?.size && !storesFor(catalog, variable).some(({ size }) => size === length)) {
    throw new FwshError(
      `${variable.name} is ${hex(length)} (${length}) bytes here, but ${
        hex(varStore.size)
      } (${varStore.size}) in the catalog`,
      {
        hint:
          "The catalog is probably of another BIOS version. Use this machine's own; --force writes anyway.",
      },
    );
  }
  const [declared] = varStore || wanted.guid || wanted.index !== undefined
    ? []
    : storesFor(catalog, { name: wanted.name });
  if (!declared) return;
  throw new FwshError(
    `${variable.name} has the GUID ${variable.guid} here, but ${declared.guid} in the catalog`,
    {
      status: Status.NotFound,
      hint: `${stage.store.runtimeOnly ? BOOT_ONLY : "Check that the catalog is this machine's."}\n` +
        `To write this one anyway, name it: ${formatVariable(variable)}`,
    },
  );
}

/** A real BIOS has a few stray values; shifted offsets give many. */
const SUSPICIOUS_SHARE = 0.15;
const SUSPICIOUS_COUNT = 3;

/** A warning if so many values are outside their options that the offsets have probably moved. */
export function versionDoubt(
  catalog: Catalog,
  varStore: VarStore,
  { name, data }: Variable,
): string | undefined {
  const settings = catalog.settingsIn(varStore).filter((setting) =>
    setting.options.length > 0 && !setting.bits && holdsNumber(setting) &&
    setting.offset! + setting.size <= data.length
  );
  const strays = settings.filter((setting) => {
    const value = readUnsigned(data, setting.offset!, setting.size);
    return value !== (setting.default ?? 0n) && !isAllowed(setting, value);
  });
  if (strays.length < Math.max(SUSPICIOUS_COUNT, SUSPICIOUS_SHARE * settings.length)) return undefined;
  return `${strays.length} of ${settings.length} values in ${name} are outside their options. ` +
    "The catalog may be of another BIOS version.";
}
