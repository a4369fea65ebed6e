// From an operation's target to the one place, or the few places, that it can mean.
import type { Setting, VarStore } from "../../../backends/catalog/model.ts";
import { settingAt } from "../../../backends/catalog/owners.ts";
import { standardSetting } from "../../../backends/catalog/variable_names.ts";
import { type Address, formatField } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { at, Definitions, readPlace, refusePastEnd, subjectsOf } from "../../places/places.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { type AddressText, type NameText, readAddress } from "../../syntax/operation.ts";
import { parseNumber, type Piece } from "../../syntax/words.ts";
import { fail, get, ifLine, set, tame, when } from "../nsh.ts";
import type { UsedVariable } from "../program.ts";
import { cannot } from "../targets/tool.ts";
import type { Context } from "./context.ts";
import { checkedNumber, MAX_OFFSET } from "./late_values.ts";
import { unsupported } from "./unsupported.ts";

export interface Resolved {
  readonly variable: UsedVariable;
  /** With an offset of 0 where `offset` is text. */
  readonly address: Address;
  readonly offset: number | string;
  /** Every offset that it takes, if that is known. */
  readonly offsets?: readonly number[];
  readonly store?: VarStore;
  readonly setting?: Setting;
  /** The catalog's name was used, which holds a value to the setting's options. */
  readonly isNamed: boolean;
  readonly definedAs?: string;
  /** Present for one of the sizes that a late number can give. It makes the script stop at this size. */
  refuseSize?(error: unknown): void;
}

/** Yields each place that a target can mean, inside the `if` that tells it from the others. */
export function* placesOf(
  context: Context,
  text: AddressText | NameText,
  isWrite: boolean,
  /** Only an operation, and not a test, can have several places at once or be a string's. */
  isOperation = false,
): Generator<Resolved> {
  if (text.kind === "address") return yield* placesAt(context, text, isWrite);
  if (isDynamic(text.raw)) {
    const hint =
      "The real shell has no catalog. List the names in a for loop, or pass an offset: Setup:%1=%2";
    throw unsupported(`The name in ${text.raw} is known only at run time`, text, hint);
  }
  const meaning = context.shared.names.meaningOf(text);
  if (!meaning) {
    const { catalog, names } = context.shared;
    for (const subject of isOperation ? subjectsOf(text, catalog, names) : [text]) {
      yield fromCatalog(context, subject as NameText, isWrite);
    }
    return;
  }
  // Faults in a definition show where it is used.
  const here = (address: AddressText) => ({ ...address, raw: text.raw, start: text.start });
  if (meaning.kind === "address") return yield* placesAt(context, here(meaning), isWrite, text.name);
  context.emit(ifLine(`${get(meaning.selector)} == 0`));
  if (context.shared.catalog.matching(text.name).length === 1) yield fromCatalog(context, text, isWrite);
  else context.emit(...fail(`${context.where}: ${tame(text.name)} is not defined.`, Status.NotFound));
  context.emit("endif");
  for (const [index, address] of meaning.addresses.entries()) {
    context.emit(ifLine(`${get(meaning.selector)} == ${index + 1}`));
    yield* placesAt(context, here(address), isWrite, text.name);
    context.emit("endif");
  }
}

function fromCatalog(context: Context, text: NameText, isWrite: boolean): Resolved {
  const { catalog, names, program } = context.shared;
  const others = new Definitions();
  for (const name of names.all()) {
    if (name.toLowerCase() !== text.name.toLowerCase()) others.set(name, { name, offset: 0, size: 1 });
  }
  const { address, setting } = readPlace(text, catalog, others, isWrite);
  if (setting !== standardSetting(text.name)) program.traits.add("uses-catalog-names");
  return { ...fixedPlace(context, address, text, isWrite), setting, isNamed: true };
}

