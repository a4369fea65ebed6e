import { VERSION } from "../../backends/common/version.ts";
import { flagRows, GROUP_TITLES } from "../../lang/commands/help_text.ts";
import { commandTable } from "../../lang/commands/table.ts";
import { GLOBAL_OPTIONS } from "../options.ts";
import { allSubcommands, EXIT_CODES, formsOf, optionRows } from "./describe.ts";
import { shell } from "./shell.ts";
import type { Subcommand, SubcommandTable } from "./subcommand.ts";

/** The parts of the reference, in a page's markup. */
interface Markup {
  title: string;
  section(name: string): string;
  entry(name: string): string;
  paragraph(text: string): string;
  forms(lines: readonly string[]): string;
  rows(rows: readonly (readonly [string, string])[]): string;
}

const roff = (text: string) =>
  text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replace(/^[.']/gm, "\\&$&").replaceAll("…", "...");

const MAN: Markup = {
  title: `.TH FWSH 1 "" "fwsh ${VERSION}"\n.SH NAME\nfwsh \\- a scriptable shell for firmware settings\n`,
  section: (name) => `.SH ${roff(name.toUpperCase())}\n`,
  entry: (name) => `.SS ${roff(name)}\n`,
  paragraph: (text) => `.PP\n${roff(text).replaceAll("\n\n", "\n.PP\n")}\n`,
  forms: (lines) => `.PP\n.nf\n${lines.map((line) => `\\fB${roff(line)}\\fR\n`).join("")}.fi\n`,
  rows: (rows) => rows.map(([name, summary]) => `.TP\n\\fB${roff(name)}\\fR\n${roff(summary)}\n`).join(""),
};

const escaped = (text: string) => text.replace(/[\\*_<[`#]/g, "\\$&");

const MARKDOWN: Markup = {
  title:
    "<!-- deno-fmt-ignore-file -->\n<!-- Made by `fwsh manual --markdown`. Edit the definitions, not this page. -->\n\n# Commands\n",
  section: (name) => `\n## ${name}\n`,
  entry: (name) => `\n### ${escaped(name)}\n`,
  paragraph: (text) => `\n${escaped(text)}\n`,
  forms: (lines) => `\n\`\`\`text\n${lines.join("\n")}\n\`\`\`\n`,
  rows: (rows) =>
    rows.length === 0
      ? ""
      : `\n${rows.map(([name, summary]) => `- \`${name}\`: ${escaped(summary)}\n`).join("")}`,
};

async function reference(markup: Markup, subcommands: SubcommandTable): Promise<string> {
  const describe = (
    forms: string[],
    { summary, help }: Pick<Subcommand, "summary" | "help">,
    rows: [string, string][],
  ) => markup.forms(forms) + markup.paragraph(help ? `${summary} ${help}` : summary) + markup.rows(rows);
  const commands = await commandTable().all();
  return [
    markup.title,
    markup.section("Synopsis"),
    describe(formsOf(shell), shell, optionRows({ ...shell.options, ...GLOBAL_OPTIONS })),
    markup.section("Exit status"),
    markup.paragraph(EXIT_CODES),
    markup.section("Subcommands"),
    ...(await allSubcommands(subcommands)).map((one) =>
      markup.entry(`fwsh ${one.name}`) + describe(formsOf(one), one, optionRows(one.options))
    ),
    ...Object.entries(GROUP_TITLES).flatMap(([group, title]) => [
      markup.section(title),
      ...commands.filter((command) => command.group === group)
        .map((command) =>
          markup.entry(command.name) + describe(command.usage.split("\n"), command, flagRows(command))
        ),
    ]),
  ].join("");
}

const subcommand: Subcommand = {
  name: "manual",
  usage: "manual [--markdown]",
  summary: "Prints the manual page.",
  help: "Read it with fwsh manual | man -l -, or save it as fwsh.1 in a man1 folder.",
  options: { markdown: { summary: "Prints it as Markdown." } },
  async run(invocation) {
    invocation.report({
      kind: "output",
      text: await reference(invocation.has("markdown") ? MARKDOWN : MAN, invocation.subcommands),
    });
    return 0;
  },
};

export default subcommand;
