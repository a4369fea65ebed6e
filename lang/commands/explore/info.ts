import { pathText, placeText, promptText, valueText } from "../../../backends/catalog/listing.ts";
import type { FormQuestion, Question, Setting } from "../../../backends/catalog/model.ts";
import { optionHiddenBy } from "../../../backends/catalog/option_rules.ts";
import { menusOf, pagesOf } from "../../../backends/catalog/pages.ts";
import { formatQuantity } from "../../../backends/catalog/quantities.ts";
import { conditionInWords, type Reason, reasonsOf } from "../../../backends/catalog/reasons.ts";
import { isRisky } from "../../../backends/catalog/risk.ts";
import { doubtOf, matchesOf } from "../../../backends/catalog/search.ts";
import { partnerOf } from "../../../backends/catalog/signs.ts";
import { statedUnits } from "../../../backends/catalog/units.ts";
import { inWords, nameOf, rangeInWords, storedInWords } from "../../../backends/catalog/value_text.ts";
import { addressOf } from "../../../backends/catalog/values.ts";
import { standardSetting } from "../../../backends/catalog/variable_names.ts";
import {
  namedQuestions,
  ownVisibility,
  readSource,
  visibilityOf,
} from "../../../backends/catalog/visibility.ts";
import { formatValue } from "../../../backends/common/address.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { standardSettingCalled } from "../../places/places.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { textRows } from "./attributes.ts";
import { currentSign, currentValue, promptAndValue, settingEvent } from "./current.ts";
import { menusCalled, requireCatalog, settingsCalled } from "./selection.ts";

/** With more candidates than this, a list of them is more use than all their details. */
const MAX_DETAILED = 8;
const TEXT_WIDTH = 86;

export function info(shell: Shell, { all }: Arguments): void {
  const { catalog } = shell;
  if (all.length === 0) {
    throw new FwshError("info needs a setting or an address", { hint: "Try: info $CfgLock" });
  }
  if (!standardSettingCalled(all.join(" ").replace(/^\$/, ""), catalog)) requireCatalog(catalog);
  const menus = menusCalled(catalog, all.join(" "));
  if (menus.length > 0 && !standardSetting(all.join(" "))) return describeMenus(shell, menus);
  const settings = settingsMeant(shell, all.join(" "));
  for (const setting of settings) {
    const event = settingEvent(shell, setting);
    if (settings.length > MAX_DETAILED) {
      shell.emit(event);
      continue;
    }
    const valueOf = (other: Setting) => shell.valueOf(other);
    const questions = (setting === standardSetting(setting.prompt) ? [] : namedQuestions(setting)).map((
      question,
    ) => ({
      question,
      visibility: visibilityOf(question, valueOf),
      conditions: reasonsOf(question, valueOf),
    }));
    const rows = [
      ...(setting.text && !setting.amisce ? textRows : settingRows)(shell, setting),
      ...questions.flatMap(({ question, visibility, conditions }) =>
        menuRows(setting, question, visibility, conditions)
      ),
    ];
    shell.emit({
      ...event,
      text: [event.text, ...rows.flatMap(linesOf)].join("\n"),
      questions: questions.map(({ question: { prompt, path }, ...state }) => ({ prompt, path, ...state })),
    });
  }
  if (settings.length > MAX_DETAILED) {
    shell.note(`${settings.length} settings match. Give info one's address.`);
  }
}

function describeMenus(shell: Shell, menus: readonly Question[]): void {
  const valueOf = (setting: Setting) => shell.valueOf(setting);
  const all = menusOf(shell.catalog), appearances = pagesOf(shell.catalog).flat();
  for (const menu of menus) {
    const isBelow = ({ path }: Question, depth: number) =>
      path.length === menu.path.length + depth && menu.path.every((title, index) => title === path[index]);
    const items = appearances.filter(({ question }) => question.prompt !== "" && isBelow(question, 0));
    const inner = all.filter((other) => isBelow(other, 1));
    const marked = (text: string, question: Question, isMenu: boolean) => {
      const state = question.menu ? ownVisibility(question, valueOf, isMenu) : "shown";
      return state === "shown" ? text : `${text}  (${state})`;
    };
    const [visibility, conditions] = [visibilityOf(menu, valueOf), reasonsOf(menu, valueOf)];
    const contents: Row[] = [
      ["Menus", inner.map((other) => marked(oneLine(other.path.at(-1)!), other, true))],
      [
        "Settings",
        items.map(({ setting, question }) =>
          marked(promptAndValue(shell, setting, currentValue(shell, setting)), question, false)
        ),
      ],
    ];
    const rows = [...stateRows(visibility, conditions), ...menus.length > MAX_DETAILED ? [] : contents];
    shell.emit({
      kind: "menu",
      text: [`# The menu ${pathText(menu)}`, ...rows.flatMap(linesOf)].join("\n"),
      path: menu.path,
      visibility,
      conditions,
      menus: inner.map(({ path }) => path.at(-1)),
      settings: items.map(({ question }) => question.prompt),
    });
  }
}

