import type { Setting } from "../../backends/catalog/model.ts";
import { settingAt } from "../../backends/catalog/owners.ts";
import { isRisky, RISK } from "../../backends/catalog/risk.ts";
import {
  type Choice,
  chooseVariable,
  missingFromDump,
  refuseMismatch,
  versionDoubt,
} from "../../backends/catalog/variable_choice.ts";
import { standardSetting } from "../../backends/catalog/variable_names.ts";
import { formatAddress, textOperation } from "../../backends/common/address.ts";
import { Status } from "../../backends/common/errors.ts";
import { readField, withField } from "../../backends/common/field.ts";
import { isBuiltInSimulator } from "../../backends/variables/memory_store.ts";
import { isBootVariable, vetChange } from "../../backends/variables/rules.ts";
import type { Stage } from "../../backends/variables/stage.ts";
import { USUAL_ATTRIBUTES, type VariableId } from "../../backends/variables/store.ts";
import {
  at,
  Definitions,
  doubtAbout,
  numberFor,
  ownersHint,
  type Place,
  readPlace,
  refuseOutsideOptions,
  refusePastEnd,
  textSettingOf,
} from "../places/places.ts";
import {
  type AddressText,
  type Directive,
  type NameText,
  NoVariableError,
  parseOperations,
  PieceError,
  readAddress,
} from "../syntax/operation.ts";
import { type Piece, unquote } from "../syntax/words.ts";
import type { Shell } from "./shell.ts";
import type { UndoLog } from "./undo_log.ts";
import { bitRangeOf, operationOf, type Reading, textEvent, type TextReading, valueEvent } from "./values.ts";

/** A place whose variable has been found. */
export interface Located extends Choice {
  readonly place: Place;
  /** The setting at exactly this address, however it was named. */
  readonly setting: Setting | undefined;
}

interface OperationsHost extends Pick<Shell, "catalog" | "emit" | "noteOnce"> {
  readonly stage: Stage;
  readonly undoLog: UndoLog;
  readonly force: boolean;
  readonly onlyCompares: boolean;
  hasNoted(message: string): boolean;
}

/** Reads and writes values for the language and for the tools that fwsh acts as. */
export class Operations {
  readonly definitions = new Definitions();
  readonly directives = new Set<Directive>();
  readonly #host: OperationsHost;
  readonly #examined = new WeakSet<object>();

  constructor(host: OperationsHost) {
    this.#host = host;
  }

  /** Runs a line of operations, which the user wrote or a command made: all of them, or if one throws, none. */
  run(text: string, origin: "written" | "made"): void {
    const host = this.#host;
    const readings: (Reading | TextReading)[] = [];
    const definitions: string[] = [];
    const directives: Directive[] = [];
    this.transaction(readings, () => {
      for (const operation of this.#parse(text)) {
        const asText = operation.kind === "access" && this.accessText(operation.subject, operation.value);
        if (asText) readings.push(asText);
        else if (operation.kind === "access") {
          const reading = this.#access(operation.subject, operation.value);
          // An offset from the catalog is right only for that variable, so a recording must name its GUID.
          const isFromCatalog = origin === "made" || operation.subject.kind === "name" && !reading.definedAs;
          readings.push(
            isFromCatalog && reading.setting?.store?.guid ? { ...reading, recordsGuid: true } : reading,
          );
        } else if (operation.kind === "define") {
          const address = readAddress(operation.address);
          this.definitions.set(operation.name, address);
          definitions.push(`${operation.name}:=${formatAddress(address)}`);
        } else {
          directives.push(operation.directive);
          definitions.push(operation.raw);
        }
      }
    });
    for (const directive of directives) this.#direct(directive);
    for (const definition of definitions) host.undoLog.defined(definition);
    if (definitions.length === 0 && readings.every(({ old }) => old === undefined)) host.undoLog.read();
    for (const reading of readings) host.emit("text" in reading ? textEvent(reading) : valueEvent(reading));
  }

  /** Makes the writes that `work` adds to `readings` one step for `undo`, or takes them back if it throws. */
  transaction<T>(readings: readonly (Reading | TextReading)[], work: () => T): T {
    const { stage, undoLog } = this.#host;
    const checkpoint = stage.checkpoint();
    try {
      const result = work();
      const writes = readings.filter(({ old }) => old !== undefined);
      if (stage.checkpoint() !== checkpoint) {
        undoLog.wrote(
          checkpoint,
          writes.map((write) =>
            "text" in write
              ? textOperation(write.id.name, write.text)
              : operationOf(write.recordsGuid ? { ...write, showsGuid: true } : write)
          ),
        );
      }
      return result;
    } catch (error) {
      stage.rollBack(checkpoint);
      throw error;
    }
  }

  /** Finds a place's variable, and checks that the address lies inside it. */
  locate(place: Place): Located {
    const host = this.#host;
    const { stage, catalog } = host;
    const { variable, varStore, remark } = chooseVariable(stage, catalog, place.address);
    if (remark) host.noteOnce(remark);
    if (varStore && !this.#examined.has(varStore) && !isBuiltInSimulator(stage.store)) {
      this.#examined.add(varStore);
      const doubt = versionDoubt(catalog, varStore, variable);
      if (doubt) host.noteOnce(doubt, "warning");
    }
    return {
      variable,
      varStore,
      place,
      setting: place.setting ?? settingAt(catalog, varStore, place.address),
    };
  }

