// A form names its texts by number, and a module may hold several sets of strings in which every number exists.
// This judges a set by whether the form reads like a menu with it.
import type { StringTable } from "../../catalog/model.ts";
import { u16 } from "../../catalog/ifr/decode.ts";
import { headerSizeOf, type Package } from "./packages.ts";

type Role = "title" | "subtitle" | "prompt" | "link" | "option";

/** How a form uses one string. */
export interface Use {
  role: Role;
  id: number;
  /** A prompt's help. */
  helpId?: number;
  /** A form's own id, or the form that a link opens. */
  formId?: number;
  /** How often the form uses it so. */
  times: number;
}

/** Where an opcode keeps its text, its help and its form id. */
type Fields = [role: Role, textAt: number, helpAt?: number, formAt?: number];

const each = (opcodes: number[], fields: Fields) =>
  opcodes.map((opcode): [number, Fields] => [opcode, fields]);

const UEFI_FIELDS = new Map<number, Fields>([
  [0x01, ["title", 4, undefined, 2]],
  [0x02, ["subtitle", 2]],
  [0x09, ["option", 2]],
  [0x0E, ["title", 18, 20]],
  [0x0F, ["link", 2, 4, 13]],
  ...each([0x03, 0x05, 0x06, 0x07, 0x08, 0x0C, 0x1A, 0x1B, 0x1C, 0x23], ["prompt", 2, 4]),
]);

const FRAMEWORK_FIELDS = new Map<number, Fields>([
  [0x01, ["title", 4, undefined, 2]],
  [0x02, ["subtitle", 2]],
  [0x03, ["prompt", 4, 2]],
  [0x09, ["option", 2]],
  [0x0E, ["title", 18, 20]],
  [0x0F, ["link", 4, 6, 2]],
  ...each([0x05, 0x06, 0x07, 0x08, 0x1A, 0x1B, 0x1C, 0x23], ["prompt", 5, 7]),
]);

/** Each distinct use of a string in a form package. */
export function usesOf(forms: Package): Use[] {
  const { bytes, isFramework } = forms;
  const uses = new Map<number, Use>();
  for (let at = headerSizeOf(forms), length; at < bytes.length; at += length) {
    length = bytes[at + 1] & (isFramework ? 0xFF : 0x7F);
    if (length < 2) break;
    const fields = (isFramework ? FRAMEWORK_FIELDS : UEFI_FIELDS).get(bytes[at]);
    const id = fields ? u16(bytes, at + fields[1]) : 0;
    const key = id << 8 | bytes[at];
    const known = uses.get(key);
    if (known) known.times++;
    if (id === 0 || known) continue;
    const optional = (field?: number) => field && field + 2 <= length ? u16(bytes, at + field) : undefined;
    uses.set(key, {
      role: fields![0],
      id,
      helpId: optional(fields![2]),
      formId: optional(fields![3]),
      times: 1,
    });
  }
  return [...uses.values()];
}

/** The share of a form's strings that a set has. */
export function coverage(uses: readonly Use[], strings: StringTable): number {
  return uses.length === 0 ? 1 : uses.filter(({ id }) => strings[id] != null).length / uses.length;
}

/** So many uses settle any doubt. */
const SAMPLE = 300;
const SWITCH_WORD = /^(?:(?:en|dis)abled?|auto|on|off|yes|no)$/i;

/** Evidence, roughly in log odds, that these strings are the form's own. Other forms use the `taken` ids. */
export function plausibility(uses: readonly Use[], strings: StringTable, taken: ReadonlySet<number>): number {
  const textOf = (id: number | undefined) => id ? strings[id]?.trim() : "";
  const titles = new Map(uses.filter(({ role }) => role === "title").map(({ formId, id }) => [formId, id]));
  // Compilers keep only the strings that a module uses, so a set is seldom far larger than its forms need.
  const highest = uses.reduce((most, { id, helpId = 0 }) => Math.max(most, id, helpId), 1);
  let score = -2 * Math.log(Math.max(strings.length / highest, 1));
  const step = Math.ceil(uses.length / SAMPLE);
  const sample = uses.filter(({ times }, index) => index % step === 0 || times > 4);
  for (const { role, id, helpId, formId, times } of sample) {
    const [text, help] = [textOf(id), textOf(helpId)];
    if (text === undefined || help === undefined) {
      score -= 6;
      continue;
    }
    score += textEvidence(role, text) + (helpId && helpId !== id ? helpEvidence(text, help) : 0);
    // What a form repeats most is Enabled, Disabled and the blank line.
    if (role === "option") score += Math.log2(times) * (SWITCH_WORD.test(text) ? 5 : -0.5);
    if (role === "subtitle") score += Math.log2(times) * (text === "" ? 3 : -2);
    const titleId = role === "link" ? titles.get(formId) : undefined;
    if (titleId && titleId !== id && text !== "" && text === textOf(titleId)) score += 4;
    if (role === "title" && taken.has(id)) score -= 4;
  }
  return score;
}

function textEvidence(role: Role, text: string): number {
  const isSentence = text.length > 64 || (text.length > 20 && /[.!?]$/.test(text));
  if (SWITCH_WORD.test(text)) return role === "option" ? 3 : -3;
  if (role === "subtitle") return text === "" ? 2 : 0;
  if (text === "") return role === "title" || role === "option" ? -3 : 0;
  if (isSentence || text.includes("%")) return role === "title" ? -3 : -1.5;
  return role === "option" && text.length > 24 ? -0.5 : 0.5;
}

function helpEvidence(prompt: string, help: string): number {
  if (help === "") return 1;
  if (SWITCH_WORD.test(help)) return -3;
  const lowerHelp = help.toLowerCase();
  const repeatsPrompt = prompt.slice(0, 80).toLowerCase().match(/[a-z]{3,}/g)?.some((word) =>
    lowerHelp.includes(word)
  );
  return (help.length >= prompt.length ? 0.5 : -1.5) + (repeatsPrompt ? 1 : -0.5);
}
