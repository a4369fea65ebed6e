import type { OptionSpec } from "./subcommands/subcommand.ts";

export const TARGETS = ["setup_var", "setup_var-0.2", "uvt", "fwsh.efi", "shell", "names"] as const;

/** The options that may stand before or after any subcommand. */
export const GLOBAL_OPTIONS: Readonly<Record<string, OptionSpec>> = {
  backend: {
    value: "BACKEND",
    summary: "Where variables live: sim (the default), sim:FILE, host (this machine: windows or efivarfs), " +
      "efivarfs:DIR, firmware-attributes[:DIR] or ovmf:FILE.",
  },
  catalog: {
    value: "FILE",
    summary: "A BIOS image, a Setup module or an IFR dump; or live, or demo. It may repeat.",
  },
  language: {
    value: "TAG",
    summary: "The language of an image's strings, such as de-DE. English by default.",
  },
  write: { summary: "Lets a batch change a real backend. Without it the batch is a dry run." },
  check: { summary: "Writes no variable and no file, and exits 1 if a variable would change." },
  force: {
    summary: "Allows a catalog whose sizes disagree, and creating, deleting or resizing a real variable.",
  },
  "password-file": {
    value: "FILE",
    summary: "Its first line is the BIOS password, for firmware-attributes.",
  },
  fs0: {
    value: "DIR",
    summary: "The folder behind FS0:, by default the current one. Likewise --fs1 and on.",
  },
  assume: {
    value: "COMMAND=STATUS",
    summary: "The status of a hardware command or program that is not run. It may repeat.",
  },
  record: { value: "FILE", summary: "Saves the session as a .nsh script at the end." },
  json: { summary: "Prints JSON Lines in place of text." },
  help: { short: "h", summary: "Shows this help." },
  version: { short: "V", summary: "Shows the version." },
};

/** The options of everything that runs lines, for `--record`. */
export const RECORD_OPTIONS: Readonly<Record<string, OptionSpec>> = {
  target: { value: "TARGET", choices: TARGETS, summary: "What the script of --record calls." },
  bios: { value: "BOARD/VERSION", summary: "The machine that the script of --record insists on." },
  net: { summary: "Lets --record save only the difference that the session made." },
  plain: { summary: "Lets --record write just the tool's calls, with no guard and no undo." },
};

/** The options for how lines are run, in a batch, at the prompt or in a test. */
export const RUN_OPTIONS: Readonly<Record<string, OptionSpec>> = {
  strict: {
    summary: "Fails at an unknown command, an abort or an undefined %name%, with its line and its callers.",
  },
  trace: { summary: "Shows each line as expanded, with its place and its status, on standard error." },
  mock: {
    value: "COMMAND=SCRIPT",
    summary: "Runs SCRIPT in place of a program or a command, with the same arguments. It may repeat.",
  },
  timeout: { value: "SECONDS", summary: "Ends the run after this long, and names the line that it was on." },
  "no-wait": { summary: "Lets stall move the session's clock without waiting." },
};
