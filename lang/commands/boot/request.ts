// What a `boot` line asks for, whatever the machine holds.
import { FwshError } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { parseNumber } from "../../syntax/words.ts";

export const BOOT_USAGE = {
  list: "boot",
  order: "boot order [-only] ENTRY...",
  next: "boot next ENTRY | -clear",
  on: "boot on ENTRY...",
  off: "boot off ENTRY...",
  rm: "boot rm ENTRY...",
  add: "boot add LABEL PATH [-disk DISK [-part N] | -like ENTRY] [-last] [-replace] [-args] [ARGUMENT...]",
  timeout: "boot timeout SECONDS",
  setup: "boot setup [-clear]",
};

type Action = keyof typeof BOOT_USAGE;

/** The entry that `boot add` is to make. */
export interface AddRequest {
  readonly action: "add";
  readonly label: string;
  readonly path: string;
  readonly arguments: string;
  readonly disk?: string;
  readonly part?: number;
  readonly like?: string;
  readonly isLast: boolean;
  readonly replaces: boolean;
}

export type BootRequest =
  | { readonly action: "list" }
  | { readonly action: "order"; readonly entries: readonly string[]; readonly dropsRest: boolean }
  | { readonly action: "on" | "off" | "rm"; readonly entries: readonly string[] }
  | { readonly action: "next"; readonly entry: string | undefined }
  | { readonly action: "timeout"; readonly seconds: number }
  | { readonly action: "setup"; readonly isWanted: boolean }
  | AddRequest;

/** True for a flag that takes a value. */
const FLAGS: Partial<Record<Action, Readonly<Record<string, boolean>>>> = {
  order: { "-only": false },
  next: { "-clear": false },
  setup: { "-clear": false },
  add: { "-disk": true, "-part": true, "-like": true, "-last": false, "-replace": false },
};

/** Label, path and arguments together. With it an entry fits the 8 KiB that the smallest firmware allows. */
const MAX_ENTRY_CHARACTERS = 3900;

/** Throws if the words are no such line. */
export function readBootRequest([first = "list", ...rest]: readonly string[]): BootRequest {
  const action = Object.keys(BOOT_USAGE).find((word) => word === first.toLowerCase()) as Action | undefined;
  if (!action) {
    throw new FwshError(`boot cannot ${oneLine(first)}`, {
      hint: didYouMean(first, Object.keys(BOOT_USAGE)) ?? `Usage:\n${Object.values(BOOT_USAGE).join("\n")}`,
    });
  }
  const refuse = (fault: string) =>
    new FwshError(`boot ${action} ${fault}`, { hint: `Usage: ${BOOT_USAGE[action]}` });
  const { words, flags } = sorted(rest, FLAGS[action] ?? {}, refuse);
  const expect = (least: number, most = Infinity) => {
    if (words.length > most) throw refuse("has too many arguments; quote a label that holds spaces");
    if (words.length < least) throw refuse("has too few arguments");
  };
  const number = (word: string, what: string, least: number) => {
    const value = Number(parseNumber(word));
    if (value >= least && value <= 0xFFFF) return value;
    throw refuse(`takes ${what} from ${least} to 65535, not ${oneLine(word) || '""'}`);
  };
  switch (action) {
    case "list":
      return expect(0, 0), { action };
    case "order":
      return expect(1), { action, entries: words, dropsRest: flags.has("-only") };
    case "next":
      return flags.has("-clear") ? expect(0, 0) : expect(1, 1), { action, entry: words[0] };
    case "timeout":
      return expect(1, 1), { action, seconds: number(words[0], "seconds", 0) };
    case "setup":
      return expect(0, 0), { action, isWanted: !flags.has("-clear") };
    case "add":
      break;
    default:
      return expect(1), { action, entries: words };
  }
  expect(2);
  const [label, path, ...args] = words;
  const [disk, part, like] = ["-disk", "-part", "-like"].map((flag) => flags.get(flag));
  if (label.trim() === "" || path.trim() === "") throw refuse("needs a label and a path that are not empty");
  if (/\p{Cc}/u.test(words.join(""))) throw refuse("takes no control characters");
  if (words.join(" ").length > MAX_ENTRY_CHARACTERS) {
    throw refuse(`takes at most ${MAX_ENTRY_CHARACTERS} characters of label, path and arguments`);
  }
  if (disk !== undefined && like !== undefined) throw refuse("takes -disk or -like, not both");
  if (part !== undefined && disk === undefined) throw refuse("needs -disk with -part");
  return {
    action,
    label,
    path,
    arguments: args.join(" "),
    disk,
    part: part === undefined ? undefined : number(part, "a partition", 1),
    like,
    isLast: flags.has("-last"),
    replaces: flags.has("-replace"),
  };
}

function sorted(
  all: readonly string[],
  known: Readonly<Record<string, boolean>>,
  refuse: (fault: string) => Error,
) {
  const words: string[] = [], flags = new Map<string, string>();
  for (let index = 0; index < all.length; index++) {
    const word = all[index], flag = word.toLowerCase().replace(/^--(?=.)/, "-");
    // fwsh's own command line keeps a "--" for itself.
    if (word === "--" || flag === "-args") return { words: [...words, ...all.slice(index + 1)], flags };
    if (!/^--?[a-z]/.test(flag)) words.push(word);
    else if (!Object.hasOwn(known, flag)) {
      throw refuse(`has no flag ${oneLine(word)}; put -args before such a word`);
    } else if (known[flag] && index + 1 === all.length) throw refuse(`needs a value after ${flag}`);
    else flags.set(flag, known[flag] ? all[++index] : "");
  }
  return { words, flags };
}
