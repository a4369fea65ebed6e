// What a finished `.nsh` file will write with given arguments. fwsh runs it with tools that only take notes, and
// stops at the first line whose effect hangs on the machine.
import type { Files } from "../../backends/boot/files.ts";
import { callOf, encodeShellScript } from "../../backends/boot/startup.ts";
import { formatVariable, quoted, unquote } from "../../backends/common/address.ts";
import { GUID_PATTERN } from "../../backends/common/guid.ts";
import { oneLine } from "../../backends/common/text.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { commandTable } from "../commands/table.ts";
import { readHeader } from "../generated/header.ts";
import { BUILT_IN_ALIASES } from "../runtime/aliases.ts";
import type { CommandDefinition } from "../runtime/command.ts";
import { isShellCommand } from "../runtime/command_facts.ts";
import { newSession } from "../session/start.ts";
import { isDynamic } from "../syntax/expand.ts";
import { loadScript, type Script } from "../syntax/script.ts";
import type { Line, Segment } from "../syntax/tree.ts";
import { readCall } from "../tools/call.ts";
import type { FwshEfiJob } from "../tools/fwsh_efi.ts";
import { EITHER_SETUP_VAR, PROGRAMS, toolOfCommand } from "../tools/identify.ts";
import { asOperation, type Request } from "../tools/requests.ts";
import { WrittenCalls } from "../tools/written_call.ts";
import { knownVariables, ownLines, verdictsOn } from "./unforeseeable.ts";

export interface Foresight {
  /** The writes, in order, as far as they are sure. */
  readonly writes: readonly Request[];
  /** Arguments for fwsh.efi that check and write the same, a call to a line. */
  readonly calls: readonly string[];
  /** Why it may write more. */
  readonly unknown?: string;
  /** The files that this rests on. */
  readonly paths: readonly string[];
}

const MAX_SECONDS = 20;
const MAX_WRITES = 20_000;
const MAX_QUOTED_CODE = 60;

/** The command that is put before each line at which foresight ends. */
const STOP = "fwsh-unforeseeable";

/** The shell's commands that can change a variable or the hardware, with the words that make them do so. */
const WRITING: Readonly<Record<string, RegExp | undefined>> = {
  setvar: /=|%/,
  dmpstore: / -[dl]\b|%/i,
  bcfg: /^(?!.* dump\b)/i,
  mm: /^/,
  load: /^/,
};

const fileNameIn = (path: string) => unquote(path).replace(/^.*[\\/:]/, "").toLowerCase();

/** The names of the files that a command may run, or read as its input. */
function filesUsedBy({ words: [first], redirections }: Segment): string[] {
  return [
    ...redirections.filter(({ stream }) => stream === "in").map(({ operand }) => fileNameIn(operand)),
    ...first ? ["", ".nsh", ".efi"].map((ending) => fileNameIn(first.raw) + ending) : [],
  ];
}

/** The script, and every file that it or a script among those names. */
function pathsBehind(script: string, files: Files): string[] {
  const paths = new Set([script]);
  for (const path of paths) {
    const lines = /\.nsh$/i.test(path) ? ownLines(loadScript(path, files.get(path)!)) : [];
    const names = new Set(lines.flatMap(({ segments }) => segments).flatMap(filesUsedBy));
    for (const other of files.keys()) if (names.has(fileNameIn(other))) paths.add(other);
  }
  return [...paths];
}

