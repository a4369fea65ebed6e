// Made-up machines with boot entries, keys and named settings. Their bytes are spelt here, not by fwsh's encoders.
import { guidBytes } from "../../backends/common/guid.ts";
import { variable } from "../variables/machines.ts";

export const GLOBAL = "8be4df61-93ca-11d2-aa0d-00e098032b8c";
export const PARTITION = "7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431";

const le = (value, size) =>
  Array.from({ length: size }, (_, n) => Number(BigInt(value) >> BigInt(8 * n) & 0xFFn));
const wide = (text) => [...`${text}\0`].flatMap((character) => le(character.charCodeAt(0), 2));
const node = (type, subtype, body) => [type, subtype, ...le(4 + body.length, 2), ...body];

export const global = (name, data, attributes = 7) => variable(name, data, attributes, GLOBAL);
export const numbers = (name, ...values) => global(name, values.flatMap((value) => le(value, 2)));

export function entry(number, label, file, { flags = 1, partition = PARTITION } = {}) {
  const disk = node(4, 1, [...le(1, 4), ...le(0x800, 8), ...le(0x32000, 8), ...guidBytes(partition), 2, 2]);
  const path = [...disk, ...node(4, 4, wide(file)), ...node(0x7F, 0xFF, [])];
  const name = `Boot${number.toString(16).toUpperCase().padStart(4, "0")}`;
  return global(name, [...le(flags, 4), ...le(path.length, 2), ...wide(label), ...path]);
}

export const DUAL_BOOT = [
  entry(0, "Windows Boot Manager", "\\EFI\\Microsoft\\Boot\\bootmgfw.efi"),
  entry(1, "debian", "\\EFI\\debian\\shimx64.efi"),
  entry(0x1A, "Spare", "\\spare.efi", { flags: 0 }),
  numbers("BootOrder", 1, 0),
  numbers("Timeout", 3),
];

/** One EFI_SIGNATURE_LIST. */
export function signatureList(type, signatures) {
  const size = 16 + signatures[0].length;
  const body = signatures.flatMap((each) => [...guidBytes(PARTITION), ...each]);
  return [...guidBytes(type), ...le(28 + body.length, 4), ...le(0, 4), ...le(size, 4), ...body];
}

/** The files of a driver's folder: `{ Name: { file: text } }` under `attributes`, and so for `authentication`. */
export function driverFiles(root, attributes, authentication = {}) {
  const filesOf = (path, content) =>
    typeof content === "string"
      ? [[path, `${content}\n`]]
      : Object.entries(content).flatMap(([name, inner]) => filesOf(`${path}/${name}`, inner));
  return Object.fromEntries(filesOf(root, { attributes, authentication }));
}

const dell = (display_name, current_value, more = {}) => ({
  type: "enumeration",
  display_name,
  current_value,
  default_value: "Disabled",
  possible_values: "Disabled;Enabled;",
  dell_modifier: "",
  dell_value_modifier: "",
  ...more,
});

export const DELL = {
  pending_reboot: "0",
  Wake: dell("Wake on LAN", "LanOnly", { possible_values: "Disabled;LanOnly;LanWithPxeBoot;" }),
  Cores: dell("Active Cores", "CoresAll", { possible_values: "CoresAll;1;2;", default_value: "CoresAll" }),
  AutoOn: dell("Auto On Time", "Disabled", { possible_values: "Disabled;SelectDays;" }),
  AutoOnFri: dell("Friday", "Disabled", { dell_modifier: "[SuppressIfNot:AutoOn=SelectDays]" }),
  Tpm: dell("TPM", "Enabled", { default_value: "Enabled" }),
  Txt: dell("Trusted Execution", "Enabled", { dell_value_modifier: "Disabled[ForceIf:Tpm=Disabled];" }),
  Lid: dell("Lid Switch", "Enabled", { dell_modifier: "[ReadOnlyIf:Wake=LanOnly]" }),
  SecureBoot: dell("Enable Secure Boot", "Enabled"),
  Stop: {
    type: "integer",
    display_name: "Charge Stop",
    current_value: "90",
    default_value: "100",
    min_value: "55",
    max_value: "100",
    scalar_increment: "5",
  },
  Asset: {
    type: "string",
    display_name: "Asset Tag",
    current_value: "",
    default_value: "Asset Tag",
    min_length: "1",
    max_length: "10",
  },
};

export const ADMIN = { role: "bios-admin", is_enabled: "1", mechanism: "password", current_password: "" };
