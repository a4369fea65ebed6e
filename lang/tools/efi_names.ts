// The settings' names as a stick carries them, and as fwsh.efi matches them. efi/names.c is the other half.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Option, Setting } from "../../backends/catalog/model.ts";
import { addressOf, isSigned, limitsOf } from "../../backends/catalog/values.ts";
import { nameInFirmware } from "../../backends/catalog/variable_choice.ts";
import { type Address, formatVariable, parseNumber, unquote } from "../../backends/common/address.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { largestIn, widthOf } from "../../backends/common/field.ts";
import { oneLine } from "../../backends/common/text.ts";
import type { MachineIdentity } from "../../backends/variables/store.ts";
import { readVariableWord } from "../syntax/operation.ts";
import { ValueError } from "./requests.ts";
import { decodeRowFile, encodeRowFile, type Row } from "./rows.ts";

export const MENU_FOLDER = "fwsh-menu";
export const NAMES_FILE = `${MENU_FOLDER}/names.txt`;

const KIND = "fwsh-names", VERSION = 1;

/** The file, with every setting that an operation can reach. */
export function encodeNames(catalog: Catalog, { board = "", biosVersion = "" }: MachineIdentity): Uint8Array {
  const reachable = catalog.settings.filter((setting) => addressOf(catalog, setting));
  const rows = [...Map.groupBy(reachable, ({ store }) => store!)].flatMap(([store, settings]): Row[] => {
    const guid = store.guid ?? undefined, name = nameInFirmware(catalog, { name: store.name!, guid });
    const variable = ["variable", formatVariable({ name, guid }), store.size ?? 0];
    return [variable, ...settings.flatMap((setting) => rowsOf(catalog, setting))];
  });
  return encodeRowFile(KIND, VERSION, [board, biosVersion], rows);
}

function rowsOf(catalog: Catalog, setting: Setting): Row[] {
  const { prompt, path, offset, size, bits, range, options } = setting, width = widthOf(setting);
  const limits = range ? limitsOf(setting).map((limit) => BigInt.asUintN(width, limit)) : ["", ""];
  const words = [catalog.referenceTo(setting)?.slice(1) ?? "", oneLine(prompt), oneLine(path.join(" > "))];
  return [
    [
      "setting",
      ...words,
      offset!,
      size,
      bits?.shift ?? 0,
      width,
      ...limits,
      isSigned(setting) ? "signed" : "",
    ],
    ...options.filter(({ value }) => value >= 0n).map((
      { value, label },
    ) => ["option", value, oneLine(label).trim()]),
  ];
}

export interface StickSetting {
  readonly reference: string;
  readonly prompt: string;
  readonly address: Address;
  /** 0 if it is unknown. */
  readonly variableSize: number;
  /** As stored, so a `min` above `max` goes round through zero. */
  readonly range?: { readonly min: bigint; readonly max: bigint };
  readonly isSigned: boolean;
  readonly options: Option[];
}

export interface StickNames {
  readonly identity: MachineIdentity;
  readonly settings: readonly StickSetting[];
}

export function decodeNames(bytes: Uint8Array): StickNames {
  const { more: [board, biosVersion], rows } = decodeRowFile(bytes, NAMES_FILE, KIND, VERSION);
  const settings: StickSetting[] = [];
  let variable = { name: "" }, variableSize = 0;
  const big = (text = "") => parseNumber(text) ?? 0n;
  for (const [kind, ...fields] of rows) {
    if (kind === "variable") [variable, variableSize] = [readVariableWord(fields[0]), Number(fields[1])];
    else if (kind === "option") settings.at(-1)?.options.push({ value: big(fields[0]), label: fields[1] });
    else {
      const [reference, prompt] = fields, [offset, size, shift, width] = fields.slice(3).map(Number);
      const address = { ...variable, offset, size, bits: width < 8 * size ? { shift, width } : undefined };
      const range = fields[7] ? { min: big(fields[7]), max: big(fields[8]) } : undefined;
      settings.push({ reference, prompt, address, variableSize, range, isSigned: !!fields[9], options: [] });
    }
  }
  return { identity: { board: board || undefined, biosVersion: biosVersion || undefined }, settings };
}

/** fwsh.efi knows the case of ASCII letters only. */
const lower = (text: string) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const nameKey = (text: string) => lower(text).replace(/[^a-z0-9\u0080-\uFFFF]/g, "");
const labelKey = (text: string) => lower(text).replaceAll(" ", "");

export function settingNamed({ settings }: StickNames, name: string): StickSetting {
  const found = settings.filter(({ reference, prompt }) =>
    [reference, prompt].some((text) => text !== "" && nameKey(text) === nameKey(name))
  );
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    throw new FwshError(`No setting on the stick is called ${name}`, { status: Status.NotFound });
  }
  const references = found.flatMap(({ reference }) => reference ? [`$${reference}`] : []);
  throw new FwshError(`Several settings are called ${name}`, { hint: `Name one: ${references.join(", ")}` });
}

function isAllowed({ options, range }: StickSetting, value: bigint): boolean {
  if (options.some((option) => option.value === value)) return true;
  if (!range) return options.length === 0;
  return range.min > range.max
    ? value >= range.min || value <= range.max
    : value >= range.min && value <= range.max;
}

/** The number that a word, still in its quotes, means for a setting. Throws unless its menu offers that. */
export function valueOfWord(setting: StickSetting, raw: string): bigint {
  const word = unquote(raw), { address, options, prompt } = setting, most = largestIn(address);
  const isNegative = setting.isSigned && word.startsWith("-"), digits = parseNumber(word.slice(+isNegative));
  const number = !isNegative || digits === undefined
    ? digits
    : digits <= most / 2n + 1n
    ? -digits & most
    : undefined;
  const matching = (key: (text: string) => string) =>
    new Set(
      options.filter(({ label }) => label !== "" && key(label) === key(word)).map(({ value }) => value),
    );
  const exact = matching(String);
  const [labelled, rival] = number !== undefined && /^0x/i.test(word)
    ? []
    : exact.size > 0 || number !== undefined
    ? exact
    : matching(labelKey);
  const isBoth = labelled !== undefined && number !== undefined && labelled !== number && raw[0] !== '"' &&
    isAllowed(setting, number);
  if (rival !== undefined || isBoth) {
    throw new ValueError(`${word} means more than one value of ${prompt}`, "Give the number in hex.");
  }
  const value = labelled ?? number;
  if (value !== undefined && value <= most && isAllowed(setting, value)) return value;
  throw new ValueError(
    `${word} is none of the values of ${prompt}`,
    `See them with: info $${setting.reference}`,
  );
}

export function inStickWords({ options, isSigned, address }: StickSetting, value: bigint): string {
  return options.find((option) => option.value === value && option.label !== "")?.label ??
    String(isSigned ? BigInt.asIntN(widthOf(address), value) : value);
}
