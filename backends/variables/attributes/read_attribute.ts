// One setting's folder, with each vendor's departures from the kernel's ABI document.
import { statIfPresent } from "../../host/files.ts";
import { type AttributeRule, type FirmwareAttribute, isLenovo } from "./attribute.ts";
import { readLineIfAllowed } from "./sysfs_files.ts";

/** Undefined for a folder that holds no setting, such as HP's `Sure_Start`. */
export function readAttribute(folder: string, driver: string, name: string): FirmwareAttribute | undefined {
  const valueFile = statIfPresent(`${folder}/current_value`);
  if (!valueFile?.isFile) return undefined;
  const read = (file: string) => readLineIfAllowed(`${folder}/${file}`);
  const number = (...files: string[]) =>
    files.map(read).filter((text) => /^-?\d{1,15}$/.test(text?.trim() ?? "")).map(Number).at(0);
  const displayName = read("display_name")?.trim() ?? "";
  const { type, choices, isShowOnly } = isLenovo({ driver })
    ? lenovoKind(name, read("current_value") ?? "", read("possible_values") ?? "")
    : declaredKind(read("type")?.trim(), read("elements") ?? read("possible_values") ?? "");
  const given = read("default_value");
  return {
    name,
    driver,
    displayName,
    type,
    choices,
    // HP's driver has its own names for the bounds.
    min: type === "integer" ? number("min_value", "lower_bound") : number("min_length"),
    max: type === "integer" ? number("max_value", "upper_bound") : number("max_length"),
    step: number("scalar_increment"),
    // Dell gives "Service Tag" as the default of the service tag.
    default: type === "string" ? given === displayName ? undefined : given : given || undefined,
    isReadOnly: isShowOnly || valueFile.mode !== null && !(valueFile.mode & 0o222),
    rules: [...dellRules(read("dell_modifier")), ...dellRules(read("dell_value_modifier"))],
  };
}

type Kind = Pick<FirmwareAttribute, "type" | "choices"> & { isShowOnly?: boolean };

/** Dell ends the list with a separator. */
function itemsOf(list: string, separator: string | RegExp): string[] {
  return list.split(separator).filter((item) => item.trim() !== "");
}

function declaredKind(type: string | undefined, list: string): Kind {
  const choices = itemsOf(list, list.includes(";") ? ";" : ",");
  if (type === "integer" || type === "string") return { type, choices: [] };
  return { type: type === "ordered-list" ? type : choices.length > 0 ? "enumeration" : "string", choices };
}

/** Lenovo's firmware has no types. Older kernels give none, keep its commas, and leave its remarks in the value. */
function lenovoKind(name: string, value: string, list: string): Kind {
  const choices = itemsOf(list || (/\[Optional:([^\]]*)\]/.exec(value)?.[1] ?? ""), /[;,]/);
  const items = withoutRemarks(value).split(":");
  const isList = /Boot(Order|Sequence)$/.test(name) && !choices.includes("Enable") ||
    items.length > 1 && items.every((item) => choices.includes(item));
  return {
    type: choices.length < 2 ? "string" : isList ? "ordered-list" : "enumeration",
    choices: choices.length < 2 ? [] : choices,
    isShowOnly: value.includes("[Status:ShowOnly]"),
  };
}

function withoutRemarks(lenovoValue: string): string {
  return lenovoValue.replace(/;.*|\[Status:.*/s, "");
}

/** The value in the text of `current_value`. */
export function valueInFile(attribute: FirmwareAttribute, text: string): string {
  if (isLenovo(attribute)) return withoutRemarks(text);
  // After a write, HP's driver shows a list with the commas that it gave the firmware.
  return attribute.type === "ordered-list" ? itemsOf(text, /[;,]/).join(";") : text;
}

const EFFECTS = { ReadOnly: "read-only", Suppress: "suppressed", Force: "forced" } as const;

/** `[SuppressIfNot:AutoOn=SelectDays]`, or `Disabled[ForceIf:A=B][ForceIf:C=D];`. Other words are Dell's own. */
function dellRules(modifiers = ""): AttributeRule[] {
  return modifiers.split(";").flatMap((modifier) =>
    Array.from(
      modifier.matchAll(/\[(ReadOnly|Suppress|Force)If(Not)?:([^=[\]]+)=([^[\]]*)\]/g),
      ([, word, not, other, value]) => ({
        effect: EFFECTS[word as keyof typeof EFFECTS],
        other,
        value,
        isNegated: not !== undefined,
        forced: word === "Force" ? modifier.split("[", 1)[0].trim() : undefined,
      }),
    )
  );
}
