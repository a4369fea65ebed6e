// Which variable a name means on a machine. Whatever reads, writes or transpiles asks here.
import { formatVariable, type VariableName } from "../common/address.ts";
import { hex } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import type { StageView } from "../variables/stage.ts";
import type { Variable, VariableId } from "../variables/store.ts";
import type { Catalog } from "./catalog.ts";
import type { Declarations, Limits, VarStore } from "./model.ts";
import { holdsNumber, isAllowed, valueIn } from "./values.ts";
import { expectedNameOf, otherNameOf, standardSetting } from "./variable_names.ts";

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
    const [varStore] = catalog.storesFor({ name: wanted.name, guid: id.guid });
    return { variable, varStore, remark };
  };
  if (wanted.index !== undefined) {
    const id = candidates[wanted.index];
    if (!id) throw missing(stage, catalog, wanted);
    const caveat = stage.store.runtimeOnly
      ? " An operating system sees only runtime variables, so the shell may count otherwise."
      : "";
    return choice(
      id,
      caveat ? `${formatVariable(wanted)} is ${formatVariable(id)} here.${caveat}` : undefined,
    );
  }
  const fitting = wanted.guid ? candidates.filter(({ guid }) => guid === wanted.guid) : candidates;
  if (fitting.length === 0) {
    const twin = underOtherName(stage, catalog, wanted);
    if (!twin) throw missing(stage, catalog, wanted);
    return choice(twin, `${wanted.name} is the variable ${formatVariable(twin)}: they have one GUID.`);
  }
  const id = fitting.length === 1 ? fitting[0] : declaredOne(stage, catalog, fitting);
  if (id) {
    const remark = `Of ${candidates.length} variables named ${id.name}, this is ${
      formatVariable(id)
    }, as the catalog declares.`;
    return choice(id, candidates.length > 1 && catalog.storesFor(id).length > 0 ? remark : undefined);
  }
  const remedy = catalog.stores.length === 0 ? ", or give --catalog so that it can choose" : "";
  throw new FwshError(`${fitting.length} variables are named ${wanted.name}`, {
    hint: `Name one by its GUID${remedy}:\n${listing(stage, fitting)}`,
  });
}

/** The variable that holds a store's settings; undefined if the machine has none, or it is in doubt. */
export function variableOfStore(
  stage: StageView,
  catalog: Catalog,
  { name, guid }: VarStore,
): Variable | undefined {
  if (!name) return undefined;
  const wanted = { name, guid: guid ?? undefined };
  // Lists of settings ask this thousands of times, and a refusal's hints are costly.
  if (stage.named(name).length === 0 && !underOtherName(stage, catalog, wanted)) return undefined;
  try {
    return chooseVariable(stage, catalog, wanted).variable;
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
}

/**
 * What the firmware calls the variable that the forms call `wanted`. An EFI tool knows it by no other name.
 * Give `stage` only if its variables came from a machine: a simulator made from forms has the forms' names.
 */
export function nameInFirmware(catalog: Catalog, wanted: VariableName, stage?: StageView): string {
  const { name, guid } = wanted;
  if (stage?.named(name).some((id) => !guid || id.guid === guid)) return name;
  const twin = stage && underOtherName(stage, catalog, wanted);
  const declared = catalog.storesFor(wanted);
  return twin?.name ?? expectedNameOf(name, guid ?? (declared.length === 1 ? declared[0].guid : undefined));
}

/** The machine's one variable that has the other name, and the GUID that the catalog declares. */
function underOtherName(stage: StageView, catalog: Catalog, wanted: VariableName): VariableId | undefined {
  const name = otherNameOf(wanted.name);
  if (!name) return undefined;
  const guids = catalog.storesFor(wanted).map(({ guid }) => guid);
  const twins = stage.named(name).filter(({ guid }) => guids.includes(guid));
  return twins.length === 1 ? twins[0] : undefined;
}

/** The only candidate that the catalog declares: by GUID, and among several by size. */
function declaredOne(
  stage: StageView,
  catalog: Catalog,
  candidates: readonly VariableId[],
): VariableId | undefined {
  const declared = candidates.filter((id) => catalog.storesFor(id).length > 0);
  const sized = declared.filter((id) =>
    catalog.storesFor(id).some(({ size }) => size === stage.read(id)?.data.length)
  );
  return declared.length === 1 ? declared[0] : sized.length === 1 ? sized[0] : undefined;
}

function listing(stage: StageView, ids: readonly VariableId[]): string {
  return ids.map((id) => `  ${formatVariable(id)}  # ${hex(stage.read(id)?.data.length ?? 0)} bytes`).join(
    "\n",
  );
}

const BOOT_ONLY =
  "It is probably boot-only, which an operating system cannot see. Make the change on a simulator (--backend sim), " +
  "write it out with save FILE.nsh, and run that in the UEFI Shell.";

function whyAbsent(stage: StageView, declared: readonly VarStore[]): string {
  if (declared.every(({ isMissingFromDump }) => isMissingFromDump)) {
    return "The forms declare it, but the flash dump lacks it too. The firmware may make it anew at each start.";
  }
  return stage.store.runtimeOnly ? BOOT_ONLY : "The catalog declares it: check that it is this machine's.";
}

function missing(stage: StageView, catalog: Catalog, wanted: VariableName): FwshError {
  const others = stage.named(wanted.name);
  const isDeclared = wanted.index === undefined && catalog.storesFor(wanted).length > 0;
  const isStandard = !isDeclared && wanted.guid !== undefined &&
    standardSetting(wanted.name)?.store?.guid === wanted.guid;
  const hints = [
    others.length > 0 ? `These have that name:\n${listing(stage, others)}` : undefined,
    isDeclared ? whyAbsent(stage, catalog.storesFor(wanted)) : undefined,
    isStandard ? "UEFI defines this variable, but this machine does not have it." : undefined,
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
  if (varStore?.size && !catalog.storesFor(variable).some(({ size }) => size === length)) {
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
    : catalog.storesFor({ name: wanted.name });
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
  catalog: Catalog & Declarations,
  varStore: VarStore,
  { name, data }: Variable,
): string | undefined {
  const all: readonly Limits[] = catalog.precomputed?.limitsIn(varStore) ?? catalog.settingsIn(varStore);
  const settings = all.filter((setting) =>
    setting.options.length > 0 && !setting.bits && holdsNumber(setting) &&
    setting.offset! + setting.size <= data.length
  );
  const strays = settings.filter((setting) => {
    const value = valueIn(data, setting)!;
    return value !== (setting.default ?? 0n) && !isAllowed(setting, value);
  });
  if (strays.length < Math.max(SUSPICIOUS_COUNT, SUSPICIOUS_SHARE * settings.length)) return undefined;
  return `${strays.length} of ${settings.length} values in ${name} are outside their options. ` +
    "The catalog may be of another BIOS version.";
}

/** What a write to a variable that the catalog's flash dump lacks must say. */
export function missingFromDump({ name }: VarStore): string {
  return `The flash dump has no variable ${name}: it is not in its NVRAM. On that machine it is absent, or ` +
    "is made anew at each start, so this write may fail or not last.";
}
