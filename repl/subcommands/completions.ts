import { FwshError } from "../../backends/common/errors.ts";
import { GLOBAL_OPTIONS } from "../options.ts";
import { allSubcommands } from "./describe.ts";
import { shell } from "./shell.ts";
import type { OptionSpec, Subcommand } from "./subcommand.ts";

type Option = OptionSpec & { name: string };

function optionsOf({ options }: Pick<Subcommand, "options">): Option[] {
  return Object.entries(options ?? {}).map(([name, spec]) => ({ ...spec, name }));
}

const GLOBAL = optionsOf({ options: GLOBAL_OPTIONS })
  .map((option) =>
    option.name === "backend"
      ? { ...option, choices: ["sim", "sim:", "host", "windows", "efivarfs", "ovmf:"] }
      : option
  );

function spellings({ name, short }: Option): string[] {
  return short ? [`-${short}`, `--${name}`] : [`--${name}`];
}

/** The first sentence, without the characters that these shells treat specially in a description. */
function brief(summary: string): string {
  return summary.replace(/\.( .*)?$/s, "").replace(/['\\:[\]]/g, "");
}

function bash(subcommands: readonly Subcommand[]): string {
  const flags = (options: Option[]) => options.flatMap(spellings).join(" ");
  const withChoices = new Map(
    [...GLOBAL, ...subcommands.flatMap(optionsOf)].filter(({ choices }) => choices).map((
      option,
    ) => [option.name, option]),
  );
  return `_fwsh() {
  local word=\${COMP_WORDS[COMP_CWORD]} words="${subcommands.map(({ name }) => name).join(" ")}" flags="${
    flags(optionsOf(shell))
  }" seen
  for seen in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $seen in
${subcommands.map((one) => `      ${one.name}) words= flags="${flags(optionsOf(one))}"; break ;;`).join("\n")}
    esac
  done
  case \${COMP_WORDS[COMP_CWORD-1]} in
${
    [...withChoices.values()].map(({ name, choices }) => `    --${name}) words="${choices!.join(" ")}" ;;`)
      .join("\n")
  }
    --catalog | --record | --fs[0-9]) words= ;;
  esac
  [[ $word == -* ]] && words="$flags ${flags(GLOBAL)}"
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _fwsh fwsh
`;
}

function zsh(subcommands: readonly Subcommand[]): string {
  const specs = (options: Option[]) =>
    options.flatMap((option) => {
      const action = option.choices ? `(${option.choices.join(" ").replaceAll(":", "\\:")})` : "_files";
      return spellings(option).map((flag) =>
        `'*${flag}[${brief(option.summary)}]${option.value ? `:${brief(option.value)}:${action}` : ""}'`
      );
    }).join(" ");
  const names = subcommands.map(({ name, summary }) => `${name}\\:"${brief(summary)}"`).join(" ");
  return `#compdef fwsh
_fwsh() {
  local -a global=(${specs(GLOBAL)})
  case \${words[(r)(${subcommands.map(({ name }) => name).join("|")})]} in
${
    subcommands.map((one) =>
      `    ${one.name}) _arguments $global ${specs(optionsOf(one))} '*:file:_files' ;;`
    ).join("\n")
  }
    *) _arguments $global ${specs(optionsOf(shell))} '1:subcommand:((${names}))' '*:file:_files' ;;
  esac
}
if [[ $funcstack[1] == _fwsh ]]; then _fwsh "$@"; else compdef _fwsh fwsh; fi
`;
}