function* placesAt(
  context: Context,
  text: AddressText,
  isWrite: boolean,
  definedAs?: string,
): Generator<Resolved> {
  if (isDynamic(text.index ?? "")) {
    throw unsupported(
      "An index must be known beforehand",
      text,
      "Give the variable's GUID, or list the indexes in a for loop.",
    );
  }
  if (isDynamic(text.size ?? "")) {
    const size = checkedNumber(context, text.size!, "size", { what: "the size", most: 8n });
    context.emit(
      ...when(`${size} == 0`, ...fail(`${context.where}: the size cannot be 0.`, Status.InvalidParameter)),
    );
    yield* placesOfEachSize(context, text, size, isWrite, definedAs);
    return;
  }
  const isLate = isDynamic(text.offset);
  const address = readAddress(isLate ? { ...text, offset: "0" } : text);
  const place = isDynamic(text.name)
    ? namedLate(context, text, address)
    : fixedPlace(context, address, text, isWrite);
  if (!isLate) return yield { ...place, definedAs };
  const length = isWrite ? place.variable.size : undefined;
  const most = length === undefined ? MAX_OFFSET : BigInt(length - address.size);
  const offset = checkedNumber(context, text.offset, "offset", { what: "the offset", most });
  const loop = offset === text.offset ? context.loopOf(offset) : undefined;
  const offsets = loop?.isUnbroken ? loop.items?.map((item) => Number(parseNumber(item))) : undefined;
  yield { ...place, offset, offsets, setting: undefined, definedAs };
}

/** A size that cannot be is a failure only of the run that asks for it, unless none can be. */
function* placesOfEachSize(
  context: Context,
  text: AddressText,
  size: string,
  isWrite: boolean,
  definedAs?: string,
): Generator<Resolved> {
  const faults: FwshError[] = [];
  for (let bytes = 1; bytes <= 8; bytes++) {
    context.emit(ifLine(`${size} == ${bytes}`));
    const refuse = (error: unknown) => {
      if (!(error instanceof FwshError)) throw error;
      faults.push(error);
      context.emit(...fail(`${context.where}: ${tame(error.message)}.`, error.status));
    };
    try {
      if (bytes === 8 && context.shared.options.target !== "fwsh.efi") {
        throw cannot("This tool cannot take a late size of 8 bytes", context.span(text));
      }
      for (const place of placesAt(context, { ...text, size: String(bytes) }, isWrite, definedAs)) {
        yield { ...place, offsets: undefined, refuseSize: refuse };
      }
    } catch (error) {
      refuse(error);
    }
    context.emit("endif");
  }
  if (faults.length >= 8) throw faults.findLast(({ status }) => status !== Status.Unsupported) ?? faults[0];
}

function fixedPlace(context: Context, address: Address, piece: Piece, isWrite: boolean): Resolved {
  const { variables, catalog } = context.shared;
  return at(piece, () => {
    const { variable, store } = variables.find(address, context.span(piece), isWrite);
    if (isWrite && variable.size !== undefined && !variable.isReshaped) refusePastEnd(address, variable.size);
    if (variable.index !== undefined) {
      context.warn(
        `${variable.name}(${variable.index}) is taken as the UEFI Shell counts, which an operating system may not. A GUID is safer.`,
      );
    }
    const setting = settingAt(catalog, store, address);
    return {
      variable,
      store,
      address,
      offset: address.offset,
      offsets: [address.offset],
      setting,
      isNamed: false,
    };
  });
}

function namedLate(context: Context, text: AddressText, address: Address): Resolved {
  if (text.guid !== undefined || text.index !== undefined) {
    throw unsupported(
      "A variable with a GUID or an index must be named beforehand",
      text,
      "Spell its name out.",
    );
  }
  context.warn(
    `The variable in ${text.raw} is known only at run time, so its GUID and size are not checked.`,
  );
  context.emit(set("variable", "none"), set("variable", text.name));
  return {
    variable: context.shared.variables.named(context.span(text)),
    address,
    offset: address.offset,
    isNamed: false,
  };
}

/** Notes what the guards and the backup must cover. */
export function noteUse(
  { variable, address: { size, bits }, offsets, refuseSize }: Resolved,
  isWrite: boolean,
): void {
  for (const offset of [0, ...offsets ?? []]) {
    variable.reach = Math.max(variable.reach, offset + (refuseSize ? 1 : size));
  }
  if (!isWrite) return;
  variable.isWritten = true;
  if (!offsets || variable.isDynamic) variable.places = undefined;
  for (const offset of offsets ?? []) {
    variable.places?.set(formatField({ offset, size, bits }), { offset, size, bits });
  }
}
