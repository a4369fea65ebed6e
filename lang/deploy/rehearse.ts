import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import type { Snapshot } from "../../backends/variables/snapshot.ts";
import { Stage, stageChange } from "../../backends/variables/stage.ts";
import type { Variable, VariableId } from "../../backends/variables/store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import type { ErrorEvent } from "../runtime/events.ts";
import { newSession } from "../session/start.ts";
import type { Script } from "../syntax/script.ts";

export interface RehearsalOptions {
  machine: Snapshot;
  catalog: Catalog;
  /** The folder behind `FS0:`. It is not changed. */
  folder: string;
  args: readonly string[];
  force: boolean;
  assume?: ReadonlyMap<string, bigint>;
  seconds: number;
  signal?: AbortSignal;
}

/** What a script did in fwsh. */
export interface Rehearsed {
  status: bigint;
  after: Variable[];
  /** The names of the variables that it read or wrote, whether or not they exist. */
  touched: Set<string>;
  /** Why fwsh itself stopped it, if so. */
  error?: ErrorEvent;
  /** How many commands needed real firmware. */
  notRun: number;
}

class WatchedStore extends MemoryStore {
  readonly touched = new Set<string>();

  override read(id: VariableId): Variable | undefined {
    this.touched.add(id.name);
    return super.read(id);
  }
}

/** Runs a script in fwsh, on a copy of the machine. `zero` is its `%0`. */
export async function rehearse(script: Script, zero: string, options: RehearsalOptions): Promise<Rehearsed> {
  const { machine, catalog, folder, force, assume, seconds, signal } = options;
  const store = new WatchedStore(machine.variables, machine);
  let error: ErrorEvent | undefined;
  const session = newSession({
    ...{ store, catalog, force, assume },
    volumes: new Volumes([{ folder, overlay: true }]),
    onEvent(event) {
      // The real shell aborts a `*.nsh` file at the same line, so there fwsh has stopped nothing.
      if (event.kind === "error" && !(event.aborted && /\.nsh$/i.test(event.span?.file ?? ""))) {
        error ??= event;
      }
    },
  });
  const interrupt = () => session.interrupt();
  const timer = setTimeout(interrupt, seconds * 1000);
  signal?.addEventListener("abort", interrupt);
  try {
    await session.runScript(script, options.args, zero);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", interrupt);
  }
  if (signal?.aborted) throw new FwshError("Interrupted", { status: Status.Aborted });
  if (session.isInterrupted) {
    throw new FwshError(`${script.name} was still running in fwsh after ${seconds} seconds`, {
      status: Status.Timeout,
      hint: "Look for a loop that never ends, or allow more with --timeout.",
    });
  }
  // After a failure fwsh discards what is staged, but the real shell has stored it by then.
  const kept = script.keepsBugs ? session.shell.stage.changes() : [];
  const { status, notRun } = await session.finish();
  const touched = new Set(store.touched);
  const outcome = new Stage(store);
  for (const change of kept) stageChange(outcome, change);
  return { status, after: outcome.list().flatMap((id) => outcome.read(id) ?? []), touched, error, notRun };
}
