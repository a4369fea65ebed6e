// A setting that the vendor's driver offers by name (Linux, sysfs-class-firmware-attributes). It has no bytes.
import { FwshError, Status } from "../../common/errors.ts";
import { oneLine } from "../../common/text.ts";

/** What one of Dell's settings undergoes while another has a value, or lacks it. */
export interface AttributeRule {
  /** A suppressed setting is hidden, and its value has no effect. A forced one is held at `forced`. */
  readonly effect: "read-only" | "suppressed" | "forced";
  /** The other setting's name. */
  readonly other: string;
  /** The other setting's value. */
  readonly value: string;
  /** The rule holds while the other setting does not have the value. */
  readonly isNegated: boolean;
  /** The value that a forced setting is held at. */
  readonly forced?: string;
}

/** All that is known of such a setting but its value. */
export interface FirmwareAttribute {
  /** The name of its folder. */
  readonly name: string;
  /** The driver's folder, such as `dell-wmi-sysman`, `thinklmi` or `hp-bioscfg`. */
  readonly driver: string;
  /** What the BIOS's own menu calls it; may be empty. */
  readonly displayName: string;
  /** What kind of value it has. */
  readonly type: "enumeration" | "integer" | "string" | "ordered-list";
  /** An enumeration's values, or a list's items. */
  readonly choices: readonly string[];
  /** The least integer, or a string's least length in bytes. */
  readonly min?: number;
  /** The greatest integer, or a string's greatest length in bytes. */
  readonly max?: number;
  /** The step between integers. */
  readonly step?: number;
  /** Only Dell's driver gives one. */
  readonly default?: string;
  /** No value of another setting makes it writable. */
  readonly isReadOnly: boolean;
  /** How it depends on other settings. */
  readonly rules: readonly AttributeRule[];
}

/** sysfs passes at most a page, and Dell's and HP's drivers keep less. */
export const MAX_VALUE_BYTES = 4095;

export function isLenovo({ driver }: Pick<FirmwareAttribute, "driver">): boolean {
  return /^think-?lmi$/.test(driver);
}

export function separatorOf(attribute: FirmwareAttribute): string {
  return isLenovo(attribute) ? ":" : ";";
}

/** A setting's value now, or undefined if it has none that can be read. */
export type AttributeValues = (name: string) => string | undefined;

export function holds({ other, value, isNegated }: AttributeRule, valueOf: AttributeValues): boolean {
  const now = valueOf(other);
  return now !== undefined && (now.toLowerCase() === value.toLowerCase()) !== isNegated;
}

/** The rules that keep a setting from taking a value. */
export function obstacles(
  attribute: FirmwareAttribute,
  value: string,
  valueOf: AttributeValues,
): AttributeRule[] {
  return attribute.rules.filter((rule) => rule.forced !== value && holds(rule, valueOf));
}

/** `AutoOn is not SelectDays`. */
export function conditionText({ other, value, isNegated }: AttributeRule): string {
  return oneLine(`${other} is ${isNegated ? "not " : ""}${value}`);
}

/** Throws if a setting is read-only for good, or by a rule that holds under each of the given values. */
export function refuseReadOnly(attribute: FirmwareAttribute, ...states: AttributeValues[]): void {
  const rule = attribute.rules.find((rule) =>
    rule.effect === "read-only" && states.every((valueOf) => holds(rule, valueOf))
  );
  if (attribute.isReadOnly || rule) throw new ReadOnlyError(attribute, rule);
}

export class ReadOnlyError extends FwshError {
  /** `it is read-only while Wake is LanOnly`. */
  readonly reason: string;

  constructor({ name }: FirmwareAttribute, rule: AttributeRule | undefined) {
    const reason = `it is read-only${rule ? ` while ${conditionText(rule)}` : ""}`;
    super(`Cannot write ${oneLine(name)}: ${reason}`, {
      status: Status.WriteProtected,
      hint: rule
        ? `Change ${oneLine(rule.other)} first.`
        : "Change it in the BIOS's own menu, if that allows it.",
    });
    this.reason = reason;
  }
}

/** An order in which each write meets no rule, where there is one: a setting is written while it is open. */
export function inWritableOrder<T extends { attribute: FirmwareAttribute; value: string }>(
  writes: readonly T[],
  stored: AttributeValues,
): T[] {
  const written = new Map<string, string>(), waiting = [...writes], ordered: T[] = [];
  const isOpen = ({ attribute, value }: T, after?: T) =>
    obstacles(
      attribute,
      value,
      (name) => name === after?.attribute.name ? after.value : written.get(name) ?? stored(name),
    )
      .length === 0;
  while (waiting.length > 0) {
    const open = waiting.filter((write) => isOpen(write));
    const next = open.find((write) => open.every((other) => isOpen(other, write))) ?? open[0] ?? waiting[0];
    ordered.push(...waiting.splice(waiting.indexOf(next), 1));
    written.set(next.attribute.name, next.value);
  }
  return ordered;
}
