// `snapshot` and `diff`.
import { Catalog } from "../../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count } from "../../../backends/common/text.ts";
import { isFile } from "../../../backends/host/files.ts";
import { decodeMachine, readMachine } from "../../../backends/image/machine.ts";
import { compareMachines } from "../../../backends/variables/compare.ts";
import { MemoryStore } from "../../../backends/variables/memory_store.ts";
import { encodeSnapshot, type Snapshot } from "../../../backends/variables/snapshot.ts";
import { attributeId, type Change, countOf } from "../../../backends/variables/store.ts";
import { writeOutputs } from "../../runtime/output_files.ts";
import type { Shell } from "../../runtime/shell.ts";
import { describeChange } from "../../runtime/values.ts";
import { describeChanges, type Namer } from "./describe.ts";

export function snapshot(shell: Shell, file: string): void {
  refuseOwnFile(shell, file);
  const machine = thisMachine(shell);
  if (!writeOutputs(shell.userFiles, new Map([[file, encodeSnapshot(machine)]]))) return;
  const staged = shell.stage.changes().length > 0 ? ", staged changes included" : "";
  shell.note(`Copied ${countOf(machine.variables)} to ${file}${staged}.`);
}

/** Only a commit writes to the open simulator, or staged changes would be stored unasked and off the record. */
function refuseOwnFile(shell: Shell, file: string): void {
  const { label, place } = shell.stage.store;
  const path = hostPathIfAny(shell, file);
  if (!path || !isFile(path) || place !== `sim:${Deno.realPathSync(path)}`) return;
  throw new FwshError(`Cannot write ${file}: it is the open simulator, ${label}`, {
    status: Status.AccessDenied,
    hint: "Choose another name. To store the staged changes in it, use commit.",
  });
}

export async function diff(
  shell: Shell,
  [oldFile, newFile]: readonly string[],
  showsAll: boolean,
): Promise<void> {
  if (oldFile === undefined) return show(shell, shell, shell.stage.changes(), "Nothing is staged.");
  const first = await openCopy(shell, oldFile);
  const second = newFile === undefined ? thisMachine(shell) : await openCopy(shell, newFile);
  for (const [field, noun] of [["board", "boards"], ["biosVersion", "BIOS versions"]] as const) {
    const [a, b] = [first.identity?.[field], second.identity?.[field]];
    if (a && b && a !== b) {
      shell.note(
        `The ${noun} differ (${a} and ${b}), so one offset may hold two different settings.`,
        "warning",
      );
    }
  }
  const { changes, incidental } = compareMachines(first, second);
  show(
    shell,
    namerFor(shell, first, second),
    showsAll ? [...changes, ...incidental] : changes,
    "No differences.",
  );
  if (!showsAll && incidental.length > 0) {
    const variables = count(incidental.length, "variable");
    shell.note(
      `Left out: ${variables} that every boot changes or that an operating system cannot see. Give -all to see them.`,
    );
  }
}

/** Names the bytes of two machines, neither of which need be the session's. */
function namerFor(shell: Shell, ...machines: Snapshot[]): Namer {
  // The demo's offsets are invented, and would give a real machine's bytes false names.
  const catalog = shell.catalog.isDemo && !machines.every(({ isDemo }) => isDemo)
    ? new Catalog()
    : shell.catalog;
  const namesakes = Map.groupBy(machines.flatMap(({ variables }) => variables), ({ name }) => name);
  return {
    catalog,
    stage: new MemoryStore(machines.at(-1)!.variables),
    describe(change) {
      const { id, before, after } = change;
      const size = catalog.storesFor(id)[0]?.size;
      const misfit = before && after && size && [before, after].find(({ data }) => data.length !== size);
      if (misfit && catalog.settingsIn(catalog.storesFor(id)[0]).length > 0) {
        shell.note(
          `${id.name} has ${misfit.data.length} bytes, and ${size} in the catalog, so its names may be wrong.`,
          "warning",
        );
      }
      return describeChange(change, catalog, namesakes.get(id.name)!.some(({ guid }) => guid !== id.guid));
    },
  };
}

function show(
  shell: Shell,
  namer: Namer,
  changes: readonly Change[],
  ifNone: string,
): void {
  for (const event of describeChanges(namer, changes)) shell.emit(event);
  if (changes.length === 0) shell.note(ifNone);
}

/** Some firmware lists variables that it then will not give. One of those should not cost the whole copy. */
function thisMachine(shell: Shell): Snapshot {
  const { isDemo, runtimeOnly, identity, firmwareAttributes } = shell.stage.store;
  const attributes = firmwareAttributes?.map(({ name }) => attributeId(name)) ?? [];
  const variables = [...attributes, ...shell.stage.list()].flatMap((id) => {
    try {
      return shell.stage.read(id) ?? [];
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      shell.note(`${error.message}; it is left out.`, "warning");
      return [];
    }
  });
  return { variables, isDemo, runtimeOnly, identity, firmwareAttributes };
}

async function openCopy(shell: Shell, word: string): Promise<Snapshot> {
  const file = word.replace(/^(sim|ovmf|efivarfs):/, "");
  const path = hostPathIfAny(shell, file);
  const isPlainFile = path === undefined || isFile(path);
  return !isPlainFile && await readMachine(path) || await decodeMachine(file, shell.readUserFile(file));
}

function hostPathIfAny(shell: Shell, file: string): string | undefined {
  try {
    return shell.hostPathOf(file);
  } catch (error) {
    // It may be a file that only a rehearsal's overlay holds.
    if (!(error instanceof FwshError)) throw error;
  }
}
