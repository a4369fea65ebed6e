// How a script and its undo script begin and end: which shell this is, where they lie, and a folder to work in.
import { hex } from "../../../backends/common/bytes.ts";
import { Status } from "../../../backends/common/errors.ts";
import { BACKUP_FOLDER } from "../../generated/file_names.ts";
import { beside, get, say, scratch, set, when } from "../nsh.ts";
import type { UsedVariable } from "../program.ts";
import { toolGuard, variableGuards } from "./guards.ts";
import type { Plan } from "./plan.ts";
import { giveUp, IS_ON_FIRMWARE, setStatus } from "./shell_words.ts";

export const SCRATCH_FOLDER: string = beside(`${BACKUP_FOLDER}\\now`);

export const EPILOGUE: readonly string[] = [`rm -q ${SCRATCH_FOLDER} > NUL`, `set -v path "${get("path")}"`];

export const COMPARES_SIZED_FILES =
  "# fwsh: disable-file=comp-trailing-zeros (the files compared below hold their own sizes)";

/**
 * Stops the EFI 1.10 shell, which cannot read the lines after these. A script there always returns 0, so the only
 * way to fail is `exit`, which ends its callers too. That clears the screen, hence the wait.
 */
export function shellGuard(): string[] {
  return when(
    "x%uefishellversion% == x",
    say("This is the EFI Shell 1.10, and this script needs UEFI Shell 2. Nothing was changed."),
    "stall 8000000",
    `exit ${Status.Unsupported}`,
    "exit # Some builds take no code",
  );
}

function refuse(message: string, status: number): string[] {
  return [say(`${message} Nothing was changed.`), `exit /b ${hex(status, 1)}`];
}

/**
 * Shells before November 2018 give a script no full path in `%0`, and most of them lack what the guards use. They
 * all call themselves 2.1 or 2.2, but they refuse to set a name that differs only in case from one of their own.
 */
function oldShellGuard(needsDebugCommands: boolean): string[] {
  const remedy = "Use a newer shell, or make the script with --target fwsh.efi.";
  return [
    "set -v UefiVersion new > NUL",
    ...when(
      '/s "x%UefiVersion%" ne xnew',
      ...refuse(
        `This UEFI Shell is too old: the script needs one of 2019 or later. ${remedy}`,
        Status.Unsupported,
      ),
    ),
    "set -d UefiVersion",
    ...needsDebugCommands
      ? when(
        "not profile(Debug1)",
        ...refuse(
          "This UEFI Shell is a minimal one, without dmpstore and smbiosview. Use a full one.",
          Status.Unsupported,
        ),
      )
      : [],
  ];
}

/** Finds the script's folder, and makes the scratch folder with `room` free bytes if `rest`, the later lines, use it. */
export function prologue(rest: readonly string[], room: number): string[] {
  const mentions = (name: string) => rest.some((line) => line.includes(get(name)));
  return [
    ...oldShellGuard(mentions("now")),
    ...when(
      'not exist "%0"',
      ...refuse("Cannot find this script. Give it a plain name and folder.", Status.NotFound),
    ),
    ...mentions("self") ? [set("self", '"%0"')] : [],
    set("path", '"%path%"'),
    `set -v path ${beside(";%path%")}`,
    ...mentions("now") ? makeScratchFolder(room) : [],
  ];
}

/** A redirection to a full volume ends the script and leaves no status, so the room is tried first. */
function makeScratchFolder(room: number): string[] {
  return [
    set("now", SCRATCH_FOLDER),
    `rm -q ${SCRATCH_FOLDER} > NUL`,
    `mkdir ${SCRATCH_FOLDER} > NUL`,
    ...when("%lasterror% == 0", ...when(`/s ${IS_ON_FIRMWARE}`, `setsize ${room} ${scratch("room")} > NUL`)),
    ...when(
      "%lasterror% ne 0",
      setStatus("%lasterror%"),
      ...giveUp("Cannot write beside this script. Is the volume read-only or full?"),
    ),
    `rm -q ${scratch("room")} > NUL`,
  ];
}

/** The tool is there, and so is each variable. */
export function toolChecks({ tool, isDemo }: Plan, variables: readonly UsedVariable[]): string[] {
  if (!tool || !variables.some(({ reach }) => reach > 0)) return [];
  const advice = isDemo ? "This script is for the demo machine only." : "Is this the right machine and BIOS?";
  return [
    setStatus(Status.NotFound),
    "# Check the tool and the variables",
    ...toolGuard(tool),
    ...variableGuards(variables, tool, advice),
  ];
}
