import { type Command, defineCommand, defineSessionCommand } from "../../runtime/command.ts";
import type { Completion, Flag } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { defaultLines } from "./default_lines.ts";
import { onlyFor, refuseOtherCatalog } from "./only_for.ts";

const PLACE_FLAGS: Record<string, Flag> = {
  "-var": { summary: "Only settings in this variable.", value: "NAME" },
  "-menu": { summary: "Only settings under a menu whose title holds this text.", value: "TEXT" },
};

function completePlace({ catalog }: Shell, words: readonly string[]): Completion {
  if (words.at(-1) !== "-menu") return words.at(-1) === "-var" ? "variables" : "settings";
  // Matching sets spaces and punctuation aside, so a title can be one plain word.
  const titles = new Set(catalog.settings.flatMap(({ questions }) => questions.flatMap(({ path }) => path)));
  return [...new Set([...titles].map((title) => title.replace(/[^\p{L}\p{N}]+/gu, "")))].filter(Boolean);
}

const find = defineCommand({
  name: "find",
  group: "settings",
  usage: "find [WORD...] [-hidden] [-changed] [-var NAME] [-menu TEXT] [-all]\nfind ADDRESS",
  summary: "Lists the settings that match, best first, with their values.",
  help:
    "Words match in any case and order: prompts first, then menus, options and help. Abbreviations and common " +
    "other names (ReBAR, VT-x, XMP) are understood. Guesses at a typo, and settings that have only some of the " +
    "words, come last and are marked. An address, or a bare offset, lists the settings that own it.",
  flags: {
    "-hidden": { summary: "Only settings that the BIOS's menus now hide." },
    "-changed": { summary: "Only settings that differ from their default." },
    ...PLACE_FLAGS,
    "-all": { summary: "At the prompt, lists every match with its whole path, and not only a screenful." },
  },
  complete: completePlace,
  transpile: "drop",
  run: async (shell, args) => (await import("./find.ts")).find(shell, args),
});

const info = defineCommand({
  name: "info",
  group: "settings",
  usage: "info SETTING\ninfo ADDRESS\ninfo MENU\ninfo WORD...",
  summary: "Shows a setting's help, menus, options and default, and why it is hidden or greyed.",
  help:
    "Conditions are worked out on the current values, staged ones included. One that rests on something " +
    "that only the running firmware knows is unknown. A menu's whole title gives its state and its items.",
  complete: "settings",
  transpile: "drop",
  run: async (shell, args) => (await import("./info.ts")).info(shell, args),
});

const reveal = defineCommand({
  name: "reveal",
  group: "settings",
  usage: "reveal SETTING [-partly] [-any]\nreveal MENU",
  summary: "Stages the fewest settings that make a setting shown and enabled.",
  help: "It is one step for undo. Where no variable can show the setting, it stages nothing and says why.",
  flags: {
    "-partly": { summary: "Clears the conditions that can be cleared, even if others still hide it." },
    "-any": { summary: "May also write volatile variables and bytes that have no name." },
  },
  complete: "settings",
  transpile: "refuse",
  run: async (shell, args) => (await import("./reveal.ts")).reveal(shell, args),
});

const onlyfor = defineCommand({
  name: "onlyfor",
  group: "settings",
  usage: "onlyfor [FINGERPRINT...]",
  summary: "Stops a script unless the open catalog is the one that its offsets are for.",
  help:
    "Without a word it prints the open catalog's fingerprint. transpile --target names puts this line in a " +
    "script that still holds a raw offset.",
  transpile: (args, catalog) => (refuseOtherCatalog(args, catalog), []),
  run: onlyFor,
});

const vars = defineCommand({
  name: "vars",
  group: "settings",
  usage: "vars [TEXT]",
  summary: "Lists the variables, with their sizes and how many settings each holds.",
  complete: "variables",
  transpile: "drop",
  run: async (shell, args) => (await import("./vars.ts")).vars(shell, args),
});

const dump = defineCommand({
  name: "dump",
  group: "settings",
  usage: "dump VARIABLE [OFFSET [LENGTH]]",
  summary: "Shows a variable in hex, with its settings and staged bytes marked.",
  help: "Under each row, -- marks a setting's bytes and ** a staged byte.",
  complete: "variables",
  transpile: "drop",
  run: async (shell, args) => (await import("./dump.ts")).dump(shell, args),
});

const defaults = defineCommand({
  name: "defaults",
  group: "settings",
  usage: "defaults SETTING\ndefaults MENU\ndefaults [-var NAME] [-menu TEXT]\ndefaults -all",
  summary: "Stages the BIOS's defaults for a setting, a menu or a variable.",
  help: "These are the defaults that the forms declare. The BIOS's own Load Defaults can differ from them. " +
    "Settings with no prompt or no default are left alone.",
  flags: { ...PLACE_FLAGS, "-all": { summary: "Every setting." } },
  complete: completePlace,
  transpile: defaultLines,
  run: async (shell, args) => (await import("./defaults.ts")).defaults(shell, args),
});

const apply = defineSessionCommand({
  name: "apply",
  group: "settings",
  usage: "apply FILE [-skip] [-all]",
  summary: "Stages a published list of settings, or an AMISCE script of any machine, by name and label.",
  help:
    "A line is written as CFG Lock [Disabled], CFG Lock = Disabled, CFG Lock -> Disabled or Menu > CFG Lock: " +
    "Disabled, and may have a bullet. Each is reported as set, already so, absent, ambiguous or no such option. " +
    "If any does not fit, nothing is staged.",
  flags: {
    "-skip": { summary: "Applies the lines that fit, and reports the others." },
    "-all": { summary: "Sets every setting of a repeated name." },
  },
  complete: "files",
  takesHostPaths: true,
  transpile: "refuse",
  linesFrom: async (args, catalog, read) => (await import("./apply_plan.ts")).applyLines(args, catalog, read),
  run: async (shell, args) => (await import("./apply.ts")).apply(shell, args),
});

const amisce = defineCommand({
  name: "amisce",
  group: "settings",
  usage: "amisce FILE",
  summary: "Writes the staged changes as a script for AMISCE (SCEWIN), with its undo script.",
  help: "AMISCE finds a setting by its token, so open the machine's own export, alone or beside its forms: " +
    "--catalog nvram.txt. Apply the script with SCEWIN_64 /i /s FILE.",
  complete: "files",
  transpile: "drop",
  run: async (shell, args) => (await import("./amisce.ts")).amisce(shell, args),
});

export const commands: Command[] = [find, info, reveal, onlyfor, vars, dump, defaults, apply, amisce];