/** A script with a stop before each line that cannot be foreseen. Each stop's reason is added to `reasons`. */
async function withStops(
  script: Script,
  known: ReadonlySet<string>,
  files: Files,
  reasons: string[],
): Promise<string[]> {
  const commands = new Set((await commandTable().all()).filter(isShellCommand).map(({ name }) => name));
  const byName = new Map([...files].map(([path, content]) => [fileNameIn(path), content]));
  const lines = ownLines(script), segments = lines.flatMap((line) => line.segments);
  const calls = new WrittenCalls((path) => byName.get(fileNameIn(path)), undefined, segments);
  const callsScript = (name: string) =>
    name === "%fwsh_self%" ||
    [name, `${name}.nsh`].some((file) => /\.nsh$/.test(file) && byName.has(fileNameIn(file)));
  const succeeds = ({ segments: [first] }: Line) =>
    !!first && (first.name === "%fwsh_self%" || !!calls.read(first)?.mayWrite);
  const verdicts = verdictsOn(script, known, succeeds);
  // What is on the stick now says nothing of a file that the script writes first.
  const made = new Set(
    segments.flatMap(({ redirections }) => redirections).filter(({ stream }) => stream !== "in")
      .map(({ operand }) => fileNameIn(operand)),
  );
  const isForeign = ({ segments, code }: Line) =>
    segments.some((segment) => {
      const name = BUILT_IN_ALIASES.get(segment.name)?.split(" ")[0] ?? segment.name,
        call = calls.read(segment);
      if (commands.has(name)) return WRITING[name]?.test(code) ?? false;
      if (filesUsedBy(segment).some((file) => made.has(file))) return true;
      return call ? !call.tool.program || call.lacksInput : !/^[^ :]*:$/.test(name) && !callsScript(name);
    });
  return script.lines.flatMap((source, index) => {
    const line = lines[index], verdict = verdicts.get(index + 1);
    if (verdict === "never-true") return ["if 0 == 1 then"];
    if (!line || !verdict && !isForeign(line)) return [source];
    const why = verdict
      ? "depends on what it finds on this machine"
      : `runs ${oneLine(line.code).trim().slice(0, MAX_QUOTED_CODE)}`;
    return [`${STOP} ${reasons.push(`line ${line.number} of ${script.name} ${why}`) - 1}`, source];
  });
}

/** The GUID that a generated script's checks hold each name to, where that is only one. */
function guidsIn({ lines }: Script): Map<string, string | undefined> {
  const guids = new Map<string, string | undefined>();
  const check = new RegExp(`^ *dmpstore ([\\w.+-]+) -guid (${GUID_PATTERN}) -sfo`, "i");
  for (const [, name, guid] of lines.flatMap((line) => check.exec(line) ? [check.exec(line)!] : [])) {
    guids.set(name, guids.has(name) && guids.get(name) !== guid ? undefined : guid);
  }
  return guids;
}

/** The script counts a variable's index on the machine. Its GUID says the same, and is known. */
function withoutCountedIndexes(script: Script): Script {
  return {
    ...script,
    lines: script.lines.map((line) => line.replace(/\(%fwsh_\w+%\)(?=:)| -i 0x%fwsh_\w+%/g, "")),
  };
}

/** Takes the notes of one run. */
class Notes {
  readonly writes: Request[] = [];
  readonly calls: string[] = [];
  unknown: string | undefined;
  #mayHaveRestarted = false;

  constructor(private guids: ReadonlyMap<string, string | undefined>, private stop: () => void) {}

  giveUp(reason: string): void {
    this.unknown ??= reason;
    this.stop();
  }

  /** Returns the call's status. */
  take(command: string, words: readonly string[], input: () => Uint8Array | undefined): number {
    const call = readCall(toolOfCommand(command, words)!, words, { input });
    if (call.refusal) return this.giveUp(`${call.tool.title} refuses a call: ${call.refusal.message}`), 1;
    const { tool, job, mayWrite } = call, { action, steps = job.requests }: Partial<FwshEfiJob> = job;
    if (action === "--begin") this.calls.push(words.join(" "));
    if (mayWrite && (action === "--undo" || action === "--stock")) return this.giveUp("it runs an undo"), 1;
    if (mayWrite && this.#mayHaveRestarted) {
      return this.giveUp("it may restart the machine before its later writes"), 1;
    }
    if (this.calls.length > MAX_WRITES) return this.giveUp(`it makes more than ${MAX_WRITES} writes`), 1;
    for (const step of mayWrite ? steps : []) {
      if ("name" in step) {
        if (step.word !== undefined) this.calls.push(`$${quoted(step.name)}=${step.word}`);
      } else if (step.value !== undefined) {
        const { name, guid, index } = step.address;
        const write = {
          ...step,
          address: {
            ...step.address,
            guid: guid ?? (index === undefined ? this.guids.get(name) : undefined),
          },
        };
        const order = index !== undefined && tool.twinKey ? `--one-order ${formatVariable({ name })} ` : "";
        this.writes.push(write);
        this.calls.push(order + asOperation(write));
      }
    }
    if (job.directives.has("reboot") || job.directives.has("reboot-auto")) {
      this.restart(job.directives.has("reboot"));
    }
    return 0;
  }

