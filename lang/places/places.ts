// What an operation's place and value mean, from the catalog alone. Running, checking and transpiling share it.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting, VarStore } from "../../backends/catalog/model.ts";
import { settingAt, settingsTouching } from "../../backends/catalog/owners.ts";
import { choicesOf, nameOf } from "../../backends/catalog/value_text.ts";
import { addressOf, holdsNumber, holdsString, isAllowed } from "../../backends/catalog/values.ts";
import { standardSetting } from "../../backends/catalog/variable_names.ts";
import { type Address, formatAddress, formatValue } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { liesWithin, widthOf } from "../../backends/common/field.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import { type AddressText, type NameText, PieceError, readAddress } from "../syntax/operation.ts";
import { parseNumber, type Piece } from "../syntax/words.ts";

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

/** What an operation is about. A name with a `*` has become one of these for each setting that matches. */
export type Subject = AddressText | NameText & { readonly match?: Setting };

/** The subject itself, or for a name with a `*` each of its matches. Throws a {@link PieceError} if it has none. */
export function subjectsOf(
  text: AddressText | NameText,
  catalog: Catalog,
  definitions: Pick<Definitions, "has">,
): Subject[] {
  if (text.kind === "address" || !catalog.isPattern(text.name) || definitions.has(text.name)) return [text];
  if (!text.raw.includes('"')) {
    const hint =
      `To mean every setting that matches, quote the name with its spaces, as in $"Core * Offset".`;
    throw new PieceError(`${text.raw} holds a * outside quotes`, text, hint);
  }
  const matches = catalog.matching(text.name);
  return matches.length > 0 ? matches.map((match) => ({ ...text, match })) : [text];
}

/**
 * An address, a defined name, or else a catalog setting. Throws a {@link PieceError}. The place of a string is its
 * whole field, which only a caller that `takesStrings` gets.
 */
export function readPlace(
  text: Subject,
  catalog: Catalog,
  definitions: Definitions,
  takesStrings = false,
): Place {
  if (text.kind === "address") return { address: readAddress(text) };
  const placeOf = (setting: Setting) => ({ address: addressOfSetting(setting, takesStrings), setting });
  if (text.match) return at(text, () => placeOf(text.match!));
  const address = definitions.get(text.name);
  if (address) return { address, definedAs: text.name };
  const standard = standardSettingCalled(text.name, catalog);
  if (standard) return at(text, () => ({ address: addressOfSetting(standard), setting: standard }));
  const near = () => didYouMean(text.name, definitions.names());
  if (catalog.isEmpty || catalog.matching(text.name).length === 0 && near()) {
    const hint = near() ?? `Open a BIOS with --catalog FILE, or define the name: ${text.name}:=Variable:0x10`;
    throw new PieceError(`Nothing is named ${text.name}`, text, hint, Status.NotFound);
  }
  return at(text, () => placeOf(catalog.resolve(text.name)));
}

/** The standard variable that a name means, unless the catalog has a setting of that name. */
export function standardSettingCalled(name: string, catalog: Catalog): Setting | undefined {
  const standard = standardSetting(name);
  return standard && catalog.matching(name).length === 0 ? standard : undefined;
}

/** The setting that a name means, if that is one whose value is text. No place stands for such a setting. */
export function textSettingOf(
  text: Subject,
  catalog: Catalog,
  definitions: Pick<Definitions, "has">,
): Setting | undefined {
  if (text.kind === "address" || definitions.has(text.name)) return undefined;
  if (text.match) return text.match.text && text.match;
  const [setting, other] = catalog.hasTextValues ? catalog.matching(text.name) : [];
  const found = setting ?? standardSettingCalled(text.name, catalog);
  return found?.text && !other ? found : undefined;
}

/** A setting's address, with its GUID if the catalog knows it. Throws if no operation reaches it. */
export function addressOfSetting(setting: Setting, takesStrings = false): Address {
  const { store, offset, size, bits, kind } = setting;
  if (store?.name && offset !== null && (holdsNumber(setting) || takesStrings && holdsString(setting))) {
    return { name: store.name, guid: store.guid ?? undefined, offset, size, bits };
  }
  const [reason, hint] = setting.text && setting.amisce
    ? [
      "an AMISCE export gives it a token, but no address",
      "Write an AMISCE script with amisce FILE, or add the BIOS image with another --catalog.",
    ]
    : setting.text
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
    : kind === "string"
    ? ["it is a string, not a number", 'Read it by its name, and write it with ="TEXT" after that.']
    : [`it is a ${kind}, not a number`, "Change it in the BIOS's own menu, or write its bytes by address."];
  throw new FwshError(`Cannot reach ${nameOf(setting)}: ${reason}`, { status: Status.Unsupported, hint });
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
