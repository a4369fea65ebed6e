// The target that needs no program. The shell can only write whole variables, so the script is run here, on a
// snapshot, and the generated one stores the outcome on a machine that still holds that snapshot.
import type { Catalog } from "../../../backends/catalog/catalog.ts";
import { chooseVariable } from "../../../backends/catalog/variable_choice.ts";
import { toHexPairs } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { encodeDmpstore } from "../../../backends/variables/dmpstore_file.ts";
import { MemoryStore } from "../../../backends/variables/memory_store.ts";
import { sameContent, Stage } from "../../../backends/variables/stage.ts";
import { keyOf, type Variable, type VariableStore } from "../../../backends/variables/store.ts";
import type { Command } from "../../runtime/command.ts";
import type { SessionEvent } from "../../runtime/events.ts";
import { Session } from "../../runtime/session.ts";
import { withoutRemark } from "../../runtime/values.ts";
import type { Script } from "../../syntax/script.ts";
import { parseScript, spanOf } from "../../syntax/tree.ts";
import { dataNameOf } from "../../generated/file_names.ts";
import type { Plan } from "../frame/frame.ts";
import { column } from "../frame/guards.ts";
import { giveUp, selectorOf, titleOf } from "../frame/shell_words.ts";
import { beside, fail, get, literal, remark, say, scratch, set, when } from "../nsh.ts";
import type { GeneratedFile, TranspileJob } from "../options.ts";
import type { Program, UsedVariable } from "../program.ts";
import { cannot } from "./tool.ts";

/** `dmpstore -sfo` cuts its line at 8000 characters, so a larger variable is compared as a file. */
const MAX_INLINE_BYTES = 3900;

/** The run here is cut off after this many printed lines and commands, or this long. */
const MAX_TRACE_LINES = 100_000;
const MAX_TRACE_SECONDS = 20;

const BYTES_PER_ROW = 96;

type Outcome = Pick<Plan, "program" | "tool" | "parts" | "guards"> & { data: GeneratedFile[] };

export async function wholeVariables(
  script: Script,
  { program, name }: Pick<Plan, "program" | "name">,
  options: TranspileJob & { catalog: Catalog },
): Promise<Outcome> {
  if (!options.store) {
    throw new FwshError("The shell target needs a snapshot of the machine's variables", {
      hint:
        "Make one with fwsh stick --capture DIR and give --backend sim:DIR. --target fwsh.efi needs none.",
    });
  }
  refuseWhatDependsOnTheRun(script, program);
  const snapshot = copyOf(options.store);
  const start = new Stage(snapshot);
  const variables = new Map<string, UsedVariable>();
  for (const used of program.variables) {
    const found = used.isReshaped
      ? start.named(used.name).find(({ guid }) => guid === (used.guid ?? guid))
      : chooseVariable(start, options.catalog, used).variable;
    const { name = used.name, guid = used.guid } = found ?? {};
    const isWritten = used.isWritten || variables.get(`${name}-${guid}`)?.isWritten === true;
    if (guid) {
      variables.set(`${name}-${guid}`, {
        ...used,
        name,
        guid,
        index: undefined,
        places: undefined,
        isWritten,
      });
    }
  }
  const contents = new Contents(name);
  const { lines, end } = await trace(
    script,
    snapshot,
    options,
    (variable, content) => storeLines(variables.get(keyOf(variable))!, content, contents),
  );
  const all = [...variables.values()];
  const idOf = ({ name, guid }: UsedVariable) => ({ name, guid: guid! });
  const states = all.map((variable) => ({
    variable,
    old: start.read(idOf(variable)),
    next: end.read(idOf(variable)),
  }));
  if (all.some(({ isWritten }) => isWritten) && states.every(({ old, next }) => sameContent(old, next))) {
    program.warnings.add("The snapshot already holds these values, so the script will store nothing.");
  }
  return {
    program: { ...program, variables: all },
    tool: undefined,
    parts: [[
      ...program.traits.has("reboots") ? [set("reboot", 1)] : [],
      ...lines,
      set("ended", 1),
      "exit /b %lasterror%",
    ]],
    guards: snapshotGuard(states, contents),
    data: contents.files,
  };
}