/** Loose words that are no prompt mean `find`'s best match. A `$Name` or an address must be exact. */
function settingsMeant(shell: Shell, text: string): Setting[] {
  const { catalog } = shell;
  const isLoose = !/^[$@]|^0x|:/i.test(text) && catalog.matching(text).length === 0 && !standardSetting(text);
  const [best, ...others] = isLoose ? matchesOf(catalog, text) : [];
  if (!best) return settingsCalled(catalog, text);
  if (best.quality !== "whole") shell.note(`This is a ${doubtOf(best)}.`);
  if (others.length > 0) shell.note(`The best of ${others.length + 1} matches; find lists them.`);
  return [best.setting];
}

type Row = [heading: string, lines: string[]];

function linesOf([heading, lines]: Row): string[] {
  return lines.map((line, index) => `#   ${(index === 0 ? heading : "").padEnd(10)}${line}`);
}

function settingRows(shell: Shell, setting: Setting): Row[] {
  const { store, range, bits, size, help } = setting;
  const value = currentValue(shell, setting);
  const reference = shell.catalog.referenceTo(setting);
  const number = (value: bigint, words = inWords(setting, value)) => `${words} (${formatValue(value, size)})`;
  const read = (source: FormQuestion) => readSource(source, (other) => shell.valueOf(other));
  const units = setting.kind === "numeric" ? statedUnits(setting).map(formatQuantity) : [];
  const partner = partnerOf(shell.catalog, setting);
  const partnerName = partner &&
    (shell.catalog.referenceTo(partner) ?? addressOf(shell.catalog, partner) ?? nameOf(partner));
  const objections = setting.questions.flatMap((question) => question.objections ?? []).flatMap((
    { severity, text, terms },
  ) =>
    wrapped(
      `${severity === "error" ? "refuses" : "warns"} when ${conditionInWords(terms)}${
        text && `: "${oneLine(text)}"`
      }`,
    )
  );
  const variable = store?.name && [oneLine(store.name), store.guid, store.size && count(store.size, "byte")];
  const place: Row = addressOf(shell.catalog, setting) && !setting.text
    ? ["Size", [bits ? `${count(bits.width, "bit")} from bit ${bits.shift}` : count(size, "byte")]]
    : ["Place", [placeText(setting)]];
  const options = setting.options.map(({ value: own, label }) => {
    const marks = [
      own === value && "current",
      own === setting.default && "default",
      optionHiddenBy(setting.questions, own, read) && "hidden",
    ].filter(Boolean);
    const text = `${formatValue(own, setting.kind === "ordered-list" ? 1 : size)}  ${oneLine(label)}`;
    return marks.length > 0 ? `${text}  (${marks.join(", ")})` : text;
  });
  const step = range && range.step > 1n ? ` in steps of ${range.step}` : "";
  return [
    ["Name", reference ? [reference] : []],
    ["Help", help.split("\n").map(oneLine).flatMap(wrapped)],
    ["Variable", variable ? [variable.filter(Boolean).join(", ")] : []],
    place,
    ["Options", options],
    ["Range", range ? [rangeInWords(setting) + step] : []],
    ["Unit", units.length > 1 ? [`unclear: it gives ${units.join(" and ")}`] : units],
    [setting.kind === "numeric" ? "Sign in" : "Sign of", partnerName ? [partnerName] : []],
    ["Current", [
      value === undefined
        ? "cannot be read"
        : typeof value === "string"
        ? valueText(setting, value)
        : number(value, storedInWords(setting, value, currentSign(shell, setting))),
    ]],
    ["Default", [
      setting.default !== undefined
        ? number(setting.default)
        : setting.possibleDefaults
        ? "unknown: the forms leave it to the running firmware"
        : "not in the catalog",
    ]],
    ["Its menu", objections],
    [
      "Caution",
      isRisky(setting) ? ["A bad value can stop the machine booting, and may survive a CMOS reset."] : [],
    ],
  ];
}

function menuRows(setting: Setting, question: Question, visibility: string, conditions: Reason[]): Row[] {
  const alias = question.prompt === setting.prompt ? "" : `, as ${promptText(question)}`;
  return [
    ["Menu", question.path.length > 0 ? [pathText(question) + alias] : []],
    ...stateRows(visibility, conditions),
  ];
}

function stateRows(visibility: string, conditions: Reason[]): Row[] {
  const reasons = (verdict: boolean | undefined) =>
    conditions.filter(({ holds }) => holds === verdict).flatMap(({ text, values }) =>
      wrapped(withValues(text, values))
        .map((line, index) => index === 0 ? line : `  ${line}`)
    );
  return [
    ["State", [visibility]],
    ["Because", reasons(true)],
    ["Unknown", reasons(undefined)],
    ["Not now", reasons(false)],
  ];
}

/** `hidden when Turbo is Disabled` needs no `(now Turbo is Disabled)`. */
function withValues(text: string, values: readonly string[]): string {
  const now = values.join("; ");
  return now === "" || text.endsWith(` when ${now}`) ? text : `${text} (now ${now})`;
}

function wrapped(line: string): string[] {
  return line.match(new RegExp(`\\S.{0,${TEXT_WIDTH - 1}}(?= |$)|\\S+`, "g")) ?? [];
}
