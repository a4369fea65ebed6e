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
import type { Script } from "../../syntax/script.ts";
import { dataNameOf } from "../../generated/file_names.ts";
import type { Plan } from "../frame/plan.ts";
import { column } from "../frame/guards.ts";
import { giveUp, selectorOf, titleOf } from "../frame/shell_words.ts";
import { beside, fail, get, say, scratch, set, when } from "../nsh.ts";
import type { GeneratedFile, TranspileJob } from "../options.ts";
import type { UsedVariable } from "../program.ts";
import { refuseWhatDependsOnTheRun, trace } from "./shell_trace.ts";
import { cannot } from "./tool.ts";

/** `dmpstore -sfo` cuts its line at 8000 characters, so a larger variable is compared as a file. */
const MAX_INLINE_BYTES = 3900;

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
  await refuseWhatDependsOnTheRun(script, program, options);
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
  const { lines, end, reboots } = await trace(
    script,
    snapshot,
    options,
    (variable, content, span) => {
      const used = variables.get(keyOf(variable));
      if (used) return storeLines(used, content, contents);
      throw cannot(`The shell target can change ${variable.name} only if a line names it outright`, span);
    },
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
      ...reboots ? [set("reboot", 1)] : [],
      ...lines,
    ]],
    guards: snapshotGuard(states, contents),
    data: contents.files,
  };
}

function copyOf(store: VariableStore): MemoryStore {
  return new MemoryStore(store.list().flatMap((id) => store.read(id) ?? []));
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