const AT_RUN_TIME =
  /%\d|%lasterror%|%(?:cwd|path|profiles|uefi\w+|fwsh_rehearsal)%|(?<=^\s*@?if .*)\b(?:exists?|available|profile)\b|(?<=^\s*@?for .*)[*?[]/i;

function refuseWhatDependsOnTheRun(script: Script, program: Program): void {
  const { lines } = parseScript(script);
  const setNames = new Set(
    lines.flatMap(({ segments: [segment] }) =>
      segment?.name === "set" ? segment.words.map(({ raw }) => raw) : []
    ),
  );
  for (const line of lines) {
    const [segment, next] = line.segments;
    if (!segment) continue;
    const unset = [...line.code.matchAll(/%(\w\w+)%/g)].find(([, name]) => !setNames.has(name));
    const late = AT_RUN_TIME.exec(line.code) ?? unset;
    const [redirection] = segment.redirections;
    const piece = late
      ? { raw: late[0], start: late.index }
      : redirection
      ? { raw: redirection.operator, start: redirection.start }
      : next?.words[0];
    if (piece) {
      throw cannot(
        "The shell target works out every byte beforehand, and this is known only at run time",
        spanOf(script, line, piece),
      );
    }
  }
  const late = program.variables.find(({ isDynamic }) => isDynamic);
  if (late) throw cannot("The shell target must know each variable's name beforehand", late.span);
}

function copyOf(store: VariableStore): MemoryStore {
  return new MemoryStore(store.list().flatMap((id) => store.read(id) ?? []));
}

/** Runs the script. What it prints and the commands that it leaves to the real shell come out in their order. */
async function trace(
  script: Script,
  snapshot: VariableStore,
  { catalog, force, commands: table }: TranspileJob,
  store: (variable: Variable, content: Variable | undefined) => string[],
): Promise<{ lines: string[]; end: Stage }> {
  const lines: string[] = [];
  const end = new Stage(snapshot);
  let printed: string[] = [];
  let failure: FwshError | undefined;
  const flush = () => {
    const ids = new Map(
      [...session.shell.stage.changes(), ...end.changes()].map(({ id }) => [keyOf(id), id]),
    );
    for (const id of session.shell.operations.directives.has("simulate") ? [] : ids.values()) {
      const [was, now] = [end.read(id), session.shell.stage.read(id)];
      if (sameContent(was, now)) continue;
      const described = session.shell.describe({ id, before: was, after: now }).map(({ text }) =>
        remark(text)
      );
      lines.push(...described, ...store((now ?? was)!, now));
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
    run(shell, { raw }) {
      if (command.transpile !== "keep") return;
      flush();
      lines.push([command.name, ...raw].join(" "));
      if (command.name === "reset") shell.endScript("all");
    },
  });
  const isEvaluated = ({ group, name, transpile }: Command) =>
    group === "tools" || name === "setvar" || typeof transpile === "function";
  const commands = table.with((await table.all()).filter((command) => !isEvaluated(command)).map(passOn));
  const session: Session = new Session({ store: snapshot, catalog, force, onEvent, commands });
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
      hint: "Run it with fwsh run to see why.",
    });
  }
  flush();
  return { lines, end };
}

/** Spells variables' contents: in the script where they fit, and else in files beside it. */
class Contents {
  readonly files: GeneratedFile[] = [];
  readonly #names = new Map<Variable, string>();

  constructor(readonly script: string) {}

  /** Lines after which `holds` and `write` can use this content. */
  prepare(content: Variable | undefined): string[] {
    if (!content || content.data.length > MAX_INLINE_BYTES) return [];
    return Array.from({ length: Math.ceil(content.data.length / BYTES_PER_ROW) }, (_, row) => {
      const bytes = content.data.subarray(row * BYTES_PER_ROW, (row + 1) * BYTES_PER_ROW);
      return `echo ${toHexPairs(bytes)} ${row === 0 ? ">v" : ">>v"} fwsh_bytes`;
    });
  }

  write(variable: UsedVariable, content: Variable | undefined): string {
    if (content && content.data.length > MAX_INLINE_BYTES) {
      return `dmpstore -all -l ${this.#fileOf(content)} > NUL`;
    }
    const flags = variable.isReshaped
      ? ["-nv", "-bs", "-rt"].filter((_, bit) => (content?.attributes ?? 0) & 1 << bit)
      : [];
    return ["setvar", selectorOf(variable), ...flags, content ? `=H${get("bytes")}` : "="].join(" ");
  }

  /** Runs `lines` if the variable does not hold the content. */
  unless(variable: UsedVariable, content: Variable | undefined, ...lines: string[]): string[] {
    const dump = `dmpstore ${selectorOf(variable)} -s ${scratch("check")} > NUL`;
    if (!content) return [dump, ...when("%lasterror% == 0", ...lines)];
    if (content.data.length > MAX_INLINE_BYTES) {
      return [
        dump,
        `comp ${this.#fileOf(content)} ${scratch("check")} > NUL`,
        ...when("%lasterror% ne 0", ...lines),
      ];
    }
    return [...column(variable, 6), ...when(`/s x${get("got")} ne x${get("bytes")}`, ...lines)];
  }

  #fileOf(content: Variable): string {
    if (!this.#names.has(content)) {
      const name = dataNameOf(this.script, this.files.length + 1);
      this.#names.set(content, name);
      this.files.push({ name, content: encodeDmpstore([content]) });
    }
    return beside(this.#names.get(content)!);
  }
}

function storeLines(variable: UsedVariable, content: Variable | undefined, contents: Contents): string[] {
  return [
    ...contents.prepare(content),
    contents.write(variable, content),
    ...contents.unless(
      variable,
      content,
      ...fail(`The firmware did not store ${titleOf(variable)}.`, Status.DeviceError),
    ),
  ];
}

interface State {
  readonly variable: UsedVariable;
  readonly old: Variable | undefined;
  readonly next: Variable | undefined;
}

/** Goes on only if every variable is as in the snapshot. If every one is as the script leaves it, it has run. */
function snapshotGuard(states: readonly State[], contents: Contents): string[] {
  const differs = (variable: UsedVariable, content: Variable | undefined, ...lines: string[]) => [
    ...contents.prepare(content),
    ...contents.unless(variable, content, ...lines),
  ];
  const refusal = (variable: UsedVariable) =>
    giveUp(
      `The variable ${
        titleOf(variable)
      } is not as in the snapshot. Capture this machine and transpile again.`,
    );
  const changed = states.filter(({ old, next }) => !sameContent(old, next));
  return [
    "# The variables must be as in the snapshot",
    set("fresh", 1),
    ...states.flatMap((state) =>
      differs(
        state.variable,
        state.old,
        ...changed.includes(state) ? [set("fresh", 0)] : refusal(state.variable),
      )
    ),
    ...changed.length === 0 ? [] : when(
      `${get("fresh")} == 0`,
      ...changed.flatMap(({ variable, next }) => differs(variable, next, ...refusal(variable))),
      say("The values are already set. Nothing was changed."),
      set("status", 0),
      "goto fwsh_end",
    ),
  ];
}
