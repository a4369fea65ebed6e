import type { BuiltInFacts } from "../runtime/command_facts.ts";

export const GROUP_TITLES: Readonly<Record<BuiltInFacts["group"], string>> = {
  settings: "Exploring settings",
  session: "The session",
  script: "Scripting",
  files: "Files",
  variables: "Whole variables",
  system: "The system",
  tools: "Tweak tools that fwsh acts as",
  hardware: "Commands that need hardware",
};

export const OPERATIONS_HELP = `Operations
  $CfgLock              Reads a setting by its prompt. Quote spaces: $"CFG Lock", $"Memory/tREFI"
  $CfgLock=Disabled     Stages a value: an option's label, or a number.
  SaSetup:0x0F(2)       Reads 2 bytes at offset 0x0F of the variable SaSetup. Add =VALUE to stage one.
  Ratio:=SaSetup:0x06   Defines $Ratio.
`;

const WIDTH = 100;

/** Breaks paragraphs at spaces. Indented lines are left as they are. */
export function wrapped(text: string, indent = ""): string {
  const piece = new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?= |$)|\\S+`, "g");
  const lines = text.split("\n").flatMap((line) => /^\S/.test(line) ? line.match(piece)! : [line]);
  return lines.map((line) => line && indent + line).join("\n");
}

/** Two columns, the first as wide as it needs. */
export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length)) + 2;
  return rows.map(([left, right]) =>
    `  ${left.padEnd(width)}${wrapped(right, " ".repeat(width + 2)).trimStart()}\n`
  ).join("");
}

/** `brief` explains only fwsh's own commands, and names the rest. */
export function listCommands(commands: readonly BuiltInFacts[], detail: "brief" | "full"): string {
  const sections = Object.entries(GROUP_TITLES).flatMap(([group, title]) => {
    const members = commands.filter((command) => command.group === group);
    if (members.length === 0) return [];
    return detail === "full" || group === "settings" || group === "session"
      ? `${title}\n${columns(members.map(({ name, summary }) => [name, summary]))}`
      : `${title}\n${wrapped(members.map(({ name }) => name).join(" "), "  ")}\n`;
  });
  return sections.join("\n") +
    (detail === "brief" ? "\nhelp COMMAND explains one, and help all sums up each.\n" : "");
}

/** A command's flags with their values, each beside its summary. */
export function flagRows({ flags = {} }: BuiltInFacts): [string, string][] {
  return Object.entries(flags).map(([name, { value, attached, summary, legacy }]) => [
    value ? `${name}${attached ? "" : " "}${value}` : name,
    legacy ? `${summary} (EFI 1.10 only)` : summary,
  ]);
}

export function describeCommand(command: BuiltInFacts): string {
  const flags = flagRows(command);
  return [
    `${command.summary}\n`,
    `${command.usage.replace(/^/gm, "  ")}\n`,
    ...flags.length > 0 ? [columns(flags)] : [],
    ...command.help ? [`${wrapped(command.help)}\n`] : [],
  ].join("\n");
}
