// The last guard of a recording: it is run on a copy of the machine that the session began with.
import { formatVariable } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { sameContent } from "../../../backends/variables/stage.ts";
import {
  keyOf,
  type Variable,
  type VariableId,
  type VariableStore,
} from "../../../backends/variables/store.ts";
import type { Volumes } from "../../../backends/volume/volumes.ts";
import type { SessionShell } from "../../runtime/command.ts";
import { findFile } from "../../runtime/path_search.ts";
import type { ScriptFiles } from "../../runtime/script_search.ts";
import { Session } from "../../runtime/session.ts";
import { withoutRemark } from "../../runtime/values.ts";
import { loadScript } from "../../syntax/script.ts";
import type { GeneratedFile } from "../options.ts";

const MAX_SECONDS = 60;
const MAX_SHOWN = 20;

/** Apart from the user's files, among which there may be an older script's backups. */
const FOLDER = "FS0:\\fwsh-rehearsal";

/** A recording that does not leave the variables as its session did. */
export class DifferenceError extends FwshError {}

/** The machine as it was when the recording began. It reads through, and is never written. */
export function startingMachine({ stage, undoLog: { originals } }: SessionShell): VariableStore {
  const { kind, label, isReal, isDemo, runtimeOnly, identity } = stage.store;
  const refuse = () => {
    throw new FwshError("A rehearsal stores nothing");
  };
  return {
    ...{ kind, label, isReal, isDemo, runtimeOnly, identity, write: refuse, remove: refuse },
    list: () => [
      ...stage.store.list().filter((id) => !originals.has(keyOf(id))),
      ...[...originals.values()].filter(({ variable }) => variable).map(({ id }) => id),
    ],
    read: (id) => originals.has(keyOf(id)) ? originals.get(keyOf(id))!.variable : stage.readStored(id),
  };
}

/** Throws a {@link DifferenceError} unless the first file leaves every variable as the session has it. */
export async function rehearse(
  shell: SessionShell,
  files: readonly GeneratedFile[],
  { isSource, scripts }: { isSource: boolean; scripts: ScriptFiles },
): Promise<void> {
  const start = startingMachine(shell), volumes = shell.volumes.asAtStart();
  let said = "";
  const session = new Session({
    store: { ...start, isReal: false },
    volumes,
    // The real machine has no catalog, and none of the scripts that were taken along.
    ...isSource && { catalog: shell.catalog, scripts },
    force: shell.force,
    onlyCompares: true,
    ...shell.standIns,
    noWait: true,
    commands: shell.commands,
    onEvent(event) {
      if (event.kind === "output") said = (said + event.text).slice(-1000);
      if (event.kind === "error") said += `${event.message}\n`;
    },
  });
  for (const [name, value] of shell.environment.start) {
    session.shell.environment.set(name, value ?? "", false);
  }
  if (!isSource) layOut(session, volumes, files);
  const [{ name, content }] = files, interrupt = () => session.interrupt();
  const timer = setTimeout(interrupt, MAX_SECONDS * 1000);
  shell.signal.addEventListener("abort", interrupt);
  try {
    const path = `${FOLDER}\\${name}`;
    await session.runScript(loadScript(path, content), shell.undoLog.args, path);
  } finally {
    clearTimeout(timer);
    shell.signal.removeEventListener("abort", interrupt);
  }
  if (session.isInterrupted) {
    const message = shell.signal.aborted
      ? "Interrupted"
      : `The recording was still running after ${MAX_SECONDS} seconds`;
    throw new FwshError(message, { status: Status.Aborted, hint: "Nothing was written." });
  }
  const differences = differencesOf(shell, session, start);
  if (differences.length === 0) return;
  const more = differences.length - MAX_SHOWN;
  throw new DifferenceError("The recording would not do what this session did, so it was not written", {
    status: Status.Aborted,
    hint: [
      "On a copy of the machine that the session began with:",
      ...differences.slice(0, MAX_SHOWN).map((line) => `  ${line}`),
      ...more > 0 ? [`  and ${more} more`] : [],
      ...said.trim() === ""
        ? []
        : ["Its last words:", ...said.trim().split("\n").slice(-3).map((line) => `  ${line}`)],
      "diff shows the session's changes as lines that can go in a script.",
    ].join("\n"),
  });
}

/** fwsh acts as the tool that the script asks for, whichever version lies among the user's files. */
function layOut({ shell }: Session, volumes: Volumes, files: readonly GeneratedFile[]): void {
  volumes.makeFolder(FOLDER);
  for (const { name, content } of files) volumes.write(`${FOLDER}\\${name}`, content);
  for (const tool of ["setup_var.efi", "uvt.efi", "fwsh.efi"]) {
    for (let path; (path = findFile(shell, tool));) volumes.remove(path);
  }
}

function differencesOf(shell: SessionShell, { shell: replay }: Session, start: VariableStore): string[] {
  const outcome = (one: SessionShell, id: VariableId) =>
    one.operations.directives.has("simulate") ? one.stage.readStored(id) : one.stage.read(id);
  const changed = [...shell.stage.changes(), ...shell.undoLog.originals.values(), ...replay.stage.changes()];
  return [...new Map(changed.map(({ id }) => [keyOf(id), id])).values()].flatMap((id) => {
    const [wanted, got] = [outcome(shell, id), outcome(replay, id)];
    if (sameContent(wanted, got)) return [];
    const values = (before?: Variable, after?: Variable) =>
      shell.describe({ id, before, after }).map(withoutRemark);
    const theirs = values(wanted, got),
      state = (variable?: Variable) =>
        !variable ? "absent" : sameContent(variable, start.read(id)) ? "unchanged" : "replaced";
    if (theirs.length === 0) {
      return `${formatVariable(id)} is ${state(wanted)} in the session, but ${state(got)} by the recording`;
    }
    return values(got, wanted).map((ours, index) =>
      `the session has ${ours}, the recording ${theirs[index]}`
    );
  });
}
