import type { Catalog } from "../../../backends/catalog/catalog.ts";
import type { VarStore } from "../../../backends/catalog/model.ts";
import { valueIn } from "../../../backends/catalog/values.ts";
import {
  chooseVariable,
  nameInFirmware,
  refuseMismatch,
  variableOfStore,
} from "../../../backends/catalog/variable_choice.ts";
import { otherNameInForms } from "../../../backends/catalog/variable_names.ts";
import type { ValueOf } from "../../../backends/catalog/visibility.ts";
import { formatVariable, type VariableName } from "../../../backends/common/address.ts";
import { FwshError, type Span, Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { Stage } from "../../../backends/variables/stage.ts";
import type { VariableStore } from "../../../backends/variables/store.ts";
import { get } from "../nsh.ts";
import type { UsedVariable } from "../program.ts";

/** Many firmwares keep a second, small variable under one of these names. */
const OFTEN_SHARED = new Set(["Setup", "Custom"]);

/** `dmpstore` would take such a name for a pattern or a flag, and the shell would expand or cut it. */
const UNREACHABLE_NAME = /^[-+/]|[*?[\]"^%#|<>\p{Cc}]/u;

/** A variable of the script, and what the catalog declares for it. */
export interface Found {
  readonly variable: UsedVariable;
  readonly store?: VarStore;
}

/** Works out which variable each name means, as far as the catalog and the machine's store can tell. */
export class UsedVariables {
  readonly #byId = new Map<string, UsedVariable>();
  readonly #found = new Map<string, Found>();
  readonly #catalog: Catalog;
  readonly #stage: Stage | undefined;
  readonly #force: boolean;

  constructor(catalog: Catalog, store: VariableStore | undefined, force: boolean) {
    this.#catalog = catalog;
    this.#stage = store && !store.isDemo ? new Stage(store) : undefined;
    this.#force = force;
  }

  /** The values that the machine has, if one was given. */
  get machineValues(): ValueOf | undefined {
    const stage = this.#stage;
    return stage && ((setting) => {
      const variable = setting.store && variableOfStore(stage, this.#catalog, setting.store);
      return variable ? valueIn(variable.data, setting) : undefined;
    });
  }

  list(): UsedVariable[] {
    const all = [...this.#byId.values()];
    const reshaped = new Set(all.filter(({ isReshaped }) => isReshaped).map(({ name }) => name));
    // A name from an argument may turn out to be any of the others, and then their old bytes are needed too.
    const writesAny = all.some(({ isDynamic, isWritten }) => isDynamic && isWritten);
    for (const variable of all) {
      variable.isReshaped = reshaped.has(variable.name);
      if (variable.isReshaped || writesAny) variable.places = undefined;
    }
    return all;
  }

  find(wanted: VariableName, span: Span, isWrite: boolean): Found {
    const spelling = `${formatVariable(wanted)} ${isWrite}`;
    if (!this.#found.has(spelling)) this.#found.set(spelling, this.#identify(wanted, span, isWrite));
    return this.#found.get(spelling)!;
  }

  /** A variable that `setvar` or `dmpstore -d` replaces whole. */
  reshape(name: string, guid: string, span: Span): void {
    const variable = this.#add({ name, guid, mayHaveTwins: true }, span);
    variable.isWritten = variable.isReshaped = true;
  }

  /** The stand-in for a variable whose name is in `%fwsh_variable%`. */
  named(span: Span): UsedVariable {
    return this.#add({ name: get("variable"), mayHaveTwins: false, isDynamic: true }, span);
  }

  #identify(wanted: VariableName, span: Span, isWrite: boolean): Found {
    const seen = this.#onMachine(wanted, isWrite);
    const declared = wanted.index !== undefined && !seen ? [] : this.#catalog.storesFor(seen ?? wanted);
    const guids = [...new Set(declared.flatMap(({ guid }) => guid ?? []))];
    if (!seen && guids.length > 1) {
      const choices = guids.map((guid) => `  ${formatVariable({ name: wanted.name, guid })}`);
      throw new FwshError(`The catalog has ${guids.length} variables named ${wanted.name}`, {
        hint: ["Name one by its GUID:", ...choices].join("\n"),
      });
    }
    if (declared.length === 0) this.#refuseMisspelling(wanted.name);
    const guid = seen?.guid ?? wanted.guid ?? guids[0];
    const name = seen?.name ?? nameInFirmware(this.#catalog, { name: wanted.name, guid });
    const mayHaveTwins = guid !== undefined && (
      OFTEN_SHARED.has(name) || this.#catalog.storesNamed(name).length > 1 ||
      wanted.guid !== undefined && !this.#catalog.isDemo && declared.length === 0 ||
      (this.#stage?.named(name).length ?? 0) > 1 || this.#stage?.store.runtimeOnly === true
    );
    const declaredSize = this.#force ? undefined : declared[0]?.size ?? undefined;
    const size = declaredSize === undefined ? undefined : seen?.size ?? declaredSize;
    const index = guid ? undefined : wanted.index;
    return { variable: this.#add({ name, guid, index, size, mayHaveTwins }, span), store: declared[0] };
  }

  /** What the machine's own variables add. A simulator's GUIDs may be made up, so they only settle doubts. */
  #onMachine(
    wanted: VariableName,
    isWrite: boolean,
  ): { name: string; guid: string; size: number } | undefined {
    const stage = this.#stage;
    if (!stage) return undefined;
    const { isReal, runtimeOnly, identity } = stage.store;
    const held = stage.named(wanted.name).length;
    // A simulator may have taken the forms' name for a variable, but any other name came from a machine.
    const mayBeRenamed = held === 0 && !otherNameInForms(wanted.name);
    const inDoubt = wanted.index !== undefined || held > 1 || mayBeRenamed;
    if (!inDoubt && !isReal && !runtimeOnly && !identity) return undefined;
    try {
      const choice = chooseVariable(stage, this.#catalog, wanted);
      if (isWrite && !this.#force) refuseMismatch(stage, this.#catalog, wanted, choice);
      return { name: choice.variable.name, guid: choice.variable.guid, size: choice.variable.data.length };
    } catch (error) {
      // It may be boot-only, or be created by the script. The guards will tell.
      const isAbsent = error instanceof FwshError && error.status === Status.NotFound;
      if (!isAbsent || wanted.index !== undefined) throw error;
    }
  }

  /** Other variables than the catalog's exist, but none that differs from one of them only in case. */
  #refuseMisspelling(name: string): void {
    const names = this.#catalog.stores.flatMap((varStore) => varStore.name ?? []);
    const twins = names.filter((other) => other !== name && other.toLowerCase() === name.toLowerCase());
    if (twins.length === 0 || names.includes(name) || this.#stage?.named(name).length) return;
    throw new FwshError(`The catalog has no variable ${name}`, {
      status: Status.NotFound,
      hint: didYouMean(name, twins),
    });
  }

  #add(facts: Pick<UsedVariable, "name" | "mayHaveTwins"> & Partial<UsedVariable>, span: Span): UsedVariable {
    const id = formatVariable(facts);
    const known = this.#byId.get(id);
    if (known) return known;
    if (!facts.isDynamic && UNREACHABLE_NAME.test(facts.name)) {
      throw new FwshError(`The UEFI Shell cannot safely name the variable ${id}`, {
        status: Status.Unsupported,
        hint: "No target can save or guard it. Change it from the running system, with --backend host.",
      });
    }
    const taken = new Set([...this.#byId.values()].map(({ key }) => key.toLowerCase()));
    // The script's own shell variables are all in lower case.
    const isFit = /^[A-Z]\w{0,63}$/.test(facts.name) && !taken.has(facts.name.toLowerCase());
    const key = isFit ? facts.name : `variable${this.#byId.size + 1}`;
    const fresh = { isDynamic: false, reach: 0, isWritten: false, isReshaped: false, places: new Map() };
    const variable = { ...fresh, ...facts, key, span };
    this.#byId.set(id, variable);
    return variable;
  }
}
