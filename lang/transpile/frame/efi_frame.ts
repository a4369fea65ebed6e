// The frame of the fwsh.efi target, script format 2. The program checks the machine, saves the old values and puts
// them back, so the script only opens and closes its run. Every line here works on shells back to UDK2014.SP1.
import { formatVariable, isPlainName } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { Status } from "../../../backends/common/errors.ts";
import { stemOf } from "../../generated/file_names.ts";
import { undoHeader } from "../../generated/header.ts";
import { frameRemark } from "../../generated/short_script.ts";
import { call, CLEAR_STATUS, each, get, literal, say, set, tame, when } from "../nsh.ts";
import type { Access, Program } from "../program.ts";
import { stagedLines } from "../targets/fwsh_efi.ts";
import { headerOf, scriptLines } from "./frame.ts";
import { type Plan, toolNeeded, writtenBy } from "./plan.ts";
import { shellGuard } from "./prologue.ts";
import { setStatus } from "./shell_words.ts";

const FORMAT = 2;

const RESTORE_PATH = `set -v path "${get("path")}"`;
const LAST_LINES = [RESTORE_PATH, "exit /b %lasterror%"];

/** Before 2019, `%0` is the name as it was typed, which may lack its ending. */
const TYPED_FOLDERS = "%0\\..;%0.nsh\\..";

/** The last that exists is taken. UDK2014 ends `%cwd%` in a backslash, and runs no path that has two in a row. */
const OWN_PATHS = '"%0.nsh" "%cwd%\\%0" "%cwd%\\%0.nsh" "%cwd%.\\%0" "%cwd%.\\%0.nsh"';

function word(text: string): string {
  return isPlainName(text) ? text : literal(text);
}

/** Puts the script's folder first on the path, and stops unless the program is found. */
function findTool({ tool }: Plan, folders: string): string[] {
  const message = `Cannot find ${
    tool!.file
  }. Put it beside this script, as fwsh stick does. Nothing was changed.`;
  return [
    set("path", '"%path%"'),
    `set -v path "${folders};%path%"`,
    ...when(`not available(${tool!.file})`, say(message), RESTORE_PATH, `exit /b ${hex(Status.NotFound, 1)}`),
  ];
}

/** Opens the run. More variables than one line can check are checked by the calls after it. */
function beginLines(plan: Plan): string[] {
  const { tool, name, identity: { board, biosVersion }, isDemo, program: { variables } } = plan;
  const present = variables.filter(({ isDynamic, reach, isReshaped }) =>
    !isDynamic && reach > 0 && !isReshaped
  );
  const [first = "", ...more] = tool!.probe(present);
  const words = [
    `--begin ${word(stemOf(name))}`,
    ...isDemo ? ["--demo"] : [],
    ...board ? [`--board ${literal(board.trim())}`] : [],
    ...biosVersion ? [`--bios ${literal(biosVersion.trim())}`] : [],
    ...writtenBy(plan).filter(({ isReshaped, guid }) => isReshaped && guid)
      .map(({ name, guid }) => `--keep ${formatVariable({ name, guid })}`),
    ...present.filter(({ hasRivalIndex }) => hasRivalIndex).map(({ name }) =>
      `--one-order ${formatVariable({ name })}`
    ),
    first,
  ];
  return [
    `${tool!.file} ${words.join(" ").trim()}`,
    ...more.map((checks) => `${tool!.file} --store --quiet ${checks}`),
  ];
}

/** The source as remarks and accesses, if it holds nothing that needs the shell. */
function shortBody({ parts: [steps, called], traits }: Program): (string | Access)[] | undefined {
  if (called || traits.has("simulates") || traits.has("leaves-shell")) return undefined;
  const body: (string | Access)[] = [];
  for (const [index, step] of steps.entries()) {
    if (step === set("ended", 1)) {
      return /^exit \/b (0|%lasterror%)$/.test(String(steps[index + 1])) ? body : undefined;
    }
    if (typeof step === "object" && step.kind === "access" && !step.output) body.push(...step.accesses);
    else if (typeof step === "string" && step.startsWith("#")) body.push(step);
    else if (step !== set("reboot", 1) && step !== CLEAR_STATUS) return undefined;
  }
}