  read({ variable, place, setting }: Located): Reading {
    refusePastEnd(place.address, variable.data.length);
    const showsGuid = this.#host.stage.named(variable.name).length > 1 ||
      !place.setting && !!place.address.guid;
    const { address: field, definedAs } = place;
    return { id: variable, showsGuid, field, value: readField(variable.data, field), setting, definedAs };
  }

  /** Stages a value that is known to fit its size. */
  write(located: Located, value: bigint): Reading {
    const host = this.#host;
    const { stage, catalog, force } = host;
    const { variable, varStore, setting, place: { address } } = located;
    if (!force) refuseMismatch(stage, catalog, address, located);
    const current = this.read(located);
    const after = { ...variable, data: withField(variable.data, address, value) };
    const warnings = vetChange(stage.store, { id: variable, before: variable, after }, host);
    stage.write(after, bitRangeOf(address));
    const doubt = varStore && !located.place.setting
      ? doubtAbout(catalog, varStore, address, value)
      : undefined;
    if (doubt) warnings.push(`${doubt.message}.`);
    if (varStore?.isMissingFromDump && !stage.store.isReal) warnings.push(missingFromDump(varStore));
    if (varStore && value !== current.value && !host.hasNoted(RISK)) {
      const touched = setting ? [setting] : catalog.overlapping(varStore, address.offset, address.size);
      if (touched.some(isRisky)) warnings.push(RISK);
    }
    for (const warning of warnings) host.noteOnce(warning, "warning");
    return { ...current, value, old: current.value };
  }

  /** Reads an operand of `if`. Throws a {@link PieceError}. */
  evaluate(text: AddressText | NameText): Reading {
    return this.#access(text, undefined);
  }

  /** Reads or writes a setting whose value is text; undefined if the subject is none. Throws a {@link PieceError}. */
  accessText(subject: AddressText | NameText, word?: Piece): TextReading | undefined {
    const { stage, catalog, force, onlyCompares } = this.#host;
    const setting = textSettingOf(subject, catalog, this.definitions);
    if (!setting) return undefined;
    const value = setting.text!, { id } = value, read = (id: VariableId) => stage.read(id);
    const before = at(subject, () => read(id));
    if (!word) {
      if (before) return { id, text: value.textIn(before), setting };
      throw new PieceError(
        `${id.name} is not set on ${stage.store.label}`,
        subject,
        undefined,
        Status.NotFound,
      );
    }
    const after = at(word, () => value.contentFor(unquote(word.raw), read)), text = value.textIn(after);
    const old = before ? value.textIn(before) : "";
    if (text === old) return { id, text, old, setting };
    at(subject, () => {
      if (!onlyCompares) value.vet?.(text, read, (id) => stage.readStored(id));
      const warnings = vetChange(stage.store, { id, before, after }, {
        force,
        onlyCompares,
        reshapesBoot: true,
      });
      for (const warning of warnings) this.#host.noteOnce(warning, "warning");
    });
    stage.write(after);
    return { id, text, old, setting };
  }

  /** A machine may lack `Timeout` until somebody sets it. True if the setting was such a one. */
  #createIfStandard(setting: Setting | undefined): boolean {
    const { stage } = this.#host;
    if (!setting || setting !== standardSetting(setting.prompt)) return false;
    const id = { name: setting.prompt, guid: setting.store!.guid! };
    if (!isBootVariable(id) || stage.read(id)) return false;
    const after = { ...id, attributes: USUAL_ATTRIBUTES, data: new Uint8Array(setting.size) };
    vetChange(stage.store, { id, before: undefined, after }, { reshapesBoot: true });
    stage.write(after);
    return true;
  }

  #parse(text: string): ReturnType<typeof parseOperations> {
    try {
      return parseOperations(text);
    } catch (error) {
      if (!(error instanceof NoVariableError)) throw error;
      throw new PieceError(
        error.message,
        error.piece,
        ownersHint(this.#host.catalog, error.piece.raw) ?? error.hint,
      );
    }
  }

  #access(text: AddressText | NameText, valueText: Piece | undefined): Reading {
    const { catalog } = this.#host;
    const place = readPlace(text, catalog, this.definitions);
    return at(text, () => {
      const isNew = valueText !== undefined && this.#createIfStandard(place.setting);
      const located = this.locate(place);
      if (!valueText) return this.read(located);
      const value = numberFor(valueText, place.address, located.setting, !!place.setting);
      if (place.setting) refuseOutsideOptions(valueText, catalog, place.setting, value);
      return { ...this.write(located, value), isNew };
    });
  }

  #direct(directive: Directive): void {
    this.directives.add(directive);
    if (directive === "simulate") this.#host.noteOnce("!simulate: nothing will be stored.");
    else if (directive.startsWith("reboot")) {
      this.#host.noteOnce("fwsh never reboots; a saved .nsh script will.");
    }
  }
}