  restart(isSure: boolean): void {
    this.calls.push(isSure ? "--reboot" : "--reboot=auto");
    this.#mayHaveRestarted = true;
    if (isSure) this.stop();
  }
}

export async function foresee(script: string, args: readonly string[], files: Files): Promise<Foresight> {
  const paths = pathsBehind(script, files), reasons: string[] = [];
  const scripts = paths.filter((path) => /\.nsh$/i.test(path)).map((path) =>
    withoutCountedIndexes(loadScript(path, files.get(path)!))
  );
  const [main] = scripts, known = knownVariables(scripts);
  const volumes = new Volumes([{ folder: "", overlay: true, isBlank: true }]);
  const put = (path: string, content: Uint8Array) => {
    const full = `FS0:\\${path.replaceAll("/", "\\")}`;
    for (const { index } of full.matchAll(/(?<!:)\\/g)) volumes.makeFolder(full.slice(0, index));
    if (!path.endsWith("/")) volumes.write(full, content);
  };
  for (const path of paths) put(path, files.get(path)!);
  for (const each of scripts) {
    const isNested = each !== main && readHeader(each);
    const lines = isNested
      ? [`${STOP} ${reasons.push(`it calls ${each.name}`) - 1}`]
      : await withStops(each, known, files, reasons);
    put(each.name!, encodeShellScript(lines));
  }

  const notes = new Notes(guidsIn(main), () => session.interrupt());
  const stub = (
    name: string,
    run: CommandDefinition["run"],
    group: "tools" | "system" = "system",
  ): CommandDefinition => ({ name, group, usage: name, summary: "", transpile: "keep", run });
  let said = "";
  const session = newSession({
    store: new MemoryStore([]),
    volumes,
    onEvent: (event) => said = event.kind === "output" && event.text.trim() || said,
    commands: [
      ...[EITHER_SETUP_VAR, ...PROGRAMS.map(({ command }) => command)].map((name) =>
        stub(name, (_, { raw }) => notes.take(name, raw, () => session.shell.takeInput()), "tools")
      ),
      stub(STOP, (_, { raw }) => notes.giveUp(reasons[Number(raw[0])])),
      stub("reset", (_, { raw }) => raw.includes("-s") ? session.interrupt() : notes.restart(true)),
      ...["stall", "pause"].map((name) => ({ ...stub(name, () => {}), keepsStatus: true })),
    ],
  });
  // A generated script runs its source's lines when it finds its own mark in `%fwsh_call%`.
  const id = main.lines.map((line) => /^if \/s "x%fwsh_call%" ne "x(\w+)"/.exec(line)?.[1]).find(Boolean);
  const asCalled = id
    ? [
      `set -v fwsh_call ${id}`,
      `set -v fwsh_self ${quoted(`FS0:\\${script}`)}`,
      "set -v fwsh_now FS0:",
      "set -v fwsh_leaves 0",
    ]
    : [];
  const timer = setTimeout(
    () => notes.giveUp(`it was still running in fwsh after ${MAX_SECONDS} seconds`),
    MAX_SECONDS * 1000,
  );
  try {
    await session.runScript(
      loadScript("driver.nsh", encodeShellScript(["@echo -off", ...asCalled, callOf(script, args)])),
    );
  } finally {
    clearTimeout(timer);
  }

  const { environment } = session.shell, sources = paths.filter((path) => !/\.efi$/i.test(path));
  if (id && !session.isInterrupted && environment.get("fwsh_ended") !== "1") {
    return {
      writes: [],
      calls: [],
      paths: sources,
      unknown: `in fwsh it stops with a failure: ${oneLine(said)}`,
    };
  }
  if (!session.isInterrupted && session.failure) notes.giveUp(`in fwsh it stops, because ${session.failure}`);
  if (id && environment.get("fwsh_reboot") === "1") notes.restart(false);
  const begin = id &&
    main.lines.map((line) => /^\S+ (--begin .*)/.exec(line)?.[1]).find((words) => words && !isDynamic(words));
  return {
    writes: notes.writes,
    calls: [...begin ? [begin] : [], ...notes.calls],
    unknown: notes.unknown,
    paths: sources,
  };
}
