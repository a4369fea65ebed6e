// The scripts with which a UEFI Shell starts the stick's menu, and runs a script for it.
import type { Files } from "../../backends/boot/files.ts";
import { encodeShellScript } from "../../backends/boot/startup.ts";
import { hex } from "../../backends/common/bytes.ts";
import { Status } from "../../backends/common/errors.ts";
import { remark } from "../generated/remark.ts";
import { MENU_FOLDER } from "../tools/efi_names.ts";

const LAST_DRIVE = 63;
const MAX_REMARKS = 200;

/** The status with which fwsh.efi asks for `%fwsh_line%` to be run. */
const RUN_IN_SHELL = hex(Status.NotStarted, 1);

/** The EFI 1.10 shell cannot read the later lines. fwsh.efi then acts as it does on a stick without a shell. */
const ON_OLDEST_SHELL = ["if x%uefishellversion% == x then", "  fwsh.efi", "  goto fwsh_end", "endif"];

/** Leaves the stick's drive in `%fwsh_stick%`. Shells before 2019 do not say where the running script is. */
function findStick(path: string): string[] {
  return [
    "set -v fwsh_stick none",
    "set -v fwsh_own none",
    `for %d run (${LAST_DRIVE} 0)`,
    `  if exist FS%d:\\${MENU_FOLDER}\\menu.txt then`,
    "    set -v fwsh_stick FS%d:",
    `    if /i /s "%0" == "FS%d:\\${path}" then`,
    "      set -v fwsh_own FS%d:",
    "    endif",
    "  endif",
    "endfor",
    'if /s "%fwsh_own%" ne none then',
    "  set -v fwsh_stick %fwsh_own%",
    "endif",
    'if /s "%fwsh_stick%" == none then',
    `  echo "FAILED: no drive has ${MENU_FOLDER} in its root. Nothing was changed."`,
    `  exit /b ${hex(Status.NotFound, 1)}`,
    "endif",
    ...ENTER_STICK,
  ];
}

const ENTER_STICK = ["%fwsh_stick%", "cd \\"];

/** `changes` are for a person who reads the file. The screen works them out anew. */
export function startupFiles(changes: readonly string[]): Files {
  const startup = [
    "@echo -off",
    "# Made by fwsh. Starts the menu, and runs the scripts that the menu cannot run by itself.",
    ...changes.slice(0, MAX_REMARKS).map((change) => remark(`  ${change}`)),
    ...ON_OLDEST_SHELL,
    ...findStick("startup.nsh"),
    "\\fwsh.efi --start",
    ":fwsh_again",
    `if %lasterror% ne ${RUN_IN_SHELL} then`,
    "  exit /b %lasterror%",
    "endif",
    "set -v fwsh_ended 0",
    "ver > NUL # A script that sets no status leaves the one before it",
    "%fwsh_line%",
    "@echo -off",
    "set -v fwsh_result %lasterror%",
    ...ENTER_STICK,
    "\\fwsh.efi --resume %fwsh_result%",
    "goto fwsh_again",
    ":fwsh_end",
  ];
  // The shell looks beside itself first. Otherwise a startup.nsh on another disk could win over the stick's.
  const forwarder = [
    "@echo -off",
    "# Made by fwsh. Runs the startup.nsh of this stick, and of no other disk.",
    ...ON_OLDEST_SHELL,
    ...findStick("EFI\\BOOT\\startup.nsh"),
    "\\startup.nsh",
    ":fwsh_end",
  ];
  return new Map([["startup.nsh", encodeShellScript(startup)], [
    "EFI/BOOT/startup.nsh",
    encodeShellScript(forwarder),
  ]]);
}
