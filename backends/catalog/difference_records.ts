import { formatVariable } from "../common/address.ts";
import { hex } from "../common/bytes.ts";
import { oneLine } from "../common/text.ts";
import { accessOf } from "./access.ts";
import type { Catalog } from "./catalog.ts";
import { accessText, compareCatalogs, compareMenuLinks, type Difference } from "./compare.ts";
import {
  choicesText,
  pathText,
  placeText,
  promptText,
  settingFields,
  settingLine,
  valueText,
} from "./listing.ts";
import type { Setting } from "./model.ts";
import { addressOf } from "./values.ts";

/** How many of an ambiguous setting's candidates its line names. */
const MAX_NAMED = 8;

/** One difference, as a line and as fields for `--json`. A line starts with an address only if NEW has one. */
export type DifferenceRecord = { change: string; text: string } & Record<string, unknown>;

/** The variables whose size changed, the menus whose access level did, then the settings that moved, changed, went or came. */
export function differenceRecords(older: Catalog, newer: Catalog): DifferenceRecord[] {
  const resized = older.stores.flatMap(({ name, guid, size }) => {
    const now = name && guid && newer.storeOf({ name, guid })?.size;
    if (!now || !size || now === size) return [];
    const text = `# resized: ${oneLine(formatVariable({ name }))} from ${hex(size)} to ${hex(now)} bytes`;
    return [{ change: "resized", text, variable: name, guid, oldSize: size, size: now }];
  });
  const menus = compareMenuLinks(older, newer).map(({ before, after }) => {
    const [{ prompt, path }, access, oldAccess] = [after, accessOf(after), accessOf(before)];
    const text = `# changed: the menu ${oneLine(prompt)}; access level ${access}, was ${oldAccess}   ${
      oneLine(path.join(" > "))
    }`;
    return { change: "changed", text: text.trimEnd(), prompt, path, aspects: ["access"], access, oldAccess };
  });
  return [
    ...resized,
    ...menus,
    ...compareCatalogs(older, newer).map((difference) => recordOf(difference, older, newer)),
  ];
}

function recordOf(difference: Difference, older: Catalog, newer: Catalog): DifferenceRecord {
  const { change } = difference;
  const where = (catalog: Catalog, setting: Setting) =>
    oneLine(addressOf(catalog, setting) ?? placeText(setting));
  if (change === "new") {
    const { after } = difference;
    const text = settingLine(newer, after, `new: ${promptText(after)}`);
    return { change, text, prompt: after.prompt, new: settingFields(newer, after) };
  }
  const { before } = difference;
  const fields = { change, prompt: before.prompt, old: settingFields(older, before) };
  const was = `${promptText(before)}, was ${where(older, before)}`;
  if (change === "gone") return { ...fields, text: `# gone: ${was}   ${pathText(before)}`.trimEnd() };
  if (change === "ambiguous") {
    const candidates = difference.candidates.slice(0, MAX_NAMED).map((setting) => where(newer, setting));
    const more = difference.candidates.length > MAX_NAMED ? " or others" : "";
    const text = `# ambiguous: ${was}, now ${candidates.join(" or ")}${more}   ${pathText(before)}`.trimEnd();
    return { ...fields, text, candidates };
  }
  const { after, aspects } = difference;
  const remarks = [change === "moved" ? `moved: ${was}` : `changed: ${promptText(after)}`];
  if (aspects.includes("options")) {
    remarks.push(`takes [${choicesText(after)}], took [${choicesText(before)}]`);
  }
  if (aspects.includes("default")) {
    remarks.push(`default ${valueText(after, after.default!)}, was ${valueText(before, before.default!)}`);
  }
  const levels = aspects.includes("access") && { access: accessText(after), oldAccess: accessText(before) };
  if (levels) remarks.push(`access level ${levels.access}, was ${levels.oldAccess}`);
  return {
    ...fields,
    ...levels,
    text: settingLine(newer, after, remarks.join("; ")),
    new: settingFields(newer, after),
    aspects,
  };
}
