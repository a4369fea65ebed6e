import { VERSION } from "../backends/common/version.ts";
import { columns, wrapped } from "../lang/commands/help_text.ts";
import type { CommandLine } from "./command_line.ts";
import { GLOBAL_OPTIONS } from "./options.ts";
import { allSubcommands, EXIT_CODES, formsOf, optionRows } from "./subcommands/describe.ts";
import { shell } from "./subcommands/shell.ts";
import { SUBCOMMANDS } from "./subcommands/table.ts";

const EXAMPLES: [string, string][] = [
  ["fwsh", "Explores the demo machine."],
  ["fwsh bios.bin", "Explores a BIOS on a simulator."],
  ["fwsh --catalog bios.bin find cfg lock", "Finds a setting."],
  ["fwsh check tweak.nsh", "Checks a UEFI Shell script."],
];

export async function helpOrVersion({ subcommand, options }: CommandLine): Promise<string> {
  if (!options.has("help")) return `fwsh ${VERSION}\n`;
  const own = optionRows(subcommand.options);
  const global = optionRows(GLOBAL_OPTIONS);
  const sections = [
    `${wrapped(subcommand.summary)}\n`,
    `Usage\n${formsOf(subcommand).map((form) => `  ${form}\n`).join("")}`,
    ...subcommand.help ? [`${wrapped(subcommand.help)}\n`] : [],
  ];
  if (subcommand !== shell) {
    const rest = `${
      wrapped(`Also ${
        Object.keys(GLOBAL_OPTIONS).map((name) => `--${name}`).join(", ")
      }; fwsh --help explains them.`)
    }\n`;
    return [...sections, ...own.length > 0 ? [`Options\n${columns(own)}`] : [], rest].join("\n");
  }
  return [
    ...sections,
    `Subcommands\n${
      columns((await allSubcommands(SUBCOMMANDS)).map(({ name, summary }) => [name, summary]))
    }`,
    `Options\n${columns([...own, ...global])}`,
    `Examples\n${columns(EXAMPLES)}`,
    `${wrapped(`${EXIT_CODES} fwsh help lists the commands of the language.`)}\n`,
  ].join("\n");
}