function fish(subcommands: readonly Subcommand[]): string {
  const noSubcommand = `-n 'not __fish_seen_subcommand_from ${
    subcommands.map(({ name }) => name).join(" ")
  }' `;
  const lines = (options: Option[], when: string) =>
    options.map(({ name, short, value, choices, summary }) => {
      const takes = choices ? ` -x -a '${choices.join(" ")}'` : value ? " -r" : "";
      return `complete -c fwsh ${when}-l ${name}${short ? ` -s ${short}` : ""}${takes} -d '${
        brief(summary)
      }'\n`;
    });
  return [
    ...lines(GLOBAL, ""),
    ...lines(optionsOf(shell), noSubcommand),
    ...subcommands.flatMap((one) => [
      `complete -c fwsh ${noSubcommand}-a ${one.name} -d '${brief(one.summary)}'\n`,
      ...lines(optionsOf(one), `-n '__fish_seen_subcommand_from ${one.name}' `),
    ]),
  ].join("");
}

/** For Windows PowerShell 5.1 and PowerShell 7. Where it offers nothing, they offer file names. */
function powershell(subcommands: readonly Subcommand[]): string {
  const quoted = (text: string) => `'${text.replace(/[^ -~]/g, "").replaceAll("'", "''")}'`;
  const entry = (word: string, summary: string) => `,@(${quoted(word)}, ${quoted(brief(summary))})`;
  const list = (entries: string[]) => `@(${entries.map((each) => `\n      ${each}`).join("")})`;
  const table = (rows: [string, string][]) =>
    `@{${rows.map(([key, value]) => `\n    ${quoted(key)} = ${value}`).join("")}\n  }`;
  const flags = (options: Option[]) =>
    list(options.flatMap((option) => spellings(option).map((flag) => entry(flag, option.summary))));
  const everyOne = [shell, ...subcommands];
  const values = everyOne.flatMap((one) =>
    [...optionsOf(one), ...one === shell ? GLOBAL : []].filter(({ value, optionalValue }) =>
      value && !optionalValue
    )
      .flatMap((option) =>
        spellings(option).map((flag): [string, string] => [
          `${one.name} ${flag}`,
          list((option.choices ?? []).map((choice) => entry(choice, choice))),
        ])
      )
  );
  return `Register-ArgumentCompleter -Native -CommandName fwsh, fwsh.cmd -ScriptBlock {
  param($word, $command, $cursor)
  $subcommands = ${list(subcommands.map(({ name, summary }) => entry(name, summary)))}
  $common = ${flags(GLOBAL)}
  $flags = ${table(everyOne.map((one) => [one.name, flags(optionsOf(one))]))}
  $values = ${table([...new Map(values)])}
  $before = @($command.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { "$_" })
  $subcommand = "$($before | Where-Object { $flags.ContainsKey($_) } | Select-Object -First 1)"
  $own, $any = "$subcommand $($before[-1])", " $($before[-1])"
  $offers = @()
  if ($values.ContainsKey($own)) { $offers = $values[$own] }
  elseif ($values.ContainsKey($any)) { $offers = $values[$any] }
  elseif ($word.StartsWith('-')) { $offers = $flags[$subcommand] + $common }
  elseif (-not $subcommand) { $offers = $subcommands }
  foreach ($offer in $offers) {
    if ($offer[0].StartsWith($word)) {
      [System.Management.Automation.CompletionResult]::new($offer[0], $offer[0], 'ParameterValue', $offer[1])
    }
  }
}
`;
}

const WRITERS = new Map([["bash", bash], ["zsh", zsh], ["fish", fish], ["powershell", powershell]]);

const subcommand: Subcommand = {
  name: "completions",
  usage: "completions bash|zsh|fish|powershell",
  summary: "Prints the completion script for a host shell.",
  help:
    "For bash or zsh, add source <(fwsh completions bash) to its start-up file. For fish: fwsh completions fish | source\n\n" +
    "For PowerShell, add this to $PROFILE: fwsh completions powershell | Out-String | Invoke-Expression",
  async run(invocation) {
    const write = invocation.operands.length === 1 ? WRITERS.get(invocation.operands[0]) : undefined;
    if (!write) {
      throw new FwshError("completions needs one shell's name", {
        hint: "Give bash, zsh, fish or powershell.",
      });
    }
    invocation.report({ kind: "output", text: write(await allSubcommands(invocation.subcommands)) });
    return 0;
  },
};

export default subcommand;
