// What the `acpiview` command and the subcommand share.

export interface AcpiviewFlag {
  /** EDK2's letter. A flag without one is spelt with two dashes in scripts too. */
  readonly short?: string;
  readonly value?: string;
  readonly summary: string;
}

export const FLAGS = {
  list: { short: "l", summary: "Lists the tables." },
  summary: { summary: "Prints a line for each table, and then the findings." },
  select: { short: "s", value: "NAME", summary: "Shows only the tables of one signature." },
  dump: { short: "d", summary: "With -s, writes each table to NAME0000.bin and so on." },
  quiet: { short: "q", summary: "Turns off the standard checks." },
  highlight: { short: "h", summary: "Colours headings and findings." },
  require: {
    short: "r",
    value: "ID",
    summary: "Adds validators: bbr, sbbr, or sbbr-1.0, sbbr-1.1, sbbr-1.2 (0, 1, 2).",
  },
  arch: {
    value: "ARCH",
    summary: "Checks for x86, arm, riscv, loongarch or ia64; by default it is inferred.",
  },
  accept: { value: "FILE", summary: "Passes over the findings that a file lists." },
  baseline: { summary: "Prints the findings as a file for --accept." },
  "show-key": { summary: "Shows the Windows product key in an MSDM table." },
  topology: { summary: "Draws packages, cores, caches and NUMA nodes as a tree." },
  diff: { summary: "Compares two dumps by field." },
} as const satisfies Record<string, AcpiviewFlag>;

export type FlagName = keyof typeof FLAGS;

export function spellingOf(name: FlagName): string {
  const { short }: AcpiviewFlag = FLAGS[name];
  return short ? `-${short}` : `--${name}`;
}

export const DESCRIPTION = {
  name: "acpiview",
  usage: [
    "acpiview [--summary] [-l | -s NAME [-d]] [-q] [-h] [-r ID] [--arch ARCH] [--accept FILE] [PATH...]",
    "acpiview --baseline [-r ID] [PATH...]",
    "acpiview --topology [PATH...]",
    "acpiview --diff [-s NAME] A B",
  ].join("\n"),
  summary: "Decodes and validates ACPI tables.",
  help:
    "A path is a binary table, acpidump text, or a folder of them. With no path it shows the demo machine's " +
    "tables on a simulator, and the running machine's with --backend host.\n\n" +
    "The status is 1 if there is an error in the tables, or if --diff finds a difference.",
};
