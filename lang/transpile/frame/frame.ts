// The whole file: a header, the source's lines, and around them the part that checks, saves and puts back.
// That part runs first and calls the file again for the source's lines, so that it outlives their exit or abort.
import { Status } from "../../../backends/common/errors.ts";
import { BACKUP_FOLDER, undoNameOf } from "../../generated/file_names.ts";
import { scriptHeader } from "../../generated/header.ts";
import { call, CLEAR_STATUS, get, type Routine, say, set, tame, when } from "../nsh.ts";
import { Backup } from "./backup.ts";
import { type Plan, toolNeeded, writtenBy } from "./plan.ts";
import {
  COMPARES_SIZED_FILES,
  EPILOGUE,
  prologue,
  SCRATCH_FOLDER,
  shellGuard,
  toolChecks,
} from "./prologue.ts";
import { routineOf } from "./routines.ts";
import { setStatus } from "./shell_words.ts";
import { HAS_VERSION, identifyMachine } from "./smbios.ts";

/** The free bytes that a run needs beside the script: a few small files, in clusters of up to 32 KiB. */
const ROOM = 256 * 1024;

export function headerOf(plan: Plan): string[] {
  const { traits } = plan.program;
  return scriptHeader(plan, [...toolNeeded(plan), ...plan.dataFiles ?? []], {
    name: plan.name,
    arguments: plan.program.arguments,
    shifts: traits.has("shifts"),
    simulates: traits.has("simulates"),
  });
}

/** `start` is the part that runs first, and that calls the file again. */
export function scriptLines(plan: Plan, start: readonly string[] = startLines(plan)): string[] {
  const { program: { id, traits }, parts } = plan;
  const routines = (["fwsh_status", "fwsh_number"] satisfies Routine[])
    .filter((name) => [...parts, start].some((lines) => lines.some((line) => line.startsWith(call(name)))));
  return [
    ...headerOf(plan),
    "",
    ...shellGuard(),
    ...routines.flatMap((name) => when(`/s x%1 == x${name}`, `goto ${name}`)),
    ...parts.slice(1).flatMap((_, index) =>
      when(`/s "x${get("call")}" == "x${id}_${index + 1}"`, `goto fwsh_part${index + 1}`)
    ),
    ...when(`/s "x${get("call")}" ne "x${id}"`, "goto fwsh_start"),
    "set -d fwsh_call",
    "",
    "# ---- What the script does ----",
    ...parts[0],
    ...parts.slice(1).flatMap((lines, index) => ["", `:fwsh_part${index + 1}`, "set -d fwsh_call", ...lines]),
    ...routines.flatMap((name) => ["", ...routineOf(name, plan.tool?.needs.startsWith("uvt") ?? false)]),
    "",
    "# ---- It starts here: check the machine, save the old values, run the lines above, put back on failure ----",
    ":fwsh_start",
    ...traits.has("shifts")
      ? when('/s x%9 ne "x"', say("The shell passes on nine arguments. Any more are lost."))
      : [],
    ...start,
  ];
}

function startLines(plan: Plan): string[] {
  const { program: { id, traits, variables }, tool, parts, name, guards, identity } = plan;
  const written = writtenBy(plan);
  const backup = written.length > 0 ? new Backup(written, tool, name) : undefined;
  const hasFailed = `${get("ended")} == 0`;
  const status = get("status");
  const lines = [
    ...toolChecks(plan, variables),
    ...backup || identity.board || identity.biosVersion ? identifyMachine(identity) : [],
    ...guards ? [setStatus(Status.IncompatibleVersion), ...guards] : [],
    ...backup ? ["# Save the old values", ...backup.find(), ...backup.save()] : [CLEAR_STATUS],
    ...backup
      ? when(
        `not ${HAS_VERSION}`,
        say(`Warning: the BIOS version cannot be read, so ${tame(undoNameOf(name))} will refuse to run.`),
      )
      : [],
    "# Run the lines above",
    ...traits.has("reboots") ? [set("reboot", 0)] : [],
    set("call", id),
    '"%0" %1 %2 %3 %4 %5 %6 %7 %8 %9',
    setStatus("%lasterror%"),
    ...when(
      hasFailed,
      ...when(`${status} == 0`, `${setStatus(Status.Aborted)} # An abort leaves no status`),
      ...backup
        ? [
          set("left", '"Every variable is as it was before."'),
          ...backup.putBack(set("left", `"The first old values are in ${BACKUP_FOLDER}."`)),
          say(`The script stopped with ${status}. ${get("left")}`),
        ]
        : [],
    ),
    ...backup && traits.has("reboots")
      ? when(
        `${get("ended")} == 1 and ${get("reboot")} == 1`,
        ...backup.findChanges(set("reboot", "now")),
        ...when(`/s ${get("reboot")} == now`, `rm -q ${SCRATCH_FOLDER} > NUL`, "reset -w"),
      )
      : [],
    ":fwsh_end",
    ...EPILOGUE,
    ...traits.has("leaves-shell") ? when(`${get("leaves")} == 1`, `exit ${status}`) : [],
    // A last command's failure is passed on, but is no reason to take the writes back, as `exit /b` is in fwsh.
    ...traits.has("sets-status")
      ? [...when(`${hasFailed} or ${status} == 0`, `exit /b ${status}`), call("fwsh_status", status)]
      : [`exit /b ${status}`],
  ];
  return [
    // A refusal reaches the last lines, which must not see what an earlier run left.
    set("ended", 0),
    ...traits.has("leaves-shell") ? [set("leaves", 0)] : [],
    ...backup ? [COMPARES_SIZED_FILES] : [],
    ...prologue([...parts.flat(), ...lines], ROOM),
    ...lines,
  ];
}
