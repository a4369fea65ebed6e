import { type BugName, SHELL_BUGS } from "../syntax/shell_bugs.ts";
import type { Severity } from "./findings.ts";

interface Rule {
  readonly severity: Severity;
  /** What it finds. */
  readonly effect: string;
  readonly fix: string;
}

const error = (effect: string, fix: string): Rule => ({ severity: "error", effect, fix });
const style = (effect: string, fix: string): Rule => ({ severity: "style", effect, fix });
const warning = (effect: string, fix: string): Rule => ({ severity: "warning", effect, fix });

const OWN_RULES = {
  "unclosed-block": error("An if or a for is never closed", "Add its endif or endfor."),
  "stray-keyword": error(
    "An else, endif or endfor has no if or for",
    "Remove it, or add the line that opens the block.",
  ),
  "missing-label": error(
    "A goto's label does not exist, or is inside a loop",
    "Add the label, outside the loop.",
  ),
  "bad-syntax": error("The shell cannot parse an if, a for or a goto", "See help if, help for or help goto."),
  "bad-operation": error(
    "An operation or a tool's call cannot be parsed",
    "Write Variable:OFFSET(SIZE)=VALUE.",
  ),
  "bad-value": error(
    "A value does not fit, or is none of its setting's options",
    "Give the size, or another value.",
  ),
  "past-the-end": error(
    "An offset is past the end of the catalog's variable",
    "Check the offset and the variable.",
  ),
  "unknown-name": error(
    "A name is neither defined nor one setting of the catalog",
    "Define it, or use find.",
  ),
  "bad-redirection": error(
    "A pipe lacks a command, or redirections are in conflict",
    "Redirect each stream once, each to a file or variable of its own.",
  ),
  "wrong-encoding": error(
    "A *.nsh file has an encoding or line ends that the shell cannot read",
    SHELL_BUGS["utf8-bom"].fix,
  ),
  "unknown-command": warning(
    "A word is no command, and in a *.nsh file is one slip away from one",
    "Mend its spelling. Call a program by its whole name, with .efi.",
  ),
  "missing-script": warning(
    "A called script is not there",
    "Check its name and folder. If it is optional, call it under: if exist",
  ),
  "loop-letter": warning(
    "A loop letter is used where no loop gives it a value",
    "Use the letter of the loop around it. Write ^% for the character itself.",
  ),
  "closed-letter": warning("A loop letter is written as %i%, so a % stays behind its value", "Write %i."),
  "label-with-command": warning(
    "The words after a label are never run",
    "Put them on a line of their own, or start a remark with #.",
  ),
  "duplicate-label": warning(
    "Two labels have one name, so a goto reaches whichever comes next",
    "Rename one of them.",
  ),
  "needs-catalog": warning(
    "A name is not defined in the script, and there is no catalog",
    "Give --catalog FILE.",
  ),
  "unknown-variable": warning(
    "The catalog has no such variable",
    "Check its name and case, and the BIOS version.",
  ),
  "demo-script": warning(
    "The script was made with the demo machine's names, and stops on any other",
    "Make it again with this BIOS's --catalog.",
  ),
  "no-setting": warning(
    "A write's address is no setting of the catalog",
    "Check the offset and the BIOS version.",
  ),
  "straddles-setting": warning(
    "A write covers part of a setting, or more than one",
    "Use the setting's own address and size.",
  ),
  "outside-options": warning(
    "A write by address stores a value that its menu does not offer",
    "Use one of the options.",
  ),
  "off-step": warning(
    "A number is off its menu's step, or too small for its unit",
    "Give the unit, as in 45W.",
  ),
  "sign-kept": warning(
    "A magnitude is written without the sign that another setting holds",
    "Write -80mV or +80mV.",
  ),
  "hidden-option": warning("A write stores an option that its menu hides", "Use an option that it offers."),
  "form-objects": warning(
    "The BIOS's own menu would refuse a value, or warn about it",
    "Read the menu's words.",
  ),
  "disabled-setting": warning(
    "Another setting, at its default or as the script leaves it, hides or greys the one that is written",
    "Set that one too.",
  ),
  "unquoted-variable": warning(
    "An undefined variable leaves no word, and the if then stops the script",
    'Put it in quotes: "%name%".',
  ),
  "set-in-loop": warning("set without -v writes to flash on every pass of a loop", "Add -v."),
  "unchecked-status": warning(
    "A tool's failure would go unnoticed, and the script would go on",
    "Follow it with: if %lasterror% ne 0 then",
  ),
  "reboot-loop": warning(
    "startup.nsh restarts the machine on every boot",
    "Restart only if something changed, shut down with reset -s, or rename the script.",
  ),
  "mixed-syntax": warning(
    "The script calls setup_var.efi in the syntax of both 0.2 and 0.3, and one will fail",
    "Keep to one version.",
  ),
  "tool-words": warning(
    "The real tool takes its own name for an operation, or drops a word in silence",
    "Call setup_var.efi with its extension in lower case, and uvt without a drive.",
  ),
  "input-order": warning(
    "A tool's input file ends at other values in the tool than when fwsh runs it from top to bottom",
    "Write each byte once, and define each name once.",
  ),
  "grub-no-variable": warning(
    "The GRUB command names no variable, and on newer machines the setting is rarely in the one that it assumes",
    "Use setup_var_cv VAR OFFSET SIZE VALUE.",
  ),
  "legacy-command": warning(
    "Only the EFI 1.10 shell has the command or flag",
    "See help for what Shell 2.2 offers.",
  ),
  "unknown-flag": warning(
    "Shell 2.2 does not know the flag, and fails the command",
    'See its help. To print a dash, write "^%N-text".',
  ),
  "bad-arguments": warning("A command refuses its arguments on every machine", "See its help."),
  "else-if": warning(
    "There is no else if: it stops the script, or acts as a bare else",
    "Put the if on its own line, with its own endif.",
  ),
  "goto-end": warning(
    "The label of a goto end or goto eof inside an if is missing, so the script stops with an error message",
    "Add the label as the last line, or write exit /b 1.",
  ),
  "for-then": style("A for has no then, so the word is one more item", "Remove it."),
  "name-case": warning(
    "Variable names are case-sensitive, so this one is undefined",
    "Spell it as it was set.",
  ),
  "batch-habit": warning(
    "echo off, echo., set NAME=VALUE, call and goto:LABEL are Windows batch syntax",
    'Write echo -off, echo " ", set -v NAME VALUE, the name of the script, and goto LABEL.',
  ),
  "not-a-remark": warning("rem, ; and // are unknown commands", "Start a remark with #."),
  "pasted-text": warning("The line holds a prompt or a look-alike character from a web page", "Retype it."),
};

export type RuleName = keyof typeof OWN_RULES | BugName;

/** Every rule. Each of the shell's bugs is a warning. */
export const RULES: Readonly<Record<RuleName, Rule>> = {
  ...OWN_RULES,
  ...Object.fromEntries(
    Object.entries(SHELL_BUGS).map(([name, { effect, fix }]) => [name, warning(effect, fix)]),
  ) as Record<BugName, Rule>,
};
