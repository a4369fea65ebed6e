// The undo script. Each version of a script that writes other places has a backup of its own, and in it a copy of
// its undo script. Putting them back newest first leaves each value as it was before any version ran.
import { Status } from "../../../backends/common/errors.ts";
import { BACKUP_FOLDER, stemOf } from "../../generated/file_names.ts";
import { undoHeader } from "../../generated/header.ts";
import { beside, each, findRow, get, literal, say, set, tame, when } from "../nsh.ts";
import { Backup, HAS_BACKUP, inBackup, LISTED, loadEvery, OWN_UNDO } from "./backup.ts";
import { type Plan, toolNeeded, writtenBy } from "./plan.ts";
import { COMPARES_SIZED_FILES, EPILOGUE, prologue, shellGuard, toolChecks } from "./prologue.ts";
import { giveUp, setStatus } from "./shell_words.ts";
import { HAS_VERSION, identifyMachine, MACHINE_FILE } from "./smbios.ts";

/** Half of what a script asks for, so that its backup leaves enough. */
const ROOM = 128 * 1024;

const MAX_VERSIONS = 9999;

/** The first argument of a call to a version's own undo script. Every version is checked before any is put back. */
const CHECK = "fwsh_check", RESTORE = "fwsh_restore";

const IS_CALLED = `/s x%1 == x${CHECK} or x%1 == x${RESTORE}`;

export function undoLines(plan: Plan): string[] {
  const { tool, name, identity } = plan;
  const written = writtenBy(plan);
  const backup = new Backup(written, tool, name);
  const main = [
    ...identifyMachine(identity),
    ...when(
      `not ${HAS_VERSION}`,
      setStatus(Status.Unsupported),
      ...giveUp("Cannot read the BIOS version, so the old values may be those of another BIOS."),
    ),
    "# Find this machine's backups",
    ...written.length === 0 ? [] : [
      ...backup.find(),
      ...when(HAS_BACKUP, `cp -q "%0" ${inBackup(OWN_UNDO)} > NUL`),
    ],
    ...everyVersion(backup),
    ...withFwshEfi(name),
    ...outcome(name, written.length > 0),
    "goto fwsh_end",
  ];
  const ownVersion = [
    "# ---- Checks or puts back this version's values, from the folder %fwsh_backup% ----",
    ":fwsh_version",
    ...toolChecks(plan, written),
    setStatus(0),
    ...when(`/s x%1 == x${RESTORE}`, ...backup.restore(setStatus(Status.DeviceError))),
    set("ended", 1),
  ];
  return [
    ...undoHeader(plan, toolNeeded(plan), name),
    backup.label,
    "",
    ...shellGuard(),
    COMPARES_SIZED_FILES,
    ...when(IS_CALLED, "goto fwsh_version"),
    ...prologue(main, ROOM),
    ...main,
    "",
    ...ownVersion,
    ":fwsh_end",
    ...when(IS_CALLED, `exit /b ${get("status")}`),
    ...EPILOGUE,
    `exit /b ${get("status")}`,
  ];
}

/** Leaves in `%fwsh_found%` whether this machine has a backup, and in `%fwsh_result%` how putting it back went. */
function everyVersion({ versions: list, firstFolders }: Backup): string[] {
  const isOurs = (...lines: string[]) => [
    `comp ${MACHINE_FILE} ${inBackup("machine.txt")} > NUL`,
    ...when("%lasterror% == 0", set("found", 1), ...lines),
  ];
  // After a failed check nothing goes back. After a failed write the other versions still do.
  const unlessRefused = (...lines: string[]) => when(`${get("refused")} == 0`, ...lines);
  const hasUndo = `exist ${inBackup(OWN_UNDO)}`;
  const callUndo = when(
    `${get("refused")} == 0 and ${hasUndo}`,
    set("ended", 0),
    `${inBackup(OWN_UNDO)} %T`,
    ...when("%lasterror% ne 0", set("result", "%lasterror%")),
    ...when(`${get("ended")} == 0 and ${get("result")} == 0`, set("result", Status.Aborted)),
    ...when(`/s %T == ${CHECK}`, set("refused", get("result"))),
  );
  const loadWhole = when(
    `not ${hasUndo}`,
    ...unlessRefused(
      say("An earlier version left no undo script in its backup, so its variables go back whole."),
      ...loadEvery(set("result", Status.DeviceError)),
    ),
  );
  const eachUnlisted = (...lines: string[]) =>
    each(
      "S",
      `in ${firstFolders}`,
      set("backup", '"%S"'),
      ...when(`not exist ${inBackup(LISTED)}`, ...isOurs(...lines)),
    );
  return [
    set("versions", "none"),
    ...when(
      `exist ${list}`,
      ...each(
        "L",
        `run (1 ${MAX_VERSIONS})`,
        ...findRow(list, BACKUP_FOLDER, "%L"),
        ...when(`/s ${get("got")} == none`, "goto fwsh_listed"),
        set("versions", `"${get("got")} ${get("versions")}"`),
      ),
    ),
    ":fwsh_listed",
    ...["found", "refused", "result"].map((flag) => set(flag, 0)),
    ...each(
      "T",
      `in ${CHECK} ${RESTORE}`,
      ...each(
        "S",
        `in ${get("versions")}`,
        set("backup", beside("%S")),
        ...isOurs(...callUndo, ...when(`/s %T == ${RESTORE}`, ...loadWhole)),
      ),
      ...eachUnlisted(...callUndo),
    ),
    "# The first release kept no list. Its backups are the oldest, and one of today's places is likely its last.",
    set("unlisted", "x"),
    ...eachUnlisted(set("unlisted", `${get("unlisted")}x`), ...loadWhole),
    ...when(
      `/s ${get("unlisted")} gt xx`,
      say(
        "Warning: an earlier fwsh did not note the order of its versions, so some values may not be the first.",
      ),
    ),
  ];
}

/** Versions for the fwsh.efi target keep their old values in a file that only it reads. It knows their order. */
function withFwshEfi(name: string): string[] {
  const undo = `fwsh.efi --undo ${literal(stemOf(name))}`;
  return when(
    `exist ${beside(`${BACKUP_FOLDER}\\machine-*.txt`)} and available(fwsh.efi) and ${get("refused")} == 0`,
    `${undo} --check > NUL`,
    ...when(
      `%lasterror% ne ${Status.NotFound}`,
      set("found", 1),
      ...when("%lasterror% ne 0", undo),
      set("result", "%lasterror%"),
    ),
  );
}

function outcome(name: string, writes: boolean): string[] {
  const noBackup = writes
    ? [
      setStatus(Status.NotFound),
      ...giveUp(`There is no backup of this machine and BIOS version: ${tame(name)} has not run here.`),
    ]
    : [say("There is nothing to undo."), "goto fwsh_end"];
  return [
    setStatus(get("result")),
    ...when(`${get("found")} == 0`, ...noBackup),
    ...when(
      `${get("status")} == 0`,
      say("The old values are stored. The firmware reads them at the next boot."),
    ),
  ];
}
