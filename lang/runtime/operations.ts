import type { Written } from "../../backends/catalog/advice.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import { settingAt } from "../../backends/catalog/owners.ts";
import { isRisky, RISK } from "../../backends/catalog/risk.ts";
import { signFor, signNow } from "../../backends/catalog/signs.ts";
import { isStray, nameOf } from "../../backends/catalog/value_text.ts";
import { stringIn, valueIn } from "../../backends/catalog/values.ts";
import {
  type Choice,
  chooseVariable,
  missingFromDump,
  refuseMismatch,
  versionDoubt,
} from "../../backends/catalog/variable_choice.ts";
import { standardSetting } from "../../backends/catalog/variable_names.ts";
import { formatAddress, formatValue, textOperation } from "../../backends/common/address.ts";
import { Status } from "../../backends/common/errors.ts";
import { putField, readField } from "../../backends/common/field.ts";
import { count } from "../../backends/common/text.ts";
import { isBuiltInSimulator } from "../../backends/variables/memory_store.ts";
import { isBootVariable, vetChange } from "../../backends/variables/rules.ts";
import type { Stage, StageView } from "../../backends/variables/stage.ts";
import { USUAL_ATTRIBUTES, type VariableId } from "../../backends/variables/store.ts";
import { assignmentsOf } from "../places/assignments.ts";
import { contentOf } from "../places/meanings.ts";
import {
  at,
  Definitions,
  doubtAbout,
  ownersHint,
  type Place,
  readPlace,
  refusePastEnd,
  type Subject,
  subjectsOf,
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
import type { Piece } from "../syntax/words.ts";
import type { Shell } from "./shell.ts";
import type { UndoLog } from "./undo_log.ts";
import {
  bitRangeOf,
  operationOf,
  type Reading,
  stringEvent,
  type StringReading,
  textEvent,
  type TextReading,
  valueEvent,
} from "./values.ts";

/** A place whose variable has been found. */
export interface Located extends Choice {
  readonly place: Place;
  /** The setting at exactly this address, however it was named. */
  readonly setting: Setting | undefined;
}

interface OperationsHost extends Pick<Shell, "catalog" | "emit" | "noteOnce" | "valueOf"> {
  readonly stage: Stage;
  readonly undoLog: UndoLog;
  readonly force: boolean;
  readonly onlyCompares: boolean;
  hasNoted(message: string): boolean;
}

let adviser: typeof import("../../backends/catalog/advice.ts") | undefined;

/** Loads what a write needs and a plain read does not. Whoever runs a line awaits it, unless the line only reads. */
export async function prepareWrites(): Promise<void> {
  adviser ??= await import("../../backends/catalog/advice.ts");
}

/** Reads and writes values for the language and for the tools that fwsh acts as. */
export class Operations {
  readonly definitions = new Definitions();
  readonly directives = new Set<Directive>();
  readonly #host: OperationsHost;
  readonly #knownDisabled = new Set<Setting>();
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
    const matched: string[] = [];
    this.transaction(readings, () => {
      for (const operation of this.#parse(text)) {
        if (operation.kind === "access") {
          const subjects = subjectsOf(operation.subject, host.catalog, this.definitions);
          for (const subject of subjects) readings.push(...this.#accessAny(subject, operation.value, origin));
          if (subjects[0] !== operation.subject) {
            matched.push(`${operation.subject.raw} matches ${count(subjects.length, "setting")}.`);
          }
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
    for (const remark of matched) host.noteOnce(remark);
    const shown = new Set<StringReading>();
    for (const reading of readings) {
      if ("text" in reading) host.emit(textEvent(reading));
      else if (!reading.string) host.emit(valueEvent(this.#withFinalSign(reading)));
      else if (!shown.has(reading.string)) {
        shown.add(reading.string);
        host.emit(stringEvent(reading, reading.string, host.catalog));
      }
    }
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
      this.#advise(readings.filter((reading) => "field" in reading));
      return result;
    } catch (error) {
      stage.rollBack(checkpoint);
      throw error;
    }
  }

  /** Finds a place's variable, and checks that the address lies inside it. */
  locate(place: Place, view: StageView = this.#host.stage): Located {
    const host = this.#host;
    const { stage, catalog } = host;
    const { variable, varStore, remark } = chooseVariable(view, catalog, place.address);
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
    const sign = signNow(this.#host.catalog, setting, (other) => valueIn(variable.data, other));
    return {
      id: variable,
      showsGuid,
      field,
      value: readField(variable.data, field),
      setting,
      definedAs,
      sign,
    };
  }

  /** Stages a value that is known to fit its size. */
  write(located: Located, value: bigint): Reading {
    const host = this.#host;
    const { stage, catalog, force } = host;
    const { variable, varStore, setting, place: { address } } = located;
    if (!force) refuseMismatch(stage, catalog, address, located);
    const current = this.read(located);
    const after = { ...variable, data: stage.copyOf(variable.data) };
    putField(after.data, address, value);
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
    return { ...current, value, old: current.value, oldSign: current.sign };
  }

  /** Reads an operand of `if`. Throws a {@link PieceError}. */
  evaluate(text: AddressText | NameText): Reading {
    const place = readPlace(text, this.#host.catalog, this.definitions);
    return at(text, () => this.read(this.locate(place)));
  }

  /** Reads or writes a setting whose value is text; undefined if the subject is none. Throws a {@link PieceError}. */
  accessText(subject: Subject, word?: Piece): TextReading | undefined {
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
    const after = contentOf(word, setting, read), text = value.textIn(after);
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
    if (setting.amisce && isRisky(setting)) this.#host.noteOnce(RISK, "warning");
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

  #accessAny(
    subject: Subject,
    word: Piece | undefined,
    origin: "written" | "made",
  ): (Reading | TextReading)[] {
    const asText = this.accessText(subject, word);
    if (asText) return [asText];
    const place = readPlace(subject, this.#host.catalog, this.definitions, true);
    const readings = at(subject, () => this.#access(place, word));
    // An offset from the catalog is right only for that variable, so a recording must name its GUID.
    const isFromCatalog = origin === "made" || place.setting !== undefined;
    const recordsGuid = isFromCatalog && Boolean((readings[0].setting ?? place.setting)?.store?.guid);
    return recordsGuid ? readings.map((reading) => ({ ...reading, recordsGuid })) : readings;
  }

  #access(place: Place, word: Piece | undefined): Reading[] {
    const { stage, catalog } = this.#host;
    const isNew = word !== undefined && this.#createIfStandard(place.setting);
    const located = this.locate(place, stage.fleeting), { variable, varStore, setting } = located;
    const old = word && setting?.kind === "string" ? stringIn(variable.data, setting) : undefined;
    const destination = { address: place.address, varStore, setting, isNamed: place.setting !== undefined };
    const readings = !word
      ? [this.read(located)]
      : assignmentsOf(word, destination, catalog).map((assignment, index) => {
        const { address, setting, value, form } = assignment;
        const part = {
          varStore,
          setting,
          variable: index === 0 ? variable : stage.read(variable)!,
          place: { ...place, address },
        };
        return { ...this.write(part, value), isNew, form };
      });
    if (setting?.kind !== "string") return readings;
    const string = { setting, text: stringIn(stage.read(variable)!.data, setting), old };
    return readings.map((reading) => ({ ...reading, setting: undefined, string }));
  }

  /** A magnitude's sign may be written after it on the line. */
  #withFinalSign(reading: Reading): Reading {
    const { catalog, stage } = this.#host;
    if (reading.old === undefined || !signFor(catalog, reading.setting)) return reading;
    const { data } = stage.read(reading.id)!;
    return { ...reading, sign: signNow(catalog, reading.setting, (other) => valueIn(data, other)) };
  }

  /** Says what the forms have against the values, once the writes that belong together are made. */
  #advise(readings: readonly Reading[]): void {
    const host = this.#host;
    const writes: Written[] = [];
    for (const { id, field, setting, value, old, form } of readings) {
      if (!setting) continue;
      if (old !== undefined) writes.push({ setting, value, form });
      else if (!setting.range && isStray(setting, value) && !isBuiltInSimulator(host.stage.store)) {
        const place = formatAddress({ ...field, name: id.name, guid: undefined });
        const doubt = `${formatValue(value, field.size)} at ${place} is none of ${nameOf(setting)}'s options`;
        host.noteOnce(`${doubt}, so the catalog may be of another BIOS.`, "warning");
      }
    }
    if (writes.length === 0 || !adviser) return;
    const { adviceOnLine, adviceText } = adviser;
    for (
      const advice of adviceOnLine(
        host.catalog,
        writes,
        (setting) => host.valueOf(setting),
        this.#knownDisabled,
      )
    ) {
      host.noteOnce(adviceText(advice), advice.kind === "sign-kept" ? "note" : "warning");
    }
  }

  #direct(directive: Directive): void {
    this.directives.add(directive);
    if (directive === "simulate") this.#host.noteOnce("!simulate: nothing will be stored.");
    else if (directive.startsWith("reboot")) {
      this.#host.noteOnce("fwsh never reboots; a saved .nsh script will.");
    }
  }
}
