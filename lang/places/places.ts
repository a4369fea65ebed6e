// What an operation's place and value mean, from the catalog alone. Running, checking and transpiling share it.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting, VarStore } from "../../backends/catalog/model.ts";
import { settingAt, settingsTouching } from "../../backends/catalog/owners.ts";
import {
  addressOf,
  describeRange,
  holdsNumber,
  isAllowed,
  labelOf,
  signedValue,
  valueOfLabel,
} from "../../backends/catalog/values.ts";
import { standardSetting } from "../../backends/catalog/variable_names.ts";
import { type Address, formatAddress, formatValue } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { largestIn, liesWithin, widthOf } from "../../backends/common/field.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import { count, oneLine } from "../../backends/common/text.ts";
import { type AddressText, type NameText, numberHint, PieceError, readAddress } from "../syntax/operation.ts";
import { parseNumber, type Piece, unquote } from "../syntax/words.ts";

/** The names given with `Name:=ADDRESS`. Case counts only where two names differ in nothing else. */
export class Definitions<T = Address> {
  readonly #exact = new Map<string, T>();
  readonly #spellings = new Map<string, Set<string>>();

  get size(): number {
    return this.#exact.size;
  }

  set(name: string, value: T): void {
    this.#exact.set(name, value);
    this.#spellings.set(
      name.toLowerCase(),
      (this.#spellings.get(name.toLowerCase()) ?? new Set<string>()).add(name),
    );
  }

  get(name: string): T | undefined {
    const spellings = this.#exact.has(name) ? [name] : [...this.#spellings.get(name.toLowerCase()) ?? []];
    return spellings.length === 1 ? this.#exact.get(spellings[0]) : undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  clear(): void {
    this.#exact.clear();
    this.#spellings.clear();
  }

  names(): string[] {
    return [...this.#exact.keys()];
  }
}

/** Where an operation points. */
export interface Place {
  readonly address: Address;
  /** Present if the catalog's name was used, which holds the value to the setting's options. */
  readonly setting?: Setting;
  /** The defined name that was used. */
  readonly definedAs?: string;
}

/** Runs `work`, and puts the caret of whatever it throws under `piece`. */
export function at<T>(piece: Piece, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FwshError) || error instanceof PieceError) throw error;
    throw new PieceError(error.message, piece, error.hint, error.status);
  }
}

/** An address, a defined name, or else a catalog setting. Throws a {@link PieceError}. */
export function readPlace(text: AddressText | NameText, catalog: Catalog, definitions: Definitions): Place {
  if (text.kind === "address") return { address: readAddress(text) };
  const address = definitions.get(text.name);
  if (address) return { address, definedAs: text.name };
  const standard = standardSettingCalled(text.name, catalog);
  if (standard) return at(text, () => ({ address: addressOfSetting(standard), setting: standard }));
  const near = () => didYouMean(text.name, definitions.names());
  if (catalog.settings.length === 0 || catalog.matching(text.name).length === 0 && near()) {
    const hint = near() ?? `Open a BIOS with --catalog FILE, or define the name: ${text.name}:=Variable:0x10`;
    throw new PieceError(`Nothing is named ${text.name}`, text, hint, Status.NotFound);
  }
  return at(text, () => {
    const setting = catalog.resolve(text.name);
    return { address: addressOfSetting(setting), setting };
  });
}

/** The standard variable that a name means, unless the catalog has a setting of that name. */
export function standardSettingCalled(name: string, catalog: Catalog): Setting | undefined {
  const standard = standardSetting(name);
  return standard && catalog.matching(name).length === 0 ? standard : undefined;
}

/** The setting that a name means, if that is one whose value is text. No place stands for such a setting. */
export function textSettingOf(
  text: AddressText | NameText,
  catalog: Catalog,
  definitions: Pick<Definitions, "has">,
): Setting | undefined {
  if (text.kind === "address" || definitions.has(text.name)) return undefined;
  const [setting, other] = catalog.settings[0]?.text ? catalog.matching(text.name) : [];
  const found = setting ?? standardSettingCalled(text.name, catalog);
  return found?.text && !other ? found : undefined;
}

/** A setting's address, with its GUID if the catalog knows it. Throws if no operation reaches it. */
export function addressOfSetting(setting: Setting): Address {
  const { store, offset, size, bits, kind } = setting;
  if (store?.name && offset !== null && holdsNumber(setting)) {
    return { name: store.name, guid: store.guid ?? undefined, offset, size, bits };
  }
  const [reason, hint] = setting.text
    ? [
      "its value is text, which no address reaches",
      "Keep it in fwsh source, and run that on the machine with --write.",
    ]
    : !store
    ? [
      "the dump does not say which variable holds it",
      "Add an IFR dump or the BIOS image with another --catalog.",
    ]
    : !store.name || offset === null
    ? ["it is kept in no UEFI variable", "Change it in the BIOS's own menu."]
    : [`it is a ${kind}, not a number`, "Change it in the BIOS's own menu, or write its bytes by address."];
  throw new FwshError(`Cannot reach ${nameOf(setting)}: ${reason}`, { status: Status.Unsupported, hint });
}

export function nameOf(setting: Setting): string {
  return oneLine(setting.prompt) || "an unnamed setting";
}

/** A value as the menu shows it. */
export function inWords(setting: Setting, value: bigint): string {
  return oneLine(labelOf(setting, value) ?? `${signedValue(setting, value)}`);
}

