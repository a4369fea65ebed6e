// The run on a snapshot, from which the shell target takes every line.
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, type Span, Status } from "../../../backends/common/errors.ts";
import { sameContent, Stage } from "../../../backends/variables/stage.ts";
import { keyOf, type Variable, type VariableStore } from "../../../backends/variables/store.ts";
import { folderAfterCd, withoutDrive } from "../../../backends/volume/paths.ts";
import { remark } from "../../generated/remark.ts";
import { callsOf } from "../../runtime/call_survey.ts";
import type { Command } from "../../runtime/command.ts";
import type { SessionEvent } from "../../runtime/events.ts";
import { filesFrom } from "../../runtime/script_search.ts";
import { Session } from "../../runtime/session.ts";
import { withoutRemark } from "../../runtime/values.ts";
import { type Script, spanOfLine } from "../../syntax/script.ts";
import { type Line, parseLine, parseScript, spanOf } from "../../syntax/tree.ts";
import type { Piece } from "../../syntax/words.ts";
import { literal, set } from "../nsh.ts";
import type { TranspileJob } from "../options.ts";
import type { Program } from "../program.ts";
import { cannot } from "./tool.ts";

/** The run is cut off after this many printed lines and commands, or this long. */
const MAX_TRACE_LINES = 100_000;
const MAX_TRACE_SECONDS = 20;

/** Stands for the status of a command that only the real shell runs. */
const STATUS_OF_THE_MACHINE = 0x7FFF_FFFF_FFFF_FFFFn;

