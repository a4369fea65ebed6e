// The operations that a list stands for, from the catalog alone. Running, checking and transpiling share them.
import type { Catalog } from "../../../backends/catalog/catalog.ts";
import { isBinary } from "../../../backends/catalog/dumps/file.ts";
import { type Wish, type Wishes, wishesIn } from "../../../backends/catalog/lists/wishes.ts";
import type { Setting } from "../../../backends/catalog/model.ts";
import { parseQuantity } from "../../../backends/catalog/quantities.ts";
import { matchesOf } from "../../../backends/catalog/search.ts";
import { choicesOf, nameOf } from "../../../backends/catalog/value_text.ts";
import {
  addressOf,
  listed,
  valueOfLabel,
  valueOfSwitch,
  wordOfText,
} from "../../../backends/catalog/values.ts";
import { formatValue, quoted } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count, decodeText, oneLine } from "../../../backends/common/text.ts";
import type { Variable } from "../../../backends/variables/store.ts";
import { type Assignment, assignmentsOf } from "../../places/assignments.ts";
import { contentOf } from "../../places/meanings.ts";
import { addressOfSetting } from "../../places/places.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { parseNumber } from "../../syntax/words.ts";
import { requireCatalog } from "./selection.ts";

/** The largest whole exports of AMISCE are about 2 MiB, with 7,000 questions. */
const MAX_LIST_BYTES = 8 * 1024 * 1024;
const MAX_LINES = 200_000;
const MAX_WISHES = 20_000;
/** A search for each of thousands of absent names would take seconds. */
const MAX_SUGGESTIONS = 50;

export type Misfit = "absent" | "ambiguous" | "no such option";

/** What one line of a list comes to for one setting. */
export type Item =
  & { readonly wish: Wish; readonly setting?: Setting }
  & (
    | { readonly misfit: Misfit; readonly reason: string }
    | {
      readonly misfit?: undefined;
      readonly setting: Setting;
      readonly operation: string;
      /** Equal for two items only if they store the same. */
      readonly stored: string;
      /** Undefined for a value that is text. */
      readonly assignments?: readonly Assignment[];
      /** What is kept for a value that is text. */
      readonly content?: Variable;
    }
  );

export interface Plan extends Omit<Wishes, "wishes"> {
  readonly items: readonly Item[];
}

export function listPathOf({ words }: Arguments): string {
  if (words.length === 1) return words[0];
  throw new FwshError("apply needs one file's name", { hint: "Try: apply tweaks.txt" });
}

export function planOf(path: string, bytes: Uint8Array, catalog: Catalog, args: Arguments): Plan {
  requireCatalog(catalog);
  const refuse = (why: string, hint: string) =>
    new FwshError(`Cannot apply ${oneLine(path)}: ${why}`, { hint });
  const tooLarge = (limit: string) =>
    refuse(`a list may hold at most ${limit}`, "Check that it is the right file.");
  if (bytes.length > MAX_LIST_BYTES) throw tooLarge(`${MAX_LIST_BYTES >> 20} MiB`);
  if (isBinary(bytes)) {
    throw refuse("it is not text", "Save the list as plain text. Open a BIOS with --catalog.");
  }
  const text = decodeText(bytes);
  if (text.split(/\r\n?|\n/, MAX_LINES + 1).length > MAX_LINES) throw tooLarge(count(MAX_LINES, "line"));
  const { wishes, ...rest } = wishesIn(text, catalog);
  if (wishes.length > MAX_WISHES) throw tooLarge(count(MAX_WISHES, "setting"));
  if (wishes.length === 0) {
    throw refuse("no line gives a setting and a value", "Write lines such as: CFG Lock = Disabled");
  }
  let suggestions = MAX_SUGGESTIONS;
  const items = wishes.flatMap((wish): Item[] => {
    const { settings } = wish;
    if (settings.length === 0) {
      const [near] = suggestions-- > 0 ? matchesOf(catalog, wish.name.split(" > ").at(-1)!) : [];
      return [{
        wish,
        misfit: "absent",
        reason: near?.isInPrompt ? `the nearest is ${placeOf(near.setting)}` : "",
      }];
    }
    if (settings.length === 1 || args.has("-all")) return settings.map((one) => itemOf(wish, one, catalog));
    const examples = settings.slice(0, 3).map((one) => catalog.referenceTo(one) ?? placeOf(one)).join(", ");
    return [{
      wish,
      misfit: "ambiguous",
      reason: `${settings.length} settings have that name, such as ${examples}`,
    }];
  });
  return { ...rest, items: withoutConflicts(items) };
}

const placeOf = ({ path, prompt }: Setting) => oneLine([...path.slice(-1), prompt].join(" > "));

