// The scripts that a stick starts by itself.
import { quoted } from "../common/address.ts";
import { FwshError } from "../common/errors.ts";
import { encodeLatin1, encodeUtf16, oneLine } from "../common/text.ts";
import type { Files } from "./files.ts";

/** What a stick is to run. */
export interface Launch {
  /** The file's name in the stick's root. */
  readonly script: string;
  readonly args: readonly string[];
  readonly undo?: string;
  /** What it will do, to show before it runs. */
  readonly changes: readonly string[];
  readonly waitsForKey: boolean;
}

export const CAPTURE_FOLDER = "fwsh-capture";
const MAX_CAPTURES = 999;
const MAX_SHOWN_CHANGES = 200;
const MAX_SHOWN_CHARACTERS = 200;
const LAST_DRIVE = 63;
/** Exists from the start of an unattended run until the script returns. */
const RUNNING = "fwsh-running.txt";

/** A script's bytes: ASCII where that will do, else the UTF-16 that the shell also reads. */
export function encodeShellScript(lines: readonly string[]): Uint8Array {
  const text = lines.join("\r\n") + "\r\n";
  return /[^\r\n -~]/.test(text) ? encodeUtf16("\uFEFF" + text) : encodeLatin1(text);
}

/** The line that calls a script in the current folder. An argument with spaces comes in its quotes. */
export function callOf(script: string, args: readonly string[]): string {
  const unsafe = args.find((word) => /[\p{Cc}"%^#<>|]|^-\?/u.test(word.replace(/^"(.*)"$/, "$1")));
  if (unsafe === undefined) return [fileWord(script), ...args].join(" ");
  throw new FwshError(`Cannot pass the argument ${unsafe}: the UEFI Shell would not keep it as text`, {
    hint: 'Leave out " % ^ # < > | and control characters.',
  });
}

function fileWord(name: string): string {
  return /^\w[\w.-]*$/.test(name) ? name : quoted(`.\\${name}`);
}

/** Prints outside text. Its indentation keeps it from being taken for a flag. */
function echoText(text: string): string {
  const line = oneLine(text);
  const shown = line.length > MAX_SHOWN_CHARACTERS ? line.slice(0, MAX_SHOWN_CHARACTERS) + "..." : line;
  return `echo ${quoted("  " + shown.replaceAll('"', "'")).replace(/[<>|]/g, "^$&")}`;
}

/** Goes to the root of the drive that the running script is on, if `path` is its path there. */
function enterOwnDrive(path: string): string[] {
  return [
    `for %d run (0 ${LAST_DRIVE})`,
    `  if /i /s "%0" == "FS%d:\\${path}" then`,
    "    FS%d:",
    "    cd \\",
    "  endif",
    "endfor",
  ];
}

/** The shell looks beside itself first. Otherwise a `startup.nsh` on another disk could win over the stick's. */
function withForwarder(startup: readonly string[]): Files {
  const forwarder = [
    "@echo -off",
    "# Made by fwsh. Runs the startup.nsh of this stick, and of no other disk.",
    ...enterOwnDrive("EFI\\BOOT\\startup.nsh"),
    "\\startup.nsh",
  ];
  return new Map([
    ["startup.nsh", encodeShellScript(startup)],
    ["EFI/BOOT/startup.nsh", encodeShellScript(forwarder)],
  ]);
}

/** The scripts that show the changes and then run the user's script. */
export function launcher({ script, args, undo, changes, waitsForKey }: Launch): Files {
  const hidden = changes.length - MAX_SHOWN_CHANGES;
  return withForwarder([
    "@echo -off",
    `# Made by fwsh. Shows what the script changes, ${waitsForKey ? "waits for a key, " : ""}and runs it.`,
    ...enterOwnDrive("startup.nsh"),
    `if not exist ${fileWord(script)} then`,
    '  echo "This script is not in the current folder, so nothing was changed:"',
    `  ${echoText(script)}`,
    "  exit /b 0xE",
    "endif",
    'echo "This stick runs:"',
    echoText([script, ...args].join(" ")),
    ...changes.length > 0 ? ['echo "Its changes:"'] : [],
    ...changes.slice(0, MAX_SHOWN_CHANGES).map(echoText),
    ...hidden > 0 ? [echoText(`and ${hidden} more`)] : [],
    ...waitsForKey ? ["pause"] : pauseAfterRestart(),
    "# A script that sets no status leaves the one before it.",
    "ver > NUL",
    callOf(script, args),
    "set -v fwsh_result %lasterror%",
    ...waitsForKey ? [] : [`rm -q ${RUNNING} > NUL`],
    "if %fwsh_result% == 0 then",
    '  echo "Finished. Take out the stick, and type reset to restart."',
    ...undo
      ? [
        '  echo "To take the changes back, type this now, or after ESC at a later boot:"',
        `  ${echoText(undo)}`,
      ]
      : [],
    "else",
    '  echo "FAILED with status %fwsh_result%. The reason is above."',
    "endif",
    "exit /b %fwsh_result%",
  ]);
}

/** A script that restarts the machine would otherwise be run again at once, for ever. */
function pauseAfterRestart(): string[] {
  return [
    `if exist ${RUNNING} then`,
    '  echo "Its last run ended in a restart, so it does not run again by itself."',
    "  pause",
    "endif",
    `echo "While this file exists, startup.nsh waits for a key." > ${RUNNING}`,
    `if not exist ${RUNNING} then`,
    "  pause",
    "endif",
  ];
}

/** The scripts that save every variable and the SMBIOS identity in a new folder, and turn the machine off. */
export function capturer(waits: boolean): Files {
  return withForwarder([
    "@echo -off",
    "# Made by fwsh. Saves this machine's variables and identity on the stick. It changes nothing.",
    ...enterOwnDrive("startup.nsh"),
    `set -v fwsh_folder ${CAPTURE_FOLDER}`,
    `for %n run (2 ${MAX_CAPTURES + 1})`,
    "  if not exist %fwsh_folder% then",
    "    goto save",
    "  endif",
    `  set -v fwsh_folder ${CAPTURE_FOLDER}-%n`,
    "endfor",
    "goto failed",
    "",
    ":save",
    "mkdir %fwsh_folder%",
    "if not %lasterror% == 0 then",
    "  goto failed",
    "endif",
    'echo "Saving the variables..."',
    "dmpstore -all -s %fwsh_folder%\\variables.dmp > NUL",
    "if not %lasterror% == 0 then",
    "  goto failed",
    "endif",
    "smbiosview -t 0 > %fwsh_folder%\\smbios.txt",
    "smbiosview -t 2 >> %fwsh_folder%\\smbios.txt",
    'echo "Saved in %fwsh_folder%. Nothing was changed. The machine now turns off."',
    ...waits ? ["stall 5000000"] : [],
    "reset -s",
    "",
    ":failed",
    'echo "FAILED: cannot save in %fwsh_folder%. Is the stick full or write protected?"',
    "exit /b 0x7",
  ]);
}
