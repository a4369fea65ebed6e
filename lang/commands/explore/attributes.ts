// What `info` and `defaults` do for a setting whose value is text.
import type { Setting } from "../../../backends/catalog/model.ts";
import { textOperation } from "../../../backends/common/address.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import {
  conditionText,
  inWritableOrder,
  refuseReadOnly,
} from "../../../backends/variables/attributes/attribute.ts";
import { attributeId, attributeText } from "../../../backends/variables/store.ts";
import type { Shell } from "../../runtime/shell.ts";

import { currentText } from "./current.ts";

/** Headings with their lines. */
export function textRows(shell: Shell, setting: Setting): [string, string[]][] {
  const { attribute, id } = setting.text!, value = currentText(shell, setting);
  const current: [string, string[]] = ["Current", [
    value === undefined ? "cannot be read" : oneLine(value) || '""',
  ]];
  if (!attribute) return [["Help", [setting.help]], ["Variable", [`${id.name}, ${id.guid}`]], current];
  const { driver, type, choices, min, max, step, isReadOnly, rules } = attribute;
  const options = choices.map((choice) => {
    const marks = [choice === value && "current", choice === attribute.default && "default"].filter(Boolean);
    return oneLine(choice) + (marks.length > 0 ? `  (${marks.join(", ")})` : "");
  });
  const unit = type === "string" ? " characters" : step && step > 1 ? ` in steps of ${step}` : "";
  return [
    ["Place", [oneLine(`${driver}'s ${id.name}, which has no bytes and no address`)]],
    ["Type", [type + (isReadOnly ? ", read-only" : "")]],
    [type === "ordered-list" ? "Items" : "Options", options],
    ["Range", min === undefined || max === undefined ? [] : [`${min} to ${max}${unit}`]],
    current,
    ["Default", [
      attribute.default === undefined ? "the driver gives none" : oneLine(attribute.default) || '""',
    ]],
    [
      "Forced",
      rules.filter(({ forced }) => forced).map((rule) =>
        oneLine(`to ${rule.forced} while ${conditionText(rule)}`)
      ),
    ],
  ];
}

/** Stages the driver's defaults. Secure Boot goes back to its own, which is off, only if it alone is named. */
export function attributeDefaults(shell: Shell, settings: readonly Setting[]): void {
  const valueOf = (name: string) => {
    const content = shell.stage.read(attributeId(name));
    return content && attributeText(content);
  };
  const writes = settings.map(({ text }) => ({
    attribute: text!.attribute!,
    value: text!.attribute!.default!,
  }))
    .filter(({ attribute, value }) => valueOf(attribute.name) !== value);
  const wanted = (name: string) =>
    writes.find(({ attribute }) => attribute.name === name)?.value ?? valueOf(name);
  const writable = writes.filter(({ attribute }) => {
    if (settings.length === 1) return true;
    try {
      return refuseReadOnly(attribute, valueOf, wanted), attribute.name !== "SecureBoot";
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
    }
  });
  if (writable.length > 0) {
    const ordered = inWritableOrder(writable, valueOf);
    shell.runOperations(
      ordered.map(({ attribute, value }) => textOperation(attribute.name, value)).join(" "),
    );
  } else if (writes.length === 0) {
    shell.note(`Nothing to stage: ${count(settings.length, "setting is", "settings are")} at the default.`);
  }
  const left = writes.filter((write) => !writable.includes(write)).map(({ attribute }) => attribute.name);
  if (left.length > 0) {
    shell.note(oneLine(`Left as they are, being read-only or Secure Boot: ${left.join(", ")}.`), "warning");
  }
}