function shortScript(plan: Plan): string[] | undefined {
  const { tool, program } = plan;
  const body = shortBody(program), begin = beginLines(plan);
  if (!body || begin.length > 1 || program.variables.length === 0) return undefined;
  const lines = [
    ...shellGuard(),
    ...findTool(plan, TYPED_FOLDERS),
    "",
    ...begin,
    ...stagedLines(tool!.file, body, program.traits.has("forces")),
    `${tool!.file} --end${program.traits.has("reboots") ? " --reboot=auto" : ""}`,
    ...LAST_LINES,
  ];
  const header = headerOf(plan);
  return [...header, ...frameRemark([...header, ...lines]), ...lines];
}

/** Runs first, and calls the file again for the source's lines, so that it outlives their exit or abort. */
function startLines(plan: Plan): string[] {
  const { program: { id, traits, variables }, tool } = plan;
  const status = get("status"), hasFailed = `${get("ended")} == 0`;
  const runSource = [
    ...traits.has("reboots") ? [set("reboot", 0)] : [],
    set("call", id),
    `"${get("self")}" %1 %2 %3 %4 %5 %6 %7 %8 %9`,
    setStatus("%lasterror%"),
    ...when(`${hasFailed} and ${status} == 0`, `${setStatus(Status.Aborted)} # An abort leaves no status`),
  ];
  const end = `${tool!.file} --end`;
  const inRun = [
    ...findTool(plan, `${get("self")}\\..`),
    ...beginLines(plan),
    setStatus("%lasterror%"),
    ...when(`${status} == 0`, ...runSource),
    ...when(
      hasFailed,
      `${tool!.file} --abort`,
      "else",
      ...traits.has("reboots") ? when(`${get("reboot")} == 1`, `${end} --reboot=auto`, "else", end) : [end],
      ...when("%lasterror% ne 0", setStatus("%lasterror%"), set("ended", 0)),
    ),
    RESTORE_PATH,
  ];
  return [
    set("ended", 0),
    ...traits.has("leaves-shell") ? [set("leaves", 0)] : [],
    "# Before 2019, a shell gives the script's name as it was typed",
    set("self", '"%0"'),
    ...each("S", `in ${OWN_PATHS}`, ...when('exist "%S"', set("self", '"%S"'))),
    ...variables.length > 0 || plan.identity.board || plan.identity.biosVersion
      ? inRun
      : [CLEAR_STATUS, ...runSource],
    ...traits.has("leaves-shell") ? when(`${get("leaves")} == 1`, `exit ${status}`) : [],
    // A last command's failure is passed on, but is no reason to take the writes back, as `exit /b` is in fwsh.
    ...traits.has("sets-status")
      ? [...when(`${hasFailed} or ${status} == 0`, `exit /b ${status}`), call("fwsh_status", status)]
      : [`exit /b ${status}`],
  ];
}

export function efiScriptLines(given: Plan): string[] {
  const plan = { ...given, format: FORMAT };
  return shortScript(plan) ?? scriptLines(plan, startLines(plan));
}

export function efiUndoLines(given: Plan): string[] {
  const plan = { ...given, format: FORMAT }, { tool, name } = plan;
  const undo = `${tool!.file} --undo ${word(stemOf(name))}`;
  // An earlier version of the script may have written, even if this one does not.
  const passIfNoBackup = [
    `${undo} --check > NUL`,
    ...when(
      `%lasterror% == ${hex(Status.NotFound, 1)}`,
      say(`There is nothing to undo for ${tame(name)}.`),
      RESTORE_PATH,
      "exit /b 0",
    ),
  ];
  return [
    ...undoHeader(plan, toolNeeded(plan), name),
    ...shellGuard(),
    ...findTool(plan, TYPED_FOLDERS),
    "",
    ...writtenBy(plan).length > 0 ? [] : passIfNoBackup,
    undo,
    ...LAST_LINES,
  ];
}
