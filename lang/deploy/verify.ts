// Holds what a script does on real firmware against what it does in fwsh.
import { type Files, merged } from "../../backends/boot/files.ts";
import { requireOvmf, requireQemu } from "../../backends/boot/installed.ts";
import { runScriptOnFirmware, type ScriptRun } from "../../backends/boot/run_script.ts";
import type { UefiShell } from "../../backends/boot/uefi_shell.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { temporaryFolder } from "../../backends/host/temporary_folder.ts";
import { compareMachines } from "../../backends/variables/compare.ts";
import { sameContent } from "../../backends/variables/stage.ts";
import {
  Attribute,
  type Change,
  keyOf,
  type Variable,
  type VariableStore,
} from "../../backends/variables/store.ts";
import { readHeader } from "../generated/header.ts";
import { codeOf } from "../syntax/script.ts";
import { unquote } from "../syntax/words.ts";
import { shellScriptsIn } from "./companions.ts";
import type { Payload } from "./payload.ts";
import { type RehearsalOptions, rehearse, type Rehearsed } from "./rehearse.ts";

export interface VerifyOptions extends Omit<RehearsalOptions, "machine" | "folder"> {
  /** The machine to copy variables from. It is only read. */
  store: VariableStore;
  /** The machine is the built-in simulator, which the catalog filled. */
  isMadeFromCatalog: boolean;
  /** The UEFI Shell to start, in place of the firmware's own. It decides the kind of machine. */
  shell?: UefiShell;
  /** Called before each of the two boots. */
  onBoot?(script: string): void;
  /** Called when QEMU starts, with `KVM` or `emulation`. */
  onStart?(accelerator: string): void;
  /** Called with each line that the script prints there. */
  onLine?(line: string): void;
}

/** How one script's run on firmware compares with what it should have done. */
export interface Outcome {
  step: "script" | "undo";
  script: string;
  agrees: boolean;
  /** It was made for a real BIOS, and its guards refused the demo machine. That proves nothing of the script. */
  stoppedEarly: boolean;
  run: ScriptRun;
  /** What it should have returned; undefined if any status will do. */
  wantedStatus?: bigint;
  statusAgrees: boolean;
  /** The variables that were compared. */
  compared: string[];
  /** Those that neither a machine nor a firmware image gave, so that fwsh made them from the forms. */
  invented: string[];
  /** Those that the run was to change. */
  changed: string[];
  /** `before` is what was wanted, and `after` what the firmware holds. */
  differences: Change[];
  /** What limits the proof. */
  warnings: string[];
}

/** Runs the script on firmware, and then after a restart its undo script. Yields each outcome as it is known. */
export async function* verify(payload: Payload, options: VerifyOptions): AsyncGenerator<Outcome> {
  const { architecture = "x64" } = options.shell ?? {};
  requireQemu(architecture);
  requireOvmf(architecture);
  const { store, shell, seconds, signal, onStart, onLine } = options;
  const { isDemo, runtimeOnly } = store, identity = payload.identity ?? store.identity;
  const machine = {
    variables: store.list().flatMap((id) => store.read(id) ?? []),
    isDemo,
    runtimeOnly,
    identity,
  };
  const own = await rehearseAmongFiles(payload, { ...options, machine });
  const touched = own.touched.union(namesSpelledIn(payload.files, machine.variables));
  const isTouched = ({ name }: Variable) => touched.has(name);
  const start = machine.variables.filter(isTouched), wanted = own.after.filter(isTouched);
  const common = { shell: shell?.content, architecture, identity, seconds, signal, onStart, onLine };
  const runOnFirmware = (script: string, args: readonly string[], files: Files, variables: Variable[]) => {
    options.onBoot?.(script);
    return runScriptOnFirmware({ ...common, script, args, files, variables });
  };

  const run = await runOnFirmware(payload.script, options.args, payload.files, start);
  const first = judge(
    "script",
    payload.script,
    run,
    { start, wanted },
    own.status,
    statusAgrees(payload, own, run),
  );
  const invented = inventedAmong(start, options);
  if (failsIdly(own, first) && isDemo && readHeader(payload.source)?.hasRealCatalog) {
    const warnings = [...first.warnings, ...failureIn(own)];
    return yield { ...first, agrees: false, stoppedEarly: true, invented, warnings };
  }
  yield { ...first, invented, warnings: [...first.warnings, ...limitsOf(own, first)] };
  if (!payload.undo || run.ending === "timeout") return;

  const left = run.after.filter(isTouched);
  const undone = await runOnFirmware(payload.undo, [], run.files, left);
  // With nothing to take back, the undo script may say that there is no backup.
  const mustSucceed = first.changed.length > 0;
  const hasSucceeded = undone.ending !== "returned" || undone.status === 0n;
  const goal = { start: left, wanted: run.before!.filter(isTouched) };
  const status = mustSucceed ? 0n : undefined;
  yield { ...judge("undo", payload.undo, undone, goal, status, !mustSucceed || hasSucceeded), invented };
}

