// A script of nothing but the tool's calls, with the settings' names as remarks, to post in a guide.
import { formatValue, formatVariable } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { Stage } from "../../backends/variables/stage.ts";
import type { VariableStore } from "../../backends/variables/store.ts";
import { plainHeader } from "../generated/header.ts";
import { remark } from "../generated/remark.ts";
import { FWSH_EFI } from "../tools/fwsh_efi.ts";
import { OLD_SETUP_VAR, SETUP_VAR } from "../tools/setup_var.ts";
import type { EfiTool } from "../tools/tool.ts";
import { twinsFor } from "../tools/variables.ts";
import { selectorOf } from "./frame/shell_words.ts";
import { runsOf, set, STOP_IF_FAILED, when } from "./nsh.ts";
import { describeAccess, type FixedAccess, isFixed, type Program, type Step } from "./program.ts";
import { inHalves } from "./targets/outside_tools.ts";
import { remarksOf, type Tool } from "./targets/tool.ts";

/** So that a call fits a line of a web page. */
const MAX_OPERATIONS = 4;

/** What the frame of a full script listens for. */
const FOR_THE_FRAME = [set("ended", 1), set("reboot", 1)];

export interface PlainJob {
  readonly program: Program;
  readonly called: EfiTool;
  readonly tool: Tool;
  readonly isDemo: boolean;
  readonly store: VariableStore | undefined;
}

export function plainLines(job: PlainJob): string[] {
  const { program, tool, isDemo } = job;
  const steps = program.parts[0].slice(0, -1).filter((step) => !isForTheFrame(step));
  if (program.traits.has("simulates")) throw notPlain("only simulates");
  if (program.parts.length > 1) throw notPlain("calls another script");
  const lines = steps.flatMap((step, index) => {
    if (typeof step === "string") {
      if (/^(?!#).*fwsh_/.test(step)) throw notPlain("has a line that needs a script's own variables");
      return step === "" ? [] : step;
    }
    if (step.kind !== "access" || !step.accesses.every(isFixed)) {
      throw notPlain("reads a value to decide, or takes one from an argument or a variable", step);
    }
    for (const access of step.accesses) tool.vet(access, step.output);
    const calls = callsOf(step.accesses, job);
    if (step.output && calls.length > 1) throw notPlain("redirects several calls", step);
    const isLast = !program.traits.has("reboots") && steps.slice(index + 1).every(isRemark);
    return calls.flatMap(({ remarks, words }, nth) => [
      ...remarks,
      [tool.file, ...words, ...step.output ? [step.output.text] : []].join(" "),
      ...isLast && nth === calls.length - 1 ? [] : STOP_IF_FAILED,
    ]);
  });
  if (program.traits.has("reboots")) {
    if (steps.some((step) => typeof step === "string" && /^(if|goto|exit)\b/i.test(step))) {
      throw notPlain("restarts the machine in only some of its runs");
    }
    lines.push("reset -w");
    program.warnings.add("A plain script restarts the machine even if no value changed.");
  }
  return [...plainHeader(tool.needs, isDemo), ...isDemo ? onDemoOnly(lines, job) : lines];
}

function isForTheFrame(step: Step): boolean {
  return typeof step === "string" && FOR_THE_FRAME.some((line) => step.startsWith(line));
}

function isRemark(step: Step): boolean {
  return typeof step === "string" && /^(#|$)/.test(step);
}

/** The demo's offsets are invented, so even a plain script must keep them from a real machine. */
function onDemoOnly(lines: string[], { program, called }: PlainJob): string[] {
  const variable = program.variables.find(({ guid, isReshaped }) => guid && !isReshaped);
  if (!variable || called === FWSH_EFI) return lines;
  return [`setvar ${selectorOf(variable)} > NUL`, ...when("%lasterror% == 0", ...lines)];
}

function callsOf(accesses: readonly FixedAccess[], job: PlainJob): { remarks: string[]; words: string[] }[] {
  const { called, program } = job;
  const all = called === FWSH_EFI ? accesses : accesses.flatMap(inHalves) as FixedAccess[];
  const forcing = called === FWSH_EFI
    ? ["!force"]
    : [SETUP_VAR, OLD_SETUP_VAR].includes(called)
    ? []
    : ["--force"];
  return runsOf(all, (run) => called !== OLD_SETUP_VAR && run.length < MAX_OPERATIONS).map((run) => ({
    remarks: [...new Set(run.flatMap((access) => twinRemark(access, job))), ...remarksOf(run)],
    words: [...program.traits.has("forces") ? forcing : [], ...run.map((access) => wordsOf(access, job))],
  }));
}

function wordsOf(access: FixedAccess, job: PlainJob): string {
  const { variable: { name, guid, mayHaveTwins }, offset, size, value } = access;
  const index = indexOf(access, job);
  if (job.called !== OLD_SETUP_VAR) {
    const field = describeAccess({
      ...access,
      variable: { ...access.variable, name: "V", index: undefined },
    });
    return formatVariable(
      job.called === FWSH_EFI && guid && (job.isDemo || mayHaveTwins || index !== undefined)
        ? { name, guid }
        : { name, index },
    ) +
      field.slice(1);
  }
  return [
    hex(offset),
    ...value === undefined ? [] : [formatValue(value, size)],
    ...size === 1 ? [] : [`-s 0x${size}`],
    `-n ${name}`,
    ...index === undefined ? [] : [`-i ${hex(index, 1)}`],
  ].join(" ");
}

/** The tool's number for one of several variables of a name, where the machine at hand shows them all. */
function indexOf(
  { variable: { name, guid, index } }: FixedAccess,
  { called, store }: PlainJob,
): number | undefined {
  const twins = guid && store && !store.runtimeOnly ? twinsFor(called, new Stage(store), name) : [];
  const found = twins.findIndex((twin) => twin.guid === guid);
  return twins.length > 1 && found >= 0 ? found : index;
}

function twinRemark(access: FixedAccess, job: PlainJob): string[] {
  const { name, guid } = access.variable, index = indexOf(access, job);
  if (job.called === FWSH_EFI || !guid || index === undefined) return [];
  const text =
    `${name}(${index}) is the ${name} with the GUID ${guid}. On another machine its number may differ.`;
  job.program.warnings.add(text);
  // The demo's script runs on no other machine.
  return job.isDemo ? [] : [remark(text)];
}

function notPlain(reason: string, step?: Exclude<Step, string>): FwshError {
  return new FwshError(`A plain script holds only fixed calls of the tool, and this one ${reason}`, {
    status: Status.Unsupported,
    span: step &&
      (step.kind === "access" ? step.accesses.find((one) => !isFixed(one)) ?? step.accesses[0] : step.access)
        .span,
    hint: "Leave out plain. Or run it in fwsh, and keep only what it changed: save FILE -net -plain",
  });
}
