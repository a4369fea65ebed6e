// The whole file: a header, the source's lines, and around them the part that checks, saves and puts back.
// That part runs first and calls the file again for the source's lines, so that it outlives their exit or abort.
import { hex } from "../../../backends/common/bytes.ts";
import { Status } from "../../../backends/common/errors.ts";
import { BACKUP_FOLDER, stemOf } from "../../generated/file_names.ts";
import { type Origin, scriptHeader, undoHeader } from "../../generated/header.ts";
import { beside, call, CLEAR_STATUS, get, type Routine, say, set, tame, when } from "../nsh.ts";
import type { Program, UsedVariable } from "../program.ts";
import type { Tool } from "../targets/tool.ts";
import { Backup, HAS_BACKUP } from "./backup.ts";
import { toolGuard, variableGuards } from "./guards.ts";
import { routineOf } from "./routines.ts";
import { giveUp, setStatus } from "./shell_words.ts";
import { identifyMachine } from "./smbios.ts";

/** Everything that goes into a script and its undo script. */
export interface Plan extends Origin {
  readonly program: Program;
  /** The script's file name. */
  readonly name: string;
  /** Undefined for the target that needs none. */
  readonly tool: Tool | undefined;
  /** The lines of the source, then of each script that it calls. */
  readonly parts: readonly string[][];
  /** The script's checks, where there is no tool. */
  readonly guards?: readonly string[];
  /** What it needs besides a tool. */
  readonly dataFiles?: readonly string[];
}

function writtenBy({ program }: Plan): UsedVariable[] {
  return program.traits.has("simulates") ? [] : program.variables.filter(({ isWritten }) => isWritten);
}

export function scriptLines(plan: Plan): string[] {
  const { program: { id, traits }, parts } = plan;
  const start = startLines(plan);
  const routines = (["fwsh_status", "fwsh_number"] satisfies Routine[])
    .filter((name) => [...parts, start].some((lines) => lines.some((line) => line.startsWith(call(name)))));
  return [
    ...scriptHeader(plan, [...toolNeeded(plan), ...plan.dataFiles ?? []], {
      name: plan.name,
      arguments: plan.program.arguments,
      shifts: traits.has("shifts"),
      simulates: traits.has("simulates"),
    }),
    "",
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

/** The tool, as the header names it, if the script calls it. */
function toolNeeded({ tool, program }: Plan): string[] {
  const usesTool = tool !== undefined && program.variables.some(({ reach }) => reach > 0);
  return usesTool ? [`${tool.file}: ${tool.needs}`.replace(/^(\S+): \1/, "$1")] : [];
}

/** Finds the script's folder and its tool, makes the scratch folder, and checks the machine. */
function prologue(plan: Plan, variables: readonly UsedVariable[], body: readonly string[]): string[] {
  const { tool, identity, isDemo } = plan;
  const advice = isDemo ? "This script is for the demo machine only." : "Is this the right machine and BIOS?";
  const mustIdentify = writtenBy(plan).length > 0 || identity.board || identity.biosVersion;
  const checks = [
    ...tool && variables.some(({ reach }) => reach > 0)
      ? ["# Check the tool and the variables", ...toolGuard(tool), ...variableGuards(variables, tool, advice)]
      : [],
    ...mustIdentify ? identifyMachine(identity) : [],
  ];
  const mentions = (name: string) => [...checks, ...body].some((line) => line.includes(get(name)));
  return [
    ...writtenBy(plan).length > 0
      ? ["# fwsh: disable-file=comp-trailing-zeros (the files compared below hold their own sizes)"]
      : [],
    ...when(
      'not exist "%0"',
      say("Cannot find this script. Give it a plain name and folder. Nothing was changed."),
      `exit /b ${hex(Status.NotFound, 1)}`,
    ),
    ...mentions("self") ? [set("self", '"%0"')] : [],
    set("path", '"%path%"'),
    `set -v path ${beside(";%path%")}`,
    ...mentions("now")
      ? [
        set("now", SCRATCH_FOLDER),
        `rm -q ${SCRATCH_FOLDER} > NUL`,
        `mkdir ${SCRATCH_FOLDER} > NUL`,
        ...when(
          "%lasterror% ne 0",
          setStatus("%lasterror%"),
          ...giveUp("Cannot write beside this script. Is the volume read-only or full?"),
        ),
      ]
      : [],
    ...checks.length > 0 ? [setStatus(Status.NotFound), ...checks] : [],
  ];
}

const SCRATCH_FOLDER = beside(`${BACKUP_FOLDER}\\now`);

const EPILOGUE = [":fwsh_end", `rm -q ${SCRATCH_FOLDER} > NUL`, `set -v path "${get("path")}"`];

function startLines(plan: Plan): string[] {
  const { program: { id, traits, variables }, tool, parts, name, guards } = plan;
  const written = writtenBy(plan);
  const backup = written.length > 0 ? new Backup(written, tool) : undefined;
  const hasFailed = `${get("ended")} == 0`;
  const status = get("status");
  const lines = [
    ...guards ? [setStatus(Status.IncompatibleVersion), ...guards] : [],
    ...backup ? ["# Save the old values", ...backup.find(stemOf(name)), ...backup.save()] : [CLEAR_STATUS],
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
    ...prologue(plan, variables, [...parts.flat(), ...lines]),
    ...lines,
  ];
}

export function undoLines(plan: Plan): string[] {
  const { tool, name } = plan;
  const written = writtenBy(plan);
  const header = undoHeader(plan, toolNeeded(plan), name);
  if (written.length === 0) return [...header, say("There is nothing to undo."), "exit /b 0"];
  const backup = new Backup(written, tool);
  const lines = [
    "# Find this machine's backup",
    ...backup.find(stemOf(name)),
    ...when(
      `not ${HAS_BACKUP}`,
      setStatus(Status.NotFound),
      ...giveUp(`There is no backup of this machine and BIOS version: ${tame(name)} has not run here.`),
    ),
    "# Put the old values back",
    setStatus(0),
    ...backup.restore(setStatus(Status.DeviceError)),
    ...when(
      `${get("status")} == 0`,
      say("The old values are stored. The firmware reads them at the next boot."),
    ),
    ...EPILOGUE,
    `exit /b ${get("status")}`,
  ];
  return [...header, "", ...prologue(plan, written, lines), ...lines];
}