function itemOf(wish: Wish, setting: Setting, catalog: Catalog): Item {
  const subject = addressOf(catalog, setting) ?? catalog.referenceTo(setting);
  let address, reason = "the line gives no value";
  try {
    address = setting.text ? undefined : addressOfSetting(setting, true);
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    return { wish, setting, misfit: "absent", reason: error.message };
  }
  for (const written of wish.words) {
    try {
      const word = wordFor(setting, written), operation = `${subject}=${word}`;
      const piece = { raw: word, start: 0 };
      if (!address) {
        const content = contentOf(piece, setting);
        return { wish, setting, operation, content, stored: setting.text!.textIn(content) };
      }
      const destination = { address, varStore: setting.store!, setting, isNamed: true };
      const assignments = assignmentsOf(piece, destination, catalog);
      return { wish, setting, operation, assignments, stored: assignments.map(({ value }) => value).join() };
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      const isChoice = setting.options.length > 0 && !setting.range;
      reason = isChoice
        ? `it takes ${choicesOf(setting)}`
        : [error.message, error.hint?.split("\n")[0]].join(". ");
    }
  }
  return { wish, setting, misfit: "no such option", reason: reason.replace(/[.\s]+$/, "") };
}

/** A list gives what the menu shows. So a number is an option's label, and never the value that another BIOS stores. */
function wordFor(setting: Setting, written: string): string {
  const { kind, options, text, size } = setting;
  if (kind === "string" || kind === "ordered-list") return wordOfText(setting, written);
  const compact = written.replace(/\s+/g, "").replace(/^[−–]/, "-");
  const option = (value: bigint) => text ? quoted(text.textOf(value)) : formatValue(value, size);
  try {
    if (options.length > 0) return option(valueOfLabel(setting, written));
  } catch (error) {
    const value = valueOfSwitch(setting, written);
    if (value !== undefined) return option(value);
    const isNumber = parseNumber(compact) !== undefined;
    if (kind === "one-of" && (isNumber || !parseQuantity(compact))) throw error;
  }
  return /^[-+]?\w[\w.]*$/.test(compact) ? compact : quoted(written);
}

/** Two lines that give one setting different values cannot both be meant. */
function withoutConflicts(items: readonly Item[]): Item[] {
  const bySetting = Map.groupBy(items.filter((item) => item.misfit === undefined), ({ setting }) => setting);
  return items.map((item) => {
    if (item.misfit) return item;
    const other = bySetting.get(item.setting)!.find(({ stored }) => stored !== item.stored);
    if (!other) return item;
    const reason = `line ${other.wish.line} gives ${nameOf(item.setting)} another value`;
    return { wish: item.wish, setting: item.setting, misfit: "ambiguous", reason };
  });
}

/** `line 4: absent: ErP = Enabled (the nearest is …)`. */
export function itemText(item: Item, outcome: string): string {
  const { line, name, words } = item.wish, value = words.length > 0 ? ` = ${words.at(-1)}` : "";
  // A name may mean another setting here than on the list's machine, which its menu gives away.
  const remark = item.misfit ? item.reason : item.setting.path.length > 0 && `in ${item.setting.path.at(-1)}`;
  return oneLine(`line ${line}: ${outcome}: ${name}${value}${remark ? ` (${remark})` : ""}`);
}

/** Throws if the plan may not be carried out. `listsMisfits` is for a caller that has not shown them. */
export function refuseMisfits(path: string, plan: Plan, args: Arguments, listsMisfits: boolean): void {
  const misfits = plan.items.filter((item) => item.misfit !== undefined),
    isAll = misfits.length === plan.items.length;
  if (misfits.length + plan.losses.length === 0 || args.has("-skip") && !isAll) return;
  const lines = new Set(misfits.map(({ wish }) => wish.line)).size;
  const isRepeated = !args.has("-all") && misfits.some(({ wish }) => wish.settings.length > 1);
  const why = lines > 0 ? `${count(lines, "line does", "lines do")} not fit this BIOS` : plan.losses[0];
  throw new FwshError(`Nothing of ${oneLine(path)} is applied: ${why}`, {
    status: Status.NotFound,
    hint: [
      listsMisfits && lines > 0 && listed(misfits.map((item) => itemText(item, item.misfit))),
      isAll
        ? "Correct the list. find searches for a setting."
        : "Correct the list, or add -skip to apply what fits.",
      isRepeated && "Put a menu before a repeated name (Menu > Name: value), or add -all to set every one.",
    ].filter(Boolean).join("\n"),
  });
}

/** For `check` and `transpile`, which have no machine. */
export function applyLines(args: Arguments, catalog: Catalog, read: (path: string) => Uint8Array): string[] {
  const path = listPathOf(args), plan = planOf(path, read(path), catalog, args);
  refuseMisfits(path, plan, args, true);
  return operationsOf(plan);
}

export function operationsOf({ items }: Pick<Plan, "items">): string[] {
  return [...new Set(items.flatMap((item) => item.misfit ? [] : item.operation))];
}