/** The number that a word means for a setting: itself, or the value of the option that it names. */
export function meaningOf(piece: Piece, setting: Setting | undefined): bigint {
  const word = unquote(piece.raw);
  const number = parseNumber(word);
  if (number === undefined) {
    const { min = 0n, max = 0n } = setting?.range ?? {};
    const negative = /^-\d+$/.test(word) && min > max ? BigInt(word) : undefined;
    if (negative !== undefined && negative >= BigInt.asIntN(widthOf(setting!), min)) {
      return BigInt.asUintN(widthOf(setting!), negative);
    }
    if (setting && setting.options.length > 0) return at(piece, () => valueOfLabel(setting, word));
    throw new PieceError(`${word} is not a number`, piece, numberHint(word));
  }
  const labelled = setting?.options.find(({ label, value }) => label.trim() === word && value !== number);
  if (!setting || !labelled || /^0x/i.test(word)) return number;
  if (piece.raw[0] === '"' || !isAllowed(setting, number)) return labelled.value;
  throw new PieceError(
    `${word} is both a value of ${nameOf(setting)} and the label of another`,
    piece,
    `Write ${hex(number)} for the value, or "${word}" in quotes for the option, which stores ${
      hex(labelled.value)
    }.`,
  );
}

/**
 * The number that a write stores. Throws a {@link PieceError} if it is no value, or does not fit.
 * `isByName` says that the catalog gave the size, so that a wider one is no remedy.
 */
export function numberFor(
  piece: Piece,
  address: Address,
  setting: Setting | undefined,
  isByName = false,
): bigint {
  const value = meaningOf(piece, setting);
  const width = widthOf(address);
  if (value <= largestIn(address)) return value;
  const needed = Math.ceil(value.toString(16).length / 2);
  const size = [1, 2, 4, 8].find((bytes) => bytes >= needed);
  const holder = address.bits
    ? count(width, "bit")
    : address.size === 1
    ? "one byte"
    : `${address.size} bytes`;
  const wider = size && !address.bits && !isByName
    ? `${formatAddress({ ...address, guid: undefined, size })}=${unquote(piece.raw)}`
    : undefined;
  const hints = [
    wider ? `If the value is that wide, give the size: ${wider}` : "Give a smaller value.",
    ...setting ? [`${nameOf(setting)} is ${holder} wide and takes ${choicesOf(setting)}.`] : [],
  ];
  const most = `${holder} hold${width === 1 || width === 8 && !address.bits ? "s" : ""} at most ${
    hex(largestIn(address))
  }`;
  throw new PieceError(
    `Cannot write ${unquote(piece.raw)} to ${formatAddress({ ...address, guid: undefined })}: ${most}`,
    piece,
    hints.join("\n"),
  );
}

/** A setting's options and range in words. */
export function choicesOf(setting: Setting): string {
  if (setting.text && !setting.range) {
    return oneLine(setting.options.map(({ label }) => label).join(", ")) || "text";
  }
  const options = setting.options.slice(0, 16).map(({ label, value }) =>
    `${oneLine(label) || '""'} (${value})`
  );
  if (setting.options.length > 16) options.push("…");
  if (setting.range) options.push(describeRange(setting));
  return options.join(", ") || "any number";
}

/** A write by the catalog's name must be one that the BIOS's own menu offers. */
export function refuseOutsideOptions(piece: Piece, catalog: Catalog, setting: Setting, value: bigint): void {
  if (isAllowed(setting, value)) return;
  const raw = `${addressOf(catalog, setting)}=${formatValue(value, setting.size)}`;
  const hint = `It takes ${choicesOf(setting)}.\nTo store it all the same, write by address: ${raw}`;
  throw new PieceError(`${unquote(piece.raw)} is not a value of ${nameOf(setting)}`, piece, hint);
}

/** Why a write by address may be a mistake: it cuts across settings, or leaves one's options. */
export function doubtAbout(
  catalog: Catalog,
  varStore: VarStore,
  address: Address,
  value: bigint | undefined,
): { kind: "straddles" | "outside-options"; message: string } | undefined {
  const place = formatAddress({ ...address, guid: undefined });
  const exact = settingAt(catalog, varStore, address);
  if (exact) {
    if (value === undefined || isAllowed(exact, value)) return undefined;
    const message = `${formatValue(value, address.size)} is not a value of ${
      nameOf(exact)
    } (${place}), which takes ${choicesOf(exact)}`;
    return { kind: "outside-options", message };
  }
  const touched = settingsTouching(catalog, varStore, address).filter(holdsNumber);
  if (touched.length === 0) return undefined;
  const names = touched.slice(0, 8).map((setting) => `${nameOf(setting)} (${addressOf(catalog, setting)})`)
    .join(", ");
  const share = widthOf(touched[0]) / widthOf(address);
  const relation = touched.length > 1
    ? "spans"
    : share === 2
    ? "is half of"
    : share > 1
    ? "is part of"
    : "covers more than";
  return { kind: "straddles", message: `${place} ${relation} ${names}` };
}

/** Throws unless an address lies inside a variable of that many bytes. */
export function refusePastEnd(address: Address, length: number): void {
  if (liesWithin(address, length)) return;
  throw new FwshError(
    `${formatAddress({ ...address, guid: undefined })} is past the end: ${address.name} is ${
      hex(length)
    } (${length}) bytes long`,
    { hint: `Its last byte is ${hex(length - 1)}. Check the offset, the variable and the BIOS version.` },
  );
}

/** For `0x43=0`: the addresses that the user may have meant. */
export function ownersHint(catalog: Catalog, written: string): string | undefined {
  const offset = parseNumber(/^\w+/.exec(written)?.[0] ?? "");
  const owners = catalog.settings.filter((setting) =>
    setting.offset === Number(offset) && addressOf(catalog, setting)
  );
  if (owners.length === 0) return undefined;
  const lines = owners.slice(0, 24).map((setting) =>
    `  ${addressOf(catalog, setting)}  # ${nameOf(setting)}`
  );
  return ["There is no default variable. These have a setting there:", ...lines].join("\n");
}
