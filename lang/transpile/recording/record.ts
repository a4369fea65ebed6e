import { FwshError, Status } from "../../../backends/common/errors.ts";
import { namesHeader } from "../../generated/header.ts";
import { callsOf } from "../../runtime/call_survey.ts";
import type { CommandTable, SessionShell } from "../../runtime/command.ts";
import { keyOfPath, type ScriptFiles } from "../../runtime/script_search.ts";
import type { Entry } from "../../runtime/undo_log.ts";
import { type Script, spanOfLine, tagOf } from "../../syntax/script.ts";
import type { Transpiled, TranspileOptions } from "../options.ts";
import { transpileScript } from "../transpile.ts";
import { netScript } from "./net.ts";
import { rehearse, startingMachine } from "./rehearsal.ts";
import { linesOf, type Past, type Recording, recordingOf, STATUS_SCRIPT } from "./source.ts";

export interface RecordOptions extends Pick<TranspileOptions, "name" | "target" | "bios" | "plain"> {
  /** Only the difference that the session made, as plain writes. */
  net?: boolean;
}

export function pastOf({ undoLog: { entries, firstRecorded, isOpen }, operations }: SessionShell): Past {
  return { entries, firstRecorded, isOpen, simulates: operations.directives.has("simulate") };
}

/**
 * Transpiles a session, and rehearses the result. Called scripts are taken along where that works, so that their
 * tests and commands hold on the machine too. Otherwise what they left stands for them.
 */
export async function record(
  shell: SessionShell,
  given: RecordOptions,
): Promise<Transpiled> {
  const options = shell.stage.store.firmwareAttributes ? asSource(given) : given;
  const { catalog, force, commands } = shell, past = pastOf(shell);
  const isSource = options.target === "names";
  const { scripts, changed } = scriptsAsTheyRan(shell, past.entries);
  const attempt = async (replaced: ReadonlySet<Entry>) => {
    const { script, warnings, originOf }: Recording = options.net
      ? { script: netScript(shell), warnings: [], originOf: (span) => span }
      : recordingOf(past, (entry) => replaced.has(entry), !isSource);
    try {
      const job = { ...options, ...scripts, catalog, store: startingMachine(shell), force, commands };
      if (isSource) await refuseUndo(script, scripts, commands);
      const result = isSource && catalog.settings.length === 0
        ? asItIs(script, options.name)
        : await transpileScript(script, job);
      await rehearse(shell, result.files, { isSource, scripts });
      return { ...result, warnings: [...warnings, ...result.warnings] };
    } catch (error) {
      if (error instanceof FwshError) error.span &&= originOf(error.span);
      throw error;
    }
  };
  const doubtful = changed.union(await withOwnCommands(shell, past.entries));
  // Source with names cannot hold another script, and is to do without it if it can.
  const [first, second] = isSource ? [doubtful, changed] : [changed, doubtful];
  try {
    return await attempt(first);
  } catch (error) {
    if (!(error instanceof FwshError) || doubtful.size === changed.size || shell.signal.aborted) throw error;
    const result = await attempt(second).catch((later) => {
      throw later instanceof FwshError ? error : later;
    });
    if (isSource) return result;
    const place = error.span ? `${error.span.file}:${error.span.line}: ` : "";
    const reason =
      `${place}Calls and fwsh's own commands are recorded by what they left this time. ${error.message}.`;
    return { ...result, warnings: [reason, ...result.warnings] };
  }
}

/** Only Linux's drivers reach firmware attributes, so no script for the UEFI Shell can. */
function asSource<T extends Pick<TranspileOptions, "name" | "target">>(options: T): T {
  if ((options.target ?? "names") === "names" && !/\.nsh$/i.test(options.name)) {
    return { ...options, target: "names" };
  }
  throw new FwshError("These settings have no bytes, so no script for the UEFI Shell can set them", {
    status: Status.Unsupported,
    hint: "Give a name that ends in .fwsh, and no target. Run that file on the machine with --write.",
  });
}

/** Without a catalog there are no names to give, and the recording is source already. */
function asItIs({ lines }: Script, name: string): Transpiled {
  const text = [namesHeader({ catalogNames: [], isDemo: false }), ...lines, ""].join("\n");
  return { files: [{ name, content: new TextEncoder().encode(text) }], changes: [], warnings: [] };
}

/** Source could hold an `undo` that the session never reached, but its steps are no longer those of the session. */
async function refuseUndo(recording: Script, files: ScriptFiles, commands: CommandTable): Promise<void> {
  const called = (await callsOf(recording, files, commands)).flatMap(({ found }) =>
    typeof found === "object" ? found : []
  );
  for (const script of new Set([recording, ...called])) {
    const index = script.lines.findIndex((line) => tagOf(line, script) === "undo");
    if (index < 0) continue;
    throw new FwshError("In a recording this undo could take back another write than in its source", {
      status: Status.Unsupported,
      span: spanOfLine(script, index),
      hint: "Write the script without it.",
    });
  }
}

/** The entries with a call or with a command that the real shell lacks, whether or not the run reached it. */
async function withOwnCommands({ commands }: SessionShell, entries: readonly Entry[]): Promise<Set<Entry>> {
  const own = new Set(
    (await commands.all()).filter(({ transpile }) => transpile === "drop" || transpile === "refuse").map((
      { name },
    ) => name),
  );
  return new Set(entries.filter((entry) =>
    !entry.isReplaced && !entry.onlyLooks &&
    (entry.called.size > 0 || entry.ranOwnCommand ||
      linesOf(entry).some(({ segments }) => own.has(segments[0]?.name)))
  ));
}

/** The session's files, with each script as it was when it ran; and the entries that ran one which then changed. */
function scriptsAsTheyRan(
  { scripts: { files: now } }: SessionShell,
  entries: readonly Entry[],
): { scripts: ScriptFiles; changed: Set<Entry> } {
  const ran = new Map<string, Script>([[keyOfPath(STATUS_SCRIPT.path), STATUS_SCRIPT.script]]);
  const changed = new Set<Entry>();
  for (const entry of entries.toReversed()) {
    for (const [path, script] of entry.called) {
      if (ran.getOrInsert(keyOfPath(path), script).lines.join("\n") !== script.lines.join("\n")) {
        changed.add(entry);
      }
    }
  }
  const scripts: ScriptFiles = {
    load: (path) => ran.get(keyOfPath(path)) ?? now.load(path),
    readFile: now.readFile,
    kindOf: (path, isUntidied) => ran.has(keyOfPath(path)) ? "file" : now.kindOf(path, isUntidied),
  };
  return { scripts, changed };
}