const AT_RUN_TIME =
  /%0|%lasterror%|%(?:cwd|path|profiles|uefi\w+|fwsh_rehearsal)%|(?<=^\s*@?if .*)\b(?:exists?|available|profile)\b|(?<=^\s*@?for .*)[*?[]|(?<=^\s*@?dmpstore .*)-l\b/i;

export async function refuseWhatDependsOnTheRun(
  script: Script,
  program: Program,
  options: TranspileJob,
): Promise<void> {
  const calls = await callsOf(script, filesFrom(options), options.commands);
  const scripts = new Set([script, ...calls.flatMap(({ found }) => typeof found === "object" ? found : [])]);
  const trees = [...scripts].map(parseScript);
  const setNames = new Set(
    trees.flatMap(({ lines }) => lines).flatMap(({ segments: [segment] }) =>
      segment?.name === "set" ? segment.words.map(({ raw }) => raw) : []
    ),
  );
  for (const tree of trees) {
    for (const line of tree.lines) {
      const piece = latePieceOf(line, setNames, tree.script === script);
      if (!piece) continue;
      const message = "The shell target works out every byte beforehand, and this is known only at run time";
      throw cannot(message, spanOf(tree.script, line, piece));
    }
  }
  const late = program.variables.find(({ isDynamic }) => isDynamic);
  if (late) throw cannot("The shell target must know each variable's name beforehand", late.span);
}

/** A called script's arguments are known, since its caller's lines are. */
function latePieceOf(
  { code, segments: [segment, next] }: Line,
  setNames: ReadonlySet<string>,
  isOutermost: boolean,
): Piece | undefined {
  if (!segment) return undefined;
  const unset = [...code.matchAll(/%(\w\w+)%/g)].find(([, name]) => !setNames.has(name));
  const late = (isOutermost ? /%\d/.exec(code) : undefined) ?? AT_RUN_TIME.exec(code) ?? unset;
  if (late) return { raw: late[0], start: late.index };
  const [redirection] = segment.redirections;
  return redirection ? { raw: redirection.operator, start: redirection.start } : next?.words[0];
}

/** Runs the script. What it prints and the commands that it leaves to the real shell come out in their order. */
export async function trace(
  script: Script,
  snapshot: VariableStore,
  options: TranspileJob,
  store: (variable: Variable, content: Variable | undefined, span: Span) => string[],
): Promise<{ lines: string[]; end: Stage; reboots: boolean }> {
  const { catalog, force, commands: table } = options, scripts = filesFrom(options);
  const lines: string[] = [];
  const end = new Stage(snapshot);
  let printed: string[] = [];
  let failure: FwshError | undefined;
  let lastWholeWrite = spanOfLine(script, 0);
  const flush = () => {
    const { shell } = session;
    const ids = new Map([...shell.stage.changes(), ...end.changes()].map(({ id }) => [keyOf(id), id]));
    for (const id of shell.operations.directives.has("simulate") ? [] : ids.values()) {
      const [was, now] = [end.read(id), shell.stage.read(id)];
      if (sameContent(was, now)) continue;
      const described = shell.describe({ id, before: was, after: now }).map(({ text }) => remark(text));
      lines.push(...described, ...store((now ?? was)!, now, lastWholeWrite));
      now ? end.write(now) : end.remove(id);
    }
    for (const line of printed) lines.push(line);
    printed = [];
  };
  const onEvent = (event: SessionEvent) => {
    if (event.kind === "error") failure ??= new FwshError(event.message, event);
    if (event.kind === "output" || event.kind === "value") {
      const texts = event.kind === "value"
        ? [withoutRemark(event)]
        : event.text.replace(/\n$/, "").split("\n");
      for (const text of texts) printed.push(`echo ${literal(/^[-+/]|^$/.test(text) ? ` ${text}` : text)}`);
    }
    if (lines.length + printed.length > MAX_TRACE_LINES) session.interrupt();
  };
  const passOn = (command: Command): Command => ({
    ...command,
    run(shell, args) {
      const { name, transpile } = command;
      if (transpile !== "keep") return;
      if (name === "setvar" || name === "dmpstore" && args.has("-d")) {
        lastWholeWrite = shell.frame.span;
        return command.run(shell, args);
      }
      flush();
      lines.push([name, ...args.raw].join(" "));
      if (name === "reset") shell.endScript("all");
      // Later calls count from the folder, though the machine need not have it.
      const folder = name === "cd" && args.words.length === 1 &&
        folderAfterCd(shell.volumes.cwd, args.words[0]);
      if (folder && scripts.kindOf(folder) === "folder") {
        shell.volumes.mappings.get("FS0:")!.folder = withoutDrive(folder).replace(/\\$/, "");
      }
      return name === "reset" ? undefined : STATUS_OF_THE_MACHINE;
    },
  });
  const isEvaluated = ({ group, name, transpile }: Command) =>
    group === "tools" || name === "run" || typeof transpile === "function";
  const commands = table.with((await table.all()).filter((command) => !isEvaluated(command)).map(passOn));
  const session: Session = new Session({ store: snapshot, catalog, force, onEvent, commands, scripts });
  const timer = setTimeout(() => session.interrupt(), MAX_TRACE_SECONDS * 1000);
  try {
    await session.runScript({ ...script, keepsBugs: false });
  } finally {
    clearTimeout(timer);
  }
  if (session.isInterrupted) {
    throw new FwshError("The script does not come to an end on this snapshot", { status: Status.Timeout });
  }
  if (failure) throw failure;
  if (session.failure || session.exitRequest) {
    throw new FwshError("On this snapshot the script fails, so there is nothing to store", {
      span: session.exitPlace,
      hint: "Run it with fwsh run to see why.",
    });
  }
  flush();
  const { environment: { lastError }, operations: { directives } } = session.shell;
  const status = lastError === STATUS_OF_THE_MACHINE ? "%lasterror%" : hex(lastError, 1);
  const [exit] = parseLine(session.exitPlace?.source ?? "").segments;
  const leaves = session.exitRequest === 0n && exit.name === "exit" &&
    !exit.words.some(({ raw }) => /^\/b$/i.test(raw));
  lines.push(...leaves ? [set("leaves", 1)] : [], set("ended", 1), `exit /b ${status}`);
  return {
    lines,
    end,
    reboots: directives.has("reboot") || directives.has("reboot-auto") ||
      session.shell.undoLog.entries.some(({ definitions }) => definitions.includes("@reboot")),
  };
}
