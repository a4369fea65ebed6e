// The file in which a repository says how its scripts are checked.
import { dirname, join, relative, resolve } from "node:path";
import { FwshError } from "../../backends/common/errors.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import { decodeText, oneLine } from "../../backends/common/text.ts";
import { isFile, readHostFile, statIfPresent } from "../../backends/host/files.ts";
import { matchesPattern } from "../../backends/volume/paths.ts";
import type { RuleSettings } from "../../lang/check/findings.ts";
import { RULES } from "../../lang/check/rules.ts";
import type { OptionSpec } from "../subcommands/subcommand.ts";

const SETTINGS_FILE = ".fwsh.json";

export const CONFIG_OPTION: OptionSpec = {
  value: "FILE",
  summary: `The rule settings, in place of the nearest ${SETTINGS_FILE}.`,
};

const MAX_SETTINGS_BYTES = 1024 * 1024;
const KEYS = ["version", "rules", "exclude", "catalog"];
const LEVELS = ["error", "warning", "style", "off"];

export interface Settings {
  readonly rules: RuleSettings;
  /** As `--catalog` takes them. */
  readonly catalogs: readonly string[];
  isExcluded(path: string): boolean;
}

const DEFAULTS: Settings = { rules: {}, catalogs: [], isExcluded: () => false };

/** Finds the settings of each script: the nearest file in its folder or above, up to the repository's root. */
export class SettingsFinder {
  readonly #byFolder = new Map<string, Settings>();
  readonly #named: Settings | undefined;

  /** A file that is named serves every script. */
  constructor(named?: string) {
    this.#named = named === undefined ? undefined : readSettings(named);
  }

  of(path: string): Settings {
    return this.#named ?? this.#in(dirname(resolve(path)));
  }

  #in(folder: string): Settings {
    return this.#byFolder.getOrInsertComputed(folder, () => {
      const file = join(folder, SETTINGS_FILE);
      if (isFile(file)) return readSettings(relative(".", file));
      const isTop = dirname(folder) === folder || endsSearch(folder);
      return isTop ? DEFAULTS : this.#in(dirname(folder));
    });
  }
}

/** At a repository's root, and at a folder that fwsh may not look into. */
function endsSearch(folder: string): boolean {
  try {
    return statIfPresent(join(folder, ".git")) !== undefined;
  } catch {
    return true;
  }
}

function readSettings(path: string): Settings {
  const refuse = (reason: string, hint: string) =>
    new FwshError(`Cannot use ${path}: ${oneLine(reason)}`, { hint });
  const example = 'Write it as in {"rules": {"for-then": "off"}, "exclude": ["vendor"]}.';
  let content: unknown;
  try {
    content = JSON.parse(decodeText(readHostFile(path, MAX_SETTINGS_BYTES)));
  } catch (error) {
    throw error instanceof SyntaxError ? refuse(`it is not JSON (${error.message})`, example) : error;
  }
  if (!isRecord(content)) throw refuse("it holds no object", example);
  const unknown = Object.keys(content).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    throw refuse(`it has the unknown key ${unknown}`, didYouMean(unknown, KEYS) ?? example);
  }
  const { version = 1, rules = {}, exclude = [], catalog = [] } = content;
  if (version !== 1) throw refuse(`it has version ${version}, and this fwsh reads version 1`, "Update fwsh.");
  if (!isRecord(rules)) throw refuse("rules is no object", example);
  for (const [rule, level] of Object.entries(rules)) {
    if (!Object.hasOwn(RULES, rule)) {
      throw refuse(
        `there is no rule ${rule}`,
        didYouMean(rule, Object.keys(RULES)) ?? "docs/check.md lists the rules.",
      );
    }
    if (!LEVELS.includes(level as string)) {
      throw refuse(`${rule} cannot be ${JSON.stringify(level)}`, `Give one of ${LEVELS.join(", ")}.`);
    }
  }
  const [patterns, catalogs] = Object.entries({ exclude, catalog }).map(([key, value]) => {
    const list = [value].flat();
    if (list.every((item): item is string => typeof item === "string" && item !== "")) return list;
    throw refuse(`${key} is no list of paths`, example);
  });
  const folder = dirname(resolve(path));
  return {
    rules: rules as RuleSettings,
    catalogs: catalogs.map((name) => name === "demo" ? name : resolve(folder, name)),
    isExcluded(other) {
      const parts = relative(folder, other).split(/[\\/]/);
      return patterns.some((pattern) => covers(pattern, parts));
    },
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** As in `.gitignore`, a pattern without a slash inside matches at any depth, and a folder covers what it holds. */
function covers(pattern: string, parts: readonly string[]): boolean {
  const wanted = pattern.split(/[\\/]/).filter((part) => part !== "" && part !== ".");
  let starts = /[\\/]./.test(pattern) ? [0] : [...parts.keys()];
  for (const part of wanted) {
    starts = part === "**"
      ? [...Array(parts.length + 1).keys()].filter((index) => index >= starts[0])
      : starts.filter((index) => index < parts.length && matchesPattern(parts[index], part)).map((index) =>
        index + 1
      );
  }
  return starts.length > 0;
}
