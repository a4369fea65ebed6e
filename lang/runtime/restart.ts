// What a restart does to the shell. Files and non-volatile variables stay, and the rest is lost.
import { FwshError, Status } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { Attribute, keyOf } from "../../backends/variables/store.ts";
import type { Runtime } from "./runtime.ts";

/** The most restarts that can be asked for. */
export const MAX_RESTARTS = 1000;

/** Carries out the restart that a script has asked for. False if none did. */
export function restartIfAsked(runtime: Runtime): boolean {
  if (!runtime.restart) return false;
  const { stage, volumes, undoLog } = runtime;
  // The firmware makes its own volatile variables anew, as they were.
  const first = new Map(stage.changes().map(({ id, before }) => [keyOf(id), { id, variable: before }]));
  for (const { id, variable } of new Map([...first, ...undoLog.originals]).values()) {
    const now = stage.read(id) ?? variable;
    if (!now || now.attributes & Attribute.NonVolatile) continue;
    variable && !(variable.attributes & Attribute.NonVolatile) ? stage.write(variable) : stage.remove(id);
  }
  undoLog.committed();
  volumes.restart();
  runtime.environment.restart();
  runtime.aliases.restart();
  runtime.operations.definitions.clear();
  runtime.restart = undefined;
  runtime.interpreter.isExiting = false;
  return true;
}

/** Runs `boot`, and again after each restart. Throws if it still asks for one after `most` of them. */
export async function acrossRestarts(
  runtime: Runtime,
  most: number,
  boot: () => Promise<unknown>,
): Promise<void> {
  const places = new Set<string>();
  for (let restarts = 0;; restarts++) {
    await boot();
    const { restart } = runtime;
    if (!restart || runtime.isInterrupted) return;
    const place = `${restart.span.file ?? "line"}:${restart.span.line}`;
    const isLoop = places.has(place);
    places.add(place);
    if (restarts === most) {
      const message = isLoop
        ? "Reboot loop: the script restarts here again"
        : "The script restarts here, and may be in a reboot loop";
      const error = new FwshError(`${message} after ${count(most + 1, "boot")}`, {
        status: Status.Aborted,
        span: restart.span,
        hint: "Only files and non-volatile variables tell one boot from the next, so set -v is lost. " +
          "If the script needs more restarts, allow them.",
      });
      throw Object.assign(error, { calls: restart.calls });
    }
    restartIfAsked(runtime);
    runtime.note(`The machine restarts at ${place}. This is boot ${restarts + 2}.`);
  }
}