function inventedAmong(
  variables: readonly Variable[],
  { store, catalog, isMadeFromCatalog }: VerifyOptions,
): string[] {
  if (!store.isDemo && !isMadeFromCatalog) return [];
  const stored = new Set(catalog.isDemo ? [] : catalog.variables?.map(keyOf));
  return [...new Set(variables.filter((variable) => !stored.has(keyOf(variable))).map(({ name }) => name))];
}

async function rehearseAmongFiles(
  payload: Payload,
  options: Omit<RehearsalOptions, "folder">,
): Promise<Rehearsed> {
  using folder = temporaryFolder();
  for (const [name, content] of merged(payload.sourceFiles, payload.files)) folder.write(name, content);
  return await rehearse(payload.source, `FS0:\\${payload.script}`, { ...options, folder: folder.path });
}

/** The names that the shell's scripts spell out. Guards read them, and so may a branch that fwsh did not take. */
function namesSpelledIn(files: Files, variables: readonly Variable[]): Set<string> {
  const code = shellScriptsIn(files)
    .flatMap((script) => script.lines.map((line) => unquote(codeOf(line, script)))).join("\n");
  const isSpelled = (name: string) => new RegExp(`(?<!\\w)${RegExp.escape(name)}(?!\\w)`).test(code);
  return new Set(variables.map(({ name }) => name).filter(isSpelled));
}

function statusAgrees({ target }: Payload, own: Rehearsed, { ending, status }: ScriptRun): boolean {
  // A transpiled script restarts the machine only after success.
  if (ending !== "returned") return !target || ending === "left-shell" || own.status === 0n;
  // Each tool has its own status for an operation that fails.
  return status === own.status || target !== undefined && own.error !== undefined && status !== 0n;
}

function failsIdly(own: Rehearsed, { agrees, changed }: Pick<Outcome, "agrees" | "changed">): boolean {
  return agrees && own.status !== 0n && changed.length === 0;
}

function failureIn({ error }: Rehearsed): string[] {
  return error ? [`The script fails in fwsh: ${error.message}`] : [];
}

function limitsOf(own: Rehearsed, outcome: Omit<Outcome, "invented">): string[] {
  const { agrees, run: { ending } } = outcome;
  const notRun = count(own.notRun, "hardware command");
  return [
    ...!agrees && own.notRun > 0 ? [`fwsh passed over ${notRun}; --assume gives the status of each.`] : [],
    ...failureIn(own),
    ...failsIdly(own, outcome)
      ? ["The script fails and changes nothing, so only that is proved. Are --catalog and --backend its own?"]
      : [],
    ...ending === "left-shell"
      ? ["The script left the shell by exit without /b, so its status is unknown."]
      : [],
  ];
}

/** What the variables were to be before and after a run. */
interface Goal {
  start: readonly Variable[];
  wanted: readonly Variable[];
}

function judge(
  step: Outcome["step"],
  script: string,
  run: ScriptRun,
  { start, wanted }: Goal,
  wantedStatus: bigint | undefined,
  statusAgrees: boolean,
): Omit<Outcome, "invented"> {
  if (!run.before) {
    throw new FwshError(`The virtual machine never reached ${script}`, {
      status: run.ending === "timeout" ? Status.Timeout : Status.DeviceError,
      hint: [
        "Allow more with --timeout; if its firmware has no shell, give --shell.",
        ...run.console.slice(-8),
      ]
        .join("\n"),
    });
  }
  const changesOf = (from: readonly Variable[], to: readonly Variable[]) =>
    compareMachines({ variables: from }, { variables: to }).changes;
  const planned = changesOf(start, wanted);
  const expected = new Map(run.before.map((variable) => [keyOf(variable), variable]));
  const foreign = start.filter((variable) => !sameContent(variable, expected.get(keyOf(variable))));
  for (const { id, after } of planned) after ? expected.set(keyOf(id), after) : expected.delete(keyOf(id));

  // The firmware changes volatile variables of its own, and a restart loses them all.
  const ours = new Set([...start, ...wanted].map(keyOf));
  const counts = ({ id, before, after }: Change) =>
    ((before?.attributes ?? 0) | (after?.attributes ?? 0)) & Attribute.NonVolatile ||
    run.showsVolatile && ours.has(keyOf(id));
  const hasEnded = run.ending !== "timeout";
  const differences = hasEnded ? changesOf([...expected.values()], run.after).filter(counts) : [];
  const names = (list: readonly { name: string }[]) => [...new Set(list.map(({ name }) => name))];
  return {
    ...{ step, script, run, wantedStatus, statusAgrees, differences },
    agrees: hasEnded && statusAgrees && differences.length === 0,
    stoppedEarly: false,
    compared: names([...start, ...wanted]),
    changed: names(planned.map(({ id }) => id)),
    warnings: foreign.length === 0 ? [] : [
      `The virtual machine does not show this machine's ${names(foreign).join(", ")}. ` +
      "It takes no signed variables, and none over 33 KiB, or 8 KiB on AArch64.",
    ],
  };
}
