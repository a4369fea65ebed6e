import { ARCHITECTURES } from "../../../backends/acpi/machine.ts";
import type { AcpiArchitecture } from "../../../backends/acpi/model.ts";
import { TABLES } from "../../../backends/acpi/tables/index.ts";
import { findValidators } from "../../../backends/acpi/validate.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { type FlagName, spellingOf } from "./definition.ts";

/** What the user typed. */
export interface Words {
  readonly paths: readonly string[];
  has(flag: FlagName): boolean;
  values(flag: FlagName): readonly string[];
}

export interface Options {
  readonly mode: "show" | "summary" | "baseline" | "list" | "dump" | "topology" | "diff";
  /** In upper case. */
  readonly signature: string | undefined;
  readonly validators: readonly string[];
  readonly architecture: AcpiArchitecture | undefined;
  /** The file of accepted findings. */
  readonly accepted: string | undefined;
  readonly showsKey: boolean;
  readonly quiet: boolean;
  readonly highlight: boolean;
}

const MODES = ["list", "dump", "topology", "diff", "summary", "baseline"] as const;

const CONFLICTS: readonly [FlagName, FlagName[]][] = [
  ["list", ["select", "topology", "diff"]],
  ["topology", ["select", "require", "diff"]],
  ["diff", ["dump", "require"]],
  ["summary", ["list", "dump", "topology", "diff", "baseline"]],
  ["baseline", ["list", "dump", "topology", "diff", "accept"]],
  ["accept", ["topology", "diff"]],
];

const OTHER_NAMES: Readonly<Record<string, AcpiArchitecture>> = {
  x64: "x86",
  x86_64: "x86",
  amd64: "x86",
  ia32: "x86",
  arm64: "arm",
  aarch64: "arm",
  riscv64: "riscv",
  "risc-v": "riscv",
  loongarch64: "loongarch",
};

export function readOptions(words: Words): Options {
  for (const flag of ["select", "require", "arch", "accept"] as const) {
    if (words.has(flag) && !words.values(flag).at(-1)) {
      throw new FwshError(`Missing argument for flag - '${spellingOf(flag)}'`);
    }
  }
  for (const [flag, others] of CONFLICTS) {
    const other = words.has(flag) && others.find((other) => words.has(other));
    if (other) {
      throw new FwshError(`Too many arguments: ${spellingOf(flag)} does not go with ${spellingOf(other)}`, {
        hint: "Give one of them.",
      });
    }
  }
  if (words.has("dump") && !words.has("select")) {
    throw new FwshError("Missing option '-s' required by flag - '-d'", {
      hint: "Name the table to write: -s DSDT -d",
    });
  }
  if (words.has("diff") && words.paths.length !== 2) {
    throw new FwshError(`--diff takes 2 paths, not ${words.paths.length}`, {
      hint: "Give two tables, dumps or folders: --diff A B",
    });
  }
  if (words.values("select").length > 1) {
    throw new FwshError("Too many arguments: -s selects one signature", { hint: "Give -s once." });
  }
  if (words.values("accept").length > 1) {
    throw new FwshError("Too many arguments: --accept takes one file", { hint: "Join the files." });
  }
  const validators = words.values("require").flatMap((value) => value.split(","));
  // Refuse an unknown one before anything is printed or written.
  findValidators(validators);
  const name = words.values("select").at(-1)?.toUpperCase();
  return {
    mode: MODES.find((mode) => words.has(mode)) ?? "show",
    signature: name && (TABLES.find(({ alias }) => alias === name)?.signature ?? name),
    validators,
    architecture: words.values("arch").map(parseArchitecture).at(-1),
    accepted: words.values("accept").at(-1),
    showsKey: words.has("show-key"),
    quiet: words.has("quiet"),
    highlight: words.has("highlight"),
  };
}

function parseArchitecture(word: string): AcpiArchitecture {
  const name = word.toLowerCase();
  const architecture = ARCHITECTURES.find((known) => known === name || known === OTHER_NAMES[name]);
  if (architecture) return architecture;
  throw new FwshError(`Unknown architecture: ${oneLine(word)}`, {
    hint: `Give one of ${ARCHITECTURES.join(", ")}.`,
  });
}
