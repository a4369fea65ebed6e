import type { Question, Setting } from "../../../backends/catalog/model.ts";
import {
  type Change,
  changesToReveal,
  isOrdinary,
  MAX_CHANGES,
  type Situation,
} from "../../../backends/catalog/prerequisites.ts";
import { reasonOf } from "../../../backends/catalog/reasons.ts";
import { nameOf } from "../../../backends/catalog/value_text.ts";
import { listed, operationSetting } from "../../../backends/catalog/values.ts";
import { type Gate, gatesOf, namedQuestions, type ValueOf } from "../../../backends/catalog/visibility.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { Attribute } from "../../../backends/variables/store.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { menusCalled, requireCatalog, settingsCalled } from "./selection.ts";

/** A setting or a menu. */
interface Goal {
  readonly name: string;
  readonly questions: readonly Question[];
  readonly setting?: Setting;
}

export function reveal(shell: Shell, args: Arguments): void {
  const { catalog } = shell;
  if (args.words.length === 0) throw new FwshError("reveal needs a setting", { hint: "Try: reveal $tREFI" });
  requireCatalog(catalog);
  const goal = goalOf(shell, args.words.join(" "));
  if (!goal.questions.some(({ menu }) => menu)) {
    throw new FwshError(`This catalog does not say what hides ${goal.name}`, {
      status: Status.Unsupported,
      hint: "Open the BIOS image or an IFR dump. SlimIFR's and AMISCE's output have no conditions.",
    });
  }
  const valueOf: ValueOf = (setting) => shell.valueOf(setting);
  const isLasting = (setting: Setting) =>
    ((shell.variableOf(setting)?.attributes ?? 0) & Attribute.NonVolatile) !== 0;
  const situation = (takesAny: boolean): Situation => ({
    catalog,
    valueOf,
    mayChange: (setting) =>
      setting !== goal.setting && (takesAny || isOrdinary(setting) && isLasting(setting)),
  });
  const changes = changesToReveal(goal.questions, situation(args.has("-any")), args.has("-partly"));
  if (!Array.isArray(changes)) throw refusal(goal, situation, args, changes);
  if (changes.length > 0) {
    shell.runOperations(
      changes.map(({ setting, value }) => operationSetting(catalog, setting, value)).join(" "),
    );
  }
  const left = bestGates(goal, valueOf);
  const reasons = (holds: boolean | undefined) =>
    left.filter((gate) => gate.holds === holds).map((gate) => reasonOf(gate, valueOf).text).join("; ");
  if (reasons(true)) shell.note(`${goal.name} is still not shown and enabled: ${reasons(true)}.`, "warning");
  else if (reasons(undefined)) {
    shell.note(
      `No setting hides ${goal.name} now, but only the running firmware knows this: ${reasons(undefined)}.`,
    );
  } else shell.note(`${goal.name} is ${changes.length > 0 ? "now" : "already"} shown and enabled.`);
  if (changes.some(({ setting }) => !isOrdinary(setting) || !isLasting(setting))) {
    shell.note(
      "Firmware fills volatile and unnamed bytes in as it starts, so it may undo these writes.",
      "warning",
    );
  }
}

function goalOf({ catalog }: Shell, text: string): Goal {
  const menus = menusCalled(catalog, text);
  if (menus.length > 1) {
    throw new FwshError(`${menus.length} menus are called ${oneLine(text)}`, {
      hint: `Name one inside another:\n${listed(menus.map(({ path }) => oneLine(path.join("/"))))}`,
    });
  }
  if (menus.length === 1) return { name: `The menu ${oneLine(menus[0].path.at(-1)!)}`, questions: menus };
  const [setting, other] = settingsCalled(catalog, text);
  // Refusing the name lists the candidates.
  if (other && catalog.matching(text.replace(/^[$@]/, "")).length > 1) {
    catalog.resolve(text.replace(/^[$@]/, ""));
  }
  if (other) {
    throw new FwshError(`Several settings are at ${oneLine(text)}`, { hint: "find lists them. Name one." });
  }
  return { name: nameOf(setting), questions: namedQuestions(setting), setting };
}

/** The conditions on the way to the appearance that has the fewest true ones, and then the fewest unknown ones. */
function bestGates({ questions }: Goal, valueOf: ValueOf): Gate[] {
  const weight = (gates: Gate[]) => gates.reduce((sum, { holds }) => sum + (holds ? 1000 : 1), 0);
  return questions.map((question) => gatesOf(question, valueOf).filter(({ holds }) => holds !== false))
    .sort((a, b) => weight(a) - weight(b))[0];
}

function refusal(
  goal: Goal,
  situation: (takesAny: boolean) => Situation,
  args: Arguments,
  outcome?: "too hard",
): FwshError {
  const given = situation(args.has("-any")), { valueOf } = given;
  const again = (flag: string) => `reveal ${[flag, ...args.raw].join(" ")}`;
  if (outcome) {
    return new FwshError(`Found no way to show ${goal.name} with at most ${MAX_CHANGES} changes`, {
      status: Status.Unsupported,
      hint: "info lists its conditions.",
    });
  }
  const holding = bestGates(goal, valueOf).filter(({ holds }) => holds);
  const isStuck = ({ condition }: Gate) =>
    !changesToReveal([{
      prompt: "",
      help: "",
      path: [],
      condition: { effect: "hidden", terms: condition!.terms },
    }], given);
  const stuck = holding.filter(isStuck);
  const why = (stuck.length > 0 ? stuck : holding).map((gate) => {
    const { text, values } = reasonOf(gate, valueOf);
    return values.length > 0 ? `${text} (now ${values.join("; ")})` : text;
  }).join("; ") + (stuck.length > 0 ? "" : "; and its conditions cannot all be false together");
  const hasSome = (changes: Change[] | "too hard" | undefined) =>
    Array.isArray(changes) && changes.length > 0;
  const needsAny = !args.has("-any") && hasSome(changesToReveal(goal.questions, situation(true)));
  const hints = [
    goal.setting && "A hidden setting can be written like any other.",
    !args.has("-partly") && hasSome(changesToReveal(goal.questions, given, true)) &&
    `To change the settings that disable it all the same: ${again("-partly")}`,
    needsAny &&
    "Volatile or unnamed bytes could show it, but firmware fills those in as it starts, and they often " +
      `describe the hardware. info shows them, and -any lets reveal write them.`,
  ];
  return new FwshError(`No ${needsAny ? "ordinary setting" : "variable"} can show ${goal.name}: ${why}`, {
    status: Status.Unsupported,
    hint: hints.filter(Boolean).join("\n") || undefined,
  });
}
